//! A spec as a circuit: an arbitrary state of its type, its initial states, and its steps from the
//! first.

use super::ground::{Branch, Errors, States, Term};
use super::prover::{Claim, ProofResult, Prover, failure};
use crate::base::diagnostic::Diagnostic;
use crate::eval::Tree;
use crate::model::Specification;
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solver;
use crate::resolve::core::Definition;

/// What a trace shows in place of an action, for a state that is not claimed to be reachable.
pub const GIVEN: &str = "Given";

/// A specification, grounded.
pub struct System {
    pub spec: Specification,
    /// Any state of the type, where the guard is true.
    pub typed: Branch,
    /// The ways to be an initial state.
    pub initial: Transitions,
    /// The ways to take a step from the state in `typed`.
    pub steps: Transitions,
}

/// The ways to satisfy an initial predicate or a next-state relation.
pub struct Transitions {
    pub formula: Tree,
    /// The branches that give every variable a value.
    pub branches: Vec<Branch>,
    /// Where the formula has no value.
    pub errors: Errors,
}

impl Prover<'_> {
    /// Grounds the initial predicate, and the steps from an arbitrary state of the type.
    pub(super) fn system(&mut self, spec: Specification, typed: Branch) -> ProofResult<System> {
        let initial = self.transitions(spec.init.clone(), &self.grounder.blank(), Bit::TRUE)?;
        let steps = self.transitions(spec.relation.clone(), &typed.states, typed.guard)?;
        Ok(System { spec, typed, initial, steps })
    }

    /// Grounds a formula that makes a state. Fails if, where `given` is true, it can leave a
    /// variable without a value.
    pub(super) fn transitions(
        &mut self,
        formula: Tree,
        from: &States,
        given: Bit,
    ) -> ProofResult<Transitions> {
        let (all, errors) = self.grounder.branches(&formula, from)?;
        let names = self.plan.variable_names();

        let mut branches = Vec::new();
        for branch in all {
            let next = &branch.states.next[..names.len()];
            let Some(unassigned) = next.iter().position(Option::is_none) else {
                branches.push(branch);
                continue;
            };

            // A branch that can never be taken does no harm.
            if self.is_satisfiable(&[given, branch.guard]) {
                let span = self.action_of(&branch).map_or(formula.span, |action| action.span);
                let message =
                    format!("this formula can leave {} without a value", names[unassigned]);
                let help = "give every variable a value, or say that it is UNCHANGED";
                return Err(failure(Diagnostic::new(message).at(span).help(help)));
            }
        }
        Ok(Transitions { formula, branches, errors })
    }

    /// The states that satisfy a type invariant. A variable that it leaves out can only be left
    /// unchanged.
    pub(super) fn typed_state(&mut self, types: &Claim) -> ProofResult<Branch> {
        let (mut branches, errors) = self.grounder.branches(&types.tree, &self.grounder.blank())?;
        self.require_no_error(&errors, &mut Solver::default(), &[], None)?;

        let refuse = |fault: &str| {
            let error = Diagnostic::new(format!("the type invariant {} {fault}", types.name));
            Err(failure(error.at(types.tree.span)))
        };
        if branches.len() > 1 {
            return refuse("gives ranges to different variables in different disjuncts");
        }
        let mut typed = match branches.pop() {
            Some(typed) if self.is_satisfiable(&[typed.guard]) => typed,
            _ => return refuse("is false in every state"),
        };

        for term in &mut typed.states.current {
            term.get_or_insert(Term::UNTYPED);
        }
        Ok(typed)
    }

    /// Fails if one of these errors can happen where all of `given` is true. The report then shows
    /// the current state of `shown`, as small as it can be.
    pub(super) fn require_no_error(
        &mut self,
        errors: &Errors,
        solver: &mut Solver,
        given: &[Bit],
        shown: Option<&States>,
    ) -> ProofResult<()> {
        let state = shown.map_or(&[][..], |states| &states.current);
        for error in errors {
            let question = [given, &[error.when]].concat();
            let Some(mut solution) = self.smallest(solver, &question, state) else { continue };

            let mut diagnostic = self.grounder.diagnostic_at(error.span);
            let mut steps = Vec::new();
            if shown.is_some() {
                let help = "the state need not be reachable: guard the expression, or strengthen \
                     the invariant";
                diagnostic.help.get_or_insert_with(|| help.to_owned());
                steps.push(self.trace_step(GIVEN, &mut solution, state));
            }

            let mut report = failure(diagnostic);
            report.trace.steps = steps;
            report.field_orders = self.grounder.compiler.lowering.field_orders.clone();
            return Err(report);
        }
        Ok(())
    }

    /// The name of the action that a branch takes.
    pub(super) fn action_name(&self, branch: &Branch) -> String {
        self.action_of(branch).map_or("Next", |action| &action.name).to_owned()
    }

    /// The definition that a branch is named after, if there is one.
    fn action_of(&self, branch: &Branch) -> Option<&Definition> {
        let label = branch.label.as_ref()?;
        let id = self.grounder.compiler.lowering.labels[label.action];
        Some(&self.plan.program[id])
    }
}
