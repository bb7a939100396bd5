//! What came of a proof, as plain data.

use std::sync::Arc;

use super::claims::Origin;
use super::induction::{Induction, Stop};
use super::least::Least;
use super::obligation::{Obligation, Proof};
use crate::base::diagnostic::Diagnostic;
use crate::prove::encode::System;
use crate::prove::logic::{Obstacle, Problem};
use crate::prove::refute::{Doubts, Example};
use crate::prove::solve::solvers::{Effort, Solver, Solvers};

pub struct Outcome {
    pub conclusion: Conclusion,
    /// The obligations of the proof, or of the part that was tried.
    pub obligations: Vec<Summary>,
    /// The numbers of the guesses that the obligations prove and use.
    pub guesses: Vec<usize>,
    /// What was assumed of the constants beyond the ASSUMEs, in words.
    pub assumed: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

pub enum Conclusion {
    Proved,
    /// A behaviour violates an invariant or the goal.
    Refuted(Box<Example>),
    Incomplete {
        /// A step or a state that breaks an open obligation, if one was found.
        example: Option<Box<Example>>,
        /// What could not be encoded in the open obligations.
        obstacles: Vec<Diagnostic>,
    },
}

/// One obligation.
pub struct Summary {
    /// The name of the formula that it is about.
    pub claim: String,
    /// Whether that is only the shapes of the variables, or a guess.
    pub is_auxiliary: bool,
    /// Whether that is a part of what the invariants should imply.
    pub is_goal: bool,
    pub method: Method,
    /// What proved it, if anything did.
    pub solver: Option<Solver>,
    problem: Problem,
}

/// How an obligation shows a part of its claim.
#[derive(Clone, PartialEq)]
pub enum Method {
    /// It is true in an initial state.
    Initially,
    /// The action with this name keeps it.
    KeptBy(String),
    /// It follows from the other claims, perhaps by a least counterexample.
    Follows(Option<Least>),
}

/// With more open obligations than this, each gets only a brief try before it is reported.
const MAX_HARD_TRIES: usize = 12;

/// The most obstacles that are reported.
const MAX_OBSTACLES: usize = 5;

impl Summary {
    /// What it says, such as `Send keeps TypeOK`.
    pub fn title(&self) -> String {
        let claim = &self.claim;
        match &self.method {
            Method::Initially => format!("Init implies {claim}"),
            Method::KeptBy(action) => format!("{action} keeps {claim}"),
            Method::Follows(_) => format!("{claim} follows"),
        }
    }

    /// The obligation in SMT-LIB. A proved one has only the hypotheses that its proof used.
    pub fn script(&self, solvers: &Solvers) -> String {
        solvers.script(&self.problem, self.solver)
    }
}

impl Induction<'_> {
    /// The outcome of a proof that is complete.
    pub fn outcome(&self) -> Outcome {
        let known = self.known();
        let needed = self.needed(&known);
        let obligations = self.of_claims(&needed);
        let summaries: Vec<_> = obligations.map(|it| self.summary(it, &known)).collect();
        if summaries.iter().any(|summary| summary.solver.is_none()) {
            return self.incomplete(None);
        }

        let has_used_z3 = summaries.iter().any(|summary| summary.solver == Some(Solver::Z3));
        let mut outcome = self.outcome_of(Conclusion::Proved, summaries, &needed);
        outcome.warnings.extend(self.vacuity_warnings(&needed, has_used_z3));
        outcome
    }

    /// The outcome where a behaviour shows that there is no proof.
    pub fn refuted(&self, example: Example) -> Outcome {
        let stated = self.stated();
        let assumed = self.assumable();
        let summaries = self.of_claims(&stated).map(|it| self.summary(it, &assumed)).collect();
        Outcome {
            assumed: Vec::new(),
            ..self.outcome_of(Conclusion::Refuted(example.into()), summaries, &[])
        }
    }

    /// Tries each obligation of the stated claims, assuming them all, and says which stay in doubt.
    pub fn doubts(&mut self) -> Doubts {
        let assumed = self.assumable();
        let stated = self.stated();
        let is_open = |it: &Obligation| {
            stated.contains(&it.claim) && self.counts(it) && it.proof_from(&assumed).is_none()
        };
        let open = self.obligations_where(is_open);
        let effort = if open.len() > MAX_HARD_TRIES {
            Effort::Brief
        } else {
            Effort::Moderate
        };
        self.attempt(&open, &assumed, effort, Stop::Never);

        let is_doubted =
            |claim: usize| self.of_claims(&[claim]).any(|it| it.proof_from(&assumed).is_none());
        let mut doubts = Doubts::default();
        for &claim in &assumed {
            let named = self.claims[claim].named.clone();
            match self.claims[claim].origin {
                Origin::Invariant => doubts.invariants.push((named, is_doubted(claim))),
                Origin::Guess(_) => doubts.lemmas.push(named),
                Origin::Shapes | Origin::Goal => {}
            }
        }
        let goal = self
            .claims_from(|origin| origin == Origin::Goal)
            .into_iter()
            .find(|&it| is_doubted(it));
        doubts.goal = goal.map(|claim| self.claims[claim].named.clone());
        doubts
    }

    /// The outcome of a proof that has open obligations.
    pub fn incomplete(&self, example: Option<Example>) -> Outcome {
        let assumed = self.assumable();
        let needed = self.needed(&assumed);
        let summaries = self.of_claims(&needed).map(|it| self.summary(it, &assumed)).collect();

        let open = self.of_claims(&needed).filter(|it| it.proof_from(&assumed).is_none());
        let obstacles = self.obstacles(open, example.is_some());
        let conclusion = Conclusion::Incomplete { example: example.map(Box::new), obstacles };
        self.outcome_of(conclusion, summaries, &needed)
    }

    /// The claims that must be proved: all but the guesses.
    fn stated(&self) -> Vec<usize> {
        self.claims_from(|origin| !matches!(origin, Origin::Guess(_)))
    }

    /// Whether an obligation belongs to the way in which its claim is to be shown.
    fn counts(&self, obligation: &Obligation) -> bool {
        let claim = obligation.claim;
        let follows =
            self.consequences.contains(&claim) || self.claims[claim].origin == Origin::Goal;
        follows == obligation.step.is_none()
    }

    fn of_claims<'s>(&'s self, claims: &'s [usize]) -> impl Iterator<Item = &'s Obligation> {
        self.obligations
            .iter()
            .filter(|it| claims.contains(&it.claim) && self.counts(it))
    }

    /// The stated claims, and the guesses that their proofs rest on.
    fn needed(&self, assumed: &[usize]) -> Vec<usize> {
        let mut needed = self.stated();
        loop {
            let proofs = self.of_claims(&needed).filter_map(|it| it.proof_from(assumed));
            let mut more: Vec<usize> = proofs.flat_map(|proof| proof.claims.clone()).collect();
            more.extend(&needed);
            more.sort_unstable();
            more.dedup();
            if more.len() == needed.len() {
                return more;
            }
            needed = more;
        }
    }

    fn summary(&self, obligation: &Obligation, assumed: &[usize]) -> Summary {
        let proof = obligation.proof_from(assumed);
        let least = proof.and_then(|proof| proof.least.as_ref());
        let method = match obligation.step.map(|step| &self.system.steps[step]) {
            Some(step) if step.is_initial => Method::Initially,
            Some(step) => Method::KeptBy(step.action.clone()),
            None => Method::Follows(least.map(|(least, _)| least.clone())),
        };

        let problem = match proof {
            Some(Proof { claims, assumptions, .. }) => {
                let assumptions = assumptions.iter().map(|&at| self.assumptions[at].clone());
                let denial = obligation.denial_with(least.map(|(_, formula)| formula));
                self.problem_of(assumptions.collect(), claims, denial)
            }
            None => self.problem(obligation, assumed, None),
        };

        let claim = &self.claims[obligation.claim];
        Summary {
            claim: claim.named.name.clone(),
            is_auxiliary: matches!(claim.origin, Origin::Shapes | Origin::Guess(_)),
            is_goal: claim.origin == Origin::Goal,
            method,
            solver: proof.map(|proof| proof.solver),
            problem,
        }
    }

    /// What could not be encoded in some obligations. That an expression may lack a value is told
    /// only if nothing else explains them.
    fn obstacles<'o>(
        &self,
        open: impl Iterator<Item = &'o Obligation>,
        has_example: bool,
    ) -> Vec<Diagnostic> {
        let mut all: Vec<Arc<Obstacle>> = open.flat_map(|it| it.obstacles.clone()).collect();
        if all.iter().any(|obstacle| obstacle.reason == System::FROM_UNKNOWN) {
            all.retain(|obstacle| obstacle.reason != System::FROM_UNKNOWN);
            all.extend(self.system.lost.iter().cloned());
        }

        let stated = self.claims.iter().filter(|claim| claim.origin == Origin::Invariant);
        let hypotheses = self.system.assumptions.iter().chain(stated.map(|it| &it.encoded.before));
        let of_hypotheses = hypotheses.flat_map(|formula| formula.obstacles());
        all.extend(of_hypotheses.filter(|it| !it.is_partial && it.reason != System::FROM_UNKNOWN));
        if has_example || all.iter().any(|obstacle| !obstacle.is_partial) {
            all.retain(|obstacle| !obstacle.is_partial);
        }

        let mut diagnostics = Vec::new();
        for obstacle in all {
            let mut diagnostic = Diagnostic::new(&obstacle.reason).at(obstacle.span);
            if obstacle.is_partial {
                diagnostic = diagnostic
                    .help("if that cannot happen, an invariant or an ASSUME must say why");
            }
            if !diagnostics.contains(&diagnostic) && diagnostics.len() < MAX_OBSTACLES {
                diagnostics.push(diagnostic);
            }
        }
        diagnostics
    }

    fn outcome_of(
        &self,
        conclusion: Conclusion,
        obligations: Vec<Summary>,
        needed: &[usize],
    ) -> Outcome {
        let guesses = needed.iter().filter_map(|&claim| match self.claims[claim].origin {
            Origin::Guess(number) => Some(number),
            _ => None,
        });
        Outcome {
            conclusion,
            obligations,
            guesses: guesses.collect(),
            assumed: self.system.assumed(),
            warnings: self.solvers.z3_warning().into_iter().collect(),
        }
    }
}
