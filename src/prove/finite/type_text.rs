//! An inferred type as TLA+ text, in which model values go by the names of the constants that hold
//! them.

use super::prover::Prover;
use crate::eval::{Description, Op, Tree};
use crate::model::Behaviour;
use crate::typeset::Doc;
use crate::value::{Kind, Value};

impl Prover<'_> {
    /// A type invariant at these constants, if one can be inferred and written. The text may allow
    /// more than what was inferred, so it has to be checked.
    pub fn inferred_type_text(&mut self, behaviour: &Behaviour) -> Option<String> {
        let types = self.any_type(behaviour).ok()?;
        let constants = self.constant_values();

        let mut conjuncts = Vec::new();
        for (name, conjunct) in self.plan.variable_names().iter().zip(&types.tree.args) {
            conjuncts
                .push(Doc::infix("\\in", [Doc::text(name), range(&conjunct.args[1], &constants)?]));
        }
        Some(Doc::bulleted_and(conjuncts).block(0))
    }
}

fn range(tree: &Tree, constants: &[(String, Value)]) -> Option<Doc> {
    let parts = || tree.args.iter().map(|part| range(part, constants)).collect::<Option<Vec<_>>>();
    match tree.op {
        Op::Const(atoms) => set(atoms, constants),
        Op::Describe(Description::Cup) => Some(union(parts()?)),
        Op::Describe(Description::Of(Kind::Subset)) => Some(Doc::prefix("SUBSET", parts()?.pop()?)),
        Op::Describe(Description::Product(domain)) => {
            let keys = domain.items();
            if keys.is_empty() {
                return Some(Doc::Set(vec![Doc::Tuple(Vec::new())]));
            }
            if keys.iter().all(|key| key.kind() == Kind::String) {
                let names = keys.iter().filter_map(|key| key.text()).map(str::to_owned);
                return Some(Doc::RecordSet(names.zip(parts()?).collect()));
            }
            let is_tuple =
                keys.iter().zip(1..).all(|(key, position)| *key == Value::integer(position));
            if is_tuple && keys.len() > 1 {
                return Some(Doc::infix("\\X", parts()?));
            }
            Some(Doc::FunctionSet(set(domain, constants)?.into(), union(parts()?).into()))
        }
        _ => None,
    }
}

/// A set that has these values, and if they are model values, perhaps more.
fn set(values: Value, constants: &[(String, Value)]) -> Option<Doc> {
    let mut sets = Vec::new();
    let mut singles = Vec::new();
    let mut numbers = Vec::new();
    for &value in values.items() {
        let holds = |set: &Value| set.kind() == Kind::Set && set.items().contains(&value);
        if let Some(number) = value.as_small() {
            numbers.push(number);
        } else if matches!(value.kind(), Kind::String | Kind::Boolean) {
            singles.push(Doc::Text(value.to_string()));
        } else if let Some((name, _)) = constants.iter().find(|(_, constant)| holds(constant)) {
            sets.push(Doc::text(name));
        } else {
            let (name, _) = constants.iter().find(|(_, constant)| *constant == value)?;
            singles.push(Doc::text(name));
        }
    }

    match numbers[..] {
        [low, _, .., high] if high.checked_sub(low) == Some(numbers.len() as i64 - 1) => {
            sets.push(Doc::infix("..", [low, high].map(|end| Doc::Text(end.to_string()))));
        }
        _ => singles.extend(numbers.iter().map(|number| Doc::Text(number.to_string()))),
    }
    if !singles.is_empty() || sets.is_empty() {
        sets.push(Doc::Set(singles));
    }
    Some(union(sets))
}

/// The union of some sets, each written once.
fn union(sets: Vec<Doc>) -> Doc {
    let mut distinct: Vec<Doc> = Vec::new();
    for set in sets.into_iter().flat_map(operands_of_union) {
        if distinct.iter().all(|known| known.line() != set.line()) {
            distinct.push(set);
        }
    }
    if distinct.len() == 1 {
        distinct.remove(0)
    } else {
        Doc::infix("\\cup", distinct)
    }
}

fn operands_of_union(set: Doc) -> Vec<Doc> {
    match set {
        Doc::Infix(symbol, operands) if symbol == "\\cup" => operands,
        other => vec![other],
    }
}
