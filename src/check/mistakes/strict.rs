//! Evaluating a sample of states again, strictly, for what the search goes past without a word: an EXCEPT that misses
//! the domain, and a comparison of different sorts inside values.

use std::sync::Arc;

use crate::check::counterexample::words;
use crate::check::{Checker, Verdict};
use crate::diagnostic::Diagnostic;
use crate::eval::{Compiler, Fault, FaultKind, Host, Interrupt, Machine};
use crate::model::{Failure, Model, Plan, Purpose, Tuning, Worker};
use crate::search::breadth_first::Search;
use crate::search::{Crew, Model as _, Step};
use crate::value::Value;

/// About how many states are taken from all over a search.
const SPREAD: u64 = 48;
/// The work is counted in formulas evaluated, so that a run gives the same warnings on any machine. It may be this
/// much, and one more for so many states generated.
const LEAST_WORK: u64 = 10_000;
const STATES_FOR_ONE: u64 = 100;

/// A stored state and its depth.
type Sampled = (Vec<u64>, usize);

/// The states that the workers found notable, shallowest first.
pub fn notable(crew: &mut Crew<Worker>) -> Vec<Sampled> {
    let mut states: Vec<Sampled> = crew.all().flat_map(|worker| std::mem::take(&mut worker.notable)).collect();
    states.sort_by_key(|(_, depth)| *depth);
    states.dedup();
    states
}

/// The notable states in turn with some from all over the search, since the work may run out at any point.
pub fn sample_of(search: &mut Search<Model>, model: &Model) -> Vec<Sampled> {
    let mut notable = notable(&mut search.crew).into_iter();
    // Under a view, what the search keeps are not states. The depth of these is not known, and seldom read.
    let spread = if model.has_view() { Vec::new() } else { search.sample(1, SPREAD).unwrap_or_default() };

    let mut sample = Vec::new();
    for state in spread {
        sample.push((state, search.counts.depth));
        sample.extend(notable.by_ref().take(2));
    }
    sample.extend(notable);
    sample
}

impl Checker<'_> {
    /// Evaluates the assumptions, the initial predicate and all that is evaluated in these states, which have depths.
    pub(in crate::check) fn evaluate_strictly(&mut self, states: &[(Vec<Value>, usize)]) {
        let mut strict = Strict {
            plan: self.plan.clone(),
            host: &self.host,
            interrupt: Arc::default(),
            work: LEAST_WORK + self.report.counts.generated / STATES_FOR_ONE,
            warnings: Vec::new(),
            error: None,
        };
        Arc::make_mut(&mut strict.plan.bindings).interrupt = Some(strict.interrupt.clone());
        self.host.muted(|| {
            strict.assumptions();
            strict.states(states);
        });

        self.report.warnings.extend(strict.warnings);
        if let Some(error) = strict.error {
            self.report.errors.push(error);
            self.report.verdict = Verdict::EVALUATION;
        }
    }
}

struct Strict<'a> {
    plan: Plan,
    host: &'a Arc<Host>,
    interrupt: Arc<Interrupt>,
    work: u64,
    warnings: Vec<Diagnostic>,
    error: Option<Diagnostic>,
}

impl Strict<'_> {
    fn assumptions(&mut self) {
        let mut compiler = Compiler::new(self.host.clone(), self.plan.bindings.clone(), false);
        compiler.strict = true;
        let mut machine = compiler.machine();

        self.interrupt.allow_polls(self.work / 4);
        for assumption in self.plan.assumptions.clone() {
            let tree = compiler.lowering.formula(&assumption.body);
            let test = compiler.test(&tree);
            compiler.fit(&mut machine);
            self.note(machine.whole(&tree, |m| test(m)).err());
        }
        self.take_warnings(machine);
    }

    fn states(&mut self, states: &[(Vec<Value>, usize)]) {
        let Some(behaviour) = &self.plan.behaviour else { return };
        let tuning = Tuning { plain: true, strict: true, purpose: Purpose::Simulation, ..Tuning::default() };
        self.interrupt.allow_polls(self.work / 4);
        let Ok(model) = Model::new(&self.plan, behaviour, self.host.clone(), &tuning) else { return };
        let mut worker = model.worker();
        self.note(fault_of(model.initial(&mut worker, &mut model.states()).map_err(|stop| stop.failure)));

        self.interrupt.allow_polls(self.work);
        for (state, depth) in states {
            if self.interrupt.has_struck() {
                break;
            }
            let state = words(state);
            self.note(fault_of(model.check(&mut worker, &state, *depth, Step::default())));
            let expanded = model.expand(&mut worker, &state, *depth, &mut model.states());
            self.note(fault_of(expanded.map_err(|stop| stop.failure)));
        }
        self.take_warnings(worker.machine);
    }

    /// Any other fault is the work running out, or comes of evaluating out of turn what reads a register.
    fn note(&mut self, fault: Option<Box<Fault>>) {
        if let Some(fault) = fault.filter(|fault| fault.kind == FaultKind::Types) {
            self.error.get_or_insert(fault.diagnostic);
        }
    }

    fn take_warnings(&mut self, machine: Machine) {
        for warning in machine.doubts.warnings {
            if !self.warnings.iter().any(|known| known.span() == warning.span()) {
                self.warnings.push(warning);
            }
        }
    }
}

fn fault_of(outcome: Result<(), Failure>) -> Option<Box<Fault>> {
    if let Err(Failure::Fault(fault, _)) = outcome { Some(fault) } else { None }
}
