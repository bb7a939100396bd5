//! Loops over indexed variables, which skip the elements whose answer is known.
//!
//! Such a loop has two masks for each binding of the slots that it reads: the elements for which
//! its body is sure to be false, and sure to be true, whatever the state. An element for which that
//! is not known without the state, or for which finding out fails, is in neither, and the body
//! itself decides.

use std::sync::Arc;

use super::Compiler;
use super::code::Code;
use crate::eval::bits::Bits;
use crate::eval::cache::{Dependencies, Key, Location, MAX_KEY};
use crate::eval::cache_site::Site;
use crate::eval::fault::Outcome;
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Loop, Op, Tree};
use crate::eval::slot::{Slot, Variable};
use crate::value::Kind;

/// A part of a body that costs more is not tried on elements that may be absent.
const MAX_TEST_COST: u32 = 2000;

/// An indexed variable as the set that a loop goes through.
#[derive(Clone)]
pub(super) struct IndexedDomain {
    variable: Variable,
    /// The slot of the loop's bound name.
    slot: Slot,
    /// Missing if nothing can be told of the body without the state.
    masks: Option<Arc<MaskSource>>,
}

/// How the masks of a loop are made, and where they are kept.
struct MaskSource {
    /// Its key has the slots that `approximation` reads, other than the loop's own.
    site: Site,
    approximation: Approximation,
}

impl IndexedDomain {
    /// The elements present for which the body may be `wanted`, and the elements for which it is
    /// sure to be.
    #[inline(always)]
    pub fn candidates(&self, m: &mut Machine, wanted: bool) -> (Bits, Bits) {
        let source = self.masks.as_deref();
        let masks = source.and_then(|source| self.masks(source, m)).unwrap_or_default();

        // The loop does not depend on whether the other elements are present.
        let relevant = m.dictionary.owned_by(self.variable) & !masks[usize::from(!wanted)];
        m.touched |= relevant;
        (m.bits & relevant, masks[usize::from(wanted)])
    }

    /// Whether the masks come from the whole body, and not just from a part of it.
    pub fn is_exact(&self) -> bool {
        self.masks
            .as_ref()
            .is_some_and(|source| matches!(source.approximation, Approximation::Test(_)))
    }

    /// `\A`, for a body that `site` has the key of. An element is tried again only if the state
    /// differs from the last one in what the body read for it, and states that follow each other in
    /// a search are much alike.
    pub fn holds_for_all(&self, site: &Site, body: &Test, m: &mut Machine) -> Outcome<bool> {
        let (may_fail, _) = self.candidates(m, false);
        let key = m.key(site);
        let mut memo = m.caches.sites[site.number].forall.take().unwrap_or_default();

        let changed = m.bits ^ memo.bits;
        let mut still_true = Bits::default();
        if key.is_some() && key == memo.key {
            (memo.verified & may_fail).for_each(|number| {
                let dependencies = memo.dependencies[number];
                if (dependencies.touched & changed).is_empty() && m.bits_end <= dependencies.horizon
                {
                    still_true.insert(number);
                    m.depend_on(dependencies);
                }
            });
        }

        memo.key = key;
        memo.bits = m.bits;
        memo.verified = still_true;
        memo.dependencies.resize(m.dictionary.entries.len(), Dependencies::default());

        // If the body is false or fails for some element, the memo is dropped.
        for number in m.dictionary.in_order(may_fail & !still_true) {
            let number = usize::from(number);
            m.slots[self.slot] = m.dictionary.element(number);
            let (holds, dependencies) = m.track_bits(site, |m| body(m));
            if !holds? {
                return Ok(false);
            }
            memo.dependencies[number] = dependencies;
            memo.verified.insert(number);
        }

        m.caches.sites[site.number].forall = Some(memo);
        Ok(true)
    }

    /// The masks for the present values of the slots, indexed by the body's truth value.
    #[inline(always)]
    fn masks(&self, source: &MaskSource, m: &mut Machine) -> Option<[Bits; 2]> {
        let site = &source.site;
        let cache = &mut m.caches.sites[site.number];
        if cache.admission.skips_visit() {
            return None;
        }

        // With no slots there is one binding, and it needs no lookup.
        if site.slots == 0
            && let Some(only) = cache.bindings.first()
            && only.horizon == m.dictionary.entries.len()
        {
            return Some(only.bits);
        }

        let key = m.key(site)?;
        match m.find_masks(site, &key) {
            Some((masks, covered)) if covered == m.dictionary.entries.len() => Some(masks),
            known => Some(self.extend_masks(source, &key, known.unwrap_or_default(), m)),
        }
    }

    /// Extends masks that cover the first entries of the dictionary to all of it, and stores them.
    #[inline(never)]
    fn extend_masks(
        &self,
        source: &MaskSource,
        key: &Key,
        (mut masks, covered): ([Bits; 2], usize),
        m: &mut Machine,
    ) -> [Bits; 2] {
        let MaskSource { site, approximation } = source;
        for number in covered..m.dictionary.entries.len() {
            let (owner, element) = m.dictionary.entries[number];
            m.slots[self.slot] = element;
            if owner == self.variable
                && let Some(truth) = approximation.truth(m)
            {
                masks[usize::from(truth)].insert(number);
            }
        }

        if covered == 0 {
            m.caches.sites[site.number].admission.miss(site.hit_worth);
        }
        m.store_masks(site, key, m.dictionary.entries.len(), masks);
        masks
    }
}

/// The part of a formula that does not depend on the state. It is true, false or unknown.
enum Approximation {
    Unknown,
    /// A formula that reads no variable.
    Test(Test),
    /// The first operand that is this truth value decides. An unknown one before it makes the whole
    /// unknown, since it might fail.
    Junction(bool, Vec<Approximation>),
    Not(Box<Approximation>),
    /// A body, with these lazy slots emptied.
    Let(Vec<Slot>, Box<Approximation>),
    /// A quantifier over a set that is not known, which is this truth value if its body always is.
    Quantifier(bool, Box<Approximation>),
}

impl Approximation {
    /// The truth value that the formula has in every state, if that can be told.
    fn truth(&self, m: &mut Machine) -> Option<bool> {
        match self {
            Approximation::Unknown => None,
            Approximation::Test(test) => test(m).ok(),
            Approximation::Junction(decides, operands) => {
                for operand in operands {
                    if operand.truth(m)? == *decides {
                        return Some(*decides);
                    }
                }
                Some(!decides)
            }
            Approximation::Not(inner) => inner.truth(m).map(|truth| !truth),
            Approximation::Let(slots, body) => {
                m.clear_slots(slots);
                body.truth(m)
            }
            Approximation::Quantifier(truth, body) => body.truth(m).filter(|found| found == truth),
        }
    }

    fn is_unknown(&self) -> bool {
        matches!(self, Approximation::Unknown)
    }

    /// What `wrap` makes of this. Anything around the unknown is unknown.
    fn wrapped(self, wrap: impl FnOnce(Box<Approximation>) -> Approximation) -> Approximation {
        if self.is_unknown() { self } else { wrap(Box::new(self)) }
    }
}

/// The slots that are met while a formula is approximated.
#[derive(Default)]
struct SlotUse {
    /// The slots of inner loops, which have no value when the approximation runs.
    unbound: Vec<Slot>,
    /// The slots that the approximation reads.
    read: Vec<Slot>,
}

impl Compiler {
    /// The domain of a loop that binds `slot` to the elements of an indexed variable.
    pub(super) fn indexed_domain(
        &mut self,
        variable: Variable,
        slot: Slot,
        body: &Tree,
    ) -> IndexedDomain {
        let mut slot_use = SlotUse::default();
        let approximation = self.without_caches(|this| this.approximate(body, &mut slot_use));

        let mut slots = slot_use.read;
        slots.retain(|&read| read != slot);
        slots.sort_unstable();
        slots.dedup();
        if approximation.is_unknown() || slots.len() > MAX_KEY {
            return IndexedDomain { variable, slot, masks: None };
        }

        let site = self.register_site(Site {
            reads: slots.iter().copied().map(Location::slot).collect(),
            slots: slots.len(),
            hit_worth: 2,
            ..Site::default()
        });
        let masks = Some(Arc::new(MaskSource { site, approximation }));
        IndexedDomain { variable, slot, masks }
    }

    fn approximate(&mut self, node: &Tree, slots: &mut SlotUse) -> Approximation {
        let info = &node.info;
        let reads_unbound = info.slots().any(|slot| slots.unbound.contains(&slot));
        if info.is_stateless() && info.cost <= MAX_TEST_COST && !reads_unbound {
            slots.read.extend(info.slots());
            return Approximation::Test(self.test(node));
        }

        match node.op {
            Op::And | Op::Or | Op::Implies => self.approximate_junction(node, slots),
            Op::Not => self.approximate(&node.args[0], slots).wrapped(Approximation::Not),
            Op::Let(ref lazies) => {
                let body = self.approximate(node.body(), slots);
                body.wrapped(|body| Approximation::Let(lazies.clone(), body))
            }
            Op::Label(_) | Op::Shared => self.approximate(node.body(), slots),
            Op::Loop(kind @ (Loop::Exists | Loop::Forall), slot)
                if self.is_listable(&node.args[0]) =>
            {
                slots.unbound.push(slot);
                let body = self.approximate(node.body(), slots);
                body.wrapped(|body| Approximation::Quantifier(kind == Loop::Forall, body))
            }
            _ => Approximation::Unknown,
        }
    }

    /// The operands up to the first that is unknown. `A => B` counts as `~A \/ B`.
    fn approximate_junction(&mut self, node: &Tree, slots: &mut SlotUse) -> Approximation {
        let mut operands = Vec::new();
        for (at, arg) in node.args.iter().enumerate() {
            let mut operand = self.approximate(arg, slots);
            if at == 0 && matches!(node.op, Op::Implies) {
                operand = operand.wrapped(Approximation::Not);
            }

            operands.push(operand);
            match operands[..] {
                [Approximation::Unknown] => return Approximation::Unknown,
                [.., Approximation::Unknown] => break,
                _ => {}
            }
        }

        let decides = !matches!(node.op, Op::And);
        Approximation::Junction(decides, operands)
    }

    /// Whether a loop over this set is sure not to fail on the set.
    fn is_listable(&mut self, set: &Tree) -> bool {
        match set.op {
            Op::Var(variable) => self.is_indexed(variable),
            Op::Lazy(slot) => self.forced.contains(&slot),
            _ if !set.info.is_constant() => false,
            _ => matches!(self.domain(set), Code::Const(set) if set.kind() == Kind::Set),
        }
    }
}
