//! What `induct` found, as text and as JSON: the table of conjuncts against actions, and the
//! status of each theorem.

use std::time::Instant;

use serde::Serialize;

use super::prover::constants_and_time;
use super::summary::evidence;
use super::text::listed;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::model::{Named, Plan};
use crate::prove::finite::{Cell, Judgement, Omission, Table, TheoremStatus};
use crate::report::{Report, json};
use crate::terminal::output::{self, counted};

/// The formulas that `induct` is asked about.
pub struct Question {
    /// The spec. The conjunction of its invariants is what should be inductive.
    pub plan: Plan,
    /// The type invariant.
    pub types: Option<Named>,
    /// The formula that the invariant should imply.
    pub goal: Option<Named>,
}

/// What `induct` found.
pub struct Findings {
    /// Each constant's name and value.
    pub constants: Vec<(String, String)>,
    /// Which actions keep which conjuncts, if an invariant was checked.
    pub table: Option<Table>,
    /// The status of each theorem, if theorems were checked.
    pub theorems: Option<Vec<Judgement>>,
    pub warnings: Vec<Diagnostic>,
}

impl Findings {
    /// The first counterexample: to induction, or else to the goal, or else to a theorem.
    pub fn counterexample(&self) -> Option<&Report> {
        if let Some(table) = &self.table {
            if let Some(report) = &table.counterexample {
                return Some(report);
            }
            if let Some(Err(report)) = &table.implies {
                return Some(report);
            }
        }
        self.theorems.iter().flatten().find_map(refutation)
    }

    /// The findings as text, without the warnings.
    pub fn render(&self, question: &Question, sources: &Sources, started: Instant) -> String {
        let mut paragraphs = Vec::new();
        if let Some(table) = &self.table {
            paragraphs.push(grid(table));
            paragraphs.extend(induction(table, question, sources));
            paragraphs.extend(implication(table, question, sources));
        }
        if let Some(judgements) = &self.theorems {
            paragraphs.extend(theorems(judgements, sources));
        }
        paragraphs.push(constants_and_time(&self.constants, started));
        paragraphs.join("\n\n")
    }

    /// The JSON report. Its common fields are those of the first counterexample.
    pub fn to_json(&self, sources: &Sources) -> json::Extended<InductFields<'_>> {
        let mut common = match self.counterexample() {
            Some(report) => json::Report::new(report, sources),
            None => json::Report::ok(),
        };
        common.warnings = json::Diagnostic::list(&self.warnings, sources);

        let mut fields = InductFields {
            summary: SummaryFields::default(),
            conjuncts: Vec::new(),
            needed: None,
            theorems: self.theorems.as_ref().map(|all| TheoremJson::list(all, sources)),
            constants: self.constants.iter().cloned().collect(),
        };
        if let Some(table) = &self.table {
            fields.summary.broken_by = table.broken_by();
            fields.summary.implies = table.implies.as_ref().map(Result::is_ok);
            fields.conjuncts = ConjunctJson::list(table);
            fields.needed = table.omissions.as_deref().map(OmissionJson::list);
        }
        common.with(fields)
    }
}

/// The table itself: a row for each conjunct, and a column for each action.
fn grid(table: &Table) -> String {
    let mut headings = vec![String::new()];
    headings.extend(table.actions.iter().cloned());

    let mut rows = vec![headings];
    for (conjunct, cells) in &table.rows {
        let mut row = vec![conjunct.clone()];
        row.extend(cells.iter().map(|cell| match cell {
            Cell::Kept => "ok".to_owned(),
            Cell::Undefined => "undefined".to_owned(),
            Cell::Broken => "BROKEN".to_owned(),
        }));
        rows.push(row);
    }
    output::table(&rows)
}

/// The paragraphs on whether the invariant is inductive.
fn induction(table: &Table, question: &Question, sources: &Sources) -> Vec<String> {
    let invariant = invariant_name(table, question);
    let Some(report) = &table.counterexample else {
        return vec![format!("{invariant} is inductive.")];
    };

    let conjunct = report.violated_name().unwrap_or("");
    let example = if report.trace.len() == 1 {
        format!("{conjunct} is false in this initial state:")
    } else {
        format!(
            "The first state below satisfies it, but may be unreachable. The step breaks \
             {conjunct}:"
        )
    };

    let actions = listed(&table.broken_by());
    let headline = format!("{invariant} is not inductive: it is broken by {actions}.\n{example}");
    let mut paragraphs = vec![headline];
    paragraphs.extend(evidence(report, sources));
    paragraphs
}

/// The conjunction that was checked, such as `TypeOK /\ Inv`.
fn invariant_name(table: &Table, question: &Question) -> String {
    let mut names: Vec<&str> = Vec::new();
    if let Some(types) = &question.types {
        names.push(&types.name);
    }

    // The type invariant, which has the first row, may be among the invariants too.
    for invariant in &question.plan.invariants {
        let (first_conjunct, _) = &table.rows[0];
        if invariant.name != *first_conjunct {
            names.push(&invariant.name);
        }
    }
    names.join(" /\\ ")
}

/// The paragraphs on whether the invariant implies the goal, and on which conjuncts are needed.
fn implication(table: &Table, question: &Question, sources: &Sources) -> Vec<String> {
    let goal = question.goal.as_ref().map_or("", |goal| &goal.name);
    let mut paragraphs = Vec::new();
    match &table.implies {
        None => {}
        Some(Ok(())) => paragraphs.push(format!("It implies {goal}.")),
        Some(Err(report)) => {
            paragraphs.push(format!(
                "It does not imply {goal}. This state satisfies it, but may be unreachable:"
            ));
            paragraphs.extend(evidence(report, sources));
        }
    }

    if let Some(all) = &table.omissions {
        paragraphs.push(omissions(all, goal));
    }
    paragraphs
}

/// A line for each conjunct, on what happens without it.
fn omissions(all: &[Omission], goal: &str) -> String {
    if all.is_empty() {
        return "There is no conjunct to leave out but the type invariant.".to_owned();
    }

    let mut lines: Vec<String> = all.iter().map(|one| omission(one, goal)).collect();
    let unneeded = all.iter().filter(|one| !one.is_needed()).count();
    if unneeded > 1 {
        lines.push("Each was left out alone; leaving out two may be too much.".to_owned());
    }
    lines.join("\n")
}

fn omission(omission: &Omission, goal: &str) -> String {
    let name = &omission.conjunct;
    let consequence = if !omission.broken_by.is_empty() {
        format!("the rest is broken by {}", listed(&omission.broken_by))
    } else if omission.leaves_undefined {
        "a step or another conjunct can be without a value".to_owned()
    } else if omission.implies == Some(false) {
        format!("the rest is inductive, but does not imply {goal}")
    } else {
        return format!("{name} can be left out.");
    };
    format!("{name} is needed: without it {consequence}.")
}

/// The paragraphs on theorems: a line for each, the totals, and then the counterexamples.
fn theorems(judgements: &[Judgement], sources: &Sources) -> Vec<String> {
    if judgements.is_empty() {
        return vec!["Neither the module nor one that it extends states a theorem.".to_owned()];
    }

    let mut lines = Vec::new();
    for judgement in judgements {
        let name = theorem_name(judgement, sources);
        let why = grounds(&judgement.status, sources);
        lines.push(match judgement.status {
            TheoremStatus::Holds(_) | TheoremStatus::HoldsWithin(_) => {
                format!("{name} holds {why}.")
            }
            TheoremStatus::Refuted(..) => format!("{name} is refuted {why}."),
            TheoremStatus::Skipped(_) => format!("{name} is skipped: {why}."),
        });
    }
    lines.push(theorem_totals(judgements));

    let mut paragraphs = vec![lines.join("\n")];
    for judgement in judgements {
        if let Some(report) = refutation(judgement) {
            paragraphs.push(format!("{} is false here:", theorem_name(judgement, sources)));
            paragraphs.extend(evidence(report, sources));
        }
    }
    paragraphs
}

/// A sentence such as `Of 3 theorems, 2 hold and 1 skipped.`
fn theorem_totals(judgements: &[Judgement]) -> String {
    let count = |wanted: &str| judgements.iter().filter(|it| result(&it.status) == wanted).count();

    let holding = count("holds");
    let verb = if holding == 1 { "holds" } else { "hold" };
    let mut totals = vec![format!("{holding} {verb}")];
    for other in ["refuted", "skipped"] {
        if count(other) > 0 {
            totals.push(format!("{} {other}", count(other)));
        }
    }

    format!("Of {}, {}.", counted(judgements.len() as u64, "theorem"), listed(&totals))
}

fn theorem_name(judgement: &Judgement, sources: &Sources) -> String {
    match &judgement.name {
        Some(name) => name.clone(),
        None => format!("The theorem at {}", sources.location(judgement.span)),
    }
}

/// The counterexample to a theorem, if it is refuted.
fn refutation(judgement: &Judgement) -> Option<&Report> {
    match &judgement.status {
        TheoremStatus::Refuted(report, _) => Some(report),
        _ => None,
    }
}

/// A theorem's status in one word.
fn result(status: &TheoremStatus) -> &'static str {
    match status {
        TheoremStatus::Holds(_) | TheoremStatus::HoldsWithin(_) => "holds",
        TheoremStatus::Refuted(..) => "refuted",
        TheoremStatus::Skipped(_) => "skipped",
    }
}

/// The words that follow [`result`], and say how or why.
fn grounds(status: &TheoremStatus, sources: &Sources) -> String {
    match status {
        TheoremStatus::Holds(grounds) => grounds.clone(),
        TheoremStatus::HoldsWithin(types) => format!("wherever {types} does"),
        TheoremStatus::Refuted(_, is_reachable) if *is_reachable => "by a behaviour".to_owned(),
        TheoremStatus::Refuted(report, _) if report.trace.is_empty() => {
            "at these constants".to_owned()
        }
        TheoremStatus::Refuted(..) => "in a state that may be unreachable".to_owned(),
        TheoremStatus::Skipped(why) => match why.span() {
            Some(span) => format!("{} ({})", why.message, sources.location(span)),
            None => why.message.clone(),
        },
    }
}

/// The fields that `induct` adds to the JSON report.
#[derive(Serialize)]
pub struct InductFields<'a> {
    #[serde(flatten)]
    summary: SummaryFields,
    conjuncts: Vec<ConjunctJson<'a>>,
    needed: Option<Vec<OmissionJson<'a>>>,
    theorems: Option<Vec<TheoremJson<'a>>>,
    constants: json::Values,
}

/// Those of the fields that are there even if an error kept `induct` from an answer.
#[derive(Default, Serialize)]
pub struct SummaryFields {
    /// The actions that break the invariant.
    broken_by: Vec<String>,
    /// Whether the invariant implies the goal, if there is one.
    implies: Option<bool>,
}

#[derive(Serialize)]
struct ConjunctJson<'a> {
    name: &'a str,
    broken_by: Vec<&'a str>,
}

impl ConjunctJson<'_> {
    fn list(table: &Table) -> Vec<ConjunctJson<'_>> {
        let mut conjuncts = Vec::new();
        for (name, cells) in &table.rows {
            let columns = table.actions.iter().zip(cells);
            let broken = columns.filter(|(_, cell)| **cell == Cell::Broken);
            let broken_by = broken.map(|(action, _)| action.as_str()).collect();
            conjuncts.push(ConjunctJson { name, broken_by });
        }
        conjuncts
    }
}

/// What happens to the rest of the invariant without one conjunct.
#[derive(Serialize)]
struct OmissionJson<'a> {
    name: &'a str,
    needed: bool,
    broken_by: &'a [String],
    implies: Option<bool>,
}

impl OmissionJson<'_> {
    fn list(omissions: &[Omission]) -> Vec<OmissionJson<'_>> {
        let all = omissions.iter().map(|omission| OmissionJson {
            name: &omission.conjunct,
            needed: omission.is_needed(),
            broken_by: &omission.broken_by,
            implies: omission.implies,
        });
        all.collect()
    }
}

#[derive(Serialize)]
struct TheoremJson<'a> {
    name: Option<&'a str>,
    location: String,
    result: &'static str,
    why: String,
    trace: Vec<json::Step>,
    /// The type invariant, if the theorem was shown to hold only where that does.
    assumes: Option<&'a str>,
}

impl TheoremJson<'_> {
    fn list<'a>(judgements: &'a [Judgement], sources: &Sources) -> Vec<TheoremJson<'a>> {
        let all = judgements.iter().map(|judgement| TheoremJson {
            name: judgement.name.as_deref(),
            location: sources.location(judgement.span),
            result: result(&judgement.status),
            why: grounds(&judgement.status, sources),
            trace: refutation(judgement).map(json::Step::list).unwrap_or_default(),
            assumes: match &judgement.status {
                TheoremStatus::HoldsWithin(types) => Some(types),
                _ => None,
            },
        });
        all.collect()
    }
}
