//! Running the binary on the project's specs, or on files written for one test.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use proptest::test_runner::{Config as ProptestConfig, RngSeed};
use serde_json::Value as Json;

/// The path of the binary under test.
pub const TLARS: &str = env!("CARGO_BIN_EXE_tlars");

/// The project's root folder.
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A temporary folder of files, which is removed when dropped.
pub struct Folder(tempfile::TempDir);

impl Folder {
    /// An empty folder.
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Writes a file, in place of any that has its name.
    pub fn file(self, name: &str, bytes: impl AsRef<[u8]>) -> Folder {
        std::fs::write(self.path().join(name), bytes).unwrap();
        self
    }

    /// Writes `NAME.tla`, with a module's first and last lines around `body`. Newlines at either
    /// end of the body are dropped, so it starts on line 2.
    pub fn module(self, name: &str, body: &str) -> Folder {
        let body = body.trim_matches('\n');
        let text = format!("---- MODULE {name} ----\n{body}\n====\n");
        self.file(&format!("{name}.tla"), text)
    }

    /// The text of one of its files.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// Runs `tlars` in this folder, to its end.
    pub fn run(&self, args: &[&str]) -> Output {
        run_in(self.path(), args)
    }

    /// Runs `tlars` in this folder, with the words of `line` as its arguments. There is no quoting.
    pub fn run_line(&self, line: &str) -> Output {
        let args: Vec<&str> = line.split_whitespace().collect();
        self.run(&args)
    }
}

/// Runs `tlars` in the project's root, to its end.
pub fn run(args: &[&str]) -> Output {
    run_in(Path::new(ROOT), args)
}

/// Where a run in some folder keeps its caches, so that no test sees another's or the user's.
fn cache_of(folder: &Path) -> PathBuf {
    match folder == Path::new(ROOT) {
        true => Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"),
        false => folder.join("cache"),
    }
}

fn run_in(folder: &Path, args: &[&str]) -> Output {
    let output = Command::new(TLARS)
        .args(args)
        .current_dir(folder)
        .env_remove("TLA_LIBRARY")
        .env("XDG_CACHE_HOME", cache_of(folder))
        .stdin(Stdio::null())
        .output()
        .unwrap();

    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    let Some(code) = output.status.code() else {
        panic!("tlars {args:?} crashed:\n{stderr}");
    };
    Output { code, stdout, stderr }
}

/// The exit code of a run, and what it printed.
pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// Standard output, which must be JSON.
    pub fn json(&self) -> Json {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("no JSON:\n{}{}", self.stdout, self.stderr))
    }

    /// Standard error, standard output and the exit code, without the time taken.
    pub fn text(&self) -> String {
        let lines = self.stderr.lines().chain(self.stdout.lines());
        let lines: Vec<String> = lines.map(without_time).collect();
        format!("{}\n[exit {}]", lines.join("\n").trim_end(), self.code)
    }

    /// Asserts that the run ended with `code`, and that standard error has the words.
    #[track_caller]
    pub fn assert_exit(&self, code: i32, words: &str) {
        assert!(self.code == code && self.stderr.contains(words), "{}", self.text());
    }

    /// Asserts that the run ended with `code`, and that its JSON reports an error whose message has
    /// the words.
    #[track_caller]
    pub fn assert_json_error(&self, code: i32, words: &str) {
        let report = self.json();
        assert_eq!(self.code, code, "{}", self.text());
        assert_eq!(report["result"], "error", "{}", self.text());

        let message = report["error"]["message"].as_str().unwrap();
        assert!(message.contains(words), "{}", self.text());
    }
}

/// A line without an ending such as `, in 0.2 s`, and without trailing spaces.
fn without_time(line: &str) -> String {
    match line.rsplit_once(", in ") {
        Some((counts, time)) if time.ends_with(" s.") => format!("{counts}."),
        _ => line.trim_end().to_owned(),
    }
}

/// The codes of the warnings in a JSON report, in order.
pub fn warning_codes(report: &Json) -> Vec<&str> {
    let warnings = report["warnings"].as_array().unwrap();
    warnings.iter().map(|warning| warning["code"].as_str().unwrap()).collect()
}

/// Compares text with `snapshots/NAME.snap`.
pub fn snapshot(name: &str, text: &str) {
    insta::with_settings!({
        snapshot_path => "../../snapshots",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, {
        insta::assert_snapshot!(name, text);
    });
}

/// Settings for a property-based test that tries the same cases on every run, and so has no need
/// to save those that fail.
pub fn fixed_cases(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}
