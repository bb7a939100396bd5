//! `_PERIODIC`: a formula that is evaluated now and then during a run, and ends it if it is false.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::eval::{Compiler, Host, Machine, Outcome, Test, Tree};
use crate::model::Plan;
use crate::report::{Report, Verdict};

/// The least time between two evaluations.
const INTERVAL: Duration = Duration::from_secs(1);

/// The compiled formula, with the outcome of its latest evaluation.
pub(super) struct Periodic {
    name: String,
    tree: Tree,
    test: Test,
    machine: Machine,
    last_evaluated: Instant,
    holds: Outcome<bool>,
}

impl Periodic {
    /// Compiles the plan's periodic formula, if it has one.
    pub fn of(plan: &Plan, host: &Arc<Host>) -> Option<Periodic> {
        let formula = plan.periodic.as_ref()?;
        let mut compiler = Compiler::new(host.clone(), plan.bindings.clone(), false);
        let tree = compiler.lowering.formula(&formula.expr);
        Some(Periodic {
            name: formula.name.clone(),
            test: compiler.test(&tree),
            tree,
            machine: compiler.machine(),
            last_evaluated: Instant::now(),
            holds: Ok(true),
        })
    }

    /// Whether the run may go on. This evaluates the formula if that is due.
    pub fn allows(&mut self) -> bool {
        if matches!(self.holds, Ok(true)) && self.last_evaluated.elapsed() >= INTERVAL {
            let test = &self.test;
            let fails = self.machine.whole(&self.tree, |m| m.for_each_pick(|m| Ok(!test(m)?)));
            self.holds = fails.map(|fails| !fails);
            self.last_evaluated = Instant::now();
        }
        matches!(self.holds, Ok(true))
    }

    /// Says why the run was stopped, if this formula stopped it.
    pub fn conclude(self, report: &mut Report) -> Outcome<()> {
        if report.verdict == Verdict::Incomplete && !self.holds? {
            report.fail(Verdict::Assumption, "periodic check", &self.name);
        }
        Ok(())
    }
}
