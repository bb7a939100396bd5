//! Formulas that give variables their values: initial predicates, actions and type invariants.
//!
//! A variable gets the term that the formula gives it, not one from its type, so a step that leaves
//! the type is seen.

use std::sync::Arc;

use super::term::Term;
use super::{Grounded, Grounder, States, Ungroundable};
use crate::eval::{Description, Input, Loop, Op, Traits, Tree};
use crate::prove::solve::circuit::Bit;
use crate::value::{Kind, deep};

/// One way through a formula. What it leaves undetermined is in new inputs of the circuit.
#[derive(Clone)]
pub struct Branch {
    /// The condition under which it is taken.
    pub guard: Bit,
    /// The values that the variables have on it.
    pub states: States,
    /// The action that names it.
    pub label: Option<Label>,
}

/// A named action with its arguments.
#[derive(Clone, PartialEq)]
pub struct Label {
    /// The number of the action among the labels of the lowering.
    pub action: usize,
    pub arguments: Vec<Term>,
}

impl From<States> for Branch {
    fn from(states: States) -> Branch {
        Branch { guard: Bit::TRUE, states, label: None }
    }
}

impl Grounder {
    /// The branches that go on from `from` through a formula.
    pub(super) fn step(&mut self, node: &Tree, from: Branch) -> Grounded<Vec<Branch>> {
        if from.guard == Bit::FALSE {
            return Ok(Vec::new());
        }

        self.states = from.states.clone();
        let is_unassigned = |input: &Input| match *input {
            Input::Var(variable) => from.states.current[variable].is_none(),
            Input::Next(variable) | Input::Kept(variable) => from.states.next[variable].is_none(),
            _ => false,
        };
        let may_assign = node.info.inputs.iter().any(is_unassigned)
            || node.info.has(Traits::ACTION | Traits::PICKS);

        // An `\E` over a described set is better left to new inputs even if it assigns nothing.
        let core = node.core();
        let chooses = matches!(core.op, Op::Loop(Loop::Exists, _)) && core.args[0].info.describes;
        if may_assign || chooses {
            deep(|| self.assigning(node, from))
        } else {
            self.test(node, from)
        }
    }

    /// Goes through a formula that assigns nothing, and so is only a condition.
    fn test(&mut self, node: &Tree, from: Branch) -> Grounded<Vec<Branch>> {
        let holds = self.under(from.guard, |this| this.formula(node))?;
        let branch = self.narrowed(&from, holds);
        Ok(if branch.guard == Bit::FALSE {
            Vec::new()
        } else {
            vec![branch]
        })
    }

    /// A branch with one more condition.
    fn narrowed(&mut self, from: &Branch, condition: Bit) -> Branch {
        Branch {
            guard: self.circuit.and(from.guard, condition),
            ..from.clone()
        }
    }

    /// Goes through a formula that may give variables their values.
    fn assigning(&mut self, node: &Tree, mut from: Branch) -> Grounded<Vec<Branch>> {
        let args = &node.args;
        let guard = from.guard;
        match node.op {
            Op::Label(action) => {
                let arguments = self.label_arguments(&args[..args.len() - 1]);
                from.label = Some(Label { action, arguments });
                self.step(node.body(), from)
            }
            _ if node.is_wrapper() => self.inside(node, |this| this.step(node.body(), from)),
            Op::Lazy(_) => self.step(node.body(), from),
            Op::Postponed => self.postponed(node, from),
            Op::And => self.conjunction(args, from),
            Op::Or => {
                let arms = args.iter().map(|arg| (Bit::TRUE, arg.clone())).collect();
                self.alternation(arms, &from)
            }
            Op::If | Op::Case => {
                let arms = self.under(guard, |this| this.arms(node))?;
                self.alternation(arms, &from)
            }
            Op::Implies => {
                let premise = self.under(guard, |this| this.formula(&args[0]))?;
                let mut branches = self.alternation(vec![(premise, args[1].clone())], &from)?;
                branches.push(self.narrowed(&from, !premise));
                Ok(self.joined(branches))
            }
            Op::Loop(Loop::Exists, slot) => {
                let (inside, witness) = self.under(guard, |this| this.element_of(&args[0]))?;
                self.witnesses.push((args[0].clone(), witness));
                let from = self.narrowed(&from, inside);
                self.binding(slot, witness, |this| this.step(node.body(), from))
            }
            Op::Loop(Loop::Forall, slot)
                if node.info.has(Traits::ACTION) && !self.is_assigned(node) =>
            {
                self.universal(slot, node, from)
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
                    Op::In => this.element_of(&args[1]),
                    _ => this.subset_of(&args[1]),
                })?;
                assign(&args[0], term, &mut from.states);
                Ok(vec![self.narrowed(&from, inside)])
            }
            Op::Equal if target(&args[1], &mut from.states).is_some() => {
                let term = self.under(guard, |this| this.term(&args[0]))?;
                assign(&args[1], term, &mut from.states);
                Ok(vec![from])
            }
            _ => self.test(node, from),
        }
    }

    /// The terms of an action's arguments. One that has no value, or none yet, is only missing from
    /// the name of the step.
    fn label_arguments(&mut self, args: &[Tree]) -> Vec<Term> {
        let term = |arg| match self.catching_errors(|this| this.term(arg)) {
            Ok((term, _)) => term,
            Err(_) => Term::UNDEFINED,
        };
        args.iter().map(term).collect()
    }

    /// `\A x \in S : A`, as the conjunction of A for each member of S that is present.
    fn universal(&mut self, slot: usize, node: &Tree, from: Branch) -> Grounded<Vec<Branch>> {
        let members = self.under(from.guard, |this| {
            let set = this.term(&node.args[0])?;
            this.members(set)
        })?;

        let mut branches = vec![from];
        for &(present, element) in members.iter() {
            let mut after = Vec::new();
            for from in &branches {
                let arm = vec![(present, node.body().clone())];
                after.extend(self.binding(slot, element, |this| this.alternation(arm, from))?);
                after.push(self.narrowed(from, !present));
            }
            branches = self.joined(after);
        }
        Ok(branches)
    }

    /// The test that the subscript of `<<A>>_v` changes. While one of its variables has no value
    /// this fails, so it waits for the conjuncts beside it. Only at the end of an ENABLED is it
    /// known that none will come.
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

    /// Whether each variable that a node primes has its next value.
    fn is_assigned(&self, node: &Tree) -> bool {
        node.info.next_variables().all(|variable| self.states.next[variable].is_some())
    }

    /// An arbitrary element of a set, with the condition under which it is one.
    fn element_of(&mut self, set: &Tree) -> Grounded<(Bit, Term)> {
        let term = self.term(set)?;
        self.at = set.span;
        self.arbitrary(term)
    }

    /// An arbitrary subset of a set, with the condition under which it is one.
    fn subset_of(&mut self, set: &Tree) -> Grounded<(Bit, Term)> {
        let term = self.term(set)?;
        self.at = set.span;
        let subsets = self.describe(Description::Of(Kind::Subset), &[term])?;
        self.arbitrary(subsets)
    }

    /// Goes through each of some conjuncts. One that cannot be grounded yet waits for the others,
    /// which may give its variables a finite range.
    fn conjunction(&mut self, conjuncts: &[Tree], from: Branch) -> Grounded<Vec<Branch>> {
        let mut waiting = conjuncts.to_vec();
        let mut branches = vec![from];
        while !waiting.is_empty() {
            let after = match self.first_groundable(&waiting, &branches) {
                Ok((at, after)) => {
                    waiting.remove(at);
                    after
                }
                Err(obstacle) => self.with_bounded_range(&waiting, &branches).ok_or(obstacle)?,
            };
            branches = self.joined(after);
        }
        Ok(branches)
    }

    /// The branches after one more variable has a range, which some conjuncts give it together.
    fn with_bounded_range(
        &mut self,
        conjuncts: &[Tree],
        branches: &[Branch],
    ) -> Option<Vec<Branch>> {
        let mut ranges = self.bounded_ranges(conjuncts).into_iter();
        let lacks_value = |range: &Tree| {
            branches
                .iter()
                .any(|branch| target(&range.args[0], &mut branch.states.clone()).is_some())
        };
        let range = ranges.find(lacks_value)?;
        self.after_each(branches, |this, from| this.step(&range, from)).ok()
    }

    /// The position of the conjunct to take next, and the branches after it.
    fn first_groundable(
        &mut self,
        conjuncts: &[Tree],
        branches: &[Branch],
    ) -> Grounded<(usize, Vec<Branch>)> {
        let mut obstacles: Vec<Ungroundable> = Vec::new();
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

    /// Takes a step from each branch. If that fails, it leaves no error behind.
    fn after_each(
        &mut self,
        branches: &[Branch],
        step: impl Fn(&mut Self, Branch) -> Grounded<Vec<Branch>>,
    ) -> Grounded<Vec<Branch>> {
        let (after, errors) = self.catching_errors(|this| {
            let mut after = Vec::new();
            for from in branches {
                after.extend(step(this, from.clone())?);
            }
            Ok(after)
        })?;
        self.raise_errors(Bit::TRUE, &errors);
        Ok(after)
    }

    /// Goes through any one of some formulas, each under its condition.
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
            let alike = joined
                .iter_mut()
                .find(|other| other.label == branch.label && assigned(other) == assigned(&branch));
            match alike {
                Some(other) => self.merge_into(other, &branch),
                None => joined.push(branch),
            }
        }
        joined
    }

    /// Lets `merged` stand for `branch` too. Both must assign the same variables.
    fn merge_into(&mut self, merged: &mut Branch, branch: &Branch) {
        if merged.states == branch.states {
            merged.guard = self.circuit.or(merged.guard, branch.guard);
            return;
        }

        // Both guards may be true, so a new input says which branch is taken.
        let is_taken = self.circuit.input();
        let this_way = self.circuit.and(is_taken, branch.guard);
        let other_way = self.circuit.and(!is_taken, merged.guard);
        merged.guard = self.circuit.any([this_way, other_way]);

        let merged_terms =
            merged.states.current.iter_mut().chain(&mut merged.states.next).flatten();
        let branch_terms = branch.states.current.iter().chain(&branch.states.next).flatten();
        for (merged_term, &term) in merged_terms.zip(branch_terms) {
            *merged_term = self.either(is_taken, term, *merged_term);
        }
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

/// Gives a value to the variable that a node names, if it has none yet.
fn assign(node: &Tree, term: Term, states: &mut States) {
    if let Some(variable) = target(node, states) {
        *variable = Some(term);
    }
}
