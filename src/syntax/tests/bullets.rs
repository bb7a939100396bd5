//! The warning for a bullet that is one column out of line.

use crate::base::source::Sources;
use crate::syntax::{layout_warnings, parse_module};

/// Checks the line in `formula` and the side of each warning, in ASCII and in Unicode.
#[track_caller]
fn check(formula: &[&str], expected: &[(usize, &str)]) {
    let ascii = format!("---- MODULE M ----\nIt ==\n{}\n====", formula.join("\n"));
    let unicode = ascii.replace("/\\", "∧ ").replace("\\/", "∨ ");

    for text in [ascii, unicode] {
        let mut sources = Sources::default();
        let module = parse_module(&text, sources.add("M", &text)).unwrap();
        let warnings: Vec<_> = layout_warnings(&text, &module).collect();

        assert_eq!(warnings.len(), expected.len(), "{text}\n{warnings:?}");
        for (warning, (line, side)) in warnings.iter().zip(expected) {
            let (line_in_module, _) = sources.position(warning.span().unwrap());
            assert_eq!(line_in_module - 2, *line, "{text}");
            assert!(
                warning.message.contains(&format!("one column to the {side}")),
                "{text}\n{warning:?}"
            );
        }
    }
}

#[test]
fn a_bullet_too_far_right_joins_the_item_above() {
    for item in
        ["a => b", "IF a THEN b ELSE c", "CASE a -> b", r"\A x \in S : P(x)", "a <=> b", "a ~> b"]
    {
        check(&[&format!(r"  /\ {item}"), r"   /\ d", r"  /\ e"], &[(2, "right")]);
    }
    check(&[r"  /\ a", r"   /\ b => c"], &[(2, "right")]);
    check(&[r"  \/ \E x \in S : P(x)", r"   \/ d"], &[(2, "right")]);
    check(&[r"  \/ IF a THEN b ELSE c", r"(**)\/ d"], &[]);
    check(&[r"   \/ IF a THEN b ELSE c", r"(**)\/ d"], &[(2, "right")]);
}

#[test]
fn a_bullet_too_far_left_ends_the_list() {
    check(&[r"  /\ a", r" /\ b => c"], &[(2, "left")]);
    check(&[r"  /\ a", r" /\ b", r" /\ c => d"], &[(2, "left")]);
    check(&[r"  \/ a", r" \/ IF b THEN c ELSE d", r"  \/ e"], &[(2, "left")]);
    check(&[r"~ /\ a", r" /\ b"], &[(2, "left")]);
}

#[test]
fn lists_are_found_wherever_they_are() {
    check(
        &[r"LET A == \/ p", r"         \/ /\ a => b", r"             /\ c", r"IN A"],
        &[(3, "right")],
    );
    check(&[r"TRUE THEOREM /\ a => b", r"              /\ c"], &[(2, "right")]);
    check(
        &[r"TRUE THEOREM p", r"<1> CASE /\ a => b", r"          /\ c", r"<1> QED"],
        &[(3, "right")],
    );
    check(&[r"TRUE ASSUME {/\ a => b", r"              /\ c}"], &[(2, "right")]);
}

#[test]
fn a_slip_that_changes_nothing_is_left_alone() {
    check(&[r"  /\ a", r"   /\ b", r" /\ c"], &[]);
    check(&[r"  /\ \E x \in S : P(x)", r"   /\ b"], &[]);
    check(&[r"  \/ \A x \in S : P(x)", r"   \/ b"], &[]);
    check(&[r"  /\ LET y == 1 IN P(y)", r"   /\ b"], &[]);
    check(&[r"  \/ a => b", r"   \/ c"], &[]);
    check(&[r"  \/ /\ a", r"     /\ b", r"   \/ c"], &[]);
}

#[test]
fn an_operator_that_can_be_no_bullet_is_left_alone() {
    check(&[r"  /\ a => b", r"     /\ c"], &[]);
    check(&[r"  /\ \A x \in S : P(x)", r"   /\ Q(x)"], &[]);
    check(&[r"  /\ (a => b", r"   /\ c)"], &[]);
    check(&[r"  /\ a =>", r"   /\ b", r"   /\ c"], &[]);
}
