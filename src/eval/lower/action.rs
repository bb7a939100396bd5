//! Primes, UNCHANGED, ENABLED and the temporal operators, and the parts of a specification.

use super::scope::{Naming, Place, Role, View};
use super::tables::Uses;
use super::{Lowering, fail, is_action};
use crate::base::source::Span;
use crate::eval::node::{Node, Op, Traits, Tree};
use crate::resolve::core::{Builtin, Expr, ExprKind};
use crate::value::Value;

impl Lowering {
    /// Lowers a built-in operator of the action or the temporal level.
    pub(super) fn modal(
        &mut self,
        builtin: Builtin,
        args: &[Expr],
        span: Span,
        place: &Place,
    ) -> Tree {
        let node = |op: Op, args: Vec<Tree>| Node::new(op, args, span);
        match builtin {
            Builtin::Prime => primed(self.in_next_state(&args[0], place), span),
            Builtin::Unchanged => self.unchanged(&args[0], span, place),
            Builtin::Square => {
                let mut choices =
                    vec![self.lower(&args[0], place), self.unchanged(&args[1], span, place)];

                // As a test, a stuttering step passes without the action being evaluated.
                if place.role == Role::Value {
                    choices.reverse();
                }
                node(Op::Or, choices)
            }
            Builtin::Angle => self.angle(args, span, place),
            Builtin::Enabled => {
                self.enabled(span, place, |this, place| this.lower(&args[0], place))
            }
            Builtin::Compose => self.composition(args, span, place),
            Builtin::WeakFairness | Builtin::StrongFairness => {
                let enabled =
                    self.enabled(span, place, |this, place| this.angle(args, span, place));
                let taken = self.angle(args, span, &place.with_role(Role::Value));
                node(Op::Fair { strong: builtin == Builtin::StrongFairness }, vec![enabled, taken])
            }
            Builtin::Always => node(Op::Always, self.values(args, place)),
            Builtin::Eventually => node(Op::Eventually, self.values(args, place)),
            Builtin::LeadsTo => {
                let cause = self.value(&args[0], place);
                let effect = node(Op::Eventually, vec![self.value(&args[1], place)]);
                node(Op::Always, vec![node(Op::Implies, vec![cause, effect])])
            }
            // The `[]` gives the failure the level of a temporal formula.
            _ => node(Op::Always, vec![fail("cannot check a formula with -+->", span)]),
        }
    }

    /// Notes the guards among the conjuncts of an action, and puts TRUE for those that are switched
    /// off.
    pub(super) fn switch_guards(&mut self, conjuncts: &mut [Tree], spans: &[Span], place: &Place) {
        let is_step = matches!(place.role, Role::Step(_)) && !place.view.initial;
        if !is_step || !conjuncts.iter().any(is_action) {
            return;
        }

        for (conjunct, &span) in conjuncts.iter_mut().zip(spans) {
            if is_action(conjunct) {
                continue;
            }
            if let Some(owner) = place.scope.owner
                && place.view.enabled == 0
            {
                self.guards.push((owner, span));
            }
            if self.bindings.switched_off.contains(&span) {
                *conjunct = Node::constant(Value::TRUE, span);
            }
        }
    }

    /// `A \cdot B`. A has a next state of its own, which is the current state of B.
    fn composition(&mut self, args: &[Expr], span: Span, place: &Place) -> Tree {
        let mut inside = place.with_role(Role::Step(Naming::Never));
        let step = self.next_serial();
        let state = self.next_serial();

        inside.view.step = step;
        let first = self.lower(&args[0], &inside);
        inside.view.state = state;
        let second = self.lower(&args[1], &inside);

        self.note_uses(&first, Uses::OTHER_STEP);
        self.note_uses(&second, Uses::OTHER_STATE);
        Node::new(Op::Compose, vec![first, second], span)
    }

    /// The tree that gives `expr'` when it is evaluated in the next state.
    fn in_next_state(&mut self, expr: &Expr, place: &Place) -> Tree {
        let view = View {
            state: self.next_serial(),
            primed: true,
            ..place.view
        };
        let tree = self.lower(expr, &Place { view, ..place.with_role(Role::Value) });
        self.note_uses(&tree, Uses::OTHER_STATE);
        tree
    }

    /// `UNCHANGED expr`
    fn unchanged(&mut self, expr: &Expr, span: Span, place: &Place) -> Tree {
        let before = self.value(expr, place);
        let after = self.in_next_state(expr, place);
        equal_parts(&before, &after, span)
    }

    /// `<<A>>_v`
    fn angle(&mut self, args: &[Expr], span: Span, place: &Place) -> Tree {
        let node = |op: Op, args: Vec<Tree>| Node::new(op, args, span);
        let action = self.lower(&args[0], place);
        let unchanged = self.unchanged(&args[1], span, place);
        if place.role == Role::Value {
            return node(Op::And, vec![node(Op::Not, vec![unchanged]), action]);
        }

        // A variable that still has no value when the step is complete, as it may be under ENABLED,
        // can change.
        let mut same = Vec::new();
        for conjunct in unchanged.operands(|op| matches!(op, Op::And)) {
            let core = conjunct.core();
            let target = if let Op::Equal = core.op { &core.args[0] } else { core };
            if let Op::Keep(variable) | Op::Next(variable) = target.op {
                same.push(node(Op::Assigned(variable), vec![]));
            }
        }

        same.push(unchanged);
        let changes = node(Op::Not, vec![node(Op::And, same)]);
        node(Op::And, vec![action, node(Op::Postponed, vec![changes])])
    }

    /// ENABLED of the action that `action` lowers, with a next state of its own.
    fn enabled(
        &mut self,
        span: Span,
        place: &Place,
        action: impl FnOnce(&mut Self, &Place) -> Tree,
    ) -> Tree {
        let step = self.next_serial();
        let state = if place.view.initial { step } else { place.view.state };
        let view = View {
            state,
            step,
            initial: false,
            primed: false,
            enabled: self.enabled.len(),
        };

        let instances = place.scope.instances().map(|instance| instance.serial).collect();
        self.enabled.push(instances);

        let action = action(self, &Place { view, ..place.with_role(Role::Step(Naming::Never)) });
        self.note_uses(&action, Uses::OTHER_STEP);

        // In an initial predicate, the state that it starts from is the one being assigned.
        let tree = Node::new(Op::Enabled, vec![action], span);
        if place.view.initial { primed(tree, span) } else { tree }
    }

    /// Lowers a part of a specification that is not a name.
    pub(super) fn conjunct(&mut self, expr: &Expr, place: &Place) -> Tree {
        match (&*expr.kind, place.role) {
            (ExprKind::Builtin(Builtin::And, _), Role::Specification) => self.form(expr, place),
            (ExprKind::Builtin(Builtin::Always, args), Role::Specification) => {
                self.lower(&args[0], &place.with_role(Role::Relation))
            }
            (ExprKind::Builtin(Builtin::Square, args), Role::Relation) => {
                let action = self.lower(&args[0], &place.with_role(Role::Step(Naming::Root)));
                Node::new(Op::Relation, vec![self.value(&args[1], place), action], expr.span)
            }
            _ => {
                let tree = self.value(expr, place);
                match place.role {
                    Role::Relation => Node::new(Op::Always, vec![tree], expr.span),
                    _ => tree,
                }
            }
        }
    }

    /// Gives a formula that is not temporal the part that it has in a specification, if it is in
    /// one.
    pub(super) fn as_conjunct(&mut self, tree: Tree, formula: &Expr, place: &Place) -> Tree {
        match place.role {
            _ if tree.info.has(Traits::TEMPORAL) => tree,
            Role::Relation => Node::new(Op::Always, vec![tree], formula.span),
            Role::Specification => {
                let initial = self.initial(place);
                Node::new(Op::Initial, vec![self.lower(formula, &initial)], formula.span)
            }
            _ => tree,
        }
    }
}

/// `tree'`
fn primed(tree: Tree, span: Span) -> Tree {
    match tree.op {
        Op::Var(variable) => Node::new(Op::Next(variable), vec![], span),
        _ if is_action(&tree) => fail(
            "cannot prime an expression that has a prime already, or one in an initial predicate",
            span,
        ),
        _ if tree.info.is_stateless() => tree,
        _ => Node::new(Op::Prime, vec![tree], span),
    }
}

/// `after' = before`, taken apart where both are tuples, so that it can assign each variable.
fn equal_parts(before: &Tree, after: &Tree, span: Span) -> Tree {
    let old = before.named();
    let new = after.named();
    match (&old.op, &new.op) {
        (Op::Var(a), Op::Var(b)) if a == b => Node::new(Op::Keep(*a), vec![], span),
        (Op::Tuple, Op::Tuple) if old.args.len() == new.args.len() => {
            let pairs = old.args.iter().zip(&new.args);
            let conjuncts = pairs.map(|(old, new)| equal_parts(old, new, span)).collect();
            Node::new(Op::And, conjuncts, span)
        }
        (Op::Let(_), _) if ends_in_tuple(old) => old.around(equal_parts(old.body(), after, span)),
        (_, Op::Let(_)) if ends_in_tuple(new) => new.around(equal_parts(before, new.body(), span)),
        _ => Node::new(Op::Equal, vec![primed(after.clone(), span), before.clone()], span),
    }
}

/// Whether a tree is a tuple or a variable, behind names and LETs.
fn ends_in_tuple(tree: &Tree) -> bool {
    match tree.named().op {
        Op::Let(_) => ends_in_tuple(tree.named().body()),
        Op::Tuple | Op::Var(_) => true,
        _ => false,
    }
}
