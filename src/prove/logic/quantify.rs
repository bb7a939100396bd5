//! Quantifiers. They are kept as small and as few as they can be, since each costs a solver a
//! search.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::formula::{Block, Formula, Kind};
use super::term::{Role, Sort, Substitution, Symbol, Term, Variable};
use crate::value::deep;

/// The most disjuncts that a quantifier is copied for.
const MAX_SPLIT: usize = 4;

impl Formula {
    /// `\E variables : body`
    pub fn exists(variables: &[Variable], body: Formula) -> Formula {
        if !body.mentions_any(variables) {
            return body;
        }

        let disjuncts = body.disjuncts();
        if disjuncts.len() > 1 {
            return Formula::any(disjuncts.into_iter().map(|it| Formula::exists(variables, it)));
        }

        let (variables, mut conjuncts) = merged(variables, &body);
        if let Some(solution) = one_point(&variables, &conjuncts) {
            let body = Formula::all(conjuncts).substituted(&Substitution::from_iter([solution]));
            return deep(|| Formula::exists(&variables, body));
        }

        if let Some(at) = union_to_split(&variables, &conjuncts) {
            let union = conjuncts.remove(at).disjuncts();
            let rest = Formula::all(conjuncts);
            let each = union
                .into_iter()
                .map(|part| Formula::exists(&variables, part.and(rest.clone())));
            return deep(|| Formula::any(each));
        }

        let (inside, outside): (Vec<_>, Vec<_>) =
            conjuncts.into_iter().partition(|conjunct| conjunct.mentions_any(&variables));
        let inside = Formula::all(inside);
        let quantified = if inside.disjuncts().len() == 1 && inside.mentions_any(&variables) {
            let used = inside.variables();
            let bound: Vec<_> = used.into_iter().filter(|it| variables.contains(it)).collect();
            let (block, arguments) = Block::close(&bound, &inside);
            Formula::new(Kind::Exists(block, arguments))
        } else {
            Formula::exists(&variables, inside)
        };
        Formula::all(outside).and(quantified)
    }

    /// `\A variables : body`
    pub fn forall(variables: &[Variable], body: Formula) -> Formula {
        !Formula::exists(variables, !body)
    }

    /// The variables and the body of an `\E`, under fresh names.
    pub fn witnesses(&self) -> Option<(Vec<Variable>, Formula)> {
        match self.kind() {
            Kind::Exists(block, arguments) if !self.is_negated() => Some(block.open(arguments)),
            _ => None,
        }
    }
}

impl Role {
    /// The role of a function with these sorts. `property` gets its parameters and its value, and
    /// may say what is true of them. There must be such a value for all arguments.
    pub fn such_that(
        parameters: &[Sort],
        result: Sort,
        property: impl FnOnce(&[Term], &Term) -> Option<Formula>,
    ) -> Role {
        let sorts = parameters.iter().copied().chain([result]);
        let mut slots: Vec<_> =
            (0..).zip(sorts).map(|(number, sort)| Variable { number, sort }).collect();
        let bound = slots.split_off(parameters.len());
        let terms: Vec<Term> = slots.iter().map(|slot| slot.term()).collect();

        match property(&terms, &bound[0].term()) {
            Some(body) => Role::Defined(Arc::new(Block { parameters: slots, bound, body })),
            None => Role::Free,
        }
    }

    /// That of the function that divides by a positive number, and rounds down.
    pub fn quotient_by(divisor: &BigInt) -> Role {
        Role::such_that(&[Sort::Integer], Sort::Integer, |dividend, quotient| {
            let remainder = dividend[0].minus(&quotient.times(divisor.clone()));
            let is_small = Formula::less(&remainder, &Term::numeral(divisor.clone()));
            Some(Formula::at_most(&Term::numeral(0), &remainder).and(is_small))
        })
    }
}

impl Symbol {
    /// A new function, with the role that [`Role::such_that`] gives.
    pub fn such_that(
        name: &str,
        parameters: &[Sort],
        result: Sort,
        property: impl FnOnce(&[Term], &Term) -> Option<Formula>,
    ) -> Symbol {
        let role = Role::such_that(parameters, result, property);
        Symbol::new(name, parameters.to_vec(), Some(result), role)
    }
}

impl Block {
    /// The block that binds these variables in a body, and the arguments that make it mean that.
    pub fn close(bound: &[Variable], body: &Formula) -> (Arc<Block>, Vec<Term>) {
        let mut free = body.variables();
        free.retain(|variable| !bound.contains(variable));

        let mut renaming = Substitution::default();
        let mut own = Vec::new();
        for (number, &variable) in (0..).zip(free.iter().chain(bound)) {
            let numbered = Variable { number, ..variable };
            renaming.insert(variable, numbered.term());
            own.push(numbered);
        }

        let block = Block {
            bound: own.split_off(free.len()),
            parameters: own,
            body: body.substituted(&renaming),
        };
        (Arc::new(block), free.into_iter().map(Variable::term).collect())
    }

    /// The body at some arguments, with a fresh variable for each bound one.
    pub fn open(&self, arguments: &[Term]) -> (Vec<Variable>, Formula) {
        let fresh: Vec<_> = self.bound.iter().map(|it| Variable::fresh(it.sort)).collect();
        let own = self.parameters.iter().chain(&self.bound).copied();
        let values = arguments.iter().cloned().chain(fresh.iter().map(|it| it.term()));
        let body = self.body.substituted(&own.zip(values).collect());
        (fresh, body)
    }
}

/// The variables and conjuncts of `\E variables : body`, with those of each `\E` directly inside.
fn merged(variables: &[Variable], body: &Formula) -> (Vec<Variable>, Vec<Formula>) {
    let mut all = variables.to_vec();
    let mut conjuncts = Vec::new();
    for conjunct in body.conjuncts() {
        if conjunct.mentions_any(variables)
            && let Some((inner, inside)) = conjunct.witnesses()
        {
            all.extend(inner);
            conjuncts.extend(inside.conjuncts());
        } else {
            conjuncts.push(conjunct);
        }
    }
    (all, conjuncts)
}

/// A variable to which some conjunct gives a value, with that value.
fn one_point(variables: &[Variable], conjuncts: &[Formula]) -> Option<(Variable, Term)> {
    let mut solutions = Vec::new();
    for conjunct in conjuncts.iter().filter(|conjunct| !conjunct.is_negated()) {
        let Kind::Equal(left, right) = conjunct.kind() else { continue };
        for &variable in variables.iter().rev() {
            solutions.extend(solved(variable, left, right).map(|value| (variable, value)));
        }
    }

    // A solver finds the values of a variable in the rows of its relations, so those stay longest.
    solutions
        .into_iter()
        .min_by_key(|&(variable, _)| is_in_relation(variable, conjuncts))
}

fn is_in_relation(variable: Variable, conjuncts: &[Formula]) -> bool {
    conjuncts.iter().any(|conjunct| match conjunct.kind() {
        Kind::Holds(_, arguments) => !conjunct.is_negated() && arguments.contains(&variable.term()),
        _ => false,
    })
}

/// The position of a conjunct such as `x \in S \/ x = 0`, if nothing else says where to find `x`.
/// Each disjunct is better off with a quantifier of its own.
fn union_to_split(variables: &[Variable], conjuncts: &[Formula]) -> Option<usize> {
    let gives_values = |formula: &Formula, variable: Variable| {
        formula.conjuncts().iter().filter(|it| !it.is_negated()).any(|conjunct| {
            match conjunct.kind() {
                Kind::Holds(_, arguments) | Kind::Exists(_, arguments) => {
                    arguments.contains(&variable.term())
                }
                Kind::Equal(left, right) => [left, right].contains(&&variable.term()),
                _ => false,
            }
        })
    };

    let mut unguarded = variables.iter().filter(|&&variable| !is_in_relation(variable, conjuncts));
    unguarded.find_map(|&variable| {
        conjuncts.iter().position(|conjunct| {
            let disjuncts = conjunct.disjuncts();
            (2..=MAX_SPLIT).contains(&disjuncts.len())
                && disjuncts.iter().all(|it| gives_values(it, variable))
        })
    })
}

/// The value that `left = right` gives a variable, if it can be solved for it.
fn solved(variable: Variable, left: &Term, right: &Term) -> Option<Term> {
    let own = variable.term();
    let value = if *left == own {
        right.clone()
    } else if *right == own {
        left.clone()
    } else if variable.sort == Sort::Integer && left.sort() == Sort::Integer {
        let difference = left.minus(right);
        let (parts, _) = difference.summands();
        let (factor, _) = parts.into_iter().find(|(_, term)| *term == own)?;
        if !factor.abs().is_one() {
            return None;
        }
        own.minus(&difference.times(factor))
    } else {
        return None;
    };
    (!value.mentions(variable)).then_some(value)
}
