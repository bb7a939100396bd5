//! Which solvers a proof may use, and how hard they try.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::base::diagnostic::Diagnostic;
use crate::check::thread_pool;
use crate::prove::logic::{Hint, Problem};
use crate::prove::solve::chase::{self, Answer, Budget};
use crate::prove::solve::smtlib::{self, Style};
use crate::prove::solve::z3::{Reply, Z3};

/// The solvers of one run.
pub struct Solvers {
    /// Whether a proof by the built-in prover counts without Z3.
    trusts_builtin: bool,
    z3: Option<Z3>,
    deadline: Option<Instant>,
    /// How Z3 first failed to work, after which it is not asked again.
    z3_failure: Mutex<Option<String>>,
    pub(in crate::prove) pool: rayon::ThreadPool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Solver {
    Builtin,
    Z3,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// The built-in prover alone, for about a hundredth of a second.
    Slight,
    /// The built-in prover alone, for about a fifth of a second.
    Brief,
    Moderate,
    Full,
}

/// What the solvers made of a problem.
pub enum Verdict {
    /// It is proved from the hypotheses with these numbers.
    Proved(Solver, Vec<usize>),
    /// It is not. If `has_model`, the built-in prover found a structure in which it is false.
    Open { has_model: bool },
}

impl Solver {
    pub fn name(self) -> &'static str {
        match self {
            Solver::Builtin => "builtin",
            Solver::Z3 => "z3",
        }
    }
}

impl Effort {
    fn work(self) -> u64 {
        match self {
            Effort::Slight => 400_000,
            Effort::Brief => 8_000_000,
            Effort::Moderate => 100_000_000,
            Effort::Full => 300_000_000,
        }
    }

    fn time_for_z3(self) -> Duration {
        Duration::from_secs(match self {
            Effort::Slight | Effort::Brief | Effort::Moderate => 2,
            Effort::Full => 8,
        })
    }
}

impl Solvers {
    /// Starts the threads: `workers` of them, or for 0, one a core.
    pub fn new(
        trusts_builtin: bool,
        z3: Option<Z3>,
        deadline: Option<Instant>,
        workers: usize,
    ) -> Result<Solvers, Diagnostic> {
        Ok(Solvers {
            trusts_builtin,
            z3,
            deadline,
            z3_failure: Mutex::default(),
            pool: thread_pool(workers)?,
        })
    }

    /// As much of some time as the deadline leaves.
    pub(in crate::prove) fn time_for(&self, wanted: Duration) -> Duration {
        let left = self.deadline.map(|it| it.saturating_duration_since(Instant::now()));
        left.map_or(wanted, |left| left.min(wanted))
    }

    pub fn has_z3(&self) -> bool {
        self.z3.is_some()
    }

    /// Whether the deadline has passed.
    pub fn is_late(&self) -> bool {
        self.time_for(Duration::MAX).is_zero()
    }

    /// How Z3 failed to work, if it did.
    fn z3_failure(&self) -> Option<String> {
        self.z3_failure.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The warning that Z3 failed to work, if it did.
    pub(in crate::prove) fn z3_warning(&self) -> Option<Diagnostic> {
        let message = format!("z3 {}, and was not asked again", self.z3_failure()?);
        Some(Diagnostic::warning("solver-failed", message).help("--solver builtin does without it"))
    }

    /// Whether Z3 gets what the built-in prover leaves at this effort.
    pub(in crate::prove) fn asks_z3(&self, effort: Effort) -> bool {
        self.z3.is_some() && effort >= Effort::Moderate
    }

    pub(in crate::prove) fn solve(&self, problem: &Problem, effort: Effort) -> Verdict {
        let by_z3 = || Verdict::Proved(Solver::Z3, (0..problem.hypotheses.len()).collect());
        let time = effort.time_for_z3();
        let has_model = match self.builtin(problem, effort.work()) {
            Answer::Proved { used, hints } => {
                return match self.vouching_for(problem, &hints) {
                    Some(solver) => Verdict::Proved(solver, used),
                    None => Verdict::Open { has_model: false },
                };
            }
            Answer::Saturated => !problem.is_nonlinear(),
            Answer::GaveUp => false,
        };

        // A structure with few integers may be no model, so Z3 gets one try even then.
        if !self.asks_z3(effort) {
            return Verdict::Open { has_model };
        }
        let time = if has_model { time / 4 } else { time };
        if [Style::Inline, Style::Named(&[])]
            .into_iter()
            .any(|it| self.z3_refutes(problem, it, time / 2))
        {
            return by_z3();
        }
        Verdict::Open { has_model }
    }

    /// The solver on whose word a proof by the built-in prover counts. If that prover is not
    /// trusted, its hints only say where to look, and Z3 decides.
    pub(in crate::prove) fn vouching_for(
        &self,
        problem: &Problem,
        hints: &[Hint],
    ) -> Option<Solver> {
        if self.trusts_builtin {
            return Some(Solver::Builtin);
        }
        let time = Effort::Full.time_for_z3();
        self.z3_refutes(problem, Style::Named(hints), time).then_some(Solver::Z3)
    }

    /// The solvers whose proofs count.
    pub(in crate::prove) fn trusted(&self) -> impl Iterator<Item = Solver> {
        let builtin = self.trusts_builtin.then_some(Solver::Builtin);
        builtin.into_iter().chain(self.has_z3().then_some(Solver::Z3))
    }

    /// A problem in SMT-LIB. If the built-in prover proves it, the script has the hints of that
    /// proof.
    pub fn script(&self, problem: &Problem, solver: Option<Solver>) -> String {
        let may_have_hints =
            solver == Some(Solver::Builtin) || (solver.is_some() && !self.trusts_builtin);
        match may_have_hints.then(|| self.builtin(problem, Effort::Full.work())) {
            Some(Answer::Proved { hints, .. }) => smtlib::script(problem, Style::Named(&hints)),
            _ => smtlib::script(problem, Style::Inline),
        }
    }

    pub(in crate::prove) fn builtin(&self, problem: &Problem, work: u64) -> Answer {
        if problem.denial.is(false) {
            return Answer::Proved { used: Vec::new(), hints: Vec::new() };
        }
        chase::refute(problem, Budget { work, deadline: self.deadline })
    }

    pub(in crate::prove) fn z3_refutes(
        &self,
        problem: &Problem,
        style: Style,
        time: Duration,
    ) -> bool {
        let Some(z3) = &self.z3 else { return false };
        if self.is_late() || self.z3_failure().is_some() {
            return false;
        }

        let reply = z3.ask(&smtlib::script(problem, style), self.time_for(time));
        if let Reply::Failed(how) = &reply {
            let mut failure = self.z3_failure.lock().unwrap_or_else(PoisonError::into_inner);
            failure.get_or_insert_with(|| how.clone());
        }
        reply == Reply::Unsatisfiable
    }
}
