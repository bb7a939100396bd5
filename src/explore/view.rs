//! What the fronts show of a stepper, as plain text and numbers.

use std::rc::Rc;

use serde::Serialize;

use super::spec::Choice;
use super::stepper::Stepper;
use super::{Answer, comment, one_line};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Sources, Span};
use crate::eval::{Obstacle, Why};
use crate::resolve::core::{DefinitionId, Symbol};

/// A piece of a source.
#[derive(Clone, Serialize)]
pub struct Excerpt {
    /// On one line.
    pub text: String,
    pub location: String,
    file: String,
    /// In UTF-16 units, as a browser counts.
    start: usize,
    end: usize,
    #[serde(skip)]
    pub span: Span,
}

#[derive(Clone, Serialize)]
pub struct Explanation {
    /// The action that this formula stops.
    pub action: Option<String>,
    /// The guard that it is, if it can be switched off.
    pub guard: Option<String>,
    pub formula: Excerpt,
    pub holds: bool,
    /// Such as `a = a1`.
    pub bindings: Vec<String>,
    /// The sides of a comparison, such as `m.acc is a1`.
    pub operands: Vec<String>,
    pub remark: Option<String>,
    pub parts: Vec<Explanation>,
}

/// A step that was taken, or could be.
#[derive(Serialize)]
pub struct Move {
    pub action: String,
    /// The action without its arguments.
    pub name: String,
    pub changes: Vec<String>,
}

#[derive(Serialize)]
pub struct Definition {
    pub name: String,
    pub comment: String,
    pub source: Excerpt,
}

#[derive(Serialize)]
pub struct GuardView {
    pub name: String,
    pub source: Excerpt,
}

/// The value of an invariant or a watch in one state, or the reason that it has none.
#[derive(Clone, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Reading {
    Value(String),
    Error(String),
}

/// The most choices that are shown in one state. All can be taken.
const MAX_CHOICES: usize = 200;

impl Stepper {
    pub fn sources(&self) -> &Sources {
        self.spec.loader.sources()
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.spec.loader.warnings()
    }

    /// The names that an expression or a command may use.
    pub fn names(&mut self) -> Vec<String> {
        let menu = self.menu();
        let actions =
            menu.choices.iter().take(MAX_CHOICES).map(|choice| choice.step.action.clone());
        let others = self
            .spec
            .guards
            .iter()
            .map(|guard| &guard.name)
            .chain(self.lessons.iter().map(|it| &it.name));
        let others: Vec<String> = others.cloned().collect();
        self.spec.loader.names().into_iter().chain(actions).chain(others).collect()
    }

    pub(super) fn excerpt(&self, span: Span) -> Excerpt {
        let sources = self.sources();
        let units = |end: u32| sources.text(Span { start: 0, end, ..span }).encode_utf16().count();

        // A comment to the end of a line would swallow the lines that are joined to it.
        let code = sources
            .text(span)
            .lines()
            .map(|line| line.split_once(" \\*").map_or(line, |(code, _)| code));
        Excerpt {
            text: one_line(&code.collect::<Vec<_>>().join(" ")),
            location: sources.location(span),
            file: sources.get(span.file).name.to_string(),
            start: units(span.start),
            end: units(span.end),
            span,
        }
    }

    pub(super) fn explanation(&self, why: &Why) -> Explanation {
        let print = |value| self.spec.orders.print(value);
        let operand = |&(span, value): &(Span, _)| {
            format!("{} is {}", one_line(self.sources().text(span)), print(value))
        };
        let guard = self.spec.guards.iter().find(|guard| guard.span == why.span);
        Explanation {
            action: None,
            guard: guard.map(|guard| guard.name.clone()),
            formula: self.excerpt(why.span),
            holds: why.holds,
            bindings: why
                .bindings
                .iter()
                .map(|(name, value)| format!("{name} = {}", print(*value)))
                .collect(),
            operands: why.operands.iter().map(operand).collect(),
            remark: why.remark.clone(),
            parts: why.parts.iter().map(|part| self.explanation(part)).collect(),
        }
    }

    pub(super) fn obstacle(&self, obstacle: &Obstacle) -> Explanation {
        Explanation {
            action: Some(obstacle.action.clone()),
            ..self.explanation(&obstacle.why)
        }
    }

    fn moved(&self, before: Option<&Rc<Choice>>, choice: &Choice) -> Move {
        let action = choice.step.action.clone();
        let changes = self
            .spec
            .changes(before.map(|before| &before.step.state[..]), &choice.step.state);
        Move {
            name: action.split('(').next().unwrap_or("").to_owned(),
            action,
            changes,
        }
    }

    /// The steps of the whole behaviour.
    pub fn timeline(&self) -> Vec<Move> {
        let befores = [None].into_iter().chain(self.path.iter().map(Some));
        befores
            .zip(&self.path)
            .map(|(before, choice)| self.moved(before, choice))
            .collect()
    }

    /// The choices in the current state, how many more there are, and the actions that would change
    /// nothing.
    pub fn choices(&mut self) -> (Vec<Move>, usize, Vec<String>) {
        let menu = self.menu();
        let past = self.past();
        let shown = menu
            .choices
            .iter()
            .take(MAX_CHOICES)
            .map(|choice| self.moved(past.last(), choice))
            .collect();
        (shown, menu.choices.len().saturating_sub(MAX_CHOICES), menu.idle.clone())
    }

    /// Fails if an error kept some of the choices from being found.
    pub fn has_all_choices(&mut self) -> Answer<()> {
        self.menu().problem.clone().map_or(Ok(()), Err)
    }

    /// A line for each variable.
    pub fn state(&self) -> Vec<String> {
        self.past()
            .last()
            .map(|last| self.spec.changes(None, &last.step.state))
            .unwrap_or_default()
    }

    pub fn invariants(&self) -> Vec<String> {
        self.spec.plan.invariants.iter().map(|named| named.name.clone()).collect()
    }

    /// The value of an expression in the state with this number.
    pub fn reading(&mut self, text: &str, state: usize) -> Reading {
        match self.spec.watch(text, &self.path[..state]) {
            Ok(value) => Reading::Value(self.spec.orders.print(value)),
            Err(problem) => Reading::Error(problem.message().to_owned()),
        }
    }

    pub fn guards(&self) -> Vec<GuardView> {
        let guards = self.spec.guards.iter();
        guards
            .map(|guard| GuardView {
                name: guard.name.clone(),
                source: self.excerpt(guard.span),
            })
            .collect()
    }

    pub fn definition_named(&mut self, name: &str) -> Option<Definition> {
        match self.spec.loader.symbol(name)? {
            Symbol::Definition(id) => {
                Some(self.definition(id, &self.spec.loader.bare_plan().program))
            }
            Symbol::Declaration(_) => None,
        }
    }

    /// The definitions that name steps.
    pub(super) fn actions(&self) -> Vec<Definition> {
        self.spec
            .labels()
            .into_iter()
            .map(|id| self.definition(id, &self.spec.plan.program))
            .collect()
    }

    fn definition(&self, id: DefinitionId, program: &crate::resolve::core::Program) -> Definition {
        let name = program[id].span;
        let body = program[id].body.span;
        let whole = if name.file == body.file && name.start < body.end {
            name.to(body)
        } else {
            name
        };
        Definition {
            name: program[id].name.clone(),
            comment: comment::of(program, id),
            source: self.excerpt(whole),
        }
    }
}
