//! What the readers of the JSON formats have in common.

use num_bigint::BigInt;
use serde_json::Value as Json;

use super::pattern::Pattern;
use crate::report::Step;
use crate::value::{Value, integer};

/// What was read, or the end of a sentence that says why it could not be.
pub type Read<T = Pattern> = Result<T, String>;

/// Reads the state with this number, with `value` for each of its fields.
pub fn step(
    number: usize,
    action: Option<&str>,
    state: &Json,
    value: fn(&Json) -> Read,
) -> Read<Step<Pattern>> {
    let fields = state.as_object().ok_or_else(|| format!("state {number} is not an object"))?;

    let mut variables = Vec::new();
    for (name, json) in fields {
        // These are the notes of ITF and of Quint, and no variables.
        if name.starts_with('#') || name.starts_with("mbt::") {
            continue;
        }
        let pattern = value(json).map_err(|why| format!("in {name} of state {number}, {why}"))?;
        variables.push((name.clone(), pattern));
    }
    Ok(Step::new(action.unwrap_or_default(), variables))
}

/// The index of a state, in a format that numbers them from 0.
pub fn index_from_zero(json: &Json) -> Read<usize> {
    let number = json.as_u64().ok_or_else(|| format!("{json} is not the number of a state"))?;
    Ok(number as usize)
}

/// The index of a state, in a format that numbers them from 1.
pub fn index_from_one(json: &Json) -> Read<usize> {
    let index = index_from_zero(json)?.checked_sub(1);
    index.ok_or_else(|| "its states must be numbered from 1".to_owned())
}

pub fn array(json: &Json) -> Read<&[Json]> {
    match json {
        Json::Array(items) => Ok(items),
        _ => Err(format!("{} stands where an array should", brief(json))),
    }
}

/// A Boolean, a string or an integer.
pub fn atom(json: &Json) -> Read {
    match json {
        Json::Bool(truth) => Ok(Pattern::Exact(Value::boolean(*truth))),
        Json::String(text) => Ok(Pattern::Word(text.clone())),
        _ => match json.to_string().parse() {
            Ok(number) => whole_number(&number),
            Err(_) => Err(format!("{} is no value of TLA+", brief(json))),
        },
    }
}

pub fn whole_number(number: &BigInt) -> Read {
    let value = integer::from_big(number).map_err(|why| why.to_string())?;
    Ok(Pattern::Exact(value.keep()))
}

/// The start of some JSON, for an error message.
pub fn brief(json: &Json) -> String {
    json.to_string().chars().take(60).collect()
}
