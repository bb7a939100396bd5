//! What each line of the REPL does to the stepper, and what is shown afterwards.

use std::path::Path;

use super::screen::Screen;
use crate::cli::render::progress::Progress;
use crate::explore::{self, Answer, Problem, Session, Stepper};
use crate::syntax;

/// The commands that only the terminal has: each one's name, its arguments, and what it does.
pub const OWN_COMMANDS: &[[&str; 3]] = &[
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

/// Carries out lines on a stepper, and puts the answers on a screen.
pub struct Interpreter {
    pub stepper: Stepper,
    pub screen: Screen,
    /// The sessions before this one, for `:undo`.
    undo_stack: Vec<Session>,
    definitions: Vec<Definition>,
}

/// A line that was typed as `Name == ...`.
#[derive(Clone)]
struct Definition {
    name: String,
    text: String,
}

impl Interpreter {
    pub fn new(stepper: Stepper, screen: Screen) -> Interpreter {
        Interpreter {
            stepper,
            screen,
            undo_stack: Vec::new(),
            definitions: Vec::new(),
        }
    }

    /// Shows where the stepper starts: a lesson's first page, or the behaviour and the choices.
    pub fn greet(&mut self) -> Answer<()> {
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

    /// Loads the spec again if its files have changed.
    pub fn refresh(&mut self) -> Answer<()> {
        let outcome = self.stepper.refresh();
        self.screen.remarks(&mut self.stepper);
        outcome.map(drop)
    }

    /// Carries out one line: a command, an expression or a definition.
    pub fn execute(&mut self, line: &str) -> Answer<()> {
        let line = line.trim();
        if line.is_empty() {
            return Ok(());
        }

        let before = self.stepper.session.clone();
        let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let argument = argument.trim();
        let own = OWN_COMMANDS.iter().find(|[name, ..]| word.strip_prefix(':') == Some(name));

        let outcome = match own {
            Some([name, usage, _]) => {
                self.check_usable(name, usage, argument)?;
                match *name {
                    // Undoing is not itself a change that can be undone.
                    "undo" => return self.undo(&before),
                    // A `:quit` that gets here has an argument, and so is no command.
                    "quit" => self.shared_command(line, &before),
                    _ => self.own_command(name, argument, &before),
                }
            }
            None => match defined_name(line) {
                Some(name) => self.define(name, line),
                None => self.shared_command(line, &before),
            },
        };

        if before != self.stepper.session {
            self.undo_stack.push(before);
        }
        outcome
    }

    /// Fails if one of [`OWN_COMMANDS`] lacks its argument, or needs variables that the spec lacks.
    fn check_usable(&self, name: &str, usage: &str, argument: &str) -> Answer<()> {
        // An argument that may be left out is written in brackets.
        let needs_argument = usage.starts_with(char::is_uppercase);
        if needs_argument && argument.is_empty() {
            return Err(Problem::new(format!("the command is written :{name} {usage}")));
        }

        let needs_variables = !matches!(name, "help" | "show");
        if needs_variables && !self.stepper.has_behaviour() {
            return Err(Problem::new(format!(":{name} needs a spec with variables")));
        }
        Ok(())
    }

    /// Carries out one of [`OWN_COMMANDS`], other than `:undo` and `:quit`.
    fn own_command(&mut self, name: &str, argument: &str, before: &Session) -> Answer<()> {
        let Interpreter { stepper, screen, .. } = self;
        match name {
            "help" => screen.help(explore::COMMANDS.iter().chain(OWN_COMMANDS)),
            "show" => screen.definition(stepper, argument)?,
            "actions" => screen.choices(stepper)?,
            "state" => screen.state(stepper),
            "trace" => screen.whole_trace(stepper),
            "guards" => screen.guards(stepper),
            "lessons" => screen.lessons(stepper),
            "answer" => screen.answer(stepper, argument)?,
            "save" => {
                stepper.save(Path::new(argument))?;
                screen.line(format!("Wrote {argument}"));
            }
            "export" => {
                explore::export(stepper, Path::new(argument))?;
                screen.line(format!("Wrote {argument}"));
            }
            "load" => {
                stepper.open_trace(Path::new(argument))?;
                self.show_changes(before)?;
            }
            "next" => self.turn_to(before.page + 1)?,
            _ => unreachable!(":{name} is listed, but not carried out"),
        }
        Ok(())
    }

    /// Has the stepper carry out an expression, or a command that the browser has too.
    fn shared_command(&mut self, line: &str, before: &Session) -> Answer<()> {
        let mut progress = Progress::new();
        let reply = self.stepper.run(line, &mut |counts| progress.show(counts))?;
        drop(progress);

        if line.starts_with(":lesson") && self.stepper.lesson().is_some() {
            self.screen.page(&mut self.stepper, &reply);
            return Ok(());
        }

        self.screen.reply(&reply, self.stepper.sources());
        self.show_changes(before)
    }

    /// Adds a definition, or replaces the one of that name. If that fails, the old ones stay.
    fn define(&mut self, name: String, text: &str) -> Answer<()> {
        let mut definitions = self.definitions.clone();
        match definitions.iter_mut().find(|known| known.name == name) {
            Some(known) => known.text = text.to_owned(),
            None => definitions.push(Definition { name, text: text.to_owned() }),
        }

        let texts = definitions.iter().map(|definition| definition.text.clone());
        self.stepper.define(texts.collect())?;
        self.definitions = definitions;
        Ok(())
    }

    fn undo(&mut self, before: &Session) -> Answer<()> {
        let Some(earlier) = self.undo_stack.pop() else {
            return Err(Problem::new("there is nothing to undo"));
        };
        self.stepper.restore(earlier)?;
        self.show_changes(before)
    }

    /// Shows the page of the open lesson that has this number.
    fn turn_to(&mut self, page: usize) -> Answer<()> {
        let Some((lesson, _)) = self.stepper.lesson() else {
            return Err(Problem::new("no lesson is open; :lessons lists them"));
        };
        if page > lesson.pages.len() {
            self.screen.line("That was the last page.");
            return Ok(());
        }

        let command = format!(":lesson {} {page}", lesson.name);
        let before = self.stepper.session.clone();
        self.shared_command(&command, &before)
    }

    /// Shows what is new since `before`.
    fn show_changes(&mut self, before: &Session) -> Answer<()> {
        self.screen.remarks(&mut self.stepper);
        let now = self.stepper.session.clone();

        let has_moved = now.at != before.at || now.steps != before.steps || now.off != before.off;
        if has_moved {
            // Skip the states that have been shown already, but always show the current one.
            let pairs = now.steps.iter().zip(&before.steps).take(before.at);
            let shown = pairs.take_while(|(new, old)| new == old).count();
            let first = (shown + 1).min(now.at).max(1);
            self.screen.trace(&mut self.stepper, first);
            self.screen.choices(&mut self.stepper)?;
        } else if now.watches != before.watches {
            self.screen.watches(&mut self.stepper, now.at);
        }
        Ok(())
    }
}

/// The name that a line of the form `Name(x) == ...` defines.
fn defined_name(line: &str) -> Option<String> {
    if line.starts_with(':') {
        return None;
    }

    // The parser decides whether what comes before `==` is the head of a definition.
    let (head, _) = line.split_once("==")?;
    syntax::parse_expression(&format!("LET {head} == 0 IN 0"), Default::default()).ok()?;

    let mut words = head.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.find(|word| !word.is_empty() && *word != "RECURSIVE").map(str::to_owned)
}
