//! What to check: a spec with its configuration and options, and every name resolved.

use std::path::PathBuf;
use std::sync::Arc;

use crate::eval::Bindings;
use crate::resolve::core::{Assumption, DeclarationId, DefinitionId, Expr, Program};
use crate::value::Value;

/// All that a run is asked to check, in the core language. Nothing in it is compiled yet: a
/// [`Model`](super::Model) is built from it.
#[derive(Clone, Default)]
pub struct Plan {
    /// The spec and all the modules that it needs.
    pub program: Arc<Program>,
    /// The variables of a state, and what the configuration puts for constants and definitions.
    pub bindings: Arc<Bindings>,
    /// The constants of the spec and of the modules that it extends.
    pub constants: Vec<DeclarationId>,
    /// The ASSUMEs of the spec and of the modules that it extends.
    pub assumptions: Vec<Assumption>,
    /// The statements of the theorems of the spec and of the user's modules that it extends.
    pub theorems: Vec<Assumption>,
    /// The formulas that give the states and steps. There are none where only the assumptions are
    /// to be checked.
    pub behaviour: Option<Behaviour>,
    /// A state to search from, in place of the initial states: the value of each variable.
    pub start: Option<Vec<Value>>,
    /// `INVARIANT`: what must hold in every reachable state.
    pub invariants: Vec<Named>,
    /// `PROPERTY`: what must hold of every behaviour.
    pub properties: Vec<Named>,
    /// `CONSTRAINT`: a state in which one is false is checked, but not explored.
    pub constraints: Vec<Named>,
    /// `ACTION_CONSTRAINT`: a step of which one is false is checked, but not followed.
    pub action_constraints: Vec<Named>,
    /// `POSTCONDITION`: what must hold when the search is over.
    pub postconditions: Vec<Named>,
    /// `_POSSIBLE`: what must hold in some reachable state, or of some step.
    pub possibilities: Vec<Named>,
    /// `_PERIODIC`: a formula with no variables, which is evaluated once a second and ends the run
    /// if it is false.
    pub periodic: Option<Named>,
    /// `VIEW`: states in which this has the same value count as one.
    pub view: Option<Named>,
    /// `SYMMETRY`: permutations of model values. States that they turn into each other count as
    /// one.
    pub symmetry: Option<Named>,
    /// `ALIAS`: what a trace shows in place of each state.
    pub alias: Option<Named>,
    /// Whether a state with no successor is an error.
    pub check_deadlock: bool,
    /// The folder of the spec, from which the files that it reads are found.
    pub folder: PathBuf,
}

/// The two ways to say which behaviours a spec has.
#[derive(Clone)]
pub enum Behaviour {
    /// `SPECIFICATION`: one formula, such as `Init /\ [][Next]_vars /\ Fairness`.
    Specification(Named),
    /// `INIT` and `NEXT`.
    Parts {
        /// The initial predicate.
        init: Named,
        /// The next-state relation.
        next: Named,
    },
}

/// An expression that a configuration or an option gives, such as an invariant.
#[derive(Clone)]
pub struct Named {
    /// What reports call it.
    pub name: String,
    /// What it resolves to.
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

    /// The plan in which each CHOOSE in an operator of the user's takes every witness.
    pub fn with_any_witness(&self) -> Plan {
        let mut bindings = Bindings::clone(&self.bindings);
        for (id, definition) in (0..).map(DefinitionId).zip(&self.program.definitions) {
            if !definition.parameters.is_empty() && !self.program[definition.module].bundled {
                bindings.choose_any.insert(id);
            }
        }
        Plan { bindings: Arc::new(bindings), ..self.clone() }
    }

    /// The names of the variables, in the order of their values in a state.
    pub fn variable_names(&self) -> Vec<String> {
        let variables = self.bindings.variables.iter();
        variables.map(|&variable| self.program[variable].name.clone()).collect()
    }
}
