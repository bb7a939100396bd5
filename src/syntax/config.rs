//! The syntax tree of a TLC configuration file, and its keywords.

use super::ast::{Expr, Name};
use crate::base::diagnostic::closest;

/// A configuration: the names under each of its keywords, in the order of the text.
#[derive(Clone, Debug, Default)]
pub struct Config {
    pub specification: Option<Name>,
    pub init: Option<Name>,
    pub next: Option<Name>,
    pub view: Option<Name>,
    pub symmetry: Option<Name>,
    pub alias: Option<Name>,
    pub check_deadlock: Option<bool>,
    pub constants: Vec<Setting>,
    pub invariants: Vec<Name>,
    pub properties: Vec<Name>,
    pub constraints: Vec<Name>,
    pub action_constraints: Vec<Name>,
    pub postconditions: Vec<Name>,
    /// Under `_POSSIBLE`: formulas that must hold in some reachable state, or of some step.
    pub possibilities: Vec<Name>,
    /// Under `_PERIODIC`: a formula that is evaluated now and then, and ends the run if it is
    /// false.
    pub periodic: Option<Name>,
}

/// One entry of a CONSTANTS section.
#[derive(Clone, Debug)]
pub struct Setting {
    /// The constant or definition that is replaced.
    pub name: Name,
    /// The arguments in `Op(1, a) = 2`.
    pub arguments: Vec<Expr>,
    /// The module in `Name <- [Module] Other` and `Name = [Module] value`.
    pub module: Option<Name>,
    pub replacement: Replacement,
}

/// What a setting puts in the place of its name.
#[derive(Clone, Debug)]
pub enum Replacement {
    /// `Name = value`
    Value(Expr),
    /// `Name <- Other`
    Definition(Name),
}

/// The keywords to suggest for the start of a section, with a space between each two.
pub const SECTION_KEYWORDS: &str = "CONSTANT CONSTANTS SPECIFICATION INIT NEXT INVARIANT \
    INVARIANTS PROPERTY PROPERTIES CONSTRAINT CONSTRAINTS ACTION_CONSTRAINT ACTION_CONSTRAINTS \
    SYMMETRY VIEW ALIAS POSTCONDITION POSTCONDITIONS CHECK_DEADLOCK";

/// The section keyword that `word` resembles. In a list of invariants a misspelt keyword is just
/// one more name, so whoever finds that name undefined can ask here.
pub fn misspelt_keyword(word: &str) -> Option<&'static str> {
    if let Some(keyword) = closest(word, SECTION_KEYWORDS.split(' ')) {
        return Some(keyword);
    }

    // It may be an abbreviation, such as SPEC.
    if word.len() < 3 {
        return None;
    }
    SECTION_KEYWORDS
        .split(' ')
        .find(|&keyword| keyword.starts_with(word) && keyword != word)
}
