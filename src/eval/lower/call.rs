//! Uses of definitions. A definition is inlined, unless it is recursive.

use super::bindings::Reach;
use super::scope::{Binding, Name, Naming, Place, Role, Scope};
use super::tables::{Instantiation, MAX_REENTRY};
use super::{Lowering, failure, is_action, position_or_push};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::native::{self, Meaning};
use crate::eval::node::{Node, Op, Traits, Tree};
use crate::resolve::core::{DefinitionId, Expr, ExprKind, Form, Level, Symbol};

/// Past this many lowered expressions, definitions become functions, since inlining can double a
/// tree at each level.
const INLINING_BUDGET: usize = 300_000;

impl Lowering {
    /// Lowers a use of a definition.
    pub(super) fn defined(
        &mut self,
        id: DefinitionId,
        args: &[Expr],
        span: Span,
        place: &Place,
    ) -> Tree {
        // Native operators read each argument once, so theirs need no slots.
        if let Some(Meaning::Op(op)) = self.native(id)
            && !self.bindings.overrides.contains_key(&Symbol::Definition(id))
        {
            return native::applied(op, self.values(args, place), span);
        }
        self.with_arguments(args, place, |this, args| this.definition(id, args, span, place))
    }

    /// Lowers a use of a definition whose arguments are bound: the model's override, or else the
    /// definition itself.
    pub(super) fn definition(
        &mut self,
        id: DefinitionId,
        args: Vec<Binding>,
        span: Span,
        place: &Place,
    ) -> Tree {
        // A small Nat for the spec must not shrink the one that the library's own definitions count
        // on.
        if self.is_bundled(id) && place.scope.owner.is_some_and(|owner| self.is_bundled(owner)) {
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
            ExprKind::Defined(id, args)
                if self.bindings.reach.contains_key(&Symbol::Definition(*id)) =>
            {
                self.with_arguments(args, place, |this, args| {
                    this.original(*id, args, body.span, place)
                })
            }
            _ => self.lower(body, place),
        }
    }

    /// Lowers a use of a definition as the spec has it, whatever the model puts in its place.
    fn original(
        &mut self,
        id: DefinitionId,
        args: Vec<Binding>,
        span: Span,
        place: &Place,
    ) -> Tree {
        // An instance that substitutes nothing in a definition only gives it another name.
        if let Some(&inner) = self.program.aliases.get(&id) {
            return match self.bindings.reach.get(&Symbol::Definition(inner)) {
                Some(Reach::Name) => self.original(inner, args, span, place),
                Some(Reach::Aliases) | None => self.definition(inner, args, span, place),
            };
        }

        if let Some(meaning) = self.native(id) {
            return self.native_call(meaning, &args, span, &place.with_role(Role::Value));
        }

        // The body sees the names at its LET, or none if it is at the top level.
        let (scope, let_serial) = match place.scope.names.get(&Name::Definition(id)) {
            Some(Binding::Nested(nested)) => (nested.scope.borrow().clone(), nested.serial),
            Some(binding) => return self.use_binding(binding, args, span, place),
            None => {
                let instance = place.scope.instance.clone();
                (Scope { instance, owner: Some(id), ..Scope::default() }, 0)
            }
        };
        let inside = place.in_scope(scope);
        let key = Instantiation::of(id, let_serial, &args, &inside);
        self.expand(key, args, span, place, inside)
    }

    /// Makes a use of a definition at `place` a call, a shared tree, or a copy of the body.
    /// `inside` is the place for the body.
    fn expand(
        &mut self,
        key: Instantiation,
        args: Vec<Binding>,
        span: Span,
        place: &Place,
        inside: Place,
    ) -> Tree {
        let id = key.definition;
        let program = self.program.clone();
        let definition = &program[id];

        if let Role::Applied(_) = place.role {
            if definition.form == Form::Recursive {
                let function = self.recursive_call(key, args, span, &inside.with_role(Role::Value));
                return self.with_keys(function, place.role);
            }
            if self.calls.recursive.contains(&id) && definition.form == Form::Function {
                return self.recursive_application(key, span, &inside);
            }
        }

        // Once the budget is spent, whatever can be a call without a visible difference is one.
        let stops_inlining = self.lowered > INLINING_BUDGET
            && key.is_closed()
            && !args.is_empty()
            && definition.level <= Level::State
            && place.role == Role::Value
            && !self.has_effects(&args, span, place);
        if definition.form == Form::Recursive || stops_inlining {
            return self.recursive_call(key, args, span, &inside);
        }

        // The uses of a definition share one tree, unless it may assign variables.
        let may_share = match place.role {
            Role::Value => true,
            Role::Step(_) => definition.level < Level::Action,
            _ => false,
        };
        if args.is_empty() && may_share {
            let tree = self.shared(key, span, &inside.with_role(Role::Value));
            if place.role == Role::Value || !is_action(&tree) {
                return tree;
            }
        }
        self.inline(id, args, span, inside)
    }

    /// Whether evaluating these arguments ahead of need could be seen.
    fn has_effects(&mut self, args: &[Binding], span: Span, place: &Place) -> bool {
        args.iter().filter(|arg| !arg.is_operator()).any(|arg| {
            let value = self.use_binding(arg, vec![], span, place);
            value.info.has(Traits::EFFECT | Traits::RANDOM)
        })
    }

    /// The one tree for all uses of a definition without parameters.
    fn shared(&mut self, key: Instantiation, span: Span, place: &Place) -> Tree {
        let id = key.definition;
        if let Some(tree) = self.calls.shared.get(&key) {
            return self.framed(id, tree.clone(), span);
        }

        let program = self.program.clone();
        let tree = match program[id].form {
            Form::Function => share(self.function_definition(&key, place)),
            _ => self.parameterless_body(Some(id), &program[id].body, span, place),
        };

        // What an open tree reads is not all known, so it is good only inside the function that it
        // calls.
        if !tree.info.is_open() {
            self.calls.newly_shared.push(key.clone());
            self.calls.shared.insert(key, tree.clone());
        }
        self.framed(id, tree, span)
    }

    /// The body of a definition or of an override that takes no arguments.
    pub(super) fn parameterless_body(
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

    /// The body of a definition, inside a frame if reports need one.
    fn framed(&self, id: DefinitionId, tree: Tree, span: Span) -> Tree {
        let transparent = matches!(tree.op, Op::Var(_) | Op::Next(_) | Op::Const(_))
            || self.program[id].form == Form::Instantiated;
        if self.plain && !transparent {
            Node::new(Op::Frame(id), vec![tree], span)
        } else {
            tree
        }
    }

    /// A copy of a definition's body for these arguments, under a label if it names a step.
    fn inline(
        &mut self,
        id: DefinitionId,
        args: Vec<Binding>,
        span: Span,
        mut inside: Place,
    ) -> Tree {
        let names_step = matches!(inside.role, Role::Step(Naming::Root | Naming::Now));
        let mut label_args = Vec::new();
        if names_step {
            // Only reports show the arguments of an action.
            if self.plain {
                let as_value = inside.with_role(Role::Value);
                for arg in args.iter().filter(|arg| !arg.is_operator()) {
                    label_args.push(self.use_binding(arg, vec![], span, &as_value));
                }
            }
            inside = inside.naming(|naming| naming.in_definition(!args.is_empty()));
        }

        let program = self.program.clone();
        let definition = &program[id];
        inside.bind_all(&definition.parameters, args);
        let body = self.lower(&definition.body, &inside);
        let body = self.framed(id, body, span);
        if !names_step || !is_action(&body) {
            return body;
        }

        let label = position_or_push(&mut self.labels, id);
        label_args.push(body);
        Node::new(Op::Label(label), label_args, span)
    }

    /// Runs `lower`, which lowers what a name stands for, unless the name is inside itself too
    /// often.
    pub(super) fn entering(
        &mut self,
        symbol: Symbol,
        span: Span,
        lower: impl FnOnce(&mut Self) -> Tree,
    ) -> Tree {
        let depth = self.calls.depth_in(symbol);
        if depth >= MAX_REENTRY || self.calls.endless.contains(&symbol) {
            self.calls.endless.insert(symbol);
            let name = match symbol {
                Symbol::Declaration(id) => &self.program[id].name,
                Symbol::Definition(id) => &self.program[id].name,
            };
            let message = format!("{name} expands without end");
            let help = "a replacement cannot use what it replaces, and a recursive call cannot \
                        take a new LAMBDA, or a new expression for a parameter that it primes";
            return failure(Diagnostic::new(message).at(span).help(help), span);
        }

        self.calls.entered.insert(symbol, depth + 1);
        let tree = lower(self);
        self.calls.entered.insert(symbol, depth);
        tree
    }
}

/// A tree under [`Op::Shared`], unless it has nothing to gain from that.
pub(super) fn share(tree: Tree) -> Tree {
    let span = tree.span;
    if matches!(tree.op, Op::Const(_) | Op::Var(_) | Op::Next(_) | Op::Shared) {
        tree
    } else {
        Node::new(Op::Shared, vec![tree], span)
    }
}
