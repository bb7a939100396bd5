//! `translate` between ASCII, Unicode and LaTeX, and a `.tex` as a SPEC.

use crate::harness::{Folder, snapshot};

const TICKETS: &str = include_str!("../translate/Tickets.tex");

const LISTS: &str = r#"
EXTENDS Naturals
Op(S) == \A x \in S : /\ x # "/\\ 50%"  \* A /\ in a {comment} stays.
                      /\ \/ <<x>> \in S
                         \/ x <= 1
                      => [y \in S |-> y] = <<>>
"#;

/// A folder with `TICKETS` as `t.tex`, in which the first `old` is replaced by `new`.
fn tickets(old: &str, new: &str) -> Folder {
    assert!(TICKETS.contains(old));
    Folder::new().file("t.tex", TICKETS.replacen(old, new, 1))
}

#[test]
fn unicode_shifts_bullets_and_comes_back_as_it_was() {
    let folder = Folder::new().module("M", LISTS);
    assert_eq!(folder.run_line("translate M --to unicode --output u").code, 0);
    snapshot("translate_unicode", &folder.read("u/M.tla"));
    assert_eq!(folder.run_line("translate u/M --to ascii").stdout, folder.read("M.tla"));
}

#[test]
fn latex_is_a_document_or_a_fragment_and_reads_back() {
    let folder = Folder::new().module("M", LISTS);
    let fragment = folder.run_line("translate M --to latex --fragment").stdout;
    snapshot("translate_latex", fragment.split_once("\\tlastart\n").unwrap().1);

    assert_eq!(folder.run_line("translate M --to latex --output .").code, 0);
    assert!(
        folder.read("M.tex").starts_with("\\documentclass")
            && folder.read("M.tex").contains(&fragment)
    );
    assert!(!fragment.contains("usepackage") && !fragment.contains("{document}"));

    assert_eq!(
        folder.run_line("translate M.tex --to ascii").stdout,
        folder.read("M.tla").replace("<=", "=<")
    );
    assert_eq!(folder.run_line("expr Op({}) M.tex").stdout, "TRUE\n");
}

#[test]
fn every_module_of_a_document_is_recovered() {
    let folder = tickets("", "");
    let output = folder.run_line("translate t.tex --to ascii --output out --json").json();

    let note = |note: &serde_json::Value| {
        format!("{} {}\n", note["location"], note["message"].as_str().unwrap())
    };
    let notes: String = output["warnings"].as_array().unwrap().iter().map(note).collect();
    snapshot(
        "translate_recovered",
        &(notes + &folder.read("out/Tickets.tla") + &folder.read("out/TicketsProp.tla")),
    );
    assert_eq!(output["modules"][1]["text"], folder.read("out/TicketsProp.tla"));
}

#[test]
fn a_document_is_a_spec_whose_modules_find_each_other() {
    let check = concat!(
        r"eval t.tex --module Tickets --rename \mathcal{C}=Clerks,T=Numbers ",
        "--const Clerks={c} --const Numbers=1..2 --json"
    );

    let folder = tickets("", "");
    assert_eq!(folder.run_line(check).json()["distinct"], 4);
    assert_eq!(folder.run_line(&format!("{check} --inv Few")).json()["violated"], "Few");

    let folder = tickets(r"{\EXTENDS} Tickets", "");
    assert_eq!(
        folder.run_line(&format!("{check} --inv Few --with TicketsProp")).json()["violated"],
        "Few"
    );
}

#[test]
fn errors_point_into_the_latex() {
    for (old, new, message, location) in [
        (r"Give ( c )}", r"Give}", "Give", "t.tex:25:51"),
        (r"\Clerks \.{:}", r"\Tellers \.{:}", r"unknown macro `\Tellers`", "t.tex:25:37"),
        (r"\@pvspace{8.0pt}", r"\stray", r"unknown macro `\stray`", "t.tex:19:1"),
        (r"{\mathcal{C}}", r"{\Clerks\Clerks}", "expand without end", "t.tex:25:37"),
        (r"\.{\cup} T}", r"\.{\cup} )}", "expected", "t.tex:24:60"),
    ] {
        let error =
            &tickets(old, new).run_line("parse t.tex --module Tickets --json").json()["error"];
        assert!(error["message"].as_str().unwrap().contains(message), "{error}");
        assert_eq!(error["location"], location, "{error}");
    }
}

#[test]
fn what_cannot_be_meant_is_refused() {
    let folder = tickets("", "").file("empty.tex", "Nothing here.").module("M", "");
    for (command, code, words) in [
        ("translate t.tex --to ascii", 151, "several modules: Tickets, TicketsProp"),
        ("eval t.tex", 150, "--module Tickets"),
        ("translate t.tex --to ascii --module Other", 150, "has no module Other"),
        ("translate M --to ascii --module Other", 150, "has no module Other"),
        ("translate empty.tex --to ascii", 150, "no typeset module"),
        ("translate M --to ascii --fragment", 151, "only for LaTeX"),
        (r"translate t.tex --to ascii --rename \mathcal{T}=T", 150, "that name is taken"),
        ("translate t.tex --to ascii --rename C=IF", 150, "does not give a TLA+ name"),
        (
            "translate t.tex --to ascii --rename Z=Zones",
            150,
            r"it has \mathcal{C}, \mathcal{T}",
        ),
    ] {
        let output = folder.run_line(command);
        assert!(
            output.code == code && output.stderr.contains(words),
            "{command}: {}",
            output.text()
        );
    }
}

#[test]
fn files_are_written_all_or_none_and_overwritten_only_by_force() {
    let folder = tickets(r"{\OBVIOUS}", r"\plainly");
    assert_eq!(folder.run_line("translate t.tex --to ascii --output out").code, 150);
    assert!(!folder.path().join("out").exists());
    assert_eq!(folder.run_line("translate t.tex --to ascii --module Tickets").code, 0);

    let folder = tickets("", "").file("TicketsProp.tla", "mine");
    assert_eq!(folder.run_line("translate t.tex --to ascii --output .").code, 153);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
    assert_eq!(folder.read("TicketsProp.tla"), "mine");

    assert_eq!(folder.run_line("translate t.tex --to ascii --output . --force").code, 0);
    assert!(folder.read("TicketsProp.tla").contains("MODULE TicketsProp"));
}
