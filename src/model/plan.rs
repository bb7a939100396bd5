//! What to check, with every name resolved.

use std::sync::Arc;

use crate::eval::Bindings;
use crate::resolve::core::{Assumption, Expr, Program};

#[derive(Clone, Default)]
pub struct Plan {
    pub program: Arc<Program>,
    pub bindings: Arc<Bindings>,
    pub assumptions: Vec<Assumption>,
    pub theorems: Vec<Assumption>,
    /// Missing where there are only assumptions to check.
    pub behaviour: Option<Behaviour>,
    /// A state to search from, in place of the initial states.
    pub start: Option<Vec<crate::value::Value>>,
    pub invariants: Vec<Named>,
    pub properties: Vec<Named>,
    pub constraints: Vec<Named>,
    pub action_constraints: Vec<Named>,
    pub postconditions: Vec<Named>,
    /// `_POSSIBLE` and `_PERIODIC`
    pub possibilities: Vec<Named>,
    pub periodic: Option<Named>,
    pub view: Option<Named>,
    pub symmetry: Option<Named>,
    pub alias: Option<Named>,
    pub check_deadlock: bool,
    /// Where the spec is.
    pub folder: std::path::PathBuf,
}

#[derive(Clone)]
pub enum Behaviour {
    Specification(Named),
    Parts { init: Named, next: Named },
}

#[derive(Clone)]
pub struct Named {
    pub name: String,
    pub expr: Expr,
}

impl Plan {
    /// The plan that checks nothing but the assumptions.
    pub fn assumptions_alone(&self) -> Plan {
        Plan {
            behaviour: None,
            postconditions: Vec::new(),
            ..self.clone()
        }
    }

    pub fn variable_names(&self) -> Vec<String> {
        self.bindings
            .variables
            .iter()
            .map(|&variable| self.program[variable].name.clone())
            .collect()
    }
}
