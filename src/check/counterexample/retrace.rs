//! A report's trace again, with the definition and the arguments of each step, for the formats that
//! show them.

use super::{Reader, STUTTERING, bare_transition, words};
use crate::eval::Inquiry;
use crate::model::Transition;
use crate::report::Trace;
use crate::trace::diagram::Diagram;
use crate::value::{FieldOrders, Value};

impl Reader<'_> {
    /// Whether the model has a liveness property to check.
    pub fn has_liveness(&self) -> bool {
        !self.model.liveness.properties.is_empty()
    }

    /// The step to each state, and then the one that closes a loop.
    pub fn retrace(&mut self, trace: &Trace) -> Vec<Transition> {
        let forward = trace.steps.iter().map(|step| (&step.action, step.values()));
        let closing = trace
            .lasso
            .iter()
            .map(|lasso| (&lasso.action, trace.steps[lasso.index()].values()));

        let mut steps = Vec::<Transition>::new();
        for (action, state) in forward.chain(closing) {
            let mut successors = Vec::new();
            if let Some(last) = steps.last()
                && action != STUTTERING
            {
                (successors, _) = self.host.muted(|| {
                    self.model.transitions(&mut self.worker, Some(&last.state), steps.len())
                });
            }

            let found = successors
                .into_iter()
                .find(|step| step.action == *action && step.state == state);
            steps.push(found.unwrap_or_else(|| bare_transition(action.clone(), state)));
        }
        steps
    }

    /// The diagram of the messages in a trace.
    pub fn diagram(&mut self, trace: &Trace, orders: &FieldOrders) -> Diagram {
        let transitions = self.retrace(trace);
        let steps: Vec<&Transition> = transitions.iter().take(trace.len()).collect();
        let program = &self.plan.program;
        Diagram::of(&steps, program, orders, |at| {
            self.relied_on(&steps[at - 1].state, steps[at], at)
        })
    }

    /// The values that a step found in the state before it, which has this depth.
    fn relied_on(&mut self, from: &[Value], step: &Transition, depth: usize) -> Vec<Value> {
        let model = &self.model;
        let m = &mut self.worker.machine;
        m.load(&words(from), depth);

        let ask = |m: &mut _| {
            let mut compiler = model.compiler();
            Inquiry::new(&mut compiler).relied_on(&model.relation, &step.action, &step.state, m)
        };
        self.host.muted(|| m.whole(&model.relation, ask)).unwrap_or_default()
    }
}
