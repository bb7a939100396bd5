//! Trying a next-state relation conjunct by conjunct, to learn what stops an action, or what a step
//! relied on.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::inquiry::{Inquiry, Why};
use crate::eval::compile::code::Step;
use crate::eval::fault::Outcome;
use crate::eval::machine::Machine;
use crate::eval::node::{Loop, Op, Traits, Tree};
use crate::eval::slot::{KEEP, Slot, UNSET};
use crate::resolve::core::DefinitionId;
use crate::value::{Value, deep};

/// Where the attempt at an action that got furthest came to an end.
#[derive(Clone)]
pub struct Obstacle {
    /// Such as `Send(a1, 2)`; a bare name if no attempt got as far as its arguments.
    pub action: String,
    /// The definition that names the action, if one does.
    pub definition: Option<DefinitionId>,
    /// The conjunct that is false. Its bindings are all those of the attempt.
    pub why: Why,
    /// How many conjuncts held, plus how close the false one came.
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
            let has_arrived = attempt.action.name == action && is_next_state(to, m);
            if has_arrived {
                found.extend(attempt.bindings.iter().map(|(_, witness)| witness.keep()));
                found.extend_from_slice(&attempt.support);
            }
            Ok(has_arrived)
        })?;
        Ok(found)
    }
}

/// A walk through the ways to satisfy a relation.
struct Attempt<'a, 'b> {
    inquiry: &'a mut Inquiry<'b>,
    /// The action whose support is wanted. With none, obstacles are.
    followed: Option<&'a str>,
    /// The action that the walk is in.
    action: ActionName,
    /// What the `\E`s around this point have bound.
    bindings: Vec<(Slot, Value)>,
    /// What the conjuncts that have held so far relied on.
    support: Vec<Value>,
    /// How many conjuncts have held so far.
    passed: u32,
    obstacles: Vec<Obstacle>,
    /// The position in `obstacles` for each action's name.
    positions: FxHashMap<String, usize>,
    /// The code of each conjunct, by the address of its node.
    steps: FxHashMap<usize, Step>,
}

#[derive(Clone)]
struct ActionName {
    name: String,
    definition: Option<DefinitionId>,
}

/// What follows a formula that has held. True ends the walk.
type Then<'t, 'a, 'b> = &'t mut dyn FnMut(&mut Attempt<'a, 'b>, &mut Machine) -> Outcome<bool>;

impl<'a, 'b> Attempt<'a, 'b> {
    fn new(inquiry: &'a mut Inquiry<'b>, followed: Option<&'a str>) -> Self {
        Attempt {
            inquiry,
            followed,
            action: ActionName { name: "Next".to_owned(), definition: None },
            bindings: Vec::new(),
            support: Vec::new(),
            passed: 0,
            obstacles: Vec::new(),
            positions: FxHashMap::default(),
            steps: FxHashMap::default(),
        }
    }

    /// Calls `then` for each way to satisfy `node`. `later` has the conjuncts that come after it.
    fn walk(
        &mut self,
        node: &Tree,
        later: &[Tree],
        m: &mut Machine,
        then: Then<'_, 'a, 'b>,
    ) -> Outcome<bool> {
        // Where a condition or a set has picks, only the compiled code can go through them.
        let picks = |arg: &Tree| arg.info.has(Traits::PICKS);
        deep(|| match node.op {
            _ if !node.info.has(Traits::ACTION) => self.conjunct(node, later, m, then),
            Op::Label(label) => {
                let action = self.name_action(label, node, m);
                let outer = std::mem::replace(&mut self.action, action);
                let stop = self.walk(node.body(), later, m, then);
                self.action = outer;
                stop
            }
            _ if node.is_wrapper() => {
                self.inquiry.enter(node, m)?;
                self.walk(node.body(), later, m, then)
            }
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
                let (_, arm) = self.inquiry.arm(node, m)?;
                match arm {
                    Some(arm) => self.walk(&arm, later, m, then),
                    None => Ok(false),
                }
            }
            Op::Loop(Loop::Exists, slot) if !picks(&node.args[0]) => {
                let elements = self.inquiry.elements(node, m)?;
                if elements.size() == 0 {
                    self.blocked(node, &node.args[1..], m);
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

    /// The name of a labelled action, with its arguments.
    fn name_action(&mut self, label: usize, node: &Tree, m: &mut Machine) -> ActionName {
        let mut arguments = Vec::new();
        for argument in &node.args[..node.args.len() - 1] {
            arguments.push(self.inquiry.value(argument, m).unwrap_or(UNSET));
        }

        let lowering = &self.inquiry.compiler.lowering;
        let definition = lowering.labels[label];
        let name = lowering.field_orders.call(&m.host.program[definition].name, &arguments);
        ActionName { name, definition: Some(definition) }
    }

    /// Walks the conjunction of some nodes.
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

    /// Runs a formula as a whole, and notes an obstacle if there is no way to satisfy it.
    fn conjunct(
        &mut self,
        node: &Tree,
        later: &[Tree],
        m: &mut Machine,
        then: Then<'_, 'a, 'b>,
    ) -> Outcome<bool> {
        let entry = self.steps.entry(Arc::as_ptr(node).addr());
        let step = entry.or_insert_with(|| self.inquiry.compiler.step(node)).clone();
        self.inquiry.compiler.fit(m);
        let mut held = false;
        let stop = step(m, &mut |m| {
            let before = self.support.len();
            if self.followed == Some(&self.action.name) && !node.info.has(Traits::ACTION) {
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
            self.blocked(node, later, m);
        }
        Ok(stop)
    }

    /// Notes that `node` ends this attempt, and so bars the actions in `later`, or else the one
    /// being tried.
    fn blocked(&mut self, node: &Tree, later: &[Tree], m: &mut Machine) {
        if self.followed.is_some() {
            return;
        }

        let mut barred = self.actions_in(later, m);
        if barred.is_empty() {
            barred.push(self.action.clone());
        }
        for action in barred {
            self.note_obstacle(action, node, m);
        }
    }

    /// The labelled actions in some trees, without their arguments.
    fn actions_in(&self, trees: &[Tree], m: &Machine) -> Vec<ActionName> {
        let mut actions = Vec::new();
        for tree in trees {
            tree.visit(&mut |node| {
                if let Op::Label(label) = node.op {
                    let definition = self.inquiry.compiler.lowering.labels[label];
                    let name = m.host.program[definition].name.clone();
                    actions.push(ActionName { name, definition: Some(definition) });
                }
                node.info.has(Traits::ACTION)
            });
        }
        actions
    }

    /// Makes `node` the obstacle of an action, if no attempt at that action has got as far.
    fn note_obstacle(&mut self, action: ActionName, node: &Tree, m: &mut Machine) {
        let position = *self.positions.entry(action.name.clone()).or_insert(self.obstacles.len());
        let best = self.obstacles.get(position).map_or(-1.0, |best| best.progress);

        // The closeness is at most 1, and need not be worked out if even that would not do.
        let passed = f64::from(self.passed);
        if best >= passed + 1.0 {
            return;
        }
        let progress = passed + self.inquiry.closeness(node, m);
        if progress <= best {
            return;
        }

        // A conjunct that assigns has no value on its own.
        let bare = Why { span: node.span, ..Why::default() };
        let mut why = self.inquiry.why(node, m).unwrap_or(bare);
        let named = |&(slot, value): &(Slot, Value)| {
            (self.inquiry.compiler.slot_name(slot, m), value.keep())
        };
        why.bindings = self.bindings.iter().map(named).collect();

        let ActionName { name, definition } = action;
        let obstacle = Obstacle { action: name, definition, why, progress };
        match self.obstacles.get_mut(position) {
            Some(best) => *best = obstacle,
            None => self.obstacles.push(obstacle),
        }
    }
}

/// Whether the machine's next state has these values.
fn is_next_state(values: &[Value], m: &Machine) -> bool {
    values.iter().enumerate().all(|(variable, &value)| match m.next[variable] {
        KEEP => m.current[variable].same(value),
        next => next.same(value),
    })
}
