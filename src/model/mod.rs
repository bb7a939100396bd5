//! From a spec and its configuration to initial states, actions and properties, ready to be
//! searched.

mod actions;
mod build;
mod build_options;
mod byte_tables;
mod check;
mod description;
mod failure;
mod homes;
mod indexing;
mod invariant;
mod liveness;
mod noted;
mod plan;
mod portable;
mod possibilities;
mod properties;
mod specification;
mod steps;
mod successors;
mod symmetry;
mod transitions;
mod worker;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use self::actions::{count_actions, named_actions};
pub use self::build::BuildError;
pub use self::build_options::{BuildOptions, Purpose};
pub use self::check::{Check, Constraints, refuse_picks};
pub use self::description::describe;
pub use self::failure::{Failure, Stage};
pub use self::invariant::Invariant;
pub use self::liveness::Liveness;
pub use self::noted::Visit;
pub use self::plan::{Behaviour, Named, Plan};
use self::possibilities::Possibilities;
pub use self::specification::{Specification, Subscript, is_fairness};
use self::symmetry::Group;
pub use self::transitions::Transition;
pub use self::worker::{Tally, Worker};
use crate::base::source::Span;
use crate::eval::{Action, Code, Compiler, Layout, Traits, Tree};
use crate::value::Value;

/// A [`Plan`], compiled: what makes its states, and what is checked of them. Threads share it, and
/// each has a [`Worker`] of its own.
pub struct Model {
    /// What compiled its formulas, and can compile more. See [`Self::compiler`].
    pub compiler: Mutex<Compiler>,
    /// How a state is stored.
    pub layout: Arc<Layout>,
    /// The initial predicate, as an action that makes the initial states.
    init: Action,
    /// The parts of the next-state relation.
    actions: Vec<Action>,
    /// The next-state relation as a whole.
    pub relation: Tree,
    /// The `v` of `[][Next]_v`, if the behaviour is given by a SPECIFICATION.
    pub subscript: Option<Subscript>,
    /// The parts of the specification that may rule out finite behaviours, and that the search does
    /// not take into account.
    pub unenforced: Vec<Span>,
    /// Its temporal conjuncts that are neither WF and SF nor enforced, such as `<>P`.
    pub eventualities: Vec<Span>,
    /// `ENABLED Next`, where a step that one meaning of a CHOOSE allows does not rule out a
    /// deadlock under another.
    pub can_step: Option<Check>,
    /// For each action label, after one for none: whether such a step may depend on a pick.
    picking_labels: Vec<bool>,
    /// The plan's invariants, and then the parts of its properties that have the form `[]P`.
    pub invariants: Vec<Invariant>,
    /// What the properties say of the initial states.
    pub initial_properties: Vec<Check>,
    /// What the properties say of each step.
    pub step_properties: Vec<Check>,
    /// The bounds of the search.
    pub constraints: Constraints,
    /// What must hold in some state, or of some step.
    pub possibilities: Possibilities,
    /// The items of the VIEW, which make the key of a state.
    view: Option<Vec<Code>>,
    symmetry: Option<Group>,
    /// The parts of the properties that only whole behaviours can violate.
    pub liveness: Liveness,
    /// Whether steps get the labels that `liveness` needs.
    labelled: bool,
    purpose: Purpose,
    check_deadlock: bool,
    /// See [`BuildOptions::keep_going`].
    keep_going: bool,
    /// What any of its formulas does.
    pub traits: Traits,
    /// How many action labels there are.
    action_labels: usize,
    /// What `TLCGet("action")` is in an initial state, if steps are to note what it is after them.
    first_action: Option<Value>,
}

impl Model {
    /// Locks the compiler, for as long as the guard lives.
    pub fn compiler(&self) -> MutexGuard<'_, Compiler> {
        self.compiler.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether states are told apart by a VIEW.
    pub fn has_view(&self) -> bool {
        self.view.is_some()
    }

    /// Whether it has liveness that a search under its symmetry cannot check.
    pub fn defers_liveness(&self) -> bool {
        self.purpose == Purpose::Search && !self.labelled && !self.liveness.properties.is_empty()
    }

    /// Whether steps are labelled for liveness, so that a search must keep them.
    pub fn is_labelled(&self) -> bool {
        self.labelled
    }

    /// Whether the bits of indexed variables can be trusted still.
    pub fn layout_is_valid(&self) -> bool {
        self.layout.abandoned().is_none()
    }

    /// How many words at the start of a key are values. Any others are bits.
    #[inline]
    fn values_in_key(&self) -> usize {
        match &self.view {
            Some(view) => view.len(),
            None => self.layout.plain.len(),
        }
    }
}
