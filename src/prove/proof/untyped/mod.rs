//! TLA+ as it is, with no types, in first-order logic.
//!
//! There is one sort of values, and the integers are injected into it. Take any model of TLA+ and
//! any two states. Let each symbol stand for the operator that it is named after, with `\in` as a
//! relation and a formula as "it equals TRUE". Then each encoded formula has the truth value of its
//! source, and each axiom is true. So a problem with no model is a theorem.
//!
//! Nothing is said of an operator outside its domain: not of `n + 0` for an `n` that is no number,
//! and not of `f[x]` for an `x` outside `DOMAIN f`. Nor are values of different kinds said to
//! differ. A formula is written in two equivalent ways, as suits assuming it or proving it.

mod equality;
mod functions;
mod lemmas;
mod numbers;
mod sets;
mod skeleton;
mod symbols;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{Binder, Expression, Name, Op, Origin, Standard};
use super::query::Query;
use crate::prove::logic::{Formula, Problem, Term};
use crate::resolve::core::Builtin;
use crate::value::deep;
use symbols::Symbols;

/// Choices that change no meaning, but make a solver good at different problems.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Manner {
    /// Whether a variable that ranges over numbers has the sort of the integers.
    pub has_integer_variables: bool,
    /// Whether `x \in S` stays as an atom, beside what the form of S makes of it.
    pub keeps_membership: bool,
    /// Whether to add what few proofs need and most are slowed by, such as extensionality.
    pub is_thorough: bool,
}

/// What a solver will have to do with a formula.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Assumed,
    Proved,
}

/// Encodes the formulas of one query.
struct Encoder {
    manner: Manner,
    symbols: Symbols,
    /// What each name with an [`Origin::Term`] stands for.
    named_terms: Vec<Term>,
    /// The expressions that a hypothesis, or the quantifier that binds them, makes integers.
    integers: FxHashSet<Expression>,
    formulas: FxHashMap<(Expression, Side), Formula>,
    terms: FxHashMap<Expression, Term>,
}

/// The problem that has no model if a query is valid.
pub fn problem(query: &Query, manner: Manner) -> Problem {
    let mut encoder = Encoder {
        manner,
        symbols: Symbols::new(),
        named_terms: Vec::new(),
        integers: FxHashSet::default(),
        formulas: FxHashMap::default(),
        terms: FxHashMap::default(),
    };

    let rewritten = manner.is_thorough.then(|| query.with_values_in_place());
    let query = rewritten.as_ref().filter(|it| it.size() <= 4 * query.size()).unwrap_or(query);

    let mut hypotheses = encoder.note_integers(&query.hypotheses);
    hypotheses.extend(query.hypotheses.iter().map(|it| encoder.formula(it, Side::Assumed)));
    let denial = !encoder.formula(&query.goal, Side::Proved);

    let mut axioms = Vec::new();
    if manner.is_thorough {
        let lemmas = lemmas::lemmas(query);
        axioms.extend(lemmas.iter().map(|it| encoder.formula(it, Side::Assumed)));
    }
    axioms.extend(encoder.axioms());
    Problem { hypotheses, axioms, denial }
}

impl Side {
    fn other(self) -> Side {
        match self {
            Side::Assumed => Side::Proved,
            Side::Proved => Side::Assumed,
        }
    }
}

impl Encoder {
    /// That an expression equals TRUE.
    fn formula(&mut self, expression: &Expression, side: Side) -> Formula {
        let key = (expression.clone(), side);
        if let Some(known) = self.formulas.get(&key) {
            return known.clone();
        }
        let formula = deep(|| self.new_formula(expression, side));
        self.formulas.insert(key, formula.clone());
        formula
    }

    fn new_formula(&mut self, expression: &Expression, side: Side) -> Formula {
        use Builtin::{And, Apply, Equal, Equivalent, If, Implies, In, Not, Or, Subseteq};
        match (&expression.op, &expression.parts[..]) {
            (Op::Boolean(truth), _) => Formula::truth(*truth),
            (Op::Builtin(Not), [operand]) => !self.formula(operand, side.other()),
            (Op::Builtin(And), parts) => {
                Formula::all(parts.iter().map(|it| self.formula(it, side)))
            }
            (Op::Builtin(Or), parts) => Formula::any(parts.iter().map(|it| self.formula(it, side))),
            (Op::Builtin(Implies), [premise, conclusion]) => {
                self.formula(premise, side.other()).implies(self.formula(conclusion, side))
            }
            (Op::Builtin(Equivalent), [left, right]) => {
                self.formula(&Expression::and([left.implies(right), right.implies(left)]), side)
            }
            (Op::Builtin(If), [condition, then, otherwise]) => {
                let unless = Expression::or([condition.clone(), otherwise.clone()]);
                self.formula(&Expression::and([condition.implies(then), unless]), side)
            }
            (Op::Builtin(Equal), [left, right]) => self.equality(left, right, side),
            (Op::Builtin(In), [element, set]) => self.membership(element, set, side),
            (Op::Builtin(Subseteq), [small, large]) => {
                self.formula(&Expression::for_all(small, Expression::bound(0).is_in(large)), side)
            }
            (Op::Standard(op @ (Standard::AtMost | Standard::Less)), [small, large]) => {
                self.comparison(*op, small, large)
            }
            (Op::Bind(Binder::Exists), _) => {
                let (set, body) = expression.set_and_body();
                self.exists(set, body, side)
            }
            (Op::Bind(Binder::Forall), _) => {
                let (set, body) = expression.set_and_body();
                !self.exists(set, &!body.clone(), side.other())
            }
            (Op::Builtin(Apply) | Op::Name(Name { origin: Origin::Term(_), .. }), _)
            | (Op::Bind(Binder::Choose), _) => {
                Formula::equal(&self.term(expression), &self.symbols.boolean(true))
            }
            _ => self.relation(expression),
        }
    }

    /// The value of an expression.
    fn term(&mut self, expression: &Expression) -> Term {
        if let Some(known) = self.terms.get(expression) {
            return known.clone();
        }

        let term = deep(|| match &expression.op {
            Op::Boolean(truth) => self.symbols.boolean(*truth),
            Op::String(text) => self.symbols.string(text),
            _ if let Some(number) = self.plain_number(expression) => self.symbols.injected(number),
            Op::Name(Name { origin: Origin::Term(number), .. }) => {
                self.named_terms[*number as usize].clone()
            }
            _ => self.function(expression),
        });
        self.terms.insert(expression.clone(), term.clone());
        term
    }

    /// A new constant of TLA+ that stands for a term.
    fn name(&mut self, term: Term) -> Expression {
        let origin = Origin::Term(self.named_terms.len() as u32);
        self.named_terms.push(term);
        Expression::name(Name::constant(origin, "x"))
    }

    /// The body of a binder at some value. Under a modal operator that must be a constant, which
    /// has the value that the expression has here.
    fn body_at(&mut self, body: &Expression, value: &Expression) -> Expression {
        if value.is_rigid() || !body.traits.has_modal {
            return body.instantiated(std::slice::from_ref(value));
        }
        let term = self.term(value);
        body.instantiated(&[self.name(term)])
    }

    /// What is true of the value of an expression, by its form. Its parts are constants.
    fn definition(&mut self, expression: &Expression, value: &Expression) -> Option<Formula> {
        let definition = match (&expression.op, &expression.parts[..]) {
            (op, _) if op.is_set() => return Some(self.set_definition(expression, value)),
            (op, _) if op.is_arithmetic() => {
                return Some(self.number_definition(expression, value));
            }
            (op, _) if op.is_function() => {
                let places = functions::places_of_elements(expression, value)
                    .filter(|_| self.manner.is_thorough);
                Expression::and(
                    [functions::definition(expression, value)].into_iter().chain(places),
                )
            }
            (op, _) if op.is_boolean() => value.equals(expression),
            (Op::Builtin(Builtin::If), _) => value.equals(expression),
            (Op::Standard(Standard::AtMost), operands) => {
                let are_integers = Expression::and(operands.iter().map(Expression::is_integer));
                let is_boolean = value.is_in(&Expression::builtin(Builtin::Booleans, []));
                let agree =
                    Expression::builtin(Builtin::Equivalent, [value.clone(), expression.clone()]);
                Expression::and([agree, are_integers.implies(&is_boolean)])
            }

            // If some value satisfies the condition of a CHOOSE, then the chosen one does.
            (Op::Bind(Binder::Choose), parts) => {
                let (set, body) = expression.set_and_body();
                let has_witness = Expression::new(Op::Bind(Binder::Exists), parts.to_vec());
                let is_in_set = set.map(|set| value.is_in(set));
                let is_witness = is_in_set.into_iter().chain([self.body_at(body, value)]);
                has_witness.implies(&Expression::and(is_witness))
            }
            _ => return None,
        };
        Some(self.formula(&definition, Side::Assumed))
    }
}
