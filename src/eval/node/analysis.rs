//! Making a node, and working out its [`NodeInfo`] from those of its arguments.

use std::sync::Arc;

use super::info::{Input, NodeInfo, Traits};
use super::op::{Description, Loop, Op};
use super::{Function, Node, Tree};
use crate::base::source::Span;
use crate::eval::slot::Slot;
use crate::value::{Kind, Value};

/// How often the body of a loop is taken to run.
const TYPICAL_ELEMENTS: u32 = 5;
/// What a recursive call is taken to cost, beyond one pass through the bodies.
const CALL_COST: u32 = 200;

impl Node {
    /// A node with its summary worked out.
    pub fn new(op: Op, args: Vec<Tree>, span: Span) -> Tree {
        let info = NodeInfo::of(&op, &args);
        Arc::new(Node { op, args, span, info })
    }

    /// A node for a value, which is made permanent.
    pub fn constant(value: Value, span: Span) -> Tree {
        Node::new(Op::Const(value.keep()), vec![], span)
    }
}

impl NodeInfo {
    fn of(op: &Op, args: &[Tree]) -> NodeInfo {
        let cost = own_cost(op);
        let mut info = NodeInfo { cost, work: cost, size: 1, ..NodeInfo::default() };
        for (at, arg) in args.iter().enumerate() {
            let is_loop_body = at + 1 == args.len() && matches!(op, Op::Loop(..) | Op::Fold { .. });
            let times = if is_loop_body { TYPICAL_ELEMENTS } else { 1 };
            info.absorb(&arg.info, times);
        }

        info.describes = may_describe(op, args, info.traits);
        info.apply(op);
        info.inputs.sort_unstable();
        info.inputs.dedup();

        if info.is_constant() {
            info.cost = 1;
        }
        if info.slots().next().is_none() {
            info.size = 1;
        }
        info
    }

    /// Adds what the operation itself reads and does, and takes away what it binds.
    fn apply(&mut self, op: &Op) {
        match *op {
            Op::Var(variable) => self.inputs.push(Input::Var(variable)),
            Op::Next(variable) | Op::Assigned(variable) => self.add_primed(Input::Next(variable)),
            Op::Keep(variable) => self.add_primed(Input::Kept(variable)),
            Op::Slot(slot) | Op::Parameter(slot) => self.inputs.push(Input::Slot(slot)),
            Op::Lazy(slot) => self.inputs.push(Input::Lazy(slot)),
            Op::Let(ref slots) => self.bind_lazy(slots),
            Op::Bind(slot) | Op::Except(slot) | Op::Loop(_, slot) => self.bind(&[slot]),
            Op::Fold { item, total, .. } => self.bind(&[item, total]),
            // It is evaluated once, so from outside it is a constant.
            Op::Shared if self.inputs.is_empty() && !self.has(Traits::VOLATILE | Traits::PICKS) => {
                self.traits -= Traits::EFFECT | Traits::RANDOM;
            }
            Op::Native(native) => self.traits |= native.traits,
            Op::Cached => self.traits |= Traits::VOLATILE | Traits::EFFECT,
            Op::Pick(_) => self.traits |= Traits::PICKS,
            Op::Compose => self.traits |= Traits::ACTION | Traits::VOLATILE,
            Op::Prime => {
                self.traits |= Traits::ACTION;
                for input in &mut self.inputs {
                    if let Input::Var(variable) = *input {
                        *input = Input::Next(variable);
                    }
                }
            }
            // The next state is its own, and only the current one is left as an input.
            Op::Enabled => {
                self.traits -= Traits::ACTION;
                self.inputs.retain(|input| !matches!(input, Input::Next(_)));
                for input in &mut self.inputs {
                    if let Input::Kept(variable) = *input {
                        *input = Input::Var(variable);
                    }
                }
            }
            Op::Initial | Op::Relation | Op::Always | Op::Eventually | Op::Fair { .. } => {
                self.traits |= Traits::TEMPORAL
            }
            _ => {}
        }
    }

    /// What is known of a function's body once all that it calls is known, or of a call if given
    /// its arguments.
    pub fn of_function(functions: &[Function], function: usize, call: Option<&[Tree]>) -> NodeInfo {
        let mut info = NodeInfo::default();
        info.inputs.push(Input::Function(function));

        // Replace each function that has a body by what the body reads, which may be more
        // functions.
        let with_body = |input: &Input| match *input {
            Input::Function(callee) => Some((callee, functions[callee].body.as_ref()?)),
            _ => None,
        };
        let mut replaced = Vec::new();
        while let Some((callee, body)) = info.inputs.iter().find_map(with_body) {
            let mut part = body.info.clone();
            if call.is_some() || callee != function {
                part.bind(&functions[callee].parameters);
            }
            info.absorb(&part, 1);

            replaced.push(callee);
            info.inputs
                .retain(|input| !matches!(input, Input::Function(f) if replaced.contains(f)));
        }

        for arg in call.unwrap_or_default() {
            info.absorb(&arg.info, 1);
        }
        info.inputs.sort_unstable();
        info.inputs.dedup();

        let cost = if info.is_constant() {
            1
        } else {
            info.cost.saturating_add(CALL_COST)
        };
        NodeInfo { cost, work: u32::MAX, size: 1, ..info }
    }

    /// Adds a part that is evaluated this many times.
    fn absorb(&mut self, part: &NodeInfo, times: u32) {
        self.inputs.extend_from_slice(&part.inputs);
        self.traits |= part.traits;
        self.cost = self.cost.saturating_add(part.cost.saturating_mul(times));
        self.work = self.work.saturating_add(part.work.saturating_mul(times));
        self.size = self.size.saturating_add(part.size);
    }

    fn add_primed(&mut self, input: Input) {
        self.inputs.push(input);
        self.traits |= Traits::ACTION;
    }

    /// Takes away the slots that are bound here.
    fn bind(&mut self, slots: &[Slot]) {
        self.inputs
            .retain(|input| !matches!(input, Input::Slot(slot) if slots.contains(slot)));
    }

    fn bind_lazy(&mut self, slots: &[Slot]) {
        self.inputs
            .retain(|input| !matches!(input, Input::Lazy(slot) if slots.contains(slot)));
    }
}

/// Whether a node may give a described set. `traits` are those of its arguments.
fn may_describe(op: &Op, args: &[Tree], traits: Traits) -> bool {
    let any = |nodes: &[Tree]| nodes.iter().any(|node| node.info.describes);
    match op {
        Op::Describe(Description::Cup | Description::Cap | Description::Minus) => any(args),
        Op::Describe(Description::Union) => match args[0].op {
            Op::Set | Op::Loop(Loop::Map, _) => any(&args[0].args),
            _ => args[0].info.describes,
        },
        Op::Describe(_) => true,
        Op::If | Op::Case => any(args),
        Op::Loop(Loop::Filter, _) | Op::Shared => {
            args[0].info.describes && !traits.intersects(Traits::IMPURE)
        }
        Op::Lazy(_) | Op::Let(_) | Op::Frame(_) => args[0].info.describes,
        _ => false,
    }
}

/// The cost of an operation without its arguments.
fn own_cost(op: &Op) -> u32 {
    match op {
        Op::Const(_) | Op::Var(_) | Op::Slot(_) | Op::Shared | Op::Frame(_) | Op::Label(_) => 0,
        Op::Describe(
            Description::Of(Kind::Subset) | Description::Functions | Description::Union,
        ) => 30,
        Op::Describe(_) | Op::Enabled | Op::Subseteq => 10,
        Op::Set
        | Op::Tuple
        | Op::Record(_)
        | Op::Except(_)
        | Op::Loop(..)
        | Op::Fold { .. }
        | Op::Prime => 6,
        Op::In | Op::Native(_) => 4,
        _ => 1,
    }
}
