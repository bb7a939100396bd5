//! Calls of recursive functions. Slots are fixed, so a call saves the ones that it may overwrite.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::Compiler;
use super::code::{Code, Step, step};
use super::control::called_from;
use crate::base::diagnostic::Diagnostic;
use crate::eval::fault::{Fault, Outcome};
use crate::eval::machine::Machine;
use crate::eval::node::{Node, NodeInfo, Op, Tree};
use crate::eval::slot::{FIRST_DEFERRED, Slot};
use crate::value::{Value, Values, deep, limits};

/// How many recursive calls may be under way at once.
pub const MAX_DEPTH: usize = 100_000;
/// How many arguments of one call may run into a limit and be taken as never read.
const MAX_OVERRUNS: u32 = 8;

struct Call {
    name: String,
    args: Vec<Code>,
    parameters: Vec<Slot>,
    slots: Range<Slot>,
    node: Tree,
}

impl Call {
    #[inline]
    fn run<T>(&self, m: &mut Machine, body: impl FnOnce(&mut Machine) -> Outcome<T>) -> Outcome<T> {
        if m.depth >= MAX_DEPTH || limits::check_memory().is_err() {
            return Err(self.overrun(m));
        }
        if m.depth == 0 {
            m.overruns = 0;
        }

        let mut args = Values::new();
        for arg in &self.args {
            args.push(match arg.run(m) {
                Ok(value) => value,
                // Going on from each such fault would take time exponential in the limit.
                Err(fault) if m.overruns > MAX_OVERRUNS => return Err(fault),
                // An argument that is never read may have no value.
                Err(fault) => {
                    m.deferred.push(*fault);
                    Value::marker(FIRST_DEFERRED + m.deferred.len() as u32 - 1)
                }
            });
        }

        let start = m.saved.len();
        m.saved.extend_from_slice(&m.slots[self.slots.clone()]);
        self.parameters.iter().zip(&args).for_each(|(&slot, &arg)| m.slots[slot] = arg);
        m.depth += 1;
        let result = if m.depth.is_multiple_of(16) {
            deep(|| body(m))
        } else {
            body(m)
        };
        m.depth -= 1;
        m.slots[self.slots.clone()].copy_from_slice(&m.saved[start..]);
        m.saved.truncate(start);
        result.map_err(|fault| called_from(fault, &self.name, self.node.span))
    }

    #[cold]
    fn overrun(&self, m: &mut Machine) -> Box<Fault> {
        m.overruns += 1;
        let message = match limits::check_memory() {
            Ok(()) => format!(
                "{} recurses without end, or deeper than the limit of {MAX_DEPTH} calls",
                self.name
            ),
            Err(why) => format!("{} calls deep in {}, {why}", m.depth, self.name),
        };
        Diagnostic::new(message)
            .at(self.node.span)
            .help("check that its base case is reached")
            .into()
    }
}

impl Compiler {
    fn prepare(&mut self, function: usize, node: &Tree) -> Call {
        let args = self.values(&node.args);
        let function = &self.lowering.functions[function];
        let name = self.machine.host.program[function.definition].name.clone();
        Call {
            name,
            args,
            parameters: function.parameters.clone(),
            slots: function.slots.clone(),
            node: node.clone(),
        }
    }

    /// The function's body, with the facts that were not known inside it.
    fn body_of(&self, function: usize, node: &Tree) -> Tree {
        let info = NodeInfo::of_function(&self.lowering.functions, function, None);
        let args = self.lowering.functions[function].body.iter().cloned().collect();
        Arc::new(Node {
            op: Op::Let(Vec::new()),
            args,
            span: node.span,
            info,
        })
    }

    pub(super) fn call(&mut self, function: usize, node: &Tree) -> Code {
        let body = self.functions.get(&function).cloned().unwrap_or_else(|| {
            let cell = Arc::new(OnceLock::new());
            let body = self.body_of(function, node);
            self.functions.insert(function, cell.clone());
            let code = self.as_root(|this| this.value(&body));
            cell.get_or_init(|| code);
            cell
        });
        let call = self.prepare(function, node);
        Code::new(move |m| call.run(m, |m| compiled(&body, &call)?.run(m)))
    }

    pub(super) fn step_call(&mut self, function: usize, node: &Tree) -> Step {
        let body = self.step_functions.get(&function).cloned().unwrap_or_else(|| {
            let cell = Arc::new(OnceLock::new());
            let body = self.body_of(function, node);
            self.step_functions.insert(function, cell.clone());
            let step = self.fresh_step(body.body());
            cell.get_or_init(|| step);
            cell
        });
        let call = self.prepare(function, node);
        step(move |m, then| {
            // What follows the call belongs to the caller, and needs the caller's slots.
            let mut other = m.slots[call.slots.clone()].to_vec();
            call.run(m, |m| {
                compiled(&body, &call)?(m, &mut |m| {
                    m.slots[call.slots.clone()].swap_with_slice(&mut other);
                    let stop = then(m);
                    m.slots[call.slots.clone()].swap_with_slice(&mut other);
                    // Out of the slots, they are hidden from a loop that ends its temporaries.
                    other.iter_mut().for_each(|value| *value = value.keep());
                    stop
                })
            })
        })
    }
}

#[inline(always)]
fn compiled<'a, T>(body: &'a OnceLock<T>, call: &Call) -> Outcome<&'a T> {
    body.get().ok_or_else(|| {
        Diagnostic::new(format!("{} is needed to define itself", call.name))
            .at(call.node.span)
            .into()
    })
}
