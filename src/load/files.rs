//! Finding and reading modules: beside the spec first, then in the included folders, then among the
//! bundled ones.

use std::io::Read;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::{Unsaved, sections};
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Source;
use crate::resolve::{Finder, Text};

static BUNDLED: Dir = include_dir!("$CARGO_MANIFEST_DIR/tla");

#[derive(Default)]
pub struct Folders {
    folders: Vec<PathBuf>,
    /// The modules of the LaTeX document that the spec is in, by name. They are found before any
    /// file.
    pub typeset: Vec<(String, Result<Text, Diagnostic>)>,
    pub unsaved: Unsaved,
    /// The spec's own file, in which more modules may follow it.
    pub spec: Option<Text>,
}

impl Folders {
    pub fn new(first: &Path, include: &[PathBuf]) -> Folders {
        let library = std::env::var_os("TLA_LIBRARY").unwrap_or_default();
        let library =
            std::env::split_paths(&library).filter(|folder| !folder.as_os_str().is_empty());
        let folders = [first.to_owned()]
            .into_iter()
            .chain(include.iter().cloned())
            .chain(library)
            .collect();
        Folders { folders, ..Folders::default() }
    }

    pub fn add(&mut self, folder: &Path) {
        self.folders.push(folder.to_owned());
    }
}

impl Finder for Folders {
    fn find(&self, module: &str) -> Result<Option<Text>, Diagnostic> {
        if let Some((_, text)) = self.typeset.iter().find(|(name, _)| name == module) {
            return text.clone().map(Some);
        }
        let mut paths = self.folders.iter().map(|folder| folder.join(format!("{module}.tla")));
        match paths.find(|path| self.unsaved.contains_key(path) || path.is_file()) {
            Some(path) if let Some(text) = self.unsaved.get(&path) => Ok(Some(Text {
                name: path.to_string_lossy().into_owned(),
                text: text.to_string(),
                bundled: false,
            })),
            Some(path) => module_text(&path).map(Some),
            None => {
                let later = |spec: &Text| {
                    Some(Text {
                        text: sections::later_module(module, &spec.text)?,
                        ..spec.clone()
                    })
                };
                Ok(self.spec.as_ref().and_then(later).or_else(|| self.bundled(module)))
            }
        }
    }

    fn bundled(&self, module: &str) -> Option<Text> {
        let name = format!("{module}.tla");
        Some(Text {
            text: BUNDLED.get_file(&name)?.contents_utf8()?.to_owned(),
            name,
            bundled: true,
        })
    }

    fn known(&self) -> Vec<String> {
        let on_disk = self.folders.iter().flat_map(|folder| files_in(folder, "tla"));
        on_disk
            .chain(BUNDLED.files().map(|file| file.path().to_owned()))
            .map(|path| stem(&path))
            .collect()
    }
}

pub fn is_bundled(source: &Source) -> bool {
    BUNDLED
        .get_file(&*source.name)
        .is_some_and(|file| file.contents() == source.text.as_bytes())
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// In the order of their names.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries
        .map(|entry| folder.join(entry.file_name()))
        .filter(|path| path.extension() == Some(extension.as_ref()))
        .collect();
    paths.sort();
    paths
}

/// A spec may be named without `.tla`.
pub fn spec_path(path: &Path) -> PathBuf {
    if is_latex(path) {
        path.to_owned()
    } else {
        with_extension(path, "tla")
    }
}

pub fn is_latex(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tex"))
}

pub fn with_extension(path: &Path, extension: &str) -> PathBuf {
    if path.is_file() || path.extension() == Some(extension.as_ref()) {
        path.to_owned()
    } else {
        path.with_added_extension(extension)
    }
}

pub fn module_text(path: &Path) -> Result<Text, Diagnostic> {
    Ok(Text {
        name: path.to_string_lossy().into_owned(),
        text: read(path)?,
        bundled: false,
    })
}

/// The file with a spec's own configuration: `SPEC.cfg`, or else the spec's file if it has a CONFIG
/// block.
pub fn own_configuration(spec: &Path) -> Option<PathBuf> {
    let beside = Some(spec.with_extension("cfg")).filter(|path| path.is_file());
    let has_block = |path: &PathBuf| {
        path.extension() == Some("tla".as_ref()) && read_configuration(path).is_ok()
    };
    beside.or_else(|| Some(spec.to_owned()).filter(has_block))
}

pub fn read_configuration(path: &Path) -> Result<String, Diagnostic> {
    sections::configuration(path, &read(path)?).ok_or_else(|| {
        let help = format!(
            "after the module, put one between `---- CONFIG {} ----` and `====`",
            stem(path)
        );
        Diagnostic::new(format!("{} has no configuration in it", path.display())).help(help)
    })
}

pub fn read(path: &Path) -> Result<String, Diagnostic> {
    // One byte too many shows that it is past the limit, even if it has no end.
    let mut bytes = Vec::new();
    let most = crate::syntax::MAX_BYTES as u64 + 1;
    std::fs::File::open(path)
        .and_then(|file| file.take(most).read_to_end(&mut bytes))
        .map_err(|why| {
            let others = files_in(
                path.parent().unwrap_or(path),
                &path.extension().unwrap_or_default().to_string_lossy(),
            );
            let stems: Vec<String> = others.iter().map(|other| stem(other)).collect();
            let meant = closest(&stem(path), stems.iter().map(String::as_str))
                .and_then(|meant| others.iter().find(|other| stem(other) == meant));
            Diagnostic {
                help: meant.map(|meant| format!("did you mean {}?", meant.display())),
                ..Diagnostic::new(format!("cannot read {}: {why}", path.display()))
            }
        })?;

    crate::syntax::decode(&bytes).map_err(|error| Diagnostic {
        message: format!("{}: {}", path.display(), error.message),
        ..error
    })
}
