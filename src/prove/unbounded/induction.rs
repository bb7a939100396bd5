//! Finding claims that are inductive together, and those that follow from them.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use super::claims::{Claim, Origin, conjuncts};
use super::least;
use super::obligation::{Obligation, Proof, Status, prepared};
use super::solvers::{Effort, Solvers, Verdict};
use crate::model::{Named, Plan};
use crate::prove::encode::System;
use crate::prove::logic::{Formula, Inventory, Problem};
use crate::prove::solve::chase::Answer;
use crate::resolve::core::ExprKind;
use crate::resolve::node;

/// A proof in progress. A claim is known by its position in `claims`.
pub struct Induction<'a> {
    pub(super) system: &'a System<'a>,
    pub(super) solvers: &'a Solvers,
    /// The ASSUMEs, as a solver is told them.
    pub(super) assumptions: Vec<Formula>,
    pub(super) claims: Vec<Claim>,
    pub(super) obligations: Vec<Obligation>,
    /// The claims that are shown to be invariant by induction.
    pub(super) inductive: Vec<usize>,
    /// The claims that are shown to follow, each from those and the ones before it.
    pub(super) consequences: Vec<usize>,
}

/// The number of the claim that the variables keep their shapes.
const SHAPES: usize = 0;

/// How hard to try to show that a guess follows from the others.
const REDUNDANCY_WORK: u64 = 200_000;

/// The most guesses that get a longer try. A false one spends all that it is given.
const MAX_UNDECIDED: usize = 8;

impl<'a> Induction<'a> {
    pub fn new(
        system: &'a System<'a>,
        plan: &Plan,
        goal: Option<&Named>,
        solvers: &'a Solvers,
    ) -> Induction<'a> {
        let mut induction = Induction {
            system,
            solvers,
            assumptions: system.assumptions.iter().map(prepared).collect(),
            claims: Vec::new(),
            obligations: Vec::new(),
            inductive: Vec::new(),
            consequences: Vec::new(),
        };

        let name = "the shapes of the variables".to_owned();
        let named = Named {
            name,
            expr: node(ExprKind::Boolean(true), Default::default()),
        };
        induction.add(Claim::new(Origin::Shapes, named, system.shape_invariant()));

        let invariants = plan.invariants.iter().map(|named| (Origin::Invariant, named));
        for (origin, named) in invariants.chain(goal.map(|goal| (Origin::Goal, goal))) {
            for conjunct in conjuncts(plan, named) {
                let encoded = system.encode(&conjunct.expr);
                induction.add(Claim::new(origin, conjunct, encoded));
            }
        }
        induction
    }

    fn add(&mut self, claim: Claim) {
        let number = self.claims.len();
        if claim.origin != Origin::Goal {
            for step in self.system.steps.iter().enumerate() {
                self.obligations.extend(Obligation::of_step((number, &claim), step));
            }
        }
        if matches!(claim.origin, Origin::Invariant | Origin::Goal) {
            self.obligations.extend(Obligation::of_consequence(number, &claim));
        }
        self.claims.push(claim);
    }

    /// The claims whose origins pass a test.
    pub(super) fn claims_from(&self, test: impl Fn(Origin) -> bool) -> Vec<usize> {
        (0..self.claims.len())
            .filter(|&claim| test(self.claims[claim].origin))
            .collect()
    }

    /// The claims that are shown to be invariant.
    pub(super) fn known(&self) -> Vec<usize> {
        [&self.inductive[..], &self.consequences].concat()
    }

    /// The claims that an obligation of an unfinished proof may rest on.
    pub(super) fn assumable(&self) -> Vec<usize> {
        let mut claims =
            self.claims_from(|origin| matches!(origin, Origin::Shapes | Origin::Invariant));
        claims.extend(self.known());
        claims.sort_unstable();
        claims.dedup();
        claims
    }

    /// Tries to prove that the invariants are inductive, with no new guess, and imply the goal.
    pub fn by_itself(&mut self, effort: Effort) -> bool {
        let stated = self.assumable();
        let stated: Vec<usize> = stated
            .into_iter()
            .filter(|&it| self.claims[it].origin != Origin::Goal)
            .collect();
        if !self.broken(&stated, effort, true).is_empty() {
            return false;
        }
        self.inductive = stated;
        self.consequences.clear();
        self.draw_consequences(effort)
    }

    /// Tries again with those of some guesses that turn out to be inductive.
    pub fn with_guesses(&mut self, guesses: &[Named]) -> bool {
        for (number, guess) in guesses.iter().enumerate() {
            let claim =
                Claim::new(Origin::Guess(number), guess.clone(), self.system.encode(&guess.expr));
            let is_new = self.claims.iter().all(|known| known.hypothesis != claim.hypothesis);
            if is_new && !self.solvers.is_late() {
                self.add(claim);
            }
        }

        // Most guesses that hold need no other, and are far quicker to prove alone.
        for guess in self.claims_from(|origin| matches!(origin, Origin::Guess(_))) {
            self.broken(&[guess], Effort::Slight, true);
        }

        // An invariant that is not inductive would only be in the way of the guesses, so those go
        // first by themselves. Then the invariants may rest on them, and last they on the
        // invariants.
        let guessed =
            self.claims_from(|origin| matches!(origin, Origin::Shapes | Origin::Guess(_)));
        let all = self.claims_from(|origin| origin != Origin::Goal);
        self.with_candidates(guessed, Effort::Brief)
            || self.by_itself(Effort::Brief)
            || self.draw_consequences(Effort::Moderate)
            || self.with_candidates(all.clone(), Effort::Brief)
            || self.by_itself(Effort::Moderate)
            || (self.undecided_guesses() <= MAX_UNDECIDED
                && self.with_candidates(all, Effort::Moderate))
    }

    /// Tries as hard as it can.
    pub fn last_resort(&mut self) -> bool {
        self.by_itself(Effort::Full) || self.draw_consequences(Effort::Full)
    }

    fn with_candidates(&mut self, candidates: Vec<usize>, effort: Effort) -> bool {
        self.keep_inductive(candidates, effort);
        self.draw_consequences(effort)
    }

    /// How many guesses have been neither proved nor seen to fail.
    fn undecided_guesses(&self) -> usize {
        let fails = |claim: usize, in_model: bool| {
            self.obligations.iter().any(|obligation| match obligation.status {
                Status::Failed { has_model, .. } => {
                    obligation.claim == claim && has_model == in_model
                }
                _ => false,
            })
        };
        let guesses = self.claims_from(|origin| matches!(origin, Origin::Guess(_)));
        guesses
            .into_iter()
            .filter(|&guess| fails(guess, false) && !fails(guess, true))
            .count()
    }

    /// Drops the candidates that some step may break, until the rest are inductive together.
    fn keep_inductive(&mut self, mut candidates: Vec<usize>, effort: Effort) {
        // A false candidate can keep a true one from being proved in time. So those that are seen
        // to fail go first, and those that are only not proved go when there are no more such.
        for (effort, needs_model) in [(Effort::Slight, true), (effort, true), (effort, false)] {
            loop {
                let mut broken = self.broken(&candidates, effort, false);
                broken.retain(|&claim| {
                    !needs_model || self.fails_in_model(claim, &candidates, effort)
                });
                if broken.is_empty() {
                    break;
                }
                candidates.retain(|claim| !broken.contains(claim));
            }
        }

        // Every obligation takes the shapes for granted, so without them nothing is shown.
        if candidates.contains(&SHAPES) {
            self.inductive = candidates;
            self.consequences.clear();
            self.drop_redundant(effort);
        }
    }

    /// Whether a structure has been found in which a step breaks a claim though all of `claims` held,
    /// and no more can be done about it with some effort.
    fn fails_in_model(&self, claim: usize, claims: &[usize], effort: Effort) -> bool {
        let mut own = self.obligations.iter().filter(|it| it.claim == claim && it.step.is_some());
        let most = if effort == Effort::Slight {
            Effort::Brief
        } else {
            effort
        };
        own.any(|obligation| {
            matches!(obligation.status, Status::Failed { has_model: true, .. })
                && self.is_hopeless(obligation, claims, most)
        })
    }

    /// Drops each inductive guess that plainly follows from the others, if the rest are still shown
    /// to be inductive. With fewer hypotheses, proofs are found sooner and read better.
    fn drop_redundant(&mut self, effort: Effort) {
        let is_guess = |&claim: &usize| matches!(self.claims[claim].origin, Origin::Guess(_));
        let follows = |claim: usize, others: &[usize]| {
            let denial = prepared(&!self.claims[claim].encoded.before.clone());
            let problem = self.problem_of(self.assumptions.clone(), others, denial);
            matches!(self.solvers.builtin(&problem, REDUNDANCY_WORK), Answer::Proved { .. })
        };

        let mut kept = self.inductive.clone();
        for claim in self.inductive.iter().copied().filter(is_guess) {
            let others: Vec<usize> = kept.iter().copied().filter(|&other| other != claim).collect();

            // One guess about the same messages often suffices, and is quicker to try than all.
            let name = &self.claims[claim].named.name;
            let mut alike = others.iter().filter(|&&other| self.claims[other].named.name == *name);
            if follows(claim, &others) || alike.any(|&other| follows(claim, &[other])) {
                kept = others;
            }
        }

        let proofs = self.obligations.clone();
        if self.broken(&kept, effort, true).is_empty() {
            self.inductive = kept;
        } else {
            self.obligations = proofs;
        }
    }

    /// Those of some claims that a step is not shown to keep, if all were true before it. With
    /// `stops_early`, it may give only some.
    fn broken(&mut self, claims: &[usize], effort: Effort, stops_early: bool) -> Vec<usize> {
        let is_open = |it: &Obligation| {
            it.step.is_some() && claims.contains(&it.claim) && it.proof_from(claims).is_none()
        };
        let mut open: Vec<usize> = (0..self.obligations.len())
            .filter(|&at| is_open(&self.obligations[at]))
            .collect();

        // What has failed before is the likeliest to fail now.
        open.sort_by_key(|&at| !matches!(self.obligations[at].status, Status::Failed { .. }));

        // One failure settles a claim, so its other obligations are skipped.
        let has_failed: Vec<AtomicBool> =
            self.claims.iter().map(|_| AtomicBool::new(false)).collect();
        let is_settled = |claim: usize| match stops_early {
            true => has_failed.iter().any(|flag| flag.load(Relaxed)),
            false => has_failed[claim].load(Relaxed),
        };
        self.attempt(&open, claims, effort, &is_settled, &|claim| {
            has_failed[claim].store(true, Relaxed)
        });
        claims
            .iter()
            .copied()
            .filter(|&claim| has_failed[claim].load(Relaxed))
            .collect()
    }

    /// Tries some obligations from some claims, on all threads. It skips those of a claim that
    /// `is_settled`, and calls `fail` on the claim of each that stays open.
    pub(super) fn attempt(
        &mut self,
        open: &[usize],
        assumed: &[usize],
        effort: Effort,
        is_settled: &(dyn Fn(usize) -> bool + Sync),
        fail: &(dyn Fn(usize) + Sync),
    ) {
        let mut tasks = Vec::new();
        for &at in open {
            let obligation = &self.obligations[at];
            if self.is_hopeless(obligation, assumed, effort) || self.solvers.is_late() {
                fail(obligation.claim);
            } else if !is_settled(obligation.claim) {
                tasks.push((at, obligation.claim, self.problem(obligation, assumed, None)));
            }
        }

        let solvers = self.solvers;
        let solve = |(at, claim, problem): &(usize, usize, Problem)| {
            let verdict = (!is_settled(*claim)).then(|| solvers.solve(problem, effort))?;
            if let Verdict::Open { .. } = verdict {
                fail(*claim);
            }
            Some((*at, verdict))
        };
        let verdicts: Vec<_> =
            solvers.pool.install(|| tasks.iter().par_bridge().filter_map(solve).collect());
        for (at, verdict) in verdicts {
            self.obligations[at].status = self.status(verdict, assumed, effort);
        }
    }

    /// Whether an obligation has failed already, with no less to go on.
    fn is_hopeless(&self, obligation: &Obligation, claims: &[usize], with: Effort) -> bool {
        let Status::Failed { assumed, effort, has_model } = &obligation.status else {
            return false;
        };

        // A structure may be no real model, so a stated claim still gets one try by Z3.
        let is_stated = !matches!(self.claims[obligation.claim].origin, Origin::Guess(_));
        let awaits_z3 = is_stated && self.solvers.asks_z3(with) && !self.solvers.asks_z3(*effort);
        (with <= *effort || (*has_model && !awaits_z3))
            && claims.iter().all(|it| assumed.contains(it))
    }

    /// Shows what it can of the invariants and the goal from what is known. Returns whether that
    /// is all.
    fn draw_consequences(&mut self, effort: Effort) -> bool {
        if !self.inductive.contains(&SHAPES) {
            return false;
        }
        loop {
            let known = self.known();
            let mut wanted =
                self.claims_from(|origin| matches!(origin, Origin::Invariant | Origin::Goal));
            wanted.retain(|claim| !known.contains(claim));

            match wanted.iter().find(|&&claim| self.follows(claim, &known, effort)) {
                Some(&claim) => self.consequences.push(claim),
                None => return wanted.is_empty(),
            }
        }
    }

    fn follows(&mut self, claim: usize, known: &[usize], effort: Effort) -> bool {
        (0..self.obligations.len()).all(|at| {
            let obligation = &self.obligations[at];
            if obligation.claim != claim
                || obligation.step.is_some()
                || obligation.proof_from(known).is_some()
            {
                return true;
            }
            if !self.is_hopeless(obligation, known, effort) {
                self.obligations[at].status = self.consequence(obligation, known, effort);
            }
            self.obligations[at].proof_from(known).is_some()
        })
    }

    /// Tries an obligation as it is, and by each least counterexample. The first way in that order
    /// that works is taken.
    fn consequence(&self, obligation: &Obligation, known: &[usize], effort: Effort) -> Status {
        let mut ways = vec![None];
        ways.extend(
            least::counterexamples(&obligation.denial, &self.system.message_kinds())
                .into_iter()
                .map(Some),
        );
        let problems: Vec<Problem> = ways
            .iter()
            .map(|way| self.problem(obligation, known, way.as_ref().map(|(_, formula)| formula)))
            .collect();

        let solvers = self.solvers;
        let mut has_model = true;
        let count = solvers.pool.current_num_threads();
        for (ways, problems) in ways.chunks(count).zip(problems.chunks(count)) {
            let verdicts: Vec<_> = solvers
                .pool
                .install(|| problems.par_iter().map(|it| solvers.solve(it, effort)).collect());
            for (way, verdict) in ways.iter().zip(verdicts) {
                match self.status(verdict, known, effort) {
                    Status::Proved(proof) => {
                        return Status::Proved(Proof { least: way.clone(), ..proof });
                    }
                    Status::Failed { has_model: false, .. } => has_model = false,
                    _ => {}
                }
            }
        }
        Status::Failed { assumed: known.to_vec(), effort, has_model }
    }

    fn status(&self, verdict: Verdict, assumed: &[usize], effort: Effort) -> Status {
        match verdict {
            Verdict::Open { has_model } => {
                Status::Failed { assumed: assumed.to_vec(), effort, has_model }
            }
            Verdict::Proved(solver, used) => {
                let count = self.assumptions.len();
                let (assumptions, claims): (Vec<_>, Vec<_>) =
                    used.into_iter().partition(|&at| at < count);
                let claims = claims.into_iter().map(|at| assumed[at - count]).collect();
                Status::Proved(Proof { solver, claims, assumptions, least: None })
            }
        }
    }

    /// The problem of an obligation. Its hypotheses are the ASSUMEs and then some claims, unless it
    /// is about an initial state, before which there is none.
    pub(super) fn problem(
        &self,
        obligation: &Obligation,
        assumed: &[usize],
        least: Option<&Formula>,
    ) -> Problem {
        let is_initial = obligation.step.is_some_and(|step| self.system.steps[step].is_initial);
        let assumed = if is_initial { &[] } else { assumed };
        let denial = Formula::all([&obligation.denial].into_iter().chain(least).cloned());
        self.problem_of(self.assumptions.clone(), assumed, denial)
    }

    /// The problem of showing that `denial` contradicts some ASSUMEs and claims.
    pub(super) fn problem_of(
        &self,
        mut hypotheses: Vec<Formula>,
        claims: &[usize],
        denial: Formula,
    ) -> Problem {
        if denial.is(false) {
            return Problem { hypotheses: Vec::new(), axioms: Vec::new(), denial };
        }
        hypotheses.extend(claims.iter().map(|&claim| self.claims[claim].hypothesis.clone()));
        let axioms = self.system.axioms(&Inventory::of(hypotheses.iter().chain([&denial])));
        Problem { hypotheses, axioms, denial }
    }
}
