//! From the way in which a search ended to the verdict and the counterexamples of its report.

use bytesize::ByteSize;

use super::checker::{Checker, system_error};
use super::counterexample::Reader;
use super::warnings;
use crate::base::diagnostic::Diagnostic;
use crate::model::{Behaviour, BuildError, Failure, Model};
use crate::report::{Report, Verdict};
use crate::search::End;
use crate::search::breadth_first::Search;

impl Checker<'_> {
    /// Reports how a search ended. Returns whether it finished and found nothing.
    pub(super) fn conclude(
        &mut self,
        model: &Model,
        behaviour: &Behaviour,
        end: End<Failure>,
    ) -> Result<bool, BuildError> {
        match end {
            End::Finished => return Ok(true),
            End::Stopped => self.report.verdict = Verdict::Incomplete,
            End::Full => {
                self.report.verdict = Verdict::Incomplete;
                self.report.warnings.push(self.out_of_memory());
            }
            End::Broken(why) => return Err(system_error(why)),
            End::Failed(failure, states) => {
                if matches!(failure, Failure::Temporal { .. }) && model.has_view() {
                    self.report.warnings.extend(warnings::lasso_under_view(self.plan));
                }
                let mut reader = Reader::new(self.plan, behaviour, &self.host)?;
                reader.failure(failure, model, &states, &mut self.report);
            }
        }
        Ok(false)
    }

    /// Reports how a search that went on past failures ended.
    pub(super) fn conclude_all(
        &mut self,
        search: &mut Search<Model>,
        model: &Model,
        behaviour: &Behaviour,
        end: End<Failure>,
    ) -> Result<(), BuildError> {
        let mut failures = std::mem::take(&mut search.set_aside);
        let mut count = search.failures;
        match end {
            End::Finished => {}
            End::Failed(failure, states) => {
                failures.push((failure, states));
                count += 1;
            }
            End::Stopped | End::Full => self.report.warnings.push(unfinished()),
            End::Broken(why) => self.report.warnings.push(unfinished().help(why)),
        }

        // The first failure gives the verdict, and each later one gets a report of its own.
        let mut reader = Reader::new(self.plan, behaviour, &self.host)?;
        for (turn, (failure, states)) in failures.into_iter().enumerate() {
            if turn > 0 {
                self.report.further.push(Report::default());
            }
            match self.report.further.last_mut() {
                Some(further) => reader.failure(failure, model, &states, further),
                None => reader.failure(failure, model, &states, &mut self.report),
            }
        }

        self.report.failures = count;
        Ok(())
    }

    fn out_of_memory(&self) -> Diagnostic {
        let budget = match self.supervisor.budget.bytes() {
            Some(bytes) => format!(" of {}", ByteSize(bytes)),
            None => String::new(),
        };
        let message = format!("the search does not fit in its memory budget{budget}");
        let help = if self.run.cluster.is_some() {
            "a cluster keeps its states in memory: give it more processes, or a larger --memory"
        } else {
            "states can move to disk, but the values in them and the graph for liveness cannot: \
             raise --memory"
        };
        Diagnostic::warning("memory", message).help(help)
    }
}

fn unfinished() -> Diagnostic {
    Diagnostic::warning("unfinished", "the search did not finish, so there may be more failures")
}
