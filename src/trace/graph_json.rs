//! A state graph as JSON. The format is a contract: fields may be added to a version, and never
//! changed.

use std::io::{Result, Write};

use serde::Serialize;
use serde_json::{Map, Value as Json};

use crate::report::{StateGraph, Verdict};
use crate::value::{FieldOrders, Value};

#[derive(Serialize)]
struct State {
    id: usize,
    initial: bool,
    /// TLA+ text for each variable.
    state: Map<String, Json>,
}

#[derive(Serialize)]
struct Edge<'a> {
    from: usize,
    action: &'a str,
    to: usize,
}

/// Writes one state or step a line, so that the whole is never in memory as text.
pub fn write(
    graph: &StateGraph,
    verdict: Verdict,
    orders: &FieldOrders,
    out: &mut dyn Write,
) -> Result<()> {
    write!(out, r#"{{"format":"tlars-graph","version":1,"result":"{}","#, verdict.name())?;
    write!(out, r#""variables":{}"#, serde_json::to_string(&graph.variables)?)?;

    let printed = |(name, &value): (&String, &Value)| (name.clone(), orders.print(value).into());
    let states = graph.states.iter().enumerate().map(|(id, values)| State {
        id,
        initial: id < graph.initial,
        state: graph.variables.iter().zip(values).map(printed).collect(),
    });
    write_list("states", states, out)?;

    let edges = graph
        .edges
        .iter()
        .map(|(from, action, to)| Edge { from: *from, action, to: *to });
    write_list("edges", edges, out)?;
    writeln!(out, "}}")
}

fn write_list(
    name: &str,
    items: impl Iterator<Item = impl Serialize>,
    out: &mut dyn Write,
) -> Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    for (index, item) in items.enumerate() {
        let comma = if index == 0 { "" } else { "," };
        write!(out, "{comma}\n{}", serde_json::to_string(&item)?)?;
    }
    write!(out, "\n]")
}
