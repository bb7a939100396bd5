//! Finding and reading modules: beside the spec first, then in the included folders, then among the
//! bundled ones.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use include_dir::{Dir, include_dir};
use rustc_hash::FxHashMap;

use super::sections;
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Source;
use crate::resolve::{Finder, Text};
use crate::syntax;

static BUNDLED: Dir = include_dir!("$CARGO_MANIFEST_DIR/tla");

/// The places where modules are looked for.
#[derive(Default)]
pub struct Folders {
    /// In the order in which they are searched.
    folders: Vec<PathBuf>,
    /// The modules of the LaTeX document that the spec is in, by name. They are found before any
    /// file.
    pub typeset: Vec<(String, Result<Text, Diagnostic>)>,
    pub unsaved: Unsaved,
    /// The spec's own file, in which more modules may follow it.
    pub spec: Option<Text>,
}

/// The texts in an editor, which stand in for the files of the same paths.
pub type Unsaved = FxHashMap<PathBuf, Arc<str>>;

impl Folders {
    /// Searches `first`, then `include`, then the folders of `TLA_LIBRARY`.
    pub fn new(first: &Path, include: &[PathBuf]) -> Folders {
        let library = std::env::var_os("TLA_LIBRARY").unwrap_or_default();
        let library = std::env::split_paths(&library);

        let mut folders = vec![first.to_owned()];
        folders.extend_from_slice(include);
        folders.extend(library.filter(|folder| !folder.as_os_str().is_empty()));
        Folders { folders, ..Folders::default() }
    }

    /// Adds a folder to search after the others.
    pub fn add(&mut self, folder: &Path) {
        self.folders.push(folder.to_owned());
    }
}

impl Finder for Folders {
    fn find(&self, module: &str) -> Result<Option<Text>, Diagnostic> {
        if let Some((_, text)) = self.typeset.iter().find(|(name, _)| name == module) {
            return text.clone().map(Some);
        }

        for folder in &self.folders {
            let path = folder.join(format!("{module}.tla"));
            if let Some(text) = self.unsaved.get(&path) {
                return Ok(Some(user_text(&path, text.to_string())));
            }
            if path.is_file() {
                return module_text(&path).map(Some);
            }
        }

        if let Some(spec) = &self.spec
            && let Some(text) = sections::later_module(module, &spec.text)
        {
            return Ok(Some(Text { text, ..spec.clone() }));
        }
        Ok(self.bundled(module))
    }

    fn bundled(&self, module: &str) -> Option<Text> {
        let name = format!("{module}.tla");
        let text = BUNDLED.get_file(&name)?.contents_utf8()?.to_owned();
        Some(Text { name, text, bundled: true })
    }

    fn known(&self) -> Vec<String> {
        let on_disk = self.folders.iter().flat_map(|folder| files_in(folder, "tla"));
        let mut names: Vec<String> = on_disk.map(|path| stem(&path)).collect();
        names.extend(BUNDLED.files().map(|file| stem(file.path())));
        names
    }
}

/// Whether a source has the name and the text of a bundled module.
pub fn is_bundled(source: &Source) -> bool {
    let bundled = BUNDLED.get_file(&*source.name);
    bundled.is_some_and(|file| file.contents() == source.text.as_bytes())
}

/// The name of a file, without its folder and extension.
pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The folder of a file. It is empty for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// The files of a folder that have this extension, in the order of their names.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    // The empty path stands for the current folder, but cannot be listed.
    let Ok(entries) = std::fs::read_dir(Path::new(".").join(folder)) else { return Vec::new() };

    let mut paths: Vec<PathBuf> = entries
        .flatten()
        .map(|entry| folder.join(entry.file_name()))
        .filter(|path| path.extension() == Some(extension.as_ref()))
        .collect();
    paths.sort();
    paths
}

/// The file of a spec, which may have been named without `.tla`.
pub fn spec_path(path: &Path) -> PathBuf {
    if is_latex(path) {
        path.to_owned()
    } else {
        with_extension(path, "tla")
    }
}

/// Whether a path ends in `.tex`, in any case.
pub fn is_latex(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tex"))
}

/// Adds an extension to a path, unless it has it or is that of a file already.
pub fn with_extension(path: &Path, extension: &str) -> PathBuf {
    if path.is_file() || path.extension() == Some(extension.as_ref()) {
        path.to_owned()
    } else {
        path.with_added_extension(extension)
    }
}

/// The text of a module that is not bundled, under the name of its file.
pub fn user_text(path: &Path, text: String) -> Text {
    let name = path.to_string_lossy().into_owned();
    Text { name, text, bundled: false }
}

/// Reads the file of a module.
pub fn module_text(path: &Path) -> Result<Text, Diagnostic> {
    Ok(user_text(path, read(path)?))
}

/// The file with a spec's own configuration: `SPEC.cfg`, or else the spec's file if it has a CONFIG
/// block.
pub fn own_configuration(spec: &Path) -> Option<PathBuf> {
    let beside = spec.with_extension("cfg");
    if beside.is_file() {
        return Some(beside);
    }

    let has_block = is_tla(spec) && read_configuration(spec).is_ok();
    has_block.then(|| spec.to_owned())
}

/// Reads a configuration: the CONFIG block of a `.tla` file, or the whole of any other.
pub fn read_configuration(path: &Path) -> Result<String, Diagnostic> {
    let text = read(path)?;
    if !is_tla(path) {
        return Ok(text);
    }

    let name = stem(path);
    sections::configuration(&name, &text).ok_or_else(|| {
        let help =
            format!("after the module, put one between `---- CONFIG {name} ----` and `====`");
        Diagnostic::new(format!("{} has no configuration in it", path.display())).help(help)
    })
}

fn is_tla(path: &Path) -> bool {
    path.extension() == Some("tla".as_ref())
}

/// Reads a file as text. If it cannot be read, the error suggests one of a similar name.
pub fn read(path: &Path) -> Result<String, Diagnostic> {
    let bytes = read_bytes(path).map_err(|why| Diagnostic {
        help: similar_file(path).map(|meant| format!("did you mean {}?", meant.display())),
        ..Diagnostic::new(format!("cannot read {}: {why}", path.display()))
    })?;

    syntax::decode(&bytes).map_err(|error| Diagnostic {
        message: format!("{}: {}", path.display(), error.message),
        ..error
    })
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    // One byte too many shows that the file is past the limit, even if it has no end.
    let limit = syntax::MAX_BYTES as u64 + 1;
    let mut bytes = Vec::new();
    File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The file that `path` is most likely a misspelling of, in its folder and with its extension.
fn similar_file(path: &Path) -> Option<PathBuf> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let others = files_in(path.parent().unwrap_or(path), &extension);

    let stems: Vec<String> = others.iter().map(|other| stem(other)).collect();
    let meant = closest(&stem(path), stems.iter().map(String::as_str))?;
    others.into_iter().find(|other| stem(other) == meant)
}
