//! Theorems about one state or one step, by asking the solver for a counterexample.

use super::Standing;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Loop, Node, Op, Traits, Tree};
use crate::prove::finite::ground::{Branch, Gaps, States};
use crate::prove::finite::replay::Scene;
use crate::prove::finite::{Claim, Proved, Prover};
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solver;
use crate::value::Value;

/// The ways for a theorem to be false, among the states where `given` is true.
struct Denial {
    given: Bit,
    branches: Vec<Branch>,
    gaps: Gaps,
}

impl Prover<'_> {
    /// The type invariant supplies the ranges that a theorem's own premises do not, but only in the
    /// current state.
    pub(super) fn judge_validity(
        &mut self,
        claim: &Claim,
        types: Option<&Claim>,
    ) -> Proved<Standing> {
        let anywhere = Branch::from(self.grounder.blank());
        let types = match (self.deny(claim, &anywhere), types) {
            (Ok(denial), _) => {
                let grounds = if claim.tree.info.is_constant() {
                    "at these constants"
                } else {
                    "in every state"
                };
                let refutation = self.decide(claim, &anywhere, denial)?;
                return Ok(refutation.unwrap_or(Standing::Holds(grounds.to_owned())));
            }
            (Err(obstacle), None) => return Err(obstacle),
            (Err(_), Some(types)) => types,
        };

        let typed = self.typed_state(types)?;
        let denial = match self.deny(claim, &typed) {
            Ok(denial) => denial,
            Err(obstacle) => return self.refute_by_open_step(claim, types, &typed).ok_or(obstacle),
        };
        if let Some(refutation) = self.decide(claim, &typed, denial)? {
            return Ok(refutation);
        }

        let current = self.grounder.widened(&typed.states.current, &numbers_in(&[claim, types]));
        if let Some(refutation) =
            self.try_to_refute(claim, &Branch::from(States { current, next: Vec::new() }))
        {
            return Ok(refutation);
        }

        let message =
            format!("{} is checked only in the states that satisfy {}", subject(claim), types.name);
        let help = format!(
            "its own premises give some variable no range; make {} one of them",
            types.name
        );
        self.warn(Diagnostic::warning("type-assumed", message).at(claim.tree.span).help(help));
        Ok(Standing::HoldsWithin(types.name.clone()))
    }

    /// A step that gives a variable no value may give it any. Trying some can refute a theorem, but
    /// never show it.
    fn refute_by_open_step(
        &mut self,
        claim: &Claim,
        types: &Claim,
        typed: &Branch,
    ) -> Option<Standing> {
        if !claim.tree.info.has(Traits::ACTION) {
            return None;
        }

        let after = self.typed_state(types).ok()?;

        let mut step = typed.clone();
        step.guard = self.grounder.circuit.and(typed.guard, after.guard);
        step.states.next = after.states.current;
        self.try_to_refute(claim, &step).or_else(|| {
            step.states.next =
                self.grounder.widened(&step.states.next, &numbers_in(&[claim, types]));
            self.try_to_refute(claim, &step)
        })
    }

    fn try_to_refute(&mut self, claim: &Claim, from: &Branch) -> Option<Standing> {
        let denial = self.deny(claim, from).ok()?;
        self.refutation(claim, &denial).ok()?
    }

    fn deny(&mut self, claim: &Claim, from: &Branch) -> Proved<Denial> {
        let (branches, gaps) = self.grounder.branches(&negated(&claim.tree), &from.states)?;
        Ok(Denial { given: from.guard, branches, gaps })
    }

    /// A refutation, or nothing if the theorem is true in all the states of `from`.
    fn decide(&mut self, claim: &Claim, from: &Branch, denial: Denial) -> Proved<Option<Standing>> {
        let refutation = self.refutation(claim, &denial)?;
        if refutation.is_none() {
            self.require_closed(&denial.gaps, &mut Solver::default(), &[denial.given], None)?;
            self.warn_of_false_premises(claim, from);
        }
        Ok(refutation)
    }

    fn refutation(&mut self, claim: &Claim, denial: &Denial) -> Proved<Option<Standing>> {
        let mut solver = Solver::given(&self.grounder.circuit, &[denial.given]);
        let closed = !self.grounder.any_gap(&denial.gaps);
        for branch in &denial.branches {
            if let Some(solution) =
                self.smallest(&mut solver, &[branch.guard, closed], &branch.states.current)
            {
                let report = self.replay(solution, Scene::state(&branch.states, &[], claim))?;
                return Ok(Some(Standing::Refuted(Box::new(report), false)));
            }
        }
        Ok(None)
    }

    fn warn_of_false_premises(&mut self, claim: &Claim, from: &Branch) {
        let Ok((branches, _)) = self.grounder.branches(&premises(&claim.tree), &from.states) else {
            return;
        };
        let met = self.grounder.circuit.any(branches.iter().map(|branch| branch.guard));
        if !self.is_satisfiable(&[from.guard, met]) {
            let message =
                format!("{} holds only because nothing satisfies its premises", subject(claim));
            self.warn(Diagnostic::warning("vacuous-theorem", message).at(claim.tree.span));
        }
    }
}

fn subject(claim: &Claim) -> String {
    if claim.name.is_empty() {
        "this theorem".to_owned()
    } else {
        format!("the theorem {}", claim.name)
    }
}

/// The negation of a formula, with its premises as conjuncts, where they can give variables their
/// values.
fn negated(node: &Tree) -> Tree {
    let build = |op: Op, args: Vec<Tree>| Node::new(op, args, node.span);
    match node.op {
        _ if node.is_wrapper() => node.around(negated(node.body())),
        Op::Implies => build(Op::And, vec![node.args[0].clone(), negated(node.body())]),
        Op::And => build(Op::Or, node.args.iter().map(negated).collect()),
        Op::Loop(Loop::Forall, slot) => {
            build(Op::Loop(Loop::Exists, slot), vec![node.args[0].clone(), negated(node.body())])
        }
        Op::Not => node.body().clone(),
        _ => build(Op::Not, vec![node.clone()]),
    }
}

/// That all the premises of a formula are true at once: `P /\ \E x \in S : Q` for
/// `P => \A x \in S : Q => R`.
fn premises(node: &Tree) -> Tree {
    let around_rest =
        |op: Op| Node::new(op, vec![node.args[0].clone(), premises(node.body())], node.span);
    match node.op {
        _ if node.is_wrapper() => node.around(premises(node.body())),
        Op::Implies => around_rest(Op::And),
        Op::Loop(Loop::Forall, slot) => around_rest(Op::Loop(Loop::Exists, slot)),
        _ => Node::constant(Value::TRUE, node.span),
    }
}

/// The integers that are written in some claims.
fn numbers_in(claims: &[&Claim]) -> Vec<i64> {
    let mut numbers = Vec::new();
    for claim in claims {
        claim.tree.visit(&mut |node| {
            if let Op::Const(value) = node.op {
                numbers.extend(value.as_small());
            }
            true
        });
    }
    numbers
}
