//! A trace read from ITF, from TLC's JSON, or from a behaviour that tlars saved.

use std::path::Path;

use serde_json::Value as Json;

use super::pattern::{Pattern, Read, array};
use crate::base::diagnostic::Diagnostic;
use crate::load::{self, ErrorKind, Loaded};

pub struct Recording {
    /// The file's name.
    pub name: String,
    pub(super) states: Vec<Recorded>,
    /// The state that the last one leads back to, from 0.
    pub(super) back: Option<usize>,
}

pub(super) struct Recorded {
    /// What the file calls the step to this state. It guides an explanation, and is not checked.
    pub action: Option<String>,
    pub fields: Vec<(String, Pattern)>,
}

/// Where Quint notes the action of a step. Its other notes have the same start.
const ACTION_TAKEN: &str = "mbt::actionTaken";

impl Recording {
    pub fn read(path: &Path) -> Loaded<Recording> {
        let text = load::read(path).map_err(|error| ErrorKind::System.of(error))?;
        let name = path.to_string_lossy();
        let json = serde_json::from_str(&text).map_err(|why| format!("it is not JSON: {why}"));
        json.and_then(|json| Recording::of(&json, &name)).map_err(|why| {
            ErrorKind::Configuration.of(Diagnostic::new(format!("{name} is not a trace: {why}")))
        })
    }

    pub fn of(json: &Json, name: &str) -> Read<Recording> {
        let counterexample = json.get("counterexample").unwrap_or(json);
        let (states, back) =
            match (json.get("states"), counterexample.get("state"), json.get("trace")) {
                (Some(states), ..) => itf(json, array(states)?)?,
                (_, Some(states), _) => tlc(counterexample, array(states)?)?,
                (.., Some(steps)) => own(json, array(steps)?)?,
                _ => {
                    return Err(
                        "it has neither the \"states\" of ITF nor the \"counterexample\" of TLC"
                            .to_owned(),
                    );
                }
            };
        match back {
            _ if states.is_empty() => Err("it has no states".to_owned()),
            Some(back) if back >= states.len() => {
                Err("its loop leads to a state that it does not have".to_owned())
            }
            _ => Ok(Recording { name: name.to_owned(), states, back }),
        }
    }
}

type Parts = (Vec<Recorded>, Option<usize>);

fn index(json: &Json) -> Read<usize> {
    json.as_u64()
        .map(|number| number as usize)
        .ok_or_else(|| format!("{json} is not the number of a state"))
}

/// Of a state that is numbered from 1.
fn place(json: &Json) -> Read<usize> {
    index(json)?
        .checked_sub(1)
        .ok_or_else(|| "its states must be numbered from 1".to_owned())
}

fn recorded(
    number: usize,
    state: &Json,
    action: Option<String>,
    read: fn(&Json) -> Read,
) -> Read<Recorded> {
    let fields = state
        .as_object()
        .ok_or_else(|| format!("state {number} is not an object"))?
        .iter();
    let field = |(name, value): (&String, &Json)| {
        Ok((
            name.clone(),
            read(value).map_err(|why| format!("in {name} of state {number}, {why}"))?,
        ))
    };
    let fields = fields.filter(|field| !field.0.starts_with('#') && !field.0.starts_with("mbt::"));
    Ok(Recorded {
        action,
        fields: fields.map(field).collect::<Read<_>>()?,
    })
}

fn itf(json: &Json, states: &[Json]) -> Read<Parts> {
    let constants = json["params"].as_array().map_or(&[][..], Vec::as_slice);
    let state = |(number, state): (usize, &Json)| {
        let action = state["#meta"]["action"].as_str().or(state[ACTION_TAKEN].as_str());
        let mut state = recorded(number, state, action.map(str::to_owned), Pattern::of_itf)?;
        state
            .fields
            .retain(|field| constants.iter().all(|constant| *constant != field.0));
        Ok(state)
    };
    let back = json.get("loop").filter(|back| !back.is_null()).map(index).transpose()?;
    Ok(((1..).zip(states).map(state).collect::<Read<_>>()?, back))
}

/// A state is `[NUMBER, FIELDS]`, and a step `[STATE, ACTION, STATE]`.
fn tlc(counterexample: &Json, states: &[Json]) -> Read<Parts> {
    let mut numbered = states
        .iter()
        .map(|state| Ok((place(&state[0])?, &state[1])))
        .collect::<Read<Vec<_>>>()?;
    numbered.sort_by_key(|state| state.0);
    if let Some(missing) = (0..numbered.len()).find(|&at| numbered[at].0 != at) {
        return Err(format!(
            "its states are not numbered 1, 2, 3 and so on, at state {}",
            missing + 1
        ));
    }

    let mut actions = vec![None; numbered.len()];
    let mut back = None;
    for step in counterexample["action"].as_array().into_iter().flatten() {
        let from = place(&step[0][0])?;
        let to = place(&step[2][0])?;
        match actions.get_mut(to) {
            Some(action) if from < to => *action = call(&step[1]),
            _ => back = Some(to),
        }
    }

    let state = |((at, state), action)| recorded(at + 1, state, action, Pattern::of_tlc);
    Ok((numbered.into_iter().zip(actions).map(state).collect::<Read<_>>()?, back))
}

fn call(action: &Json) -> Option<String> {
    let parameters = action["parameters"].as_array().into_iter().flatten().filter_map(Json::as_str);
    let arguments: Vec<String> =
        parameters.map(|name| action["context"][name].to_string()).collect();
    let name = action["name"].as_str()?;
    Some(if arguments.is_empty() {
        name.to_owned()
    } else {
        format!("{name}({})", arguments.join(", "))
    })
}

/// A saved behaviour, or what `eval --json` prints.
fn own(json: &Json, steps: &[Json]) -> Read<Parts> {
    if let Some(version) = json.get("version").filter(|version| **version != 1) {
        return Err(format!(
            "it is in version {version} of its format, and this tlars reads version 1"
        ));
    }
    let state = |(number, step): (usize, &Json)| {
        recorded(
            number,
            &step["state"],
            step["action"].as_str().map(str::to_owned),
            Pattern::of_text,
        )
    };
    Ok((
        (1..).zip(steps).map(state).collect::<Read<_>>()?,
        json["loop"].get("to").map(place).transpose()?,
    ))
}
