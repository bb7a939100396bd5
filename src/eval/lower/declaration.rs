//! Constants and variables, and the overrides of a model.

use super::bindings::Override;
use super::scope::{Binding, Place, Role, Scope, Substitution, View};
use super::{Lowering, fail, failure, position_or_push};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::node::{Node, Op, Tree};
use crate::resolve::core::{DeclarationId, Expr, ExprKind, Symbol};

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
}
