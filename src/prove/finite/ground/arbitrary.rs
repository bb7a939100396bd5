//! An arbitrary element of a set, which the solver chooses through new inputs of the circuit.

use super::term::{Guarded, Shape, Term};
use super::{Grounded, Grounder};
use crate::prove::solve::circuit::Bit;

impl Grounder {
    /// A term on new inputs that can be any element of a set, with the condition under which it is
    /// one. Sets of subsets and of functions are not listed for this.
    pub(super) fn arbitrary(&mut self, set: Term) -> Grounded<Guarded> {
        match self.shape(set) {
            Shape::Subsets(base) => {
                let mut members = self.members(base)?.to_vec();
                let taken: Vec<Bit> = members.iter().map(|_| self.circuit.input()).collect();
                for ((present, _), &taken) in members.iter_mut().zip(&taken) {
                    *present = self.circuit.and(*present, taken);
                }
                self.circuit.subsets.push(taken);
                Ok((Bit::TRUE, self.set(members)))
            }
            Shape::Product(domain, factors) => {
                let mut guards = Vec::new();
                let mut values = Vec::new();
                for &factor in factors.iter() {
                    let (guard, value) = self.arbitrary(factor)?;
                    guards.push(guard);
                    values.push(value);
                }
                Ok((self.circuit.all(guards), self.function(domain, values)))
            }
            Shape::Cases(sets) | Shape::Union(sets) => {
                let mut choices = Vec::new();
                for &(guard, set) in sets.iter() {
                    let (inside, element) = self.under(guard, |this| this.arbitrary(set))?;
                    choices.push((self.circuit.and(guard, inside), element));
                }
                Ok(self.one_of(&choices))
            }
            Shape::Restricted(set, other, inside) => {
                let (guard, element) = self.arbitrary(set)?;
                let is_in_other = self.under(guard, |this| this.member(element, other))?;
                Ok((self.circuit.and(guard, is_in_other.negated_if(!inside)), element))
            }
            _ => {
                let members = self.members(set)?;
                Ok(self.one_of(&members))
            }
        }
    }

    /// Any one of some choices, with the condition that the guard of that one is true.
    pub(super) fn one_of(&mut self, choices: &[Guarded]) -> Guarded {
        if choices.is_empty() {
            return (Bit::FALSE, Term::UNDEFINED);
        }

        // The first choice whose input is true is taken. The last needs none, being the default.
        let mut wanted: Vec<Bit> = (1..choices.len()).map(|_| self.circuit.input()).collect();
        wanted.push(Bit::TRUE);
        let (taken, _) = self.circuit.first(wanted);

        let mut cases = Vec::new();
        let mut taken_wrongly = Vec::new();
        for (&taken, &(guard, choice)) in taken.iter().zip(choices) {
            cases.push((taken, choice));
            taken_wrongly.push(self.circuit.and(taken, !guard));
        }
        let is_valid = !self.circuit.any(taken_wrongly);
        (is_valid, self.cases(cases))
    }
}
