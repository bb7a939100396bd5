//! Checking written proofs. Each part imports only from those before it.
//!
//! 1. `expression`: TLA+ as a proof sees it.
//! 2. `elaborate`: the core language to that.
//! 3. `obligation`: what one leaf of a proof asks.
//! 4. `steps`: the proof language, which gives the obligations.
//! 5. `query`: hypotheses and a goal, and ways to split them.
//! 6. `schema`: instances of facts such as induction.
//! 7. `preparation`: the queries for an obligation.
//! 8. `temporal`: propositional temporal logic.
//! 9. `untyped`: a query in first-order logic.
//! 10. `memory`: the problems that earlier runs have proved.
//! 11. `attempt`: one solver's turn at a query.
//! 12. `obstacle`: why an obligation may not be proved.
//! 13. `strategy`: which of all that to try on an obligation.
//! 14. `hints`: what a failed step may lack.
//! 15. `refutation`: a counterexample to a theorem.
//! 16. `selection`: what a run is to check.
//! 17. `failure`: what to tell of a step that is not proved.
//! 18. `outcome`: what the run found.
//! 19. `tests`: the encoding and temporal logic against slower ways.

mod attempt;
mod elaborate;
mod expression;
mod failure;
mod hints;
mod memory;
mod obligation;
mod obstacle;
mod outcome;
mod preparation;
mod query;
mod refutation;
mod schema;
mod selection;
mod steps;
mod strategy;
mod temporal;
#[cfg(test)]
mod tests;
mod untyped;

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::refute::Example;
use super::solve::solvers::Solvers;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::check::Run;
use crate::model::Plan;
use crate::resolve::core::ModuleId;
use attempt::Prover;
pub use failure::Failure;
pub use memory::Memory;
use obligation::Fact;
pub use outcome::{Outcome, Status, TheoremOutcome};
use selection::Selection;
use strategy::Verdict;

/// The most failed obligations of a run that get a search for a hint.
const MAX_HINTED: usize = 10;

/// The time that those searches share, with each solver. No one of them gets more than half.
const HINT_TIME: Duration = Duration::from_secs(5);

/// How long to search for a counterexample to one theorem. All of them get four times as long.
const SEARCH_TIME: Duration = Duration::from_millis(750);

/// What to check of a module, and what to tell.
pub struct Request<'a> {
    /// The line of the one step or theorem to check.
    pub line: Option<usize>,
    /// Whether the outcome is to have the problems, as SMT-LIB.
    pub keeps_scripts: bool,
    /// How to run the evaluator, in the search for a counterexample.
    pub run: &'a Run,
    /// Is told how many obligations there are, each time that one is done.
    pub progress: &'a (dyn Fn(usize) + Sync),
}

/// Checks the proofs of a module. The plan has its program.
pub fn check(
    plan: &Plan,
    module: ModuleId,
    request: &Request,
    solvers: &Solvers,
    memory: &Memory,
) -> Result<Outcome, Diagnostic> {
    let selection = Selection::new(&plan.program, module, request.line)?;
    let tasks = selection.tasks();
    let prover = Prover {
        solvers,
        memory,
        keeps_scripts: request.keeps_scripts,
    };
    let verdicts: Vec<Verdict> = solvers.pool.install(|| {
        let one_by_one = tasks.par_iter().with_max_len(1);
        let verdicts = one_by_one.map(|task| strategy::prove(prover, task.obligation));
        verdicts.inspect(|_| (request.progress)(tasks.len())).collect()
    });

    let failed: Vec<usize> = (0..tasks.len()).filter(|&at| verdicts[at].result.is_err()).collect();
    let doubted: BTreeSet<usize> = failed.iter().map(|&at| tasks[at].theorem).collect();
    let own = doubted
        .iter()
        .copied()
        .filter(|&it| plan.program.statements[it].module == module);
    let examples = counterexamples(plan, &selection, own, request.run, solvers);

    // To cite a theorem whose own proof has failed would cure nothing.
    let is_trusted = |fact: &Fact| {
        let place = |span: Span| (span.file, span.start);
        doubted
            .iter()
            .all(|&it| place(plan.program.statements[it].span) != place(fact.span))
    };
    let time = HINT_TIME / failed.len().clamp(2, MAX_HINTED) as u32;
    let hints = solvers.pool.install(|| {
        let hint =
            |&at: &usize| Some((at, hints::hint(prover, tasks[at].obligation, time, is_trusted)?));
        failed.par_iter().take(MAX_HINTED).with_max_len(1).filter_map(hint).collect()
    });

    let mut outcome = Outcome::new(&selection, &tasks, verdicts, &hints, examples);
    outcome.warnings.extend(solvers.z3_warning());
    Ok(outcome)
}

/// Counterexamples to some of these theorems, by their numbers, if they were asked for.
fn counterexamples(
    plan: &Plan,
    selection: &Selection,
    theorems: impl Iterator<Item = usize>,
    run: &Run,
    solvers: &Solvers,
) -> BTreeMap<usize, Example> {
    let started = Instant::now();
    let is_wanted = |number: &usize| selection.step.is_none() && selection.wanted.contains(number);
    let in_time = theorems.filter(is_wanted).take_while(|_| started.elapsed() < 4 * SEARCH_TIME);
    let example = |number: usize| {
        let theorem = &plan.program.statements[number];
        let formula = selection.theorems[&number].formula.as_ref()?;
        let time = solvers.time_for(SEARCH_TIME);
        Some((number, refutation::counterexample(plan, theorem, formula, run, time)?))
    };
    in_time.filter_map(example).collect()
}
