//! What a search exercised: how often each action ran, and the text that was never evaluated.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;

use crate::base::source::Span;
use crate::model::{Model, Tally, Worker, named_actions};
use crate::report::Coverage;
use crate::resolve::core::{DefinitionId, Program};

/// The sums over all workers.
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

pub(super) fn actions(model: &Model, tallies: &[Tally]) -> Vec<NamedAction> {
    let found = named_actions(&model.relation);
    let labels = &model.compiler().lowering.labels;
    found
        .into_iter()
        .map(|(label, assigns)| NamedAction {
            definition: labels[label],
            tally: tallies[label + 1],
            assigns,
        })
        .collect()
}

pub(super) fn measure(model: &Model, tallies: &[Tally], program: &Program) -> Coverage {
    let row = |action: NamedAction| {
        (
            program[action.definition].name.clone(),
            program[action.definition].span,
            action.tally,
        )
    };
    let mut actions: Vec<_> = actions(model, tallies).into_iter().map(row).collect();
    actions.sort_by_key(|action| action.1);

    let own: BTreeSet<_> = program
        .modules
        .iter()
        .filter(|module| !module.bundled)
        .map(|module| module.span.file)
        .collect();
    let mut reached = BTreeSet::new();
    let mut missed = BTreeSet::new();
    for (span, flag) in model
        .compiler()
        .reached
        .iter()
        .flatten()
        .filter(|(span, _)| own.contains(&span.file))
    {
        if flag.load(Ordering::Relaxed) {
            reached.insert(*span)
        } else {
            missed.insert((span.file, span.start, std::cmp::Reverse(span.end)))
        };
    }

    let mut unevaluated: Vec<Span> = Vec::new();
    for (file, start, std::cmp::Reverse(end)) in missed {
        // A span is compiled once for each place that it is inlined at, and counts if any part
        // of any copy ran.
        let partly_ran = reached
            .range(Span { file, start, end: start }..Span { file, start: end, end })
            .any(|inner| inner.end <= end);
        if !partly_ran && unevaluated.last().is_none_or(|last| last.file != file || last.end < end)
        {
            unevaluated.push(Span { file, start, end });
        }
    }
    Coverage { actions, unevaluated }
}
