//! A whole run: the assumptions, a search, liveness, and the report of what came of them.

mod compare;
mod counterexample;
mod coverage;
mod exploration;
mod graph;
mod growth;
mod liveness;
mod long_run;
mod mistakes;
mod notes;
mod periodic;
pub mod replay;
mod run;
mod warnings;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub use compare::{Side, compare};
pub use counterexample::Reader;
pub use run::{Notice, Run, Storage};

use crate::eval::{Compiler, Host, Outcome};
use crate::model::{BuildError, Model, Plan, Purpose};
use crate::report::{Report, Trace, Verdict};
use crate::resolve::core::Expr;
use crate::search::{Counts, Watcher};
use crate::value::Value;
use long_run::Supervisor;

/// Room for the recursion that values and trees need; deeper recursion in a spec grows the stack
/// itself.
pub const STACK: usize = 64 << 20;

pub fn check(plan: &Plan, run: &Run, watcher: Watcher) -> Report {
    let supervisor = match Supervisor::new(plan, run) {
        Ok(supervisor) => supervisor,
        Err(error) => return error.into(),
    };
    let strict = supervisor.leads().then(|| mistakes::Pending::start(plan, run));
    let mut checker = Checker {
        plan,
        run,
        host: run.host(plan),
        report: Report::new(plan),
        supervisor,
        strict,
    };

    checker.supervisor.adopt_inputs(&checker.host);
    if let Err(stop) = checker.all(watcher) {
        checker.report.stop_at(stop);
    }

    checker.report.warnings.append(&mut checker.supervisor.warnings);
    checker.report.warnings.extend(checker.supervisor.unknown_inputs(&checker.host));
    checker.report
}

/// The value of a constant expression, with the order in which to print its fields.
pub fn evaluate(
    plan: &Plan,
    host: &Arc<Host>,
    expr: &Expr,
    plain: bool,
) -> Outcome<(Value, crate::value::FieldOrders)> {
    let attempt = |optimise| {
        let mut compiler = Compiler::new(host.clone(), plan.bindings.clone(), optimise);
        let tree = compiler.lowering.formula(expr);
        Ok((compiler.evaluate(&tree)?, compiler.lowering.field_orders))
    };
    // The plain evaluation has the chain of calls.
    attempt(!plain).or_else(|fault| host.muted(|| attempt(false)).and(Err(fault)))
}

struct Checker<'a> {
    plan: &'a Plan,
    run: &'a Run,
    host: Arc<Host>,
    report: Report,
    supervisor: Supervisor<'a>,
    strict: Option<mistakes::Pending>,
}

impl Checker<'_> {
    fn all(&mut self, watcher: Watcher) -> Result<(), BuildError> {
        let plan = self.plan;
        self.constants(
            plan.assumptions
                .iter()
                .map(|assumption| (assumption.name.as_deref(), &assumption.body)),
            "assumption",
        )?;
        if plan.behaviour.is_none() && self.report.verdict == Verdict::Ok {
            self.evaluate_strictly(None);
        }

        if let (Some(behaviour), Verdict::Ok) = (&plan.behaviour, self.report.verdict) {
            let purpose = if self.run.simulation.is_some() {
                Purpose::Simulation
            } else {
                Purpose::Search
            };
            let put_off = self.explore(behaviour, purpose, watcher)?;
            if put_off && self.report.verdict == Verdict::Ok {
                let counts = self.report.counts;
                self.explore(behaviour, Purpose::Liveness, watcher)?;
                let states = std::mem::replace(&mut self.report.counts, counts).distinct;
                let is_checked = matches!(self.report.verdict, Verdict::Ok | Verdict::Property);
                self.report
                    .warnings
                    .extend(is_checked.then(|| warnings::symmetry_dropped(plan, states)));
            }
        }

        if !self.supervisor.leads() {
            return Ok(());
        }

        publish(&self.host, self.report.counts);
        self.host.notes().counterexample = Some(counterexample_value(&self.report.trace));
        let postconditions =
            plan.postconditions.iter().map(|named| (Some(named.name.as_str()), &named.expr));
        match self.report.verdict {
            Verdict::Ok => self.constants(postconditions, "postcondition"),
            Verdict::Incomplete | Verdict::Error(_) => Ok(()),
            // They may write the counterexample out, but do not change the verdict.
            _ => {
                postconditions
                    .for_each(|(_, expr)| drop(evaluate(plan, &self.host, expr, self.run.plain)));
                Ok(())
            }
        }
    }

    fn evaluate_strictly(&mut self, searched: Option<(&Model, &mistakes::Sample)>) {
        if let Some(strict) = self.strict.take() {
            strict.finish(searched, &self.host, &mut self.report);
        }
    }

    /// Checks constant formulas up to the first that is false.
    fn constants<'f>(
        &mut self,
        formulas: impl Iterator<Item = (Option<&'f str>, &'f Expr)>,
        role: &str,
    ) -> Result<(), BuildError> {
        let mut compiler =
            Compiler::new(self.host.clone(), self.plan.bindings.clone(), !self.run.plain);
        for (name, formula) in formulas {
            let holds = |compiler: &mut Compiler| {
                let tree = compiler.lowering.formula(formula);
                let test = compiler.test(&tree);
                let mut machine = compiler.machine();
                let fails = machine.whole(&tree, |m| m.for_each_pick(|m| Ok(!test(m)?)));
                (fails.map(|fails| !fails), tree, machine)
            };
            let outcome = holds(&mut compiler).0;
            if matches!(outcome, Ok(true)) {
                continue;
            }

            let mut plain = Compiler::new(self.host.clone(), self.plan.bindings.clone(), false);
            let (again, tree, mut machine) = self.host.muted(|| holds(&mut plain));
            if let Err(fault) = outcome {
                return Err(again.err().unwrap_or(fault).into());
            }

            let name = name.map_or_else(
                || format!("at {}", self.plan.program.sources.location(formula.span)),
                str::to_owned,
            );
            self.report.fail(Verdict::Assumption, role, &name);
            self.report.reason = Some(self.host.muted(|| plain.explain(&tree, &mut machine)));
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

fn publish(host: &Host, counts: Counts) {
    let progress = &host.progress;
    progress.generated.store(counts.generated, Relaxed);
    progress.distinct.store(counts.distinct, Relaxed);
    progress.queue.store(counts.queue, Relaxed);
    progress.depth.store(counts.depth as u64, Relaxed);
    progress.traces.store(counts.traces, Relaxed);
}
