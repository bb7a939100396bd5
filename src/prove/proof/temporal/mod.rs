//! Steps of propositional temporal logic.
//!
//! Whatever is not a connective, `[]` or `<>` is an atom, of which little is known: a constant one
//! never changes, and `P'` is true where `P` will be. A behaviour that refutes the step gives each
//! atom a truth value at each suffix, and so a model of the formula that is tested here.

mod tableau;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{Expression, Op};
use crate::resolve::core::{Builtin, Level};
use crate::value::deep;
use tableau::{Formula, Tableau};

/// Whether a goal follows from some facts. Each comes with whether it lasts.
pub fn follows(facts: &[(Expression, bool)], goal: &Expression) -> bool {
    let mut first = Translation::default();
    first.denial(facts, goal);

    // An atom that is only ever asked to be true may as well always be, and the same for false.
    // That removes each fairness condition of which nothing else speaks, and its cases with it.
    let one_sided = first
        .literals
        .iter()
        .filter(|(atom, truth)| !first.literals.contains(&(atom.clone(), !truth)));
    let mut second = Translation {
        granted: one_sided.cloned().collect(),
        ..Translation::default()
    };
    let denial = second.denial(facts, goal);
    second.tableau.is_satisfiable(denial) == Some(false)
}

/// Turns expressions into formulas of a tableau.
#[derive(Default)]
struct Translation {
    tableau: Tableau,
    seen: FxHashSet<Expression>,
    /// For each atom about one state, its primed form and itself.
    unprimed: FxHashMap<Expression, Expression>,
    constants: Vec<Expression>,
    formulas: FxHashMap<(Expression, bool), Formula>,
    atoms: FxHashMap<Expression, Formula>,
    /// Each atom with each truth value that is asked of it.
    literals: FxHashSet<(Expression, bool)>,
    /// Those that are taken to hold always. That can only give the formula more models.
    granted: FxHashSet<(Expression, bool)>,
}

impl Translation {
    /// That the facts are true and the goal is not.
    fn denial(&mut self, facts: &[(Expression, bool)], goal: &Expression) -> Formula {
        for formula in facts.iter().map(|(fact, _)| fact).chain([goal]) {
            self.note_atoms(formula);
        }

        let mut conjuncts = vec![self.formula(goal, false)];
        for (fact, lasts) in facts {
            let formula = self.formula(fact, true);
            conjuncts.push(if *lasts { self.tableau.always(formula) } else { formula });
        }
        for constant in &self.constants {
            if let Some(&atom) = self.atoms.get(constant) {
                let ways = [atom, !atom].map(|literal| self.tableau.always(literal));
                conjuncts.push(self.tableau.or(ways.into()));
            }
        }
        self.tableau.and(conjuncts)
    }

    fn note_atoms(&mut self, formula: &Expression) {
        if !self.seen.insert(formula.clone()) {
            return;
        }
        if is_connective(formula) {
            return formula.parts.iter().for_each(|part| deep(|| self.note_atoms(part)));
        }
        match formula.traits.level {
            Level::Constant => self.constants.push(formula.clone()),
            Level::State => drop(self.unprimed.insert(formula.primed(), formula.clone())),
            _ => {}
        }
    }

    /// That an expression has some truth value.
    fn formula(&mut self, expression: &Expression, truth: bool) -> Formula {
        let key = (expression.clone(), truth);
        if let Some(&known) = self.formulas.get(&key) {
            return known;
        }
        let formula = deep(|| self.new_formula(expression, truth));
        self.formulas.insert(key, formula);
        formula
    }

    fn new_formula(&mut self, expression: &Expression, truth: bool) -> Formula {
        let builtin = match expression.op {
            Op::Boolean(value) if value == truth => return self.tableau.truth(),
            Op::Boolean(_) => return self.tableau.or(Vec::new()),
            Op::Builtin(builtin) if is_connective(expression) => builtin,
            _ => return self.atom(expression, truth),
        };

        let either = |condition: &Expression, then: &Expression, otherwise: Expression| {
            Expression::and([
                condition.implies(then),
                Expression::or([condition.clone(), otherwise]),
            ])
        };
        match (builtin, &expression.parts[..]) {
            (Builtin::Not, [operand]) => self.formula(operand, !truth),
            (Builtin::Implies, [premise, conclusion]) => {
                self.formula(&Expression::or([!premise.clone(), conclusion.clone()]), truth)
            }
            (Builtin::Equivalent, [left, right]) => {
                self.formula(&either(left, right, !right.clone()), truth)
            }
            (Builtin::If, [condition, then, otherwise]) => {
                self.formula(&either(condition, then, otherwise.clone()), truth)
            }
            (Builtin::Always | Builtin::Eventually, [operand]) => {
                let operand = self.formula(operand, truth);
                match (builtin == Builtin::Always) == truth {
                    true => self.tableau.always(operand),
                    false => self.tableau.eventually(operand),
                }
            }
            (_, operands) => {
                let operands = operands.iter().map(|it| self.formula(it, truth)).collect();
                match (builtin == Builtin::And) == truth {
                    true => self.tableau.and(operands),
                    false => self.tableau.or(operands),
                }
            }
        }
    }

    fn atom(&mut self, atom: &Expression, truth: bool) -> Formula {
        if let Some(unprimed) = self.unprimed.get(atom).cloned().filter(|it| it != atom) {
            let now = self.formula(&unprimed, truth);
            return self.tableau.next(now);
        }

        let literal = (atom.clone(), truth);
        if self.granted.contains(&literal) {
            return self.tableau.truth();
        }
        self.literals.insert(literal);
        let positive = *self.atoms.entry(atom.clone()).or_insert_with(|| self.tableau.new_atom());
        positive.apply_sign(truth)
    }
}

fn is_connective(formula: &Expression) -> bool {
    use Builtin::{Always, And, Equivalent, Eventually, If, Implies, Not, Or};
    matches!(
        formula.op,
        Op::Builtin(And | Or | Not | Implies | Equivalent | If | Always | Eventually)
    )
}
