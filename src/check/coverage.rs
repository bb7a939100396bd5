//! What a search exercised: how often each action ran, and the text that was never evaluated.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::atomic::Ordering;

use crate::base::source::Span;
use crate::model::{Model, Tally, Worker, named_actions};
use crate::report::Coverage;
use crate::resolve::core::{DefinitionId, Program};

/// How often each action ran, summed over all workers.
pub(super) fn tallies<'a>(workers: impl Iterator<Item = &'a mut Worker>) -> Vec<Tally> {
    let mut totals: Vec<Tally> = Vec::new();
    for worker in workers {
        totals.resize(worker.tallies.len(), Tally::default());
        for (total, tally) in totals.iter_mut().zip(&worker.tallies) {
            total.enabled += tally.enabled;
            total.moved += tally.moved;
            total.found += tally.found;
        }
    }
    totals
}

/// An action of a model, which steps can be named after.
pub(super) struct NamedAction {
    pub definition: DefinitionId,
    pub tally: Tally,
    /// False if it only says UNCHANGED, as an action that marks the end of a run does.
    pub assigns: bool,
}

/// The named actions of a model, each with its tally.
pub(super) fn actions(model: &Model, tallies: &[Tally]) -> Vec<NamedAction> {
    let found = named_actions(&model.relation);
    let labels = &model.compiler().lowering.labels;
    found
        .into_iter()
        .map(|(label, assigns)| NamedAction {
            definition: labels[label],
            // The first tally is for steps that have no label.
            tally: tallies[label + 1],
            assigns,
        })
        .collect()
}

/// The coverage of a search that has ended.
pub(super) fn measure(model: &Model, tallies: &[Tally], program: &Program) -> Coverage {
    let mut rows = Vec::new();
    for action in actions(model, tallies) {
        let definition = &program[action.definition];
        rows.push((definition.name.clone(), definition.span, action.tally));
    }
    rows.sort_by_key(|&(_, span, _)| span);

    Coverage {
        actions: rows,
        unevaluated: unevaluated(model, program),
    }
}

/// The outermost expressions of the user's own modules that were never evaluated, in order.
fn unevaluated(model: &Model, program: &Program) -> Vec<Span> {
    let own_files: BTreeSet<_> = program
        .modules
        .iter()
        .filter(|module| !module.bundled)
        .map(|module| module.span.file)
        .collect();

    // The order of `missed` puts an expression before those inside it.
    let mut reached = BTreeSet::new();
    let mut missed = BTreeSet::new();
    for (span, was_reached) in model.compiler().reached.iter().flatten() {
        if !own_files.contains(&span.file) {
            continue;
        }
        if was_reached.load(Ordering::Relaxed) {
            reached.insert(*span);
        } else {
            missed.insert((span.file, span.start, Reverse(span.end)));
        }
    }

    let mut unevaluated: Vec<Span> = Vec::new();
    for (file, start, Reverse(end)) in missed {
        // A span is compiled once for each place that it is inlined at, and counts if any part
        // of any copy ran.
        let starting_inside = Span { file, start, end: start }..Span { file, start: end, end };
        let partly_ran = reached.range(starting_inside).any(|inner| inner.end <= end);
        let is_inside_last =
            unevaluated.last().is_some_and(|last| last.file == file && end <= last.end);
        if !partly_ran && !is_inside_last {
            unevaluated.push(Span { file, start, end });
        }
    }
    unevaluated
}
