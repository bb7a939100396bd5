//! What a learner is told about each common slip.

use super::{check, outcome, units};
use crate::syntax::parse_module;

#[test]
fn errors_point_at_the_place_and_at_the_opener() {
    check(
        units,
        "A == (1 + 2\nB == 3",
        "2:1 expected `)`, but found `B` | 1:6 | close the bracket...",
    );
    check(
        units,
        "A == IF p THEN 1",
        "1:17 expected ELSE, but found the end of the module | 1:6 | every IF needs...",
    );
    check(units, "A == \"text\nB == 1", "1:6 this string is never closed...");
    check(units, "A == 1 (* (* *)\nB == 1", "1:8 this comment is never closed...");
    check(
        units,
        "A == 1 \u{200B}",
        "1:8 expected a definition, a declaration or `====`, but found the invisible character \
         U+200B",
    );
    check(
        parse_module,
        "---- MODULE M ----\nA == 1\n",
        "2:7 the module has no closing `====` line...",
    );
    check(parse_module, "A == 1", "1:1 this file holds no module...");
}

#[test]
fn the_column_rule_holds_inside_brackets() {
    check(
        units,
        "A == /\\ {1,\n     2}",
        "2:6 `2` ends a bulleted item that is not complete | 1:6...",
    );
    check(
        units,
        "A == /\\ a +\n     /\\ b",
        "2:6 `/\\` ends a bulleted item that is not complete | 1:6...",
    );
    check(units, "A == /\\ IF a\n  THEN b ELSE c", "2:3 `THEN` ends a bulleted item...");
    check(
        units,
        "A == /\\ CASE a -> b\n  [] c -> d",
        "2:3 this `[]` arm belongs to no CASE...",
    );
}

#[test]
fn causes_are_guessed() {
    for (text, advice) in [
        ("Init = x = 0", "two equals signs"),
        ("A == x == 1", "to compare values, write `=`"),
        ("A == x +\nB(y) == 1", "the one before it is unfinished"),
        ("A == “a”", "curly quote"),
        ("A == x != 1", "`#` or `/=`"),
        ("A == S \\subsetq T", "did you mean `\\subseteq`?"),
        ("VARIABELS x, y", "did you mean VARIABLES?"),
        ("A == if p then 1 else 2", "did you mean THEN?"),
        ("A == LET b == 1\n b + 1", "put IN before it"),
        ("A == [1, 2]", "a sequence `<<a, b>>`"),
        ("A == (1, 2)", "a tuple is written"),
        ("A == {x : x}", "write `x \\in S`"),
        ("A == 1 // one more", "a comment starts with"),
        ("CONSTANTS N,\nVARIABLE x", "remove the comma"),
        ("A == \\/ a /\\ b\n      \\/ c", "exactly under the others"),
        ("A == \\/ a /\\ b\n\t\\/ c", "a tab decides a column"),
    ] {
        let report = outcome(units, text);
        assert!(report.contains(advice), "{text}\n{report}");
    }
}
