//! Formulas as bits.

use std::cmp::Ordering;

use super::term::Term;
use super::{Grounded, Grounder};
use crate::eval::{Comparison, Op, Tree};
use crate::prove::solve::circuit::Bit;
use crate::value::{Value, integer};

impl Grounder {
    /// Grounds a Boolean expression in the states at hand.
    pub(super) fn formula(&mut self, node: &Tree) -> Grounded<Bit> {
        if !node.info.is_constant()
            && let Some(bit) = self.connective(node)?
        {
            return Ok(bit);
        }

        let term = self.term(node)?;
        self.at = node.span;
        Ok(self.bit(term))
    }

    /// The condition that a term is TRUE. It is an error for it to be no Boolean.
    pub(super) fn bit(&mut self, term: Term) -> Bit {
        if let Term::Known(truth @ (Value::TRUE | Value::FALSE)) = term {
            return Bit::constant(truth == Value::TRUE);
        }

        let mut bit = Bit::FALSE;
        for &(guard, case) in self.alternatives(term).iter() {
            match case {
                Term::Known(Value::TRUE) => bit = guard,
                Term::Known(Value::FALSE) => {}
                _ => _ = self.error_if(guard, "this is neither TRUE nor FALSE"),
            }
        }
        bit
    }

    /// Grounds one of the operators that always give a Boolean. Returns `None` for any other.
    pub(super) fn connective(&mut self, node: &Tree) -> Grounded<Option<Bit>> {
        let args = &node.args;
        let bit = match node.op {
            Op::And | Op::Or | Op::Implies => self.short_circuit(node)?,
            Op::Not => !self.formula(&args[0])?,
            Op::Postponed => self.formula(&args[0])?,
            Op::Equivalent => {
                let left = self.formula(&args[0])?;
                let right = self.formula(&args[1])?;
                self.circuit.equivalent(left, right)
            }
            Op::Equal => {
                let sides = self.operands(node)?;
                self.equal(sides[0], sides[1])?
            }
            Op::In => {
                let sides = self.operands(node)?;
                self.member(sides[0], sides[1])?
            }
            Op::Subseteq => {
                let sides = self.operands(node)?;
                self.subset(sides[0], sides[1])?
            }
            Op::Compare(comparison) => self.comparison(comparison, node)?,
            Op::Keep(variable) => {
                self.at = node.span;
                let old = self.read(self.states.current[variable], variable, node)?;
                let new = self.read(self.states.next[variable], variable, node)?;
                self.same(old, new)?
            }
            Op::Assigned(variable) => Bit::constant(self.states.next[variable].is_some()),
            _ => return Ok(None),
        };
        Ok(Some(bit))
    }

    /// `/\`, `\/` or `=>`. An operand's errors count only where none before it has decided the
    /// whole.
    fn short_circuit(&mut self, node: &Tree) -> Grounded<Bit> {
        let mut undecided = Bit::TRUE;
        for (at, arg) in node.args.iter().enumerate() {
            let decides_if_true = match node.op {
                Op::Or => true,
                Op::Implies => at == 1,
                _ => false,
            };
            let operand = self.under(undecided, |this| this.formula(arg))?;
            undecided = self.circuit.and(undecided, operand.negated_if(decides_if_true));
            if undecided == Bit::FALSE {
                break;
            }
        }

        // If no operand decides, a conjunction is true and the other two are false.
        Ok(if matches!(node.op, Op::And) {
            undecided
        } else {
            !undecided
        })
    }

    /// A comparison of integers.
    fn comparison(&mut self, comparison: Comparison, node: &Tree) -> Grounded<Bit> {
        let holds = match comparison {
            Comparison::Less => Ordering::is_lt,
            Comparison::AtMost => Ordering::is_le,
            Comparison::Greater => Ordering::is_gt,
            Comparison::AtLeast => Ordering::is_ge,
        };
        let sides = self.operands(node)?;
        let truth = self.lift(&sides, |_, sides| {
            let ordering = integer::compare(sides[0], sides[1])?;
            Ok(Value::boolean(holds(ordering)))
        })?;
        Ok(self.bit(truth))
    }
}
