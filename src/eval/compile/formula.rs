//! Nodes as tests: formulas that are true or false, and assign nothing.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::Compiler;
use super::code::{Step, test};
use super::guard_dispatch::any_candidate;
use crate::eval::fault::Outcome;
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Comparison, Description, Loop, Node, Op, Traits, Tree};
use crate::eval::slot::{KEEP, UNSET, Variable};
use crate::value::{Kind, Value, integer, symbolic};

/// A disjunction with fewer guards to dispatch on just tries each operand.
const MIN_DISPATCHED: usize = 3;

impl Compiler {
    /// Compiles the operation of a node as a test. Nothing if it is better evaluated as a value.
    pub(super) fn formula(&mut self, tree: &Tree) -> Option<Test> {
        if let Some(test) = self.indexed_formula(tree) {
            return Some(test);
        }

        let node = tree.clone();
        let args = &tree.args[..];
        Some(match tree.op {
            Op::And if let Some(variables) = self.only_unchanged(args) => {
                all_unchanged(variables, args)
            }
            Op::And => self.junction::<false>(args),
            Op::Or => self.disjunction(args),
            Op::Not if matches!(args[0].op, Op::Equal) && !args[0].info.has(Traits::ACTION) => {
                self.equality::<false>(&args[0])
            }
            Op::Not => {
                let inner = self.test(&args[0]);
                test(move |m| Ok(!inner(m)?))
            }
            Op::Implies => {
                let premise = self.test(&args[0]);
                let conclusion = self.test(&args[1]);
                test(move |m| if premise(m)? { conclusion(m) } else { Ok(true) })
            }
            Op::Equivalent => {
                let left = self.test(&args[0]);
                let right = self.test(&args[1]);
                test(move |m| Ok(left(m)? == right(m)?))
            }
            Op::Equal => self.equality::<true>(tree),
            Op::In | Op::Subseteq if self.checks_comparisons() => self.checked_inclusion(tree),
            Op::In => {
                let element = self.access(&args[0]);
                let set = self.queried_set(&args[1]);
                test(move |m| {
                    let element = element.run(m)?;
                    let set = set.run(m)?;
                    let inside = symbolic::contains(set, element, m);
                    m.at(&node, inside)
                })
            }
            Op::Subseteq => {
                let small = self.queried_set(&args[0]);
                let large = self.queried_set(&args[1]);
                test(move |m| {
                    let small = small.run(m)?;
                    let large = large.run(m)?;
                    let inside = symbolic::is_subset(small, large, m);
                    m.at(&node, inside)
                })
            }
            Op::Compare(Comparison::Less) => self.comparison(tree, Ordering::is_lt),
            Op::Compare(Comparison::AtMost) => self.comparison(tree, Ordering::is_le),
            Op::Compare(Comparison::Greater) => self.comparison(tree, Ordering::is_gt),
            Op::Compare(Comparison::AtLeast) => self.comparison(tree, Ordering::is_ge),
            Op::If | Op::Case => {
                let arms = self.arms(tree, Self::test);
                test(move |m| arms.select(m)?(m))
            }
            Op::Shared | Op::Label(_) | Op::Postponed => self.test(tree.body()),
            Op::Let(_) | Op::Bind(_) | Op::Force | Op::Frame(_) => {
                let wrapper = self.wrapper(tree);
                let body = self.test(tree.body());
                test(move |m| wrapper.around(m, |m| body(m)))
            }
            Op::Loop(Loop::Forall, slot) => self.quantifier::<false>(slot, tree),
            Op::Loop(Loop::Exists, slot) => self.quantifier::<true>(slot, tree),
            Op::Keep(variable) => unchanged(variable, node),
            Op::Assigned(variable) => test(move |m| Ok(m.next[variable] != UNSET)),
            Op::Prime => {
                let inner = self.test(&args[0]);
                let next_state = self.next_state_for(&args[0]);
                test(move |m| next_state.around(m, |m| inner(m)))
            }
            // A step under any meaning of a CHOOSE will do.
            Op::Enabled if self.typed_text == Some(tree.span.file) => {
                let enabled = self.enabled(&args[0]);
                test(move |m| m.for_each_pick(|m| enabled(m)))
            }
            Op::Enabled => self.enabled(&args[0]),
            Op::Compose => {
                let step = self.fresh_step(tree);
                test(move |m| has_step(&step, m))
            }
            Op::Try => {
                let body = self.value(&args[1]);
                test(move |m| match body.run(m) {
                    // A trial evaluation has a limit of its own, which may be all that failed.
                    Err(error) if m.listing_limit.is_some() => Err(error),
                    outcome => Ok(outcome.is_err()),
                })
            }
            _ => return None,
        })
    }

    /// The variables, if each operand says that a plain one is unchanged.
    fn only_unchanged(&self, operands: &[Tree]) -> Option<Vec<Variable>> {
        let variable = |operand: &Tree| match operand.op {
            Op::Keep(variable) if !self.is_indexed(variable) && self.reached.is_none() => {
                Some(variable)
            }
            _ => None,
        };
        operands.iter().map(variable).collect()
    }

    /// A disjunction, which dispatches on the guards of its operands if enough of them have one.
    fn disjunction(&mut self, args: &[Tree]) -> Test {
        let dispatches = self.guard_dispatches(args);
        if dispatches.iter().flatten().count() < MIN_DISPATCHED {
            return self.junction::<true>(args);
        }

        let tests = args.iter().map(|arg| self.test(arg));
        let disjuncts: Vec<_> = dispatches.into_iter().zip(tests).collect();
        test(move |m| any_candidate(&disjuncts, |(dispatch, _)| dispatch, m, |(_, run), m| run(m)))
    }

    /// A conjunction or a disjunction: the first operand that is `DECIDES` decides.
    fn junction<const DECIDES: bool>(&mut self, args: &[Tree]) -> Test {
        // An operand that is a constant and does not decide is left out.
        let neutral = Some(Value::boolean(!DECIDES));
        let mut operands = Vec::new();
        for arg in args {
            if self.folded(arg) != neutral {
                operands.push(self.test(arg));
            }
        }

        match <[Test; 1]>::try_from(operands) {
            Ok([only]) => only,
            Err(operands) => test(move |m| {
                for operand in &operands {
                    if operand(m)? == DECIDES {
                        return Ok(DECIDES);
                    }
                }
                Ok(!DECIDES)
            }),
        }
    }

    /// `a = b` if `EQUAL`, or else `a # b`.
    fn equality<const EQUAL: bool>(&mut self, tree: &Tree) -> Test {
        let node = tree.clone();
        let args = &tree.args;

        // `S = {}` needs no list of S.
        if args[0].info.describes && matches!(args[1].op, Op::Set) && args[1].args.is_empty() {
            let set = self.described(&args[0]);
            return test(move |m| {
                let set = set.run(m)?;
                let size = symbolic::size(set, m);
                Ok((m.at(&node, size)? == Some(0.into())) == EQUAL)
            });
        }

        if self.checks_comparisons() {
            return self.checked_equality::<EQUAL>(tree);
        }

        let left = self.access(&args[0]);
        if let Some(right) = self.folded(&args[1]) {
            return test(move |m| {
                let left = left.run(m)?;
                Ok(m.at(&node, left.equals(right))? == EQUAL)
            });
        }

        let right = self.access(&args[1]);
        test(move |m| {
            let left = left.run(m)?;
            let right = right.run(m)?;
            Ok(m.at(&node, left.equals(right))? == EQUAL)
        })
    }

    /// An order relation on integers, which `holds` tells from their ordering.
    fn comparison(
        &mut self,
        node: &Tree,
        holds: impl Fn(Ordering) -> bool + Send + Sync + 'static,
    ) -> Test {
        let left = self.access(&node.args[0]);
        let right = self.access(&node.args[1]);
        let node = node.clone();
        test(move |m| {
            let left = left.run(m)?;
            let right = right.run(m)?;
            m.at(&node, integer::compare(left, right)).map(&holds)
        })
    }

    /// `ENABLED A`: looks for one step of A, to a next state of its own.
    fn enabled(&mut self, action: &Tree) -> Test {
        let step = self.fresh_step(action);
        test(move |m| {
            let next = SmallVec::<[Value; 24]>::from_slice(&m.next);
            let added = std::mem::take(&mut m.added);
            let dropped = std::mem::take(&mut m.dropped);
            let trail = m.trail.len();
            m.next.fill(UNSET);

            let enabled = has_step(&step, m);

            m.next.copy_from_slice(&next);
            m.added = added;
            m.dropped = dropped;
            m.trail.truncate(trail);
            enabled
        })
    }
}

/// Whether there is a way to satisfy a formula, from the next state as far as it is assigned.
fn has_step(step: &Step, m: &mut Machine) -> Outcome<bool> {
    let before = std::mem::replace(&mut m.seeks_one_step, true);
    let first_postponed = m.postponed.len();
    let found = step(m, &mut |m| m.postponed_tests_hold(first_postponed));
    m.seeks_one_step = before;
    found
}

/// `UNCHANGED <<x, y>>`, with a node for each variable.
fn all_unchanged(variables: Vec<Variable>, nodes: &[Tree]) -> Test {
    let operands: Vec<_> = variables.into_iter().zip(nodes.iter().cloned()).collect();
    test(move |m| {
        for (variable, node) in &operands {
            if !is_unchanged(*variable, node, m)? {
                return Ok(false);
            }
        }
        Ok(true)
    })
}

/// `x' = x`, where `x'` has its value.
pub(super) fn unchanged(variable: Variable, node: Tree) -> Test {
    test(move |m| is_unchanged(variable, &node, m))
}

#[inline(always)]
fn is_unchanged(variable: Variable, node: &Tree, m: &mut Machine) -> Outcome<bool> {
    match m.next[variable] {
        KEEP => Ok(true),
        UNSET => Err(m.unassigned(variable, node)),
        value => {
            m.note_kept_read(variable);
            Ok(value.same(m.current[variable]))
        }
    }
}

/// The S of `x \in SUBSET S` or of `x \subseteq S`.
pub(super) fn superset(formula: &Node) -> Option<&Tree> {
    match (&formula.op, formula.args.get(1)?.named()) {
        (Op::Subseteq, _) => Some(&formula.args[1]),
        (Op::In, set) if matches!(set.op, Op::Describe(Description::Of(Kind::Subset))) => {
            Some(&set.args[0])
        }
        _ => None,
    }
}
