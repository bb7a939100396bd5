//! TLC's lines about how far a run is, and what it covered.

use std::time::{Duration, Instant};

use super::flags::Flags;
use super::messages::{Code, Place, Printer, now};
use crate::base::source::Span;
use crate::model::{Behaviour, Plan};
use crate::report::Coverage;
use crate::search::Counts;
use crate::search::simulation::Simulation;
use crate::terminal::output::number;

const FIRST_SHOWN: Duration = Duration::from_secs(3);
const INTERVAL: Duration = Duration::from_secs(60);

#[derive(Clone)]
pub struct Statistics {
    printer: Printer,
    simulation: Option<Simulation>,
    is_recovering: bool,
    started: Instant,
    due: Duration,
    /// The counts when the search was first heard from.
    first: Option<Counts>,
}

impl Statistics {
    pub fn new(flags: &Flags, simulation: Option<Simulation>) -> Statistics {
        let printer = flags.printer.clone();
        let is_recovering = flags.recover.is_some();
        Statistics {
            printer,
            simulation,
            is_recovering,
            started: Instant::now(),
            due: FIRST_SHOWN,
            first: None,
        }
    }

    pub fn has_begun(&self) -> bool {
        self.first.is_some()
    }

    pub fn hear(&mut self, counts: Counts) {
        if self.first.is_none() && self.simulation.is_none() {
            self.beginning(counts);
        }
        self.first.get_or_insert(counts);
        if self.started.elapsed() >= self.due {
            self.due = self.started.elapsed() + INTERVAL;
            self.progress(counts);
        }
    }

    fn beginning(&self, Counts { distinct, generated, queue, .. }: Counts) {
        let done = "Finished computing initial states:";
        let plural = if generated == 1 { "" } else { "s" };
        let (code, text) = match generated == distinct {
            _ if self.is_recovering => (
                Code::Recovered,
                format!("Recovery completed. {distinct} states examined. {queue} states on queue."),
            ),
            true => (
                Code::Initial,
                format!("{done} {distinct} distinct state{plural} generated at {}.", now()),
            ),
            false => (
                Code::InitialWithRepeats,
                format!(
                    "{done} {generated} state{plural} generated, with {distinct} of them \
                     distinct at {}.",
                    now()
                ),
            ),
        };
        self.printer.info(code, &text);
    }

    fn progress(&self, Counts { distinct, generated, depth, queue, traces, .. }: Counts) {
        let with_rate = |count: u64, what: &str, unit: &str| {
            let rate = count as f64 * 60.0 / self.started.elapsed().as_secs_f64().max(0.001);
            format!("{} {what} ({} {unit}/min)", number(count), number(rate as u64))
        };
        let text = match (self.simulation, self.printer.tool) {
            (None, _) => format!(
                "Progress({depth}) at {}: {}, {}, {} states left on queue.",
                now(),
                with_rate(generated, "states generated", "s"),
                with_rate(distinct, "distinct states found", "ds"),
                number(queue)
            ),
            (_, true) => format!(
                "Progress({traces}) at {}: {generated} states generated, -1 distinct states \
                 found, -1 states left on queue.",
                now()
            ),
            (_, false) => format!(
                "Progress: {generated} states checked, {traces} traces generated (trace length: \
                 mean={})",
                generated / traces.max(1)
            ),
        };
        self.printer.info(
            if self.simulation.is_some() {
                Code::SimulationProgress
            } else {
                Code::Progress
            },
            &text,
        );
    }

    pub fn totals(&self, counts: Counts) {
        let Counts { distinct, generated, depth, queue, .. } = counts;
        let printer = &self.printer;
        if printer.tool || self.simulation.is_some() {
            self.progress(counts);
        }

        if let Some(Simulation { seed, .. }) = self.simulation {
            let text = format!(
                "The number of states generated: {generated}\nSimulation using seed {} and aril 0",
                seed as i64
            );
            return printer.info(Code::SimulationTotals, &text);
        }

        let totals = format!(
            "{generated} states generated, {distinct} distinct states found, {queue} states \
             left on queue."
        );
        printer.info(Code::Totals, &totals);
        printer.info(
            Code::Depth,
            &format!("The depth of the complete state graph search is {depth}."),
        );
    }

    /// Each action with its new states and its steps, and under it what was never evaluated.
    pub fn coverage(&self, coverage: &Coverage, plan: &Plan) {
        let printer = &self.printer;
        let program = &plan.program;
        let place = |span| Place::of(span, &program.sources);
        printer.info(Code::CoverageStart, &format!("The coverage statistics at {}", now()));
        if let (Some(Behaviour::Specification(init) | Behaviour::Parts { init, .. }), Some(first)) =
            (&plan.behaviour, self.first.filter(|_| !self.is_recovering))
        {
            let text = format!(
                "<{} {}>: {}:{}",
                init.name,
                place(init.expr.span),
                first.distinct,
                first.generated
            );
            printer.info(Code::CoverageOfInit, &text);
        }

        let mut unevaluated = coverage.unevaluated.clone();
        let never =
            |span: Span| printer.info(Code::CoverageOfPart, &format!("  {}: 0", place(span)));
        for (name, span, tally) in &coverage.actions {
            let steps = tally.moved.max(tally.enabled);
            printer.info(
                Code::CoverageOfAction,
                &format!("<{name} {}>: {}:{steps}", place(*span), tally.found),
            );
            let body = program
                .definitions
                .iter()
                .find(|it| it.span == *span)
                .map_or(*span, |it| it.body.span);
            unevaluated
                .extract_if(.., |part| {
                    part.file == body.file && body.start <= part.start && part.end <= body.end
                })
                .for_each(never);
        }

        unevaluated.into_iter().for_each(never);
        printer.info(Code::CoverageEnd, "End of statistics.");
    }
}
