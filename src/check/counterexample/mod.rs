//! From the states of a failure to something to read. The few states involved are evaluated again,
//! plainly, which gives the names of the steps, the chain of calls of a fault, and the part of a
//! formula that is false.

mod meaning;
mod retrace;

use std::sync::Arc;

use super::Run;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Fault, FaultKind, Host, Pick, Tree};
use crate::model::{
    Behaviour, BuildError, Failure, Model, Plan, Purpose, Stage, Transition, Tuning, Worker,
};
use crate::report::{self, Lasso, Report, Verdict};
use crate::search::{Model as _, Step};
use crate::value::{FieldOrders, Value};

pub struct Reader<'a> {
    plan: &'a Plan,
    host: &'a Host,
    pub(super) model: Model,
    pub(super) worker: Worker,
}

/// The name of a step that no action takes, and that changes nothing.
pub(super) const STUTTERING: &str = "Stuttering";

pub(super) fn words(state: &[Value]) -> Vec<u64> {
    state.iter().map(|value| value.word()).collect()
}

impl<'a> Reader<'a> {
    pub fn new(
        plan: &'a Plan,
        behaviour: &Behaviour,
        host: &'a Arc<Host>,
    ) -> Result<Reader<'a>, BuildError> {
        let tuning = Tuning {
            plain: true,
            purpose: Purpose::Walk,
            ..Tuning::default()
        };
        let model = host.muted(|| Model::new(plan, behaviour, host.clone(), &tuning))?;
        Ok(Reader { plan, host, worker: model.worker(), model })
    }

    /// Does some work with a reader of its own. Gives nothing if the plan has no model, in which
    /// case no report of it has a trace.
    pub fn with<T>(plan: &Plan, run: &Run, work: impl FnOnce(&mut Reader) -> T) -> Option<T> {
        let host = Run { profile: None, ..run.clone() }.host(plan);
        let mut reader = Reader::new(plan, plan.behaviour.as_ref()?, &host).ok()?;
        Some(work(&mut reader))
    }

    pub fn field_orders(&self) -> FieldOrders {
        self.model.compiler().lowering.field_orders.clone()
    }

    /// The steps from a state at some depth, or to the initial states, each once.
    pub fn transitions(
        &mut self,
        state: Option<&[Value]>,
        depth: usize,
    ) -> Result<Vec<Transition>, Box<Fault>> {
        let (mut transitions, outcome) = self.model.transitions(&mut self.worker, state, depth);
        let mut seen = rustc_hash::FxHashSet::default();
        transitions.retain(|transition| {
            seen.insert((transition.action.clone(), transition.state.clone()))
        });
        outcome.map(|()| transitions)
    }

    pub(super) fn behaviour(&mut self, searched: &Model, states: &[Vec<u64>], report: &mut Report) {
        let states = decoded(searched, states);
        self.host.muted(|| {
            let steps = self.meaning(&states, None, report).steps;
            self.trace(&states, &steps, report);
        });
    }

    pub(super) fn failure(
        &mut self,
        failure: Failure,
        searched: &Model,
        states: &[Vec<u64>],
        report: &mut Report,
    ) {
        let mut states = decoded(searched, states);
        let length = states.len();

        // The step that closes a loop is named like any other.
        if let Failure::Temporal { back: Some(back), .. } = failure {
            states.extend(states.get(back).filter(|_| back + 1 < length).cloned());
        }

        self.host.muted(|| {
            let meaning = self.meaning(&states, self.false_formula(&failure, length), report);
            self.trace(&states[..length], &meaning.steps, report);
            if let Failure::Temporal { back: Some(back), .. } = failure {
                let closing = meaning.steps.get(length).map_or(STUTTERING, |step| &step.action);
                let back = back.min(length.saturating_sub(1));
                report.trace.lasso = Some(Lasso::back_to(back, closing));
            }
            self.blame(failure, &states[..length], &meaning.picks, report);
        });
        self.doubt_unenforced(report);
    }

    /// The formula that a trace of this length makes false, and the depth of the state that it is
    /// evaluated in.
    fn false_formula(&self, failure: &Failure, length: usize) -> Option<(Tree, usize)> {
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

    /// A finite trace is no counterexample if the specification may rule it out.
    fn doubt_unenforced(&self, report: &mut Report) {
        let is_violation =
            matches!(report.verdict, Verdict::Deadlock | Verdict::Invariant | Verdict::Property);
        let Some(&conjunct) = self
            .model
            .unenforced
            .first()
            .filter(|_| is_violation && report.trace.lasso.is_none())
        else {
            return;
        };
        let outcome = report
            .violated
            .as_ref()
            .map_or("ends in a deadlock".to_owned(), |(_, name)| format!("violates {name}"));
        let message = format!(
            "cannot tell whether this part of the specification allows a behaviour that {outcome}"
        );
        let help = "states are made from Init, [][Next]_vars and conjuncts of the form []P: say it \
             with those";
        report.errors.push(Diagnostic::new(message).at(conjunct).help(help));
        report.verdict = Verdict::EVALUATION;
    }

    /// `steps` has the step to each state.
    fn trace(&mut self, states: &[Vec<Value>], steps: &[Transition], report: &mut Report) {
        for (at, step) in steps.iter().enumerate().skip(1) {
            self.model.note_action(&mut self.worker.machine, step, at + 1);
        }
        for (at, state) in states.iter().enumerate() {
            self.host.notes().parents.extend(
                at.checked_sub(1).map(|before| ((words(state), at + 1), words(&states[before]))),
            );
            let alias = self.alias(state, states.get(at + 1).unwrap_or(state), at + 1, report);
            let step = report::Step::of(&steps[at].action, &self.plan.variable_names(), state);
            report.trace.steps.push(report::Step { alias, ..step });
        }
        report.field_orders = self.field_orders();
    }

    fn alias(
        &mut self,
        state: &[Value],
        next: &[Value],
        depth: usize,
        report: &mut Report,
    ) -> Option<Vec<(String, Value)>> {
        let alias = self.plan.alias.as_ref()?;
        let mut compiler = self.model.compiler();
        let m = &mut self.worker.machine;
        let tree = compiler.lowering.formula(&alias.expr);
        let code = compiler.value(&tree);
        compiler.fit(m);
        m.load(&words(state), depth);
        m.load_next(&words(next));
        let why = match m.whole(&tree, |m| code.run(m).map(Value::keep)) {
            Ok(record) if record.is_record() => {
                return Some(compiler.lowering.field_orders.fields(record));
            }
            Ok(other) => format!("it is {}, not a record", other.described()),
            Err(fault) => fault.diagnostic.message,
        };

        if !report.warnings.iter().any(|warning| warning.code() == Some("alias")) {
            report.warnings.push(
                Diagnostic::warning(
                    "alias",
                    format!("the alias {} was not used for state {depth}: {why}", alias.name),
                )
                .at(alias.expr.span),
            );
        }
        None
    }

    fn blame(
        &mut self,
        failure: Failure,
        states: &[Vec<Value>],
        picks: &[Pick],
        report: &mut Report,
    ) {
        let model = &self.model;
        let formula = self.false_formula(&failure, states.len());
        match failure {
            Failure::Deadlock => return report.verdict = Verdict::Deadlock,
            Failure::Fault(fault, stage) => {
                let fault = self
                    .again(states, stage)
                    .filter(|again| again.kind == fault.kind)
                    .unwrap_or(fault);
                let evaluation = if stage == Stage::State {
                    Verdict::INVARIANT_EVALUATION
                } else {
                    Verdict::EVALUATION
                };
                report.verdict = if fault.kind == FaultKind::Assertion {
                    Verdict::Assertion
                } else {
                    evaluation
                };
                return report.errors.push(fault.diagnostic);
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
                report.fail(verdict, "property", &model.liveness.properties[property].0);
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

    /// The same fault, from the plain model.
    fn again(&mut self, states: &[Vec<Value>], stage: Stage) -> Option<Box<Fault>> {
        let model = &self.model;
        let worker = &mut self.worker;
        let depth = states.len();
        let checked = states
            .last()
            .filter(|_| stage == Stage::State)
            .and_then(|last| model.check(worker, &words(last), depth, Step::default()).err());
        let from = if stage == Stage::Making {
            depth
        } else {
            depth.saturating_sub(1)
        };
        let failure = checked.or_else(|| {
            let made = match from.checked_sub(1) {
                Some(at) => model.expand(worker, &words(&states[at]), from, &mut model.states()),
                None => model.initial(worker, &mut model.states()),
            };
            made.err().map(|stop| stop.failure)
        });

        if let Some(Failure::Fault(fault, _)) = failure {
            Some(fault)
        } else {
            None
        }
    }
}

fn decoded(model: &Model, states: &[Vec<u64>]) -> Vec<Vec<Value>> {
    let mut machine = model.compiler().machine();
    states.iter().map(|state| machine.decode(state)).collect()
}
