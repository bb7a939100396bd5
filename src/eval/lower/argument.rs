//! Binding names and using them: arguments, LET definitions and the substitutions of instances.
//! Each becomes a thunk, which is lowered where it is used.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use super::scope::{Binding, Closure, LetScope, Name, Place, Role, Substitution, Thunk, View};
use super::tables::Uses;
use super::{Lowering, fail, is_action};
use crate::base::source::Span;
use crate::eval::node::{Input, Node, Op, Traits, Tree};
use crate::eval::slot::Slot;
use crate::resolve::core::{DefinitionId, Expr, ExprKind, Form, InstanceId, LocalId};

impl Lowering {
    /// A new slot for a bound name, and the place in which the name stands for it.
    pub(super) fn bind_slot(&mut self, local: LocalId, place: &Place) -> (Slot, Place) {
        let slot = self.new_slot(Some(local));
        let read = Node::new(Op::Slot(slot), vec![], self.program[local].span);
        let mut inside = place.clone();
        inside.bind(local, Binding::Tree(read));
        (slot, inside)
    }

    /// What a parameter stands for when `argument` is passed at `place`.
    fn argument_binding(&mut self, argument: &Expr, place: &Place) -> Binding {
        // A name that is only passed on keeps its binding, so that a recursive call has the same
        // argument as its caller.
        if let Some(local) = forwarded_name(argument)
            && let Some(binding) = place.scope.names.get(&Name::Local(local))
        {
            return binding.clone();
        }

        match &*argument.kind {
            ExprKind::Lambda(parameters, body) => Binding::Operator(Rc::new(Closure {
                serial: self.next_serial(),
                parameters: parameters.clone(),
                body: body.clone(),
                scope: place.scope.clone(),
            })),
            _ => Binding::Thunk(Rc::new(Thunk {
                expr: argument.clone(),
                place: place.clone(),
                slot: self.new_slot(None),
                lowered: RefCell::default(),
            })),
        }
    }

    /// Runs `lower_body` with the bindings of arguments that are passed at `place`.
    pub(super) fn with_arguments<'a>(
        &mut self,
        arguments: impl IntoIterator<Item = &'a Expr>,
        place: &Place,
        lower_body: impl FnOnce(&mut Self, Vec<Binding>) -> Tree,
    ) -> Tree {
        let first = self.slots.len();
        let bindings = arguments
            .into_iter()
            .map(|argument| self.argument_binding(argument, place))
            .collect();
        let thunks = first..self.slots.len();
        with_let(thunks, lower_body(self, bindings))
    }

    /// Lowers a use of a parameter or a bound name.
    pub(super) fn local(
        &mut self,
        local: LocalId,
        args: &[Expr],
        span: Span,
        place: &Place,
    ) -> Tree {
        match place.scope.names.get(&Name::Local(local)) {
            Some(binding) => self.with_arguments(args, place, |this, args| {
                this.use_binding(binding, args, span, place)
            }),
            None => fail(format!("{} has no value here", self.program[local].name), span),
        }
    }

    /// Lowers a use of what a name stands for. `args` are for an operator.
    pub(super) fn use_binding(
        &mut self,
        binding: &Binding,
        args: Vec<Binding>,
        span: Span,
        place: &Place,
    ) -> Tree {
        match binding {
            // A leaf is copied, so that it has the position of this use.
            Binding::Tree(tree) if tree.args.is_empty() => {
                if let Role::Step(_) = place.role {
                    self.note_uses(tree, Uses::ASSIGNING);
                }
                Node::new(tree.op.clone(), vec![], span)
            }
            Binding::Tree(tree) => tree.clone(),
            Binding::Thunk(thunk) => self.use_thunk(thunk, span, place),
            Binding::Operator(closure) => {
                let mut inside = place.in_scope(closure.scope.clone());
                inside.bind_all(&closure.parameters, args);
                self.lower(&closure.body, &inside)
            }
            Binding::Nested(_) => fail("a definition has no value here", span),
        }
    }

    /// Lowers a use of a thunk: as a read of its lazy slot where that is sound, and otherwise as
    /// the expression itself.
    fn use_thunk(&mut self, thunk: &Thunk, span: Span, place: &Place) -> Tree {
        let by_name = place.in_scope(thunk.place.scope.clone());
        if matches!(place.role, Role::Specification | Role::Relation | Role::Applied(_)) {
            return self.lower(&thunk.expr, &by_name);
        }

        // The slot holds the value in the states where the thunk is written, which may not be
        // these.
        let home = thunk.place.view;
        let here = place.view;
        let mut tree = self.lower_thunk(thunk, home);
        let in_other_states = !tree.info.is_stateless()
            && (home.state != here.state || is_action(&tree) && home.step != here.step);
        if in_other_states {
            tree = self.lower_thunk(thunk, here);
        }

        // An action may assign variables here, and a parameter may turn out to stand for one.
        let is_step = place.role != Role::Value;
        if is_step && (is_action(&tree) || !self.parameters_in(&tree).is_empty()) {
            return self.lower(&thunk.expr, &by_name);
        }

        // Between two uses inside an action, the next state and the picks may be taken back.
        let may_backtrack =
            thunk.place.role != Role::Value && tree.info.has(Traits::ACTION | Traits::PICKS);
        if is_trivial(&tree) {
            tree
        } else if tree.info.is_constant() {
            Node::new(Op::Shared, vec![tree], span)
        } else if in_other_states || may_backtrack || tree.info.has(Traits::TEMPORAL) {
            tree
        } else {
            Node::new(Op::Lazy(thunk.slot), vec![tree], span)
        }
    }

    /// The tree for the value of a thunk, which is made once for each view.
    fn lower_thunk(&mut self, thunk: &Thunk, view: View) -> Tree {
        if let Some((_, tree)) = thunk.lowered.borrow().iter().find(|(known, _)| *known == view) {
            return tree.clone();
        }
        let tree = self.lower(&thunk.expr, &Place { view, ..thunk.place.with_role(Role::Value) });
        thunk.lowered.borrow_mut().push((view, tree.clone()));
        tree
    }

    /// Lowers `body` with some names standing for expressions.
    pub(super) fn substitute(
        &mut self,
        pairs: &[(LocalId, Expr)],
        body: &Expr,
        place: &Place,
    ) -> Tree {
        let arguments = pairs.iter().map(|(_, argument)| argument);
        self.with_arguments(arguments, place, |this, bindings| {
            let mut inside = place.clone();
            for (&(local, _), binding) in pairs.iter().zip(bindings) {
                inside.bind(local, binding);
            }
            this.lower(body, &inside)
        })
    }

    /// Lowers `LET definitions IN body`.
    pub(super) fn let_in(
        &mut self,
        definitions: &[DefinitionId],
        body: &Expr,
        place: &Place,
    ) -> Tree {
        // The definitions may use each other, so all are in scope from the start.
        let mut inside = place.clone();
        let serial = self.next_serial();
        let let_scope = Rc::new(LetScope { serial, scope: RefCell::default() });
        for &id in definitions {
            inside
                .scope
                .names
                .insert(Name::Definition(id), Binding::Nested(let_scope.clone()));
        }

        // A plain one without parameters is like an argument.
        let program = self.program.clone();
        let first = self.slots.len();
        for &id in definitions {
            if program[id].parameters.is_empty() && program[id].form == Form::Operator {
                let binding = self.argument_binding(&program[id].body, &inside);
                inside.scope.names.insert(Name::Definition(id), binding);
            }
        }
        let thunks = first..self.slots.len();

        let_scope.scope.replace(inside.scope.clone());
        let body = self.lower(body, &inside);
        let_scope.scope.take();
        with_let(thunks, body)
    }

    /// Lowers the body of a definition of an instance, under the instance's substitutions.
    pub(super) fn within(&mut self, instance: InstanceId, body: &Expr, place: &Place) -> Tree {
        let program = self.program.clone();
        let pairs = &program[instance].substitutions;
        let replacements = pairs.iter().map(|(_, replacement)| replacement);
        self.with_arguments(replacements, place, |this, bindings| {
            let declarations = pairs.iter().map(|&(declaration, _)| declaration);
            let substitution = Substitution {
                serial: this.next_serial(),
                instance,
                bindings: declarations.zip(bindings).collect(),
                outer: place.scope.instance.clone(),
            };

            let mut inside = place.clone();
            inside.scope.instance = Some(Rc::new(substitution));
            this.instantiated(body, &inside)
        })
    }
}

/// `body` inside a node that empties those of the thunks' slots which it may read.
fn with_let(thunks: Range<Slot>, body: Tree) -> Tree {
    let may_read = |&slot: &Slot| body.info.is_open() || body.info.reads(Input::Lazy(slot));
    let used: Vec<Slot> = thunks.filter(may_read).collect();
    if used.is_empty() {
        return body;
    }

    let span = body.span;
    Node::new(Op::Let(used), vec![body], span)
}

/// Whether a tree is as quick to evaluate as a lazy slot is to read: a pure leaf, or `f[k]` of two.
fn is_trivial(tree: &Tree) -> bool {
    let is_leaf = |tree: &Tree| tree.args.is_empty() && !tree.info.has(Traits::IMPURE);
    is_leaf(tree) || matches!(tree.op, Op::Apply) && tree.args.iter().all(is_leaf)
}

/// The name that an argument only passes on: the x of `x`, or the F of `LAMBDA a : F(a)`.
fn forwarded_name(argument: &Expr) -> Option<LocalId> {
    match &*argument.kind {
        ExprKind::Local(local, args) if args.is_empty() => Some(*local),
        ExprKind::Lambda(parameters, body) => match &*body.kind {
            ExprKind::Local(operator, args)
                if !args.is_empty() && are_exactly(args, parameters) =>
            {
                Some(*operator)
            }
            _ => None,
        },
        _ => None,
    }
}

/// Whether the arguments are just these names, in this order.
fn are_exactly(args: &[Expr], locals: &[LocalId]) -> bool {
    let is_name = |(arg, local): (&Expr, &LocalId)| match &*arg.kind {
        ExprKind::Local(id, rest) => id == local && rest.is_empty(),
        _ => false,
    };
    args.len() == locals.len() && args.iter().zip(locals).all(is_name)
}
