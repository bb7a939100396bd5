//! Reading a person's lines, with editing, history and completion of names.

use std::path::PathBuf;
use std::sync::Arc;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context};

use crate::eval::Interrupt;
use crate::explore::{COMMANDS, Stepper};

pub struct Editor {
    lines: rustyline::Editor<Names, FileHistory>,
    history: Option<PathBuf>,
}

struct Names(Vec<String>);

impl Editor {
    /// From here on, Ctrl-C during a command cancels the command.
    pub fn new(interrupt: Arc<Interrupt>) -> Option<Editor> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .auto_add_history(true)
            .build();
        let mut lines = rustyline::Editor::with_config(config).ok()?;

        // A second Ctrl-C ends what the first could not.
        let cancel = move || {
            if interrupt.is_cancelled() {
                std::process::exit(130)
            } else {
                interrupt.cancel()
            }
        };
        crate::terminal::signals::on_interrupt(cancel);

        // Without the file, the terminal still works.
        let history = std::env::home_dir().map(|home| home.join(".tlars_history"));
        history.iter().for_each(|path| drop(lines.load_history(path)));
        Some(Editor { lines, history })
    }

    /// Nothing at the end of the input.
    pub fn read(&mut self, stepper: &mut Stepper) -> Option<String> {
        let commands = COMMANDS
            .iter()
            .chain(super::OWN_COMMANDS)
            .map(|command| format!(":{}", command[0]));
        let mut names: Vec<String> = stepper.names().into_iter().chain(commands).collect();
        names.sort();
        names.dedup();
        self.lines.set_helper(Some(Names(names)));
        let prompt = if stepper.has_behaviour() {
            format!("{}> ", stepper.session.at)
        } else {
            "> ".to_owned()
        };
        let line = match self.lines.readline(&prompt) {
            Err(ReadlineError::Interrupted) => String::new(),
            line => line.ok()?,
        };
        self.history.iter().for_each(|path| drop(self.lines.append_history(path)));
        Some(line)
    }
}

impl Names {
    /// Where the name at the end of `typed` starts, and what it could become.
    fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        let after = |is_part: fn(char) -> bool| typed.trim_end_matches(is_part).len();
        let starts =
            [after(|c| !c.is_whitespace()), after(|c| c.is_alphanumeric() || c == '_' || c == '!')];
        let matches = |start: usize| {
            self.0
                .iter()
                .filter(|name| name.starts_with(&typed[start..]))
                .cloned()
                .collect()
        };
        let mut found = starts
            .into_iter()
            .map(|start| -> (usize, Vec<String>) { (start, matches(start)) });
        found.find(|found| !found.1.is_empty()).unwrap_or_default()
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
