//! Wrappers, IF, CASE and primes.

use std::sync::Arc;

use super::Compiler;
use super::code::{Code, Mode};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::fault::{Fault, Outcome};
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Op, Traits, Tree};
use crate::eval::slot::{Slot, UNSET, Variable};

impl Compiler {
    /// The nodes that only decide which argument is their value, and in what setting.
    pub(super) fn control(&mut self, node: &Tree, mode: Mode) -> Code {
        let branch = |this: &mut Self, arg: &Tree| {
            if mode == Mode::Value {
                this.value(arg)
            } else {
                this.described(arg)
            }
        };
        match node.op {
            Op::If | Op::Case => {
                let arms = self.arms(node, branch);
                Code::new(move |m| arms.select(m)?.run(m))
            }
            Op::Shared | Op::Label(_) => branch(self, node.body()),
            _ => {
                let setting = self.setting(node);
                let body = branch(self, node.body());
                Code::new(move |m| setting.around(m, |m| body.run(m)))
            }
        }
    }

    pub(super) fn arms<T>(
        &mut self,
        node: &Tree,
        mut branch: impl FnMut(&mut Self, &Tree) -> T,
    ) -> Arms<T> {
        let pairs = node.args.chunks_exact(2);
        let other = pairs.remainder().first().map(|other| branch(self, other));
        Arms {
            arms: pairs.map(|pair| (self.test(&pair[0]), branch(self, &pair[1]))).collect(),
            other,
            node: node.clone(),
        }
    }

    pub(super) fn setting(&mut self, node: &Tree) -> Setting {
        match node.op {
            Op::Let(ref slots) => Setting::Let(slots.clone()),
            Op::Bind(slot) => Setting::Bind(slot, self.value(&node.args[0])),
            Op::Force => {
                if let Op::Lazy(slot) = node.args[0].op {
                    self.forced.insert(slot);
                }
                Setting::Force(self.described(&node.args[0]), node.args[0].clone())
            }
            Op::Frame(definition) => Setting::Frame(
                self.machine.host.program[definition].name.as_str().into(),
                node.span,
            ),
            _ => Setting::Let(Vec::new()),
        }
    }

    pub(super) fn next_state_for(&self, primed: &Tree) -> NextState {
        let reads_all =
            primed.info.is_open() || primed.info.has(Traits::HISTORY | Traits::LAST_ACTION);
        let variables = if reads_all {
            (0..self.lowering.variable_count()).collect()
        } else {
            primed.info.variables().collect()
        };
        NextState { variables }
    }
}

/// The branches of an IF or a CASE.
pub(super) struct Arms<T> {
    arms: Vec<(Test, T)>,
    other: Option<T>,
    node: Tree,
}

impl<T> Arms<T> {
    #[inline(always)]
    pub fn select(&self, m: &mut Machine) -> Outcome<&T> {
        for (condition, arm) in &self.arms {
            if condition(m)? {
                return Ok(arm);
            }
        }
        self.other.as_ref().ok_or_else(|| no_arm(&self.node))
    }
}

#[cold]
fn no_arm(node: &Tree) -> Box<Fault> {
    Diagnostic::new("no condition of this CASE is true")
        .at(node.span)
        .help("add an arm `[] OTHER -> ...`")
        .into()
}

/// What a wrapper does around its body.
pub(super) enum Setting {
    Let(Vec<Slot>),
    Bind(Slot, Code),
    Force(Code, Tree),
    Frame(Arc<str>, Span),
}

impl Setting {
    #[inline(always)]
    pub fn around<T>(
        &self,
        m: &mut Machine,
        body: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Outcome<T> {
        match self {
            Setting::Let(slots) => slots.iter().for_each(|&slot| m.slots[slot] = UNSET),
            Setting::Bind(slot, value) => {
                // The key of one application may hold another of the same function.
                let value = value.run(m)?;
                let before = std::mem::replace(&mut m.slots[*slot], value);
                let result = body(m);
                m.slots[*slot] = before;
                return result;
            }
            Setting::Force(set, node) => drop(super::loops::elements(set, node, m)?),
            Setting::Frame(name, span) => {
                return body(m).map_err(|fault| called_from(fault, name, *span));
            }
        }
        body(m)
    }
}

#[cold]
pub(super) fn called_from(mut fault: Box<Fault>, name: &str, span: Span) -> Box<Fault> {
    if fault.diagnostic.calls.len() < 64 {
        fault.diagnostic.calls.push((name.to_owned(), span));
    }
    fault
}

/// What a prime changes for the expression under it.
pub(super) struct NextState {
    variables: Vec<Variable>,
}

impl NextState {
    #[inline(always)]
    pub fn around<T>(
        &self,
        m: &mut Machine,
        work: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Outcome<T> {
        m.primes += 1;
        let result = m.primed(&self.variables, work);
        m.primes -= 1;
        result
    }
}
