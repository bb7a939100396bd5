//! From the states of a failure to something to read. The few states involved are evaluated again,
//! plainly, which gives the names of the steps, the chain of calls of a fault, and the part of a
//! formula that is false.

mod cause;
mod picks;
mod retrace;

use std::sync::Arc;

use super::run::Run;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Fault, Host};
use crate::model::{
    Behaviour, BuildError, BuildOptions, Failure, Model, Plan, Purpose, Transition, Worker,
};
use crate::report::{self, Lasso, Report};
use crate::search::Model as _;
use crate::value::{FieldOrders, Value};

/// The name of a step that no action takes, and that changes nothing.
pub(super) const STUTTERING: &str = "Stuttering";

/// A plain model with one worker, for evaluating single states and steps outside a search.
pub struct Reader<'a> {
    plan: &'a Plan,
    host: &'a Host,
    pub(super) model: Model,
    pub(super) worker: Worker,
}

impl<'a> Reader<'a> {
    /// Builds the plain model of a behaviour. Nothing is printed on the way.
    pub fn new(
        plan: &'a Plan,
        behaviour: &Behaviour,
        host: &'a Arc<Host>,
    ) -> Result<Reader<'a>, BuildError> {
        let build_options = BuildOptions {
            plain: true,
            purpose: Purpose::Walk,
            ..BuildOptions::default()
        };
        let model = host.muted(|| Model::new(plan, behaviour, host.clone(), &build_options))?;
        Ok(Reader { plan, host, worker: model.worker(), model })
    }

    /// Does some work with a reader of its own. Gives nothing if the plan has no model, in which
    /// case no report of it has a trace.
    pub fn with<T>(plan: &Plan, run: &Run, work: impl FnOnce(&mut Reader) -> T) -> Option<T> {
        let host = Run { profile: None, ..run.clone() }.host(plan);
        let mut reader = Reader::new(plan, plan.behaviour.as_ref()?, &host).ok()?;
        Some(work(&mut reader))
    }

    /// The order in which the spec writes the fields of its records.
    pub fn field_orders(&self) -> FieldOrders {
        self.model.compiler().lowering.field_orders.clone()
    }

    /// The steps from a state at some depth or, given no state, to the initial states. Each comes
    /// once.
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

    /// Puts a behaviour in a report as its trace. The states are as `searched` stores them.
    pub(super) fn behaviour(&mut self, searched: &Model, states: &[Vec<u64>], report: &mut Report) {
        let states = decoded(searched, states);
        self.host.muted(|| {
            let steps = self.match_picks(&states, None, report).steps;
            self.add_trace(&states, &steps, report);
        });
    }

    /// Puts a failure in a report: its verdict, its trace and its reason. The states are as
    /// `searched` stores them.
    pub(super) fn failure(
        &mut self,
        failure: Failure,
        searched: &Model,
        states: &[Vec<u64>],
        report: &mut Report,
    ) {
        let mut states = decoded(searched, states);
        let length = states.len();
        let loop_start = match failure {
            Failure::Temporal { back, .. } => back,
            _ => None,
        };

        // The step that closes a loop is named like any other, unless it stutters in the last
        // state.
        if let Some(back) = loop_start
            && back + 1 < length
        {
            states.push(states[back].clone());
        }

        self.host.muted(|| {
            let matched = self.match_picks(&states, self.false_formula(&failure, length), report);
            self.add_trace(&states[..length], &matched.steps, report);
            if let Some(back) = loop_start {
                let closing = matched.steps.get(length).map_or(STUTTERING, |step| &step.action);
                let back = back.min(length.saturating_sub(1));
                report.trace.lasso = Some(Lasso::back_to(back, closing));
            }
            self.add_cause(failure, &states[..length], &matched.picks, report);
        });
        self.withdraw_if_unenforced(report);
    }

    /// Adds states to the report's trace. `steps` has the step to each of them.
    fn add_trace(&mut self, states: &[Vec<Value>], steps: &[Transition], report: &mut Report) {
        // An alias may ask for the action and the trace that led to a state, so those are noted
        // first.
        for (at, step) in steps.iter().enumerate().skip(1) {
            self.model.note_action(&mut self.worker.machine, step, at + 1);
        }

        for (at, state) in states.iter().enumerate() {
            let depth = at + 1;
            if at > 0 {
                self.host.notes().parents.insert((words(state), depth), words(&states[at - 1]));
            }

            let next = states.get(at + 1).unwrap_or(state);
            let alias = self.alias(state, next, depth, report);
            let step = report::Step::of(&steps[at].action, &self.plan.variable_names(), state);
            report.trace.steps.push(report::Step { alias, ..step });
        }
        report.field_orders = self.field_orders();
    }

    /// The fields of the plan's ALIAS in a state. If it gives no record, the report gets a warning,
    /// once.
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
            let message = format!("the alias {} was not used for state {depth}: {why}", alias.name);
            report.warnings.push(Diagnostic::warning("alias", message).at(alias.expr.span));
        }
        None
    }
}

/// The values of the variables in states that a model has stored.
fn decoded(model: &Model, states: &[Vec<u64>]) -> Vec<Vec<Value>> {
    let mut machine = model.compiler().machine();
    states.iter().map(|state| machine.decode(state)).collect()
}

/// A state as a plain model stores it: one word for each variable.
pub(super) fn words(state: &[Value]) -> Vec<u64> {
    state.iter().map(|value| value.word()).collect()
}

/// A step that is known only by its name and the state that it leads to.
fn bare_transition(action: String, state: Vec<Value>) -> Transition {
    Transition {
        action,
        definition: None,
        arguments: Vec::new(),
        state,
        picks: Vec::new(),
    }
}
