//! A state graph in Graphviz's DOT language, in tlars's own style or in TLC's.

use std::io::{Result, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::tla::{conjunction, equations};
use crate::report::{StateGraph, Step, Trace};
use crate::value::{FieldOrders, Value};

/// Graphviz cannot lay out a very wide node.
const WIDTH: usize = 80;
/// Nor can it read a very long string, so one is written in pieces of this many characters.
const PIECE: usize = 2000;

#[derive(Clone, Copy)]
pub enum Style<'a> {
    /// That of `--graph`, with the states and steps of this trace in red.
    Highlighting(&'a Trace),
    /// That of TLC's `-dump dot`. Other programs match on its lines.
    Tlc(TlcOptions),
}

/// What follows `dot` in TLC's `-dump dot,actionlabels,colorize`.
#[derive(Clone, Copy, Default)]
pub struct TlcOptions {
    /// Whether to write the name of its action on each edge.
    pub labels: bool,
    /// Whether to give each action a colour, with a legend.
    pub colours: bool,
    /// Whether to draw the steps that a constraint excludes.
    pub constrained: bool,
    /// Whether to draw the steps that change nothing.
    pub stuttering: bool,
}

pub fn write(
    graph: &StateGraph,
    style: Style,
    orders: &FieldOrders,
    out: &mut dyn Write,
) -> Result<()> {
    let mut writer = Writer {
        graph,
        style,
        orders,
        out,
        highlighted_states: FxHashSet::default(),
        highlighted_steps: FxHashSet::default(),
        actions: Vec::new(),
    };
    if let Style::Highlighting(trace) = style {
        writer.highlight(trace);
    }

    writer.header()?;
    for (id, state) in graph.states.iter().enumerate() {
        writer.node(id, state)?;
    }
    for (from, action, to) in &graph.edges {
        writer.edge(*from, action, None, *to)?;
    }
    if let Style::Tlc(options) = style {
        writer.steps_not_followed(options)?;
    }
    writer.footer()
}

struct Writer<'a> {
    graph: &'a StateGraph,
    style: Style<'a>,
    orders: &'a FieldOrders,
    out: &'a mut dyn Write,
    /// The ids of the states of the highlighted trace.
    highlighted_states: FxHashSet<usize>,
    highlighted_steps: FxHashSet<(usize, usize)>,
    /// The names of the actions, in the order in which they got their colours.
    actions: Vec<&'a str>,
}

impl<'a> Writer<'a> {
    fn highlight(&mut self, trace: &Trace) {
        let path: Vec<Vec<Value>> = trace.steps.iter().map(Step::values).collect();

        // Under a VIEW that reads the level, one state can have several ids.
        let mut ids: FxHashMap<&[Value], Vec<usize>> =
            path.iter().map(|state| (&state[..], Vec::new())).collect();
        for (id, state) in self.graph.states.iter().enumerate() {
            if let Some(ids) = ids.get_mut(&state[..]) {
                ids.push(id);
                self.highlighted_states.insert(id);
            }
        }

        for (from, _, to) in trace.edges() {
            for &from in &ids[&path[from][..]] {
                self.highlighted_steps.extend(ids[&path[to][..]].iter().map(|&to| (from, to)));
            }
        }
    }

    fn header(&mut self) -> Result<()> {
        match self.style {
            Style::Highlighting(_) => {
                writeln!(self.out, "digraph states {{")?;
                writeln!(self.out, "  node [shape=box, style=rounded, fontname=monospace];")
            }
            Style::Tlc(options) => {
                writeln!(self.out, "strict digraph DiskGraph {{")?;
                writeln!(self.out, "node [shape=box,style=rounded]")?;
                if options.colours {
                    writeln!(self.out, "edge [colorscheme=\"paired12\"]")?;
                }
                writeln!(self.out, "nodesep=0.35;\nsubgraph cluster_graph {{\ncolor=\"white\";")
            }
        }
    }

    fn node(&mut self, id: usize, state: &[Value]) -> Result<()> {
        let label = self.label(state);
        let is_initial = id < self.graph.initial;

        match self.style {
            Style::Highlighting(_) => {
                let fill = if is_initial { ", style=\"rounded,filled\"" } else { "" };
                let red = red_if(self.highlighted_states.contains(&id));
                writeln!(self.out, "  {id} [label={label}{fill}{red}];")
            }
            Style::Tlc(_) if is_initial => {
                writeln!(self.out, "{id} [label={label},style = filled]")
            }
            Style::Tlc(_) => writeln!(self.out, "{id} [label={label},tooltip={label}];"),
        }
    }

    /// A state as a string of DOT.
    fn label(&self, state: &[Value]) -> String {
        let equations = equations(&self.graph.variables, state, self.orders);
        match self.style {
            // `\l` ends a line that is set flush left.
            Style::Highlighting(_) => {
                quoted(&(textwrap::fill(&equations.join("\n"), WIDTH) + "\n"), "\\l")
            }
            Style::Tlc(_) => quoted(conjunction(&equations, state.len()).trim_end(), "\\n"),
        }
    }

    /// `constraint` is the one that the step breaks, if any.
    fn edge(
        &mut self,
        from: usize,
        action: &'a str,
        constraint: Option<&str>,
        to: usize,
    ) -> Result<()> {
        match self.style {
            Style::Highlighting(_) => {
                let label = quoted(&textwrap::fill(action, WIDTH), "\\n");
                let red = red_if(self.highlighted_steps.contains(&(from, to)));
                writeln!(self.out, "  {from} -> {to} [label={label}{red}];")
            }
            Style::Tlc(options) => {
                let text = match constraint {
                    _ if !options.labels => String::new(),
                    Some(constraint) => format!("{action}\n{constraint}"),
                    None => action.to_owned(),
                };
                let label = quoted(&text, "\\n");
                let colour = if options.colours {
                    self.colour_of(action).to_string()
                } else {
                    "black".to_owned()
                };
                writeln!(
                    self.out,
                    "{from} -> {to} [label={label},color=\"{colour}\",fontcolor=\"{colour}\"];"
                )
            }
        }
    }

    /// The colour of an action, whatever its arguments.
    fn colour_of(&mut self, action: &'a str) -> usize {
        let name = action.split('(').next().unwrap_or(action);
        let known = self.actions.iter().position(|known| *known == name);
        colour(known.unwrap_or_else(|| {
            self.actions.push(name);
            self.actions.len() - 1
        }))
    }

    /// The steps that change nothing and those that a constraint excludes, if they are wanted.
    fn steps_not_followed(&mut self, options: TlcOptions) -> Result<()> {
        let graph = self.graph;
        if options.stuttering {
            for (state, action) in &graph.idle {
                self.edge(*state, action, None, *state)?;
            }
        }
        if !options.constrained {
            return Ok(());
        }

        // A state outside the constraints gets the next id, and a node, when it is first met.
        let mut ids: FxHashMap<&[Value], usize> =
            graph.states.iter().map(Vec::as_slice).zip(0..).collect();
        for step in &graph.excluded {
            let fresh = ids.len();
            let to = *ids.entry(&step.state).or_insert(fresh);
            self.edge(step.from, &step.action, Some(&step.constraint), to)?;
            if to == fresh {
                let label = self.label(&step.state);
                let fill = "style = filled, fillcolor=lightyellow";
                writeln!(self.out, "{to} [label={label},tooltip={label},{fill}];")?;
            }
        }
        Ok(())
    }

    fn footer(&mut self) -> Result<()> {
        if let Style::Tlc(options) = self.style {
            // The subgraph of the states ends first.
            writeln!(self.out, "}}")?;
            if options.colours {
                self.legend()?;
            }
        }
        writeln!(self.out, "}}")
    }

    fn legend(&mut self) -> Result<()> {
        writeln!(self.out, "subgraph cluster_legend {{\nlabel=\"Next State Actions\"")?;
        writeln!(self.out, "node [colorscheme=\"paired12\",style=filled]")?;
        for (index, action) in self.actions.iter().enumerate() {
            let label = quoted(action, "\\n");
            writeln!(self.out, "action{index} [label={label},fillcolor={}]", colour(index))?;
        }
        writeln!(self.out, "}}")
    }
}

fn red_if(is_highlighted: bool) -> &'static str {
    if is_highlighted { ", color=red, penwidth=2" } else { "" }
}

/// The colour in the scheme `paired12` for the action at this index. Colour 1 is not used.
fn colour(index: usize) -> usize {
    index % 11 + 2
}

/// A string of DOT that Graphviz shows as `text`, with `newline` for each end of a line.
fn quoted(text: &str, newline: &str) -> String {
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
