//! The statements of a module's theorems, checked at the model's constants. Their proofs are not read.

use super::circuit::Bit;
use super::ground::{Branch, Gaps};
use super::replay::Scene;
use super::solver::Solver;
use super::{Claim, Proved, Prover, failure};
use crate::check::{self, Report, Verdict};
use crate::diagnostic::Diagnostic;
use crate::eval::{Loop, Node, Op, Traits, Tree};
use crate::model::{Behaviour, Named, Plan};
use crate::resolve::core::{Builtin, Expr, ExprKind, Symbol};
use crate::source::Span;

/// How many states are searched for a violation of an invariant that induction does not settle.
const SEARCHED_STATES: u64 = 5_000_000;

pub struct Judgement {
    pub name: Option<String>,
    pub span: Span,
    pub standing: Standing,
}

pub enum Standing {
    /// With the grounds for it.
    Holds(String),
    /// Whether the counterexample is a behaviour, and so reachable.
    Refuted(Box<Report>, bool),
    Skipped(Diagnostic),
}

impl Prover<'_> {
    pub fn theorems(&mut self, types: Option<&Named>) -> Vec<Judgement> {
        let types = types.map(|types| self.claim(types));
        // What one theorem says is invariant may be what makes another's inductive.
        let mut helpers: Vec<Claim> = self.plan.invariants.iter().map(|invariant| self.claim(invariant)).collect();
        for theorem in &self.plan.theorems {
            helpers.extend(self.invariance(&theorem.body).into_iter().flat_map(|parts| parts.2));
        }
        let theorems = &self.plan.theorems;
        let judge = |theorem: &crate::resolve::core::Assumption| {
            let (name, span) = (theorem.name.clone(), theorem.body.span);
            let claim = self.claim(&Named { name: name.clone().unwrap_or_default(), expr: theorem.body.clone() });
            let standing = match self.invariance(&theorem.body) {
                Some((spec, always, goals)) => self.always(spec, always, &goals, types.as_ref(), &helpers),
                None if claim.tree.facts.has(Traits::TEMPORAL) => {
                    Err(failure(Diagnostic::new("it is temporal, and not of the form Spec => []P").at(span)))
                }
                None => self.validity(&claim, types.as_ref()),
            };
            let skipped = |report: Box<Report>| Standing::Skipped(report.errors.first().cloned().unwrap_or_default());
            Judgement { name, span, standing: standing.unwrap_or_else(skipped) }
        };
        theorems.iter().map(judge).collect()
    }

    /// The two sides of `Spec => []P /\ []Q`, and P and Q.
    fn invariance(&mut self, statement: &Expr) -> Option<(Expr, Expr, Vec<Claim>)> {
        let sides = match &*statement.kind {
            ExprKind::Builtin(Builtin::Implies, sides) => sides,
            ExprKind::Defined(id, args)
                if args.is_empty() && !self.plan.bindings.overrides.contains_key(&Symbol::Definition(*id)) =>
            {
                let definition = &self.plan.program[*id];
                return self
                    .invariance(&definition.body)
                    .filter(|_| definition.form == crate::resolve::core::Form::Operator);
            }
            _ => return None,
        };
        let invariant = |conjunct: &Tree| {
            let body = matches!(conjunct.core().op, Op::Always).then(|| conjunct.core().body())?;
            let name = self.plan.program.sources.text(body.span).split_whitespace().collect::<Vec<_>>().join(" ");
            let tree = conjunct.with_core(body.clone());
            (!body.facts.has(Traits::ACTION | Traits::TEMPORAL)).then_some(Claim { name, tree })
        };
        let conjuncts = self.grounder.compiler.lowering.formula(&sides[1]).operands(|op| matches!(op, Op::And));
        Some((sides[0].clone(), sides[1].clone(), conjuncts.iter().map(invariant).collect::<Option<_>>()?))
    }

    /// A formula that is not inductive may be invariant all the same, so only a behaviour refutes it.
    fn always(
        &mut self,
        spec: Expr,
        always: Expr,
        goals: &[Claim],
        types: Option<&Claim>,
        helpers: &[Claim],
    ) -> Proved<Standing> {
        let named = |expr: Expr| Named { name: self.plan.program.sources.text(expr.span).to_owned(), expr };
        let (span, property, behaviour) = (always.span, named(always), Behaviour::Specification(named(spec)));
        if let Some(Ok(true)) = types.map(|types| self.is_implied_by_induction(&behaviour, goals, types, helpers)) {
            return Ok(Standing::Holds("by induction".to_owned()));
        }
        let others = crate::model::parts(&behaviour, &mut self.grounder.compiler.lowering).map_err(failure)?.2;
        let Plan { program, bindings, folder, .. } = self.plan.clone();
        let plan = Plan {
            program,
            bindings,
            folder,
            behaviour: Some(behaviour),
            properties: vec![property],
            ..Plan::default()
        };
        let report = check::check(&plan, self.run, &mut |counts| counts.distinct < SEARCHED_STATES);
        let why = match report.verdict {
            Verdict::Ok => return Ok(Standing::Holds("in every reachable state".to_owned())),
            Verdict::Invariant if others.iter().all(is_fairness) => {
                return Ok(Standing::Refuted(Box::new(report), true));
            }
            Verdict::Invariant => "Init and Next can violate it, but the other conjuncts of the spec may rule that out",
            Verdict::Incomplete => "no inductive invariant at hand implies it, and there are too many states to search",
            _ => return Err(Box::new(report)),
        };
        Err(failure(Diagnostic::new(why).at(span)))
    }

    fn is_implied_by_induction(
        &mut self,
        behaviour: &Behaviour,
        goals: &[Claim],
        types: &Claim,
        helpers: &[Claim],
    ) -> Proved<bool> {
        let typed = self.typed_state(types)?;
        let system = self.system(behaviour, typed)?;
        let mut induction = self.induction(system);
        let mut conjuncts = vec![types.clone()];
        helpers.iter().for_each(|helper| self.split(helper.name.clone(), &helper.tree, &mut conjuncts));
        let mut candidates = vec![self.consider(&mut induction, conjuncts.remove(0))?];
        candidates.extend(conjuncts.into_iter().filter_map(|claim| self.consider(&mut induction, claim).ok()));
        let (kept, _) = self.strongest(&mut induction, &candidates);
        self.require_defined(&mut induction, &kept)?;
        for goal in goals {
            let truth = self.grounder.truth(&goal.tree, &induction.system.typed.states)?;
            if !kept.contains(&candidates[0]) || !self.follows(&mut induction, &kept, truth.holds) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A formula about a state or a step. The type invariant supplies the ranges that its own premises do not.
    fn validity(&mut self, claim: &Claim, types: Option<&Claim>) -> Proved<Standing> {
        let negation = negated(&claim.tree);
        let mut from = Branch::from(self.grounder.blank());
        let (mut outcome, mut grounds) = (self.grounder.branches(&negation, &from.states), "in every state".to_owned());
        if let Some(types) = types.filter(|_| outcome.is_err()) {
            from = self.typed_state(types)?;
            outcome = self.grounder.branches(&negation, &from.states);
            grounds = format!("wherever {} does", types.name);
            if outcome.is_err() && claim.tree.facts.has(Traits::ACTION) {
                let next = self.typed_state(types)?;
                (from.guard, from.states.next) =
                    (self.grounder.circuit.and(from.guard, next.guard), next.states.current);
                outcome = self.grounder.branches(&negation, &from.states);
                grounds = format!("wherever {0} and {0}' do", types.name);
            }
        }
        let (branches, gaps): (Vec<Branch>, Gaps) = outcome?;
        let mut solver = Solver::given(&self.grounder.circuit, &[from.guard]);
        let closed: Bit = !self.grounder.any_gap(&gaps);
        for branch in branches {
            if let Some(solution) = self.smallest(&mut solver, &[branch.guard, closed], &branch.states.current) {
                let report = self.replay(solution, Scene::state(&branch.states, &[], claim))?;
                return Ok(Standing::Refuted(Box::new(report), false));
            }
        }
        self.require_closed(&gaps, &mut solver, &[], None)?;
        Ok(Standing::Holds(if claim.tree.facts.is_constant() { "at these constants".to_owned() } else { grounds }))
    }
}

/// The negation of a formula, with its premises as conjuncts, where they can give variables their values.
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

fn is_fairness(formula: &Tree) -> bool {
    let core = formula.core();
    match core.op {
        Op::Fair { .. } => true,
        Op::And => core.args.iter().all(is_fairness),
        Op::Loop(Loop::Forall, _) => is_fairness(core.body()),
        _ => false,
    }
}
