//! Behaviours in the Informal Trace Format, which Apalache and Quint write and their test tools
//! read.

mod shape;

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use self::shape::{Form, Shape};
use super::saved::{Saved, SavedStep};
use crate::value::{Kind, Value, deep};

pub fn trace(saved: &Saved) -> Json {
    let shapes = shapes(&saved.trace);
    let state = |(index, step): (usize, &SavedStep)| {
        let mut state = json!({ "#meta": { "index": index, "action": step.action } });
        for (name, value) in &step.values {
            state[name] = write(*value, shapes.get(name.as_str()));
        }
        state
    };

    let variables = saved
        .trace
        .first()
        .into_iter()
        .flat_map(|step| &step.values)
        .map(|variable| variable.0.as_str());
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

/// The shape of each variable over the whole trace.
fn shapes(trace: &[SavedStep]) -> BTreeMap<&str, Shape> {
    let mut histories: BTreeMap<&str, Vec<Value>> = BTreeMap::new();
    for (name, value) in trace.iter().flat_map(|step| &step.values) {
        histories.entry(name).or_default().push(*value);
    }
    histories.into_iter().map(|(name, values)| (name, Shape::of(&values))).collect()
}

fn write(value: Value, shape: Option<&Shape>) -> Json {
    deep(|| match value.kind() {
        Kind::Boolean => (value == Value::TRUE).into(),
        Kind::Integer | Kind::Big => json!({ "#bigint": value.to_string() }),
        Kind::String | Kind::Model => value.text().into(),
        Kind::Set => {
            let elements = shape.and_then(|shape| shape.elements.as_deref());
            json!({ "#set": value.items().iter().map(|&element| write(element, elements)).collect::<Json>() })
        }
        Kind::Tuple | Kind::Function
            if let Some(form) = shape.and_then(|shape| shape.form.as_ref()) =>
        {
            write_function(value, form)
        }
        _ => json!({ "#unserializable": value.to_string() }),
    })
}

fn write_function(function: Value, form: &Form) -> Json {
    let pairs = function.pairs().into_iter().flatten();
    match form {
        Form::Sequence(items) => pairs.map(|(_, item)| write(item, Some(items))).collect(),
        Form::Tuple(positions) => pairs
            .zip(positions)
            .map(|((_, item), shape)| write(item, Some(shape)))
            .collect(),
        Form::Record(fields) => {
            let field = |(key, value): (Value, Value)| {
                let name = key.text().unwrap_or_default();
                (name, write(value, fields.get(name)))
            };
            pairs.map(field).collect()
        }
        Form::Map { keys, values } => {
            let pair =
                |(key, value)| Json::from(vec![write(key, Some(keys)), write(value, Some(values))]);
            json!({ "#map": pairs.map(pair).collect::<Json>() })
        }
    }
}
