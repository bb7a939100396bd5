//! Whether a formula of linear temporal logic has a model.
//!
//! A state is a set of formulas that the rest of the behaviour must satisfy, as in the tableau of
//! the liveness check. That one is given the truth of every atom at each step. Here the atoms are
//! free and too many to list the values of, so a SAT solver finds the moves.

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use rustc_hash::FxHashMap;

/// A formula with its negations on the atoms. It is true only if this literal of the solver may be.
pub type Formula = Lit;

/// After so many moves, the search gives up.
const MAX_MOVES: usize = 30_000;

/// Some formulas, as clauses about one step.
#[derive(Default)]
pub struct Tableau {
    sat: BasicSolver,
    truth: Option<Formula>,
    /// What a step may leave to the next state.
    promises: Vec<Promise>,
    known: FxHashMap<(Temporal, Formula), Formula>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Temporal {
    Next,
    Always,
    Eventually,
}

/// That a formula holds from the next state on.
struct Promise {
    is_made: Lit,
    formula: Formula,
    /// Whether it puts off a `<>`, which a behaviour must not do for ever.
    postpones: bool,
}

/// A state is the numbers of the promises that led to it, in order.
type State = Vec<usize>;

impl Tableau {
    pub fn new_atom(&mut self) -> Formula {
        Lit::new(self.sat.new_var(lbool::FALSE, true), true)
    }

    /// TRUE. A formula that comes to it by its form is this very one.
    pub fn truth(&mut self) -> Formula {
        let truth = self.truth.unwrap_or_else(|| self.new_atom());
        *self.truth.insert(truth)
    }

    pub fn and(&mut self, mut parts: Vec<Formula>) -> Formula {
        let truth = self.truth();
        parts.retain(|&part| part != truth);
        if parts.is_empty() {
            return truth;
        }
        let whole = self.new_atom();
        parts.into_iter().for_each(|part| self.require(vec![!whole, part]));
        whole
    }

    pub fn or(&mut self, parts: Vec<Formula>) -> Formula {
        let truth = self.truth();
        if parts.contains(&truth) {
            return truth;
        }
        let whole = self.new_atom();
        self.require([vec![!whole], parts].concat());
        whole
    }

    pub fn next(&mut self, operand: Formula) -> Formula {
        self.temporal(Temporal::Next, operand)
    }

    pub fn always(&mut self, operand: Formula) -> Formula {
        self.temporal(Temporal::Always, operand)
    }

    pub fn eventually(&mut self, operand: Formula) -> Formula {
        self.temporal(Temporal::Eventually, operand)
    }

    fn temporal(&mut self, operator: Temporal, operand: Formula) -> Formula {
        if operand == self.truth() {
            return operand;
        }
        if let Some(&known) = self.known.get(&(operator, operand)) {
            return known;
        }

        let is_made = self.new_atom();
        let whole = match operator {
            Temporal::Next => is_made,
            Temporal::Always => self.and(vec![operand, is_made]),
            Temporal::Eventually => self.or(vec![operand, is_made]),
        };
        self.promises.push(Promise {
            is_made,
            formula: if operator == Temporal::Next { operand } else { whole },
            postpones: operator == Temporal::Eventually,
        });
        self.known.insert((operator, operand), whole);
        whole
    }

    fn require(&mut self, mut clause: Vec<Lit>) {
        self.sat.add_clause_reuse(&mut clause);
    }

    /// Whether some behaviour satisfies a formula, unless it takes too long to find out.
    pub fn is_satisfiable(&mut self, formula: Formula) -> Option<bool> {
        let mut budget = MAX_MOVES;
        let mut states = self.moves(vec![formula], &mut budget)?;
        let mut numbers: FxHashMap<State, usize> = states.iter().cloned().zip(0..).collect();
        let mut successors: Vec<Vec<usize>> = Vec::new();
        while let Some(state) = states.get(successors.len()) {
            let due = state.iter().map(|&promise| self.promises[promise].formula).collect();
            let targets = self.moves(due, &mut budget)?.into_iter().map(|target| {
                *numbers.entry(target).or_insert_with_key(|target| {
                    states.push(target.clone());
                    states.len() - 1
                })
            });
            successors.push(targets.collect());
        }
        Some(self.has_fair_cycle(&states, &successors))
    }

    /// The least sets of promises with which a step satisfies some formulas. A larger set asks more
    /// of the future and postpones no less, so it leads to no other model.
    fn moves(&mut self, mut formulas: Vec<Formula>, budget: &mut usize) -> Option<Vec<State>> {
        let is_listing = self.new_atom();
        formulas.push(is_listing);

        let mut moves = Vec::new();
        while let Some(mut promises) = self.promises_for(&formulas) {
            *budget = budget.checked_sub(1)?;
            loop {
                let dropped = promises.iter().map(|&it| !self.promises[it].is_made);
                self.require(dropped.chain([!is_listing]).collect());

                let others = (0..self.promises.len()).filter(|it| !promises.contains(it));
                let unmade = others.map(|it| !self.promises[it].is_made);
                match self.promises_for(&formulas.iter().copied().chain(unmade).collect::<Vec<_>>())
                {
                    Some(fewer) => promises = fewer,
                    None => break,
                }
            }
            moves.push(promises);
        }
        self.require(vec![!is_listing]);
        Some(moves)
    }

    /// The promises of some step that makes these literals true.
    fn promises_for(&mut self, literals: &[Lit]) -> Option<State> {
        // With no budget set, the solver always decides.
        if self.sat.solve_limited(literals) == lbool::FALSE {
            return None;
        }
        let is_made = |&it: &usize| self.sat.value_lit(self.promises[it].is_made) == lbool::TRUE;
        Some((0..self.promises.len()).filter(is_made).collect())
    }

    /// Whether an endless path passes, again and again for each `<>`, a state that has not put it
    /// off. States from which that cannot be are removed until none is, as Emerson and Lei do.
    fn has_fair_cycle(&self, states: &[State], successors: &[Vec<usize>]) -> bool {
        let mut predecessors = vec![Vec::new(); states.len()];
        for (source, targets) in successors.iter().enumerate() {
            targets.iter().for_each(|&target| predecessors[target].push(source));
        }

        // No promise has the last of these numbers, so that one only asks for a next state.
        let count = self.promises.len();
        let postponing = (0..count).filter(|&it| self.promises[it].postpones).chain([count]);
        let mut is_alive = vec![true; states.len()];
        loop {
            let before = is_alive.clone();
            for promise in postponing.clone() {
                let is_goal = |&state: &usize| is_alive[state] && !states[state].contains(&promise);
                let mut pending: Vec<usize> = (0..states.len()).filter(is_goal).collect();
                let mut reaches = vec![false; states.len()];
                while let Some(state) = pending.pop() {
                    for &source in &predecessors[state] {
                        if is_alive[source] && !std::mem::replace(&mut reaches[source], true) {
                            pending.push(source);
                        }
                    }
                }
                is_alive = reaches;
            }
            if is_alive == before {
                return is_alive.contains(&true);
            }
        }
    }
}
