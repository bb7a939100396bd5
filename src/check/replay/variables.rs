//! Matching the fields of a recorded trace with the variables of the spec.

use crate::base::diagnostic::Diagnostic;
use crate::report::Report;
use crate::trace::{Pattern, Recording};

/// For each state of a recording, what it says of each variable. Warns of the fields and the
/// variables that are left over.
pub(super) fn patterns<'a>(
    recording: &'a Recording,
    variables: &[String],
    report: &mut Report,
) -> Result<Vec<Vec<Option<&'a Pattern>>>, Diagnostic> {
    let mut patterns = Vec::new();
    let mut unknown = Vec::new();
    for (number, step) in (1..).zip(&recording.trace.steps) {
        let mut row = vec![None; variables.len()];
        for (field, pattern) in &step.state {
            match variable_of(field, variables) {
                Some(at) if row[at].is_none() => row[at] = Some(pattern),
                _ if unknown.contains(&field.as_str()) => {}
                _ => unknown.push(field.as_str()),
            }
        }

        if row.iter().all(Option::is_none) {
            let message =
                format!("state {number} of {} has none of the spec's variables", recording.name);
            return Err(Diagnostic::new(message).help(format!("they are {}", variables.join(", "))));
        }
        patterns.push(row);
    }

    let missing: Vec<&str> = (0..variables.len())
        .filter(|&at| patterns.iter().any(|row| row[at].is_none()))
        .map(|at| variables[at].as_str())
        .collect();

    let mut warn = |code, message: &str, names: &[&str]| {
        if !names.is_empty() {
            let message = format!("{message}: {}", names.join(", "));
            report.warnings.push(Diagnostic::warning(code, message));
        }
    };
    warn(
        "trace-extra",
        "the spec has no variable for these fields of the trace, so they were ignored",
        &unknown,
    );
    warn(
        "trace-partial",
        "the trace leaves these variables out, so any values will do for them",
        &missing,
    );
    Ok(patterns)
}

/// The position of the variable that a field stands for.
fn variable_of(field: &str, variables: &[String]) -> Option<usize> {
    // Quint puts a variable's modules before it.
    let joined = field.replace("::", "_");
    let unqualified = field.rsplit("::").next().unwrap_or(field);
    [field, &joined, unqualified]
        .iter()
        .find_map(|name| variables.iter().position(|variable| variable == name))
}
