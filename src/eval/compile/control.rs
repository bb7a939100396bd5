//! The nodes that decide which of their arguments is evaluated, and in what setting: IF, CASE, the
//! wrappers and the prime. Values, tests and steps share this code.

use std::sync::Arc;

use super::Compiler;
use super::code::{Code, Mode};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::fault::{Fault, Outcome};
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Op, Traits, Tree};
use crate::eval::slot::{Slot, Variable};

/// The most calls that a fault lists.
const MAX_SHOWN_CALLS: usize = 64;

impl Compiler {
    /// Compiles an IF, a CASE or a wrapper, whose value is that of one of its arguments.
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
                let wrapper = self.wrapper(node);
                let body = branch(self, node.body());
                Code::new(move |m| wrapper.around(m, |m| body.run(m)))
            }
        }
    }

    /// Compiles the conditions of an IF or a CASE, and each of its branches with `branch`.
    pub(super) fn arms<T>(
        &mut self,
        node: &Tree,
        mut branch: impl FnMut(&mut Self, &Tree) -> T,
    ) -> Arms<T> {
        let pairs = node.args.chunks_exact(2);
        let other = pairs.remainder().first().map(|other| branch(self, other));
        let arms = pairs.map(|pair| (self.test(&pair[0]), branch(self, &pair[1]))).collect();
        Arms { arms, other, node: node.clone() }
    }

    /// Compiles what a wrapper does, without its body.
    pub(super) fn wrapper(&mut self, node: &Tree) -> Wrapper {
        match node.op {
            Op::Let(ref slots) => Wrapper::Let(slots.clone()),
            Op::Bind(slot) => Wrapper::Bind(slot, self.value(&node.args[0])),
            Op::Force => {
                if let Op::Lazy(slot) = node.args[0].op {
                    self.forced.insert(slot);
                }
                Wrapper::Force(self.described(&node.args[0]), node.args[0].clone())
            }
            Op::Frame(definition) => {
                let name = &self.machine.host.program[definition].name;
                Wrapper::Frame(name.as_str().into(), node.span)
            }
            _ => Wrapper::Let(Vec::new()),
        }
    }

    /// The variables that a prime around this node must give their next values.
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
    /// The ELSE or the OTHER.
    other: Option<T>,
    node: Tree,
}

impl<T> Arms<T> {
    /// The branch of the first condition that is true.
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
pub(super) enum Wrapper {
    /// Empties these lazy slots.
    Let(Vec<Slot>),
    /// Gives a slot a value.
    Bind(Slot, Code),
    /// Fails unless this set can be gone through.
    Force(Code, Tree),
    /// Adds a use of this definition to the calls of a fault.
    Frame(Arc<str>, Span),
}

impl Wrapper {
    /// Runs the wrapper's body.
    #[inline(always)]
    pub fn around<T>(
        &self,
        m: &mut Machine,
        body: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Outcome<T> {
        match self {
            Wrapper::Let(slots) => m.clear_slots(slots),
            Wrapper::Bind(slot, value) => {
                // The key of one application may hold another of the same function.
                let value = value.run(m)?;
                let before = std::mem::replace(&mut m.slots[*slot], value);
                let result = body(m);
                m.slots[*slot] = before;
                return result;
            }
            Wrapper::Force(set, node) => drop(super::loops::elements(set, node, m)?),
            Wrapper::Frame(name, span) => {
                return body(m).map_err(|fault| called_from(fault, name, *span));
            }
        }
        body(m)
    }
}

/// Adds a call to the chain that a fault shows.
#[cold]
pub(super) fn called_from(mut fault: Box<Fault>, name: &str, span: Span) -> Box<Fault> {
    if fault.diagnostic.calls.len() < MAX_SHOWN_CALLS {
        fault.diagnostic.calls.push((name.to_owned(), span));
    }
    fault
}

/// What a prime changes for the expression under it.
pub(super) struct NextState {
    variables: Vec<Variable>,
}

impl NextState {
    /// Runs `work` under the prime.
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
