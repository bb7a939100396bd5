//! What goes on between the batches of a search: limits, memory, checkpoints, and agreeing on those
//! with other processes.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::identity::{self, ModelIdentity};
use super::memory::Budget;
use super::saving::{self, CheckpointDir, Earlier, Header, Point};
use crate::base::diagnostic::Diagnostic;
use crate::check::notes::Notes;
use crate::check::{Notice, Run, growth, liveness};
use crate::eval::{Host, Variable, inputs};
use crate::model::{BuildError, Failure, Model, Plan};
use crate::search::breadth_first::{Alone, Going, Search};
use crate::search::cluster::{Cluster, Link, Refusal};
use crate::search::{End, Marks, Watcher};

/// When the first hint of growth is due. Each later one waits four times as long.
const FIRST_HINT: Duration = Duration::from_secs(20);

pub struct Supervisor<'a> {
    plan: &'a Plan,
    run: &'a Run,
    link: Option<&'a Link>,
    facts: ModelIdentity,
    pub budget: Budget,
    /// The checkpoint to go on from.
    pub resumed: Option<(Header, PathBuf)>,
    /// What came of the search with the symmetry, once that is over.
    pub earlier: Option<Earlier>,
    /// The point that the folder of checkpoints has, and when it was last written.
    shelved: Option<Point>,
    saved: Instant,
    hinted: Duration,
    longest_queue: u64,
    liveness: liveness::Schedule,
    /// What a search under a symmetry was stopped for.
    pub lasso: Option<liveness::Lasso>,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Supervisor<'a> {
    /// Joins the other processes, and looks at the checkpoints.
    pub fn new(plan: &'a Plan, run: &'a Run) -> Result<Supervisor<'a>, BuildError> {
        let storage = &run.storage;
        let is_shared =
            run.cluster.is_some() || storage.checkpoint.is_some() || storage.resume.is_some();
        let facts = if is_shared {
            identity::of(plan, run.coverage)
        } else {
            ModelIdentity::new()
        };
        let link = run.cluster.as_ref().map(|(hosts, link)| {
            let on = |on: bool| if on { "on" } else { "off" }.to_owned();
            let more = [
                ("the version of tlars", env!("CARGO_PKG_VERSION").to_owned()),
                ("the list of hosts", hosts.addresses.join(", ")),
                ("--plain", on(run.plain)),
                ("--checkpoint", on(storage.checkpoint.is_some())),
                ("--resume", on(storage.resume.is_some())),
            ];

            let facts: ModelIdentity = facts
                .iter()
                .cloned()
                .chain(more.map(|(about, value)| (about.to_owned(), value)))
                .collect();
            let joined = hosts.join(&facts).map_err(|refusal| refused(refusal, &facts))?;
            Ok::<_, BuildError>(link.get_or_init(|| joined))
        });

        let link = link.transpose()?;
        let resumed = storage
            .resume
            .as_ref()
            .map(|folder| CheckpointDir::new(folder, link).latest(plan, &facts))
            .transpose()?;
        let shelved = storage
            .checkpoint
            .as_ref()
            .map(|(folder, _)| CheckpointDir::new(folder, link).occupied(plan, &facts));
        Ok(Supervisor {
            plan,
            run,
            link,
            budget: Budget::new(storage, link.is_none()),
            earlier: resumed.as_ref().and_then(|(header, _)| header.earlier.clone()),
            resumed,
            shelved: shelved.transpose()?.flatten(),
            facts,
            saved: Instant::now(),
            hinted: FIRST_HINT,
            longest_queue: 0,
            liveness: liveness::Schedule::new(),
            lasso: None,
            warnings: Vec::new(),
        })
    }

    /// Has the host go on from what the resumed run had read.
    pub fn adopt_inputs(&self, host: &Host) {
        let earlier = self.resumed.as_ref().and_then(|(header, _)| header.inputs());
        host.inputs.adopt(earlier.unwrap_or_default().to_vec());
    }

    /// For a spec that reads something, and a checkpoint that does not say what.
    pub fn unknown_inputs(&self, host: &Host) -> Option<Diagnostic> {
        self.resumed.as_ref().filter(|(header, _)| header.inputs().is_none())?;
        let (what, _) = host.inputs.all().into_iter().next()?;
        let message =
            format!("the checkpoint does not record what the spec had read, such as {what}");
        Some(
            Diagnostic::warning("checkpoint", message)
                .help("if that has changed since, search again from the start"),
        )
    }

    /// Whether this process reports the result.
    pub fn leads(&self) -> bool {
        self.link.is_none_or(|link| link.process() == 0)
    }

    /// Runs a search to its end, from the checkpoint if `resumes`.
    pub fn search(
        &mut self,
        search: &mut Search<Model>,
        (model, host): (&Model, &Arc<Host>),
        resumes: bool,
        watcher: Watcher,
    ) -> End<Failure> {
        let restored = self
            .resumed
            .clone()
            .filter(|_| resumes)
            .map(|(_, path)| self.restore(search, model, host, &path));
        let owned = match restored.transpose() {
            Ok(owned) => owned.unwrap_or_default(),
            Err(End::Broken(why)) => {
                return End::Broken(self.link.map_or(why.clone(), |link| link.fail(why)));
            }
            Err(end) => {
                self.link.iter().for_each(|link| {
                    drop(link.fail("the checkpoint does not fit in memory".to_owned()))
                });
                return end;
            }
        };

        (self.run.notice)(Notice::Searching);
        let Some(link) = self.link else {
            return search
                .run(&mut Alone, |search, _| self.pause(search, (model, host), None, watcher));
        };
        let mut cluster = Cluster::new(link);
        cluster.owned = owned;
        if model.is_sound() && !cluster.keeps_its_own(search).unwrap_or(false) {
            return End::Broken(
                link.fail("the checkpoint holds states that are another process's".to_owned()),
            );
        }

        match search.run(&mut cluster, |search, cluster| {
            self.pause(search, (model, host), Some(&cluster.owned), watcher)
        }) {
            End::Broken(why) => End::Broken(link.fail(why)),
            end => end,
        }
    }

    fn restore(
        &mut self,
        search: &mut Search<Model>,
        model: &Model,
        host: &Host,
        path: &std::path::Path,
    ) -> Going<Failure, Marks> {
        let unreadable = |why| End::Broken(saving::unreadable(path, &why));
        let (header, reader) = saving::open(path).map_err(unreadable)?;
        header
            .notes
            .add_to(search, model, host)
            .ok_or_else(|| unreadable(std::io::Error::other("it is damaged")))?;
        let room =
            |search: &mut Search<Model>| self.make_room(search)?.then_some(()).ok_or(End::Full);
        let owned = search.restore(reader, room).map_err(unreadable)??;
        (self.run.notice)(Notice::Resumed(search.counts));
        Ok(owned)
    }

    fn make_room(&mut self, search: &mut Search<Model>) -> Going<Failure, bool> {
        let was_on_disk = search.is_on_disk();
        let has_room = self.budget.make_room(search)?;
        if search.is_on_disk() && !was_on_disk {
            (self.run.notice)(Notice::OnDisk(&self.budget.folder()));
        }
        Ok(has_room)
    }

    fn pause(
        &mut self,
        search: &mut Search<Model>,
        (model, host): (&Model, &Arc<Host>),
        owned: Option<&Marks>,
        watcher: Watcher,
    ) -> Going<Failure> {
        let is_full = !self.make_room(search)?;
        self.longest_queue = self.longest_queue.max(search.counts.queue);
        if host.started.elapsed() > self.hinted {
            self.hinted *= 4;
            // The search may yet finish, so this is news and no warning.
            let culprit = growth::culprit(search, model)
                .filter(|_| !growth::ebbs(search.counts.queue, self.longest_queue));
            let name = culprit
                .map(|variable| &*self.plan.program[self.plan.bindings.variables[variable]].name);
            (self.run.notice)(Notice::Growing(name));
        }

        // A run that is to list all violations or all states must not end at the first lasso.
        if !(self.run.final_liveness || self.run.keep_going || self.run.graph) {
            self.check_liveness_if_due(search, model, host)?;
        }

        let is_due = self
            .run
            .storage
            .checkpoint
            .as_ref()
            .is_some_and(|(_, every)| self.saved.elapsed() >= *every);
        let wishes = [!model.is_sound(), is_full, !watcher(search.counts), is_due];
        let all = self.link.map_or(Ok(vec![wishes]), |link| link.share(&wishes))?;
        let [is_void, is_full, stops, is_due] =
            std::array::from_fn(|at| all.iter().any(|wishes| wishes[at]));
        if is_void {
            return Err(End::Stopped);
        }

        if is_full || stops || is_due {
            match self.save(search, (model, host), owned)? {
                Err(why) if is_full || stops || self.link.is_some_and(Link::is_broken) => {
                    return Err(End::Broken(why));
                }
                Err(why) => {
                    let warning = Diagnostic::warning("checkpoint", why)
                        .help("the search goes on, and will try again");
                    (self.run.notice)(Notice::Warning(&warning));
                    self.warnings = vec![warning];
                }
                Ok(()) => {}
            }
        }

        match (is_full, stops) {
            (true, _) => Err(End::Full),
            (_, true) => Err(End::Stopped),
            _ => Ok(()),
        }
    }

    fn check_liveness_if_due(
        &mut self,
        search: &mut Search<Model>,
        model: &Model,
        host: &Arc<Host>,
    ) -> Going<Failure> {
        if search.graph.is_some() {
            self.liveness.if_due(|| liveness::check(search, model, host))
        } else if model.puts_off_liveness() {
            self.liveness.if_due(|| {
                self.lasso =
                    liveness::without_symmetry(self.plan, model, host, search.counts.distinct);
                if self.lasso.is_some() {
                    Err(End::Stopped)
                } else {
                    Ok(())
                }
            })
        } else {
            Ok(())
        }
    }

    fn save(
        &mut self,
        search: &mut Search<Model>,
        (model, host): (&Model, &Host),
        owned: Option<&Marks>,
    ) -> Going<Failure, Result<(), String>> {
        let Some((folder, _)) = &self.run.storage.checkpoint else { return Ok(Ok(())) };
        (self.run.notice)(Notice::Saving);
        search.settle()?;
        let point = (self.earlier.is_some(), search.expanded());

        // A checkpoint does not hold the failures that the search has gone past, so one from before
        // them must stay.
        let outcome = if search.failures > 0 || !model.is_sound() || self.shelved >= Some(point) {
            Ok(())
        } else {
            let facts = Header::facts_of(&self.facts, host);
            let indexed = model.layout.indexed.clone();
            let earlier = self.earlier.clone();
            let notes = Notes::of(search, model, host).map_err(std::io::Error::other);
            CheckpointDir::new(folder, self.link)
                .save(|out| {
                    out.put(&Header {
                        facts,
                        expanded: point.1,
                        indexed,
                        notes: notes?,
                        earlier,
                    })?;
                    search.save(out, owned)
                })
                .inspect(|()| self.shelved = Some(point))
        };

        self.saved = Instant::now();
        (self.run.notice)(Notice::Saved(
            self.shelved.filter(|_| outcome.is_ok()).map(|_| folder.as_path()),
        ));
        Ok(outcome)
    }

    pub fn growth(&self, search: &Search<Model>, model: &Model) -> Option<Diagnostic> {
        let variable =
            &self.plan.program[self.plan.bindings.variables[growth::culprit(search, model)?]];
        let message = format!("the variable {} keeps taking new and larger values", variable.name);
        let help = "if nothing bounds it, the search will not end: bound it with a CONSTRAINT or \
             with smaller constants";
        Some(Diagnostic::warning("growing", message).at(variable.span).help(help))
    }

    /// Gives the first process what the others have learnt. The variables that any found unfit for
    /// bits.
    pub fn gather(
        &self,
        search: &mut Search<Model>,
        model: &Model,
        host: &Host,
    ) -> Result<Vec<Variable>, String> {
        let Some(link) = self.link else {
            return Ok(model.layout.abandoned().into_iter().collect());
        };
        let readings = link.share(&host.inputs.all())?;
        let pairs = readings
            .iter()
            .flat_map(|these| readings.iter().map(move |those| (these, those)));
        if let Some(what) =
            pairs.into_iter().find_map(|(these, those)| inputs::disagreement(these, those))
        {
            return Err(format!(
                "the processes checked different models: {what} is not the same for all"
            ));
        }

        let all = link.share(&(model.layout.abandoned(), Notes::of(search, model, host)?))?;
        let abandoned: Vec<Variable> = all.iter().filter_map(|(variable, _)| *variable).collect();
        for (_, notes) in all.iter().skip(1).filter(|_| self.leads() && abandoned.is_empty()) {
            notes.add_to(search, model, host).ok_or("a process sent a malformed message")?;
        }
        Ok(abandoned)
    }
}

fn refused(refusal: Refusal, facts: &ModelIdentity) -> BuildError {
    match refusal {
        Refusal::Network(message) => BuildError::System(Diagnostic::new(message)),
        Refusal::Differs(others) => {
            let sentence = |(name, theirs): &(String, ModelIdentity)| {
                format!(
                    "{name} checks another model: {}",
                    identity::differences(facts, theirs).unwrap_or_default()
                )
            };
            BuildError::Configuration(Diagnostic::new(
                others.iter().map(sentence).collect::<Vec<_>>().join("\n"),
            ))
        }
    }
}
