//! Integers: as a sort of their own, and among all values.

use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::Encoder;
use super::symbols::sorts_of;
use super::value::{Literal, Value};
use crate::prove::logic::{Formula, Inventory, Role, Sort, Term, Variable};

const NOT_A_NUMBER: &str = "this may use a value as an integer that is none";

/// The fuel that one operation on two integers takes.
const PAIR_WORK: usize = 8;

/// The largest exponent that is multiplied out.
const MAX_EXPONENT: u32 = 1024;

impl Encoder<'_> {
    /// `term \in Int`
    pub(super) fn is_integer(&self, term: &Term) -> Formula {
        self.relation("is integer", std::slice::from_ref(term))
    }

    /// The integer that a term is. For any other value it is some integer.
    pub(super) fn as_integer(&self, term: &Term) -> Term {
        self.function("as integer", std::slice::from_ref(term), Sort::Integer)
    }

    /// An integer as a term of the sort of all values.
    pub(super) fn integer_term(&self, number: &Term) -> Term {
        let arguments = std::slice::from_ref(number);
        self.function_such_that("of integer", arguments, Sort::Any, |number, value| {
            self.is_integer(value).and(Formula::equal(&self.as_integer(value), &number[0]))
        })
    }

    /// That values which are the same integer are equal, if some formulas need it.
    pub(super) fn integer_axiom(&self, inventory: &Inventory) -> Option<Formula> {
        let variables = [Sort::Any; 2].map(Variable::fresh);
        let [one, other] = variables.map(Variable::term);
        let is_same = Formula::equal(&self.as_integer(&one), &self.as_integer(&other));
        let premise = Formula::all([self.is_integer(&one), self.is_integer(&other), is_same]);

        let axiom = Formula::forall(&variables, premise.implies(Formula::equal(&one, &other)));
        let is_needed = Inventory::of([&axiom]).symbols.iter().all(|symbol| inventory.has(symbol));
        is_needed.then_some(axiom)
    }

    /// Applies `change` to each case of a value that the spec uses as an integer.
    pub(super) fn with_integer(&self, value: &Value, change: &dyn Fn(&Term) -> Value) -> Value {
        value.map_cases(&|value| match value {
            Value::Integer(number) => change(number),
            Value::Opaque(term, origins) => {
                self.constants.used_as_integer(origins);
                let changed = change(&self.as_integer(term));
                Value::choose(self.is_integer(term), changed, self.unspecified(NOT_A_NUMBER))
            }
            _ => self.unspecified(NOT_A_NUMBER),
        })
    }

    pub(super) fn with_integers(
        &self,
        left: &Value,
        right: &Value,
        change: &dyn Fn(&Term, &Term) -> Value,
    ) -> Value {
        // The cases of the two sides multiply, so each pair counts as work.
        let changed = |left: &Term, right: &Term| match self.spend(PAIR_WORK) {
            Ok(()) => change(left, right),
            Err(unknown) => unknown,
        };
        self.with_integer(left, &|left| self.with_integer(right, &|right| changed(left, right)))
    }

    /// The same for a key that is known to be in a set of integers.
    pub(super) fn with_index(&self, key: &Value, change: &dyn Fn(&Term) -> Value) -> Value {
        key.map_cases(&|key| match key {
            Value::Opaque(term, _) => change(&self.as_integer(term)),
            _ => self.with_integer(key, change),
        })
    }

    pub(super) fn is_in_range(
        &self,
        value: &Value,
        low: Option<&Term>,
        high: Option<&Term>,
    ) -> Formula {
        let is_within = |number: &Term| {
            let above = low.map(|low| Formula::at_most(low, number));
            let below = high.map(|high| Formula::at_most(number, high));
            Formula::all(above.into_iter().chain(below))
        };
        value.test_cases(&|value| match value {
            Value::Integer(number) => is_within(number),
            Value::Opaque(term, _) => self.is_integer(term).and(is_within(&self.as_integer(term))),
            Value::Literal(Literal::ModelValue(_)) => Formula::truth(false),
            _ => self.unsure(NOT_A_NUMBER),
        })
    }

    pub(super) fn product(&self, left: &Term, right: &Term) -> Term {
        match (left.as_numeral(), right.as_numeral()) {
            (Some(factor), _) => right.times(factor.clone()),
            (_, Some(factor)) => left.times(factor.clone()),
            _ => self.arithmetic("*", left, right),
        }
    }

    /// `left \div right`, which is specified for a positive divisor.
    pub(super) fn quotient(&self, left: &Term, right: &Term) -> Value {
        let quotient = match (left.as_numeral(), right.as_numeral().filter(|it| it.is_positive())) {
            (Some(dividend), Some(divisor)) => Term::numeral(dividend.div_floor(divisor)),
            (None, Some(divisor)) => {
                let role = Role::quotient_by(divisor);
                let name = format!("div {divisor}");
                let symbol = self.symbol(&name, vec![Sort::Integer], Some(Sort::Integer), role);
                symbol.apply(vec![left.clone()])
            }
            (_, None) => self.arithmetic("div", left, right),
        };

        let is_positive = Formula::less(&Term::numeral(0), right);
        let otherwise = self.unspecified("the divisor may not be positive");
        Value::choose(is_positive, Value::Integer(quotient), otherwise)
    }

    /// `left % right`
    pub(super) fn remainder(&self, left: &Term, right: &Term) -> Value {
        self.with_integer(&self.quotient(left, right), &|quotient| {
            Value::Integer(match right.as_numeral() {
                Some(divisor) => left.minus(&quotient.times(divisor.clone())),
                None => self.arithmetic("mod", left, right),
            })
        })
    }

    pub(super) fn power(&self, base: &Term, exponent: &Term) -> Value {
        let exponent = exponent.as_numeral().and_then(ToPrimitive::to_u32);
        match (base.as_numeral(), exponent) {
            (Some(base), Some(exponent @ 1..=MAX_EXPONENT)) => {
                Value::Integer(Term::numeral(base.pow(exponent)))
            }
            (None, Some(exponent @ 1..=4)) => {
                Value::Integer((1..exponent).fold(base.clone(), |all, _| self.product(&all, base)))
            }
            _ => self.unsupported("a power is encoded only if its exponent is a small numeral"),
        }
    }

    /// An operation that is not linear, which only Z3 knows.
    fn arithmetic(&self, name: &str, left: &Term, right: &Term) -> Term {
        let arguments = vec![left.clone(), right.clone()];
        let sorts = sorts_of(&arguments);
        self.symbol(name, sorts, Some(Sort::Integer), Role::Arithmetic).apply(arguments)
    }
}
