//! Nodes as sets that may stay described, such as `SUBSET S`, and are listed only if need be.

use super::code::{Code, Mode, run_each};
use super::loops::listed;
use super::{Compiler, lazy_function};
use crate::eval::machine::{Condition, Machine};
use crate::eval::node::{Description, Input, Loop, Op, Tree};
use crate::eval::slot::Slot;
use crate::value::{self, Elements, Kind, Value, Values, set, symbolic};

/// A constant set with at most this many elements is listed once for all its loops.
const LISTED_DOMAIN: usize = 1 << 16;

impl Compiler {
    /// Compiles a described set for a use that needs it in its one form.
    pub(super) fn settled(&mut self, node: &Tree) -> Code {
        let described = self.description(node);
        let node = node.clone();
        Code::new(move |m| {
            let set = described.run(m)?;
            let settled = symbolic::settle(set, m);
            m.at(&node, settled)
        })
    }

    /// Compiles a constant set for loops: listed, unless it is large.
    pub(super) fn constant_domain(&mut self, node: &Tree) -> Code {
        let described = self.described(node);
        let node = node.clone();
        Code::new(move |m| {
            let set = described.run(m)?;
            let listed = Elements::of(set, m).and_then(|all| {
                if all.size() <= LISTED_DOMAIN {
                    all.into_set(set)
                } else {
                    Ok(set)
                }
            });
            match listed {
                // A loop reports that itself, and a function becomes a rule.
                Err(why) if why.is_unlistable() => Ok(set),
                listed => m.at(&node, listed),
            }
        })
    }

    /// Compiles the set of a membership or subset test. For `DOMAIN [x \in S |-> e]` that is S, and
    /// the function is not built.
    pub(super) fn queried_set(&mut self, node: &Tree) -> Code {
        if let Op::Domain = node.op
            && let Some(domain) = lazy_function::domain(&node.args[0])
        {
            return self.described(&domain);
        }
        self.described(node)
    }

    /// Compiles the operation of a node, for a set that may stay described.
    pub(super) fn description(&mut self, tree: &Tree) -> Code {
        let description = match tree.op {
            Op::Describe(description) => description,
            Op::Lazy(slot) => return self.lazy(slot, &tree.args[0]),
            Op::Loop(Loop::Filter, slot) => return self.described_filter(slot, tree),
            _ => return self.control(tree, Mode::Described),
        };

        match description {
            Description::Of(kind) => {
                self.of_parts(tree, move |_, parts| symbolic::describe(kind, parts))
            }
            Description::Product(domain) => {
                self.of_parts(tree, move |_, factors| symbolic::product(domain, factors))
            }
            Description::Range => self.of_two(tree, |_, low, high| symbolic::range(low, high)),
            Description::Functions => {
                self.of_two(tree, |m, domain, range| symbolic::functions(domain, range, m))
            }
            Description::Cup => self.of_two(tree, |_, a, b| symbolic::cup(a, b)),
            Description::Cap => self.of_two(tree, |m, a, b| symbolic::cap(a, b, m)),
            Description::Minus => self.of_two(tree, |m, a, b| symbolic::minus(a, b, m)),
            Description::Union => self.union(tree),
        }
    }

    /// `{x \in S : p}`. If S turns out to be described, so is the result, with p as its condition.
    fn described_filter(&mut self, slot: Slot, node: &Tree) -> Code {
        let set = self.described(&node.args[0]);
        let test = self.test(&node.args[1]);

        let constant = node.args[1].info.inputs.iter().all(|input| *input == Input::Slot(slot));
        let condition = self.conditions.len();
        self.conditions.push(Condition { slot, test: test.clone(), constant });

        let node = node.clone();
        Code::new(move |m| {
            let set = set.run(m)?;
            if m.at(&node.args[0], set.as_set())?.kind() != Kind::Set {
                return Ok(symbolic::filter(set, condition));
            }
            set::filter(set, |element| {
                m.slots[slot] = element;
                test(m)
            })
        })
    }

    /// A set that `build` makes from the node's arguments, which may be described too.
    fn of_parts(
        &mut self,
        node: &Tree,
        build: impl Fn(&mut Machine, &[Value]) -> value::Result + Send + Sync + 'static,
    ) -> Code {
        let parts: Vec<Code> = node.args.iter().map(|arg| self.described(arg)).collect();
        let node = node.clone();
        Code::new(move |m| {
            let parts = run_each(&parts, m)?;
            let set = build(m, &parts);
            m.at(&node, set)
        })
    }

    /// The same for a node with two arguments.
    fn of_two(
        &mut self,
        node: &Tree,
        build: impl Fn(&mut Machine, Value, Value) -> value::Result + Send + Sync + 'static,
    ) -> Code {
        let a = self.described(&node.args[0]);
        let b = self.described(&node.args[1]);
        let node = node.clone();
        Code::new(move |m| {
            let a = a.run(m)?;
            let b = b.run(m)?;
            let set = build(m, a, b);
            m.at(&node, set)
        })
    }

    /// `UNION`. Where the sets are written out, they stay described and no set of them is built.
    fn union(&mut self, tree: &Tree) -> Code {
        let sets = &tree.args[0];
        let node = tree.clone();
        match sets.op {
            Op::Set => self.of_parts(sets, |_, parts| symbolic::union(parts.iter().copied())),
            Op::Loop(Loop::Map, slot) => {
                let domain = self.domain(&sets.args[0]);
                let part = self.in_loop(slot, |this| this.described(&sets.args[1]));
                Code::new(move |m| {
                    let elements = listed(&domain, &node.args[0].args[0], m)?;
                    let mut parts = Values::new();
                    for &element in elements.items() {
                        m.at(&node, value::limits::check_memory())?;
                        m.slots[slot] = element;
                        let part = part.run(m)?;

                        // A condition reads the slots of this iteration, so it cannot wait.
                        let part = if symbolic::has_condition(part) {
                            symbolic::settle(part, m)
                        } else {
                            Ok(part)
                        };
                        parts.push(m.at(&node, part)?);
                    }
                    m.at(&node, symbolic::union(parts))
                })
            }
            _ => self.of_parts(tree, |m, sets| match sets[0].kind() {
                Kind::Subset => Ok(sets[0].items()[0]),
                _ => symbolic::union(symbolic::list(sets[0], m)?.items().iter().copied()),
            }),
        }
    }
}
