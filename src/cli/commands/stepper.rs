//! What `explore` and `repl` share: opening a stepper on a spec, a saved behaviour or a lesson.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, value_parser};

use crate::cli::options::ModelOptions;
use crate::cli::render::diagnostics;
use crate::eval::Interrupt;
use crate::explore::{Answer, Lesson, Problem, Setup, Stepper};
use crate::report::{Report, Verdict, json};
use crate::terminal::output;

/// The options that say where a stepper starts.
#[derive(Args)]
pub struct Start {
    /// Open a saved behaviour, such as one from `eval --trace-out`, or a trace in ITF or TLC's JSON
    #[arg(long, value_name = "FILE", conflicts_with = "lesson")]
    trace: Option<PathBuf>,
    /// Play a lesson: a Markdown file, or the name of a bundled one
    #[arg(long, value_name = "FILE")]
    lesson: Option<PathBuf>,
    /// Cut off any one evaluation after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    #[arg(value_parser = value_parser!(u64).range(1..))]
    time_limit: u64,
    #[command(flatten)]
    pub options: ModelOptions,
}

impl Start {
    /// Opens a stepper, and prints the spec's warnings. `argument` is the SPEC of the command line,
    /// which may name a lesson.
    pub fn open(&self, argument: Option<&Path>, interrupt: Arc<Interrupt>) -> Answer<Stepper> {
        let is_lesson = |path: &&Path| path.extension().is_some_and(|extension| extension == "md");
        let lesson_path = self.lesson.as_deref().or(argument.filter(is_lesson));
        let lesson = lesson_path.map(Lesson::find).transpose()?;

        let spec = argument.filter(|path| !is_lesson(path));
        let path = match (spec, &lesson) {
            (Some(spec), _) => Some(spec.to_owned()),
            (None, Some(lesson)) => Some(spec_of(lesson)?),
            (None, None) => None,
        };

        let setup = Setup {
            path,
            options: self.options.load.options(),
            run: self.options.run(),
            interrupt,
            time_limit: Duration::from_secs(self.time_limit),
            definitions: Vec::new(),
        };
        let mut stepper = Stepper::open(setup, lesson)?;
        diagnostics::print(&stepper.warnings(), stepper.sources());

        if let Some(trace) = &self.trace {
            stepper.open_trace(trace)?;
        }
        Ok(stepper)
    }

    /// Prints what kept a command from starting, and gives its exit code.
    pub fn refuse(&self, problem: Problem) -> u8 {
        diagnostics::print(&problem.errors, &problem.sources);
        if self.options.json {
            let report = Report::of_errors(Verdict::Error(problem.exit_code), problem.errors);
            output::json(&json::Report::new(&report, &problem.sources));
        }
        problem.exit_code
    }
}

/// The file of the module that a lesson names, which must exist.
fn spec_of(lesson: &Lesson) -> Answer<PathBuf> {
    if let Some(path) = &lesson.spec
        && path.is_file()
    {
        return Ok(path.clone());
    }

    let file_name = lesson.spec.as_deref().and_then(Path::file_name);
    let module = file_name.unwrap_or("its module".as_ref()).display();
    Err(Problem::new(format!(
        "the lesson {} needs {module}: give it as SPEC",
        lesson.name
    )))
}
