//! Modules, their units and proofs.

use super::{check, units};
use crate::syntax::parse_module;

#[test]
fn only_the_first_module_counts() {
    check(
        parse_module,
        "a \" (* -----\n---- MODULE A ----\nEXTENDS B, C\n-----\n=====\n (* \" ?",
        "(module A [B C])",
    );
    check(
        parse_module,
        "----MODULE A----\n---- MODULE B ---- ==== ====\n---- MODULE C ---- ====",
        "(module A (module B))",
    );
}

#[test]
fn declarations() {
    check(
        units,
        "VARIABLES x, y CONSTANT N, F(_, _), _ ++ _, -. _",
        "[(variables x y) (constants N F/2 ++/2 -./1)]",
    );
    check(units, "ASSUME P AXIOM Named == Q", "[(assume P) (assume Named Q)]");
}

#[test]
fn definitions() {
    check(
        units,
        r"A == 1 LOCAL F(G(_), x) == x f[n \in S] == n",
        "[(def A 1) (local def F [G/1 x] x) (def f (n : S) n)]",
    );
    check(
        units,
        "a (+) b == a -. a == a a^+ == a",
        r"[(def \oplus [a b] a) (def -. [a] a) (def ^+ [a] a)]",
    );
}

#[test]
fn instances() {
    check(
        units,
        "LOCAL INSTANCE N I(p) == INSTANCE N WITH a <- -p",
        "[(local (instance N)) (def I [p] (instance N (a (-. p))))]",
    );
    check(
        units,
        "INSTANCE N WITH + <- *, F <- -\nA == 1",
        "[(instance N (+ *) (F -)) (def A 1)]",
    );
}

#[test]
fn statements_and_leaf_proofs() {
    check(
        units,
        "LEMMA L == ASSUME NEW x \\in S, STATE P, ASSUME A PROVE B PROVE C \
         BY ONLY D, MODULE N DEFS E, +",
        "[(theorem L ([(Constant x S) (State P) ([A] prove B)] prove C) (by only D (module N) \
         [E +]))]",
    );
    check(units, "THEOREM P PROOF OMITTED HIDE DEF P", "[(theorem P Omitted) (hide [P])]");
}

#[test]
fn steps_nest_by_level() {
    check(
        units,
        "THEOREM T <1>a. P <3>1. Q OBVIOUS <3> QED BY <3>1 <1>2 QED",
        "[(theorem T [(<1>a P [(<3>1 Q Obvious) (<3> qed (by (path <3>1)))]) (<1>2 qed)])]",
    );
    check(
        units,
        "THEOREM T <*> P <+> QED <*> Q PROOF <*> QED <0> QED",
        "[(theorem T [(<*> P [(<+> qed)]) (<*> Q [(<*> qed)]) (<0> qed)])]",
    );
    check(
        units,
        "THEOREM T <1>1 P <2>1 Q <1>2 QED",
        "1:25 expected another step of level 2 | 1:18...",
    );
    check(units, "THEOREM T <1>1 P", "1:11 this proof has no QED step...");
    check(
        units,
        "THEOREM T <1> QED <1> P",
        "1:19 this step comes after the QED that ends the proof",
    );
}

#[test]
fn kinds_of_step() {
    for (step, tree) in [
        (r"f[x \in S] == 1 g == 2", "(def f (x : S) 1) (def g 2)"),
        ("f[x] = 1", "(= (index f x) 1)"),
        ("SUFFICES P", "(suffices P)"),
        ("CASE P", "(case P)"),
        ("HAVE P", "(have P)"),
        ("TAKE x, y", "(take (x y))"),
        ("WITNESS 1, 2", "(witness 1 2)"),
        (r"PICK x \in S : P", "(pick (x : S) P)"),
        ("USE DEF P", "(use [P])"),
    ] {
        check(
            units,
            &format!("THEOREM T <1> {step} <1> QED"),
            &format!("[(theorem T [(<1> {tree}) (<1> qed)])]"),
        );
    }
}
