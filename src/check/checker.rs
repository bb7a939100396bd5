//! The stages of a run, in order: assumptions, the search, liveness, postconditions.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::constant::{Evaluation, evaluate};
use super::long_run::Supervisor;
use super::mistakes::{Sample, StrictCheck};
use super::run::Run;
use super::warnings;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Compiler, Host};
use crate::model::{Behaviour, BuildError, Model, Plan, Purpose};
use crate::report::{Report, Trace, Verdict};
use crate::resolve::core::Expr;
use crate::search::{Counts, Watcher};
use crate::value::Value;

/// Checks all that a plan asks for. `watcher` is shown the counts now and then, and may stop the
/// search.
pub fn check(plan: &Plan, run: &Run, watcher: Watcher) -> Report {
    let supervisor = match Supervisor::new(plan, run) {
        Ok(supervisor) => supervisor,
        Err(error) => return error.into(),
    };
    let strict = supervisor.is_leader().then(|| StrictCheck::start(plan, run));
    let mut checker = Checker {
        plan,
        run,
        host: run.host(plan),
        report: Report::new(plan),
        supervisor,
        strict,
    };

    checker.supervisor.adopt_inputs(&checker.host);
    if let Err(stop) = checker.check_all(watcher) {
        checker.report.stop_at(stop);
    }

    checker.report.warnings.append(&mut checker.supervisor.warnings);
    checker.report.warnings.extend(checker.supervisor.unknown_inputs(&checker.host));
    checker.report
}

/// A run in progress, with its report so far.
pub(super) struct Checker<'a> {
    pub plan: &'a Plan,
    pub run: &'a Run,
    pub host: Arc<Host>,
    pub report: Report,
    pub supervisor: Supervisor<'a>,
    /// The strict evaluation that is still to be done. In a cluster only the leader has one.
    strict: Option<StrictCheck>,
}

impl Checker<'_> {
    fn check_all(&mut self, watcher: Watcher) -> Result<(), BuildError> {
        let plan = self.plan;
        let assumptions = plan
            .assumptions
            .iter()
            .map(|assumption| (assumption.name.as_deref(), &assumption.body));
        self.check_constant_formulas(assumptions, "assumption")?;

        if self.report.verdict == Verdict::Ok {
            match &plan.behaviour {
                Some(behaviour) => self.check_behaviour(behaviour, watcher)?,
                None => self.evaluate_strictly(None),
            }
        }

        if self.supervisor.is_leader() {
            self.check_postconditions()?;
        }
        Ok(())
    }

    fn check_behaviour(
        &mut self,
        behaviour: &Behaviour,
        watcher: Watcher,
    ) -> Result<(), BuildError> {
        let purpose = match self.run.simulation {
            Some(_) => Purpose::Simulation,
            None => Purpose::Search,
        };
        let is_liveness_left = self.explore(behaviour, purpose, watcher)?;
        if !is_liveness_left || self.report.verdict != Verdict::Ok {
            return Ok(());
        }

        // Symmetry is unsound with liveness, which therefore gets a second search without it. The
        // report keeps the counts of the first.
        let first_counts = self.report.counts;
        self.explore(behaviour, Purpose::Liveness, watcher)?;
        let second_counts = std::mem::replace(&mut self.report.counts, first_counts);
        if matches!(self.report.verdict, Verdict::Ok | Verdict::Property) {
            let warning = warnings::symmetry_dropped(self.plan, second_counts.distinct);
            self.report.warnings.push(warning);
        }
        Ok(())
    }

    fn check_postconditions(&mut self) -> Result<(), BuildError> {
        // A postcondition may read the final counts and the counterexample.
        publish_counts(&self.host, self.report.counts);
        self.host.notes().counterexample = Some(counterexample_value(&self.report.trace));

        let plan = self.plan;
        let postconditions =
            plan.postconditions.iter().map(|named| (Some(named.name.as_str()), &named.expr));
        match self.report.verdict {
            Verdict::Ok => self.check_constant_formulas(postconditions, "postcondition"),
            Verdict::Incomplete | Verdict::Error(_) => Ok(()),
            // After a violation they may write the counterexample out, but do not change the
            // verdict.
            _ => {
                for (_, expr) in postconditions {
                    _ = evaluate(plan, &self.host, expr, self.run.plain);
                }
                Ok(())
            }
        }
    }

    /// Adds what strict evaluation finds to the report, at most once a run. `searched` is a model
    /// with a sample of its states.
    pub fn evaluate_strictly(&mut self, searched: Option<(&Model, &Sample)>) {
        if let Some(strict) = self.strict.take() {
            strict.finish(searched, &self.host, &mut self.report);
        }
    }

    /// Checks constant formulas up to the first that is false. `role` is what the report calls
    /// them.
    fn check_constant_formulas<'f>(
        &mut self,
        formulas: impl Iterator<Item = (Option<&'f str>, &'f Expr)>,
        role: &str,
    ) -> Result<(), BuildError> {
        let mut compiler =
            Compiler::new(self.host.clone(), self.plan.bindings.clone(), !self.run.plain);
        for (name, formula) in formulas {
            let holds = Evaluation::of(formula, &mut compiler).holds;
            if matches!(holds, Ok(true)) {
                continue;
            }

            // A plain evaluation gives the chain of calls of a fault, or the part that is false.
            let mut plain = Compiler::new(self.host.clone(), self.plan.bindings.clone(), false);
            let mut again = self.host.muted(|| Evaluation::of(formula, &mut plain));
            if let Err(fault) = holds {
                return Err(again.holds.err().unwrap_or(fault).into());
            }

            let name = match name {
                Some(name) => name.to_owned(),
                None => format!("at {}", self.plan.program.sources.location(formula.span)),
            };
            self.report.fail(Verdict::Assumption, role, &name);
            let reason = self.host.muted(|| plain.explain(&again.tree, &mut again.machine));
            self.report.reason = Some(reason);
            break;
        }
        Ok(())
    }
}

/// The value of `TLCExt!CounterExample`.
fn counterexample_value(trace: &Trace) -> Value {
    let action = |(_, name, _)| Value::record([("name", Value::string(name))]);
    trace.aliased().to_counterexample(trace.edges().map(action)).keep()
}

/// Puts the counts of a search where `TLCGet` reads them.
pub(super) fn publish_counts(host: &Host, counts: Counts) {
    let progress = &host.progress;
    progress.generated.store(counts.generated, Relaxed);
    progress.distinct.store(counts.distinct, Relaxed);
    progress.queue.store(counts.queue, Relaxed);
    progress.depth.store(counts.depth as u64, Relaxed);
    progress.traces.store(counts.traces, Relaxed);
}

/// An error that is the machine's fault and not the spec's, such as a full disk.
pub(super) fn system_error(message: impl ToString) -> BuildError {
    BuildError::System(Diagnostic::new(message.to_string()))
}
