//! Noticing that the files of a spec have been edited.

use std::path::PathBuf;
use std::sync::Arc;

use crate::base::source::Sources;

/// The contents of some files at one time.
#[derive(Default)]
pub struct Snapshot {
    /// A file that could not be read has no bytes.
    files: Vec<(PathBuf, Option<Vec<u8>>)>,
}

impl Snapshot {
    /// Reads those of the sources that are files on disk.
    pub fn of(sources: &Sources) -> Arc<Snapshot> {
        let paths = sources.all().map(|source| PathBuf::from(&*source.name));
        Snapshot::read(paths.filter(|path| path.extension().is_some() && path.is_file()))
    }

    /// Reads the same files again.
    pub fn retake(&self) -> Arc<Snapshot> {
        Snapshot::read(self.files.iter().map(|(path, _)| path.clone()))
    }

    /// Whether some file has changed since the snapshot was taken.
    pub fn is_stale(&self) -> bool {
        self.files.iter().any(|(path, bytes)| std::fs::read(path).ok() != *bytes)
    }

    fn read(paths: impl Iterator<Item = PathBuf>) -> Arc<Snapshot> {
        let files = paths.map(|path| (path.clone(), std::fs::read(path).ok())).collect();
        Arc::new(Snapshot { files })
    }
}
