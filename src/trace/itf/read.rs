//! A trace from ITF.

use serde_json::Value as Json;

use crate::report::{Lasso, Trace};
use crate::trace::pattern::Pattern;
use crate::trace::read::{self, Read, array, brief};
use crate::value::Value;

/// Where Quint notes the action of a step.
const ACTION_TAKEN: &str = "mbt::actionTaken";

/// The trace in a file that has these `states`.
pub fn read(file: &Json, states: &[Json]) -> Read<Trace<Pattern>> {
    let mut trace = Trace::default();
    if let Some(back) = file.get("loop").filter(|back| !back.is_null()) {
        trace.lasso = Some(Lasso::back_to(read::index_from_zero(back)?, ""));
    }

    // Apalache lists the constants in each state too.
    let constants = array(&file["params"]).unwrap_or_default();
    for (number, state) in (1..).zip(states) {
        let action = state["#meta"]["action"].as_str().or(state[ACTION_TAKEN].as_str());
        let mut step = read::step(number, action, state, read_value)?;
        step.state.retain(|(name, _)| constants.iter().all(|constant| constant != name));
        trace.steps.push(step);
    }
    Ok(trace)
}

fn read_value(json: &Json) -> Read {
    let fields = match json {
        Json::Object(fields) => fields,
        Json::Array(_) => return read_items(json).map(Pattern::Tuple),
        _ => return read::atom(json),
    };

    // An object with no tag is a record.
    let Some((tag, content)) = fields.iter().find(|(name, _)| name.starts_with('#')) else {
        let mut entries = Vec::new();
        for (name, value) in fields {
            entries.push((Pattern::Exact(Value::string(name)), read_value(value)?));
        }
        return Ok(Pattern::Function(entries));
    };

    match (tag.as_str(), content) {
        ("#bigint", Json::String(digits)) => match digits.parse() {
            Ok(number) => read::whole_number(&number),
            Err(_) => Err(format!("{} is no integer", brief(json))),
        },
        ("#tup", items) => read_items(items).map(Pattern::Tuple),
        ("#set", items) => read_items(items).map(Pattern::Set),
        ("#map", pairs) => {
            let entries: Read<Vec<_>> = array(pairs)?.iter().map(read_pair).collect();
            entries.map(Pattern::Function)
        }
        ("#unserializable", Json::String(text)) => Ok(Pattern::Text(text.clone())),
        _ => Err(format!("{} is no value of ITF", brief(json))),
    }
}

fn read_items(items: &Json) -> Read<Vec<Pattern>> {
    array(items)?.iter().map(read_value).collect()
}

fn read_pair(pair: &Json) -> Read<(Pattern, Pattern)> {
    match <[Pattern; 2]>::try_from(read_items(pair)?) {
        Ok([key, value]) => Ok((key, value)),
        Err(_) => Err(format!("{} stands where a key and a value should", brief(pair))),
    }
}
