//! Reading and writing files for a spec, and the permission that it takes to write or to run a
//! command.

use std::io::ErrorKind;
use std::path::Path;

use crate::base::file;
use crate::eval::machine::Machine;
use crate::value::{Error, Result, Value, error};

/// The text of a file.
pub(super) fn read_text(m: &Machine, path: &str) -> Result<String> {
    wait_until_needed(m)?;
    as_text(path, read_file(m, path))
}

/// The text of a file, which is empty if the file is missing.
pub(super) fn read_if_present(m: &Machine, path: &str) -> Result<String> {
    wait_until_needed(m)?;
    match read_file(m, path) {
        Err(why) if matches!(why.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(String::new())
        }
        bytes => as_text(path, bytes),
    }
}

/// The bytes of a file. Every read of a file by a spec comes here, so that it is noted.
pub(super) fn read_file(m: &Machine, path: &str) -> std::io::Result<Vec<u8>> {
    m.host.inputs.read_file(path, &m.host.settings.folder)
}

/// Writes a file, and gives TRUE. It needs `--allow-io`.
pub(super) fn write(m: &Machine, path: &str, content: impl AsRef<[u8]>, mode: WriteMode) -> Result {
    if permit(m, &format!("write {path}"))? {
        m.host.inputs.note_written(path);
        write_file(path, content.as_ref(), mode)
            .map_err(|why| error(format!("cannot write {path}: {why}")))?;
    }
    Ok(Value::TRUE)
}

/// What becomes of the present contents of a file that is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WriteMode {
    Replace,
    Append,
}

fn write_file(path: &str, content: &[u8], mode: WriteMode) -> std::io::Result<()> {
    if let Some(folder) = std::path::Path::new(path).parent() {
        std::fs::create_dir_all(folder)?;
    }

    match mode {
        WriteMode::Replace => file::write_bytes(Path::new(path), content),
        WriteMode::Append => file::append(Path::new(path), content),
    }
}

/// Fails unless the spec may do what `deed` says. False if it may, but the evaluation is muted and
/// must not do it again.
pub(super) fn permit(m: &Machine, deed: &str) -> Result<bool> {
    if !m.host.settings.allow_io || m.listing_limit.is_some() {
        return Err(error(format!("the spec wants to {deed}; if you trust it, pass --allow-io")));
    }
    Ok(!m.is_muted())
}

/// Fails in an evaluation that is only tried ahead of need, which must read nothing.
pub(super) fn wait_until_needed(m: &Machine) -> Result<()> {
    if m.listing_limit.is_some() {
        Err(error("reading waits until the value is needed"))
    } else {
        Ok(())
    }
}

pub(super) fn cannot_read(path: &str, why: impl std::fmt::Display) -> Box<Error> {
    error(format!("cannot read {path}: {why}"))
}

fn as_text(path: &str, bytes: std::io::Result<Vec<u8>>) -> Result<String> {
    let bytes = bytes.map_err(|why| cannot_read(path, why))?;
    String::from_utf8(bytes).map_err(|why| cannot_read(path, why))
}
