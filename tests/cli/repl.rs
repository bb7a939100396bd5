//! `tlars repl`, with scripts on standard input.

use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

use crate::harness::{Folder, Output, ROOT, TLARS, snapshot};

/// The text of the spec in `relay`.
pub const RELAY: &str = include_str!("../explore/Relay.tla");

/// A folder with a small spec that sends messages.
pub fn relay() -> Folder {
    Folder::new()
        .file("Relay.tla", RELAY)
        .file("Relay.cfg", include_str!("../explore/Relay.cfg"))
}

/// Runs a script with time to spare on a busy machine, unless `args` set a limit.
pub fn script(folder: impl AsRef<Path>, args: &[&str], lines: &[&str]) -> Output {
    let mut input = tempfile::tempfile().unwrap();
    input.write_all(lines.join("\n").as_bytes()).unwrap();
    input.rewind().unwrap();

    let time_limit = if args.contains(&"--time-limit") {
        &[][..]
    } else {
        &["--time-limit", "3600"]
    };
    let output = Command::new(TLARS)
        .arg("repl")
        .args(args)
        .args(time_limit)
        .current_dir(folder)
        .stdin(input)
        .output()
        .unwrap();

    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Output {
        code: output.status.code().unwrap(),
        stdout,
        stderr,
    }
}

/// Asserts that a script's `:expect` lines hold and no line fails. Gives what it printed.
pub fn holds(folder: impl AsRef<Path>, args: &[&str], lines: &[&str]) -> String {
    let output = script(folder, args, lines);
    assert!(output.code == 0 && output.stderr.is_empty(), "{}", output.text());
    output.stdout
}

#[test]
fn is_a_calculator_with_no_spec() {
    let lines = [
        "1 + 2",
        "Double(x) == 2 * x",
        "{Double(x) : x \\in 1..3}",
        "1 +",
        ":take 1",
        "Len(<<7>>)",
        ":quit",
        "9",
    ];

    let output = script(ROOT, &[], &lines);
    assert_eq!((output.stdout.as_str(), output.code), ("3\n{2, 4, 6}\n1\n", 0));
    assert_eq!(output.stderr.matches("error: ").count(), 2, "{}", output.stderr);
}

#[test]
fn help_lists_the_commands() {
    snapshot("repl_help", &holds(ROOT, &[], &[":help"]));
}

#[test]
fn steps_branches_and_undoes() {
    let lines = [
        ":watch Inside",
        ":take Ask(n1)",
        ":take Grant",
        ":take Enter",
        "phase'[n1] # phase[n1]",
        ":goto 2",
        ":take 2",
        ":undo",
        ":trace",
        ":state",
        ":show Grant",
    ];

    snapshot("repl_steps", &holds(relay().path(), &["Relay"], &lines));
}

#[test]
fn mistakes_are_explained_and_survived() {
    let lines = [
        ":tkae 1",
        ":take 9",
        ":take Grant",
        ":goto 7",
        ":why",
        "phase[n3]",
        "[]Empty",
        "mail'",
        ":off Ask.9",
        ":undo",
    ];

    snapshot("repl_mistakes", &script(relay().path(), &["Relay"], &lines).text());
}

#[test]
fn an_unmet_expectation_fails_the_script() {
    let output = script(relay().path(), &["Relay", "--json"], &["granted", ":expect granted = 1"]);
    assert_eq!((output.code, &output.json()["transcript"][1]["output"]), (1, &"0".into()));
}

#[test]
fn why_not_gives_the_closest_attempt() {
    let lines = [
        ":take Phase1a(1)",
        ":take Phase1b(a3)",
        ":whynot Phase2a(1)",
        ":whynot Phase1b(a3)",
        ":whynot Phase1a(1)",
    ];

    let text = holds(ROOT, &["specs/PaxosSpec.tla"], &lines);
    snapshot("repl_why_not", &text[text.find("> :whynot").unwrap()..]);
}

#[test]
fn why_not_covers_actions_that_were_never_reached() {
    let body = "EXTENDS Naturals\nVARIABLES x, box\nInit == x = 0 /\\ box = {}\n\
         Read(m) == x' = m /\\ UNCHANGED box\n\
         Grow == x' = x + 1 /\\ x' > 5 /\\ UNCHANGED box\n\
         Next == Grow \\/ \\E m \\in box : Read(m)";
    let folder = Folder::new().module("M", body);

    snapshot("repl_deadlock", &holds(folder.path(), &["M"], &[":whynot"]));
}

#[test]
fn what_if_finds_each_thing_that_breaks() {
    let lines = [
        ":break",
        ":guards",
        ":whatif Grant.1",
        ":why Exclusive",
        ":on",
        ":expect Exclusive /\\ OneGrant",
    ];

    snapshot("repl_what_if", &holds(relay().path(), &["Relay"], &lines));
}

#[test]
fn reach_starts_from_the_current_state() {
    let lines = [
        ":take Ask(n2)",
        ":reach Inside # {}",
        ":expect Inside = {n2}",
        ":reach n1 \\in Inside",
        ":reach granted = 1",
    ];

    let text = holds(relay().path(), &["Relay"], &lines);

    for expected in
        ["Reached in 2 steps.", "No state that can be reached from here", "That holds already."]
    {
        assert!(text.contains(expected), "{text}");
    }
}

#[test]
fn one_of_several_initial_states_is_chosen() {
    let folder = Folder::new()
        .module("M", "EXTENDS Naturals\nVARIABLE x\nInit == x \\in 1..3\nNext == x' = 2 * x");
    let lines =
        [":take 2", ":expect x = 2", ":goto 0", ":reach x = 12", ":goto 1", ":expect x = 3"];

    assert!(holds(folder.path(), &["M"], &lines).starts_with("Initial states"));
}

#[test]
fn random_steps_repeat_with_a_seed() {
    let walk = |seed: &str| {
        holds(
            ROOT,
            &["specs/PaxosSpec.tla"],
            &[&format!(":random 6 {seed}"), ":expect Cardinality(sent) = 6"],
        )
    };
    assert_eq!(walk("1"), walk("1"));
}

#[test]
fn a_runaway_expression_is_cut_off() {
    let output = script(ROOT, &["--time-limit", "1"], &["\\A x \\in 1..10^15 : x > 0", "6 * 7"]);
    assert!(output.stderr.contains("was cut off"), "{}", output.stderr);
    assert_eq!(output.stdout, "42\n");
}
