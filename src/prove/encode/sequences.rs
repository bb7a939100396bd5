//! Sequences: functions with a known length.

use std::rc::Rc;

use super::Encoder;
use super::value::{Function, Mapping, Set, Value};
use crate::prove::logic::{Formula, Term};

impl Function {
    /// The function on `1..length`, where the length is not negative.
    pub(super) fn sequence(length: Term, at: Mapping) -> Function {
        Function {
            domain: Value::range(Term::numeral(1), length.clone()),
            at,
            length: Some(length),
            identity: None,
        }
    }
}

impl Encoder<'_> {
    /// Applies `change` to the length and the items of each case of a sequence.
    pub(super) fn with_sequence(
        &self,
        value: &Value,
        change: &dyn Fn(&Term, &Mapping) -> Value,
    ) -> Value {
        value.map_cases(&|value| match self.known_function(value) {
            Some(Function { length: Some(length), at, .. }) => change(&length, &at),
            _ => self.unsupported("this uses a value as a sequence that is not written as one"),
        })
    }

    /// `value \in Seq(items)`
    pub(super) fn is_sequence_of(&self, value: &Value, items: &Value) -> Formula {
        value.test_cases(&|value| match self.known_function(value) {
            Some(Function { length: Some(_), domain, at, .. }) => {
                self.forall(&domain, &|position| self.member(&at(self, position), items))
            }
            _ => {
                let zero = Term::numeral(0);
                self.exists(&Set::Range(Some(zero), None).into(), &|length| {
                    let domain = self.with_integer(length, &|length| {
                        Value::range(Term::numeral(1), length.clone())
                    });
                    self.is_function_in(value, &domain, items)
                })
            }
        })
    }

    /// `first \o second`
    pub(super) fn concatenation(&self, first: &Value, second: &Value) -> Value {
        self.with_sequence(first, &|first_length, first| {
            self.with_sequence(second, &|second_length, second| {
                let length = first_length.plus(second_length);
                let boundary = first_length.clone();
                let first = first.clone();
                let second = shifted(second, boundary.times(-1));
                let at = Rc::new(move |encoder: &Encoder, key: &Value| {
                    encoder.with_index(key, &|position| {
                        let key = Value::Integer(position.clone());
                        let is_early = Formula::at_most(position, &boundary);
                        Value::choose(is_early, first(encoder, &key), second(encoder, &key))
                    })
                });
                Function::sequence(length, at).into()
            })
        })
    }

    /// `SubSeq(sequence, from, to)`
    pub(super) fn subsequence(&self, sequence: &Value, from: &Term, to: &Term) -> Value {
        self.with_sequence(sequence, &|length, at| {
            let part = Function::sequence(to.minus(from).shifted(1), shifted(at, from.shifted(-1)));
            let is_inside =
                Formula::at_most(&Term::numeral(1), from).and(Formula::at_most(to, length));
            let outside = self.unspecified("these positions may be outside the sequence");

            let nonempty = Value::choose(is_inside, part.into(), outside);
            Value::choose(Formula::less(to, from), Value::tuple([]), nonempty)
        })
    }

    /// `Tail(sequence)`
    pub(super) fn tail(&self, sequence: &Value) -> Value {
        self.with_sequence(sequence, &|length, at| {
            let rest = Function::sequence(length.shifted(-1), shifted(at, Term::numeral(1)));
            let has_head = Formula::less(&Term::numeral(0), length);
            Value::choose(has_head, rest.into(), self.unspecified("the sequence may be empty"))
        })
    }
}

/// The items of a sequence, each found at its position less `offset`.
fn shifted(at: &Mapping, offset: Term) -> Mapping {
    let at = at.clone();
    Rc::new(move |encoder, key| {
        encoder.with_index(key, &|position| at(encoder, &Value::Integer(position.plus(&offset))))
    })
}
