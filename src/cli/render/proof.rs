//! What `prove` found, as text and as JSON: the argument, or the counterexample, or what is open.

use std::time::Instant;

use serde::Serialize;

use super::summary::evidence;
use super::text::{indented, listed};
use super::theorems::{FailureFields, TheoremFields};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::prove::solve::solvers::Solver;
use crate::prove::unbounded::{Conclusion, Example, Least, Method, Outcome, Summary};
use crate::report::{Verdict, json};
use crate::terminal::output::counted;

/// A question, and what came of it.
pub struct Findings {
    pub invariants: Vec<String>,
    /// What the invariants should imply.
    pub goal: Option<String>,
    /// The guesses that the proof was offered, by their numbers.
    pub facts: Vec<Fact>,
    pub outcome: Outcome,
    pub lacks_z3: bool,
    /// Whether the time ran out.
    pub is_late: bool,
}

/// A guess at an invariant, as it is shown if a proof uses it.
pub struct Fact {
    /// What an obligation calls it.
    pub name: String,
    /// The title of the facts about the same thing.
    pub heading: String,
    /// A sentence on why it is invariant.
    pub why: String,
    pub text: String,
}

/// The width to which sentences are wrapped.
const WIDTH: usize = 100;

impl Findings {
    pub fn verdict(&self) -> Verdict {
        match self.outcome.conclusion {
            Conclusion::Proved => Verdict::Ok,
            Conclusion::Refuted(_) => Verdict::Invariant,
            Conclusion::Incomplete { .. } => Verdict::Incomplete,
        }
    }

    /// What could not be encoded in the open obligations.
    pub fn obstacles(&self) -> &[Diagnostic] {
        match &self.outcome.conclusion {
            Conclusion::Incomplete { obstacles, .. } => obstacles,
            _ => &[],
        }
    }

    fn example(&self) -> Option<&Example> {
        match &self.outcome.conclusion {
            Conclusion::Proved => None,
            Conclusion::Refuted(example) => Some(example),
            Conclusion::Incomplete { example, .. } => example.as_deref(),
        }
    }

    /// The findings as text, without the diagnostics.
    pub fn render(&self, sources: &Sources, started: Instant) -> String {
        let seconds = started.elapsed().as_secs_f64();
        let paragraphs = match &self.outcome.conclusion {
            Conclusion::Proved => self.proof(seconds),
            Conclusion::Refuted(example) => refutation(example, sources, seconds),
            Conclusion::Incomplete { example, .. } => {
                self.gaps(example.as_deref(), sources, seconds)
            }
        };
        paragraphs.join("\n\n")
    }

    fn proof(&self, seconds: f64) -> Vec<String> {
        let mut paragraphs = self.used_facts();
        paragraphs.push(self.argument());

        let names = [&self.invariants[..], self.goal.as_slice()].concat();
        let verb = if names.len() == 1 { "holds" } else { "hold" };
        let claim = format!("{} {verb} for all constants that the ASSUMEs allow", listed(&names));
        let mut lines = vec![match &self.outcome.assumed[..] {
            [] => format!("{claim}."),
            assumed => format!("{claim}, given that:\n  {}", assumed.join("\n  ")),
        }];
        lines.push(self.totals(seconds));
        paragraphs.push(lines.join("\n"));
        paragraphs
    }

    /// A paragraph for each fact that the proof found and used, numbered, under their headings.
    fn used_facts(&self) -> Vec<String> {
        let mut paragraphs = Vec::new();
        let mut last_heading = None;
        for (number, &guess) in (1..).zip(&self.outcome.guesses) {
            let Fact { heading, why, text, .. } = &self.facts[guess];
            let mut lines = Vec::new();
            if last_heading.replace(heading) != Some(heading) {
                lines.push(format!("{heading}:"));
            }
            let label = format!("({number})");
            lines.push(format!("  {label:<5}{}", indented(text, 7).trim_start()));
            lines.push(indented(why, 7));
            paragraphs.push(lines.join("\n"));
        }
        paragraphs
    }

    /// How the stated formulas are shown: which are inductive, and which follow and how.
    fn argument(&self) -> String {
        let stated: Vec<&Summary> =
            self.outcome.obligations.iter().filter(|it| !it.is_auxiliary).collect();
        let (following, kept): (Vec<&Summary>, Vec<&Summary>) =
            stated.iter().partition(|it| matches!(it.method, Method::Follows(_)));

        let mut inductive = distinct(kept.iter().map(|it| it.claim.clone()));
        if following.iter().all(|it| it.is_goal) {
            inductive = self.invariants.clone();
        }
        let is_plural = inductive.len() > 1 || self.outcome.guesses.len() + inductive.len() > 1;
        match self.outcome.guesses.len() {
            0 => {}
            1 => inductive.push("fact (1)".to_owned()),
            2 => inductive.extend(["facts (1)".to_owned(), "(2)".to_owned()]),
            count => inductive.push(format!("facts (1) to ({count})")),
        }

        let mut sentences = Vec::new();
        if !inductive.is_empty() {
            let verb = if is_plural {
                "are inductive together"
            } else {
                "is inductive"
            };
            let subject = capitalised(&listed(&inductive), kept.is_empty());
            sentences.push(format!("{subject} {verb}: true at the start, and kept by every step."));
        }
        for claim in distinct(following.iter().map(|it| it.claim.clone())) {
            let own = following.iter().filter(|it| it.claim == claim);
            let leasts = distinct(own.filter_map(|it| match &it.method {
                Method::Follows(least) => least.as_ref().map(|least| induction(least, &claim)),
                _ => None,
            }));
            sentences.push(match leasts.is_empty() {
                true if inductive.is_empty() => {
                    format!("{claim} is true of any values that the variables can have.")
                }
                true => format!("{claim} follows."),
                false => leasts.join("\n"),
            });
        }
        textwrap::fill(&sentences.join("\n"), WIDTH)
    }

    /// A sentence such as `Proved 40 of 42 obligations, 3 of them by z3, in 0.31 s.`
    fn totals(&self, seconds: f64) -> String {
        let obligations = self.outcome.obligations.iter();
        let by_z3 = obligations.filter(|it| it.solver == Some(Solver::Z3)).count();
        let remembered = 0;
        self.obligations().sentence(by_z3, remembered, seconds)
    }

    /// The paragraphs on a proof that has open obligations.
    fn gaps(&self, example: Option<&Example>, sources: &Sources, seconds: f64) -> Vec<String> {
        let open = self.open().into_iter().map(|it| format!("  {it}"));
        let headline = "Neither proved nor refuted. These obligations are open:".to_owned();
        let mut paragraphs =
            vec![[headline].into_iter().chain(open).collect::<Vec<_>>().join("\n")];

        if let Some(Example { constants, report }) = example {
            let name = report.violated_name().unwrap_or_default();
            let what = match report.trace.len() {
                1 => format!("This state satisfies the invariant, but not {name}."),
                _ => format!(
                    "The first state below satisfies the invariant, and the step breaks {name}."
                ),
            };
            let advice =
                "If the state is unreachable, the invariant needs a conjunct that rules it out.";
            paragraphs.push(format!("{what}\n{advice}{}", with_constants(constants)));
            paragraphs.extend(evidence(report, sources));
        }

        let mut lines = Vec::new();
        if self.is_late {
            lines.push("The time of --timeout ran out.".to_owned());
        } else if example.is_some() && self.goal.is_some() {
            lines.push(
                "Without --implies, prove looks for missing facts about messages itself."
                    .to_owned(),
            );
        } else if example.is_none() && self.obstacles().is_empty() && self.lacks_z3 {
            lines.push(
                "Z3 may prove more, above all of arithmetic. prove uses it if it is on PATH."
                    .to_owned(),
            );
        }
        lines.push(self.totals(seconds));
        paragraphs.push(lines.join("\n"));
        paragraphs
    }

    /// What each open obligation says.
    fn open(&self) -> Vec<String> {
        let open = self.outcome.obligations.iter().filter(|it| it.solver.is_none());
        distinct(open.map(Summary::title))
    }

    fn obligations(&self) -> Obligations {
        let all = &self.outcome.obligations;
        Obligations {
            total: all.len(),
            proved: all.iter().filter(|it| it.solver.is_some()).count(),
        }
    }

    /// The JSON report. Its trace is that of the example, if there is one.
    pub fn to_json(&self, sources: &Sources) -> json::Extended<ProveFields<'_>> {
        let example = self.example();
        let mut common =
            example.map_or_else(json::Report::ok, |it| json::Report::new(&it.report, sources));
        common.result = self.verdict().name().to_owned();
        common.warnings = json::Diagnostic::list(&self.outcome.warnings, sources);
        common.errors = json::Diagnostic::list(self.obstacles(), sources);
        common.error = common.errors.first().cloned();

        let is_incomplete = self.verdict() == Verdict::Incomplete;
        common.with(ProveFields {
            obligations: self.obligations(),
            assumes: &self.outcome.assumed,
            theorems: Vec::new(),
            unproved: Vec::new(),
            open: if is_incomplete { self.open() } else { Vec::new() },
            facts: self.outcome.guesses.iter().map(|&guess| &*self.facts[guess].text).collect(),
            constants: example.map(|example| example.constants.iter().cloned().collect()),
        })
    }
}

/// The sentences on a proof by a least counterexample.
fn induction(least: &Least, claim: &str) -> String {
    let Least { variable, tags, field, same, different, are_later } = least;
    let messages = match tags.is_empty() {
        true => format!("the elements of {variable}"),
        false => format!("the messages of type {}", tags.join(" ")),
    };

    let mut traits = Vec::new();
    if !same.is_empty() {
        traits.push(format!("the same {}", listed(same)));
    }
    if !different.is_empty() {
        traits.push(format!("another {}", listed(different)));
    }
    let order = if *are_later { "a greater" } else { "no smaller" };
    let which = match traits.join(", ") {
        none if none.is_empty() && !are_later => "for which it fails".to_owned(),
        none if none.is_empty() => format!("with {order} {field} than one side of the conflict"),
        traits => format!("with {traits} and {order} {field} than one side of the conflict"),
    };
    format!(
        "{claim} follows, by induction on {field}. Suppose that it is false, and of {messages} \
         {which}, take one with the least {field}. What is shown above rules that one out, or \
         gives another with a smaller {field}."
    )
}

fn refutation(example: &Example, sources: &Sources, seconds: f64) -> Vec<String> {
    let Example { constants, report } = example;
    let name = report.violated_name().unwrap_or_default();
    let when = match report.trace.len() as u64 {
        0 | 1 => "in an initial state".to_owned(),
        states => format!("after {}", counted(states - 1, "step")),
    };

    let headline = format!("The invariant {name} is violated {when}.{}", with_constants(constants));
    let mut paragraphs = vec![headline];
    paragraphs.extend(evidence(report, sources));
    paragraphs.push(format!("Refuted, in {seconds:.2} s."));
    paragraphs
}

/// The end of a paragraph that gives the values of some constants, if there are any.
pub(super) fn with_constants(constants: &[(String, String)]) -> String {
    let lines = constants.iter().map(|(name, value)| match name.as_str() {
        "Nat" | "Int" => format!("\n  (of {name}, only {value} was tried)"),
        _ => format!("\n  {name} = {value}"),
    });
    match lines.collect::<String>() {
        lines if lines.is_empty() => lines,
        lines => format!(" The constants are:{lines}"),
    }
}

/// The text, with a capital first letter if `does`.
fn capitalised(text: &str, does: bool) -> String {
    match text.split_at_checked(1) {
        Some((first, rest)) if does => first.to_uppercase() + rest,
        _ => text.to_owned(),
    }
}

/// Each item once, in the order of their first uses.
fn distinct(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

/// The fields that `prove` adds to the JSON report. The default is for a run that an error kept
/// from an answer.
#[derive(Default, Serialize)]
pub struct ProveFields<'a> {
    pub(super) obligations: Obligations,
    pub(super) assumes: &'a [String],
    /// A proof of an invariant takes up none of the module's theorems.
    pub(super) theorems: Vec<TheoremFields<'a>>,
    pub(super) open: Vec<String>,
    /// The obligations of written proofs that are not proved.
    pub(super) unproved: Vec<FailureFields<'a>>,
    /// The formulas that the proof found and used.
    pub(super) facts: Vec<&'a str>,
    pub(super) constants: Option<json::Values>,
}

#[derive(Default, Serialize)]
pub struct Obligations {
    pub total: usize,
    pub proved: usize,
}

impl Obligations {
    /// A sentence such as `Proved 40 of 42 obligations, 3 of them by z3, in 0.31 s.`
    pub fn sentence(&self, by_z3: usize, remembered: usize, seconds: f64) -> String {
        let mut sentence = "Proved ".to_owned();
        if self.proved < self.total {
            sentence += &format!("{} of ", self.proved);
        }
        sentence += &counted(self.total as u64, "obligation");
        if by_z3 > 0 {
            sentence += &format!(", {by_z3} of them by z3");
        }
        if remembered > 0 {
            sentence += &format!(", {remembered} remembered from earlier runs");
        }
        format!("{sentence}, in {seconds:.2} s.")
    }
}
