//! Theorems of the form `Spec => []P`: by induction, or failing that by a search.

use std::sync::Arc;

use super::TheoremStatus;
use crate::base::diagnostic::Diagnostic;
use crate::check;
use crate::eval::{Node, Op, Traits, Tree};
use crate::model::{Behaviour, Named, Plan, Specification, is_fairness};
use crate::prove::finite::prover::{Claim, ProofResult, Prover, failure};
use crate::prove::finite::vacuity;
use crate::report::{Report, Verdict};
use crate::resolve::core::{Builtin, Expr, ExprKind, Form, Symbol};

/// How many states are searched for a violation of an invariant that induction does not settle.
const SEARCHED_STATES: u64 = 5_000_000;

/// How many states are searched for a violation that satisfies the spec's other conjuncts too.
const SEARCHED_FOR_LASSO: u64 = 100_000;

/// The parts of a statement `Spec => []P /\ []Q`.
pub struct Invariance {
    /// The left side.
    behaviour: Behaviour,
    /// The right side.
    always: Expr,
    /// P and Q.
    pub goals: Vec<Claim>,
}

impl Prover<'_> {
    /// Takes a statement apart, if it has that form.
    pub(super) fn invariance(&mut self, statement: &Expr) -> Option<Invariance> {
        let program = &self.plan.program;
        let sides = match &*statement.kind {
            ExprKind::Builtin(Builtin::Implies, sides) => sides,
            ExprKind::Defined(id, args)
                if args.is_empty() && program[*id].form == Form::Operator =>
            {
                let is_replaced =
                    self.plan.bindings.overrides.contains_key(&Symbol::Definition(*id));
                if is_replaced {
                    return None;
                }
                return self.invariance(&program[*id].body);
            }
            _ => return None,
        };

        let always = self.grounder.compiler.lowering.formula(&sides[1]);
        let conjuncts = always.operands(|op| matches!(op, Op::And));
        Some(Invariance {
            behaviour: Behaviour::Specification(self.named_by_text(&sides[0])),
            always: sides[1].clone(),
            goals: conjuncts.iter().map(|conjunct| self.goal(conjunct)).collect::<Option<_>>()?,
        })
    }

    /// The P of a formula `[]P`, named by its text, if P is a state predicate.
    fn goal(&self, formula: &Tree) -> Option<Claim> {
        let Op::Always = formula.core().op else { return None };
        let body = formula.core().body();
        if body.info.has(Traits::ACTION | Traits::TEMPORAL) {
            return None;
        }

        let words: Vec<&str> =
            self.plan.program.sources.text(body.span).split_whitespace().collect();
        Some(Claim {
            name: words.join(" "),
            tree: formula.with_core(body.clone()),
        })
    }

    fn named_by_text(&self, expr: &Expr) -> Named {
        Named {
            name: self.plan.program.sources.text(expr.span).to_owned(),
            expr: expr.clone(),
        }
    }

    /// Tries induction, and then a search. A formula that is not inductive may be invariant all the
    /// same, so only a behaviour refutes it.
    pub(super) fn judge_invariance(
        &mut self,
        invariance: &Invariance,
        types: Option<&Claim>,
        helpers: &[Claim],
    ) -> ProofResult<TheoremStatus> {
        let spec = self.specification(&invariance.behaviour)?;
        if let Some(types) = types
            && let Ok(true) = self.is_implied_by_induction(&spec, &invariance.goals, types, helpers)
        {
            return Ok(TheoremStatus::Holds("by induction".to_owned()));
        }

        let report = self.search(invariance, invariance.always.clone(), SEARCHED_STATES);
        match report.verdict {
            Verdict::Ok if report.counts.distinct == 0 => {
                self.warn(vacuity::no_initial_state(spec.init.span));
                Ok(TheoremStatus::Holds("in every reachable state".to_owned()))
            }
            Verdict::Ok => self.holds_by_search(&spec, "in every reachable state"),
            _ if report.violated.is_some() => self.judge_violation(invariance, &spec, report),
            Verdict::Incomplete => {
                let why = "no inductive invariant at hand implies it, and there are too many \
                     states to search";
                Err(failure(Diagnostic::new(why).at(invariance.always.span)))
            }
            _ => Err(Box::new(report)),
        }
    }

    /// Checks a property of the theorem's spec by a search of about `limit` states at most.
    fn search(&self, invariance: &Invariance, property: Expr, limit: u64) -> Report {
        let plan = Plan {
            program: self.plan.program.clone(),
            bindings: self.plan.bindings.clone(),
            folder: self.plan.folder.clone(),
            behaviour: Some(invariance.behaviour.clone()),
            properties: vec![self.named_by_text(&property)],
            ..Plan::default()
        };
        check::check(&plan, self.run, &mut |counts| counts.distinct < limit)
    }

    /// The status of a theorem that a search has passed. A search takes only the steps of Next,
    /// so it misses those that a partial subscript allows, and then shows nothing.
    fn holds_by_search(&self, spec: &Specification, grounds: &str) -> ProofResult<TheoremStatus> {
        self.require_fixed(spec, 0..self.plan.bindings.variables.len())?;
        Ok(TheoremStatus::Holds(grounds.to_owned()))
    }

    /// Judges a theorem that Init and Next violate. That refutes it if the violation can go on to
    /// satisfy the rest of the spec.
    fn judge_violation(
        &mut self,
        invariance: &Invariance,
        spec: &Specification,
        report: Report,
    ) -> ProofResult<TheoremStatus> {
        let span = invariance.always.span;
        if spec.temporal.is_empty() {
            return refuted(report, &invariance.always);
        }

        // Negated twice, the formula goes to the check of liveness, which honours every conjunct of
        // the spec.
        let negated = |expr: Expr| Expr {
            kind: Arc::new(ExprKind::Builtin(Builtin::Not, vec![expr])),
            span,
        };
        let property = negated(negated(invariance.always.clone()));
        let mut whole = self.search(invariance, property, SEARCHED_FOR_LASSO);

        let is_only_fair = spec.temporal.iter().all(is_fairness);
        match whole.verdict {
            Verdict::Ok => self
                .holds_by_search(spec, "in every behaviour that the spec's other conjuncts allow"),
            Verdict::Property if is_only_fair => refuted(report, &invariance.always),
            Verdict::Property => {
                whole.verdict = Verdict::Invariant;
                whole.violated = report.violated;
                refuted(whole, &invariance.always)
            }
            _ if is_only_fair => {
                let message =
                    "the counterexample to this theorem is not shown to go on to a fair behaviour";
                let help =
                    "it does if each fairness condition is about steps of the next-state relation";
                self.warn(Diagnostic::warning("conjunct-ignored", message).at(span).help(help));
                refuted(report, &invariance.always)
            }
            _ => {
                let why = "Init and Next can violate it, but the other conjuncts of the spec may \
                     rule that out";
                Err(failure(Diagnostic::new(why).at(span)))
            }
        }
    }

    /// Whether the conjuncts of `types` and `helpers` that are inductive together imply all the
    /// goals.
    fn is_implied_by_induction(
        &mut self,
        spec: &Specification,
        goals: &[Claim],
        types: &Claim,
        helpers: &[Claim],
    ) -> ProofResult<bool> {
        let types = self.about_fixed_variables(spec, types);
        let typed = self.typed_state(&types)?;
        let system = self.system(spec.clone(), typed)?;
        let mut induction = self.induction(system);

        let mut conjuncts = vec![types];
        for helper in helpers {
            self.split(helper.name.clone(), &helper.tree, &mut conjuncts);
        }

        let type_claim = self.add_claim(&mut induction, conjuncts.remove(0))?;
        let mut candidates = vec![type_claim];
        for claim in conjuncts {
            // A helper that cannot be added is done without.
            if let Ok(number) = self.add_claim(&mut induction, claim) {
                candidates.push(number);
            }
        }

        // The arbitrary state is one of the type, so it stands for the reachable ones only if the
        // type is kept.
        let (kept, _) = self.largest_inductive_subset(&mut induction, &candidates);
        if !kept.contains(&type_claim) {
            return Ok(false);
        }

        self.require_defined(&mut induction, &kept)?;

        for goal in goals {
            let truth = self.grounder.truth(&goal.tree, &induction.system.typed.states)?;
            if !self.follows(&mut induction, &kept, truth.holds) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The conjuncts of a claim that read only variables which the subscript fixes. No step keeps
    /// the others.
    fn about_fixed_variables(&self, spec: &Specification, claim: &Claim) -> Claim {
        let is_fixed = |tree: &Tree| self.require_fixed(spec, tree.info.variables()).is_ok();
        if is_fixed(&claim.tree) {
            return claim.clone();
        }

        let mut conjuncts = claim.tree.operands(|op| matches!(op, Op::And));
        conjuncts.retain(is_fixed);
        Claim {
            name: claim.name.clone(),
            tree: Node::new(Op::And, conjuncts, claim.tree.span),
        }
    }
}

/// The status of a theorem that a search has violated. Under `--choose-any` a search may pick
/// anew at each step, which no meaning of a CHOOSE does, so a trace that relies on that refutes
/// nothing.
fn refuted(report: Report, always: &Expr) -> ProofResult<TheoremStatus> {
    let is_inconsistent = |warning: &Diagnostic| warning.code() == Some("inconsistent-picks");
    if report.warnings.iter().any(is_inconsistent) {
        let why = "the violation that was found needs a CHOOSE to pick differently for the same \
             arguments";
        return Err(failure(Diagnostic::new(why).at(always.span)));
    }

    let is_behaviour = true;
    Ok(TheoremStatus::Refuted(Box::new(report), is_behaviour))
}
