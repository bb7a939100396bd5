//! `[f EXCEPT ![a][b] = e]`

use super::Compiler;
use super::code::Code;
use crate::eval::fault::Outcome;
use crate::eval::machine::Machine;
use crate::eval::node::{Input, Tree};
use crate::eval::slot::{Slot, UNSET};
use crate::value::{Rule, Value, set};

/// One `![a][b] = e`, compiled.
struct Update {
    /// The slot of `@`.
    old: Slot,
    /// Whether e may read `@`.
    reads_old: bool,
    /// The keys.
    path: Vec<Code>,
    value: Code,
    node: Tree,
}

impl Compiler {
    /// Compiles an EXCEPT with one update, whose `@` is in the slot `old`.
    pub(super) fn except(&mut self, old: Slot, node: &Tree) -> Code {
        let function = self.value(&node.args[0]);
        let info = &node.body().info;
        let update = Update {
            old,
            reads_old: info.reads(Input::Slot(old)) || info.is_open(),
            path: self.values(&node.args[1..node.args.len() - 1]),
            value: self.value(node.body()),
            node: node.clone(),
        };

        Code::new(move |m| {
            let function = function.run(m)?;
            update.along(m, function, 0)
        })
    }
}

impl Update {
    /// The function with the keys from number `level` on followed, and the new value at their end.
    #[inline(always)]
    fn along(&self, m: &mut Machine, function: Value, level: usize) -> Outcome<Value> {
        let key = self.path[level].run(m)?;
        let Some(at) = function.position(key) else {
            return self.not_found(m, function, key, level);
        };
        let new = self.in_place_of(m, function.items()[at], level)?;
        Ok(function.replaced(at, new))
    }

    /// What replaces `old`, the value for key number `level`.
    #[inline(always)]
    fn in_place_of(&self, m: &mut Machine, old: Value, level: usize) -> Outcome<Value> {
        if level + 1 < self.path.len() {
            return self.further(m, old, level + 1);
        }
        m.slots[self.old] = old;
        self.value.run(m)
    }

    /// [`Update::along`] as a call that is not inlined, since it recurses.
    fn further(&self, m: &mut Machine, function: Value, level: usize) -> Outcome<Value> {
        self.along(m, function, level)
    }

    /// The result for a key outside the domain, which changes nothing, or for a function that is
    /// not listed.
    #[cold]
    fn not_found(
        &self,
        m: &mut Machine,
        function: Value,
        key: Value,
        level: usize,
    ) -> Outcome<Value> {
        match function.as_rule() {
            Some(rule) if m.is_in_domain(rule, key, &self.node)? => {
                return self.changed_rule(m, rule, key, level);
            }
            Some(_) => {}
            // This fails if it is no function at all.
            None => drop(m.at(&self.node, function.domain())?),
        }

        m.check_missed_key(function, key, &self.node.args[1 + level]);
        Ok(function)
    }

    /// The rule with one more exception, for a key in its domain.
    fn changed_rule(
        &self,
        m: &mut Machine,
        rule: Rule,
        key: Value,
        level: usize,
    ) -> Outcome<Value> {
        // The function need not have a value at the point that it is given one for.
        let is_needed = self.reads_old || level + 1 < self.path.len();
        let old = if is_needed { m.apply_rule(rule, key)? } else { UNSET };

        let domain = set::from_sorted(&[key]);
        let new = self.in_place_of(m, old, level)?;
        let point = Value::function(domain, &[new]);
        let exceptions = m.at(&self.node, point.merged(rule.exceptions))?;
        Ok(Rule { exceptions, ..rule }.into_value())
    }
}
