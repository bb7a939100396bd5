//! Which variables to store as bits: the sets that steps add to, and that formulas go through.

use crate::eval::{Description, Loop, Op, Tree, Variable};

/// The variables that `relation` adds to and that one of `formulas` goes through, in ascending
/// order.
pub fn candidates(relation: &Tree, formulas: &[&Tree]) -> Vec<Variable> {
    let mut grown = grown_variables(relation);
    if grown.is_empty() {
        return grown;
    }

    let searched = searched_variables(formulas);
    grown.retain(|variable| searched.contains(variable));
    grown.sort_unstable();
    grown.dedup();
    grown
}

/// The `x` of each `x' = x \cup S`, and of the like.
fn grown_variables(relation: &Tree) -> Vec<Variable> {
    let mut grown = Vec::new();
    relation.visit(&mut |node| {
        if let (Op::Equal, [target, value]) = (&node.op, &node.args[..])
            && let Op::Next(variable) = target.op
            && adds_to(value, variable)
        {
            grown.push(variable);
        }
        true
    });
    grown
}

/// The variables that are the set of a quantifier, a filter, a CHOOSE or a test of membership.
fn searched_variables(formulas: &[&Tree]) -> Vec<Variable> {
    let mut searched = Vec::new();
    for formula in formulas {
        formula.visit(&mut |node| {
            let set = match node.op {
                Op::Loop(Loop::Forall | Loop::Exists | Loop::Filter | Loop::Choose(_), _) => {
                    node.args.first()
                }
                Op::In => node.args.last(),
                _ => None,
            };
            if let Some(set) = set
                && let Op::Var(variable) = set.op
            {
                searched.push(variable);
            }
            true
        });
    }
    searched
}

/// Whether a value is a union with the variable, or with what is left of it after a `\`.
fn adds_to(value: &Tree, variable: Variable) -> bool {
    let starts_from = |operand: &Tree| match operand.op {
        Op::Describe(Description::Minus) => {
            matches!(operand.args[0].op, Op::Var(same) if same == variable)
        }
        Op::Var(same) => same == variable,
        _ => adds_to(operand, variable),
    };
    matches!(value.op, Op::Describe(Description::Cup)) && value.args.iter().any(starts_from)
}
