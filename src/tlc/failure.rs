//! A violation or an error, and its trace, in TLC's words.

use super::flags::Flags;
use super::messages::{Code, Place, is_within, one_line};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::model::{Named, Plan, Transition};
use crate::report::{Report, Step, Verdict};
use crate::resolve::core::{Assumption, ExprKind};
use crate::trace::tla::{action_span, conjunction};

/// A report, with what it takes to print its failure, if it has one.
pub struct Failure<'a> {
    pub flags: &'a Flags,
    pub plan: &'a Plan,
    pub report: &'a Report,
    /// The steps of the trace, with the definitions that they come from. Some may be missing.
    pub steps: Vec<Transition>,
}

/// How TLC reports an error of evaluation, which depends on what was being evaluated.
struct ErrorClass {
    code: Code,
    /// What comes before the error's own message.
    heading: String,
    /// The verdict whose exit code TLC gives.
    verdict: Verdict,
}

impl Failure<'_> {
    /// Prints the failure, and gives the exit code that TLC has for it.
    pub fn print(&self) -> u8 {
        let report = self.report;
        let (role, name) = report.violated.clone().unwrap_or_default();
        let is_initial = report.trace.len() == 1;

        let mut exit_code = report.verdict.exit_code();
        match report.verdict {
            Verdict::Ok | Verdict::Incomplete => {}
            Verdict::Assumption => self.print_false_constant(&role, &name),
            Verdict::Deadlock => self.print_with_trace(Code::Deadlock, "Deadlock reached."),
            Verdict::Invariant if role == "property" => self.print_temporal(&name),
            Verdict::Invariant if is_initial => {
                self.print_initial(Code::InitialInvariant, &format!("Invariant {name}"));
            }
            Verdict::Invariant => {
                self.print_with_trace(Code::Invariant, &format!("Invariant {name} is violated."));
            }
            Verdict::Property if report.trace.lasso.is_some() => self.print_temporal(&name),
            Verdict::Property if is_initial => {
                self.print_initial(Code::InitialProperty, &format!("Property {name}"));
            }
            Verdict::Property => {
                let text = format!("Action property {name} is violated.");
                self.print_with_trace(Code::ActionProperty, &text);
            }
            Verdict::Assertion | Verdict::Error(_) => {
                for error in &report.errors {
                    exit_code = self.print_error(error);
                }
            }
        }
        exit_code
    }

    /// Prints that the initial state violates a formula, such as `Invariant Inv`.
    fn print_initial(&self, code: Code, formula: &str) {
        let state = self.state(None, &self.report.trace.steps[0]);
        let text = format!("{formula} is violated by the initial state:\n{state}");
        self.flags.printer.error(code, &text);
    }

    fn print_temporal(&self, name: &str) {
        let text = format!("Temporal property {name} was violated.\n");
        self.flags.printer.error(Code::TemporalProperty, &text);
        let is_temporal = true;
        self.print_trace(is_temporal);
    }

    /// Prints an error message, and then the trace that led to it.
    fn print_with_trace(&self, code: Code, text: &str) {
        self.flags.printer.error(code, text);
        let is_temporal = self.report.trace.lasso.is_some();
        self.print_trace(is_temporal);
    }

    /// Prints that a postcondition, a `_POSSIBLE` predicate or an assumption has failed.
    fn print_false_constant(&self, role: &str, name: &str) {
        let printer = &self.flags.printer;
        if role == "postcondition"
            && let Some(named) = self.plan.postconditions.iter().find(|named| named.name == name)
        {
            let text = format!("Postcondition {name} at {} is false.", self.place_of_body(named));
            printer.error(Code::PostconditionFalse, &text);
        } else if role == "possibility" {
            let text = format!("The _POSSIBLE predicate {name} was never witnessed.");
            printer.error(Code::PostconditionFalse, &text);
        } else {
            let place = match self.assumption_named(name) {
                Some(assumption) => self.place(assumption.body.span).to_string(),
                None => name.to_owned(),
            };
            printer.error(Code::AssumptionFalse, &format!("Assumption {place} is false."));
        }
    }

    /// The assumption that a report calls `name`. One with no name is called `at` its location.
    fn assumption_named(&self, name: &str) -> Option<&Assumption> {
        let sources = &self.plan.program.sources;
        self.plan.assumptions.iter().find(|assumption| match &assumption.name {
            Some(own) => own == name,
            None => name.strip_prefix("at ") == Some(&sources.location(assumption.body.span)),
        })
    }

    /// Prints an error with its trace and its chain of calls, and gives TLC's exit code for it.
    fn print_error(&self, error: &Diagnostic) -> u8 {
        // The places that evaluation went through, outermost first.
        let calls = error.calls.iter().rev().map(|&(_, span)| span);
        let spans: Vec<Span> = calls.chain(error.span()).collect();
        let ErrorClass { code, heading, verdict } = self.classify(error, &spans);

        // The heading of an assertion is followed by its second argument alone.
        let message = one_line(error);
        let message = match code {
            Code::Assert => message.strip_prefix("assertion failed: ").unwrap_or(&message),
            _ => &message,
        };
        self.print_with_trace(code, &format!("{heading}{message}"));

        if !spans.is_empty() {
            let mut text = "The error occurred when TLC was evaluating the nested\n\
                 expressions at the following positions:\n"
                .to_owned();
            for (index, &span) in spans.iter().enumerate() {
                text += &format!("{index}. {}\n", self.place(span).spelt_out());
            }
            self.flags.printer.error(Code::NestedExpressions, &text);
        }
        verdict.exit_code()
    }

    /// Works out what was being evaluated, from the places that evaluation went through.
    fn classify(&self, error: &Diagnostic, spans: &[Span]) -> ErrorClass {
        let plan = self.plan;
        let verdict = self.report.verdict;
        let went_through = |whole: Span| spans.iter().any(|&span| is_within(span, whole));
        let was_evaluating = |formula: &&Named| match error.calls.last() {
            Some((outermost, _)) => *outermost == formula.name,
            None => went_through(formula.expr.span),
        };

        if let Some(assumption) = plan.assumptions.iter().find(|it| went_through(it.body.span)) {
            let place = self.place(assumption.body.span);
            ErrorClass {
                code: Code::AssumptionFailed,
                heading: format!("Evaluating assumption {place} failed.\n"),
                verdict: Verdict::Assumption,
            }
        } else if self.report.trace.is_empty()
            && let Some(named) = plan.postconditions.iter().find(was_evaluating)
        {
            let place = self.place_of_body(named);
            ErrorClass {
                code: Code::PostconditionFailed,
                heading: format!("Evaluating postcondition {} at {place} failed.\n", named.name),
                verdict: Verdict::Assumption,
            }
        } else if verdict == Verdict::INVARIANT_EVALUATION
            && let Some(named) = plan.invariants.iter().find(was_evaluating)
        {
            let heading = format!("Evaluating invariant {} failed.\n", named.name);
            ErrorClass { code: Code::InvariantFailed, heading, verdict }
        } else if verdict == Verdict::Assertion {
            let heading =
                "The first argument of Assert evaluated to FALSE; the second argument was:\n";
            ErrorClass {
                code: Code::Assert,
                heading: heading.to_owned(),
                verdict,
            }
        } else {
            ErrorClass {
                code: Code::General,
                heading: String::new(),
                verdict,
            }
        }
    }

    /// Prints the trace, if there is one. TLC has a heading of its own for a temporal property's.
    fn print_trace(&self, is_temporal: bool) {
        let trace = &self.report.trace;
        let printer = &self.flags.printer;
        if trace.is_empty() {
            return;
        }

        if is_temporal {
            let heading = "The following behavior constitutes a counter-example:\n";
            printer.error(Code::CounterExample, heading);
        } else {
            printer.error(Code::Behaviour, "The behavior up to this point is:");
        }

        let mut before = None;
        for (index, step) in trace.steps.iter().enumerate() {
            let action = match before {
                Some(_) => self.action(index, &step.action),
                None => "<Initial predicate>".to_owned(),
            };
            let state = self.state(before, step);
            printer.state(Code::State, index + 1, &format!("{action}\n{state}"));
            before = Some(step);
        }

        if let Some(lasso) = &trace.lasso {
            if lasso.to == trace.len() {
                printer.state(Code::Stuttering, trace.len() + 1, "Stuttering");
            } else {
                printer.back_to(lasso.to, &self.action(trace.len(), &lasso.action));
            }
        }
    }

    /// The action of the step at this index, with the place of its definition.
    fn action(&self, index: usize, name: &str) -> String {
        let definition = self.steps.get(index).and_then(|step| step.definition);
        format!("<{name} {}>", self.place(action_span(self.plan, definition)))
    }

    /// A state as a conjunction. With `-difftrace`, it has only what differs from the one before.
    fn state(&self, before: Option<&Step>, step: &Step) -> String {
        let left_out = match before {
            Some(before) if self.flags.differences => before.shown(),
            _ => &[],
        };

        let mut equations = Vec::new();
        for variable @ (name, value) in step.shown() {
            if !left_out.contains(variable) {
                equations.push(format!("{name} = {}", self.report.field_orders.print(*value)));
            }
        }
        conjunction(&equations, step.shown().len())
    }

    /// The place of a formula, or of the body of its definition if it is only a name.
    fn place_of_body(&self, named: &Named) -> Place {
        self.place(match *named.expr.kind {
            ExprKind::Defined(definition, _) => self.plan.program[definition].body.span,
            _ => named.expr.span,
        })
    }

    fn place(&self, span: Span) -> Place {
        Place::of(span, &self.plan.program.sources)
    }
}
