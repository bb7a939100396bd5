//! The composition of actions, `A \cdot B`. No variable is indexed in a spec that has one.

use super::code::{Step, Then, step};
use crate::eval::fault::Outcome;
use crate::eval::machine::Machine;
use crate::eval::slot::{KEEP, UNSET};
use crate::value::Value;

/// `A \cdot B`: B starts from each state that A leads to.
pub(super) fn composition(first: Step, second: Step) -> Step {
    step(move |m, then| {
        let start = m.current.clone();
        let end = next_state(m);
        let outer_tests = m.postponed.len();

        // What follows sees one step, from the start of A to the end of B.
        let after_second: Then = &mut |m| {
            m.after_postponed_tests(outer_tests, |m| {
                in_states(m, start.clone(), next_state(m), then)
            })
        };

        // B must agree with what was assigned before the composition.
        let after_first: Then = &mut |m| {
            m.after_postponed_tests(outer_tests, |m| {
                in_states(m, next_state(m), end.clone(), &mut |m| second(m, after_second))
            })
        };

        let unassigned = vec![UNSET; end.len()];
        in_states(m, start.clone(), unassigned, &mut |m| first(m, after_first))
    })
}

/// The next state as far as it is assigned, with the values of the unchanged variables filled in.
fn next_state(m: &Machine) -> Vec<Value> {
    let pairs = m.next.iter().zip(&m.current);
    pairs
        .map(|(&next, &current)| if next == KEEP { current } else { next })
        .collect()
}

/// Runs `work` with another current and next state.
fn in_states(m: &mut Machine, current: Vec<Value>, next: Vec<Value>, work: Then) -> Outcome<bool> {
    let outer_current = std::mem::replace(&mut m.current, current);
    let outer_next = std::mem::replace(&mut m.next, next);
    let stop = work(m);
    m.current = outer_current;
    m.next = outer_next;
    stop
}
