//! All that is known of one open document.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::lines::Lines;
use super::repair::repaired;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileId, Sources, Span};
use crate::load::{self, Indexed, Unsaved};
use crate::resolve::{Index, Target};
use crate::syntax::tokens::is_word_character;
use crate::syntax::{self, ast};

/// A module or a configuration, parsed and resolved as far as it can be.
pub struct Analysis {
    /// The document as it stands. Its source may be a repair of it.
    pub lines: Lines,
    /// The document's place among the sources.
    pub file: FileId,
    pub sources: Sources,
    /// The names and their uses. For a configuration, they are those of the module beside it.
    pub index: Index,
    /// The syntax tree, if the document is a module that parses or could be repaired.
    pub tree: Option<ast::Module>,
    pub diagnostics: Vec<Diagnostic>,
    /// The names of the modules that it could extend.
    pub modules: Vec<String>,
    pub is_config: bool,
}

/// A module after any repair.
struct Parsed {
    text: String,
    tree: Option<ast::Module>,
    /// The syntax error in the text as it was given.
    error: Option<Diagnostic>,
}

impl Analysis {
    /// Analyses `text`, which the editor has for the file `path`.
    pub fn new(path: &Path, text: &Arc<str>, include: &[PathBuf], unsaved: &Unsaved) -> Analysis {
        if path.extension() == Some("cfg".as_ref()) {
            return Analysis::of_config(path, text, include, unsaved);
        }

        let module = parse_or_repair(text.to_string());
        let Indexed { sources, index, mut diagnostics, modules } =
            load::index(path, &module.text, include, unsaved);

        // The names that a repair took away would be reported as unknown.
        if let Some(error) = module.error {
            diagnostics = vec![error];
        }

        Analysis {
            lines: Lines::new(text),
            file: FileId::default(),
            sources,
            index,
            tree: module.tree,
            diagnostics,
            modules,
            is_config: false,
        }
    }

    /// A configuration takes its names from the module beside it, and only its syntax is checked.
    fn of_config(path: &Path, text: &Arc<str>, include: &[PathBuf], unsaved: &Unsaved) -> Analysis {
        let spec = path.with_extension("tla");
        let module = parse_or_repair(match unsaved.get(&spec) {
            Some(open) => open.to_string(),
            None => load::read(&spec).unwrap_or_default(),
        });
        let Indexed { mut sources, index, modules, .. } =
            load::index(&spec, &module.text, include, unsaved);

        let file = sources.add(&path.to_string_lossy(), text);
        let error = syntax::parse_config(text, file).err();
        Analysis {
            lines: Lines::new(text),
            file,
            sources,
            index,
            tree: None,
            diagnostics: Vec::from_iter(error),
            modules,
            is_config: true,
        }
    }

    /// Whether a span is in the document's own file.
    pub fn contains(&self, span: Span) -> bool {
        self.sources.get(span.file).name == self.sources.get(self.file).name
    }

    /// Whether a change to the file `path` could change this analysis.
    pub fn may_depend_on(&self, path: &Path) -> bool {
        // An error may be for want of the file.
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            return true;
        }

        // Folders can be spelt in many ways, so only names are compared.
        self.sources
            .all()
            .any(|source| Path::new(&*source.name).file_name() == path.file_name())
    }

    /// The name at an offset or just before it, and what it refers to.
    pub fn target(&self, offset: usize) -> Option<(Span, Target)> {
        let (span, mut target) = self.resolved_at(offset).or_else(|| self.top_level_at(offset))?;

        // A RECURSIVE declaration stands for the definition that it announces.
        if let Some(&definition) = self.index.announced.get(&target.span) {
            target.span = definition;
        }
        Some((span, target))
    }

    /// The shortest resolved name around an offset, or failing that the shortest that ends there.
    fn resolved_at(&self, offset: usize) -> Option<(Span, Target)> {
        let at = offset as u32;
        let touches = |span: &Span| span.file == self.file && span.start <= at && at <= span.end;
        let uses = self.index.uses.iter().filter(|(span, _)| touches(span));
        uses.min_by_key(|(span, _)| (span.end == at, span.end - span.start)).copied()
    }

    /// Takes the word at an offset for a name of the top level. This is only for text that the
    /// resolver has not seen: a configuration, or a unit that a repair took away.
    fn top_level_at(&self, offset: usize) -> Option<(Span, Target)> {
        let text = &self.lines.text;
        let start = text[..offset].trim_end_matches(|c| is_word_character(c) || c == '!').len();
        let end = text.len() - text[offset..].trim_start_matches(is_word_character).len();
        let word = &text[start..end];

        let source = &self.sources.get(self.file).text;
        let was_resolved = !self.is_config && source.get(start..end) == Some(word);
        if was_resolved {
            return None;
        }

        let (_, target) = self.index.names.iter().find(|(name, _)| name == word)?;
        let span = Span {
            file: self.file,
            start: start as u32,
            end: end as u32,
        };
        Some((span, *target))
    }

    /// The whole of the definition with this name, or else the name.
    pub fn extent(&self, name: Span) -> Span {
        self.index.extents.get(&name).copied().unwrap_or(name)
    }
}

fn parse_or_repair(text: String) -> Parsed {
    let parse = |text: &str| syntax::parse_module(text, FileId::default());
    let error = match parse(&text) {
        Ok(tree) => return Parsed { text, tree: Some(tree), error: None },
        Err(error) => Some(error),
    };
    match repaired(&text) {
        Some(text) => Parsed { tree: parse(&text).ok(), text, error },
        None => Parsed { text, tree: None, error },
    }
}
