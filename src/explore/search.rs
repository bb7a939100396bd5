//! "Get me to" and "what if": the model checker's own search, on a plan made for the question.

use std::sync::Arc;

use serde::Serialize;

use super::stepper::{Session, Stepper};
use super::{Answer, Problem};
use crate::base::diagnostic::Diagnostic;
use crate::check;
use crate::model::{Named, Plan};
use crate::report::{Report, Verdict};
use crate::resolve::core::{Builtin, Expr, ExprKind, Level};
use crate::search::Counts;

/// Hears how far a search is.
pub type Progress<'a> = &'a mut (dyn FnMut(Counts) + Send);

/// Something that breaks, with a shortest behaviour that shows it.
#[derive(Clone, Serialize)]
pub struct Finding {
    pub text: String,
    pub session: Session,
}

/// Once something has broken, each search for more ends at about this many states.
const FURTHER_STATES: u64 = 100_000;

impl Stepper {
    /// Extends the behaviour by a shortest path to a state where `goal` holds.
    pub(super) fn reach(&mut self, goal: &str, progress: Progress) -> Answer<String> {
        let (expr, plan) = self.predicate(goal)?;
        let never = Expr {
            span: expr.span,
            kind: Arc::new(ExprKind::Builtin(Builtin::Not, vec![expr])),
        };
        let plan = Plan {
            start: self.past().last().map(|choice| choice.step.state.clone()),
            invariants: vec![Named { name: goal.to_owned(), expr: never }],
            properties: Vec::new(),
            check_deadlock: false,
            ..plan
        };

        let report = self.search(&plan, u64::MAX, progress);
        match report.verdict {
            Verdict::Invariant => {
                let mut trace = self.trace().to_text();
                trace
                    .steps
                    .splice(self.session.at.saturating_sub(1).., report.trace.to_text().steps);
                Ok(match report.trace.len().saturating_sub(1) {
                    0 if plan.start.is_some() => "That holds already.".to_owned(),
                    steps => self
                        .load(trace, self.session.off.clone())
                        .map(|()| format!("Reached in {}.", steps_text(steps)))?,
                })
            }
            Verdict::Ok => Ok(format!(
                "No state that can be reached from here{} satisfies that ({} searched).",
                within(&plan),
                report.counts.distinct
            )),
            Verdict::Incomplete => {
                Ok(format!("Stopped after {} states, with none found.", report.counts.distinct))
            }
            _ => Err(Problem::of(report, self.spec.loader.sources())),
        }
    }

    /// Searches from the initial states for each thing that breaks, or for a state where `only` is
    /// false. The last one found, which takes longest to show, becomes the behaviour.
    pub(super) fn find_breaks(
        &mut self,
        only: &str,
        progress: Progress,
    ) -> Answer<(Vec<Finding>, String)> {
        let mut plan = self.spec.plan.clone();
        if !only.is_empty() {
            let (expr, wider) = self.predicate(only)?;
            let invariants = vec![Named { name: only.to_owned(), expr }];
            plan = Plan {
                invariants,
                properties: Vec::new(),
                check_deadlock: false,
                ..wider
            };
        }

        let mut findings: Vec<Finding> = Vec::new();
        loop {
            let names =
                plan.invariants.iter().chain(&plan.properties).map(|named| named.name.as_str());
            let names: Vec<&str> = names.chain(plan.check_deadlock.then_some("deadlock")).collect();
            let left = names.join(", ");
            if names.is_empty() && findings.is_empty() {
                return Err(Diagnostic::new("there is nothing to break")
                    .help("name an invariant, or use --inv")
                    .into());
            } else if names.is_empty() {
                return Ok((findings, String::new()));
            }

            let report = self.search(
                &plan,
                if findings.is_empty() { u64::MAX } else { FURTHER_STATES },
                progress,
            );
            let name = report.violated.clone().unwrap_or_default().1;
            let states = report.counts.distinct;
            let what = match report.verdict {
                Verdict::Ok => {
                    return Ok((
                        findings,
                        format!("No violation in all {states} states{}: {left}.", within(&plan)),
                    ));
                }
                Verdict::Incomplete => {
                    return Ok((
                        findings,
                        format!("Stopped after {states} states, so these are undecided: {left}."),
                    ));
                }
                Verdict::Deadlock => "There is a deadlock".to_owned(),
                Verdict::Invariant | Verdict::Property => format!("{name} breaks"),
                _ if report.trace.is_empty() => {
                    return Err(Problem::of(report, self.spec.loader.sources()));
                }
                _ => format!(
                    "Evaluation fails ({})",
                    report.errors.first().map_or("", |error| &error.message)
                ),
            };

            self.load(report.trace.to_text(), self.session.off.clone())?;
            let text =
                format!("{what} after {}.", steps_text(report.trace.len().saturating_sub(1)));
            findings.push(Finding { text, session: self.session.clone() });
            let before = names.len();
            plan.check_deadlock &= report.verdict != Verdict::Deadlock;
            plan.invariants.retain(|named| named.name != name);
            plan.properties.retain(|named| named.name != name);
            if plan.invariants.len() + plan.properties.len() + usize::from(plan.check_deadlock)
                == before
            {
                return Ok((findings, "The search cannot go past that.".to_owned()));
            }
        }
    }

    fn predicate(&mut self, text: &str) -> Answer<(Expr, Plan)> {
        match self.spec.resolve(text)? {
            (expr, Level::Constant | Level::State, plan) => Ok((expr, plan)),
            (expr, ..) => Err(self
                .spec
                .refusal(Diagnostic::new("this takes a formula about one state").at(expr.span))),
        }
    }

    fn search(&mut self, plan: &Plan, limit: u64, progress: Progress) -> Report {
        // The question need not be symmetric, nor a function of the view.
        let (assumptions, postconditions, symmetry, view, alias) = Default::default();
        let plan = Plan {
            assumptions,
            postconditions,
            symmetry,
            view,
            alias,
            ..plan.clone()
        };

        let interrupt = self.spec.setup.interrupt.clone();
        let time_limit = self.spec.setup.time_limit;

        // The clock starts again at each batch of states, so only a runaway evaluation meets it.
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

fn within(plan: &Plan) -> &'static str {
    if plan.constraints.is_empty() && plan.action_constraints.is_empty() {
        ""
    } else {
        " within the constraints"
    }
}

fn steps_text(steps: usize) -> String {
    format!("{steps} step{}", if steps == 1 { "" } else { "s" })
}
