//! Evaluating a sample of states again, strictly, for what a search goes past without a word: an
//! EXCEPT that misses its domain, and a comparison of different sorts inside values.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Instant;

use super::sample::{Sample, decoded};
use crate::base::diagnostic::Diagnostic;
use crate::check::counterexample::words;
use crate::check::run::{Run, STACK};
use crate::eval::{Compiler, Fault, FaultKind, Host, Interrupt, Machine};
use crate::model::{BuildOptions, Failure, Model, Plan, Purpose, Worker};
use crate::report::{Report, Verdict};
use crate::search::Model as _;
use crate::value::Value;

/// Every run gets to evaluate this many formulas of each kind, so a small model has the same
/// warnings on any machine.
const LEAST_WORK: u64 = 8_000;
/// The invariants share that, but each gets at least this much.
const LEAST_INVARIANT_WORK: u64 = 2_000;
/// Within that, no larger set is listed and no file is read, since those are not counted.
const LARGEST_LISTED: usize = 4096;
/// Beyond that, the sample gets this share of the time that the run has taken.
const SHARE_OF_TIME: f64 = 0.005;
/// The work for each state in which an EXCEPT has missed. Few runs have any.
const SUSPECT_WORK: u64 = 20_000_000;

/// A strict evaluator, which another thread builds while the search's own model is being built.
pub struct StrictCheck {
    thread: Option<JoinHandle<Strict>>,
}

impl StrictCheck {
    /// Starts to build the evaluator. If no thread can be had, there is no strict check.
    pub fn start(plan: &Plan, run: &Run) -> StrictCheck {
        let host = Run { profile: None, ..run.clone() }.host(plan);
        let plan = plan.clone();
        let builder = std::thread::Builder::new().stack_size(STACK);
        StrictCheck {
            thread: builder.spawn(|| Strict::new(plan, host)).ok(),
        }
    }

    /// Evaluates a sample, and adds what is found to the report of a run that has passed.
    /// `searched` has the model that the sample is of.
    pub fn finish(self, searched: Option<(&Model, &Sample)>, host: &Host, report: &mut Report) {
        let deadline = Instant::now() + host.started.elapsed().mul_f64(SHARE_OF_TIME);
        let Some(mut strict) = self.thread.and_then(|thread| thread.join().ok()) else { return };
        strict.host.notes().registers.clone_from(&host.notes().registers);

        if let Some((searched, sample)) = searched {
            strict.host.clone().muted(|| strict.evaluate(searched, sample, deadline));
        }

        report.warnings.append(&mut strict.warnings);
        if let Some(error) = strict.error {
            report.errors.push(error);
            report.verdict = Verdict::EVALUATION;
        }
    }
}

/// A share of the work on one state, which has an allowance of its own.
#[derive(Clone, Copy)]
enum Part {
    /// One invariant, by its number.
    Invariant(usize),
    /// The actions, and what is checked of each step.
    Steps,
}

/// The strict evaluator, and what it has found.
struct Strict {
    /// A host of its own, so that nothing which it evaluates has an effect.
    host: Arc<Host>,
    /// Cuts an evaluation short when its allowance of work or time has run out.
    interrupt: Arc<Interrupt>,
    model: Option<(Model, Worker)>,
    /// Whether the initial predicate was evaluated to its end.
    has_all_initial_states: bool,
    warnings: Vec<Diagnostic>,
    /// The first comparison of different sorts.
    error: Option<Diagnostic>,
}

impl Strict {
    /// Evaluates the assumptions and the initial predicate, which need no sample.
    fn new(mut plan: Plan, host: Arc<Host>) -> Strict {
        let interrupt = Arc::new(Interrupt::default());
        Arc::make_mut(&mut plan.bindings).interrupt = Some(interrupt.clone());
        let mut strict = Strict {
            host: host.clone(),
            interrupt,
            model: None,
            has_all_initial_states: false,
            warnings: Vec::new(),
            error: None,
        };

        host.muted(|| {
            strict.assumptions(&plan);
            strict.initial_states(&plan);
        });
        strict
    }

    fn assumptions(&mut self, plan: &Plan) {
        let mut compiler = Compiler::new(self.host.clone(), plan.bindings.clone(), false);
        compiler.strict = true;
        let mut machine = compiler.machine();
        machine.listing_limit = Some(LARGEST_LISTED);

        self.interrupt.allow_polls(LEAST_WORK);
        for assumption in &plan.assumptions {
            let tree = compiler.lowering.formula(&assumption.body);
            let test = compiler.test(&tree);
            compiler.fit(&mut machine);
            let fault = machine.whole(&tree, |m| test(m)).err();
            self.note(fault, &machine);
        }
    }

    fn initial_states(&mut self, plan: &Plan) {
        let Some(behaviour) = &plan.behaviour else { return };
        let build_options = BuildOptions {
            plain: true,
            strict: true,
            purpose: Purpose::Simulation,
            ..BuildOptions::default()
        };
        self.interrupt.allow_polls(LEAST_WORK);
        let Ok(model) = Model::new(plan, behaviour, self.host.clone(), &build_options) else {
            return;
        };
        let mut worker = model.worker();
        worker.machine.listing_limit = Some(LARGEST_LISTED);

        self.has_all_initial_states = self.make_initial_states(&model, &mut worker);
        self.model = Some((model, worker));
    }

    /// Evaluates the initial predicate. Returns false if that was cut short.
    fn make_initial_states(&mut self, model: &Model, worker: &mut Worker) -> bool {
        let made = model.initial(worker, &mut model.states());
        let fault = made.err().and_then(|stop| fault_of(stop.failure));
        self.note(fault, &worker.machine)
    }

    /// Evaluates as much of a sample as the allowances let it.
    fn evaluate(&mut self, searched: &Model, sample: &Sample, deadline: Instant) {
        let Some((model, mut worker)) = self.model.take() else { return };

        // First comes the work that every run gets. Each part has its own allowance, so that a
        // costly one does not keep the others from their turn.
        let mut done = sample.others.len();
        for part in parts(&model) {
            let work = match part {
                Part::Invariant(_) => {
                    (LEAST_WORK / model.invariants.len() as u64).max(LEAST_INVARIANT_WORK)
                }
                Part::Steps => LEAST_WORK,
            };
            self.interrupt.allow_polls(work);
            let visited = decoded(&sample.others, searched)
                .take_while(|visit| self.visit(&model, &mut worker, visit, part))
                .count();
            done = done.min(visited);
        }

        // Then the suspects. One at depth 0 stands for the initial predicate.
        worker.machine.listing_limit = None;
        if sample.suspects.iter().any(|visit| visit.depth == 0) && !self.has_all_initial_states {
            self.interrupt.allow_polls(SUSPECT_WORK);
            self.make_initial_states(&model, &mut worker);
        }

        for visit in decoded(&sample.suspects, searched) {
            self.interrupt.allow_polls(SUSPECT_WORK);
            self.visit_whole(&model, &mut worker, &visit);
        }

        // The rest of the sample gets whatever time is left.
        self.interrupt.allow_polls(u64::MAX);
        self.interrupt.allow(Some(deadline.saturating_duration_since(Instant::now())));
        for visit in
            decoded(&sample.others[done..], searched).take_while(|_| Instant::now() < deadline)
        {
            self.visit_whole(&model, &mut worker, &visit);
        }
    }

    fn visit_whole(&mut self, model: &Model, worker: &mut Worker, visit: &(Vec<Value>, usize)) {
        for part in parts(model) {
            self.visit(model, worker, visit, part);
        }
    }

    /// Evaluates in a state, at its depth, one part of what a search does. Returns false if that
    /// was cut short.
    fn visit(
        &mut self,
        model: &Model,
        worker: &mut Worker,
        (state, depth): &(Vec<Value>, usize),
        part: Part,
    ) -> bool {
        let state = words(state);
        let fault = match part {
            Part::Invariant(number) => model.check_invariant(worker, number, &state, *depth).err(),
            Part::Steps => {
                let outcome = model.expand(worker, &state, *depth, &mut model.states());
                outcome.err().and_then(|stop| fault_of(stop.failure))
            }
        };
        self.note(fault, &worker.machine)
    }

    /// Keeps what an evaluation has found, and returns whether it ran to its end. A fault that is
    /// not about types is dropped: it is the work running out, or comes of reading a register out
    /// of turn.
    fn note(&mut self, fault: Option<Box<Fault>>, machine: &Machine) -> bool {
        let is_whole = fault.is_none();
        if let Some(fault) = fault
            && fault.kind == FaultKind::Types
        {
            self.error.get_or_insert(fault.diagnostic);
        }

        for warning in &machine.strict_log.warnings {
            if !self.warnings.iter().any(|known| known.span() == warning.span()) {
                self.warnings.push(warning.clone());
            }
        }
        is_whole
    }
}

/// The parts of the work on a state. The steps come first, since a suspect state is most often one
/// for their sake.
fn parts(model: &Model) -> impl Iterator<Item = Part> {
    std::iter::once(Part::Steps).chain((0..model.invariants.len()).map(Part::Invariant))
}

fn fault_of(failure: Failure) -> Option<Box<Fault>> {
    match failure {
        Failure::Fault(fault, _) => Some(fault),
        _ => None,
    }
}
