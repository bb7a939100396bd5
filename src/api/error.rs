//! Errors, made into text while their sources are at hand.

use std::fmt;

use crate::base::render::render;
use crate::base::source::Sources;
use crate::report::Report;

/// Why a spec could not be loaded or evaluated. It prints as the command shows it, with the lines
/// at fault.
#[derive(Clone)]
pub struct Error {
    message: String,
    location: Option<String>,
    rendered: String,
}

const MAX_RENDERED: usize = 20;

impl Error {
    /// The errors of a failed load, evaluation or check. The first gives the message and the
    /// location.
    pub(super) fn of(report: impl Into<Report>, sources: &Sources) -> Error {
        let errors = report.into().errors;

        let colour = false;
        let shown = errors.iter().take(MAX_RENDERED);
        let rendered: Vec<String> = shown.map(|error| render("", error, sources, colour)).collect();

        let first = errors.first();
        Error {
            message: first.map(|error| error.message.clone()).unwrap_or_default(),
            location: first.and_then(|error| error.span()).map(|span| sources.location(span)),
            rendered: rendered.join("\n\n"),
        }
    }

    /// What is wrong, in one sentence for people. Its wording may change.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where the fault is, as `File.tla:LINE:COLUMN`.
    pub fn location(&self) -> Option<&str> {
        self.location.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.rendered)
    }
}

/// The same as `Display`, since this is what a failed test shows.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
