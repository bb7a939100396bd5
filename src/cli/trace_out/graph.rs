//! The state graph as DOT or JSON. The JSON is a contract: fields may be added to a version, and
//! never changed.

use std::io::{Result, Write};
use std::path::PathBuf;

use clap::Args;
use rustc_hash::FxHashSet;
use serde_json::{Value as Json, json};

use crate::check::{Report, StateGraph};
use crate::value::{FieldOrders, Value};

/// Graphviz cannot lay out a very wide node.
const WIDTH: usize = 80;
/// Nor can it read a very long string.
const PIECE: usize = 2000;

#[derive(Args)]
pub struct GraphOut {
    /// Write the states and steps that were found: FILE.dot for Graphviz, or FILE.json
    #[arg(long, value_name = "FILE", value_parser = target)]
    graph: Option<Target>,
}

type Writer = fn(&StateGraph, &Report, &mut dyn Write) -> Result<()>;

#[derive(Clone)]
struct Target(PathBuf, Writer);

fn target(name: &str) -> std::result::Result<Target, String> {
    match name.rsplit_once('.').map(|parts| parts.1.to_lowercase()).as_deref() {
        Some("dot" | "gv") => Ok(Target(name.into(), dot)),
        Some("json") => Ok(Target(name.into(), as_json)),
        _ => Err("the name must end in .dot, .gv or .json".to_owned()),
    }
}

impl GraphOut {
    pub fn is_wanted(&self) -> bool {
        self.graph.is_some()
    }

    pub fn write(&self, report: &mut Report) {
        if let Some((Target(path, writer), graph)) = self.graph.as_ref().zip(report.graph.as_ref())
        {
            super::fail_unless(super::write(path, |out| writer(graph, report, out)), report);
        }
    }
}

/// `x = 1` for each variable.
pub fn equations(variables: &[String], state: &[Value], orders: &FieldOrders) -> Vec<String> {
    variables
        .iter()
        .zip(state)
        .map(|(name, &value)| format!("{name} = {}", orders.print(value)))
        .collect()
}

/// A string of DOT that Graphviz shows as `text`, with `newline` for each end of a line.
pub fn quoted(text: &str, newline: &str) -> String {
    let mut quoted = String::from('"');
    for (count, character) in (1..).zip(text.chars()) {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '&' => quoted.push_str("&amp;"),
            '\n' => quoted.push_str(newline),
            _ if character.is_control() => quoted.push(char::REPLACEMENT_CHARACTER),
            _ => quoted.push(character),
        }
        if count % PIECE == 0 {
            quoted.push_str("\" + \"");
        }
    }
    quoted + "\""
}

fn dot(graph: &StateGraph, report: &Report, out: &mut dyn Write) -> Result<()> {
    let path: Vec<Vec<Value>> = report
        .states
        .iter()
        .map(|state| state.iter().map(|it| it.1).collect())
        .collect();
    let closing = report.lasso.iter().filter_map(|lasso| path.last().zip(path.get(lasso.0)));
    let steps: FxHashSet<_> = path.iter().zip(path.iter().skip(1)).chain(closing).collect();
    let states: FxHashSet<_> = path.iter().collect();
    let marked = |is_in_trace: bool| if is_in_trace { ", color=red, penwidth=2" } else { "" };
    writeln!(out, "digraph states {{\n  node [shape=box, style=rounded, fontname=monospace];")?;
    for (id, state) in graph.states.iter().enumerate() {
        let text = textwrap::fill(
            &equations(&graph.variables, state, &report.field_orders).join("\n"),
            WIDTH,
        );
        let style = if id < graph.initial {
            ", style=\"rounded,filled\""
        } else {
            ""
        };
        writeln!(
            out,
            "  {id} [label={}{style}{}];",
            quoted(&(text + "\n"), "\\l"),
            marked(states.contains(state))
        )?;
    }

    for (from, action, to) in &graph.edges {
        let mark = marked(steps.contains(&(&graph.states[*from], &graph.states[*to])));
        writeln!(
            out,
            "  {from} -> {to} [label={}{mark}];",
            quoted(&textwrap::fill(action, WIDTH), "\\n")
        )?;
    }
    writeln!(out, "}}")
}

/// One state or step a line, so that the whole is never in memory as text.
fn as_json(graph: &StateGraph, report: &Report, out: &mut dyn Write) -> Result<()> {
    let state = |(id, state): (usize, &Vec<Value>)| {
        let values = graph
            .variables
            .iter()
            .zip(state)
            .map(|(name, &value)| (name, report.field_orders.print(value)));
        json!({ "id": id, "initial": id < graph.initial, "state": values.collect::<Json>() })
    };
    let edge = |(from, action, to): &(usize, String, usize)| json!({ "from": from, "action": action, "to": to });
    write!(
        out,
        r#"{{"format":"tlars-graph","version":1,"result":"{}","#,
        report.verdict.name()
    )?;
    write!(out, r#""variables":{}"#, json!(graph.variables))?;
    list(out, "states", graph.states.iter().enumerate().map(state))?;
    list(out, "edges", graph.edges.iter().map(edge))?;
    writeln!(out, "}}")
}

fn list(out: &mut dyn Write, name: &str, items: impl Iterator<Item = Json>) -> Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    for (at, item) in items.enumerate() {
        write!(out, "{}\n{item}", if at == 0 { "" } else { "," })?;
    }
    write!(out, "\n]")
}
