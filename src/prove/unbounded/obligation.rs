//! The small statements that a proof is made of: one for each step, claim and case.

use std::sync::Arc;

use super::claims::{Claim, prepared};
use super::least::Least;
use crate::prove::encode::Step;
use crate::prove::logic::{Formula, Obstacle};
use crate::prove::solve::solvers::{Effort, Solver};

/// One case of "this step keeps this claim", or of "this claim follows from the others".
#[derive(Clone)]
pub struct Obligation {
    pub claim: usize,
    /// The step that should keep the claim. With none, the claim should follow from others.
    pub step: Option<usize>,
    /// The case in which the obligation fails, which should contradict its hypotheses.
    pub denial: Formula,
    /// What could not be encoded in it.
    pub obstacles: Vec<Arc<Obstacle>>,
    pub status: Status,
}

#[derive(Clone)]
pub enum Status {
    Untried,
    Proved(Proof),
    /// It was not proved from these claims with this much effort.
    Failed {
        assumed: Vec<usize>,
        effort: Effort,
        has_model: bool,
    },
}

#[derive(Clone)]
pub struct Proof {
    pub solver: Solver,
    /// The claims that it rests on.
    pub claims: Vec<usize>,
    /// The ASSUMEs that it rests on.
    pub assumptions: Vec<usize>,
    /// The least counterexample that it takes, with the formula that says so.
    pub least: Option<(Least, Formula)>,
}

/// The most cases that one obligation is split into.
const MAX_CASES: usize = 24;

impl Obligation {
    /// The obligations that a step keeps a claim. There is always one, so that each pair counts.
    pub fn of_step(claim: (usize, &Claim), step: (usize, &Step)) -> Vec<Obligation> {
        let ((claim, Claim { encoded, .. }), (at, step)) = (claim, step);

        // What the step leaves as it was needs no proof.
        let mut changed = encoded.after[at].conjuncts();
        if !step.is_initial {
            let before = encoded.before.conjuncts();
            changed.retain(|conjunct| conjunct.has_unknown() || !before.contains(conjunct));
        }

        let goal = Formula::all(changed).guarded_by(&step.guard.conjuncts());
        Obligation::all(claim, Some(at), &step.guard, &goal)
    }

    /// The obligations that a claim follows from others.
    pub fn of_consequence(number: usize, claim: &Claim) -> Vec<Obligation> {
        Obligation::all(number, None, &Formula::truth(true), &claim.encoded.before)
    }

    fn all(claim: usize, step: Option<usize>, guard: &Formula, goal: &Formula) -> Vec<Obligation> {
        let mut failures = cases(&!goal.clone(), MAX_CASES);
        if failures.is_empty() {
            failures.push(Formula::truth(false));
        }

        let given = prepared(guard);
        let obligation = |failure: Formula| Obligation {
            claim,
            step,
            denial: given.clone().and(prepared(&failure)),
            obstacles: [failure.obstacles(), guard.obstacles()].concat(),
            status: Status::Untried,
        };
        failures.into_iter().map(obligation).collect()
    }

    /// Its denial, with the formula of a least counterexample if one is taken.
    pub fn denial_with(&self, least: Option<&Formula>) -> Formula {
        Formula::all([&self.denial].into_iter().chain(least).cloned())
    }

    /// Its proof, if that rests on none but these claims.
    pub fn proof_from(&self, assumed: &[usize]) -> Option<&Proof> {
        match &self.status {
            Status::Proved(proof) if proof.claims.iter().all(|it| assumed.contains(it)) => {
                Some(proof)
            }
            _ => None,
        }
    }
}

/// At most about `most` formulas, of which one can be true if this one can. The witnesses of its
/// outer `\E`s become constants.
fn cases(formula: &Formula, most: usize) -> Vec<Formula> {
    let disjuncts = formula.disjuncts();
    if disjuncts.len() != 1 {
        let share = most / disjuncts.len().max(1);
        return disjuncts.iter().flat_map(|disjunct| cases(disjunct, share.max(1))).collect();
    }

    let mut conjuncts = Vec::new();
    let mut pending = formula.conjuncts();
    while let Some(conjunct) = pending.pop() {
        match conjunct.witnesses() {
            Some((_, body)) => pending.extend(body.conjuncts()),
            None => conjuncts.insert(0, conjunct),
        }
    }

    // The last disjunction is most often the negation of a conclusion.
    let can_split = |conjunct: &Formula| (2..=most).contains(&conjunct.disjuncts().len());
    let Some(at) = conjuncts.iter().rposition(can_split) else {
        return vec![Formula::all(conjuncts)];
    };
    let split = conjuncts.remove(at);
    let rest = Formula::all(conjuncts);
    let all = cases(&split, most).into_iter().map(|case| rest.clone().and(case));
    all.filter(|case| !case.is(false)).collect()
}
