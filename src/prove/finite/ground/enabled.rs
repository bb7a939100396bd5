//! ENABLED, as the question whether some setting of new inputs lets an action take a step.

use super::step::Branch;
use super::term::Term;
use super::{Grounded, Grounder, States};
use crate::eval::{Loop, Op, Traits, Tree};
use crate::prove::solve::circuit::Bit;

impl Grounder {
    /// `ENABLED action`.
    pub(super) fn enabled(&mut self, action: &Tree) -> Grounded<Bit> {
        if action.info.has(Traits::PICKS) {
            return self.give_up(
                "it is an ENABLED around a CHOOSE that takes any witness",
                "write the choice with \\E",
            );
        }

        // ENABLED chooses the next state only. A variable with no value yet must not get one from
        // the action.
        let outer = self.states.clone();
        let current = outer.current.iter().map(|term| term.or(Some(Term::UNTYPED))).collect();
        let from = Branch::from(States { current, ..self.blank() });

        let outer_tests = self.last_in_enabled.len();
        self.last_in_enabled.extend(last_tests(action));
        let enabled = self.for_some_inputs(|this| {
            let branches = this.step(action, from)?;
            Ok(this.circuit.any(branches.iter().map(|branch| branch.guard)))
        });

        self.last_in_enabled.truncate(outer_tests);
        self.states = outer;
        enabled
    }
}

/// The postponed tests of an action that no other conjunct stands beside.
fn last_tests(action: &Tree) -> Vec<Tree> {
    let core = action.core();
    match (&core.op, &core.args[..]) {
        (Op::And, [_, last]) if matches!(last.op, Op::Postponed) => vec![last.clone()],
        (Op::And, [only]) | (Op::Loop(Loop::Exists, _), [_, only]) => last_tests(only),
        (Op::Or | Op::If | Op::Case, choices) => choices.iter().flat_map(last_tests).collect(),
        _ => Vec::new(),
    }
}
