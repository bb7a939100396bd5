//! TLC's folders of runs, each of which may hold a checkpoint, and its lines about them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::flags::Flags;
use super::messages::{Code, now, one_line};
use crate::check::{Notice, Run, Storage};
use crate::terminal::watchdog::Watchdog;

/// The time between checkpoints, by TLC's default.
const DEFAULT_INTERVAL: Duration = Duration::from_mins(30);

/// This run's folder, which is made only when something goes in it.
pub fn run_folder(flags: &Flags) -> PathBuf {
    if let Some(folder) = &flags.recover {
        return folder.clone();
    }

    // A name such as `25-01-31-23-59-59.4242`: the time without its century, and the process.
    let time = now()[2..].replace([' ', ':'], "-");
    root(flags).join(format!("{time}.{}", std::process::id()))
}

/// The folder that holds the folders of all runs.
fn root(flags: &Flags) -> PathBuf {
    flags.metadir.clone().unwrap_or_else(|| flags.spec.with_file_name("states"))
}

/// With `-cleanup`, removes the checkpoints of earlier runs, unless one is being recovered.
pub fn clean_up(flags: &Flags) {
    if !flags.cleanup || flags.recover.is_some() {
        return;
    }
    let Ok(runs) = fs::read_dir(root(flags)) else { return };
    for run in runs.flatten() {
        discard(&run.path());
    }
}

/// Has a run save itself in `folder` and recover as the flags ask, and print TLC's lines on that.
pub fn enable(flags: &Flags, run: Run, folder: &Path, watchdog: &Watchdog) -> Run {
    let interval = flags.checkpoint.unwrap_or(DEFAULT_INTERVAL);
    let saves = !interval.is_zero() && !flags.simulate;
    let storage = Storage {
        checkpoint: saves.then(|| (folder.to_owned(), interval)),
        resume: flags.recover.clone(),
        ..Storage::default()
    };

    // Telling the watchdog keeps Ctrl-C from ending the process in the middle of a checkpoint.
    let watchdog = watchdog.clone();
    let printer = flags.printer.clone();
    let name = folder.display().to_string();
    let notice = move |notice: Notice| match notice {
        Notice::Saving => {
            watchdog.set_saving(true);
            printer.info(Code::CheckpointStart, &format!("Checkpointing of run {name}"));
        }
        Notice::Saved(folder) => {
            watchdog.set_saving(false);
            if folder.is_some() {
                let text = format!("Checkpointing completed at ({})", now());
                printer.info(Code::CheckpointEnd, &text);
            }
        }
        Notice::CheckingLiveness => watchdog.set_slow_to_stop(true),
        Notice::Warning(warning) => printer.warning(&one_line(warning)),
        _ => {}
    };
    Run { storage, notice: Arc::new(notice), ..run }
}

/// Removes a run's checkpoint, and then its folder if nothing else is there.
pub fn discard(folder: &Path) {
    if fs::remove_file(folder.join("checkpoint")).is_ok() {
        let _ = fs::remove_dir(folder);
    }
}
