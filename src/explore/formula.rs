//! A compiled expression, which can be evaluated at the end of any behaviour.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::choice::Choice;
use super::{Answer, Problem};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Code, Compiler, Inquiry, Machine, Outcome, Tree, Why};
use crate::resolve::core::Level;
use crate::value::Value;

/// An expression that the user has typed, or an invariant, with a machine of its own.
pub struct Formula {
    pub level: Level,
    pub tree: Tree,
    pub code: Code,
    pub compiler: Compiler,
    pub machine: Machine,
    /// Its values where it has been watched, by [`Formula::cache_key`].
    pub values: FxHashMap<Vec<Value>, Answer<Value>>,
    /// Set once it has run out of time in a watch, so that it does not hold up every step.
    pub timed_out: Option<Problem>,
}

impl Formula {
    /// The value at the end of `path`. A formula is true if it is true for every witness that
    /// `--choose-any` allows, as an invariant is.
    pub fn value(&mut self, path: &[Rc<Choice>]) -> Outcome<Value> {
        self.load_states(path)?;

        self.machine.whole(&self.tree, |m| {
            let mut value = Value::TRUE;
            m.for_each_pick(|m| {
                value = self.code.run(m)?.keep();
                Ok(value != Value::TRUE)
            })?;
            Ok(value)
        })
    }

    /// Why it is true or false at the end of `path`: for the first witness that makes it false, or
    /// else for the last.
    pub fn why(&mut self, path: &[Rc<Choice>]) -> Outcome<Why> {
        self.load_states(path)?;

        self.machine.whole(&self.tree, |m| {
            let mut shown = Why::default();
            m.for_each_pick(|m| {
                shown = Inquiry::new(&mut self.compiler).why(&self.tree, m)?;
                Ok(!shown.holds)
            })?;
            Ok(shown)
        })
    }

    /// The values of the states that it reads: the last of `path`, and for an action the one before
    /// that.
    pub fn cache_key(&self, path: &[Rc<Choice>]) -> Vec<Value> {
        let count = if self.level == Level::Action { 2 } else { 1 };
        let steps = path.iter().rev().take(count);
        steps.flat_map(|choice| choice.state()).copied().collect()
    }

    /// Gives the machine the states that the formula reads. Fails if `path` is too short.
    fn load_states(&mut self, path: &[Rc<Choice>]) -> Outcome<()> {
        match (self.level, path) {
            (Level::Action, [.., from, to]) => {
                self.machine.load(&from.words(), path.len() - 1);
                self.machine.load_next(&to.words());
            }
            (Level::Action, _) => {
                let message =
                    "an expression with a prime is about the last step, and there is none";
                let error = Diagnostic::new(message)
                    .at(self.tree.span)
                    .help("ENABLED asks whether an action can be taken");
                return Err(error.into());
            }
            (_, [.., last]) => self.machine.load(&last.words(), path.len()),
            (Level::Constant, []) => self.machine.unload(),
            (_, []) => {
                let error = Diagnostic::new("there is no state yet: take an initial state first");
                return Err(error.into());
            }
        }
        Ok(())
    }
}
