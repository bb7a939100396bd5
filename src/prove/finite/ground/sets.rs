//! Sets as terms: building them, asking about them, listing them, and taking an arbitrary element.

use std::rc::Rc;

use super::term::{Guarded, Shape, Term};
use super::{Grounded, Grounder};
use crate::eval::Description;
use crate::prove::solve::circuit::Bit;
use crate::value::{Elements, Error, Kind, Value, set, symbolic};

/// A longer range stays described.
const LISTED_RANGE: i64 = 4096;

impl Grounder {
    pub(super) fn set(&mut self, members: Vec<Guarded>) -> Term {
        let mut plain = Vec::new();
        let mut others = Vec::new();
        for (present, element) in members {
            for &(guard, element) in self.alternatives(element).iter() {
                match (self.circuit.and(present, guard), element.plain()) {
                    (Bit::FALSE, _) => {}
                    (present, Some(value)) => plain.push((present, value)),
                    member => others.push((member.0, element)),
                }
            }
        }

        plain.sort_by(|a, b| a.1.compare(b.1));
        let merge = |same: &[(Bit, Value)]| {
            (self.circuit.any(same.iter().map(|member| member.0)), same[0].1)
        };
        let plain: Vec<_> = plain.chunk_by(|a, b| a.1.same(b.1)).map(merge).collect();
        if others.is_empty() && plain.iter().all(|member| member.0 == Bit::TRUE) {
            return Term::known(set::from_sorted(
                &plain.iter().map(|member| member.1).collect::<Vec<_>>(),
            ));
        }

        let members = plain
            .into_iter()
            .map(|(present, value)| (present, Term::Known(value)))
            .chain(others);
        self.intern(Shape::Set(members.collect()))
    }

    pub(super) fn is_set(&self, term: Term) -> bool {
        match self.shape(term) {
            Shape::Known(value) => value.kind() >= Kind::Set,
            shape => !matches!(shape, Shape::Function(..) | Shape::Cases(_)),
        }
    }

    /// Notes a gap where a term is not a set, and gives the sets that it may be.
    fn sets(&mut self, term: Term) -> Vec<Guarded> {
        let (sets, others): (Vec<_>, Vec<_>) =
            self.alternatives(term).iter().partition(|case| self.is_set(case.1));
        others.into_iter().for_each(|other: Guarded| {
            _ = self.gap(other.0, "this needs a set, and has something else")
        });
        sets
    }

    pub(super) fn listed_members(&self, set: Term) -> Option<Rc<[Guarded]>> {
        match self.shape(set) {
            Shape::Set(members) => Some(members),
            Shape::Known(set) if set.kind() == Kind::Set => {
                Some(set.items().iter().map(|&element| (Bit::TRUE, Term::Known(element))).collect())
            }
            _ => None,
        }
    }

    pub(super) fn describe(&mut self, description: Description, args: &[Term]) -> Grounded<Term> {
        if description != Description::Range {
            args.iter().for_each(|&arg| _ = self.sets(arg));
        }
        Ok(match description {
            Description::Of(Kind::Subset) => self.intern(Shape::Subsets(args[0])),
            Description::Of(Kind::Seq) => self.intern(Shape::Sequences(args[0])),
            Description::Of(kind) => {
                symbolic::describe(kind, &[]).map_or(Term::NOTHING, Term::known)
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
                    cases.push((
                        guard,
                        self.intern(Shape::Product(
                            domain,
                            vec![args[1]; domain.items().len()].into(),
                        )),
                    ));
                }
                self.cases(cases)
            }
            Description::Cup => self.union(&[(Bit::TRUE, args[0]), (Bit::TRUE, args[1])]),
            Description::Union => {
                let sets = self.members(args[0])?;
                self.union(&sets)
            }
            Description::Cap if self.listed_members(args[0]).is_none() => {
                self.restricted(args[1], args[0], true)?
            }
            Description::Cap => self.restricted(args[0], args[1], true)?,
            Description::Minus => self.restricted(args[0], args[1], false)?,
        })
    }

    /// Each listed set that a term may be.
    pub(super) fn domains(&mut self, set: Term) -> Grounded<Rc<[(Bit, Value)]>> {
        let members = self.members(set)?;
        let listed = self.set(members.to_vec());
        self.values(listed)
    }

    fn union(&mut self, sets: &[Guarded]) -> Term {
        let mut members = Vec::new();
        let mut described = Vec::new();
        for &(outer, set) in sets {
            for (inner, set) in self.under(outer, |this| Ok(this.sets(set))).unwrap_or_default() {
                let guard = self.circuit.and(outer, inner);
                match self.listed_members(set) {
                    Some(own) => members
                        .extend(own.iter().map(|own| (self.circuit.and(guard, own.0), own.1))),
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

    fn restricted(&mut self, set: Term, other: Term, inside: bool) -> Grounded<Term> {
        match self.listed_members(set) {
            Some(members) => self.filtered(&members, |this, element| {
                Ok(this.member(element, other)?.negated_if(!inside))
            }),
            None => Ok(self.intern(Shape::Restricted(set, other, inside))),
        }
    }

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

    /// `\in`. Values of different sorts are different here.
    pub(super) fn member(&mut self, element: Term, set: Term) -> Grounded<Bit> {
        if let Shape::Cases(cases) = self.shape(element) {
            return self.in_some_case(&cases, |this, case| this.member(case, set));
        }
        let bits = match self.shape(set) {
            Shape::Cases(sets) | Shape::Union(sets) => {
                return self.in_some_case(&sets, |this, set| this.member(element, set));
            }
            _ if !self.is_set(set) => {
                self.sets(set);
                vec![Bit::FALSE]
            }
            Shape::Known(set) if set.kind() > Kind::Set || element.plain().is_some() => {
                let inside = self.lift(&[element], |machine, args| {
                    match symbolic::contains(set, args[0], machine) {
                        Err(why) if matches!(*why, Error::UnknownMember(..)) => Ok(Value::FALSE),
                        inside => inside.map(Value::boolean),
                    }
                })?;
                vec![self.bit(inside)]
            }
            Shape::Subsets(base) if self.is_set(element) => vec![self.subset(element, base)?],
            Shape::Subsets(_) => vec![Bit::FALSE],
            Shape::Sequences(base) => match self.parts(element) {
                Some((domain, items)) if domain.same(set::up_to(items.len())) => {
                    items.iter().map(|&item| self.member(item, base)).collect::<Grounded<_>>()?
                }
                _ => vec![Bit::FALSE],
            },
            Shape::Product(wanted, factors) => match self.parts(element) {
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

    fn among(&mut self, element: Term, members: &[Guarded]) -> Grounded<Bit> {
        let Some(value) = element.plain() else {
            return self.in_some_case(members, |this, member| this.same(element, member));
        };
        let (plain, others) =
            members.split_at(members.partition_point(|member| member.1.plain().is_some()));
        let place =
            plain.binary_search_by(|member| member.1.plain().unwrap_or(value).compare(value));
        let otherwise = self.in_some_case(others, |this, member| this.same(element, member))?;
        Ok(self.circuit.or(place.map_or(Bit::FALSE, |at| plain[at].0), otherwise))
    }

    pub(super) fn subset(&mut self, small: Term, large: Term) -> Grounded<Bit> {
        self.sets(large);
        let members = self.members(small)?;
        Ok(!self.in_some_case(&members, |this, element| Ok(!this.member(element, large)?))?)
    }

    /// What may be in a set. Two of these may turn out to be equal.
    pub(super) fn members(&mut self, set: Term) -> Grounded<Rc<[Guarded]>> {
        if let Some(members) = self.listed.get(&set).cloned().or_else(|| self.listed_members(set)) {
            return Ok(members);
        }
        let (listed, gaps) = self.watched(|this| this.list(set))?;
        let members = self.listed_members(listed).unwrap_or_default();
        self.listed.extend(gaps.is_empty().then(|| (set, members.clone())));
        self.reopen(Bit::TRUE, &gaps);
        Ok(members)
    }

    fn list(&mut self, set: Term) -> Grounded<Term> {
        let help = "use a finite set, or bound this one for the run with --const";
        let mut members = Vec::new();
        match self.shape(set) {
            Shape::Cases(sets) | Shape::Union(sets) => {
                for &(guard, set) in sets.iter() {
                    let own = self.under(guard, |this| this.members(set))?;
                    members.extend(own.iter().map(|own| (self.circuit.and(guard, own.0), own.1)));
                }
            }
            Shape::Known(set) if set.kind() > Kind::Set => {
                match Elements::of(set, &mut self.machine) {
                    Ok(elements) => {
                        self.within_limit(elements.size())?;
                        members.extend(elements.map(|element| (Bit::TRUE, Term::known(element))));
                    }
                    Err(why) => return self.obstacle(&why.to_string(), help),
                }
            }
            Shape::Sequences(_) => {
                return self.obstacle("cannot list the elements of a set Seq(S)", help);
            }
            Shape::Subsets(base) => {
                let choices = |&(present, element): &(Bit, Value)| {
                    vec![(Bit::TRUE, None), (present, Some(element))]
                };
                let choices: Vec<_> = self.elements(base)?.iter().map(choices).collect();
                for (guard, row) in self.combinations(&choices)? {
                    members.push((
                        guard,
                        Term::known(set::from_items(row.into_iter().flatten().collect())),
                    ));
                }
            }
            Shape::Product(domain, factors) => {
                let factors = factors
                    .iter()
                    .map(|&set| Ok(self.members(set)?.to_vec()))
                    .collect::<Grounded<Vec<_>>>()?;
                for (guard, row) in self.combinations(&factors)? {
                    members.push((guard, self.function(domain, row)));
                }
            }
            Shape::Restricted(set, other, inside) => {
                let all = self.members(set)?;
                return self.filtered(&all, |this, element| {
                    Ok(this.member(element, other)?.negated_if(!inside))
                });
            }
            _ => _ = self.sets(set),
        }

        self.within_limit(members.len())?;
        Ok(self.set(members))
    }

    /// Each value that may be in a set, once and in order.
    pub(super) fn elements(&mut self, set: Term) -> Grounded<Vec<(Bit, Value)>> {
        let mut elements = Vec::new();
        for &(present, member) in self.members(set)?.iter() {
            let values = self.values(member)?;
            elements.extend(
                values.iter().map(|&(guard, value)| (self.circuit.and(present, guard), value)),
            );
        }
        elements.sort_by(|a, b| a.1.compare(b.1));
        let merge = |same: &[(Bit, Value)]| {
            (self.circuit.any(same.iter().map(|element| element.0)), same[0].1)
        };
        Ok(elements.chunk_by(|a, b| a.1.same(b.1)).map(merge).collect())
    }

    pub(super) fn cardinality(&mut self, set: Term) -> Grounded<Term> {
        let (sure, open): (Vec<_>, Vec<_>) =
            self.elements(set)?.into_iter().partition(|element| element.0 == Bit::TRUE);
        self.within_limit(open.len() * open.len() / 16)?;
        let mut at_least = vec![Bit::TRUE];
        for (present, _) in open {
            at_least.push(Bit::FALSE);
            for count in (1..at_least.len()).rev() {
                let reached = self.circuit.and(at_least[count - 1], present);
                at_least[count] = self.circuit.or(at_least[count], reached);
            }
        }

        at_least.push(Bit::FALSE);
        let exactly = |(count, pair): (usize, &[Bit])| {
            (self.circuit.and(pair[0], !pair[1]), Term::Known(Value::count(count)))
        };
        let cases = (sure.len()..).zip(at_least.windows(2)).map(exactly).collect();
        Ok(self.cases(cases))
    }

    /// About how many members listing a set would give.
    pub(super) fn size(&self, set: Term) -> f64 {
        match self.shape(set) {
            Shape::Known(set) if set.kind() > Kind::Set => LISTED_RANGE as f64,
            Shape::Known(set) => set.items().len() as f64,
            Shape::Set(members) => members.len() as f64,
            Shape::Cases(sets) | Shape::Union(sets) => {
                sets.iter().map(|set| self.size(set.1)).sum()
            }
            Shape::Subsets(base) => self.size(base).exp2(),
            Shape::Product(_, factors) => factors.iter().map(|&factor| self.size(factor)).product(),
            Shape::Restricted(set, ..) => self.size(set),
            Shape::Sequences(_) | Shape::Function(..) => 0.0,
        }
    }

    /// A term on new inputs that can be any element of a set, with the condition under which it is
    /// one.
    pub(super) fn arbitrary(&mut self, set: Term) -> Grounded<Guarded> {
        match self.shape(set) {
            Shape::Subsets(base) => {
                let mut members = self.members(base)?.to_vec();
                let taken: Vec<Bit> = members.iter().map(|_| self.circuit.input()).collect();
                for (member, &taken) in members.iter_mut().zip(&taken) {
                    member.0 = self.circuit.and(member.0, taken);
                }
                self.circuit.subsets.push(taken);
                Ok((Bit::TRUE, self.set(members)))
            }
            Shape::Product(domain, factors) => {
                let parts = factors
                    .iter()
                    .map(|&factor| self.arbitrary(factor))
                    .collect::<Grounded<Vec<_>>>()?;
                let (guards, values): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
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
                let passes =
                    self.under(guard, |this| this.member(element, other))?.negated_if(!inside);
                Ok((self.circuit.and(guard, passes), element))
            }
            _ => {
                let members = self.members(set)?;
                Ok(self.one_of(&members))
            }
        }
    }

    /// Any one of the choices whose guard is true.
    pub(super) fn one_of(&mut self, choices: &[Guarded]) -> Guarded {
        let last = choices.len().saturating_sub(1);
        let wanted: Vec<Bit> = (0..choices.len())
            .map(|at| if at == last { Bit::TRUE } else { self.circuit.input() })
            .collect();
        let (taken, _) = self.circuit.first(wanted);
        let cases: Vec<Guarded> =
            taken.iter().zip(choices).map(|(&taken, choice)| (taken, choice.1)).collect();
        let missing: Vec<Bit> = taken
            .iter()
            .zip(choices)
            .map(|(&taken, choice)| self.circuit.and(taken, !choice.0))
            .collect();
        (
            if choices.is_empty() {
                Bit::FALSE
            } else {
                !self.circuit.any(missing)
            },
            self.cases(cases),
        )
    }
}
