//! The JSON form of a report, which every command's `--json` starts with. These fields and their
//! order are a contract: they may be added to, and never changed.

use serde::Serialize;

use crate::base::diagnostic;
use crate::base::source::Sources;
use crate::value::{FieldOrders, Value};
use crate::{eval, report};

/// The fields that all commands have in common.
#[derive(Serialize)]
pub struct Report {
    /// The name of the verdict.
    pub result: String,
    /// The name of the formula that failed.
    pub violated: Option<String>,
    pub distinct: u64,
    pub generated: u64,
    pub depth: usize,
    /// Every state up to this depth has been checked.
    pub covered_depth: usize,
    pub trace: Vec<Step>,
    #[serde(rename = "loop")]
    pub lasso: Option<report::Lasso>,
    pub reason: Option<Reason>,
    pub warnings: Vec<Diagnostic>,
    /// The first of `errors`.
    pub error: Option<Diagnostic>,
    pub errors: Vec<Diagnostic>,
    pub coverage: Option<Coverage>,
}

impl Report {
    /// The JSON form of a report whose spans point into `sources`.
    pub fn new(report: &report::Report, sources: &Sources) -> Report {
        let orders = &report.field_orders;
        let errors = Diagnostic::list(&report.errors, sources);
        Report {
            result: report.verdict.name().to_owned(),
            violated: report.violated_name().map(str::to_owned),
            distinct: report.counts.distinct,
            generated: report.counts.generated,
            depth: report.counts.depth,
            covered_depth: report.counts.covered,
            trace: Step::list(report),
            lasso: report.trace.lasso.clone(),
            reason: report.reason.as_ref().map(|reason| Reason::new(reason, sources, orders)),
            warnings: Diagnostic::list(&report.warnings, sources),
            error: errors.first().cloned(),
            errors,
            coverage: report.coverage.as_ref().map(|coverage| Coverage::new(coverage, sources)),
        }
    }

    /// The report of a command that succeeded, with no warnings.
    pub fn ok() -> Report {
        Report::new(&report::Report::default(), &Sources::default())
    }

    /// Adds the errors and warnings of another report. The first report with an error gives the
    /// result.
    pub fn merge(&mut self, other: Report) {
        if self.error.is_none() {
            self.result = other.result;
            self.error = other.error;
        }
        self.errors.extend(other.errors);
        self.warnings.extend(other.warnings);
    }

    /// This report, followed by the fields of a command's own struct.
    pub fn with<Fields: Serialize>(self, fields: Fields) -> Extended<Fields> {
        Extended { common: self, fields }
    }
}

/// One object with the common fields, and then a command's own.
#[derive(Serialize)]
pub struct Extended<Fields> {
    #[serde(flatten)]
    common: Report,
    #[serde(flatten)]
    fields: Fields,
}

/// An action, and the state that it leads to.
#[derive(Serialize)]
pub struct Step {
    action: String,
    state: Values,
}

impl Step {
    pub fn new(action: &str, state: &[(String, Value)], orders: &FieldOrders) -> Step {
        Step {
            action: action.to_owned(),
            state: Values::new(state, orders),
        }
    }

    /// The steps of a report's trace, with the alias in place of each state that has one.
    pub fn list(report: &report::Report) -> Vec<Step> {
        let steps = report.trace.steps.iter();
        steps
            .map(|step| Step::new(&step.action, step.shown(), &report.field_orders))
            .collect()
    }
}

/// An object from names to their values, as TLA+ text. A name that is given twice keeps its first
/// place and its last value.
#[derive(Serialize)]
pub struct Values(serde_json::Map<String, serde_json::Value>);

impl Values {
    /// Prints each value, with the fields of records in these orders.
    pub fn new(named: &[(String, Value)], orders: &FieldOrders) -> Values {
        named.iter().map(|(name, value)| (name.clone(), orders.print(*value))).collect()
    }
}

impl FromIterator<(String, String)> for Values {
    fn from_iter<Texts: IntoIterator<Item = (String, String)>>(texts: Texts) -> Values {
        Values(texts.into_iter().map(|(name, text)| (name, text.into())).collect())
    }
}

/// An error or a warning.
#[derive(Clone, Serialize)]
pub struct Diagnostic {
    /// The help is part of the message too, for programs that show nothing else.
    message: String,
    location: Option<String>,
    /// The kind of a warning.
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<&'static str>,
    /// The definitions that evaluation was inside, innermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    calls: Vec<Call>,
}

/// A definition, and the place that used it.
#[derive(Clone, Serialize)]
struct Call {
    name: String,
    location: String,
}

impl Diagnostic {
    /// The JSON form of each of these diagnostics.
    pub fn list(diagnostics: &[diagnostic::Diagnostic], sources: &Sources) -> Vec<Diagnostic> {
        diagnostics
            .iter()
            .map(|diagnostic| Diagnostic::new(diagnostic, sources))
            .collect()
    }

    fn new(diagnostic: &diagnostic::Diagnostic, sources: &Sources) -> Diagnostic {
        let message = match &diagnostic.help {
            Some(help) => format!("{} ({help})", diagnostic.message),
            None => diagnostic.message.clone(),
        };

        let mut calls = Vec::new();
        for (name, span) in &diagnostic.calls {
            calls.push(Call {
                name: name.clone(),
                location: sources.location(*span),
            });
        }

        Diagnostic {
            message,
            location: diagnostic.span().map(|span| sources.location(span)),
            code: diagnostic.code(),
            calls,
        }
    }
}

/// The part of a violated formula that is false.
#[derive(Serialize)]
pub struct Reason {
    formula: String,
    location: String,
    /// The definitions that it is inside, outermost first.
    within: Vec<String>,
    bindings: Values,
}

impl Reason {
    fn new(reason: &eval::Reason, sources: &Sources, orders: &FieldOrders) -> Reason {
        Reason {
            formula: sources.text(reason.span).to_owned(),
            location: sources.location(reason.span),
            within: reason.within.clone(),
            bindings: Values::new(&reason.bindings, orders),
        }
    }
}

/// What a search exercised.
#[derive(Serialize)]
pub struct Coverage {
    actions: Vec<ActionCoverage>,
    unevaluated: Vec<Unevaluated>,
}

#[derive(Serialize)]
struct ActionCoverage {
    name: String,
    location: String,
    /// The number of states in which the action was enabled.
    enabled: u64,
    new_states: u64,
}

/// An expression that was never evaluated.
#[derive(Serialize)]
struct Unevaluated {
    location: String,
    text: String,
}

impl Coverage {
    fn new(coverage: &report::Coverage, sources: &Sources) -> Coverage {
        let actions = coverage.actions.iter().map(|(name, span, tally)| ActionCoverage {
            name: name.clone(),
            location: sources.location(*span),
            enabled: tally.enabled,
            new_states: tally.found,
        });
        let unevaluated = coverage.unevaluated.iter().map(|&span| Unevaluated {
            location: sources.location(span),
            text: sources.text(span).to_owned(),
        });
        Coverage {
            actions: actions.collect(),
            unevaluated: unevaluated.collect(),
        }
    }
}
