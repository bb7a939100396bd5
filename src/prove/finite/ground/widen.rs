//! States just outside a type, in which to look for a counterexample to a formula that does not
//! assume the type.

use std::collections::BTreeSet;

use super::Grounder;
use super::term::{Shape, Term};
use crate::prove::solve::circuit::Bit;
use crate::value::{Kind, Value, set};

impl Grounder {
    /// A state in which each variable has its value in `state`, or one that its type is likely to
    /// lack. An integer may also be one of `numbers`, or next to one.
    pub fn widened(&mut self, state: &[Option<Term>], numbers: &[i64]) -> Vec<Option<Term>> {
        state
            .iter()
            .map(|term| term.map(|term| self.widened_term(term, numbers)))
            .collect()
    }

    /// A term on new inputs that can be `term`, or something like it that is a little off.
    fn widened_term(&mut self, term: Term, numbers: &[i64]) -> Term {
        let outsider = Value::model("other");
        if term == Term::UNTYPED {
            return Term::known(outsider);
        }

        // A function may have widened values, and a set may be one with an element from outside.
        let mut choices = Vec::new();
        let mut integers = Vec::new();
        for &(_, alternative) in self.alternatives(term).iter() {
            integers.extend(alternative.plain().and_then(Value::as_small));
            if let Some((domain, values)) = self.function_parts(alternative) {
                let values =
                    values.iter().map(|&value| self.widened_term(value, numbers)).collect();
                choices.push(self.function(domain, values));
            }

            let is_set = match self.shape(alternative) {
                Shape::Known(value) => value.kind() == Kind::Set,
                shape => matches!(shape, Shape::Set(_)),
            };
            if is_set {
                choices.push(Term::known(set::from_sorted(&[outsider])));
            }
        }

        if !integers.is_empty() {
            let neighbours =
                |&number: &i64| [number.saturating_sub(1), number, number.saturating_add(1)];
            let near: BTreeSet<i64> = integers.iter().chain(numbers).flat_map(neighbours).collect();
            choices.extend(near.into_iter().map(|number| Term::known(Value::integer(number))));
        }

        choices.extend([Term::known(outsider), term]);
        let choices: Vec<_> = choices.into_iter().map(|choice| (Bit::TRUE, choice)).collect();
        let (_, widened) = self.one_of(&choices);
        widened
    }
}
