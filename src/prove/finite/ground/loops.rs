//! Quantifiers, CHOOSE, comprehensions and folds.

use super::term::{Guarded, Term};
use super::{Gaps, Grounded, Grounder};
use crate::eval::{Fold, Loop, Traits, Tree};
use crate::prove::solve::circuit::Bit;
use crate::resolve::core::DefinitionId;
use crate::value::set;

/// A quantifier over a described set with more elements than this has inputs for its witness, and
/// lists nothing.
const LISTED_QUANTIFIER: f64 = 1024.0;

impl Grounder {
    pub(super) fn iteration(&mut self, kind: Loop, slot: usize, node: &Tree) -> Grounded<Term> {
        let set = self.term(&node.args[0])?;
        let body = node.body();
        let test =
            |this: &mut Self, element: Term| this.binding(slot, element, |this| this.formula(body));
        let image =
            |this: &mut Self, element: Term| this.binding(slot, element, |this| this.term(body));
        self.at = node.args[0].span;
        match kind {
            Loop::Forall | Loop::Exists => {
                let universal = kind == Loop::Forall;
                let decides =
                    |this: &mut Self, element: Term| Ok(test(this, element)?.negated_if(universal));
                let described =
                    self.listed_members(set).is_none() && self.size(set) > LISTED_QUANTIFIER;
                let found = match described && !body.info.has(Traits::PICKS) {
                    true => self.witnessed(|this| {
                        let (inside, element) = this.arbitrary(set)?;
                        let decides = this.under(inside, |this| decides(this, element))?;
                        Ok(this.circuit.and(inside, decides))
                    })?,
                    false => {
                        self.members(set).and_then(|members| self.some_member(&members, decides))?
                    }
                };
                Ok(self.boolean(found.negated_if(universal)))
            }
            Loop::Filter => self.members(set).and_then(|members| self.filtered(&members, test)),
            Loop::Map => {
                let mut members = self.members(set)?.to_vec();
                for (present, element) in &mut members {
                    *element = self.under(*present, |this| image(this, *element))?;
                }
                Ok(self.set(members))
            }
            Loop::Function => {
                let mut cases = Vec::new();
                for &(guard, domain) in self.domains(set)?.iter() {
                    let values = |this: &mut Self| {
                        domain.items().iter().map(|&key| image(this, Term::Known(key))).collect()
                    };
                    let values = self.under(guard, values)?;
                    cases.push((guard, self.function(domain, values)));
                }
                Ok(self.cases(cases))
            }
            Loop::Choose(_) => {
                let mut cases = Vec::new();
                let mut going = Bit::TRUE;
                for (present, element) in self.elements(set)? {
                    let tried = self.circuit.and(going, present);
                    if tried != Bit::FALSE {
                        let passes = self.under(tried, |this| test(this, Term::Known(element)))?;
                        let taken = self.circuit.and(tried, passes);
                        cases.push((taken, Term::Known(element)));
                        going = self.circuit.and(going, !taken);
                    }
                }

                self.at = node.span;
                self.gap(going, "this CHOOSE has no witness");
                Ok(self.cases(cases))
            }
            Loop::Select => self.with_sequence(set, |this, items| {
                let mut kept = this.tuple(Vec::new());
                for &item in items {
                    let passes = test(this, item)?;
                    let longer = this.with_function(kept, |this, _, kept| {
                        Ok(this.tuple([kept, &[item]].concat()))
                    })?;
                    kept = this.either(passes, longer, kept);
                }
                Ok(kept)
            }),
        }
    }

    /// Whether some member passes. One that does makes up for the gaps of the others, in whatever
    /// order they come.
    fn some_member(
        &mut self,
        members: &[Guarded],
        test: impl Fn(&mut Self, Term) -> Grounded<Bit>,
    ) -> Grounded<Bit> {
        let mut passed = Vec::new();
        let mut all_gaps = Vec::<(Bit, Gaps)>::new();
        for &(present, element) in members {
            let (passes, gaps) = self.watched(|this| test(this, element))?;
            if passes != Bit::FALSE {
                let open = self.any_gap(&gaps);
                passed.push(self.circuit.all([present, passes, !open]));
            }
            all_gaps.extend((!gaps.is_empty()).then_some((present, gaps)));
            if passed.last() == Some(&Bit::TRUE) {
                break;
            }
        }

        let found = self.circuit.any(passed);
        self.under(!found, |this| {
            all_gaps.iter().for_each(|(present, gaps)| this.reopen(*present, gaps));
            Ok(found)
        })
    }

    /// Whether some setting of the inputs that `work` makes gives it the value true.
    pub(super) fn witnessed(
        &mut self,
        work: impl FnOnce(&mut Self) -> Grounded<Bit>,
    ) -> Grounded<Bit> {
        let first = self.circuit.gates.len();
        self.quantifiers += 1;
        let outcome = self.watched(work);
        self.quantifiers -= 1;

        let (passes, gaps) = outcome?;
        let witnesses = self.circuit.inputs_since(first);
        let open = self.any_gap(&gaps);
        let passes = self.circuit.and(passes, !open);
        let found = self.circuit.exists(&witnesses, passes);
        let gaps: Gaps = gaps
            .into_iter()
            .map(|(span, bit)| (span, self.circuit.exists(&witnesses, bit)))
            .collect();
        self.reopen(!found, &gaps);
        Ok(found)
    }

    fn with_sequence(
        &mut self,
        sequence: Term,
        mut work: impl FnMut(&mut Self, &[Term]) -> Grounded<Term>,
    ) -> Grounded<Term> {
        self.with_function(sequence, |this, domain, items| {
            match domain.same(set::up_to(items.len())) {
                true => work(this, items),
                false => Ok(this.gap(Bit::TRUE, "this is not a sequence")),
            }
        })
    }

    pub(super) fn fold(
        &mut self,
        over: Fold,
        item: usize,
        total: usize,
        node: &Tree,
    ) -> Grounded<Term> {
        let items = self.term(&node.args[0])?;
        let start = self.term(&node.args[1])?;
        let through = |this: &mut Self, items: Vec<Guarded>| {
            items.into_iter().try_fold(start, |before, (present, element)| {
                let body =
                    |this: &mut Self| this.binding(total, before, |this| this.term(node.body()));
                let after = this.under(present, |this| this.binding(item, element, body))?;
                Ok(this.either(present, after, before))
            })
        };
        self.at = node.args[0].span;
        if over == Fold::Set {
            let elements = self.elements(items)?;
            return through(
                self,
                elements
                    .into_iter()
                    .map(|(present, value)| (present, Term::Known(value)))
                    .collect(),
            );
        }

        self.with_sequence(items, |this, items| {
            let items = items.iter().map(|&item| (Bit::TRUE, item));
            through(
                this,
                if over == Fold::Right {
                    items.rev().collect()
                } else {
                    items.collect()
                },
            )
        })
    }

    /// Any witness of a CHOOSE, but the same one wherever the witnesses are the same within a step.
    pub(super) fn pick(&mut self, definition: DefinitionId, node: &Tree) -> Grounded<Term> {
        let witnesses = self.term(&node.args[0])?;
        self.at = node.span;

        // The gate would take the pick for one of its witnesses, and so be true if any meaning of
        // the CHOOSE made it so.
        if self.quantifiers > 0 {
            let why = "a CHOOSE that takes any witness is inside an ENABLED, or a quantifier over \
                 a very large set";
            return self.obstacle(why, "write the choice with \\E");
        }

        let members = self.members(witnesses)?;
        let (wanted, preferred) = self.one_of(&members);
        let (firsts, found) = self.circuit.first(members.iter().map(|member| member.0));
        self.gap(!found, "this CHOOSE has no witness");
        let first =
            self.cases(firsts.into_iter().zip(members.iter().map(|member| member.1)).collect());
        let mut picked = self.either(wanted, preferred, first);
        for (_, theirs, earlier) in
            self.picks.clone().into_iter().rev().filter(|pick| pick.0 == definition)
        {
            let same = self.same(witnesses, theirs)?;
            picked = self.either(same, earlier, picked);
        }

        self.picks.push((definition, witnesses, picked));
        Ok(picked)
    }
}
