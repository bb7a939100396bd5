//! `Cardinality`. A set that is counted gets a term, of a sort of finite sets. `size_axioms` has
//! what is known of that sort.

use super::Encoder;
use super::shape::Shape;
use super::symbols::Compound;
use super::value::{Origins, Set, Value};
use crate::prove::logic::{Formula, Kind, Sort, Term, Variable};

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
            let (sure, is_determined) = is_member.determined(&[element]);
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
    pub(super) fn counted(&self, element: Variable, is_member: Formula) -> Term {
        let set = Variable::fresh(self.sort(Compound::Counted(element.sort)));
        let has = self.has(&set.term(), &element.term());
        let each_way = [has.clone().implies(is_member.clone()), is_member.implies(has)];
        let definition = Formula::all(each_way.map(|claim| Formula::forall(&[element], claim)));
        self.such_that("counted", &Shape::Nothing, set, &definition)
    }

    pub(super) fn size(&self, set: &Term) -> Term {
        self.function("size of", std::slice::from_ref(set), Sort::Integer)
    }

    pub(super) fn has(&self, set: &Term, element: &Term) -> Formula {
        self.relation("has element", &[set.clone(), element.clone()])
    }
}

pub fn range_size(low: &Term, high: &Term) -> Value {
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
