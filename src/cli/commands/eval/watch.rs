//! `eval --watch`: the same command again after each save. The store of values is never freed, so
//! each check is a process of its own.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use notify::{EventKind, RecursiveMode, Watcher};

use crate::load;
use crate::report::Verdict;
use crate::terminal::output::{self, counted};
use crate::terminal::signals;

/// An editor saves in several steps, which count as one if no pause between them is longer than
/// this.
const SETTLE: Duration = Duration::from_millis(100);
/// How often to look whether a running check has ended.
const TICK: Duration = Duration::from_millis(25);

/// What a check reads.
pub struct Inputs {
    /// The modules, the configuration and any trace. Some may not exist yet.
    pub files: Vec<PathBuf>,
    /// Where a module that is missing could appear. Empty if the spec has loaded.
    pub folders: Vec<PathBuf>,
}

type Failure = Box<dyn std::error::Error>;

/// Runs the check again whenever its inputs change. It goes on until it is interrupted, and gives
/// the exit code of the last check.
pub fn repeat(inputs: impl Fn() -> Inputs) -> Result<u8, Failure> {
    let program = std::env::current_exe()?;

    // Interrupts and changes to files come through one channel, so one wait hears both.
    let (sender, messages) = mpsc::channel();
    let interrupter = sender.clone();
    signals::on_interrupt(move || drop(interrupter.send(Message::Interrupted)));
    let mut watcher = notify::recommended_watcher(move |event| {
        if let Some(message) = Message::of(event) {
            let _ = sender.send(message);
        }
    })?;

    loop {
        // A save may change which files the spec reads, so they are found anew each time.
        let watched = Watched::new(inputs());
        watched.register(&mut watcher)?;
        if watched.files.is_empty() {
            return Err("the spec's folder does not exist".into());
        }

        let (effect, exit_code) = watched.wait(Check::spawn(&program)?, &messages)?;
        match effect {
            Effect::Outdated(reason) if watched.settle(&messages)? => {
                let sequel = if exit_code.is_some() {
                    "checking again"
                } else {
                    "restarting"
                };
                output::note(&format!("\n{reason}: {sequel}.\n"));
            }
            _ => return Ok(exit_code.unwrap_or(Verdict::Incomplete.exit_code())),
        }
    }
}

/// What the watcher's thread and the signal handler tell the main thread.
enum Message {
    Changed(Vec<PathBuf>),
    /// The system has dropped events, so anything may have changed.
    Overflowed,
    /// The watcher has failed, so a save could go unseen.
    Failed(notify::Error),
    Interrupted,
}

impl Message {
    /// The message for an event of the watcher, unless it changes no file.
    fn of(event: notify::Result<notify::Event>) -> Option<Message> {
        match event {
            Err(why) => Some(Message::Failed(why)),
            Ok(event) if event.need_rescan() => Some(Message::Overflowed),
            Ok(event) if matches!(event.kind, EventKind::Access(_)) => None,
            Ok(event) => Some(Message::Changed(event.paths)),
        }
    }
}

/// What a message means for the check.
#[derive(Debug, PartialEq)]
enum Effect {
    Nothing,
    /// It must be made again, for this reason.
    Outdated(String),
    Interrupted,
}

/// The process of a check, which ends when this is dropped.
struct Check {
    process: Child,
}

impl Check {
    /// Runs `program` with the arguments of this process, other than `--watch`.
    fn spawn(program: &Path) -> io::Result<Check> {
        let arguments = std::env::args_os().skip(1).filter(|argument| argument != "--watch");
        let process = Command::new(program).args(arguments).stdin(Stdio::null()).spawn()?;
        Ok(Check { process })
    }
}

impl Drop for Check {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// The inputs, by the canonical paths that events give them.
struct Watched {
    files: BTreeSet<PathBuf>,
    folders: BTreeSet<PathBuf>,
}

impl Watched {
    fn new(inputs: Inputs) -> Watched {
        // A link can be replaced, and so can what it leads to. Both are watched.
        let mut files = BTreeSet::new();
        for file in &inputs.files {
            if let Some(folder) = file.parent().and_then(canonical_folder)
                && let Some(name) = file.file_name()
            {
                files.insert(folder.join(name));
            }
            if let Ok(target) = file.canonicalize() {
                files.insert(target);
            }
        }

        let folders = inputs.folders.iter().filter_map(|folder| canonical_folder(folder));
        Watched { files, folders: folders.collect() }
    }

    /// Has the watcher tell of changes to the inputs. It watches their folders, as many editors
    /// save by putting a new file in place of the old.
    fn register(&self, watcher: &mut impl Watcher) -> notify::Result<()> {
        let parents = self.files.iter().filter_map(|file| file.parent());
        let others = self.folders.iter().map(PathBuf::as_path);
        for folder in parents.chain(others) {
            watcher.watch(folder, RecursiveMode::NonRecursive)?;
        }
        Ok(())
    }

    /// Waits for a message that has an effect. Also gives the check's exit code, if it had ended by
    /// then.
    fn wait(
        &self,
        mut check: Check,
        messages: &Receiver<Message>,
    ) -> Result<(Effect, Option<u8>), Failure> {
        let mut exit_code = None;
        loop {
            // Once the check has ended, only a message can bring anything new.
            let message = if exit_code.is_some() {
                Some(messages.recv()?)
            } else {
                messages.recv_timeout(TICK).ok()
            };
            if let Some(message) = message {
                let effect = self.effect(message)?;
                if effect != Effect::Nothing {
                    return Ok((effect, exit_code));
                }
            }

            let status = check.process.try_wait()?;
            if exit_code.is_none()
                && let Some(status) = status
            {
                exit_code = Some(self.announce_end(status));
            }
        }
    }

    /// Says that the check has ended and that the watch goes on. Gives the check's exit code.
    fn announce_end(&self, status: ExitStatus) -> u8 {
        let exit_code = match status.code() {
            Some(code) => code as u8,
            None => {
                output::note(&format!("The check ended with {status}."));
                Verdict::Incomplete.exit_code()
            }
        };

        let files = self.files.iter().filter(|file| file.is_file() && !file.is_symlink());
        let files = counted(files.count() as u64, "file");
        output::note(&format!("\nWatching {files}; Ctrl-C stops."));
        exit_code
    }

    /// Waits for the end of a save. Gives false if it was interrupted.
    fn settle(&self, messages: &Receiver<Message>) -> Result<bool, Failure> {
        let mut last_change = Instant::now();
        while let Some(left) = SETTLE.checked_sub(last_change.elapsed())
            && let Ok(message) = messages.recv_timeout(left)
        {
            match self.effect(message)? {
                Effect::Nothing => {}
                Effect::Outdated(_) => last_change = Instant::now(),
                Effect::Interrupted => return Ok(false),
            }
        }
        Ok(true)
    }

    fn effect(&self, message: Message) -> Result<Effect, Failure> {
        Ok(match message {
            Message::Failed(why) => return Err(why.into()),
            Message::Interrupted => Effect::Interrupted,
            Message::Overflowed => Effect::Outdated("Some changes were missed".to_owned()),
            Message::Changed(paths) => match paths.iter().find_map(|path| self.change(path)) {
                Some(reason) => Effect::Outdated(reason),
                None => Effect::Nothing,
            },
        })
    }

    /// What an event at this path has done to the inputs, if anything.
    fn change(&self, path: &Path) -> Option<String> {
        let name = path.file_name().unwrap_or_default().display();
        let is_module =
            path.extension().is_some_and(|ending| ending == "tla") || load::is_latex(path);
        let is_in_searched_folder = path.parent().is_some_and(|it| self.folders.contains(it));
        if self.files.contains(path) || (is_module && is_in_searched_folder) {
            return Some(format!("{name} was saved"));
        }

        // A watch follows its folder, so it would never again tell of these files.
        let is_watched = self.files.iter().any(|file| file.parent() == Some(path));
        if is_watched && !path.exists() {
            return Some(format!("The folder {name} is gone"));
        }
        None
    }
}

/// The canonical path of a folder, if it exists. The empty path is the current folder.
fn canonical_folder(folder: &Path) -> Option<PathBuf> {
    Path::new(".").join(folder).canonicalize().ok()
}

#[cfg(test)]
mod tests {
    use notify::event::{AccessKind, Event, Flag};

    use super::*;

    fn effect(event: notify::Result<Event>) -> Option<Result<Effect, String>> {
        let watched = Watched::new(Inputs { files: Vec::new(), folders: Vec::new() });
        Message::of(event).map(|message| watched.effect(message).map_err(|why| why.to_string()))
    }

    #[test]
    fn a_failure_of_the_watcher_is_an_error() {
        assert_eq!(
            effect(Err(notify::Error::generic("no more watches"))),
            Some(Err("no more watches".to_owned()))
        );
    }

    #[test]
    fn lost_events_count_as_a_save_and_reading_does_not() {
        let overflow = Event::new(EventKind::Other).set_flag(Flag::Rescan);
        assert!(matches!(effect(Ok(overflow)), Some(Ok(Effect::Outdated(_)))));
        assert_eq!(effect(Ok(Event::new(EventKind::Access(AccessKind::Read)))), None);
    }
}
