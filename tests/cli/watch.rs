//! `eval --watch`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::harness::{Folder, TLARS};

/// A running `eval --watch`. It is killed when dropped.
struct Watching {
    child: Child,
    /// The lines of its standard output and error, as they come.
    lines: Receiver<String>,
}

impl Watching {
    fn start(folder: &Folder) -> Watching {
        Watching::of(folder, "M")
    }

    fn of(folder: &Folder, spec: &str) -> Watching {
        let (reader, writer) = std::io::pipe().unwrap();

        // The timeout ends a check that a failed test leaves behind.
        let child = Command::new(TLARS)
            .args(["eval", spec, "--watch", "--workers", "1", "--timeout", "120"])
            .current_dir(folder.path())
            .stdin(Stdio::null())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn()
            .unwrap();

        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(reader)
                .lines()
                .map_while(Result::ok)
                .try_for_each(|it| sender.send(it))
        });
        Watching { child, lines }
    }

    /// Reads on until each of the texts has come, in order and each on a line of its own.
    fn expect(&self, texts: &[&str]) {
        for text in texts {
            while !self.lines.recv_timeout(Duration::from_secs(100)).expect(text).contains(text) {}
        }
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

#[test]
fn each_file_of_the_spec_is_watched() {
    let folder = Folder::new().module(
        "M",
        "EXTENDS Base\nVARIABLE x\nInit == x = Start\nNext == x' = x\nZero == x = 0",
    );
    let watching = Watching::start(&folder);
    watching.expect(&["Base", "Watching 1 file"]);

    let folder = folder.module("Base", "Start == 0");
    watching.expect(&[
        "Base.tla was saved: checking again",
        "No error was found",
        "Watching 2 files",
    ]);

    let folder = folder.file("M.cfg", "INIT Init NEXT Next INVARIANT Zero");
    watching.expect(&["M.cfg was saved", "Zero holds", "Watching 3 files"]);

    // As an editor does that writes a new file and renames it.
    let folder = folder
        .file("new", "---- MODULE Base ----\nStart == 1\n====")
        .module("Unrelated", "");
    std::fs::rename(folder.path().join("new"), folder.path().join("Base.tla")).unwrap();
    watching.expect(&["Base.tla was saved", "Zero is violated", "Watching 3 files"]);
}

#[test]
fn a_save_restarts_a_check() {
    let spec = |next: &str| {
        format!(
            "EXTENDS Naturals, TLC\nASSUME PrintT(\"begun\")\nVARIABLE x\nInit == x = 0\n\
             Next == {next}"
        )
    };
    let folder = Folder::new().module("M", &spec("x' = x + 1"));
    let watching = Watching::start(&folder);
    watching.expect(&["begun"]);

    let _folder = folder.module("M", &spec("x' = 1"));
    watching.expect(&["M.tla was saved: restarting", "2 distinct states", "Watching"]);
}

#[test]
fn a_missing_folder_is_an_error() {
    let output = Folder::new().run_line("eval no/M --watch");
    output.assert_exit(153, "cannot watch");
}

#[test]
fn a_folder_that_moves_away_ends_the_watch() {
    let outer = Folder::new();
    let inner = outer.path().join("specs");
    std::fs::create_dir(&inner).unwrap();
    let outer = outer.file("specs/M.tla", "---- MODULE M ----\nASSUME TRUE\n====");

    let mut watching = Watching::of(&outer, "specs/M");
    watching.expect(&["Watching 1 file"]);
    std::fs::rename(inner, outer.path().join("moved")).unwrap();
    watching.expect(&["cannot watch"]);
    assert_eq!(watching.child.wait().unwrap().code(), Some(153));
}
