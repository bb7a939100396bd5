//! Functions, with records and tuples as functions.

use std::rc::Rc;

use super::Encoder;
use super::value::{Function, Key, Literal, Set, Value, is_tuple};
use crate::prove::logic::{Formula, Sort, Term};

const NOT_A_FUNCTION: &str = "this may use a value as a function that is none";
const OUTSIDE_DOMAIN: &str = "this key may be outside the domain";

impl Encoder<'_> {
    /// A value that is written as a function, a record or a tuple, as a function.
    pub(super) fn known_function(&self, value: &Value) -> Option<Function> {
        match value {
            Value::Function(function) => Some(Function::clone(function)),
            Value::Record(fields) => {
                let record = value.clone();
                Some(Function {
                    domain: Set::Listed(fields.iter().map(|(key, _)| key.value()).collect()).into(),
                    at: Rc::new(move |encoder, key| encoder.apply(&record, key)),
                    length: is_tuple(fields).then(|| Term::numeral(fields.len())),
                    identity: None,
                })
            }
            _ => None,
        }
    }

    /// That a term is a function, and the function that it then is. The symbols mean `DOMAIN f` and
    /// `f[x]`.
    pub(super) fn opaque_function(&self, term: &Term) -> (Formula, Function) {
        let whole = Value::opaque(term.clone());
        let arguments = std::slice::from_ref(term);
        let function = Function {
            domain: Value::opaque(self.function("domain of", arguments, Sort::Any)),
            at: Rc::new(move |encoder, key| encoder.apply(&whole, key)),
            length: None,
            identity: None,
        };
        (self.relation("is function", arguments), function)
    }

    /// Applies `change` to each case of a value that the spec uses as a function.
    pub(super) fn with_function(
        &self,
        value: &Value,
        change: &dyn Fn(&Function) -> Value,
    ) -> Value {
        value.map_cases(&|value| match (value, self.known_function(value)) {
            (_, Some(function)) => change(&function),
            (Value::Opaque(term, _), _) => {
                let (is_function, function) = self.opaque_function(term);
                Value::choose(is_function, change(&function), self.unspecified(NOT_A_FUNCTION))
            }
            _ => self.unspecified(NOT_A_FUNCTION),
        })
    }

    /// `function[key]`
    pub(super) fn apply(&self, function: &Value, key: &Value) -> Value {
        function.map_cases(&|function| match function {
            Value::Record(fields) => {
                let mut value = self.unspecified(match key {
                    Value::Literal(Literal::String(name)) => {
                        format!("this may lack a field {name}")
                    }
                    _ => OUTSIDE_DOMAIN.to_owned(),
                });
                for (own, field) in fields.iter().rev() {
                    value = Value::choose(self.equal(&own.value(), key), field.clone(), value);
                }
                value
            }
            Value::Function(function) => match self.member(key, &function.domain) {
                is_in if is_in.is(false) => self.unspecified(OUTSIDE_DOMAIN),
                is_in => {
                    Value::choose(is_in, (function.at)(self, key), self.unspecified(OUTSIDE_DOMAIN))
                }
            },
            Value::Opaque(function, _) => self.with_term(key, &|key| {
                let arguments = [function.clone(), key.clone()];
                Value::opaque(self.function("value at", &arguments, Sort::Any))
            }),
            _ => self.unspecified(NOT_A_FUNCTION),
        })
    }

    /// `[function EXCEPT !path = new(@)]`
    pub(super) fn except(
        &self,
        function: &Value,
        path: &[Value],
        new: &dyn Fn(&Value) -> Value,
    ) -> Value {
        let Some((key, rest)) = path.split_first() else { return new(function) };
        function.map_cases(&|whole| match whole {
            Value::Record(fields) => {
                Value::record(fields.iter().map(|(own, old): &(Key, Value)| {
                    let value = match self.equal(&own.value(), key) {
                        is_key if is_key.is(false) => old.clone(),
                        is_key => Value::choose(is_key, self.except(old, rest, new), old.clone()),
                    };
                    (own.clone(), value)
                }))
            }
            _ => self.with_function(whole, &|function| {
                // The new value is read only at a key of the domain, where the old one has meaning.
                let changed = self.except(&(function.at)(self, key), rest, new);
                let key = key.clone();
                let old = function.at.clone();
                let at = Rc::new(move |encoder: &Encoder, other: &Value| {
                    Value::choose(encoder.equal(other, &key), changed.clone(), old(encoder, other))
                });
                Function { at, identity: None, ..function.clone() }.into()
            }),
        })
    }

    pub(super) fn equal_functions(&self, left: &Function, right: &Function) -> Formula {
        let same_domain = match left.length.as_ref().zip(right.length.as_ref()) {
            Some((this, that)) => Formula::equal(this, that),
            None => self.same_elements(&left.domain, &right.domain),
        };
        same_domain.and(
            self.forall(&left.domain, &|key| {
                self.equal(&(left.at)(self, key), &(right.at)(self, key))
            }),
        )
    }

    /// `value \in [domain -> range]`
    pub(super) fn is_function_in(&self, value: &Value, domain: &Value, range: &Value) -> Formula {
        let maps = |function: &Function| {
            let is_in_range = |key: &Value| self.member(&(function.at)(self, key), range);
            self.same_elements(&function.domain, domain)
                .and(self.forall(domain, &is_in_range))
        };
        value.test_cases(&|value| match (value, self.known_function(value)) {
            (_, Some(function)) => maps(&function),
            (Value::Opaque(term, _), _) => {
                let (is_function, function) = self.opaque_function(term);
                is_function.and(maps(&function))
            }
            (Value::Literal(Literal::ModelValue(_)), _) => Formula::truth(false),
            _ => self.unsure(NOT_A_FUNCTION),
        })
    }
}

impl Function {
    /// `self @@ other`
    pub(super) fn before(&self, other: &Function) -> Function {
        let first = self.clone();
        let second = other.at.clone();
        let at = Rc::new(move |encoder: &Encoder, key: &Value| {
            let is_in_first = encoder.member(key, &first.domain);
            Value::choose(is_in_first, (first.at)(encoder, key), second(encoder, key))
        });
        let domain = Set::Union(self.domain.clone(), other.domain.clone()).into();
        Function { domain, at, length: None, identity: None }
    }
}
