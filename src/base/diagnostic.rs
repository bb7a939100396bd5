//! The one shape of every error and warning: what is wrong, where, and what to do.

use super::source::Span;

/// An error or a warning.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The first label is where the fault is. A label's text may be empty.
    pub labels: Vec<(Span, String)>,
    pub help: Option<String>,
    /// The definitions that evaluation was inside, innermost first, each with the place that used
    /// it.
    pub calls: Vec<(String, Span)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Severity {
    /// The command cannot give an answer.
    #[default]
    Error,
    /// The answer stands, but there is reason to doubt the spec.
    Warning {
        /// A stable word for programs, such as `module-name`. `docs/warnings.md` lists them all.
        code: &'static str,
    },
}

impl Diagnostic {
    /// An error.
    pub fn new(message: impl Into<String>) -> Self {
        Diagnostic { message: message.into(), ..Diagnostic::default() }
    }

    pub fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Warning { code },
            ..Diagnostic::new(message)
        }
    }

    /// Points at a place, with no text beside it.
    pub fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    /// Points at a place, and says what matters there.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    /// Says what to do.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The code of a warning.
    pub fn code(&self) -> Option<&'static str> {
        match self.severity {
            Severity::Error => None,
            Severity::Warning { code } => Some(code),
        }
    }

    /// Where the fault is.
    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|label| label.0)
    }
}

/// A longer name gets no suggestion, since the edit distance takes quadratic time.
const MAX_SUGGESTED: usize = 100;

/// The candidate that `name` is most likely a misspelling of.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let length = name.chars().count();
    candidates
        .into_iter()
        .filter(|candidate| {
            length <= MAX_SUGGESTED && candidate.chars().count().abs_diff(length) <= length / 3
        })
        .map(|candidate| {
            (strsim::damerau_levenshtein(&lower, &candidate.to_lowercase()), candidate)
        })
        .filter(|&(distance, candidate)| candidate != name && distance <= length / 3)
        .min()
        .map(|(_, candidate)| candidate)
}
