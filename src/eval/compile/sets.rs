//! Nodes as sets that may stay described.

use super::code::{Code, Mode, run_each};
use super::{Compiler, lazy_function};
use crate::eval::machine::{Condition, Machine};
use crate::eval::node::{Description, Input, Loop, Op, Tree};
use crate::value::{self, Elements, Kind, Value, Values, set, symbolic};

/// A constant set with at most this many elements is listed once for all its loops.
const LISTED_DOMAIN: usize = 1 << 16;

impl Compiler {
    pub(super) fn settled(&mut self, node: &Tree) -> Code {
        let described = self.description(node);
        let node = node.clone();
        Code::new(move |m| {
            let set = described.run(m)?;
            let settled = symbolic::settle(set, m);
            m.at(&node, settled)
        })
    }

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
                // A loop says so itself, and a function does without the list.
                Err(why) if why.is_of_listing() => Ok(set),
                listed => m.at(&node, listed),
            }
        })
    }

    /// What a membership test or a loop asks about. That is also the domain of a function that is
    /// written out.
    pub(super) fn asked(&mut self, node: &Tree) -> Code {
        let domain = if let Op::Domain = node.op {
            lazy_function::domain(&node.args[0])
        } else {
            None
        };
        self.described(domain.as_ref().unwrap_or(node))
    }

    pub(super) fn description(&mut self, tree: &Tree) -> Code {
        let node = tree.clone();
        let args = &tree.args[..];
        let description = match tree.op {
            Op::Describe(description) => description,
            Op::Lazy(slot) => return self.lazy(slot, &args[0]),
            Op::Loop(Loop::Filter, slot) => {
                let set = self.described(&args[0]);
                let test = self.test(&args[1]);
                let constant = args[1].info.inputs.iter().all(|input| *input == Input::Slot(slot));
                self.conditions.push(Condition { slot, test: test.clone(), constant });
                let condition = self.conditions.len() - 1;
                return Code::new(move |m| {
                    let set = set.run(m)?;
                    if m.at(&node.args[0], set.as_set())?.kind() != Kind::Set {
                        return Ok(symbolic::filter(set, condition));
                    }
                    set::filter(set, |element| {
                        m.slots[slot] = element;
                        test(m)
                    })
                });
            }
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
                    let mut parts = Values::new();
                    for &element in super::loops::listed(&domain, &node.args[0].args[0], m)?.items()
                    {
                        m.at(&node, value::limits::check_memory())?;
                        m.slots[slot] = element;
                        let part = part.run(m)?;
                        // A condition reads the slots of this turn of the loop, so it cannot wait.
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
