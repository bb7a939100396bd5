//! Arguments, LET and instances.

use std::cell::RefCell;
use std::rc::Rc;

use super::scope::{Binding, Closure, LetScope, Name, Place, Role, Substitution, Thunk, View};
use super::tables::Uses;
use super::{Lowering, fail, is_action};
use crate::base::source::Span;
use crate::eval::node::{Input, Node, Op, Traits, Tree};
use crate::eval::slot::Slot;
use crate::resolve::core::{DefinitionId, Expr, ExprKind, Form, InstanceId, LocalId};

impl Lowering {
    pub(super) fn bind_slot(&mut self, local: LocalId, place: &Place) -> (Slot, Place) {
        let slot = self.new_slot(Some(local));
        let mut inside = place.clone();
        inside.bind(
            local,
            Binding::Tree(Node::new(Op::Slot(slot), vec![], self.program[local].span)),
        );
        (slot, inside)
    }

    /// What a parameter stands for when `argument` is passed at `place`.
    pub(super) fn pass(&mut self, argument: &Expr, place: &Place) -> Binding {
        let known = |local: &LocalId| place.scope.names.get(&Name::Local(*local)).cloned();
        let forwarded = match &*argument.kind {
            ExprKind::Local(local, args) if args.is_empty() => known(local),
            ExprKind::Lambda(parameters, body) => match &*body.kind {
                ExprKind::Local(operator, args)
                    if !args.is_empty() && are_exactly(args, parameters) =>
                {
                    known(operator)
                }
                _ => None,
            },
            _ => None,
        };
        forwarded.unwrap_or_else(|| match &*argument.kind {
            ExprKind::Lambda(parameters, body) => Binding::Operator(Rc::new(Closure {
                serial: self.next_serial(),
                parameters: parameters.clone(),
                body: body.clone(),
                scope: place.scope.clone(),
            })),
            _ => {
                let slot = self.new_slot(None);
                Binding::Thunk(Rc::new(Thunk {
                    expr: argument.clone(),
                    place: place.clone(),
                    slot,
                    lowered: RefCell::default(),
                }))
            }
        })
    }

    /// Lowers `body`, which may make thunks, and empties their slots before it.
    pub(super) fn with_thunks(
        &mut self,
        make: impl FnOnce(&mut Self) -> (std::ops::Range<Slot>, Tree),
    ) -> Tree {
        let (slots, body) = make(self);
        let used: Vec<Slot> = slots
            .filter(|&slot| body.info.is_open() || body.info.reads(Input::Lazy(slot)))
            .collect();
        let span = body.span;
        if used.is_empty() {
            body
        } else {
            Node::new(Op::Let(used), vec![body], span)
        }
    }

    /// Lowers `inside` with the bindings of arguments that are passed at `place`.
    pub(super) fn passing<'a>(
        &mut self,
        arguments: impl IntoIterator<Item = &'a Expr>,
        place: &Place,
        inside: impl FnOnce(&mut Self, Vec<Binding>) -> Tree,
    ) -> Tree {
        self.with_thunks(|this| {
            let first = this.slots.len();
            let bindings =
                arguments.into_iter().map(|argument| this.pass(argument, place)).collect();
            (first..this.slots.len(), inside(this, bindings))
        })
    }

    pub(super) fn local(
        &mut self,
        local: LocalId,
        args: &[Expr],
        span: Span,
        place: &Place,
    ) -> Tree {
        match place.scope.names.get(&Name::Local(local)) {
            Some(binding) => {
                self.passing(args, place, |this, args| this.use_binding(binding, args, span, place))
            }
            None => fail(format!("{} has no value here", self.program[local].name), span),
        }
    }

    pub(super) fn use_binding(
        &mut self,
        binding: &Binding,
        args: Vec<Binding>,
        span: Span,
        place: &Place,
    ) -> Tree {
        match binding {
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
                closure
                    .parameters
                    .iter()
                    .zip(args)
                    .for_each(|(&parameter, arg)| inside.bind(parameter, arg));
                self.lower(&closure.body, &inside)
            }
            Binding::Nested(_) => fail("a definition has no value here", span),
        }
    }

    fn use_thunk(&mut self, thunk: &Thunk, span: Span, place: &Place) -> Tree {
        let by_name = place.in_scope(thunk.place.scope.clone());
        if matches!(place.role, Role::Specification | Role::Relation | Role::Applied(_)) {
            return self.lower(&thunk.expr, &by_name);
        }

        let home = thunk.place.view;
        let here = place.view;
        let mut tree = self.lower_thunk(thunk, home);
        let moved = !tree.info.is_stateless()
            && (home.state != here.state || is_action(&tree) && home.step != here.step);
        if moved {
            tree = self.lower_thunk(thunk, here);
        }

        // A parameter in it may turn out to stand for an action.
        if place.role != Role::Value && (is_action(&tree) || !self.parameters_in(&tree).is_empty())
        {
            return self.lower(&thunk.expr, &by_name);
        }

        // Between two uses inside an action, the next state and the picks may be taken back.
        let undone =
            thunk.place.role != Role::Value && tree.info.has(Traits::ACTION | Traits::PICKS);
        let is_leaf = |tree: &Tree| tree.args.is_empty() && !tree.info.has(Traits::IMPURE);
        if is_leaf(&tree) || matches!(tree.op, Op::Apply) && tree.args.iter().all(is_leaf) {
            tree
        } else if tree.info.is_constant() {
            Node::new(Op::Shared, vec![tree], span)
        } else if moved || undone || tree.info.has(Traits::TEMPORAL) {
            tree
        } else {
            Node::new(Op::Lazy(thunk.slot), vec![tree], span)
        }
    }

    fn lower_thunk(&mut self, thunk: &Thunk, view: View) -> Tree {
        if let Some((_, tree)) = thunk.lowered.borrow().iter().find(|(known, _)| *known == view) {
            return tree.clone();
        }
        let tree = self.lower(&thunk.expr, &Place { view, ..thunk.place.playing(Role::Value) });
        thunk.lowered.borrow_mut().push((view, tree.clone()));
        tree
    }

    pub(super) fn substitute(
        &mut self,
        pairs: &[(LocalId, Expr)],
        body: &Expr,
        place: &Place,
    ) -> Tree {
        self.passing(pairs.iter().map(|pair| &pair.1), place, |this, bindings| {
            let mut inside = place.clone();
            pairs
                .iter()
                .zip(bindings)
                .for_each(|(pair, binding)| inside.bind(pair.0, binding));
            this.lower(body, &inside)
        })
    }

    pub(super) fn let_in(
        &mut self,
        definitions: &[DefinitionId],
        body: &Expr,
        place: &Place,
    ) -> Tree {
        let program = self.program.clone();
        let mut inside = place.clone();
        let shared = Rc::new(LetScope {
            serial: self.next_serial(),
            scope: RefCell::default(),
        });
        for &id in definitions {
            inside.scope.names.insert(Name::Definition(id), Binding::Nested(shared.clone()));
        }

        let tree = self.with_thunks(|this| {
            let first = this.slots.len();
            for &id in definitions {
                if program[id].parameters.is_empty() && program[id].form == Form::Operator {
                    let binding = this.pass(&program[id].body, &inside);
                    inside.scope.names.insert(Name::Definition(id), binding);
                }
            }
            shared.scope.replace(inside.scope.clone());
            (first..this.slots.len(), this.lower(body, &inside))
        });

        shared.scope.take();
        tree
    }

    pub(super) fn within(&mut self, instance: InstanceId, body: &Expr, place: &Place) -> Tree {
        let program = self.program.clone();
        let pairs = &program[instance].substitutions;
        self.passing(pairs.iter().map(|pair| &pair.1), place, |this, bindings| {
            let bindings = pairs.iter().map(|pair| pair.0).zip(bindings).collect();
            let mut inside = place.clone();
            let outer = inside.scope.instance.take();
            inside.scope.instance = Some(Rc::new(Substitution {
                serial: this.next_serial(),
                instance,
                bindings,
                outer,
            }));
            this.instantiated(body, &inside)
        })
    }
}

fn are_exactly(args: &[Expr], locals: &[LocalId]) -> bool {
    args.len() == locals.len()
        && args
            .iter()
            .zip(locals)
            .all(|(arg, local)| matches!(&*arg.kind, ExprKind::Local(id, rest) if id == local && rest.is_empty()))
}
