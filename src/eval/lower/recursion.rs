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
use crate::eval::slot::Slot;
use crate::resolve::core::{Binder, Bound, ExprKind, LocalId, Symbol};

/// The arguments of a call of a function.
struct Arguments {
    /// What each parameter of the definition stands for.
    bindings: Vec<Binding>,
    /// The parameters that are passed by value, and the trees for their values.
    by_value: Vec<LocalId>,
    values: Vec<Tree>,
}

impl Lowering {
    /// Lowers a use of a definition as a call. `inside` is the place for its body.
    pub(super) fn recursive_call(
        &mut self,
        mut key: Instantiation,
        args: Vec<Binding>,
        span: Span,
        inside: &Place,
    ) -> Tree {
        let arguments = self.pass_arguments(&mut key, args, span, inside);

        // In states of its own, the body reads no lazy slot of a caller's, and so serves calls from
        // any state.
        let mut inside = inside.clone();
        if !key.by_name.is_empty() {
            key.view = View { state: 0, step: 0, ..inside.view };
            inside.view.state = self.next_serial();
            inside.view.step = self.next_serial();
        }

        // The call is lowered for its value first, which tells whether it is an action.
        let tree = self.call_definition(&key, &arguments, span, inside.with_role(Role::Value));
        match inside.role {
            Role::Step(_) if is_action(&tree) => {
                let key = Instantiation { assigns: true, ..key };
                self.call_definition(&key, &arguments, span, inside.naming(|_| Naming::Never))
            }
            _ if arguments.bindings.is_empty() => share(tree),
            _ => tree,
        }
    }

    /// Lowers the arguments that are passed by value, and adds those that are passed by name to
    /// `key`. The body is lowered again for each choice of those, and of the operator arguments.
    fn pass_arguments(
        &mut self,
        key: &mut Instantiation,
        bindings: Vec<Binding>,
        span: Span,
        inside: &Place,
    ) -> Arguments {
        let program = self.program.clone();
        let definition = &program[key.definition];

        let mut by_value = Vec::new();
        let mut values = Vec::new();
        for (position, (&parameter, arg)) in definition.parameters.iter().zip(&bindings).enumerate()
        {
            if arg.is_operator() {
                continue;
            }

            let value = self.use_binding(arg, vec![], span, &inside.with_role(Role::Value));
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
        Arguments { bindings, by_value, values }
    }

    /// A call of the function whose body is that of a definition, lowered at `inside`.
    fn call_definition(
        &mut self,
        key: &Instantiation,
        arguments: &Arguments,
        span: Span,
        mut inside: Place,
    ) -> Tree {
        let program = self.program.clone();
        let definition = &program[key.definition];
        self.call(key, arguments.values.clone(), span, |this| {
            inside.bind_all(&definition.parameters, arguments.bindings.clone());

            let mut slots = Vec::new();
            for &parameter in &arguments.by_value {
                let slot = this.parameter_slot(parameter);
                let read = Node::new(Op::Parameter(slot), vec![], span);
                inside.bind(parameter, Binding::Tree(read));
                slots.push(slot);
            }
            (slots, this.lower(&definition.body, &inside))
        })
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
        let arguments = reads_of(&keys, span);

        self.call(&Instantiation { assigns: true, ..key }, arguments, span, |this| {
            let parameters: Vec<_> = keys.iter().map(|_| this.new_slot(None)).collect();
            let mut role = Role::Step(Naming::Never);
            for &slot in parameters.iter().rev() {
                role = this.applied_to(slot, role);
            }
            (parameters, this.lower(body, &inside.with_role(role)))
        })
    }

    /// A call of the function for `key`, whose parameters and body `define` gives the first time.
    fn call(
        &mut self,
        key: &Instantiation,
        args: Vec<Tree>,
        span: Span,
        define: impl FnOnce(&mut Self) -> (Vec<Slot>, Tree),
    ) -> Tree {
        let function = match self.calls.functions.get(key) {
            Some(&function) => {
                // A function has no body only while that is being lowered, so this call is inside
                // it.
                if self.functions[function].body.is_none() {
                    self.calls.recursive.insert(key.definition);
                }
                function
            }
            None => self.add_function(key, span, define),
        };

        let mut info = NodeInfo::of_function(&self.functions, function, Some(&args));
        if key.assigns {
            info.traits |= Traits::ACTION;
        }
        Arc::new(Node { op: Op::Call(function), args, span, info })
    }

    /// Makes the function for `key`, and gives its number.
    fn add_function(
        &mut self,
        key: &Instantiation,
        span: Span,
        define: impl FnOnce(&mut Self) -> (Vec<Slot>, Tree),
    ) -> usize {
        // It is entered before its body is lowered, for the calls in that body to find.
        let definition = key.definition;
        let function = self.functions.len();
        let first = self.slots.len();
        self.calls.functions.insert(key.clone(), function);
        self.functions.push(Function {
            definition,
            parameters: vec![],
            slots: first..first,
            body: None,
        });

        let mut parameters = Vec::new();
        let body = self.entering(Symbol::Definition(definition), span, |this| {
            let (slots, body) = define(this);
            parameters = slots;
            body
        });

        let slots = first..self.slots.len();
        self.functions[function] = Function { definition, parameters, slots, body: Some(body) };
        function
    }

    /// `f[x \in S] == e` is `[x \in S |-> F(x)]`, for a recursive operator F. If e is
    /// `[y \in T |-> d]`, F takes y too, so that d may use `f[x][z]`.
    pub(super) fn function_definition(&mut self, key: &Instantiation, place: &Place) -> Tree {
        let id = key.definition;
        let program = self.program.clone();
        let whole = &program[id].body;
        if self.calls.not_recursive.contains(&id) {
            return self.lower(whole, place);
        }

        let span = whole.span;
        let mut levels = Vec::new();
        let mut body = whole;
        while let ExprKind::Bind(Binder::Function, bounds, inner) = &*body.kind {
            levels.push(&bounds[..]);
            body = inner;
        }

        // Only lowering F tells whether the definition uses itself.
        let (slots, places) = self.bind_levels(&levels, span, place);
        let mut tree = self.call(key, reads_of(&slots, span), span, |this| {
            let (parameters, places) = this.bind_levels(&levels, span, place);
            (parameters, this.lower(body, &places[levels.len()]))
        });
        if !self.calls.recursive.contains(&id) {
            self.calls.not_recursive.insert(id);
            return self.lower(whole, place);
        }

        for at in (0..levels.len()).rev() {
            let domain = self.function_domain(levels[at], span, &places[at]);
            tree = Node::new(Op::Loop(Loop::Function, slots[at]), vec![domain, tree], span);
        }
        tree
    }

    /// A slot for the argument of each of some nested constructors. The places are those outside
    /// each of them, and then the one inside them all.
    fn bind_levels(
        &mut self,
        levels: &[&[Bound]],
        span: Span,
        place: &Place,
    ) -> (Vec<Slot>, Vec<Place>) {
        let mut slots = Vec::new();
        let mut places = vec![place.clone()];
        for (at, bounds) in levels.iter().enumerate() {
            let (slot, inside) = self.bind_argument(bounds, span, &places[at]);
            slots.push(slot);
            places.push(inside);
        }
        (slots, places)
    }
}

/// A node that reads each slot.
fn reads_of(slots: &[Slot], span: Span) -> Vec<Tree> {
    slots.iter().map(|&slot| Node::new(Op::Slot(slot), vec![], span)).collect()
}
