//! What may be put for the parameters of operators and modules. SANY gives each of these verdicts
//! too.

use super::check;

/// Checks `outer` after a variable `y` and a module `Part` with the body `inner`.
#[track_caller]
fn check_instance(inner: &str, outer: &str, expected: &[&str]) {
    check(&format!("VARIABLE y\n---- MODULE Part ----\n{inner}\n====\n{outer}"), expected);
}

#[test]
fn only_a_leibniz_operator_replaces_a_constant() {
    let substitute = |operator: &str, expected: &[&str]| {
        let operators =
            "Next(a) == a'  Call(G(_), a) == G(a)  Late(a) == Call(Next, a)  Pair(a) == <<a, y'>>";
        let outer = format!("{operators}  INSTANCE Part WITH F <- {operator}");
        check_instance("CONSTANT F(_)", &outer, expected);
    };
    for operator in ["Next", "Late", "ENABLED", "LAMBDA b : []b", "LAMBDA b : {Next(b)}"] {
        substitute(operator, &["not Leibniz cannot replace the constant `F`"]);
    }

    substitute("Pair", &[]);
    substitute("LAMBDA b : Call(Pair, b)", &[]);
}

#[test]
fn every_use_of_a_constant_limits_its_substitute() {
    let temporal = ["[]y | a temporal formula cannot replace the constant `c`"];
    for unit in [
        "A == {c}",
        "ASSUME c = 1",
        "THEOREM c = 1",
        "THEOREM ASSUME c PROVE TRUE",
        "THEOREM TRUE BY c = 1",
    ] {
        check_instance(&format!("CONSTANT c  {unit}"), "INSTANCE Part WITH c <- []y", &temporal);
        check_instance(&format!("CONSTANT c  {unit}"), "INSTANCE Part WITH c <- y'", &[]);
    }
    check_instance("CONSTANT c  A == ~c  ASSUME c", "INSTANCE Part WITH c <- []y", &[]);
}

#[test]
fn limits_pass_through_other_modules() {
    let layers = "CONSTANT c  ASSUME c = 1\n====\n---- MODULE Wider ----\nEXTENDS Part\n====\n\
                  ---- MODULE Outer ----\nCONSTANT d  I == INSTANCE Wider WITH c <- ~d";
    check_instance(layers, "INSTANCE Outer WITH d <- []y", &["cannot replace the constant `d`"]);
    check_instance(layers, "INSTANCE Outer WITH d <- y", &[]);
}

#[test]
fn a_theorem_about_states_keeps_constants_constant() {
    for theorem in ["THEOREM []c", "THEOREM c BY c'", "THEOREM ASSUME NEW VARIABLE z PROVE c"] {
        let expected = ["an expression with variables cannot replace the constant `c`"];
        check_instance(&format!("CONSTANT c  {theorem}"), "INSTANCE Part WITH c <- y", &expected);
    }
}

#[test]
fn the_parameters_of_an_instance_have_limits() {
    let inner = "CONSTANT c  VARIABLE v  Fits == v = c  THEOREM Moves == v' # v";
    let apply = |call: &str, expected: &str| {
        let outer = format!("I(a, b) == INSTANCE Part WITH c <- a, v <- b  It == {call}");
        check_instance(inner, &outer, &[expected]);
    };

    apply("I(1, y)!Fits", "State");
    apply("I(1, y)!Moves", "Action");
    apply(
        "I(y, y)!Fits",
        "y | an expression with variables cannot replace the constant `c`",
    );
    apply(
        "I(1, y')!Fits",
        "y' | an expression with primes cannot replace the variable `v`",
    );
    apply(
        "I(1, y')!Moves",
        "y' | an expression with primes cannot replace the variable `v`",
    );
}

#[test]
fn an_operator_must_take_what_the_module_gives_it() {
    let inner = "CONSTANT F(_), c  A == F(c)";
    check_instance(
        inner,
        "INSTANCE Part WITH F <- LAMBDA a : {a}, c <- []y",
        &["a temporal formula cannot be used"],
    );
    check_instance(inner, "INSTANCE Part WITH F <- LAMBDA a : ~a, c <- []y", &[]);
}

#[test]
fn a_substitution_waits_for_a_recursive_definition() {
    let outer = "RECURSIVE Later  I == INSTANCE Part WITH v <- Later  Later == y'";
    check_instance(
        "VARIABLE v",
        outer,
        &["Later | an expression with primes cannot replace the variable `v`"],
    );
}

#[test]
fn nothing_is_primed_twice_by_a_detour() {
    let twice = ["an action cannot be primed"];
    check("VARIABLE y  It == [y' EXCEPT ![1] = @']", &twice);
    check("VARIABLE y  It == [y EXCEPT ![1] = @']", &["Action"]);
    check("VARIABLE y  A(p) == {p'}  It == A(y')!1", &twice);
    check(
        "VARIABLE y  A(F(_), p) == F(p)  B(G(_), q) == A(G, q)  It == B(LAMBDA z : z', y')",
        &twice,
    );
}

#[test]
fn a_recursive_operator_takes_no_temporal_formula() {
    check(
        "VARIABLE y  RECURSIVE R(_)  R(p) == p  It == R([]y)",
        &["[]y | a temporal formula cannot be the argument"],
    );
    check("VARIABLE y  RECURSIVE R(_)  R(p) == p  It == R(y')", &["Action"]);
}
