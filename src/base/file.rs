//! Writing files so that they appear whole or not at all: the content goes to a temporary file in
//! the same folder, which is then renamed.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::diagnostic::Diagnostic;

const BUFFER_BYTES: usize = 64 << 10;

/// Writes one file. If `content` fails, a file that was at `path` is as it was.
///
/// What a rename would harm or cannot reach is written in place: a link, a device, a pipe, or a
/// file in a folder that takes no new one.
pub fn write(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    match Staged::replacing(path) {
        Some(mut staged) => {
            content(staged.writer())?;
            staged.publish(path)
        }
        None => {
            // This is also where a path that cannot be written gets its error.
            let mut out = BufWriter::new(File::create(path)?);
            content(&mut out)?;
            out.flush()
        }
    }
}

/// [`write()`], for content that is at hand.
pub fn write_bytes(path: &Path, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    write(path, |out| out.write_all(bytes.as_ref()))
}

/// Adds to the end of a file, which is made if need be.
pub fn append(path: &Path, bytes: &[u8]) -> io::Result<()> {
    File::options().create(true).append(true).open(path)?.write_all(bytes)
}

/// Writes several files, and makes their folders. None appears until all are written. Without
/// `force`, it is an error if one exists.
pub fn write_all(files: &[(PathBuf, &[u8])], force: bool) -> Result<(), Diagnostic> {
    if let Some((path, _)) = files.iter().find(|(path, _)| path.is_dir()) {
        return Err(cannot_write(path, io::ErrorKind::IsADirectory.into()));
    }
    if !force
        && let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok())
    {
        let message = format!("{} already exists", path.display());
        return Err(Diagnostic::new(message).help("--force overwrites it"));
    }

    let stage = |path: &Path, bytes: &[u8]| {
        fs::create_dir_all(folder_of(path))?;
        let mut staged = Staged::beside(path)?;
        staged.writer().write_all(bytes)?;
        staged.close()
    };
    let mut temporaries = Vec::new();
    for (path, bytes) in files {
        temporaries.push(stage(path, bytes).map_err(|why| cannot_write(path, why))?);
    }

    for (temporary, (path, _)) in temporaries.into_iter().zip(files) {
        let renamed = if force {
            temporary.persist(path)
        } else {
            temporary.persist_noclobber(path)
        };
        renamed.map_err(|why| cannot_write(path, why.error))?;
    }
    Ok(())
}

/// The error that users see when writing fails.
pub fn cannot_write(path: &Path, why: io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot write {}: {why}", path.display()))
}

/// A file that is being written under a temporary name. Dropping it removes it.
pub struct Staged {
    writer: BufWriter<File>,
    temporary: TempPath,
}

impl Staged {
    /// Under a name of the caller's choice, so that killed runs leave at most one such file.
    pub fn at(temporary: &Path) -> io::Result<Staged> {
        let file = File::create(temporary)?;
        Ok(Staged::new(file, TempPath::try_from_path(temporary)?))
    }

    /// Under a random name, in the folder of `path`.
    fn beside(path: &Path) -> io::Result<Staged> {
        // Made as any file is, so that it gets the usual permissions.
        let made = tempfile::Builder::new().make_in(folder_of(path), |name| File::create_new(name));
        let (file, temporary) = made?.into_parts();
        Ok(Staged::new(file, temporary))
    }

    /// A file that can take the place of `path`, and has its permissions.
    fn replacing(path: &Path) -> Option<Staged> {
        let old = match path.symlink_metadata() {
            Ok(old) => old,
            Err(why) if why.kind() == io::ErrorKind::NotFound => return Staged::beside(path).ok(),
            Err(_) => return None,
        };
        if !old.is_file() || has_other_names(&old) {
            return None;
        }

        // A rename would get past the protection of a read-only file.
        File::options().write(true).open(path).ok()?;

        let staged = Staged::beside(path).ok()?;
        staged.writer.get_ref().set_permissions(old.permissions()).ok()?;
        Some(staged)
    }

    fn new(file: File, temporary: TempPath) -> Staged {
        Staged {
            writer: BufWriter::with_capacity(BUFFER_BYTES, file),
            temporary,
        }
    }

    pub fn writer(&mut self) -> &mut BufWriter<File> {
        &mut self.writer
    }

    /// Gives the file its name, in a way that outlasts a power cut.
    pub fn publish_durably(self, path: &Path) -> io::Result<()> {
        self.writer.into_inner()?.sync_all()?;
        rename_durably(&self.temporary, path)
    }

    fn publish(self, path: &Path) -> io::Result<()> {
        let temporary = self.close()?;

        // A file that is a mount point, as in a container, can be written but not replaced.
        fs::rename(&temporary, path).or_else(|_| fs::copy(&temporary, path).map(drop))
    }

    fn close(self) -> io::Result<TempPath> {
        self.writer.into_inner()?;
        Ok(self.temporary)
    }
}

/// Renames a file, and waits until its folder is on the disk.
pub fn rename_durably(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)?;

    // Not every system can flush a folder.
    let _ = File::open(folder_of(to)).and_then(|folder| folder.sync_all());
    Ok(())
}

fn folder_of(path: &Path) -> PathBuf {
    Path::new(".").join(path.parent().unwrap_or(Path::new("")))
}

/// Whether a file has hard links, which a rename would leave with the old content.
#[cfg(unix)]
fn has_other_names(file: &fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &fs::Metadata) -> bool {
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("trace.json");
        write_bytes(&path, "old").unwrap();

        let outcome = write(&path, |out| {
            out.write_all(b"half")?;
            Err(io::Error::other("failed"))
        });

        assert!(outcome.is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_missing_folder_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let outcome = write_bytes(&folder.path().join("missing/trace.json"), "");
        assert_eq!(outcome.unwrap_err().kind(), io::ErrorKind::NotFound);
    }

    #[test]
    #[cfg(unix)]
    fn links_and_permissions_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};

        let folder = tempfile::tempdir().unwrap();
        let [file, soft, hard] = ["file", "soft", "hard"].map(|name| folder.path().join(name));
        write_bytes(&file, "first").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
        write_bytes(&file, "second").unwrap();
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);

        symlink(&file, &soft).unwrap();
        write_bytes(&soft, "third").unwrap();
        assert_eq!(fs::read_to_string(&file).unwrap(), "third");

        fs::hard_link(&file, &hard).unwrap();
        write_bytes(&hard, "fourth").unwrap();
        assert_eq!(fs::read_to_string(&file).unwrap(), "fourth");
    }
}
