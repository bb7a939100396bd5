//! Quantifiers, CHOOSE, comprehensions and folds.

use std::sync::atomic::{AtomicU32, Ordering};

use super::Compiler;
use super::code::{Code, test};
use super::masks::IndexedDomain;
use super::memoize::Stores;
use crate::base::diagnostic::Diagnostic;
use crate::eval::fault::{Fault, Outcome};
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Fold, Loop, Op, Traits, Tree};
use crate::eval::slot::Slot;
use crate::resolve::core::DefinitionId;
use crate::value::{Elements, Scratch, Value, Values, limits, set, symbolic, too_large};

/// How many more elements a CHOOSE tries, over a whole run, to learn whether it has a second
/// witness.
const AMBIGUITY_TRIES: u32 = 4096;
/// A loop looks for temporaries to free once in this many iterations.
const CLEANUP_INTERVAL: u32 = 16;

/// The elements of a set, one at a time. A fault points at `node`.
#[inline(always)]
pub(super) fn elements(domain: &Code, node: &Tree, m: &mut Machine) -> Outcome<Elements> {
    let set = domain.run(m)?;
    let elements = Elements::of(set, m);
    m.at(node, elements)
}

/// Goes through a set until `visit` says to stop, and gives whether it did.
///
/// A set that is too large to list is an error. But a loop that `seeks` one witness first tries
/// some of its elements.
#[inline(always)]
pub(super) fn any_element(
    domain: &Code,
    node: &Tree,
    seeks: bool,
    m: &mut Machine,
    mut visit: impl FnMut(&mut Machine, Value) -> Outcome<bool>,
) -> Outcome<bool> {
    let set = domain.run(m)?;
    let elements = Elements::of(set, m);
    let mut elements = m.at(node, elements)?;
    let shortened = elements.shorten();
    if seeks || !shortened {
        for element in elements {
            if visit(m, element)? {
                return Ok(true);
            }
        }
    }

    if shortened {
        m.at(node, Err(too_large(set)))
    } else {
        Ok(false)
    }
}

/// The elements of a set, all of which are needed.
#[inline(always)]
pub(super) fn listed(domain: &Code, node: &Tree, m: &mut Machine) -> Outcome<Value> {
    let set = domain.run(m)?;
    let listed = symbolic::list(set, m);
    m.at(node, listed)
}

/// What a loop goes through.
pub(super) enum Domain {
    /// Any set, with its node for faults.
    Set(Code, Tree),
    Indexed(IndexedDomain),
}

impl Domain {
    /// Puts each element in the slot until `visit` says to stop. `visit` is told if the body is
    /// known to be `WANTED` there; elements where it is known not to be may be left out. Only a
    /// loop that `seeks` may start on a set that is too large to list.
    #[inline(always)]
    pub fn any<const WANTED: bool>(
        &self,
        slot: Slot,
        seeks: bool,
        m: &mut Machine,
        mut visit: impl FnMut(&mut Machine, bool) -> Outcome<bool>,
    ) -> Outcome<bool> {
        match self {
            Domain::Set(set, node) => {
                return any_element(set, node, seeks, m, |m, element| {
                    m.slots[slot] = element;
                    visit(m, false)
                });
            }
            Domain::Indexed(indexed) => {
                let (present, sure) = indexed.candidates(m, WANTED);
                if present.is_empty() {
                    return Ok(false);
                }
                for number in m.dictionary.in_order(present) {
                    m.slots[slot] = m.dictionary.element(number.into());
                    if visit(m, sure.contains(number.into()))? {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }
}

/// Frees the temporaries of earlier iterations, in a long loop that keeps none of them.
#[derive(Default)]
pub(super) struct LoopCleanup {
    iterations: u32,
    mark: Option<Scratch>,
}

impl LoopCleanup {
    #[inline(always)]
    pub fn after_iteration(&mut self, m: &mut Machine) {
        self.iterations += 1;
        if self.iterations == CLEANUP_INTERVAL {
            self.iterations = 0;
            m.release_if_piled_up(&mut self.mark);
        }
    }
}

impl Compiler {
    /// Compiles the set of a loop whose body is a formula.
    pub(super) fn loop_domain(&mut self, slot: Slot, node: &Tree) -> Domain {
        match node.args[0].op {
            Op::Var(variable) if self.is_indexed(variable) => {
                Domain::Indexed(self.indexed_domain(variable, slot, &node.args[1]))
            }
            _ => Domain::Set(self.domain(&node.args[0]), node.args[0].clone()),
        }
    }

    /// Compiles `\E` if `DECIDES`, or else `\A`. Both look for an element for which the body is
    /// `DECIDES`.
    pub(super) fn quantifier<const DECIDES: bool>(&mut self, slot: Slot, node: &Tree) -> Test {
        // Only a loop that seeks one witness may start on a set that is too large to list.
        const SEEKS: bool = true;

        let domain = self.loop_domain(slot, node);
        let body = self.in_loop(slot, |this| this.test(&node.args[1]));

        // If the body reads no variable, the masks nearly always have the answer.
        if let Domain::Indexed(indexed) = &domain
            && indexed.is_exact()
        {
            let indexed = indexed.clone();
            return test(move |m| {
                let (present, sure) = indexed.candidates(m, DECIDES);
                if (present & !sure).is_empty() {
                    return Ok(present.is_empty() != DECIDES);
                }
                let found = domain
                    .any::<DECIDES>(slot, SEEKS, m, |m, sure| Ok(sure || body(m)? == DECIDES));
                Ok(found? == DECIDES)
            });
        }

        // A `\A` that reads no bound name from outside can build on what it found in the last
        // state.
        if !DECIDES
            && let Domain::Indexed(indexed) = &domain
            && !node.info.has(Traits::IMPURE)
            && let Some(site) = self.site(node, Stores::Value)
            && site.slots == 0
        {
            let indexed = indexed.clone();
            let site = self.register_site(site);
            return test(move |m| indexed.holds_for_all(&site, &body, m));
        }

        test(move |m| {
            let mut cleanup = LoopCleanup::default();
            let found = domain.any::<DECIDES>(slot, SEEKS, m, |m, sure| {
                let found = sure || body(m)? == DECIDES;
                cleanup.after_iteration(m);
                Ok(found)
            });
            Ok(found? == DECIDES)
        })
    }

    /// Compiles a loop that is not a quantifier.
    pub(super) fn collection(&mut self, kind: Loop, slot: Slot, node: &Tree) -> Code {
        if let Loop::Map | Loop::Function = kind {
            return self.images(kind, slot, node);
        }

        let body = self.in_loop(slot, |this| this.test(&node.args[1]));
        if kind == Loop::Select {
            let sequence = self.value(&node.args[0]);
            return select(sequence, slot, body, node.clone());
        }

        let domain = self.loop_domain(slot, node);
        match kind {
            Loop::Choose(owner) => {
                // To look for a second witness would draw or print once more.
                let owner = owner.filter(|_| !node.info.has(Traits::IMPURE));
                choose(domain, slot, body, owner, node.clone())
            }
            _ => filter(domain, slot, body, node.clone()),
        }
    }

    /// `{e : x \in S}` or `[x \in S |-> e]`. The function becomes a rule if S cannot be listed.
    fn images(&mut self, kind: Loop, slot: Slot, node: &Tree) -> Code {
        let domain = self.domain(&node.args[0]);
        let body = self.in_loop(slot, |this| this.value(&node.args[1]));
        let constructor =
            (kind == Loop::Function).then(|| self.constructor(node, slot, body.clone()));

        let node = node.clone();
        Code::new(move |m| {
            let set = domain.run(m)?;
            let listed = match (symbolic::list(set, m), &constructor) {
                (Err(why), Some(constructor)) => return constructor.make_rule(set, why, m),
                (listed, _) => m.at(&node.args[0], listed)?,
            };

            let mut image = |element: Value| {
                m.slots[slot] = element;
                m.at(&node, limits::check_memory())?;
                body.run(m)
            };
            let elements = listed.items();
            if kind == Loop::Function {
                return Value::function_of(listed, |at| image(elements[at]));
            }

            let mut values = Values::new();
            for &element in elements {
                values.push(image(element)?);
            }
            Ok(set::from_unsorted(&mut values))
        })
    }

    /// Compiles a fold, whose body reads the slots `item` and `total`.
    pub(super) fn fold(&mut self, over: Fold, item: Slot, total: Slot, tree: &Tree) -> Code {
        let items = self.value(&tree.args[0]);
        let start = self.value(&tree.args[1]);
        let node = tree.args[0].clone();
        let body = self.in_loop(item, |this| this.value(&tree.args[2]));
        Code::new(move |m| {
            let items = items.run(m)?;
            let mut result = start.run(m)?;
            let items = if over == Fold::Set {
                symbolic::list(items, m).map(Value::items)
            } else {
                items.sequence()
            };
            let items = m.at(&node, items)?;

            for at in 0..items.len() {
                let at = if over == Fold::Right { items.len() - 1 - at } else { at };
                m.slots[item] = items[at];
                m.slots[total] = result;
                m.at(&node, limits::check_memory())?;
                result = body.run(m)?;
            }
            Ok(result)
        })
    }

    /// Compiles a CHOOSE that takes every witness.
    pub(super) fn pick(&mut self, definition: DefinitionId, tree: &Tree) -> Code {
        let witnesses = self.value(&tree.args[0]);
        let node = tree.clone();
        Code::new(move |m| {
            let witnesses = witnesses.run(m)?;
            let listed = symbolic::list(witnesses, m);
            let witnesses = m.at(&node, listed)?.keep();
            if witnesses.items().is_empty() {
                return Err(no_witness(&node));
            }
            Ok(m.pick(definition, witnesses))
        })
    }
}

/// `SelectSeq`
fn select(sequence: Code, slot: Slot, body: Test, node: Tree) -> Code {
    Code::new(move |m| {
        let sequence = sequence.run(m)?;
        let mut kept = Values::new();
        for &item in m.at(&node.args[0], sequence.sequence())? {
            m.slots[slot] = item;
            if body(m)? {
                kept.push(item);
            }
        }
        Ok(Value::tuple(&kept))
    })
}

/// `{x \in S : p}`, listed.
fn filter(domain: Domain, slot: Slot, body: Test, node: Tree) -> Code {
    Code::new(move |m| {
        let seeks = false;
        let mut kept = Values::new();
        domain.any::<true>(slot, seeks, m, |m, sure| {
            let element = m.slots[slot];
            m.at(&node, limits::check_memory())?;
            if sure || body(m)? {
                kept.push(element);
            }
            Ok(false)
        })?;
        Ok(set::from_sorted(&kept))
    })
}

/// CHOOSE, which gives the first witness. If it has an `owner` to name in a warning, it goes on to
/// look for a second, while it has tries left.
fn choose(domain: Domain, slot: Slot, body: Test, owner: Option<DefinitionId>, node: Tree) -> Code {
    let tries = AtomicU32::new(if owner.is_some() { AMBIGUITY_TRIES } else { 0 });
    Code::new(move |m| {
        let tries_left = || tries.load(Ordering::Relaxed);
        let seeks = true;
        let mut witness = None;
        let mut cleanup = LoopCleanup::default();
        let searched = domain.any::<true>(slot, seeks, m, |m, sure| {
            let element = m.slots[slot];
            if witness.is_none() {
                if sure || body(m)? {
                    witness = Some(element);
                    return Ok(tries_left() == 0);
                }
                cleanup.after_iteration(m);
                return Ok(false);
            }

            // The answer is known, so a fault from here on does not count.
            tries.store(tries_left().saturating_sub(1), Ordering::Relaxed);
            if sure || body(m).unwrap_or(false) {
                tries.store(0, Ordering::Relaxed);
                if let Some(owner) = owner {
                    m.host.notes().ambiguous.push((node.span, owner));
                }
            }
            Ok(tries_left() == 0)
        });

        match (witness, searched) {
            (Some(witness), _) => Ok(witness),
            (None, Err(fault)) => Err(fault),
            (None, Ok(_)) => Err(no_witness(&node)),
        }
    })
}

#[cold]
fn no_witness(node: &Tree) -> Box<Fault> {
    Diagnostic::new("no element of the set satisfies the condition of this CHOOSE")
        .at(node.span)
        .into()
}
