//! Steps with their names and arguments, for people to read. These need a model built plainly.

use super::Model;
use super::worker::Worker;
use crate::base::source::Span;
use crate::eval::{Change, Machine, Outcome, Pick, reflection};
use crate::resolve::core::{DefinitionId, Program};
use crate::value::{Scratch, Value};

/// A step, as a trace shows it: its action, and the state that it leads to.
#[derive(Clone)]
pub struct Transition {
    /// The name of the action with its arguments, such as `Send(a1, 2)`.
    pub action: String,
    /// The definition that the step is named after. Without one, it is called `Init` or `Next`.
    pub definition: Option<DefinitionId>,
    /// The arguments of that definition.
    pub arguments: Vec<Value>,
    /// The value of each variable after the step.
    pub state: Vec<Value>,
    /// What each CHOOSE that takes every witness has picked for this step.
    pub picks: Vec<Pick>,
}

impl Transition {
    /// The step as `TLCGet("action")` describes it. One with no action of its own is placed at
    /// `relation`.
    pub fn as_record(&self, relation: Span, program: &Program) -> Value {
        match self.definition {
            Some(definition) => reflection::action(definition, &self.arguments, program),
            None => reflection::part(&self.action, relation, &program.sources),
        }
    }
}

impl Model {
    /// [`Model::generate`], for a spec that asks which action led to a state.
    pub(super) fn generate_noting_actions(
        &self,
        worker: &mut Worker,
        state: &[u64],
        depth: usize,
    ) -> Outcome<()> {
        let values: Vec<Value> = state.iter().map(|&word| Value::from_word(word)).collect();
        let (transitions, outcome) = self.transitions(worker, Some(&values), depth);
        for transition in transitions {
            self.note_action(&mut worker.machine, &transition, depth + 1);
        }
        outcome
    }

    /// Records that this step is the one that led to its state at this depth.
    pub fn note_action(&self, m: &mut Machine, step: &Transition, depth: usize) {
        let record = step.as_record(self.relation.span, &m.host.program).keep();
        m.last_actions.insert((words_of(&step.state), depth), record);
    }

    /// The steps from a state, or to the initial states, whatever the constraints say. A fault ends
    /// the list, and is given beside it.
    pub fn transitions(
        &self,
        worker: &mut Worker,
        state: Option<&[Value]>,
        depth: usize,
    ) -> (Vec<Transition>, Outcome<()>) {
        let words = state.map(words_of);

        // While it has a list for them, the machine records the arguments and picks of each step.
        worker.machine.details = Some(Vec::new());
        let mark = Scratch::mark();
        let outcome = self.generate(worker, words.as_deref(), depth);
        mark.release();
        let details = worker.machine.details.take().unwrap_or_default();

        let compiler = self.compiler();
        let mut transitions = Vec::new();
        for (change, (arguments, picks)) in Change::all(&worker.changes).zip(details) {
            let mut next = words.clone().unwrap_or_else(|| vec![0; self.layout.width()]);
            change.apply(&mut next);

            let definition = change.label().map(|label| compiler.lowering.labels[label]);
            let name = match definition {
                Some(definition) => &worker.machine.host.program[definition].name,
                None if state.is_some() => "Next",
                None => "Init",
            };
            transitions.push(Transition {
                action: compiler.lowering.field_orders.call(name, &arguments),
                definition,
                arguments,
                state: next.into_iter().map(Value::from_word).collect(),
                picks,
            });
        }
        (transitions, outcome)
    }
}

/// A state as a plain model stores it.
fn words_of(state: &[Value]) -> Vec<u64> {
    state.iter().map(|value| value.word()).collect()
}
