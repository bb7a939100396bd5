//! Loops over indexed variables.

use std::sync::Arc;

use super::Compiler;
use super::code::Code;
use crate::eval::bits::Bits;
use crate::eval::cache::{Key, MAX_KEY, Place, Read};
use crate::eval::cache_site::Site;
use crate::eval::fault::Outcome;
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Input, Loop, Op, Tree};
use crate::eval::slot::{Slot, UNSET, Variable};
use crate::value::Kind;

/// A part of a body that costs more is not tried on elements that may be absent.
const MAX_SKETCH_COST: u32 = 2000;

#[derive(Clone)]
pub(super) struct Filter {
    variable: Variable,
    slot: Slot,
    sketch: Option<Arc<(Site, Sketch)>>,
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

impl Compiler {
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
}
