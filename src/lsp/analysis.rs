//! All that is known of one open document.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::place::Lines;
use super::repair::repaired;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileId, Sources, Span};
use crate::load::{self, Indexed, Unsaved};
use crate::resolve::{Index, Target};
use crate::syntax::tokens::is_word_character;
use crate::syntax::{self, ast};

pub struct Analysis {
    /// The document as it stands. Its source may be a repair of it.
    pub lines: Lines,
    pub file: FileId,
    pub sources: Sources,
    /// For a configuration, that of the module beside it.
    pub index: Index,
    pub tree: Option<ast::Module>,
    pub diagnostics: Vec<Diagnostic>,
    pub modules: Vec<String>,
    pub is_config: bool,
}

impl Analysis {
    pub fn new(path: &Path, text: &Arc<str>, include: &[PathBuf], unsaved: &Unsaved) -> Analysis {
        let is_config = path.extension() == Some("cfg".as_ref());
        let spec = path.with_extension("tla");
        let beside = || {
            unsaved
                .get(&spec)
                .map_or_else(|| load::read(&spec).unwrap_or_default(), |open| open.to_string())
        };
        let mut module = if is_config { beside() } else { text.to_string() };
        let mut tree = syntax::parse_module(&module, FileId::default());
        let mistake = tree.as_ref().err().cloned();
        if let Some(mended) = mistake.as_ref().and_then(|_| repaired(&module)) {
            tree = syntax::parse_module(&mended, FileId::default());
            module = mended;
        }

        let Indexed { mut sources, index, diagnostics, modules } =
            load::index(if is_config { &spec } else { path }, &module, include, unsaved);
        let (file, tree, diagnostics) = if is_config {
            let file = sources.add(&path.to_string_lossy(), text);
            (file, None, Vec::from_iter(syntax::parse_config(text, file).err()))
        } else {
            // The names that a repair took away would be reported as unknown.
            (
                FileId::default(),
                tree.ok(),
                mistake.map_or(diagnostics, |mistake| vec![mistake]),
            )
        };

        Analysis {
            lines: Lines::new(text),
            file,
            sources,
            index,
            tree,
            diagnostics,
            modules,
            is_config,
        }
    }

    /// An error may be for want of the file. Folders can be spelt in many ways, so only names are
    /// compared.
    pub fn may_depend_on(&self, path: &Path) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.is_error())
            || self
                .sources
                .all()
                .any(|source| Path::new(&*source.name).file_name() == path.file_name())
    }

    /// The name at an offset or just before it, and what it refers to.
    pub fn target(&self, offset: usize) -> Option<(Span, Target)> {
        let at = offset as u32;
        let uses = self
            .index
            .uses
            .iter()
            .filter(|(span, _)| span.file == self.file && span.start <= at && at <= span.end);
        let found = uses.min_by_key(|(span, _)| (span.end == at, span.end - span.start)).copied();
        let (span, target) = found.or_else(|| self.by_name(offset))?;
        Some((
            span,
            Target {
                span: *self.index.announced.get(&target.span).unwrap_or(&target.span),
                ..target
            },
        ))
    }

    /// Where nothing was resolved, a word is taken for a name of the top level.
    fn by_name(&self, offset: usize) -> Option<(Span, Target)> {
        let text = &self.lines.text;
        let source = &self.sources.get(self.file).text;
        let end = text.len() - text[offset..].trim_start_matches(is_word_character).len();
        let start = text[..offset]
            .trim_end_matches(|next| is_word_character(next) || next == '!')
            .len();
        let was_resolved = !self.is_config && source.get(start..end) == text.get(start..end);
        let (_, target) = self
            .index
            .names
            .iter()
            .find(|(name, _)| !was_resolved && *name == text[start..end])?;
        Some((
            Span {
                file: self.file,
                start: start as u32,
                end: end as u32,
            },
            *target,
        ))
    }

    /// The whole of the definition with this name, or else the name.
    pub fn extent(&self, name: Span) -> Span {
        self.index.extents.get(&name).copied().unwrap_or(name)
    }
}
