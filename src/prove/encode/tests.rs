//! The encoding against the evaluator, on random formulas and states.

use super::System;
use crate::check;
use crate::model::Plan;
use crate::prove::logic::{Formula, Inventory, Problem};
use crate::prove::random::{Generator, Sort, plan_of, run};
use crate::prove::solve::chase::{self, Answer, Budget};
use crate::report::Verdict;

/// Forms that take the paths which integers, sets and records alone do not. `u` holds values of
/// several kinds, `w` is a sequence, and `g` a function whose domain varies.
const MORE_FORMS: &[(Sort, &str)] = &[
    (Sort::Truth, "u[1] = $N"),
    (Sort::Truth, "u[1] \\in $S"),
    (Sort::Truth, "u[2] = $S"),
    (Sort::Truth, "u[3] = $R"),
    (Sort::Truth, "u[3] \\in $M"),
    (Sort::Truth, "u[4] = $F"),
    (Sort::Truth, "u[5] = $B"),
    (Sort::Truth, "u[5]"),
    (Sort::Truth, "w = <<$N, $N>>"),
    (Sort::Truth, "SubSeq(w \\o <<$N>>, $N, $N) = Tail(w)"),
    (Sort::Truth, "Append(w, $N) \\in Seq($S)"),
    (Sort::Truth, "g = [$x \\in $S |-> 1]"),
    (Sort::Truth, "\\E p \\in [{0, 1} -> $S] : p = $F"),
    (Sort::Truth, "\\A <<p, q>> \\in $S \\X $S : p <= q + $N"),
    (Sort::Truth, "$S \\in {$S, $S}"),
    (Sort::Truth, "Cardinality($S) + Cardinality($S) > Cardinality(Small \\ {1})"),
    (Sort::Number, "u[1]"),
    (Sort::Number, "w[$N]"),
    (Sort::Number, "Len(w)"),
    (Sort::Number, "g[$N]"),
    (Sort::Number, "(($N :> $N) @@ g)[$N]"),
    (Sort::Number, "($N - 3) \\div 2"),
    (Sort::Number, "Max($S)"),
    (Sort::Number, "Cardinality({[k |-> $N, v |-> p] : p \\in $S})"),
    (Sort::Number, "Cardinality({p \\in $M : p.k = \"a\"})"),
    (Sort::Number, "CASE $B -> $N [] OTHER -> $N"),
    (Sort::Set, "u[2]"),
    (Sort::Set, "DOMAIN g"),
    (Sort::Set, "{p + q : p \\in $S, q \\in $S}"),
    (Sort::Record, "[$R EXCEPT !.v = $N]"),
];

/// States, as the values of `n`, `s`, `f`, `r`, `w` and `g`.
const STATES: [[&str; 6]; 3] = [
    ["0", "{}", "0", "{}", "<<>>", "{}"],
    ["1", "{0, 2}", "p", "{[k |-> \"a\", v |-> 1], [k |-> \"b\", w |-> {0}]}", "<<1, 0>>", "{1}"],
    ["2", "{1}", "1 - p", "{[k |-> \"a\", v |-> 0], [k |-> \"a\", v |-> 1]}", "<<2>>", "{0, 1}"],
];

fn state([n, s, f, r, w, g]: [&str; 6]) -> String {
    format!(
        "(n = {n} /\\ s = {s} /\\ f = [p \\in 0..1 |-> {f}] /\\ r = {r} /\\ w = {w} \
         /\\ g = [p \\in {g} |-> 1] /\\ u = [p \\in 1..5 |-> CASE p = 1 -> n [] p = 2 -> s \
         [] p = 3 -> [k |-> \"a\", v |-> n] [] p = 4 -> f [] p = 5 -> n > 0])"
    )
}

/// Whether a formula is shown to follow from another.
fn follows(system: &System, hypothesis: &Formula, goal: &Formula) -> bool {
    let [hypothesis, denial] =
        [hypothesis.clone(), !goal.clone()].map(|it| it.weakened().with_extreme_witnesses());
    let axioms = system.axioms(&Inventory::of([&hypothesis, &denial]));
    let problem = Problem { hypotheses: vec![hypothesis], axioms, denial };
    matches!(
        chase::refute(&problem, Budget { work: 40_000, deadline: None }),
        Answer::Proved { .. }
    )
}

#[test]
fn what_is_proved_of_a_state_is_what_the_evaluator_finds() {
    let mut generator = Generator::new(6);
    generator.more_forms = MORE_FORMS;
    let cases = std::env::var("CASES").map_or(70, |it| it.parse().expect("a number"));

    let mut decided = [0; 2];
    for own in STATES {
        let formulas: Vec<String> = (0..cases)
            .map(|it| generator.expression(Sort::Truth, 1 + it % 3, &[]))
            .collect();
        let names: Vec<String> = (0..formulas.len()).map(|number| format!("P{number}")).collect();

        // The steps to the other states give the variables their shapes, and are never taken.
        let steps = STATES.map(|other| format!("(n < 0 /\\ {})", primed(&state(other))));
        let mut body = format!(
            "VARIABLES u, w, g\nTypeOK == {}\nInit == TypeOK\nNext == {}\n",
            state(own),
            steps.join(" \\/ ")
        );
        for (name, formula) in names.iter().zip(&formulas) {
            body += &format!("{name} == {formula}\n");
        }
        let (plan, is_state) =
            plan_of(&body, &names.iter().map(String::as_str).collect::<Vec<_>>());
        let behaviour = plan.behaviour.as_ref().expect("Init and Next");

        for (formula, text) in plan.invariants.iter().zip(&formulas) {
            let alone = Plan { invariants: vec![formula.clone()], ..plan.clone() };
            let is_true = match check::check(&alone, &run(), &mut |_| true).verdict {
                Verdict::Ok => true,
                Verdict::Invariant => false,
                _ => continue,
            };

            // Once with the values written out, and once with them kept in symbols.
            let system = System::new(&plan, behaviour, &[&formula.expr]);
            let encoded = system.encode(&formula.expr);
            let ways = [
                (system.steps[0].guard.clone(), encoded.after[0].clone()),
                (system.encode(&is_state.expr).before, encoded.before),
            ];
            for (count, (given, goal)) in decided.iter_mut().zip(ways) {
                let right = goal.negated_if(!is_true);
                assert!(
                    !follows(&system, &given, &!right.clone()),
                    "{text} is {is_true} in {own:?}"
                );
                *count += usize::from(follows(&system, &given, &right));
            }
        }
    }
    assert!(decided.iter().all(|&count| count > cases), "{decided:?}");
}

/// A formula of [`state`] as an action.
fn primed(state: &str) -> String {
    let variables = ["n", "s", "f", "r", "w", "g", "u"];
    let state = state.replacen('(', "(TRUE /\\ ", 1);
    variables.iter().fold(state, |text, it| {
        text.replace(&format!("/\\ {it} = "), &format!("/\\ {it}' = "))
    })
}
