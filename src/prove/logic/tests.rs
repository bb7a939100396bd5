//! Each rewriting against the meaning of what it was given, on random formulas and structures.

use super::random::{Generator, Structure, Valuation};
use super::{Formula, Sort, Variable};

fn structures() -> impl Iterator<Item = Structure> {
    (0..12).map(Structure)
}

#[test]
fn simplifying_a_formula_keeps_its_meaning() {
    let mut generator = Generator::new(1);
    let none = Valuation::default();
    let mut rewritten = 0;
    for case in 0..400 {
        let (formula, meaning) = generator.formula(3, &[]);
        let extreme = formula.with_extreme_witnesses();
        rewritten += usize::from(extreme != formula);

        for at in structures() {
            assert_eq!(at.holds(&formula, &none), meaning(at, &none), "case {case}");
            assert_eq!(at.holds(&extreme, &none), meaning(at, &none), "case {case}");
        }
    }
    assert!(rewritten > 30, "{rewritten}");
}

#[test]
fn what_is_made_of_unknown_parts_is_right_whatever_they_mean() {
    let mut generator = Generator::new(2);
    generator.has_unknowns = true;
    let free = Variable::fresh(Sort::Any);

    let mut determined = 0;
    for case in 0..400 {
        let (formula, meaning) = generator.formula(3, &[free]);
        let guarded = formula.guarded_by(&[]);
        let (sure, condition) = formula.determined(&[free]);

        for (at, element) in structures().zip([0, 1].into_iter().cycle()) {
            let values = Valuation::from_iter([(free, element)]);
            let holds = |formula: &Formula| at.holds(formula, &values);
            let is_true = meaning(at, &values);

            assert!(holds(&guarded.strengthened()) <= is_true, "case {case}");
            assert!(is_true <= holds(&guarded.weakened()), "case {case}");
            if formula.has_unknown() && holds(&condition) {
                assert_eq!(holds(&sure), is_true, "case {case}");
                determined += 1;
            }
        }
    }
    assert!(determined > 100, "{determined}");
}
