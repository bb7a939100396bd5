//! The state graph of a search, with the names of its steps.

use super::checker::{Checker, system_error};
use super::counterexample::{Reader, words};
use crate::model::{Behaviour, BuildError, Model, Transition};
use crate::report::{Excluded, StateGraph};
use crate::search::breadth_first::Search;
use crate::value::Value;

impl Checker<'_> {
    /// The graph of the states that a search has found.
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
            let found = search.steps().map_err(system_error)?;
            let mut graph = StateGraph {
                variables: self.plan.variable_names(),
                states: found.states.iter().map(|state| machine.decode(state)).collect(),
                initial: found.initial,
                ..StateGraph::default()
            };

            // The search does not keep the names of steps, so each state is expanded again for
            // them.
            let mut steps = found.steps.iter().peekable();
            for from in 0..found.expanded {
                let depth = found.depths[from];
                let transitions =
                    reader.transitions(Some(&graph.states[from]), depth).unwrap_or_default();

                let first_edge = graph.edges.len();
                while let Some((_, next, to)) = steps.next_if(|(source, ..)| *source == from) {
                    for name in actions_to(&transitions, &machine.decode(next)) {
                        let edge = (from, name, *to);
                        if !graph.edges[first_edge..].contains(&edge) {
                            graph.edges.push(edge);
                        }
                    }
                }

                for transition in transitions {
                    reader.add_if_left_out(&mut graph, from, depth, transition);
                }
            }
            Ok(graph)
        })
    }
}

/// The names of the actions that lead to a state, or `Next` if none is known.
fn actions_to(transitions: &[Transition], state: &[Value]) -> Vec<String> {
    let names: Vec<String> = transitions
        .iter()
        .filter(|transition| transition.state == state)
        .map(|transition| transition.action.clone())
        .collect();
    if names.is_empty() {
        vec!["Next".to_owned()]
    } else {
        names
    }
}

impl Reader<'_> {
    /// Lists a step in the graph if a search does not follow it: because it breaks a constraint, or
    /// changes nothing.
    fn add_if_left_out(
        &mut self,
        graph: &mut StateGraph,
        from: usize,
        depth: usize,
        step: Transition,
    ) {
        let state = &graph.states[from];
        let broken = self.worker.machine.whole(&self.model.relation, |m| {
            self.model
                .constraints
                .first_broken(m, Some(&words(state)), &words(&step.state), depth)
        });

        match broken.ok().flatten() {
            Some(constraint) => {
                let constraint = constraint.name.clone();
                graph.excluded.push(Excluded {
                    from,
                    action: step.action,
                    constraint,
                    state: step.state,
                });
            }
            None if step.state == *state => graph.idle.push((from, step.action)),
            None => {}
        }
    }
}
