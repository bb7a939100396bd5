//! The encoding against the evaluator, and PTL against a list of behaviours, on random formulas.

use fastrand::Rng;

use super::attempt::{Attempt, Prover};
use super::memory::Memory;
use super::obligation::Obligation;
use super::preparation::Prepared;
use super::selection::Selection;
use super::strategy::is_proved_by;
use super::temporal;
use super::untyped::Manner;
use crate::load::{Loader, Options};
use crate::prove::random::{Generator, HEADER, MORE_FORMS, STATES, Sort, plan_of, state, truth_of};
use crate::prove::solve::solvers::Solvers;

/// The obligations of a module with this body after [`HEADER`], in order.
fn obligations_of(body: &str) -> Vec<Obligation> {
    let folder = tempfile::tempdir().expect("a folder");
    let path = folder.path().join("Random.tla");
    let text = format!("---- MODULE Random ----\n{HEADER}{body}\n====\n");
    std::fs::write(&path, text).expect("a file");

    let mut loader = Loader::default();
    let (plan, module) = loader.open_proofs(&path, &Options::default()).expect(body);
    let selection = Selection::new(&plan.program, module, None).expect(body);
    selection.tasks().into_iter().map(|task| task.obligation.clone()).collect()
}

fn cases(usual: usize) -> usize {
    std::env::var("CASES").map_or(usual, |it| it.parse().expect("a number"))
}

#[test]
fn what_is_proved_of_a_state_is_what_the_evaluator_finds() {
    let solvers = Solvers::new(true, None, None, 1).expect("a thread");
    let memory = Memory::new("", |_| {});
    let prover = Prover {
        solvers: &solvers,
        memory: &memory,
        keeps_scripts: false,
    };
    let mut generator = Generator::new(16);
    generator.more_forms = MORE_FORMS;

    let cases = cases(40);
    let mut decided = 0;
    for own in STATES {
        let formulas: Vec<_> = (0..cases)
            .map(|it| generator.expression(Sort::Truth, 1 + it % 3, &[]))
            .collect();
        let names: Vec<_> = (0..cases).map(|number| format!("P{number}")).collect();
        let mut body =
            format!("VARIABLES u, w, g\nTypeOK == {}\nInit == TypeOK\nNext == FALSE\n", state(own));
        for (name, formula) in names.iter().zip(&formulas) {
            body += &format!("{name} == {formula}\n");
            for claim in [format!("~{name}"), name.clone()] {
                body += &format!(
                    "THEOREM TypeOK => {claim} BY DEF TypeOK, {name}, Small, Records, :>, @@, Max\n"
                );
            }
        }

        let (plan, _) = plan_of(&body, &names.iter().map(String::as_str).collect::<Vec<_>>());
        let obligations = obligations_of(&body);
        for ((formula, text), claims) in
            plan.invariants.iter().zip(&formulas).zip(obligations.chunks(2))
        {
            let Some(is_true) = truth_of(formula, &plan) else { continue };
            let manner = Manner {
                has_integer_variables: generator.random.bool(),
                keeps_membership: generator.random.bool(),
                is_thorough: generator.random.bool(),
            };
            let is_proved = |truth: bool| {
                is_proved_by(prover, &claims[usize::from(truth)], &[Attempt::Builtin(manner, 150)])
            };
            assert!(!is_proved(!is_true), "{text} is {is_true} in {own:?}, with {manner:?}");
            decided += usize::from(is_proved(is_true));
        }
    }
    assert!(decided > cases, "{decided}");
}

/// A temporal formula about two atoms, `n = 0` and `s = 0`.
enum Temporal {
    Atom(usize),
    /// That a step from a state where the first atom is true makes the second true, always.
    Steps(usize, usize),
    Not(Box<Temporal>),
    Or(Box<[Temporal; 2]>),
    Equivalent(Box<[Temporal; 2]>),
    LeadsTo(Box<[Temporal; 2]>),
    Always(Box<Temporal>),
    Eventually(Box<Temporal>),
}

/// A behaviour: the atoms of each state as bits, and the state that follows the last.
struct Lasso {
    states: Vec<usize>,
    back: usize,
}

impl Temporal {
    fn random(random: &mut Rng, depth: usize) -> Temporal {
        let form = if depth == 0 {
            random.usize(..3)
        } else {
            random.usize(2..11)
        };
        let [first, second] = [random.usize(..2), random.usize(..2)];
        let mut part = || Temporal::random(random, depth - 1);
        match form {
            0 | 1 => Temporal::Atom(first),
            2 => Temporal::Steps(first, second),
            3 | 4 => Temporal::Not(part().into()),
            5 | 6 => Temporal::Or([part(), part()].into()),
            7 => Temporal::Equivalent([part(), part()].into()),
            8 => Temporal::LeadsTo([part(), part()].into()),
            9 => Temporal::Always(part().into()),
            _ => Temporal::Eventually(part().into()),
        }
    }

    fn text(&self) -> String {
        let infix = |symbol: &str, [left, right]: &[Temporal; 2]| {
            format!("({} {symbol} {})", left.text(), right.text())
        };
        match self {
            Temporal::Atom(atom) => ["(n = 0)", "(s = 0)"][*atom].to_owned(),
            Temporal::Steps(before, after) => {
                let [before, after] = [*before, *after].map(|it| Temporal::Atom(it).text());
                format!("([][{before} => {after}']_f /\\ ~<><<~({before} => {after}')>>_r)")
            }
            Temporal::Not(part) => format!("(~{})", part.text()),
            Temporal::Or(parts) => infix("\\/", parts),
            Temporal::Equivalent(parts) => infix("<=>", parts),
            Temporal::LeadsTo(parts) => infix("~>", parts),
            Temporal::Always(part) => format!("([]{})", part.text()),
            Temporal::Eventually(part) => format!("(<>{})", part.text()),
        }
    }

    /// Its truth from some state of a behaviour in which each step changes `f` and `r`.
    fn holds(&self, lasso: &Lasso, at: usize) -> bool {
        let later = |at: usize| at.min(lasso.back)..lasso.states.len();
        let next = |at: usize| {
            if at + 1 == lasso.states.len() {
                lasso.back
            } else {
                at + 1
            }
        };
        let has = |atom: usize, at: usize| lasso.states[at] >> atom & 1 == 1;
        match self {
            Temporal::Atom(atom) => has(*atom, at),
            Temporal::Steps(before, after) => {
                later(at).all(|at| !has(*before, at) || has(*after, next(at)))
            }
            Temporal::Not(part) => !part.holds(lasso, at),
            Temporal::Or(parts) => parts.iter().any(|part| part.holds(lasso, at)),
            Temporal::Equivalent(parts) => parts[0].holds(lasso, at) == parts[1].holds(lasso, at),
            Temporal::LeadsTo(parts) => later(at).all(|at| {
                !parts[0].holds(lasso, at) || later(at).any(|at| parts[1].holds(lasso, at))
            }),
            Temporal::Always(part) => later(at).all(|at| part.holds(lasso, at)),
            Temporal::Eventually(part) => later(at).any(|at| part.holds(lasso, at)),
        }
    }
}

/// Every behaviour with at most five states.
fn short_lassos() -> Vec<Lasso> {
    let mut lassos = Vec::new();
    for length in 1..=5 {
        for code in 0..1 << (2 * length) {
            let states: Vec<usize> = (0..length).map(|at| code >> (2 * at) & 3).collect();
            lassos.extend((0..length).map(|back| Lasso { states: states.clone(), back }));
        }
    }
    lassos
}

#[test]
fn temporal_logic_proves_just_what_no_short_behaviour_refutes() {
    let mut random = Rng::with_seed(16);
    let mut formula = |depth| Temporal::random(&mut random, depth);
    let implications: Vec<_> =
        (0..cases(300)).map(|it| [formula(1 + it % 3), formula(it % 3)]).collect();

    // The primed atoms are tied to the others only where those are mentioned too.
    let given = "[](n = 0 \\/ n # 0), [](s = 0 \\/ s # 0)";
    let theorem = |[premise, goal]: &[Temporal; 2]| {
        format!("THEOREM ASSUME {given}, {} PROVE {} OBVIOUS\n", premise.text(), goal.text())
    };
    let body: String = implications.iter().map(theorem).collect();
    let obligations = obligations_of(&format!("{body}THEOREM f' # f /\\ r' # r OBVIOUS"));
    let never_stutters = &obligations[implications.len()].goal.formula;

    let lassos = short_lassos();
    let mut valid = 0;
    for ([premise, goal], obligation) in implications.iter().zip(&obligations) {
        let prepared = Prepared::new(obligation);
        let mut facts = prepared.temporal_facts();
        facts.push((never_stutters.clone(), true));

        let is_valid = lassos.iter().all(|it| !premise.holds(it, 0) || goal.holds(it, 0));
        let follows = temporal::follows(&facts, &prepared.expanded.goal);
        assert_eq!(follows, is_valid, "{} => {}", premise.text(), goal.text());
        valid += usize::from(is_valid);
    }
    assert!(valid > implications.len() / 10, "{valid}");
}
