//! The values that terms may have: all of them, whether two terms have the same, and the one in a
//! solution.

use std::rc::Rc;

use super::term::{Shape, Term};
use super::{Grounded, Grounder};
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solution;
use crate::value::{Kind, Value, set, symbolic};

impl Grounder {
    /// Each value that a term may have, with the condition for it.
    pub(super) fn values(&mut self, term: Term) -> Grounded<Rc<[(Bit, Value)]>> {
        if let Term::Known(value) = term {
            let value = symbolic::settle(value, &mut self.machine).unwrap_or(value);
            return Ok(Rc::new([(Bit::TRUE, value.keep())]));
        }
        if let Some(values) = self.enumerated.get(&term) {
            return Ok(values.clone());
        }

        // The cache has no place for errors, so a term that has any is enumerated each time.
        let (values, errors) = self.catching_errors(|this| this.enumerate(term))?;
        if errors.is_empty() {
            self.enumerated.insert(term, values.clone());
        }
        self.raise_errors(Bit::TRUE, &errors);
        Ok(values)
    }

    fn enumerate(&mut self, term: Term) -> Grounded<Rc<[(Bit, Value)]>> {
        let mut values = Vec::new();
        match self.shape(term) {
            Shape::Cases(cases) => {
                for &(guard, case) in cases.iter() {
                    let own = self.under(guard, |this| this.values(case))?;
                    self.extend_guarded(&mut values, guard, &own);
                }
            }
            Shape::Function(domain, parts) => {
                for (guard, row) in self.rows(&parts)? {
                    values.push((guard, Value::function(domain, &row).keep()));
                }
            }
            // Anything else is a set, which has or lacks each of its possible elements.
            _ => {
                let mut choices = Vec::new();
                for (present, element) in self.elements(term)? {
                    choices.push(vec![(!present, None), (present, Some(element))]);
                }
                for (guard, row) in self.combinations(&choices)? {
                    let set = set::from_items(row.into_iter().flatten().collect());
                    values.push((guard, set.keep()));
                }
            }
        }
        Ok(values.into())
    }

    /// Each list of values that some terms may have together.
    pub(super) fn rows(&mut self, terms: &[Term]) -> Grounded<Vec<(Bit, Vec<Value>)>> {
        let mut columns = Vec::new();
        for &term in terms {
            columns.push(self.values(term)?.to_vec());
        }
        self.combinations(&columns)
    }

    /// Each way to take one item from every column, with the conjunction of their guards.
    pub(super) fn combinations<T: Copy>(
        &mut self,
        columns: &[Vec<(Bit, T)>],
    ) -> Grounded<Vec<(Bit, Vec<T>)>> {
        let possible = |column: &Vec<(Bit, T)>| {
            column.iter().filter(|(guard, _)| *guard != Bit::FALSE).count()
        };
        self.within_limit(columns.iter().map(possible).fold(1, usize::saturating_mul))?;

        let mut rows = vec![(Bit::TRUE, Vec::new())];
        for column in columns {
            for (before, row) in std::mem::take(&mut rows) {
                for &(guard, item) in column {
                    let guard = self.circuit.and(before, guard);
                    if guard != Bit::FALSE {
                        rows.push((guard, [&row[..], &[item]].concat()));
                    }
                }
            }
        }
        Ok(rows)
    }

    /// TLA+'s `=`, which does not say whether `1 = "a"`: to compare different sorts is an error.
    pub(super) fn equal(&mut self, a: Term, b: Term) -> Grounded<Bit> {
        if let (Some(a), Some(b)) = (a.plain(), b.plain())
            && let Ok(equal) = a.equals(b)
        {
            return Ok(Bit::constant(equal));
        }

        let sorts_of_a = self.sorts(a);
        let sorts_of_b = self.sorts(b);
        for (guard, sort) in sorts_of_a {
            let others = sorts_of_b.iter().filter(|&&(_, other)| other != sort);
            let b_differs = self.circuit.any(others.map(|&(guard, _)| guard));
            let clash = self.circuit.and(guard, b_differs);
            self.error_if(clash, "this compares values of different sorts");
        }
        self.same(a, b)
    }

    /// The sort of each case of a term. Model values are left out, since they compare with
    /// anything.
    fn sorts(&self, term: Term) -> Vec<(Bit, Kind)> {
        let mut sorts = Vec::new();
        for &(guard, case) in self.alternatives(term).iter() {
            let sort = match self.shape(case) {
                _ if self.function_parts(case).is_some() => Kind::Function,
                Shape::Known(value) if value.kind() == Kind::Big => Kind::Integer,
                // The kinds after `Set` are the described sets.
                Shape::Known(value) => value.kind().min(Kind::Set),
                _ => Kind::Set,
            };
            if sort != Kind::Model {
                sorts.push((guard, sort));
            }
        }
        sorts
    }

    /// Whether two terms have the same value, whatever their sorts.
    pub(super) fn same(&mut self, a: Term, b: Term) -> Grounded<Bit> {
        if let (Some(a), Some(b)) = (a.plain(), b.plain()) {
            return Ok(Bit::constant(a.same(b)));
        }

        match (self.shape(a), self.shape(b)) {
            _ if a == b => Ok(Bit::TRUE),
            (Shape::Cases(cases), _) => self.in_some_case(&cases, |this, case| this.same(case, b)),
            (_, Shape::Cases(cases)) => self.in_some_case(&cases, |this, case| this.same(a, case)),
            _ if self.is_set(a) && self.is_set(b) => {
                let a_in_b = self.subset(a, b)?;
                let b_in_a = self.subset(b, a)?;
                Ok(self.circuit.and(a_in_b, b_in_a))
            }
            _ => self.same_function(a, b),
        }
    }

    /// Whether two terms are both functions, with the same domain and the same values.
    fn same_function(&mut self, a: Term, b: Term) -> Grounded<Bit> {
        let (Some((domain_a, values_a)), Some((domain_b, values_b))) =
            (self.function_parts(a), self.function_parts(b))
        else {
            return Ok(Bit::FALSE);
        };
        if !domain_a.same(domain_b) {
            return Ok(Bit::FALSE);
        }

        let mut same = Vec::new();
        for (&a, &b) in values_a.iter().zip(values_b.iter()) {
            same.push(self.same(a, b)?);
        }
        Ok(self.circuit.all(same))
    }

    /// The value of a term in a solution, unless it has none there.
    pub fn value_in(&mut self, solution: &mut Solution, term: Term) -> Option<Value> {
        let value = match self.shape(term) {
            Shape::Known(value) => symbolic::settle(value, &mut self.machine).ok()?,
            Shape::Cases(cases) => {
                let &(_, case) =
                    cases.iter().find(|&&(guard, _)| solution.holds(&mut self.circuit, guard))?;
                self.value_in(solution, case)?
            }
            Shape::Function(domain, parts) => {
                let mut values = Vec::new();
                for &part in parts.iter() {
                    values.push(self.value_in(solution, part)?);
                }
                Value::function(domain, &values)
            }
            _ => {
                let (members, _) = self.catching_errors(|this| this.members(term)).ok()?;
                let mut members = members.to_vec();
                members.retain(|&(present, _)| solution.holds(&mut self.circuit, present));
                let elements = members.iter().map(|&(_, member)| self.value_in(solution, member));
                set::from_items(elements.collect::<Option<_>>()?)
            }
        };
        Some(value.keep())
    }

    /// The conditions for the presence of each element in each set that is part of a term.
    pub fn presences(&self, term: Term) -> Vec<Bit> {
        match self.shape(term) {
            Shape::Set(members) => members.iter().map(|&(present, _)| present).collect(),
            Shape::Cases(cases) => {
                cases.iter().flat_map(|&(_, case)| self.presences(case)).collect()
            }
            Shape::Function(_, parts) => {
                parts.iter().flat_map(|&part| self.presences(part)).collect()
            }
            _ => Vec::new(),
        }
    }
}
