//! `prove`: that an invariant holds for all values of the constants.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};

use super::search;
use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::cli::options::{ModelOptions, Spec, parse_duration};
use crate::cli::render::derive::why_it_lasts;
use crate::cli::render::diagnostics;
use crate::cli::render::proof::{Fact, Findings, ProveFields};
use crate::cli::render::prover::give_up;
use crate::derive::{Guesser, Method, Purpose};
use crate::load::{self, ErrorKind, Loaded, Loader};
use crate::model::{Named, Plan};
use crate::prove::solve::z3::Z3;
use crate::prove::unbounded::{self, Outcome, Question, Solvers};
use crate::terminal::output;
use crate::terminal::watchdog::{Limits, Watchdog};

/// How long after its timeout a run may take to say what it has found.
const TIME_TO_REPORT: Duration = Duration::from_secs(1);

/// The arguments of `prove`.
#[derive(Args)]
pub struct Prove {
    #[command(flatten)]
    spec: Spec,
    /// Also prove that the invariants imply this one
    #[arg(long, value_name = "NAME")]
    implies: Option<String>,
    /// What proves the obligations
    #[arg(long, value_enum, default_value = "auto")]
    solver: SolverChoice,
    /// Write each obligation to this folder, as SMT-LIB
    #[arg(long, value_name = "DIR")]
    emit: Option<PathBuf>,
    /// Stop after this long: seconds, or a time such as 90s, 5m or 2h
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    timeout: Option<Duration>,
    #[command(flatten)]
    options: ModelOptions,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum SolverChoice {
    /// The prover that tlars has
    Builtin,
    /// The program z3, which must be on PATH; the built-in prover only gives it hints
    Z3,
    /// The first, and then the second if it is on PATH
    Auto,
}

impl Prove {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let mut loader = Loader::default();
        let watchdog = self.start_watchdog(started);
        let findings = self.prove(&mut loader, started);
        watchdog.finish();

        let findings = match findings {
            Ok(findings) => findings,
            Err(refusal) => {
                return give_up(refusal.into(), &loader, self.options.json, ProveFields::default());
            }
        };

        let sources = loader.sources();
        if self.options.json {
            output::json(&findings.to_json(sources));
            diagnostics::print(findings.obstacles(), sources);
        } else {
            diagnostics::print(
                findings.outcome.warnings.iter().chain(findings.obstacles()),
                sources,
            );
            output::line(&findings.render(sources, started));
        }
        findings.verdict().exit_code()
    }

    /// Sees to it that the run ends at Ctrl-C or soon after its time, whatever it is doing.
    fn start_watchdog(&self, started: Instant) -> Watchdog {
        let timeout = self.timeout.map(|timeout| timeout.saturating_add(TIME_TO_REPORT));
        let limits = Limits { timeout, ..Limits::default() };
        search::start_watchdog(limits, self.options.json, started, ProveFields::default)
    }

    fn prove(&self, loader: &mut Loader, started: Instant) -> Loaded<Findings> {
        let z3 = self.z3()?;
        let (question, facts) = self.question(loader)?;

        let lacks_z3 = z3.is_none();
        let deadline = self.timeout.and_then(|timeout| started.checked_add(timeout));
        let run = self.options.run();
        let solvers = Solvers::new(self.solver != SolverChoice::Z3, z3, deadline, run.workers);
        let solvers = solvers.map_err(|error| ErrorKind::System.of(error))?;
        let outcome = unbounded::prove(&question, &solvers, &run);
        let mut outcome = outcome.map_err(|error| ErrorKind::Configuration.of(error))?;

        if let Some(folder) = &self.emit {
            emit(&outcome, &solvers, folder).map_err(|error| ErrorKind::System.of(error))?;
        }

        outcome.warnings.splice(..0, loader.warnings());
        outcome
            .assumed
            .extend(self.options.load.constants.iter().map(|it| format!("{it}, by --const")));
        Ok(Findings {
            invariants: self.options.load.invariants.clone(),
            goal: self.implies.clone(),
            facts,
            outcome,
            lacks_z3,
            is_late: solvers.is_late(),
        })
    }

    /// Z3, if it is wanted and can be had.
    fn z3(&self) -> Loaded<Option<Z3>> {
        match (self.solver, Z3::find()) {
            (SolverChoice::Builtin, _) => Ok(None),
            (SolverChoice::Z3, None) => {
                let help = "install it, as with `apt install z3` or `brew install z3`, or pass \
                    --solver builtin";
                Err(ErrorKind::System.of(Diagnostic::new("there is no z3 on PATH").help(help)))
            }
            (_, found) => Ok(found),
        }
    }

    /// Loads the spec, and makes the guesses that may help. Each has a fact, which describes it.
    fn question(&self, loader: &mut Loader) -> Loaded<(Question, Vec<Fact>)> {
        let options = load::Options {
            for_all_constants: true,
            ..self.options.load.options()
        };
        loader.open(Some(&self.spec.path), &options)?;
        refuse_other_questions(&options)?;
        let goal = self.implies.as_ref().map(|it| loader.invariant("--implies", it)).transpose()?;

        let needs_behaviour = true;
        let plan = loader.plan(needs_behaviour)?;
        let Some(behaviour) = plan.behaviour.clone() else {
            return Err(ErrorKind::Configuration.of(Diagnostic::new("the spec has no behaviour")));
        };

        // With a goal, the invariants are the user's argument for it, and get only their types.
        let mut facts = Vec::new();
        let mut range = None;
        if let Ok(guesser) = Guesser::new(&plan, &behaviour) {
            facts.extend(type_facts(&guesser));
            facts.extend(goal.is_none().then(|| message_facts(&guesser)).into_iter().flatten());
            range = guesser.type_invariant("Int");
        }

        // What is proved is the very text that is printed.
        let mut parsed = |name: &str, text: &str| {
            let expr = loader.predicate("a derived formula", text).ok()?;
            Some(Named { name: name.to_owned(), expr })
        };
        let range = range.and_then(|text| parsed("the inferred type", &text));
        let guess = |fact: Fact| Some((parsed(&fact.name, &fact.text)?, fact));
        let (guesses, facts) = facts.into_iter().filter_map(guess).unzip();

        let plan = Plan { program: loader.bare_plan().program, ..plan };
        Ok((Question { plan, behaviour, goal, guesses, range }, facts))
    }
}

fn refuse_other_questions(options: &load::Options) -> Loaded<()> {
    let error = if !options.properties.is_empty() {
        Diagnostic::new("prove takes invariants, and no temporal property")
            .help("`tlars eval` checks a property at given constants")
    } else if options.invariants.is_empty() {
        Diagnostic::new("prove needs an invariant: --inv NAME")
            .help("it does not take those of a configuration, and does not check written proofs")
    } else {
        return Ok(());
    };
    Err(ErrorKind::Configuration.of(error))
}

/// Guesses at the range of each variable.
fn type_facts(guesser: &Guesser) -> Vec<Fact> {
    let texts = ["Nat", "Int"].into_iter().flat_map(|integers| guesser.type_conjuncts(integers));
    let fact = |text| Fact {
        name: "the inferred type".to_owned(),
        heading: "What the variables hold".to_owned(),
        why: "No action gives it anything else.".to_owned(),
        text,
    };
    texts.map(fact).collect()
}

/// Guesses at what each message certifies. A spec with no history of messages has none.
fn message_facts(guesser: &Guesser) -> Vec<Fact> {
    let mut facts = Vec::new();
    for lesson in guesser.lessons(Purpose::AllSizes).unwrap_or_default() {
        let subject = match &lesson.tag {
            Some(tag) => format!("a message of type {tag}"),
            None => format!("an element of {}", lesson.variable),
        };

        // Of guesses that say the same, the last is kept. So the long ones about all senders
        // together go first.
        let mut candidates: Vec<_> = lesson.candidates.iter().collect();
        candidates.sort_by_key(|it| it.fact.is_some() || matches!(it.method, Method::Key(_)));
        facts.extend(candidates.into_iter().map(|candidate| Fact {
            name: format!("a fact about {subject}"),
            heading: format!("What {subject} certifies"),
            why: why_it_lasts(&lesson, candidate),
            text: candidate.text.clone(),
        }));
    }
    facts
}

/// Writes each obligation to a file, whose name has its number and says what it is about.
fn emit(outcome: &Outcome, solvers: &Solvers, folder: &Path) -> Result<(), Diagnostic> {
    std::fs::create_dir_all(folder).map_err(|why| file::cannot_write(folder, why))?;
    for (number, obligation) in (1..).zip(&outcome.obligations) {
        let title = obligation.title();
        let status = if obligation.solver.is_some() { "proved" } else { "open" };
        let script = obligation.script(solvers);
        let text = format!("; {title}, if the answer is unsat.\n; status: {status}\n{script}");

        let name = format!("{number:03} {title}");
        let words = name.split(|character: char| !character.is_ascii_alphanumeric());
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        let path = folder.join(format!("{}.smt2", words.join("-")));
        file::write_bytes(&path, text).map_err(|why| file::cannot_write(&path, why))?;
    }
    Ok(())
}
