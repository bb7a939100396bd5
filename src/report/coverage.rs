//! What a search exercised: how often each action ran, and the text that was never evaluated.

use crate::base::source::Span;
use crate::model::Tally;

/// The parts of a spec that a search did and did not exercise.
pub struct Coverage {
    /// Each action's name, its place in the source, and its counts.
    pub actions: Vec<(String, Span, Tally)>,
    /// The expressions that were never evaluated, in the order of the text, none inside another.
    pub unevaluated: Vec<Span>,
}
