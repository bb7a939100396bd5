//! A report as text: its coverage, headline, counterexample and totals.

use std::time::Duration;

use super::text::{listed, on_one_line, row};
use super::{diagnostics, trace};
use crate::base::diagnostic::Diagnostic;
use crate::base::render::render;
use crate::base::source::Sources;
use crate::eval::Reason;
use crate::report::{Coverage, Report, Verdict};
use crate::terminal::output::{self, counted, number};

/// Prints a report, with its diagnostics on standard error. `headline` stands in for the usual
/// first line.
pub fn print(report: &Report, headline: Option<String>, sources: &Sources, elapsed: Duration) {
    diagnostics::print(report.warnings.iter().chain(&report.errors), sources);

    let mut paragraphs = Vec::new();
    if let Some(covered) = &report.coverage {
        paragraphs.push(coverage(covered, sources));
    }

    // With no counterexample to come between them, the headline goes right above the totals.
    let headline = headline.or_else(|| usual_headline(report));
    let above_totals = if report.trace.is_empty() && report.reason.is_none() {
        headline
    } else {
        paragraphs.extend(headline);
        paragraphs.extend(evidence(report, sources));
        for further in &report.further {
            paragraphs.extend(further_failure(further, sources));
        }
        output::failure_count(report)
    };
    let last_lines: Vec<String> =
        [above_totals, totals(report, elapsed)].into_iter().flatten().collect();
    paragraphs.push(last_lines.join("\n"));

    paragraphs.retain(|paragraph| !paragraph.is_empty());
    if !paragraphs.is_empty() {
        output::line(&paragraphs.join("\n\n"));
    }
}

/// The paragraphs that show a failure: the trace and the false part of the formula, where the
/// report has them.
pub fn evidence(report: &Report, sources: &Sources) -> Vec<String> {
    let mut paragraphs = Vec::new();
    if !report.trace.is_empty() {
        paragraphs.push(trace::render(report));
    }
    if let Some(why) = &report.reason {
        paragraphs.push(reason(why, report, sources));
    }
    paragraphs
}

/// The paragraphs for a failure after the first. Its errors go beside its trace, on standard
/// output.
fn further_failure(report: &Report, sources: &Sources) -> Vec<String> {
    let colour = false;
    let mut paragraphs = Vec::new();
    for error in &report.errors {
        paragraphs.push(render("error: ", error, sources, colour));
    }
    paragraphs.extend(usual_headline(report));
    paragraphs.extend(evidence(report, sources));
    paragraphs
}

/// The verdict as a sentence. An error with no trace has none, as its diagnostic says it all.
fn usual_headline(report: &Report) -> Option<String> {
    let (role, name) = report.violated.clone().unwrap_or_default();
    let when = match report.trace.len() as u64 {
        _ if report.trace.lasso.is_some() => "by this behaviour".to_owned(),
        1 => "in an initial state".to_owned(),
        states => format!("after {}", counted(states.saturating_sub(1), "step")),
    };

    Some(match report.verdict {
        Verdict::Ok => success_headline(report),
        Verdict::Incomplete => stopped_headline(report),
        Verdict::Assumption if role == "possibility" => format!(
            "{name} is under _POSSIBLE, but no state or step that was reached satisfies it."
        ),
        Verdict::Assumption => format!("The {role} {name} is false."),
        Verdict::Deadlock => format!(
            "Deadlock {when}: no action is enabled. If the spec may stop there, pass \
             --no-deadlock."
        ),
        Verdict::Invariant | Verdict::Property => format!("The {role} {name} is violated {when}:"),
        Verdict::Assertion | Verdict::Error(_) if report.trace.is_empty() => return None,
        Verdict::Assertion | Verdict::Error(_) => format!("That happened {when}:"),
    })
}

/// Says what holds, and claims no more than was checked.
fn success_headline(report: &Report) -> String {
    let is_simulation = report.counts.traces > 0;
    match &report.checked[..] {
        _ if is_simulation => "No violation was found. A simulation does not visit every state, \
             so there may still be one."
            .to_owned(),
        [] if report.counts.generated == 0 => "The assumptions hold.".to_owned(),
        [] => "No error was found, but no invariant or property was named: use --inv or --prop."
            .to_owned(),
        [name] => format!("{name} holds."),
        names => format!("{} hold.", listed(names)),
    }
}

/// Says how much a run that was stopped had checked.
fn stopped_headline(report: &Report) -> String {
    let is_simulation = report.counts.traces > 0;
    match report.counts.covered {
        _ if is_simulation => "The simulation was stopped. It had found no violation.".to_owned(),
        0 => "The run was stopped before it had finished.".to_owned(),
        depth => format!(
            "The search was stopped. No state up to depth {depth} breaks an invariant; deeper \
             ones may, and liveness is undecided."
        ),
    }
}

/// The counts and the time, unless no state was generated.
fn totals(report: &Report, elapsed: Duration) -> Option<String> {
    let counts = report.counts;
    if counts.generated == 0 {
        return None;
    }

    let is_simulation = counts.traces > 0;
    let work = if is_simulation {
        super::text::simulated(counts)
    } else {
        let distinct = counted(counts.distinct, "distinct state");
        let generated = number(counts.generated);
        format!("{distinct}, {generated} generated, depth {}", counts.depth)
    };
    Some(format!("{work}, in {:.2} s.", elapsed.as_secs_f64()))
}

/// Shows the part of a formula that is false, with the values of its bound names and operands.
pub fn reason(reason: &Reason, report: &Report, sources: &Sources) -> String {
    let within = if reason.within.len() > 1 {
        format!(" of {}", reason.within.join(" > "))
    } else {
        String::new()
    };
    let there = if report.trace.is_empty() { "" } else { " there" };
    let excerpt = Diagnostic::new(format!("This part{within} is false{there}:")).at(reason.span);
    let colour = output::wants_colour(&std::io::stdout());
    let mut lines = vec![render("", &excerpt, sources, colour)];

    let mut values = reason.bindings.clone();
    for &(span, value) in &reason.operands {
        values.push((on_one_line(sources.text(span)), value));
    }

    for (index, (name, value)) in values.into_iter().enumerate() {
        let lead = if index == 0 { "where" } else { "     " };
        lines.push(format!("  {lead} {name} = {}", report.field_orders.print(value)));
    }
    lines.join("\n")
}

/// A table of the actions, and a list of what was never evaluated.
fn coverage(coverage: &Coverage, sources: &Sources) -> String {
    let mut rows = vec![row(&["Action", "Enabled in", "New states"])];
    for (name, _, tally) in &coverage.actions {
        rows.push(vec![name.clone(), number(tally.enabled), number(tally.found)]);
    }

    let heading = if coverage.unevaluated.is_empty() {
        "Every line of the formulas in use was evaluated."
    } else {
        "Never evaluated:"
    };
    let mut lines = vec![output::table(&rows), String::new(), heading.to_owned()];
    for &span in &coverage.unevaluated {
        let mut text = sources.text(span).lines();
        let first_line = text.next().unwrap_or("");
        let dots = if text.next().is_some() { " ..." } else { "" };
        lines.push(format!("  {}  {first_line}{dots}", sources.location(span)));
    }
    lines.join("\n")
}
