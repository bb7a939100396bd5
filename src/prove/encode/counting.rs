//! `Cardinality`. A set that is counted gets a term, of a sort of finite sets. What a quorum
//! argument needs to know of sizes is a few axioms about that sort.

use super::Encoder;
use super::choice::determined;
use super::shape::Shape;
use super::symbols::Compound;
use super::value::{Origins, Set, Value};
use crate::prove::logic::{Formula, Inventory, Kind, Role, Sort, Term, Variable};

/// How many of the spec's constant ranges have their sizes stated.
const MAX_RANGES: usize = 4;

impl Encoder<'_> {
    /// `Cardinality(set)`
    pub(super) fn cardinality(&self, set: &Value) -> Value {
        set.map_cases(&|set| {
            if let Value::Set(described) = set {
                match &**described {
                    Set::Listed(items) if items.len() <= 1 => {
                        return Value::Integer(Term::numeral(items.len()));
                    }
                    Set::Range(Some(low), Some(high)) => return range_size(low, high),
                    _ => {}
                }
            }

            let mut origins = Origins::new();
            let is_finite = self.is_finite(set, &mut origins).strengthened();
            self.constants.counted(&origins);
            if is_finite.is(false) || !origins.is_empty() {
                return self.unsupported("this set is not known to be finite");
            }

            // Where the set may be infinite, the term stands for the empty one.
            let (element, is_member, is_faithful) = self.members_to_count(set);
            let is_member = is_finite.clone().and(is_member).guarded_by(&[]);
            let (sure, is_determined) = determined(&[element], &is_member);
            let otherwise = match is_member.obstacles().into_iter().next() {
                Some(obstacle) => Value::Unknown(obstacle),
                None => self.unspecified("this set may be infinite"),
            };

            let size = Value::Integer(self.size(&self.counted(element, sure)));
            Value::choose(Formula::all([is_finite, is_faithful, is_determined]), size, otherwise)
        })
    }

    /// A variable and a formula, which is true of as many values as a set has, where the last
    /// formula is true.
    fn members_to_count(&self, set: &Value) -> (Variable, Formula, Formula) {
        let (shape, all_fit) = self.element_shape(set);
        if is_flat(&shape) {
            let (variables, element) = self.fresh(&shape);
            if let Some((key, formula)) = by_key(variables, self.member(&element, set)) {
                return (key, formula, all_fit);
            }
        }

        let element = Variable::fresh(Sort::Any);
        (element, self.member(&Value::opaque(element.term()), set), Formula::truth(true))
    }

    /// The term for `{element : is_member}`, which must be finite.
    fn counted(&self, element: Variable, is_member: Formula) -> Term {
        let set = Variable::fresh(self.sort(Compound::Counted(element.sort)));
        let has = self.has(&set.term(), &element.term());
        let each_way = [has.clone().implies(is_member.clone()), is_member.implies(has)];
        let definition = Formula::all(each_way.map(|claim| Formula::forall(&[element], claim)));
        self.such_that("counted", &Shape::Nothing, set, &definition)
    }

    fn size(&self, set: &Term) -> Term {
        self.function("size of", std::slice::from_ref(set), Sort::Integer)
    }

    fn has(&self, set: &Term, element: &Term) -> Formula {
        self.relation("has element", &[set.clone(), element.clone()])
    }

    /// The axioms for each sort of sets that some formulas count.
    pub(super) fn counting_axioms(&self, inventory: &Inventory) -> Vec<Formula> {
        let mut axioms = Vec::new();
        for element in [Sort::Any, Sort::Integer] {
            let sets = self.sort(Compound::Counted(element));
            let size = self.symbol("size of", vec![sets], Some(Sort::Integer), Role::Free);
            if !inventory.has(&size) {
                continue;
            }
            axioms.extend(self.size_axioms(sets, element));
            axioms.extend(self.union_of_constants(inventory, sets, element));
            if element == Sort::Integer {
                axioms.extend(self.range_axioms());
            }
        }
        axioms
    }

    /// A formula that only mentions the union of the constant sets that are counted. A quorum may be
    /// a part of that, as of `Good \cup Bad`, though the spec counts only each of them.
    fn union_of_constants(
        &self,
        inventory: &Inventory,
        sets: Sort,
        element: Sort,
    ) -> Option<Formula> {
        let element = Variable::fresh(element);
        let counted = inventory.constants.iter().filter(|term| term.sort() == sets);
        let mut memberships: Vec<Formula> =
            counted.map(|set| self.has(set, &element.term())).collect();
        memberships.retain(|it| it.variables() == [element] && self.is_constant(it));
        if memberships.len() < 2 {
            return None;
        }

        let union = self.counted(element, Formula::any(memberships));
        Some(Formula::at_most(&Term::numeral(0), &self.size(&union)))
    }

    /// The sizes of the constant ranges, as the nodes `1..N` that a quorum is a part of.
    fn range_axioms(&self) -> Vec<Formula> {
        let ranges = self.symbols.borrow().ranges.clone();
        let axiom = |(low, high): &(Term, Term)| {
            let element = Variable::fresh(Sort::Integer);
            let is_member =
                self.is_in_range(&Value::Integer(element.term()), Some(low), Some(high));
            let size = Value::Integer(self.size(&self.counted(element, is_member)));
            self.equal(&size, &range_size(low, high))
        };
        ranges.iter().take(MAX_RANGES).map(axiom).collect()
    }

    /// Each says that sizes compare in some way, or else that some element shows why not.
    fn size_axioms(&self, sets: Sort, element: Sort) -> Vec<Formula> {
        let set_variables = [sets; 4].map(Variable::fresh);
        let [a, b, c, whole] = &set_variables.map(Variable::term);
        let element_variables = [element; 2].map(Variable::fresh);
        let [x, y] = &element_variables.map(Variable::term);

        let total = |sets: &[&Term]| {
            sets.iter().fold(Term::numeral(0), |total, set| total.plus(&self.size(set)))
        };
        let at_most = |small: &[&Term], large: &[&Term], slack: i64| {
            Formula::at_most(&total(small), &total(large).shifted(slack))
        };
        let placed = |element: &Term, inside: &[&Term], outside: &[&Term]| {
            let inside = inside.iter().map(|set| self.has(set, element));
            Formula::all(inside.chain(outside.iter().map(|set| !self.has(set, element))))
        };
        let some = |inside: &[&Term], outside: &[&Term]| {
            Formula::exists(&element_variables, placed(x, inside, outside))
        };
        let some_two = |inside: &[&Term], outside: &[&Term]| {
            let both = placed(x, inside, outside).and(placed(y, inside, outside));
            Formula::exists(&element_variables, both.and(!Formula::equal(x, y)))
        };
        let strays = |sets: &[&Term]| Formula::any(sets.iter().map(|set| some(&[set], &[whole])));

        let axioms = [
            // The sizes 0, 1 and 2.
            at_most(&[], &[a], 0),
            at_most(&[a], &[], 0).or(some(&[a], &[])),
            at_most(&[], &[a], -1).or(!some(&[a], &[])),
            at_most(&[a], &[], 1).or(some_two(&[a], &[])),
            at_most(&[], &[a], -2).or(!some_two(&[a], &[])),
            // A subset is no larger, a proper one is smaller, and one more element adds one.
            at_most(&[a], &[b], 0).or(some(&[a], &[b])),
            Formula::any([at_most(&[a], &[b], -1), some(&[a], &[b]), !some(&[b], &[a])]),
            at_most(&[a], &[b], 1).or(some_two(&[a], &[b])),
            // A union is no larger than its parts together.
            at_most(&[whole], &[a, b], 0).or(some(&[whole], &[a, b])),
            // Subsets that are too large together meet, and do so outside any small enough set.
            Formula::any([at_most(&[a, b], &[whole], 0), some(&[a, b], &[]), strays(&[a, b])]),
            Formula::any([at_most(&[a, b], &[whole, c], 0), some(&[a, b], &[c]), strays(&[a, b])]),
            Formula::any([
                at_most(&[a, b, c], &[whole, whole], 0),
                some(&[a, b, c], &[]),
                strays(&[a, b, c]),
            ]),
        ];
        axioms.map(|axiom| Formula::forall(&set_variables, axiom)).into()
    }
}

fn range_size(low: &Term, high: &Term) -> Value {
    let size = Value::Integer(high.minus(low).shifted(1));
    Value::choose(Formula::at_most(low, high), size, Value::Integer(Term::numeral(0)))
}

/// Whether values of a shape differ just when their leaves do, and each leaf can be counted.
fn is_flat(shape: &Shape) -> bool {
    match shape {
        Shape::Literal(_) | Shape::Integer | Shape::Any(_) => true,
        Shape::Record(fields) => fields.iter().all(|(_, field)| is_flat(field)),
        _ => false,
    }
}

/// If a formula gives all its variables but one their values, that one and what it says of it.
/// So the messages of one type and round are counted as their senders.
fn by_key(mut variables: Vec<Variable>, mut formula: Formula) -> Option<(Variable, Formula)> {
    while variables.len() > 1 {
        let (variable, value) = formula.conjuncts().iter().find_map(|conjunct| {
            let Kind::Equal(left, right) = conjunct.kind() else { return None };
            [(left, right), (right, left)].into_iter().find_map(|(own, value)| {
                let variable = own.as_variable().filter(|it| variables.contains(it))?;
                let gives_value = !conjunct.is_negated() && !value.mentions(variable);
                gives_value.then(|| (variable, value.clone()))
            })
        })?;
        formula = formula.substituted(&[(variable, value)].into_iter().collect());
        variables.retain(|&other| other != variable);
    }
    Some((variables.pop()?, formula))
}
