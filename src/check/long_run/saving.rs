//! Checkpoints as files in a folder. A new one takes the place of the last only when it is whole
//! and on the disk.
//!
//! In a cluster each process has a file of its own. It writes a *draft*, and makes that its
//! checkpoint only when all have theirs. So there is always a point that every process has in one
//! of its two files.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::identity::{self, ModelIdentity};
use crate::base::diagnostic::Diagnostic;
use crate::base::file::{self, Staged};
use crate::check::notes::Notes;
use crate::eval::Host;
use crate::eval::inputs::{self, Reading};
use crate::model::{BuildError, Plan};
use crate::search::checkpoint::{Reader, Writer};
use crate::search::cluster::Link;

/// The first record of a checkpoint. The order of the fields is part of the format.
#[derive(Clone, Serialize, Deserialize)]
pub struct Header {
    /// Those of the model, and then [`INPUTS`] and what the spec had read, unless it was saved
    /// without those.
    pub facts: ModelIdentity,
    pub expanded: u64,
    /// The variables that are given by bits.
    pub indexed: Vec<usize>,
    pub notes: Notes,
    /// If this is the search for liveness without the symmetry, what came of the search with it.
    pub earlier: Option<Earlier>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Earlier {
    pub distinct: u64,
    pub generated: u64,
    pub depth: usize,
    pub notes: Notes,
}

/// How far a search has come. Later points are greater.
pub type Point = (bool, u64);

const INPUTS: &str = "what the spec has read";

impl Header {
    pub fn facts_of(model: &ModelIdentity, host: &Host) -> ModelIdentity {
        let heading = (INPUTS.to_owned(), "listed".to_owned());
        model.iter().cloned().chain([heading]).chain(host.inputs.all()).collect()
    }

    fn model_facts(&self) -> ModelIdentity {
        self.facts.iter().take_while(|fact| fact.0 != INPUTS).cloned().collect()
    }

    pub fn inputs(&self) -> Option<&[Reading]> {
        Some(&self.facts[self.facts.iter().position(|fact| fact.0 == INPUTS)? + 1..])
    }

    pub fn point(&self) -> Point {
        (self.earlier.is_some(), self.expanded)
    }
}

/// One process's files in a folder.
pub struct CheckpointDir<'a> {
    pub folder: &'a Path,
    link: Option<&'a Link>,
}

pub fn open(path: &Path) -> io::Result<(Header, Reader<BufReader<File>>)> {
    let mut reader = Reader::new(BufReader::new(File::open(path)?))?;
    Ok((reader.get()?, reader))
}

pub fn unreadable(path: &Path, why: &io::Error) -> String {
    format!("cannot resume from {}: {why}", path.display())
}

fn system(message: String) -> BuildError {
    BuildError::System(Diagnostic::new(message))
}

impl<'a> CheckpointDir<'a> {
    pub fn new(folder: &'a Path, link: Option<&'a Link>) -> Self {
        CheckpointDir { folder, link }
    }

    fn file(&self, extension: &str) -> PathBuf {
        let part = self
            .link
            .map_or(String::new(), |link| format!("-{}-of-{}", link.process(), link.processes()));
        self.folder.join(format!("checkpoint{part}")).with_extension(extension)
    }

    fn share<T: Serialize + serde::de::DeserializeOwned>(&self, news: T) -> Result<Vec<T>, String> {
        match self.link {
            Some(link) => link.share(&news),
            None => Ok(vec![news]),
        }
    }

    fn refuse_other(
        &self,
        header: &Header,
        plan: &Plan,
        facts: &ModelIdentity,
        help: &str,
    ) -> Result<(), BuildError> {
        let changed = inputs::changed(header.inputs().unwrap_or_default(), &plan.folder);
        let what = match identity::differences(facts, &header.model_facts()) {
            Some(what) => what,
            None if changed.is_empty() => return Ok(()),
            None => format!("what the spec had read has changed: {}", changed.join(", ")),
        };
        let message =
            format!("the checkpoint in {} is of another model: {what}", self.folder.display());
        Err(BuildError::Configuration(Diagnostic::new(message).help(help)))
    }

    /// The latest checkpoint that all processes have.
    pub fn latest(
        &self,
        plan: &Plan,
        facts: &ModelIdentity,
    ) -> Result<(Header, PathBuf), BuildError> {
        let paths = [self.file(""), self.file("draft")];
        let found = paths.clone().map(|path| open(&path).map(|(header, _)| (header, path)));
        let points: Vec<Point> = found.iter().flatten().map(|(header, _)| header.point()).collect();
        let all = self.share(points.clone()).map_err(system)?;
        let common = points
            .iter()
            .filter(|point| all.iter().all(|points| points.contains(point)))
            .max();
        let chosen = match (
            found.iter().flatten().find(|(header, _)| Some(&header.point()) == common),
            &found[0],
        ) {
            (Some(chosen), _) => {
                let help = "resume with the spec, configuration, options and inputs that wrote it";
                self.refuse_other(&chosen.0, plan, facts, help).map(|()| chosen.clone())
            }
            (None, Err(why)) if why.kind() == io::ErrorKind::NotFound => {
                let message = format!(
                    "there is no checkpoint to resume from: {} does not exist",
                    paths[0].display()
                );
                let help = "a cluster resumes with as many processes as saved it; to start afresh, \
                     leave out --resume";
                Err(BuildError::System(Diagnostic::new(message).help(help)))
            }
            (None, Err(why)) => Err(system(unreadable(&paths[0], why))),
            (None, Ok(_)) => Err(system("the processes have no checkpoint in common".to_owned())),
        };

        let (header, path) = self.together(chosen)?;
        // The next draft must not replace what the others rely on. A folder that is only read can
        // stay as it is.
        let is_promoted = path == paths[1] && fs::rename(&path, &paths[0]).is_ok();
        Ok((header, if is_promoted { paths[0].clone() } else { path }))
    }

    /// The point of a whole checkpoint that is here already. No earlier one may replace it.
    pub fn occupied(
        &self,
        plan: &Plan,
        facts: &ModelIdentity,
    ) -> Result<Option<Point>, BuildError> {
        let found = match open(&self.file("")) {
            Ok((header, reader)) => self
                .refuse_other(&header, plan, facts, "choose another folder, or delete that one")
                .map(|()| reader.verify().ok().map(|()| header.point())),
            Err(why) if why.kind() == io::ErrorKind::Unsupported => {
                Err(system(format!("will not replace {}: {why}", self.file("").display())))
            }
            Err(_) => Ok(None),
        };

        // It is better to hear now than hours later that nothing can be saved.
        let existing =
            self.folder.ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
        let probe = tempfile::tempfile_in(existing).map_err(|why| system(self.unwritable(&why)));
        let point = self.together(probe.and(found))?;
        Ok(self.share(point).map_err(system)?.into_iter().min().flatten())
    }

    /// An error in any process is one in all.
    fn together<T>(&self, outcome: Result<T, BuildError>) -> Result<T, BuildError> {
        let complaint = outcome.as_ref().err().map(|error| match error {
            BuildError::Configuration(error) | BuildError::System(error) => error.message.clone(),
            BuildError::Evaluation(fault) => fault.diagnostic.message.clone(),
        });
        let complaints = self.share(complaint).map_err(system)?;
        let first = complaints
            .into_iter()
            .enumerate()
            .find_map(|(from, it)| Some(format!("process {from}: {}", it?)));
        outcome.and_then(|value| first.map_or(Ok(value), |message| Err(system(message))))
    }

    fn unwritable(&self, why: &io::Error) -> String {
        format!("cannot write a checkpoint in {}: {why}", self.folder.display())
    }

    /// On an error, the last checkpoint is as it was.
    pub fn save(
        &self,
        write: impl FnOnce(&mut Writer<&mut BufWriter<File>>) -> io::Result<()>,
    ) -> Result<(), String> {
        let partial = self.file("partial");
        let draft = self.file("draft");
        let whole = self.file("");
        let written = fs::create_dir_all(self.folder).and_then(|()| {
            let mut staged = Staged::at(&partial)?;
            write(&mut Writer::new(staged.writer())?)?;
            staged.publish_durably(if self.link.is_some() { &draft } else { &whole })
        });
        let complaints = self.share(written.err().map(|why| self.unwritable(&why)))?;
        if let Some(complaint) = complaints.into_iter().flatten().next() {
            return Err(complaint);
        }

        match self.link {
            Some(link) => {
                file::rename_durably(&draft, &whole).map_err(|why| link.fail(self.unwritable(&why)))
            }
            None => Ok(()),
        }
    }
}
