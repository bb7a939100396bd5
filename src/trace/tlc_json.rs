//! The JSON that TLC writes for `-dumpTrace json`. A state is `[NUMBER, FIELDS]`, and a step is
//! `[STATE, ACTION, STATE]`.

use serde::Serialize;
use serde_json::Value as Json;

use super::pattern::Pattern;
use super::read::{self, Read};
use crate::model::{Plan, Transition};
use crate::report::{Lasso, Trace};
use crate::value::{Kind, Value};

#[derive(Serialize)]
struct File {
    counterexample: Json,
    vars: Vec<String>,
}

/// The text of the file. `transitions` has one for each step of the trace, and then one for its
/// loop.
pub fn write(trace: &Trace, transitions: &[Transition], plan: &Plan) -> String {
    let file = File {
        counterexample: write_value(super::tla::counterexample(trace, transitions, plan)),
        vars: trace.variables(),
    };
    serde_json::to_string(&file).unwrap_or_default() + "\n"
}

/// What TLC has no form for, an infinite set or an integer beyond 64 bits, is written as its text.
fn write_value(value: Value) -> Json {
    match value.kind() {
        Kind::Boolean => (value == Value::TRUE).into(),
        Kind::Integer | Kind::Big => match bare_text(value).parse::<i64>() {
            Ok(number) => number.into(),
            Err(_) => bare_text(value).into(),
        },
        Kind::Tuple | Kind::Set => value.items().iter().map(|&item| write_value(item)).collect(),
        Kind::Function => {
            let pairs = value.pairs().into_iter().flatten();
            pairs.map(|(key, value)| (bare_text(key), write_value(value))).collect()
        }
        _ => bare_text(value).into(),
    }
}

/// A value as TLA+, but a string without its quotes.
fn bare_text(value: Value) -> String {
    value.text().map_or_else(|| value.to_string(), str::to_owned)
}

/// The trace in a `counterexample` that has these `states`. Both of its lists are sets, in no
/// order.
pub(super) fn read(counterexample: &Json, states: &[Json]) -> Read<Trace<Pattern>> {
    let mut indexed = Vec::new();
    for state in states {
        indexed.push((read::index_from_one(&state[0])?, &state[1]));
    }
    indexed.sort_by_key(|(index, _)| *index);
    if let Some(missing) = (0..indexed.len()).find(|&at| indexed[at].0 != at) {
        let number = missing + 1;
        return Err(format!("its states are not numbered 1, 2, 3 and so on, at state {number}"));
    }

    // A step forward names the action of its state. Any other step is the loop.
    let mut trace = Trace::default();
    let mut actions = vec![None; indexed.len()];
    for step in counterexample["action"].as_array().into_iter().flatten() {
        let from = read::index_from_one(&step[0][0])?;
        let to = read::index_from_one(&step[2][0])?;
        match actions.get_mut(to) {
            Some(action) if from < to => *action = read_action(&step[1]),
            _ => trace.lasso = Some(Lasso::back_to(to, "")),
        }
    }

    for ((index, state), action) in indexed.into_iter().zip(actions) {
        trace.steps.push(read::step(index + 1, action.as_deref(), state, read_value)?);
    }
    Ok(trace)
}

/// The name of an action with its arguments, such as `Send("a1", 2)`.
fn read_action(action: &Json) -> Option<String> {
    let name = action["name"].as_str()?;
    let parameters = action["parameters"].as_array().into_iter().flatten().filter_map(Json::as_str);
    let arguments: Vec<String> =
        parameters.map(|name| action["context"][name].to_string()).collect();

    if arguments.is_empty() {
        return Some(name.to_owned());
    }
    Some(format!("{name}({})", arguments.join(", ")))
}

fn read_value(json: &Json) -> Read {
    match json {
        Json::Array(items) => items.iter().map(read_value).collect::<Read<_>>().map(Pattern::List),
        Json::Object(fields) => {
            let mut entries = Vec::new();
            for (key, value) in fields {
                entries.push((read_key(key), read_value(value)?));
            }
            Ok(Pattern::Function(entries))
        }
        _ => read::atom(json),
    }
}

/// A key is a string, a model value, or the TLA+ text of any other value.
fn read_key(key: &str) -> Pattern {
    let is_word =
        |pattern: &Pattern| matches!(pattern, Pattern::Exact(atom) if atom.text().is_some());
    let literal = Pattern::of_literal(key).filter(|literal| !is_word(literal));
    Pattern::Key(key.to_owned(), literal.map(Box::new))
}
