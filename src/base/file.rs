//! Writing files that appear whole or not at all.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::diagnostic::Diagnostic;

/// Writes every file under a temporary name before any gets its own.
pub fn write_all(files: &[(PathBuf, &[u8])], force: bool) -> Result<(), Diagnostic> {
    let failed = |path: &Path, why: std::io::Error| {
        Diagnostic::new(format!("cannot write {}: {why}", path.display()))
    };
    if let Some((path, _)) = files.iter().find(|(path, _)| path.is_dir()) {
        return Err(failed(path, std::io::ErrorKind::IsADirectory.into()));
    }

    if let Some((path, _)) =
        files.iter().find(|(path, _)| !force && path.symlink_metadata().is_ok())
    {
        return Err(Diagnostic::new(format!("{} already exists", path.display()))
            .help("--force overwrites it"));
    }

    let stage = |path: &Path, bytes: &[u8]| {
        let folder = Path::new(".").join(path.parent().unwrap_or(Path::new("")));
        std::fs::create_dir_all(&folder)?;
        // Made as any file is, so that it gets the usual permissions.
        let mut staged =
            tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
        staged.write_all(bytes).map(|()| staged)
    };
    let staged = files
        .iter()
        .map(|(path, bytes)| Ok((stage(path, bytes).map_err(|why| failed(path, why))?, path)));
    for (file, path) in staged.collect::<Result<Vec<_>, Diagnostic>>()? {
        let kept = if force {
            file.persist(path)
        } else {
            file.persist_noclobber(path)
        };
        kept.map_err(|why| failed(path, why.error))?;
    }
    Ok(())
}
