//! The message diagram, found by shape. A message is a record that a step adds to a set-valued
//! variable, and a process is what an action takes as its argument.

use serde::Serialize;

use crate::model::Transition;
use crate::resolve::core::Program;
use crate::value::{FieldOrders, Kind, Value, set};

/// A behaviour as a sequence diagram: a lane for each process, and the messages between them.
#[derive(Default, Serialize)]
pub struct Diagram {
    /// The names of the lanes, from left to right.
    pub(super) lanes: Vec<String>,
    /// One for each state but the first.
    pub(super) events: Vec<Event>,
}

/// One step.
#[derive(Serialize)]
pub struct Event {
    /// The number of the state that it leads to, from 1. So the first event has 2.
    state: usize,
    /// The index of its process among the lanes.
    pub lane: usize,
    action: String,
    /// The messages that it sent.
    pub sent: Vec<Message>,
    /// The messages that it read, each as the `state` of the event that sent it and an index into
    /// that event's `sent`.
    pub read: Vec<(usize, usize)>,
}

/// A record that a step added to a set.
#[derive(Serialize)]
pub struct Message {
    /// Its first string, which is commonly its type.
    kind: String,
    /// Its other fields, without one that only repeats the lane.
    fields: Vec<(String, String)>,
    /// The whole record as TLA+.
    pub text: String,
}

/// Whom a step belongs to.
#[derive(Clone, PartialEq)]
struct Lane {
    name: String,
    /// The shared lane has none.
    process: Option<Value>,
}

/// The name of the lane for the steps that belong to no process.
pub(super) const SHARED_LANE: &str = "system";

impl Diagram {
    /// Whether some step sends a message, so that there is something to draw.
    pub fn has_messages(steps: &[&Transition]) -> bool {
        steps.windows(2).any(|pair| !messages_sent(pair[0], pair[1]).is_empty())
    }

    /// The diagram of a behaviour. `relied_on` gives the values that the step with some index read
    /// in the state before it.
    pub fn of(
        steps: &[&Transition],
        program: &Program,
        orders: &FieldOrders,
        mut relied_on: impl FnMut(usize) -> Vec<Value>,
    ) -> Diagram {
        // Both lists have an entry for each event.
        let mut sent = Vec::new();
        let mut senders = Vec::new();
        for pair in steps.windows(2) {
            let messages = messages_sent(pair[0], pair[1]);
            senders.push(Lane::of(program, pair[0], pair[1], &messages));
            sent.push(messages);
        }

        let mut lanes = senders.clone();
        lanes.sort_by_key(Lane::sort_key);
        lanes.dedup();

        let mut events = Vec::new();
        for (index, sender) in senders.iter().enumerate() {
            let step = index + 1;
            let read = messages_read(&relied_on(step), &sent[..index]);
            let describe = |&record: &Value| Message::of(record, sender.process, orders);
            events.push(Event {
                state: state_of_event(index),
                lane: lanes.iter().position(|lane| lane == sender).unwrap_or(0),
                action: steps[step].action.clone(),
                sent: sent[index].iter().map(describe).collect(),
                read,
            });
        }

        let lanes = lanes.into_iter().map(|lane| lane.name).collect();
        Diagram { lanes, events }
    }
}

fn state_of_event(index: usize) -> usize {
    index + 2
}

/// The records that a step adds to variables that are sets.
fn messages_sent(from: &Transition, to: &Transition) -> Vec<Value> {
    let mut messages = Vec::new();
    for (old, new) in from.state.iter().zip(&to.state) {
        if old == new || old.kind() != Kind::Set || new.kind() != Kind::Set {
            continue;
        }
        for &item in new.items() {
            if item.is_record() && set::position(old.items(), item).is_none() {
                messages.push(item);
            }
        }
    }
    messages
}

/// The messages of earlier events that are among `values` or in a set among them, as in
/// [`Event::read`]. One that was sent more than once is taken to come from the latest.
fn messages_read(values: &[Value], earlier: &[Vec<Value>]) -> Vec<(usize, usize)> {
    let origin = |message: &Value| {
        earlier.iter().enumerate().rev().find_map(|(event, sent)| {
            let index = sent.iter().position(|other| other == message)?;
            Some((state_of_event(event), index))
        })
    };

    let mut read = Vec::new();
    for value in values {
        let candidates = match value.kind() {
            Kind::Set => value.items(),
            _ => std::slice::from_ref(value),
        };
        read.extend(candidates.iter().filter_map(origin));
    }
    read.sort_unstable();
    read.dedup();
    read
}

impl Lane {
    /// The lane of a step. Its process is the argument whose own part of the state changes, or the
    /// first argument of an action that sends, or the one key at which functions change.
    fn of(program: &Program, from: &Transition, to: &Transition, sent: &[Value]) -> Lane {
        let keys = changed_keys(from, to);
        let mut argument = to.arguments.iter().position(|argument| keys.contains(argument));
        if argument.is_none() && !sent.is_empty() {
            argument = to.arguments.iter().position(is_atom);
        }
        let process = match (argument, &keys[..]) {
            (Some(index), _) => to.arguments[index],
            (None, &[only]) => only,
            (None, _) => return Lane { name: SHARED_LANE.to_owned(), process: None },
        };

        // A bare number says little, unless it indexes the state.
        let name = if let (Some(action), Some(index)) = (to.definition, argument)
            && let Some(&parameter) = program[action].parameters.get(index)
            && process.kind() == Kind::Integer
            && !to.state.iter().any(|value| value.apply(process).is_ok())
        {
            format!("{} = {process}", program[parameter].name)
        } else {
            process.text().map_or_else(|| process.to_string(), str::to_owned)
        };
        Lane { name, process: Some(process) }
    }

    /// The shared lane comes first, then numbers in their order, then the rest by name.
    fn sort_key(&self) -> impl Ord + use<> {
        let rank = self
            .process
            .map(|process| (process.kind() != Kind::Integer, process.as_small()));
        (rank, self.name.clone())
    }
}

/// The keys that could be processes, and at which a step changes a variable that is a function.
fn changed_keys(from: &Transition, to: &Transition) -> Vec<Value> {
    let mut keys = Vec::new();
    for (old, new) in from.state.iter().zip(&to.state).filter(|(old, new)| old != new) {
        let Ok(pairs) = new.pairs() else { continue };
        for (key, value) in pairs {
            if old.apply(key).is_ok_and(|was| was != value) && is_atom(&key) {
                keys.push(key);
            }
        }
    }
    keys.dedup();
    keys
}

/// Whether a value is simple enough to name a process.
fn is_atom(value: &Value) -> bool {
    matches!(value.kind(), Kind::Model | Kind::String | Kind::Integer)
}

impl Message {
    fn of(record: Value, sender: Option<Value>, orders: &FieldOrders) -> Message {
        let mut fields = orders.fields(record);

        // A field that names the sender repeats the lane. A number may equal it by chance.
        let names_sender = |value: Value| Some(value) == sender && value.kind() != Kind::Integer;
        if let Some(index) = fields.iter().position(|&(_, value)| names_sender(value)) {
            fields.remove(index);
        }

        let mut kind = None;
        if let Some(index) = fields.iter().position(|(_, value)| value.kind() == Kind::String) {
            let (_, value) = fields.remove(index);
            kind = value.text();
        }

        Message {
            kind: kind.unwrap_or("message").to_owned(),
            fields: fields.into_iter().map(|(name, value)| (name, orders.print(value))).collect(),
            text: orders.print(record),
        }
    }
}
