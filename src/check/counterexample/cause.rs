//! What is wrong at the end of a trace: the verdict, and the fault or the false formula behind it.

use super::{Reader, words};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Fault, FaultKind, Pick, Tree};
use crate::model::{Failure, Stage};
use crate::report::{Report, Verdict};
use crate::search::{Model as _, Step};
use crate::value::Value;

impl Reader<'_> {
    /// Gives the report its verdict, and the error or the reason for it. `picks` are those under
    /// which the formula that fails is false.
    pub(super) fn add_cause(
        &mut self,
        failure: Failure,
        states: &[Vec<Value>],
        picks: &[Pick],
        report: &mut Report,
    ) {
        let model = &self.model;
        let formula = self.false_formula(&failure, states.len());
        match failure {
            Failure::Deadlock => {
                report.verdict = Verdict::Deadlock;
                return;
            }
            Failure::Fault(fault, stage) => {
                self.add_fault(fault, stage, states, report);
                return;
            }
            Failure::Invariant(at) => {
                report.fail(Verdict::Invariant, "invariant", &model.invariants[at].name)
            }
            Failure::InitialProperty(at) => {
                report.fail(Verdict::Property, "property", &model.initial_properties[at].name)
            }
            Failure::StepProperty(at) => {
                report.fail(Verdict::Property, "property", &model.step_properties[at].name)
            }
            Failure::Temporal { property, back } => {
                // As in TLC, a property that a finite behaviour violates counts as an invariant.
                let verdict = if back.is_some() {
                    Verdict::Property
                } else {
                    Verdict::Invariant
                };
                let (name, _) = &model.liveness.properties[property];
                report.fail(verdict, "property", name);
            }
        }

        if let Some((tree, depth)) = formula {
            let m = &mut self.worker.machine;
            m.load(&words(&states[depth - 1]), depth);
            m.load_next(&words(&states[states.len() - 1]));
            m.adopt_picks(picks);
            report.reason = Some(model.compiler().explain(&tree, m));
        }
    }

    /// The formula that a trace of this length makes false, and the depth of the state that it is
    /// evaluated in.
    pub(super) fn false_formula(&self, failure: &Failure, length: usize) -> Option<(Tree, usize)> {
        let model = &self.model;
        let (tree, depth) = match *failure {
            Failure::Deadlock => (&model.can_step.as_ref()?.tree, length),
            Failure::Invariant(at) => (&model.invariants[at].tree, length),
            Failure::InitialProperty(at) => (&model.initial_properties[at].tree, length),
            Failure::StepProperty(at) => {
                (&model.step_properties[at].tree, length.saturating_sub(1))
            }
            Failure::Temporal { .. } | Failure::Fault(..) => return None,
        };
        (depth > 0).then(|| (tree.clone(), depth))
    }

    fn add_fault(
        &mut self,
        fault: Box<Fault>,
        stage: Stage,
        states: &[Vec<Value>],
        report: &mut Report,
    ) {
        // The plain model's fault has the chain of calls, so it is preferred if it is of the same
        // kind.
        let fault = match self.reproduce_fault(states, stage) {
            Some(plain) if plain.kind == fault.kind => plain,
            _ => fault,
        };

        report.verdict = if fault.kind == FaultKind::Assertion {
            Verdict::Assertion
        } else if stage == Stage::State {
            Verdict::INVARIANT_EVALUATION
        } else {
            Verdict::EVALUATION
        };
        report.errors.push(fault.diagnostic);
    }

    /// The fault that the plain model meets at the end of a trace, at the same stage.
    fn reproduce_fault(&mut self, states: &[Vec<Value>], stage: Stage) -> Option<Box<Fault>> {
        let model = &self.model;
        let worker = &mut self.worker;
        let depth = states.len();

        let failure = if stage == Stage::State
            && let Some(last) = states.last()
            && let Err(failure) = model.check(worker, &words(last), depth, Step::default())
        {
            failure
        } else {
            // Unless the fault came in making a successor, the trace ends with that successor.
            let from = if stage == Stage::Generating {
                depth
            } else {
                depth.saturating_sub(1)
            };
            let made = match from.checked_sub(1) {
                Some(at) => model.expand(worker, &words(&states[at]), from, &mut model.states()),
                None => model.initial(worker, &mut model.states()),
            };
            made.err()?.failure
        };

        match failure {
            Failure::Fault(fault, _) => Some(fault),
            _ => None,
        }
    }

    /// Turns a violation with a finite trace into an error, if a conjunct of the specification that
    /// the search does not enforce may rule that trace out.
    pub(super) fn withdraw_if_unenforced(&self, report: &mut Report) {
        let is_violation =
            matches!(report.verdict, Verdict::Deadlock | Verdict::Invariant | Verdict::Property);
        if !is_violation || report.trace.lasso.is_some() {
            return;
        }
        let Some(&conjunct) = self.model.unenforced.first() else { return };

        let outcome = match &report.violated {
            Some((_, name)) => format!("violates {name}"),
            None => "ends in a deadlock".to_owned(),
        };
        let message = format!(
            "cannot tell whether this part of the specification allows a behaviour that {outcome}"
        );
        let help = "states are made from Init, [][Next]_vars and conjuncts of the form []P: say it \
             with those";
        report.errors.push(Diagnostic::new(message).at(conjunct).help(help));
        report.verdict = Verdict::EVALUATION;
    }
}
