//! Quantifiers, CHOOSE, comprehensions and folds.

use super::errors::ErrorCondition;
use super::term::{Guarded, Term};
use super::{Errors, Grounded, Grounder};
use crate::eval::{Fold, Loop, Traits, Tree};
use crate::prove::solve::circuit::Bit;
use crate::resolve::core::DefinitionId;
use crate::value::set;

/// A quantifier over a described set with more elements than this has inputs for its witness, and
/// lists nothing.
const LISTED_QUANTIFIER: f64 = 1024.0;

/// The witness that a CHOOSE took, where it may take any.
#[derive(Clone, Copy)]
pub(super) struct Pick {
    /// The definition that the CHOOSE is in.
    definition: DefinitionId,
    /// The set of all its witnesses.
    witnesses: Term,
    picked: Term,
}

impl Grounder {
    /// Grounds an expression that binds `slot` to each element of a set, or item of a sequence.
    pub(super) fn iteration(&mut self, kind: Loop, slot: usize, node: &Tree) -> Grounded<Term> {
        let set = self.term(&node.args[0])?;
        let body = node.body();
        let test =
            |this: &mut Self, element: Term| this.binding(slot, element, |this| this.formula(body));
        let image =
            |this: &mut Self, element: Term| this.binding(slot, element, |this| this.term(body));

        self.at = node.args[0].span;
        match kind {
            Loop::Exists => {
                let found = self.exists(set, body, test)?;
                Ok(self.boolean(found))
            }
            Loop::Forall => {
                let one_fails =
                    self.exists(set, body, |this, element| Ok(!test(this, element)?))?;
                Ok(self.boolean(!one_fails))
            }
            Loop::Filter => {
                let members = self.members(set)?;
                self.filtered(&members, test)
            }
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
                    let values = self.under(guard, |this| {
                        domain.items().iter().map(|&key| image(this, Term::Known(key))).collect()
                    })?;
                    cases.push((guard, self.function(domain, values)));
                }
                Ok(self.cases(cases))
            }
            Loop::Choose(_) => self.choose(set, node, test),
            Loop::Select => self.with_sequence(set, |this, items| this.select(items, test)),
        }
    }

    /// Whether some element of a set passes a test, which grounds `body`.
    fn exists(
        &mut self,
        set: Term,
        body: &Tree,
        test: impl Fn(&mut Self, Term) -> Grounded<Bit>,
    ) -> Grounded<Bit> {
        let is_large = self.listed_members(set).is_none() && self.size(set) > LISTED_QUANTIFIER;
        if !is_large || body.info.has(Traits::PICKS) {
            let members = self.members(set)?;
            return self.some_member(&members, test);
        }

        self.for_some_inputs(|this| {
            let (inside, element) = this.arbitrary(set)?;
            let passes = this.under(inside, |this| test(this, element))?;
            Ok(this.circuit.and(inside, passes))
        })
    }

    /// The first element of a set that passes a test, which is the one that the evaluator chooses.
    fn choose(
        &mut self,
        set: Term,
        node: &Tree,
        test: impl Fn(&mut Self, Term) -> Grounded<Bit>,
    ) -> Grounded<Term> {
        let mut cases = Vec::new();
        let mut undecided = Bit::TRUE;
        for (present, element) in self.elements(set)? {
            let tried = self.circuit.and(undecided, present);
            if tried != Bit::FALSE {
                let passes = self.under(tried, |this| test(this, Term::Known(element)))?;
                let taken = self.circuit.and(tried, passes);
                cases.push((taken, Term::Known(element)));
                undecided = self.circuit.and(undecided, !taken);
            }
        }

        self.at = node.span;
        self.error_if(undecided, "this CHOOSE has no witness");
        Ok(self.cases(cases))
    }

    /// `SelectSeq`: the sequence of the items that pass a test.
    fn select(
        &mut self,
        items: &[Term],
        test: impl Fn(&mut Self, Term) -> Grounded<Bit>,
    ) -> Grounded<Term> {
        let mut kept = self.tuple(Vec::new());
        for &item in items {
            let passes = test(self, item)?;
            let longer =
                self.with_function(kept, |this, _, kept| Ok(this.tuple([kept, &[item]].concat())))?;
            kept = self.either(passes, longer, kept);
        }
        Ok(kept)
    }

    /// Whether some member passes. One that does makes up for the errors of the others, in whatever
    /// order they come.
    fn some_member(
        &mut self,
        members: &[Guarded],
        test: impl Fn(&mut Self, Term) -> Grounded<Bit>,
    ) -> Grounded<Bit> {
        let mut passed = Vec::new();
        let mut all_errors = Vec::<(Bit, Errors)>::new();
        for &(present, element) in members {
            let (passes, errors) = self.catching_errors(|this| test(this, element))?;
            if passes != Bit::FALSE {
                let has_error = self.any_error(&errors);
                passed.push(self.circuit.all([present, passes, !has_error]));
            }
            if !errors.is_empty() {
                all_errors.push((present, errors));
            }
            if passed.last() == Some(&Bit::TRUE) {
                break;
            }
        }

        let found = self.circuit.any(passed);
        self.under(!found, |this| {
            for (present, errors) in &all_errors {
                this.raise_errors(*present, errors);
            }
            Ok(found)
        })
    }

    /// Whether some setting of the inputs that `work` makes gives it the value true.
    pub(super) fn for_some_inputs(
        &mut self,
        work: impl FnOnce(&mut Self) -> Grounded<Bit>,
    ) -> Grounded<Bit> {
        let first = self.circuit.gates.len();
        self.quantifiers += 1;
        let outcome = self.catching_errors(work);
        self.quantifiers -= 1;

        let (passes, mut errors) = outcome?;
        let witnesses = self.circuit.inputs_since(first);
        let has_error = self.any_error(&errors);
        let passes = self.circuit.and(passes, !has_error);
        let found = self.circuit.exists(&witnesses, passes);

        // An error counts if some setting raises it, and none passes.
        for ErrorCondition { when, .. } in &mut errors {
            *when = self.circuit.exists(&witnesses, *when);
        }
        self.raise_errors(!found, &errors);
        Ok(found)
    }

    /// Runs `work` on the items of each sequence that a term may be.
    fn with_sequence(
        &mut self,
        sequence: Term,
        mut work: impl FnMut(&mut Self, &[Term]) -> Grounded<Term>,
    ) -> Grounded<Term> {
        self.with_function(sequence, |this, domain, items| {
            if domain.same(set::up_to(items.len())) {
                work(this, items)
            } else {
                Ok(this.error_if(Bit::TRUE, "this is not a sequence"))
            }
        })
    }

    /// Grounds a fold over a set or a sequence. `item` and `total` are the slots that its body
    /// reads.
    pub(super) fn fold(
        &mut self,
        over: Fold,
        item: usize,
        total: usize,
        node: &Tree,
    ) -> Grounded<Term> {
        let items = self.term(&node.args[0])?;
        let start = self.term(&node.args[1])?;
        let fold_items = |this: &mut Self, items: Vec<Guarded>| {
            let mut so_far = start;
            for (present, element) in items {
                let body =
                    |this: &mut Self| this.binding(total, so_far, |this| this.term(node.body()));
                let with_item = this.under(present, |this| this.binding(item, element, body))?;
                so_far = this.either(present, with_item, so_far);
            }
            Ok(so_far)
        };

        self.at = node.args[0].span;
        if over == Fold::Set {
            let elements = self.elements(items)?.into_iter();
            let elements = elements.map(|(present, value)| (present, Term::Known(value)));
            return fold_items(self, elements.collect());
        }

        self.with_sequence(items, |this, items| {
            let mut items: Vec<Guarded> = items.iter().map(|&item| (Bit::TRUE, item)).collect();
            if over == Fold::Right {
                items.reverse();
            }
            fold_items(this, items)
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
            return self.give_up(why, "write the choice with \\E");
        }

        // New inputs name a member. If that one is absent, the first that is present is picked.
        let members = self.members(witnesses)?;
        let (is_present, preferred) = self.one_of(&members);
        let (is_first, found) = self.circuit.first(members.iter().map(|&(present, _)| present));
        self.error_if(!found, "this CHOOSE has no witness");
        let elements = members.iter().map(|&(_, element)| element);
        let first = self.cases(is_first.into_iter().zip(elements).collect());
        let mut picked = self.either(is_present, preferred, first);

        // The earliest pick of this CHOOSE among the same witnesses prevails.
        for earlier in self.picks.clone().into_iter().rev() {
            if earlier.definition == definition {
                let same = self.same(witnesses, earlier.witnesses)?;
                picked = self.either(same, earlier.picked, picked);
            }
        }

        self.picks.push(Pick { definition, witnesses, picked });
        Ok(picked)
    }
}
