//! `induct`.

use std::time::Instant;

use clap::Args;
use serde_json::{Value as Json, json};

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::cli::options::{ModelOptions, Spec};
use crate::cli::render::summary::{self, listed};
use crate::cli::render::{diagnostics, json, trace};
use crate::load::{Loaded, Loader};
use crate::model::{Named, Plan};
use crate::prove::finite::{Cell, Judgement, Omission, Proved, Prover, Standing, Table};
use crate::report::{Report, Verdict};
use crate::terminal::output::{self, counted};

#[derive(Args)]
pub struct Induct {
    #[command(flatten)]
    spec: Spec,
    /// The type invariant, which gives each variable its finite range [default: TypeOK]
    #[arg(long = "type", value_name = "NAME")]
    types: Option<String>,
    /// Also check that the invariant implies this one
    #[arg(long, value_name = "NAME")]
    implies: Option<String>,
    /// Say which conjuncts can be left out
    #[arg(long)]
    needed: bool,
    /// Check the statements of the module's lemmas and theorems
    #[arg(long)]
    theorems: bool,
    #[command(flatten)]
    options: ModelOptions,
}

pub(super) const USUAL_TYPE: &str = "TypeOK";

struct Question {
    plan: Plan,
    types: Option<Named>,
    goal: Option<Named>,
}

struct Answer {
    constants: Vec<(String, String)>,
    table: Option<Table>,
    theorems: Option<Vec<Judgement>>,
    warnings: Vec<Diagnostic>,
}

impl Induct {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let mut loader = Loader::default();
        let question =
            self.question(&mut loader).map_err(|refusal| Box::new(Report::from(refusal)));
        let (question, answer) = match question
            .and_then(|question| self.answer(&question).map(|answer| (question, answer)))
        {
            Ok(both) => both,
            Err(report) => {
                return give_up(
                    *report,
                    &loader,
                    self.options.json,
                    json!({ "broken_by": [], "implies": null }),
                );
            }
        };

        let mut warnings = [loader.warnings(), answer.warnings.clone()].concat();
        let constraints = question.plan.constraints.iter().chain(&question.plan.action_constraints);
        warnings.extend(constraints.map(|constraint| {
            let message = format!(
                "induct takes every step of the spec, and ignores the constraint {}",
                constraint.name
            );
            Diagnostic::warning("constraint-ignored", message).at(constraint.expr.span)
        }));

        if self.options.json {
            output::json(&answer.json(warnings, loader.sources()));
        } else {
            diagnostics::print(&warnings, loader.sources());
            let mut parts = Vec::from_iter(
                answer
                    .table
                    .iter()
                    .flat_map(|table| invariant(table, &question, loader.sources())),
            );
            parts.extend(
                answer
                    .theorems
                    .iter()
                    .flat_map(|judgements| theorems(judgements, loader.sources())),
            );
            parts.push(scope(&answer.constants, started));
            output::line(&parts.join("\n\n"));
        }

        answer
            .counterexamples()
            .next()
            .map_or(Verdict::Ok, |_| Verdict::Invariant)
            .exit_code()
    }

    fn checks_invariant(&self) -> bool {
        !self.theorems
            || self.needed
            || self.implies.is_some()
            || !self.options.load.invariants.is_empty()
    }

    fn question(&self, loader: &mut Loader) -> Loaded<Question> {
        loader.open(Some(&self.spec.path), &self.options.load.options())?;
        // The modules that the options bring into scope come first, as they may define the type
        // invariant.
        for name in &self.options.load.invariants {
            loader.invariant("--inv", name)?;
        }

        let goal = self
            .implies
            .as_ref()
            .map(|name| loader.invariant("--implies", name))
            .transpose()?;
        let types = match &self.types {
            Some(name) => Some(loader.invariant("--type", name)?),
            None if !self.checks_invariant() => loader.invariant("--type", USUAL_TYPE).ok(),
            None => Some(loader.invariant("--type", USUAL_TYPE).map_err(|mut refusal| {
                for error in refusal
                    .errors
                    .iter_mut()
                    .filter(|error| error.message.contains("is not defined"))
                {
                    error.labels.clear();
                    error.help = Some(
                        "name the invariant that gives each variable a finite range: --type NAME"
                            .into(),
                    );
                }
                refusal
            })?),
        };

        Ok(Question {
            plan: loader.plan(self.checks_invariant())?,
            types,
            goal,
        })
    }

    fn answer(&self, Question { plan, types, goal }: &Question) -> Proved<Answer> {
        let run = self.options.run();
        let mut prover = Prover::new(plan, &run)?;
        let subject =
            plan.behaviour.as_ref().zip(types.as_ref()).filter(|_| self.checks_invariant());
        let table = subject
            .map(|(behaviour, types)| prover.induct(behaviour, types, goal.as_ref(), self.needed));
        Ok(Answer {
            table: table.transpose()?,
            theorems: self.theorems.then(|| prover.theorems(types.as_ref())),
            constants: prover.constants(),
            warnings: prover.warnings,
        })
    }
}

impl Answer {
    fn counterexamples(&self) -> impl Iterator<Item = &Report> {
        let of_table = self.table.iter().flat_map(|table| {
            table
                .counterexample
                .iter()
                .chain(table.implies.as_ref().and_then(|implies| implies.as_ref().err()))
        });
        of_table.chain(self.theorems.iter().flatten().filter_map(|judgement| {
            match &judgement.standing {
                Standing::Refuted(report, _) => Some(&**report),
                _ => None,
            }
        }))
    }

    fn json(&self, warnings: Vec<Diagnostic>, sources: &Sources) -> Json {
        let mut object =
            json::report(self.counterexamples().next().unwrap_or(&Report::default()), sources);
        object["warnings"] =
            json::report(&Report { warnings, ..Report::default() }, sources)["warnings"].take();
        let table = self.table.as_ref();
        object["broken_by"] = table.map_or(Vec::new(), Table::broken_by).into();
        object["implies"] =
            table.and_then(|table| table.implies.as_ref()).map(Result::is_ok).into();
        let conjuncts = table.into_iter().flat_map(|table| {
            table.rows.iter().map(|(name, cells)| {
                let breakers = table.actions.iter().zip(cells).filter(|pair| *pair.1 == Cell::Broken);
                json!({ "name": name, "broken_by": breakers.map(|pair| pair.0).collect::<Vec<_>>() })
            })
        });
        object["conjuncts"] = conjuncts.collect();
        let omission = |omission: &Omission| {
            let Omission { conjunct, broken_by, implies, .. } = omission;
            json!({ "name": conjunct, "needed": omission.is_needed(), "broken_by": broken_by, "implies": implies })
        };
        let omissions = table.and_then(|table| table.omissions.as_ref());
        object["needed"] = omissions.map(|all| all.iter().map(omission).collect::<Json>()).into();
        let theorem = |Judgement { name, span, standing }: &Judgement| {
            let (result, why) = verdict_on(standing, sources);
            let trace = match standing {
                Standing::Refuted(report, _) => json::report(report, sources)["trace"].take(),
                _ => json!([]),
            };
            let assumes = match standing {
                Standing::HoldsWithin(types) => Some(types),
                _ => None,
            };
            json!({
                "name": name,
                "location": sources.location(*span),
                "result": result,
                "why": why,
                "trace": trace,
                "assumes": assumes,
            })
        };
        object["theorems"] = self
            .theorems
            .as_ref()
            .map(|all| all.iter().map(theorem).collect::<Json>())
            .into();
        object["constants"] = self.constants.iter().cloned().collect();
        object
    }
}

/// Prints why there is no answer. `fields` are the command's own, for the JSON.
pub(super) fn give_up(mut report: Report, loader: &Loader, as_json: bool, fields: Json) -> u8 {
    report.warnings.splice(..0, loader.warnings());
    let headline = (!report.trace.is_empty())
        .then(|| "That happens in this state, which may be unreachable:".to_owned());
    super::eval::conclude(&report, headline, loader, as_json, Instant::now(), |object| {
        fields
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(name, value)| object[name] = value.clone());
    })
}

/// For which constants the result holds.
pub(super) fn scope(constants: &[(String, String)], started: Instant) -> String {
    let done = |what: &str| format!("Checked {what}, in {:.2} s.", started.elapsed().as_secs_f64());
    let lines: Vec<String> =
        constants.iter().map(|(name, value)| format!("  {name} = {value}")).collect();
    if lines.is_empty() {
        done("with no constants")
    } else {
        format!("{}\n{}", done("for these constants only"), lines.join("\n"))
    }
}

fn invariant(table: &Table, question: &Question, sources: &Sources) -> Vec<String> {
    let mut names: Vec<&str> = question.types.iter().map(|types| &*types.name).collect();
    names.extend(
        question
            .plan
            .invariants
            .iter()
            .map(|named| &*named.name)
            .filter(|name| *name != table.rows[0].0),
    );

    let whole = names.join(" /\\ ");
    let cell = |cell: &Cell| match cell {
        Cell::Kept => "ok".to_owned(),
        Cell::Undefined => "undefined".to_owned(),
        Cell::Broken => "BROKEN".to_owned(),
    };
    let mut rows = vec![[&[String::new()], &table.actions[..]].concat()];
    rows.extend(
        table.rows.iter().map(|(name, cells)| {
            [name.clone()].into_iter().chain(cells.iter().map(cell)).collect()
        }),
    );
    let mut parts = vec![output::table(&rows)];
    match &table.counterexample {
        None => parts.push(format!("{whole} is inductive.")),
        Some(report) => {
            let conjunct = report.violated.as_ref().map_or("", |violated| &violated.1);
            let example = match report.trace.len() {
                1 => format!("{conjunct} is false in this initial state:"),
                _ => format!(
                    "The first state below satisfies it, but may be unreachable. The step \
                     breaks {conjunct}:"
                ),
            };

            parts.push(format!(
                "{whole} is not inductive: it is broken by {}.\n{example}",
                listed(&table.broken_by())
            ));
            parts.extend(evidence(report, sources));
        }
    }

    let goal = question.goal.as_ref().map_or("", |goal| &goal.name);
    match &table.implies {
        None => {}
        Some(Ok(())) => parts.push(format!("It implies {goal}.")),
        Some(Err(report)) => {
            parts.push(format!(
                "It does not imply {goal}. This state satisfies it, but may be unreachable:"
            ));
            parts.extend(evidence(report, sources));
        }
    }

    parts.extend(table.omissions.iter().map(|all| omissions(all, goal)));
    parts
}

fn evidence(report: &Report, sources: &Sources) -> impl Iterator<Item = String> {
    let reason = report.reason.as_ref().map(|why| summary::reason(why, report, sources));
    (!report.trace.is_empty())
        .then(|| trace::render(report))
        .into_iter()
        .chain(reason)
}

fn omissions(all: &[Omission], goal: &str) -> String {
    let line = |omission: &Omission| {
        let name = &omission.conjunct;
        match (&omission.broken_by[..], omission.implies) {
            ([], _) if omission.leaves_undefined => {
                format!(
                    "{name} is needed: without it a step or another conjunct can be without a \
                     value."
                )
            }
            ([], Some(false)) => {
                format!(
                    "{name} is needed: without it the rest is inductive, but does not imply \
                     {goal}."
                )
            }
            ([], _) => format!("{name} can be left out."),
            (actions, _) => {
                format!("{name} is needed: without it the rest is broken by {}.", listed(actions))
            }
        }
    };
    let mut lines: Vec<String> = all.iter().map(line).collect();
    if all.iter().filter(|omission| !omission.is_needed()).count() > 1 {
        lines.push("Each was left out alone; leaving out two may be too much.".to_owned());
    }

    lines.extend(
        all.is_empty()
            .then(|| "There is no conjunct to leave out but the type invariant.".to_owned()),
    );
    lines.join("\n")
}

fn verdict_on(standing: &Standing, sources: &Sources) -> (&'static str, String) {
    match standing {
        Standing::Holds(grounds) => ("holds", grounds.clone()),
        Standing::HoldsWithin(types) => ("holds", format!("wherever {types} does")),
        Standing::Refuted(_, true) => ("refuted", "by a behaviour".to_owned()),
        Standing::Refuted(report, _) if report.trace.is_empty() => {
            ("refuted", "at these constants".to_owned())
        }
        Standing::Refuted(..) => ("refuted", "in a state that may be unreachable".to_owned()),
        Standing::Skipped(why) => {
            let place = why
                .span()
                .map_or(String::new(), |span| format!(" ({})", sources.location(span)));
            ("skipped", format!("{}{place}", why.message))
        }
    }
}

fn theorems(judgements: &[Judgement], sources: &Sources) -> Vec<String> {
    if judgements.is_empty() {
        return vec!["Neither the module nor one that it extends states a theorem.".to_owned()];
    }

    let name = |judgement: &Judgement| {
        judgement
            .name
            .clone()
            .unwrap_or_else(|| format!("The theorem at {}", sources.location(judgement.span)))
    };
    let verdicts: Vec<_> = judgements
        .iter()
        .map(|judgement| verdict_on(&judgement.standing, sources))
        .collect();
    let line = |(judgement, (result, why)): (&Judgement, &(&str, String))| match judgement.standing
    {
        Standing::Holds(_) | Standing::HoldsWithin(_) => {
            format!("{} {result} {why}.", name(judgement))
        }
        Standing::Refuted(..) => format!("{} is {result} {why}.", name(judgement)),
        Standing::Skipped(_) => format!("{} is {result}: {why}.", name(judgement)),
    };
    let mut lines: Vec<String> = judgements.iter().zip(&verdicts).map(line).collect();
    let tally = |result: &str| verdicts.iter().filter(|verdict| verdict.0 == result).count();
    let all = counted(verdicts.len() as u64, "theorem");
    let holding = tally("holds");
    let mut totals = vec![format!("{holding} {}", if holding == 1 { "holds" } else { "hold" })];
    totals.extend(
        ["refuted", "skipped"]
            .into_iter()
            .filter(|kind| tally(kind) > 0)
            .map(|kind| format!("{} {kind}", tally(kind))),
    );
    lines.push(format!("Of {all}, {}.", listed(&totals)));
    let mut parts = vec![lines.join("\n")];
    for judgement in judgements {
        if let Standing::Refuted(report, _) = &judgement.standing {
            parts.push(format!("{} is false here:", name(judgement)));
            parts.extend(evidence(report, sources));
        }
    }
    parts
}
