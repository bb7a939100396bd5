//! Making and applying the functions whose domain cannot be listed. Each is a closure: a body, and
//! what it reads.

use std::sync::{Arc, OnceLock};

use super::{Code, Compiler};
use crate::eval::fault::{Fault, Outcome};
use crate::eval::machine::{Machine, UNSET};
use crate::eval::node::{Op, Slot, Tree};
use crate::eval::node_info::{Input, NodeInfo, Traits};
use crate::value::{self, Error, Rule, Value, Values, error, symbolic};

/// The compiled form of `[x \in S |-> e]`, for when S cannot be listed.
pub struct RuleBody {
    node: Tree,
    parameter: Slot,
    body: Code,
    /// What e reads, with what the recursive functions around it read.
    info: NodeInfo,
    /// The slots that an application overwrites. Most bodies are never applied in this way.
    overwritten: OnceLock<Vec<Slot>>,
}

impl RuleBody {
    fn overwritten(&self) -> &[Slot] {
        self.overwritten.get_or_init(|| {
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
        })
    }
}

impl Compiler {
    /// Gives a function constructor the number that its rules will have.
    pub(super) fn rule_body(&mut self, node: &Tree, parameter: Slot, body: Code) -> usize {
        let mut info = node.info.clone();
        for input in &node.info.inputs {
            if let Input::Function(function) = *input {
                let more = NodeInfo::of_function(&self.lowering.functions, function, Some(&[]));
                info.inputs.extend(more.inputs);
                info.traits |= more.traits;
            }
        }

        self.rules.push(Arc::new(RuleBody {
            node: node.clone(),
            parameter,
            body,
            info,
            overwritten: OnceLock::new(),
        }));
        self.rules.len() - 1
    }
}

impl Machine {
    /// The function on a domain that could not be listed, for the reason `why`.
    #[cold]
    pub(super) fn make_rule(
        &mut self,
        number: usize,
        domain: Value,
        why: Box<Error>,
    ) -> Outcome<Value> {
        let rule = self.rules[number].clone();
        let domain_node = &rule.node.args[0];

        // What is evaluated later must give what it would have given now.
        let is_repeatable = !rule.info.has(Traits::IMPURE - Traits::EFFECT);
        if !is_repeatable || !why.is_of_listing() {
            return self.at(domain_node, Err(why));
        }

        let domain = symbolic::settle(domain, self);
        let domain = self.at(domain_node, domain)?;

        let mut captured = Values::new();
        for &input in &rule.info.inputs {
            match input {
                Input::Slot(slot) => captured.push(self.parameter(slot)?),
                Input::Var(variable) | Input::Next(variable) | Input::Kept(variable) => {
                    if self.dictionary.layout.indexed.contains(&variable) {
                        return Err(self.abandon(variable));
                    }
                    captured.push(self.current[variable]);
                    captured.push(if let Input::Var(_) = input {
                        UNSET
                    } else {
                        self.read_next(variable)
                    });
                }
                Input::Lazy(_) | Input::Function(_) => {}
            }
        }

        Ok(Rule {
            domain,
            number,
            exceptions: Value::tuple(&[]),
            captured: &captured,
        }
        .into_value())
    }

    /// What becomes of an application that failed for the reason `why`: a rule may still have a
    /// value there.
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

    pub(super) fn is_in_domain(&mut self, rule: Rule, key: Value, node: &Tree) -> Outcome<bool> {
        let inside = symbolic::contains(rule.domain, key, self);
        self.at(node, inside)
    }

    /// The value at a point of the domain.
    pub(super) fn apply_rule(&mut self, rule: Rule, key: Value) -> Outcome<Value> {
        if let Some(changed) = rule.exceptions.lookup(key) {
            return Ok(changed);
        }

        let compiled = self.rules[rule.number].clone();
        let states = (self.current.clone(), self.next.clone());
        let mut slots = vec![UNSET; compiled.overwritten().len()];
        self.swap_slots(compiled.overwritten(), &mut slots);

        let mut captured = rule.captured.iter().copied();
        let mut next_captured = || captured.next().unwrap_or(UNSET);
        for &input in &compiled.info.inputs {
            match input {
                Input::Slot(slot) => self.slots[slot] = next_captured(),
                Input::Var(variable) | Input::Next(variable) | Input::Kept(variable) => {
                    self.current[variable] = next_captured();
                    let next = next_captured();
                    if !matches!(input, Input::Var(_)) {
                        self.next[variable] = next;
                    }
                }
                Input::Lazy(_) | Input::Function(_) => {}
            }
        }

        self.slots[compiled.parameter] = key;
        let value = crate::eval::deep(|| compiled.body.run(self));

        self.swap_slots(compiled.overwritten(), &mut slots);
        (self.current, self.next) = states;
        value
    }

    /// Why all of a rule cannot be had, at the place where its domain is written.
    pub(in crate::eval) fn unlisted(&mut self, rule: usize, domain: Value) -> Option<Box<Fault>> {
        let node = self.rules.get(rule)?.node.args[0].clone();
        let listed: value::Result =
            symbolic::list(domain, self).and(Err(error("this function is not listed")));
        self.at(&node, listed).err()
    }
}
