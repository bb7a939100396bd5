//! Nodes as steps: formulas that assign the variables they find unassigned. Init, Next and ENABLED
//! all run on this.

use std::sync::atomic::Ordering;

use smallvec::SmallVec;

use super::code::{Code, Step, Then, step, test};
use super::formula::{superset, unchanged};
use super::guard_dispatch::any_open;
use super::loops::{Turns, any_element, listed};
use super::{Compiler, assigned};
use crate::eval::fault::Outcome;
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Description, Loop, Node, Op, Traits, Tree};
use crate::eval::slot::{KEEP, Slot, UNSET, Variable};
use crate::value::{Kind, Value, deep};

enum Conjunct {
    Guard(Test),
    Assign(Variable, Code, Tree),
    Keep(Variable, Test),
    Empty(Vec<Slot>),
    Branch(Step),
}

fn conjoin(conjuncts: &[Conjunct], m: &mut Machine, then: Then) -> Outcome<bool> {
    let trail = m.trail.len();
    let stop = 'run: {
        for (at, conjunct) in conjuncts.iter().enumerate() {
            let holds = match conjunct {
                Conjunct::Guard(guard) => guard(m)?,
                Conjunct::Assign(variable, value, node) => {
                    let value = value.run(m)?;
                    assign(m, *variable, value) || {
                        let known = m.read_next(*variable);
                        m.at(node, known.equals(value))?
                    }
                }
                Conjunct::Keep(variable, same) => assign(m, *variable, KEEP) || same(m)?,
                Conjunct::Empty(slots) => {
                    slots.iter().for_each(|&slot| m.slots[slot] = UNSET);
                    true
                }
                Conjunct::Branch(branch) if at + 1 == conjuncts.len() => {
                    break 'run branch(m, then)?;
                }
                Conjunct::Branch(branch) => {
                    break 'run branch(m, &mut |m| conjoin(&conjuncts[at + 1..], m, then))?;
                }
            };
            if !holds {
                break 'run false;
            }
        }
        then(m)?
    };

    if m.trail.len() > trail {
        m.undo(trail);
    }
    Ok(stop)
}

/// False if the variable has a value already.
#[inline(always)]
fn assign(m: &mut Machine, variable: Variable, value: Value) -> bool {
    m.next[variable] == UNSET && {
        m.next[variable] = value;
        m.trail.push(variable);
        true
    }
}

impl Compiler {
    pub(in crate::eval) fn step(&mut self, node: &Tree) -> Step {
        self.timed_step(node.span, |this| this.conjunction(std::slice::from_ref(node)))
    }

    /// A step that knows nothing of what is assigned before it.
    pub(super) fn fresh_step(&mut self, node: &Tree) -> Step {
        let assigned = std::mem::take(&mut self.assigned);
        let step = self.step(node);
        self.assigned = assigned;
        step
    }

    pub(super) fn conjunction(&mut self, nodes: &[Tree]) -> Step {
        let mut conjuncts = Vec::new();
        let before = self.assigned.len();
        nodes.iter().for_each(|node| self.conjuncts(node, &mut conjuncts));
        self.assigned.truncate(before);
        match &conjuncts[..] {
            [Conjunct::Branch(only)] => only.clone(),
            _ => step(move |m, then| conjoin(&conjuncts, m, then)),
        }
    }

    fn conjuncts(&mut self, node: &Tree, out: &mut Vec<Conjunct>) {
        match &node.op {
            Op::And if node.info.has(Traits::ACTION) => {
                return node.args.iter().for_each(|arg| self.conjuncts(arg, out));
            }
            Op::Let(slots) if node.info.has(Traits::ACTION) => {
                out.push(Conjunct::Empty(slots.clone()));
                return self.conjuncts(node.body(), out);
            }
            _ if self.folded(node) == Some(Value::TRUE) => return,
            _ => {}
        }

        if let Some(flag) = self.reach(node) {
            out.push(Conjunct::Guard(test(move |_| {
                flag.store(true, Ordering::Relaxed);
                Ok(true)
            })));
        }

        let mut conjunct = deep(|| self.as_root(|this| this.conjunct(node)));
        if let Conjunct::Branch(branch) = conjunct {
            conjunct = Conjunct::Branch(self.timed_step(node.span, |_| branch));
        }

        self.assigned.extend(assigned::sure(node));
        out.push(if node.info.has(Traits::PICKS) {
            let only = [conjunct];
            Conjunct::Branch(step(move |m, then| m.for_each_pick(|m| conjoin(&only, m, then))))
        } else {
            conjunct
        });
    }

    fn conjunct(&mut self, tree: &Tree) -> Conjunct {
        let node = tree.clone();
        let args = &tree.args[..];
        let target = |arg: &Tree| {
            if let Op::Next(variable) = arg.op {
                Some(variable)
            } else {
                None
            }
        };
        let truth = |truth: bool| Node::constant(Value::boolean(truth), tree.span);
        Conjunct::Branch(match (&tree.op, args.first().and_then(target)) {
            _ if !tree.info.has(Traits::ACTION) => return Conjunct::Guard(self.test(tree)),
            (&Op::Keep(variable), _) if self.is_indexed(variable) => {
                return Conjunct::Keep(variable, self.test(tree));
            }
            (&Op::Keep(variable), _) => return Conjunct::Keep(variable, unchanged(variable, node)),
            (&Op::Next(variable), _) => return self.assignment(variable, &truth(true), tree),
            (Op::Not, Some(variable)) => return self.assignment(variable, &truth(false), tree),
            (Op::Equal, Some(variable)) => match target(&args[1]) {
                Some(other) => {
                    let forward = [self.assignment(variable, &args[1], tree)];
                    let backward = [self.assignment(other, &args[0], tree)];
                    step(move |m, then| {
                        conjoin(if m.next[other] == UNSET { &backward } else { &forward }, m, then)
                    })
                }
                None => return self.assignment(variable, &args[1], tree),
            },
            (Op::Equal, None) if let Some(variable) = target(&args[1]) => {
                return self.assignment(variable, &args[0], tree);
            }
            _ if assigned::is_test(tree, &self.assigned) => {
                return Conjunct::Guard(self.test(tree));
            }
            (Op::In, Some(variable)) => self.any_of(variable, &args[1], tree),
            (Op::Subseteq, Some(variable)) => {
                let subsets = Node::new(
                    Op::Describe(Description::Of(Kind::Subset)),
                    superset(tree).into_iter().cloned().collect(),
                    tree.span,
                );
                self.any_of(variable, &subsets, tree)
            }
            (Op::Or, _) => {
                let choices: Vec<_> = self
                    .gates(args)
                    .into_iter()
                    .zip(args.iter().map(|arg| self.step(arg)))
                    .collect();
                step(move |m, then| {
                    any_open(&choices, |choice| &choice.0, m, |choice, m| choice.1(m, then))
                })
            }
            (Op::Implies, _) => {
                let premise = self.test(&args[0]);
                let conclusion = self.step(&args[1]);
                step(move |m, then| if premise(m)? { conclusion(m, then) } else { then(m) })
            }
            (Op::If | Op::Case, _) => {
                let arms = self.arms(tree, Self::step);
                step(move |m, then| arms.select(m)?(m, then))
            }
            (&Op::Loop(Loop::Exists, slot), _) if args[1].info.has(Traits::ACTION) => {
                let domain = self.loop_domain(slot, tree);
                let body = self.step(&args[1]);
                step(move |m, then| {
                    let mut turns = Turns::default();
                    domain.any::<true>(slot, m.seeking, m, |m, _| {
                        let stop = body(m, then)?;
                        turns.tidy(m);
                        Ok(stop)
                    })
                })
            }
            (&Op::Loop(Loop::Forall, slot), _) if args[1].info.has(Traits::ACTION) => {
                self.for_all(slot, tree)
            }
            (&Op::Label(label), _) => self.labelled(label, tree),
            (Op::Frame(_), _) => {
                // A fault in what follows the body is not one inside this definition.
                let setting = self.setting(tree);
                let body = self.step(tree.body());
                step(move |m, then| {
                    let mut later = None;
                    let stop = setting.around(m, |m| {
                        body(m, &mut |m| {
                            Ok(then(m).map_err(|fault| later = Some(fault)).unwrap_or(true))
                        })
                    });
                    later.map_or(stop, Err)
                })
            }
            (Op::Bind(_) | Op::Force, _) => {
                let setting = self.setting(tree);
                let body = self.step(tree.body());
                step(move |m, then| setting.around(m, |m| body(m, then)))
            }
            (Op::Postponed, _) => self.postponed(tree),
            (&Op::Call(function), _) => self.step_call(function, tree),
            (Op::Compose, _) => composition(self.fresh_step(&args[0]), self.fresh_step(&args[1])),
            _ => return Conjunct::Guard(self.test(tree)),
        })
    }

    fn assignment(&mut self, variable: Variable, value: &Tree, node: &Tree) -> Conjunct {
        if self.is_indexed(variable) {
            Conjunct::Branch(self.indexed_assignment(variable, value, node))
        } else {
            Conjunct::Assign(variable, self.value(value), node.clone())
        }
    }

    /// `x' \in S`
    fn any_of(&mut self, variable: Variable, set: &Tree, node: &Tree) -> Step {
        let domain = self.domain(set);
        let set = set.clone();
        let known = self.test(node);
        let indexed = self.is_indexed(variable);
        step(move |m, then| {
            if m.next[variable] != UNSET {
                return if known(m)? { then(m) } else { Ok(false) };
            }
            let mut turns = Turns::default();
            any_element(&domain, &set, m.seeking, m, |m, element| {
                let stop = if indexed {
                    m.replacing_bits(variable, element, then)?
                } else {
                    m.next[variable] = element;
                    let stop = then(m)?;
                    m.next[variable] = UNSET;
                    stop
                };
                turns.tidy(m);
                Ok(stop)
            })
        })
    }

    /// `\A x \in S : A` is the conjunction of A for each element, all of which use the same slots.
    fn for_all(&mut self, slot: Slot, tree: &Tree) -> Step {
        fn each(
            items: &[Value],
            slots: &[Slot],
            body: &Step,
            m: &mut Machine,
            then: Then,
        ) -> Outcome<bool> {
            let Some((&first, rest)) = items.split_first() else { return then(m) };
            m.slots[slots[0]] = first;
            body(m, &mut |m| {
                let saved: SmallVec<[Value; 8]> = slots.iter().map(|&slot| m.slots[slot]).collect();
                let stop = deep(|| each(rest, slots, body, m, then));
                slots.iter().zip(saved).for_each(|(&slot, value)| m.slots[slot] = value);
                stop
            })
        }

        let mut slots = vec![slot];
        tree.args[1].visit(&mut |node| {
            match node.op {
                Op::Let(ref lazies) => slots.extend(lazies),
                Op::Bind(slot) | Op::Loop(_, slot) => slots.push(slot),
                _ => {}
            }
            node.info.has(Traits::ACTION)
        });

        let domain = self.domain(&tree.args[0]);
        let body = self.step(&tree.args[1]);
        let set = tree.args[0].clone();
        step(move |m, then| each(listed(&domain, &set, m)?.items(), &slots, &body, m, then))
    }

    fn labelled(&mut self, label: usize, tree: &Tree) -> Step {
        // Coverage would count an argument that only a report evaluates.
        let reached = self.reached.take();
        let arguments = self.values(&tree.args[..tree.args.len() - 1]);
        self.reached = reached;
        let body = self.step(tree.body());
        step(move |m, then| {
            let outer = m.label.replace(label);
            let shown = m.details.is_some().then(|| {
                let values = arguments
                    .iter()
                    .map(|argument| argument.run(m).map_or(UNSET, Value::keep))
                    .collect();
                std::mem::replace(&mut m.arguments, values)
            });
            let stop = body(m, then)?;
            m.label = outer;
            shown.into_iter().for_each(|outer| m.arguments = outer);
            Ok(stop)
        })
    }
}

/// `A \cdot B`: B starts from each state that A leads to. No variable is indexed in a spec that has
/// this.
fn composition(first: Step, second: Step) -> Step {
    fn resolved(m: &Machine) -> Vec<Value> {
        m.next
            .iter()
            .zip(&m.current)
            .map(|(&next, &current)| if next == KEEP { current } else { next })
            .collect()
    }
    fn with(m: &mut Machine, current: Vec<Value>, next: Vec<Value>, work: Then) -> Outcome<bool> {
        let before =
            (std::mem::replace(&mut m.current, current), std::mem::replace(&mut m.next, next));
        let stop = work(m);
        (m.current, m.next) = before;
        stop
    }
    step(move |m, then| {
        let start = m.current.clone();
        let end = resolved(m);
        let outer = m.postponed.len();
        let finish: Then =
            &mut |m| m.after_postponed_tests(outer, |m| with(m, start.clone(), resolved(m), then));
        with(m, start.clone(), vec![UNSET; end.len()], &mut |m| {
            first(m, &mut |m| {
                m.after_postponed_tests(outer, |m| {
                    with(m, resolved(m), end.clone(), &mut |m| second(m, finish))
                })
            })
        })
    })
}
