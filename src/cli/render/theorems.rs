//! What a check of written proofs found, as text and as JSON.

use std::time::Instant;

use serde::Serialize;

use super::diagnostics;
use super::proof::{Obligations, ProveFields, with_constants};
use super::summary::evidence;
use super::text::{listed, on_one_line, shortened};
use crate::base::source::{Sources, Span};
use crate::prove::proof::{Failure, Outcome, Status, TheoremOutcome};
use crate::report::{Verdict, json};
use crate::terminal::output::{self, counted};

/// The outcome, and what else decides the advice.
pub struct Findings {
    pub outcome: Outcome,
    /// Whether Z3 would have been used, had it been on PATH.
    pub lacks_z3: bool,
    /// Whether the time ran out.
    pub is_late: bool,
}

/// The most failed obligations that are shown in full.
const MAX_SHOWN: usize = 20;

/// The width at which the text of a fact is cut short.
const FACT_WIDTH: usize = 160;

impl Findings {
    pub fn verdict(&self) -> Verdict {
        match self.outcome.refutation() {
            Some(_) => Verdict::Invariant,
            None if self.outcome.is_complete() => Verdict::Ok,
            None => Verdict::Incomplete,
        }
    }

    /// Prints the warnings and the failed obligations on standard error, and then the summary.
    pub fn print(&self, sources: &Sources, started: Instant) {
        diagnostics::print(&self.outcome.warnings, sources);
        self.print_failures(sources);

        let mut paragraphs = Vec::new();
        let theorems = &self.outcome.theorems;
        paragraphs.extend(theorems.iter().flat_map(|theorem| counterexample(theorem, sources)));
        if let Some(width) = theorems.iter().map(|it| it.name.chars().count()).max() {
            let rows: Vec<_> = theorems.iter().map(|theorem| row(theorem, width)).collect();
            paragraphs.push(rows.join("\n"));
        }
        let lines =
            [self.headline()].into_iter().chain(self.advice()).chain([self.totals(started)]);
        paragraphs.push(lines.collect::<Vec<_>>().join("\n"));
        output::line(&paragraphs.join("\n\n"));
    }

    pub fn print_failures(&self, sources: &Sources) {
        let failures = &self.outcome.failures;
        for failure in failures.iter().take(MAX_SHOWN) {
            diagnostics::print([&failure.diagnostic], sources);
            output::note(&format!("{}\n", sequent(failure, sources)));
        }
        if let Some(more @ 1..) = failures.len().checked_sub(MAX_SHOWN) {
            output::note(&format!("and {more} more, which --json lists\n"));
        }
    }

    /// A sentence on what is proved, and given what.
    fn headline(&self) -> String {
        let Outcome { theorems, step, assumes, .. } = &self.outcome;
        let count = |status| theorems.iter().filter(|it| it.status == status).count() as u64;
        let proved = count(Status::Proved);
        let all = theorems.len() as u64;

        let claim = match step {
            Some(step) if self.outcome.is_complete() => {
                return format!("{} follows from the facts that it cites.", capitalised(step));
            }
            Some(step) => return format!("{} is not proved.", capitalised(step)),
            None if all == 1 && proved == 1 => {
                format!("{} is proved", capitalised(&theorems[0].name))
            }
            None if all == proved => format!("All {all} theorems are proved"),
            None => format!(
                "{proved} of {} {} proved",
                counted(all, "theorem"),
                if proved == 1 { "is" } else { "are" }
            ),
        };
        match assumes.is_empty() || proved == 0 {
            true => format!("{claim}."),
            false => textwrap::fill(&format!("{claim}, given {}.", listed(assumes)), 100),
        }
    }

    fn advice(&self) -> Option<String> {
        let advice = if self.outcome.is_complete() {
            let has_no_proof = self.outcome.step.is_none() && self.outcome.total == 0;
            has_no_proof
                .then_some("To prove an invariant with no written proof, give it with --inv.")?
        } else if self.is_late {
            "The time of --timeout ran out."
        } else if self.lacks_z3 && self.outcome.z3_may_help && self.outcome.refutation().is_none() {
            "Z3 may prove more, and prove uses it if it is on PATH: install it, as with \
             `apt install z3` or `brew install z3`."
        } else {
            return None;
        };
        Some(textwrap::fill(advice, 100))
    }

    /// A sentence such as `Proved 40 of 42 obligations, 3 of them by z3, in 0.31 s.`
    fn totals(&self, started: Instant) -> String {
        let Outcome { total, proved, by_z3, remembered, .. } = self.outcome;
        let obligations = Obligations { total, proved };
        obligations.sentence(by_z3, remembered, started.elapsed().as_secs_f64())
    }

    pub fn to_json(&self, sources: &Sources) -> json::Extended<ProveFields<'_>> {
        let Outcome { total, proved, failures, theorems, .. } = &self.outcome;
        let errors: Vec<_> = failures.iter().map(|failure| failure.diagnostic.clone()).collect();

        let refutation = self.outcome.refutation();
        let mut common = refutation
            .map_or_else(json::Report::ok, |(_, it)| json::Report::new(&it.report, sources));
        common.violated = refutation.map(|(name, _)| name.to_owned());
        common.result = self.verdict().name().to_owned();
        common.warnings = json::Diagnostic::list(&self.outcome.warnings, sources);
        common.errors = json::Diagnostic::list(&errors, sources);
        common.error = common.errors.first().cloned();
        common.with(ProveFields {
            obligations: Obligations { total: *total, proved: *proved },
            assumes: &self.outcome.assumes,
            theorems: theorems.iter().map(|theorem| TheoremFields::new(theorem, sources)).collect(),
            open: errors.into_iter().map(|error| error.message).collect(),
            unproved: failures.iter().map(|failure| FailureFields::new(failure, sources)).collect(),
            constants: refutation.map(|(_, it)| it.constants.iter().cloned().collect()),
            ..ProveFields::default()
        })
    }
}

fn word(status: Status) -> &'static str {
    match status {
        Status::Proved => "proved",
        Status::Omitted => "omitted",
        Status::Unproved => "unproved",
        Status::Refuted => "refuted",
    }
}

/// The paragraphs on what refutes a theorem, if anything does.
fn counterexample(theorem: &TheoremOutcome, sources: &Sources) -> Vec<String> {
    let Some(example) = &theorem.example else { return Vec::new() };
    let name = capitalised(&theorem.name);
    let mut paragraphs = vec![format!("{name} is false.{}", with_constants(&example.constants))];

    // The one state of a theorem about constants has nothing to show.
    let has_variables = example.report.trace.steps.iter().any(|step| !step.state.is_empty());
    let shown = evidence(&example.report, sources);
    paragraphs.extend(shown.into_iter().skip(usize::from(!has_variables)));
    paragraphs
}

/// A theorem's row in the table of results, whose names are so wide.
fn row(theorem: &TheoremOutcome, width: usize) -> String {
    let mut remarks = Vec::new();
    if theorem.failures > 0 {
        remarks.push(format!("{} open", counted(theorem.failures as u64, "obligation")));
    }
    if !theorem.lacks.is_empty() {
        remarks.push(format!("cites the unproved {}", listed(&theorem.lacks)));
    }
    if !theorem.assumes.is_empty() {
        remarks.push(format!("given {}", listed(&theorem.assumes)));
    }
    let row =
        format!("{:<width$}  {:<8}  {}", theorem.name, word(theorem.status), remarks.join("; "));
    row.trim_end().to_owned()
}

/// The goal of a failed obligation, and all that it could use.
fn sequent(failure: &Failure, sources: &Sources) -> String {
    let text = |span: Span| shortened(&on_one_line(sources.text(span)), FACT_WIDTH);
    let mut lines = Vec::new();
    for (at, &span) in failure.goal.iter().enumerate() {
        lines.push(format!("  {:<14}{}", if at == 0 { "goal:" } else { "  after:" }, text(span)));
    }

    let facts: Vec<String> = match &failure.facts[..] {
        [] => vec!["none".to_owned()],
        facts => facts
            .iter()
            .map(|(label, span)| labelled(label.as_deref(), text(*span)))
            .collect(),
    };
    for (at, fact) in facts.iter().enumerate() {
        lines.push(format!("  {:<14}{fact}", if at == 0 { "facts in use:" } else { "" }));
    }

    if !failure.hidden.is_empty() {
        lines.push(format!("  {:<14}{}", "not expanded:", failure.hidden.join(", ")));
    }
    lines.join("\n")
}

/// The text of a fact, with its name unless the text has that.
fn labelled(label: Option<&str>, text: String) -> String {
    match label {
        Some(label) if !text.split_whitespace().take(2).any(|word| word.starts_with(label)) => {
            format!("{text}  (from {label})")
        }
        _ => text,
    }
}

fn capitalised(name: &str) -> String {
    match name.split_once(' ') {
        Some(("step", rest)) => format!("Step {rest}"),
        Some(("the", rest)) => format!("The {rest}"),
        _ => name.to_owned(),
    }
}

/// A theorem in the JSON report.
#[derive(Serialize)]
pub struct TheoremFields<'a> {
    name: &'a str,
    location: String,
    result: &'static str,
    assumes: &'a [String],
}

impl<'a> TheoremFields<'a> {
    fn new(theorem: &'a TheoremOutcome, sources: &Sources) -> TheoremFields<'a> {
        TheoremFields {
            name: &theorem.name,
            location: sources.location(theorem.span),
            result: word(theorem.status),
            assumes: &theorem.assumes,
        }
    }
}

/// A failed obligation in the JSON report.
#[derive(Serialize)]
pub struct FailureFields<'a> {
    message: &'a str,
    location: Option<String>,
    goal: String,
    facts: Vec<String>,
    not_expanded: &'a [String],
    hint: Option<&'a str>,
}

impl<'a> FailureFields<'a> {
    fn new(failure: &'a Failure, sources: &Sources) -> FailureFields<'a> {
        let text = |span: &Span| on_one_line(sources.text(*span));
        FailureFields {
            message: &failure.diagnostic.message,
            location: failure.diagnostic.span().map(|span| sources.location(span)),
            goal: failure.goal.iter().map(text).collect::<Vec<_>>().join(", after "),
            facts: failure
                .facts
                .iter()
                .map(|(label, span)| labelled(label.as_deref(), text(span)))
                .collect(),
            not_expanded: &failure.hidden,
            hint: failure.diagnostic.help.as_deref(),
        }
    }
}
