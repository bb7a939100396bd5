//! Sets as terms: building them, and asking what is in them.

use std::rc::Rc;

use super::term::{Guarded, Shape, Term};
use super::{Grounded, Grounder};
use crate::eval::Description;
use crate::prove::solve::circuit::Bit;
use crate::value::{Error, Kind, Value, set, symbolic};

/// The most integers in a range that is listed. A longer one stays described.
pub(super) const LISTED_RANGE: i64 = 4096;

impl Grounder {
    /// The listed set of these members, each present under its condition.
    pub(super) fn set(&mut self, members: Vec<Guarded>) -> Term {
        // A member that is a choice counts as one member for each of its cases.
        let mut plain = Vec::new();
        let mut others = Vec::new();
        for (present, element) in members {
            for &(guard, element) in self.alternatives(element).iter() {
                let present = self.circuit.and(present, guard);
                match element.plain() {
                    _ if present == Bit::FALSE => {}
                    Some(value) => plain.push((present, value)),
                    None => others.push((present, element)),
                }
            }
        }

        let plain = self.sorted_and_merged(plain);
        if others.is_empty() && plain.iter().all(|&(present, _)| present == Bit::TRUE) {
            let elements: Vec<Value> = plain.iter().map(|&(_, value)| value).collect();
            return Term::known(set::from_sorted(&elements));
        }

        let known = plain.into_iter().map(|(present, value)| (present, Term::Known(value)));
        self.intern(Shape::Set(known.chain(others).collect()))
    }

    /// Each of these values once and in order, present if any of its copies is.
    pub(super) fn sorted_and_merged(&mut self, mut values: Vec<(Bit, Value)>) -> Vec<(Bit, Value)> {
        values.sort_by(|&(_, a), &(_, b)| a.compare(b));

        let mut merged = Vec::new();
        for copies in values.chunk_by(|&(_, a), &(_, b)| a.same(b)) {
            let (_, value) = copies[0];
            let present = self.circuit.any(copies.iter().map(|&(present, _)| present));
            merged.push((present, value));
        }
        merged
    }

    /// Whether a term is a set, listed or described. A choice is not, whatever its cases are.
    pub(super) fn is_set(&self, term: Term) -> bool {
        match self.shape(term) {
            Shape::Known(value) => value.kind() >= Kind::Set,
            shape => !matches!(shape, Shape::Function(..) | Shape::Cases(_)),
        }
    }

    /// Notes an error where a term is not a set, and gives the sets that it may be.
    pub(super) fn require_set(&mut self, term: Term) -> Vec<Guarded> {
        let mut sets = Vec::new();
        for &(guard, case) in self.alternatives(term).iter() {
            if self.is_set(case) {
                sets.push((guard, case));
            } else {
                self.error_if(guard, "this needs a set, and has something else");
            }
        }
        sets
    }

    /// The members of a term that is a listed set already.
    pub(super) fn listed_members(&self, set: Term) -> Option<Rc<[Guarded]>> {
        match self.shape(set) {
            Shape::Set(members) => Some(members),
            Shape::Known(set) if set.kind() == Kind::Set => {
                Some(set.items().iter().map(|&element| (Bit::TRUE, Term::Known(element))).collect())
            }
            _ => None,
        }
    }

    /// The set that an operator makes of its arguments. It is listed only where that is cheap.
    pub(super) fn describe(&mut self, description: Description, args: &[Term]) -> Grounded<Term> {
        if description != Description::Range {
            for &arg in args {
                self.require_set(arg);
            }
        }

        Ok(match description {
            Description::Of(Kind::Subset) => self.intern(Shape::Subsets(args[0])),
            Description::Of(Kind::Seq) => self.intern(Shape::Sequences(args[0])),
            Description::Of(kind) => {
                symbolic::describe(kind, &[]).map_or(Term::UNDEFINED, Term::known)
            }
            Description::Product(domain) => self.intern(Shape::Product(domain, args.into())),
            Description::Range => self.lift(args, |machine, ends| {
                let range = symbolic::range(ends[0], ends[1])?;
                let short = ends[1].index()?.saturating_sub(ends[0].index()?) < LISTED_RANGE;
                if short {
                    symbolic::list(range, machine)
                } else {
                    Ok(range)
                }
            })?,
            Description::Functions => {
                let mut cases = Vec::new();
                for &(guard, domain) in self.domains(args[0])?.iter() {
                    let factors = vec![args[1]; domain.items().len()];
                    cases.push((guard, self.intern(Shape::Product(domain, factors.into()))));
                }
                self.cases(cases)
            }
            Description::Cup => self.union(&[(Bit::TRUE, args[0]), (Bit::TRUE, args[1])]),
            Description::Union => {
                let sets = self.members(args[0])?;
                self.union(&sets)
            }

            // An intersection goes through its first operand if that is listed, and else through
            // the second.
            Description::Cap if self.listed_members(args[0]).is_none() => {
                self.restricted(args[1], args[0], true)?
            }
            Description::Cap => self.restricted(args[0], args[1], true)?,
            Description::Minus => self.restricted(args[0], args[1], false)?,
        })
    }

    /// The union of the sets whose guard is true. The listed ones among them become one.
    fn union(&mut self, sets: &[Guarded]) -> Term {
        let mut members = Vec::new();
        let mut described = Vec::new();
        for &(outer, set) in sets {
            for (inner, set) in
                self.under(outer, |this| Ok(this.require_set(set))).unwrap_or_default()
            {
                let guard = self.circuit.and(outer, inner);
                match self.listed_members(set) {
                    Some(own) => self.extend_guarded(&mut members, guard, &own),
                    None => described.push((guard, set)),
                }
            }
        }

        let listed = self.set(members);
        if described.is_empty() {
            return listed;
        }

        described.push((Bit::TRUE, listed));
        self.intern(Shape::Union(described.into()))
    }

    /// The elements of `set` that are in `other` or, if `inside` is false, that are not.
    fn restricted(&mut self, set: Term, other: Term, inside: bool) -> Grounded<Term> {
        match self.listed_members(set) {
            Some(members) => self.filtered(&members, |this, element| {
                Ok(this.member(element, other)?.negated_if(!inside))
            }),
            None => Ok(self.intern(Shape::Restricted(set, other, inside))),
        }
    }

    /// The set of the members that pass a test.
    pub(super) fn filtered(
        &mut self,
        members: &[Guarded],
        mut test: impl FnMut(&mut Self, Term) -> Grounded<Bit>,
    ) -> Grounded<Term> {
        let mut kept = Vec::new();
        for &(present, element) in members {
            let passes = self.under(present, |this| test(this, element))?;
            kept.push((self.circuit.and(present, passes), element));
        }
        Ok(self.set(kept))
    }

    /// `element \in set`. Values of different sorts are simply different here.
    pub(super) fn member(&mut self, element: Term, set: Term) -> Grounded<Bit> {
        if let Shape::Cases(cases) = self.shape(element) {
            return self.in_some_case(&cases, |this, case| this.member(case, set));
        }

        // The element is in the set if all of these bits are true.
        let bits = match self.shape(set) {
            Shape::Cases(sets) | Shape::Union(sets) => {
                return self.in_some_case(&sets, |this, set| this.member(element, set));
            }
            _ if !self.is_set(set) => {
                self.require_set(set);
                vec![Bit::FALSE]
            }
            Shape::Known(set) if set.kind() > Kind::Set || element.plain().is_some() => {
                vec![self.in_known_set(element, set)?]
            }
            Shape::Subsets(base) if self.is_set(element) => vec![self.subset(element, base)?],
            Shape::Subsets(_) => vec![Bit::FALSE],
            Shape::Sequences(base) => match self.function_parts(element) {
                Some((domain, items)) if domain.same(set::up_to(items.len())) => {
                    items.iter().map(|&item| self.member(item, base)).collect::<Grounded<_>>()?
                }
                _ => vec![Bit::FALSE],
            },
            Shape::Product(wanted, factors) => match self.function_parts(element) {
                Some((domain, parts)) if domain.same(wanted) => parts
                    .iter()
                    .zip(factors.iter())
                    .map(|(&part, &set)| self.member(part, set))
                    .collect::<Grounded<_>>()?,
                _ => vec![Bit::FALSE],
            },
            Shape::Restricted(set, other, inside) => {
                vec![self.member(element, set)?, self.member(element, other)?.negated_if(!inside)]
            }
            _ => return self.among(element, &self.listed_members(set).unwrap_or_default()),
        };
        Ok(self.circuit.all(bits))
    }

    /// Whether a term is in a known set, which the evaluator decides for each of its values.
    fn in_known_set(&mut self, element: Term, set: Value) -> Grounded<Bit> {
        let inside = self.lift(&[element], |machine, args| {
            match symbolic::contains(set, args[0], machine) {
                Err(why) if matches!(*why, Error::UnknownMember(..)) => Ok(Value::FALSE),
                inside => inside.map(Value::boolean),
            }
        })?;
        Ok(self.bit(inside))
    }

    /// Whether a term is one of the members of a listed set.
    fn among(&mut self, element: Term, members: &[Guarded]) -> Grounded<Bit> {
        let Some(value) = element.plain() else {
            return self.in_some_case(members, |this, member| this.same(element, member));
        };

        // The plain members come first and in order, so a binary search does for them.
        let plain_count = members.partition_point(|(_, member)| member.plain().is_some());
        let (plain, others) = members.split_at(plain_count);
        let place =
            plain.binary_search_by(|(_, member)| member.plain().unwrap_or(value).compare(value));
        let among_plain = place.map_or(Bit::FALSE, |at| plain[at].0);

        let among_others = self.in_some_case(others, |this, member| this.same(element, member))?;
        Ok(self.circuit.or(among_plain, among_others))
    }

    /// `small \subseteq large`.
    pub(super) fn subset(&mut self, small: Term, large: Term) -> Grounded<Bit> {
        self.require_set(large);
        let members = self.members(small)?;
        let one_is_outside =
            self.in_some_case(&members, |this, element| Ok(!this.member(element, large)?))?;
        Ok(!one_is_outside)
    }
}
