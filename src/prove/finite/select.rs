//! Keeping the candidates that are inductive together.

use std::sync::Arc;

use super::{Claim, Proved, Prover};
use crate::eval::Bindings;
use crate::model::{Behaviour, Named, Plan};
use crate::resolve::core::{DefinitionId, Expr};

/// What became of a guess at an invariant.
#[derive(Clone, PartialEq)]
pub enum Fate {
    Kept,
    /// The type invariant and the earlier ones say as much.
    Redundant,
    BrokenBy(String),
    Unchecked,
}

/// A formula that may be part of an inductive invariant.
pub struct Guess<'a> {
    pub formula: &'a Expr,
    /// Whether to keep it even if it follows from the others.
    pub is_needed: bool,
    /// Where the answer goes. It is left as it is if the formula cannot be encoded.
    pub fate: &'a mut Fate,
}

impl Prover<'_> {
    /// Settles the fate of each guess. One is redundant if the earlier ones of its group imply it.
    /// The plan's invariants take part, and those of them that do not survive, or the type
    /// invariant if it does not, are returned with the action that broke them.
    pub fn select(
        &mut self,
        behaviour: &Behaviour,
        types: Option<&Named>,
        groups: Vec<Vec<Guess>>,
    ) -> Proved<Vec<(String, String)>> {
        let mut given = vec![match types {
            Some(types) => self.claim(types),
            None => self
                .type_for_any_witness(behaviour)
                .or_else(|_| self.inferred_type(behaviour))?,
        }];
        let typed = self.typed_state(&given[0])?;
        let spec = self.specification(behaviour)?;
        self.warn_of_ignored_conjuncts(&spec);
        let system = self.system(spec, typed)?;
        let mut induction = self.induction(system);
        self.add_invariants(&mut given);
        let given = given
            .into_iter()
            .map(|claim| self.consider(&mut induction, claim))
            .collect::<Proved<Vec<_>>>()?;
        let mut number = |guess: &Guess| {
            let claim = self.claim(&Named { name: String::new(), expr: guess.formula.clone() });
            self.consider(&mut induction, claim).ok()
        };
        let numbers: Vec<Option<usize>> = groups.iter().flatten().map(&mut number).collect();
        let all: Vec<usize> = given.iter().chain(numbers.iter().flatten()).copied().collect();
        let (kept, dropped) = self.strongest(&mut induction, &all);

        let mut numbers = numbers.into_iter();
        let mut written =
            given.iter().copied().filter(|claim| kept.contains(claim)).collect::<Vec<_>>();
        for group in groups {
            let mut earlier = Vec::new();
            for (guess, number) in group.into_iter().zip(numbers.by_ref()) {
                let Some(number) = number else { continue };
                let holds = induction.before[number].holds;
                *guess.fate = match dropped.iter().find(|broken| broken.0 == number) {
                    Some((_, action)) => Fate::BrokenBy(action.clone()),
                    None if !guess.is_needed && self.follows(&mut induction, &earlier, holds) => {
                        Fate::Redundant
                    }
                    None => Fate::Kept,
                };
                earlier.extend((*guess.fate == Fate::Kept).then_some(number));
            }
            written.append(&mut earlier);
        }

        self.require_defined(&mut induction, &written)?;
        let lost = dropped.into_iter().filter(|broken| given.contains(&broken.0));
        Ok(lost
            .map(|(claim, action)| (induction.claims[claim].name.clone(), action))
            .collect())
    }

    /// A type that does not depend on which witness a CHOOSE takes: under the first, some messages
    /// may never be sent, and anything would pass for an invariant of them.
    fn type_for_any_witness(&self, behaviour: &Behaviour) -> Proved<Claim> {
        let program = &self.plan.program;
        let mut bindings = Bindings::clone(&self.plan.bindings);
        let definitions = (0..program.definitions.len() as u32).map(DefinitionId);
        bindings.choose_any.extend(definitions.filter(|&id| {
            !program[id].parameters.is_empty() && !program[program[id].module].bundled
        }));
        let plan = Plan {
            bindings: Arc::new(bindings),
            assumptions: Vec::new(),
            ..self.plan.clone()
        };
        Prover::new(&plan, self.run)?.inferred_type(behaviour)
    }
}
