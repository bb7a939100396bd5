//! Behaviours in the Informal Trace Format, which Apalache and Quint write and their test tools read.

use serde_json::{Value as Json, json};

use super::saved::Saved;
use crate::value::{Kind, Value};

pub fn trace(saved: &Saved) -> Json {
    let state = |(index, step): (usize, &super::saved::SavedStep)| {
        let meta = ("#meta", json!({ "index": index, "action": step.action }));
        [meta].into_iter().chain(step.values.iter().map(|(name, it)| (name.as_str(), value(*it)))).collect::<Json>()
    };
    let variables = saved.trace.first().into_iter().flat_map(|step| &step.values).map(|variable| variable.0.as_str());
    let mut trace = json!({
        "#meta": { "format": "ITF", "source": format!("{}.tla", saved.spec), "description": "Written by tlars" },
        "vars": variables.collect::<Json>(),
        "states": saved.trace.iter().enumerate().map(state).collect::<Json>(),
    });
    if let Some(lasso) = &saved.lasso {
        trace["loop"] = (lasso.to - 1).into();
    }
    trace
}

fn value(it: Value) -> Json {
    let items = || it.items().iter().map(|&item| value(item)).collect::<Json>();
    let pairs = || it.pairs().into_iter().flatten();
    match it.kind() {
        Kind::Boolean => (it == Value::TRUE).into(),
        Kind::Integer | Kind::Big => json!({ "#bigint": it.to_string() }),
        Kind::String | Kind::Model => it.text().into(),
        Kind::Tuple => items(),
        Kind::Set => json!({ "#set": items() }),
        // Any other string as a key could pass for a tag.
        Kind::Function => match pairs().map(|(key, it)| Some((key.field_name()?, it))).collect::<Option<Vec<_>>>() {
            Some(fields) => fields.into_iter().map(|(name, it)| (name, value(it))).collect(),
            None => json!({ "#map": pairs().map(|(key, it)| json!([value(key), value(it)])).collect::<Json>() }),
        },
        _ => json!({ "#unserializable": it.to_string() }),
    }
}
