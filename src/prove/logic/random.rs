//! Random formulas and small structures, for tests. A formula comes with its meaning, which is
//! worked out from how it was built and not from what the constructors made of it.

use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::{Formula, Kind, Obstacle, Role, Sort, Symbol, Term, TermKind, Variable};

/// The integers that quantifiers are limited to and that symbols give. The other sort has the
/// elements 0 and 1.
const INTEGERS: std::ops::RangeInclusive<i64> = 0..=2;

/// The integers that an evaluation tries for a bound variable. A rewriting may have shifted it.
const TRIED: std::ops::RangeInclusive<i64> = -4..=6;

/// The values of variables.
pub type Valuation = FxHashMap<Variable, i64>;

/// A structure. The value of a symbol at some arguments is a hash of them and of the seed.
#[derive(Clone, Copy)]
pub struct Structure(pub u64);

/// The truth of a formula in a structure.
pub type Meaning = Rc<dyn Fn(Structure, &Valuation) -> bool>;

pub struct Generator {
    pub random: Rng,
    relations: Vec<Symbol>,
    functions: Vec<Symbol>,
    /// Whether formulas may have unknown parts. Each then has a meaning of its own.
    pub has_unknowns: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        use Sort::{Any, Integer};
        let symbol = |name, parameters: &[Sort], result| {
            Symbol::new(name, parameters.to_vec(), result, Role::Free)
        };
        Generator {
            random: Rng::with_seed(seed),
            relations: vec![
                symbol("P", &[Any], None),
                symbol("R", &[Integer], None),
                symbol("S", &[Any, Integer], None),
            ],
            functions: vec![
                symbol("a", &[], Some(Any)),
                symbol("f", &[Any], Some(Any)),
                symbol("g", &[Integer], Some(Any)),
                symbol("m", &[], Some(Integer)),
                symbol("n", &[], Some(Integer)),
                symbol("h", &[Any], Some(Integer)),
            ],
            has_unknowns: false,
        }
    }

    pub fn formula(&mut self, depth: usize, scope: &[Variable]) -> (Formula, Meaning) {
        if depth == 0 {
            return self.atom(scope);
        }
        let (formula, meaning): (Formula, Meaning) = match self.random.u8(..6) {
            0 | 1 => self.quantified(depth, scope),
            2 => self.climbing(scope),
            _ => {
                let (this, this_means) = self.formula(depth - 1, scope);
                let (that, that_means) = self.formula(depth - 1, scope);
                (
                    this.and(that),
                    Rc::new(move |at, values| this_means(at, values) && that_means(at, values)),
                )
            }
        };
        self.perhaps_negated(formula, meaning)
    }

    fn perhaps_negated(&mut self, formula: Formula, meaning: Meaning) -> (Formula, Meaning) {
        let is_negated = self.random.bool();
        (
            formula.negated_if(is_negated),
            Rc::new(move |at, values| meaning(at, values) != is_negated),
        )
    }

    fn quantified(&mut self, depth: usize, scope: &[Variable]) -> (Formula, Meaning) {
        let variable = Variable::fresh(self.sort());
        let (body, meaning) = self.formula(depth - 1, &[scope, &[variable]].concat());
        exists(variable, body, meaning)
    }

    /// `\E x : R(x) /\ p /\ ~ \E y : R(y) /\ y > x`, which says that there is a greatest.
    fn climbing(&mut self, scope: &[Variable]) -> (Formula, Meaning) {
        let [x, y] = [Sort::Integer; 2].map(Variable::fresh);
        let is_member = |it: Variable| Formula::holds(&self.relations[1], vec![it.term()]);
        let is_beyond = is_member(y).and(Formula::less(&x.term(), &y.term()));
        let (has_greater, _) = exists(y, is_beyond.clone(), plain(is_beyond));

        let is_greatest = is_member(x).and(!has_greater);
        let (more, more_means) = self.atom(&[scope, &[x]].concat());
        let means = plain(is_greatest.clone());
        exists(
            x,
            is_greatest.and(more),
            Rc::new(move |at, values| means(at, values) && more_means(at, values)),
        )
    }

    fn atom(&mut self, scope: &[Variable]) -> (Formula, Meaning) {
        let atom = match self.random.u8(..7) {
            0 if self.has_unknowns => {
                let obstacle = Obstacle {
                    span: Default::default(),
                    reason: String::new(),
                    is_partial: true,
                };
                let (_, meaning) = self.atom(scope);
                return (Formula::unknown(Arc::new(obstacle)), meaning);
            }
            0..=2 => {
                let relation = self.relations[self.random.usize(..self.relations.len())].clone();
                let arguments =
                    relation.parameters.iter().map(|&it| self.term(it, 1, scope)).collect();
                Formula::holds(&relation, arguments)
            }
            3 | 4 => {
                let sort = self.sort();
                Formula::equal(&self.term(sort, 1, scope), &self.term(sort, 1, scope))
            }
            _ => Formula::at_most(
                &self.term(Sort::Integer, 1, scope),
                &self.term(Sort::Integer, 1, scope),
            ),
        };
        self.perhaps_negated(atom.clone(), plain(atom))
    }

    fn sort(&mut self) -> Sort {
        if self.random.bool() { Sort::Any } else { Sort::Integer }
    }

    fn term(&mut self, sort: Sort, depth: usize, scope: &[Variable]) -> Term {
        let variables: Vec<&Variable> = scope.iter().filter(|it| it.sort == sort).collect();
        match self.random.u8(..8) {
            0..=3 if !variables.is_empty() => {
                variables[self.random.usize(..variables.len())].term()
            }
            4 if sort == Sort::Integer => Term::numeral(self.random.i64(INTEGERS)),
            5 if sort == Sort::Integer && depth > 0 => {
                let other = self.term(sort, 0, scope).times(self.random.i64(-1..=2));
                self.term(sort, 0, scope).plus(&other).shifted(self.random.i64(-1..=1))
            }
            _ => {
                let fits = |it: &&Symbol| {
                    it.result == Some(sort) && (depth > 0 || it.parameters.is_empty())
                };
                let functions: Vec<Symbol> = self.functions.iter().filter(fits).cloned().collect();
                let function = &functions[self.random.usize(..functions.len())];
                function
                    .apply(function.parameters.iter().map(|&it| self.term(it, 0, scope)).collect())
            }
        }
    }
}

/// A quantifier. One over integers says that they are few, so that it can be evaluated.
fn exists(variable: Variable, body: Formula, meaning: Meaning) -> (Formula, Meaning) {
    let (elements, guard) = match variable.sort {
        Sort::Integer => {
            let [low, high] = [INTEGERS.start(), INTEGERS.end()].map(|&end| Term::numeral(end));
            let own = variable.term();
            (INTEGERS, Formula::at_most(&low, &own).and(Formula::at_most(&own, &high)))
        }
        _ => (0..=1, Formula::truth(true)),
    };
    let meaning = move |at: Structure, values: &Valuation| {
        elements.clone().any(|element| {
            let mut values = values.clone();
            values.insert(variable, element);
            meaning(at, &values)
        })
    };
    (Formula::exists(&[variable], guard.and(body)), Rc::new(meaning))
}

fn plain(formula: Formula) -> Meaning {
    Rc::new(move |at, values| at.holds(&formula, values))
}

impl Structure {
    /// The truth of a formula with no unknown part.
    pub fn holds(self, formula: &Formula, values: &Valuation) -> bool {
        let unsigned = match formula.kind() {
            Kind::Holds(relation, arguments) => self.of(relation, arguments, values).bool(),
            Kind::Equal(left, right) => self.value(left, values) == self.value(right, values),
            Kind::AtMostZero(sum) => self.value(sum, values) <= 0,
            Kind::All(parts) => parts.iter().all(|part| self.holds(part, values)),
            Kind::Exists(block, arguments) => {
                let arguments = arguments.iter().map(|argument| self.value(argument, values));
                let mut inside = block.parameters.iter().copied().zip(arguments).collect();
                self.has_witness(&block.bound, &block.body, &mut inside)
            }
            Kind::Unknown(_) => unreachable!("an unknown part is left"),
        };
        unsigned != formula.is_negated()
    }

    fn has_witness(self, bound: &[Variable], body: &Formula, values: &mut Valuation) -> bool {
        let Some((first, rest)) = bound.split_first() else { return self.holds(body, values) };
        let mut elements = if first.sort == Sort::Integer { TRIED } else { 0..=1 };
        elements.any(|element| {
            values.insert(*first, element);
            self.has_witness(rest, body, values)
        })
    }

    fn value(self, term: &Term, values: &Valuation) -> i64 {
        match term.kind() {
            TermKind::Variable(variable) => values[variable],
            TermKind::Apply(function, arguments) => {
                let range = if term.sort() == Sort::Integer { INTEGERS } else { 0..=1 };
                self.of(function, arguments, values).i64(range)
            }
            TermKind::Sum(parts, constant) => {
                let small = |number: &num_bigint::BigInt| number.to_i64().expect("a small number");
                let multiples =
                    parts.iter().map(|(factor, it)| small(factor) * self.value(it, values));
                multiples.sum::<i64>() + small(constant)
            }
        }
    }

    /// A source of the value that a symbol has at some arguments.
    fn of(self, symbol: &Symbol, arguments: &[Term], values: &Valuation) -> Rng {
        let name = symbol.name.bytes().map(i64::from);
        let parts = name.chain(arguments.iter().map(|argument| self.value(argument, values)));
        Rng::with_seed(parts.fold(self.0, |seed, part| Rng::with_seed(seed).u64(..) ^ part as u64))
    }
}
