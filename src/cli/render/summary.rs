//! A report as people see it.

use std::time::Duration;

use super::{diagnostics, trace};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::eval::Reason;
use crate::report::{Coverage, Report, Verdict};
use crate::terminal::output::{self, counted, number};
use crate::value::FieldOrders;

/// `headline` stands in for the usual first line.
pub fn print(report: &Report, headline: Option<String>, sources: &Sources, elapsed: Duration) {
    diagnostics::print(report.warnings.iter().chain(&report.errors), sources);
    let mut parts: Vec<String> =
        report.coverage.iter().map(|covered| coverage(covered, sources)).collect();
    let headline = headline.or_else(|| usual_headline(report));
    let totals = totals(report, elapsed);
    if report.trace.is_empty() && report.reason.is_none() {
        parts.push(headline.into_iter().chain(totals).collect::<Vec<_>>().join("\n"));
    } else {
        parts.extend(failure(report, headline, sources));
        for further in &report.further {
            parts.extend(
                further
                    .errors
                    .iter()
                    .map(|error| diagnostics::render("error: ", error, sources, false)),
            );
            parts.extend(failure(further, usual_headline(further), sources));
        }
        parts.push(
            output::failure_count(report)
                .into_iter()
                .chain(totals)
                .collect::<Vec<_>>()
                .join("\n"),
        );
    }

    parts.retain(|part| !part.is_empty());
    if !parts.is_empty() {
        output::line(&parts.join("\n\n"));
    }
}

fn failure(
    report: &Report,
    headline: Option<String>,
    sources: &Sources,
) -> impl Iterator<Item = String> {
    let trace = (!report.trace.is_empty()).then(|| trace::render(report));
    [headline, trace, report.reason.as_ref().map(|why| reason(why, report, sources))]
        .into_iter()
        .flatten()
}

/// `A`, `A and B`, `A, B and C`
pub fn listed(names: &[String]) -> String {
    match names {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => names.concat(),
    }
}

fn usual_headline(report: &Report) -> Option<String> {
    let (role, name) = report.violated.clone().unwrap_or_default();
    let when = match report.trace.len() as u64 {
        _ if report.trace.lasso.is_some() => "by this behaviour".to_owned(),
        1 => "in an initial state".to_owned(),
        states => format!("after {}", counted(states.saturating_sub(1), "step")),
    };
    Some(match report.verdict {
        Verdict::Ok if report.counts.traces > 0 => {
            "No violation was found. A simulation does not visit every state, so there may \
             still be one."
                .to_owned()
        }
        Verdict::Ok if report.counts.generated == 0 && report.checked.is_empty() => {
            "The assumptions hold.".to_owned()
        }
        Verdict::Ok if report.checked.is_empty() => {
            "No error was found, but no invariant or property was named: use --inv or --prop."
                .to_owned()
        }
        Verdict::Ok => {
            format!(
                "{} {}.",
                listed(&report.checked),
                if report.checked.len() == 1 { "holds" } else { "hold" }
            )
        }
        Verdict::Assumption if role == "possibility" => {
            format!(
                "{name} is under _POSSIBLE, but no state or step that was reached satisfies it."
            )
        }
        Verdict::Assumption => format!("The {role} {name} is false."),
        Verdict::Deadlock => {
            format!(
                "Deadlock {when}: no action is enabled. If the spec may stop there, pass \
                 --no-deadlock."
            )
        }
        Verdict::Invariant | Verdict::Property => format!("The {role} {name} is violated {when}:"),
        Verdict::Incomplete if report.counts.traces > 0 => {
            "The simulation was stopped. It had found no violation.".to_owned()
        }
        Verdict::Incomplete if report.counts.covered == 0 => {
            "The run was stopped before it had finished.".to_owned()
        }
        Verdict::Incomplete => format!(
            "The search was stopped. No state up to depth {} breaks an invariant; deeper ones \
             may, and liveness is undecided.",
            report.counts.covered
        ),
        Verdict::Assertion | Verdict::Error(_) if report.trace.is_empty() => return None,
        Verdict::Assertion | Verdict::Error(_) => format!("That happened {when}:"),
    })
}

fn totals(report: &Report, elapsed: Duration) -> Option<String> {
    let counts = report.counts;
    let seconds = elapsed.as_secs_f64();
    match counts.traces {
        _ if counts.generated == 0 => None,
        0 => Some(format!(
            "{}, {} generated, depth {}, in {seconds:.2} s.",
            counted(counts.distinct, "distinct state"),
            number(counts.generated),
            counts.depth
        )),
        traces => Some(format!(
            "{}, {}, in {seconds:.2} s.",
            counted(traces, "behaviour"),
            counted(counts.generated, "state")
        )),
    }
}

pub fn reason(reason: &Reason, report: &Report, sources: &Sources) -> String {
    let orders: &FieldOrders = &report.field_orders;
    let within = if reason.within.len() > 1 {
        format!(" of {}", reason.within.join(" > "))
    } else {
        String::new()
    };
    let diagnostic = Diagnostic::new(format!(
        "This part{within} is false{}:",
        if report.trace.is_empty() { "" } else { " there" }
    ))
    .at(reason.span);
    let mut lines = vec![diagnostics::render(
        "",
        &diagnostic,
        sources,
        output::wants_colour(&std::io::stdout()),
    )];
    let operands = reason.operands.iter().map(|(span, value)| {
        (sources.text(*span).split_whitespace().collect::<Vec<_>>().join(" "), *value)
    });
    for (at, (name, value)) in reason.bindings.iter().cloned().chain(operands).enumerate() {
        lines.push(format!(
            "  {} {name} = {}",
            if at == 0 { "where" } else { "     " },
            orders.print(value)
        ));
    }
    lines.join("\n")
}

fn coverage(coverage: &Coverage, sources: &Sources) -> String {
    let mut rows = vec![["Action", "Enabled in", "New states"].map(str::to_owned).to_vec()];
    rows.extend(
        coverage
            .actions
            .iter()
            .map(|(name, _, tally)| vec![name.clone(), number(tally.enabled), number(tally.found)]),
    );
    let mut lines = vec![output::table(&rows), String::new()];
    lines.push(
        if coverage.unevaluated.is_empty() {
            "Every line of the formulas in use was evaluated."
        } else {
            "Never evaluated:"
        }
        .to_owned(),
    );

    for &span in &coverage.unevaluated {
        let mut text = sources.text(span).lines();
        lines.push(format!(
            "  {}  {}{}",
            sources.location(span),
            text.next().unwrap_or(""),
            if text.next().is_some() { " ..." } else { "" }
        ));
    }
    lines.join("\n")
}
