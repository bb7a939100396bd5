//! Runs of `tlars eval` that a test stops, limits or runs side by side.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value as Json;

use crate::harness::{Folder, Output, TLARS};

/// A run of `tlars eval --json` in the background. It is killed when dropped.
pub struct Process {
    child: Child,
    /// Holds its standard output and error as files, since a pipe that nobody reads would fill up.
    streams: tempfile::TempDir,
}

impl Process {
    /// Starts it in `folder`, with the words of `args` as further arguments.
    pub fn eval(folder: &Folder, args: &str) -> Process {
        Process::start(Command::new(TLARS), folder, args)
    }

    /// Starts it as `eval` does, after some commands of the shell, such as `ulimit`.
    pub fn eval_after(commands: &str, folder: &Folder, args: &str) -> Process {
        // With `exec`, tlars takes over the shell's process, and so gets the signals sent to it.
        let script = format!("{commands}; exec \"$0\" \"$@\"");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, TLARS]);
        Process::start(shell, folder, args)
    }

    fn start(mut command: Command, folder: &Folder, args: &str) -> Process {
        #[cfg(unix)]
        stop_ignoring_signals();

        let streams = tempfile::tempdir().unwrap();
        let child = command
            .args(["eval", "--json"])
            .args(args.split_whitespace())
            .current_dir(folder.path())
            .stdin(Stdio::null())
            .stdout(File::create(streams.path().join("out")).unwrap())
            .stderr(File::create(streams.path().join("err")).unwrap())
            .spawn()
            .unwrap();
        Process { child, streams }
    }

    /// Sends it the signal with a name such as `INT`.
    pub fn signal(&self, name: &str) {
        let line = format!("kill -{name} {}", self.child.id());
        let status = Command::new("sh").args(["-c", &line]).status().unwrap();
        assert!(status.success());
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    /// Waits for it to exit. The test fails if a signal kills it.
    pub fn wait(mut self) -> Output {
        let status = self.child.wait().unwrap();

        let stdout = fs::read_to_string(self.streams.path().join("out")).unwrap();
        let stderr = fs::read_to_string(self.streams.path().join("err")).unwrap();
        let Some(code) = status.code() else {
            panic!("tlars crashed:\n{stderr}");
        };
        Output { code, stdout, stderr }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Runs `tlars eval --json` to its end, with the words of `args` as further arguments.
pub fn eval(folder: &Folder, args: &str) -> Output {
    Process::eval(folder, args).wait()
}

/// The part of a report that must not depend on how the search was run, with the exit code as
/// `exit`.
pub fn answer(output: &Output) -> Json {
    let mut report = output.json();

    // How many states were generated before a violation depends on the order of the search.
    let has_trace = !report["trace"][0].is_null();
    if has_trace {
        report["generated"].take();
    }

    report["exit"] = output.code.into();
    report
}

/// A folder with the spec `Ring` and its two configurations, and the spec `Endless`, which has
/// infinitely many states.
pub fn ring() -> Folder {
    let endless = "EXTENDS Naturals\nVARIABLES side, turns\nInit == side = 0 /\\ turns = 0\n\
                   Next == side' \\in 0..9 /\\ turns' = turns + 1";
    Folder::new()
        .file("Ring.tla", include_str!("../long_runs/Ring.tla"))
        .file("Ring.cfg", include_str!("../long_runs/Ring.cfg"))
        .file("Symmetric.cfg", include_str!("../long_runs/Symmetric.cfg"))
        .module("Endless", endless)
}

/// Waits until a file exists. The test fails after five minutes.
pub fn await_file(path: &Path) {
    let started = Instant::now();
    while !path.exists() {
        assert!(started.elapsed() < Duration::from_secs(300), "{} never came", path.display());
        std::thread::sleep(Duration::from_micros(200));
    }
}

/// Gives the signals that stop a run their default action in every child.
///
/// The tests may have been started with signals ignored, as in the background of a script, and
/// tlars would inherit that. A signal that has a handler here has its default action in a child.
#[cfg(unix)]
fn stop_ignoring_signals() {
    use std::sync::atomic::AtomicBool;
    use std::sync::{Arc, Once};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::flag::register_conditional_default;

    static HANDLERS: Once = Once::new();
    HANDLERS.call_once(|| {
        for signal in [SIGHUP, SIGINT, SIGTERM] {
            let always = Arc::new(AtomicBool::new(true));
            register_conditional_default(signal, always).unwrap();
        }
    });
}
