//! The whole answer about one invariant: its conjuncts against the actions, what it implies, and
//! what it can do without.

use super::ground::States;
use super::induction::Induction;
use super::replay::Scene;
use crate::eval::{Op, Tree};
use crate::model::{Behaviour, Named};
use crate::prove::finite::{Claim, Proved, Prover};
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solver;
use crate::report::Report;

#[derive(Default)]
pub struct Table {
    /// `Init` comes first.
    pub actions: Vec<String>,
    /// Each conjunct, the type invariant first, with a cell for each action.
    pub rows: Vec<(String, Vec<Cell>)>,
    pub counterexample: Option<Report>,
    /// Whether the invariant implies the goal, and if not, a state that shows it.
    pub implies: Option<Result<(), Report>>,
    pub omissions: Option<Vec<Omission>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cell {
    Kept,
    /// The conjunct can be without a value after a step, which breaks another.
    Undefined,
    Broken,
}

/// What becomes of the invariant without one conjunct.
pub struct Omission {
    pub conjunct: String,
    pub broken_by: Vec<String>,
    pub implies: Option<bool>,
    /// Whether a step or another conjunct can then be without a value.
    pub leaves_undefined: bool,
}

impl Omission {
    pub fn is_needed(&self) -> bool {
        !self.broken_by.is_empty() || self.implies == Some(false) || self.leaves_undefined
    }
}

impl Table {
    pub fn broken_by(&self) -> Vec<String> {
        let breaks = |at: &usize| self.rows.iter().any(|row| row.1[*at] == Cell::Broken);
        (0..self.actions.len())
            .filter(breaks)
            .map(|at| self.actions[at].clone())
            .collect()
    }
}

impl Prover<'_> {
    /// Checks the plan's invariants, conjoined with the type invariant.
    pub fn induct(
        &mut self,
        behaviour: &Behaviour,
        types: &Named,
        goal: Option<&Named>,
        needed: bool,
    ) -> Proved<Table> {
        let mut conjuncts = vec![self.claim(types)];
        let typed = self.typed_state(&conjuncts[0])?;
        let spec = self.specification(behaviour)?;
        self.warn_of_ignored_conjuncts(&spec);
        let system = self.system(spec, typed)?;
        let mut induction = self.induction(system);
        self.add_invariants(&mut conjuncts);
        let all = conjuncts
            .into_iter()
            .map(|claim| self.consider(&mut induction, claim))
            .collect::<Proved<Vec<_>>>()?;
        self.require_defined(&mut induction, &all)?;
        self.warn_of_contradiction(&mut induction, &all);
        let mut table = self.table(&mut induction, &all)?;

        let mut conclusion = None;
        if let Some(goal) = goal.map(|goal| self.claim(goal)) {
            let states = &induction.system.typed.states;
            let assumed = induction.assuming(&all);
            let truth = self.grounder.truth(&goal.tree, states)?;
            self.require_closed(&truth.gaps, &mut induction.solver, &assumed, Some(states))?;
            let question = [&assumed[..], &[truth.fails]].concat();
            table.implies =
                Some(match self.smallest(&mut induction.solver, &question, &states.current) {
                    Some(solution) => {
                        Err(self.replay(solution, Scene::state(states, &induction.claims, &goal))?)
                    }
                    None => Ok(()),
                });
            conclusion = Some(truth.holds);
        }

        let omission = |&omitted: &usize| {
            let rest: Vec<usize> = all.iter().copied().filter(|&claim| claim != omitted).collect();
            Omission {
                conjunct: induction.claims[omitted].name.clone(),
                broken_by: self.breakers(&mut induction, &rest),
                implies: conclusion
                    .map(|conclusion| self.follows(&mut induction, &rest, conclusion)),
                leaves_undefined: self.require_defined(&mut induction, &rest).is_err(),
            }
        };
        table.omissions = needed.then(|| all[1..].iter().map(omission).collect());
        Ok(table)
    }

    /// Adds the conjuncts of the plan's invariants after the type invariant.
    pub(super) fn add_invariants(&mut self, conjuncts: &mut Vec<Claim>) {
        let types = conjuncts[0].name.clone();
        for invariant in self.plan.invariants.iter().filter(|invariant| invariant.name != types) {
            let Claim { name, tree } = self.claim(invariant);
            self.split(name, &tree, conjuncts);
        }
    }

    /// Adds the conjuncts of a formula that are not there yet. One with no name of its own is
    /// `Name!2` and the like.
    pub(super) fn split(&self, name: String, tree: &Tree, conjuncts: &mut Vec<Claim>) {
        match tree.op {
            Op::Frame(id)
                if self.plan.program[id].parameters.is_empty() && !self.plan.program[id].nested =>
            {
                let name = &self.plan.program[id].name;
                let is_known = |known: &Claim| {
                    matches!(known.tree.op, Op::Frame(other) if other == id)
                        && std::sync::Arc::ptr_eq(known.tree.named(), tree.named())
                };
                match tree.named().op {
                    _ if conjuncts.iter().any(is_known) => {}
                    Op::And => self.split(name.clone(), tree.body(), conjuncts),
                    _ => conjuncts.push(Claim { name: name.clone(), tree: tree.clone() }),
                }
            }
            Op::Shared => self.split(name, tree.body(), conjuncts),
            Op::And if tree.args.len() == 1 => self.split(name, tree.body(), conjuncts),
            Op::And => (1..)
                .zip(&tree.args)
                .for_each(|(at, arg)| self.split(format!("{name}!{at}"), arg, conjuncts)),
            _ if conjuncts.iter().any(|known| std::sync::Arc::ptr_eq(&known.tree, tree)) => {}
            _ => conjuncts.push(Claim { name, tree: tree.clone() }),
        }
    }

    fn table(&mut self, induction: &mut Induction, all: &[usize]) -> Proved<Table> {
        let rows = induction.claims.iter().map(|claim| (claim.name.clone(), Vec::new())).collect();
        let assumed = induction.assuming(all);
        let mut table = Table { rows, ..Table::default() };
        let mut breaks = Vec::new();
        let mut undefined = None;
        for (at, case) in induction.cases.iter_mut().enumerate() {
            if !table.actions.contains(&case.action) {
                table.actions.push(case.action.clone());
                table.rows.iter_mut().for_each(|row| row.1.push(Cell::Kept));
            }
            let column = table
                .actions
                .iter()
                .position(|action| *action == case.action)
                .unwrap_or_default();
            for &claim in all {
                let truth = case.after[claim].clone();
                let open = self.grounder.any_gap(&truth.gaps);
                let mut can_be = |goal: Bit| {
                    let question = case.question(&assumed, goal);
                    case.solver.solve(&mut self.grounder.circuit, &question).is_some()
                };
                let cell = &mut table.rows[claim].1[column];
                if can_be(truth.fails) {
                    *cell = Cell::Broken;
                    breaks.push((at, claim));
                } else if can_be(open) {
                    *cell = Cell::Undefined.max(*cell);
                    undefined = undefined.or(Some((at, truth.gaps)));
                }
            }
        }

        if let Some((at, gaps)) = undefined.filter(|_| breaks.is_empty()) {
            let case = &mut induction.cases[at];
            let given = case.question(&assumed, Bit::TRUE);
            let after = case.branch.states.next.clone();
            self.require_closed(
                &gaps,
                &mut case.solver,
                &given,
                Some(&States { current: after, next: Vec::new() }),
            )?;
        }

        table.counterexample = self.counterexample(induction, &assumed, &breaks)?;
        Ok(table)
    }

    /// An initial state that breaks a claim; or else a step, from a state of which no part lets any
    /// step break any.
    fn counterexample(
        &mut self,
        induction: &Induction,
        assumed: &[Bit],
        breaks: &[(usize, usize)],
    ) -> Proved<Option<Report>> {
        let (Induction { system, claims, cases, .. }, Some(first)) = (induction, breaks.first())
        else {
            return Ok(None);
        };
        let first = &cases[first.0];
        let circuit = &mut self.grounder.circuit;
        let ways: Vec<_> = breaks
            .iter()
            .map(|&(at, claim)| (&cases[at], claim))
            .filter(|way| way.0.initial == first.initial)
            .map(|(case, claim)| {
                (
                    circuit.all(case.given.iter().copied().chain([case.after[claim].fails])),
                    case,
                    claim,
                )
            })
            .collect();

        let question = first.question(assumed, circuit.any(ways.iter().map(|way| way.0)));
        let shrunk = if first.initial {
            &first.branch.states.next
        } else {
            &system.typed.states.current
        };
        let mut solution = self.smallest(&mut Solver::default(), &question, shrunk);
        let way = solution.as_mut().and_then(|found| {
            ways.iter().find(|way| found.holds(&mut self.grounder.circuit, way.0))
        });
        let Some((solution, &(_, case, claim))) = solution.zip(way) else {
            return Err(super::replay::unconfirmed(&claims[breaks[0].1].tree));
        };
        let scene = Scene {
            states: &case.branch.states,
            assumed: if case.initial { &[] } else { claims },
            step: Some((
                if case.initial {
                    &system.initial.formula
                } else {
                    &system.steps.formula
                },
                case,
            )),
            broken: &claims[claim],
        };
        self.replay(solution, scene).map(Some)
    }
}
