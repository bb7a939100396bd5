//! Rules: the functions whose domain cannot be listed. Such a function is a closure. Its value
//! holds the number of a compiled constructor, and the values that the constructor's body reads.

use std::sync::{Arc, OnceLock};

use super::Compiler;
use super::code::Code;
use crate::eval::fault::{Fault, Outcome};
use crate::eval::machine::{Machine, RuleBody};
use crate::eval::node::{Input, NodeInfo, Op, Traits, Tree};
use crate::eval::slot::{Slot, UNSET};
use crate::value::{self, Error, Rule, Value, Values, deep, error, symbolic};

/// The compiled form of `[x \in S |-> e]`, for when S cannot be listed.
pub(super) struct Constructor {
    /// Its place among the rule bodies of a machine.
    number: usize,
    node: Tree,
    /// The slot of x.
    parameter: Slot,
    body: Code,
    /// What e reads, with what the recursive functions around it read.
    info: NodeInfo,
    /// The slots that an application overwrites. They are found at the first one, since most
    /// constructors never make a rule.
    overwritten: OnceLock<Vec<Slot>>,
}

impl Compiler {
    /// Registers a function constructor, so that the rules that it makes can be applied.
    pub(super) fn constructor(
        &mut self,
        node: &Tree,
        parameter: Slot,
        body: Code,
    ) -> Arc<Constructor> {
        let mut info = node.info.clone();
        for input in &node.info.inputs {
            if let Input::Function(function) = *input {
                let callee = NodeInfo::of_function(&self.lowering.functions, function, Some(&[]));
                info.inputs.extend(callee.inputs);
                info.traits |= callee.traits;
            }
        }

        let constructor = Arc::new(Constructor {
            number: self.rules.len(),
            node: node.clone(),
            parameter,
            body,
            info,
            overwritten: OnceLock::new(),
        });
        self.rules.push(constructor.clone());
        constructor
    }
}

impl Constructor {
    /// The function on a domain that could not be listed, for the reason `why`.
    #[cold]
    pub fn make_rule(&self, domain: Value, why: Box<Error>, m: &mut Machine) -> Outcome<Value> {
        let domain_node = &self.node.args[0];

        // What is evaluated later must give what it would have given now.
        let is_repeatable = !self.info.has(Traits::IMPURE - Traits::EFFECT);
        if !is_repeatable || !why.is_unlistable() {
            return m.at(domain_node, Err(why));
        }

        let domain = symbolic::settle(domain, m);
        let domain = m.at(domain_node, domain)?;
        let captured = self.capture(m)?;
        let rule = Rule {
            domain,
            number: self.number,
            exceptions: Value::tuple(&[]),
            captured: &captured,
        };
        Ok(rule.into_value())
    }

    /// What the body reads: one value for each slot, and the current and the next value for each
    /// variable.
    fn capture(&self, m: &mut Machine) -> Outcome<Values> {
        let mut captured = Values::new();
        for &input in &self.info.inputs {
            match input {
                Input::Slot(slot) => captured.push(m.parameter(slot)?),
                Input::Var(variable) | Input::Next(variable) | Input::Kept(variable) => {
                    if m.dictionary.layout.indexed.contains(&variable) {
                        return Err(m.abandon(variable));
                    }

                    let next = match input {
                        Input::Var(_) => UNSET,
                        _ => m.read_next(variable),
                    };
                    captured.push(m.current[variable]);
                    captured.push(next);
                }
                Input::Lazy(_) | Input::Function(_) => {}
            }
        }
        Ok(captured)
    }

    /// Puts the values that [`Constructor::capture`] gave back where the body reads them.
    fn restore(&self, captured: &[Value], m: &mut Machine) {
        let mut captured = captured.iter().copied();
        let mut take = || captured.next().unwrap_or(UNSET);
        for &input in &self.info.inputs {
            match input {
                Input::Slot(slot) => m.slots[slot] = take(),
                Input::Var(variable) | Input::Next(variable) | Input::Kept(variable) => {
                    m.current[variable] = take();
                    let next = take();
                    if !matches!(input, Input::Var(_)) {
                        m.next[variable] = next;
                    }
                }
                Input::Lazy(_) | Input::Function(_) => {}
            }
        }
    }

    /// The slots that the body reads from outside, and those that it binds itself.
    fn find_overwritten(&self) -> Vec<Slot> {
        let mut slots = Vec::new();
        for input in &self.info.inputs {
            if let Input::Slot(slot) | Input::Lazy(slot) = *input {
                slots.push(slot);
            }
        }

        self.node.visit(&mut |node| {
            match node.op {
                Op::Lazy(slot) | Op::Bind(slot) | Op::Except(slot) | Op::Loop(_, slot) => {
                    slots.push(slot)
                }
                Op::Fold { item, total, .. } => slots.extend([item, total]),
                _ => {}
            }
            true
        });

        slots.sort_unstable();
        slots.dedup();
        slots
    }
}

impl RuleBody for Constructor {
    fn apply(&self, rule: Rule, key: Value, m: &mut Machine) -> Outcome<Value> {
        // The body runs in the states and slots of the rule's making, so the caller's are set
        // aside.
        let current = m.current.clone();
        let next = m.next.clone();
        let overwritten = self.overwritten.get_or_init(|| self.find_overwritten());
        let mut slots = vec![UNSET; overwritten.len()];
        m.swap_slots(overwritten, &mut slots);

        self.restore(rule.captured, m);
        m.slots[self.parameter] = key;
        let value = deep(|| self.body.run(m));

        m.swap_slots(overwritten, &mut slots);
        m.current = current;
        m.next = next;
        value
    }

    fn why_unlisted(&self, domain: Value, m: &mut Machine) -> Option<Box<Fault>> {
        let listed: value::Result =
            symbolic::list(domain, m).and(Err(error("this function is not listed")));
        m.at(&self.node.args[0], listed).err()
    }
}

impl Machine {
    /// Finishes an application that failed for the reason `why`: if the function is a rule, it may
    /// still have a value for the key.
    #[cold]
    #[inline(never)]
    pub(super) fn apply_unlisted(
        &mut self,
        function: Value,
        key: Value,
        why: Box<Error>,
        node: &Tree,
    ) -> Outcome<Value> {
        let Some(rule) = function.as_rule() else { return self.at(node, Err(why)) };
        if !self.is_in_domain(rule, key, node)? {
            let why = Error::OutsideDomain { key: key.brief(), function: function.brief() };
            return self.at(node, Err(Box::new(why)));
        }
        self.apply_rule(rule, key)
    }

    /// Whether a rule has a value for the key.
    pub(super) fn is_in_domain(&mut self, rule: Rule, key: Value, node: &Tree) -> Outcome<bool> {
        let inside = symbolic::contains(rule.domain, key, self);
        self.at(node, inside)
    }

    /// The value of a rule for a key in its domain.
    pub(super) fn apply_rule(&mut self, rule: Rule, key: Value) -> Outcome<Value> {
        if let Some(changed) = rule.exceptions.lookup(key) {
            return Ok(changed);
        }
        let body = self.rules[rule.number].clone();
        body.apply(rule, key, self)
    }
}
