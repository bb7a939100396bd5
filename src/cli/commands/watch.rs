//! `eval --watch`: the same command again after each save. The store of values is never freed, so
//! each check is a process of its own.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use notify::{EventKind, RecursiveMode, Watcher};

use crate::load;
use crate::report::Verdict;
use crate::terminal::output::{self, counted};

/// An editor saves in several steps, which count as one if no pause between them is longer than
/// this.
const SETTLE: Duration = Duration::from_millis(100);
const TICK: Duration = Duration::from_millis(25);

/// What a check reads.
pub struct Inputs {
    /// Some may not exist yet.
    pub files: Vec<PathBuf>,
    /// Where a module that is missing could appear. Empty if the spec has loaded.
    pub folders: Vec<PathBuf>,
}

enum Signal {
    Changed(Vec<PathBuf>),
    /// The system has dropped events, so anything may have changed.
    Overflowed,
    /// The watcher has failed, so a save could go unseen.
    Failed(notify::Error),
    Interrupted,
}

impl Signal {
    /// Nothing for an event that changes no file.
    fn of(event: notify::Result<notify::Event>) -> Option<Signal> {
        match event {
            Err(why) => Some(Signal::Failed(why)),
            Ok(event) if event.need_rescan() => Some(Signal::Overflowed),
            Ok(event) if matches!(event.kind, EventKind::Access(_)) => None,
            Ok(event) => Some(Signal::Changed(event.paths)),
        }
    }
}

/// What a signal means for the check.
#[derive(Debug, PartialEq)]
enum News {
    Nothing,
    /// It must be made again, for this reason.
    Outdated(String),
    Interrupted,
}

type Failure = Box<dyn std::error::Error>;

/// A check, which ends when this is dropped.
struct Check(Child);

impl Drop for Check {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Goes on until it is interrupted, and gives the exit code of the last check.
pub fn repeat(inputs: impl Fn() -> Inputs) -> Result<u8, Failure> {
    let (sender, signals) = mpsc::channel();
    let program = std::env::current_exe()?;
    let interrupter = sender.clone();
    crate::terminal::signals::on_interrupt(move || drop(interrupter.send(Signal::Interrupted)));
    let mut watcher = notify::recommended_watcher(move |event| {
        if let Some(signal) = Signal::of(event) {
            let _ = sender.send(signal);
        }
    })?;
    loop {
        let watched = Watched::new(inputs());
        // Folders are watched, as many editors save by putting a new file in place of the old.
        for folder in watched
            .files
            .iter()
            .filter_map(|file| file.parent())
            .chain(watched.folders.iter().map(|it| &**it))
        {
            watcher.watch(folder, RecursiveMode::NonRecursive)?;
        }

        if watched.files.is_empty() {
            return Err("the spec's folder does not exist".into());
        }

        let arguments = std::env::args_os().skip(1).filter(|argument| argument != "--watch");
        let check = Check(Command::new(&program).args(arguments).stdin(Stdio::null()).spawn()?);
        let (news, code) = watched.wait(check, &signals)?;
        match news {
            News::Outdated(reason) if watched.settle(&signals)? => {
                let sequel = if code.is_some() { "checking again" } else { "restarting" };
                output::note(&format!("\n{reason}: {sequel}.\n"));
            }
            _ => return Ok(code.unwrap_or(Verdict::Incomplete.exit_code())),
        }
    }
}

/// Inputs by the names that events give them.
struct Watched {
    files: BTreeSet<PathBuf>,
    folders: BTreeSet<PathBuf>,
}

fn real(folder: &Path) -> Option<PathBuf> {
    Path::new(".").join(folder).canonicalize().ok()
}

impl Watched {
    fn new(inputs: Inputs) -> Watched {
        // A link can be replaced, and so can what it leads to.
        let names = |file: &PathBuf| {
            let own = file
                .parent()
                .and_then(real)
                .zip(file.file_name())
                .map(|(folder, name)| folder.join(name));
            [own, file.canonicalize().ok()]
        };
        let files = inputs.files.iter().flat_map(names).flatten().collect();
        Watched {
            files,
            folders: inputs.folders.iter().filter_map(|folder| real(folder)).collect(),
        }
    }

    fn news(&self, signal: Signal) -> Result<News, Failure> {
        Ok(match signal {
            Signal::Failed(why) => return Err(why.into()),
            Signal::Interrupted => News::Interrupted,
            Signal::Overflowed => News::Outdated("Some changes were missed".to_owned()),
            Signal::Changed(paths) => paths
                .iter()
                .find_map(|path| self.change(path))
                .map_or(News::Nothing, News::Outdated),
        })
    }

    /// What an event at this path has done to the inputs, if anything.
    fn change(&self, path: &Path) -> Option<String> {
        let name = path.file_name().unwrap_or_default().display();
        let is_module =
            path.extension().is_some_and(|ending| ending == "tla") || load::is_latex(path);
        if self.files.contains(path)
            || is_module && path.parent().is_some_and(|it| self.folders.contains(it))
        {
            return Some(format!("{name} was saved"));
        }

        // A watch follows its folder, so it would never again tell of these files.
        let is_watched = self.files.iter().any(|file| file.parent() == Some(path));
        (is_watched && !path.exists()).then(|| format!("The folder {name} is gone"))
    }

    /// Waits for news. Also gives the check's exit code, if it had ended by then.
    fn wait(
        &self,
        mut check: Check,
        signals: &Receiver<Signal>,
    ) -> Result<(News, Option<u8>), Failure> {
        let mut code = None;
        loop {
            let signal = if code.is_some() {
                Some(signals.recv()?)
            } else {
                signals.recv_timeout(TICK).ok()
            };
            let news = signal.map_or(Ok(News::Nothing), |signal| self.news(signal))?;
            if news != News::Nothing {
                return Ok((news, code));
            }

            if let (None, Some(status)) = (code, check.0.try_wait()?) {
                code =
                    Some(status.code().map_or(Verdict::Incomplete.exit_code(), |code| code as u8));
                if status.code().is_none() {
                    output::note(&format!("The check ended with {status}."));
                }
                let count =
                    self.files.iter().filter(|file| file.is_file() && !file.is_symlink()).count();
                output::note(&format!(
                    "\nWatching {}; Ctrl-C stops.",
                    counted(count as u64, "file")
                ));
            }
        }
    }

    /// Waits for the end of a save. False if it was interrupted.
    fn settle(&self, signals: &Receiver<Signal>) -> Result<bool, Failure> {
        let mut last = Instant::now();
        while let Some(Ok(signal)) =
            SETTLE.checked_sub(last.elapsed()).map(|left| signals.recv_timeout(left))
        {
            match self.news(signal)? {
                News::Nothing => {}
                News::Outdated(_) => last = Instant::now(),
                News::Interrupted => return Ok(false),
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use notify::event::{AccessKind, Event, Flag};

    use super::*;

    fn news(event: notify::Result<Event>) -> Option<Result<News, String>> {
        let watched = Watched::new(Inputs { files: Vec::new(), folders: Vec::new() });
        Signal::of(event).map(|signal| watched.news(signal).map_err(|why| why.to_string()))
    }

    #[test]
    fn a_failure_of_the_watcher_is_an_error() {
        assert_eq!(
            news(Err(notify::Error::generic("no more watches"))),
            Some(Err("no more watches".to_owned()))
        );
    }

    #[test]
    fn lost_events_count_as_a_save_and_reading_does_not() {
        let overflow = Event::new(EventKind::Other).set_flag(Flag::Rescan);
        assert!(matches!(news(Ok(overflow)), Some(Ok(News::Outdated(_)))));
        assert_eq!(news(Ok(Event::new(EventKind::Access(AccessKind::Read)))), None);
    }
}
