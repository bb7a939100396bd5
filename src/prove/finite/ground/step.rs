//! Formulas that give variables their values: initial predicates, actions and type invariants.
//!
//! A variable gets the term that the formula gives it, not one from its type, so a step that leaves
//! the type is seen.

use std::sync::Arc;

use super::term::Term;
use super::{Grounded, Grounder, Obstacle, States};
use crate::eval::{Description, Input, Loop, Op, Traits, Tree};
use crate::prove::finite::deep;
use crate::prove::solve::circuit::Bit;
use crate::value::Kind;

/// One way through a formula. What it leaves to chance is in new inputs of the circuit.
#[derive(Clone)]
pub struct Branch {
    pub guard: Bit,
    pub states: States,
    /// The action that names it, with its arguments.
    pub label: Option<(usize, Vec<Term>)>,
}

impl From<States> for Branch {
    fn from(states: States) -> Branch {
        Branch { guard: Bit::TRUE, states, label: None }
    }
}

impl Grounder {
    pub(super) fn step(&mut self, node: &Tree, from: Branch) -> Grounded<Vec<Branch>> {
        if from.guard == Bit::FALSE {
            return Ok(Vec::new());
        }

        self.states = from.states.clone();
        let is_open = |input: &Input| match *input {
            Input::Var(variable) => from.states.current[variable].is_none(),
            Input::Next(variable) | Input::Kept(variable) => from.states.next[variable].is_none(),
            _ => false,
        };

        // An `\E` over a described set is better left to chance even if it assigns nothing.
        let chooses = matches!(node.core().op, Op::Loop(Loop::Exists, _))
            && node.core().args[0].info.describes;
        if !node.info.inputs.iter().any(is_open)
            && !node.info.has(Traits::ACTION | Traits::PICKS)
            && !chooses
        {
            return self.test(node, from);
        }
        deep(|| self.assigning(node, from))
    }

    fn test(&mut self, node: &Tree, from: Branch) -> Grounded<Vec<Branch>> {
        let holds = self.under(from.guard, |this| this.formula(node))?;
        Ok(Some(self.narrowed(&from, holds))
            .filter(|branch| branch.guard != Bit::FALSE)
            .into_iter()
            .collect())
    }

    fn narrowed(&mut self, from: &Branch, condition: Bit) -> Branch {
        Branch {
            guard: self.circuit.and(from.guard, condition),
            ..from.clone()
        }
    }

    fn assigning(&mut self, node: &Tree, mut from: Branch) -> Grounded<Vec<Branch>> {
        let args = &node.args;
        let guard = from.guard;
        match node.op {
            Op::Label(label) => {
                // An argument that has no value, or none yet, is only missing from the name.
                let shown = |arg| {
                    self.watched(|this| this.term(arg)).map_or(Term::NOTHING, |shown| shown.0)
                };
                from.label = Some((label, args[..args.len() - 1].iter().map(shown).collect()));
                self.step(node.body(), from)
            }
            _ if node.is_wrapper() => self.inside(node, |this| this.step(node.body(), from)),
            Op::Lazy(_) => self.step(node.body(), from),
            Op::Postponed => self.postponed(node, from),
            Op::And => self.conjunction(args, from),
            Op::Or => {
                self.alternation(args.iter().map(|arg| (Bit::TRUE, arg.clone())).collect(), &from)
            }
            Op::If | Op::Case => self
                .under(guard, |this| this.arms(node))
                .and_then(|arms| self.alternation(arms, &from)),
            Op::Implies => {
                let premise = self.under(guard, |this| this.formula(&args[0]))?;
                let mut branches = self.alternation(vec![(premise, args[1].clone())], &from)?;
                branches.push(self.narrowed(&from, !premise));
                Ok(self.joined(branches))
            }
            Op::Loop(Loop::Exists, slot) => {
                let (inside, witness) =
                    self.under(guard, |this| this.element_of(&args[0], false))?;
                self.witnesses.push((args[0].clone(), witness));
                let from = self.narrowed(&from, inside);
                self.binding(slot, witness, |this| this.step(node.body(), from))
            }
            Op::Loop(Loop::Forall, slot)
                if node.info.has(Traits::ACTION) && !self.is_assigned(node) =>
            {
                let members = self
                    .under(guard, |this| this.term(&args[0]).and_then(|set| this.members(set)))?;
                members.iter().try_fold(vec![from], |branches, &(present, element)| {
                    let mut after = Vec::new();
                    for from in &branches {
                        let arm = vec![(present, node.body().clone())];
                        after.extend(
                            self.binding(slot, element, |this| this.alternation(arm, from))?,
                        );
                        after.push(self.narrowed(from, !present));
                    }
                    Ok(self.joined(after))
                })
            }
            Op::Keep(variable)
                if from.states.next[variable].is_none()
                    && from.states.current[variable].is_some() =>
            {
                from.states.next[variable] = from.states.current[variable];
                Ok(vec![from])
            }
            Op::Equal | Op::In | Op::Subseteq if target(&args[0], &mut from.states).is_some() => {
                let (inside, term) = self.under(guard, |this| match node.op {
                    Op::Equal => Ok((Bit::TRUE, this.term(&args[1])?)),
                    _ => this.element_of(&args[1], matches!(node.op, Op::Subseteq)),
                })?;
                target(&args[0], &mut from.states)
                    .into_iter()
                    .for_each(|variable| *variable = Some(term));
                Ok(vec![self.narrowed(&from, inside)])
            }
            Op::Equal if target(&args[1], &mut from.states).is_some() => {
                let term = self.under(guard, |this| this.term(&args[0]))?;
                target(&args[1], &mut from.states)
                    .into_iter()
                    .for_each(|variable| *variable = Some(term));
                Ok(vec![from])
            }
            _ => self.test(node, from),
        }
    }

    /// That the subscript of `<<A>>_v` changes. While a variable is open this is an obstacle, so it
    /// waits for the conjuncts beside it. Only at the end of an ENABLED is it known that none will
    /// come.
    fn postponed(&mut self, node: &Tree, from: Branch) -> Grounded<Vec<Branch>> {
        if !self.last_in_enabled.iter().any(|last| Arc::ptr_eq(last, node)) {
            for input in &node.info.inputs {
                if let Input::Next(variable) | Input::Kept(variable) = *input {
                    self.read(from.states.next[variable], variable, node)?;
                }
            }
        }
        self.test(node.body(), from)
    }

    /// `P'`, where P gives variables their values, as `TypeOK'` does among the premises of a
    /// theorem.
    fn primed_step(&mut self, predicate: &Tree, from: Branch) -> Grounded<Vec<Branch>> {
        let States { current, next } = from.states;
        let shifted = Branch {
            states: States { current: next, ..self.blank() },
            ..from
        };
        let mut branches = self.step(predicate, shifted)?;
        for Branch { states, .. } in &mut branches {
            states.next = std::mem::replace(&mut states.current, current.clone());
        }
        Ok(branches)
    }

    fn is_assigned(&self, node: &Tree) -> bool {
        node.info.next_variables().all(|variable| self.states.next[variable].is_some())
    }

    /// An arbitrary element of a set, or an arbitrary subset.
    fn element_of(&mut self, set: &Tree, subset: bool) -> Grounded<(Bit, Term)> {
        let term = self.term(set)?;
        self.at = set.span;
        let term = if subset {
            self.describe(Description::Of(Kind::Subset), &[term])?
        } else {
            term
        };
        self.arbitrary(term)
    }

    /// A conjunct that cannot be grounded yet waits for the others, which may give its variables a
    /// finite range.
    fn conjunction(&mut self, conjuncts: &[Tree], from: Branch) -> Grounded<Vec<Branch>> {
        let mut waiting = conjuncts.to_vec();
        let mut branches = vec![from];
        while !waiting.is_empty() {
            let (at, after) = self.first_groundable(&waiting, &branches)?;
            branches = self.joined(after);
            waiting.remove(at);
        }
        Ok(branches)
    }

    /// The position of the conjunct to take next, and the branches after it.
    fn first_groundable(
        &mut self,
        conjuncts: &[Tree],
        branches: &[Branch],
    ) -> Grounded<(usize, Vec<Branch>)> {
        let mut obstacles: Vec<Obstacle> = Vec::new();
        for (at, conjunct) in conjuncts.iter().enumerate() {
            match self.after_each(branches, |this, from| this.step(conjunct, from)) {
                Ok(after) => return Ok((at, after)),
                Err(obstacle) => obstacles.push(*obstacle),
            }
        }

        // A primed predicate is the last resort: its ranges make a far larger circuit than an
        // assignment does.
        for (at, conjunct) in conjuncts.iter().map(|conjunct| conjunct.named()).enumerate() {
            if let Op::Prime = conjunct.op
                && let Ok(after) =
                    self.after_each(branches, |this, from| this.primed_step(conjunct.body(), from))
            {
                return Ok((at, after));
            }
        }

        // Reading a variable too early is only the consequence of any other obstacle.
        let cause = obstacles.iter().position(|obstacle| !obstacle.unassigned).unwrap_or(0);
        Err(Box::new(obstacles.swap_remove(cause)))
    }

    /// Takes a step from each branch. If that fails, it leaves no gap behind.
    fn after_each(
        &mut self,
        branches: &[Branch],
        step: impl Fn(&mut Self, Branch) -> Grounded<Vec<Branch>>,
    ) -> Grounded<Vec<Branch>> {
        let each = |this: &mut Self| {
            branches
                .iter()
                .map(|from| step(this, from.clone()))
                .collect::<Grounded<Vec<_>>>()
        };
        let (after, gaps) = self.watched(each)?;
        self.reopen(Bit::TRUE, &gaps);
        Ok(after.concat())
    }

    fn alternation(&mut self, arms: Vec<(Bit, Tree)>, from: &Branch) -> Grounded<Vec<Branch>> {
        let mut branches = Vec::new();
        for (condition, arm) in arms {
            let from = self.narrowed(from, condition);
            branches.extend(self.step(&arm, from)?);
        }
        Ok(self.joined(branches))
    }

    /// Makes one branch of those that have the same name and assign the same variables.
    fn joined(&mut self, branches: Vec<Branch>) -> Vec<Branch> {
        let assigned = |branch: &Branch| -> Vec<Option<bool>> {
            let terms = branch.states.current.iter().chain(&branch.states.next);
            terms.map(|term| term.map(|term| term == Term::UNTYPED)).collect()
        };
        let mut joined: Vec<Branch> = Vec::new();
        for branch in branches.into_iter().filter(|branch| branch.guard != Bit::FALSE) {
            match joined
                .iter_mut()
                .find(|other| other.label == branch.label && assigned(other) == assigned(&branch))
            {
                None => joined.push(branch),
                Some(other) if other.states == branch.states => {
                    other.guard = self.circuit.or(other.guard, branch.guard)
                }
                Some(other) => {
                    let taken = self.circuit.input();
                    let guards = [
                        self.circuit.and(taken, branch.guard),
                        self.circuit.and(!taken, other.guard),
                    ];
                    other.guard = self.circuit.any(guards);
                    let theirs =
                        other.states.current.iter_mut().chain(&mut other.states.next).flatten();
                    for (theirs, own) in theirs
                        .zip(branch.states.current.iter().chain(&branch.states.next).flatten())
                    {
                        *theirs = self.either(taken, *own, *theirs);
                    }
                }
            }
        }
        joined
    }

    pub(super) fn enabled(&mut self, action: &Tree) -> Grounded<Bit> {
        if action.info.has(Traits::PICKS) {
            return self.obstacle(
                "it is an ENABLED around a CHOOSE that takes any witness",
                "write the choice with \\E",
            );
        }

        let outer = self.states.clone();
        // ENABLED chooses the next state only. A variable with no value yet must not get one from
        // the action.
        let current = outer.current.iter().map(|term| term.or(Some(Term::UNTYPED))).collect();
        let from = Branch::from(States { current, ..self.blank() });
        let inner = self.last_in_enabled.len();
        self.last_in_enabled.extend(last_tests(action));
        let enabled = self.witnessed(|this| {
            let branches = this.step(action, from)?;
            Ok(this.circuit.any(branches.iter().map(|branch| branch.guard)))
        });
        self.last_in_enabled.truncate(inner);
        self.states = outer;
        enabled
    }
}

/// The postponed tests of an action that no other conjunct stands beside.
fn last_tests(action: &Tree) -> Vec<Tree> {
    let core = action.core();
    match (&core.op, &core.args[..]) {
        (Op::And, [_, last]) if matches!(last.op, Op::Postponed) => vec![last.clone()],
        (Op::And, [only]) | (Op::Loop(Loop::Exists, _), [_, only]) => last_tests(only),
        (Op::Or | Op::If | Op::Case, choices) => choices.iter().flat_map(last_tests).collect(),
        _ => Vec::new(),
    }
}

/// The variable that a node names, if it has no value yet.
fn target<'a>(node: &Tree, states: &'a mut States) -> Option<&'a mut Option<Term>> {
    let variable = match node.named().op {
        Op::Var(variable) => &mut states.current[variable],
        Op::Next(variable) => &mut states.next[variable],
        _ => return None,
    };
    variable.is_none().then_some(variable)
}
