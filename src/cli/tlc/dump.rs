//! The files of `-dump` and `-dumpTrace`.

use std::io::{Result, Write};

use serde_json::{Value as Json, json};

use super::flags::Dump;
use super::messages::{Place, conjunction};
use crate::check::{Report, StateGraph};
use crate::cli::trace_out::graph::{equations, quoted};
use crate::model::{Behaviour, Plan, Transition};
use crate::resolve::core::{DefinitionId, ExprKind};
use crate::source::Span;
use crate::value::{FieldOrders, Kind, Value, set};

/// The body of an action, or for a step that has no action of its own, that of the relation or the specification.
pub fn action_span(plan: &Plan, definition: Option<DefinitionId>) -> Span {
    let whole = plan.behaviour.as_ref().map(|behaviour| match behaviour {
        Behaviour::Specification(named) | Behaviour::Parts { next: named, .. } => &named.expr,
    });
    match (definition, whole.map(|whole| &*whole.kind)) {
        (Some(definition), _) | (_, Some(&ExprKind::Defined(definition, _))) => plan.program[definition].body.span,
        _ => whole.map(|whole| whole.span).unwrap_or_default(),
    }
}

/// A trace as the value that TLC makes of it: a set of numbered states, and a set of steps between them.
pub struct CounterExample {
    value: Value,
    variables: Vec<String>,
}

impl CounterExample {
    /// `states` are those of the report, with or without its alias.
    pub fn new(plan: &Plan, states: &[Vec<(String, Value)>], steps: &[Transition], report: &Report) -> CounterExample {
        let node = |at: usize| {
            Value::tuple(&[Value::count(at + 1), Value::record(states[at].iter().map(|it| (it.0.as_str(), it.1)))])
        };
        let targets = (1..states.len()).chain(report.lasso.iter().map(|lasso| lasso.0));
        let edges = targets.zip(steps.iter().skip(1)).enumerate();
        let edges = edges.map(|(from, (to, step))| Value::tuple(&[node(from), action(plan, step), node(to)]));
        let value = Value::record([
            ("action", set::from_items(edges.collect())),
            ("state", set::from_items((0..states.len()).map(node).collect())),
        ]);
        CounterExample { value, variables: states.iter().take(1).flatten().map(|it| it.0.clone()).collect() }
    }

    pub fn json(&self) -> String {
        format!("{}\n", json!({ "counterexample": as_json(self.value), "vars": self.variables }))
    }

    pub fn module(&self, name: &str) -> String {
        format!("---- MODULE {name} ----\nLOCAL INSTANCE TLC\n\nCounterExample ==\n  {}\n\n====\n", self.value)
    }
}

fn stem(action: &str) -> &str {
    action.split('(').next().unwrap_or(action)
}

fn action(plan: &Plan, step: &Transition) -> Value {
    let Place { begin, end, module } = Place::of(action_span(plan, step.definition), &plan.program.sources);
    let numbers = [("beginLine", begin.0), ("beginColumn", begin.1), ("endLine", end.0), ("endColumn", end.1)];
    let location = numbers.into_iter().map(|(name, number)| (name, Value::count(number)));
    let location = Value::record(location.chain([("module", Value::string(&module))]));
    let mut fields = vec![("name", Value::string(stem(&step.action))), ("location", location)];
    if let Some(definition) = step.definition.filter(|_| !step.arguments.is_empty()) {
        let names = plan.program[definition].parameters.iter().map(|&local| plan.program[local].name.as_str());
        fields.push(("context", Value::record(names.clone().zip(step.arguments.iter().copied()))));
        fields.push(("parameters", Value::tuple(&names.map(Value::string).collect::<Vec<_>>())));
    }
    Value::record(fields)
}

/// What TLC has no form for, an infinite set or an integer beyond 64 bits, is its text.
fn as_json(value: Value) -> Json {
    let word = |value: Value| value.text().map_or_else(|| value.to_string(), str::to_owned);
    match value.kind() {
        Kind::Boolean => (value == Value::TRUE).into(),
        Kind::Integer | Kind::Big => word(value).parse::<i64>().map_or_else(|_| word(value).into(), Json::from),
        Kind::Tuple | Kind::Set => value.items().iter().map(|&item| as_json(item)).collect(),
        Kind::Function => value.pairs().into_iter().flatten().map(|(key, value)| (word(key), as_json(value))).collect(),
        _ => word(value).into(),
    }
}

/// A trace as a graph with one path.
pub fn path(report: &Report) -> StateGraph {
    let steps = report.trace.iter().enumerate().skip(1).map(|(to, step)| (to - 1, step.action.clone(), to));
    let closing = report.lasso.iter().map(|(back, action)| (report.trace.len() - 1, action.clone(), *back));
    StateGraph {
        variables: report.states.iter().take(1).flatten().map(|it| it.0.clone()).collect(),
        states: report.states.iter().map(|state| state.iter().map(|it| it.1).collect()).collect(),
        initial: 1,
        edges: steps.chain(closing).collect(),
    }
}

pub fn graph(graph: &StateGraph, dump: Dump, orders: &FieldOrders, out: &mut dyn Write) -> Result<()> {
    let states = graph.states.iter().map(|state| conjunction(&equations(&graph.variables, state, orders), state.len()));
    let Dump::Dot { labels, colours } = dump else {
        return (1..).zip(states).try_for_each(|(number, text): (u64, _)| writeln!(out, "State {number}:\n{text}"));
    };
    writeln!(out, "strict digraph DiskGraph {{\nnode [shape=box,style=rounded]")?;
    if colours {
        writeln!(out, "edge [colorscheme=\"paired12\"]")?;
    }
    writeln!(out, "nodesep=0.35;\nsubgraph cluster_graph {{\ncolor=\"white\";")?;
    for (id, text) in states.enumerate() {
        let label = quoted(text.trim_end(), "\\n");
        match id < graph.initial {
            true => writeln!(out, "{id} [label={label},style = filled]")?,
            false => writeln!(out, "{id} [label={label},tooltip={label}];")?,
        }
    }
    let (mut actions, shade) = (Vec::new(), |at: usize| at % 11 + 2);
    for (from, action, to) in &graph.edges {
        let at = actions.iter().position(|known| *known == stem(action)).unwrap_or(actions.len());
        actions.extend((at == actions.len()).then(|| stem(action)));
        let colour = if colours { shade(at).to_string() } else { "black".to_owned() };
        let label = quoted(if labels { action } else { "" }, "\\n");
        writeln!(out, "{from} -> {to} [label={label},color=\"{colour}\",fontcolor=\"{colour}\"];")?;
    }
    writeln!(out, "}}")?;
    if colours {
        writeln!(out, "subgraph cluster_legend {{\nlabel=\"Next State Actions\"")?;
        writeln!(out, "node [colorscheme=\"paired12\",style=filled]")?;
        for (at, action) in actions.iter().enumerate() {
            writeln!(out, "action{at} [label={},fillcolor={}]", quoted(action, "\\n"), shade(at))?;
        }
        writeln!(out, "}}")?;
    }
    writeln!(out, "}}")
}
