//! One search or simulation of a model, and what it adds to the report.

use std::sync::atomic::Ordering::Relaxed;

use super::checker::{Checker, publish_counts, system_error};
use super::long_run::SymmetricResult;
use super::mistakes::Sample;
use super::notes::Notes;
use super::periodic::Periodic;
use super::run::Notice;
use super::{coverage, liveness, mistakes, warnings};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Traits, Variable};
use crate::model::{Behaviour, BuildError, BuildOptions, Failure, Model, Purpose};
use crate::report::Verdict;
use crate::search::breadth_first::Search;
use crate::search::simulation::Simulation;
use crate::search::{Counts, End, Model as _, Watcher, Workers};

impl Checker<'_> {
    /// Searches or simulates, and adds the outcome to the report. Returns whether liveness is left
    /// to check without the symmetry.
    pub(super) fn explore(
        &mut self,
        behaviour: &Behaviour,
        purpose: Purpose,
        watcher: Watcher,
    ) -> Result<bool, BuildError> {
        let mut build_options = self.build_options(purpose);
        let host = self.host.clone();
        let mut periodic = Periodic::of(self.plan, &host);

        // A set variable may prove unfit to be stored as bits. The search then starts again, with
        // that variable stored plainly.
        loop {
            let watcher: Watcher = &mut |counts| {
                publish_counts(&host, counts);
                periodic.as_mut().is_none_or(Periodic::allows)
                    && watcher(counts)
                    && !host.progress.stop.load(Relaxed)
            };
            let model = self.build_model(behaviour, &build_options)?;
            if self.run.cluster.is_some() {
                self.require_fit_for_cluster(&model)?;
            }

            let pool = self.run.pool(model.traits)?;
            let abandoned = pool.install(|| match self.run.simulation {
                Some(simulation) => self.simulate(&model, behaviour, simulation, watcher),
                None => self.search(&model, behaviour, purpose, watcher),
            })?;
            drop(pool);

            if !abandoned.is_empty() {
                build_options.unindexed.extend(abandoned);
                continue;
            }

            if let Some(periodic) = periodic {
                periodic.conclude(&mut self.report)?;
            }
            if purpose != Purpose::Liveness && self.supervisor.is_leader() {
                self.report.warnings.splice(..0, mistakes::in_text(self.plan, &model));
            }
            return Ok(model.defers_liveness());
        }
    }

    /// How to build the model for the first attempt at a search.
    fn build_options(&self, purpose: Purpose) -> BuildOptions {
        let mut build_options = BuildOptions {
            plain: self.run.plain,
            coverage: self.run.coverage,
            keep_going: self.run.keep_going && purpose == Purpose::Search,
            purpose,
            ..BuildOptions::default()
        };

        // A resumed search must store each variable as its checkpoint does.
        if let Some((header, _)) = &self.supervisor.resumed
            && self.resumes(purpose)
        {
            let variables = 0..self.plan.bindings.variables.len();
            build_options
                .unindexed
                .extend(variables.filter(|at| !header.indexed.contains(at)));
        }
        build_options
    }

    /// Whether there is a checkpoint to resume, and it is of the search for this purpose.
    fn resumes(&self, purpose: Purpose) -> bool {
        let Some((header, _)) = &self.supervisor.resumed else { return false };
        let is_of_second_search = header.earlier.is_some();
        is_of_second_search == (purpose == Purpose::Liveness)
    }

    /// Builds the model. An error comes from a plain build if possible, which has the chain of
    /// calls.
    fn build_model(
        &self,
        behaviour: &Behaviour,
        build_options: &BuildOptions,
    ) -> Result<Model, BuildError> {
        let build = |build_options: &BuildOptions| {
            Model::new(self.plan, behaviour, self.host.clone(), build_options)
        };
        build(build_options).map_err(|error| {
            let plain = BuildOptions { plain: true, ..build_options.clone() };
            self.host.muted(|| build(&plain)).err().unwrap_or(error)
        })
    }

    /// Fails if the model needs what only a single process can give.
    fn require_fit_for_cluster(&self, model: &Model) -> Result<(), BuildError> {
        if let Some((name, _)) = model.liveness.properties.first() {
            let mut error = Diagnostic::new(format!(
                "a cluster cannot check liveness, and {name} is a liveness property"
            ));
            for property in self.plan.properties.iter().filter(|property| property.name == *name) {
                error = error.at(property.expr.span);
            }
            let help = "check it on one machine, without --hosts, and leave it out of this run";
            return Err(BuildError::Configuration(error.help(help)));
        }

        if model.traits.contains(Traits::VOLATILE | Traits::EFFECT) {
            let message = "a cluster cannot check a spec that uses TLCSet or Trace, or both prints \
                 and reads TLCGet";
            let help = "those depend on one order of evaluation: check it on one machine, \
                 without --hosts";
            let error = Diagnostic::new(message).at(model.relation.span).help(help);
            return Err(BuildError::Configuration(error));
        }
        Ok(())
    }

    /// Takes random walks. Returns the variables that proved unfit to be stored as bits.
    fn simulate(
        &mut self,
        model: &Model,
        behaviour: &Behaviour,
        simulation: Simulation,
        watcher: Watcher,
    ) -> Result<Vec<Variable>, BuildError> {
        let mut workers = Workers::new(|| model.worker());
        let (end, counts) = simulation.run(model, &workers, watcher);
        self.report.counts = counts;

        if model.layout_is_valid() && self.conclude(model, behaviour, end)? {
            if counts.generated == 0 {
                self.report.warnings.push(warnings::no_states());
            }
            self.after_pass(model, &Sample::of_workers(&mut workers));
        }
        Ok(model.layout.abandoned().into_iter().collect())
    }

    /// Searches breadth first. Returns the variables that proved unfit to be stored as bits; if
    /// there are any, nothing is reported.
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
        let end = match &self.supervisor.earlier {
            // The checkpoint is of the search for liveness, so the first search has finished.
            Some(SymmetricResult { distinct, generated, depth, notes })
                if purpose == Purpose::Search =>
            {
                notes
                    .add_to(&mut search, model, &host)
                    .ok_or_else(|| system_error("the checkpoint is damaged"))?;
                search.counts = Counts {
                    distinct: *distinct,
                    generated: *generated,
                    depth: *depth,
                    covered: *depth,
                    ..Counts::default()
                };
                End::Finished
            }
            _ => self.supervisor.search(&mut search, (model, &host), resumes, watcher),
        };

        self.report.counts = search.counts;
        let abandoned = self.supervisor.gather(&mut search, model, &host).map_err(system_error)?;
        if !abandoned.is_empty() {
            return Ok(abandoned);
        }

        if self.supervisor.is_leader() {
            self.report_search(&mut search, model, behaviour, purpose, end)?;
        } else {
            // The first process of a cluster has the verdict.
            self.report.verdict = Verdict::Incomplete;
        }
        Ok(Vec::new())
    }

    /// Checks liveness on the graph of a search that has ended, and reports all that came of it.
    fn report_search(
        &mut self,
        search: &mut Search<Model>,
        model: &Model,
        behaviour: &Behaviour,
        purpose: Purpose,
        mut end: End<Failure>,
    ) -> Result<(), BuildError> {
        let tallies = coverage::tallies(search.workers.all());
        if purpose == Purpose::Search {
            if self.run.coverage {
                self.report.coverage = Some(coverage::measure(model, &tallies, &self.plan.program));
            }
            if self.run.graph {
                self.report.graph = Some(self.graph(search, model, behaviour)?);
            }
        }

        if search.failures == 0 {
            end = self.with_liveness(search, model, end);
        }

        // A stopped search never gets to the second one, so a short one without the symmetry stands
        // in.
        if matches!(end, End::Stopped) && model.defers_liveness() && search.failures == 0 {
            let found = search.counts.distinct;
            let look = || liveness::without_symmetry(self.plan, model, &self.host, found);
            if let Some(lasso) = self.supervisor.lasso.take().or_else(look) {
                self.conclude(&lasso.model, behaviour, lasso.end)?;
                self.report.failures = 1;
                return Ok(());
            }
        }

        if matches!(end, End::Stopped | End::Full) {
            self.report.warnings.extend(self.supervisor.growth(search, model));
        }

        if search.failures > 0 {
            self.conclude_all(search, model, behaviour, end)?;
        } else if self.conclude(model, behaviour, end)? {
            if purpose == Purpose::Search {
                let vacuity = warnings::vacuity(model, &tallies, search.counts, &self.host);
                self.report.warnings.extend(vacuity);
                self.after_pass(model, &Sample::of_search(search, model));
            }
            self.remember_for_checkpoints(search, model)?;
        }

        if !self.report.trace.is_empty() {
            self.report.failures = self.report.failures.max(1);
        }
        Ok(())
    }

    /// Keeps the results of a finished search, for the checkpoints of a second one for liveness.
    fn remember_for_checkpoints(
        &mut self,
        search: &mut Search<Model>,
        model: &Model,
    ) -> Result<(), BuildError> {
        if self.run.storage.checkpoint.is_some() && !model.liveness.properties.is_empty() {
            let Counts { distinct, generated, depth, .. } = search.counts;
            let notes = Notes::of(search, model, &self.host).map_err(system_error)?;
            self.supervisor.earlier = Some(SymmetricResult { distinct, generated, depth, notes });
        }
        Ok(())
    }

    /// How a search that has met no failure ends, once liveness is checked on its graph.
    fn with_liveness(
        &mut self,
        search: &mut Search<Model>,
        model: &Model,
        end: End<Failure>,
    ) -> End<Failure> {
        if search.graph.is_none() {
            return end;
        }

        match end {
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

    /// Checks what is left when no behaviour has failed: the possibilities, then the strict sample.
    fn after_pass(&mut self, model: &Model, sample: &Sample) {
        match model.possibilities.unreached() {
            Some(unreached) => {
                self.report.fail(Verdict::Assumption, "possibility", &unreached.name)
            }
            None => self.evaluate_strictly(Some((model, sample))),
        }
    }
}
