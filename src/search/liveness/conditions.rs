//! Splitting a formula into alternatives, and each of those into conditions on a cycle and the
//! rest.
//!
//! A *condition* is a Streett pair: a cycle with a step that *triggers* it must have a step that
//! *responds* to it.

use fixedbitset::FixedBitSet;

use super::formula::Formula;

/// A formula is split into at most about this many alternatives; the tableau takes the disjunctions
/// left over.
const MAX_ALTERNATIVES: usize = 256;

/// A conjunction, split into conditions and its other conjuncts.
#[derive(Clone)]
pub(super) struct Conjunction {
    /// How many conditions it has.
    pub conditions: usize,
    /// What each label means for those.
    pub marks: Vec<Marks>,
    pub rest: Vec<Formula>,
}

/// The conditions that an edge triggers, and those that it responds to.
#[derive(Clone, Default)]
pub(super) struct Marks {
    pub triggers: FixedBitSet,
    pub responses: FixedBitSet,
}

/// Two formulas about one step.
struct Condition {
    trigger: Formula,
    response: Formula,
}

impl Conjunction {
    /// TRUE, for a graph with these labels.
    pub fn new(labels: &[FixedBitSet]) -> Conjunction {
        Conjunction {
            conditions: 0,
            marks: vec![Marks::default(); labels.len()],
            rest: Vec::new(),
        }
    }

    /// Whether it has no conjuncts.
    pub fn is_empty(&self) -> bool {
        self.conditions == 0 && self.rest.is_empty()
    }

    /// Adds some conjuncts. `labels` gives the true atoms for each label.
    pub fn and(mut self, formulas: &[&Formula], labels: &[FixedBitSet]) -> Conjunction {
        let mut pending = formulas.to_vec();
        while let Some(formula) = pending.pop() {
            if let Formula::And(parts) = formula {
                pending.extend(parts);
            } else if let Some(Condition { trigger, response }) = as_condition(formula) {
                for (marks, atoms) in self.marks.iter_mut().zip(labels) {
                    marks.push(trigger.holds(atoms), response.holds(atoms));
                }
                self.conditions += 1;
            } else {
                self.rest.push(formula.clone());
            }
        }
        self
    }
}

impl Marks {
    /// No marks, for this many conditions.
    pub fn empty(conditions: usize) -> Marks {
        let none = FixedBitSet::with_capacity(conditions);
        Marks { triggers: none.clone(), responses: none }
    }

    /// Adds what the edge means for one more condition.
    pub fn push(&mut self, triggers: bool, responds: bool) {
        for (set, bit) in [(&mut self.triggers, triggers), (&mut self.responses, responds)] {
            set.grow(set.len() + 1);
            set.set(set.len() - 1, bit);
        }
    }

    /// Adds the marks of another edge, to get those of a set of edges.
    #[inline]
    pub fn union_with(&mut self, other: &Marks) {
        self.triggers.union_with(&other.triggers);
        self.responses.union_with(&other.responses);
    }

    pub fn clear(&mut self) {
        self.triggers.clear();
        self.responses.clear();
    }
}

/// The formula as a disjunction of conjunctions.
pub(super) fn alternatives(formula: &Formula) -> Vec<Vec<&Formula>> {
    match formula {
        Formula::Or(parts) if formula.is_temporal() && as_condition(formula).is_none() => {
            parts.iter().flat_map(alternatives).collect()
        }
        Formula::And(parts) => distribute(parts),
        _ => vec![vec![formula]],
    }
}

/// The alternatives of a conjunction: one for each way to pick an alternative of each conjunct.
fn distribute(conjuncts: &[Formula]) -> Vec<Vec<&Formula>> {
    let mut known = vec![vec![]];
    for conjunct in conjuncts {
        let mut more = alternatives(conjunct);
        if more.len() != 1 && known.len() * more.len() > MAX_ALTERNATIVES {
            more = vec![vec![conjunct]];
        }

        let mut combined = Vec::new();
        for first in &known {
            for second in &more {
                combined.push([&first[..], second].concat());
            }
        }
        known = combined;
    }
    known
}

/// The condition for `[]<>q`, for `<>[]p`, or for a disjunction of the first kind with one of the
/// second. Its trigger is `~p`, and its response is `q`.
fn as_condition(formula: &Formula) -> Option<Condition> {
    let disjuncts = match formula {
        Formula::Or(parts) => parts,
        _ => std::slice::from_ref(formula),
    };

    let mut trigger = None;
    let mut responses = Vec::new();
    for disjunct in disjuncts {
        match disjunct {
            Formula::Always(inner) => {
                let Formula::Eventually(response) = &**inner else { return None };
                responses.push(Formula::clone(response));
            }
            Formula::Eventually(inner) if trigger.is_none() => {
                let Formula::Always(stable) = &**inner else { return None };
                trigger = Some(stable.negated());
            }
            _ => return None,
        }
    }

    // With no `<>[]p`, every step is a trigger.
    let trigger = trigger.unwrap_or(Formula::And(Vec::new()));
    let response = Formula::Or(responses);
    if trigger.is_temporal() || response.is_temporal() {
        return None;
    }
    Some(Condition { trigger, response })
}
