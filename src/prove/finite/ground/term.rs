//! Terms: values that depend on the inputs of a circuit. Here are their choices, functions and
//! equality.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Grounded, Grounder};
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solution;
use crate::value::{Kind, Value, set, symbolic};

/// Terms of equal shape are equal words.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Term {
    /// A kept value.
    Known(Value),
    Open(u32),
}

pub type Guarded = (Bit, Term);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Known(Value),
    /// The guards exclude each other. There is at most one listed set, and one function for each
    /// domain.
    Cases(Rc<[Guarded]>),
    /// Each element with the condition for its presence: first the plain ones, in order, and then
    /// any others.
    Set(Rc<[Guarded]>),
    Function(Value, Rc<[Term]>),
    Subsets(Term),
    Sequences(Term),
    Product(Value, Rc<[Term]>),
    Union(Rc<[Guarded]>),
    /// The elements of the first set that are in the second, or that are not.
    Restricted(Term, Term, bool),
}

/// What the alternatives of a choice are merged by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Family {
    Sets,
    Functions(Value),
    Only(Term),
}

impl Term {
    /// The choice among no alternatives, which stands where there is a gap.
    pub const NOTHING: Term = Term::Open(0);

    /// A variable that has no range, and so can be kept but not read.
    pub const UNTYPED: Term = Term::Known(Value::marker(0));

    pub fn known(value: Value) -> Term {
        Term::Known(value.keep())
    }

    /// Its value, if that is known and not a described set.
    pub fn plain(self) -> Option<Value> {
        match self {
            Term::Known(value) if value.kind() <= Kind::Set => Some(value),
            _ => None,
        }
    }
}

impl Grounder {
    pub(super) fn intern(&mut self, shape: Shape) -> Term {
        *self.terms.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            Term::Open(self.shapes.len() as u32 - 1)
        })
    }

    pub(super) fn shape(&self, term: Term) -> Shape {
        match term {
            Term::Known(value) => Shape::Known(value),
            Term::Open(id) => self.shapes[id as usize].clone(),
        }
    }

    pub(super) fn alternatives(&self, term: Term) -> Rc<[Guarded]> {
        if let Shape::Cases(cases) = self.shape(term) {
            cases
        } else {
            Rc::new([(Bit::TRUE, term)])
        }
    }

    pub(super) fn boolean(&mut self, bit: Bit) -> Term {
        match bit {
            Bit::TRUE | Bit::FALSE => Term::Known(Value::boolean(bit == Bit::TRUE)),
            _ => self.intern(Shape::Cases(Rc::new([
                (bit, Term::Known(Value::TRUE)),
                (!bit, Term::Known(Value::FALSE)),
            ]))),
        }
    }

    pub(super) fn either(&mut self, condition: Bit, then: Term, otherwise: Term) -> Term {
        self.cases(vec![(condition, then), (!condition, otherwise)])
    }

    /// One of several terms, whose guards exclude each other. Where no guard is true it may be
    /// anything.
    pub(super) fn cases(&mut self, cases: Vec<Guarded>) -> Term {
        let mut possible = cases.iter().filter(|case| case.0 != Bit::FALSE).map(|case| case.1);
        let first = possible.next().unwrap_or(Term::NOTHING);
        if possible.all(|term| term == first) {
            return first;
        }

        let mut places = FxHashMap::default();
        let mut families = Vec::<(Family, Vec<Guarded>)>::new();
        for (outer, term) in cases {
            for &(inner, term) in self.alternatives(term).iter() {
                let guard = self.circuit.and(outer, inner);
                let family = self.family(term);
                if guard != Bit::FALSE {
                    let place = *places.entry(family).or_insert(families.len());
                    families.extend((place == families.len()).then(|| (family, Vec::new())));
                    families[place].1.push((guard, term));
                }
            }
        }

        let merged: Vec<Guarded> = families
            .into_iter()
            .map(|(family, cases)| self.merged(family, &cases))
            .collect();
        if let [(_, only)] = merged[..] {
            only
        } else {
            self.intern(Shape::Cases(merged.into()))
        }
    }

    fn family(&self, term: Term) -> Family {
        match self.shape(term) {
            Shape::Set(_) => Family::Sets,
            Shape::Known(value) if value.kind() == Kind::Set => Family::Sets,
            _ => self.parts(term).map_or(Family::Only(term), |parts| Family::Functions(parts.0)),
        }
    }

    fn merged(&mut self, family: Family, cases: &[Guarded]) -> Guarded {
        let guard = self.circuit.any(cases.iter().map(|case| case.0));
        let term = match family {
            Family::Only(term) => term,
            _ if cases.iter().all(|case| case.1 == cases[0].1) => cases[0].1,
            Family::Sets => {
                let mut members = Vec::new();
                for &(guard, set) in cases {
                    let own = self.listed_members(set).unwrap_or_default();
                    members
                        .extend(own.iter().map(|&(present, element)| {
                            (self.circuit.and(guard, present), element)
                        }));
                }
                self.set(members)
            }
            Family::Functions(domain) => {
                let rows: Vec<_> =
                    cases.iter().filter_map(|case| Some((case.0, self.parts(case.1)?.1))).collect();
                let column =
                    |at: usize| rows.iter().map(|(guard, row)| (*guard, row[at])).collect();
                let values = (0..domain.items().len()).map(|at| self.cases(column(at))).collect();
                self.function(domain, values)
            }
        };
        (guard, term)
    }

    pub(super) fn function(&mut self, domain: Value, values: Vec<Term>) -> Term {
        match values.iter().map(|value| value.plain()).collect::<Option<Vec<Value>>>() {
            Some(values) => Term::known(Value::function(domain, &values)),
            None => self.intern(Shape::Function(domain.keep(), values.into())),
        }
    }

    pub(super) fn tuple(&mut self, items: Vec<Term>) -> Term {
        self.function(set::up_to(items.len()), items)
    }

    /// The domain and the values of a function.
    pub(super) fn parts(&self, term: Term) -> Option<(Value, Rc<[Term]>)> {
        match self.shape(term) {
            Shape::Function(domain, values) => Some((domain, values)),
            Shape::Known(value) if value.is_function() => Some((
                value.domain().ok()?.keep(),
                value.values().iter().map(|&value| Term::Known(value)).collect(),
            )),
            _ => None,
        }
    }

    /// Runs `work` on the domain and the values of each function that a term may be.
    pub(super) fn with_function(
        &mut self,
        function: Term,
        mut work: impl FnMut(&mut Self, Value, &[Term]) -> Grounded<Term>,
    ) -> Grounded<Term> {
        let mut cases = Vec::new();
        let at = self.at;
        for &(guard, function) in self.alternatives(function).iter() {
            self.at = at;
            match self.parts(function) {
                Some((domain, values)) => {
                    cases.push((guard, self.under(guard, |this| work(this, domain, &values))?))
                }
                None => _ = self.gap(guard, "this is not a function or a record"),
            }
        }
        Ok(self.cases(cases))
    }

    pub(super) fn apply(&mut self, function: Term, key: Term) -> Grounded<Term> {
        if let (Term::Known(function), Some(key)) = (function, key.plain())
            && let Some(at) = function.position(key)
        {
            return Ok(Term::Known(function.items()[at]));
        }
        let keys = self.values(key)?;
        self.with_function(function, |this, domain, values| {
            let case = |&(guard, key): &(Bit, Value)| match set::position(domain.items(), key) {
                Some(at) => (guard, values[at]),
                None => (
                    Bit::FALSE,
                    this.gap(guard, "this reads a function outside its domain, or a missing field"),
                ),
            };
            let cases = keys.iter().map(case).collect();
            Ok(this.cases(cases))
        })
    }

    /// Each value that a term may have, with the condition for it.
    pub(super) fn values(&mut self, term: Term) -> Grounded<Rc<[(Bit, Value)]>> {
        if let Term::Known(value) = term {
            return Ok(Rc::new([(
                Bit::TRUE,
                symbolic::settle(value, &mut self.machine).unwrap_or(value).keep(),
            )]));
        }

        if let Some(values) = self.enumerated.get(&term) {
            return Ok(values.clone());
        }

        let (values, gaps) = self.watched(|this| this.enumerate(term))?;
        self.enumerated.extend(gaps.is_empty().then(|| (term, values.clone())));
        self.reopen(Bit::TRUE, &gaps);
        Ok(values)
    }

    fn enumerate(&mut self, term: Term) -> Grounded<Rc<[(Bit, Value)]>> {
        let mut values = Vec::new();
        match self.shape(term) {
            Shape::Cases(cases) => {
                for &(outer, case) in cases.iter() {
                    let inner = self.under(outer, |this| this.values(case))?;
                    values.extend(
                        inner.iter().map(|&(guard, value)| (self.circuit.and(outer, guard), value)),
                    );
                }
            }
            Shape::Function(domain, parts) => {
                let rows = self.rows(&parts)?;
                values.extend(
                    rows.into_iter()
                        .map(|(guard, row)| (guard, Value::function(domain, &row).keep())),
                );
            }
            _ => {
                let choices = |&(present, element): &(Bit, Value)| {
                    vec![(!present, None), (present, Some(element))]
                };
                let choices: Vec<_> = self.elements(term)?.iter().map(choices).collect();
                for (guard, row) in self.combinations(&choices)? {
                    values
                        .push((guard, set::from_items(row.into_iter().flatten().collect()).keep()));
                }
            }
        }
        Ok(values.into())
    }

    /// Each list of values that some terms may have together.
    pub(super) fn rows(&mut self, terms: &[Term]) -> Grounded<Vec<(Bit, Vec<Value>)>> {
        let columns = terms
            .iter()
            .map(|&term| Ok(self.values(term)?.to_vec()))
            .collect::<Grounded<Vec<_>>>()?;
        self.combinations(&columns)
    }

    /// Each way to take one item from every column.
    pub(super) fn combinations<T: Copy>(
        &mut self,
        columns: &[Vec<(Bit, T)>],
    ) -> Grounded<Vec<(Bit, Vec<T>)>> {
        let possible =
            |column: &Vec<(Bit, T)>| column.iter().filter(|item| item.0 != Bit::FALSE).count();
        self.within_limit(columns.iter().map(possible).fold(1, usize::saturating_mul))?;
        let mut rows = vec![(Bit::TRUE, Vec::new())];
        for column in columns {
            for (before, row) in std::mem::take(&mut rows) {
                for &(guard, item) in column {
                    let guard = self.circuit.and(before, guard);
                    rows.extend(
                        (guard != Bit::FALSE).then(|| (guard, [&row[..], &[item]].concat())),
                    );
                }
            }
        }
        Ok(rows)
    }

    /// TLA+'s `=`, which does not say whether `1 = "a"`.
    pub(super) fn equal(&mut self, a: Term, b: Term) -> Grounded<Bit> {
        if let Some(Ok(equal)) = a.plain().zip(b.plain()).map(|(a, b)| a.equals(b)) {
            return Ok(Bit::constant(equal));
        }

        let sorted = |this: &Self, term: Term| -> Vec<(Bit, Kind)> {
            let sort = |term: Term| match this.shape(term) {
                _ if this.parts(term).is_some() => Kind::Function,
                Shape::Known(value) if value.kind() == Kind::Big => Kind::Integer,
                Shape::Known(value) => value.kind().min(Kind::Set),
                _ => Kind::Set,
            };
            let sorts = this
                .alternatives(term)
                .iter()
                .map(|case| (case.0, sort(case.1)))
                .collect::<Vec<_>>();
            sorts.into_iter().filter(|case| case.1 != Kind::Model).collect()
        };
        let these = sorted(self, a);
        let those = sorted(self, b);
        for (this, sort) in these {
            let other =
                self.circuit.any(those.iter().filter(|that| that.1 != sort).map(|that| that.0));
            let clash = self.circuit.and(this, other);
            self.gap(clash, "this compares values of different sorts");
        }
        self.same(a, b)
    }

    /// Whether two terms have the same value, whatever their sorts.
    pub(super) fn same(&mut self, a: Term, b: Term) -> Grounded<Bit> {
        if let Some((a, b)) = a.plain().zip(b.plain()) {
            return Ok(Bit::constant(a.same(b)));
        }
        match (self.shape(a), self.shape(b)) {
            _ if a == b => Ok(Bit::TRUE),
            (Shape::Cases(cases), _) => self.in_some_case(&cases, |this, case| this.same(case, b)),
            (_, Shape::Cases(cases)) => self.in_some_case(&cases, |this, case| this.same(a, case)),
            _ if self.is_set(a) && self.is_set(b) => {
                let within = self.subset(a, b)?;
                let around = self.subset(b, a)?;
                Ok(self.circuit.and(within, around))
            }
            _ => match self.parts(a).zip(self.parts(b)) {
                Some((a, b)) if a.0.same(b.0) => {
                    let same =
                        a.1.iter()
                            .zip(b.1.iter())
                            .map(|(&a, &b)| self.same(a, b))
                            .collect::<Grounded<Vec<_>>>()?;
                    Ok(self.circuit.all(same))
                }
                _ => Ok(Bit::FALSE),
            },
        }
    }

    pub(super) fn in_some_case(
        &mut self,
        cases: &[Guarded],
        mut test: impl FnMut(&mut Self, Term) -> Grounded<Bit>,
    ) -> Grounded<Bit> {
        let mut passed = Vec::new();
        for &(guard, case) in cases {
            let passes = self.under(guard, |this| test(this, case))?;
            passed.push(self.circuit.and(guard, passes));
        }
        Ok(self.circuit.any(passed))
    }

    /// The value of a term in a solution, unless it has none there.
    pub fn value_in(&mut self, solution: &mut Solution, term: Term) -> Option<Value> {
        let value = match self.shape(term) {
            Shape::Known(value) => symbolic::settle(value, &mut self.machine).ok()?,
            Shape::Cases(cases) => {
                let case = cases.iter().find(|case| solution.holds(&mut self.circuit, case.0))?;
                self.value_in(solution, case.1)?
            }
            Shape::Function(domain, parts) => {
                let values = parts
                    .iter()
                    .map(|&part| self.value_in(solution, part))
                    .collect::<Option<Vec<_>>>()?;
                Value::function(domain, &values)
            }
            _ => {
                let mut members = self.watched(|this| this.members(term)).ok()?.0.to_vec();
                members.retain(|member| solution.holds(&mut self.circuit, member.0));
                set::from_items(
                    members
                        .iter()
                        .map(|member| self.value_in(solution, member.1))
                        .collect::<Option<_>>()?,
                )
            }
        };
        Some(value.keep())
    }

    /// The conditions for the presence of each element in each set that is part of a term.
    pub fn presences(&self, term: Term) -> Vec<Bit> {
        match self.shape(term) {
            Shape::Set(members) => members.iter().map(|member| member.0).collect(),
            Shape::Cases(cases) => cases.iter().flat_map(|case| self.presences(case.1)).collect(),
            Shape::Function(_, parts) => {
                parts.iter().flat_map(|&part| self.presences(part)).collect()
            }
            _ => Vec::new(),
        }
    }
}
