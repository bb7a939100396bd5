//! A violation or an error, and its trace, in TLC's words.

use super::flags::Flags;
use super::loading::text;
use super::messages::{Code, Place};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::model::{Named, Plan, Transition};
use crate::report::{Report, Step, Verdict};
use crate::resolve::core::ExprKind;
use crate::trace::tla::{action_span, conjunction};

pub struct Failure<'a> {
    pub flags: &'a Flags,
    pub plan: &'a Plan,
    pub report: &'a Report,
    pub steps: Vec<Transition>,
}

impl Failure<'_> {
    fn place(&self, span: Span) -> Place {
        Place::of(span, &self.plan.program.sources)
    }

    /// Gives the exit code that TLC has for it.
    pub fn print(&self) -> u8 {
        let report = self.report;
        let printer = &self.flags.printer;
        let (role, name) = report.violated.clone().unwrap_or_default();
        let initial = |code, role: &str| {
            let state = self.state(None, &report.trace.steps[0]);
            printer
                .error(code, &format!("{role} {name} is violated by the initial state:\n{state}"));
        };
        let violation = |code, text: String| {
            printer.error(code, &text);
            self.behaviour();
        };
        match (report.verdict, report.trace.len(), &report.trace.lasso) {
            (Verdict::Ok | Verdict::Incomplete, ..) => {}
            (Verdict::Assumption, ..) => self.false_constant(&role, &name),
            (Verdict::Deadlock, ..) => violation(Code::Deadlock, "Deadlock reached.".to_owned()),
            (Verdict::Invariant, ..) if role == "property" => {
                printer.error(
                    Code::TemporalProperty,
                    &format!("Temporal property {name} was violated.\n"),
                );
                self.behaviour_under(true);
            }
            (Verdict::Invariant, 1, _) => initial(Code::InitialInvariant, "Invariant"),
            (Verdict::Invariant, ..) => {
                violation(Code::Invariant, format!("Invariant {name} is violated."))
            }
            (Verdict::Property, _, Some(_)) => {
                violation(
                    Code::TemporalProperty,
                    format!("Temporal property {name} was violated.\n"),
                );
            }
            (Verdict::Property, 1, _) => initial(Code::InitialProperty, "Property"),
            (Verdict::Property, ..) => {
                violation(Code::ActionProperty, format!("Action property {name} is violated."))
            }
            (Verdict::Assertion | Verdict::Error(_), ..) => {
                return report
                    .errors
                    .iter()
                    .fold(report.verdict.exit_code(), |_, error| self.error(error));
            }
        }
        report.verdict.exit_code()
    }

    fn false_constant(&self, role: &str, name: &str) {
        let program = &self.plan.program;
        let printer = &self.flags.printer;
        if let Some(named) = self
            .plan
            .postconditions
            .iter()
            .find(|named| role == "postcondition" && named.name == name)
        {
            let place = self.place(self.body(named));
            return printer.error(
                Code::PostconditionFalse,
                &format!("Postcondition {name} at {place} is false."),
            );
        }

        if role == "possibility" {
            return printer.error(
                Code::PostconditionFalse,
                &format!("The _POSSIBLE predicate {name} was never witnessed."),
            );
        }

        let assumption = self.plan.assumptions.iter().find(|assumption| match &assumption.name {
            Some(own) => own == name,
            None => {
                name.strip_prefix("at ") == Some(&program.sources.location(assumption.body.span))
            }
        });
        let place = assumption
            .map_or(name.to_owned(), |assumption| self.place(assumption.body.span).to_string());
        printer.error(Code::AssumptionFalse, &format!("Assumption {place} is false."));
    }

    fn body(&self, named: &Named) -> Span {
        match *named.expr.kind {
            ExprKind::Defined(definition, _) => self.plan.program[definition].body.span,
            _ => named.expr.span,
        }
    }

    fn error(&self, error: &Diagnostic) -> u8 {
        let plan = self.plan;
        let verdict = self.report.verdict;
        let message = text(error);
        let spans: Vec<Span> =
            error.calls.iter().rev().map(|call| call.1).chain(error.span()).collect();
        let is_in = |whole: Span| {
            spans.iter().any(|span| {
                span.file == whole.file && whole.start <= span.start && span.end <= whole.end
            })
        };
        let among = |formulas: &'_ [Named]| {
            let outermost = error.calls.last().map(|call| &call.0);
            let found = formulas
                .iter()
                .find(|named| outermost.map_or(is_in(named.expr.span), |it| *it == named.name));
            found.map(|named| (named.name.clone(), self.place(self.body(named))))
        };
        let assumption = plan
            .assumptions
            .iter()
            .map(|assumption| assumption.body.span)
            .find(|&span| is_in(span));
        let (code, heading, exit) = match (
            assumption,
            among(&plan.postconditions),
            among(&plan.invariants),
        ) {
            (Some(span), ..) => (
                Code::AssumptionFailed,
                format!("Evaluating assumption {} failed.\n", self.place(span)),
                Verdict::Assumption,
            ),
            (_, Some((name, place)), _) if self.report.trace.is_empty() => (
                Code::PostconditionFailed,
                format!("Evaluating postcondition {name} at {place} failed.\n"),
                Verdict::Assumption,
            ),
            (.., Some((name, _))) if verdict == Verdict::INVARIANT_EVALUATION => {
                (Code::InvariantFailed, format!("Evaluating invariant {name} failed.\n"), verdict)
            }
            _ if verdict == Verdict::Assertion => {
                let heading =
                    "The first argument of Assert evaluated to FALSE; the second argument was:\n";
                (Code::Assert, heading.to_owned(), verdict)
            }
            _ => (Code::General, String::new(), verdict),
        };

        let argument = message
            .strip_prefix("assertion failed: ")
            .filter(|_| matches!(code, Code::Assert));
        self.flags.printer.error(code, &(heading + argument.unwrap_or(&message)));
        self.behaviour();
        if !spans.is_empty() {
            let list = spans
                .iter()
                .enumerate()
                .map(|(at, &span)| format!("{at}. {}\n", self.place(span).spelt_out()));
            let heading = "The error occurred when TLC was evaluating the nested\n\
                 expressions at the following positions:";
            self.flags.printer.error(
                Code::NestedExpressions,
                &format!("{heading}\n{}", list.collect::<String>()),
            );
        }
        exit.exit_code()
    }

    fn behaviour(&self) {
        self.behaviour_under(self.report.trace.lasso.is_some());
    }

    /// `is_temporal` picks the heading that TLC has for a temporal property.
    fn behaviour_under(&self, is_temporal: bool) {
        let report = self.report;
        let printer = &self.flags.printer;
        match is_temporal {
            _ if report.trace.is_empty() => return,
            true => printer.error(
                Code::CounterExample,
                "The following behavior constitutes a counter-example:\n",
            ),
            false => printer.error(Code::Behaviour, "The behavior up to this point is:"),
        }

        let action = |at: usize, name: &str| {
            let definition = self.steps.get(at).and_then(|step| step.definition);
            format!("<{name} {}>", self.place(action_span(self.plan, definition)))
        };
        for (at, step) in report.trace.steps.iter().enumerate() {
            let before = at.checked_sub(1).map(|before| &report.trace.steps[before]);
            let heading =
                before.map_or("<Initial predicate>".to_owned(), |_| action(at, &step.action));
            printer.state(Code::State, at + 1, &format!("{heading}\n{}", self.state(before, step)));
        }

        let after = report.trace.len();
        match &report.trace.lasso {
            Some(lasso) if lasso.to == after => {
                printer.state(Code::Stuttering, after + 1, "Stuttering")
            }
            Some(lasso) => printer.back_to(lasso.to, &action(after, &lasso.action)),
            None => {}
        }
    }

    fn state(&self, before: Option<&Step>, step: &Step) -> String {
        let known = before
            .filter(|_| self.flags.differences)
            .map_or(&[][..], |before| before.shown());
        let shown = step.shown().iter().filter(|variable| !known.contains(variable));
        let equation = |(name, value): &(String, _)| {
            format!("{name} = {}", self.report.field_orders.print(*value))
        };
        conjunction(&shown.map(equation).collect::<Vec<_>>(), step.shown().len())
    }
}
