//! The likeliest reason why an obligation is not proved.

use super::expression::{Expression, Op};
use super::preparation::Prepared;
use super::temporal;
use crate::resolve::core::{Builtin, Level};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// The step is of the wrong kind for its goal.
    Misfit,
    TooLarge,
    /// The time of the run is over.
    Late,
    /// It has an ENABLED that cannot be expanded.
    Enabled,
    /// It is temporal, and would follow if each of its facts held always.
    PassingFact,
    Temporal,
    /// The built-in prover found values for which the facts hold and the goal does not.
    Model,
    Unknown,
}

impl Obstacle {
    /// What the form of an obligation shows to be in the way, if anything.
    pub fn by_form(prepared: &Prepared) -> Option<Obstacle> {
        let query = &prepared.expanded;
        let stays_enabled = |part: &&Expression| {
            matches!(
                part.op,
                Op::Builtin(Builtin::Enabled | Builtin::Compose) | Op::Instantiated(_)
            ) && part.without_enabled().traits.has_enabled
        };
        let follows_if_all_last = || {
            let facts = prepared.temporal_facts().into_iter().map(|(fact, _)| (fact, true));
            temporal::follows(&facts.collect::<Vec<_>>(), &query.goal)
        };

        if prepared.is_temporal() && follows_if_all_last() {
            Some(Obstacle::PassingFact)
        } else if Expression::visible_in(query.formulas()).iter().any(stays_enabled) {
            Some(Obstacle::Enabled)
        } else {
            (query.goal.traits.level == Level::Temporal).then_some(Obstacle::Temporal)
        }
    }

    /// Whether a stronger first-order solver might get past it.
    pub fn is_for_z3(self) -> bool {
        matches!(self, Obstacle::Model | Obstacle::Unknown)
    }

    /// What to tell the author of the step, if the rest of the report does not say it.
    pub fn explanation(self) -> Option<&'static str> {
        Some(match self {
            Obstacle::Misfit => return None,
            Obstacle::Late => "the time of --timeout ran out first",
            Obstacle::TooLarge => "with its definitions expanded it is too large: expand fewer",
            Obstacle::Enabled => {
                "it has an ENABLED, perhaps in a fairness condition, that tlars cannot expand: \
                 the action is unknown or has `\\cdot`, or an INSTANCE gives one of its variables \
                 an expression"
            }
            Obstacle::PassingFact => {
                "it would follow if each fact held always, but one rests on an assumption about \
                 the present state: prove that fact where no such assumption is in use"
            }
            Obstacle::Temporal => {
                "it does not follow by propositional temporal logic, to which a quantifier, or a \
                 definition that is not expanded, is an atom"
            }
            Obstacle::Model => "it seems not to follow from these facts alone",
            Obstacle::Unknown => {
                "no solver found a proof: it may lack a fact, or need smaller steps"
            }
        })
    }
}
