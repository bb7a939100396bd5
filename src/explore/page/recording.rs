//! What an exported page has in place of a server: all that it can show, worked out beforehand.

use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::data::{Moment, Outline, Story};
use crate::explore::Answer;
use crate::explore::command::Reply;
use crate::explore::session::Session;
use crate::explore::stepper::Stepper;

/// Every state of every page of a lesson. Outside a lesson, the behaviour is the one page.
#[derive(Serialize)]
pub struct Recording {
    spec: Outline,
    pages: Vec<RecordedPage>,
}

#[derive(Serialize)]
struct RecordedPage {
    /// The session as the page opens.
    session: Session,
    history: Story,
    /// What the commands of the lesson's page replied.
    reply: Option<Reply>,
    states: Vec<RecordedState>,
}

#[derive(Serialize)]
struct RecordedState {
    /// The number of the state.
    at: usize,
    moment: Moment,
    /// The [`Reply`] to `:why` for each invariant and watch that has a truth value.
    reasons: Map<String, Json>,
}

impl Recording {
    /// Visits every state, and then restores the session.
    pub fn of(stepper: &mut Stepper) -> Answer<Recording> {
        let session = stepper.session.clone();

        let mut pages = Vec::new();
        if let Some((lesson, _)) = stepper.lesson() {
            let name = lesson.name.clone();
            for number in 1..=lesson.pages.len() {
                let reply = stepper.open_page(&name, number)?;
                pages.push(record_page(stepper, Some(reply)));
            }
        } else {
            pages.push(record_page(stepper, None));
        }

        stepper.restore(session)?;
        Ok(Recording { spec: Outline::of(stepper), pages })
    }
}

fn record_page(stepper: &mut Stepper, reply: Option<Reply>) -> RecordedPage {
    let opening = stepper.session.at;

    // An empty behaviour has only the place before the initial states, which is number 0.
    let last = stepper.path.len();
    let first = last.min(1);
    let states = (first..=last).map(|at| record_state(stepper, at)).collect();

    stepper.go_to(opening);
    RecordedPage {
        session: stepper.session.clone(),
        history: Story::of(stepper),
        reply,
        states,
    }
}

fn record_state(stepper: &mut Stepper, at: usize) -> RecordedState {
    stepper.go_to(at);

    let mut reasons = Map::new();
    for formula in [stepper.invariants(), stepper.session.watches.clone()].concat() {
        if let Ok(reply) = stepper.run(&format!(":why {formula}"), &mut |_| {})
            && let Ok(reply) = serde_json::to_value(reply)
        {
            reasons.insert(formula, reply);
        }
    }

    let with_graph = true;
    RecordedState {
        at,
        moment: Moment::of(stepper, with_graph),
        reasons,
    }
}
