//! The prover against trying structures one by one.

use super::{Answer, Budget, refute};
use crate::prove::logic::random::{Generator, Structure, Valuation};
use crate::prove::logic::{Formula, Problem, Sort, Term, Variable};

/// The numbers of the formulas that a proof used, if they are shown to contradict each other.
fn contradiction(hypotheses: Vec<Formula>) -> Option<Vec<usize>> {
    let problem = Problem {
        hypotheses,
        axioms: Vec::new(),
        denial: Formula::truth(true),
    };
    match refute(&problem, Budget { work: 60_000, deadline: None }) {
        Answer::Proved { used, .. } => Some(used),
        _ => None,
    }
}

#[test]
fn formulas_that_a_structure_satisfies_are_never_refuted() {
    let mut generator = Generator::new(3);
    let none = Valuation::default();
    for case in 0..300 {
        // So many true formulas leave few other structures, and so catch a wrong clause.
        let mut formulas = Vec::new();
        for depth in [0, 0, 0, 0, 1, 1, 2].repeat(5) {
            let (formula, meaning) = generator.formula(depth, &[]);
            formulas.push(formula.negated_if(!meaning(Structure(case), &none)));
        }
        assert_eq!(contradiction(formulas), None, "case {case}");
    }
}

#[test]
fn the_hypotheses_that_a_proof_used_have_no_model() {
    let mut generator = Generator::new(4);
    let none = Valuation::default();
    let mut proofs = 0;
    for case in 0..150 {
        let (formulas, meanings): (Vec<_>, Vec<_>) =
            (0..12).map(|it| generator.formula(it % 3, &[])).unzip();
        let Some(used) = contradiction(formulas) else { continue };
        proofs += 1;

        let is_model = |at: Structure| used.iter().all(|&it| meanings[it](at, &none));
        assert!(!(0..200).map(Structure).any(is_model), "case {case}");
    }
    assert!(proofs > 50, "{proofs}");
}

#[test]
fn linear_constraints_in_a_box_are_refuted_exactly_if_no_point_satisfies_them() {
    let mut random = fastrand::Rng::with_seed(5);
    let variables = [Sort::Integer; 3].map(Variable::fresh);
    let mut counts = [0; 2];
    for case in 0..400 {
        let mut formulas = Vec::new();
        for own in variables.map(Variable::term) {
            formulas.push(Formula::at_most(&Term::numeral(-2), &own));
            formulas.push(Formula::at_most(&own, &Term::numeral(2)));
        }
        for _ in 0..4 {
            let multiples = variables.map(|it| (random.i64(-3..=3).into(), it.term()));
            let sum = Term::sum(multiples, random.i64(-3..=3).into());
            let compare = if random.u8(..3) == 0 {
                Formula::equal
            } else {
                Formula::at_most
            };
            formulas.push(compare(&sum, &Term::numeral(0)).negated_if(random.u8(..4) == 0));
        }

        let has_solution = (0..125).any(|point: i64| {
            let values = variables.into_iter().zip([1, 5, 25].map(|unit| point / unit % 5 - 2));
            let values = values.collect();
            formulas.iter().all(|formula| Structure(0).holds(formula, &values))
        });
        assert_eq!(contradiction(formulas).is_none(), has_solution, "case {case}");
        counts[usize::from(has_solution)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 80), "{counts:?}");
}

#[test]
fn a_number_that_is_too_large_proves_nothing() {
    let x = Variable::fresh(Sort::Integer).term();
    let huge = Term::numeral(num_bigint::BigInt::from(1) << 200);
    let formulas = vec![Formula::at_most(&Term::numeral(5), &x), Formula::at_most(&x, &huge)];
    assert_eq!(contradiction(formulas), None);
}
