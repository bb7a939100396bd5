//! `[f EXCEPT ![a][b] = e]`

use super::Compiler;
use super::code::Code;
use crate::eval::fault::Outcome;
use crate::eval::machine::Machine;
use crate::eval::node::{Input, Tree};
use crate::eval::slot::{Slot, UNSET};
use crate::value::{Rule, Value, set};

struct Update {
    /// The slot of `@`.
    old: Slot,
    reads_old: bool,
    path: Vec<Code>,
    value: Code,
    node: Tree,
}

impl Compiler {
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
        Ok(function.replaced(at, self.in_place_of(m, function.items()[at], level)?))
    }

    #[inline(always)]
    fn in_place_of(&self, m: &mut Machine, old: Value, level: usize) -> Outcome<Value> {
        if level + 1 < self.path.len() {
            return self.further(m, old, level + 1);
        }
        m.slots[self.old] = old;
        self.value.run(m)
    }

    /// Not inlined, since it recurses.
    fn further(&self, m: &mut Machine, function: Value, level: usize) -> Outcome<Value> {
        self.along(m, function, level)
    }

    /// For a key outside the domain, which changes nothing, or a function that is not listed.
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
            None => drop(m.at(&self.node, function.domain())?),
        }
        m.doubt_key(function, key, &self.node.args[1 + level]);
        Ok(function)
    }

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
        let point = Value::function(set::from_sorted(&[key]), &[self.in_place_of(m, old, level)?]);
        let exceptions = m.at(&self.node, point.merged(rule.exceptions))?;
        Ok(Rule { exceptions, ..rule }.into_value())
    }
}
