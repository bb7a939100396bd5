//! Saved behaviours, tlars's own format. Users keep these files, so a field may be added to a
//! version but never changed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::pattern::Pattern;
use super::read::{self, Read};
use crate::report::{Lasso, Step, Trace};

pub(super) const FORMAT: &str = "tlars-behaviour";
pub(super) const VERSION: u64 = 1;

/// The file's fields.
#[derive(Serialize, Deserialize)]
struct Saved {
    format: String,
    version: u64,
    /// The module's name, for people.
    #[serde(default)]
    spec: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    switched_off: Vec<String>,
    trace: Vec<SavedStep>,
    #[serde(default, rename = "loop", skip_serializing_if = "Option::is_none")]
    lasso: Option<Lasso>,
}

#[derive(Serialize, Deserialize)]
struct SavedStep {
    action: String,
    /// TLA+ text for each variable, with the fields of records in alphabetical order.
    state: BTreeMap<String, String>,
}

/// The text of the file for a trace of the module `spec`, taken with the guards `switched_off`.
pub fn write(trace: &Trace, spec: &str, switched_off: &[String]) -> String {
    let Trace { steps, lasso } = trace.to_text();
    let saved_step = |step: Step<String>| SavedStep {
        action: step.action,
        state: step.state.into_iter().collect(),
    };

    let saved = Saved {
        format: FORMAT.to_owned(),
        version: VERSION,
        spec: spec.to_owned(),
        switched_off: switched_off.to_vec(),
        trace: steps.into_iter().map(saved_step).collect(),
        lasso,
    };
    serde_json::to_string_pretty(&saved).unwrap_or_default() + "\n"
}

/// The trace in a file, and the guards that were switched off.
pub(super) fn read(text: &str) -> Read<(Trace<String>, Vec<String>)> {
    let saved: Saved = serde_json::from_str(text).map_err(|why| why.to_string())?;

    let step = |saved: SavedStep| Step::new(&saved.action, saved.state.into_iter().collect());
    let steps = saved.trace.into_iter().map(step).collect();
    Ok((Trace { steps, lasso: saved.lasso }, saved.switched_off))
}

/// The trace in a file, for a replay. This also takes what `eval --json` prints, which has the same
/// `trace` and `loop`.
pub(super) fn read_patterns(file: &Json, steps: &[Json]) -> Read<Trace<Pattern>> {
    if let Some(version) = file.get("version").filter(|version| **version != VERSION) {
        return Err(format!(
            "it is in version {version} of its format, and this tlars reads version {VERSION}"
        ));
    }

    let mut trace = Trace::default();
    for (number, step) in (1..).zip(steps) {
        trace
            .steps
            .push(read::step(number, step["action"].as_str(), &step["state"], read_value)?);
    }
    if let Some(to) = file["loop"].get("to") {
        trace.lasso = Some(Lasso::back_to(read::index_from_one(to)?, ""));
    }
    Ok(trace)
}

fn read_value(json: &Json) -> Read {
    let Some(text) = json.as_str() else {
        return Err(format!("{} stands where a string should", read::brief(json)));
    };
    Ok(Pattern::of_literal(text).unwrap_or_else(|| Pattern::Text(text.to_owned())))
}
