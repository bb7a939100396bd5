//! The commands that the terminal, the page and lessons share. None of them touches a file.

use std::rc::Rc;

use serde::Serialize;

use super::choice::Choice;
use super::search::{Finding, Progress};
use super::session::Session;
use super::stepper::Stepper;
use super::view::{Explanation, without_arguments};
use super::{Answer, Problem, one_line};
use crate::base::diagnostic::{Diagnostic, closest};
use crate::value::Value;

/// Each command's name, its arguments, and what it does.
pub const COMMANDS: &[[&str; 3]] = &[
    [
        "take",
        "N | ACTION [where EXPR]",
        "take a step; EXPR picks one by the state that it leads to",
    ],
    ["back", "[N]", "go back N states; a new step from there starts a branch"],
    ["forward", "[N]", "go forward again"],
    ["goto", "N", "go to state N"],
    ["random", "[N [SEED]]", "take N random steps"],
    ["reset", "", "start again"],
    ["watch", "EXPR", "show EXPR at every step"],
    ["unwatch", "N | EXPR", "stop watching it"],
    ["why", "EXPR", "why a formula is true or false here"],
    ["whynot", "[ACTION]", "the guard that stops an action, and the bindings that came closest"],
    ["reach", "EXPR", "take a shortest path from here to a state where EXPR holds"],
    ["off", "GUARD", "switch a guard off, such as Send.1"],
    ["on", "[GUARD]", "switch it on again, or all of them"],
    ["break", "[EXPR]", "search for what breaks, or for a state where EXPR is false"],
    ["whatif", "GUARD", ":off and then :break"],
    ["expect", "EXPR", "fail unless EXPR is true here"],
    ["lesson", "[NAME [PAGE]]", "start a lesson, or leave it"],
];

/// What a command has to say, beyond what it did to the session. Any part may be empty.
#[derive(Clone, Default, Serialize)]
pub struct Reply {
    /// A sentence that introduces the explanations.
    pub heading: String,
    /// Why formulas are true or false, or actions are disabled.
    pub explanations: Vec<Explanation>,
    /// The violations that a search found.
    pub findings: Vec<Finding>,
    /// A value or a message, which is shown last.
    pub text: String,
}

/// A known command as it was typed, with arguments if it needs any.
struct Command<'a> {
    name: &'a str,
    arguments: &'a str,
    /// How its arguments are written, from [`COMMANDS`].
    usage: &'static str,
}

const MAX_RANDOM_STEPS: usize = 1000;

/// The most choices that the error about an ambiguous step lists.
const MAX_LISTED_CHOICES: usize = 20;

impl Stepper {
    /// Runs `:COMMAND ARGUMENTS`, or evaluates an expression.
    pub fn run(&mut self, line: &str, progress: Progress) -> Answer<Reply> {
        let Some(command) = line.trim_start().strip_prefix(':') else {
            let value = self.spec.evaluate(line, &self.past())?;
            return Ok(Reply::text(self.spec.orders.print(value)));
        };

        let command = Command::parse(command)?;
        let Command { name, arguments, .. } = command;
        let (first, second) = command.two_arguments();
        let at = self.session.at;
        match name {
            // These two make sense without a behaviour.
            "why" => return self.why(arguments),
            "expect" => self.expect(arguments)?,
            _ if !self.has_behaviour() => {
                return Err(Problem::new(format!(":{name} needs a spec with variables")));
            }

            "take" => {
                let choice = self.find_choice(arguments)?;
                self.take(choice);
            }
            "back" => self.go_to(at.saturating_sub(command.number(arguments)?)),
            "forward" => self.go_to(at.saturating_add(command.number(arguments)?)),
            "goto" => self.go_to_existing(command.number(arguments)?)?,
            "random" => {
                let steps = command.number(first)?;
                let seed = if second.is_empty() {
                    None
                } else {
                    Some(command.number(second)?)
                };
                return self.take_random_steps(steps, seed);
            }
            "reset" => self.restore(Session { steps: Vec::new(), ..self.session.clone() })?,
            "watch" => self.watch(arguments)?,
            "unwatch" => self.unwatch(arguments)?,
            "whynot" => return self.why_not(arguments),
            "reach" => return self.reach(arguments, progress).map(Reply::text),
            "off" => self.switch_off(arguments)?,
            "on" => self.switch_on(arguments)?,
            "whatif" => {
                self.switch_off(arguments)?;
                return self.run(":break", progress);
            }
            "break" => {
                let (findings, text) = self.find_violations(arguments, progress)?;
                return Ok(Reply { findings, text, ..Reply::default() });
            }

            // Only `:lesson` is left.
            _ if arguments.is_empty() => {
                self.restore(Session { lesson: None, page: 0, ..self.session.clone() })?
            }
            _ => return self.open_page(first, command.number(second)?),
        }
        Ok(Reply::default())
    }

    fn why(&mut self, formula: &str) -> Answer<Reply> {
        let why = self.spec.why(formula, &self.past())?;
        Ok(Reply {
            heading: format!("{} is {} here.", one_line(formula), Value::boolean(why.holds)),
            explanations: vec![self.explanation(&why)],
            ..Reply::default()
        })
    }

    fn expect(&mut self, formula: &str) -> Answer<()> {
        let value = self.spec.evaluate(formula, &self.past())?;
        if value != Value::TRUE {
            return Err(Problem::new(format!("expected {formula}, but it is {}", value.brief())));
        }
        Ok(())
    }

    fn go_to_existing(&mut self, number: usize) -> Answer<()> {
        let last = self.path.len();
        if number > last {
            return Err(Problem::new(format!("the behaviour ends at state {last}")));
        }
        self.go_to(number);
        Ok(())
    }

    fn watch(&mut self, expression: &str) -> Answer<()> {
        self.spec.check_formula(expression)?;
        self.session.watches.retain(|watch| watch != expression);
        self.session.watches.push(expression.to_owned());
        Ok(())
    }

    /// Removes the watch with this text or number.
    fn unwatch(&mut self, wanted: &str) -> Answer<()> {
        let mut numbered = (1..).zip(&self.session.watches);
        let index = numbered
            .position(|(number, watch)| watch == wanted || wanted.parse::<usize>() == Ok(number))
            .ok_or_else(|| Problem::new(format!("there is no watch {wanted}")))?;
        self.session.watches.remove(index);
        Ok(())
    }

    /// The one step that `N`, `ACTION` or `ACTION where EXPR` stands for.
    fn find_choice(&mut self, text: &str) -> Answer<Rc<Choice>> {
        let menu = self.menu();
        if let Ok(number) = text.parse::<usize>() {
            let count = menu.choices.len();
            let choice = menu.choices.get(number.wrapping_sub(1)).cloned();
            return choice.ok_or_else(|| {
                Problem::new(format!("there is no choice {number}: there are {count}"))
            });
        }

        let (action, condition) = match text.split_once(" where ") {
            Some((action, condition)) => (action.trim(), Some(condition)),
            None => (text, None),
        };
        let mut has_step = false;
        let mut matching: Vec<usize> = Vec::new();
        for (number, choice) in (1..).zip(&menu.choices) {
            if is_called(&choice.step.action, action) {
                has_step = true;
                if self.satisfies(choice, condition)? {
                    matching.push(number);
                }
            }
        }

        let error = match matching[..] {
            [number] => return Ok(menu.choices[number - 1].clone()),
            [] if has_step => Diagnostic::new(format!("no step of {action} satisfies that")),
            [] if menu.idle.iter().any(|idle| is_called(idle, action)) => {
                Diagnostic::new(format!("{action} would change nothing"))
            }
            [] => {
                let error = Diagnostic::new(format!("{action} is not enabled"));
                error.help(format!(":whynot {action}"))
            }
            _ => ambiguous_step(action, &matching),
        };
        Err(error.into())
    }

    /// Whether the condition, if there is one, would be true once `choice` is taken.
    fn satisfies(&mut self, choice: &Rc<Choice>, condition: Option<&str>) -> Answer<bool> {
        let Some(condition) = condition else { return Ok(true) };
        let mut path = self.past();
        path.push(choice.clone());
        Ok(self.spec.evaluate(condition, &path)? == Value::TRUE)
    }

    fn take_random_steps(&mut self, steps: usize, seed: Option<usize>) -> Answer<Reply> {
        if steps > MAX_RANDOM_STEPS {
            let message = format!("at most {MAX_RANDOM_STEPS} random steps are taken at a time");
            let error = Diagnostic::new(message).help("`tlars simulate` follows long behaviours");
            return Err(error.into());
        }

        if let Some(seed) = seed {
            self.random.seed(seed as u64);
        }
        for _ in 0..steps {
            let menu = self.menu();
            match (self.random.choice(&menu.choices), &menu.problem) {
                (_, Some(problem)) => return Err(problem.clone()),
                (None, None) => return Ok(Reply::text("No step changes the state.")),
                (Some(choice), None) => self.take(choice.clone()),
            }
        }
        Ok(Reply::default())
    }

    /// Explains why an action is disabled. An empty name asks about all that are.
    fn why_not(&mut self, action: &str) -> Answer<Reply> {
        let menu = self.menu();
        let obstacles = self.spec.obstacles(&self.past())?;
        if self.session.at == 0 {
            return Err(Problem::new("there is no state yet: take an initial state first"));
        }

        // What stops `Send` before its arguments are known stops `Send(a)` too.
        let is_wanted = |name: &str| action.is_empty() || is_called(name, action);
        let bare = without_arguments(action).trim();
        let explanations: Vec<Explanation> = obstacles
            .iter()
            .filter(|obstacle| is_wanted(&obstacle.action) || obstacle.action == bare)
            .map(|obstacle| self.obstacle(obstacle))
            .collect();
        if !explanations.is_empty() {
            return Ok(Reply { explanations, ..Reply::default() });
        }

        if action.is_empty() {
            return Ok(Reply::text("Every action is enabled."));
        }
        if menu.choices.iter().any(|choice| is_wanted(&choice.step.action)) {
            return Ok(Reply::text(format!("{action} is enabled.")));
        }
        if menu.idle.iter().any(|name| is_wanted(name)) {
            return Ok(Reply::text(format!("{action} is enabled, but would change nothing.")));
        }

        let disabled = obstacles.iter().map(|obstacle| &obstacle.action);
        let known = menu.enabled_actions().chain(disabled).map(String::as_str);
        let mut error = Diagnostic::new(format!("the spec offers no action {action} here"));
        error.help = closest(action, known).map(|meant| format!("did you mean {meant}?"));
        Err(error.into())
    }

    fn switch_off(&mut self, guard: &str) -> Answer<()> {
        self.require_guard(guard)?;

        let mut session = self.session.clone();
        session.off.retain(|name| name != guard);
        session.off.push(guard.to_owned());
        self.restore(session)
    }

    /// Switches a guard on again. An empty name stands for all of them.
    fn switch_on(&mut self, guard: &str) -> Answer<()> {
        let mut session = self.session.clone();
        if guard.is_empty() {
            session.off.clear();
        } else {
            self.require_guard(guard)?;
            session.off.retain(|name| name != guard);
        }
        self.restore(session)
    }

    fn require_guard(&self, guard: &str) -> Answer<()> {
        if self.spec.has_guard(guard) {
            return Ok(());
        }
        let error = Diagnostic::new(format!("there is no guard {guard}"));
        Err(error.help(":guards lists them").into())
    }
}

impl Reply {
    /// A reply that is only text.
    pub(super) fn text(text: impl Into<String>) -> Reply {
        Reply { text: text.into(), ..Reply::default() }
    }

    /// Whether there is nothing to show. A heading counts for nothing by itself.
    pub(super) fn is_empty(&self) -> bool {
        self.explanations.is_empty() && self.findings.is_empty() && self.text.is_empty()
    }
}

impl<'a> Command<'a> {
    /// Reads what follows the colon.
    fn parse(text: &'a str) -> Answer<Command<'a>> {
        let (name, arguments) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let Some([_, usage, _]) = COMMANDS.iter().find(|[known, ..]| *known == name) else {
            return Err(unknown_command(name));
        };
        let command = Command { name, arguments: arguments.trim(), usage };

        let needs_arguments = !usage.is_empty() && !usage.starts_with('[');
        if needs_arguments && command.arguments.is_empty() {
            return Err(command.usage_error());
        }
        Ok(command)
    }

    /// The first word of the arguments, and the rest. Either may be empty.
    fn two_arguments(&self) -> (&'a str, &'a str) {
        let (first, rest) = self.arguments.split_once(' ').unwrap_or((self.arguments, ""));
        (first, rest.trim())
    }

    /// Reads an argument that is a number. One that is left out is 1.
    fn number(&self, argument: &str) -> Answer<usize> {
        if argument.is_empty() {
            return Ok(1);
        }
        argument.parse().map_err(|_| self.usage_error())
    }

    fn usage_error(&self) -> Problem {
        Problem::new(format!("the command is written :{} {}", self.name, self.usage))
    }
}

/// Whether `wanted` is this action, whatever its spacing, or its name without arguments.
fn is_called(action: &str, wanted: &str) -> bool {
    let unspaced = |text: &str| text.split_whitespace().collect::<String>();
    unspaced(action) == unspaced(wanted)
        || action.split_once('(').is_some_and(|(name, _)| name == wanted)
}

fn ambiguous_step(action: &str, choices: &[usize]) -> Diagnostic {
    let listed: Vec<_> = choices.iter().take(MAX_LISTED_CHOICES).map(usize::to_string).collect();
    let message = format!("{action} can be taken in several ways: choices {}", listed.join(", "));
    Diagnostic::new(message).help("take one by its number, or add `where EXPR`")
}

fn unknown_command(name: &str) -> Problem {
    let help = match closest(name, COMMANDS.iter().map(|[known, ..]| *known)) {
        Some(meant) => format!("did you mean :{meant}?"),
        None => ":help lists the commands".to_owned(),
    };
    Diagnostic::new(format!("there is no command :{name}")).help(help).into()
}
