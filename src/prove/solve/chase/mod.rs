//! The built-in prover for first-order problems: a loop of instantiation over a SAT solver.
//!
//! A quantified formula at given arguments is a propositional atom. Each round solves the clauses
//! so far, keeps the literals that justify the answer, and reads a finite structure off them. A
//! `\A` that is false in that structure gets the instance that shows it, and an `\E` that is false
//! gets a witness. Those with the shallowest terms go first.
//!
//! Only "proved" is trusted, and it rests on the clauses alone. Each is one of these:
//!
//! - from `ground`: the meaning of a connective, an instance of a `\A`, a new witness of an `\E`, a
//!   symbol's definition at some arguments, or a fact about two comparisons of the same sum;
//! - from `theory`: the negation of some literals that equality or arithmetic rules out.
//!
//! A fault in the choice of literals, structures or instances can only lose a proof.

mod ground;
mod hints;
mod justify;
mod order;
mod plan;
mod search;
mod simplex;
#[cfg(test)]
mod tests;
mod theory;

use std::time::Instant;

use batsat::{Lit, SolverInterface, lbool};

use crate::prove::logic::{Hint, Inventory, Problem};
use ground::{Ground, Node, TermId};
use justify::Justification;
use search::Search;
use theory::{Checked, Structure};

/// What became of a problem.
pub enum Answer {
    /// It has no model, even with only the hypotheses that have the numbers in `used`.
    Proved { used: Vec<usize>, hints: Vec<Hint> },
    /// No instance is left to add, so it most likely has a model.
    Saturated,
    /// The work or the time ran out.
    GaveUp,
}

/// When to give up.
#[derive(Clone, Copy)]
pub struct Budget {
    /// A number of elementary steps, so that an answer does not depend on the machine.
    pub work: u64,
    pub deadline: Option<Instant>,
}

/// The work of the first attempt at a problem. Each later one may do half as much again.
const FIRST_ATTEMPT: u64 = 3_000_000;

/// For each attempt in turn: how much deeper than its arguments a witness is, unless its quantifier
/// is a part of the goal.
const WITNESS_DEPTHS: [usize; 3] = [2, 1, 3];

/// The most instances and witnesses to add in one round.
const MAX_ADDITIONS: usize = 200;

/// Tries to show that a problem has no model. The time that this takes depends much on early
/// choices, so it starts again now and then with other settings.
pub fn refute(problem: &Problem, budget: Budget) -> Answer {
    let inventory = Inventory::of(problem.formulas());
    let of_goal = Inventory::of([&problem.denial]);

    let mut left = budget.work;
    let mut share = FIRST_ATTEMPT;
    for witness_depth in WITNESS_DEPTHS.into_iter().cycle() {
        let budget = Budget { work: share.min(left), ..budget };
        let ground = Ground::new(&of_goal, witness_depth, budget.deadline);
        let answer = Attempt::new(ground, problem, &inventory).run(budget);

        left -= budget.work;
        share += share / 2;
        if !matches!(answer, Answer::GaveUp) || left == 0 || budget.is_late() {
            return answer;
        }
    }
    Answer::GaveUp
}

impl Budget {
    /// Whether the deadline has passed.
    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// One run of the loop.
struct Attempt<'a> {
    ground: Ground<'a>,
    /// The literal of each hypothesis. They are assumed, so that the solver says which it used.
    hypotheses: Vec<Lit>,
    /// The literals of all the problem's formulas.
    roots: Vec<Lit>,
    /// The terms that every structure has.
    constants: Vec<TermId>,
    work: u64,
}

/// An instance or a witness that a structure lacks.
struct Wanted {
    depth: usize,
    quantifier: Lit,
    /// The terms of an instance. A witness has none yet.
    instance: Option<Vec<TermId>>,
}

impl<'a> Attempt<'a> {
    fn new(mut ground: Ground<'a>, problem: &Problem, inventory: &Inventory) -> Attempt<'a> {
        let constants = ground.constants(inventory);
        let hypotheses: Vec<_> = problem.hypotheses.iter().map(|it| ground.closed(it)).collect();

        let mut roots = hypotheses.clone();
        for formula in problem.axioms.iter().chain([&problem.denial]) {
            let literal = ground.closed(formula);
            ground.require(vec![literal]);
            roots.push(literal);
        }
        Attempt { ground, hypotheses, roots, constants, work: 0 }
    }

    fn run(mut self, budget: Budget) -> Answer {
        while !self.ground.has_overflowed && !budget.is_late() {
            match self.ground.sat.solve_limited(&self.hypotheses) {
                answer if answer == lbool::TRUE => {}
                answer if answer == lbool::FALSE => {
                    let hints = hints::hints(&self.ground, &self.constants);
                    return Answer::Proved { used: self.used_hypotheses(), hints };
                }
                _ => break,
            }

            let spent = self.work + self.ground.sat.num_propagations();
            let Some(left) = budget.work.checked_sub(spent) else { break };

            let justification = Justification::of(&self.ground, &self.roots, &self.constants);
            self.work += 10 * (justification.atoms.len() + justification.terms.len()) as u64;
            let structure = match theory::check(&mut self.ground, &justification, &mut self.work) {
                Checked::Consistent(structure) => structure,
                Checked::Refined => continue,
                Checked::Overflow => break,
            };

            let Some(wanted) = self.wanted(&justification, &structure, left) else { break };
            if !self.add_shallowest(wanted) {
                return Answer::Saturated;
            }
        }
        Answer::GaveUp
    }

    fn used_hypotheses(&self) -> Vec<usize> {
        let sat = &self.ground.sat;
        let is_used = |&at: &usize| sat.unsat_core_contains_var(self.hypotheses[at].var());
        (0..self.hypotheses.len()).filter(is_used).collect()
    }

    /// What the structure lacks to satisfy the quantifiers, unless finding it takes too much work.
    fn wanted(
        &mut self,
        justification: &Justification,
        structure: &Structure,
        most_work: u64,
    ) -> Option<Vec<Wanted>> {
        let ground = &self.ground;
        let mut search = Search::new(structure, &ground.blocks, most_work);
        let mut wanted = Vec::new();
        for &quantifier in &justification.quantifiers {
            let Node::Exists(node) = ground.node(quantifier) else { continue };
            let arguments: Vec<_> = node.arguments.iter().map(|&it| structure.value(it)).collect();

            if quantifier.sign() {
                if node.witness.is_none() && !search.has_witness(node.block, &arguments) {
                    let depth = ground.witness_depth(node);
                    wanted.push(Wanted { depth, quantifier, instance: None });
                }
                continue;
            }
            for terms in search.possible_witnesses(node.block, &arguments) {
                let depth = ground.depth_of(&terms).max(node.depth);
                wanted.push(Wanted { depth, quantifier, instance: Some(terms) });
            }
        }

        self.work += search.work;
        (search.work < most_work).then_some(wanted)
    }

    /// Adds what is wanted at the least depth at which something is new, instances before
    /// witnesses. Returns whether anything was.
    fn add_shallowest(&mut self, mut wanted: Vec<Wanted>) -> bool {
        let level = |wanted: &Wanted| (wanted.depth, wanted.instance.is_none());
        wanted.sort_by_key(level);

        for group in wanted.chunk_by(|one, other| level(one) == level(other)) {
            let additions = group.iter().filter(|wanted| match &wanted.instance {
                Some(terms) => self.ground.add_instance(wanted.quantifier, terms),
                None => self.ground.add_witness(wanted.quantifier),
            });
            if additions.take(MAX_ADDITIONS).count() > 0 {
                return true;
            }
        }
        false
    }
}
