//! TLC's folders of runs, each of which may hold a checkpoint, and its lines about them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::flags::Flags;
use super::loading::text;
use super::messages::{Code, now};
use crate::check::{Notice, Run, Storage};
use crate::terminal::watchdog::Watchdog;

/// TLC's own.
const INTERVAL: Duration = Duration::from_mins(30);

impl Flags {
    fn root(&self) -> PathBuf {
        self.metadir.clone().unwrap_or_else(|| self.spec.with_file_name("states"))
    }

    /// This run's folder, which is made only when something goes in it.
    pub fn folder(&self) -> PathBuf {
        let name = format!("{}.{}", now()[2..].replace([' ', ':'], "-"), std::process::id());
        self.recover.clone().unwrap_or_else(|| self.root().join(name))
    }

    pub fn clean_up(&self) {
        let runs = fs::read_dir(self.root()).into_iter().flatten().flatten();
        runs.filter(|_| self.cleanup && self.recover.is_none())
            .for_each(|run| discard(&run.path()));
    }

    pub fn with_checkpoints(&self, run: Run, folder: &Path, watch: &Watchdog) -> Run {
        let interval =
            Some(self.checkpoint.unwrap_or(INTERVAL)).filter(|it| !it.is_zero() && !self.simulate);
        let checkpoint = interval.map(|interval| (folder.to_owned(), interval));
        let storage = Storage {
            checkpoint,
            resume: self.recover.clone(),
            ..Storage::default()
        };

        // This keeps Ctrl-C from ending the process in the middle of a checkpoint.
        let watch = watch.clone();
        let printer = self.printer.clone();
        let name = folder.display().to_string();
        let notice = move |notice: Notice| match notice {
            Notice::Saving => {
                watch.set_saving(true);
                printer.info(Code::CheckpointStart, &format!("Checkpointing of run {name}"));
            }
            Notice::Saved(folder) => {
                watch.set_saving(false);
                if folder.is_some() {
                    printer.info(
                        Code::CheckpointEnd,
                        &format!("Checkpointing completed at ({})", now()),
                    );
                }
            }
            Notice::CheckingLiveness => watch.set_slow_to_stop(true),
            Notice::Warning(warning) => printer.warning(&text(warning)),
            _ => {}
        };
        Run { storage, notice: Arc::new(notice), ..run }
    }
}

/// Removes a run's checkpoint, and its folder if nothing else is there.
pub fn discard(folder: &Path) {
    let _ = fs::remove_file(folder.join("checkpoint")).and_then(|()| fs::remove_dir(folder));
}
