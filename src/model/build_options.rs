//! The choices in building a model that are not part of its plan.

use crate::eval::Variable;

/// How to build a model.
#[derive(Clone, Default)]
pub struct BuildOptions {
    /// Whether to leave out every optimisation, so that evaluation follows the text.
    pub plain: bool,
    /// Whether to log what is most likely a mistake. This needs `plain`.
    pub strict: bool,
    /// Whether to record which expressions are evaluated.
    pub coverage: bool,
    /// Whether to set aside deadlocks and broken invariants and properties, rather than stop at
    /// them.
    pub keep_going: bool,
    /// The variables that must not be stored as bits.
    pub unindexed: Vec<Variable>,
    /// What the model is for.
    pub purpose: Purpose,
}

/// What a model is built for, which decides the parts of the plan that it takes into account.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Purpose {
    /// A search for everything, except that liveness is left out if there is a symmetry.
    #[default]
    Search,
    /// A search for liveness alone, with no symmetry.
    Liveness,
    /// Following single behaviours: no symmetry, view, liveness or possibilities.
    Walk,
    /// Following behaviours at random: no symmetry or view.
    Simulation,
}
