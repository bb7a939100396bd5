//! What the terminal and the page show of a stepper, as plain text and numbers.

use serde::Serialize;

use super::choice::{Choice, last_state};
use super::stepper::Stepper;
use super::{Answer, comment, one_line};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Sources, Span};
use crate::eval::{Obstacle, Why};
use crate::resolve::core::{DefinitionId, Program, Symbol};
use crate::value::Value;

/// A piece of a source.
#[derive(Clone, Serialize)]
pub struct Excerpt {
    /// Its text on one line.
    pub text: String,
    /// `File.tla:LINE:COLUMN`
    pub location: String,
    file: String,
    /// Its offsets in the file, in UTF-16 units, as a browser counts.
    start: usize,
    end: usize,
    #[serde(skip)]
    pub span: Span,
}

/// Why a formula is true or false, as a tree of its parts.
#[derive(Clone, Serialize)]
pub struct Explanation {
    /// The action that this formula disables, if that is what is being explained.
    pub action: Option<String>,
    /// The formula's name as a guard, if it can be switched off.
    pub guard: Option<String>,
    pub formula: Excerpt,
    pub holds: bool,
    /// The values of bound names, such as `a = a1`.
    pub bindings: Vec<String>,
    /// The sides of a comparison, such as `m.acc is a1`.
    pub operands: Vec<String>,
    /// A note to show beside the operands.
    pub remark: Option<String>,
    /// The subformulas that account for its truth value.
    pub parts: Vec<Explanation>,
}

/// A step that was taken, or could be.
#[derive(Serialize)]
pub struct Move {
    pub action: String,
    /// The action without its arguments.
    pub name: String,
    /// A line for each part of the state that it changes.
    pub changes: Vec<String>,
}

/// A definition as its author wrote it.
#[derive(Serialize)]
pub struct Definition {
    pub name: String,
    /// Its comment as prose, which may be empty.
    pub comment: String,
    pub source: Excerpt,
}

/// A guard with its text.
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
    /// The texts of the spec, and of the expressions that have been typed.
    pub fn sources(&self) -> &Sources {
        self.spec.loader.sources()
    }

    /// The warnings from loading the spec.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.spec.loader.warnings()
    }

    /// The names that an expression or a command may use, for completion.
    pub fn names(&mut self) -> Vec<String> {
        let menu = self.menu();
        let choices = menu.choices.iter().take(MAX_CHOICES);

        let mut names = self.spec.loader.names();
        names.extend(choices.map(|choice| choice.step.action.clone()));
        names.extend(self.spec.guards.iter().map(|guard| guard.name.clone()));
        names.extend(self.lessons.iter().map(|lesson| lesson.name.clone()));
        names
    }

    fn excerpt(&self, span: Span) -> Excerpt {
        let sources = self.sources();
        let utf16_offset =
            |end: u32| sources.text(Span { start: 0, end, ..span }).encode_utf16().count();

        // A comment to the end of a line would swallow the lines that are joined to it.
        let lines: Vec<&str> = sources.text(span).lines().map(without_comment).collect();
        Excerpt {
            text: one_line(&lines.join(" ")),
            location: sources.location(span),
            file: sources.get(span.file).name.to_string(),
            start: utf16_offset(span.start),
            end: utf16_offset(span.end),
            span,
        }
    }

    /// The evaluator's reasons for a truth value, as text.
    pub(super) fn explanation(&self, why: &Why) -> Explanation {
        let print = |value: &Value| self.spec.orders.print(*value);
        let code = |span: &Span| one_line(self.sources().text(*span));

        let guard = self.spec.guards.iter().find(|guard| guard.span == why.span);
        let bindings =
            why.bindings.iter().map(|(name, value)| format!("{name} = {}", print(value)));
        let operands = why
            .operands
            .iter()
            .map(|(span, value)| format!("{} is {}", code(span), print(value)));
        Explanation {
            action: None,
            guard: guard.map(|guard| guard.name.clone()),
            formula: self.excerpt(why.span),
            holds: why.holds,
            bindings: bindings.collect(),
            operands: operands.collect(),
            remark: why.remark.clone(),
            parts: why.parts.iter().map(|part| self.explanation(part)).collect(),
        }
    }

    /// Why an action is disabled, as text.
    pub(super) fn obstacle(&self, obstacle: &Obstacle) -> Explanation {
        Explanation {
            action: Some(obstacle.action.clone()),
            ..self.explanation(&obstacle.why)
        }
    }

    fn describe_step(&self, before: Option<&[Value]>, choice: &Choice) -> Move {
        let action = &choice.step.action;
        Move {
            action: action.clone(),
            name: without_arguments(action).to_owned(),
            changes: self.spec.changes(before, choice.state()),
        }
    }

    /// The steps of the whole behaviour.
    pub fn timeline(&self) -> Vec<Move> {
        let mut moves = Vec::new();
        let mut before = None;
        for choice in &self.path {
            moves.push(self.describe_step(before, choice));
            before = Some(choice.state());
        }
        moves
    }

    /// The choices in the current state, how many more there are, and the actions that would change
    /// nothing.
    pub fn choices(&mut self) -> (Vec<Move>, usize, Vec<String>) {
        let menu = self.menu();
        let past = self.past();

        let shown = menu.choices.iter().take(MAX_CHOICES);
        let moves = shown.map(|choice| self.describe_step(last_state(&past), choice)).collect();
        let more = menu.choices.len().saturating_sub(MAX_CHOICES);
        (moves, more, menu.idle.clone())
    }

    /// Fails if an error kept some of the choices from being found.
    pub fn has_all_choices(&mut self) -> Answer<()> {
        match &self.menu().problem {
            Some(problem) => Err(problem.clone()),
            None => Ok(()),
        }
    }

    /// The current state, a line for each variable.
    pub fn state(&self) -> Vec<String> {
        match last_state(&self.past()) {
            Some(state) => self.spec.changes(None, state),
            None => Vec::new(),
        }
    }

    /// The names of the invariants.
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

    /// The guards of all actions, whether on or off.
    pub fn guards(&self) -> Vec<GuardView> {
        let mut views = Vec::new();
        for guard in &self.spec.guards {
            let source = self.excerpt(guard.span);
            views.push(GuardView { name: guard.name.clone(), source });
        }
        views
    }

    /// The definition of this name, in the spec or in a module beside it.
    pub fn definition_named(&mut self, name: &str) -> Option<Definition> {
        let Symbol::Definition(id) = self.spec.loader.symbol(name)? else { return None };
        Some(self.definition(id, &self.spec.loader.bare_plan().program))
    }

    /// The definitions that name steps.
    pub(super) fn actions(&self) -> Vec<Definition> {
        let program = &self.spec.plan.program;
        self.spec.labels().into_iter().map(|id| self.definition(id, program)).collect()
    }

    fn definition(&self, id: DefinitionId, program: &Program) -> Definition {
        let name = program[id].span;
        let body = program[id].body.span;
        let body_follows = name.file == body.file && name.start < body.end;
        let whole = if body_follows { name.to(body) } else { name };
        Definition {
            name: program[id].name.clone(),
            comment: comment::of(program, id),
            source: self.excerpt(whole),
        }
    }
}

/// The `Send` of `Send(a1, 2)`.
pub(super) fn without_arguments(action: &str) -> &str {
    action.split_once('(').map_or(action, |(name, _)| name)
}

fn without_comment(line: &str) -> &str {
    line.split_once(" \\*").map_or(line, |(code, _)| code)
}
