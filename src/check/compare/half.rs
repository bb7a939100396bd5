//! One of the two specs of a comparison.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::check::{Run, mistakes};
use crate::eval::{Host, Lowering, Op, Traits, Tree};
use crate::model::{
    Behaviour, BuildError, Constraints, Failure, Model, Plan, Purpose, Stage, Tuning, Worker,
};
use crate::search::Model as _;
use crate::value::Value;

pub(super) struct Half<'a> {
    pub plan: &'a Plan,
    pub behaviour: &'a Behaviour,
    pub host: Arc<Host>,
    /// It makes every step of the spec, as its constraints are taken out.
    pub model: Model,
    /// Where its steps read how deep a state is.
    pub depth_read: Option<Span>,
    constraints: Constraints,
    /// The names of those that some step has broken.
    broken: Mutex<BTreeSet<String>>,
}

pub(super) struct Successor {
    /// The tuple of the variables.
    pub state: Value,
    /// Whether the constraints allow the step to it.
    pub is_inside: bool,
}

pub(super) fn words(state: Value) -> Vec<u64> {
    state.items().iter().map(|value| value.word()).collect()
}

/// A place where a formula may read `TLCGet("level")` or the path to its state.
pub(super) fn depth_read(formula: &Tree, lowering: &Lowering) -> Option<Span> {
    let is_other_key =
        |key: &Tree| matches!(key.named().op, Op::Const(key) if key.text() != Some("level"));
    let functions = lowering.functions.iter().filter_map(|function| function.body.as_ref());
    let mut place = None;
    for tree in [formula]
        .into_iter()
        .chain(functions)
        .filter(|_| formula.info.has(Traits::VOLATILE))
    {
        tree.visit(&mut |node| {
            if let Op::Native(native) = node.op
                && (native.traits.contains(Traits::HISTORY)
                    || native.name == "TLCGet" && !node.args.iter().all(is_other_key))
            {
                place.get_or_insert(node.span);
            }
            node.info.has(Traits::VOLATILE)
        });
    }
    place
}

impl<'a> Half<'a> {
    pub fn new(plan: &'a Plan, run: &Run) -> Result<Half<'a>, BuildError> {
        let missing = || BuildError::Configuration(Diagnostic::new("the spec has no behaviour"));
        let behaviour = plan.behaviour.as_ref().ok_or_else(missing)?;

        // With no bits, the words of a state are the values of its variables.
        let unindexed = (0..plan.bindings.variables.len()).collect();
        let tuning = Tuning {
            plain: run.plain,
            unindexed,
            purpose: Purpose::Walk,
            ..Tuning::default()
        };
        let host = run.host(plan);
        let mut model = Model::new(plan, behaviour, host.clone(), &tuning)?;
        if let Some(&conjunct) = model.unenforced.first() {
            let error = Diagnostic::new(
                "cannot compare a specification that may rule out behaviours in this way",
            );
            let help = "say it with Init, [][Next]_vars and conjuncts of the form []P; only \
                 fairness can be ignored";
            return Err(BuildError::Configuration(error.at(conjunct).help(help)));
        }

        let constraints = std::mem::take(&mut model.constraints);
        let depth_read = depth_read(&model.relation, &model.compiler().lowering);
        Ok(Half {
            plan,
            behaviour,
            host,
            model,
            depth_read,
            constraints,
            broken: Mutex::default(),
        })
    }

    /// The successors of a state, or the initial states.
    pub fn successors(
        &self,
        worker: &mut Worker,
        state: Option<Value>,
        depth: usize,
    ) -> Result<Vec<Successor>, Failure> {
        let state = state.map(words);
        let mut out = self.model.states();
        let made = match &state {
            Some(state) => self.model.expand(worker, state, depth, &mut out),
            None => self.model.initial(worker, &mut out),
        };
        made.map_err(|stop| stop.failure)?;

        let mut successors = Vec::new();
        for next in (0..out.len()).map(|at| out.state(at)) {
            let broken = worker.machine.whole(&self.model.relation, |m| {
                self.constraints.first_broken(m, state.as_deref(), next, depth)
            });
            let broken = broken.map_err(|fault| Failure::Fault(fault, Stage::Making))?;
            if let Some(broken) = broken {
                self.broken
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .insert(broken.name.clone());
            }

            let values: Vec<Value> = next.iter().map(|&word| Value::from_word(word)).collect();
            successors.push(Successor {
                state: Value::tuple(&values).keep(),
                is_inside: broken.is_none(),
            });
        }
        Ok(successors)
    }

    /// What a match does not say about this spec. The two specs have their own sources, so places
    /// are given in words.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let program = &self.plan.program;
        let mut warnings = Vec::new();
        let broken = self.broken.lock().unwrap_or_else(PoisonError::into_inner);
        for constraint in self.plan.constraints.iter().chain(&self.plan.action_constraints) {
            if broken.contains(&constraint.name) {
                let message =
                    format!("the specs may differ beyond the constraint {}", constraint.name);
                warnings.push(
                    Diagnostic::warning("constraint-with-compare", message)
                        .at(constraint.expr.span),
                );
            }
        }

        for &conjunct in &self.model.eventualities {
            let message = "this conjunct of the specification is ignored, as fairness is";
            warnings.push(Diagnostic::warning("conjunct-ignored", message).at(conjunct));
        }

        if self.model.traits.contains(Traits::PICKS) {
            let message = "a CHOOSE under --choose-any was compared as a free choice among its witnesses, not one \
                           meaning at a time";
            let first = self.plan.bindings.choose_any.iter().min().map(|&id| program[id].span);
            warnings.extend(first.map(|span| Diagnostic::warning("free-choice", message).at(span)));
        }

        warnings.extend(mistakes::in_text(self.plan, &self.model));

        for warning in &mut warnings {
            if let Some(span) = warning.span() {
                warning.message =
                    format!("at {}: {}", program.sources.location(span), warning.message);
                warning.labels.clear();
            }
        }
        warnings
    }
}
