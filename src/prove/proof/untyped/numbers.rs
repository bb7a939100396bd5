//! Arithmetic. An operator means what it does on integers only where its operands are integers.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::Encoder;
use crate::prove::logic::{Formula, Role, Sort, Symbol, Term, Variable};
use crate::prove::proof::expression::{Expression, Name, Op, Origin, Standard};
use crate::resolve::core::Builtin;
use crate::value::deep;

/// The largest exponent for which a power is written as a product.
const MAX_EXPONENT: u32 = 64;

/// What an expression is as an integer.
struct Number {
    /// If this is true, then the expression equals `value`.
    guard: Formula,
    value: Term,
}

/// Whether the form of a set shows that it has only integers.
pub fn holds_only_integers(set: &Expression) -> bool {
    matches!(set.op, Op::Standard(Standard::Nat | Standard::Int | Standard::Range))
}

impl Encoder {
    /// Notes what some hypotheses say is an integer, which then needs no guard. Gives the formulas
    /// that say so in their place.
    pub(super) fn note_integers(&mut self, hypotheses: &[Expression]) -> Vec<Formula> {
        let mut formulas = Vec::new();
        for hypothesis in hypotheses {
            if let Some([element, set]) = hypothesis.operands_of(Builtin::In)
                && holds_only_integers(set)
                && !element.op.is_arithmetic()
            {
                formulas.push(self.is_integer(element));
                self.integers.insert(element.clone());
            }
        }
        formulas
    }

    /// The integer that an expression is, if its value is best written as that integer injected.
    pub(super) fn plain_number(&mut self, expression: &Expression) -> Option<Term> {
        match &expression.op {
            Op::Integer(number) => Some(Term::numeral(number.clone())),
            Op::Name(Name { origin: Origin::Term(number), .. }) => {
                Some(self.named_terms[*number as usize].clone())
                    .filter(|it| it.sort() == Sort::Integer)
            }
            op if op.is_arithmetic() => {
                let Number { guard, value } = self.number(expression);
                let is_wanted = self.manner.has_integer_variables || value.as_numeral().is_some();
                (guard.is(true) && is_wanted).then_some(value)
            }
            _ => None,
        }
    }

    fn number(&mut self, expression: &Expression) -> Number {
        if let (Op::Standard(op), [left, right]) = (&expression.op, &expression.parts[..])
            && expression.op.is_arithmetic()
        {
            let left = deep(|| self.number(left));
            let right = deep(|| self.number(right));
            let result = self.operation(*op, &left.value, &right.value);
            return Number {
                guard: Formula::all([left.guard, right.guard, result.guard]),
                ..result
            };
        }
        self.as_whole(expression)
    }

    /// An expression as an integer, with a guard that is true whenever it is one. A sum of two
    /// things that are no integers may yet be one.
    fn as_whole(&mut self, expression: &Expression) -> Number {
        if let Some(value) = self.plain_number(expression) {
            return Number { guard: Formula::truth(true), value };
        }
        let term = self.term(expression);
        let guard = match self.integers.contains(expression) {
            true => Formula::truth(true),
            false => self.symbols.is_integer(term.clone()),
        };
        Number { guard, value: self.symbols.projected(term) }
    }

    /// That an expression is an integer that passes a test.
    fn is_integer_that(&mut self, expression: &Expression, test: fn(&Term) -> Formula) -> Formula {
        let Number { guard, value } = self.number(expression);
        if guard.is(true) || !expression.op.is_arithmetic() {
            return guard.and(test(&value));
        }

        let whole = self.as_whole(expression);
        guard.choose(test(&value), whole.guard.and(test(&whole.value)))
    }

    pub(super) fn is_integer(&mut self, expression: &Expression) -> Formula {
        self.is_integer_that(expression, |_| Formula::truth(true))
    }

    pub(super) fn is_natural(&mut self, expression: &Expression) -> Formula {
        self.is_integer_that(expression, |value| Formula::at_most(&Term::numeral(0), value))
    }

    /// A formula that implies `left = right`.
    pub(super) fn are_equal_integers(&mut self, left: &Expression, right: &Expression) -> Formula {
        let left = self.number(left);
        let right = self.number(right);
        Formula::all([left.guard, right.guard, Formula::equal(&left.value, &right.value)])
    }

    /// `small =< large` or `small < large`. Of any values, the second is the first and `#`.
    pub(super) fn comparison(
        &mut self,
        op: Standard,
        small: &Expression,
        large: &Expression,
    ) -> Formula {
        let is_strict = op == Standard::Less;
        let compared = |left: Number, right: Number| {
            let is_less = Formula::at_most(&left.value.shifted(is_strict.into()), &right.value);
            (left.guard.and(right.guard), is_less)
        };
        let (are_integers, of_integers) = compared(self.number(small), self.number(large));
        if are_integers.is(true) {
            return of_integers;
        }

        let mut of_others = self.relation(&small.is_at_most(large));
        if is_strict {
            of_others = of_others.and(!Formula::equal(&self.term(small), &self.term(large)));
        }
        if small.op.is_arithmetic() || large.op.is_arithmetic() {
            let (wholes_are_integers, of_wholes) =
                compared(self.as_whole(small), self.as_whole(large));
            of_others = wholes_are_integers.choose(of_wholes, of_others);
        }
        are_integers.choose(of_integers, of_others)
    }

    /// What is true of the value of an arithmetic operator.
    pub(super) fn number_definition(
        &mut self,
        operation: &Expression,
        value: &Expression,
    ) -> Formula {
        let number = self.number(operation);
        let value = self.term(value);
        number
            .guard
            .implies(Formula::equal(&value, &self.symbols.injected(number.value)))
    }

    /// An operator on two integers, with the condition under which TLA+ specifies it.
    fn operation(&mut self, op: Standard, left: &Term, right: &Term) -> Number {
        let zero = Term::numeral(0);
        let guard = match op {
            Standard::Divide | Standard::Modulo => Formula::less(&zero, right),
            Standard::Power => Formula::less(&zero, right)
                .or(Formula::equal(right, &zero).and(!Formula::equal(left, &zero))),
            _ => Formula::truth(true),
        };

        let divisor = right.as_numeral().filter(|it| it.is_positive());
        let value = match (op, divisor) {
            (Standard::Plus, _) => left.plus(right),
            (Standard::Minus, _) => left.minus(right),
            (Standard::Times, _) => self.product(left, right),
            (Standard::Divide, Some(divisor)) => self.quotient(left, divisor),
            (Standard::Divide, None) => self.nonlinear("div", left, right),
            (Standard::Modulo, Some(divisor)) => {
                left.minus(&self.quotient(left, divisor).times(divisor.clone()))
            }
            (Standard::Modulo, None) => self.nonlinear("mod", left, right),
            _ => self.power(left, right),
        };
        Number { guard, value }
    }

    fn product(&mut self, left: &Term, right: &Term) -> Term {
        match (left.as_numeral(), right.as_numeral()) {
            (Some(factor), _) => right.times(factor.clone()),
            (_, Some(factor)) => left.times(factor.clone()),
            _ => self.nonlinear("*", left, right),
        }
    }

    fn quotient(&mut self, dividend: &Term, divisor: &BigInt) -> Term {
        let known = self.symbols.operations.entry(format!("div {divisor}"));
        let symbol = known.or_insert_with_key(|name| {
            Symbol::new(name, vec![Sort::Integer], Some(Sort::Integer), Role::quotient_by(divisor))
        });
        symbol.apply(vec![dividend.clone()])
    }

    /// An operation that only Z3 knows.
    fn nonlinear(&mut self, name: &str, left: &Term, right: &Term) -> Term {
        let new =
            || Symbol::new(name, vec![Sort::Integer; 2], Some(Sort::Integer), Role::Arithmetic);
        let symbol = self.symbols.operations.entry(name.to_owned()).or_insert_with(new);
        symbol.apply(vec![left.clone(), right.clone()])
    }

    /// A power, where the exponent is not negative.
    fn power(&mut self, base: &Term, exponent: &Term) -> Term {
        let one = Term::numeral(1);
        let small = exponent.as_numeral().and_then(ToPrimitive::to_u32);
        if let Some(count @ ..=MAX_EXPONENT) = small {
            return (0..count).fold(one, |all, _| self.product(&all, base));
        }

        let new = || {
            Symbol::such_that("power", &[Sort::Integer; 2], Sort::Integer, |operands, power| {
                let is_positive =
                    Formula::at_most(&one, &operands[0]).implies(Formula::at_most(&one, power));
                let is_empty = Formula::equal(&operands[1], &Term::numeral(0));
                Some(is_positive.and(is_empty.implies(Formula::equal(power, &one))))
            })
        };
        let symbol = self.symbols.operations.entry("power".to_owned()).or_insert_with(new);
        symbol.apply(vec![base.clone(), exponent.clone()])
    }

    /// That each power is the base times the one before, if any power has been used.
    pub(super) fn power_axiom(&mut self) -> Option<Formula> {
        let power = self.symbols.operations.get("power")?.clone();
        let variables = [Sort::Integer; 2].map(Variable::fresh);
        let [base, exponent] = variables.map(Variable::term);

        let before = power.apply(vec![base.clone(), exponent.shifted(-1)]);
        let is_product = Formula::equal(
            &power.apply(vec![base.clone(), exponent.clone()]),
            &self.product(&base, &before),
        );
        Some(Formula::forall(
            &variables,
            Formula::less(&Term::numeral(0), &exponent).implies(is_product),
        ))
    }
}
