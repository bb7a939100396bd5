//! Quantifiers, CHOOSE, comprehensions and function constructors, as loops of one slot each.

use super::scope::{Binding, Naming, Place, Role};
use super::{Lowering, fail, failure};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::node::{Description, Input, Loop, Node, Op, Traits, Tree};
use crate::eval::slot::Slot;
use crate::resolve::core::{Binder, Bound, Builtin, Expr, ExprKind, LocalId};
use crate::value::{Value, set};

impl Lowering {
    pub(super) fn binder(
        &mut self,
        binder: Binder,
        bounds: &[Bound],
        body: &Expr,
        span: Span,
        place: &Place,
    ) -> Tree {
        if matches!(binder, Binder::TemporalForall | Binder::TemporalExists) {
            let unsupported = fail(
                "cannot check a formula with \\AA or \\EE; state it with a refinement mapping",
                span,
            );
            return Node::new(Op::Always, vec![unsupported], span);
        }

        if bounds.iter().any(|bound| bound.set.is_none()) {
            return self.outside_of(None, binder, bounds, body, span, place).unwrap_or_else(|| {
                let help =
                    "give it a set, as in `x \\in S`, or replace the definition with --const";
                failure(
                    Diagnostic::new("cannot evaluate a quantifier or CHOOSE that has no set")
                        .at(span)
                        .help(help),
                    span,
                )
            });
        }

        let valued = place.playing(Role::Value);
        let owner = place
            .scope
            .owner
            .filter(|&owner| !self.program[self.program[owner].module].bundled);
        match binder {
            Binder::Function => {
                let (slot, inside) = self.bind_argument(bounds, span, &valued);
                Node::new(
                    Op::Loop(Loop::Function, slot),
                    vec![self.function_domain(bounds, span, place), self.lower(body, &inside)],
                    span,
                )
            }
            Binder::Choose => {
                match place.scope.owner.filter(|owner| self.bindings.choose_any.contains(owner)) {
                    Some(owner) => Node::new(
                        Op::Pick(owner),
                        vec![self.loops(Loop::Filter, bounds, body, span, &valued)],
                        span,
                    ),
                    None => self.loops(Loop::Choose(owner), bounds, body, span, &valued),
                }
            }
            Binder::Filter => self.loops(Loop::Filter, bounds, body, span, &valued),
            Binder::Map => self.loops(Loop::Map, bounds, body, span, &valued),
            Binder::Exists => {
                self.loops(Loop::Exists, bounds, body, span, &place.naming(Naming::in_exists))
            }
            _ => self.loops(Loop::Forall, bounds, body, span, &place.naming(|_| Naming::Never)),
        }
    }

    /// One loop inside another for each bound. The inner sets are evaluated once, before the
    /// outermost loop.
    fn loops(
        &mut self,
        kind: Loop,
        bounds: &[Bound],
        body: &Expr,
        span: Span,
        place: &Place,
    ) -> Tree {
        let mut inside = place.clone();
        let mut levels = Vec::new();
        let mut forced = Vec::new();
        for (at, bound) in bounds.iter().enumerate() {
            let mut domain = self.set_of(bound, span, place);
            let undone =
                place.role != Role::Value && domain.info.has(Traits::ACTION | Traits::PICKS);
            if at > 0 && !domain.info.is_constant() && !domain.args.is_empty() && !undone {
                let slot = self.new_slot(None);
                let span = domain.span;
                domain = Node::new(Op::Lazy(slot), vec![domain], span);
                forced.push((slot, domain.clone()));
            }
            let slot = self.new_slot(bound.names.first().copied().filter(|_| !bound.tuple));
            bind_pattern(bound, Node::new(Op::Slot(slot), vec![], span), &mut inside);
            levels.push((slot, domain));
        }

        let mut tree = self.lower(body, &inside);
        for (depth, (slot, domain)) in levels.into_iter().rev().enumerate() {
            tree = Node::new(Op::Loop(kind, slot), vec![domain, tree], span);
            if kind == Loop::Map && depth > 0 {
                tree = Node::new(Op::Describe(Description::Union), vec![tree], span);
            }
        }

        for (slot, domain) in forced.into_iter().rev() {
            tree = Node::new(
                Op::Let(vec![slot]),
                vec![Node::new(Op::Force, vec![domain, tree], span)],
                span,
            );
        }
        tree
    }

    fn set_of(&mut self, bound: &Bound, span: Span, place: &Place) -> Tree {
        bound
            .set
            .as_ref()
            .map_or_else(|| fail("this name needs a set", span), |set| self.value(set, place))
    }

    pub(super) fn function_domain(&mut self, bounds: &[Bound], span: Span, place: &Place) -> Tree {
        let mut sets: Vec<Tree> =
            bounds.iter().map(|bound| self.set_of(bound, span, place)).collect();
        if sets.len() == 1 {
            return sets.remove(0);
        }
        Node::new(Op::Describe(Description::Product(set::up_to(sets.len()).keep())), sets, span)
    }

    /// A slot for a function's argument, which is a tuple if there are several bounds.
    pub(super) fn bind_argument(
        &mut self,
        bounds: &[Bound],
        span: Span,
        place: &Place,
    ) -> (Slot, Place) {
        let slot = self.new_slot(None);
        let mut inside = place.clone();
        let argument = Node::new(Op::Slot(slot), vec![], span);
        for (index, bound) in bounds.iter().enumerate() {
            let part =
                Node::new(Op::Component { index, of: bounds.len() }, vec![argument.clone()], span);
            bind_pattern(
                bound,
                if bounds.len() == 1 { argument.clone() } else { part },
                &mut inside,
            );
        }
        (slot, inside)
    }

    /// A model value called `name`, if `expr` is `CHOOSE v : v \notin S`.
    pub(super) fn outside_value(
        &mut self,
        name: Option<&str>,
        expr: &Expr,
        place: &Place,
    ) -> Option<Tree> {
        let ExprKind::Bind(binder, bounds, body) = &*expr.kind else { return None };
        self.outside_of(name, *binder, bounds, body, expr.span, place)
    }

    fn outside_of(
        &mut self,
        name: Option<&str>,
        binder: Binder,
        bounds: &[Bound],
        body: &Expr,
        span: Span,
        place: &Place,
    ) -> Option<Tree> {
        let (Binder::Choose, [Bound { names, tuple: false, set: None }]) = (binder, bounds) else {
            return None;
        };
        let (slot, inside) = self.bind_slot(names[0], place);
        let excluded = self.value(excluded_set(body, names[0])?, &inside);
        if place.scope.owner.is_some_and(|owner| self.bindings.choose_any.contains(&owner)) {
            let error =
                Diagnostic::new("cannot try every witness of a CHOOSE that has no set").at(span);
            return Some(failure(
                error.help("give it a set, or leave its definition out of --choose-any"),
                span,
            ));
        }

        let value = Value::model(name.unwrap_or("Outside"));
        (!excluded.info.reads(Input::Slot(slot)))
            .then(|| Node::new(Op::Outside(value), vec![excluded], span))
    }
}

fn excluded_set(formula: &Expr, name: LocalId) -> Option<&Expr> {
    let args = match &*formula.kind {
        ExprKind::Builtin(Builtin::NotIn, args) => args,
        ExprKind::Builtin(Builtin::Not, args) => match &*args[0].kind {
            ExprKind::Builtin(Builtin::In, args) => args,
            _ => return None,
        },
        _ => return None,
    };
    matches!(*args[0].kind, ExprKind::Local(local, _) if local == name).then(|| &args[1])
}

fn bind_pattern(bound: &Bound, element: Tree, place: &mut Place) {
    for (index, &name) in bound.names.iter().enumerate() {
        let part = || {
            Node::new(
                Op::Component { index, of: bound.names.len() },
                vec![element.clone()],
                element.span,
            )
        };
        place.bind(name, Binding::Tree(if bound.tuple { part() } else { element.clone() }));
    }
}
