//! What goes on between the batches of a search: limits, memory, checkpoints, and agreeing on those
//! with other processes.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::header::{Header, Point, SymmetricResult};
use super::identity::{self, ModelIdentity};
use super::joining;
use super::memory::Budget;
use super::saving::{self, CheckpointDir};
use crate::base::diagnostic::Diagnostic;
use crate::check::notes::Notes;
use crate::check::{Notice, Run, growth, liveness};
use crate::eval::{Host, Variable, inputs};
use crate::model::{BuildError, Failure, Model, Plan};
use crate::search::breadth_first::{Alone, Search, SearchResult};
use crate::search::cluster::{Cluster, Link};
use crate::search::{BitList, End, Watcher};

/// When the first hint of growth is due. Each later one waits four times as long.
const FIRST_HINT: Duration = Duration::from_secs(20);

/// Runs the searches of one check, and looks after each between its batches.
pub struct Supervisor<'a> {
    plan: &'a Plan,
    run: &'a Run,
    link: Option<&'a Link>,
    /// Empty unless there is a checkpoint or another process to compare it with.
    identity: ModelIdentity,
    /// The memory that a search may take.
    pub budget: Budget,
    /// The checkpoint to go on from.
    pub resumed: Option<(Header, PathBuf)>,
    /// What came of the search with the symmetry, once that is over.
    pub earlier: Option<SymmetricResult>,
    /// The point that the folder of checkpoints has.
    saved_point: Option<Point>,
    /// When the last attempt to save ended, or else when the run started.
    last_save: Instant,
    /// How long after the start the next hint of growth is due.
    next_hint: Duration,
    longest_queue: u64,
    liveness: liveness::Schedule,
    /// The violation of liveness that a search under a symmetry was stopped for.
    pub lasso: Option<liveness::Lasso>,
    /// For the report: the last checkpoint that could not be written.
    pub warnings: Vec<Diagnostic>,
}

/// What a process wants done before the next batch. What any wants, all do. Processes send these to
/// each other, so the order of the fields is part of a format.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Votes {
    /// A variable has proved unfit for bits, so the search must start again.
    is_unsound: bool,
    is_full: bool,
    /// The watcher has asked for the search to end.
    is_stopped: bool,
    is_save_due: bool,
}

impl Votes {
    fn or(self, other: Votes) -> Votes {
        Votes {
            is_unsound: self.is_unsound || other.is_unsound,
            is_full: self.is_full || other.is_full,
            is_stopped: self.is_stopped || other.is_stopped,
            is_save_due: self.is_save_due || other.is_save_due,
        }
    }
}

impl<'a> Supervisor<'a> {
    /// Joins the other processes, and looks at the checkpoints.
    pub fn new(plan: &'a Plan, run: &'a Run) -> Result<Supervisor<'a>, BuildError> {
        let storage = &run.storage;
        let needs_identity =
            run.cluster.is_some() || storage.checkpoint.is_some() || storage.resume.is_some();
        let identity = if needs_identity {
            identity::of(plan, run.coverage)
        } else {
            ModelIdentity::new()
        };
        let link = joining::join(run, &identity)?;

        let resumed = match &storage.resume {
            Some(folder) => Some(CheckpointDir::new(folder, link).latest(plan, &identity)?),
            None => None,
        };
        let saved_point = match &storage.checkpoint {
            Some((folder, _)) => {
                CheckpointDir::new(folder, link).existing_point(plan, &identity)?
            }
            None => None,
        };

        // A cluster keeps its states in memory.
        let may_spill = link.is_none();
        Ok(Supervisor {
            plan,
            run,
            link,
            identity,
            budget: Budget::new(storage, may_spill),
            earlier: resumed.as_ref().and_then(|(header, _)| header.earlier.clone()),
            resumed,
            saved_point,
            last_save: Instant::now(),
            next_hint: FIRST_HINT,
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

    /// The warning for a spec that reads something, resumed from a checkpoint that does not say
    /// what.
    pub fn unknown_inputs(&self, host: &Host) -> Option<Diagnostic> {
        let (header, _) = self.resumed.as_ref()?;
        if header.inputs().is_some() {
            return None;
        }

        let (what, _) = host.inputs.all().into_iter().next()?;
        let message =
            format!("the checkpoint does not record what the spec had read, such as {what}");
        let help = "if that has changed since, search again from the start";
        Some(Diagnostic::warning("checkpoint", message).help(help))
    }

    /// Whether this process reports the result.
    pub fn is_leader(&self) -> bool {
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
        let mut owned = BitList::default();
        if resumes && let Some((_, path)) = &self.resumed {
            match self.restore(search, model, host, &path.clone()) {
                Ok(restored) => owned = restored,
                Err(end) => return self.fail_to_restore(end),
            }
        }

        (self.run.notice)(Notice::Searching);
        let Some(link) = self.link else {
            let pause =
                |search: &mut Search<Model>, _: &_| self.pause(search, model, host, None, watcher);
            return search.run(&mut Alone, pause);
        };

        let mut cluster = Cluster::new(link, owned);
        if model.layout_is_valid() && !cluster.owns_its_states(search).unwrap_or(false) {
            let why = "the checkpoint holds states that are another process's";
            return End::Broken(link.fail(why.to_owned()));
        }

        let end = search.run(&mut cluster, |search, cluster| {
            self.pause(search, model, host, Some(&cluster.owned), watcher)
        });
        match end {
            End::Broken(why) => End::Broken(link.fail(why)),
            end => end,
        }
    }

    /// Fills a new search from a checkpoint. In a cluster, gives the states that this process owns.
    fn restore(
        &mut self,
        search: &mut Search<Model>,
        model: &Model,
        host: &Host,
        path: &Path,
    ) -> SearchResult<Failure, BitList> {
        let unreadable = |why| End::Broken(saving::unreadable(path, &why));
        let (header, reader) = saving::open(path).map_err(unreadable)?;
        if header.notes.add_to(search, model, host).is_none() {
            return Err(unreadable(io::Error::other("it is damaged")));
        }

        let pause = |search: &mut Search<Model>| {
            if self.make_room(search)? {
                Ok(())
            } else {
                Err(End::Full)
            }
        };
        let owned = search.restore(reader, pause).map_err(unreadable)??;
        (self.run.notice)(Notice::Resumed(search.counts));
        Ok(owned)
    }

    /// Breaks the link, since the other processes may have restored their parts and gone on.
    fn fail_to_restore(&self, end: End<Failure>) -> End<Failure> {
        let Some(link) = self.link else { return end };
        match end {
            End::Broken(why) => End::Broken(link.fail(why)),
            end => {
                link.fail("the checkpoint does not fit in memory".to_owned());
                end
            }
        }
    }

    /// [`Budget::make_room`], with a notice when the states move to disk.
    fn make_room(&mut self, search: &mut Search<Model>) -> SearchResult<Failure, bool> {
        let was_on_disk = search.is_on_disk();
        let has_room = self.budget.make_room(search)?;
        if search.is_on_disk() && !was_on_disk {
            (self.run.notice)(Notice::OnDisk(&self.budget.folder()));
        }
        Ok(has_room)
    }

    /// All that is done between two batches.
    fn pause(
        &mut self,
        search: &mut Search<Model>,
        model: &Model,
        host: &Arc<Host>,
        owned: Option<&BitList>,
        watcher: Watcher,
    ) -> SearchResult<Failure> {
        let is_full = !self.make_room(search)?;
        self.hint_at_growth_if_due(search, model, host);

        // A run that is to list all violations or all states must not end at the first lasso.
        if !(self.run.final_liveness || self.run.keep_going || self.run.graph) {
            self.check_liveness_if_due(search, model, host)?;
        }

        let is_save_due = self.is_save_due();
        let votes = self.agree(Votes {
            is_unsound: !model.layout_is_valid(),
            is_full,
            is_stopped: !watcher(search.counts),
            is_save_due,
        })?;
        if votes.is_unsound {
            return Err(End::Stopped);
        }

        let is_ending = votes.is_full || votes.is_stopped;
        if (is_ending || votes.is_save_due)
            && let Err(why) = self.save(search, model, host, owned)?
        {
            if is_ending || self.link.is_some_and(Link::is_broken) {
                return Err(End::Broken(why));
            }

            let help = "the search goes on, and will try again";
            let warning = Diagnostic::warning("checkpoint", why).help(help);
            (self.run.notice)(Notice::Warning(&warning));
            self.warnings = vec![warning];
        }

        if votes.is_full {
            Err(End::Full)
        } else if votes.is_stopped {
            Err(End::Stopped)
        } else {
            Ok(())
        }
    }

    /// Combines this process's votes with those of the others.
    fn agree(&self, own: Votes) -> Result<Votes, String> {
        let Some(link) = self.link else { return Ok(own) };
        Ok(link.share(&own)?.into_iter().fold(own, Votes::or))
    }

    /// Says now and then which variable, if any, may keep the search from ending. The search may
    /// yet finish, so this is a notice and no warning.
    fn hint_at_growth_if_due(&mut self, search: &Search<Model>, model: &Model, host: &Host) {
        self.longest_queue = self.longest_queue.max(search.counts.queue);
        if host.started.elapsed() <= self.next_hint {
            return;
        }
        self.next_hint *= 4;

        let culprit = growth::unbounded_variable(search, model)
            .filter(|_| !growth::is_draining(search.counts.queue, self.longest_queue));
        let variables = &self.plan.bindings.variables;
        let name = culprit.map(|variable| &*self.plan.program[variables[variable]].name);
        (self.run.notice)(Notice::Growing(name));
    }

    /// Looks for a lasso in what has been found so far.
    fn check_liveness_if_due(
        &mut self,
        search: &mut Search<Model>,
        model: &Model,
        host: &Arc<Host>,
    ) -> SearchResult<Failure> {
        if search.graph.is_some() {
            return self.liveness.if_due(|| liveness::check(search, model, host));
        }
        if !model.defers_liveness() {
            return Ok(());
        }

        self.liveness.if_due(|| {
            self.lasso = liveness::without_symmetry(self.plan, model, host, search.counts.distinct);
            if self.lasso.is_some() {
                Err(End::Stopped)
            } else {
                Ok(())
            }
        })
    }

    fn is_save_due(&self) -> bool {
        let Some((_, interval)) = &self.run.storage.checkpoint else { return false };
        self.last_save.elapsed() >= *interval
    }

    /// Saves a checkpoint, if the run has a folder for them. The inner error says why it could not
    /// be written; the search itself is then unharmed.
    fn save(
        &mut self,
        search: &mut Search<Model>,
        model: &Model,
        host: &Host,
        owned: Option<&BitList>,
    ) -> SearchResult<Failure, Result<(), String>> {
        let Some((folder, _)) = &self.run.storage.checkpoint else { return Ok(Ok(())) };
        (self.run.notice)(Notice::Saving);
        search.settle()?;

        // A checkpoint does not hold the failures that the search has gone past, so one from before
        // them must stay.
        let point = Point {
            is_second_search: self.earlier.is_some(),
            expanded: search.expanded(),
        };
        let keeps_last =
            search.failures > 0 || !model.layout_is_valid() || self.saved_point >= Some(point);
        let mut outcome = Ok(());
        if !keeps_last {
            // An error in the header is one in writing, which the other processes hear of.
            let header = self.header(search, model, host).map_err(io::Error::other);
            outcome = CheckpointDir::new(folder, self.link).save(|out| {
                out.put(&header?)?;
                search.save(out, owned)
            });
            if outcome.is_ok() {
                self.saved_point = Some(point);
            }
        }

        self.last_save = Instant::now();
        let can_resume = outcome.is_ok() && self.saved_point.is_some();
        (self.run.notice)(Notice::Saved(can_resume.then_some(folder.as_path())));
        Ok(outcome)
    }

    fn header(
        &self,
        search: &mut Search<Model>,
        model: &Model,
        host: &Host,
    ) -> Result<Header, String> {
        Ok(Header {
            identity: Header::identity_with_inputs(&self.identity, host),
            expanded: search.expanded(),
            indexed: model.layout.indexed.clone(),
            notes: Notes::of(search, model, host)?,
            earlier: self.earlier.clone(),
        })
    }

    /// The warning for an unfinished search in which a variable seems to grow without bound.
    pub fn growth(&self, search: &Search<Model>, model: &Model) -> Option<Diagnostic> {
        let culprit = growth::unbounded_variable(search, model)?;
        let variable = &self.plan.program[self.plan.bindings.variables[culprit]];

        let message = format!("the variable {} keeps taking new and larger values", variable.name);
        let help = "if nothing bounds it, the search will not end: bound it with a CONSTRAINT or \
             with smaller constants";
        Some(Diagnostic::warning("growing", message).at(variable.span).help(help))
    }

    /// Gives the first process what the others have learnt in a search. Returns the variables that
    /// any process found unfit for bits.
    pub fn gather(
        &self,
        search: &mut Search<Model>,
        model: &Model,
        host: &Host,
    ) -> Result<Vec<Variable>, String> {
        let Some(link) = self.link else {
            return Ok(model.layout.abandoned().into_iter().collect());
        };
        compare_inputs(link, host)?;

        let all = link.share(&(model.layout.abandoned(), Notes::of(search, model, host)?))?;
        let abandoned: Vec<Variable> = all.iter().filter_map(|(variable, _)| *variable).collect();

        // A search that is to start again has no use for notes.
        if self.is_leader() && abandoned.is_empty() {
            for (_, notes) in all.iter().skip(1) {
                notes.add_to(search, model, host).ok_or("a process sent a malformed message")?;
            }
        }
        Ok(abandoned)
    }
}

/// Fails if the spec has read one thing differently in two processes.
fn compare_inputs(link: &Link, host: &Host) -> Result<(), String> {
    let readings = link.share(&host.inputs.all())?;
    for these in &readings {
        for those in &readings {
            if let Some(what) = inputs::disagreement(these, those) {
                return Err(format!(
                    "the processes checked different models: {what} is not the same for all"
                ));
            }
        }
    }
    Ok(())
}
