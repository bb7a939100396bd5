//! What a model tells lowering: the variables, and what stands in for constants and definitions.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::source::Span;
use crate::eval::interrupt::Interrupt;
use crate::resolve::core::{DeclarationId, DefinitionId, Expr, ExprKind, Symbol};
use crate::value::model_type;

/// What a model makes of a spec's names.
#[derive(Clone, Default)]
pub struct Bindings {
    /// The state variables. Their positions here are their numbers.
    pub variables: Vec<DeclarationId>,
    /// What stands in for a constant or a definition.
    pub overrides: FxHashMap<Symbol, Override>,
    /// The limits of the overrides that do not stand in everywhere that an instance names the
    /// definition, as in `I!Op`.
    pub reach: FxHashMap<Symbol, Reach>,
    /// The definitions whose CHOOSE takes every witness.
    pub choose_any: FxHashSet<DefinitionId>,
    /// The guards of actions that are taken to be true.
    pub switched_off: FxHashSet<Span>,
    /// When present, evaluation keeps asking it whether to go on.
    pub interrupt: Option<Arc<Interrupt>>,
}

/// What a model puts in place of a constant or a definition.
#[derive(Clone)]
pub enum Override {
    /// A constant expression.
    Value(Expr),
    /// Another name.
    Symbol(Symbol),
    /// Values for some arguments.
    Table(Vec<(Vec<Expr>, Expr)>),
}

/// Where an override of a definition applies, if not everywhere.
#[derive(Clone, Copy)]
pub enum Reach {
    /// Only where the definition is used by its own name.
    Name,
    /// Also where an instance names it and substitutes nothing in it.
    Aliases,
}

impl Bindings {
    /// Whether the values of the constants name a typed model value.
    pub(in crate::eval) fn has_typed_values(&self) -> bool {
        self.overrides.values().any(|replacement| match replacement {
            Override::Value(value) => is_typed(value),
            Override::Table(rows) => {
                rows.iter().any(|(keys, value)| keys.iter().chain([value]).any(is_typed))
            }
            Override::Symbol(_) => false,
        })
    }
}

fn is_typed(value: &Expr) -> bool {
    match &*value.kind {
        ExprKind::ModelValue(name) => model_type(name).is_some(),
        ExprKind::Builtin(_, parts) | ExprKind::Defined(_, parts) => parts.iter().any(is_typed),
        ExprKind::Record(fields) => fields.iter().any(|(_, value)| is_typed(value)),
        _ => false,
    }
}
