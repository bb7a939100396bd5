//! Comparisons that check what they found to differ, with the checks of [`crate::eval::strict`]. A
//! strict compiler makes these, and so does any compiler for a model that has typed model values.

use super::Compiler;
use super::code::{Code, test};
use crate::eval::fault::Outcome;
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Description, Loop, Op, Traits, Tree};
use crate::value::{Value, symbolic};

impl Compiler {
    /// Whether a comparison that comes out false must be checked.
    pub(super) fn checks_comparisons(&self) -> bool {
        self.strict || self.has_typed_values
    }

    /// `a = b` if `EQUAL`, or else `a # b`, with a check when they differ.
    pub(super) fn checked_equality<const EQUAL: bool>(&mut self, node: &Tree) -> Test {
        let left = self.access(&node.args[0]);
        let node = node.clone();
        if let Some(right) = self.folded(&node.args[1]) {
            return test(move |m| {
                let left = left.run(m)?;
                Ok(are_equal(left, right, &node, m)? == EQUAL)
            });
        }

        let right = self.access(&node.args[1]);
        test(move |m| {
            let left = left.run(m)?;
            let right = right.run(m)?;
            Ok(are_equal(left, right, &node, m)? == EQUAL)
        })
    }

    /// `\in` or `\subseteq`, with a check when it is false.
    pub(super) fn checked_inclusion(&mut self, node: &Tree) -> Test {
        let is_membership = matches!(node.op, Op::In);
        let left = if is_membership {
            self.value(&node.args[0])
        } else {
            self.queried_set(&node.args[0])
        };
        let set = self.queried_set(&node.args[1]);
        let node = node.clone();
        test(move |m| {
            let left = left.run(m)?;
            let set = set.run(m)?;
            let inside = if is_membership {
                symbolic::contains(set, left, m)
            } else {
                symbolic::is_subset(left, set, m)
            };
            if m.at(&node, inside)? {
                return Ok(true);
            }

            if is_membership {
                m.check_absence(left, set, &node)?;
            } else {
                m.check_overlap(left, set, &node)?;
            }
            Ok(false)
        })
    }

    /// The code for a node, with a check of the comparisons that it makes if it builds a set.
    pub(super) fn strict_value(&mut self, node: &Tree, code: Code) -> Code {
        let node = node.clone();
        match node.op {
            Op::Set
            | Op::Loop(Loop::Map, _)
            | Op::Describe(Description::Cup | Description::Union) => Code::new(move |m| {
                let set = code.run(m)?;
                m.check_elements(set, &node).map(|()| set)
            }),
            // The check evaluates the operands a second time, so they must be pure.
            Op::Describe(Description::Cap | Description::Minus)
                if !node.info.has(Traits::IMPURE) =>
            {
                let left = self.described(&node.args[0]);
                let right = self.described(&node.args[1]);
                Code::new(move |m| {
                    let left = left.run(m)?;
                    let right = right.run(m)?;
                    m.check_overlap(left, right, &node)?;
                    code.run(m)
                })
            }
            _ => code,
        }
    }
}

#[inline(always)]
fn are_equal(left: Value, right: Value, node: &Tree, m: &mut Machine) -> Outcome<bool> {
    let are_equal = m.at(node, left.equals(right))?;
    if !are_equal {
        m.check_difference(left, right, node)?;
    }
    Ok(are_equal)
}
