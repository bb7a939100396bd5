//! The message diagram, found by shape. A message is a record that a step adds to a set-valued
//! variable, and a process is what an action takes as its argument.

use serde::Serialize;

use crate::model::Transition;
use crate::resolve::core::Program;
use crate::value::{FieldOrders, Kind, Value, set};

#[derive(Default, Serialize)]
pub struct Diagram {
    pub(super) lanes: Vec<String>,
    pub(super) events: Vec<Event>,
}

/// One step.
#[derive(Serialize)]
pub struct Event {
    /// The number of the state that it leads to.
    state: usize,
    pub lane: usize,
    action: String,
    pub sent: Vec<Message>,
    /// The messages that it read, each as the `state` of the event that sent it and a place in its
    /// `sent`.
    pub read: Vec<(usize, usize)>,
}

#[derive(Serialize)]
pub struct Message {
    /// Its first string, which is commonly its type.
    kind: String,
    /// Its other fields, without one that only repeats the lane.
    fields: Vec<(String, String)>,
    pub text: String,
}

/// For the steps that belong to no process.
pub(super) const SHARED_LANE: &str = "system";

impl Diagram {
    /// Whether some step sends a message, so that there is something to draw.
    pub fn has_messages(steps: &[&Transition]) -> bool {
        steps.windows(2).any(|pair| !added(pair[0], pair[1]).is_empty())
    }

    /// `relied_on` gives the values that the step at some place found in the state before it.
    pub fn of(
        steps: &[&Transition],
        program: &Program,
        orders: &FieldOrders,
        mut relied_on: impl FnMut(usize) -> Vec<Value>,
    ) -> Diagram {
        let sent: Vec<Vec<Value>> = steps.windows(2).map(|pair| added(pair[0], pair[1])).collect();
        let actors: Vec<(String, Option<Value>)> = steps
            .windows(2)
            .zip(&sent)
            .map(|(pair, sent)| actor(program, pair[0], pair[1], sent))
            .collect();
        let mut lanes = actors.clone();
        lanes.sort_by_key(|(name, process)| {
            (process.map(|p| (p.kind() != Kind::Integer, p.as_small())), name.clone())
        });
        lanes.dedup();
        let mut events = Vec::new();
        for (at, actor) in actors.iter().enumerate() {
            let found = relied_on(at + 1);
            let found = found.iter().flat_map(|v| {
                if v.kind() == Kind::Set {
                    v.items()
                } else {
                    std::slice::from_ref(v)
                }
            });

            let origin = |message: &Value| {
                let mut earlier = sent[..at].iter().enumerate().rev();
                earlier.find_map(|(step, sent)| {
                    Some((step + 2, sent.iter().position(|other| other == message)?))
                })
            };
            let mut read: Vec<_> = found.filter_map(origin).collect();
            read.sort_unstable();
            read.dedup();
            events.push(Event {
                state: at + 2,
                lane: lanes.iter().position(|lane| lane == actor).unwrap_or(0),
                action: steps[at + 1].action.clone(),
                sent: sent[at].iter().map(|&record| message(orders, record, actor.1)).collect(),
                read,
            });
        }

        Diagram {
            lanes: lanes.into_iter().map(|lane| lane.0).collect(),
            events,
        }
    }
}

fn added(from: &Transition, to: &Transition) -> Vec<Value> {
    let sets = from.state.iter().zip(&to.state);
    let sets =
        sets.filter(|(old, new)| old != new && old.kind() == Kind::Set && new.kind() == Kind::Set);
    sets.flat_map(|(old, new)| {
        new.items()
            .iter()
            .copied()
            .filter(|&item| item.is_record() && set::position(old.items(), item).is_none())
    })
    .collect()
}

/// The lane of a step, and its process: the argument whose own part of the state changes, or the
/// first argument of an action that sends, or the one key at which functions change.
fn actor(
    program: &Program,
    from: &Transition,
    to: &Transition,
    sent: &[Value],
) -> (String, Option<Value>) {
    let is_atom =
        |value: &Value| matches!(value.kind(), Kind::Model | Kind::String | Kind::Integer);
    let mut keys: Vec<Value> = Vec::new();
    for (old, new) in from.state.iter().zip(&to.state).filter(|(old, new)| old != new) {
        let changed = new
            .pairs()
            .into_iter()
            .flatten()
            .filter(|&(key, value)| old.apply(key).is_ok_and(|was| was != value));
        keys.extend(changed.map(|pair| pair.0).filter(is_atom));
    }

    keys.dedup();
    let arguments = &to.arguments;
    let owner = arguments.iter().position(|argument| keys.contains(argument));
    let place = owner.or_else(|| arguments.iter().position(is_atom).filter(|_| !sent.is_empty()));
    let Some(process) = place.map(|place| arguments[place]).or((keys.len() == 1).then(|| keys[0]))
    else {
        return (SHARED_LANE.to_owned(), None);
    };
    let parameter = to
        .definition
        .zip(place)
        .and_then(|(action, place)| program[action].parameters.get(place));

    // A bare number says little, unless it indexes the state.
    let name = match parameter.filter(|_| process.kind() == Kind::Integer && !indexes(to, process))
    {
        Some(&parameter) => format!("{} = {process}", program[parameter].name),
        None => process.text().map_or_else(|| process.to_string(), str::to_owned),
    };
    (name, Some(process))
}

fn indexes(step: &Transition, key: Value) -> bool {
    step.state.iter().any(|value| value.apply(key).is_ok())
}

fn message(orders: &FieldOrders, record: Value, process: Option<Value>) -> Message {
    let mut fields = orders.fields(record);
    if let Some(at) = fields
        .iter()
        .position(|field| Some(field.1) == process && field.1.kind() != Kind::Integer)
    {
        fields.remove(at);
    }

    let kind = fields
        .iter()
        .position(|field| field.1.kind() == Kind::String)
        .map(|at| fields.remove(at).1);
    Message {
        kind: kind.and_then(Value::text).unwrap_or("message").to_owned(),
        fields: fields.into_iter().map(|(name, value)| (name, orders.print(value))).collect(),
        text: orders.print(record),
    }
}
