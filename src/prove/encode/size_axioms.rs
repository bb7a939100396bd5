//! What a quorum argument needs to know of the sizes of finite sets. Each axiom says that some
//! sizes compare in a certain way, or else that an element shows why they need not.

use super::Encoder;
use super::counting::range_size;
use super::symbols::Compound;
use super::value::Value;
use crate::prove::logic::{Formula, Inventory, Role, Sort, Term, Variable};

/// How many of the spec's constant ranges have their sizes stated.
const MAX_RANGES: usize = 3;

/// How many constant sets are tried as the whole that quorums are parts of.
const MAX_WHOLES: usize = 6;

/// Writes formulas about the counted sets of one sort.
struct Sizes<'e> {
    encoder: &'e Encoder<'e>,
    sets: Sort,
    elements: Sort,
}

impl Encoder<'_> {
    /// The axioms for each sort of sets that some formulas count.
    pub(super) fn size_axioms(&self, inventory: &Inventory) -> Vec<Formula> {
        let mut axioms = Vec::new();
        for elements in [Sort::Any, Sort::Integer] {
            let sets = self.sort(Compound::Counted(elements));
            let size = self.symbol("size of", vec![sets], Some(Sort::Integer), Role::Free);
            if inventory.has(&size) {
                axioms.extend(Sizes { encoder: self, sets, elements }.axioms(inventory));
            }
        }
        axioms
    }
}

impl Sizes<'_> {
    fn axioms(&self, inventory: &Inventory) -> Vec<Formula> {
        let (ranges, mut axioms): (Vec<Term>, Vec<Formula>) = self.ranges().into_iter().unzip();
        let mut constants = self.constant_sets(inventory);
        constants.extend(self.union(&constants));
        constants.extend(ranges);

        axioms.extend(self.of_any_sets());
        constants.reverse();
        constants.truncate(MAX_WHOLES);
        for whole in &constants {
            axioms.extend(self.of_parts(whole, &constants));
        }
        axioms
    }

    /// The spec's constant ranges, such as the nodes `1..N`, each with the formula of its size.
    fn ranges(&self) -> Vec<(Term, Formula)> {
        let encoder = self.encoder;
        let mut ranges = encoder.symbols.borrow().ranges.clone();
        ranges.truncate(if self.elements == Sort::Integer { MAX_RANGES } else { 0 });

        let sized = |(low, high): &(Term, Term)| {
            let element = Variable::fresh(Sort::Integer);
            let is_member =
                encoder.is_in_range(&Value::Integer(element.term()), Some(low), Some(high));
            let set = encoder.counted(element, is_member);
            let has_size =
                encoder.equal(&Value::Integer(encoder.size(&set)), &range_size(low, high));
            (set, has_size)
        };
        ranges.iter().map(sized).collect()
    }

    /// The counted sets that depend on the constants alone.
    fn constant_sets(&self, inventory: &Inventory) -> Vec<Term> {
        let is_constant = |set: &&Term| {
            let mention = self.at_most(&[set], &[], 0);
            mention.variables().is_empty() && self.encoder.is_constant(&mention)
        };
        let counted = inventory.constants.iter().filter(|term| term.sort() == self.sets);
        counted.filter(is_constant).cloned().collect()
    }

    /// The union of some sets, if there are several. A quorum may be a part of `Good \cup Bad`,
    /// though the spec counts only each of them.
    fn union(&self, sets: &[Term]) -> Option<Term> {
        let element = Variable::fresh(self.elements);
        let is_member = Formula::any(sets.iter().map(|set| self.encoder.has(set, &element.term())));
        (sets.len() > 1).then(|| self.encoder.counted(element, is_member))
    }

    fn of_any_sets(&self) -> Vec<Formula> {
        let variables = [self.sets; 2].map(Variable::fresh);
        let [a, b] = &variables.map(Variable::term);
        let axioms = [
            // The sizes 0, 1 and 2.
            self.at_most(&[], &[a], 0),
            self.at_most(&[a], &[], 0).or(self.some(&[a], &[])),
            self.at_most(&[], &[a], -1).or(!self.some(&[a], &[])),
            self.at_most(&[a], &[], 1).or(self.some_two(&[a], &[])),
            self.at_most(&[], &[a], -2).or(!self.some_two(&[a], &[])),
            // A subset is no larger, a proper one is smaller, and one more element adds one.
            self.at_most(&[a], &[b], 0).or(self.some(&[a], &[b])),
            Formula::any([
                self.at_most(&[a], &[b], -1),
                self.some(&[a], &[b]),
                !self.some(&[b], &[a]),
            ]),
            self.at_most(&[a], &[b], 1).or(self.some_two(&[a], &[b])),
        ];
        axioms.map(|axiom| Formula::forall(&variables, axiom)).into()
    }

    /// The axioms about the parts of one constant set.
    fn of_parts(&self, whole: &Term, constants: &[Term]) -> Vec<Formula> {
        let variables = [self.sets; 3].map(Variable::fresh);
        let [a, b, c] = &variables.map(Variable::term);
        let unless_outside = |parts: &[&Term], claims: [Formula; 2]| {
            let strays = parts.iter().map(|part| self.some(&[part], &[whole]));
            Formula::forall(&variables, Formula::any(claims.into_iter().chain(strays)))
        };

        // Two or three parts that are too large together have an element in common.
        let mut axioms = vec![
            unless_outside(&[a, b], [self.at_most(&[a, b], &[whole], 0), self.some(&[a, b], &[])]),
            unless_outside(
                &[a, b, c],
                [self.at_most(&[a, b, c], &[whole, whole], 0), self.some(&[a, b, c], &[])],
            ),
        ];

        let others: Vec<&Term> = constants.iter().filter(|other| *other != whole).collect();
        for (at, &other) in others.iter().enumerate() {
            // Two that are larger still have one outside another set.
            let are_small = self.at_most(&[a, b], &[whole, other], 0);
            axioms.push(unless_outside(&[a, b], [are_small, self.some(&[a, b], &[other])]));

            // A union is no larger than its parts together.
            for &third in &others[..at] {
                let is_covered = !self.some(&[whole], &[other, third]);
                axioms.push(is_covered.implies(self.at_most(&[whole], &[other, third], 0)));
            }
        }
        axioms
    }

    /// That the sizes of some sets add up to at most those of others, plus a number.
    fn at_most(&self, small: &[&Term], large: &[&Term], slack: i64) -> Formula {
        let total = |sets: &[&Term]| {
            sets.iter()
                .fold(Term::numeral(0), |total, set| total.plus(&self.encoder.size(set)))
        };
        Formula::at_most(&total(small), &total(large).shifted(slack))
    }

    /// That some element is in all of some sets, and in none of others.
    fn some(&self, inside: &[&Term], outside: &[&Term]) -> Formula {
        let element = Variable::fresh(self.elements);
        Formula::exists(&[element], self.is_placed(element, inside, outside))
    }

    /// The same for two different elements.
    fn some_two(&self, inside: &[&Term], outside: &[&Term]) -> Formula {
        let elements = [self.elements; 2].map(Variable::fresh);
        let differ = !Formula::equal(&elements[0].term(), &elements[1].term());
        let are_placed = Formula::all(elements.map(|it| self.is_placed(it, inside, outside)));
        Formula::exists(&elements, are_placed.and(differ))
    }

    fn is_placed(&self, element: Variable, inside: &[&Term], outside: &[&Term]) -> Formula {
        let has = |set: &&Term| self.encoder.has(set, &element.term());
        Formula::all(inside.iter().map(has).chain(outside.iter().map(|set| !has(set))))
    }
}
