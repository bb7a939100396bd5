//! Configurations, settings from the command line, and encodings.

use super::{check, outcome};
use crate::syntax::{decode, parse_config as config, parse_setting as setting};

#[test]
fn sections() {
    check(config, "\\* nothing", "");
    check(
        config,
        "INIT INIT NEXT N CHECK_DEADLOCK FALSE",
        "init=INIT next=N deadlock=false",
    );
    check(
        config,
        "SPECIFICATION S VIEW V SYMMETRY P ALIAS A",
        "spec=S view=V symmetry=P alias=A",
    );
    check(
        config,
        "INVARIANT A B PROPERTY INVARIANTS I!C PROPERTIES D",
        "invariants=[A B I!C] properties=[D]",
    );
    check(
        config,
        "CONSTRAINTS A ACTION-CONSTRAINT B ACTION_CONSTRAINTS C POSTCONDITION D",
        "constraints=[A] actions=[B C] post=[D]",
    );
}

#[test]
fn constants() {
    check(
        config,
        "CONSTANTS A = -4 B = 1..3 ++ <- Plus C = c INIT I",
        "init=I constants=[(A = (-. 4)) (B = (.. 1 3)) (++ <- Plus) (C = c)]",
    );
    check(
        config,
        "CONSTANT A <- [M] B C = [M] c D = [n |-> 1]",
        "constants=[(A <- M B) (C = M c) (D = (record (n 1)))]",
    );
    check(setting, "Op(1, a)=<<2>>", "(Op [1 a] = (tuple 2))");
    check(setting, "N", "1:2 expected `=` or `<-`, but found the end of the text...");
    check(
        setting,
        "N=1 2",
        "1:5 expected an operator or the end of the text, but found `2`",
    );
}

#[test]
fn mistakes() {
    check(config, "INIT A\nINIT B", "2:6 INIT is given twice | 1:6 | keep one of the two");
    check(config, "CHECK_DEADLOCK no", "1:16 CHECK_DEADLOCK takes TRUE or FALSE, not `no`");
    check(config, "_PERIODIC A _PERIODIC B", "1:23 _PERIODIC is given twice...");
    check(config, "CONSTANT N =\nINIT I", "2:1 expected an expression, but found `INIT`");
}

#[test]
fn misspelt_keywords() {
    for (text, keyword) in [
        ("INIT I INVARIENT P", "INVARIANT"),
        ("CONSTANT N = 1 SPEC S", "SPECIFICATION"),
        ("INVARIANT P constants N = 1", "CONSTANTS"),
    ] {
        let report = outcome(config, text);
        assert!(report.ends_with(&format!("did you mean {keyword}?")), "{text}");
    }
}

#[test]
fn encodings() {
    let units = || "é ==\r\nx\ry".encode_utf16();
    let little: Vec<u8> = units().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = units().flat_map(u16::to_be_bytes).collect();
    let marked_little = [&[0xFF, 0xFE], &little[..]].concat();
    let marked_big = [&[0xFE, 0xFF], &big[..]].concat();
    let marked_utf8 = "\u{FEFF}é ==\r\nx\ry".as_bytes();
    let windows = b"\xE9 ==\nx\ny";

    for bytes in [marked_utf8, windows, &little, &big, &marked_little, &marked_big] {
        assert_eq!(decode(bytes).unwrap(), "é ==\nx\ny");
    }
    assert!(decode(&[0xFF, 0xFE, b'a']).is_err());
}
