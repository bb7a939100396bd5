//! A trace as ITF.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::shape::{Form, Shape};
use crate::report::{Lasso, Step, Trace};
use crate::value::{Kind, Value, deep};

#[derive(Serialize)]
struct File<'a> {
    #[serde(rename = "#meta")]
    meta: FileMeta,
    vars: Vec<String>,
    states: Vec<State<'a>>,
    /// The index of the state that the last one leads back to.
    #[serde(rename = "loop", skip_serializing_if = "Option::is_none")]
    lasso: Option<usize>,
}

#[derive(Serialize)]
struct FileMeta {
    format: &'static str,
    source: String,
    description: &'static str,
}

#[derive(Serialize)]
struct State<'a> {
    #[serde(rename = "#meta")]
    meta: StateMeta<'a>,
    #[serde(flatten)]
    variables: Map<String, Json>,
}

#[derive(Serialize)]
struct StateMeta<'a> {
    index: usize,
    action: &'a str,
}

/// The text of the file for a trace of the module `spec`.
pub fn write(trace: &Trace, spec: &str) -> String {
    let shapes = shapes(&trace.steps);

    let mut states = Vec::new();
    for (index, step) in trace.steps.iter().enumerate() {
        let mut variables = Map::new();
        for (name, value) in &step.state {
            variables.insert(name.clone(), write_value(*value, shapes.get(name.as_str())));
        }
        states.push(State {
            meta: StateMeta { index, action: &step.action },
            variables,
        });
    }

    let file = File {
        meta: FileMeta {
            format: "ITF",
            source: format!("{spec}.tla"),
            description: "Written by tlars",
        },
        vars: trace.variables(),
        states,
        lasso: trace.lasso.as_ref().map(Lasso::index),
    };
    serde_json::to_string_pretty(&file).unwrap_or_default() + "\n"
}

/// The shape of each variable over the whole trace.
fn shapes(steps: &[Step]) -> BTreeMap<&str, Shape> {
    let mut histories: BTreeMap<&str, Vec<Value>> = BTreeMap::new();
    for (name, value) in steps.iter().flat_map(|step| &step.state) {
        histories.entry(name).or_default().push(*value);
    }
    histories.into_iter().map(|(name, values)| (name, Shape::of(&values))).collect()
}

fn write_value(value: Value, shape: Option<&Shape>) -> Json {
    let form = shape.and_then(|shape| shape.form.as_ref());
    deep(|| match (value.kind(), form) {
        (Kind::Boolean, _) => (value == Value::TRUE).into(),
        (Kind::Integer | Kind::Big, _) => tagged("#bigint", value.to_string().into()),
        (Kind::String | Kind::Model, _) => value.text().into(),
        (Kind::Set, _) => {
            let shape = shape.and_then(|shape| shape.elements.as_deref());
            let elements = value.items().iter().map(|&element| write_value(element, shape));
            tagged("#set", elements.collect())
        }
        (Kind::Tuple | Kind::Function, Some(form)) => write_function(value, form),
        _ => tagged("#unserializable", value.to_string().into()),
    })
}

fn write_function(function: Value, form: &Form) -> Json {
    let pairs = function.pairs().into_iter().flatten();
    match form {
        Form::Sequence(items) => pairs.map(|(_, item)| write_value(item, Some(items))).collect(),
        Form::Tuple(positions) => {
            let items = pairs.map(|(_, item)| item).zip(positions);
            items.map(|(item, shape)| write_value(item, Some(shape))).collect()
        }
        Form::Record(fields) => {
            let field = |(key, value): (Value, Value)| {
                let name = key.text().unwrap_or_default();
                (name, write_value(value, fields.get(name)))
            };
            pairs.map(field).collect()
        }
        Form::Map { keys, values } => {
            let pair = |(key, value)| {
                Json::from(vec![write_value(key, Some(keys)), write_value(value, Some(values))])
            };
            tagged("#map", pairs.map(pair).collect())
        }
    }
}

/// `{"#tag": content}`, which is how ITF writes what JSON has no form for.
fn tagged(tag: &str, content: Json) -> Json {
    Json::from_iter([(tag, content)])
}
