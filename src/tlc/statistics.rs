//! TLC's lines about how far a run is, and what it covered.

use std::time::{Duration, Instant};

use super::flags::Flags;
use super::messages::{Code, Place, Printer, is_within, now};
use crate::base::source::Span;
use crate::model::{Behaviour, Plan};
use crate::report::Coverage;
use crate::search::Counts;
use crate::search::simulation::Simulation;
use crate::terminal::output::number;

/// The time before the first line of progress, and that between the others.
const FIRST_SHOWN: Duration = Duration::from_secs(3);
const INTERVAL: Duration = Duration::from_secs(60);

/// Follows the counts of a run, and prints them.
#[derive(Clone)]
pub struct Statistics {
    printer: Printer,
    simulation: Option<Simulation>,
    /// Whether the search goes on from a checkpoint.
    is_recovering: bool,
    started: Instant,
    /// The time since `started` at which to print progress next.
    due: Duration,
    /// The first counts that the search gave: those of the initial states, or of the checkpoint.
    first: Option<Counts>,
}

impl Statistics {
    pub fn new(flags: &Flags, simulation: Option<Simulation>) -> Statistics {
        Statistics {
            printer: flags.printer.clone(),
            simulation,
            is_recovering: flags.recover.is_some(),
            started: Instant::now(),
            due: FIRST_SHOWN,
            first: None,
        }
    }

    /// Whether the run has got far enough to give any counts.
    pub fn has_begun(&self) -> bool {
        self.first.is_some()
    }

    /// Takes the latest counts, and prints whatever is due.
    pub fn update(&mut self, counts: Counts) {
        if self.first.is_none() {
            self.first = Some(counts);
            if self.simulation.is_none() {
                self.beginning(counts);
            }
        }

        if self.started.elapsed() >= self.due {
            self.due = self.started.elapsed() + INTERVAL;
            self.progress(counts);
        }
    }

    /// Prints how many states a search begins with.
    fn beginning(&self, counts: Counts) {
        let Counts { distinct, generated, queue, .. } = counts;
        let done = "Finished computing initial states:";
        let plural = if generated == 1 { "" } else { "s" };
        let now = now();

        if self.is_recovering {
            let text =
                format!("Recovery completed. {distinct} states examined. {queue} states on queue.");
            self.printer.info(Code::Recovered, &text);
        } else if generated == distinct {
            let text = format!("{done} {distinct} distinct state{plural} generated at {now}.");
            self.printer.info(Code::Initial, &text);
        } else {
            let text = format!(
                "{done} {generated} state{plural} generated, with {distinct} of them distinct at \
                 {now}."
            );
            self.printer.info(Code::InitialWithRepeats, &text);
        }
    }

    fn progress(&self, counts: Counts) {
        if self.simulation.is_some() {
            self.printer.info(Code::SimulationProgress, &self.simulation_progress(counts));
        } else {
            self.printer.info(Code::Progress, &self.search_progress(counts));
        }
    }

    fn search_progress(&self, counts: Counts) -> String {
        let seconds = self.started.elapsed().as_secs_f64().max(0.001);
        let with_rate = |count: u64, what: &str, unit: &str| {
            let per_minute = count as f64 * 60.0 / seconds;
            format!("{} {what} ({} {unit}/min)", number(count), number(per_minute as u64))
        };

        let generated = with_rate(counts.generated, "states generated", "s");
        let distinct = with_rate(counts.distinct, "distinct states found", "ds");
        let queued = format!("{} states left on queue", number(counts.queue));
        format!("Progress({}) at {}: {generated}, {distinct}, {queued}.", counts.depth, now())
    }

    fn simulation_progress(&self, counts: Counts) -> String {
        let Counts { generated, traces, .. } = counts;
        if self.printer.tool {
            // Tools get a line like that of a search, with -1 for what a simulation does not count.
            format!(
                "Progress({traces}) at {}: {generated} states generated, -1 distinct states \
                 found, -1 states left on queue.",
                now()
            )
        } else {
            let mean = generated / traces.max(1);
            format!(
                "Progress: {generated} states checked, {traces} traces generated (trace length: \
                 mean={mean})"
            )
        }
    }

    /// Prints the counts at the end of a run.
    pub fn totals(&self, counts: Counts) {
        let Counts { distinct, generated, depth, queue, .. } = counts;
        let printer = &self.printer;
        if printer.tool || self.simulation.is_some() {
            self.progress(counts);
        }

        if let Some(simulation) = self.simulation {
            let seed = simulation.seed as i64;
            let text = format!(
                "The number of states generated: {generated}\n\
                 Simulation using seed {seed} and aril 0"
            );
            printer.info(Code::SimulationTotals, &text);
            return;
        }

        let totals = format!(
            "{generated} states generated, {distinct} distinct states found, {queue} states \
             left on queue."
        );
        printer.info(Code::Totals, &totals);
        let depth = format!("The depth of the complete state graph search is {depth}.");
        printer.info(Code::Depth, &depth);
    }

    /// Prints each action with its new states and its steps, and under it what was never evaluated.
    pub fn coverage(&self, coverage: &Coverage, plan: &Plan) {
        let printer = &self.printer;
        let program = &plan.program;
        let place = |span| Place::of(span, &program.sources);
        let print_unevaluated =
            |span: Span| printer.info(Code::CoverageOfPart, &format!("  {}: 0", place(span)));

        printer.info(Code::CoverageStart, &format!("The coverage statistics at {}", now()));
        self.coverage_of_init(plan);

        let mut unevaluated = coverage.unevaluated.clone();
        for (name, span, tally) in &coverage.actions {
            let steps = tally.moved.max(tally.enabled);
            let text = format!("<{name} {}>: {}:{steps}", place(*span), tally.found);
            printer.info(Code::CoverageOfAction, &text);

            let definition = program.definitions.iter().find(|definition| definition.span == *span);
            let body = definition.map_or(*span, |definition| definition.body.span);
            unevaluated
                .extract_if(.., |part| is_within(*part, body))
                .for_each(print_unevaluated);
        }

        // What is left is in the text of no action.
        unevaluated.into_iter().for_each(print_unevaluated);
        printer.info(Code::CoverageEnd, "End of statistics.");
    }

    /// Prints the counts of the initial states. A search that was recovered does not know them.
    fn coverage_of_init(&self, plan: &Plan) {
        if !self.is_recovering
            && let Some(Counts { distinct, generated, .. }) = self.first
            && let Some(behaviour) = &plan.behaviour
        {
            let (Behaviour::Specification(init) | Behaviour::Parts { init, .. }) = behaviour;
            let place = Place::of(init.expr.span, &plan.program.sources);
            let text = format!("<{} {place}>: {distinct}:{generated}", init.name);
            self.printer.info(Code::CoverageOfInit, &text);
        }
    }
}
