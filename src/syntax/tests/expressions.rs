//! Precedence, bulleted lists and each form of expression.

use super::check;
use crate::base::source::Sources;
use crate::syntax::ast::ExprKind;
use crate::syntax::parse_expression as expr;

#[test]
fn literals() {
    check(
        expr,
        r"<<12, 1.5, \b101, \o17, \hFf, 2bs, 1..2>>",
        "(tuple 12 1.5 5 15 255 2bs (.. 1 2))",
    );
    check(expr, r#""a\"\\\t(*""#, r#""a\"\\\t(*""#);
    check(expr, "IFFY + INNER + TRUE", "(+ (+ IFFY INNER) TRUE)");
    check(expr, "(* a (* nested *) one *) x\u{A0}\\* and (* a line", "x");
}

#[test]
fn precedence() {
    check(expr, "a + b * c - d", "(+ a (- (* b c) d))");
    check(expr, "-a + -b * c", "(+ (-. a) (-. (* b c)))");
    check(expr, r"~a = b /\ c => []d", r"(=> (/\ (~ (= a b)) c) ([] d))");
    check(expr, r"DOMAIN f \cup SUBSET S", r"(\cup (DOMAIN f) (SUBSET S))");
    check(expr, r"A \X B \X (C \X D)", r"(\X A B ((\X C D)))");
    check(expr, "f'[1].a' = g", "(= (' (field (index (' f) 1) a)) g)");
    check(expr, r"a /\ \E x : b \/ c", r"(/\ a (Exists (x) (\/ b c)))");
    check(expr, "1 + IF p THEN 2 ELSE 3 + 4", "(+ 1 (if p 2 (+ 3 4)))");
}

#[test]
fn overlapping_ranges_conflict() {
    let advice = "add parentheses to say which applies first";
    check(
        expr,
        "a = b = c",
        &format!("1:7 `=` cannot be chained without parentheses | 1:3 | {advice}"),
    );
    check(expr, r"a /\ b \/ c", r"1:8 `/\` and `\/` cannot be mixed...");
    check(expr, "a + b % c", "1:7 `+` and `%` cannot be mixed...");
    check(expr, "[]a = b", "1:5 `[]` and `=` cannot be mixed...");
}

#[test]
fn symbols_have_one_spelling() {
    check(
        expr,
        r"{a /= b, a <= b, a \union b, a (+) b, \lnot a}",
        r"(set (# a b) (=< a b) (\cup a b) (\oplus a b) (~ a))",
    );
    check(expr, "∀ x ∈ ℕ : ¬⟨x⟩ ≠ y ∘ z", r"(Forall (x : Nat) (~ (# (tuple x) (\o y z))))");
    check(expr, r"F(+, -., \intersect, -(1, 2), \o(s, t))", r"F[+ -. \cap -[1 2] \o[s t]]");
}

#[test]
fn columns_shape_lists() {
    check(expr, "/\\ a\n/\\ \\/ b\n   \\/ c\n/\\ d", "(And a (Or b c) d)");
    check(expr, "/\\ \\E x : a\n     /\\ b\n/\\ c", r"(And (Exists (x) (/\ a b)) c)");
    check(expr, "/\\ a\n/\\ b\n=> c", "(=> (And a b) c)");
    check(expr, "/\\ a\n/\\ b\n  => c", "(And a (=> b c))");
    check(expr, "(* é *) ∧ a\n\t∧ b", "(And a b)");
    check(expr, "/\\ (a\n\\* aside\n(* and\nanother *) + b)", "(And ((+ a b)))");
}

#[test]
fn columns_give_an_arm_its_case() {
    check(
        expr,
        "CASE a -> /\\ CASE b -> c\n  [] d -> e",
        "(case (a (And (case (b c)))) (d e))",
    );
    check(
        expr,
        "CASE a -> /\\ CASE b -> c\n             [] d -> e",
        "(case (a (And (case (b c) (d e)))))",
    );
    check(
        expr,
        "CASE a -> CASE b -> c [] OTHER -> d [] e -> []f",
        "(case (a (case (b c) d)) (e ([] f)))",
    );
}

#[test]
fn braces() {
    check(expr, r"{{}, {x \in S}}", r"(set (set) (set (\in x S)))");
    check(expr, r"{x \in S : x \in T}", r"(filter (x : S) (\in x T))");
    check(expr, r"{<<x, y>> \in S \cup T : p}", r"(filter (tuple x y : (\cup S T)) p)");
    check(
        expr,
        r"{x \intersect y : x, y \in S, z \in T}",
        r"(map (\cap x y) (x y : S) (z : T))",
    );
}

#[test]
fn brackets() {
    check(expr, r"[x \in S, y, z \in T |-> 1]", "(function (x : S) (y z : T) 1)");
    check(
        expr,
        r"[x, y \in S |-> [a |-> x, IN |-> y]]",
        "(function (x y : S) (record (a x) (IN y)))",
    );
    check(expr, "[a :> 1 -> [a : S, b : T]]", "(functions (:> a 1) (records (a S) (b T)))");
    check(
        expr,
        "[f EXCEPT ![1, 2].a = @, !.b=<<>>]",
        "(except f ([[1 2] a] @) ([b] (tuple)))",
    );
}

#[test]
fn subscripts() {
    check(
        expr,
        r"[][x \in S]_<<x>> /\ <><<A>>_v",
        r"(/\ ([] (Square (\in x S) (tuple x))) (<> (Angle A v)))",
    );
    check(expr, "WF_v(A(1))", "(WeakFairness A[1] v)");
    check(expr, "SF_I(2)!v(A)", "(StrongFairness A (path I[2] v))");
    check(expr, "WF_<<x>>(A)", "(WeakFairness A (tuple x))");
}

#[test]
fn binders_labels_and_paths() {
    check(
        expr,
        "LET RECURSIVE F(_) F(n) == n IN F(LAMBDA a : a)",
        "(let (recursive F/1) (def F [n] n) F[(lambda [a] a)])",
    );
    check(
        expr,
        "CHOOSE <<a, b>> : here(a, b) :: a",
        "(choose (tuple a b) (label here [a b] a))",
    );
    check(
        expr,
        "A(1)!B!2!<<!(x)!:!@!+(y, z)",
        "(path A[1] B Position(2) Left [x] Colon At +[y z])",
    );
}

#[test]
fn spans_leave_out_spaces_and_comments() {
    let parts = [
        "f (* c *) [1]",
        "WF_v(A)",
        "[A]_v",
        "<<x>>",
        "I!J",
        "F (x)",
        "IF a THEN b ELSE c'",
        "\"é\"",
    ];

    let text = format!("{{ {} }}", parts.join(" (* c *) \\* d \n , "));
    let mut sources = Sources::default();
    let ExprKind::Set(elements) = expr(&text, sources.add("Test", &text)).unwrap().kind else {
        panic!()
    };

    let spanned: Vec<_> = elements.iter().map(|element| sources.text(element.span)).collect();
    assert_eq!(spanned, parts);
}
