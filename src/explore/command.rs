//! The commands that the terminal, the page and lessons share. None of them touches a file.

use std::rc::Rc;

use serde::Serialize;

use super::search::{Finding, Progress};
use super::spec::Choice;
use super::stepper::{Session, Stepper};
use super::view::Explanation;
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

/// What a command has to say, beyond what it did to the session.
#[derive(Clone, Default, Serialize)]
pub struct Reply {
    pub heading: String,
    pub explanations: Vec<Explanation>,
    pub findings: Vec<Finding>,
    pub text: String,
}

const MAX_RANDOM_STEPS: usize = 1000;

fn said(text: impl Into<String>) -> Reply {
    Reply { text: text.into(), ..Reply::default() }
}

impl Stepper {
    /// Runs `:COMMAND ARGUMENTS`, or evaluates an expression.
    pub fn run(&mut self, line: &str, progress: Progress) -> Answer<Reply> {
        let Some(command) = line.trim_start().strip_prefix(':') else {
            let value = self.spec.evaluate(line, &self.past())?;
            return Ok(said(self.spec.orders.print(value)));
        };
        let (name, rest) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        let rest = rest.trim();
        let at = self.session.at;
        let [_, usage, _] =
            COMMANDS.iter().find(|known| known[0] == name).ok_or_else(|| unknown(name))?;
        let misused = || Problem::new(format!("the command is written :{name} {usage}"));
        let number = |text: &str| {
            if text.is_empty() {
                Ok(1)
            } else {
                text.parse::<usize>().map_err(|_| misused())
            }
        };
        let (first, second) = rest
            .split_once(' ')
            .map_or((rest, ""), |(first, second)| (first, second.trim()));
        match name {
            _ if rest.is_empty() && !usage.is_empty() && !usage.starts_with('[') => {
                return Err(misused());
            }
            "why" => {
                let why = self.spec.why(rest, &self.past())?;
                let heading = format!("{} is {} here.", one_line(rest), Value::boolean(why.holds));
                return Ok(Reply {
                    heading,
                    explanations: vec![self.explanation(&why)],
                    ..Reply::default()
                });
            }
            "expect" => {
                let value = self.spec.evaluate(rest, &self.past())?;
                if value != Value::TRUE {
                    return Err(Problem::new(format!(
                        "expected {rest}, but it is {}",
                        value.brief()
                    )));
                }
            }
            _ if !self.has_behaviour() => {
                return Err(Problem::new(format!(":{name} needs a spec with variables")));
            }
            "take" => self.choice(rest).map(|choice| self.take(choice))?,
            "back" => self.settle(at.saturating_sub(number(rest)?)),
            "forward" => self.settle(at.saturating_add(number(rest)?)),
            "goto" if number(rest)? > self.path.len() => {
                return Err(Problem::new(format!(
                    "the behaviour ends at state {}",
                    self.path.len()
                )));
            }
            "goto" => self.settle(number(rest)?),
            "random" => {
                return self.wander(
                    number(first)?,
                    (!second.is_empty()).then(|| number(second)).transpose()?,
                );
            }
            "reset" => self.restore(Session { steps: Vec::new(), ..self.session.clone() })?,
            "watch" => {
                self.spec.check_formula(rest)?;
                self.session.watches.retain(|watch| watch != rest);
                self.session.watches.push(rest.to_owned());
            }
            "unwatch" => {
                let mut watches = (1..).zip(&self.session.watches);
                let found = watches.position(|(number, watch)| {
                    watch == rest || rest.parse::<usize>() == Ok(number)
                });
                self.session.watches.remove(
                    found.ok_or_else(|| Problem::new(format!("there is no watch {rest}")))?,
                );
            }
            "whynot" => return self.why_not(rest),
            "reach" => return self.reach(rest, progress).map(said),
            "off" | "on" => self.switch(rest, name == "off")?,
            "whatif" => return self.switch(rest, true).and_then(|()| self.run(":break", progress)),
            "break" => {
                let (findings, text) = self.find_breaks(rest, progress)?;
                return Ok(Reply { findings, text, ..Reply::default() });
            }
            _ if rest.is_empty() => {
                self.restore(Session { lesson: None, page: 0, ..self.session.clone() })?
            }
            _ => return self.open_page(first, number(second)?),
        }
        Ok(Reply::default())
    }

    /// The one step that a number, or an action and a condition, stands for.
    fn choice(&mut self, text: &str) -> Answer<Rc<Choice>> {
        let menu = self.menu();
        if let Ok(number) = text.parse::<usize>() {
            let missing = || {
                Problem::new(format!(
                    "there is no choice {number}: there are {}",
                    menu.choices.len()
                ))
            };
            return menu.choices.get(number.wrapping_sub(1)).cloned().ok_or_else(missing);
        }

        let (action, condition) =
            text.split_once(" where ").map_or((text, None), |(a, c)| (a.trim(), Some(c)));
        let mut numbers = Vec::new();
        let mut named = false;
        for (number, choice) in
            (1..).zip(&menu.choices).filter(|pair| is_called(&pair.1.step.action, action))
        {
            let path = [self.past(), vec![choice.clone()]].concat();
            named = true;
            if condition
                .map_or(Ok(Value::TRUE), |condition| self.spec.evaluate(condition, &path))?
                == Value::TRUE
            {
                numbers.push(number);
            }
        }

        let error = match numbers[..] {
            [number] => return Ok(menu.choices[number - 1usize].clone()),
            [] if named => Diagnostic::new(format!("no step of {action} satisfies that")),
            [] if menu.idle.iter().any(|idle| is_called(idle, action)) => {
                Diagnostic::new(format!("{action} would change nothing"))
            }
            [] => Diagnostic::new(format!("{action} is not enabled"))
                .help(format!(":whynot {action}")),
            _ => {
                let numbers: Vec<String> = numbers.iter().take(20).map(usize::to_string).collect();
                Diagnostic::new(format!(
                    "{action} can be taken in several ways: choices {}",
                    numbers.join(", ")
                ))
                .help("take one by its number, or add `where EXPR`")
            }
        };
        Err(error.into())
    }

    fn wander(&mut self, steps: usize, seed: Option<usize>) -> Answer<Reply> {
        if steps > MAX_RANDOM_STEPS {
            let error = Diagnostic::new(format!(
                "at most {MAX_RANDOM_STEPS} random steps are taken at a time"
            ));
            return Err(error.help("`tlars simulate` follows long behaviours").into());
        }

        seed.into_iter().for_each(|seed| self.random.seed(seed as u64));
        for _ in 0..steps {
            let menu = self.menu();
            let Some(choice) = self.random.choice(&menu.choices).filter(|_| menu.problem.is_none())
            else {
                return menu.problem.clone().map_or(Ok(said("No step changes the state.")), Err);
            };
            self.take(choice.clone());
        }
        Ok(Reply::default())
    }

    fn why_not(&mut self, action: &str) -> Answer<Reply> {
        let menu = self.menu();
        let obstacles = self.spec.obstacles(&self.past())?;
        let wanted = |name: &str| action.is_empty() || is_called(name, action);
        let bare = action.split('(').next().unwrap_or(action).trim();
        let explanations: Vec<Explanation> = obstacles
            .iter()
            .filter(|obstacle| wanted(&obstacle.action) || obstacle.action == bare)
            .map(|obstacle| self.obstacle(obstacle))
            .collect();
        let enabled = menu.choices.iter().map(|choice| &choice.step.action);
        match () {
            () if self.session.at == 0 => {
                Err(Problem::new("there is no state yet: take an initial state first"))
            }
            () if !explanations.is_empty() => Ok(Reply { explanations, ..Reply::default() }),
            () if action.is_empty() => Ok(said("Every action is enabled.")),
            () if enabled.clone().any(|name| wanted(name)) => {
                Ok(said(format!("{action} is enabled.")))
            }
            () if menu.idle.iter().any(|name| wanted(name)) => {
                Ok(said(format!("{action} is enabled, but would change nothing.")))
            }
            () => {
                let known = enabled
                    .chain(&menu.idle)
                    .chain(obstacles.iter().map(|obstacle| &obstacle.action));
                let help = closest(action, known.map(String::as_str))
                    .map(|meant| format!("did you mean {meant}?"));
                Err(Diagnostic {
                    help,
                    ..Diagnostic::new(format!("the spec offers no action {action} here"))
                }
                .into())
            }
        }
    }

    fn switch(&mut self, guard: &str, off: bool) -> Answer<()> {
        if !guard.is_empty() && self.spec.guards.iter().all(|known| known.name != guard) {
            return Err(Diagnostic::new(format!("there is no guard {guard}"))
                .help(":guards lists them")
                .into());
        }
        let mut session = self.session.clone();
        session.off.retain(|name| name != guard && !guard.is_empty());
        session.off.extend(off.then(|| guard.to_owned()));
        self.restore(session)
    }
}

/// Whether `wanted` is this action, whatever its spacing, or its name without arguments.
fn is_called(action: &str, wanted: &str) -> bool {
    let dense = |text: &str| text.split_whitespace().collect::<String>();
    dense(action) == dense(wanted) || action.split_once('(').is_some_and(|(name, _)| name == wanted)
}

fn unknown(name: &str) -> Problem {
    let meant = closest(name, COMMANDS.iter().map(|known| known[0]));
    let help = meant
        .map_or(":help lists the commands".to_owned(), |meant| format!("did you mean :{meant}?"));
    Diagnostic::new(format!("there is no command :{name}")).help(help).into()
}
