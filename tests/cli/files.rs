//! Files as people save them, and files past the limits.

use std::process::{Command, Stdio};

use serde_json::Value as Json;

use crate::harness::{Folder, ROOT, TLARS, run, snapshot};

const MODULE: &str = "---- MODULE Clock ----
EXTENDS Naturals \\* Zählt die Stunden.
CONSTANT Last
VARIABLE hour
Init == hour = 1
Next == \\/ /\\ hour < Last
           /\\ hour' = hour + 1
        \\/ hour' = 1
Early == hour < 3
====
";

const CONFIG: &str = "\\* Größe\nCONSTANT Last = 4\nINIT Init\nNEXT Next\nINVARIANT Early\n";

/// The ways in which an editor may save a text, each with its name.
fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    vec![
        ("mark", format!("\u{FEFF}{text}").into()),
        (
            "UTF-16LE",
            utf16(&format!("\u{FEFF}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
        ),
        ("UTF-16BE", utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("Latin-1", text.chars().map(|character| character as u8).collect()),
        ("no last newline", text.trim_end().into()),
        ("non-breaking spaces", text.replace(' ', "\u{A0}").into()),
        ("thin spaces", text.replace(' ', "\u{2009}").into()),
    ]
}

/// The parts of the report that must not depend on how the files were saved.
fn result(folder: &Folder, spec: &str) -> [Json; 4] {
    let report = folder.run(&["eval", spec, "--json"]).json();
    [&report["result"], &report["trace"], &report["warnings"], &report["distinct"]].map(Json::clone)
}

fn clock() -> Folder {
    Folder::new().file("Clock.tla", MODULE).file("Clock.cfg", CONFIG)
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let expected = result(&clock(), "Clock");
    let typeset = clock().run_line("translate Clock --to latex").stdout;
    assert_eq!(expected[1].as_array().unwrap().len(), 3);

    for (file, text, spec) in [
        ("Clock.tla", MODULE, "Clock"),
        ("Clock.cfg", CONFIG, "Clock"),
        ("Clock.tex", &typeset, "Clock.tex"),
    ] {
        for (way, bytes) in savings(text) {
            assert_eq!(result(&clock().file(file, bytes), spec), expected, "{file}, {way}");
        }
    }

    let framed = format!("Notes (* \"--\n{MODULE}\\* Last modified by “someone\n\x1A");
    let mixed = [b"\xE9\n", MODULE.replace("Init ==", "Init ≜").as_bytes()].concat();
    for bytes in [framed.into_bytes(), mixed] {
        assert_eq!(result(&clock().file("Clock.tla", bytes), "Clock.tla"), expected);
    }

    let folder = Folder::new();
    std::fs::create_dir(folder.path().join("v1.2 é")).unwrap();
    let folder = folder.file("v1.2 é/Clock.tla", MODULE).file("v1.2 é/Clock.cfg", CONFIG);
    assert_eq!(result(&folder, "v1.2 é/Clock"), expected);
}

#[test]
fn what_is_ambiguous_is_named() {
    let parse = |body: &[u8]| {
        let text = [b"---- MODULE M ----\n", body, b"\n===="].concat();
        Folder::new().file("M.tla", text).run_line("parse M").text()
    };
    let bodies: [&[u8]; 6] = [
        "A == “a”".as_bytes(),
        b"A == \x93a\x94",
        "A == 1\u{200B}".as_bytes(),
        b"A ==\n    \\/ FALSE\n    \\/ TRUE\n\t/\\ FALSE",
        b"A ==\n    /\\ TRUE\n\t/\\ FALSE",
        b"A ==\n\t/\\ TRUE =\n      FALSE",
    ];
    snapshot("files_ambiguous", &bodies.map(parse).join("\n\n"));
}

const ALGORITHM: &str = r"EXTENDS Naturals
(* --algorithm Count {
  variable x = 0;
  macro add(amount) { x := x + amount }
  macro unused() { x := 77 }
  { loop: while (x < 3) { add(1) } }
} The end, in prose. *)";

const TRANSLATION: &str = r#"
\* BEGIN TRANSLATION (chksum(pcal) = "0" /\ chksum(tla) = "5a40b948")
VARIABLES x, pc
Init == x = 0 /\ pc = "loop"
loop == /\ pc = "loop"
        /\ IF x < 3 THEN x' = x + 1 /\ pc' = pc ELSE x' = x /\ pc' = "Done"
Next == loop \/ (pc = "Done" /\ UNCHANGED <<x, pc>>)
\* END TRANSLATION"#;

#[test]
fn an_algorithm_is_compared_with_its_translation() {
    let eval = |text: &str| Folder::new().module("Count", text).run_line("eval Count").text();
    let whole = format!("{ALGORITHM}{TRANSLATION}");
    let stale = whole.replacen("x < 3", "x <= 3", 1);

    for quiet in
        [whole.clone(), whole.replace('\n', "\r\n"), stale.replace("= \"0\"", "\\in STRING")]
    {
        assert!(eval(&quiet).starts_with("No error"), "{}", eval(&quiet));
    }

    let faults = [
        ALGORITHM,
        &format!("{ALGORITHM}\nInv == x < 9"),
        &stale,
        &whole.replace("x + 1", "x + 2"),
    ];
    snapshot("files_pluscal", &faults.map(eval).join("\n\n"));
}

/// The first error, with at most 2 GiB of address space.
#[cfg(unix)]
fn capped_error(folder: &Folder, spec: &str) -> String {
    let script = "ulimit -v 2097152; exec \"$0\" eval \"$1\" --json";
    let output = Command::new("sh")
        .args(["-c", script, TLARS, spec])
        .current_dir(folder.path())
        .output()
        .unwrap();
    assert!(
        matches!(output.status.code(), Some(150 | 151)),
        "{spec}: {}",
        String::from_utf8_lossy(&output.stderr)
    );

    let error = &serde_json::from_slice::<Json>(&output.stdout).unwrap()["error"];
    format!(
        "{}: {}",
        error["location"].as_str().unwrap(),
        error["message"].as_str().unwrap()
    )
}

#[cfg(unix)]
#[test]
fn past_a_limit_comes_a_located_error() {
    let header = r"\@x{}\moduleLeftDash\@xx{ {\MODULE} M}\moduleRightDash\@xx{}";
    let mut folder = Folder::new()
        .module("Open", &format!("A == {}", "(".repeat(100_000)))
        .module("Values", "CONSTANT N")
        .file("Values.cfg", format!("CONSTANT N = {}", "{".repeat(100_000)))
        .file(
            "Groups.tex",
            format!("{header}\\@x{{ A \\.{{\\defeq}} {}", "\\.{".repeat(100_000)),
        )
        .module("Ping", "EXTENDS Pong")
        .module("Pong", "I == INSTANCE Ping");

    // Each of these modules has twice the definitions of the one before.
    let definitions: String = (0..100).map(|at| format!("A{at} == 1\n")).collect();
    folder = folder.module("Twice0", &format!("CONSTANTS c\n{definitions}"));
    for at in 1..40 {
        let body = format!("CONSTANT c\nL == INSTANCE Twice{0}\nR == INSTANCE Twice{0}", at - 1);
        folder = folder.module(&format!("Twice{at}"), &body);
    }

    for at in 0..1_100 {
        folder = folder.module(&format!("Chain{at}"), &format!("EXTENDS Chain{}", at + 1));
    }

    let huge = std::fs::File::create(folder.path().join("Huge.tla")).unwrap();
    huge.set_len(4 << 30).unwrap();
    drop(huge);

    let specs = ["Open", "Values", "Groups.tex", "Ping", "Twice39", "Chain0", "Huge"];
    snapshot("files_limits", &specs.map(|spec| capped_error(&folder, spec)).join("\n"));
}

#[test]
fn a_closed_pipe_changes_no_exit_code() {
    let spec = "specs/TwelveHourClock.tla";
    for args in [
        &["eval", spec][..],
        &["eval", spec, "--json"],
        &["next", spec],
        &["stats", spec],
        &["repl", spec],
        &["translate", spec, "--to", "latex"],
        &["expr", "PrintT(1)"],
        &["parse", "Nowhere"],
        &["completions", "bash"],
        &["--help"],
        &["--wrong"],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(TLARS);
        command.args(args).current_dir(ROOT).stdin(Stdio::null());

        let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(run(args).code), "{args:?}");
    }
}
