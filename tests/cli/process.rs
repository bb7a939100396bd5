//! Runs of the binary that a test stops, limits or runs side by side.

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value as Json;

use crate::harness::{Folder, Output};

/// A folder with the spec `Ring`, its two configurations, and `Endless`.
pub fn ring() -> Folder {
    let endless = "EXTENDS Naturals\nVARIABLES side, turns\nInit == side = 0 /\\ turns = 0\n\
                   Next == side' \\in 0..9 /\\ turns' = turns + 1";
    Folder::new()
        .file("Ring.tla", include_str!("../long_runs/Ring.tla"))
        .file("Ring.cfg", include_str!("../long_runs/Ring.cfg"))
        .file("Symmetric.cfg", include_str!("../long_runs/Symmetric.cfg"))
        .module("Endless", endless)
}

/// `tlars eval --json`, with arguments that have no spaces.
pub fn eval(folder: &Folder, args: &str) -> Output {
    Process::eval(folder, args).wait()
}

/// What must not depend on how a search was run.
pub fn answer(output: &Output) -> Json {
    let mut report = output.json();
    if !report["trace"][0].is_null() {
        report["generated"].take();
    }
    report["exit"] = output.code.into();
    report
}

pub fn await_file(path: &Path) {
    let started = Instant::now();
    while !path.exists() {
        assert!(started.elapsed() < Duration::from_secs(300), "{} never came", path.display());
        std::thread::sleep(Duration::from_micros(200));
    }
}

/// The tests may have been started with signals ignored, as in the background of a script, and
/// tlars would inherit that. A signal that has a handler here has its default action in a child.
#[cfg(unix)]
fn heed_interrupts() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    static HANDLERS: std::sync::Once = std::sync::Once::new();
    HANDLERS.call_once(|| {
        for signal in [SIGHUP, SIGINT, SIGTERM] {
            signal_hook::flag::register_conditional_default(
                signal,
                std::sync::Arc::new(true.into()),
            )
            .unwrap();
        }
    });
}

/// Is killed when dropped.
pub struct Process {
    child: Child,
    streams: tempfile::TempDir,
}

impl Process {
    pub fn eval(folder: &Folder, args: &str) -> Process {
        Process::start(Command::new(env!("CARGO_BIN_EXE_tlars")), folder, args)
    }

    /// After some commands of the shell, such as `ulimit`.
    pub fn eval_after(commands: &str, folder: &Folder, args: &str) -> Process {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{commands}; exec \"$0\" \"$@\""), env!("CARGO_BIN_EXE_tlars")]);
        Process::start(shell, folder, args)
    }

    fn start(mut command: Command, folder: &Folder, args: &str) -> Process {
        #[cfg(unix)]
        heed_interrupts();

        let streams = tempfile::tempdir().unwrap();
        let [out, err] =
            ["out", "err"].map(|name| std::fs::File::create(streams.path().join(name)).unwrap());
        command
            .args(["eval", "--json"])
            .args(args.split_whitespace())
            .current_dir(folder.path());
        Process {
            child: command.stdin(Stdio::null()).stdout(out).stderr(err).spawn().unwrap(),
            streams,
        }
    }

    pub fn signal(&self, name: &str) {
        let line = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    pub fn wait(mut self) -> Output {
        let status = self.child.wait().unwrap();
        let [stdout, stderr] = ["out", "err"]
            .map(|name| std::fs::read_to_string(self.streams.path().join(name)).unwrap());
        Output {
            code: status.code().unwrap_or_else(|| panic!("tlars crashed:\n{stderr}")),
            stdout,
            stderr,
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}
