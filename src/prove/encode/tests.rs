//! The encoding against the evaluator, on random formulas and states.

use super::System;
use crate::prove::logic::{Formula, Inventory, Problem};
use crate::prove::random::{Generator, MORE_FORMS, STATES, Sort, plan_of, state, truth_of};
use crate::prove::solve::chase::{self, Answer, Budget};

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
            let Some(is_true) = truth_of(formula, &plan) else { continue };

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
