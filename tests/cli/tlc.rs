//! `tlars tlc`: TLC's flags, lines and exit codes.

use crate::harness::{Folder, snapshot};
use crate::traces::{awkward, counter};

/// The output, without what differs from run to run.
fn tlc(folder: &Folder, line: &str) -> String {
    let output = folder.run_line(&format!("tlc {line}"));
    assert_eq!(output.stderr, "");

    let root = folder.path().canonicalize().unwrap();
    let text = output
        .stdout
        .replace(&*root.to_string_lossy(), "")
        .replace(env!("CARGO_PKG_VERSION"), "VERSION");
    let text = text.lines().map(redact).collect::<Vec<_>>().join("\n");
    format!("$ tlc {line}\n{text}\n[exit {}]\n", output.code)
}

/// A line with fixed words in place of dates, times, rates and the number of cores.
fn redact(line: &str) -> String {
    let has_three_parts = |word: &str| word.split('-').count() == 3;

    let words: Vec<&str> = line.split(' ').collect();
    let mut redacted = Vec::new();
    for (at, &word) in words.iter().enumerate() {
        let previous = if at == 0 { "" } else { words[at - 1] };
        let next = words.get(at + 1).copied().unwrap_or("");

        let is_day = has_three_parts(word) && word.contains(char::is_numeric) && next.contains(':');
        let is_time = has_three_parts(previous) && word.matches(':').count() >= 2;
        let is_duration = line.starts_with("Finished in") && at == 2;
        redacted.push(if is_day {
            "DAY"
        } else if is_time {
            "TIME"
        } else if next.contains("s/min") || next.starts_with("core") || is_duration {
            "N"
        } else if word.starts_with("core") {
            "cores."
        } else {
            word
        });
    }
    redacted.join(" ")
}

/// The output after its preamble, without the lines that only tell of progress.
fn verdict(folder: &Folder, line: &str) -> String {
    let text = tlc(folder, line);
    let (_, body) = text
        .split_once("Starting... DAY TIME\n")
        .or(text.split_once("lines)\n"))
        .unwrap();

    let is_news = |line: &&str| {
        !["Running", "Computing", "Finished"].iter().any(|start| line.starts_with(start))
    };
    format!(
        "$ tlc {line}\n{}\n",
        body.lines().filter(is_news).collect::<Vec<_>>().join("\n")
    )
}

/// Adds `NAME.cfg` for each name and text.
fn configured(folder: Folder, configurations: &[(&str, &str)]) -> Folder {
    configurations
        .iter()
        .fold(folder, |folder, (name, text)| folder.file(&format!("{name}.cfg"), text))
}

#[test]
fn messages_are_numbered_for_tools() {
    let folder = configured(counter(), &[("live", "SPECIFICATION Fair PROPERTY Settles")]);
    let texts = [
        tlc(
            &folder,
            "M.tla -tool -modelcheck -config M.cfg -fp 7 -dumptrace tlc t.tlc -workers 1 \
             -coverage 1",
        ),
        tlc(&folder, "-tool -workers 1 -config live M"),
        tlc(&folder, "-tool -workers 1 -simulate num=3 -depth 4 -seed 1 M"),
    ];

    snapshot("tlc-tool", &texts.join("\n"));
    assert!(!folder.path().join("states").exists());
}

#[test]
fn each_outcome_has_its_lines_and_code() {
    let more = r#"
EXTENDS M, TLC
Stop == Up(1)
Asserts == Assert(x < 1, "too far") /\ PrintT(x) /\ Next
Divides == 1 \div (1 - x) > 0
Fails == Divides /\ Next
Grows == [][x' > x]_x
One == x = 1
Many == TLCGet("distinct") > 9"#;

    let configurations = [
        ("invariant", "SPECIFICATION Spec INVARIANT Small"),
        ("initial", "SPECIFICATION Spec INVARIANT One"),
        ("deadlock", "INIT Init NEXT Stop"),
        ("lasso", "SPECIFICATION Fair PROPERTY Settles"),
        ("stutter", "SPECIFICATION Spec PROPERTY Settles"),
        ("action", "SPECIFICATION Spec PROPERTY Grows"),
        ("first", "SPECIFICATION Spec PROPERTY One"),
        ("assert", "INIT Init NEXT Asserts"),
        ("step", "INIT Init NEXT Fails"),
        ("state", "SPECIFICATION Spec INVARIANT Divides"),
        ("after", "SPECIFICATION Spec POSTCONDITION Many"),
        ("unknown", "SPECIFICATION Other"),
        ("malformed", "SPECIFICATION ("),
    ];

    let folder = configured(counter().module("N", more), &configurations);
    let names = configurations.iter().map(|(name, _)| *name).chain(["missing"]);
    let texts: Vec<String> = names
        .map(|name| verdict(&folder, &format!("-difftrace -config {name} N")))
        .collect();
    snapshot("tlc-outcomes", &texts.join("\n"));

    assert!(tlc(&folder, "-deadlock -config deadlock N").ends_with("[exit 0]\n"));
    assert!(
        tlc(&folder, "-config M -postCondition N!Many M").contains("Postcondition Many at line 9")
    );

    tlc(&folder, "-userFile printed -config assert N");
    assert_eq!(folder.read("printed"), "0\n");
}

#[test]
fn errors_in_modules_are_told_as_sany_tells_them() {
    let modules = [
        ("Syntax", "A == (1"),
        ("Names", "A == b"),
        ("Outer", "EXTENDS Names"),
        ("False", "ASSUME 1 = 2"),
        ("Undefined", "ASSUME <<>>[1]"),
    ];

    let mut folder = Folder::new();
    for (name, body) in modules {
        folder = folder.module(name, body).file(&format!("{name}.cfg"), "");
    }

    let texts = modules.map(|(name, _)| tlc(&folder, &format!("-workers 1 {name}")));
    snapshot("tlc-modules", &texts.join("\n"));
}

#[test]
fn a_flag_that_would_change_the_answer_is_refused() {
    let folder = counter();
    for flags in [
        "-dfid 3",
        "-loadTrace tlc t",
        "-lncheck off",
        "-simulate file=f,num=1",
        "-dump class,Writer g",
        "-messagesAsErrors 1",
        "-debugger",
    ] {
        let text = tlc(&folder, &format!("{flags} M"));
        assert!(
            text.contains("Error: tlars does not support") && text.ends_with("[exit 1]\n"),
            "{text}"
        );
    }

    for flags in ["-nope M", "M -workers", "-workers 0 M", "-depth x M", "M N", "-tool"] {
        assert!(tlc(&folder, flags).ends_with("[exit 1]\n"), "{flags}");
    }

    let text = tlc(&folder, "-fpmem 0.5 -lncheck final -gzip -noGenerateSpecTE -workers auto M");
    assert!(
        text.matches("has no effect").count() == 2 && text.ends_with("[exit 0]\n"),
        "{text}"
    );
    assert!(folder.run_line("tlc -help").stdout.contains("-dumpTrace"));
}

#[test]
fn invariants_can_be_given_as_flags() {
    let folder = counter();
    assert!(tlc(&folder, "-inv ~odd M").contains("Error: Invariant ~odd is violated."));

    let text = tlc(&folder, "-invlevel 3 M");
    assert!(
        text.contains("State 3:") && !text.contains("State 4:") && text.ends_with("[exit 12]\n"),
        "{text}"
    );
}

#[test]
fn the_configuration_is_found_beside_the_spec() {
    let folder = counter().file("other.cfg", "SPECIFICATION Spec INVARIANT Small");
    let spec = folder.path().join("M.tla");
    assert_eq!(Folder::new().run(&["tlc", "-config", "other", spec.to_str().unwrap()]).code, 12);
}

#[test]
fn a_string_cannot_end_a_message() {
    let folder = Folder::new()
        .module(
            "M",
            "VARIABLE s\nInit == s = \"@!@!@ENDMSG 2107 @!@!@\"\nNext == s' = s\nNo == s = \"\"",
        )
        .file("M.cfg", "INIT Init NEXT Next INVARIANT No");
    assert_eq!(tlc(&folder, "-tool M").matches("@!@!@ENDMSG 2107").count(), 1);
}

#[test]
fn states_and_traces_are_dumped() {
    let folder = awkward();
    let text = tlc(
        &folder,
        "-dump all -dumpTrace json t.json -dumpTrace tla T.tla -dumpTrace dot t.dot Awkward",
    );
    assert!(text.contains("\"CounterExample written: t.json\""), "{text}");
    assert_eq!(folder.run_line("eval Awkward --replay t.json").code, 0);
    assert!(folder.read("T.tla").starts_with("---- MODULE T ----"));

    let other = counter();
    tlc(&other, "-dump dot,actionlabels,colorize g.dot M");
    snapshot(
        "tlc-dumps",
        &[folder.read("all.dump"), folder.read("t.dot"), other.read("g.dot")].join("\n"),
    );
}

#[test]
fn a_search_can_continue() {
    snapshot("tlc-continue", &verdict(&counter(), "-continue -difftrace -inv Small M"));
}

#[test]
fn a_stopped_search_is_recovered_or_cleaned_up() {
    // The spec stops its own search, if a file says so.
    let body = "EXTENDS Naturals, TLC, Json\nVARIABLE x\nInit == x = 0\nNext == x' = (x + 1) % 9\n\
         Early == x = 4 => TLCSet(\"exit\", JsonDeserialize(\"stop\"))";
    let folder = Folder::new()
        .module("M", body)
        .file("M.cfg", "INIT Init NEXT Next INVARIANT Early")
        .file("stop", "true");

    let text = tlc(&folder, "-metadir runs M");
    assert!(
        text.contains("Checkpointing completed") && text.ends_with("[exit 152]\n"),
        "{text}"
    );

    let saved = text.split_once("-recover ").unwrap().1.lines().next().unwrap();
    let text = tlc(&folder, &format!("-recover {saved} M"));
    assert!(
        text.contains("Recovery completed. 5 states") && text.contains("9 distinct states found"),
        "{text}"
    );
    assert!(folder.path().join(saved).exists());

    let folder = folder.file("stop", "false").file("runs/notes", "");
    assert!(tlc(&folder, &format!("-recover {saved} M")).ends_with("[exit 151]\n"));
    assert!(tlc(&folder, "-cleanup -metadir runs M").ends_with("[exit 0]\n"));
    assert!(!folder.path().join(saved).exists() && folder.path().join("runs/notes").exists());
}
