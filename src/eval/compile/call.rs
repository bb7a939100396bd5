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
/// The room on the stack is checked once in this many nested calls.
const STACK_CHECK_INTERVAL: usize = 16;

/// One call of a recursive function, without the function's body.
struct Call {
    name: String,
    args: Vec<Code>,
    parameters: Vec<Slot>,
    /// The slots that the body may overwrite.
    slots: Range<Slot>,
    node: Tree,
}

impl Call {
    /// Passes the arguments, runs `body`, and puts back the caller's slots.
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
        for (&slot, &arg) in self.parameters.iter().zip(&args) {
            m.slots[slot] = arg;
        }

        m.depth += 1;
        let result = if m.depth.is_multiple_of(STACK_CHECK_INTERVAL) {
            deep(|| body(m))
        } else {
            body(m)
        };
        m.depth -= 1;

        m.slots[self.slots.clone()].copy_from_slice(&m.saved[start..]);
        m.saved.truncate(start);
        result.map_err(|fault| called_from(fault, &self.name, self.node.span))
    }

    /// The fault of a call that is too deep, or finds memory short.
    #[cold]
    fn overrun(&self, m: &mut Machine) -> Box<Fault> {
        m.overruns += 1;

        let name = &self.name;
        let message = match limits::check_memory() {
            Ok(()) => format!(
                "{name} recurses without end, or deeper than the limit of {MAX_DEPTH} calls"
            ),
            Err(why) => format!("{} calls deep in {name}, {why}", m.depth),
        };
        let help = "check that its base case is reached";
        Diagnostic::new(message).at(self.node.span).help(help).into()
    }
}

impl Compiler {
    /// Compiles the arguments of a call.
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

    /// The function's body, under a node whose summary has all that the function reads.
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

    /// The cell for the code of a function's body, which is compiled at the first call.
    fn body_as_value(&mut self, function: usize, node: &Tree) -> Arc<OnceLock<Code>> {
        if let Some(cell) = self.functions.get(&function) {
            return cell.clone();
        }

        // The cell is entered while it is empty, for the calls inside the body to find.
        let cell = Arc::new(OnceLock::new());
        self.functions.insert(function, cell.clone());
        let body = self.body_of(function, node);
        let code = self.as_root(|this| this.value(&body));
        cell.get_or_init(|| code);
        cell
    }

    /// The same for the body as a step.
    fn body_as_step(&mut self, function: usize, node: &Tree) -> Arc<OnceLock<Step>> {
        if let Some(cell) = self.step_functions.get(&function) {
            return cell.clone();
        }

        let cell = Arc::new(OnceLock::new());
        self.step_functions.insert(function, cell.clone());
        let body = self.body_of(function, node);
        let step = self.fresh_step(body.body());
        cell.get_or_init(|| step);
        cell
    }

    /// Compiles a call for its value.
    pub(super) fn call(&mut self, function: usize, node: &Tree) -> Code {
        let body = self.body_as_value(function, node);
        let call = self.prepare(function, node);
        Code::new(move |m| call.run(m, |m| compiled(&body, &call)?.run(m)))
    }

    /// Compiles a call that may assign variables.
    pub(super) fn step_call(&mut self, function: usize, node: &Tree) -> Step {
        let body = self.body_as_step(function, node);
        let call = self.prepare(function, node);
        step(move |m, then| {
            // What follows the call belongs to the caller, and needs the caller's slots.
            let mut set_aside = m.slots[call.slots.clone()].to_vec();
            call.run(m, |m| {
                compiled(&body, &call)?(m, &mut |m| {
                    m.slots[call.slots.clone()].swap_with_slice(&mut set_aside);
                    let stop = then(m);
                    m.slots[call.slots.clone()].swap_with_slice(&mut set_aside);

                    // Out of the slots, they are hidden from a loop that frees its temporaries.
                    for value in &mut set_aside {
                        *value = value.keep();
                    }
                    stop
                })
            })
        })
    }
}

/// The code of a function's body. There is none yet if a constant in that body calls the function
/// while it is being compiled.
#[inline(always)]
fn compiled<'a, T>(body: &'a OnceLock<T>, call: &Call) -> Outcome<&'a T> {
    body.get().ok_or_else(|| {
        let message = format!("{} is needed to define itself", call.name);
        Diagnostic::new(message).at(call.node.span).into()
    })
}
