//! Traces and states as TLA+ text, in the forms of TLC's `-dumpTrace tla` and `-dump`.

use std::io::{self, Write};

use crate::base::source::Span;
use crate::model::{Behaviour, Plan, Transition};
use crate::report::{StateGraph, Trace};
use crate::resolve::core::{DefinitionId, ExprKind};
use crate::value::{FieldOrders, Value};

/// A module called `name` that defines `CounterExample`. `transitions` has one for each step of
/// the trace, and then one for its loop.
pub fn write(trace: &Trace, transitions: &[Transition], plan: &Plan, name: &str) -> String {
    let value = counterexample(trace, transitions, plan);
    format!("---- MODULE {name} ----\nLOCAL INSTANCE TLC\n\nCounterExample ==\n  {value}\n\n====\n")
}

/// The numbered states of a graph, each as a conjunction.
pub fn write_states(
    graph: &StateGraph,
    orders: &FieldOrders,
    out: &mut dyn Write,
) -> io::Result<()> {
    for (number, state) in (1u64..).zip(&graph.states) {
        let equations = equations(&graph.variables, state, orders);
        writeln!(out, "State {number}:\n{}", conjunction(&equations, state.len()))?;
    }
    Ok(())
}

/// A trace as the value that TLC makes of it, with the place and the arguments of each action.
pub(super) fn counterexample(trace: &Trace, transitions: &[Transition], plan: &Plan) -> Value {
    let relation = action_span(plan, None);
    let between_states = transitions.iter().skip(1);
    trace.to_counterexample(between_states.map(|step| step.as_record(relation, &plan.program)))
}

/// `x = 1` for each variable.
pub(super) fn equations(
    variables: &[String],
    state: &[Value],
    orders: &FieldOrders,
) -> Vec<String> {
    let equation = |(name, &value)| format!("{name} = {}", orders.print(value));
    variables.iter().zip(state).map(equation).collect()
}

/// The lines of a state: one variable stands alone, and several are a conjunction.
pub fn conjunction(equations: &[String], variables: usize) -> String {
    let bullet = if variables == 1 { "" } else { "/\\ " };
    equations.iter().map(|equation| format!("{bullet}{equation}\n")).collect()
}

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
