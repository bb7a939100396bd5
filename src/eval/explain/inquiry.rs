//! Why a formula has its value: the tree of its subformulas, with witnesses. Every value comes from
//! compiled code; this file only chooses which parts to ask about.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::source::Span;
use crate::eval::compile::Compiler;
use crate::eval::compile::code::Code;
use crate::eval::fault::Outcome;
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Loop, Op, Traits, Tree};
use crate::eval::slot::{Slot, UNSET};
use crate::value::{Elements, Value};

#[derive(Clone, Default)]
pub struct Why {
    pub span: Span,
    pub holds: bool,
    /// What the quantifiers just above this part have bound.
    pub bindings: Vec<(String, Value)>,
    /// The sides of a comparison that are not constants.
    pub operands: Vec<(Span, Value)>,
    pub remark: Option<String>,
    pub parts: Vec<Why>,
}

/// Questions about trees that a plain compiler has lowered, in the state that a machine holds.
pub struct Inquiry<'a> {
    pub(super) compiler: &'a mut Compiler,
    /// Each entry keeps its tree, so that the address is not used again.
    tests: FxHashMap<usize, (Tree, Test)>,
    codes: FxHashMap<usize, (Tree, Code)>,
    /// How many more parts the tree being built may take apart.
    room: usize,
}

const MAX_PARTS: usize = 120;
/// A quantifier that no one element decides shows each case, up to this many.
const MAX_CASES: usize = 3;
/// How many elements of a set are compared for the one that comes closest.
const MAX_COMPARED: usize = 512;

impl<'a> Inquiry<'a> {
    pub fn new(compiler: &'a mut Compiler) -> Self {
        Inquiry {
            compiler,
            tests: FxHashMap::default(),
            codes: FxHashMap::default(),
            room: 0,
        }
    }

    pub fn why(&mut self, formula: &Tree, m: &mut Machine) -> Outcome<Why> {
        self.room = MAX_PARTS;
        self.part(formula, m)
    }

    pub(super) fn holds(&mut self, node: &Tree, m: &mut Machine) -> Outcome<bool> {
        let entry = self.tests.entry(Arc::as_ptr(node).addr());
        let (_, test) = entry.or_insert_with(|| (node.clone(), self.compiler.test(node)));
        self.compiler.fit(m);
        test(m)
    }

    pub(super) fn value(&mut self, node: &Tree, m: &mut Machine) -> Outcome<Value> {
        let entry = self.codes.entry(Arc::as_ptr(node).addr());
        let (_, code) = entry.or_insert_with(|| (node.clone(), self.compiler.domain(node)));
        self.compiler.fit(m);
        code.run(m)
    }

    /// What a loop goes through.
    pub(super) fn elements(&mut self, node: &Tree, m: &mut Machine) -> Outcome<Elements> {
        let set = self.value(&node.args[0], m)?;
        let elements = Elements::of(set, m);
        m.at(&node.args[0], elements)
    }

    /// Sets the slots that a wrapper's body needs.
    pub(super) fn enter(&mut self, wrapper: &Tree, m: &mut Machine) -> Outcome<()> {
        match wrapper.op {
            Op::Let(ref slots) => slots.iter().for_each(|&slot| m.slots[slot] = UNSET),
            Op::Bind(slot) => m.slots[slot] = self.value(&wrapper.args[0], m)?,
            _ => {}
        }
        Ok(())
    }

    pub(super) fn slot_name(&self, slot: Slot, m: &Machine) -> String {
        self.compiler.lowering.slots[slot]
            .map_or("the tuple", |local| &m.host.program[local].name)
            .to_owned()
    }

    /// The conditions that were tried by an IF or a CASE, and the arm that it takes.
    pub(super) fn arm(
        &mut self,
        node: &Tree,
        m: &mut Machine,
    ) -> Outcome<(Vec<Tree>, Option<Tree>)> {
        let mut conditions = Vec::new();
        for arm in node.args.chunks(2) {
            conditions.extend(arm.get(1).map(|_| arm[0].clone()));
            if arm.len() == 1 || self.holds(&arm[0], m)? {
                return Ok((conditions, arm.last().cloned()));
            }
        }
        Ok((conditions, None))
    }

    fn part(&mut self, node: &Tree, m: &mut Machine) -> Outcome<Why> {
        let mut why = Why {
            span: node.span,
            holds: self.holds(node, m)?,
            ..Why::default()
        };
        if self.room == 0 {
            why.remark = (!node.args.is_empty()).then(|| "not taken apart further".to_owned());
            return Ok(why);
        }

        match node.op {
            Op::Frame(definition) if m.host.program[m.host.program[definition].module].bundled => {}
            Op::Frame(_) => why.parts.push(self.part(node.body(), m)?),
            _ if is_transparent(node) => {
                return self.enter(node, m).and_then(|()| self.part(node.body(), m));
            }
            Op::And | Op::Or => {
                let deciding = matches!(node.op, Op::Or);
                for arg in &node.args {
                    let holds = self.holds(arg, m)?;
                    let bare = Why { span: arg.span, holds, ..Why::default() };
                    why.parts.push(if holds == why.holds { self.part(arg, m)? } else { bare });
                    if holds == deciding {
                        break;
                    }
                }
            }
            Op::Implies if !self.holds(&node.args[0], m)? => {
                why.parts.push(self.part(&node.args[0], m)?)
            }
            Op::Not | Op::Implies | Op::Equivalent => {
                why.parts =
                    node.args.iter().map(|arg| self.part(arg, m)).collect::<Outcome<_>>()?;
            }
            Op::If | Op::Case => {
                let (conditions, arm) = self.arm(node, m)?;
                why.parts = conditions
                    .iter()
                    .chain(&arm)
                    .map(|arg| self.part(arg, m))
                    .collect::<Outcome<_>>()?;
            }
            Op::Loop(kind @ (Loop::Forall | Loop::Exists), slot) => {
                self.cases(node, kind, slot, &mut why, m)?
            }
            Op::Equal | Op::In | Op::Subseteq | Op::Compare(_) => {
                // A bound name has been shown where it was bound.
                let is_news = |arg: &&Tree| {
                    !(arg.info.is_constant() || arg.info.describes || matches!(arg.op, Op::Slot(_)))
                };
                for arg in node.args.iter().filter(is_news) {
                    why.operands
                        .extend(self.value(arg, m).ok().map(|value| (arg.span, value.keep())));
                }
            }
            _ => {}
        }

        self.room = self.room.saturating_sub(1);
        Ok(merged(why))
    }

    fn cases(
        &mut self,
        node: &Tree,
        kind: Loop,
        slot: Slot,
        why: &mut Why,
        m: &mut Machine,
    ) -> Outcome<()> {
        let elements = self.elements(node, m)?;
        let mut shown = Vec::new();
        let size = elements.size();
        if (kind == Loop::Exists) == why.holds {
            for element in elements {
                m.slots[slot] = element;
                if self.holds(node.body(), m)? == why.holds {
                    shown.push(element);
                    break;
                }
            }
        } else if size == 0 {
            why.operands.push((node.args[0].span, crate::value::set::up_to(0).keep()));
        } else if size <= MAX_CASES && node.args[0].info.is_stateless() {
            shown.extend(elements);
        } else if why.holds {
            why.remark = Some(format!("true for every element, {size} in all"));
        } else {
            why.remark =
                Some(format!("false for every element, {size} in all; this one comes closest"));
            shown.extend(self.closest(node, slot, m)?.map(|(element, _)| element));
        }

        for element in shown {
            m.slots[slot] = element;
            let mut case = self.part(node.body(), m)?;
            case.bindings.insert(0, (self.slot_name(slot, m), element.keep()));
            why.parts.push(case);
        }
        Ok(())
    }

    fn closest(
        &mut self,
        node: &Tree,
        slot: Slot,
        m: &mut Machine,
    ) -> Outcome<Option<(Value, f64)>> {
        let mut best: Option<(Value, f64)> = None;
        for element in self.elements(node, m)?.take(MAX_COMPARED) {
            m.slots[slot] = element;
            let closeness = self.closeness(node.body(), m);
            best = best.filter(|best| best.1 >= closeness).or(Some((element, closeness)));
        }
        Ok(best)
    }

    /// How much of a formula is true, from 0 to 1. A part that has no value counts as false.
    pub(super) fn closeness(&mut self, node: &Tree, m: &mut Machine) -> f64 {
        if self.holds(node, m).unwrap_or(false) {
            1.0
        } else {
            self.partial(node, m).unwrap_or(0.0).min(0.99)
        }
    }

    fn partial(&mut self, node: &Tree, m: &mut Machine) -> Outcome<f64> {
        Ok(match node.op {
            _ if is_transparent(node) => {
                self.enter(node, m).map(|()| self.closeness(node.body(), m))?
            }
            Op::And => {
                let mut sum = 0.0;
                for (passed, arg) in (1..).zip(&node.args) {
                    sum += self.closeness(arg, m);
                    if sum < f64::from(passed) {
                        break;
                    }
                }
                sum / node.args.len() as f64
            }
            Op::Or => node.args.iter().map(|arg| self.closeness(arg, m)).fold(0.0, f64::max),
            Op::Loop(Loop::Exists, slot) => self.closest(node, slot, m)?.map_or(0.0, |best| best.1),
            Op::Loop(Loop::Forall, slot) => {
                let mut sum = 0.0;
                let mut count = 0.0;
                for element in self.elements(node, m)?.take(MAX_COMPARED) {
                    m.slots[slot] = element;
                    sum += self.closeness(node.body(), m);
                    count += 1.0;
                }
                sum / f64::max(count, 1.0)
            }
            _ => 0.0,
        })
    }

    /// Adds the values whose presence makes a true formula true: its witnesses, and what it finds
    /// in sets.
    pub(super) fn support(
        &mut self,
        node: &Tree,
        m: &mut Machine,
        found: &mut Vec<Value>,
    ) -> Outcome<()> {
        match node.op {
            _ if node.info.is_stateless() || node.info.has(Traits::IMPURE) => {}
            _ if is_transparent(node) => {
                self.enter(node, m).and_then(|()| self.support(node.body(), m, found))?
            }
            Op::And => node.args.iter().try_for_each(|arg| self.support(arg, m, found))?,
            Op::Or => {
                if let Some(arg) = node.args.iter().find(|arg| self.holds(arg, m).unwrap_or(false))
                {
                    self.support(arg, m, found)?;
                }
            }
            Op::Implies if self.holds(&node.args[0], m)? => self.support(node.body(), m, found)?,
            Op::If | Op::Case => {
                self.arm(node, m)?.1.iter().try_for_each(|arm| self.support(arm, m, found))?
            }
            Op::Loop(kind @ (Loop::Forall | Loop::Exists), slot) => {
                for element in self.elements(node, m)? {
                    m.slots[slot] = element;
                    if self.holds(node.body(), m)? {
                        self.support(node.body(), m, found)?;
                        if kind == Loop::Exists {
                            found.push(element.keep());
                            break;
                        }
                    }
                }
            }
            Op::In | Op::Subseteq | Op::Equal | Op::Compare(_) => {
                if matches!(node.op, Op::In | Op::Subseteq) {
                    found.push(self.value(&node.args[0], m)?.keep());
                }
                node.args.iter().for_each(|arg| self.selections(arg, m, found));
            }
            _ => {}
        }
        Ok(())
    }

    /// Adds the sets of the form `{x \in S : p}` that an expression counts or maps.
    fn selections(&mut self, node: &Tree, m: &mut Machine, found: &mut Vec<Value>) {
        match node.op {
            Op::Loop(Loop::Filter, _) => found.extend(self.value(node, m).ok().map(Value::keep)),
            Op::Loop(Loop::Map, _) => self.selections(&node.args[0], m, found),
            Op::Native(_) | Op::Add | Op::Subtract => {
                node.args.iter().for_each(|arg| self.selections(arg, m, found))
            }
            _ if is_transparent(node) && self.enter(node, m).is_ok() => {
                self.selections(node.body(), m, found)
            }
            _ => {}
        }
    }
}

fn is_transparent(node: &Tree) -> bool {
    node.is_wrapper() || matches!(node.op, Op::Lazy(_))
}

/// Makes one part of what the source writes as one: `a # b`, and a quantifier of several names.
fn merged(mut why: Why) -> Why {
    for part in std::mem::take(&mut why.parts) {
        if part.span != why.span {
            why.parts.push(part);
            continue;
        }
        why.operands.extend(part.operands);
        why.remark = why.remark.or(part.remark);
        for mut inner in part.parts {
            inner.bindings.splice(..0, part.bindings.iter().cloned());
            why.parts.push(inner);
        }
    }
    why
}
