//! What a run is to check: some theorems with those that they cite, or one step.

use std::collections::BTreeMap;

use super::obligation::Obligation;
use super::steps::{Reader, Theorem};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::core::{ModuleId, Program};
use crate::resolve::tree::{Proof, Statement, StatementKind, Step};

/// The theorems that a run has read.
pub struct Selection<'a> {
    pub program: &'a Program,
    /// The theorems that were asked for, by the numbers of their statements.
    pub wanted: Vec<usize>,
    /// Those, and all that they cite.
    pub theorems: BTreeMap<usize, Theorem>,
    /// The step that was asked for, if it is only that.
    pub step: Option<&'a Step>,
}

/// An obligation of some theorem.
pub struct Task<'a> {
    pub theorem: usize,
    pub obligation: &'a Obligation,
}

impl<'a> Selection<'a> {
    /// Reads the theorems of a module, or the one that has some line.
    pub fn new(
        program: &'a Program,
        module: ModuleId,
        line: Option<usize>,
    ) -> Result<Self, Diagnostic> {
        let statements = &program.statements;
        let is_own = |&number: &usize| {
            let statement = &statements[number];
            statement.kind == StatementKind::Theorem
                && is_inside(statement.span, program[module].span)
        };
        let mut wanted: Vec<usize> = (0..statements.len()).filter(is_own).collect();
        if wanted.is_empty() {
            let message = format!(
                "the module {} has no theorem, so prove needs an invariant",
                program[module].name
            );
            let help = "name one with --inv NAME; prove does not take those of a configuration";
            return Err(Diagnostic::new(message).help(help));
        }

        let mut step = None;
        if let Some(line) = line {
            wanted.retain(|&number| has_line(program, statements[number].span, line));
            let Some(&number) = wanted.first() else {
                let help = "give a line of a theorem, or of a step of its proof";
                return Err(
                    Diagnostic::new(format!("there is no theorem on line {line}")).help(help)
                );
            };
            step = innermost_step(program, &statements[number], line);
        }

        let mut reader = Reader::new(program);
        for &number in &wanted {
            reader.read(number);
        }
        Ok(Selection { program, wanted, theorems: reader.theorems, step })
    }

    /// The obligations to prove, in the order of the text.
    pub fn tasks(&self) -> Vec<Task<'_>> {
        let mut tasks = Vec::new();
        for (&theorem, read) in &self.theorems {
            let mut own: Vec<_> =
                read.obligations.iter().filter(|it| self.includes(theorem, it.span)).collect();
            own.sort_by_key(|obligation| obligation.span.start);
            tasks.extend(own.into_iter().map(|obligation| Task { theorem, obligation }));
        }
        tasks
    }

    /// Whether some place in the proof of a theorem is to be checked.
    pub fn includes(&self, theorem: usize, place: Span) -> bool {
        self.step
            .is_none_or(|step| self.wanted.contains(&theorem) && is_inside(place, step.span))
    }
}

fn is_inside(part: Span, whole: Span) -> bool {
    part.file == whole.file && whole.start <= part.start && part.start < whole.end
}

fn has_line(program: &Program, span: Span, line: usize) -> bool {
    let [(first, _), (last, _)] = program.sources.ends(span);
    (first..=last).contains(&line)
}

/// The smallest step that has all of a line. A line that starts a theorem stands for the theorem.
fn innermost_step<'a>(program: &Program, theorem: &'a Statement, line: usize) -> Option<&'a Step> {
    let mut found = None;
    let mut start = theorem.span;
    let mut proof = theorem.proof.as_ref();
    while let Some(Proof::Steps(steps)) = proof
        && program.sources.position(start).0 != line
        && let [step] =
            steps.iter().filter(|it| has_line(program, it.span, line)).collect::<Vec<_>>()[..]
    {
        found = Some(step);
        start = step.span;
        proof = step.proof.as_ref();
    }
    found
}
