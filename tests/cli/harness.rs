//! Running the binary on the project's specs, or on files written for one test.

use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value as Json;

pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn json(&self) -> Json {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("no JSON:\n{}{}", self.stdout, self.stderr))
    }

    /// Both streams and the exit code, without the time taken.
    pub fn text(&self) -> String {
        let untimed = |line: &str| match line.rsplit_once(", in ") {
            Some((counts, time)) if time.ends_with(" s.") => format!("{counts}."),
            _ => line.trim_end().to_owned(),
        };
        let lines: Vec<String> =
            self.stderr.lines().chain(self.stdout.lines()).map(untimed).collect();
        format!("{}\n[exit {}]", lines.join("\n").trim_end(), self.code)
    }
}

pub fn run_in(folder: &Path, args: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tlars"));
    let output = command
        .args(args)
        .current_dir(folder)
        .env_remove("TLA_LIBRARY")
        .stdin(Stdio::null())
        .output()
        .unwrap();

    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let code = output
        .status
        .code()
        .unwrap_or_else(|| panic!("tlars {args:?} crashed:\n{}", text(&output.stderr)));
    Output {
        code,
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// Runs in the project's root.
pub fn run(args: &[&str]) -> Output {
    run_in(Path::new(env!("CARGO_MANIFEST_DIR")), args)
}

/// A temporary folder of files.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn file(self, name: &str, bytes: impl AsRef<[u8]>) -> Folder {
        std::fs::write(self.path().join(name), bytes).unwrap();
        self
    }

    /// Puts a header and a last line around `body`.
    pub fn module(self, name: &str, body: &str) -> Folder {
        self.file(
            &format!("{name}.tla"),
            format!("---- MODULE {name} ----\n{}\n====\n", body.trim_matches('\n')),
        )
    }

    pub fn run(&self, args: &[&str]) -> Output {
        run_in(self.path(), args)
    }
}

/// Compares text with `snapshots/NAME.snap`.
pub fn snapshot(name: &str, text: &str) {
    insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}
