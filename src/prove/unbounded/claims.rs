//! The formulas that take part in an induction.

use crate::model::{Named, Plan};
use crate::prove::encode::Encoded;
use crate::prove::logic::Formula;
use crate::resolve::core::{Builtin, ExprKind, Symbol};

/// A state predicate that may be invariant.
pub struct Claim {
    pub origin: Origin,
    pub named: Named,
    pub encoded: Encoded,
    /// What a solver is told where it is assumed.
    pub hypothesis: Formula,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// That the variables keep the shapes in which they are encoded.
    Shapes,
    /// A conjunct of an invariant that is to be proved.
    Invariant,
    /// A conjunct of what the invariants should imply.
    Goal,
    /// The guess with this number.
    Guess(usize),
}

impl Claim {
    pub fn new(origin: Origin, named: Named, encoded: Encoded) -> Claim {
        Claim {
            origin,
            named,
            hypothesis: prepared(&encoded.before),
            encoded,
        }
    }
}

/// A formula that follows from this one, in the form that a solver takes.
pub fn prepared(formula: &Formula) -> Formula {
    formula.weakened().with_extreme_witnesses()
}

/// The conjuncts of a formula, through the definitions that it names. One with no name of its own
/// is `Name!2` and the like.
pub fn conjuncts(plan: &Plan, formula: &Named) -> Vec<Named> {
    match &*formula.expr.kind {
        ExprKind::Defined(id, arguments)
            if arguments.is_empty()
                && !plan.program.is_bundled(plan.program[*id].span)
                && !plan.bindings.overrides.contains_key(&Symbol::Definition(*id)) =>
        {
            let definition = &plan.program[*id];
            let name = definition.name.clone();
            match &*definition.body.kind {
                ExprKind::Builtin(Builtin::And, _) => {
                    conjuncts(plan, &Named { name, expr: definition.body.clone() })
                }
                _ => vec![Named { name, expr: formula.expr.clone() }],
            }
        }
        ExprKind::Builtin(Builtin::And, parts) => {
            let numbered = (1..).zip(parts).map(|(number, part)| Named {
                name: match parts.len() {
                    1 => formula.name.clone(),
                    _ => format!("{}!{number}", formula.name),
                },
                expr: part.clone(),
            });
            numbered.flat_map(|part| conjuncts(plan, &part)).collect()
        }
        _ => vec![formula.clone()],
    }
}
