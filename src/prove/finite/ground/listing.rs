//! Listing and counting the possible members of a set.

use std::rc::Rc;

use super::sets::LISTED_RANGE;
use super::term::{Guarded, Shape, Term};
use super::{Grounded, Grounder};
use crate::prove::solve::circuit::Bit;
use crate::value::{Elements, Kind, Value, set};

impl Grounder {
    /// What may be in a set, each with the condition for it. Two of these may turn out to be equal.
    pub(super) fn members(&mut self, set: Term) -> Grounded<Rc<[Guarded]>> {
        if let Some(members) = self.listed.get(&set).cloned().or_else(|| self.listed_members(set)) {
            return Ok(members);
        }

        // The cache has no place for errors, so a set that has any is listed each time.
        let (listed, errors) = self.catching_errors(|this| this.list(set))?;
        let members = self.listed_members(listed).unwrap_or_default();
        if errors.is_empty() {
            self.listed.insert(set, members.clone());
        }
        self.raise_errors(Bit::TRUE, &errors);
        Ok(members)
    }

    /// The listed form of a set that is not in it.
    fn list(&mut self, set: Term) -> Grounded<Term> {
        let help = "use a finite set, or bound this one for the run with --const";
        let mut members = Vec::new();
        match self.shape(set) {
            Shape::Cases(sets) | Shape::Union(sets) => {
                for &(guard, set) in sets.iter() {
                    let own = self.under(guard, |this| this.members(set))?;
                    self.extend_guarded(&mut members, guard, &own);
                }
            }
            Shape::Known(set) if set.kind() > Kind::Set => {
                let elements = match Elements::of(set, &mut self.machine) {
                    Ok(elements) => elements,
                    Err(why) => return self.give_up(&why.to_string(), help),
                };
                self.within_limit(elements.size())?;
                members.extend(elements.map(|element| (Bit::TRUE, Term::known(element))));
            }
            Shape::Sequences(_) => {
                return self.give_up("cannot list the elements of a set Seq(S)", help);
            }
            Shape::Subsets(base) => {
                // A subset may always lack an element, but have it only if the base does.
                let mut choices = Vec::new();
                for (present, element) in self.elements(base)? {
                    choices.push(vec![(Bit::TRUE, None), (present, Some(element))]);
                }
                for (guard, row) in self.combinations(&choices)? {
                    let subset = set::from_items(row.into_iter().flatten().collect());
                    members.push((guard, Term::known(subset)));
                }
            }
            Shape::Product(domain, factors) => {
                let mut columns = Vec::new();
                for &factor in factors.iter() {
                    columns.push(self.members(factor)?.to_vec());
                }
                for (guard, row) in self.combinations(&columns)? {
                    members.push((guard, self.function(domain, row)));
                }
            }
            Shape::Restricted(set, other, inside) => {
                let all = self.members(set)?;
                return self.filtered(&all, |this, element| {
                    Ok(this.member(element, other)?.negated_if(!inside))
                });
            }
            _ => _ = self.require_set(set),
        }

        self.within_limit(members.len())?;
        Ok(self.set(members))
    }

    /// Each value that may be in a set, once and in order.
    pub(super) fn elements(&mut self, set: Term) -> Grounded<Vec<(Bit, Value)>> {
        let mut elements = Vec::new();
        for &(present, member) in self.members(set)?.iter() {
            let values = self.values(member)?;
            self.extend_guarded(&mut elements, present, &values);
        }
        Ok(self.sorted_and_merged(elements))
    }

    /// Each listed set that a term may be, as the domain of a function needs.
    pub(super) fn domains(&mut self, set: Term) -> Grounded<Rc<[(Bit, Value)]>> {
        let members = self.members(set)?;
        let listed = self.set(members.to_vec());
        self.values(listed)
    }

    /// `Cardinality(set)`, by a counter in unary.
    pub(super) fn cardinality(&mut self, set: Term) -> Grounded<Term> {
        let (certain, uncertain): (Vec<_>, Vec<_>) =
            self.elements(set)?.into_iter().partition(|&(present, _)| present == Bit::TRUE);
        self.within_limit(uncertain.len() * uncertain.len() / 16)?;

        // `at_least[n]` says that n or more of the uncertain elements so far are present.
        let mut at_least = vec![Bit::TRUE];
        for (present, _) in uncertain {
            at_least.push(Bit::FALSE);
            for count in (1..at_least.len()).rev() {
                let reached = self.circuit.and(at_least[count - 1], present);
                at_least[count] = self.circuit.or(at_least[count], reached);
            }
        }
        at_least.push(Bit::FALSE);

        let mut cases = Vec::new();
        for (count, pair) in (certain.len()..).zip(at_least.windows(2)) {
            let exactly = self.circuit.and(pair[0], !pair[1]);
            cases.push((exactly, Term::Known(Value::count(count))));
        }
        Ok(self.cases(cases))
    }

    /// About how many members listing a set would give.
    pub(super) fn size(&self, set: Term) -> f64 {
        match self.shape(set) {
            Shape::Known(set) if set.kind() > Kind::Set => LISTED_RANGE as f64,
            Shape::Known(set) => set.items().len() as f64,
            Shape::Set(members) => members.len() as f64,
            Shape::Cases(sets) | Shape::Union(sets) => {
                sets.iter().map(|&(_, set)| self.size(set)).sum()
            }
            Shape::Subsets(base) => self.size(base).exp2(),
            Shape::Product(_, factors) => factors.iter().map(|&factor| self.size(factor)).product(),
            Shape::Restricted(set, ..) => self.size(set),
            Shape::Sequences(_) | Shape::Function(..) => 0.0,
        }
    }
}
