//! What a check of written proofs found, as plain data.

use std::collections::{BTreeMap, BTreeSet};

use super::attempt::Proved;
use super::failure::Failure;
use super::hints::Hint;
use super::selection::{Selection, Task};
use super::steps::{in_theorem, title};
use super::strategy::Verdict;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::prove::refute::Example;
use crate::resolve::core::Program;
use crate::resolve::tree::StatementKind;

/// The result of a run.
#[derive(Default)]
pub struct Outcome {
    /// The theorems that were asked for, in order. There are none if only a step was.
    pub theorems: Vec<TheoremOutcome>,
    /// The step that was asked for, if it was only that, such as `step <2>3 of Invariant`.
    pub step: Option<String>,
    /// The obligations of the module itself, and how many of them are proved, and how.
    pub total: usize,
    pub proved: usize,
    pub by_z3: usize,
    pub remembered: usize,
    /// The obligations that are not proved, those of other modules' theorems included.
    pub failures: Vec<Failure>,
    /// The axioms and omitted proofs that anything which was asked for rests on.
    pub assumes: Vec<String>,
    pub warnings: Vec<Diagnostic>,
    /// Whether some failure is of a kind that Z3 could prove.
    pub z3_may_help: bool,
    /// The problems that were put to the solvers, if those were asked for.
    pub scripts: Vec<Script>,
}

/// A problem in SMT-LIB.
pub struct Script {
    pub title: String,
    pub is_proved: bool,
    pub text: String,
}

pub struct TheoremOutcome {
    pub name: String,
    pub span: Span,
    pub status: Status,
    /// The axioms and omitted proofs that it rests on.
    pub assumes: Vec<String>,
    /// The theorems that it cites and that are not proved.
    pub lacks: Vec<String>,
    /// How many of its own obligations are not proved.
    pub failures: usize,
    /// What refutes it.
    pub example: Option<Example>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Status {
    Proved,
    /// Its proof, or that of one of its steps, is left out. All the rest is proved.
    Omitted,
    Unproved,
    /// Its proof fails, and the evaluator has found it false.
    Refuted,
}

/// Something that is taken on trust, with its place.
type Trusted = (Span, String);

impl Outcome {
    pub(super) fn new(
        selection: &Selection,
        tasks: &[Task],
        verdicts: Vec<Verdict>,
        hints: &BTreeMap<usize, Hint>,
        mut examples: BTreeMap<usize, Example>,
    ) -> Outcome {
        let program = selection.program;
        let mut outcome = Outcome::default();
        let mut failures_of = BTreeMap::new();
        for (at, (task, mut verdict)) in tasks.iter().zip(verdicts).enumerate() {
            if selection.wanted.contains(&task.theorem) {
                outcome.count(&verdict);
            }
            let title = in_theorem(program, &task.obligation.step, task.theorem);
            let is_proved = verdict.result.is_ok();
            let script = |text| Script { title: title.clone(), is_proved, text };
            outcome.scripts.extend(verdict.scripts.drain(..).map(script));

            if let Err(obstacle) = verdict.result {
                outcome.z3_may_help |= obstacle.is_for_z3();
                *failures_of.entry(task.theorem).or_insert(0) += 1;
                outcome.failures.push(Failure::new(program, task, &verdict, hints.get(&at)));
            }
        }

        let mut trusted = BTreeSet::new();
        match selection.step {
            Some(step) => {
                let theorem = selection.wanted[0];
                outcome.step = Some(format!("step {} of {}", step.label, title(program, theorem)));
                trusted.extend(gaps(selection, theorem));
            }
            None => trusted = outcome.add_theorems(selection, &failures_of, &mut examples),
        }

        outcome.warnings.extend(trusted.iter().map(|it| warning(program, it)));
        outcome.assumes = trusted.into_iter().map(|(_, name)| name).collect();
        outcome
    }

    fn count(&mut self, verdict: &Verdict) {
        self.total += 1;
        if let Ok(Proved { took_z3, is_remembered }) = verdict.result {
            self.proved += 1;
            self.by_z3 += usize::from(took_z3);
            self.remembered += usize::from(is_remembered && !took_z3);
        }
    }

    /// Lists the theorems that were asked for, and gives all that they take on trust.
    fn add_theorems(
        &mut self,
        selection: &Selection,
        failures_of: &BTreeMap<usize, usize>,
        examples: &mut BTreeMap<usize, Example>,
    ) -> BTreeSet<Trusted> {
        let program = selection.program;
        let mut unproved = BTreeSet::new();
        let mut omissions: BTreeMap<usize, BTreeSet<Trusted>> = BTreeMap::new();
        let mut all = BTreeSet::new();

        // A theorem cites only those with lower numbers.
        for (&number, theorem) in &selection.theorems {
            let lacks: Vec<_> =
                theorem.cited.intersection(&unproved).map(|&it| title(program, it)).collect();
            let failures = failures_of.get(&number).copied().unwrap_or(0);
            let status = if failures > 0 || !lacks.is_empty() {
                unproved.insert(number);
                if examples.contains_key(&number) {
                    Status::Refuted
                } else {
                    Status::Unproved
                }
            } else if theorem.gaps.is_empty() {
                Status::Proved
            } else {
                Status::Omitted
            };

            let mut trusted: BTreeSet<_> = gaps(selection, number).collect();
            trusted.extend(theorem.cited.iter().flat_map(|cited| omissions[cited].clone()));
            omissions.insert(number, trusted.clone());
            if !selection.wanted.contains(&number) {
                continue;
            }

            // A theorem that is only stated rests on nothing, until another cites it.
            let statement = &program.statements[number];
            trusted.retain(|(span, _)| {
                span.start != statement.span.start || span.file != statement.span.file
            });
            let axioms = theorem
                .premises
                .iter()
                .filter(|&&it| program.statements[it].kind == StatementKind::Axiom);
            trusted.extend(axioms.map(|&it| (program.statements[it].span, title(program, it))));

            self.theorems.push(TheoremOutcome {
                name: title(program, number),
                span: statement.name.map_or(statement.span, |name| program[name].span),
                status,
                assumes: trusted.iter().map(|(_, name)| name.clone()).collect(),
                lacks,
                failures,
                example: examples.remove(&number),
            });
            all.extend(trusted);
        }
        all
    }

    /// The first theorem that is refuted, with what refutes it.
    pub fn refutation(&self) -> Option<(&str, &Example)> {
        self.theorems
            .iter()
            .find_map(|it| Some((it.name.as_str(), it.example.as_ref()?)))
    }

    /// Whether all that has a proof is proved.
    pub fn is_complete(&self) -> bool {
        self.failures.is_empty()
    }
}

/// The parts of a theorem's proof that are to be checked, and are left out.
fn gaps<'a>(selection: &'a Selection, number: usize) -> impl Iterator<Item = Trusted> + 'a {
    let gaps = selection.theorems[&number].gaps.iter();
    let gaps = gaps.filter(move |(_, span)| selection.includes(number, *span));
    gaps.map(move |(step, span)| (*span, in_theorem(selection.program, step, number)))
}

fn warning(program: &Program, (span, name): &Trusted) -> Diagnostic {
    let statement = program.statements.iter().find(|it| it.span == *span);
    if statement.is_some_and(|it| it.kind == StatementKind::Axiom) {
        let message = format!("a proof rests on {name}, which is an AXIOM");
        let help = "nothing checks an axiom, and a false one proves anything";
        return Diagnostic::warning("axiom-used", message).at(*span).help(help);
    }

    let message = format!("a proof rests on {name}, which has no proof");
    let help = "what rests on it is proved only if it is true";
    Diagnostic::warning("proof-omitted", message).at(*span).help(help)
}
