//! The constants at which a proof holds, as text for its report.

use std::sync::Arc;

use super::prover::Prover;
use crate::base::source::Span;
use crate::eval::Override;
use crate::resolve::core::{Expr, ExprKind, Level, Program, Symbol};
use crate::value::Value;

impl Prover<'_> {
    /// The name of each constant, and then of each definition that the model replaces, with what
    /// the model makes of it. A model value of the same name is left out.
    pub fn constants(&mut self) -> Vec<(String, String)> {
        let plan = self.plan;
        let program = &*plan.program;
        let mut overrides: Vec<_> = plan.bindings.overrides.iter().collect();
        overrides.sort_by_key(|&(&symbol, _)| {
            let (_, span) = name_and_span(program, symbol);
            (matches!(symbol, Symbol::Definition(_)), span)
        });

        let mut constants = Vec::new();
        for (&symbol, replacement) in overrides {
            let text = match (self.value_of(symbol), replacement) {
                (Some(value), _) => self.grounder.compiler.lowering.field_orders.print(value),
                (None, Override::Symbol(other)) => name_and_span(program, *other).0.to_owned(),
                (None, Override::Value(expr)) => program.sources.text(expr.span).to_owned(),
                (None, Override::Table(_)) => "its table in the configuration".to_owned(),
            };
            let (name, _) = name_and_span(program, symbol);
            if text != name {
                constants.push((name.to_owned(), text));
            }
        }
        constants
    }

    /// The name and value of each constant or replaced definition that has one.
    pub(super) fn constant_values(&mut self) -> Vec<(String, Value)> {
        let plan = self.plan;
        let mut symbols: Vec<Symbol> = plan.bindings.overrides.keys().copied().collect();
        symbols.sort_by_key(|&symbol| name_and_span(&plan.program, symbol).1);

        let named = |symbol| {
            let (name, _) = name_and_span(&plan.program, symbol);
            Some((name.to_owned(), self.value_of(symbol)?.keep()))
        };
        symbols.into_iter().filter_map(named).collect()
    }

    /// The value of a symbol, if it takes no arguments, is constant and can be evaluated.
    fn value_of(&mut self, symbol: Symbol) -> Option<Value> {
        let program = &*self.plan.program;
        let kind = match symbol {
            Symbol::Declaration(id) if program[id].arity == 0 => ExprKind::Declared(id, vec![]),
            Symbol::Definition(id)
                if program[id].parameters.is_empty() && program[id].level == Level::Constant =>
            {
                ExprKind::Defined(id, vec![])
            }
            _ => return None,
        };
        let (_, span) = name_and_span(program, symbol);

        let compiler = &mut self.grounder.compiler;
        let tree = compiler.lowering.formula(&Expr { kind: Arc::new(kind), span });
        if !tree.info.is_constant() {
            return None;
        }
        compiler.evaluate(&tree).ok()
    }
}

fn name_and_span(program: &Program, symbol: Symbol) -> (&str, Span) {
    match symbol {
        Symbol::Declaration(id) => (&program[id].name, program[id].span),
        Symbol::Definition(id) => (&program[id].name, program[id].span),
    }
}
