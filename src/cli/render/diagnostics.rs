//! Printing errors and warnings.

use crate::base::diagnostic::Diagnostic;
use crate::base::render::render;
use crate::base::source::Sources;
use crate::terminal::output;

const MAX_PRINTED: usize = 50;

/// Prints diagnostics on standard error. Those after the first [`MAX_PRINTED`] are only counted.
pub fn print<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>, sources: &Sources) {
    let colour = output::wants_colour(&std::io::stderr());
    let mut diagnostics = diagnostics.into_iter();
    for diagnostic in diagnostics.by_ref().take(MAX_PRINTED) {
        let heading = match diagnostic.code() {
            Some(code) => format!("warning[{code}]: "),
            None => "error: ".to_owned(),
        };
        let text = render(&heading, diagnostic, sources, colour);
        output::note(&format!("{text}\n"));
    }

    let more = diagnostics.count();
    if more > 0 {
        output::note(&format!("and {more} more"));
    }
}
