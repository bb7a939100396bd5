//! `_PERIODIC`: a formula that is evaluated now and then during a run, and ends it if it is false.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::eval::{Compiler, Host, Machine, Outcome, Test, Tree};
use crate::model::Plan;
use crate::report::{Report, Verdict};

const INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Periodic {
    name: String,
    tree: Tree,
    test: Test,
    machine: Machine,
    evaluated: Instant,
    holds: Outcome<bool>,
}

impl Periodic {
    pub fn of(plan: &Plan, host: &Arc<Host>) -> Option<Periodic> {
        let formula = plan.periodic.as_ref()?;
        let mut compiler = Compiler::new(host.clone(), plan.bindings.clone(), false);
        let tree = compiler.lowering.formula(&formula.expr);
        Some(Periodic {
            name: formula.name.clone(),
            test: compiler.test(&tree),
            tree,
            machine: compiler.machine(),
            evaluated: Instant::now(),
            holds: Ok(true),
        })
    }

    /// Whether the run may go on.
    pub fn allows(&mut self) -> bool {
        if matches!(self.holds, Ok(true)) && self.evaluated.elapsed() >= INTERVAL {
            let test = &self.test;
            self.holds =
                self.machine.whole(&self.tree, |m| Ok(!m.for_each_pick(|m| Ok(!test(m)?))?));
            self.evaluated = Instant::now();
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
