//! Theorems about one state or one step, by asking the solver for a counterexample.

use super::TheoremStatus;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Loop, Node, Op, Traits, Tree};
use crate::prove::finite::ground::{Branch, Errors, States};
use crate::prove::finite::prover::{Claim, ProofResult, Prover};
use crate::prove::finite::replay::Scenario;
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solver;
use crate::value::Value;

/// The ways for a theorem to be false, among the states where `given` is true.
struct Negation {
    given: Bit,
    branches: Vec<Branch>,
    errors: Errors,
}

impl Prover<'_> {
    /// Judges a theorem that is not temporal: in every state if its own premises give the variables
    /// their ranges, and otherwise in those of the type invariant.
    pub(super) fn judge_validity(
        &mut self,
        claim: &Claim,
        types: Option<&Claim>,
    ) -> ProofResult<TheoremStatus> {
        let anywhere = Branch::from(self.grounder.blank());
        let negation = match (self.ground_negation(claim, &anywhere), types) {
            (Ok(negation), _) => negation,
            (Err(_), Some(types)) => return self.judge_within(claim, types),
            (Err(obstacle), None) => return Err(obstacle),
        };
        if let Some(refutation) = self.decide(claim, &anywhere, negation)? {
            return Ok(refutation);
        }

        let grounds = if claim.tree.info.is_constant() {
            "at these constants"
        } else {
            "in every state"
        };
        Ok(TheoremStatus::Holds(grounds.to_owned()))
    }

    /// Judges a theorem with the ranges of the type invariant, which are for the current state
    /// only.
    fn judge_within(&mut self, claim: &Claim, types: &Claim) -> ProofResult<TheoremStatus> {
        let typed = self.typed_state(types)?;
        let negation = match self.ground_negation(claim, &typed) {
            Ok(negation) => negation,
            Err(obstacle) => return self.refute_by_open_step(claim, types, &typed).ok_or(obstacle),
        };
        if let Some(refutation) = self.decide(claim, &typed, negation)? {
            return Ok(refutation);
        }

        // The theorem does not assume the type, so a state just outside it may still refute it.
        let current = self.grounder.widened(&typed.states.current, &numbers_in(&[claim, types]));
        let outside = Branch::from(States { current, next: Vec::new() });
        if let Some(refutation) = self.try_to_refute(claim, &outside) {
            return Ok(refutation);
        }

        let message =
            format!("{} is checked only in the states that satisfy {}", subject(claim), types.name);
        let help = format!(
            "its own premises give some variable no range; make {} one of them",
            types.name
        );
        self.warn(Diagnostic::warning("type-assumed", message).at(claim.tree.span).help(help));
        Ok(TheoremStatus::HoldsWithin(types.name.clone()))
    }

    /// Looks for a counterexample among steps to any state of the type, or just outside it. A step
    /// that gives a variable no value may give it any, so trying some can refute a theorem, but
    /// never show it.
    fn refute_by_open_step(
        &mut self,
        claim: &Claim,
        types: &Claim,
        typed: &Branch,
    ) -> Option<TheoremStatus> {
        if !claim.tree.info.has(Traits::ACTION) {
            return None;
        }

        let after = self.typed_state(types).ok()?;

        let mut step = typed.clone();
        step.guard = self.grounder.circuit.and(typed.guard, after.guard);
        step.states.next = after.states.current;
        if let Some(refutation) = self.try_to_refute(claim, &step) {
            return Some(refutation);
        }

        step.states.next = self.grounder.widened(&step.states.next, &numbers_in(&[claim, types]));
        self.try_to_refute(claim, &step)
    }

    /// A refutation among the states of `from`, if one is found with no error on the way.
    fn try_to_refute(&mut self, claim: &Claim, from: &Branch) -> Option<TheoremStatus> {
        let negation = self.ground_negation(claim, from).ok()?;
        self.refutation(claim, &negation).ok()?
    }

    fn ground_negation(&mut self, claim: &Claim, from: &Branch) -> ProofResult<Negation> {
        let (branches, errors) = self.grounder.branches(&negated(&claim.tree), &from.states)?;
        Ok(Negation { given: from.guard, branches, errors })
    }

    /// A refutation, or nothing if the theorem is true in all the states of `from`.
    fn decide(
        &mut self,
        claim: &Claim,
        from: &Branch,
        negation: Negation,
    ) -> ProofResult<Option<TheoremStatus>> {
        let refutation = self.refutation(claim, &negation)?;
        if refutation.is_none() {
            self.require_no_error(
                &negation.errors,
                &mut Solver::default(),
                &[negation.given],
                None,
            )?;
            self.warn_of_false_premises(claim, from);
        }
        Ok(refutation)
    }

    /// A confirmed counterexample, from the first branch of the negation that can be taken.
    fn refutation(
        &mut self,
        claim: &Claim,
        negation: &Negation,
    ) -> ProofResult<Option<TheoremStatus>> {
        let mut solver = Solver::given(&self.grounder.circuit, &[negation.given]);
        let no_error = !self.grounder.any_error(&negation.errors);
        for branch in &negation.branches {
            let question = [branch.guard, no_error];
            if let Some(solution) = self.smallest(&mut solver, &question, &branch.states.current) {
                let report = self.replay(solution, Scenario::state(&branch.states, &[], claim))?;
                let is_behaviour = false;
                return Ok(Some(TheoremStatus::Refuted(Box::new(report), is_behaviour)));
            }
        }
        Ok(None)
    }

    /// Warns if no state of `from` satisfies all the premises of a theorem.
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

/// How a message refers to a theorem.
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
