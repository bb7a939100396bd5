//! Which variables to store as bits: the sets that steps add to, and that formulas go through.

use crate::eval::{Description, Loop, Op, Tree, Variable};

pub fn candidates(relation: &Tree, formulas: &[&Tree]) -> Vec<Variable> {
    let mut grown = Vec::new();
    let mut searched = Vec::new();
    relation.visit(&mut |node| {
        if let (Op::Equal, [target, value]) = (&node.op, &node.args[..])
            && let Op::Next(variable) = target.op
            && adds_to(value, variable)
        {
            grown.push(variable);
        }
        true
    });

    for formula in formulas.iter().filter(|_| !grown.is_empty()) {
        formula.visit(&mut |node| {
            let set = match node.op {
                Op::Loop(Loop::Forall | Loop::Exists | Loop::Filter | Loop::Choose(_), _) => {
                    node.args.first()
                }
                Op::In => node.args.last(),
                _ => None,
            };
            if let Some(&Op::Var(variable)) = set.map(|set| &set.op) {
                searched.push(variable);
            }
            true
        });
    }

    grown.retain(|variable| searched.contains(variable));
    grown.sort_unstable();
    grown.dedup();
    grown
}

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
