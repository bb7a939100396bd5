//! Text to tree. Nothing here knows what a name means.

pub mod ast;
pub mod config;
mod encoding;
mod grammar;
mod layout;
mod mistake;
mod operand;
mod operators;
mod precedence;
mod proof;
mod reader;
mod section;
pub mod size;
#[cfg(test)]
mod tests;
mod unit;

pub use encoding::decode;
use grammar::Rule;
use reader::read;
pub use section::misspelt_keyword;

use crate::diagnostic::Diagnostic;
use crate::source::FileId;

/// The first module of a file. Text before its header and after its end is ignored.
pub fn parse_module(text: &str, file: FileId) -> Result<ast::Module, Diagnostic> {
    read(Rule::module_file, text, file, |reader, mut parts| reader.module(parts.seek(Rule::module)?))
}

pub fn parse_expression(text: &str, file: FileId) -> Result<ast::Expr, Diagnostic> {
    read(Rule::expression_file, text, file, |reader, mut parts| reader.next_expr(&mut parts))
}

pub fn parse_config(text: &str, file: FileId) -> Result<config::Config, Diagnostic> {
    read(Rule::config_file, text, file, |reader, parts| reader.config(parts))
}

/// One entry of a CONSTANTS section, as `--const` gives it.
pub fn parse_setting(text: &str, file: FileId) -> Result<config::Setting, Diagnostic> {
    read(Rule::setting_file, text, file, |reader, mut parts| reader.setting(parts.seek(Rule::setting)?))
}
