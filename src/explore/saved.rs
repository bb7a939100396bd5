//! Saved behaviours. Users keep these files, so a field may be added to a version but never
//! changed.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::spec::Spec;
use super::{Answer, Problem};
use crate::check::Report;
use crate::check::replay::Recording;
use crate::value::Value;

const FORMAT: &str = "tlars-behaviour";
const VERSION: u64 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub struct Saved {
    format: String,
    version: u64,
    /// The module's name, for people.
    #[serde(default)]
    pub(super) spec: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) switched_off: Vec<String>,
    pub(super) trace: Vec<SavedStep>,
    #[serde(default, rename = "loop", skip_serializing_if = "Option::is_none")]
    pub(super) lasso: Option<Lasso>,
    /// In place of the steps, for a file that another tool wrote: they are known only once a spec
    /// has followed it.
    #[serde(skip)]
    pub(super) foreign: Option<Arc<Recording>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct SavedStep {
    pub action: String,
    /// TLA+ text for each variable, with the fields of records in alphabetical order.
    pub state: BTreeMap<String, String>,
    /// The same as values, unless the step was read from a file.
    #[serde(skip)]
    pub values: Vec<(String, Value)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Lasso {
    /// The state that the last one leads back to, from 1.
    pub to: usize,
    action: String,
}

/// How a behaviour is written, as the name of its file says.
#[derive(Clone, Copy)]
pub enum Format {
    Behaviour,
    Itf,
}

impl Format {
    /// The endings that name other tools' formats are refused, so that they can come to mean those.
    pub fn of(path: &Path) -> Result<Format, String> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        match [".tla", ".cfg", ".dot", ".html"]
            .into_iter()
            .find(|ending| name.ends_with(ending))
        {
            Some(ending) => {
                Err(format!("cannot write a behaviour as {ending}; use a name such as trace.json"))
            }
            None if name.ends_with(".itf.json") => Ok(Format::Itf),
            None => Ok(Format::Behaviour),
        }
    }
}

impl Saved {
    pub(super) fn new(spec: String, trace: Vec<SavedStep>, switched_off: Vec<String>) -> Saved {
        Saved {
            format: FORMAT.to_owned(),
            version: VERSION,
            spec,
            switched_off,
            trace,
            lasso: None,
            foreign: None,
        }
    }

    pub fn of_report(spec: impl Into<String>, report: &Report) -> Saved {
        let steps = report.trace.iter().zip(&report.states);
        let steps = steps
            .map(|(step, state)| SavedStep::new(&step.action, state.iter().map(|v| (&*v.0, v.1))));
        let lasso = report.lasso.clone().map(|(back, action)| Lasso { to: back + 1, action });
        Saved {
            lasso,
            ..Saved::new(spec.into(), steps.collect(), Vec::new())
        }
    }

    pub fn read(path: &Path) -> Answer<Saved> {
        let text = crate::load::read(path).map_err(|error| Problem::system(error.message))?;
        Saved::parse(&text, &path.to_string_lossy())
    }

    pub(super) fn parse(text: &str, name: &str) -> Answer<Saved> {
        let malformed = |why: &dyn fmt::Display| {
            Problem::new(format!("{name} is not a saved behaviour: {why}"))
        };
        let json: serde_json::Value = serde_json::from_str(text).map_err(|why| malformed(&why))?;
        match (json["format"].as_str(), json["version"].as_u64()) {
            (Some(FORMAT), Some(VERSION)) => {
                serde_json::from_str(text).map_err(|why| malformed(&why))
            }
            (Some(FORMAT), Some(other)) => Err(Problem::new(format!(
                "{name} is a behaviour in version {other} of the format, and this tlars reads \
                 version {VERSION}"
            ))),
            (None, _)
                if ["states", "state", "counterexample"]
                    .iter()
                    .any(|field| json.get(field).is_some()) =>
            {
                let foreign =
                    Some(Arc::new(Recording::of(&json, name).map_err(|why| malformed(&why))?));
                Ok(Saved {
                    foreign,
                    ..Saved::new(String::new(), Vec::new(), Vec::new())
                })
            }
            _ => Err(malformed(&format!("it lacks \"format\": \"{FORMAT}\" or a \"version\""))),
        }
    }

    pub fn text(&self, format: Format) -> String {
        let text = match format {
            Format::Behaviour => serde_json::to_string_pretty(self),
            Format::Itf => serde_json::to_string_pretty(&super::itf::trace(self)),
        };
        text.unwrap_or_default() + "\n"
    }

    pub fn write(&self, path: &Path) -> Answer<()> {
        super::write(path, &self.text(Format::of(path).map_err(Problem::new)?))
    }
}

impl SavedStep {
    pub(super) fn new<'a>(
        action: &str,
        state: impl Iterator<Item = (&'a str, Value)>,
    ) -> SavedStep {
        let values: Vec<_> = state.map(|(name, value)| (name.to_owned(), value)).collect();
        let state = values.iter().map(|(name, value)| (name.clone(), value.to_string())).collect();
        SavedStep { action: action.to_owned(), state, values }
    }

    /// Whether the two have variables in common, and the same values for those.
    pub(super) fn agrees(&self, spec: &Spec, state: &[Value]) -> bool {
        let shared = spec
            .variables
            .iter()
            .zip(state)
            .filter_map(|(name, value)| Some((self.state.get(name)?, value)));
        let mut shared = shared.peekable();
        shared.peek().is_some()
            && shared.all(|(text, &value)| {
                *text == value.to_string() || *text == spec.orders.print(value)
            })
    }
}

impl fmt::Display for Lasso {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} leads from its last state to state {}", self.action, self.to)
    }
}
