//! A proof in progress: its claims, their obligations, and which of those are proved from what.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use super::claims::{Claim, Origin, conjuncts, prepared};
use super::obligation::{Obligation, Proof, Status};
use crate::model::{Named, Plan};
use crate::prove::encode::System;
use crate::prove::logic::{Formula, Inventory, Problem};
use crate::prove::solve::solvers::{Effort, Solvers, Verdict};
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

/// When to stop trying obligations.
#[derive(Clone, Copy)]
pub enum Stop {
    /// Once any has failed.
    AtFirst,
    /// For each claim, once one of its own has.
    AtEach,
    Never,
}

/// The number of the claim that the variables keep their shapes.
const SHAPES: usize = 0;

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

    pub(super) fn add(&mut self, claim: Claim) {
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

    /// Takes some claims as the inductive ones, if they are shown to be. Every obligation takes the
    /// shapes for granted, so those must be among them.
    pub(super) fn establish(&mut self, claims: Vec<usize>, effort: Effort) -> bool {
        if !claims.contains(&SHAPES) || !self.broken(&claims, effort, Stop::AtFirst).is_empty() {
            return false;
        }
        self.inductive = claims;
        self.consequences.clear();
        true
    }

    /// Those of some claims that a step is not shown to keep, if all were true before it.
    pub(super) fn broken(&mut self, claims: &[usize], effort: Effort, stop: Stop) -> Vec<usize> {
        let is_open = |it: &Obligation| {
            it.step.is_some() && claims.contains(&it.claim) && it.proof_from(claims).is_none()
        };
        let mut open = self.obligations_where(is_open);

        // What has failed before is the likeliest to fail now.
        open.sort_by_key(|&at| !matches!(self.obligations[at].status, Status::Failed { .. }));

        let failed = self.attempt(&open, claims, effort, stop);
        claims.iter().copied().filter(|claim| failed.contains(claim)).collect()
    }

    /// The numbers of the obligations that pass a test.
    pub(super) fn obligations_where(&self, test: impl Fn(&Obligation) -> bool) -> Vec<usize> {
        (0..self.obligations.len()).filter(|&at| test(&self.obligations[at])).collect()
    }

    /// Tries some obligations from some claims, on all threads. Gives the claims of those that
    /// failed. One is skipped only if that has a claim which `stop` says is reason enough.
    pub(super) fn attempt(
        &mut self,
        open: &[usize],
        assumed: &[usize],
        effort: Effort,
        stop: Stop,
    ) -> Vec<usize> {
        let has_failed: Vec<AtomicBool> =
            self.claims.iter().map(|_| AtomicBool::new(false)).collect();
        let fail = |claim: usize| has_failed[claim].store(true, Relaxed);
        let is_settled = |claim: usize| match stop {
            Stop::AtFirst => has_failed.iter().any(|flag| flag.load(Relaxed)),
            Stop::AtEach => has_failed[claim].load(Relaxed),
            Stop::Never => false,
        };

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
        (0..has_failed.len()).filter(|&claim| has_failed[claim].load(Relaxed)).collect()
    }

    /// Whether an obligation has failed already, with no less to go on.
    pub(super) fn is_hopeless(
        &self,
        obligation: &Obligation,
        claims: &[usize],
        with: Effort,
    ) -> bool {
        let Status::Failed { assumed, effort, has_model } = &obligation.status else {
            return false;
        };

        // A structure may be no real model, so a stated claim still gets one try by Z3.
        let is_stated = !matches!(self.claims[obligation.claim].origin, Origin::Guess(_));
        let awaits_z3 = is_stated && self.solvers.asks_z3(with) && !self.solvers.asks_z3(*effort);
        (with <= *effort || (*has_model && !awaits_z3))
            && claims.iter().all(|it| assumed.contains(it))
    }

    pub(super) fn status(&self, verdict: Verdict, assumed: &[usize], effort: Effort) -> Status {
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
        self.problem_of(self.assumptions.clone(), assumed, obligation.denial_with(least))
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
