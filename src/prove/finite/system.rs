//! A spec as a circuit: an arbitrary state of its type, its initial states, and its steps from the
//! first.

use super::ground::{Branch, Gaps, States, Term};
use crate::base::diagnostic::Diagnostic;
use crate::eval::Tree;
use crate::model::Specification;
use crate::prove::finite::{Claim, Proved, Prover, failure};
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solver;

pub struct System {
    pub spec: Specification,
    /// Any state of the type, where the guard is true.
    pub typed: Branch,
    pub initial: Moves,
    pub steps: Moves,
}

/// The ways to satisfy an initial predicate or a next-state relation.
pub struct Moves {
    pub formula: Tree,
    pub branches: Vec<Branch>,
    pub gaps: Gaps,
}

impl Prover<'_> {
    pub(super) fn system(&mut self, spec: Specification, typed: Branch) -> Proved<System> {
        let initial = self.moves(spec.init.clone(), &self.grounder.blank(), Bit::TRUE)?;
        let steps = self.moves(spec.relation.clone(), &typed.states, typed.guard)?;
        Ok(System { spec, typed, initial, steps })
    }

    pub(super) fn moves(&mut self, formula: Tree, from: &States, given: Bit) -> Proved<Moves> {
        let (all, gaps) = self.grounder.branches(&formula, from)?;
        let names = self.plan.variable_names();
        let mut branches = Vec::new();
        for branch in all {
            let Some(open) = branch.states.next[..names.len()].iter().position(Option::is_none)
            else {
                branches.push(branch);
                continue;
            };
            if Solver::default()
                .solve(&mut self.grounder.circuit, &[given, branch.guard])
                .is_some()
            {
                let label = branch
                    .label
                    .as_ref()
                    .map(|label| self.grounder.compiler.lowering.labels[label.0]);
                let span =
                    label.map_or(formula.span, |definition| self.plan.program[definition].span);
                let error = Diagnostic::new(format!(
                    "this formula can leave {} without a value",
                    names[open]
                ));
                return Err(failure(
                    error.at(span).help("give every variable a value, or say that it is UNCHANGED"),
                ));
            }
        }
        Ok(Moves { formula, branches, gaps })
    }

    /// The states that satisfy a type invariant. A variable that it leaves out can only be left
    /// unchanged.
    pub(super) fn typed_state(&mut self, types: &Claim) -> Proved<Branch> {
        let (mut branches, gaps) = self.grounder.branches(&types.tree, &self.grounder.blank())?;
        self.require_closed(&gaps, &mut Solver::default(), &[], None)?;
        let refuse = |fault: &str| {
            let error = Diagnostic::new(format!("the type invariant {} {fault}", types.name));
            Err(failure(error.at(types.tree.span)))
        };
        match branches.pop() {
            Some(_) if !branches.is_empty() => {
                refuse("gives ranges to different variables in different disjuncts")
            }
            Some(mut typed)
                if Solver::default()
                    .solve(&mut self.grounder.circuit, &[typed.guard])
                    .is_some() =>
            {
                typed
                    .states
                    .current
                    .iter_mut()
                    .for_each(|term| *term = term.or(Some(Term::UNTYPED)));
                Ok(typed)
            }
            _ => refuse("is false in every state"),
        }
    }

    /// Fails if some expression can be without a value, and shows a state where it is.
    pub(super) fn require_closed(
        &mut self,
        gaps: &Gaps,
        solver: &mut Solver,
        given: &[Bit],
        shown: Option<&States>,
    ) -> Proved<()> {
        for &(span, open) in gaps {
            let current = shown.map_or(&[][..], |states| &states.current);
            if let Some(mut solution) = self.smallest(solver, &[given, &[open]].concat(), current) {
                let mut error = self.grounder.reason(span);
                let help = "the state need not be reachable: guard the expression, or strengthen \
                     the invariant";
                error.help = error.help.or(shown.map(|_| help.to_owned()));
                let mut report = failure(error);
                report.trace.steps.extend(
                    shown.map(|_| self.trace_step(super::replay::GIVEN, &mut solution, current)),
                );
                report.field_orders = self.grounder.compiler.lowering.field_orders.clone();
                return Err(report);
            }
        }
        Ok(())
    }

    /// The name of the action that a branch takes.
    pub(super) fn action_name(&self, branch: &Branch) -> String {
        let definition = branch
            .label
            .as_ref()
            .map(|label| self.grounder.compiler.lowering.labels[label.0]);
        definition
            .map_or("Next".to_owned(), |definition| self.plan.program[definition].name.clone())
    }
}
