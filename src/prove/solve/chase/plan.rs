//! The order in which to look for the witnesses of a quantifier in a structure: a join of its
//! relations, with each test as early as it can be made.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::prove::logic::{Block, Formula, Kind, Symbol, Term, Variable};

/// The blocks of an attempt, numbered, each with its plan.
#[derive(Default)]
pub struct Blocks {
    plans: Vec<Plan>,
    numbers: FxHashMap<Arc<Block>, usize>,
    /// The same numbers by address, which spares comparing equal blocks. The problem keeps each
    /// block alive, so no address is used twice.
    by_address: FxHashMap<*const Block, usize>,
}

pub struct Plan {
    pub block: Arc<Block>,
    pub steps: Vec<Step>,
}

pub enum Step {
    /// Go on only if a conjunct is true.
    Test(Formula),
    /// Go on for each row of a relation that fits.
    Join(Symbol, Vec<Column>),
    /// Go on for each element of a variable's sort.
    Range(Variable),
}

/// What a join does with one column of a row.
pub enum Column {
    /// The variable in this slot gets its value.
    Bind(usize),
    /// It must equal a term whose variables have values.
    Match(Term),
    /// Nothing yet, since its term has a variable with no value.
    Skip,
}

impl Blocks {
    /// The number of a block. A new one gets a plan, as do those inside it.
    pub fn number(&mut self, block: &Arc<Block>) -> usize {
        if let Some(&known) = self.by_address.get(&Arc::as_ptr(block)) {
            return known;
        }

        let number = *self.numbers.entry(block.clone()).or_insert_with(|| {
            self.plans.push(Plan { block: block.clone(), steps: steps(block) });
            self.plans.len() - 1
        });
        self.by_address.insert(Arc::as_ptr(block), number);

        block.body.walk(&mut |part| {
            if let Kind::Exists(inner, _) = part.kind() {
                self.number(inner);
            }
        });
        number
    }

    /// The number of a block that is inside one that has a number.
    pub fn number_of_inner(&self, block: &Arc<Block>) -> usize {
        self.by_address[&Arc::as_ptr(block)]
    }
}

impl std::ops::Index<usize> for Blocks {
    type Output = Plan;

    fn index(&self, number: usize) -> &Plan {
        &self.plans[number]
    }
}

fn steps(block: &Block) -> Vec<Step> {
    let mut conjuncts = block.body.conjuncts();
    conjuncts.sort_by_key(Formula::size);
    let mut unbound = block.bound.clone();

    let mut steps = Vec::new();
    loop {
        let tests = conjuncts.extract_if(.., |conjunct| !conjunct.mentions_any(&unbound));
        steps.extend(tests.map(Step::Test));

        let joins =
            (0..conjuncts.len()).filter_map(|at| Some((merit(&conjuncts[at], &unbound)?, at)));
        if let Some((_, at)) = joins.max()
            && let Kind::Holds(relation, arguments) = conjuncts[at].clone().kind()
        {
            let columns: Vec<_> = arguments.iter().map(|it| column(it, &mut unbound)).collect();
            if !columns.iter().any(|column| matches!(column, Column::Skip)) {
                conjuncts.remove(at);
            }
            steps.push(Step::Join(relation.clone(), columns));
        } else if unbound.is_empty() {
            return steps;
        } else {
            steps.push(Step::Range(unbound.remove(0)));
        }
    }
}

/// How good it is to join with a conjunct next, if that gives some variable a value: the number of
/// columns that are known, and then of those that it fills.
fn merit(conjunct: &Formula, unbound: &[Variable]) -> Option<(usize, usize)> {
    let Kind::Holds(_, arguments) = conjunct.kind() else { return None };
    let is_open = |term: &&Term| term.as_variable().is_some_and(|it| unbound.contains(&it));
    let filled = arguments.iter().filter(is_open).count();
    (filled > 0 && !conjunct.is_negated()).then_some((arguments.len() - filled, filled))
}

fn column(term: &Term, unbound: &mut Vec<Variable>) -> Column {
    match unbound.iter().position(|&variable| term.mentions(variable)) {
        None => Column::Match(term.clone()),
        Some(at) => match term.as_variable().and_then(Variable::slot) {
            Some(slot) => {
                unbound.remove(at);
                Column::Bind(slot)
            }
            None => Column::Skip,
        },
    }
}
