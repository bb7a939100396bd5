//! Terms: values that depend on the inputs of a circuit. Here are their shapes, choices among them,
//! and functions.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Grounded, Grounder};
use crate::prove::solve::circuit::Bit;
use crate::value::{Kind, Value, set};

/// A value that may depend on the inputs of the circuit. Shapes are interned, so terms of the same
/// shape are equal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Term {
    /// A kept value.
    Known(Value),
    /// The number of a [`Shape`] in the grounder.
    Symbolic(u32),
}

/// A term with the condition under which it counts: as a case of a choice, or a member of a set.
pub type Guarded = (Bit, Term);

/// The outermost layer of a term.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    /// A value that depends on no input.
    Known(Value),
    /// A choice among terms, whose guards exclude each other. There is at most one listed set, and
    /// one function for each domain.
    Cases(Rc<[Guarded]>),
    /// A listed set. Each element comes with the condition for its presence: first the plain ones,
    /// in order, and then any others.
    Set(Rc<[Guarded]>),
    /// A function with a known domain, and its value at each key.
    Function(Value, Rc<[Term]>),
    /// `SUBSET S`.
    Subsets(Term),
    /// `Seq(S)`.
    Sequences(Term),
    /// The functions on a known domain whose value at each key is in the set for that key.
    Product(Value, Rc<[Term]>),
    /// The union of those of the sets whose guard is true.
    Union(Rc<[Guarded]>),
    /// The elements of the first set that are in the second or, if the flag is false, that are not.
    Restricted(Term, Term, bool),
}

/// What the alternatives of a choice are merged by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Family {
    /// All listed sets.
    Sets,
    /// The functions on this domain.
    Functions(Value),
    /// A term that merges only with itself.
    Only(Term),
}

impl Term {
    /// The choice among no alternatives, which stands where there is an error.
    pub const UNDEFINED: Term = Term::Symbolic(0);

    /// A variable that has no range, and so can be kept but not read.
    pub const UNTYPED: Term = Term::Known(Value::marker(0));

    /// The term for a value, which is kept for that.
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
    /// The one term that has this shape.
    pub(super) fn intern(&mut self, shape: Shape) -> Term {
        *self.terms.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            Term::Symbolic(self.shapes.len() as u32 - 1)
        })
    }

    /// What a term is made of.
    pub(super) fn shape(&self, term: Term) -> Shape {
        match term {
            Term::Known(value) => Shape::Known(value),
            Term::Symbolic(id) => self.shapes[id as usize].clone(),
        }
    }

    /// The cases of a choice. Any other term is its own only case.
    pub(super) fn alternatives(&self, term: Term) -> Rc<[Guarded]> {
        match self.shape(term) {
            Shape::Cases(cases) => cases,
            _ => Rc::new([(Bit::TRUE, term)]),
        }
    }

    /// A bit as a term that is TRUE or FALSE.
    pub(super) fn boolean(&mut self, bit: Bit) -> Term {
        if let Bit::TRUE | Bit::FALSE = bit {
            return Term::Known(Value::boolean(bit == Bit::TRUE));
        }
        let cases = [(bit, Term::Known(Value::TRUE)), (!bit, Term::Known(Value::FALSE))];
        self.intern(Shape::Cases(Rc::new(cases)))
    }

    /// `IF condition THEN then ELSE otherwise`.
    pub(super) fn either(&mut self, condition: Bit, then: Term, otherwise: Term) -> Term {
        self.cases(vec![(condition, then), (!condition, otherwise)])
    }

    /// One of several terms, whose guards exclude each other. Where no guard is true it may be
    /// anything.
    pub(super) fn cases(&mut self, cases: Vec<Guarded>) -> Term {
        let mut possible =
            cases.iter().filter(|&&(guard, _)| guard != Bit::FALSE).map(|&(_, term)| term);
        let first = possible.next().unwrap_or(Term::UNDEFINED);
        if possible.all(|term| term == first) {
            return first;
        }

        // Flatten the nested choices, and sort the cases into families in the order of their
        // coming.
        let mut places = FxHashMap::default();
        let mut families = Vec::<(Family, Vec<Guarded>)>::new();
        for (outer, term) in cases {
            for &(inner, term) in self.alternatives(term).iter() {
                let guard = self.circuit.and(outer, inner);
                let family = self.family(term);
                if guard == Bit::FALSE {
                    continue;
                }

                let place = *places.entry(family).or_insert_with(|| {
                    families.push((family, Vec::new()));
                    families.len() - 1
                });
                let (_, members) = &mut families[place];
                members.push((guard, term));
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
            _ => match self.function_parts(term) {
                Some((domain, _)) => Family::Functions(domain),
                None => Family::Only(term),
            },
        }
    }

    /// One case that stands for all those of a family. The choice moves inside the set or function.
    fn merged(&mut self, family: Family, cases: &[Guarded]) -> Guarded {
        let guard = self.circuit.any(cases.iter().map(|&(guard, _)| guard));
        let (_, first) = cases[0];
        let term = match family {
            Family::Only(term) => term,
            _ if cases.iter().all(|&(_, term)| term == first) => first,
            Family::Sets => {
                let mut members = Vec::new();
                for &(guard, set) in cases {
                    let own = self.listed_members(set).unwrap_or_default();
                    self.extend_guarded(&mut members, guard, &own);
                }
                self.set(members)
            }
            Family::Functions(domain) => {
                let mut rows = Vec::new();
                for &(guard, function) in cases {
                    if let Some((_, values)) = self.function_parts(function) {
                        rows.push((guard, values));
                    }
                }
                let column =
                    |at: usize| rows.iter().map(|(guard, row)| (*guard, row[at])).collect();
                let values = (0..domain.items().len()).map(|at| self.cases(column(at))).collect();
                self.function(domain, values)
            }
        };
        (guard, term)
    }

    /// Adds guarded items to a list, each under the further condition `outer`.
    pub(super) fn extend_guarded<T: Copy>(
        &mut self,
        list: &mut Vec<(Bit, T)>,
        outer: Bit,
        items: &[(Bit, T)],
    ) {
        list.extend(items.iter().map(|&(guard, item)| (self.circuit.and(outer, guard), item)));
    }

    /// The function that has these values at the keys of a domain, in order.
    pub(super) fn function(&mut self, domain: Value, values: Vec<Term>) -> Term {
        match values.iter().map(|value| value.plain()).collect::<Option<Vec<Value>>>() {
            Some(values) => Term::known(Value::function(domain, &values)),
            None => self.intern(Shape::Function(domain.keep(), values.into())),
        }
    }

    /// The tuple of these items.
    pub(super) fn tuple(&mut self, items: Vec<Term>) -> Term {
        self.function(set::up_to(items.len()), items)
    }

    /// The domain and the values of a term, if it is a function and no choice.
    pub(super) fn function_parts(&self, term: Term) -> Option<(Value, Rc<[Term]>)> {
        match self.shape(term) {
            Shape::Function(domain, values) => Some((domain, values)),
            Shape::Known(function) if function.is_function() => {
                let domain = function.domain().ok()?.keep();
                let values = function.values().iter().map(|&value| Term::Known(value)).collect();
                Some((domain, values))
            }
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
            match self.function_parts(function) {
                Some((domain, values)) => {
                    let result = self.under(guard, |this| work(this, domain, &values))?;
                    cases.push((guard, result));
                }
                None => _ = self.error_if(guard, "this is not a function or a record"),
            }
        }
        Ok(self.cases(cases))
    }

    /// `function[key]`.
    pub(super) fn apply(&mut self, function: Term, key: Term) -> Grounded<Term> {
        if let (Term::Known(function), Some(key)) = (function, key.plain())
            && let Some(at) = function.position(key)
        {
            return Ok(Term::Known(function.items()[at]));
        }

        let keys = self.values(key)?;
        self.with_function(function, |this, domain, values| {
            let mut cases = Vec::new();
            for &(guard, key) in keys.iter() {
                match set::position(domain.items(), key) {
                    Some(at) => cases.push((guard, values[at])),
                    None => {
                        let why = "this reads a function outside its domain, or a missing field";
                        this.error_if(guard, why);
                    }
                }
            }
            Ok(this.cases(cases))
        })
    }

    /// Whether some term whose guard is true passes a test.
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
}
