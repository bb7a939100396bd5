//! One search or simulation of a model, and what it adds to the report.

use std::sync::atomic::Ordering::Relaxed;

use bytesize::ByteSize;

use super::long_run::Earlier;
use super::mistakes::Sample;
use super::notes::Notes;
use super::periodic::Periodic;
use super::{Checker, Notice, Reader, coverage, liveness, mistakes, publish, warnings};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Traits, Variable};
use crate::model::{Behaviour, BuildError, Failure, Model, Purpose, Tuning};
use crate::report::{Report, Verdict};
use crate::search::breadth_first::Search;
use crate::search::simulation::Simulation;
use crate::search::{Counts, End, Model as _, Watcher, Workers};

pub(super) fn system(message: impl ToString) -> BuildError {
    BuildError::System(Diagnostic::new(message.to_string()))
}

impl Checker<'_> {
    /// Searches, again with plainer storage if need be. True if there is liveness left to check
    /// without the symmetry.
    pub(super) fn explore(
        &mut self,
        behaviour: &Behaviour,
        purpose: Purpose,
        watcher: Watcher,
    ) -> Result<bool, BuildError> {
        let plain = self.run.plain;
        let coverage = self.run.coverage;
        let keep_going = self.run.keep_going;
        let mut tuning = Tuning {
            plain,
            coverage,
            keep_going: keep_going && purpose == Purpose::Search,
            purpose,
            ..Tuning::default()
        };

        if let Some((header, _)) =
            self.supervisor.resumed.as_ref().filter(|_| self.resumes(purpose))
        {
            tuning.unindexed.extend(
                (0..self.plan.bindings.variables.len()).filter(|at| !header.indexed.contains(at)),
            );
        }

        let host = self.host.clone();
        let mut periodic = Periodic::of(self.plan, &host);
        loop {
            let watcher: Watcher = &mut |counts| {
                publish(&host, counts);
                periodic.as_mut().is_none_or(Periodic::allows)
                    && watcher(counts)
                    && !host.progress.stop.load(Relaxed)
            };
            let model = match Model::new(self.plan, behaviour, host.clone(), &tuning) {
                Ok(model) => model,
                Err(error) => {
                    return Err(host
                        .muted(|| {
                            Model::new(
                                self.plan,
                                behaviour,
                                host.clone(),
                                &Tuning { plain: true, ..tuning },
                            )
                        })
                        .err()
                        .unwrap_or(error));
                }
            };

            if self.run.cluster.is_some() {
                self.refuse_unshared(&model)?;
            }

            let abandoned = self.run.pool(model.traits)?.install(|| match self.run.simulation {
                Some(simulation) => self.simulate(&model, behaviour, simulation, watcher),
                None => self.search(&model, behaviour, purpose, watcher),
            })?;
            if abandoned.is_empty() {
                periodic.map_or(Ok(()), |periodic| periodic.conclude(&mut self.report))?;
                if purpose != Purpose::Liveness && self.supervisor.leads() {
                    self.report.warnings.splice(..0, mistakes::in_text(self.plan, &model));
                }
                return Ok(model.puts_off_liveness());
            }
            tuning.unindexed.extend(abandoned);
        }
    }

    /// Whether the checkpoint is of the search for this purpose.
    fn resumes(&self, purpose: Purpose) -> bool {
        self.supervisor
            .resumed
            .as_ref()
            .is_some_and(|(header, _)| header.earlier.is_some() == (purpose == Purpose::Liveness))
    }

    fn refuse_unshared(&self, model: &Model) -> Result<(), BuildError> {
        let error = if let Some((name, _)) = model.liveness.properties.first() {
            let property = self.plan.properties.iter().filter(|property| property.name == *name);
            let error = Diagnostic::new(format!(
                "a cluster cannot check liveness, and {name} is a liveness property"
            ));
            property
                .fold(error, |error, property| error.at(property.expr.span))
                .help("check it on one machine, without --hosts, and leave it out of this run")
        } else if model.traits.contains(Traits::VOLATILE | Traits::EFFECT) {
            Diagnostic::new(
                "a cluster cannot check a spec that uses TLCSet or Trace, or both prints \
                 and reads TLCGet",
            )
            .at(model.relation.span)
            .help(
                "those depend on one order of evaluation: check it on one machine, \
                     without --hosts",
            )
        } else {
            return Ok(());
        };
        Err(BuildError::Configuration(error))
    }

    fn simulate(
        &mut self,
        model: &Model,
        behaviour: &Behaviour,
        simulation: Simulation,
        watcher: Watcher,
    ) -> Result<Vec<Variable>, BuildError> {
        let mut crew = Workers::new(|| model.worker());
        let (end, counts) = simulation.run(model, &crew, watcher);
        self.report.counts = counts;
        if model.is_sound() && self.conclude(model, behaviour, end)? {
            self.report.warnings.extend((counts.generated == 0).then(warnings::no_states));
            self.after_pass(model, &Sample::of_workers(&mut crew));
        }
        Ok(model.layout.abandoned().into_iter().collect())
    }

    /// The variables that proved unfit for bits. If there are any, nothing is reported.
    fn search(
        &mut self,
        model: &Model,
        behaviour: &Behaviour,
        purpose: Purpose,
        watcher: Watcher,
    ) -> Result<Vec<Variable>, BuildError> {
        let mut search = Search::new(model, model.is_labelled());
        let host = self.host.clone();
        let resumes = self.resumes(purpose);
        let end = match self.supervisor.earlier.as_ref().filter(|_| purpose == Purpose::Search) {
            Some(&Earlier { distinct, generated, depth, ref notes }) => {
                notes
                    .add_to(&mut search, model, &host)
                    .ok_or_else(|| system("the checkpoint is damaged"))?;
                search.counts = Counts {
                    distinct,
                    generated,
                    depth,
                    covered: depth,
                    ..Counts::default()
                };
                End::Finished
            }
            None => self.supervisor.search(&mut search, (model, &host), resumes, watcher),
        };

        self.report.counts = search.counts;
        let abandoned = self.supervisor.gather(&mut search, model, &host).map_err(system)?;
        if !abandoned.is_empty() {
            return Ok(abandoned);
        }

        if !self.supervisor.leads() {
            // The first process has the verdict.
            self.report.verdict = Verdict::Incomplete;
            return Ok(abandoned);
        }

        let tallies = coverage::tallies(search.crew.all());
        if purpose == Purpose::Search {
            self.report.coverage = self
                .run
                .coverage
                .then(|| coverage::measure(model, &tallies, &self.plan.program));
            self.report.graph =
                self.run.graph.then(|| self.graph(&search, model, behaviour)).transpose()?;
        }

        let end = if search.failures == 0 {
            self.with_liveness(&mut search, model, end)
        } else {
            end
        };
        if matches!(end, End::Stopped) && model.puts_off_liveness() && search.failures == 0 {
            let look =
                || liveness::without_symmetry(self.plan, model, &host, search.counts.distinct);
            if let Some(lasso) = self.supervisor.lasso.take().or_else(look) {
                self.conclude(&lasso.model, behaviour, lasso.end)?;
                self.report.failures = 1;
                return Ok(abandoned);
            }
        }

        if matches!(end, End::Stopped | End::Full) {
            self.report.warnings.extend(self.supervisor.growth(&search, model));
        }

        if search.failures > 0 {
            self.conclude_all(&mut search, model, behaviour, end)?;
        } else if self.conclude(model, behaviour, end)? {
            if purpose == Purpose::Search {
                self.report.warnings.extend(warnings::vacuity(
                    model,
                    &tallies,
                    search.counts,
                    &self.host,
                ));
                let sample = Sample::of_search(&mut search, model);
                self.after_pass(model, &sample);
            }
            if self.run.storage.checkpoint.is_some() && !model.liveness.properties.is_empty() {
                let Counts { distinct, generated, depth, .. } = search.counts;
                let notes = Notes::of(&mut search, model, &host);
                self.supervisor.earlier = Some(Earlier {
                    distinct,
                    generated,
                    depth,
                    notes: notes.map_err(system)?,
                });
            }
        }

        self.report.failures = self.report.failures.max(u64::from(!self.report.trace.is_empty()));
        Ok(abandoned)
    }

    /// How a search that has met no failure ends, once liveness is checked on its graph.
    fn with_liveness(
        &mut self,
        search: &mut Search<Model>,
        model: &Model,
        end: End<Failure>,
    ) -> End<Failure> {
        match end {
            _ if search.graph.is_none() => return end,
            End::Failed(..) | End::Broken(_) => return end,
            End::Finished => {
                self.report.warnings.extend(warnings::constraint_with_liveness(self.plan))
            }
            End::Stopped | End::Full => (self.run.notice)(Notice::CheckingLiveness),
        }
        let checked = search.settle().and_then(|()| {
            search.drop_table();
            liveness::check(search, model, &self.host)
        });
        checked.err().unwrap_or(end)
    }

    /// What is left to check when no behaviour has failed.
    fn after_pass(&mut self, model: &Model, sample: &Sample) {
        match model.possibilities.unreached() {
            Some(unreached) => {
                self.report.fail(Verdict::Assumption, "possibility", &unreached.name)
            }
            None => self.evaluate_strictly(Some((model, sample))),
        }
    }

    /// Reports how a search ended. True if it finished and found nothing.
    fn conclude(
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
            End::Broken(why) => return Err(system(why)),
            End::Failed(failure, states) => {
                if matches!(failure, Failure::Temporal { .. }) && model.has_view() {
                    self.report.warnings.extend(warnings::lasso_under_view(self.plan));
                }
                Reader::new(self.plan, behaviour, &self.host)?.failure(
                    failure,
                    model,
                    &states,
                    &mut self.report,
                )
            }
        }
        Ok(false)
    }

    fn out_of_memory(&self) -> Diagnostic {
        let budget = self
            .supervisor
            .budget
            .bytes()
            .map_or(String::new(), |bytes| format!(" of {}", ByteSize(bytes)));
        let help = match self.run.cluster {
            Some(_) => {
                "a cluster keeps its states in memory: give it more processes, or a larger \
                 --memory"
            }
            None => {
                "states can move to disk, but the values in them and the graph for liveness \
                 cannot: raise --memory"
            }
        };
        Diagnostic::warning(
            "memory",
            format!("the search does not fit in its memory budget{budget}"),
        )
        .help(help)
    }

    /// For a search that went past failures. The first gives the verdict.
    fn conclude_all(
        &mut self,
        search: &mut Search<Model>,
        model: &Model,
        behaviour: &Behaviour,
        end: End<Failure>,
    ) -> Result<(), BuildError> {
        let mut failures = std::mem::take(&mut search.set_aside);
        let mut count = search.failures;
        let unfinished = "the search did not finish, so there may be more failures";
        match end {
            End::Finished => {}
            End::Failed(failure, states) => {
                failures.push((failure, states));
                count += 1;
            }
            End::Stopped | End::Full => {
                self.report.warnings.push(Diagnostic::warning("unfinished", unfinished))
            }
            End::Broken(why) => self
                .report
                .warnings
                .push(Diagnostic::warning("unfinished", unfinished).help(why)),
        }

        let mut reader = Reader::new(self.plan, behaviour, &self.host)?;
        for (turn, (failure, states)) in failures.into_iter().enumerate() {
            self.report.further.extend((turn > 0).then(Report::default));
            match self.report.further.last_mut() {
                Some(further) => reader.failure(failure, model, &states, further),
                None => reader.failure(failure, model, &states, &mut self.report),
            }
        }

        self.report.failures = count;
        Ok(())
    }
}
