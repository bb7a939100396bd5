//! What a command or the library can say about how to load a spec.

use std::path::PathBuf;

/// The options that every command with a SPEC takes.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The TLC configuration. With none, it is `SPEC.cfg`, or else a CONFIG block in the spec's
    /// file.
    pub config: Option<PathBuf>,
    /// The invariants to check. If there are any, they replace the configuration's.
    pub invariants: Vec<String>,
    /// The temporal properties to check. If there are any, they replace the configuration's.
    pub properties: Vec<String>,
    /// Settings of constants and definitions, such as `Ballots=0..3`. Their unknown names are model
    /// values.
    pub constants: Vec<String>,
    /// Modules of invariants, which are read in the spec's scope.
    pub with: Vec<PathBuf>,
    /// More folders to look for modules in, before those of `TLA_LIBRARY`.
    pub include: Vec<PathBuf>,
    /// The definitions in which every witness of a CHOOSE is tried.
    pub choose_any: Vec<String>,
    /// Whether a state with no successor goes unreported.
    pub no_deadlock: bool,
    /// How to read a spec that is a LaTeX document.
    pub choice: Choice,
    /// Whether another spec takes the same options, so that some need not fit this one.
    pub shared: bool,
    /// Whether constants may stay unknown. Of a configuration, only the behaviour is then read.
    pub for_all_constants: bool,
}

/// Which module of a LaTeX document to read, and under what names.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    /// The module to read from a document that has several.
    pub module: Option<String>,
    /// Names for decorated identifiers, such as `\mathcal{A}=Acceptors`.
    pub renames: Vec<String>,
}
