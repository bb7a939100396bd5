//! The files of `-dump` and `-dumpTrace`.

use std::io::{Result, Write};

use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use super::flags::{DotOptions, Dump};
use super::messages::conjunction;
use crate::base::source::Span;
use crate::check::{Report, StateGraph};
use crate::cli::trace_out::graph::{equations, quoted};
use crate::model::{Behaviour, Plan, Transition};
use crate::resolve::core::{DefinitionId, ExprKind};
use crate::value::{FieldOrders, Kind, Value, set};

/// The body of an action, or for a step that has no action of its own, that of the relation or the
/// specification.
pub fn action_span(plan: &Plan, definition: Option<DefinitionId>) -> Span {
    let whole = plan.behaviour.as_ref().map(|behaviour| match behaviour {
        Behaviour::Specification(named) | Behaviour::Parts { next: named, .. } => &named.expr,
    });
    match (definition, whole.map(|whole| &*whole.kind)) {
        (Some(definition), _) | (_, Some(&ExprKind::Defined(definition, _))) => {
            plan.program[definition].body.span
        }
        _ => whole.map(|whole| whole.span).unwrap_or_default(),
    }
}

/// A trace as the value that TLC makes of it: a set of numbered states, and a set of steps between
/// them.
pub struct CounterExample {
    value: Value,
    variables: Vec<String>,
}

impl CounterExample {
    /// `states` are those of the report, with or without its alias.
    pub fn new(
        plan: &Plan,
        states: &[Vec<(String, Value)>],
        steps: &[Transition],
        report: &Report,
    ) -> CounterExample {
        let node = |at: usize| {
            Value::tuple(&[
                Value::count(at + 1),
                Value::record(states[at].iter().map(|it| (it.0.as_str(), it.1))),
            ])
        };
        let targets = (1..states.len()).chain(report.lasso.iter().map(|lasso| lasso.0));
        let edges = targets.zip(steps.iter().skip(1)).enumerate();
        let action = |step: &Transition| step.as_record(action_span(plan, None), &plan.program);
        let edges =
            edges.map(|(from, (to, step))| Value::tuple(&[node(from), action(step), node(to)]));
        let value = Value::record([
            ("action", set::from_items(edges.collect())),
            ("state", set::from_items((0..states.len()).map(node).collect())),
        ]);
        CounterExample {
            value,
            variables: states.iter().take(1).flatten().map(|it| it.0.clone()).collect(),
        }
    }

    pub fn json(&self) -> String {
        format!("{}\n", json!({ "counterexample": as_json(self.value), "vars": self.variables }))
    }

    pub fn module(&self, name: &str) -> String {
        format!(
            "---- MODULE {name} ----\nLOCAL INSTANCE TLC\n\nCounterExample ==\n  {}\n\n====\n",
            self.value
        )
    }
}

fn stem(action: &str) -> &str {
    action.split('(').next().unwrap_or(action)
}

/// What TLC has no form for, an infinite set or an integer beyond 64 bits, is its text.
fn as_json(value: Value) -> Json {
    let word = |value: Value| value.text().map_or_else(|| value.to_string(), str::to_owned);
    match value.kind() {
        Kind::Boolean => (value == Value::TRUE).into(),
        Kind::Integer | Kind::Big => {
            word(value).parse::<i64>().map_or_else(|_| word(value).into(), Json::from)
        }
        Kind::Tuple | Kind::Set => value.items().iter().map(|&item| as_json(item)).collect(),
        Kind::Function => value
            .pairs()
            .into_iter()
            .flatten()
            .map(|(key, value)| (word(key), as_json(value)))
            .collect(),
        _ => word(value).into(),
    }
}

/// A trace as a graph with one path.
pub fn path(report: &Report) -> StateGraph {
    let steps = report
        .trace
        .iter()
        .enumerate()
        .skip(1)
        .map(|(to, step)| (to - 1, step.action.clone(), to));
    let closing = report
        .lasso
        .iter()
        .map(|(back, action)| (report.trace.len() - 1, action.clone(), *back));
    StateGraph {
        variables: report.states.iter().take(1).flatten().map(|it| it.0.clone()).collect(),
        states: report
            .states
            .iter()
            .map(|state| state.iter().map(|it| it.1).collect())
            .collect(),
        initial: 1,
        edges: steps.chain(closing).collect(),
        ..StateGraph::default()
    }
}

pub fn graph(
    graph: &StateGraph,
    dump: Dump,
    orders: &FieldOrders,
    out: &mut dyn Write,
) -> Result<()> {
    let text =
        |state: &[Value]| conjunction(&equations(&graph.variables, state, orders), state.len());
    let Dump::Dot(options) = dump else {
        let mut numbered = (1u64..).zip(&graph.states);
        return numbered
            .try_for_each(|(number, state)| writeln!(out, "State {number}:\n{}", text(state)));
    };
    let label = |state: &[Value]| quoted(text(state).trim_end(), "\\n");

    writeln!(out, "strict digraph DiskGraph {{\nnode [shape=box,style=rounded]")?;
    if options.colours {
        writeln!(out, "edge [colorscheme=\"paired12\"]")?;
    }

    writeln!(out, "nodesep=0.35;\nsubgraph cluster_graph {{\ncolor=\"white\";")?;
    for (id, state) in graph.states.iter().enumerate() {
        let label = label(state);
        match id < graph.initial {
            true => writeln!(out, "{id} [label={label},style = filled]")?,
            false => writeln!(out, "{id} [label={label},tooltip={label}];")?,
        }
    }

    let mut edges = Edges { options, actions: Vec::new() };
    for (from, action, to) in &graph.edges {
        edges.write(*from, action, None, *to, out)?;
    }
    for (state, action) in graph.idle.iter().filter(|_| options.stuttering) {
        edges.write(*state, action, None, *state, out)?;
    }

    if options.constrained {
        let mut ids: FxHashMap<&[Value], usize> =
            graph.states.iter().map(Vec::as_slice).zip(0..).collect();
        for step in &graph.excluded {
            let fresh = ids.len();
            let to = *ids.entry(&step.state).or_insert(fresh);
            edges.write(step.from, &step.action, Some(&step.constraint), to, out)?;
            if to == fresh {
                let label = label(&step.state);
                writeln!(
                    out,
                    "{to} [label={label},tooltip={label},style = filled, fillcolor=lightyellow];"
                )?;
            }
        }
    }

    writeln!(out, "}}")?;
    if options.colours {
        edges.write_legend(out)?;
    }
    writeln!(out, "}}")
}

struct Edges<'a> {
    options: DotOptions,
    /// In the order in which they got their colours.
    actions: Vec<&'a str>,
}

impl<'a> Edges<'a> {
    fn shade(action: usize) -> usize {
        action % 11 + 2
    }

    /// `constraint` is the one that the step breaks.
    fn write(
        &mut self,
        from: usize,
        action: &'a str,
        constraint: Option<&str>,
        to: usize,
        out: &mut dyn Write,
    ) -> Result<()> {
        let number =
            self.actions.iter().position(|known| *known == stem(action)).unwrap_or_else(|| {
                self.actions.push(stem(action));
                self.actions.len() - 1
            });
        let colour = if self.options.colours {
            Edges::shade(number).to_string()
        } else {
            "black".to_owned()
        };
        let lines: Vec<&str> =
            [action].into_iter().chain(constraint).filter(|_| self.options.labels).collect();
        let label = quoted(&lines.join("\n"), "\\n");
        writeln!(out, "{from} -> {to} [label={label},color=\"{colour}\",fontcolor=\"{colour}\"];")
    }

    fn write_legend(&self, out: &mut dyn Write) -> Result<()> {
        writeln!(out, "subgraph cluster_legend {{\nlabel=\"Next State Actions\"")?;
        writeln!(out, "node [colorscheme=\"paired12\",style=filled]")?;
        for (at, action) in self.actions.iter().enumerate() {
            writeln!(
                out,
                "action{at} [label={},fillcolor={}]",
                quoted(action, "\\n"),
                Edges::shade(at)
            )?;
        }
        writeln!(out, "}}")
    }
}
