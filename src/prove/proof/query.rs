//! Some hypotheses and a goal, and the ways to rewrite or split them that keep their validity.

use super::expression::{Binder, Expression, Name, Op, Origin};
use super::obligation::Obligation;
use crate::resolve::core::Builtin;

/// That some hypotheses imply a goal, in any behaviour.
#[derive(Clone, PartialEq, Eq)]
pub struct Query {
    pub hypotheses: Vec<Expression>,
    pub goal: Expression,
    /// How many constants have been made for its quantifiers.
    pub skolems: u32,
}

/// A solver goes through the cases of a hypothesis that is smaller than this well enough.
const WORTH_SPLITTING: usize = 20;

impl Query {
    /// An obligation as it is written, with nothing expanded.
    pub fn of(obligation: &Obligation) -> Query {
        Query {
            hypotheses: obligation.facts.iter().map(|fact| fact.formula.clone()).collect(),
            goal: obligation.goal.formula.clone(),
            skolems: 0,
        }
    }

    /// The goal, and then the hypotheses from the last to the first.
    pub fn formulas(&self) -> impl Iterator<Item = &Expression> {
        [&self.goal].into_iter().chain(self.hypotheses.iter().rev())
    }

    /// About how large its encoding is.
    pub fn size(&self) -> usize {
        self.formulas().fold(0, |size, it| it.traits.size.saturating_add(size))
    }

    /// The same with each formula replaced by an equivalent one.
    pub fn map(&self, change: impl Fn(&Expression) -> Expression) -> Query {
        Query {
            hypotheses: self.hypotheses.iter().map(&change).collect(),
            goal: change(&self.goal),
            skolems: self.skolems,
        }
    }

    /// Whether each conjunct of the goal is a hypothesis.
    pub fn is_trivial(&self) -> bool {
        self.assumes(&self.goal)
    }

    fn assumes(&self, formula: &Expression) -> bool {
        let is_assumed = |conjunct: &Expression| {
            conjunct.op == Op::Boolean(true)
                || self.hypotheses.iter().any(|it| it.conjuncts().contains(conjunct))
        };
        formula.conjuncts().iter().all(is_assumed)
    }

    /// The same with `b` for each hypothesis `a => b` whose premise is a hypothesis too.
    pub fn with_premises_discharged(mut self) -> Query {
        for at in 0..self.hypotheses.len() {
            while let Some([premise, rest]) = self.hypotheses[at].operands_of(Builtin::Implies)
                && self.assumes(premise)
            {
                self.hypotheses[at] = rest.clone();
            }
        }
        self
    }

    /// The same with a new constant for each leading `\A` of the goal and `\E` of a hypothesis, the
    /// goal's premises among the hypotheses, and no hypothesis a conjunction.
    pub fn introduced(&self) -> Query {
        let mut query = self.clone();
        let mut pending = std::mem::take(&mut query.hypotheses);
        loop {
            let goal = query.goal.clone();
            if goal.op == Op::Bind(Binder::Forall) {
                query.goal = query.opened(&goal, &mut pending);
            } else if let Some([premise, conclusion]) = goal.operands_of(Builtin::Implies) {
                pending.push(premise.clone());
                query.goal = conclusion.clone();
            } else {
                break;
            }
        }

        pending.reverse();
        while let Some(hypothesis) = pending.pop() {
            if let Some(conjuncts) = hypothesis.operands_of(Builtin::And) {
                pending.extend(conjuncts.iter().rev().cloned());
            } else if hypothesis.op == Op::Bind(Binder::Exists) {
                let body = query.opened(&hypothesis, &mut pending);
                pending.push(body);
            } else if !query.hypotheses.contains(&hypothesis) {
                query.hypotheses.push(hypothesis);
            }
        }

        // A goal that was a hypothesis is so no longer, if that has been opened.
        if self.is_trivial() {
            query.goal = Expression::boolean(true);
        }
        query
    }

    /// The body of a quantifier at a new constant. That it is in the set joins the `facts`.
    fn opened(&mut self, quantifier: &Expression, facts: &mut Vec<Expression>) -> Expression {
        let constant = Expression::name(Name::constant(Origin::Skolem(self.skolems), "some"));
        self.skolems += 1;

        let (set, body) = quantifier.set_and_body();
        facts.extend(set.map(|set| constant.is_in(set)));
        body.instantiated(&[constant])
    }

    /// A query for each conjunct of the goal, if it has several.
    pub fn for_each_conjunct(&self) -> Option<Vec<Query>> {
        let goals = match (&self.goal.op, &self.goal.parts[..]) {
            (Op::Builtin(Builtin::And), conjuncts) => conjuncts.to_vec(),
            (Op::Builtin(Builtin::Equivalent), [left, right]) => {
                vec![left.implies(right), right.implies(left)]
            }
            _ => return None,
        };
        Some(
            goals
                .into_iter()
                .map(|goal| Query { goal, ..self.clone() }.introduced())
                .collect(),
        )
    }

    /// A query for each case of the largest hypothesis that has cases, if there is one.
    pub fn for_each_case(&self) -> Option<Vec<Query>> {
        let split =
            self.hypotheses.iter().enumerate().filter_map(|(at, it)| Some((at, cases(it)?)));
        let size = |at: usize| self.hypotheses[at].traits.size;
        let (at, cases) = split
            .max_by_key(|&(at, _)| size(at))
            .filter(|&(at, _)| size(at) >= WORTH_SPLITTING)?;

        let with_case = |case| {
            let mut query = self.clone();
            query.hypotheses[at] = case;
            query.introduced()
        };
        Some(cases.into_iter().map(with_case).collect())
    }

    /// The same with a set or a function in the place of each name that a hypothesis says it
    /// equals. The form of a value shows what it takes to equal it.
    pub fn with_values_in_place(&self) -> Query {
        let mut query = self.clone();
        for at in 0..query.hypotheses.len() {
            let equation = query.hypotheses[at].clone();
            let Some([name, value]) = equation.operands_of(Builtin::Equal) else { continue };
            let is_name =
                matches!(name.op, Op::Name(_) | Op::Builtin(Builtin::Prime) | Op::Call(_));
            if is_name && (value.op.is_set() || value.op.is_function()) {
                query = query.map(|it| it.with_equal(name, value));
                query.hypotheses[at] = equation;
            }
        }
        query
    }
}

/// Formulas of which one is true if this one is, where its form gives several.
fn cases(formula: &Expression) -> Option<Vec<Expression>> {
    match (&formula.op, &formula.parts[..]) {
        (Op::Builtin(Builtin::Or), disjuncts) => Some(disjuncts.to_vec()),
        (Op::Builtin(Builtin::If), [condition, then, otherwise]) => Some(vec![
            Expression::and([condition.clone(), then.clone()]),
            Expression::and([!condition.clone(), otherwise.clone()]),
        ]),
        _ => None,
    }
}
