//! Quantifiers, CHOOSE, comprehensions and function constructors, as loops of one slot each.

use super::scope::{Binding, Naming, Place, Role};
use super::{Lowering, fail, failure};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::node::{Description, Input, Loop, Node, Op, Traits, Tree};
use crate::eval::slot::Slot;
use crate::resolve::core::{Binder, Bound, Builtin, DefinitionId, Expr, ExprKind, LocalId};
use crate::value::{Value, set};

impl Lowering {
    /// Lowers an expression that binds names.
    pub(super) fn binder(
        &mut self,
        binder: Binder,
        bounds: &[Bound],
        body: &Expr,
        span: Span,
        place: &Place,
    ) -> Tree {
        // The `[]` gives the failure the level of a temporal formula.
        if matches!(binder, Binder::TemporalForall | Binder::TemporalExists) {
            let message =
                "cannot check a formula with \\AA or \\EE; state it with a refinement mapping";
            return Node::new(Op::Always, vec![fail(message, span)], span);
        }

        if bounds.iter().any(|bound| bound.set.is_none()) {
            let outside = self.outside_of(None, binder, bounds, body, span, place);
            return outside.unwrap_or_else(|| unbounded(span));
        }

        let as_value = place.with_role(Role::Value);
        match binder {
            Binder::Function => {
                let (slot, inside) = self.bind_argument(bounds, span, &as_value);
                let domain = self.function_domain(bounds, span, place);
                let body = self.lower(body, &inside);
                Node::new(Op::Loop(Loop::Function, slot), vec![domain, body], span)
            }
            Binder::Choose if let Some(owner) = self.choose_any_owner(place) => {
                let witnesses = self.loops(Loop::Filter, bounds, body, span, &as_value);
                Node::new(Op::Pick(owner), vec![witnesses], span)
            }
            Binder::Choose => {
                let owner = place.scope.owner.filter(|&owner| !self.is_bundled(owner));
                self.loops(Loop::Choose(owner), bounds, body, span, &as_value)
            }
            Binder::Filter => self.loops(Loop::Filter, bounds, body, span, &as_value),
            Binder::Map => self.loops(Loop::Map, bounds, body, span, &as_value),
            Binder::Exists => {
                self.loops(Loop::Exists, bounds, body, span, &place.naming(Naming::in_exists))
            }
            _ => self.loops(Loop::Forall, bounds, body, span, &place.naming(|_| Naming::Never)),
        }
    }

    /// The definition that a place is in, if a CHOOSE there takes every witness.
    fn choose_any_owner(&self, place: &Place) -> Option<DefinitionId> {
        place.scope.owner.filter(|owner| self.bindings.choose_any.contains(owner))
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

            // An inner set goes in a lazy slot, unless it is trivial or backtracking may change it.
            let may_backtrack =
                place.role != Role::Value && domain.info.has(Traits::ACTION | Traits::PICKS);
            if at > 0 && !domain.info.is_constant() && !domain.args.is_empty() && !may_backtrack {
                let slot = self.new_slot(None);
                let span = domain.span;
                domain = Node::new(Op::Lazy(slot), vec![domain], span);
                forced.push((slot, domain.clone()));
            }

            let name = if bound.tuple {
                None
            } else {
                bound.names.first().copied()
            };
            let slot = self.new_slot(name);
            bind_pattern(bound, Node::new(Op::Slot(slot), vec![], span), &mut inside);
            levels.push((slot, domain));
        }

        let mut tree = self.lower(body, &inside);
        for (depth, (slot, domain)) in levels.into_iter().rev().enumerate() {
            tree = Node::new(Op::Loop(kind, slot), vec![domain, tree], span);

            // An outer loop of a map gives a set of sets.
            if kind == Loop::Map && depth > 0 {
                tree = Node::new(Op::Describe(Description::Union), vec![tree], span);
            }
        }

        for (slot, domain) in forced.into_iter().rev() {
            tree = Node::new(Op::Force, vec![domain, tree], span);
            tree = Node::new(Op::Let(vec![slot]), vec![tree], span);
        }
        tree
    }

    fn set_of(&mut self, bound: &Bound, span: Span, place: &Place) -> Tree {
        match &bound.set {
            Some(set) => self.value(set, place),
            None => fail("this name needs a set", span),
        }
    }

    /// The domain of a function constructor, which is a product if there are several bounds.
    pub(super) fn function_domain(&mut self, bounds: &[Bound], span: Span, place: &Place) -> Tree {
        let mut sets: Vec<Tree> =
            bounds.iter().map(|bound| self.set_of(bound, span, place)).collect();
        if sets.len() == 1 {
            return sets.remove(0);
        }

        let positions = set::up_to(sets.len()).keep();
        Node::new(Op::Describe(Description::Product(positions)), sets, span)
    }

    /// A slot for a function's argument, which is a tuple if there are several bounds; and the
    /// place in which the bound names stand for its parts.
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
            let part = match bounds.len() {
                1 => argument.clone(),
                of => component(&argument, index, of),
            };
            bind_pattern(bound, part, &mut inside);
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

    /// The same for the parts of an expression that binds names.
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

        if self.choose_any_owner(place).is_some() {
            let message = "cannot try every witness of a CHOOSE that has no set";
            let help = "give it a set, or leave its definition out of --choose-any";
            return Some(failure(Diagnostic::new(message).at(span).help(help), span));
        }

        let value = Value::model(name.unwrap_or("Outside"));
        if excluded.info.reads(Input::Slot(slot)) {
            return None;
        }
        Some(Node::new(Op::Outside(value), vec![excluded], span))
    }
}

/// The S of `name \notin S` or `~(name \in S)`.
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

/// Binds the name of a bound to an element, or the names of `<<a, b>>` to its items.
fn bind_pattern(bound: &Bound, element: Tree, place: &mut Place) {
    for (index, &name) in bound.names.iter().enumerate() {
        let tree = if bound.tuple {
            component(&element, index, bound.names.len())
        } else {
            element.clone()
        };
        place.bind(name, Binding::Tree(tree));
    }
}

/// One item of a tuple that must have `of` items.
fn component(tuple: &Tree, index: usize, of: usize) -> Tree {
    Node::new(Op::Component { index, of }, vec![tuple.clone()], tuple.span)
}

/// The failure of a quantifier or a CHOOSE that has no set.
fn unbounded(span: Span) -> Tree {
    let message = "cannot evaluate a quantifier or CHOOSE that has no set";
    let help = "give it a set, as in `x \\in S`, or replace the definition with --const";
    failure(Diagnostic::new(message).at(span).help(help), span)
}
