//! What a spec has read from outside its modules: files, the environment, and the output of
//! commands. A search can go on from another only if these are as they were.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What was read, in words, and a digest of what it held. The contents are not kept, as they may be
/// secret.
pub type Reading = (String, String);

const FILE: &str = "the file ";
const VARIABLE: &str = "the environment variable ";
const VARIABLE_NAMES: &str = "the list of environment variables";
const OUTPUT: &str = "the output of ";

/// The digest of what the run changes itself, or was seen to vary, so that nothing can be expected
/// of it.
const VARYING: &str = "varying";

#[derive(Default)]
pub struct Inputs {
    readings: Mutex<BTreeMap<String, Digest>>,
}

struct Digest {
    text: String,
    is_from_earlier_run: bool,
}

impl Inputs {
    fn readings(&self) -> MutexGuard<'_, BTreeMap<String, Digest>> {
        self.readings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn all(&self) -> Vec<Reading> {
        self.readings()
            .iter()
            .map(|(what, digest)| (what.clone(), digest.text.clone()))
            .collect()
    }

    /// Takes over what the run that is being resumed had read.
    pub fn adopt(&self, earlier: Vec<Reading>) {
        let adopted = earlier
            .into_iter()
            .map(|(what, text)| (what, Digest { text, is_from_earlier_run: true }));
        self.readings().extend(adopted);
    }

    fn note(&self, what: String, text: String) {
        self.readings()
            .entry(what)
            .or_insert(Digest { text, is_from_earlier_run: false });
    }

    pub(super) fn read_file(&self, path: &str, folder: &Path) -> std::io::Result<Vec<u8>> {
        let bytes = std::fs::read(locate(path, folder));
        self.note(format!("{FILE}{path}"), digest(bytes.as_deref().ok()));
        bytes
    }

    pub(super) fn note_written(&self, path: &str) {
        self.readings().insert(
            format!("{FILE}{path}"),
            Digest {
                text: VARYING.to_owned(),
                is_from_earlier_run: false,
            },
        );
    }

    pub(super) fn variable(&self, name: &str) -> Option<String> {
        let value = variable(name);
        self.note(format!("{VARIABLE}{name}"), digest(value.as_deref().map(str::as_bytes)));
        value
    }

    pub(super) fn all_variables(&self) -> Vec<(String, String)> {
        let names = variable_names();
        self.note(VARIABLE_NAMES.to_owned(), digest(Some(names.join("=").as_bytes())));
        names
            .into_iter()
            .filter_map(|name| self.variable(&name).map(|value| (name, value)))
            .collect()
    }

    /// A command is not run just to see whether its output has changed. False if that now turns out
    /// to be so.
    pub(super) fn note_output(&self, command: &str, output: &str) -> bool {
        let text = digest(Some(output.as_bytes()));
        let mut readings = self.readings();
        let fresh = Digest { text: text.clone(), is_from_earlier_run: false };
        let known = readings.entry(format!("{OUTPUT}{command}")).or_insert(fresh);
        if known.text == text || known.text == VARYING {
            return true;
        }
        if !known.is_from_earlier_run {
            known.text = VARYING.to_owned();
        }
        !known.is_from_earlier_run
    }
}

/// What would read differently now. `folder` is the spec's.
pub fn changed<'a>(readings: &'a [Reading], folder: &Path) -> Vec<&'a str> {
    let now = |what: &str| {
        if let Some(path) = what.strip_prefix(FILE) {
            Some(digest(std::fs::read(locate(path, folder)).ok().as_deref()))
        } else if let Some(name) = what.strip_prefix(VARIABLE) {
            Some(digest(variable(name).as_deref().map(str::as_bytes)))
        } else {
            (what == VARIABLE_NAMES).then(|| digest(Some(variable_names().join("=").as_bytes())))
        }
    };
    let differs =
        |(what, then): &&Reading| then != VARYING && now(what).is_some_and(|now| now != *then);
    readings.iter().filter(differs).map(|(what, _)| what.as_str()).collect()
}

/// Something that two runs have both read, and found different.
pub fn disagreement<'a>(these: &'a [Reading], those: &[Reading]) -> Option<&'a str> {
    let differ =
        |a: &Reading, b: &Reading| a.0 == b.0 && a.1 != b.1 && a.1 != VARYING && b.1 != VARYING;
    these
        .iter()
        .find(|this| those.iter().any(|that| differ(this, that)))
        .map(|(what, _)| what.as_str())
}

/// Nothing stands for what does not exist.
pub fn digest(bytes: Option<&[u8]>) -> String {
    let digest = |bytes: &[u8]| {
        format!("{} bytes with checksum {:08x}", bytes.len(), crc32fast::hash(bytes))
    };
    bytes.map_or("absent".to_owned(), digest)
}

/// A file is looked for in the working directory, as TLC does, and then beside the spec.
fn locate(path: &str, folder: &Path) -> PathBuf {
    Some(PathBuf::from(path))
        .filter(|path| path.exists())
        .unwrap_or_else(|| folder.join(path))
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
