//! What names stand for. As in TLA+, an argument is passed by name: it is encoded at each use, in
//! the state of that use.

use std::rc::Rc;
use std::sync::Arc;

use super::Encoder;
use super::value::Value;
use crate::eval::Override;
use crate::resolve::core::{
    Builtin, DeclarationId, DefinitionId, Expr, ExprKind, Form, LocalId, Symbol,
};

#[derive(Clone, Default)]
pub struct Scope {
    locals: imbl::OrdMap<LocalId, Binding>,
    /// What the instances around the expression put for constants and variables.
    substituted: imbl::OrdMap<DeclarationId, Binding>,
    /// The definitions and replaced constants that the expression is inside.
    within: imbl::HashSet<Symbol>,
    pub state: State,
}

/// The values that the variables have so far, by their numbers.
#[derive(Clone, Default)]
pub struct State {
    pub current: imbl::OrdMap<usize, Value>,
    pub next: imbl::OrdMap<usize, Value>,
}

#[derive(Clone)]
enum Binding {
    Value(Value),
    Expression(Expr, Rc<Scope>),
}

impl Scope {
    /// The scope at the top level of the spec.
    pub fn of(state: State) -> Scope {
        Scope { state, ..Scope::default() }
    }

    pub fn with_state(&self, state: &State) -> Scope {
        Scope { state: state.clone(), ..self.clone() }
    }

    /// The scope under a prime.
    pub fn primed(&self) -> Scope {
        self.with_state(&self.state.after())
    }

    pub fn with_value(&self, local: LocalId, value: Value) -> Scope {
        let mut inside = self.clone();
        inside.locals.insert(local, Binding::Value(value));
        inside
    }

    /// The value of a bound variable.
    pub fn value(&self, local: LocalId) -> Option<&Value> {
        match self.locals.get(&local)? {
            Binding::Value(value) => Some(value),
            Binding::Expression(..) => None,
        }
    }

    /// Whether an instance puts something else for a constant or a variable.
    pub fn substitutes(&self, id: DeclarationId) -> bool {
        self.substituted.contains_key(&id)
    }

    /// This scope, with parameters that stand for arguments in the scope of `caller`.
    fn with_arguments<'e>(
        mut self,
        pairs: impl Iterator<Item = (LocalId, &'e Expr)>,
        caller: &Scope,
    ) -> Scope {
        let caller = Rc::new(caller.clone());
        for (parameter, argument) in pairs {
            self.locals
                .insert(parameter, Binding::Expression(argument.clone(), caller.clone()));
        }
        self
    }

    /// What a binding stands for here, at some arguments.
    fn used(&self, binding: &Binding, arguments: &[Expr]) -> Option<(Expr, Scope)> {
        let Binding::Expression(expr, own) = binding else { return None };
        let own = own.with_state(&self.state);
        match &*expr.kind {
            ExprKind::Lambda(parameters, body) if parameters.len() == arguments.len() => {
                let pairs = parameters.iter().copied().zip(arguments);
                Some((body.clone(), own.with_arguments(pairs, self)))
            }
            _ => arguments.is_empty().then(|| (expr.clone(), own)),
        }
    }
}

impl State {
    /// The next state, as the current one.
    pub fn after(&self) -> State {
        State { current: self.next.clone(), ..State::default() }
    }
}

impl Encoder<'_> {
    /// What an expression stands for, if it only names or wraps another.
    pub(super) fn unfolded(&self, expr: &Expr, scope: &Scope) -> Option<(Expr, Scope)> {
        let program = &self.plan.program;
        match &*expr.kind {
            ExprKind::Local(local, arguments) => scope.used(scope.locals.get(local)?, arguments),
            ExprKind::Declared(id, arguments) => match scope.substituted.get(id) {
                Some(binding) => scope.used(binding, arguments),
                None => self.replacement(Symbol::Declaration(*id), arguments, scope),
            },
            ExprKind::Defined(id, arguments) if self.is_replaced(*id, expr) => {
                self.replacement(Symbol::Definition(*id), arguments, scope)
            }
            ExprKind::Defined(id, arguments) => match program.aliases.get(id) {
                Some(&original) => {
                    let kind = Arc::new(ExprKind::Defined(original, arguments.clone()));
                    Some((Expr { kind, span: expr.span }, scope.clone()))
                }
                None => self.body(*id, arguments, scope.clone(), scope),
            },
            ExprKind::Let(_, body) => Some((body.clone(), scope.clone())),
            ExprKind::Substitute(pairs, body) => {
                let pairs = pairs.iter().map(|(local, value)| (*local, value));
                Some((body.clone(), scope.clone().with_arguments(pairs, scope)))
            }
            ExprKind::Within(instance, body) => {
                let outside = Rc::new(scope.clone());
                let mut inside = scope.clone();
                for (id, value) in &program[*instance].substitutions {
                    let binding = Binding::Expression(value.clone(), outside.clone());
                    inside.substituted.insert(*id, binding);
                }
                Some((body.clone(), inside))
            }
            _ => None,
        }
    }

    /// The same, as often as it can be done.
    pub(super) fn fully_unfolded(&self, expr: &Expr, scope: &Scope) -> (Expr, Scope) {
        let mut found = (expr.clone(), scope.clone());
        while let Some(inside) = self.unfolded(&found.0, &found.1) {
            found = inside;
        }
        found
    }

    /// The conjuncts of a formula, through the definitions that it names.
    pub(super) fn conjuncts(&self, expr: &Expr, scope: &Scope) -> Vec<(Expr, Scope)> {
        let (expr, scope) = self.fully_unfolded(expr, scope);
        match &*expr.kind {
            ExprKind::Builtin(Builtin::And, parts) => {
                parts.iter().flat_map(|part| self.conjuncts(part, &scope)).collect()
            }
            _ => vec![(expr, scope)],
        }
    }

    /// Whether `--const` replaces a definition at this use. The bundled modules keep their own.
    pub(super) fn is_replaced(&self, id: DefinitionId, usage: &Expr) -> bool {
        self.plan.bindings.overrides.contains_key(&Symbol::Definition(id))
            && !self.plan.program.is_bundled(usage.span)
    }

    /// What `--const` puts in place of a symbol, if that can be followed.
    fn replacement(
        &self,
        symbol: Symbol,
        arguments: &[Expr],
        scope: &Scope,
    ) -> Option<(Expr, Scope)> {
        let bindings = &self.plan.bindings;
        let is_in_instance = !scope.substituted.is_empty();
        if scope.within.contains(&symbol)
            || (is_in_instance && bindings.reach.contains_key(&symbol))
        {
            return None;
        }

        let top = Scope {
            within: scope.within.update(symbol),
            ..Scope::of(scope.state.clone())
        };
        match bindings.overrides.get(&symbol)? {
            Override::Value(value) => Some((value.clone(), top)),
            Override::Symbol(other) if arguments.is_empty() => {
                let kind = Arc::new(match *other {
                    Symbol::Declaration(id) => ExprKind::Declared(id, Vec::new()),
                    Symbol::Definition(id) => ExprKind::Defined(id, Vec::new()),
                });
                Some((Expr { kind, span: self.at.get() }, top))
            }
            Override::Symbol(other @ Symbol::Definition(id))
                if !bindings.overrides.contains_key(other) =>
            {
                self.body(*id, arguments, top, scope)
            }
            _ => None,
        }
    }

    /// The body of a definition in the scope `inside`, unless its text is not its meaning or it is
    /// recursive.
    fn body(
        &self,
        id: DefinitionId,
        arguments: &[Expr],
        mut inside: Scope,
        caller: &Scope,
    ) -> Option<(Expr, Scope)> {
        let definition = &self.plan.program[id];
        let is_reentered = inside.within.insert(Symbol::Definition(id)).is_some();
        if self.is_native(id) || is_reentered || definition.form == Form::Recursive {
            return None;
        }

        let pairs = definition.parameters.iter().copied().zip(arguments);
        Some((definition.body.clone(), inside.with_arguments(pairs, caller)))
    }
}
