//! Reading a trace from a file in any of the JSON formats, which are told apart by their fields.

use std::path::Path;

use serde_json::Value as Json;

use super::pattern::Pattern;
use super::read::{Read, array};
use super::{itf, saved, tlc_json};
use crate::base::diagnostic::Diagnostic;
use crate::load::{self, ErrorKind, Loaded};
use crate::report::Trace;

/// A trace from a file, ready to be replayed against a spec.
pub struct Recording {
    /// The file's name.
    pub name: String,
    /// Its names of actions guide an explanation, and are not checked.
    pub trace: Trace<Pattern>,
}

/// A trace from a file, ready to be opened in the stepper.
pub enum TraceFile {
    /// A behaviour that tlars saved.
    Saved {
        trace: Trace<String>,
        /// The guards that were switched off when its steps were taken.
        switched_off: Vec<String>,
    },
    /// Another tool's trace. Its states are known only once it has been replayed.
    Foreign(Recording),
}

impl Recording {
    pub fn read(path: &Path) -> Loaded<Recording> {
        let text = load::read(path).map_err(|error| ErrorKind::System.of(error))?;
        let name = path.to_string_lossy();

        let json = serde_json::from_str(&text).map_err(|why| format!("it is not JSON: {why}"));
        json.and_then(|json| Recording::of(&json, &name)).map_err(|why| {
            ErrorKind::Configuration.of(Diagnostic::new(format!("{name} is not a trace: {why}")))
        })
    }

    fn of(json: &Json, name: &str) -> Read<Recording> {
        let counterexample = json.get("counterexample").unwrap_or(json);
        let trace = if let Some(states) = json.get("states") {
            itf::read(json, array(states)?)?
        } else if let Some(states) = counterexample.get("state") {
            tlc_json::read(counterexample, array(states)?)?
        } else if let Some(steps) = json.get("trace") {
            saved::read_patterns(json, array(steps)?)?
        } else {
            let why = "it has neither the \"states\" of ITF nor the \"counterexample\" of TLC";
            return Err(why.to_owned());
        };

        if trace.is_empty() {
            return Err("it has no states".to_owned());
        }
        if trace.lasso.as_ref().is_some_and(|lasso| lasso.to > trace.len()) {
            return Err("its loop leads to a state that it does not have".to_owned());
        }
        Ok(Recording { name: name.to_owned(), trace })
    }
}

impl TraceFile {
    /// Reads the text of the file `name`. The error is a whole message.
    pub fn parse(text: &str, name: &str) -> Result<TraceFile, String> {
        use saved::{FORMAT, VERSION};

        let malformed = |why: String| format!("{name} is not a saved behaviour: {why}");
        let json: Json = serde_json::from_str(text).map_err(|why| malformed(why.to_string()))?;
        let has_states = ["states", "state", "counterexample"]
            .iter()
            .any(|field| json.get(field).is_some());

        match (json["format"].as_str(), json["version"].as_u64()) {
            (Some(FORMAT), Some(VERSION)) => {
                let (trace, switched_off) = saved::read(text).map_err(malformed)?;
                Ok(TraceFile::Saved { trace, switched_off })
            }
            (Some(FORMAT), Some(other)) => Err(format!(
                "{name} is a behaviour in version {other} of the format, and this tlars reads \
                 version {VERSION}"
            )),
            (None, _) if has_states => {
                Recording::of(&json, name).map(TraceFile::Foreign).map_err(malformed)
            }
            _ => Err(malformed(format!("it lacks \"format\": \"{FORMAT}\" or a \"version\""))),
        }
    }
}
