//! A report's trace again, with the definition and the arguments of each step, for the formats that
//! show them.

use super::{Reader, STUTTERING, words};
use crate::check::Report;
use crate::eval::Inquiry;
use crate::model::Transition;
use crate::value::Value;

impl Reader<'_> {
    pub fn has_liveness(&self) -> bool {
        !self.model.liveness.properties.is_empty()
    }

    /// The step to each state, and then the one that closes a loop.
    pub fn retrace(&mut self, report: &Report) -> Vec<Transition> {
        let closing = report.lasso.iter().map(|(back, action)| (action, &report.states[*back]));
        let mut steps = Vec::<Transition>::new();
        for (action, state) in
            report.trace.iter().map(|step| &step.action).zip(&report.states).chain(closing)
        {
            let state: Vec<Value> = state.iter().map(|variable| variable.1).collect();
            let ways = steps.last().filter(|_| action != STUTTERING).map(|last| {
                self.host.muted(|| {
                    self.model.transitions(&mut self.worker, Some(&last.state), steps.len()).0
                })
            });
            let found = ways
                .into_iter()
                .flatten()
                .find(|way| way.action == *action && way.state == state);
            let action = action.clone();
            let arguments = Vec::new();
            let picks = Vec::new();
            steps.push(found.unwrap_or(Transition {
                action,
                definition: None,
                arguments,
                state,
                picks,
            }));
        }
        steps
    }

    /// The values that a step found in the state before it, which has this depth.
    pub fn relied_on(&mut self, from: &[Value], step: &Transition, depth: usize) -> Vec<Value> {
        let model = &self.model;
        let m = &mut self.worker.machine;
        m.load(&words(from), depth);
        let ask = |m: &mut _| {
            Inquiry::new(&mut model.compiler()).relied_on(
                &model.relation,
                &step.action,
                &step.state,
                m,
            )
        };
        self.host.muted(|| m.whole(&model.relation, ask)).unwrap_or_default()
    }
}
