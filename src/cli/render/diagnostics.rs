//! Printing errors and warnings.

use crate::base::diagnostic::Diagnostic;
pub use crate::base::render::render;
use crate::base::source::Sources;
use crate::terminal::output;

const MAX_PRINTED: usize = 50;

/// Prints on standard error.
pub fn print<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>, sources: &Sources) {
    let colour = output::wants_colour(&std::io::stderr());
    let mut diagnostics = diagnostics.into_iter();
    for diagnostic in diagnostics.by_ref().take(MAX_PRINTED) {
        let heading =
            diagnostic.code().map_or("error".to_owned(), |code| format!("warning[{code}]"));
        output::note(&format!(
            "{}\n",
            render(&format!("{heading}: "), diagnostic, sources, colour)
        ));
    }
    if let more @ 1.. = diagnostics.count() {
        output::note(&format!("and {more} more"));
    }
}
