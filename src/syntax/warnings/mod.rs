//! Warnings on a module that parses, but whose text may not say what its author sees.

mod bullets;
mod pluscal;
mod tabs;

pub use pluscal::UNTRANSLATED;

use super::ast::Module;
use crate::base::diagnostic::Diagnostic;

/// The warnings on a module that was parsed from `text`: of tabs, of bullets out of line, and of a
/// PlusCal translation that is missing or stale.
pub fn layout_warnings(text: &str, module: &Module) -> impl Iterator<Item = Diagnostic> {
    let of_tabs = tabs::warning(text, module);
    let of_bullets = bullets::warnings(text, module);
    let of_pluscal = pluscal::warning(text, module);
    of_tabs.into_iter().chain(of_bullets).chain(of_pluscal)
}
