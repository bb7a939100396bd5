//! From the states of a failure to something to read. The few states involved are evaluated again, plainly, which
//! gives the names of the steps, the chain of calls of a fault, and the part of a formula that is false.

mod retrace;

use std::sync::Arc;

use super::{Report, TraceStep, Verdict};
use crate::diagnostic::Diagnostic;
use crate::eval::{Fault, FaultKind, Host, Pick};
use crate::model::{Behaviour, BuildError, Failure, Model, Plan, Purpose, Stage, Transition, Tuning, Worker};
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
    pub fn new(plan: &'a Plan, behaviour: &Behaviour, host: &'a Arc<Host>) -> Result<Reader<'a>, BuildError> {
        let tuning = Tuning { plain: true, purpose: Purpose::Walk, ..Tuning::default() };
        let model = host.muted(|| Model::new(plan, behaviour, host.clone(), &tuning))?;
        Ok(Reader { plan, host, worker: model.worker(), model })
    }

    pub fn field_orders(&self) -> FieldOrders {
        self.model.compiler().lowering.field_orders.clone()
    }

    /// The steps from a state at some depth, or to the initial states, each once.
    pub fn transitions(&mut self, state: Option<&[Value]>, depth: usize) -> Result<Vec<Transition>, Box<Fault>> {
        let (mut transitions, outcome) = self.model.transitions(&mut self.worker, state, depth);
        let mut seen = rustc_hash::FxHashSet::default();
        transitions.retain(|transition| seen.insert((transition.action.clone(), transition.state.clone())));
        outcome.map(|()| transitions)
    }

    pub(super) fn behaviour(&mut self, searched: &Model, states: &[Vec<u64>], report: &mut Report) {
        self.host.muted(|| self.trace(&decoded(searched, states), report));
    }

    pub(super) fn failure(&mut self, failure: Failure, searched: &Model, states: &[Vec<u64>], report: &mut Report) {
        let states = decoded(searched, states);
        self.host.muted(|| {
            self.trace(&states, report);
            self.blame(failure, &states, report);
        });
    }

    pub(super) fn lasso(
        &mut self,
        name: &str,
        searched: &Model,
        states: &[Vec<u64>],
        back: usize,
        report: &mut Report,
    ) {
        let states = decoded(searched, states);
        report.fail(Verdict::Property, "property", name);
        self.host.muted(|| {
            self.trace(&states, report);
            let closing = states.last().zip(states.get(back)).filter(|_| back + 1 < states.len());
            let step = closing.map(|(last, target)| self.step_between(last, target, states.len(), &[]).0);
            report.lasso =
                Some((back.min(states.len().saturating_sub(1)), step.unwrap_or_else(|| STUTTERING.to_owned())));
        });
    }

    /// Of the ways to take a step, one that agrees with the picks made so far, if there is one.
    fn step_between(&mut self, from: &[Value], to: &[Value], depth: usize, made: &[Pick]) -> (String, Vec<Pick>) {
        let ways =
            self.model.transitions(&mut self.worker, Some(from), depth).0.into_iter().filter(|way| way.state == to);
        let way = ways.min_by_key(|way| way.picks.iter().any(|pick| contradicted(pick, made)));
        way.map_or(("Next".to_owned(), Vec::new()), |way| (way.action, way.picks))
    }

    fn trace(&mut self, states: &[Vec<Value>], report: &mut Report) {
        let (mut made, mut torn) = (Vec::new(), None);
        for (at, state) in states.iter().enumerate() {
            let (action, picks) = if at == 0 {
                ("Init".to_owned(), Vec::new())
            } else {
                self.step_between(&states[at - 1], state, at, &made)
            };
            torn = torn.or(picks.iter().find(|pick| contradicted(pick, &made)).map(|pick| (pick.definition, at + 1)));
            made.extend(picks);
            self.host
                .notes()
                .parents
                .extend(at.checked_sub(1).map(|before| ((words(state), at + 1), words(&states[before]))));
            let shown = self.alias(state, states.get(at + 1).unwrap_or(state), at + 1, report);
            report.states.push(self.plan.variable_names().into_iter().zip(state.iter().copied()).collect());
            report.trace.push(TraceStep {
                action,
                state: shown
                    .unwrap_or_else(|| self.plan.variable_names().into_iter().zip(state.iter().copied()).collect()),
            });
        }
        report.field_orders = self.field_orders();
        let program = &self.plan.program;
        report.warnings.extend(match (torn, made.first()) {
            (Some((definition, step)), _) => {
                let message = format!("this trace relies on two different picks by {} for the same arguments, the second at state {step}", program[definition].name);
                Some(Diagnostic::warning("inconsistent-picks", message).at(program[definition].span).help("CHOOSE always picks the same, so the spec may not have this behaviour"))
            }
            (None, Some(pick)) => {
                let message = format!("{} makes one pick for the same arguments throughout this trace, so some meaning of its CHOOSE gives it", program[pick.definition].name);
                Some(Diagnostic::warning("consistent-picks", message))
            }
            _ => None,
        });
    }

    fn alias(
        &mut self,
        state: &[Value],
        next: &[Value],
        depth: usize,
        report: &mut Report,
    ) -> Option<Vec<(String, Value)>> {
        let (alias, mut compiler, m) = (self.plan.alias.as_ref()?, self.model.compiler(), &mut self.worker.machine);
        let tree = compiler.lowering.formula(&alias.expr);
        let code = compiler.value(&tree);
        compiler.fit(m);
        m.load(&words(state), depth);
        m.load_next(&words(next));
        let why = match m.whole(&tree, |m| code.run(m).map(Value::keep)) {
            Ok(record) if record.is_record() => return Some(compiler.lowering.field_orders.fields(record)),
            Ok(other) => format!("it is {}, not a record", other.described()),
            Err(fault) => fault.diagnostic.message,
        };
        if !report.warnings.iter().any(|warning| warning.code == Some("alias")) {
            report.warnings.push(
                Diagnostic::warning("alias", format!("the alias {} was not used for state {depth}: {why}", alias.name))
                    .at(alias.expr.span),
            );
        }
        None
    }

    fn blame(&mut self, failure: Failure, states: &[Vec<Value>], report: &mut Report) {
        let (model, depth) = (&self.model, states.len());
        let (verdict, role, name, tree, from) = match failure {
            Failure::Deadlock => return report.verdict = Verdict::Deadlock,
            Failure::Fault(fault, stage) => {
                let fault = self.again(states, stage).filter(|again| again.kind == fault.kind).unwrap_or(fault);
                let evaluation =
                    if stage == Stage::State { Verdict::INVARIANT_EVALUATION } else { Verdict::EVALUATION };
                report.verdict = if fault.kind == FaultKind::Assertion { Verdict::Assertion } else { evaluation };
                return report.errors.push(fault.diagnostic);
            }
            Failure::Invariant(at) => {
                (Verdict::Invariant, "invariant", &model.invariants[at].name, &model.invariants[at].tree, depth)
            }
            Failure::InitialProperty(at) => (
                Verdict::Property,
                "property",
                &model.initial_properties[at].name,
                &model.initial_properties[at].tree,
                depth,
            ),
            Failure::StepProperty(at) => (
                Verdict::Property,
                "property",
                &model.step_properties[at].name,
                &model.step_properties[at].tree,
                depth.saturating_sub(1),
            ),
        };
        report.fail(verdict, role, name);
        if let (Some(first), Some(last)) = (from.checked_sub(1).map(|at| &states[at]), states.last()) {
            let m = &mut self.worker.machine;
            m.load(&words(first), from);
            m.load_next(&words(last));
            report.reason = Some(model.compiler().explain(tree, m));
        }
    }

    /// The same fault, from the plain model.
    fn again(&mut self, states: &[Vec<Value>], stage: Stage) -> Option<Box<Fault>> {
        let (model, worker, depth) = (&self.model, &mut self.worker, states.len());
        let checked = states
            .last()
            .filter(|_| stage == Stage::State)
            .and_then(|last| model.check(worker, &words(last), depth, Step::default()).err());
        let from = if stage == Stage::Making { depth } else { depth.saturating_sub(1) };
        let failure = checked.or_else(|| {
            let made = match from.checked_sub(1) {
                Some(at) => model.expand(worker, &words(&states[at]), from, &mut model.states()),
                None => model.initial(worker, &mut model.states()),
            };
            made.err().map(|stop| stop.failure)
        });
        if let Some(Failure::Fault(fault, _)) = failure { Some(fault) } else { None }
    }
}

fn decoded(model: &Model, states: &[Vec<u64>]) -> Vec<Vec<Value>> {
    let mut machine = model.compiler().machine();
    states.iter().map(|state| machine.decode(state)).collect()
}

fn contradicted(pick: &Pick, made: &[Pick]) -> bool {
    made.iter().any(|other| {
        other.witnesses == pick.witnesses && other.definition == pick.definition && other.index != pick.index
    })
}
