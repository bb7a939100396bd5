//! Deep, long and arbitrary input gives a tree or a located error, in time linear in its size.

use proptest::prelude::*;

use super::units;
use crate::base::source::FileId;
use crate::syntax::limits::{MAX_BYTES, MAX_NESTING};
use crate::syntax::{parse_config, parse_expression, parse_module};

/// What opens and what closes each form that can nest.
const NESTS: [(&str, &str); 11] = [
    ("(", ")"),
    ("{", "}"),
    ("<<", ">>"),
    ("F(", ")"),
    ("{x \\in ", " : p}"),
    ("[x \\in ", " |-> 1]"),
    ("[", " EXCEPT !.a = 1]"),
    ("IF ", " THEN 1 ELSE 2"),
    ("LET f[x \\in ", "] == 1 IN 2"),
    ("WF_v(", ")"),
    ("(* ", " *) 1"),
];

/// The message of the error in an expression, if it has one.
fn error(text: &str) -> Option<String> {
    parse_expression(text, FileId::default()).err().map(|error| error.message)
}

fn nest((open, close): (&str, &str), depth: usize) -> String {
    format!("{}1{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn nesting_has_a_limit() {
    for form in NESTS {
        assert_eq!(error(&nest(form, MAX_NESTING / 2 - 1)), None, "{form:?}");
        assert!(error(&nest(form, 100_000)).unwrap().contains("limit of 1000"), "{form:?}");
        assert!(error(&form.0.repeat(MAX_NESTING / 3)).is_some(), "{form:?}");
    }
    assert_eq!(error(&nest(NESTS[0], MAX_NESTING - 2)), None);
    assert!(error(&nest(NESTS[0], MAX_NESTING)).is_some());
}

#[test]
fn modules_and_proofs_share_the_limit() {
    for (start, repeated) in
        [("", "---- MODULE M ---- "), ("THEOREM ", "ASSUME "), ("THEOREM P ", "<+> P ")]
    {
        let text = format!("{start}{}", repeated.repeat(5_000));
        let error = units(&text, FileId::default()).unwrap_err();
        assert!(error.message.contains("limit of 1000"), "{repeated}");
    }
}

#[test]
fn chains_may_be_long() {
    for link in ["a \\/ ", "1 :> 2 @@ ", "~", "IF p THEN 1 ELSE "] {
        assert_eq!(error(&nest((link, ""), 5_000)), None, "{link}");
        assert!(error(&nest((link, ""), 20_000)).unwrap().contains("limit of 10000"), "{link}");
    }
    assert_eq!(error(&"/\\ a\n".repeat(20_000)), None);
}

#[test]
fn files_have_a_limit() {
    assert!(error(&" ".repeat(MAX_BYTES + 1)).unwrap().contains("limit of 8 MiB"));
}

const TOKENS: &str = r#"
    a F 1 ( ) [ ] ]_ { } << >> >>_ , : :: . ! @ _ ' " = == <- -> |-> - + /\ \/ \in \E [] ∧ é \
    (* *) \* IF THEN ELSE LET IN CASE OTHER CHOOSE LAMBDA EXCEPT WF_ INSTANCE WITH LOCAL CONSTANT
    INIT THEOREM ASSUME NEW PROVE BY DEF PROOF QED <1> <2>a <+> ---- MODULE ====
"#;

proptest! {
    #[test]
    fn every_error_has_a_place_in_the_text(
        tokens in prop::collection::vec(
            (prop::sample::select(Vec::from_iter(TOKENS.split_whitespace())), "[ \n\t]?"),
            0..12,
        ),
    ) {
        let soup: String =
            tokens.into_iter().map(|(token, space)| format!("{token}{space}")).collect();
        let module = format!("---- MODULE M ----\nTHEOREM {soup}\n====");
        let config = format!("CONSTANT N = {soup}");

        let file = FileId::default();
        let errors = [parse_module(&module, file).err(), parse_config(&config, file).err()];
        for (text, error) in [module, config].into_iter().zip(errors) {
            let span = error.map(|error| error.span().unwrap()).unwrap_or_default();
            prop_assert!(text.get(span.start as usize..span.end as usize).is_some());
        }
    }
}
