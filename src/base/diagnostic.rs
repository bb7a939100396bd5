//! The one shape of every error and warning: what is wrong, where, and what to do.

use super::source::Span;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diagnostic {
    /// Set on warnings: a stable word for programs, such as `module-name`.
    pub code: Option<&'static str>,
    pub message: String,
    /// The first label is where the fault is. A label's text may be empty.
    pub labels: Vec<(Span, String)>,
    pub help: Option<String>,
    /// The definitions that evaluation was inside, innermost first, each with the place that used
    /// it.
    pub calls: Vec<(String, Span)>,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Self {
        Diagnostic { message: message.into(), ..Diagnostic::default() }
    }

    pub fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Diagnostic { code: Some(code), ..Diagnostic::new(message) }
    }

    pub fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|label| label.0)
    }
}

/// Comparing two names takes time for each pair of their letters.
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
