//! Text to tree. Nothing here knows what a name means.

pub mod ast;
mod bullets;
pub mod config;
mod encoding;
mod grammar;
mod layout;
mod mistake;
mod operand;
mod operators;
mod pluscal;
mod precedence;
mod proof;
mod reader;
mod section;
pub mod size;
mod tabs;
#[cfg(test)]
mod tests;
pub mod tokens;
mod unit;
mod walk;

pub use encoding::{decode, with_line_feeds};
use grammar::Rule;
pub use layout::advance;
pub use pluscal::UNTRANSLATED;
use reader::read;
pub use reader::{MAX_BYTES, module_start};
pub use section::{SECTION_KEYWORDS, misspelt_keyword};

use crate::base::diagnostic::Diagnostic;
use crate::base::source::FileId;

/// The first module of a file. Text before its header and after its end is ignored.
pub fn parse_module(text: &str, file: FileId) -> Result<ast::Module, Diagnostic> {
    module_with_tabs(text, file, layout::TAB_WIDTH)
}

fn module_with_tabs(text: &str, file: FileId, tab_width: usize) -> Result<ast::Module, Diagnostic> {
    read(Rule::module_file, text, file, |reader, mut parts| {
        reader.layout.tab_width = tab_width;
        reader.module(parts.seek(Rule::module)?)
    })
}

/// Warnings on a module whose text may not say what its author sees.
pub fn doubts(text: &str, module: &ast::Module) -> impl Iterator<Item = Diagnostic> {
    tabs::doubt(text, module)
        .into_iter()
        .chain(bullets::doubts(text, module))
        .chain(pluscal::doubt(text, module))
}

pub fn parse_expression(text: &str, file: FileId) -> Result<ast::Expr, Diagnostic> {
    read(Rule::expression_file, text, file, |reader, mut parts| {
        reader.next_expr(&mut parts)
    })
}

pub fn parse_config(text: &str, file: FileId) -> Result<config::Config, Diagnostic> {
    read(Rule::config_file, text, file, |reader, parts| reader.config(parts))
}

/// One entry of a CONSTANTS section, as `--const` gives it.
pub fn parse_setting(text: &str, file: FileId) -> Result<config::Setting, Diagnostic> {
    read(Rule::setting_file, text, file, |reader, mut parts| {
        reader.setting(parts.seek(Rule::setting)?)
    })
}
