//! Steps with their names and arguments, for people to read. These need a model built plainly.

use super::{Model, Worker};
use crate::base::source::Span;
use crate::eval::{Change, Machine, Node, Op, Outcome, Pick, Tree, reflection};
use crate::resolve::core::{DefinitionId, Program};
use crate::value::Value;

#[derive(Clone)]
pub struct Transition {
    /// Such as `Send(a1, 2)`.
    pub action: String,
    pub definition: Option<DefinitionId>,
    pub arguments: Vec<Value>,
    pub state: Vec<Value>,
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

    /// Makes this step the one that led to its state at this depth.
    pub fn note_action(&self, m: &mut Machine, step: &Transition, depth: usize) {
        let record = step.as_record(self.relation.span, &m.host.program).keep();
        m.last_actions
            .insert((step.state.iter().map(|value| value.word()).collect(), depth), record);
    }

    /// The steps from a state, or to the initial states, whatever the constraints say. A fault ends
    /// the list.
    pub fn transitions(
        &self,
        worker: &mut Worker,
        state: Option<&[Value]>,
        depth: usize,
    ) -> (Vec<Transition>, Outcome<()>) {
        let words: Option<Vec<u64>> =
            state.map(|state| state.iter().map(|value| value.word()).collect());
        worker.machine.details = Some(Vec::new());
        let mark = crate::value::Scratch::mark();
        let outcome = self.generate(worker, words.as_deref(), depth);
        mark.release();
        let details = worker.machine.details.take().unwrap_or_default();
        let compiler = self.compiler();
        let transition = |(change, (arguments, picks)): (Change, (Vec<Value>, Vec<Pick>))| {
            let mut next = words.clone().unwrap_or_else(|| vec![0; self.layout.width()]);
            change.apply(&mut next);
            let definition = change.label().map(|label| compiler.lowering.labels[label]);
            let name = match definition {
                Some(definition) => &worker.machine.host.program[definition].name,
                None if state.is_some() => "Next",
                None => "Init",
            };
            let action = compiler.lowering.field_orders.call(name, &arguments);
            Transition {
                action,
                definition,
                arguments,
                state: next.into_iter().map(Value::from_word).collect(),
                picks,
            }
        };
        (Change::all(&worker.changes).zip(details).map(transition).collect(), outcome)
    }
}

/// The initial predicate that this state alone satisfies.
pub(super) fn only(state: &[Value], span: Span) -> Tree {
    let assignment = |(variable, &value): (usize, &Value)| {
        Node::new(
            Op::Equal,
            vec![Node::new(Op::Next(variable), vec![], span), Node::constant(value, span)],
            span,
        )
    };
    Node::new(Op::And, state.iter().enumerate().map(assignment).collect(), span)
}
