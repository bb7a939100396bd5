//! One solver's turn at one encoding of a query, unless the answer is remembered.

use std::time::{Duration, Instant};

use super::memory::{Key, Memory};
use super::query::Query;
use super::untyped::{self, Manner};
use crate::prove::logic::Problem;
use crate::prove::solve::chase::Answer;
use crate::prove::solve::smtlib::{self, Style};
use crate::prove::solve::solvers::{Solver, Solvers};

/// What the obligations of a run share.
#[derive(Clone, Copy)]
pub struct Prover<'a> {
    pub solvers: &'a Solvers,
    pub memory: &'a Memory,
    /// Whether to keep the problems, as SMT-LIB.
    pub keeps_scripts: bool,
}

#[derive(Clone, Copy)]
pub enum Attempt {
    /// The built-in prover, for so many thousand steps. A millisecond is about 40.
    Builtin(Manner, u64),
    /// Z3, for so many milliseconds.
    Z3(Manner, u64),
}

/// How an obligation was proved.
#[derive(Clone, Copy, Default)]
pub struct Proved {
    /// Whether Z3 proved some part of it in this run.
    pub took_z3: bool,
    /// Whether some part of it had been proved before.
    pub is_remembered: bool,
}

/// The attempts at the queries of one obligation.
pub struct Attempts<'a> {
    pub prover: Prover<'a>,
    started: Instant,
    pub proved: Proved,
    /// The problems that have been proved, if they are to be kept.
    pub scripts: Vec<String>,
    /// The same for the first that was tried.
    pub first_script: Option<String>,
    /// Of the latest query that was split in vain: its first open part, from 1, and their number.
    pub open_part: Option<(usize, usize)>,
    /// Each query of which the built-in prover has found a model, with the manner of that.
    modelled: Vec<(Query, Manner)>,
}

/// No attempt on an obligation starts after this long.
const TIME: Duration = Duration::from_secs(40);

/// A structure with few integers may be no model, so Z3 gets this many milliseconds even then.
const AFTER_A_MODEL: u64 = 200;

/// What a query is remembered by, when it is written in some manner.
pub fn key(query: &Query, manner: Manner) -> Key {
    Key::of(&smtlib::script(&untyped::problem(query, manner), Style::Inline))
}

impl<'a> Attempts<'a> {
    pub fn new(prover: Prover<'a>) -> Attempts<'a> {
        Attempts {
            prover,
            started: Instant::now(),
            proved: Proved::default(),
            scripts: Vec::new(),
            first_script: None,
            open_part: None,
            modelled: Vec::new(),
        }
    }

    /// Whether a query has a model that takes all the lemmas into account.
    pub fn has_model(&self, query: &Query) -> bool {
        self.modelled.iter().any(|(known, manner)| manner.is_thorough && known == query)
    }

    /// Whether any query that has been tried has such a model.
    pub fn found_a_model(&self) -> bool {
        self.modelled.iter().any(|(_, manner)| manner.is_thorough)
    }

    /// Whether an attempt proves a query.
    pub fn proves(&mut self, query: &Query, attempt: Attempt) -> bool {
        let Prover { solvers, memory, keeps_scripts } = self.prover;
        let manner = match attempt {
            _ if query.is_trivial() => return true,
            Attempt::Z3(..) if !solvers.has_z3() => return false,
            Attempt::Builtin(manner, _) | Attempt::Z3(manner, _) => manner,
        };

        let problem = untyped::problem(query, manner);
        let script = smtlib::script(&problem, Style::Inline);
        let key = Key::of(&script);
        if keeps_scripts {
            self.first_script.get_or_insert(script);
        }

        let remembered = solvers.trusted().find(|solver| memory.has(key, solver.name()));
        let Some(solver) = remembered.or_else(|| self.solve(query, &problem, attempt)) else {
            return false;
        };
        match remembered {
            Some(_) => self.proved.is_remembered = true,
            None => self.proved.took_z3 |= solver == Solver::Z3,
        }
        memory.note(key, solver.name());
        self.scripts
            .extend(keeps_scripts.then(|| solvers.script(&problem, Some(solver))));
        true
    }

    /// The solver that an attempt proves a problem with, if it does.
    fn solve(&mut self, query: &Query, problem: &Problem, attempt: Attempt) -> Option<Solver> {
        let solvers = self.prover.solvers;
        if self.started.elapsed() > TIME || solvers.is_late() {
            return None;
        }

        match attempt {
            Attempt::Builtin(manner, _) if self.modelled.contains(&(query.clone(), manner)) => None,
            Attempt::Builtin(manner, work) => match solvers.builtin(problem, work * 1000) {
                Answer::Proved { hints, .. } => solvers.vouching_for(problem, &hints),
                Answer::Saturated if !problem.is_nonlinear() => {
                    self.modelled.push((query.clone(), manner));
                    None
                }
                _ => None,
            },
            Attempt::Z3(_, milliseconds) => {
                let limit = if self.has_model(query) {
                    AFTER_A_MODEL
                } else {
                    milliseconds
                };
                let time = Duration::from_millis(milliseconds.min(limit));
                solvers.z3_refutes(problem, Style::Inline, time).then_some(Solver::Z3)
            }
        }
    }
}
