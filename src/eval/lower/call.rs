//! Uses of constants, variables and definitions. A definition is inlined, unless it is recursive.

use super::bindings::Reach;
use super::scope::{Binding, Name, Naming, Place, Role, Scope, View};
use super::tables::{Instantiation, MAX_REENTRY};
use super::{Lowering, failure, is_action, position_or_push};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::native;
use crate::eval::native::Meaning;
use crate::eval::node::{Node, Op, Traits, Tree};
use crate::resolve::core::{DefinitionId, Expr, ExprKind, Form, Level, Symbol};

/// Past this many lowered expressions, definitions become functions, since inlining can double a
/// tree at each level.
const INLINING_BUDGET: usize = 300_000;

impl Lowering {
    /// How often a definition is inside its own lowering here.
    pub(super) fn depth_in(&self, id: DefinitionId) -> usize {
        self.calls.entered.get(&Symbol::Definition(id)).copied().unwrap_or(0)
    }

    pub(super) fn entering(
        &mut self,
        symbol: Symbol,
        span: Span,
        lower: impl FnOnce(&mut Self) -> Tree,
    ) -> Tree {
        let depth = self.calls.entered.get(&symbol).copied().unwrap_or(0);
        if depth >= MAX_REENTRY || self.calls.endless.contains(&symbol) {
            self.calls.endless.insert(symbol);
            let name = match symbol {
                Symbol::Declaration(id) => &self.program[id].name,
                Symbol::Definition(id) => &self.program[id].name,
            };
            let help = "a replacement cannot use what it replaces, and a recursive call cannot take a new LAMBDA, \
                        or a new expression for a parameter that it primes";
            return failure(
                Diagnostic::new(format!("{name} expands without end")).at(span).help(help),
                span,
            );
        }

        self.calls.entered.insert(symbol, depth + 1);
        let tree = lower(self);
        self.calls.entered.insert(symbol, depth);
        tree
    }

    pub(super) fn defined(
        &mut self,
        id: DefinitionId,
        args: &[Expr],
        span: Span,
        place: &Place,
    ) -> Tree {
        // Native operators read each argument once, so theirs need no slots.
        if let (Some(Meaning::Op(op)), false) =
            (self.native(id), self.bindings.overrides.contains_key(&Symbol::Definition(id)))
        {
            return native::applied(op, self.values(args, place), span);
        }
        self.passing(args, place, |this, args| this.definition(id, args, span, place))
    }

    pub(super) fn definition(
        &mut self,
        id: DefinitionId,
        args: Vec<Binding>,
        span: Span,
        place: &Place,
    ) -> Tree {
        // A small Nat for the spec must not shrink the one that the library's own definitions count
        // on.
        let is_bundled =
            |definition: DefinitionId| self.program[self.program[definition].module].bundled;
        if is_bundled(id) && place.scope.owner.is_some_and(is_bundled) {
            return self.original(id, args, span, place);
        }
        match self.overridden(Symbol::Definition(id), &args, span, place) {
            Some(tree) => tree,
            None => self.original(id, args, span, place),
        }
    }

    /// The body of an instance's definition. As in TLC, `I!Op` is not replaced along with `Op`.
    pub(super) fn instantiated(&mut self, body: &Expr, place: &Place) -> Tree {
        match &*body.kind {
            ExprKind::Defined(id, args) if self.is_replaced_by_name_only(*id, false) => {
                self.passing(args, place, |this, args| this.original(*id, args, body.span, place))
            }
            _ => self.lower(body, place),
        }
    }

    /// Whether a definition has a replacement that does not stand in where an instance names the
    /// definition.
    fn is_replaced_by_name_only(&self, id: DefinitionId, through_alias: bool) -> bool {
        match self.bindings.reach.get(&Symbol::Definition(id)) {
            Some(Reach::Name) => true,
            Some(Reach::Aliases) => !through_alias,
            None => false,
        }
    }

    fn original(
        &mut self,
        id: DefinitionId,
        args: Vec<Binding>,
        span: Span,
        place: &Place,
    ) -> Tree {
        match self.program.aliases.get(&id) {
            Some(&inner) if self.is_replaced_by_name_only(inner, true) => {
                return self.original(inner, args, span, place);
            }
            Some(&inner) => return self.definition(inner, args, span, place),
            None => {}
        }

        if let Some(meaning) = self.native(id) {
            return self.native_call(meaning, &args, span, &place.playing(Role::Value));
        }

        let instance = place.scope.instance.clone();
        let (scope, serial) = match place.scope.names.get(&Name::Definition(id)) {
            Some(Binding::Nested(shared)) => (shared.scope.borrow().clone(), shared.serial),
            Some(binding) => return self.use_binding(binding, args, span, place),
            None => (Scope { instance, owner: Some(id), ..Scope::default() }, 0),
        };
        let mut surroundings =
            vec![scope.instance.as_ref().map_or(0, |instance| instance.serial), serial];
        surroundings.extend(args.iter().filter_map(|arg| {
            if let Binding::Operator(closure) = arg {
                Some(closure.serial)
            } else {
                None
            }
        }));

        let closed = surroundings == [0, 0];
        let view = if closed {
            View { initial: place.view.initial, ..View::default() }
        } else {
            place.view
        };
        let key = Instantiation {
            definition: id,
            surroundings,
            by_name: Vec::new(),
            view,
            assigns: false,
        };

        let program = self.program.clone();
        let definition = &program[id];
        let inside = place.in_scope(scope);
        let outgrown = self.lowered > INLINING_BUDGET
            && closed
            && !args.is_empty()
            && definition.level <= Level::State;
        if let Role::Applied(_) = place.role {
            if definition.form == Form::Recursive {
                let function = self.recursive_call(key, args, span, &inside.playing(Role::Value));
                return self.with_keys(function, place.role);
            }
            if self.calls.recursive.contains(&id) && definition.form == Form::Function {
                return self.recursive_application(key, span, &inside);
            }
        }

        let is_called =
            outgrown && place.role == Role::Value && !self.has_effects(&args, span, place);
        if definition.form == Form::Recursive || is_called {
            return self.recursive_call(key, args, span, &inside);
        }

        if args.is_empty()
            && (place.role == Role::Value
                || matches!(place.role, Role::Step(_)) && definition.level < Level::Action)
        {
            let tree = self.shared(key, span, &inside.playing(Role::Value));
            if place.role == Role::Value || !is_action(&tree) {
                return tree;
            }
        }
        self.inline(id, args, span, inside)
    }

    /// Whether evaluating these arguments ahead of need could be seen.
    fn has_effects(&mut self, args: &[Binding], span: Span, place: &Place) -> bool {
        let mut values = args.iter().filter(|arg| !matches!(arg, Binding::Operator(_)));
        values.any(|arg| {
            self.use_binding(arg, vec![], span, place)
                .info
                .has(Traits::EFFECT | Traits::RANDOM)
        })
    }

    fn shared(&mut self, key: Instantiation, span: Span, place: &Place) -> Tree {
        let id = key.definition;
        let program = self.program.clone();
        let tree = self.calls.shared.get(&key).cloned().unwrap_or_else(|| {
            let tree = match program[id].form {
                Form::Function => share(self.function_definition(&key, place)),
                _ => self.named(Some(id), &program[id].body, span, place),
            };
            if !tree.info.is_open() {
                self.calls.newly_shared.push(key.clone());
                self.calls.shared.insert(key, tree.clone());
            }
            tree
        });
        self.framed(id, tree, span)
    }

    /// The body of a definition or of an override that takes no arguments.
    pub(super) fn named(
        &mut self,
        id: Option<DefinitionId>,
        body: &Expr,
        span: Span,
        place: &Place,
    ) -> Tree {
        let name = id.map(|id| self.program[id].name.clone());
        let tree = self
            .outside_value(name.as_deref(), body, place)
            .unwrap_or_else(|| self.lower(body, place));
        match tree.op {
            Op::Const(value) => Node::constant(value, span),
            _ if place.role != Role::Value && is_action(&tree) => tree,
            _ => share(tree),
        }
    }

    fn framed(&self, id: DefinitionId, tree: Tree, span: Span) -> Tree {
        let transparent = matches!(tree.op, Op::Var(_) | Op::Next(_) | Op::Const(_))
            || self.program[id].form == Form::Instantiated;
        if self.plain && !transparent {
            Node::new(Op::Frame(id), vec![tree], span)
        } else {
            tree
        }
    }

    fn inline(
        &mut self,
        id: DefinitionId,
        args: Vec<Binding>,
        span: Span,
        mut inside: Place,
    ) -> Tree {
        let program = self.program.clone();
        let definition = &program[id];
        let labelled = matches!(inside.role, Role::Step(Naming::Root | Naming::Now));
        let mut shown = Vec::new();
        if labelled {
            for arg in args
                .iter()
                .filter(|arg| self.plain && !matches!(arg, Binding::Operator(_)))
                .collect::<Vec<_>>()
            {
                shown.push(self.use_binding(arg, vec![], span, &inside.playing(Role::Value)));
            }
            inside = inside.naming(|naming| match (naming, args.is_empty()) {
                (Naming::Root, true) => Naming::Root,
                (_, true) => Naming::AfterChoice,
                _ => Naming::AfterDisjunction,
            });
        }

        definition
            .parameters
            .iter()
            .zip(args)
            .for_each(|(&parameter, arg)| inside.bind(parameter, arg));
        let body = self.lower(&definition.body, &inside);
        let body = self.framed(id, body, span);
        if !labelled || !is_action(&body) {
            return body;
        }

        shown.push(body);
        Node::new(Op::Label(position_or_push(&mut self.labels, id)), shown, span)
    }
}

pub(super) fn share(tree: Tree) -> Tree {
    let span = tree.span;
    if matches!(tree.op, Op::Const(_) | Op::Var(_) | Op::Next(_) | Op::Shared) {
        tree
    } else {
        Node::new(Op::Shared, vec![tree], span)
    }
}
