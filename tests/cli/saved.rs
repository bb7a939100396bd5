//! Saved behaviours: `--trace-out`, `--trace`, `:save` and `:load`.

use crate::harness::Folder;
use crate::repl::{RELAY, holds, relay, script};

const VERSION_1: &str = include_str!("../explore/version-1.json");

#[test]
fn version_1_is_read_and_written() {
    let folder = relay().file("old.json", VERSION_1);
    holds(
        folder.path(),
        &["Relay", "--trace", "old.json"],
        &[":expect Inside = {n1}", ":save new.json"],
    );
    assert_eq!(folder.read("new.json"), VERSION_1);

    assert_eq!(folder.run_line("eval Relay --inv Empty --trace-out found.json").code, 12);
    assert_eq!(folder.read("found.json"), VERSION_1);
}

#[test]
fn a_name_picks_no_other_format_but_itf() {
    let folder = relay();
    for name in ["t", "t.mmd", "t.tlc.json", "t.md"] {
        assert_eq!(folder.run(&["eval", "Relay", "--inv", "Empty", "--trace-out", name]).code, 12);
        assert_eq!(folder.read(name), VERSION_1);
    }
}

#[test]
fn a_simulation_saves_its_behaviour() {
    let folder = relay();
    let output = folder.run_line("simulate Relay --inv Empty --seed 1 --trace-out t.json");
    assert_eq!(output.code, 12);

    holds(folder.path(), &["Relay", "--trace", "t.json"], &[":expect ~Empty"]);
}

#[test]
fn the_traces_of_other_tools_open_too() {
    let folder = relay();
    folder.run_line("eval Relay --inv Empty --trace-out tlc.json --trace-format tlc");

    holds(
        folder.path(),
        &["Relay", "--trace", "tlc.json"],
        &[":expect Inside = {n1}", ":save t.itf.json"],
    );
    holds(folder.path(), &["Relay"], &[":load t.itf.json", ":save t.json"]);
    assert_eq!(folder.read("t.json"), VERSION_1);
}

#[test]
fn an_alias_does_not_hide_the_variables() {
    let folder = Folder::new()
        .module(
            "M",
            "EXTENDS Naturals\nVARIABLE x\nInit == x = 0\nNext == x' \\in {x + 1, x + 2}\n\
             Small == x < 4\nShown == [y |-> 0]",
        )
        .file("M.cfg", "INIT Init NEXT Next INVARIANT Small ALIAS Shown");

    assert_eq!(folder.run_line("eval M --trace-out t.json").code, 12);
    holds(folder.path(), &["M", "--trace", "t.json"], &[":expect x = 2 /\\ x' = 4"]);
}

#[test]
fn guards_that_are_off_are_saved_too() {
    let folder = relay();
    holds(folder.path(), &["Relay"], &[":whatif Grant.1", ":save t.json"]);
    holds(folder.path(), &["Relay"], &[":load t.json", ":expect ~Exclusive"]);
}

#[test]
fn a_changed_spec_replays_as_far_as_it_can() {
    let folder = relay()
        .file("t.json", VERSION_1)
        .file("Relay.tla", RELAY.replace("to |-> n] \\in", "to |-> n] \\notin"));

    let text = holds(
        folder.path(),
        &["Relay", "--trace", "t.json"],
        &[":expect granted = 1 /\\ Empty"],
    );
    assert!(text.contains("Only 3 of 4 states could be replayed: Enter(n1)"), "{text}");
}

#[test]
fn other_files_are_refused() {
    let folder = relay()
        .file("later.json", VERSION_1.replace("\"version\": 1", "\"version\": 2"))
        .file("other.json", "[]");
    for (file, message) in [
        ("later.json", "version 2"),
        ("other.json", "not a saved behaviour"),
        ("no.json", "cannot read"),
    ] {
        let output = script(folder.path(), &["Relay", "--trace", file], &[]);
        assert!(output.code != 0 && output.stderr.contains(message), "{}", output.text());
    }

    assert_eq!(folder.run_line("eval Relay --trace-out t.tla").code, 2);
    assert_eq!(folder.run_line("eval Relay --inv Empty --trace-out no/t.json").code, 153);
}
