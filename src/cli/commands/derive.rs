//! `derive`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use serde_json::{Value as Json, json};

use super::induct::{USUAL_TYPE, give_up, scope};
use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::cli::options::{ModelOptions, Spec};
use crate::cli::render::summary::listed;
use crate::cli::render::{diagnostics, json};
use crate::derive::{self, Candidate, Fate, Lesson, Method};
use crate::load::{self, ErrorKind, Loader, Refusal};
use crate::model::Plan;
use crate::prove::finite::{Proved, Prover};
use crate::report::{Report, Verdict};
use crate::terminal::output::{self, counted};

#[derive(Args)]
pub struct Derive {
    #[command(flatten)]
    spec: Spec,
    /// Write the invariants, and their conjunction Derived, as a module that extends the spec
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The type invariant [default: TypeOK if it is in scope, or else one that is inferred]
    #[arg(long = "type", value_name = "NAME")]
    types: Option<String>,
    #[command(flatten)]
    options: ModelOptions,
}

/// The name of the conjunction, and the start of the name of each conjunct.
const WHOLE: &str = "Derived";

struct Derivation {
    lessons: Vec<Lesson>,
    types: Option<String>,
    /// What was given and is not inductive along with the rest, and the action that breaks it.
    lost: Vec<(String, String)>,
    constants: Vec<(String, String)>,
    warnings: Vec<Diagnostic>,
}

impl From<Refusal> for Box<Report> {
    fn from(refusal: Refusal) -> Self {
        Box::new(refusal.into())
    }
}

impl Derive {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let mut loader = Loader::default();
        let derivation = match self
            .derive(&mut loader)
            .and_then(|derivation| self.write(&derivation).map(|()| derivation))
        {
            Ok(derivation) => derivation,
            Err(report) => {
                return give_up(*report, &loader, self.options.json, json!({ "invariants": [] }));
            }
        };

        let warnings = [loader.warnings(), derivation.warnings.clone()].concat();
        let mut report = Report { warnings, ..Report::default() };
        derivation
            .lost
            .iter()
            .take(1)
            .for_each(|lost| report.fail(Verdict::Invariant, "invariant", &lost.0));
        if self.options.json {
            let mut object = json::report(&report, loader.sources());
            let invariant = |(name, lesson, candidate): (String, &Lesson, &Candidate)| {
                let actions: Vec<&str> =
                    lesson.senders.iter().map(|sender| &*sender.action).collect();
                json!({ "name": name, "variable": lesson.variable, "actions": actions, "formula": candidate.text })
            };
            object["invariants"] = derivation.kept().into_iter().map(invariant).collect::<Json>();
            object["constants"] = derivation.constants.iter().cloned().collect();
            output::json(&object);
        } else {
            diagnostics::print(&report.warnings, loader.sources());
            let mut parts: Vec<String> =
                derivation.lessons.iter().map(|lesson| derivation.teach(lesson)).collect();
            parts.extend([self.conclusion(&derivation), scope(&derivation.constants, started)]);
            output::line(&parts.join("\n\n"));
        }
        report.verdict.exit_code()
    }

    fn derive(&self, loader: &mut Loader) -> Proved<Derivation> {
        self.module_name().transpose()?;
        loader.open(Some(&self.spec.path), &self.options.load.options())?;
        let mut plan = loader.plan(true)?;
        plan.invariants.truncate(self.options.load.invariants.len());
        let Some(behaviour) = plan.behaviour.clone() else { return Err(Box::default()) };
        let mut lessons = derive::lessons(&plan, &behaviour)
            .map_err(|error| ErrorKind::Configuration.of(error))?;
        let name = self.types.as_deref().or(loader.is_in_scope(USUAL_TYPE).then_some(USUAL_TYPE));
        let types = name.map(|name| loader.invariant("--type", name)).transpose()?;

        // What is checked is the very text that is printed.
        let candidates = lessons.iter().flat_map(|lesson| &lesson.candidates);
        let formulas: Vec<_> = candidates
            .map(|candidate| loader.predicate("a derived formula", &candidate.text).ok())
            .collect();

        // The type invariant may have brought another module into scope, with assumptions of its
        // own.
        let Plan { program, bindings, assumptions, .. } = loader.plan(true)?;
        let plan = Plan { program, bindings, assumptions, ..plan };
        let run = self.options.run();
        let mut prover = Prover::new(&plan, &run)?;
        let lost =
            derive::select(&mut prover, &behaviour, types.as_ref(), &mut lessons, &formulas)?;
        let constants = prover.constants();
        Ok(Derivation {
            lessons,
            types: name.map(str::to_owned),
            lost,
            constants,
            warnings: prover.warnings,
        })
    }

    fn module_name(&self) -> Option<Result<String, Refusal>> {
        let name = stem(self.output.as_ref()?);
        let is_name = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && name.contains(char::is_alphabetic);
        let fault = match name == stem(&self.spec.path) {
            true => "is the name of the spec",
            false if !is_name => "cannot be the name of a module",
            false => return Some(Ok(name)),
        };
        let error = Diagnostic::new(format!("the output's name, {name}, {fault}"))
            .help("try --output Derived.tla");
        Some(Err(ErrorKind::Configuration.of(error)))
    }

    fn write(&self, derivation: &Derivation) -> Proved<()> {
        let Some((path, name)) = self.output.as_ref().zip(self.module_name().transpose()?) else {
            return Ok(());
        };
        let spec = stem(&self.spec.path);
        let kept = derivation.kept();
        let rule = "-".repeat(28);
        let mut text = format!(
            "{rule} MODULE {name} {rule}\n\\* Message invariants of {spec}, from tlars derive.\n\
             EXTENDS {spec}\n\n"
        );
        for (name, lesson, candidate) in &kept {
            text += &format!(
                "\\* {}\n{name} ==\n{}\n\n",
                explained(candidate, lesson),
                indented(&candidate.text, 2)
            );
        }

        let conjuncts: String =
            kept.iter().map(|invariant| format!("\n  /\\ {}", invariant.0)).collect();
        text += &format!(
            "{WHOLE} =={}\n{}\n",
            if kept.is_empty() { " TRUE" } else { &conjuncts },
            "=".repeat(78)
        );
        let path = path.extension().map_or(path.with_extension("tla"), |_| path.clone());
        let refusal = |why| ErrorKind::System.of(file::cannot_write(&path, why));
        Ok(file::write_bytes(&path, text).map_err(refusal)?)
    }

    fn conclusion(&self, derivation: &Derivation) -> String {
        let types = derivation
            .types
            .clone()
            .unwrap_or("a type inferred from the actions".to_owned());
        let all = derivation.lessons.iter().map(|lesson| lesson.candidates.len()).sum::<usize>();
        let mut lines = vec![format!(
            "Kept {} of {}.",
            derivation.kept().len(),
            counted(all as u64, "candidate")
        )];
        let lost = derivation.lost.iter();
        lines.extend(lost.map(|(name, action)| {
            format!("{name} is not inductive, even with them: {action} breaks it.")
        }));
        let given = self
            .options
            .load
            .invariants
            .iter()
            .filter(|_| derivation.lost.is_empty())
            .cloned();

        lines.push(match derivation.lost.iter().any(|lost| lost.0 == types) {
            true => format!(
                "So their conjunction, {WHOLE}, is shown to hold only for as long as {types} does."
            ),
            false if derivation.lost.is_empty() => {
                format!(
                    "Their conjunction, {WHOLE}, is inductive together with {}.",
                    listed(&given.chain([types]).collect::<Vec<_>>())
                )
            }
            false => format!("Their conjunction, {WHOLE}, does not rest on what is broken."),
        });

        lines.extend(
            self.output
                .iter()
                .map(|path| format!("It is written to {}.", load::spec_path(path).display())),
        );
        lines.join("\n")
    }
}

impl Derivation {
    /// With a name for each, such as `Derived_vote_1`.
    fn kept(&self) -> Vec<(String, &Lesson, &Candidate)> {
        let mut kept: Vec<(String, &Lesson, &Candidate)> = Vec::new();
        for lesson in &self.lessons {
            let word: String = lesson
                .tag
                .as_ref()
                .unwrap_or(&lesson.variable)
                .chars()
                .filter(char::is_ascii_alphanumeric)
                .collect();
            for candidate in
                lesson.candidates.iter().filter(|candidate| candidate.fate == Fate::Kept)
            {
                let mut names = (1..).map(|number| format!("{WHOLE}_{word}_{number}"));
                let name = names
                    .find(|name| kept.iter().all(|other| other.0 != *name))
                    .unwrap_or_default();
                kept.push((name, lesson, candidate));
            }
        }
        kept
    }

    fn teach(&self, lesson: &Lesson) -> String {
        let Lesson { variable, message, senders, candidates, .. } = lesson;
        let title = lesson.tag.as_ref().map_or(format!("Elements of {variable}"), |tag| {
            format!("Messages of type {tag} in {variable}")
        });
        let mut lines = vec![
            title.clone(),
            "=".repeat(title.chars().count()),
            "Increment: what is added?".to_owned(),
        ];
        for sender in senders {
            let choices = if sender.choices.is_empty() {
                String::new()
            } else {
                format!(", for some {},", listed(&sender.choices))
            };
            lines.push(format!(
                "  {}{choices} adds\n{}",
                sender.action,
                indented(&sender.message, 6)
            ));
        }

        lines.push(format!(
            "Analyze: what is known of such a message, {message}, when it is added?"
        ));
        let mut count = 0;
        for sender in senders {
            lines.push(format!(
                "  From {}:{}",
                sender.action,
                if sender.facts.is_empty() { " nothing." } else { "" }
            ));
            for fact in &sender.facts {
                count += 1;
                lines.push(format!(
                    "  {:<4}{}",
                    format!("({count})"),
                    indented(fact, 6).trim_start()
                ));
            }
        }

        lines.push("Integrate: what stays true while more are added?".to_owned());
        let kept = self.kept();
        for fact in (1..=count).map(Some).chain((senders.len() > 1).then_some(None)) {
            let from =
                fact.map_or("All senders together".to_owned(), |number| format!("({number})"));
            let own: Vec<&Candidate> =
                candidates.iter().filter(|candidate| candidate.fact == fact).collect();
            for (name, _, candidate) in
                kept.iter().filter(|kept| own.iter().any(|own| std::ptr::eq(*own, kept.2)))
            {
                lines.push(format!(
                    "  {from}: {}\n      {name} ==\n{}",
                    explained(candidate, lesson),
                    indented(&candidate.text, 8)
                ));
            }

            let broken = own.iter().find_map(|own| {
                if let Fate::BrokenBy(action) = &own.fate {
                    Some(action)
                } else {
                    None
                }
            });

            let has = |fate: Fate| own.iter().any(|own| own.fate == fate);
            lines.extend(match broken {
                _ if has(Fate::Kept) => None,
                Some(action) if has(Fate::Redundant) => Some(format!(
                    "  {from}: {action} can make it false, and the part that lasts is nothing new."
                )),
                Some(action) => {
                    Some(format!("  {from}: {action} can make it false, so it is dropped."))
                }
                None if has(Fate::Unchecked) || own.is_empty() && senders.len() == 1 => {
                    Some(format!("  {from}: It cannot be checked, so it is dropped."))
                }
                None => Some(format!("  {from}: It says nothing new.")),
            });
        }

        lines.extend((count == 0).then(|| "  There is nothing to keep.".to_owned()));
        lines.join("\n")
    }
}

/// Why a candidate holds for ever.
fn explained(candidate: &Candidate, Lesson { message, variable, .. }: &Lesson) -> String {
    match &candidate.method {
        Method::Fields => format!("This is about {message} alone, which never changes."),
        Method::Existential => {
            format!("What it says exists is there for ever, since {variable} only grows.")
        }
        Method::Unchanged => "It could become false later, but no action makes it so.".to_owned(),
        Method::Clock(field) => {
            format!(
                "What it says of all messages lasts for the earlier ones, with {message}{field} \
                 as the clock."
            )
        }
        Method::Unique => {
            format!("There was no such message before, so {message} is the only one.")
        }
    }
}

fn indented(text: &str, columns: usize) -> String {
    text.lines()
        .map(|line| format!("{:columns$}{line}", ""))
        .collect::<Vec<_>>()
        .join("\n")
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
