//! The message diagram, found by shape. A message is a record that a step adds to a set-valued variable, and a
//! process is what an action takes as its argument.

use serde::Serialize;

use super::spec::{Choice, Spec};
use super::stepper::Stepper;
use crate::value::{Kind, Value, set};

#[derive(Default, Serialize)]
pub struct Diagram {
    lanes: Vec<String>,
    events: Vec<Event>,
}

/// One step.
#[derive(Serialize)]
struct Event {
    /// The number of the state that it leads to.
    state: usize,
    lane: usize,
    action: String,
    sent: Vec<Message>,
    /// The messages that it read, each as the `state` of the event that sent it and a place in its `sent`.
    read: Vec<(usize, usize)>,
}

#[derive(Serialize)]
struct Message {
    /// Its first string, which is commonly its type.
    kind: String,
    /// Its other fields, without one that only repeats the lane.
    fields: Vec<(String, String)>,
    text: String,
}

/// For the steps that belong to no process.
const SHARED_LANE: &str = "system";

impl Stepper {
    /// Nothing unless some step of the behaviour sends a message.
    pub(super) fn diagram(&mut self) -> Option<Diagram> {
        let sent: Vec<Vec<Value>> = self.path.windows(2).map(|pair| added(&pair[0], &pair[1])).collect();
        sent.iter().find(|messages| !messages.is_empty())?;
        let actors: Vec<(String, Option<Value>)> =
            self.path.windows(2).zip(&sent).map(|(pair, sent)| actor(&self.spec, &pair[0], &pair[1], sent)).collect();
        let mut lanes = actors.clone();
        lanes.sort_by_key(|(name, process)| (process.map(|p| (p.kind() != Kind::Integer, p.as_small())), name.clone()));
        lanes.dedup();
        let mut events = Vec::new();
        for (at, actor) in actors.iter().enumerate() {
            let found = self.spec.relied_on(&self.path[..at + 2]);
            let found =
                found.iter().flat_map(|v| if v.kind() == Kind::Set { v.items() } else { std::slice::from_ref(v) });
            let origin = |message: &Value| {
                let mut earlier = sent[..at].iter().enumerate().rev();
                earlier.find_map(|(step, sent)| Some((step + 2, sent.iter().position(|other| other == message)?)))
            };
            let mut read: Vec<_> = found.filter_map(origin).collect();
            read.sort_unstable();
            read.dedup();
            events.push(Event {
                state: at + 2,
                lane: lanes.iter().position(|lane| lane == actor).unwrap_or(0),
                action: self.path[at + 1].step.action.clone(),
                sent: sent[at].iter().map(|&record| message(&self.spec, record, actor.1)).collect(),
                read,
            });
        }
        Some(Diagram { lanes: lanes.into_iter().map(|lane| lane.0).collect(), events })
    }
}

fn added(from: &Choice, to: &Choice) -> Vec<Value> {
    let sets = from.step.state.iter().zip(&to.step.state);
    let sets = sets.filter(|(old, new)| old != new && old.kind() == Kind::Set && new.kind() == Kind::Set);
    sets.flat_map(|(old, new)| {
        new.items().iter().copied().filter(|&item| item.is_record() && set::position(old.items(), item).is_none())
    })
    .collect()
}

/// The lane of a step, and its process: the argument whose own part of the state changes, or the first argument of an
/// action that sends, or the one key at which functions change.
fn actor(spec: &Spec, from: &Choice, to: &Choice, sent: &[Value]) -> (String, Option<Value>) {
    let is_atom = |value: &Value| matches!(value.kind(), Kind::Model | Kind::String | Kind::Integer);
    let mut keys: Vec<Value> = Vec::new();
    for (old, new) in from.step.state.iter().zip(&to.step.state).filter(|(old, new)| old != new) {
        let changed =
            new.pairs().into_iter().flatten().filter(|&(key, value)| old.apply(key).is_ok_and(|was| was != value));
        keys.extend(changed.map(|pair| pair.0).filter(is_atom));
    }
    keys.dedup();
    let arguments = &to.step.arguments;
    let owner = arguments.iter().position(|argument| keys.contains(argument));
    let place = owner.or_else(|| arguments.iter().position(is_atom).filter(|_| !sent.is_empty()));
    let Some(process) = place.map(|place| arguments[place]).or((keys.len() == 1).then(|| keys[0])) else {
        return (SHARED_LANE.to_owned(), None);
    };
    let program = &spec.plan.program;
    let parameter = to.step.definition.zip(place).and_then(|(action, place)| program[action].parameters.get(place));
    // A bare number says little, unless it indexes the state.
    let name = match parameter.filter(|_| process.kind() == Kind::Integer && !indexes(to, process)) {
        Some(&parameter) => format!("{} = {process}", program[parameter].name),
        None => process.text().map_or_else(|| process.to_string(), str::to_owned),
    };
    (name, Some(process))
}

fn indexes(choice: &Choice, key: Value) -> bool {
    choice.step.state.iter().any(|value| value.apply(key).is_ok())
}

fn message(spec: &Spec, record: Value, process: Option<Value>) -> Message {
    let mut fields = spec.orders.fields(record);
    if let Some(at) = fields.iter().position(|field| Some(field.1) == process && field.1.kind() != Kind::Integer) {
        fields.remove(at);
    }
    let kind = fields.iter().position(|field| field.1.kind() == Kind::String).map(|at| fields.remove(at).1);
    Message {
        kind: kind.and_then(Value::text).unwrap_or("message").to_owned(),
        fields: fields.into_iter().map(|(name, value)| (name, spec.orders.print(value))).collect(),
        text: spec.orders.print(record),
    }
}
