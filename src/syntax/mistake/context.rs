//! A syntax error with the text and the grammar rules around it.

use crate::base::source::{FileId, Span};
use crate::syntax::grammar::{Pair, Rule};
use crate::syntax::lexical::token_at;

/// A place where the text stops being TLA+.
pub struct Mistake<'t> {
    /// The `no_...` rule that marks it.
    pub rule: Rule,
    /// The pairs that it is inside, innermost first.
    pub within: Vec<Pair<'t>>,
    /// The token that stands there. It is empty at the end of the text.
    pub found: &'t str,
    /// The text up to the end of the token before.
    pub before: &'t str,
    /// The text from `found` on.
    pub rest: &'t str,
    /// All of the text.
    pub text: &'t str,
    pub file: FileId,
}

impl Mistake<'_> {
    /// The token found, or the end of the last one if there is no other.
    pub fn place(&self) -> Span {
        let start = if self.found.is_empty() {
            self.before.len()
        } else {
            self.offset()
        };
        self.span(start, self.found.len())
    }

    /// The token that opens the innermost construct, which is left unfinished.
    pub fn opener(&self) -> Option<Span> {
        let parent = self.within.first()?;
        let start = parent.as_span().start();
        Some(match parent.as_rule() {
            Rule::function_head => self.span(start + parent.as_str().find('[')?, 1),
            Rule::string => self.span(start, 1),
            _ => self.span(start, token_at(self.text, start).len()),
        })
    }

    /// Is there a line break between the token before and the token found?
    pub fn is_on_new_line(&self) -> bool {
        self.text[self.before.len()..self.offset()].contains('\n')
    }

    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn span(&self, start: usize, length: usize) -> Span {
        Span {
            file: self.file,
            start: start as u32,
            end: (start + length) as u32,
        }
    }
}
