//! Quantifiers, CHOOSE, comprehensions and folds.

use std::sync::atomic::{AtomicU32, Ordering};

use super::Compiler;
use super::code::{Code, test};
use super::masks::Filter;
use crate::base::diagnostic::Diagnostic;
use crate::eval::fault::{Fault, Outcome};
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Fold, Loop, Op, Traits, Tree};
use crate::eval::slot::Slot;
use crate::resolve::core::DefinitionId;
use crate::value::{Elements, Value, Values, limits, set, symbolic, too_large};

/// How many more elements a CHOOSE tries, over a whole run, to learn whether it has a second
/// witness.
const SECOND_LOOKS: u32 = 4096;

#[inline(always)]
pub(super) fn elements(domain: &Code, node: &Tree, m: &mut Machine) -> Outcome<Elements> {
    let set = domain.run(m)?;
    let elements = Elements::of(set, m);
    m.at(node, elements)
}

/// Goes through a set until `visit` says to stop.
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
    Set(Code, Tree),
    Indexed(Filter),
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
            Domain::Indexed(filter) => {
                let (present, sure) = filter.candidates(m, WANTED);
                if present.is_empty() {
                    return Ok(false);
                }
                for number in m.dictionary.in_order(present) {
                    m.slots[slot] = m.dictionary.entries[usize::from(number)].1;
                    if visit(m, sure.contains(number.into()))? {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }
}

/// Ends old temporaries in a loop that keeps none, once it has gone on for a while.
#[derive(Default)]
pub(super) struct Turns(u32, Option<crate::value::Scratch>);

impl Turns {
    /// Called after a turn.
    #[inline(always)]
    pub fn tidy(&mut self, m: &mut Machine) {
        self.0 += 1;
        if self.0 == 16 {
            self.0 = 0;
            m.tidy(&mut self.1);
        }
    }
}

impl Compiler {
    pub(super) fn loop_domain(&mut self, slot: Slot, node: &Tree) -> Domain {
        match node.args[0].op {
            Op::Var(variable) if self.is_indexed(variable) => {
                Domain::Indexed(self.filter(variable, slot, &node.args[1]))
            }
            _ => Domain::Set(self.domain(&node.args[0]), node.args[0].clone()),
        }
    }

    /// `\E`, or `\A`: is there an element for which the body is `DECIDES`?
    pub(super) fn quantifier<const DECIDES: bool>(&mut self, slot: Slot, node: &Tree) -> Test {
        let domain = self.loop_domain(slot, node);
        let body = self.in_loop(slot, |this| this.test(&node.args[1]));
        if let Domain::Indexed(filter) = &domain
            && filter.is_exact()
        {
            let filter = filter.clone();
            return test(move |m| {
                let (present, sure) = filter.candidates(m, DECIDES);
                if (present & !sure).is_empty() {
                    return Ok(present.is_empty() != DECIDES);
                }
                Ok(domain
                    .any::<DECIDES>(slot, true, m, |m, sure| Ok(sure || body(m)? == DECIDES))?
                    == DECIDES)
            });
        }

        if let (false, Domain::Indexed(filter)) = (DECIDES, &domain)
            && !node.info.has(Traits::IMPURE)
            && let Some(site) = self.site(node, false).filter(|site| site.slots == 0)
        {
            let filter = filter.clone();
            let site = self.numbered(site);
            return test(move |m| filter.holds_for_all(&site, &body, m));
        }

        test(move |m| {
            let mut turns = Turns::default();
            let found = domain.any::<DECIDES>(slot, true, m, |m, sure| {
                let found = sure || body(m)? == DECIDES;
                turns.tidy(m);
                Ok(found)
            });
            Ok(found? == DECIDES)
        })
    }

    pub(super) fn collection(&mut self, kind: Loop, slot: Slot, tree: &Tree) -> Code {
        let node = tree.clone();
        if let Loop::Map | Loop::Function = kind {
            let domain = self.domain(&tree.args[0]);
            let body = self.in_loop(slot, |this| this.value(&tree.args[1]));
            let rule = (kind == Loop::Function).then(|| self.constructor(tree, slot, body.clone()));
            return Code::new(move |m| {
                let set = domain.run(m)?;
                let listed = match (symbolic::list(set, m), &rule) {
                    (Err(why), Some(rule)) => return rule.make_rule(set, why, m),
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
            });
        }

        let body = self.in_loop(slot, |this| this.test(&tree.args[1]));
        if kind == Loop::Select {
            let sequence = self.value(&tree.args[0]);
            return Code::new(move |m| {
                let sequence = sequence.run(m)?;
                let mut kept = Values::new();
                for &item in m.at(&node.args[0], sequence.sequence())? {
                    m.slots[slot] = item;
                    kept.extend(body(m)?.then_some(item));
                }
                Ok(Value::tuple(&kept))
            });
        }

        let domain = self.loop_domain(slot, tree);
        if let Loop::Choose(owner) = kind {
            return choose(
                domain,
                slot,
                body,
                owner.filter(|_| !tree.info.has(Traits::IMPURE)),
                node,
            );
        }

        Code::new(move |m| {
            let mut kept = Values::new();
            domain.any::<true>(slot, false, m, |m, sure| {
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
                (m.slots[item], m.slots[total]) =
                    (items[if over == Fold::Right { items.len() - 1 - at } else { at }], result);
                m.at(&node, limits::check_memory())?;
                result = body.run(m)?;
            }
            Ok(result)
        })
    }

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

fn choose(domain: Domain, slot: Slot, body: Test, owner: Option<DefinitionId>, node: Tree) -> Code {
    let looks = AtomicU32::new(if owner.is_some() { SECOND_LOOKS } else { 0 });
    Code::new(move |m| {
        let mut witness = None;
        let mut turns = Turns::default();
        let searched = domain.any::<true>(slot, true, m, |m, sure| {
            let element = m.slots[slot];
            if witness.is_none() {
                witness = (sure || body(m)?).then_some(element);
                if witness.is_none() {
                    turns.tidy(m);
                }
                return Ok(witness.is_some() && looks.load(Ordering::Relaxed) == 0);
            }

            looks.store(looks.load(Ordering::Relaxed).saturating_sub(1), Ordering::Relaxed);
            if sure || body(m).unwrap_or(false) {
                looks.store(0, Ordering::Relaxed);
                m.host.notes().ambiguous.extend(owner.map(|owner| (node.span, owner)));
            }
            Ok(looks.load(Ordering::Relaxed) == 0)
        });
        witness.ok_or_else(|| searched.err().unwrap_or_else(|| no_witness(&node)))
    })
}

#[cold]
fn no_witness(node: &Tree) -> Box<Fault> {
    Diagnostic::new("no element of the set satisfies the condition of this CHOOSE")
        .at(node.span)
        .into()
}
