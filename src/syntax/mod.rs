//! Text to tree. Nothing here knows what a name means.
//!
//! The grammar matches a text, `mistake` reports the first syntax error in it, and `reader` builds
//! the tree. `warnings` then looks for text that misleads the eye.

pub mod ast;
pub mod config;
mod encoding;
mod grammar;
mod layout;
mod lexical;
mod limits;
mod mistake;
mod operators;
mod reader;
pub mod size;
#[cfg(test)]
mod tests;
pub mod tokens;
mod walk;
mod warnings;

pub use config::{SECTION_KEYWORDS, misspelt_keyword};
pub use encoding::{decode, with_line_feeds};
use grammar::Rule;
pub use grammar::module_start;
pub use layout::advance;
pub use limits::MAX_BYTES;
pub use operators::is_relation;
use reader::{read, read_module};
pub use warnings::{UNTRANSLATED, layout_warnings};

use crate::base::diagnostic::Diagnostic;
use crate::base::source::FileId;

/// Parses the first module of a file. Text before its header and after its end is ignored.
pub fn parse_module(text: &str, file: FileId) -> Result<ast::Module, Diagnostic> {
    read_module(text, file, layout::TAB_WIDTH)
}

/// Parses a text that is one expression and nothing else.
pub fn parse_expression(text: &str, file: FileId) -> Result<ast::Expr, Diagnostic> {
    read(Rule::expression_file, text, file, |reader, mut parts| {
        reader.next_expr(&mut parts)
    })
}

/// Parses a TLC configuration file.
pub fn parse_config(text: &str, file: FileId) -> Result<config::Config, Diagnostic> {
    read(Rule::config_file, text, file, |reader, parts| reader.config(parts))
}

/// Parses one entry of a CONSTANTS section, as `--const` gives it.
pub fn parse_setting(text: &str, file: FileId) -> Result<config::Setting, Diagnostic> {
    read(Rule::setting_file, text, file, |reader, mut parts| {
        reader.setting(parts.seek(Rule::setting)?)
    })
}
