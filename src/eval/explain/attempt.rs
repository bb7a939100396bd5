//! Trying a next-state relation conjunct by conjunct, to learn what stops an action, or what a step
//! relied on.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::inquiry::{Inquiry, Why};
use crate::eval::compile::code::Step;
use crate::eval::fault::Outcome;
use crate::eval::machine::Machine;
use crate::eval::node::{Loop, Op, Traits, Tree};
use crate::eval::slot::{KEEP, UNSET};
use crate::resolve::core::DefinitionId;
use crate::value::{Value, deep};

/// Where the attempt at an action that got furthest came to an end.
#[derive(Clone)]
pub struct Obstacle {
    /// Such as `Send(a1, 2)`; a bare name if no attempt got as far as its arguments.
    pub action: String,
    pub definition: Option<DefinitionId>,
    /// The conjunct that is false. Its bindings are all those of the attempt.
    pub why: Why,
    progress: f64,
}

impl Inquiry<'_> {
    /// For each action with an attempt that fails, the closest one. Other attempts at it may
    /// succeed.
    pub fn obstacles(&mut self, relation: &Tree, m: &mut Machine) -> Outcome<Vec<Obstacle>> {
        let mut attempt = Attempt::new(self, None);
        attempt.walk(relation, &[], m, &mut |_, _| Ok(false))?;
        Ok(attempt.obstacles)
    }

    /// The values that an action found on its way to the state `to`: its witnesses, and what it saw
    /// in sets.
    pub fn relied_on(
        &mut self,
        relation: &Tree,
        action: &str,
        to: &[Value],
        m: &mut Machine,
    ) -> Outcome<Vec<Value>> {
        let mut found = Vec::new();
        Attempt::new(self, Some(action)).walk(relation, &[], m, &mut |attempt, m| {
            let next = |variable: usize| {
                if m.next[variable] == KEEP {
                    m.current[variable]
                } else {
                    m.next[variable]
                }
            };
            let arrived = attempt.action.0 == action
                && to.iter().enumerate().all(|(at, value)| next(at).same(*value));
            if arrived {
                found.extend(
                    attempt
                        .bindings
                        .iter()
                        .map(|binding| binding.1.keep())
                        .chain(attempt.support.clone()),
                );
            }
            Ok(arrived)
        })?;
        Ok(found)
    }
}

struct Attempt<'a, 'b> {
    inquiry: &'a mut Inquiry<'b>,
    /// The action whose support is wanted. With none, obstacles are.
    followed: Option<&'a str>,
    action: (String, Option<DefinitionId>),
    bindings: Vec<(usize, Value)>,
    support: Vec<Value>,
    /// How many conjuncts have held so far.
    passed: u32,
    obstacles: Vec<Obstacle>,
    places: FxHashMap<String, usize>,
    steps: FxHashMap<usize, Step>,
}

/// What follows a formula that has held. True ends the walk.
type Then<'t, 'a, 'b> = &'t mut dyn FnMut(&mut Attempt<'a, 'b>, &mut Machine) -> Outcome<bool>;

impl<'a, 'b> Attempt<'a, 'b> {
    fn new(inquiry: &'a mut Inquiry<'b>, followed: Option<&'a str>) -> Self {
        let (bindings, support, passed, obstacles, places, steps) = Default::default();
        let action = ("Next".to_owned(), None);
        Attempt {
            inquiry,
            followed,
            action,
            bindings,
            support,
            passed,
            obstacles,
            places,
            steps,
        }
    }

    /// `later` has the conjuncts that come after `node`.
    fn walk(
        &mut self,
        node: &Tree,
        later: &[Tree],
        m: &mut Machine,
        then: Then<'_, 'a, 'b>,
    ) -> Outcome<bool> {
        let picks = |arg: &Tree| arg.info.has(Traits::PICKS);
        deep(|| match node.op {
            _ if !node.info.has(Traits::ACTION) => self.conjunct(node, later, m, then),
            Op::Label(label) => {
                let definition = self.inquiry.compiler.lowering.labels[label];
                let arguments = &node.args[..node.args.len() - 1];
                let arguments: Vec<_> =
                    arguments.iter().map(|a| self.inquiry.value(a, m).unwrap_or(UNSET)).collect();
                let orders = &self.inquiry.compiler.lowering.field_orders;
                let name = orders.call(&m.host.program[definition].name, &arguments);
                let outer = std::mem::replace(&mut self.action, (name, Some(definition)));
                let stop = self.walk(node.body(), later, m, then);
                self.action = outer;
                stop
            }
            _ if node.is_wrapper() => self
                .inquiry
                .enter(node, m)
                .and_then(|()| self.walk(node.body(), later, m, then)),
            Op::And => self.all(&node.args, m, then),
            Op::Or => {
                for arg in &node.args {
                    if self.walk(arg, later, m, then)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Op::If | Op::Case if !node.args.chunks_exact(2).any(|arm| picks(&arm[0])) => {
                match self.inquiry.arm(node, m)?.1 {
                    Some(arm) => self.walk(&arm, later, m, then),
                    None => Ok(false),
                }
            }
            Op::Loop(Loop::Exists, slot) if !picks(&node.args[0]) => {
                let elements = self.inquiry.elements(node, m)?;
                if elements.size() == 0 {
                    self.blocked(node, &node.args[1..], m)?;
                }

                for element in elements {
                    m.slots[slot] = element;
                    self.bindings.push((slot, element));
                    let stop = self.walk(node.body(), later, m, then)?;
                    self.bindings.pop();
                    if stop {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            _ => self.conjunct(node, later, m, then),
        })
    }

    fn all(
        &mut self,
        conjuncts: &[Tree],
        m: &mut Machine,
        then: Then<'_, 'a, 'b>,
    ) -> Outcome<bool> {
        match conjuncts {
            [] => then(self, m),
            [first, rest @ ..] => self.walk(first, rest, m, &mut |this, m| this.all(rest, m, then)),
        }
    }

    /// Runs a formula as a whole.
    fn conjunct(
        &mut self,
        node: &Tree,
        later: &[Tree],
        m: &mut Machine,
        then: Then<'_, 'a, 'b>,
    ) -> Outcome<bool> {
        let step = self
            .steps
            .entry(Arc::as_ptr(node).addr())
            .or_insert_with(|| self.inquiry.compiler.step(node));
        let step = step.clone();
        let mut held = false;
        self.inquiry.compiler.fit(m);
        let stop = step(m, &mut |m| {
            let before = self.support.len();
            if self.followed == Some(&self.action.0) && !node.info.has(Traits::ACTION) {
                self.inquiry.support(node, m, &mut self.support)?;
            }
            held = true;
            self.passed += 1;
            let stop = then(self, m);
            self.passed -= 1;
            self.support.truncate(before);
            stop
        })?;

        if !held {
            self.blocked(node, later, m)?;
        }
        Ok(stop)
    }

    /// Notes that `node` ends this attempt, and so bars the actions in `later`, or else the one
    /// being tried.
    fn blocked(&mut self, node: &Tree, later: &[Tree], m: &mut Machine) -> Outcome<()> {
        if self.followed.is_some() {
            return Ok(());
        }

        let mut barred = Vec::new();
        for tree in later {
            tree.visit(&mut |inner| {
                if let Op::Label(label) = inner.op {
                    let definition = self.inquiry.compiler.lowering.labels[label];
                    barred.push((m.host.program[definition].name.clone(), Some(definition)));
                }
                inner.info.has(Traits::ACTION)
            });
        }

        barred.extend(barred.is_empty().then(|| self.action.clone()));
        for (action, definition) in barred {
            let place = *self.places.entry(action.clone()).or_insert(self.obstacles.len());
            let best = self.obstacles.get(place).map_or(-1.0, |best| best.progress);
            let passed = f64::from(self.passed);
            if best >= passed + 1.0 {
                continue;
            }

            let progress = passed + self.inquiry.closeness(node, m);
            if progress > best {
                // A conjunct that assigns has no value on its own.
                let mut why =
                    self.inquiry.why(node, m).unwrap_or(Why { span: node.span, ..Why::default() });
                why.bindings = self
                    .bindings
                    .iter()
                    .map(|&(slot, value)| (self.inquiry.slot_name(slot, m), value.keep()))
                    .collect();
                let end = self.obstacles.len().min(place + 1);
                self.obstacles
                    .splice(place..end, [Obstacle { action, definition, why, progress }]);
            }
        }
        Ok(())
    }
}
