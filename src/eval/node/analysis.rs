//! What is known of a node before it runs: what it reads, what else it does, and roughly what it
//! costs.

use std::sync::Arc;

use super::info::{Input, NodeInfo, Traits};
use super::op::{Description, Loop, Op};
use super::{Function, Node, Tree};
use crate::base::source::Span;
use crate::eval::slot::Slot;
use crate::value::{Kind, Value};

const TYPICAL_ELEMENTS: u32 = 5;
const CALL_COST: u32 = 200;

impl Node {
    pub fn new(op: Op, args: Vec<Tree>, span: Span) -> Tree {
        let info = NodeInfo::of(&op, &args);
        Arc::new(Node { op, args, span, info })
    }

    pub fn constant(value: Value, span: Span) -> Tree {
        Node::new(Op::Const(value.keep()), vec![], span)
    }
}

impl NodeInfo {
    pub fn of(op: &Op, args: &[Tree]) -> NodeInfo {
        let mut info = NodeInfo {
            cost: own_cost(op),
            work: own_cost(op),
            size: 1,
            ..NodeInfo::default()
        };
        for (at, arg) in args.iter().enumerate() {
            let repeated = at + 1 == args.len() && matches!(op, Op::Loop(..) | Op::Fold { .. });
            info.absorb(&arg.info, if repeated { TYPICAL_ELEMENTS } else { 1 });
        }

        info.describes = match op {
            Op::Describe(Description::Cup | Description::Cap | Description::Minus) => {
                args.iter().any(|arg| arg.info.describes)
            }
            Op::Describe(Description::Union) => match args[0].op {
                Op::Set | Op::Loop(Loop::Map, _) => {
                    args[0].args.iter().any(|arg| arg.info.describes)
                }
                _ => args[0].info.describes,
            },
            Op::Describe(_) => true,
            Op::Loop(Loop::Filter, _) => args[0].info.describes && !info.has(Traits::IMPURE),
            Op::If | Op::Case => args.iter().any(|arg| arg.info.describes),
            Op::Shared => args[0].info.describes && !info.has(Traits::IMPURE),
            Op::Lazy(_) | Op::Let(_) | Op::Frame(_) => args[0].info.describes,
            _ => false,
        };

        info.apply(op);
        info.inputs.sort_unstable();
        info.inputs.dedup();
        if info.is_constant() {
            info.cost = 1;
        }
        if !info.inputs.iter().any(|input| matches!(input, Input::Slot(_))) {
            info.size = 1;
        }
        info
    }

    fn apply(&mut self, op: &Op) {
        match *op {
            Op::Var(variable) => self.inputs.push(Input::Var(variable)),
            Op::Next(variable) | Op::Assigned(variable) => self.acts(Input::Next(variable)),
            Op::Keep(variable) => self.acts(Input::Kept(variable)),
            Op::Slot(slot) | Op::Parameter(slot) => self.inputs.push(Input::Slot(slot)),
            Op::Lazy(slot) => self.inputs.push(Input::Lazy(slot)),
            Op::Let(ref slots) => self
                .inputs
                .retain(|input| !matches!(input, Input::Lazy(slot) if slots.contains(slot))),
            Op::Bind(slot) | Op::Except(slot) | Op::Loop(_, slot) => self.bind(&[slot]),
            Op::Fold { item, total, .. } => self.bind(&[item, total]),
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
        let mut info = NodeInfo {
            inputs: [Input::Function(function)].into_iter().collect(),
            ..NodeInfo::default()
        };
        let mut opened = Vec::new();
        let known = |input: &Input| match *input {
            Input::Function(callee) => Some(callee).zip(functions[callee].body.as_ref()),
            _ => None,
        };
        while let Some((callee, body)) = info.inputs.iter().find_map(known) {
            let mut part = body.info.clone();
            if call.is_some() || callee != function {
                part.bind(&functions[callee].parameters);
            }
            opened.push(callee);
            info.absorb(&part, 1);
            info.inputs.retain(
                |input| !matches!(input, Input::Function(callee) if opened.contains(callee)),
            );
        }

        call.into_iter().flatten().for_each(|arg| info.absorb(&arg.info, 1));
        info.inputs.sort_unstable();
        info.inputs.dedup();
        NodeInfo {
            cost: if info.is_constant() {
                1
            } else {
                info.cost.saturating_add(CALL_COST)
            },
            work: u32::MAX,
            size: 1,
            ..info
        }
    }

    fn absorb(&mut self, part: &NodeInfo, times: u32) {
        self.inputs.extend_from_slice(&part.inputs);
        self.traits |= part.traits;
        self.cost = self.cost.saturating_add(part.cost.saturating_mul(times));
        self.work = self.work.saturating_add(part.work.saturating_mul(times));
        self.size = self.size.saturating_add(part.size);
    }

    fn acts(&mut self, input: Input) {
        self.inputs.push(input);
        self.traits |= Traits::ACTION;
    }

    fn bind(&mut self, slots: &[Slot]) {
        self.inputs
            .retain(|input| !matches!(input, Input::Slot(slot) if slots.contains(slot)));
    }
}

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
