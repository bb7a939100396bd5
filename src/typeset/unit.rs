//! A declaration, definition or assumption that is to be written at the top level of a module.

use super::doc::Doc;
use super::print::{INDENT, hanging};

/// The lines of one unit of a module, with its comments.
#[derive(Clone, Debug)]
pub struct Unit {
    comments: Vec<String>,
    code: Option<String>,
}

impl Unit {
    /// `VARIABLES a, b`
    pub fn variables(names: &[String]) -> Unit {
        Unit::of(format!("VARIABLES {}", names.join(", ")))
    }

    /// `head ==`, with the body under it.
    pub fn definition(head: &Doc, body: &Doc) -> Unit {
        Unit::of(hanging(&format!("{} ==", head.line()), body, INDENT))
    }

    /// `ASSUME formula`
    pub fn assumption(formula: &Doc) -> Unit {
        Unit::of(format!("ASSUME {}", formula.line()))
    }

    /// A comment that stands alone.
    pub fn comment(line: impl Into<String>) -> Unit {
        Unit { comments: vec![line.into()], code: None }
    }

    /// Adds a line to the comment above the unit.
    pub fn with_comment(mut self, line: impl Into<String>) -> Unit {
        self.comments.push(line.into());
        self
    }

    /// The text, which starts at the left margin and has no line end after it.
    pub fn text(&self) -> String {
        let comments = self.comments.iter().map(|line| format!("\\* {line}"));
        comments.chain(self.code.clone()).collect::<Vec<_>>().join("\n")
    }

    fn of(code: String) -> Unit {
        Unit { comments: Vec::new(), code: Some(code) }
    }
}
