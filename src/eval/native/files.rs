//! Reading and writing files.

use std::io::{ErrorKind, Write};

use crate::eval::machine::Machine;
use crate::value::{Error, Result, Value, error};

pub(super) fn read_text(m: &Machine, path: &str) -> Result<String> {
    wait_until_needed(m)?;
    as_text(path, read_file(m, path))
}

/// A missing file counts as empty.
pub(super) fn read_if_present(m: &Machine, path: &str) -> Result<String> {
    wait_until_needed(m)?;
    match read_file(m, path) {
        Err(why) if matches!(why.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(String::new())
        }
        bytes => as_text(path, bytes),
    }
}

/// Every read of a file by a spec comes here.
pub(super) fn read_file(m: &Machine, path: &str) -> std::io::Result<Vec<u8>> {
    m.host.inputs.read_file(path, &m.host.settings.folder)
}

pub(super) fn write(m: &Machine, path: &str, content: impl AsRef<[u8]>, append: bool) -> Result {
    if permit(m, &format!("write {path}"))? {
        m.host.inputs.note_written(path);
        let folder = std::path::Path::new(path).parent().map_or(Ok(()), std::fs::create_dir_all);
        let file = folder.and_then(|()| {
            std::fs::File::options()
                .create(true)
                .write(true)
                .append(append)
                .truncate(!append)
                .open(path)
        });
        file.and_then(|mut file| file.write_all(content.as_ref()))
            .map_err(|why| error(format!("cannot write {path}: {why}")))?;
    }
    Ok(Value::TRUE)
}

/// Whether to go on and do it.
pub(super) fn permit(m: &Machine, deed: &str) -> Result<bool> {
    if !m.host.settings.allow_io || m.patience.is_some() {
        return Err(error(format!("the spec wants to {deed}; if you trust it, pass --allow-io")));
    }
    Ok(!m.is_muted())
}

/// Fails in an evaluation that is only tried ahead of need, which must read nothing.
pub(super) fn wait_until_needed(m: &Machine) -> Result<()> {
    if m.patience.is_some() {
        Err(error("reading waits until the value is needed"))
    } else {
        Ok(())
    }
}

pub(super) fn cannot_read(path: &str, why: impl std::fmt::Display) -> Box<Error> {
    error(format!("cannot read {path}: {why}"))
}

fn as_text(path: &str, bytes: std::io::Result<Vec<u8>>) -> Result<String> {
    String::from_utf8(bytes.map_err(|why| cannot_read(path, why))?)
        .map_err(|why| cannot_read(path, why))
}
