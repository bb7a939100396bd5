//! What `derive` found: as a lesson for each type of message, as a module, and as JSON.

use std::path::Path;
use std::time::Instant;

use serde::Serialize;

use super::prover::constants_and_time;
use super::text::{indented, listed};
use crate::base::diagnostic::Diagnostic;
use crate::derive::{Candidate, GuessStatus, Lesson, Method, Omission};
use crate::report::json;
use crate::terminal::output::counted;

/// The name of the conjunction, and the start of the name of each conjunct.
const CONJUNCTION: &str = "Derived";

/// What `derive` found.
pub struct Derivation {
    /// The candidate invariants for each type of message, and how they were found.
    pub lessons: Vec<Lesson>,
    pub types: Type,
    /// The names of the invariants that should be inductive along with the derived ones.
    pub goals: Vec<String>,
    /// Each given invariant that is not inductive along with the rest, and the action that breaks
    /// it.
    pub broken: Vec<(String, String)>,
    /// Each constant's name and value.
    pub constants: Vec<(String, String)>,
    pub warnings: Vec<Diagnostic>,
}

/// The type invariant of a derivation.
pub enum Type {
    /// The user's.
    Named(String),
    /// One that was inferred, with the name that it is given.
    Written { name: String, text: String },
    /// One that was inferred, and has values that the spec has no name for.
    Unwritten,
}

/// A candidate that was kept.
struct Invariant<'a> {
    /// A name of its own, such as `Derived_vote_1`.
    name: String,
    lesson: &'a Lesson,
    candidate: &'a Candidate,
}

impl Derivation {
    /// The lessons and their conclusion. `module` is the file that was written.
    pub fn render(&self, module: Option<&Path>, started: Instant) -> String {
        let kept = self.kept();
        let mut paragraphs: Vec<String> = self.lessons.iter().map(|it| lesson(it, &kept)).collect();
        if let Type::Written { name, text } = &self.types {
            let definition = indented(&format!("{name} ==\n{}", indented(text, 2)), 2);
            paragraphs.push(format!("The type, as inferred from the actions:\n{definition}"));
        }
        paragraphs.push(self.conclusion(kept.len(), module));
        paragraphs.push(constants_and_time(&self.constants, started));
        paragraphs.join("\n\n")
    }

    /// The text of a module that extends `spec`, with the invariants and their conjunction.
    pub fn to_module(&self, name: &str, spec: &str) -> String {
        let rule = "-".repeat(28);
        let mut text = format!("{rule} MODULE {name} {rule}\n");
        text += &format!("\\* Message invariants of {spec}, from tlars derive.\n");
        text += &format!("EXTENDS {spec}\n\n");

        if let Type::Written { name, text: formula } = &self.types {
            text += "\\* The type, as inferred from the actions.\n";
            text += &format!("{name} ==\n{}\n\n", indented(formula, 2));
        }

        let kept = self.kept();
        for invariant in &kept {
            let formula = indented(&invariant.candidate.text, 2);
            text += &format!("\\* {}\n", why_it_lasts(invariant.lesson, invariant.candidate));
            text += &format!("{} ==\n{formula}\n\n", invariant.name);
        }

        text += &format!("{CONJUNCTION} ==");
        if kept.is_empty() {
            text += " TRUE";
        }
        for invariant in &kept {
            text += &format!("\n  /\\ {}", invariant.name);
        }
        text + &format!("\n{}\n", "=".repeat(78))
    }

    /// The fields that `derive` adds to the JSON report.
    pub fn json_fields(&self) -> DeriveFields<'_> {
        let mut invariants = Vec::new();
        for Invariant { name, lesson, candidate } in self.kept() {
            invariants.push(InvariantJson {
                name,
                variable: &lesson.variable,
                actions: lesson.senders.iter().map(|sender| sender.action.as_str()).collect(),
                formula: &candidate.text,
            });
        }
        DeriveFields {
            invariants,
            inferred_type: match &self.types {
                Type::Written { text, .. } => Some(text),
                _ => None,
            },
            constants: Some(self.constants.iter().cloned().collect()),
        }
    }

    /// The candidates that were kept, each with a name.
    fn kept(&self) -> Vec<Invariant<'_>> {
        let mut kept: Vec<Invariant> = Vec::new();
        for lesson in &self.lessons {
            let subject = lesson.tag.as_ref().unwrap_or(&lesson.variable);
            let word: String = subject.chars().filter(char::is_ascii_alphanumeric).collect();

            // Two lessons may have the same word, so each name takes the first number that is free.
            for candidate in lesson.candidates.iter().filter(|it| it.status == GuessStatus::Kept) {
                let is_free = |name: &String| kept.iter().all(|other| other.name != *name);
                let mut names = (1..).map(|number| format!("{CONJUNCTION}_{word}_{number}"));
                let name = names.find(is_free).unwrap_or_default();
                kept.push(Invariant { name, lesson, candidate });
            }
        }
        kept
    }

    /// How many candidates were kept, and how far their conjunction is known to hold.
    fn conclusion(&self, kept: usize, module: Option<&Path>) -> String {
        let candidates: usize = self.lessons.iter().map(|lesson| lesson.candidates.len()).sum();
        let mut lines =
            vec![format!("Kept {kept} of {}.", counted(candidates as u64, "candidate"))];
        for (name, action) in &self.broken {
            lines.push(format!("{name} is not inductive, even with them: {action} breaks it."));
        }

        let types = match &self.types {
            Type::Named(name) | Type::Written { name, .. } => name,
            Type::Unwritten => "a type inferred from the actions",
        };
        lines.push(if self.broken.is_empty() {
            let goals = self.goals.iter().filter(|goal| *goal != types).cloned();
            let others = listed(&goals.chain([types.to_owned()]).collect::<Vec<_>>());
            format!("Their conjunction, {CONJUNCTION}, is inductive together with {others}.")
        } else if self.broken.iter().any(|(name, _)| name == types) {
            format!(
                "So their conjunction, {CONJUNCTION}, is shown to hold only for as long as {types} \
                 does."
            )
        } else {
            format!("Their conjunction, {CONJUNCTION}, does not rest on what is broken.")
        });

        if let Some(path) = module {
            lines.push(format!("It is written to {}.", path.display()));
        }
        lines.join("\n")
    }
}

/// A sentence on why a candidate that is invariant holds for ever.
pub fn why_it_lasts(lesson: &Lesson, candidate: &Candidate) -> String {
    let Lesson { message, variable, .. } = lesson;
    match &candidate.method {
        Method::Fields => format!("This is about {message} alone, which never changes."),
        Method::Existential => {
            format!("What it says exists is there for ever, since {variable} only grows.")
        }
        Method::Disjunct => {
            "The guard's other cases lead back to this one, which stays true.".to_owned()
        }
        Method::Key(field) => format!("No action sends two such elements with the same {field}."),
        Method::Unchanged => "It could become false later, but no action makes it so.".to_owned(),
        Method::Clock(field) => format!(
            "What it says of all messages lasts for the earlier ones, with {message}{field} as the \
             clock."
        ),
        Method::Unique => {
            format!("There was no such message before, so {message} is the only one.")
        }
    }
}

/// The three steps for one type of message, under a title.
fn lesson(lesson: &Lesson, kept: &[Invariant]) -> String {
    let variable = &lesson.variable;
    let title = match &lesson.tag {
        Some(tag) => format!("Messages of type {tag} in {variable}"),
        None => format!("Elements of {variable}"),
    };
    let underline = "=".repeat(title.chars().count());

    let mut lines = vec![title, underline];
    lines.extend(increment(lesson));
    lines.extend(analyze(lesson));
    lines.extend(integrate(lesson, kept));
    lines.join("\n")
}

/// The first step: the message that each action sends.
fn increment(lesson: &Lesson) -> Vec<String> {
    let mut lines = vec!["Increment: what is added?".to_owned()];
    for sender in &lesson.senders {
        let choices = if sender.choices.is_empty() {
            String::new()
        } else {
            format!(", for some {},", listed(&sender.choices))
        };
        lines.push(format!("  {}{choices} adds", sender.action));
        lines.push(indented(&sender.message, 6));
    }
    lines
}

/// The second step: the facts about a message when it is sent, numbered through all senders.
fn analyze(lesson: &Lesson) -> Vec<String> {
    let message = &lesson.message;
    let mut lines =
        vec![format!("Analyze: what is known of such a message, {message}, when it is added?")];

    let mut number = 0;
    for sender in &lesson.senders {
        let nothing = if sender.facts.is_empty() { " nothing." } else { "" };
        lines.push(format!("  From {}:{nothing}", sender.action));
        for fact in &sender.facts {
            number += 1;
            let label = format!("({number})");
            lines.push(format!(
                "  {label:<3} {}",
                indented(fact, 3 + label.len().max(3)).trim_start()
            ));
        }
        for guard in &sender.outdated {
            lines.push(format!("  Its guard {guard} is left out: the step sets what that reads."));
        }
    }
    lines
}

/// The third step: the invariants that each fact gave, or why it gave none.
fn integrate(lesson: &Lesson, kept: &[Invariant]) -> Vec<String> {
    let mut lines = vec!["Integrate: what stays true while more are added?".to_owned()];

    let facts: usize = lesson.senders.iter().map(|sender| sender.facts.len()).sum();
    for number in 1..=facts {
        lines.extend(integrate_fact(lesson, Some(number), kept));
    }
    if lesson.senders.len() > 1 {
        lines.extend(integrate_fact(lesson, None, kept));
    }

    if facts == 0 {
        lines.push("  There is nothing to keep.".to_owned());
    }
    lines
}

/// What became of the fact with this number, or with none, of what all senders have in common.
fn integrate_fact(lesson: &Lesson, fact: Option<usize>, kept: &[Invariant]) -> Vec<String> {
    let label = match fact {
        Some(number) => format!("({number})"),
        None => "All senders together".to_owned(),
    };

    let mut lines = Vec::new();
    for invariant in kept {
        if std::ptr::eq(invariant.lesson, lesson) && invariant.candidate.fact == fact {
            lines.push(format!(
                "  {label}: {}",
                why_it_lasts(invariant.lesson, invariant.candidate)
            ));
            lines.push(format!("      {} ==", invariant.name));
            lines.push(indented(&invariant.candidate.text, 8));
        }
    }

    if lines.is_empty() {
        lines.push(format!("  {label}: {}", why_dropped(lesson, fact)));
    }
    lines
}

/// A sentence on why none of a fact's candidates was kept.
fn why_dropped(lesson: &Lesson, fact: Option<usize>) -> String {
    let candidates = lesson.candidates.iter().filter(|candidate| candidate.fact == fact);
    let statuses: Vec<&GuessStatus> = candidates.map(|candidate| &candidate.status).collect();

    let breaking_action = statuses.iter().find_map(|status| match status {
        GuessStatus::BrokenBy(action) => Some(action),
        _ => None,
    });
    let Some(action) = breaking_action else {
        let omission = lesson.left_out.iter().find(|&&(number, _)| Some(number) == fact);
        return match omission {
            Some((_, Omission::DependsOnWitness)) => {
                "It depends on the witness of a CHOOSE, so it is left to `tlars prove`.".to_owned()
            }
            None if !statuses.contains(&&GuessStatus::Unchecked) => {
                "It says nothing new.".to_owned()
            }
            _ => "It cannot be checked, so it is dropped.".to_owned(),
        };
    };

    // A fact about what one action adds need not be true of what another does.
    let mut owners = lesson.senders.iter().flat_map(|it| it.facts.iter().map(move |_| &it.action));
    let owner = fact.and_then(|fact| owners.nth(fact - 1));
    let is_another_sender = owner.is_some_and(|owner| owner != action)
        && lesson.senders.iter().any(|sender| sender.action == *action);
    let cause = match action.as_str() {
        "Init" => "It may be false of what is there at the start".to_owned(),
        _ if is_another_sender => format!("{action} adds such messages too, and does not keep it"),
        _ => format!("{action} can make it false"),
    };

    if statuses.contains(&&GuessStatus::Redundant) {
        format!("{cause}, and the part that lasts is nothing new.")
    } else {
        format!("{cause}, so it is dropped.")
    }
}

/// The fields that `derive` adds to the JSON report. The default is for a run that an error kept
/// from an answer.
#[derive(Default, Serialize)]
pub struct DeriveFields<'a> {
    invariants: Vec<InvariantJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    inferred_type: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    constants: Option<json::Values>,
}

#[derive(Serialize)]
struct InvariantJson<'a> {
    name: String,
    /// The variable that holds the messages.
    variable: &'a str,
    /// The actions that send them.
    actions: Vec<&'a str>,
    formula: &'a str,
}
