//! Uses of constants, variables and definitions. A definition is inlined, unless it is recursive.

use rustc_hash::{FxHashMap, FxHashSet};

use super::by_name::Identity;
use super::scope::{Binding, Name, Naming, Place, Role, Scope, Substitution, View};
use super::{Lowering, Override, Reach, fail, failure, is_action};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::native::{self, Meaning};
use crate::eval::node::{Loop, Node, Op, Tree};
use crate::eval::node_info::Traits;
use crate::resolve::core::{DeclarationId, DefinitionId, Expr, ExprKind, Form, Level, Symbol};

/// Past this many lowered expressions, definitions become functions, since inlining can double a
/// tree at each level.
const INLINING_BUDGET: usize = 300_000;
/// How often a definition may be inside its own lowering.
pub(super) const MAX_REENTRY: usize = 64;

#[derive(Default)]
pub struct Calls {
    shared: FxHashMap<Instantiation, Tree>,
    /// The keys of `shared` that the current formula has added.
    newly_shared: Vec<Instantiation>,
    pub functions: FxHashMap<Instantiation, usize>,
    /// The function definitions that turned out to use themselves, and those that did not.
    pub recursive: FxHashSet<DefinitionId>,
    pub flat: FxHashSet<DefinitionId>,
    entered: FxHashMap<Symbol, usize>,
    endless: FxHashSet<Symbol>,
}

impl Calls {
    pub fn begin(&mut self) {
        self.newly_shared.clear();
    }

    /// Forgets the trees made since [`Calls::begin`], when there were this many functions.
    pub fn take_back(&mut self, functions: usize) {
        for key in &self.newly_shared {
            self.shared.remove(key);
        }
        self.functions.retain(|_, function| *function < functions);
        self.endless.clear();
    }
}

/// A definition with all that its tree depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Instantiation {
    pub definition: DefinitionId,
    /// The serial numbers of the instance, of the LET and of the operator arguments.
    pub surroundings: Vec<u32>,
    /// The other arguments that are passed by name, each with its position.
    pub by_name: Vec<(usize, Identity)>,
    pub view: View,
    pub assigns: bool,
}

impl Lowering {
    pub(super) fn declared(
        &mut self,
        id: DeclarationId,
        args: &[Expr],
        span: Span,
        place: &Place,
    ) -> Tree {
        self.passing(args, place, |this, args| this.declaration(id, args, span, place))
    }

    fn declaration(
        &mut self,
        id: DeclarationId,
        args: Vec<Binding>,
        span: Span,
        place: &Place,
    ) -> Tree {
        for substitution in place.scope.instances() {
            if let Some((_, binding)) = substitution.bindings.iter().find(|pair| pair.0 == id) {
                return match self.hidden_variable(substitution, id, place.view) {
                    Some(variable) => Node::new(Op::Var(variable), vec![], span),
                    None => self.use_binding(binding, args, span, place),
                };
            }
        }
        if let Some(variable) = self.bindings.variables.iter().position(|&known| known == id) {
            return Node::new(
                if place.view.initial {
                    Op::Next(variable)
                } else {
                    Op::Var(variable)
                },
                vec![],
                span,
            );
        }
        self.overridden(Symbol::Declaration(id), &args, span, place).unwrap_or_else(|| {
            let name = &self.program[id].name;
            let diagnostic = Diagnostic::new(format!("the constant {name} has no value")).at(span);
            failure(
                diagnostic.help(format!("give it one for this run: --const '{name}=...'")),
                span,
            )
        })
    }

    /// An ENABLED written in an instantiated module primes that module's variables, not what
    /// replaces them.
    fn hidden_variable(
        &mut self,
        substitution: &Substitution,
        id: DeclarationId,
        view: View,
    ) -> Option<usize> {
        let encloses = self.enabled[view.enabled].contains(&substitution.serial);
        if !(view.primed && encloses && self.program[id].variable) {
            return None;
        }

        let variable = |pair: &(DeclarationId, Expr)| match *pair.1.kind {
            ExprKind::Declared(target, _) if self.program[target].variable => Some(target),
            _ => None,
        };
        let pairs = &self.program[substitution.instance].substitutions;
        let target = pairs.iter().find(|pair| pair.0 == id).and_then(variable);
        if target.is_some() && pairs.iter().filter(|pair| variable(pair) == target).count() == 1 {
            return None;
        }

        Some(
            self.bindings.variables.len()
                + position_or_push(&mut self.hidden, (substitution.instance, id)),
        )
    }

    fn overridden(
        &mut self,
        symbol: Symbol,
        args: &[Binding],
        span: Span,
        place: &Place,
    ) -> Option<Tree> {
        let bindings = self.bindings.clone();
        let replacement = bindings.overrides.get(&symbol)?;
        let top = place.in_scope(Scope::default());
        Some(self.entering(symbol, span, |this| match replacement {
            Override::Value(expr) => this.named(None, expr, span, &top),
            Override::Symbol(Symbol::Declaration(other)) => {
                this.declaration(*other, args.to_vec(), span, &top)
            }
            Override::Symbol(Symbol::Definition(other)) => {
                this.definition(*other, args.to_vec(), span, &top)
            }
            Override::Table(rows) => {
                let given = args
                    .iter()
                    .map(|arg| this.use_binding(arg, vec![], span, &place.playing(Role::Value)))
                    .collect();
                let given = Node::new(Op::Tuple, given, span);
                let mut arms = Vec::new();
                for (keys, value) in rows {
                    let keys = Node::new(Op::Tuple, this.values(keys, &top), span);
                    arms.extend([
                        Node::new(Op::Equal, vec![given.clone(), keys], span),
                        this.value(value, &top),
                    ]);
                }

                arms.push(fail(
                    "the configuration gives this operator no value for these arguments",
                    span,
                ));
                Node::new(Op::Case, arms, span)
            }
        }))
    }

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

    fn native(&self, id: DefinitionId) -> Option<Meaning> {
        let definition = &self.program[id];
        let own = !definition.nested && definition.form != Form::Instantiated;
        own.then(|| native::find(&self.program[definition.module], definition))
            .flatten()
    }

    fn definition(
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
    fn named(&mut self, id: Option<DefinitionId>, body: &Expr, span: Span, place: &Place) -> Tree {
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

    fn native_call(
        &mut self,
        meaning: Meaning,
        args: &[Binding],
        span: Span,
        place: &Place,
    ) -> Tree {
        let value = |this: &mut Self, at: usize| this.use_binding(&args[at], vec![], span, place);
        let slot = |slot| Node::new(Op::Slot(slot), vec![], span);
        match meaning {
            Meaning::Op(op) => {
                native::applied(op, (0..args.len()).map(|at| value(self, at)).collect(), span)
            }
            Meaning::Select => {
                let item = self.new_slot(None);
                let test = self.use_binding(&args[1], vec![Binding::Tree(slot(item))], span, place);
                Node::new(Op::Loop(Loop::Select, item), vec![value(self, 0), test], span)
            }
            Meaning::Fold { over, start, items, through } => {
                let item = self.new_slot(None);
                let total = self.new_slot(None);
                let operand = match through {
                    Some(function) => {
                        Node::new(Op::Apply, vec![value(self, function), slot(item)], span)
                    }
                    None => slot(item),
                };
                let mut operands = vec![Binding::Tree(operand), Binding::Tree(slot(total))];
                if over == crate::eval::node::Fold::Left {
                    operands.reverse();
                }

                let body = self.use_binding(&args[0], operands, span, place);
                Node::new(
                    Op::Fold { over, item, total },
                    vec![value(self, items), value(self, start), body],
                    span,
                )
            }
            Meaning::Get => match value(self, 0) {
                key if matches!(key.named().op, Op::Const(key) if key.text() == Some("action")) => {
                    Node::new(Op::Native(&native::LAST_ACTION), vec![], span)
                }
                key => Node::new(Op::Native(&native::GET), vec![key], span),
            },
            Meaning::Cache => self.cached(args, span, place),
            Meaning::Try => Node::new(Op::Try, vec![value(self, 0), value(self, 1)], span),
        }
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

fn position_or_push<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
