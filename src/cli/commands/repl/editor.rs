//! Reading a person's lines, with editing, history and completion of names.

use std::path::PathBuf;
use std::sync::Arc;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context};

use super::interpreter::OWN_COMMANDS;
use crate::eval::Interrupt;
use crate::explore::{COMMANDS, Stepper};
use crate::terminal::signals;

/// The exit code that shells give to a process which Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// The line editor of an interactive REPL.
pub struct Editor {
    lines: rustyline::Editor<Names, FileHistory>,
    /// The file that keeps the lines from one run to the next.
    history: Option<PathBuf>,
}

impl Editor {
    /// Sets up the terminal, if it allows editing. From here on, Ctrl-C during a command cancels
    /// the command.
    pub fn new(interrupt: Arc<Interrupt>) -> Option<Editor> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .auto_add_history(true)
            .build();
        let mut lines = rustyline::Editor::with_config(config).ok()?;

        // A second Ctrl-C ends what the first could not.
        signals::on_interrupt(move || {
            if interrupt.is_cancelled() {
                std::process::exit(INTERRUPTED);
            }
            interrupt.cancel();
        });

        // Without the file, the terminal still works.
        let history = std::env::home_dir().map(|home| home.join(".tlars_history"));
        if let Some(path) = &history {
            let _ = lines.load_history(path);
        }
        Some(Editor { lines, history })
    }

    /// Prompts for a line. Ctrl-C gives an empty one, and the end of the input gives none.
    pub fn read(&mut self, stepper: &mut Stepper) -> Option<String> {
        self.lines.set_helper(Some(Names::of(stepper)));
        let prompt = if stepper.has_behaviour() {
            format!("{}> ", stepper.session.at)
        } else {
            "> ".to_owned()
        };

        let line = match self.lines.readline(&prompt) {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => String::new(),
            Err(_) => return None,
        };
        if let Some(path) = &self.history {
            let _ = self.lines.append_history(path);
        }
        Some(line)
    }
}

/// The names that Tab can complete.
struct Names(Vec<String>);

impl Names {
    /// The commands, and the names that the stepper knows at present.
    fn of(stepper: &mut Stepper) -> Names {
        let commands = COMMANDS.iter().chain(OWN_COMMANDS).map(|[name, ..]| format!(":{name}"));
        let mut names: Vec<String> = stepper.names().into_iter().chain(commands).collect();
        names.sort();
        names.dedup();
        Names(names)
    }

    /// Where the name at the end of `typed` starts, and what it could become.
    fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        let Names(names) = self;

        // Try the whole last word, for `:take` or `Send(a1)`, and then only its last identifier.
        let is_in_identifier = |c: char| c.is_alphanumeric() || c == '_' || c == '!';
        let word_start = typed.trim_end_matches(|c: char| !c.is_whitespace()).len();
        let identifier_start = typed.trim_end_matches(is_in_identifier).len();
        for start in [word_start, identifier_start] {
            let matching = names.iter().filter(|name| name.starts_with(&typed[start..]));
            let matching: Vec<String> = matching.cloned().collect();
            if !matching.is_empty() {
                return (start, matching);
            }
        }
        (0, Vec::new())
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..end]))
    }
}

// A helper needs these traits too, and their defaults do nothing.
impl rustyline::hint::Hinter for Names {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}

#[cfg(test)]
mod tests {
    use super::Names;

    #[test]
    fn completes_commands_actions_and_names_inside_expressions() {
        let names = Names([":take", "Send(a1)", "sent"].map(str::to_owned).to_vec());
        assert_eq!(names.completions(":ta"), (0, vec![":take".to_owned()]));
        assert_eq!(names.completions(":take Send(a"), (6, vec!["Send(a1)".to_owned()]));
        assert_eq!(names.completions("Len(se"), (4, vec!["sent".to_owned()]));
        assert!(names.completions("other").1.is_empty());
    }
}
