//! The stepper's behaviour as a trace: saving it, opening one, and drawing its messages.

use std::path::Path;

use super::session::Session;
use super::stepper::{Stepper, WantedStep};
use super::{Answer, Problem};
use crate::check::replay::{Replay, replay};
use crate::model::{Plan, Transition};
use crate::report::{Lasso, Step, Trace};
use crate::trace::diagram::Diagram;
use crate::trace::{Format, Recording, TraceFile};

impl Stepper {
    /// The whole behaviour, including the steps after the current state.
    pub(super) fn trace(&self) -> Trace {
        let transitions = self.path.iter().map(|choice| &choice.step);
        let steps =
            transitions.map(|step| Step::of(&step.action, &self.spec.variables, &step.state));
        Trace { steps: steps.collect(), lasso: None }
    }

    /// The behaviour as the text of a file.
    pub(super) fn trace_text(&self, format: Format) -> String {
        format.write(&self.trace(), &self.spec.name(), &self.session.off)
    }

    /// Writes the behaviour in the format that the file's name asks for.
    pub fn save(&self, path: &Path) -> Answer<()> {
        let format = Format::of(path).map_err(Problem::new)?;
        super::write(path, &self.trace_text(format))
    }

    /// Makes the trace in a file the behaviour, and goes to its end.
    pub fn open_trace(&mut self, path: &Path) -> Answer<()> {
        let text = crate::load::read(path).map_err(|error| Problem::system(error.message))?;
        self.open_trace_text(&text, &path.to_string_lossy())
    }

    /// The same as [`Stepper::open_trace`], given the text of the file `name`.
    pub(super) fn open_trace_text(&mut self, text: &str, name: &str) -> Answer<()> {
        match TraceFile::parse(text, name).map_err(Problem::new)? {
            TraceFile::Saved { trace, switched_off } => self.load_trace(trace, switched_off),
            TraceFile::Foreign(recording) => self.follow(&recording),
        }
    }

    /// Switches these guards off and no others, takes the steps of a trace, and goes to its end.
    pub(super) fn load_trace(
        &mut self,
        trace: Trace<String>,
        switched_off: Vec<String>,
    ) -> Answer<()> {
        self.start_over(switched_off)?;

        let steps = trace.steps.into_iter().map(|step| WantedStep { step, digest: None });
        self.path = self.replay(&steps.collect::<Vec<_>>());
        self.go_to(self.path.len());

        if let Some(Lasso { action, to }) = trace.lasso {
            self.remarks.push(format!(
                "The behaviour goes on for ever: {action} leads from its last state to state {to}."
            ));
        }
        Ok(())
    }

    /// Loads another tool's trace, as far as the spec can follow it.
    fn follow(&mut self, recording: &Recording) -> Answer<()> {
        self.start_over(Vec::new())?;

        self.spec.start_clock();
        let plan = Plan { assumptions: Vec::new(), ..self.spec.plan.clone() };
        let Replay { report, misstep, .. } = replay(&plan, &self.spec.quiet_run(), recording);
        if !report.errors.is_empty() {
            return Err(Problem::of(report, self.sources()));
        }

        self.load_trace(report.trace.to_text(), Vec::new())?;
        for warning in &report.warnings {
            self.remarks.push(format!("Note that {}.", warning.message));
        }
        if let Some(misstep) = misstep {
            let why = misstep.summary();
            self.remarks.push(format!("{} is not a behaviour: {why}.", recording.name));
        }
        Ok(())
    }

    /// Forgets the steps, and keeps the watches and the lesson.
    fn start_over(&mut self, switched_off: Vec<String>) -> Answer<()> {
        self.restore(Session {
            steps: Vec::new(),
            off: switched_off,
            ..self.session.clone()
        })
    }

    /// The message diagram of the behaviour, if some step of it sends a message.
    pub(super) fn diagram(&mut self) -> Option<Diagram> {
        let steps: Vec<&Transition> = self.path.iter().map(|choice| &choice.step).collect();
        if !Diagram::has_messages(&steps) {
            return None;
        }

        let program = self.spec.plan.program.clone();
        let orders = self.spec.orders.clone();
        Some(Diagram::of(&steps, &program, &orders, |at| {
            self.spec.relied_on(&self.path[..=at]).to_vec()
        }))
    }
}
