//! The file in which proved obligations are remembered. It only saves time, so a failure to read
//! or write it is no error.
//!
//! It is the user's own, and not beside a spec: a cache that came with someone's files could claim
//! anything.

use std::path::PathBuf;

use crate::base::file;
use crate::prove::proof::Memory;

/// A file that has grown past this many bytes is started again.
const MAX_SIZE: u64 = 16 << 20;

/// What earlier runs have proved, unless this one is `fresh`. What it proves is added either way.
pub fn memory(is_fresh: bool) -> Memory {
    let Some(path) = path() else { return Memory::new("", |_| {}) };
    if let Some(folder) = path.parent() {
        let _ = std::fs::create_dir_all(folder);
    }
    let is_usable = match std::fs::metadata(&path) {
        Ok(found) if found.len() > MAX_SIZE => std::fs::remove_file(&path).is_ok(),
        Ok(found) => found.is_file(),
        Err(_) => true,
    };
    if !is_usable {
        return Memory::new("", |_| {});
    }

    let stored = if is_fresh {
        Vec::new()
    } else {
        std::fs::read(&path).unwrap_or_default()
    };

    // The line end comes first, so that a line which was cut short does not spoil the next.
    let store = move |line: &str| drop(file::append(&path, format!("\n{line}").as_bytes()));
    Memory::new(&String::from_utf8_lossy(&stored), store)
}

fn path() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
    let caches = variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(std::env::home_dir()?.join(".cache")))?;
    Some(caches.join("tlars").join("proofs"))
}
