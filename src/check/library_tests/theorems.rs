//! Each theorem of a bundled module is true of the samples.

use super::{Verdict, assert_verdicts, modules_with, trial, verdicts};

/// Its goal is FALSE: it says that its hypotheses cannot all hold.
const CONTRADICTORY: &str = "WellFoundedIsAsymmetric";

/// These hold even of keys outside a function's domain, where a fold cannot be evaluated.
const PARTIAL: [&str; 3] =
    ["FoldFunctionOnSetNonempty", "FoldFunctionOnSetEqual", "SumFunctionOnSetEqual"];

#[test]
fn every_theorem_is_true_of_the_samples() {
    let modules = modules_with("THEOREM");
    assert!(modules.len() > 10);

    for module in &modules {
        for name in module.theorems() {
            let placeholder = format!("THEOREM {name} == TRUE");
            assert!(!module.text.contains(&placeholder), "{name} has no statement");
        }
    }

    assert_verdicts(&modules, |name, verdict| match name {
        CONTRADICTORY => *verdict == Verdict::Vacuous,
        _ if PARTIAL.contains(&name) => matches!(verdict, Verdict::Partial(_)),
        _ => *verdict == Verdict::True,
    });
}

#[test]
fn wrong_statements_are_false() {
    let sequences = r"
        THEOREM Commutes == ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D) PROVE s \o t = t \o s
        THEOREM NoGuard == \A T : Cardinality(T \cup {1}) = Cardinality(T) + 1
        THEOREM NotCommutative ==
            ASSUME NEW V, NEW op(_, _), NEW base \in V, \A a, b \in V : op(a, b) \in V,
                   NEW S \in SUBSET V, NEW x \in S
            PROVE FoldSet(op, base, S) = op(x, FoldSet(op, base, S \ {x}))";
    let induction = r"
        THEOREM NoBase ==
            ASSUME NEW P(_), ASSUME NEW k \in Nat, P(k) PROVE P(k + 1)
            PROVE \A k \in Nat : P(k)
        THEOREM Reflexive == IsWellFoundedOn(OpToRel(=<, Nat), Nat)
        THEOREM Circular == ASSUME NEW Def(_, _), NEW S PROVE WFInductiveUnique(S, Def)";

    for module in [trial("SequencesExt", sequences), trial("WellFoundedInduction", induction)] {
        let verdicts = verdicts(&module);
        assert_eq!(verdicts.len(), 3);
        for (name, verdict) in verdicts {
            assert!(matches!(verdict, Verdict::False(_)), "{name}: {verdict:?}");
        }
    }
}

#[test]
fn statements_without_a_value_or_a_sample_are_not_true() {
    let theorems = r"
        THEOREM MayBeEmpty == ASSUME NEW D, NEW s \in Seq(D) PROVE Head(s) \in D
        THEOREM IsEmpty == Head(<<>>) = 1
        THEOREM NoSample == ASSUME NEW s, s # s PROVE TRUE";

    let found = verdicts(&trial("Sequences", theorems));

    assert!(matches!(found[0].1, Verdict::Partial(_)));
    assert_eq!(found[1].1, Verdict::Undefined);
    assert_eq!(found[2].1, Verdict::Vacuous);
}
