//! `repl`: the stepper's terminal front. It reads a person's lines, or a script from standard
//! input.

mod editor;
mod render;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::explore::Start;
use crate::cli::render::progress::Progress;
use crate::cli::render::{diagnostics, json};
use crate::eval::Interrupt;
use crate::explore::{self, Answer, Problem, Session, Stepper};
use crate::report::{Report, Verdict};
use crate::terminal::output;
use editor::Editor;
use render::Screen;

#[derive(Args)]
pub struct Repl {
    /// The module to read, or a lesson (FILE.md) that names one
    #[arg(value_name = "SPEC")]
    spec: Option<PathBuf>,
    #[command(flatten)]
    start: Start,
}

/// The commands that only the terminal has, as in [`explore::COMMANDS`].
const OWN_COMMANDS: &[[&str; 3]] = &[
    ["actions", "", "the enabled actions, and what each would change"],
    ["state", "", "the current state"],
    ["trace", "", "the behaviour, with the watches and invariants at each step"],
    ["undo", "", "take back the last command that changed anything"],
    ["guards", "", "the guards that can be switched off"],
    ["show", "NAME", "a definition and its comment"],
    ["save", "FILE", "write the behaviour"],
    ["load", "FILE", "read one"],
    ["export", "FILE.html", "write the behaviour or the lesson as a page"],
    ["lessons", "", "the lessons about this spec"],
    ["next", "", "the lesson's next page"],
    ["answer", "[N]", "answer its question, or see the answer"],
    ["help", "", "this list"],
    ["quit", "", "leave; so does Ctrl-D, and Ctrl-C stops a search or an evaluation"],
];

/// The exit code of a script with an `:expect` that was not met.
const FAILED_SCRIPT: u8 = 1;

struct Sitting {
    stepper: Stepper,
    screen: Screen,
    /// The sessions before this one, for `:undo`.
    earlier: Vec<Session>,
    /// What was typed as `Name == ...`, by name.
    definitions: Vec<(String, String)>,
}

impl Repl {
    pub fn run(self) -> u8 {
        let interrupt = Arc::<Interrupt>::default();
        let stepper = match self.start.open(self.spec.as_deref(), interrupt.clone()) {
            Ok(stepper) => stepper,
            Err(problem) => return self.start.refuse(problem),
        };
        let as_json = self.start.options.json;
        let screen = Screen::new(!as_json && output::wants_colour(&std::io::stdout()));
        let mut sitting = Sitting {
            stepper,
            screen,
            earlier: Vec::new(),
            definitions: Vec::new(),
        };
        let mut editor = (std::io::stdin().is_terminal() && !as_json)
            .then(|| Editor::new(interrupt.clone()))
            .flatten();
        if editor.is_some() {
            output::line("Type a TLA+ expression, or :help for the commands.");
        }

        let mut transcript = Vec::new();
        let mut failure = None;
        let mut line = None::<String>;
        loop {
            interrupt.resume();
            let outcomes = match &line {
                Some(line) => [sitting.refresh(), sitting.obey(line)],
                None => [Ok(()), sitting.greet()],
            };
            let text = sitting.screen.take();
            let mut error = None;
            if !as_json && !text.is_empty() {
                output::line(&text);
            }

            for problem in outcomes.into_iter().filter_map(Result::err) {
                diagnostics::print(&problem.errors, &problem.sources);
                error = Some(problem.message().to_owned());
                if line.as_ref().is_some_and(|line| line.trim_start().starts_with(":expect")) {
                    failure.get_or_insert(problem);
                }
            }

            transcript.extend(
                as_json
                    .then(|| serde_json::json!({ "input": line, "output": text, "error": error })),
            );
            line = match &mut editor {
                Some(editor) => editor.read(&mut sitting.stepper),
                None => script_line(),
            };
            match line.as_deref().map(str::trim) {
                None | Some(":quit" | ":q" | ":exit") => break,
                Some(line) if editor.is_none() && !as_json && sitting.stepper.has_behaviour() => {
                    output::line(&format!("> {line}"));
                }
                Some(_) => {}
            }
        }

        let failure = failure.filter(|_| editor.is_none());
        let code = if failure.is_some() { FAILED_SCRIPT } else { 0 };
        if as_json {
            let (errors, sources) =
                failure.map(|problem| (problem.errors, problem.sources)).unwrap_or_default();
            let verdict = if code == 0 { Verdict::Ok } else { Verdict::Error(code) };
            let mut object =
                json::report(&Report { verdict, errors, ..Report::default() }, &sources);
            object["transcript"] = transcript.into();
            output::json(&object);
        }
        code
    }
}

/// The next line of standard input that is neither blank nor a comment.
fn script_line() -> Option<String> {
    let lines = std::io::BufRead::split(std::io::stdin().lock(), b'\n').map_while(Result::ok);
    let mut lines = lines.map(|bytes| String::from_utf8_lossy(&bytes).trim_end().to_owned());
    lines.find(|line| !line.is_empty() && !line.trim_start().starts_with("\\*"))
}

impl Sitting {
    fn greet(&mut self) -> Answer<()> {
        self.screen.remarks(&mut self.stepper);
        if !self.stepper.has_behaviour() {
            return Ok(());
        }
        if self.stepper.lesson().is_some() {
            return self.turn_to(1);
        }
        self.screen.trace(&mut self.stepper, 1);
        self.screen.choices(&mut self.stepper)
    }

    fn refresh(&mut self) -> Answer<()> {
        let outcome = self.stepper.refresh();
        self.screen.remarks(&mut self.stepper);
        outcome.map(drop)
    }

    fn obey(&mut self, line: &str) -> Answer<()> {
        let line = line.trim();
        let before = self.stepper.session.clone();
        let (name, rest) = line
            .split_once(char::is_whitespace)
            .map_or((line, ""), |(name, rest)| (name, rest.trim()));
        let stepper = &mut self.stepper;
        let screen = &mut self.screen;
        let own = OWN_COMMANDS.iter().find(|known| name.strip_prefix(':') == Some(known[0]));
        let outcome = match own.map(|[name, usage, _]| (*name, *usage)) {
            _ if line.is_empty() => Ok(()),
            Some((name, usage)) if rest.is_empty() && usage.starts_with(char::is_uppercase) => {
                Err(Problem::new(format!("the command is written :{name} {usage}")))
            }
            Some(("help", _)) => {
                screen.help(explore::COMMANDS.iter().chain(OWN_COMMANDS));
                Ok(())
            }
            Some(("show", _)) => screen.definition(stepper, rest),
            Some((name, _)) if !stepper.has_behaviour() => {
                Err(Problem::new(format!(":{name} needs a spec with variables")))
            }
            Some(("actions", _)) => screen.choices(stepper),
            Some(("state", _)) => {
                screen.state(stepper);
                Ok(())
            }
            Some(("trace", _)) => {
                screen.whole_trace(stepper);
                Ok(())
            }
            Some(("guards", _)) => {
                screen.guards(stepper);
                Ok(())
            }
            Some(("lessons", _)) => {
                screen.lessons(stepper);
                Ok(())
            }
            Some(("answer", _)) => screen.answer(stepper, rest),
            Some(("save", _)) => {
                stepper.save(Path::new(rest)).map(|()| screen.line(format!("Wrote {rest}")))
            }
            Some(("export", _)) => explore::export(stepper, Path::new(rest))
                .map(|()| screen.line(format!("Wrote {rest}"))),
            Some(("load", _)) => {
                stepper.open_trace(Path::new(rest)).and_then(|()| self.moved(&before))
            }
            Some(("next", _)) => self.turn_to(before.page + 1),
            Some(("undo", _)) => {
                stepper.restore(
                    self.earlier.pop().ok_or_else(|| Problem::new("there is nothing to undo"))?,
                )?;
                return self.moved(&before);
            }
            _ => self.command(line, &before),
        };

        self.earlier.extend((before != self.stepper.session).then_some(before));
        outcome
    }

    /// A command that the fronts share, an expression, or a definition.
    fn command(&mut self, line: &str, before: &Session) -> Answer<()> {
        if let Some(name) = defined_name(line) {
            let mut definitions = self.definitions.clone();
            match definitions.iter_mut().find(|known| known.0 == name) {
                Some(known) => known.1 = line.to_owned(),
                None => definitions.push((name, line.to_owned())),
            }
            let typed = definitions.iter().map(|definition| definition.1.clone()).collect();
            return self.stepper.define(typed).map(|()| self.definitions = definitions);
        }

        let mut progress = Progress::new();
        let reply = self.stepper.run(line, &mut |counts| _ = progress.show(counts));
        drop(progress);
        let reply = reply?;
        if line.starts_with(":lesson") && self.stepper.lesson().is_some() {
            self.screen.page(&mut self.stepper, &reply);
            return Ok(());
        }

        self.screen.reply(&reply, self.stepper.sources());
        self.moved(before)
    }

    /// Shows what is new since `before`.
    fn moved(&mut self, before: &Session) -> Answer<()> {
        self.screen.remarks(&mut self.stepper);
        let now = self.stepper.session.clone();
        if (now.at, &now.steps, &now.off) != (before.at, &before.steps, &before.off) {
            let common = now
                .steps
                .iter()
                .zip(&before.steps)
                .take(before.at)
                .take_while(|(a, b)| a == b)
                .count();
            self.screen.trace(&mut self.stepper, (common + 1).min(now.at).max(1));
            self.screen.choices(&mut self.stepper)?;
        } else if now.watches != before.watches {
            self.screen.watches(&mut self.stepper, now.at);
        }
        Ok(())
    }

    fn turn_to(&mut self, page: usize) -> Answer<()> {
        let (lesson, _) = self
            .stepper
            .lesson()
            .ok_or_else(|| Problem::new("no lesson is open; :lessons lists them"))?;
        if page > lesson.pages.len() {
            self.screen.line("That was the last page.");
            return Ok(());
        }
        self.command(&format!(":lesson {} {page}", lesson.name), &self.stepper.session.clone())
    }
}

/// The name that a line of the form `Name(x) == ...` defines.
fn defined_name(line: &str) -> Option<String> {
    let (head, _) = line.split_once("==").filter(|_| !line.starts_with(':'))?;
    crate::syntax::parse_expression(&format!("LET {head} == 0 IN 0"), Default::default()).ok()?;
    let mut words = head.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.find(|word| !word.is_empty() && *word != "RECURSIVE").map(str::to_owned)
}
