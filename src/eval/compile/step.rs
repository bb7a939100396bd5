//! Nodes as steps: formulas that assign the variables they find unassigned. Init, Next and ENABLED
//! all run on this.

use std::sync::atomic::Ordering;

use smallvec::SmallVec;

use super::code::{Code, Step, Then, step, test};
use super::compose::composition;
use super::formula::unchanged;
use super::guard_dispatch::any_candidate;
use super::loops::{LoopCleanup, any_element, listed};
use super::{Compiler, assigned};
use crate::eval::fault::Outcome;
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Description, Loop, Node, Op, Traits, Tree};
use crate::eval::slot::{KEEP, Slot, UNSET, Variable};
use crate::value::{Kind, Value, deep};

/// A compiled conjunct. Those that hold in at most one way run in a loop, with no continuation.
enum Conjunct {
    /// A formula that assigns nothing.
    Guard(Test),
    /// `x' = e`, with its node. If x has its value already, the two are compared.
    Assign(Variable, Code, Tree),
    /// `UNCHANGED x`, with the test for when x has its value already.
    Keep(Variable, Test),
    /// The start of a LET, which empties these lazy slots.
    Let(Vec<Slot>),
    /// A formula that may hold in several ways.
    Branch(Step),
}

/// Calls `then` for each way to satisfy the conjuncts, from left to right, and then takes back what
/// they assigned.
fn conjoin(conjuncts: &[Conjunct], m: &mut Machine, then: Then) -> Outcome<bool> {
    let trail = m.trail.len();
    let stop = 'run: {
        for (at, conjunct) in conjuncts.iter().enumerate() {
            let holds = match conjunct {
                Conjunct::Guard(guard) => guard(m)?,
                Conjunct::Assign(variable, value, node) => {
                    let value = value.run(m)?;
                    if assign(m, *variable, value) {
                        true
                    } else {
                        let known = m.read_next(*variable);
                        m.at(node, known.equals(value))?
                    }
                }
                Conjunct::Keep(variable, same) => assign(m, *variable, KEEP) || same(m)?,
                Conjunct::Let(slots) => {
                    m.clear_slots(slots);
                    true
                }
                // A branch runs the rest of the conjuncts itself, once for each way in which it
                // holds.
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

/// Gives a variable its next value. False if it has one already.
#[inline(always)]
fn assign(m: &mut Machine, variable: Variable, value: Value) -> bool {
    if m.next[variable] != UNSET {
        return false;
    }
    m.next[variable] = value;
    m.trail.push(variable);
    true
}

impl Compiler {
    /// Compiles a formula that may assign variables.
    pub(in crate::eval) fn step(&mut self, node: &Tree) -> Step {
        self.profiled_step(node.span, |this| this.conjunction(std::slice::from_ref(node)))
    }

    /// A step that knows nothing of what is assigned before it.
    pub(super) fn fresh_step(&mut self, node: &Tree) -> Step {
        let assigned = std::mem::take(&mut self.assigned);
        let step = self.step(node);
        self.assigned = assigned;
        step
    }

    /// Compiles the conjunction of some nodes.
    pub(super) fn conjunction(&mut self, nodes: &[Tree]) -> Step {
        let mut conjuncts = Vec::new();
        let before = self.assigned.len();
        for node in nodes {
            self.add_conjuncts(node, &mut conjuncts);
        }
        self.assigned.truncate(before);

        match &conjuncts[..] {
            [Conjunct::Branch(only)] => only.clone(),
            _ => step(move |m, then| conjoin(&conjuncts, m, then)),
        }
    }

    /// Compiles a node as conjuncts at the end of `out`, with nested conjunctions flattened.
    fn add_conjuncts(&mut self, node: &Tree, out: &mut Vec<Conjunct>) {
        match &node.op {
            Op::And if node.info.has(Traits::ACTION) => {
                for arg in &node.args {
                    self.add_conjuncts(arg, out);
                }
                return;
            }
            Op::Let(slots) if node.info.has(Traits::ACTION) => {
                out.push(Conjunct::Let(slots.clone()));
                return self.add_conjuncts(node.body(), out);
            }
            _ if self.folded(node) == Some(Value::TRUE) => return,
            _ => {}
        }

        if let Some(flag) = self.coverage_flag(node) {
            out.push(Conjunct::Guard(test(move |_| {
                flag.store(true, Ordering::Relaxed);
                Ok(true)
            })));
        }

        let mut conjunct = deep(|| self.as_root(|this| this.conjunct(node)));
        if let Conjunct::Branch(branch) = conjunct {
            conjunct = Conjunct::Branch(self.profiled_step(node.span, |_| branch));
        }

        self.assigned.extend(assigned::sure(node));

        // Each way to make its picks is a way in which the conjunct may hold.
        if node.info.has(Traits::PICKS) {
            let only = [conjunct];
            let each_pick = step(move |m, then| m.for_each_pick(|m| conjoin(&only, m, then)));
            conjunct = Conjunct::Branch(each_pick);
        }
        out.push(conjunct);
    }

    fn conjunct(&mut self, node: &Tree) -> Conjunct {
        // The step around this node may be compiled many times. The test of a node that has a
        // second owner is compiled only once, so those copies share its cache.
        let node = &node.clone();

        if !node.info.has(Traits::ACTION) {
            return Conjunct::Guard(self.test(node));
        }
        if let Some(assignment) = self.as_assignment(node) {
            return assignment;
        }
        if !assigned::is_test(node, &self.assigned)
            && let Some(branch) = self.as_branch(node)
        {
            return Conjunct::Branch(branch);
        }
        Conjunct::Guard(self.test(node))
    }

    /// Compiles a formula that gives one variable one value, if the node is one.
    fn as_assignment(&mut self, node: &Tree) -> Option<Conjunct> {
        let args = &node.args[..];
        let truth = |truth: bool| Node::constant(Value::boolean(truth), node.span);
        Some(match node.op {
            Op::Keep(variable) if self.is_indexed(variable) => {
                Conjunct::Keep(variable, self.test(node))
            }
            Op::Keep(variable) => Conjunct::Keep(variable, unchanged(variable, node.clone())),
            // `x'` and `~x'` assign a Boolean.
            Op::Next(variable) => self.assignment(variable, &truth(true), node),
            Op::Not => self.assignment(args[0].primed_variable()?, &truth(false), node),
            Op::Equal => match (args[0].primed_variable(), args[1].primed_variable()) {
                (Some(left), Some(right)) => Conjunct::Branch(self.either_way(left, right, node)),
                (Some(left), None) => self.assignment(left, &args[1], node),
                (None, Some(right)) => self.assignment(right, &args[0], node),
                (None, None) => return None,
            },
            _ => return None,
        })
    }

    /// `x' = y'`, which assigns whichever has no value yet.
    fn either_way(&mut self, left: Variable, right: Variable, node: &Tree) -> Step {
        let to_left = [self.assignment(left, &node.args[1], node)];
        let to_right = [self.assignment(right, &node.args[0], node)];
        step(move |m, then| {
            let assignment = if m.next[right] == UNSET { &to_right } else { &to_left };
            conjoin(assignment, m, then)
        })
    }

    /// Compiles any other formula that can assign variables, if the node is one.
    fn as_branch(&mut self, node: &Tree) -> Option<Step> {
        let args = &node.args[..];
        Some(match node.op {
            Op::In => self.any_of(args[0].primed_variable()?, &args[1], node),
            Op::Subseteq => {
                let variable = args[0].primed_variable()?;
                let power_set = Op::Describe(Description::Of(Kind::Subset));
                let subsets = Node::new(power_set, vec![args[1].clone()], node.span);
                self.any_of(variable, &subsets, node)
            }
            Op::Or => self.choice(args),
            Op::Implies => {
                let premise = self.test(&args[0]);
                let conclusion = self.step(&args[1]);
                step(move |m, then| if premise(m)? { conclusion(m, then) } else { then(m) })
            }
            Op::If | Op::Case => {
                let arms = self.arms(node, Self::step);
                step(move |m, then| arms.select(m)?(m, then))
            }
            Op::Loop(Loop::Exists, slot) if args[1].info.has(Traits::ACTION) => {
                self.exists(slot, node)
            }
            Op::Loop(Loop::Forall, slot) if args[1].info.has(Traits::ACTION) => {
                self.for_all(slot, node)
            }
            Op::Label(label) => self.labelled(label, node),
            Op::Frame(_) => self.framed(node),
            Op::Bind(_) | Op::Force => {
                let wrapper = self.wrapper(node);
                let body = self.step(node.body());
                step(move |m, then| wrapper.around(m, |m| body(m, then)))
            }
            Op::Postponed => self.postponed(node),
            Op::Call(function) => self.step_call(function, node),
            Op::Compose => composition(self.fresh_step(&args[0]), self.fresh_step(&args[1])),
            _ => return None,
        })
    }

    /// `A \/ B`: the steps of each disjunct in turn.
    fn choice(&mut self, disjuncts: &[Tree]) -> Step {
        let dispatches = self.guard_dispatches(disjuncts);
        let steps = disjuncts.iter().map(|disjunct| self.step(disjunct));
        let choices: Vec<_> = dispatches.into_iter().zip(steps).collect();
        step(move |m, then| {
            any_candidate(&choices, |(dispatch, _)| dispatch, m, |(_, run), m| run(m, then))
        })
    }

    /// `\E x \in S : A`: the steps of A for each element in turn.
    fn exists(&mut self, slot: Slot, node: &Tree) -> Step {
        let domain = self.loop_domain(slot, node);
        let body = self.step(&node.args[1]);
        step(move |m, then| {
            let mut cleanup = LoopCleanup::default();
            domain.any::<true>(slot, m.seeks_one_step, m, |m, _| {
                let stop = body(m, then)?;
                cleanup.after_iteration(m);
                Ok(stop)
            })
        })
    }

    /// The body of a definition, which a fault inside it names.
    fn framed(&mut self, node: &Tree) -> Step {
        let wrapper = self.wrapper(node);
        let body = self.step(node.body());
        step(move |m, then| {
            // A fault in what follows the body is not inside this definition, so it goes round the
            // frame.
            let mut later_fault = None;
            let mut rest = |m: &mut Machine| {
                then(m).or_else(|fault| {
                    later_fault = Some(fault);
                    Ok(true)
                })
            };
            let stop = wrapper.around(m, |m| body(m, &mut rest));
            match later_fault {
                Some(fault) => Err(fault),
                None => stop,
            }
        })
    }

    /// `x' = value`, where `node` is the whole formula.
    fn assignment(&mut self, variable: Variable, value: &Tree, node: &Tree) -> Conjunct {
        if self.is_indexed(variable) {
            Conjunct::Branch(self.indexed_assignment(variable, value, node))
        } else {
            Conjunct::Assign(variable, self.value(value), node.clone())
        }
    }

    /// `x' \in S`: a step for each element, or a test if x has its value already.
    fn any_of(&mut self, variable: Variable, set: &Tree, node: &Tree) -> Step {
        let domain = self.domain(set);
        let set = set.clone();
        let known = self.test(node);
        let indexed = self.is_indexed(variable);
        step(move |m, then| {
            if m.next[variable] != UNSET {
                return if known(m)? { then(m) } else { Ok(false) };
            }

            let mut cleanup = LoopCleanup::default();
            any_element(&domain, &set, m.seeks_one_step, m, |m, element| {
                let stop = if indexed {
                    m.replacing_bits(variable, element, then)?
                } else {
                    m.next[variable] = element;
                    let stop = then(m)?;
                    m.next[variable] = UNSET;
                    stop
                };
                cleanup.after_iteration(m);
                Ok(stop)
            })
        })
    }

    /// `\A x \in S : A` is the conjunction of A for each element, all of which use the same slots.
    fn for_all(&mut self, slot: Slot, tree: &Tree) -> Step {
        // The slots that the body binds around its actions, which later elements overwrite.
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
        step(move |m, then| {
            let elements = listed(&domain, &set, m)?;
            conjoin_each(elements.items(), &slots, &body, m, then)
        })
    }

    /// An action that gives its name to the steps that it makes.
    fn labelled(&mut self, label: usize, tree: &Tree) -> Step {
        // Coverage would count an argument that only a report evaluates.
        let reached = self.reached.take();
        let arguments = self.values(&tree.args[..tree.args.len() - 1]);
        self.reached = reached;

        let body = self.step(tree.body());
        step(move |m, then| {
            let outer = m.label.replace(label);
            let outer_arguments = m.details.is_some().then(|| {
                // An argument that is never read may have no value.
                let value_of = |argument: &Code| argument.run(m).map_or(UNSET, Value::keep);
                let values = arguments.iter().map(value_of).collect();
                std::mem::replace(&mut m.arguments, values)
            });
            let stop = body(m, then)?;

            m.label = outer;
            if let Some(outer) = outer_arguments {
                m.arguments = outer;
            }
            Ok(stop)
        })
    }
}

/// The conjunction of `body` for each element. The first of `slots` takes the element.
fn conjoin_each(
    elements: &[Value],
    slots: &[Slot],
    body: &Step,
    m: &mut Machine,
    then: Then,
) -> Outcome<bool> {
    let Some((&first, rest)) = elements.split_first() else { return then(m) };
    m.slots[slots[0]] = first;
    body(m, &mut |m| {
        // The body may go on to another way for this element, and needs its slots back.
        let saved: SmallVec<[Value; 8]> = slots.iter().map(|&slot| m.slots[slot]).collect();
        let stop = deep(|| conjoin_each(rest, slots, body, m, then));
        for (&slot, value) in slots.iter().zip(saved) {
            m.slots[slot] = value;
        }
        stop
    })
}
