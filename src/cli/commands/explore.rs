//! `explore`, and the options about behaviours that it shares with other commands.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::Args;

use crate::cli::options::ModelOptions;
use crate::cli::render::{diagnostics, json};
use crate::eval::Interrupt;
use crate::explore::{self, Answer, Lesson, Problem, Setup, Stepper};
use crate::report::{Report, Verdict};
use crate::terminal::output;

#[derive(Args)]
pub struct Explore {
    /// The module to read, or a lesson (FILE.md) that names one
    #[arg(value_name = "SPEC", required_unless_present = "lesson")]
    spec: Option<PathBuf>,
    /// The port to listen on, on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Do not open a browser
    #[arg(long)]
    no_open: bool,
    /// Write the behaviour or the lesson as one page that needs no server, and exit
    #[arg(long, value_name = "FILE.html")]
    export: Option<PathBuf>,
    #[command(flatten)]
    start: Start,
}

/// Where a stepper starts.
#[derive(Args)]
pub struct Start {
    /// Open a saved behaviour, such as one from `eval --trace-out`, or a trace in ITF or TLC's JSON
    #[arg(long, value_name = "FILE", conflicts_with = "lesson")]
    trace: Option<PathBuf>,
    /// Play a lesson: a Markdown file, or the name of a bundled one
    #[arg(long, value_name = "FILE")]
    lesson: Option<PathBuf>,
    /// Cut off any one evaluation after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..))]
    time_limit: u64,
    #[command(flatten)]
    pub options: ModelOptions,
}

impl Start {
    pub(super) fn open(&self, spec: Option<&Path>, interrupt: Arc<Interrupt>) -> Answer<Stepper> {
        let (written, spec) = match spec {
            Some(path) if path.extension().is_some_and(|extension| extension == "md") => {
                (Some(path), None)
            }
            _ => (None, spec),
        };
        let lesson = self.lesson.as_deref().or(written).map(Lesson::find).transpose()?;
        let path = spec
            .map(Path::to_owned)
            .or_else(|| lesson.as_ref()?.spec.clone().filter(|path| path.is_file()));
        if let (None, Some(lesson)) = (&path, &lesson) {
            let module = lesson
                .spec
                .as_deref()
                .and_then(Path::file_name)
                .unwrap_or("its module".as_ref())
                .display();
            return Err(Problem::new(format!(
                "the lesson {} needs {module}: give it as SPEC",
                lesson.name
            )));
        }

        let options = self.options.load.options();
        let run = self.options.run();
        let time_limit = Duration::from_secs(self.time_limit);
        let mut stepper = Stepper::open(
            Setup {
                path,
                options,
                run,
                interrupt,
                time_limit,
                definitions: Vec::new(),
            },
            lesson,
        )?;

        diagnostics::print(&stepper.warnings(), stepper.sources());
        if let Some(trace) = &self.trace {
            stepper.open_trace(trace)?;
        }
        Ok(stepper)
    }

    /// Prints what kept a command from starting, and gives its exit code.
    pub(super) fn refuse(&self, problem: Problem) -> u8 {
        diagnostics::print(&problem.errors, &problem.sources);
        if self.options.json {
            let report = Report {
                verdict: Verdict::Error(problem.exit_code),
                errors: problem.errors,
                ..Report::default()
            };
            output::json(&json::report(&report, &problem.sources));
        }
        problem.exit_code
    }
}

impl Explore {
    pub fn run(self) -> u8 {
        self.show().map_or_else(|problem| self.start.refuse(problem), |()| 0)
    }

    fn show(&self) -> Answer<()> {
        let mut stepper = self.start.open(self.spec.as_deref(), Arc::default())?;
        if !stepper.has_behaviour() {
            return Err(Problem::new(
                "this module has no variables, so no steps; `tlars repl` evaluates its definitions",
            ));
        }

        stepper.remarks.iter().for_each(|remark| output::note(remark));
        if let Some(path) = &self.export {
            explore::export(&mut stepper, path)?;
            self.announce("file", &path.to_string_lossy(), format!("Wrote {}", path.display()));
            return Ok(());
        }

        self.serve(stepper)
    }

    #[cfg(feature = "server")]
    fn serve(&self, stepper: Stepper) -> Answer<()> {
        explore::serve(stepper, self.port.unwrap_or(0), |address| {
            self.announce("address", address, format!("Exploring at {address} (Ctrl-C stops it)"));
            if !self.no_open && open::that_detached(address).is_err() {
                output::note("No browser could be opened: open that address in one.");
            }
        })
    }

    #[cfg(not(feature = "server"))]
    fn serve(&self, _: Stepper) -> Answer<()> {
        Err(Problem::system("this tlars was built without the feature `server`".to_owned()))
    }

    fn announce(&self, field: &str, value: &str, text: String) {
        if self.start.options.json {
            output::json(&serde_json::json!({ "result": "ok", field: value }));
        } else {
            output::line(&text);
        }
    }
}
