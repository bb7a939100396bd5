//! Checkpoints as files in a folder. A new one takes the place of the last only when it is whole
//! and on the disk.
//!
//! In a cluster each process has a file of its own. It writes a *draft*, and makes that its
//! checkpoint only when all have theirs. So there is always a point that every process has in one
//! of its two files.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::header::{Header, Point};
use super::identity::{self, ModelIdentity};
use crate::base::diagnostic::Diagnostic;
use crate::base::file::{self, Staged};
use crate::eval::inputs;
use crate::model::{BuildError, Plan};
use crate::search::checkpoint::{Reader, Writer};
use crate::search::cluster::Link;

/// One process's files in a folder of checkpoints. In a cluster, all processes must call its
/// methods together.
pub struct CheckpointDir<'a> {
    folder: &'a Path,
    link: Option<&'a Link>,
}

impl<'a> CheckpointDir<'a> {
    pub fn new(folder: &'a Path, link: Option<&'a Link>) -> Self {
        CheckpointDir { folder, link }
    }

    /// The header and the path of the latest checkpoint that all processes have. It must be of this
    /// model.
    pub fn latest(
        &self,
        plan: &Plan,
        identity: &ModelIdentity,
    ) -> Result<(Header, PathBuf), BuildError> {
        let checkpoint = self.checkpoint_path();
        let draft = self.draft_path();
        let read_header = |path: &PathBuf| open(path).map(|(header, _)| (header, path.clone()));
        let found = [read_header(&checkpoint), read_header(&draft)];

        let own: Vec<Point> = found.iter().flatten().map(|(header, _)| header.point()).collect();
        let all = self.share(own.clone()).map_err(system)?;
        let common = own.into_iter().filter(|point| all.iter().all(|it| it.contains(point))).max();

        let chosen = match found.iter().flatten().find(|(it, _)| Some(it.point()) == common) {
            Some(chosen @ (header, _)) => {
                let help = "resume with the spec, configuration, options and inputs that wrote it";
                self.refuse_other_model(header, plan, identity, help).map(|()| chosen.clone())
            }
            None => Err(nothing_to_resume(&checkpoint, found[0].as_ref().err())),
        };
        let (header, path) = self.fail_together(chosen)?;

        // The next draft must not replace what the others rely on. A folder that is only read can
        // stay as it is.
        let is_promoted = path == draft && fs::rename(&draft, &checkpoint).is_ok();
        Ok((header, if is_promoted { checkpoint } else { path }))
    }

    /// Makes sure that this run may save here, and gives the point of a whole checkpoint that is
    /// here already. No earlier one may replace it.
    pub fn existing_point(
        &self,
        plan: &Plan,
        identity: &ModelIdentity,
    ) -> Result<Option<Point>, BuildError> {
        let own = self.own_existing_point(plan, identity);

        // It is better to hear now than hours later that nothing can be saved.
        let nearest = self.folder.ancestors().find(|folder| folder.exists());
        let probe = tempfile::tempfile_in(nearest.unwrap_or(Path::new(".")));
        let probe = probe.map_err(|why| system(self.unwritable(&why)));
        let own = self.fail_together(probe.and(own))?;

        // If any process has none, there is none.
        let all = self.share(own).map_err(system)?;
        Ok(all.into_iter().min().flatten())
    }

    fn own_existing_point(
        &self,
        plan: &Plan,
        identity: &ModelIdentity,
    ) -> Result<Option<Point>, BuildError> {
        let path = self.checkpoint_path();
        match open(&path) {
            Ok((header, reader)) => {
                let help = "choose another folder, or delete that one";
                self.refuse_other_model(&header, plan, identity, help)?;
                Ok(reader.verify().is_ok().then(|| header.point()))
            }
            // One of another version may be whole.
            Err(why) if why.kind() == io::ErrorKind::Unsupported => {
                Err(system(format!("will not replace {}: {why}", path.display())))
            }
            Err(_) => Ok(None),
        }
    }

    /// Saves a checkpoint with the records that `write` gives. On an error, the last checkpoint is
    /// as it was.
    pub fn save(
        &self,
        write: impl FnOnce(&mut Writer<&mut BufWriter<File>>) -> io::Result<()>,
    ) -> Result<(), String> {
        let checkpoint = self.checkpoint_path();
        let draft = self.draft_path();
        let written = self.write_to(if self.link.is_some() { &draft } else { &checkpoint }, write);

        let errors = self.share(written.err().map(|why| self.unwritable(&why)))?;
        if let Some(error) = errors.into_iter().flatten().next() {
            return Err(error);
        }

        // Every process has its draft.
        let Some(link) = self.link else { return Ok(()) };
        file::rename_durably(&draft, &checkpoint).map_err(|why| link.fail(self.unwritable(&why)))
    }

    /// Writes a file that has this path only once it is whole and on the disk.
    fn write_to(
        &self,
        path: &Path,
        write: impl FnOnce(&mut Writer<&mut BufWriter<File>>) -> io::Result<()>,
    ) -> io::Result<()> {
        fs::create_dir_all(self.folder)?;
        let partial = self.checkpoint_path().with_extension("partial");
        let mut staged = Staged::at(&partial)?;
        write(&mut Writer::new(staged.writer())?)?;
        staged.publish_durably(path)
    }

    fn checkpoint_path(&self) -> PathBuf {
        let name = match self.link {
            Some(link) => format!("checkpoint-{}-of-{}", link.process(), link.processes()),
            None => "checkpoint".to_owned(),
        };
        self.folder.join(name)
    }

    fn draft_path(&self) -> PathBuf {
        self.checkpoint_path().with_extension("draft")
    }

    /// Fails unless a checkpoint is of this model, and what the spec had read is still the same.
    fn refuse_other_model(
        &self,
        header: &Header,
        plan: &Plan,
        identity: &ModelIdentity,
        help: &str,
    ) -> Result<(), BuildError> {
        let changed = inputs::changed(header.inputs().unwrap_or_default(), &plan.folder);
        let what = match identity::differences(identity, &header.model_identity()) {
            Some(what) => what,
            None if changed.is_empty() => return Ok(()),
            None => format!("what the spec had read has changed: {}", changed.join(", ")),
        };

        let message =
            format!("the checkpoint in {} is of another model: {what}", self.folder.display());
        Err(BuildError::Configuration(Diagnostic::new(message).help(help)))
    }

    /// Turns an error in any process into one in all.
    fn fail_together<T>(&self, outcome: Result<T, BuildError>) -> Result<T, BuildError> {
        let own = outcome.as_ref().err().map(|error| match error {
            BuildError::Configuration(error) | BuildError::System(error) => error.message.clone(),
            BuildError::Evaluation(fault) => fault.diagnostic.message.clone(),
        });
        let all = self.share(own).map_err(system)?;

        // A process's own error comes first.
        let value = outcome?;
        for (from, message) in all.into_iter().enumerate() {
            if let Some(message) = message {
                return Err(system(format!("process {from}: {message}")));
            }
        }
        Ok(value)
    }

    /// [`Link::share`], also for a process that is alone.
    fn share<T: Serialize + DeserializeOwned>(&self, message: T) -> Result<Vec<T>, String> {
        match self.link {
            Some(link) => link.share(&message),
            None => Ok(vec![message]),
        }
    }

    fn unwritable(&self, why: &io::Error) -> String {
        format!("cannot write a checkpoint in {}: {why}", self.folder.display())
    }
}

/// The header of a checkpoint, and a reader at the search that follows it.
pub fn open(path: &Path) -> io::Result<(Header, Reader<BufReader<File>>)> {
    let mut reader = Reader::new(BufReader::new(File::open(path)?))?;
    Ok((reader.get()?, reader))
}

/// The message for a checkpoint that cannot be read.
pub fn unreadable(path: &Path, why: &io::Error) -> String {
    format!("cannot resume from {}: {why}", path.display())
}

/// The error when there is no checkpoint that all processes have. `why` is what kept this one from
/// opening its own.
fn nothing_to_resume(path: &Path, why: Option<&io::Error>) -> BuildError {
    match why {
        Some(why) if why.kind() == io::ErrorKind::NotFound => {
            let message =
                format!("there is no checkpoint to resume from: {} does not exist", path.display());
            let help = "a cluster resumes with as many processes as saved it; to start afresh, \
                 leave out --resume";
            BuildError::System(Diagnostic::new(message).help(help))
        }
        Some(why) => system(unreadable(path, why)),
        None => system("the processes have no checkpoint in common".to_owned()),
    }
}

fn system(message: String) -> BuildError {
    BuildError::System(Diagnostic::new(message))
}
