//! The state graph of a search, with the names of its steps.

use super::counterexample::words;
use super::exploration::system;
use super::{Checker, Reader};
use crate::model::{Behaviour, BuildError, Model, Transition};
use crate::report::{Excluded, StateGraph};
use crate::search::breadth_first::Search;
use crate::value::Value;

impl Checker<'_> {
    pub(super) fn graph(
        &mut self,
        search: &Search<Model>,
        model: &Model,
        behaviour: &Behaviour,
    ) -> Result<StateGraph, BuildError> {
        let mut reader = Reader::new(self.plan, behaviour, &self.host)?;
        let mut machine = model.compiler().machine();
        self.report.field_orders = reader.field_orders();

        self.host.muted(|| {
            let found = search.steps().map_err(system)?;
            let mut graph = StateGraph {
                variables: self.plan.variable_names(),
                states: found.states.iter().map(|state| machine.decode(state)).collect(),
                initial: found.initial,
                ..StateGraph::default()
            };
            let mut steps = found.steps.iter().peekable();
            for from in 0..found.expanded {
                let depth = found.depths[from];
                let ways = reader.transitions(Some(&graph.states[from]), depth).unwrap_or_default();
                let first_edge = graph.edges.len();
                while let Some((_, next, to)) = steps.next_if(|step| step.0 == from) {
                    for name in names_of(&ways, &machine.decode(next)) {
                        let edge = (from, name, *to);
                        if !graph.edges[first_edge..].contains(&edge) {
                            graph.edges.push(edge);
                        }
                    }
                }

                for way in ways {
                    reader.add_if_left_out(&mut graph, from, depth, way);
                }
            }
            Ok(graph)
        })
    }
}

/// The actions that lead to a state.
fn names_of(ways: &[Transition], state: &[Value]) -> Vec<String> {
    let names: Vec<String> = ways
        .iter()
        .filter(|way| way.state == state)
        .map(|way| way.action.clone())
        .collect();
    if names.is_empty() {
        vec!["Next".to_owned()]
    } else {
        names
    }
}

impl Reader<'_> {
    /// Adds a step to the graph's lists of those that a search does not follow, if it is one.
    fn add_if_left_out(
        &mut self,
        graph: &mut StateGraph,
        from: usize,
        depth: usize,
        way: Transition,
    ) {
        let state = &graph.states[from];
        let broken = self.worker.machine.whole(&self.model.relation, |m| {
            self.model
                .constraints
                .first_broken(m, Some(&words(state)), &words(&way.state), depth)
        });
        match broken.ok().flatten() {
            Some(constraint) => {
                let constraint = constraint.name.clone();
                graph.excluded.push(Excluded {
                    from,
                    action: way.action,
                    constraint,
                    state: way.state,
                });
            }
            None if way.state == *state => graph.idle.push((from, way.action)),
            None => {}
        }
    }
}
