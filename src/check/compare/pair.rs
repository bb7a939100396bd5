//! The two specs of a comparison, and the mapping from the states of one to those of the other.

use super::depth;
use super::spec::{Spec, Successor, words};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Code, Traits, Tree};
use crate::model::{BuildError, Failure, Stage, Worker, refuse_picks};
use crate::resolve::core::Expr;
use crate::search::Model as _;
use crate::value::Value;

/// Two specs and a mapping. A state of either spec is the tuple of its variables.
pub(super) struct Pair<'a> {
    /// In the order of [`Side`].
    specs: [Spec<'a>; 2],
    /// For each variable of the abstract spec, its value in a concrete state.
    mapping: Vec<(Code, Tree)>,
}

/// One of the two specs of a comparison.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The spec whose states are mapped.
    Concrete,
    /// The spec that they are mapped to.
    Abstract,
}

/// What one thread needs to evaluate both specs, in the order of [`Side`].
pub(super) type PairWorkers = [Worker; 2];

/// Something that one side has and the other lacks. It ends the comparison.
pub(super) struct Difference {
    pub side: Side,
    pub cause: Cause,
}

pub(super) enum Cause {
    /// Only this side has a step to this abstract state.
    Step(Value),
    /// This side could not be evaluated.
    Failure(Failure),
}

impl Difference {
    pub fn failure(side: Side, failure: Failure) -> Difference {
        Difference { side, cause: Cause::Failure(failure) }
    }
}

impl<'a> Pair<'a> {
    /// Compiles the mapping in the concrete spec, which comes first in `specs`.
    pub fn new(specs: [Spec<'a>; 2], mapping: &[Expr]) -> Result<Pair<'a>, BuildError> {
        let mapping = compile_mapping(mapping, &specs[Side::Concrete as usize])?;
        Ok(Pair { specs, mapping })
    }

    pub fn spec(&self, side: Side) -> &Spec<'a> {
        &self.specs[side as usize]
    }

    pub fn workers(&self) -> PairWorkers {
        self.specs.each_ref().map(|spec| spec.model.worker())
    }

    /// All that evaluating either spec may do.
    pub fn traits(&self) -> Traits {
        self.spec(Side::Concrete).model.traits | self.spec(Side::Abstract).model.traits
    }

    /// What a match does not say about either spec.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.specs.iter().flat_map(Spec::warnings).collect()
    }

    /// The successors of a state of one side, or its initial states.
    pub fn successors(
        &self,
        side: Side,
        workers: &mut PairWorkers,
        state: Option<Value>,
        depth: usize,
    ) -> Result<Vec<Successor>, Difference> {
        let successors = self.spec(side).successors(&mut workers[side as usize], state, depth);
        successors.map_err(|failure| Difference::failure(side, failure))
    }

    /// The abstract state that a concrete one is mapped to.
    pub fn image(&self, workers: &mut PairWorkers, state: Value) -> Result<Value, Difference> {
        let machine = &mut workers[Side::Concrete as usize].machine;
        machine.load(&words(state), 1);

        let mut values = Vec::with_capacity(self.mapping.len());
        for (code, tree) in &self.mapping {
            match machine.whole(tree, |m| code.run(m).map(Value::keep)) {
                Ok(value) => values.push(value),
                Err(fault) => {
                    let failure = Failure::Fault(fault, Stage::State);
                    return Err(Difference::failure(Side::Concrete, failure));
                }
            }
        }
        Ok(Value::tuple(&values).keep())
    }
}

fn compile_mapping(mapping: &[Expr], concrete: &Spec) -> Result<Vec<(Code, Tree)>, BuildError> {
    let mut compiler = concrete.model.compiler();
    let mut compiled = Vec::new();
    for expr in mapping {
        let tree = compiler.lowering.formula(expr);
        refuse_picks("a mapping", &tree)?;
        if let Some(place) = depth::first_read(&tree, &compiler.lowering) {
            let error = Diagnostic::new("a mapping cannot depend on the depth of a state");
            return Err(BuildError::Configuration(error.at(place).help(depth::COUNT_STEPS)));
        }

        compiled.push((compiler.value(&tree), tree));
    }
    Ok(compiled)
}
