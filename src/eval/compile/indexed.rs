//! Operations on indexed variables, done on bits.
//!
//! A loop over such a variable has two masks for each binding of the slots that it reads: the
//! elements for which its body is sure to be true, and sure to be false, whatever the state. An
//! element for which that is not known without the state, or for which finding out fails, is in
//! neither, and the body itself decides.

use super::Compiler;
use super::code::{Code, Step, Then, step, test};
use super::formula::superset;
use crate::eval::bits::Bits;
use crate::eval::fault::Outcome;
use crate::eval::lower::SPARE_SLOT;
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Description, Loop, Node, Op, Tree};
use crate::eval::slot::{INDEXED, KEEP, UNSET, Variable};
use crate::value::{Kind, Value, symbolic};

impl Compiler {
    pub(super) fn is_indexed(&self, variable: Variable) -> bool {
        self.layout.indexed.contains(&variable)
    }

    pub(super) fn listed_variable(&self, variable: Variable) -> Code {
        Code::new(move |m| {
            m.touched |= m.dictionary.owned_by(variable);
            Ok(m.dictionary.listed(variable, m.bits))
        })
    }

    pub(super) fn indexed_formula(&mut self, node: &Tree) -> Option<Test> {
        let indexed = |arg: &Tree| match arg.op {
            Op::Var(variable) => Some(variable).filter(|&variable| self.is_indexed(variable)),
            _ => None,
        };
        match (&node.op, &node.args[..]) {
            (&Op::Keep(variable), _) if self.is_indexed(variable) => {
                let node = node.clone();
                Some(test(move |m| {
                    m.next_bits_are(variable, Bits::default(), Bits::default(), &node)
                }))
            }
            (Op::Equal, [target, value]) if matches!(target.op, Op::Next(variable) if self.is_indexed(variable)) =>
            {
                let Op::Next(variable) = target.op else { return None };
                let edits = self.edits(variable, value)?;
                let node = node.clone();
                Some(test(move |m| match edits.evaluate(m, false)? {
                    Some((added, dropped)) => m.next_bits_are(variable, added, dropped, &node),
                    None => Ok(false),
                }))
            }
            (Op::In, [element, set]) if let Some(variable) = indexed(set) => {
                let element = self.value(element);
                let listed = self.listed_variable(variable);
                let node = node.clone();
                let looks_again = self.looks_again();
                Some(test(move |m| {
                    let element = element.run(m)?;
                    let number = m.dictionary.find(variable, element);
                    if m.dictionary.is_of_one_sort(variable, element)
                        && !(looks_again && element.kind() == Kind::Model)
                    {
                        number.into_iter().for_each(|number| m.touched.insert(number));
                        return Ok(number.is_some_and(|number| m.bits.contains(number)));
                    }

                    let set = listed.run(m)?;
                    let inside = symbolic::contains(set, element, m);
                    let inside = m.at(&node, inside)?;
                    if looks_again && !inside {
                        m.doubt_absence(element, set, &node)?;
                    }
                    Ok(inside)
                }))
            }
            (Op::In | Op::Subseteq, [set, _]) if indexed(set).is_some() => {
                let large = superset(node).filter(|large| large.info.is_constant())?;
                matches!(self.described(large), Code::Const(large) if large.as_set().is_ok()).then(
                    || {
                        let inside = Node::new(
                            Op::In,
                            vec![Node::new(Op::Slot(SPARE_SLOT), vec![], node.span), large.clone()],
                            node.span,
                        );
                        self.quantifier::<false>(
                            SPARE_SLOT,
                            &Node::new(
                                Op::Loop(Loop::Forall, SPARE_SLOT),
                                vec![set.clone(), inside],
                                node.span,
                            ),
                        )
                    },
                )
            }
            _ => None,
        }
    }

    /// `x \cup A`, `(x \ A) \cup B` and so on, as what they do to x.
    fn edits(&mut self, variable: Variable, value: &Tree) -> Option<Edits> {
        let is_self = |node: &Tree| matches!(node.op, Op::Var(same) if same == variable);
        let (start, other, adds) = match value.op {
            _ if is_self(value) => return Some(Edits { variable, edits: Vec::new() }),
            Op::Describe(Description::Cup) if is_self(&value.args[1]) => {
                (&value.args[1], &value.args[0], true)
            }
            Op::Describe(Description::Cup) => (&value.args[0], &value.args[1], true),
            Op::Describe(Description::Minus) => (&value.args[0], &value.args[1], false),
            _ => return None,
        };

        let mut edits = self.edits(variable, start)?;
        edits.edits.push((adds, self.value(other), value.clone()));
        Some(edits)
    }

    pub(super) fn indexed_assignment(
        &mut self,
        variable: Variable,
        value: &Tree,
        node: &Tree,
    ) -> Step {
        let target = Node::new(Op::Next(variable), vec![], node.span);
        let known = self.test(&Node::new(Op::Equal, vec![target, value.clone()], node.span));
        let assign = match self.edits(variable, value) {
            Some(edits) => step(move |m, then| {
                let (added, dropped) = edits.evaluate(m, true)?.unwrap_or_default();
                m.with_bits(variable, added, dropped, then)
            }),
            None => {
                let value = self.value(value);
                step(move |m, then| {
                    let set = value.run(m)?;
                    m.replacing_bits(variable, set, then)
                })
            }
        };

        step(move |m, then| {
            if m.next[variable] == UNSET {
                assign(m, then)
            } else {
                Ok(known(m)? && then(m)?)
            }
        })
    }
}

/// Sets to add to a variable or to take from it, in order.
struct Edits {
    variable: Variable,
    edits: Vec<(bool, Code, Tree)>,
}

impl Edits {
    /// The bits to add and to drop. Unless it may `enter` new elements, nothing if the result has
    /// one.
    fn evaluate(&self, m: &mut Machine, enter: bool) -> Outcome<Option<(Bits, Bits)>> {
        let mut added = Bits::default();
        let mut dropped = Bits::default();
        let variable = self.variable;
        for (at, (adds, set, node)) in self.edits.iter().enumerate() {
            let set = set.run(m)?;
            let mut bits = Bits::default();
            if m.at(node, set.as_set())?.kind() != Kind::Set {
                return Err(m.abandon(variable));
            }

            for &element in set.items() {
                match m
                    .dictionary
                    .find(variable, if *adds && enter { element.keep() } else { element })
                {
                    Some(number) => bits.insert(number),
                    None if !adds => {}
                    None if enter || at + 1 < self.edits.len() => {
                        bits.insert(m.bit(variable, element)?)
                    }
                    None => return Ok(None),
                }
            }

            (added, dropped) = if *adds {
                (added | bits, dropped)
            } else {
                (added & !bits, dropped | bits)
            };
        }
        Ok(Some((added, dropped)))
    }
}

impl Machine {
    fn with_bits(
        &mut self,
        variable: Variable,
        added: Bits,
        dropped: Bits,
        then: Then,
    ) -> Outcome<bool> {
        let before = (self.added, self.dropped);
        (self.next[variable], self.added, self.dropped) =
            (INDEXED, self.added | added, self.dropped | dropped);
        let stop = then(self);
        self.next[variable] = UNSET;
        (self.added, self.dropped) = before;
        stop
    }

    pub(super) fn replacing_bits(
        &mut self,
        variable: Variable,
        set: Value,
        then: Then,
    ) -> Outcome<bool> {
        if set.kind() != Kind::Set {
            return Err(self.abandon(variable));
        }
        let mut added = Bits::default();
        for &element in set.items() {
            added.insert(self.bit(variable, element)?);
        }
        self.with_bits(variable, added, self.dictionary.owned_by(variable), then)
    }

    /// Whether the variable's next value is its current one with these changes.
    fn next_bits_are(
        &mut self,
        variable: Variable,
        added: Bits,
        dropped: Bits,
        node: &Tree,
    ) -> Outcome<bool> {
        let owned = self.dictionary.owned_by(variable);
        match self.next[variable] {
            UNSET => return Err(self.unassigned(variable, node)),
            KEEP => self.touched |= added | dropped,
            _ => self.touched |= owned & (added | dropped | self.added | self.dropped),
        }
        Ok(self.next_bits() & owned == (self.bits & !dropped | added) & owned)
    }
}
