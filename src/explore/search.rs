//! `:reach` and `:break`: the model checker's own search, on a plan made for the question.

use std::sync::Arc;

use serde::Serialize;

use super::session::Session;
use super::stepper::Stepper;
use super::{Answer, Problem};
use crate::base::diagnostic::Diagnostic;
use crate::check;
use crate::model::{Named, Plan};
use crate::report::{Report, Trace, Verdict};
use crate::resolve::core::{Builtin, Expr, ExprKind, Level};
use crate::search::Counts;

/// A function that is told how far a search has come.
pub type Progress<'a> = &'a mut (dyn FnMut(Counts) + Send);

/// A violation, with a shortest behaviour that shows it.
#[derive(Clone, Serialize)]
pub struct Finding {
    pub text: String,
    /// The session at the end of that behaviour.
    pub session: Session,
}

/// Once a violation has been found, each search for another ends at about this many states.
const FURTHER_STATES: u64 = 100_000;

const NO_LIMIT: u64 = u64::MAX;

impl Stepper {
    /// Extends the behaviour by a shortest path to a state where `goal` holds, and says how that
    /// went.
    pub(super) fn reach(&mut self, goal: &str, progress: Progress) -> Answer<String> {
        // Such a path is a counterexample to the invariant that the goal never holds.
        let (expr, plan) = self.predicate(goal)?;
        let never = Expr {
            span: expr.span,
            kind: Arc::new(ExprKind::Builtin(Builtin::Not, vec![expr])),
        };
        let mut plan = with_only_invariant(plan, goal, never);
        plan.start = self.past().last().map(|choice| choice.step.state.clone());

        let report = self.search(&plan, NO_LIMIT, progress);
        let states = report.counts.distinct;
        match report.verdict {
            Verdict::Invariant if report.trace.len() <= 1 && plan.start.is_some() => {
                Ok("That holds already.".to_owned())
            }
            Verdict::Invariant => {
                // The path that was found starts with the current state.
                let mut trace = self.trace().to_text();
                trace.steps.truncate(self.session.at.saturating_sub(1));
                trace.steps.extend(report.trace.to_text().steps);
                self.load_trace(trace, self.session.off.clone())?;
                Ok(format!("Reached in {}.", length_in_words(&report.trace)))
            }
            Verdict::Ok => Ok(format!(
                "No state that can be reached from here{} satisfies that ({states} searched).",
                within_constraints(&plan)
            )),
            Verdict::Incomplete => Ok(format!("Stopped after {states} states, with none found.")),
            _ => Err(Problem::of(report, self.sources())),
        }
    }

    /// Searches from the initial states for a violation of each thing that the spec checks, or of
    /// `invariant` alone unless that is empty. The last one found, which takes longest to show,
    /// becomes the behaviour. The text is about whatever was not violated.
    pub(super) fn find_violations(
        &mut self,
        invariant: &str,
        progress: Progress,
    ) -> Answer<(Vec<Finding>, String)> {
        let mut plan = if invariant.is_empty() {
            self.spec.plan.clone()
        } else {
            let (expr, plan) = self.predicate(invariant)?;
            with_only_invariant(plan, invariant, expr)
        };
        if checked_names(&plan).is_empty() {
            let error = Diagnostic::new("there is nothing to break");
            return Err(error.help("name an invariant, or use --inv").into());
        }

        let mut findings = Vec::new();
        let conclusion = loop {
            let remaining = checked_names(&plan);
            if remaining.is_empty() {
                break String::new();
            }

            let limit = if findings.is_empty() { NO_LIMIT } else { FURTHER_STATES };
            let report = self.search(&plan, limit, progress);
            let (_, violated) = report.violated.clone().unwrap_or_default();
            let states = report.counts.distinct;
            let names = remaining.join(", ");
            let violation = match report.verdict {
                Verdict::Ok => {
                    let within = within_constraints(&plan);
                    break format!("No violation in all {states} states{within}: {names}.");
                }
                Verdict::Incomplete => {
                    break format!(
                        "Stopped after {states} states, so these are undecided: {names}."
                    );
                }
                Verdict::Deadlock => "There is a deadlock".to_owned(),
                Verdict::Invariant | Verdict::Property => format!("{violated} breaks"),
                _ if report.trace.is_empty() => return Err(Problem::of(report, self.sources())),
                _ => {
                    let message = report.errors.first().map_or("", |error| &error.message);
                    format!("Evaluation fails ({message})")
                }
            };

            self.load_trace(report.trace.to_text(), self.session.off.clone())?;
            findings.push(Finding {
                text: format!("{violation} after {}.", length_in_words(&report.trace)),
                session: self.session.clone(),
            });

            // The next search is for the rest. If nothing drops out, it would end in the same way.
            plan.check_deadlock &= report.verdict != Verdict::Deadlock;
            plan.invariants.retain(|named| named.name != violated);
            plan.properties.retain(|named| named.name != violated);
            if checked_names(&plan).len() == remaining.len() {
                break "The search cannot go past that.".to_owned();
            }
        };
        Ok((findings, conclusion))
    }

    /// Resolves a state predicate. The plan is the spec's, with a program that has the predicate.
    fn predicate(&mut self, text: &str) -> Answer<(Expr, Plan)> {
        let (expr, level, plan) = self.spec.resolve(text)?;
        if !matches!(level, Level::Constant | Level::State) {
            let error = Diagnostic::new("this takes a formula about one state").at(expr.span);
            return Err(self.spec.error(error));
        }
        Ok((expr, plan))
    }

    /// Checks a plan until it has found about `limit` states, or is cancelled.
    fn search(&mut self, plan: &Plan, limit: u64, progress: Progress) -> Report {
        // The question need not be symmetric, nor a function of the view.
        let plan = Plan {
            assumptions: Vec::new(),
            postconditions: Vec::new(),
            symmetry: None,
            view: None,
            alias: None,
            ..plan.clone()
        };

        // The clock starts again at each batch of states, so only a runaway evaluation meets it.
        let interrupt = self.spec.setup.interrupt.clone();
        let time_limit = self.spec.setup.time_limit;
        self.spec.start_clock();
        let mut report = check::check(&plan, &self.spec.quiet_run(), &mut |counts| {
            interrupt.allow(Some(time_limit));
            progress(counts);
            counts.distinct < limit && !interrupt.is_cancelled()
        });

        if interrupt.is_cancelled() {
            report.verdict = Verdict::Incomplete;
            interrupt.resume();
        }
        report
    }
}

/// The plan with this invariant, and with no other, no property and no check for deadlock.
fn with_only_invariant(plan: Plan, name: &str, expr: Expr) -> Plan {
    Plan {
        invariants: vec![Named { name: name.to_owned(), expr }],
        properties: Vec::new(),
        check_deadlock: false,
        ..plan
    }
}

/// The names of all that a search of the plan could find violated.
fn checked_names(plan: &Plan) -> Vec<String> {
    let formulas = plan.invariants.iter().chain(&plan.properties);
    let mut names: Vec<String> = formulas.map(|named| named.name.clone()).collect();
    if plan.check_deadlock {
        names.push("deadlock".to_owned());
    }
    names
}

/// The words that qualify a claim about all states, if the plan has constraints.
fn within_constraints(plan: &Plan) -> &'static str {
    if plan.constraints.is_empty() && plan.action_constraints.is_empty() {
        ""
    } else {
        " within the constraints"
    }
}

/// Such as `3 steps`, for a trace of four states.
fn length_in_words(trace: &Trace) -> String {
    match trace.len().saturating_sub(1) {
        1 => "1 step".to_owned(),
        steps => format!("{steps} steps"),
    }
}
