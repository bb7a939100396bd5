//! `eval --witness`: a behaviour that reaches a goal is a counterexample to the invariant that the
//! goal is never reached.

use std::sync::Arc;

use crate::cli::options::ModelOptions;
use crate::load::{Loaded, Loader};
use crate::model::{Named, Plan};
use crate::report::{Report, Verdict};
use crate::resolve::core::{Builtin, Expr, ExprKind};
use crate::terminal::output::counted;

/// The name of the invariant that says that the goal is never reached. No definition can have it.
const UNREACHED: &str = "--witness";

/// The plan that looks for a state where `goal` holds, in the spec that the loader has open.
pub fn plan(goal: &str, options: &ModelOptions, loader: &mut Loader) -> Loaded<Plan> {
    let goal = loader.predicate("--witness", goal)?;
    let needs_behaviour = true;
    let mut plan = loader.plan(needs_behaviour)?;

    // Keep the formulas that the command line names, and none of the configuration's.
    plan.invariants.truncate(options.load.invariants.len());
    plan.properties.truncate(options.load.properties.len());

    let negation = Expr {
        span: goal.span,
        kind: Arc::new(ExprKind::Builtin(Builtin::Not, vec![goal])),
    };
    plan.invariants.push(Named { name: UNREACHED.to_owned(), expr: negation });

    // The goal need not be symmetric, nor a function of the view.
    Ok(Plan {
        check_deadlock: false,
        symmetry: None,
        possibilities: Vec::new(),
        ..plan
    })
}

/// Turns the verdict on that plan round, and gives its headline. Any other failure stays as it is.
pub fn interpret(goal: &str, report: &mut Report) -> Option<String> {
    if report.violated_name() == Some(UNREACHED) {
        report.verdict = Verdict::Ok;
        report.violated = None;
        report.reason = None;
        let steps = counted(report.trace.len() as u64 - 1, "step");
        Some(format!("{goal} is reached after {steps}:"))
    } else if report.verdict == Verdict::Ok {
        report.fail(Verdict::Property, "witness", goal);
        Some(format!("No reachable state satisfies {goal}."))
    } else {
        None
    }
}
