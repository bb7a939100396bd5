//! `eval --watch`: the same command again after each save. The store of values is never freed, so each check is a
//! process of its own.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use notify::{EventKind, RecursiveMode, Watcher};

use super::output::{self, counted};
use crate::check::Verdict;
use crate::load;

/// An editor saves in several steps, which count as one if no pause between them is longer than this.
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
    Interrupted,
}

/// A check, which ends when this is dropped.
struct Check(Child);

impl Drop for Check {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Goes on until it is interrupted, and gives the exit code of the last check.
pub fn repeat(inputs: impl Fn() -> Inputs) -> Result<u8, Box<dyn std::error::Error>> {
    let (sender, signals) = mpsc::channel();
    let (program, interrupter) = (std::env::current_exe()?, sender.clone());
    let _ = ctrlc::set_handler(move || drop(interrupter.send(Signal::Interrupted)));
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        if let Some(event) = event.ok().filter(|event| !matches!(event.kind, EventKind::Access(_))) {
            let _ = sender.send(Signal::Changed(event.paths));
        }
    })?;
    loop {
        let watched = Watched::new(inputs());
        // Folders are watched, as many editors save by putting a new file in place of the old.
        for folder in
            watched.files.iter().filter_map(|file| file.parent()).chain(watched.folders.iter().map(|it| &**it))
        {
            watcher.watch(folder, RecursiveMode::NonRecursive)?;
        }
        if watched.files.is_empty() {
            return Err("the spec's folder does not exist".into());
        }
        let arguments = std::env::args_os().skip(1).filter(|argument| argument != "--watch");
        let check = Check(Command::new(&program).args(arguments).stdin(Stdio::null()).spawn()?);
        let (saved, code) = watched.wait(check, &signals)?;
        let Some(saved) = saved.filter(|_| watched.settle(&signals)) else {
            return Ok(code.unwrap_or(Verdict::Incomplete.exit_code()));
        };
        let name = saved.file_name().unwrap_or_default().display();
        output::note(&format!(
            "\n{name} was saved: {}.\n",
            if code.is_some() { "checking again" } else { "restarting" }
        ));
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
            let own = file.parent().and_then(real).zip(file.file_name()).map(|(folder, name)| folder.join(name));
            [own, file.canonicalize().ok()]
        };
        let files = inputs.files.iter().flat_map(names).flatten().collect();
        Watched { files, folders: inputs.folders.iter().filter_map(|folder| real(folder)).collect() }
    }

    fn saved(&self, paths: Vec<PathBuf>) -> Option<PathBuf> {
        paths.into_iter().find(|path| {
            let is_module = path.extension().is_some_and(|ending| ending == "tla") || load::is_latex(path);
            self.files.contains(path) || is_module && path.parent().is_some_and(|it| self.folders.contains(it))
        })
    }

    /// The file that was saved, unless an interrupt came first; and the check's exit code, if it had ended by then.
    fn wait(&self, mut check: Check, signals: &Receiver<Signal>) -> std::io::Result<(Option<PathBuf>, Option<u8>)> {
        let mut code = None;
        loop {
            match if code.is_some() { signals.recv().ok() } else { signals.recv_timeout(TICK).ok() } {
                Some(Signal::Interrupted) => return Ok((None, code)),
                Some(Signal::Changed(paths)) => {
                    if let saved @ Some(_) = self.saved(paths) {
                        return Ok((saved, code));
                    }
                }
                None => {}
            }
            if let (None, Some(status)) = (code, check.0.try_wait()?) {
                code = Some(status.code().map_or(Verdict::Incomplete.exit_code(), |code| code as u8));
                if status.code().is_none() {
                    output::note(&format!("The check ended with {status}."));
                }
                let count = self.files.iter().filter(|file| file.is_file() && !file.is_symlink()).count();
                output::note(&format!("\nWatching {}; Ctrl-C stops.", counted(count as u64, "file")));
            }
        }
    }

    /// Waits for the end of a save. False if it was interrupted.
    fn settle(&self, signals: &Receiver<Signal>) -> bool {
        let mut last = Instant::now();
        while let Some(Ok(signal)) = SETTLE.checked_sub(last.elapsed()).map(|left| signals.recv_timeout(left)) {
            let Signal::Changed(paths) = signal else { return false };
            last = self.saved(paths).map_or(last, |_| Instant::now());
        }
        true
    }
}
