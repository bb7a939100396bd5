//! `repl`: the stepper in a terminal. It reads a person's lines, or a script from standard input.

mod editor;
mod interpreter;
mod screen;

use std::io::{BufRead, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use serde::Serialize;

use super::stepper::Start;
use crate::cli::render::diagnostics;
use crate::eval::Interrupt;
use crate::explore::{Answer, Problem};
use crate::report::{Report, Verdict, json};
use crate::terminal::output;
use editor::Editor;
use interpreter::Interpreter;
use screen::Screen;

/// The exit code of a script with an `:expect` that was not met.
const FAILED_SCRIPT: u8 = 1;

/// The arguments of `repl`.
#[derive(Args)]
pub struct Repl {
    /// The module to read, or a lesson (FILE.md) that names one
    #[arg(value_name = "SPEC")]
    spec: Option<PathBuf>,
    #[command(flatten)]
    start: Start,
}

impl Repl {
    pub fn run(self) -> u8 {
        let as_json = self.start.options.json;
        let interrupt = Arc::<Interrupt>::default();
        let stepper = match self.start.open(self.spec.as_deref(), interrupt.clone()) {
            Ok(stepper) => stepper,
            Err(problem) => return self.start.refuse(problem),
        };
        let colour = !as_json && output::wants_colour(&std::io::stdout());
        let mut interpreter = Interpreter::new(stepper, Screen::new(colour));

        // Without an editor, standard input is read as a script.
        let is_interactive = std::io::stdin().is_terminal() && !as_json;
        let mut editor = if is_interactive {
            Editor::new(interrupt.clone())
        } else {
            None
        };
        let is_script = editor.is_none();
        if !is_script {
            output::line("Type a TLA+ expression, or :help for the commands.");
        }

        let mut transcript = Transcript {
            as_json,
            is_script,
            entries: Vec::new(),
            failure: None,
        };
        interrupt.resume();
        let greeted = interpreter.greet();
        transcript.add(None, interpreter.screen.take(), [greeted]);

        loop {
            let line = match &mut editor {
                Some(editor) => editor.read(&mut interpreter.stepper),
                None => script_line(),
            };
            let Some(line) = line else { break };
            if matches!(line.trim(), ":quit" | ":q" | ":exit") {
                break;
            }

            // Echo a script's lines, so that its output reads like a session.
            if is_script && !as_json && interpreter.stepper.has_behaviour() {
                output::line(&format!("> {}", line.trim()));
            }

            interrupt.resume();
            let refreshed = interpreter.refresh();
            let executed = interpreter.execute(&line);
            transcript.add(Some(line), interpreter.screen.take(), [refreshed, executed]);
        }
        transcript.finish()
    }
}

/// Prints what came of each line, or with `--json`, keeps it for the end.
struct Transcript {
    as_json: bool,
    is_script: bool,
    entries: Vec<Entry>,
    /// The first problem that an `:expect` line of a script had.
    failure: Option<Problem>,
}

/// A line, and what came of it.
#[derive(Serialize)]
struct Entry {
    /// The line. The greeting has none.
    input: Option<String>,
    output: String,
    /// The message of the line's last problem.
    error: Option<String>,
}

/// The field that `repl` adds to the JSON report.
#[derive(Serialize)]
struct ReplFields {
    transcript: Vec<Entry>,
}

impl Transcript {
    /// Takes the text that answers a line, and the outcomes of the work that was done for it.
    fn add(
        &mut self,
        input: Option<String>,
        text: String,
        outcomes: impl IntoIterator<Item = Answer<()>>,
    ) {
        if !self.as_json && !text.is_empty() {
            output::line(&text);
        }

        let is_expectation =
            input.as_ref().is_some_and(|line| line.trim_start().starts_with(":expect"));
        let mut error = None;
        for problem in outcomes.into_iter().filter_map(Result::err) {
            diagnostics::print(&problem.errors, &problem.sources);
            error = Some(problem.message().to_owned());
            if self.is_script && is_expectation {
                self.failure.get_or_insert(problem);
            }
        }

        if self.as_json {
            self.entries.push(Entry { input, output: text, error });
        }
    }

    /// Prints the JSON, if it is wanted, and gives the exit code.
    fn finish(self) -> u8 {
        let exit_code = if self.failure.is_some() { FAILED_SCRIPT } else { 0 };
        if self.as_json {
            let common = match self.failure {
                Some(problem) => {
                    let report = Report::of_errors(Verdict::Error(exit_code), problem.errors);
                    json::Report::new(&report, &problem.sources)
                }
                None => json::Report::ok(),
            };
            output::json(&common.with(ReplFields { transcript: self.entries }));
        }
        exit_code
    }
}

/// The next line of standard input that is neither blank nor a comment.
fn script_line() -> Option<String> {
    for bytes in std::io::stdin().lock().split(b'\n') {
        let line = String::from_utf8_lossy(&bytes.ok()?).trim_end().to_owned();
        if !line.is_empty() && !line.trim_start().starts_with("\\*") {
            return Some(line);
        }
    }
    None
}
