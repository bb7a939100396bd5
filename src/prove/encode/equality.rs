//! Equality, and values as terms of the sort of all values.

use std::rc::Rc;

use super::Encoder;
use super::shape::Shape;
use super::value::{Key, Literal, Value, is_tuple, same_keys};
use crate::prove::logic::{Formula, Sort, Term, Variable};

impl Encoder<'_> {
    /// A value as a formula.
    pub(super) fn truth(&self, value: &Value) -> Formula {
        const REASON: &str = "this may use a value as a Boolean that is none";
        value.test_cases(&|value| match value {
            Value::Boolean(formula) => formula.clone(),
            Value::Opaque(term, origins) => {
                self.constants.used_as_boolean(origins);
                let is = |truth| Formula::equal(term, &self.literal_term(&Literal::Boolean(truth)));
                is(true).or((!is(false)).and(self.unsure(REASON)))
            }
            _ => self.unsure(REASON),
        })
    }

    pub(super) fn equal(&self, left: &Value, right: &Value) -> Formula {
        left.test_cases(&|left| right.test_cases(&|right| self.equal_cases(left, right)))
    }

    fn equal_cases(&self, left: &Value, right: &Value) -> Formula {
        if let Some((this, that)) = left.identity().zip(right.identity())
            && this.sort() == that.sort()
        {
            return Formula::equal(this, that);
        }

        match (left, right) {
            (Value::Opaque(term, _), other) | (other, Value::Opaque(term, _)) => {
                self.equals_term(other, term)
            }
            (Value::Boolean(this), Value::Boolean(that)) => this.clone().iff(that.clone()),
            (Value::Integer(this), Value::Integer(that)) => Formula::equal(this, that),
            (Value::Literal(this), Value::Literal(that)) => Formula::truth(this == that),
            // A constant that is used as a set may be a model value all the same.
            (Value::Literal(model @ Literal::ModelValue(_)), set @ Value::Set(_))
            | (set @ Value::Set(_), Value::Literal(model @ Literal::ModelValue(_))) => {
                self.equals_term(set, &self.literal_term(model))
            }
            (Value::Literal(Literal::ModelValue(_)), _)
            | (_, Value::Literal(Literal::ModelValue(_))) => Formula::truth(false),
            (Value::Record(these), Value::Record(those)) if same_keys(these, those) => {
                let pairs = these.iter().zip(those.iter());
                Formula::all(pairs.map(|((_, this), (_, that))| self.equal(this, that)))
            }
            (Value::Record(these), Value::Record(those)) if is_tuple(these) == is_tuple(those) => {
                Formula::truth(false)
            }
            (Value::Set(this), Value::Set(that)) if Rc::ptr_eq(this, that) => Formula::truth(true),
            (Value::Set(_), Value::Set(_)) => self.same_elements(left, right),
            _ => match self.known_function(left).zip(self.known_function(right)) {
                Some((this, that)) => self.equal_functions(&this, &that),
                None => self.unsure("this may compare values of different kinds"),
            },
        }
    }

    pub(super) fn same_elements(&self, left: &Value, right: &Value) -> Formula {
        self.subset(left, right).and(self.subset(right, left))
    }

    /// That a value is the one that a term stands for.
    fn equals_term(&self, value: &Value, term: &Term) -> Formula {
        match value {
            Value::Integer(number) => {
                self.is_integer(term).and(Formula::equal(&self.as_integer(term), number))
            }
            // In TLA+ every value is a set, and its elements decide which.
            Value::Set(_) => self.same_elements(value, &Value::opaque(term.clone())),
            Value::Function(function) => {
                let (is_function, other) = self.opaque_function(term);
                is_function.and(self.equal_functions(function, &other))
            }
            _ => {
                self.truth(&self.with_term(value, &|own| Value::Boolean(Formula::equal(own, term))))
            }
        }
    }

    /// Applies `change` to a term for each case of a value.
    pub(super) fn with_term(&self, value: &Value, change: &dyn Fn(&Term) -> Value) -> Value {
        value.map_cases(&|value| match value {
            Value::Opaque(term, _) => change(term),
            Value::Integer(number) => change(&self.integer_term(number)),
            Value::Literal(literal) => change(&self.literal_term(literal)),
            Value::Boolean(formula) => {
                let arm = |truth| change(&self.literal_term(&Literal::Boolean(truth)));
                Value::choose(formula.clone(), arm(true), arm(false))
            }
            Value::Record(fields) => {
                let values: Vec<Value> = fields.iter().map(|(_, value)| value.clone()).collect();
                let keys: Vec<Key> = fields.iter().map(|(key, _)| key.clone()).collect();
                self.with_terms(&values, &|terms| change(&self.record_term(&keys, terms)))
            }
            _ => {
                let result = Variable::fresh(Sort::Any);
                let is_value = self.equals_term(value, &result.term()).guarded_by(&[]);
                match is_value.obstacles().first() {
                    Some(obstacle) => Value::Unknown(obstacle.clone()),
                    None => change(&self.such_that("value", &Shape::Nothing, result, &is_value)),
                }
            }
        })
    }

    /// The same for several values.
    pub(super) fn with_terms(&self, values: &[Value], change: &dyn Fn(&[Term]) -> Value) -> Value {
        let Some((last, rest)) = values.split_last() else { return change(&[]) };
        self.with_terms(rest, &|terms| {
            self.with_term(last, &|term| change(&[terms, std::slice::from_ref(term)].concat()))
        })
    }

    /// The record that has these values for these keys.
    fn record_term(&self, keys: &[Key], values: &[Term]) -> Term {
        // A field may be spelt like a position, so the name tells the two apart.
        let words: Vec<String> = keys.iter().map(Key::text).collect();
        let kind = if matches!(keys.first(), Some(Key::Field(_))) {
            "record"
        } else {
            "tuple"
        };
        let name = format!("the {kind} {}", words.join(" "));

        self.function_such_that(&name, values, Sort::Any, |values, record| {
            let record = Value::opaque(record.clone());
            let has = |(key, value): (&Key, &Term)| {
                self.equal(&self.apply(&record, &key.value()), &Value::opaque(value.clone()))
            };
            Formula::all(keys.iter().zip(values).map(has))
        })
    }
}
