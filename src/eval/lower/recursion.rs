//! Definitions that become functions: the recursive ones, and any that is met after inlining has
//! stopped.

use std::sync::Arc;

use super::by_name::{Passing, if_all_assigned};
use super::call::share;
use super::scope::{Binding, Naming, Place, Role, View};
use super::tables::Instantiation;
use super::{Lowering, is_action};
use crate::base::source::Span;
use crate::eval::node::{Function, Loop, Node, NodeInfo, Op, Traits, Tree};
use crate::resolve::core::{Binder, ExprKind, Symbol};

impl Lowering {
    pub(super) fn recursive_call(
        &mut self,
        mut key: Instantiation,
        args: Vec<Binding>,
        span: Span,
        inside: &Place,
    ) -> Tree {
        let program = self.program.clone();
        let definition = &program[key.definition];

        // The other arguments are bound in the function's body, which is lowered again for each
        // choice of them.
        let mut values = Vec::new();
        let mut by_value = Vec::new();
        for (position, (&parameter, arg)) in definition.parameters.iter().zip(&args).enumerate() {
            if matches!(arg, Binding::Operator(_)) {
                continue;
            }

            let value = self.use_binding(arg, vec![], span, &inside.playing(Role::Value));
            match self.passing_of(key.definition, parameter, arg, &value, inside) {
                Passing::ByName(identity) => {
                    key.by_name.push((position, identity));
                    continue;
                }
                Passing::ByValue => values.push(value),
                Passing::TooDeep => values.push(if_all_assigned(value, &definition.name)),
            }
            by_value.push(parameter);
        }

        let mut inside = inside.clone();
        if !key.by_name.is_empty() {
            // In states of its own, the body reads no lazy slot of a caller's, and so serves calls
            // from any state.
            key.view = View { state: 0, step: 0, ..inside.view };
            inside.view = View {
                state: self.next_serial(),
                step: self.next_serial(),
                ..inside.view
            };
        }

        let call = |this: &mut Self, key: Instantiation, mut inside: Place| {
            this.call(&key, values.clone(), span, |this| {
                for (&parameter, arg) in definition.parameters.iter().zip(&args) {
                    inside.bind(parameter, arg.clone());
                }

                let mut slots = Vec::new();
                for &parameter in &by_value {
                    let slot = this.parameter_slot(parameter);
                    inside.bind(
                        parameter,
                        Binding::Tree(Node::new(Op::Parameter(slot), vec![], span)),
                    );
                    slots.push(slot);
                }
                (slots, this.lower(&definition.body, &inside))
            })
        };
        let tree = call(self, key.clone(), inside.playing(Role::Value));
        match inside.role {
            Role::Step(_) if is_action(&tree) => {
                call(self, Instantiation { assigns: true, ..key }, inside.naming(|_| Naming::Never))
            }
            _ if args.is_empty() => share(tree),
            _ => tree,
        }
    }

    /// `f[k]` as a step, where f is defined in terms of itself. The keys are the function's
    /// arguments.
    pub(super) fn recursive_application(
        &mut self,
        key: Instantiation,
        span: Span,
        inside: &Place,
    ) -> Tree {
        let program = self.program.clone();
        let body = &program[key.definition].body;
        let keys = self.keys_of(inside.role);
        let arguments = keys.iter().map(|&slot| Node::new(Op::Slot(slot), vec![], span)).collect();

        self.call(&Instantiation { assigns: true, ..key }, arguments, span, |this| {
            let parameters: Vec<_> = keys.iter().map(|_| this.new_slot(None)).collect();
            let mut role = Role::Step(Naming::Never);
            for &slot in parameters.iter().rev() {
                role = this.applied_to(slot, role);
            }
            (parameters, this.lower(body, &inside.playing(role)))
        })
    }

    /// A call of the function for `key`, whose parameters and body `define` gives the first time.
    fn call(
        &mut self,
        key: &Instantiation,
        args: Vec<Tree>,
        span: Span,
        define: impl FnOnce(&mut Self) -> (Vec<usize>, Tree),
    ) -> Tree {
        let function = self.calls.functions.get(key).copied().unwrap_or(self.functions.len());
        if function == self.functions.len() {
            let first = self.slots.len();
            self.calls.functions.insert(key.clone(), function);
            self.functions.push(Function {
                definition: key.definition,
                parameters: vec![],
                slots: first..first,
                body: None,
            });
            let mut parameters = Vec::new();
            let body = self.entering(Symbol::Definition(key.definition), span, |this| {
                let (slots, body) = define(this);
                parameters = slots;
                body
            });
            let slots = first..self.slots.len();
            self.functions[function] = Function {
                definition: key.definition,
                parameters,
                slots,
                body: Some(body),
            };
        } else if self.functions[function].body.is_none() {
            self.calls.recursive.insert(key.definition);
        }

        let mut info = NodeInfo::of_function(&self.functions, function, Some(&args));
        if key.assigns {
            info.traits |= Traits::ACTION;
        }
        Arc::new(Node { op: Op::Call(function), args, span, info })
    }

    /// `f[x \in S] == e` is `[x \in S |-> F(x)]`, for a recursive operator F. If e is
    /// `[y \in T |-> d]`, F takes y too, so that d may use `f[x][z]`.
    pub(super) fn function_definition(&mut self, key: &Instantiation, place: &Place) -> Tree {
        let id = key.definition;
        let program = self.program.clone();
        let mut levels = Vec::new();
        let mut body = &program[id].body;
        let span = program[id].body.span;
        while let ExprKind::Bind(Binder::Function, bounds, inner) = &*body.kind {
            levels.push(bounds);
            body = inner;
        }

        let bind = |this: &mut Self| {
            let mut slots = Vec::new();
            let mut places = vec![place.clone()];
            for (at, bounds) in levels.iter().enumerate() {
                let (slot, inside) = this.bind_argument(bounds, span, &places[at]);
                slots.push(slot);
                places.push(inside);
            }
            (slots, places)
        };
        if !self.calls.flat.contains(&id) {
            let (slots, places) = bind(self);
            let arguments =
                slots.iter().map(|&slot| Node::new(Op::Slot(slot), vec![], span)).collect();
            let call = self.call(key, arguments, span, |this| {
                let (parameters, places) = bind(this);
                (parameters, this.lower(body, &places[levels.len()]))
            });
            if self.calls.recursive.contains(&id) {
                return (0..levels.len()).rev().fold(call, |inner, at| {
                    let domain = self.function_domain(levels[at], span, &places[at]);
                    Node::new(Op::Loop(Loop::Function, slots[at]), vec![domain, inner], span)
                });
            }
            self.calls.flat.insert(id);
        }
        self.lower(&program[id].body, place)
    }
}
