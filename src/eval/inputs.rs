//! What a spec has read from outside its modules: files, the environment, and the output of
//! commands. A search can go on from another only if these are as they were.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What was read, in words, and a digest of what it held. The contents are not kept, as they may be
/// secret.
pub type Reading = (String, String);

/// How the description of each kind of reading begins.
const FILE: &str = "the file ";
const VARIABLE: &str = "the environment variable ";
const VARIABLE_NAMES: &str = "the list of environment variables";
const OUTPUT: &str = "the output of ";

/// The digest of what the run changes itself, or was seen to vary, so that nothing can be expected
/// of it.
const VARYING: &str = "varying";

/// The readings of one run. All reads go through it, so that none is missed.
#[derive(Default)]
pub struct Inputs {
    readings: Mutex<BTreeMap<String, Digest>>,
}

struct Digest {
    text: String,
    is_from_earlier_run: bool,
}

impl Digest {
    fn of_this_run(text: String) -> Digest {
        Digest { text, is_from_earlier_run: false }
    }
}

impl Inputs {
    fn readings(&self) -> MutexGuard<'_, BTreeMap<String, Digest>> {
        self.readings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Everything that has been read so far, in the order of the descriptions.
    pub fn all(&self) -> Vec<Reading> {
        self.readings()
            .iter()
            .map(|(what, digest)| (what.clone(), digest.text.clone()))
            .collect()
    }

    /// Takes over what the run that is being resumed had read.
    pub fn adopt(&self, earlier: Vec<Reading>) {
        let mut readings = self.readings();
        for (what, text) in earlier {
            readings.insert(what, Digest { text, is_from_earlier_run: true });
        }
    }

    /// Notes a reading, unless the same thing has been read before.
    fn note(&self, what: String, text: String) {
        self.readings().entry(what).or_insert(Digest::of_this_run(text));
    }

    /// Reads a file, and notes what it held. `folder` is the spec's.
    pub(super) fn read_file(&self, path: &str, folder: &Path) -> std::io::Result<Vec<u8>> {
        let bytes = std::fs::read(locate(path, folder));
        self.note(format!("{FILE}{path}"), digest(bytes.as_deref().ok()));
        bytes
    }

    /// Notes that the run writes a file, so that nothing is expected of its contents.
    pub(super) fn note_written(&self, path: &str) {
        let varying = Digest::of_this_run(VARYING.to_owned());
        self.readings().insert(format!("{FILE}{path}"), varying);
    }

    /// Reads an environment variable, and notes what it held.
    pub(super) fn variable(&self, name: &str) -> Option<String> {
        let value = variable(name);
        self.note(format!("{VARIABLE}{name}"), digest(value.as_deref().map(str::as_bytes)));
        value
    }

    /// Reads the whole environment, and notes the list of names and each value.
    pub(super) fn all_variables(&self) -> Vec<(String, String)> {
        let names = variable_names();
        self.note(VARIABLE_NAMES.to_owned(), digest_of_names(&names));
        names
            .into_iter()
            .filter_map(|name| self.variable(&name).map(|value| (name, value)))
            .collect()
    }

    /// Notes what a command has printed. False if the run that is being resumed saw something else.
    ///
    /// That can be found only here, since a command is not run just to see whether its output has
    /// changed.
    pub(super) fn note_output(&self, command: &str, output: &str) -> bool {
        let text = digest(Some(output.as_bytes()));
        let mut readings = self.readings();
        let fresh = Digest::of_this_run(text.clone());
        let known = readings.entry(format!("{OUTPUT}{command}")).or_insert(fresh);

        if known.text == text || known.text == VARYING {
            return true;
        }
        if known.is_from_earlier_run {
            return false;
        }
        known.text = VARYING.to_owned();
        true
    }
}

/// The descriptions of the readings that would come out differently now. `folder` is the spec's.
pub fn changed<'a>(readings: &'a [Reading], folder: &Path) -> Vec<&'a str> {
    let mut changed = Vec::new();
    for (what, then) in readings {
        if then != VARYING && read_again(what, folder).is_some_and(|now| now != *then) {
            changed.push(what.as_str());
        }
    }
    changed
}

/// The digest that a reading has now. The output of a command has none.
fn read_again(what: &str, folder: &Path) -> Option<String> {
    if let Some(path) = what.strip_prefix(FILE) {
        let bytes = std::fs::read(locate(path, folder)).ok();
        Some(digest(bytes.as_deref()))
    } else if let Some(name) = what.strip_prefix(VARIABLE) {
        Some(digest(variable(name).as_deref().map(str::as_bytes)))
    } else if what == VARIABLE_NAMES {
        Some(digest_of_names(&variable_names()))
    } else {
        None
    }
}

/// Something that two runs have both read, and found different.
pub fn disagreement<'a>(these: &'a [Reading], those: &[Reading]) -> Option<&'a str> {
    for (what, this) in these {
        let differs = |(other, that): &Reading| other == what && that != this && that != VARYING;
        if this != VARYING && those.iter().any(differs) {
            return Some(what);
        }
    }
    None
}

/// The length and the checksum of some contents, in words. `None` is what does not exist.
pub fn digest(bytes: Option<&[u8]>) -> String {
    match bytes {
        Some(bytes) => {
            format!("{} bytes with checksum {:08x}", bytes.len(), crc32fast::hash(bytes))
        }
        None => "absent".to_owned(),
    }
}

fn digest_of_names(names: &[String]) -> String {
    digest(Some(names.join("=").as_bytes()))
}

/// A file is looked for in the working directory, as TLC does, and then beside the spec.
fn locate(path: &str, folder: &Path) -> PathBuf {
    let as_written = PathBuf::from(path);
    if as_written.exists() {
        as_written
    } else {
        folder.join(path)
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var_os(name).map(|value| value.to_string_lossy().into_owned())
}

fn variable_names() -> Vec<String> {
    let mut names: Vec<String> = std::env::vars_os()
        .map(|(name, _)| name.to_string_lossy().into_owned())
        .collect();
    names.sort();
    names
}
