//! The files that a spec reads and writes: JSON, and TLC's binary format.

use crate::harness::{Folder, Output};

const PLAIN: &[u8] = include_bytes!("../binary/plain.bin");
const COMPRESSED: &[u8] = include_bytes!("../binary/compressed.bin");

/// Checks one assumption, in a module that has `Sample` and `Json`.
fn assume(folder: Folder, formula: &str, args: &[&str]) -> (Folder, Output) {
    let folder = folder
        .file("Sample.tla", include_str!("../binary/Sample.tla"))
        .file("M.cfg", include_str!("../binary/Sample.cfg"))
        .module("M", &format!("EXTENDS Sample, Json, TLCExt\nASSUME {formula}"));
    let output = folder.run(&[&["eval", "M", "--json"], args].concat());
    (folder, output)
}

/// Asserts that a formula holds. Gives the folder back, with any files that the formula wrote.
#[track_caller]
fn holds(folder: Folder, formula: &str) -> Folder {
    let (folder, output) = assume(folder, formula, &["--allow-io"]);
    assert_eq!(output.code, 0, "{formula}\n{}", output.text());
    folder
}

/// Asserts that evaluating a formula is an error in `M.tla`, whose message has these words.
#[track_caller]
fn fails(folder: Folder, formula: &str, expected: &str) {
    let (_, output) = assume(folder, formula, &["--allow-io"]);

    let error = &output.json()["error"];
    assert!(
        error["message"].as_str().is_some_and(|message| message.contains(expected)),
        "{}",
        output.text()
    );
    assert!(error.to_string().contains("M.tla"), "{error}");
}

fn bytes(folder: &Folder, name: &str) -> Vec<u8> {
    std::fs::read(folder.path().join(name)).unwrap()
}

#[test]
fn a_json_number_loses_its_fraction() {
    let numbers = "[2.9, -2.9, -0.5, 4.0, 25e-1, 1.25E+2, 7e-400, 0.99999999999999999999, \
         5000000000.5, 1e20]";
    let expected = "<<2, -2, 0, 4, 2, 125, 0, 0, 5000000000, 10^20>>";

    holds(
        Folder::new().file("n.json", numbers),
        &format!(r#"JsonDeserialize("n.json") = {expected}"#),
    );
    fails(
        Folder::new().file("n.json", "1e999999999"),
        r#"JsonDeserialize("n.json") = 0"#,
        "too large",
    );
}

#[test]
fn json_may_be_as_loose_as_tlc_allows() {
    let text = "\u{FEFF}// A note.\n{rate: NaN, 'name': \"\\u0041\", \"twice\": 1, \"twice\": 2}";
    let formula = r#"JsonDeserialize("l.json") = [rate |-> "NaN", name |-> "A", twice |-> 2]"#;
    holds(Folder::new().file("l.json", text), formula);
}

#[test]
fn an_error_in_json_names_its_line() {
    let read = r#"ndJsonDeserialize("l.json") = <<>>"#;
    fails(Folder::new().file("l.json", "1\n\n[2 3]\n"), read, "in line 3");
    fails(Folder::new().file("l.json", "1\n[null]\n"), read, "line 2 of l.json: null");
    fails(Folder::new().file("l.json", ""), r#"JsonDeserialize("l.json") = 0"#, "no value");
}

#[test]
fn json_is_written_as_tlc_writes_it() {
    let formula =
        "JsonSerialize(\"one\", <<\"\u{2028}\">>) /\\ ndJsonSerialize(\"lines\", <<{1}, 2>>)";
    let folder = holds(Folder::new(), formula);

    assert_eq!(bytes(&folder, "one"), br#"["\u2028"]"#);
    assert_eq!(bytes(&folder, "lines"), b"[1]\n2\n");
}

#[test]
fn binary_files_of_tlc_are_read() {
    let folder = Folder::new().file("p", PLAIN).file("c", COMPRESSED);
    holds(
        folder,
        r#"IODeserialize("p", FALSE) = Value /\ IODeserialize("c", TRUE) = Value"#,
    );
}

#[test]
fn binary_files_come_back_as_they_were_written() {
    // The last has lengths and references that take four bytes.
    let long = "LET items == [i \\in 1..33000 |-> ToString(i)] IN <<items, items[33000]>>";
    for (value, compressed) in [("Value", "FALSE"), ("Value", "TRUE"), (long, "TRUE")] {
        let write = format!(r#"IOSerialize({value}, "f", {compressed})"#);
        holds(
            Folder::new(),
            &format!(r#"{write} /\ IODeserialize("f", {compressed}) = {value}"#),
        );
    }
}

#[test]
fn a_binary_set_is_left_for_tlc_to_sort() {
    let folder = holds(Folder::new(), r#"IOSerialize({7, None}, "f", FALSE)"#);

    let set_of_two_unsorted = [5, 0xff, 0xff, 0xff, 0xfe];
    let third_model_value = [21, 0, 2];
    let seven = [1, 0, 0, 0, 7];
    assert_eq!(
        bytes(&folder, "f"),
        [&set_of_two_unsorted[..], &third_model_value, &seven].concat()
    );
}

#[test]
fn writing_a_binary_file_needs_permission() {
    let (folder, output) = assume(Folder::new(), r#"IOSerialize(1, "f", FALSE)"#, &[]);
    assert!(output.code != 0 && output.stdout.contains("--allow-io"), "{}", output.text());
    assert!(!folder.path().join("f").exists());
}

#[test]
fn what_the_binary_format_cannot_hold_is_refused() {
    for (value, expected) in [
        ("2^31", "32 bits"),
        ("\"é\"", "only ASCII"),
        ("Nat", "a finite value"),
        ("TLCModelValue(\"other\")", "model values of the configuration"),
    ] {
        fails(Folder::new(), &format!(r#"IOSerialize({value}, "f", FALSE)"#), expected);
    }
}

#[test]
fn a_damaged_binary_file_is_an_error() {
    let mut altered = COMPRESSED.to_vec();
    altered[COMPRESSED.len() - 6] ^= 1;

    for (content, compressed, expected) in [
        (&PLAIN[..PLAIN.len() - 1], "FALSE", "ends in the middle"),
        (&[PLAIN, &[0]].concat(), "FALSE", "goes on after"),
        (&[5, 0x7f, 0xff, 0xff, 0xff], "FALSE", "ends in the middle"),
        (&[7, 0, 1, 26, 0, 0], "FALSE", "a reference leads nowhere"),
        (&[21, 0, 9], "FALSE", "model value number 10"),
        (b"{}", "FALSE", "no value has the tag"),
        (&[7, 0, 1].repeat(20_000), "FALSE", "nested deeper"),
        (&altered, "TRUE", "damaged"),
        (&COMPRESSED[..40], "TRUE", "damaged"),
        (COMPRESSED, "FALSE", "it is compressed"),
        (PLAIN, "TRUE", "it is not compressed"),
    ] {
        fails(
            Folder::new().file("f", content),
            &format!(r#"IODeserialize("f", {compressed}) = 0"#),
            expected,
        );
    }
}
