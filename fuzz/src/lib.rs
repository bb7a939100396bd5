//! What must hold of each parser on any bytes. The parsers are no part of tlars's public API, so
//! their sources are compiled into this crate.

// The tests in those sources are built and run by tlars itself.
#![cfg(not(test))]

#[allow(dead_code)]
#[path = "../../src/base"]
mod base {
    pub mod diagnostic;
    pub mod source;
}
#[allow(dead_code, unused_imports)]
#[path = "../../src/syntax/mod.rs"]
mod syntax;
#[allow(dead_code, unused_imports)]
#[path = "../../src/typeset/mod.rs"]
mod typeset;

use base::diagnostic::Diagnostic;
use base::source::{FileId, Sources};
use typeset::Spelling;

/// A module gives a tree or a located error, and keeps its tree when it is written in another
/// spelling.
pub fn module(bytes: &[u8]) {
    let Some((sources, file)) = source(bytes) else { return };
    let text = &sources.get(file).text;
    let Some(tree) = located(syntax::parse_module(text, file), &sources) else { return };
    syntax::layout_warnings(text, &tree).for_each(|warning| assert_located(&warning, &sources));
    for spelling in [Spelling::Unicode, Spelling::Ascii] {
        if let Some(respelt) = located(typeset::respell(text, file, spelling), &sources) {
            let again = syntax::parse_module(&respelt, file).map(|tree| tree.shape());
            assert!(again == Ok(tree.shape()), "the tree changed:\n{respelt}");
        }
    }
    located(typeset::typeset(text, file), &sources);
}

/// A configuration, or the argument of `--const`, gives a tree or a located error.
pub fn config(bytes: &[u8]) {
    let Some((sources, file)) = source(bytes) else { return };
    located(syntax::parse_config(&sources.get(file).text, file), &sources);
    located(syntax::parse_setting(&sources.get(file).text, file), &sources);
}

/// Each module of a document gives a tree, or an error with a place in the document.
pub fn latex(bytes: &[u8]) {
    let Some((mut sources, file)) = source(bytes) else { return };
    let modules = typeset::recover(&mut sources, file, &[]);
    for module in located(modules, &sources).unwrap_or_default() {
        module.notes.iter().for_each(|note| assert_located(note, &sources));
        if let Some(text) = located(module.text, &sources) {
            let recovered = sources.add(NAME, &text);
            located(syntax::parse_module(&text, recovered), &sources);
        }
    }
}

const NAME: &str = "input";

fn source(bytes: &[u8]) -> Option<(Sources, FileId)> {
    let mut sources = Sources::default();
    let file = sources.add(NAME, &syntax::decode(bytes).ok()?);
    Some((sources, file))
}

fn located<T>(result: Result<T, Diagnostic>, sources: &Sources) -> Option<T> {
    result.inspect_err(|error| assert_located(error, sources)).ok()
}

fn assert_located(diagnostic: &Diagnostic, sources: &Sources) {
    assert!(!diagnostic.labels.is_empty(), "no place: {diagnostic:?}");
    for span in diagnostic.labels.iter().flat_map(|label| [label.0, sources.written(label.0)]) {
        let text = sources.get(span.file).text.get(span.start as usize..span.end as usize);
        assert!(text.is_some(), "a place outside the text: {diagnostic:?}");
    }
}
