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
use crate::eval::slot::Slot;
use crate::value::{Elements, Value};

/// A formula with its truth value, and the subformulas that account for it.
#[derive(Clone, Default)]
pub struct Why {
    pub span: Span,
    pub holds: bool,
    /// What the quantifiers just above this part have bound.
    pub bindings: Vec<(String, Value)>,
    /// The sides of a comparison that are not constants.
    pub operands: Vec<(Span, Value)>,
    /// What stands for parts that are left out.
    pub remark: Option<String>,
    pub parts: Vec<Why>,
}

/// Questions about trees that a plain compiler has lowered, in the state that a machine holds.
pub struct Inquiry<'a> {
    pub(super) compiler: &'a mut Compiler,
    /// The code of the nodes that have been asked about, by address. Each entry keeps its tree, so
    /// that the address is not used again.
    tests: FxHashMap<usize, (Tree, Test)>,
    codes: FxHashMap<usize, (Tree, Code)>,
    /// How many more parts the tree being built may take apart.
    parts_left: usize,
}

/// How many formulas one explanation takes apart.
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
            parts_left: 0,
        }
    }

    /// Explains the truth value of a formula.
    pub fn why(&mut self, formula: &Tree, m: &mut Machine) -> Outcome<Why> {
        self.parts_left = MAX_PARTS;
        self.part(formula, m)
    }

    /// Evaluates a formula.
    pub(super) fn holds(&mut self, node: &Tree, m: &mut Machine) -> Outcome<bool> {
        let entry = self.tests.entry(Arc::as_ptr(node).addr());
        let (_, test) = entry.or_insert_with(|| (node.clone(), self.compiler.test(node)));
        self.compiler.fit(m);
        test(m)
    }

    /// Evaluates an expression, which may be left as a described set.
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
            Op::Let(ref slots) => m.clear_slots(slots),
            Op::Bind(slot) => m.slots[slot] = self.value(&wrapper.args[0], m)?,
            _ => {}
        }
        Ok(())
    }

    /// The conditions that were tried by an IF or a CASE, and the arm that it takes.
    pub(super) fn arm(
        &mut self,
        node: &Tree,
        m: &mut Machine,
    ) -> Outcome<(Vec<Tree>, Option<Tree>)> {
        let mut conditions = Vec::new();
        let pairs = node.args.chunks_exact(2);
        let other = pairs.remainder().first();
        for pair in pairs {
            conditions.push(pair[0].clone());
            if self.holds(&pair[0], m)? {
                return Ok((conditions, Some(pair[1].clone())));
            }
        }
        Ok((conditions, other.cloned()))
    }

    /// Explains a subformula, while there are parts left to take apart.
    fn part(&mut self, node: &Tree, m: &mut Machine) -> Outcome<Why> {
        let holds = self.holds(node, m)?;
        let mut why = Why { span: node.span, holds, ..Why::default() };
        if self.parts_left == 0 {
            if !node.args.is_empty() {
                why.remark = Some("not taken apart further".to_owned());
            }
            return Ok(why);
        }

        match node.op {
            Op::Frame(definition) if m.host.program[m.host.program[definition].module].bundled => {}
            Op::Frame(_) => why.parts.push(self.part(node.body(), m)?),
            _ if is_transparent(node) => {
                self.enter(node, m)?;
                return self.part(node.body(), m);
            }
            Op::And | Op::Or => why.parts = self.junction_parts(node, holds, m)?,
            Op::Implies if !self.holds(&node.args[0], m)? => {
                why.parts.push(self.part(&node.args[0], m)?)
            }
            Op::Not | Op::Implies | Op::Equivalent => {
                for arg in &node.args {
                    why.parts.push(self.part(arg, m)?);
                }
            }
            Op::If | Op::Case => {
                let (conditions, arm) = self.arm(node, m)?;
                for arg in conditions.iter().chain(&arm) {
                    why.parts.push(self.part(arg, m)?);
                }
            }
            Op::Loop(kind @ (Loop::Forall | Loop::Exists), slot) => {
                self.cases(node, kind, slot, &mut why, m)?
            }
            Op::Equal | Op::In | Op::Subseteq | Op::Compare(_) => {
                for arg in node.args.iter().filter(|arg| is_worth_showing(arg)) {
                    if let Ok(value) = self.value(arg, m) {
                        why.operands.push((arg.span, value.keep()));
                    }
                }
            }
            _ => {}
        }

        self.parts_left = self.parts_left.saturating_sub(1);
        Ok(merge_same_span(why))
    }

    /// The operands of a junction, up to the one that decides it. Only those that agree with the
    /// whole are taken apart.
    fn junction_parts(
        &mut self,
        node: &Tree,
        whole_holds: bool,
        m: &mut Machine,
    ) -> Outcome<Vec<Why>> {
        let deciding = matches!(node.op, Op::Or);
        let mut parts = Vec::new();
        for arg in &node.args {
            let holds = self.holds(arg, m)?;
            if holds == whole_holds {
                parts.push(self.part(arg, m)?);
            } else {
                parts.push(Why { span: arg.span, holds, ..Why::default() });
            }

            if holds == deciding {
                break;
            }
        }
        Ok(parts)
    }

    /// Explains a quantifier by its body for some elements: the one that decides it, all if they
    /// are few, or else the one that comes closest.
    fn cases(
        &mut self,
        node: &Tree,
        kind: Loop,
        slot: Slot,
        why: &mut Why,
        m: &mut Machine,
    ) -> Outcome<()> {
        let elements = self.elements(node, m)?;
        let size = elements.size();
        let mut shown = Vec::new();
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
            if let Some((element, _)) = self.closest(node, slot, m)? {
                shown.push(element);
            }
        }

        for element in shown {
            m.slots[slot] = element;
            let mut case = self.part(node.body(), m)?;
            case.bindings.insert(0, (self.compiler.slot_name(slot, m), element.keep()));
            why.parts.push(case);
        }
        Ok(())
    }

    /// The first element for which the body of a quantifier comes closest to being true, and how
    /// close that is.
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
            if best.is_none_or(|(_, so_far)| closeness > so_far) {
                best = Some((element, closeness));
            }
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

    /// The closeness of a formula that is not true.
    fn partial(&mut self, node: &Tree, m: &mut Machine) -> Outcome<f64> {
        Ok(match node.op {
            _ if is_transparent(node) => {
                self.enter(node, m)?;
                self.closeness(node.body(), m)
            }
            // The conjuncts count up to the first that is not true.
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
            Op::Loop(Loop::Exists, slot) => match self.closest(node, slot, m)? {
                Some((_, closeness)) => closeness,
                None => 0.0,
            },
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
                self.enter(node, m)?;
                self.support(node.body(), m, found)?;
            }
            Op::And => {
                for arg in &node.args {
                    self.support(arg, m, found)?;
                }
            }
            Op::Or => {
                let first_true = node.args.iter().find(|arg| self.holds(arg, m).unwrap_or(false));
                if let Some(arg) = first_true {
                    self.support(arg, m, found)?;
                }
            }
            Op::Implies if self.holds(&node.args[0], m)? => self.support(node.body(), m, found)?,
            Op::If | Op::Case => {
                if let (_, Some(arm)) = self.arm(node, m)? {
                    self.support(&arm, m, found)?;
                }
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
                for arg in &node.args {
                    self.selections(arg, m, found);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Adds the sets of the form `{x \in S : p}` that an expression counts or maps.
    fn selections(&mut self, node: &Tree, m: &mut Machine, found: &mut Vec<Value>) {
        match node.op {
            Op::Loop(Loop::Filter, _) => {
                if let Ok(set) = self.value(node, m) {
                    found.push(set.keep());
                }
            }
            Op::Loop(Loop::Map, _) => self.selections(&node.args[0], m, found),
            Op::Native(_) | Op::Add | Op::Subtract => {
                for arg in &node.args {
                    self.selections(arg, m, found);
                }
            }
            _ if is_transparent(node) && self.enter(node, m).is_ok() => {
                self.selections(node.body(), m, found)
            }
            _ => {}
        }
    }
}

/// Whether the value of a side of a comparison tells a person something. A bound name has been
/// shown where it was bound.
pub(super) fn is_worth_showing(operand: &Tree) -> bool {
    !operand.info.is_constant() && !operand.info.describes && !matches!(operand.op, Op::Slot(_))
}

/// Whether a node only stands for its body.
fn is_transparent(node: &Tree) -> bool {
    node.is_wrapper() || matches!(node.op, Op::Lazy(_))
}

/// Makes one part of what the source writes as one: `a # b`, and a quantifier of several names.
fn merge_same_span(mut why: Why) -> Why {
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
