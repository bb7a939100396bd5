//! Uses of constants and variables, and of what a model puts in place of a name.

use super::bindings::Override;
use super::scope::{Binding, Place, Role, Scope, Substitution, View};
use super::{Lowering, fail, failure, position_or_push};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::node::{Node, Op, Tree};
use crate::eval::slot::Variable;
use crate::resolve::core::{DeclarationId, Expr, ExprKind, Symbol};

impl Lowering {
    /// Lowers a use of a constant or a variable.
    pub(super) fn declared(
        &mut self,
        id: DeclarationId,
        args: &[Expr],
        span: Span,
        place: &Place,
    ) -> Tree {
        self.with_arguments(args, place, |this, args| this.declaration(id, args, span, place))
    }

    fn declaration(
        &mut self,
        id: DeclarationId,
        args: Vec<Binding>,
        span: Span,
        place: &Place,
    ) -> Tree {
        // Inside an instance, it stands for what the instance substitutes.
        for substitution in place.scope.instances() {
            if let Some((_, binding)) = substitution.bindings.iter().find(|(other, _)| *other == id)
            {
                return match self.hidden_variable(substitution, id, place.view) {
                    Some(variable) => Node::new(Op::Var(variable), vec![], span),
                    None => self.use_binding(binding, args, span, place),
                };
            }
        }

        if let Some(variable) = self.bindings.variables.iter().position(|&known| known == id) {
            let op = if place.view.initial { Op::Next } else { Op::Var };
            return Node::new(op(variable), vec![], span);
        }

        if let Some(tree) = self.overridden(Symbol::Declaration(id), &args, span, place) {
            return tree;
        }

        let name = &self.program[id].name;
        let message = format!("the constant {name} has no value");
        let help = format!("give it one for this run: --const '{name}=...'");
        failure(Diagnostic::new(message).at(span).help(help), span)
    }

    /// The variable that stands for `id'`, if it needs one of its own. An ENABLED written in an
    /// instantiated module primes that module's variables, not what replaces them.
    fn hidden_variable(
        &mut self,
        substitution: &Substitution,
        id: DeclarationId,
        view: View,
    ) -> Option<Variable> {
        let encloses = self.enabled[view.enabled].contains(&substitution.serial);
        if !(view.primed && encloses && self.program[id].variable) {
            return None;
        }

        // A variable that replaces this one and no other can stand for it.
        let as_variable = |(_, replacement): &(DeclarationId, Expr)| match *replacement.kind {
            ExprKind::Declared(target, _) if self.program[target].variable => Some(target),
            _ => None,
        };
        let pairs = &self.program[substitution.instance].substitutions;
        let target = pairs.iter().find(|(other, _)| *other == id).and_then(as_variable);
        let replaced_by_target = pairs.iter().filter(|pair| as_variable(pair) == target);
        if target.is_some() && replaced_by_target.count() == 1 {
            return None;
        }

        let position = position_or_push(&mut self.hidden, (substitution.instance, id));
        Some(self.bindings.variables.len() + position)
    }

    /// Lowers what the model puts in place of a name, if anything.
    pub(super) fn overridden(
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
            Override::Value(expr) => this.parameterless_body(None, expr, span, &top),
            Override::Symbol(Symbol::Declaration(other)) => {
                this.declaration(*other, args.to_vec(), span, &top)
            }
            Override::Symbol(Symbol::Definition(other)) => {
                this.definition(*other, args.to_vec(), span, &top)
            }
            Override::Table(rows) => this.table(rows, args, span, place),
        }))
    }

    /// An operator that is given by a table, as a CASE on the tuple of its arguments.
    fn table(
        &mut self,
        rows: &[(Vec<Expr>, Expr)],
        args: &[Binding],
        span: Span,
        place: &Place,
    ) -> Tree {
        let as_value = place.with_role(Role::Value);
        let given = args.iter().map(|arg| self.use_binding(arg, vec![], span, &as_value)).collect();
        let given = Node::new(Op::Tuple, given, span);

        let top = place.in_scope(Scope::default());
        let mut arms = Vec::new();
        for (keys, value) in rows {
            let keys = Node::new(Op::Tuple, self.values(keys, &top), span);
            arms.push(Node::new(Op::Equal, vec![given.clone(), keys], span));
            arms.push(self.value(value, &top));
        }

        let message = "the configuration gives this operator no value for these arguments";
        arms.push(fail(message, span));
        Node::new(Op::Case, arms, span)
    }
}
