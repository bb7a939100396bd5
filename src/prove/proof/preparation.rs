//! From an obligation to the queries that would each prove it.

use super::expression::{Binder, Expression, Op};
use super::obligation::Obligation;
use super::query::Query;
use super::schema;
use crate::resolve::core::{Builtin, Level};

/// An obligation with its definitions expanded.
pub struct Prepared<'a> {
    obligation: &'a Obligation,
    /// It has a hypothesis for each fact, in order.
    pub expanded: Query,
}

impl<'a> Prepared<'a> {
    pub fn new(obligation: &'a Obligation) -> Prepared<'a> {
        let expanded = Query::of(obligation).map(|it| obligation.expand(it));
        Prepared { obligation, expanded }
    }

    /// Whether it has a temporal formula, or the step asks for temporal reasoning.
    pub fn is_temporal(&self) -> bool {
        self.obligation.pragmas.ptl
            || self.expanded.formulas().any(|it| it.traits.level == Level::Temporal)
    }

    /// The facts for temporal reasoning, each with whether it holds of every suffix.
    pub fn temporal_facts(&self) -> Vec<(Expression, bool)> {
        let mut facts = Vec::new();
        for (formula, fact) in self.expanded.hypotheses.iter().zip(&self.obligation.facts) {
            let instances = self.instances_or_itself(formula, &fact.formula);
            facts.extend(instances.into_iter().map(|it| (it, fact.reach.lasts)));
        }
        facts
    }

    /// The query for first-order reasoning, and if it has an ENABLED, one with that expanded.
    pub fn queries(&self) -> Vec<Query> {
        let mut hypotheses = Vec::new();
        let mut of_all_steps = Vec::new();
        for (formula, fact) in self.expanded.hypotheses.iter().zip(&self.obligation.facts) {
            hypotheses.extend(self.instances_or_itself(formula, &fact.formula));
            if fact.reach.has_any_next_state && formula.traits.level == Level::Action {
                of_all_steps.push(!Expression::builtin(Builtin::Enabled, [!formula.clone()]));
            }
        }
        let query =
            Query { hypotheses, ..self.expanded.clone() }.map(Expression::with_quantifiers_outside);

        let query = query.with_premises_discharged();

        let mut queries = vec![query.introduced()];
        let without_enabled = |formula: &Expression| match self.obligation.pragmas.auto_use {
            true => formula.with_actions_expanded().without_enabled(),
            false => formula.without_enabled(),
        };
        let mut other = query.map(without_enabled);
        if other != query {
            other.hypotheses.extend(of_all_steps.iter().map(without_enabled));
            queries.push(other.introduced());
        }
        queries
    }

    /// A fact, or if it holds for every operator, the instances that may help. They are looked for
    /// both before and after expansion, which may hide the operator or show it.
    fn instances_or_itself(&self, expanded: &Expression, written: &Expression) -> Vec<Expression> {
        if !matches!(expanded.op, Op::Bind(Binder::Schema(..))) {
            return vec![expanded.clone()];
        }

        let mut instances = Vec::new();
        for (fact, query) in [(written, &Query::of(self.obligation)), (expanded, &self.expanded)] {
            for instance in
                schema::instances(fact, query).iter().map(|it| self.obligation.expand(it))
            {
                if !instances.contains(&instance) {
                    instances.push(instance);
                }
            }
        }
        instances
    }
}
