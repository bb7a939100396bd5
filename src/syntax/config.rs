//! TLC configuration files.

use super::ast::{Expr, Name};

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
    pub possibilities: Vec<Name>,
    pub periodic: Option<Name>,
}

/// One entry of a CONSTANTS section.
#[derive(Clone, Debug)]
pub struct Setting {
    pub name: Name,
    /// The arguments in `Op(1, a) = 2`.
    pub arguments: Vec<Expr>,
    /// The module in `Name <- [Module] Other` and `Name = [Module] value`.
    pub module: Option<Name>,
    pub replacement: Replacement,
}

#[derive(Clone, Debug)]
pub enum Replacement {
    /// `Name = value`
    Value(Expr),
    /// `Name <- Other`
    Definition(Name),
}
