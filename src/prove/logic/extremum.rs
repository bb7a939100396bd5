//! Integers with an upper bound have a greatest, and those with a lower bound a least. No
//! first-order solver knows that, so it is built into the formulas that need it.
//!
//! "No element of S is the greatest" says that each has a greater one, and a solver that follows
//! that never stops. So "there is a greater one" is rewritten to "there is a greater one that is
//! the greatest, or else S has no bound". The two are equivalent, whatever S is.

use num_traits::{One, Signed};

use super::formula::{Formula, Kind};
use super::term::{Role, Sort, Substitution, Term, Variable};

/// A formula `\E y : R(y) /\ y > x`, or the same with `<`, taken apart.
struct Beyond {
    /// `y`, and whatever else the quantifier binds.
    bound: Vec<Variable>,
    body: Formula,
    /// The `y`.
    further: Variable,
    /// The `x`, which the formula mentions nowhere else.
    from: Variable,
    /// Whether `y` is in a column of a finite relation, and so has a bound.
    is_bounded: bool,
}

impl Formula {
    /// An equivalent formula, in which the witness of "there is a greater one" is the greatest.
    /// The formula must have no unknown part.
    pub fn with_extreme_witnesses(&self) -> Formula {
        let inside = self.map_parts(Formula::with_extreme_witnesses);
        let Some((bound, body)) = (!inside.clone()).witnesses() else { return inside };

        // This is `\A x : ~R(x) \/ ...`, with the negations of the disjuncts in `conjuncts`.
        let conjuncts = body.conjuncts();
        let rewritten = Formula::all(conjuncts.iter().map(|conjunct| {
            let disjunct = !conjunct.clone();
            match Beyond::of(&disjunct, &bound, &conjuncts) {
                Some(beyond) => !beyond.extreme(&disjunct),
                None => conjunct.clone(),
            }
        }));
        if rewritten == body {
            inside
        } else {
            !Formula::exists(&bound, rewritten)
        }
    }
}

impl Beyond {
    /// Takes a formula apart, if its `x` is among `outer` and some guard has it where `y` is.
    fn of(formula: &Formula, outer: &[Variable], guards: &[Formula]) -> Option<Beyond> {
        let (bound, body) = formula.witnesses()?;
        let conjuncts = body.conjuncts();
        let (further, from) = conjuncts.iter().find_map(|it| strict_order(it, &bound, outer))?;
        if conjuncts.iter().filter(|it| it.mentions_any(&[from])).count() > 1 {
            return None;
        }

        let guarded: Vec<_> = guards.iter().flat_map(|guard| columns(guard, from)).collect();
        let own: Vec<_> = conjuncts.iter().flat_map(|it| columns(it, further)).collect();
        if !own.iter().any(|column| guarded.contains(column)) {
            return None;
        }

        let is_bounded = conjuncts.iter().any(|it| is_finite_in(it, further, &bound));
        Some(Beyond { bound, body, further, from, is_bounded })
    }

    /// What takes the place of `formula`, which this was made from.
    fn extreme(&self, formula: &Formula) -> Formula {
        let beyond = |place: Variable| {
            formula.substituted(&Substitution::from_iter([(self.from, place.term())]))
        };
        let last = Formula::exists(&self.bound, self.body.clone().and(!beyond(self.further)));
        if self.is_bounded {
            return last;
        }

        let limit = Variable::fresh(Sort::Integer);
        last.or(Formula::forall(&[limit], beyond(limit)))
    }
}

/// The `y` and `x` of a formula `y > x` or `y < x`, where `y` is `inner` and `x` is `outer`.
fn strict_order(
    formula: &Formula,
    inner: &[Variable],
    outer: &[Variable],
) -> Option<(Variable, Variable)> {
    let Kind::AtMostZero(sum) = formula.kind() else { return None };
    let at_most_zero = if formula.is_negated() {
        sum.times(-1).shifted(1)
    } else {
        sum.clone()
    };
    let (parts, constant) = at_most_zero.summands();
    let [(one, _), (other, _)] = &parts[..] else { return None };
    if !constant.is_one() || !one.abs().is_one() || *one != -other {
        return None;
    }

    let among = |variables: &[Variable]| {
        let mut found = parts.iter().filter_map(|(_, term)| term.as_variable());
        found.find(|variable| variables.contains(variable))
    };
    Some((among(inner)?, among(outer)?))
}

/// The places at which an atom has a variable, each as a relation's name and a column.
fn columns(atom: &Formula, variable: Variable) -> Vec<(String, usize)> {
    match atom.kind() {
        Kind::Holds(relation, arguments) if !atom.is_negated() => {
            let places = (0..arguments.len()).filter(|&at| arguments[at] == variable.term());
            places.map(|at| (relation.name.clone(), at)).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether an atom is true for finitely many values of `variable`, as all of `bound` vary.
fn is_finite_in(atom: &Formula, variable: Variable, bound: &[Variable]) -> bool {
    let Kind::Holds(relation, arguments) = atom.kind() else { return false };
    let Role::Finite { owners } = relation.role else { return false };
    let varies = |term: &Term| bound.iter().any(|&variable| term.mentions(variable));
    !atom.is_negated()
        && !arguments[..owners].iter().any(varies)
        && arguments[owners..].contains(&variable.term())
}
