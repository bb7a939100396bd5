//! The whole answer about one invariant: its conjuncts against the actions, what it implies, and
//! what it can do without.

use super::ground::States;
use super::induction::Induction;
use super::prover::{Claim, ProofResult, Prover};
use super::replay::{Scenario, unconfirmed};
use crate::model::{Behaviour, Named};
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solver;
use crate::report::Report;

/// Which actions keep which conjuncts of an invariant, and the other answers about it.
#[derive(Default)]
pub struct Table {
    /// The names of the columns. `Init` comes first.
    pub actions: Vec<String>,
    /// Each conjunct, the type invariant first, with a cell for each action.
    pub rows: Vec<(String, Vec<Cell>)>,
    /// An initial state or a step that breaks a conjunct, if there is one.
    pub counterexample: Option<Report>,
    /// Whether the invariant implies the goal, and if not, a state that shows it.
    pub implies: Option<Result<(), Report>>,
    /// What each conjunct but the type invariant is needed for, if that was asked.
    pub omissions: Option<Vec<Omission>>,
}

/// What an action does to a conjunct, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cell {
    /// The conjunct is true after each step from a state that satisfies the whole invariant.
    Kept,
    /// The conjunct can be without a value after a step, which breaks another.
    Undefined,
    /// The conjunct can be false after such a step.
    Broken,
}

/// What becomes of the invariant without one conjunct.
pub struct Omission {
    /// The name of the conjunct that is left out.
    pub conjunct: String,
    /// The actions that then break one of the others.
    pub broken_by: Vec<String>,
    /// Whether the others still imply the goal, if there is one.
    pub implies: Option<bool>,
    /// Whether a step or another conjunct can then be without a value.
    pub leaves_undefined: bool,
}

impl Omission {
    /// Whether anything is lost without the conjunct.
    pub fn is_needed(&self) -> bool {
        !self.broken_by.is_empty() || self.implies == Some(false) || self.leaves_undefined
    }
}

impl Table {
    /// The actions that break some conjunct. There are none if the invariant is inductive.
    pub fn broken_by(&self) -> Vec<String> {
        let mut actions = Vec::new();
        for (column, action) in self.actions.iter().enumerate() {
            if self.rows.iter().any(|(_, cells)| cells[column] == Cell::Broken) {
                actions.push(action.clone());
            }
        }
        actions
    }

    /// The column of an action, which is added if it is new.
    fn column(&mut self, action: &str) -> usize {
        if let Some(column) = self.actions.iter().position(|known| known == action) {
            return column;
        }

        self.actions.push(action.to_owned());
        for (_, cells) in &mut self.rows {
            cells.push(Cell::Kept);
        }
        self.actions.len() - 1
    }
}

/// A case after which a claim can be false, by their numbers in an [`Induction`].
#[derive(Clone, Copy)]
struct Break {
    case: usize,
    claim: usize,
}

impl Prover<'_> {
    /// Checks that the plan's invariants, conjoined with the type invariant, are inductive and
    /// imply `goal`. With `find_needed`, also tries to do without each conjunct.
    pub fn induct(
        &mut self,
        behaviour: &Behaviour,
        types: &Named,
        goal: Option<&Named>,
        find_needed: bool,
    ) -> ProofResult<Table> {
        let types = self.claim(types);
        let (mut induction, all) = self.induction_on_invariants(behaviour, types)?;
        self.require_defined(&mut induction, &all)?;
        self.warn_of_contradiction(&mut induction, &all);
        let mut table = self.table(&mut induction, &all)?;

        let mut conclusion = None;
        if let Some(goal) = goal {
            let goal = self.claim(goal);
            let (holds, implies) = self.check_goal(&mut induction, &all, &goal)?;
            conclusion = Some(holds);
            table.implies = Some(implies);
        }

        if find_needed {
            let omissions = all[1..]
                .iter()
                .map(|&omitted| self.omission(&mut induction, &all, omitted, conclusion));
            table.omissions = Some(omissions.collect());
        }
        Ok(table)
    }

    /// A smallest step that breaks one of the `claims` with the numbers in `suspects`, from a state
    /// where all are true. Failing that, such a state in which `goal` is false. `range` says only
    /// where to look, and need not be kept.
    pub fn breaking_step(
        &mut self,
        behaviour: &Behaviour,
        range: &Named,
        claims: &[Named],
        suspects: &[usize],
        goal: Option<&Named>,
    ) -> ProofResult<Option<Report>> {
        let range = self.claim(range);
        let typed = self.typed_state(&range)?;
        let spec = self.specification(behaviour)?;
        let system = self.system(spec, typed)?;
        let mut induction = self.induction(system);

        let mut all = Vec::new();
        for claim in claims {
            let claim = self.claim(claim);
            all.push(self.add_claim(&mut induction, claim)?);
        }
        let assumed: Vec<Bit> = induction.before.iter().map(|truth| truth.holds).collect();

        let mut breaks = Vec::new();
        for (at, case) in induction.cases.iter_mut().enumerate() {
            for &claim in suspects {
                let question = case.question(&assumed, case.after[claim].fails);
                if case.solver.solve(&mut self.grounder.circuit, &question).is_some() {
                    breaks.push(Break { case: at, claim });
                }
            }
        }

        match goal {
            Some(goal) if breaks.is_empty() => {
                let goal = self.claim(goal);
                let (_, implies) = self.check_goal(&mut induction, &all, &goal)?;
                Ok(implies.err())
            }
            _ => self.counterexample(&induction, &assumed, &breaks),
        }
    }

    /// The condition for a goal to hold, and whether the claims imply it or else a state that shows
    /// that they do not.
    fn check_goal(
        &mut self,
        induction: &mut Induction,
        claims: &[usize],
        goal: &Claim,
    ) -> ProofResult<(Bit, Result<(), Report>)> {
        let states = &induction.system.typed.states;
        let assumed = induction.assuming(claims);
        let truth = self.grounder.truth(&goal.tree, states)?;
        self.require_no_error(&truth.errors, &mut induction.solver, &assumed, Some(states))?;

        let question = [&assumed[..], &[truth.fails]].concat();
        let Some(solution) = self.smallest(&mut induction.solver, &question, &states.current)
        else {
            return Ok((truth.holds, Ok(())));
        };
        let report = self.replay(solution, Scenario::state(states, &induction.claims, goal))?;
        Ok((truth.holds, Err(report)))
    }

    /// What becomes of `all` the claims without one. `conclusion` is the condition for the goal.
    fn omission(
        &mut self,
        induction: &mut Induction,
        all: &[usize],
        omitted: usize,
        conclusion: Option<Bit>,
    ) -> Omission {
        let rest: Vec<usize> = all.iter().copied().filter(|&claim| claim != omitted).collect();
        Omission {
            conjunct: induction.claims[omitted].name.clone(),
            broken_by: self.breaking_actions(induction, &rest),
            implies: conclusion.map(|conclusion| self.follows(induction, &rest, conclusion)),
            leaves_undefined: self.require_defined(induction, &rest).is_err(),
        }
    }

    /// Asks of each case and each claim whether the case keeps the claim, assuming them all.
    fn table(&mut self, induction: &mut Induction, all: &[usize]) -> ProofResult<Table> {
        let rows = induction.claims.iter().map(|claim| (claim.name.clone(), Vec::new())).collect();
        let mut table = Table { rows, ..Table::default() };
        let assumed = induction.assuming(all);

        let mut breaks = Vec::new();
        let mut first_undefined = None;
        for (at, case) in induction.cases.iter_mut().enumerate() {
            let column = table.column(&case.action);
            for &claim in all {
                let truth = case.after[claim].clone();
                let has_error = self.grounder.any_error(&truth.errors);
                let mut can_be = |goal: Bit| {
                    let question = case.question(&assumed, goal);
                    case.solver.solve(&mut self.grounder.circuit, &question).is_some()
                };

                // An action may have several cases, and its cell shows the worst.
                let (_, cells) = &mut table.rows[claim];
                if can_be(truth.fails) {
                    cells[column] = Cell::Broken;
                    breaks.push(Break { case: at, claim });
                } else if can_be(has_error) {
                    cells[column] = Cell::Undefined.max(cells[column]);
                    first_undefined.get_or_insert((at, truth.errors));
                }
            }
        }

        // With nothing broken to account for it, a claim that can lack a value is an error.
        if breaks.is_empty()
            && let Some((at, errors)) = first_undefined
        {
            let case = &mut induction.cases[at];
            let given = case.question(&assumed, Bit::TRUE);
            let after = case.branch.states.after_step();
            self.require_no_error(&errors, &mut case.solver, &given, Some(&after))?;
        }

        table.counterexample = self.counterexample(induction, &assumed, &breaks)?;
        Ok(table)
    }

    /// An initial state that breaks a claim; or else a step that does, from a state so small that
    /// no part of it lets any step break any claim.
    fn counterexample(
        &mut self,
        induction: &Induction,
        assumed: &[Bit],
        breaks: &[Break],
    ) -> ProofResult<Option<Report>> {
        let Induction { system, claims, cases, .. } = induction;
        let Some(first_break) = breaks.first() else { return Ok(None) };
        let first = &cases[first_break.case];
        let not_confirmed = || unconfirmed(&claims[first_break.claim].tree);

        // The initial cases come first, so steps take part only if no initial state breaks a claim.
        let circuit = &mut self.grounder.circuit;
        let mut ways = Vec::new();
        for &Break { case, claim } in breaks {
            let case = &cases[case];
            if case.initial == first.initial {
                let fails = case.after[claim].fails;
                let happens = circuit.all(case.given.iter().copied().chain([fails]));
                ways.push((happens, case, claim));
            }
        }

        // Shrink the state for all those ways at once, and then see which of them it has.
        let any_happens = circuit.any(ways.iter().map(|&(happens, ..)| happens));
        let question = first.question(assumed, any_happens);
        let shrunk: &States = if first.initial {
            &first.branch.states.after_step()
        } else {
            &system.typed.states
        };
        let mut solution = self
            .smallest(&mut Solver::default(), &question, &shrunk.current)
            .ok_or_else(not_confirmed)?;
        let (_, case, claim) = ways
            .into_iter()
            .find(|&(happens, ..)| solution.holds(&mut self.grounder.circuit, happens))
            .ok_or_else(not_confirmed)?;

        let transitions = if case.initial { &system.initial } else { &system.steps };
        let scenario = Scenario {
            states: &case.branch.states,
            assumed: if case.initial { &[] } else { claims },
            step: Some((&transitions.formula, case)),
            broken: &claims[claim],
        };
        self.replay(solution, scenario).map(Some)
    }
}
