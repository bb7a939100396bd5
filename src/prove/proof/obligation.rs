//! What one leaf of a proof asks: that some facts imply a goal.

use std::sync::Arc;

use super::expression::{DefinitionKey, Expression};
use crate::base::source::Span;
use crate::resolve::core::Level;

/// A goal, with all that may be used to prove it.
#[derive(Clone)]
pub struct Obligation {
    /// The step that it belongs to, such as `<2>3`, or the theorem.
    pub step: String,
    /// Where to show it: the claim of that step, or a formula that the step cites.
    pub span: Span,
    pub purpose: Purpose,
    pub goal: Goal,
    /// The facts in use.
    pub facts: Vec<Arc<Fact>>,
    /// The facts that it could cite but does not, latest first. Only hints look at these.
    pub uncited: Vec<Arc<Fact>>,
    pub expanded: Expanded,
    pub pragmas: Pragmas,
}

/// What the names of back ends that a step cites ask for. Most ask for nothing.
#[derive(Clone, Copy, Default)]
pub struct Pragmas {
    /// Temporal reasoning, even if nothing has a temporal operator.
    pub ptl: bool,
    /// That actions be expanded, with no DEF, where that lets an ENABLED be.
    pub auto_use: bool,
}

/// Why an obligation arises.
#[derive(Clone, PartialEq, Eq)]
pub enum Purpose {
    /// It is what the step says.
    Claim,
    /// The step cites a formula, which must first be proved.
    CitedFormula,
    /// The step cites a theorem through an INSTANCE, which rests on this assumption of its module.
    Assumption { theorem: String },
    /// The step does not fit its goal, for this reason. No solver is asked.
    Misfit(String),
}

/// What is to be proved at some point of a proof.
#[derive(Clone)]
pub struct Goal {
    pub formula: Expression,
    /// The text that it comes from.
    pub span: Span,
    /// The TAKE, WITNESS and HAVE steps that have changed it since.
    pub changes: Vec<Span>,
}

/// Something that is assumed or has been shown.
pub struct Fact {
    pub formula: Expression,
    pub reach: Reach,
    /// The name by which to cite it.
    pub label: Option<String>,
    /// The text that states it.
    pub span: Span,
}

/// Where a fact is known to hold, beyond the behaviour that its proof is about.
#[derive(Clone, Copy)]
pub struct Reach {
    /// Whether it holds of every suffix of that behaviour, so that `[]` may go before it.
    pub lasts: bool,
    /// Whether it holds whatever the next state is, so that it may be used under ENABLED.
    pub has_any_next_state: bool,
}

/// The definitions that an obligation expands.
#[derive(Clone)]
pub enum Expanded {
    These(imbl::HashSet<DefinitionKey>),
    All,
}

impl Obligation {
    /// A formula with the definitions that this obligation expands written out.
    pub fn expand(&self, formula: &Expression) -> Expression {
        formula.expanded(&|key| self.expanded.has(key))
    }
}

impl Reach {
    /// That of a theorem.
    pub const EVERYWHERE: Reach = Reach { lasts: true, has_any_next_state: true };
    pub const HERE: Reach = Reach { lasts: false, has_any_next_state: false };

    /// What the form of a true formula shows.
    pub fn of(formula: &Expression) -> Reach {
        Reach {
            lasts: formula.lasts(),
            has_any_next_state: formula.traits.level <= Level::State,
        }
    }

    /// Where both hold.
    pub fn and(self, other: Reach) -> Reach {
        Reach {
            lasts: self.lasts && other.lasts,
            has_any_next_state: self.has_any_next_state && other.has_any_next_state,
        }
    }

    /// Where either holds.
    pub fn or(self, other: Reach) -> Reach {
        Reach {
            lasts: self.lasts || other.lasts,
            has_any_next_state: self.has_any_next_state || other.has_any_next_state,
        }
    }
}

impl Goal {
    pub fn new(formula: Expression, span: Span) -> Goal {
        Goal { formula, span, changes: Vec::new() }
    }
}

impl Expanded {
    fn has(&self, key: &DefinitionKey) -> bool {
        match self {
            Expanded::These(keys) => keys.contains(key),
            Expanded::All => true,
        }
    }

    /// These, and one more.
    pub fn with(&self, key: DefinitionKey) -> Expanded {
        match self {
            Expanded::These(keys) => Expanded::These(keys.update(key)),
            Expanded::All => Expanded::All,
        }
    }
}
