//! What a search exercised: how often each action ran, and the text that was never evaluated.

use crate::base::source::Span;
use crate::model::Tally;

pub struct Coverage {
    pub actions: Vec<(String, Span, Tally)>,
    /// In the order of the text, none inside another.
    pub unevaluated: Vec<Span>,
}
