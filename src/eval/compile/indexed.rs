//! Operations on indexed variables, done on bits.
//!
//! A loop over such a variable has two masks for each binding of the slots that it reads: the
//! elements for which its body is sure to be true, and sure to be false, whatever the state. An
//! element for which that is not known without the state, or for which finding out fails, is in
//! neither, and the body itself decides.

use std::sync::Arc;

use super::formula::superset;
use super::step::{Step, Then, step};
use super::{Code, Compiler, Test, test};
use crate::eval::bits::Bits;
use crate::eval::cache::{Key, MAX_KEY, Place, Read, Site};
use crate::eval::fault::Outcome;
use crate::eval::lower::SPARE_SLOT;
use crate::eval::machine::{INDEXED, KEEP, Machine, UNSET};
use crate::eval::node::{Description, Loop, Node, Op, Slot, Tree, Variable};
use crate::eval::node_info::Input;
use crate::value::{Kind, Value, symbolic};

/// A part of a body that costs more is not tried on elements that may be absent.
const MAX_SKETCH_COST: u32 = 2000;

#[derive(Clone)]
pub(super) struct Filter {
    variable: Variable,
    slot: Slot,
    sketch: Option<Arc<(Site, Sketch)>>,
}

/// The part of a formula that does not depend on the state.
enum Sketch {
    Unknown,
    Test(Test),
    /// The first operand that is this truth value decides.
    Junction(bool, Vec<Sketch>),
    Not(Box<Sketch>),
    Let(Vec<Slot>, Box<Sketch>),
    /// A quantifier over a set that is not known, which is this truth value if its body always is.
    Vacuous(bool, Box<Sketch>),
}

impl Sketch {
    fn truth(&self, m: &mut Machine) -> Option<bool> {
        match self {
            Sketch::Unknown => None,
            Sketch::Test(test) => test(m).ok(),
            Sketch::Junction(decides, operands) => {
                for operand in operands {
                    if operand.truth(m)? == *decides {
                        return Some(*decides);
                    }
                }
                Some(!decides)
            }
            Sketch::Not(inner) => inner.truth(m).map(|truth| !truth),
            Sketch::Let(slots, body) => {
                slots.iter().for_each(|&slot| m.slots[slot] = UNSET);
                body.truth(m)
            }
            Sketch::Vacuous(truth, body) => body.truth(m).filter(|found| found == truth),
        }
    }
}

impl Filter {
    /// `\A`, for a body that `site` has the key of. An element is tried again only if the state
    /// differs from the last one in what the body read for it, and states that follow each other in
    /// a search are much alike.
    pub fn holds_for_all(&self, site: &Site, body: &Test, m: &mut Machine) -> Outcome<bool> {
        let (present, _) = self.candidates(m, false);
        let key = m.key(site);
        let bits = m.bits;
        let mut verified = m.caches.sites[site.number].verified.take().unwrap_or_default();
        let changed = bits ^ verified.bits;
        let mut still = Bits::default();
        if key.is_some() && key == verified.key {
            (verified.elements & present).for_each(|number| {
                let (touched, horizon) = verified.reads[number];
                if (touched & changed).is_empty() && m.bits_end <= horizon {
                    still.insert(number);
                    m.touched |= touched;
                    m.horizon = m.horizon.min(horizon);
                }
            });
        }

        verified.key = key;
        verified.bits = bits;
        verified.elements = still;
        verified.reads.resize(m.dictionary.entries.len(), Default::default());
        for number in m.dictionary.in_order(present & !still).into_iter().map(usize::from) {
            m.slots[self.slot] = m.dictionary.entries[number].1;
            let (holds, reads) = m.tracking(site, |m| body(m));
            if !holds? {
                return Ok(false);
            }
            verified.reads[number] = reads;
            verified.elements.insert(number);
        }

        m.caches.sites[site.number].verified = Some(verified);
        Ok(true)
    }

    pub fn is_exact(&self) -> bool {
        self.sketch.as_ref().is_some_and(|sketch| matches!(sketch.1, Sketch::Test(_)))
    }

    /// The elements present for which the body may be `wanted`, and the elements for which it is
    /// sure to be.
    #[inline(always)]
    pub fn candidates(&self, m: &mut Machine, wanted: bool) -> (Bits, Bits) {
        let masks = self
            .sketch
            .as_deref()
            .and_then(|(site, sketch)| self.masks(site, sketch, m))
            .unwrap_or_default();
        let relevant = m.dictionary.owned_by(self.variable) & !masks[usize::from(!wanted)];
        m.touched |= relevant;
        (m.bits & relevant, masks[usize::from(wanted)])
    }

    #[inline(always)]
    fn masks(&self, site: &Site, sketch: &Sketch, m: &mut Machine) -> Option<[Bits; 2]> {
        let cache = &mut m.caches.sites[site.number];
        if cache.admission.is_asleep() {
            return None;
        }

        if let (0, Some(only)) = (site.slots, cache.bindings.first())
            && only.horizon == m.dictionary.entries.len()
        {
            return Some(only.bits);
        }

        let key = m.key(site)?;
        let known = m.masks(site, &key);
        match known {
            Some((masks, covered)) if covered == m.dictionary.entries.len() => Some(masks),
            _ => Some(self.extend(site, sketch, &key, known.unwrap_or_default(), m)),
        }
    }

    #[inline(never)]
    fn extend(
        &self,
        site: &Site,
        sketch: &Sketch,
        key: &Key,
        (mut masks, covered): ([Bits; 2], usize),
        m: &mut Machine,
    ) -> [Bits; 2] {
        for number in covered..m.dictionary.entries.len() {
            let (owner, element) = m.dictionary.entries[number];
            m.slots[self.slot] = element;
            if let Some(truth) = (owner == self.variable).then(|| sketch.truth(m)).flatten() {
                masks[usize::from(truth)].insert(number);
            }
        }
        if covered == 0 {
            m.caches.sites[site.number].admission.miss(site.gain);
        }
        m.store_masks(site, key, m.dictionary.entries.len(), masks);
        masks
    }
}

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

    pub(super) fn filter(&mut self, variable: Variable, slot: Slot, body: &Tree) -> Filter {
        let mut slots = Vec::new();
        let sketch = self.without_sites(|this| this.sketch(body, &mut Vec::new(), &mut slots));
        slots.retain(|&read| read != slot);
        slots.sort_unstable();
        slots.dedup();
        let sketch = (!matches!(sketch, Sketch::Unknown) && slots.len() <= MAX_KEY).then(|| {
            let reads = slots.iter().map(|&slot| Read(Place::Slots, slot)).collect();
            Arc::new((
                self.numbered(Site {
                    reads,
                    slots: slots.len(),
                    gain: 2,
                    ..Site::default()
                }),
                sketch,
            ))
        });
        Filter { variable, slot, sketch }
    }

    /// `hidden` are the slots of inner loops, and `slots` gets the others that the sketch reads.
    fn sketch(&mut self, node: &Tree, hidden: &mut Vec<Slot>, slots: &mut Vec<Slot>) -> Sketch {
        let read = || {
            node.info.inputs.iter().filter_map(|input| {
                if let Input::Slot(slot) = input {
                    Some(*slot)
                } else {
                    None
                }
            })
        };
        if node.info.is_stateless()
            && node.info.cost <= MAX_SKETCH_COST
            && !read().any(|slot| hidden.contains(&slot))
        {
            slots.extend(read());
            return Sketch::Test(self.test(node));
        }

        let mut inner =
            |this: &mut Self, node: &Tree, wrap: &dyn Fn(Box<Sketch>) -> Sketch| match this
                .sketch(node, hidden, slots)
            {
                Sketch::Unknown => Sketch::Unknown,
                sketch => wrap(Box::new(sketch)),
            };
        match node.op {
            Op::And | Op::Or | Op::Implies => {
                let mut operands = Vec::new();
                for (at, arg) in node.args.iter().enumerate() {
                    operands.push(inner(self, arg, &|sketch| {
                        if at == 0 && matches!(node.op, Op::Implies) {
                            Sketch::Not(sketch)
                        } else {
                            *sketch
                        }
                    }));
                    match operands[..] {
                        [Sketch::Unknown] => return Sketch::Unknown,
                        [.., Sketch::Unknown] => break,
                        _ => {}
                    }
                }
                Sketch::Junction(!matches!(node.op, Op::And), operands)
            }
            Op::Not => inner(self, &node.args[0], &Sketch::Not),
            Op::Let(ref lazies) => {
                inner(self, node.body(), &|body| Sketch::Let(lazies.clone(), body))
            }
            Op::Label(_) | Op::Shared => inner(self, node.body(), &|body| *body),
            Op::Loop(kind @ (Loop::Exists | Loop::Forall), slot)
                if self.is_listable(&node.args[0]) =>
            {
                hidden.push(slot);
                match self.sketch(node.body(), hidden, slots) {
                    Sketch::Unknown => Sketch::Unknown,
                    body => Sketch::Vacuous(kind == Loop::Forall, Box::new(body)),
                }
            }
            _ => Sketch::Unknown,
        }
    }

    /// Whether a loop over this set is sure not to fail on the set.
    fn is_listable(&mut self, set: &Tree) -> bool {
        match set.op {
            Op::Var(variable) => self.is_indexed(variable),
            Op::Lazy(slot) => self.forced.contains(&slot),
            _ => {
                set.info.is_constant()
                    && matches!(self.domain(set), Code::Const(set) if set.kind() == Kind::Set)
            }
        }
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
