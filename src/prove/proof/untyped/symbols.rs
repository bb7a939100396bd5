//! The symbols of a problem, and the axioms that belong to no single one of them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Encoder;
use super::skeleton::{hole, skeleton};
use crate::prove::logic::{Formula, Role, Sort, Symbol, Term, Variable};
use crate::prove::proof::expression::{Binder, Expression, Op};
use crate::resolve::core::Builtin;

pub struct Symbols {
    member: Symbol,
    is_integer: Symbol,
    /// The integer that a value is, if it is one.
    projection: Symbol,
    /// The value that an integer is.
    injection: Symbol,
    booleans: [Term; 2],
    strings: Vec<(Arc<str>, Term)>,
    /// For each skeleton, its value.
    functions: FxHashMap<Expression, Symbol>,
    /// For each skeleton, that its value is TRUE. They are in the order of their first use.
    relations: Vec<(Expression, Symbol)>,
    /// The operations on integers that have been used, by name.
    pub operations: FxHashMap<String, Symbol>,
}

impl Symbols {
    pub fn new() -> Symbols {
        let is_integer = Symbol::new("is integer", vec![Sort::Any], None, Role::Free);
        let projection = Symbol::new("number", vec![Sort::Any], Some(Sort::Integer), Role::Free);
        let injection =
            Symbol::such_that("integer", &[Sort::Integer], Sort::Any, |number, value| {
                let is_that_number =
                    Formula::equal(&projection.apply(vec![value.clone()]), &number[0]);
                Some(Formula::holds(&is_integer, vec![value.clone()]).and(is_that_number))
            });

        Symbols {
            member: Symbol::new("in", vec![Sort::Any; 2], None, Role::Free),
            is_integer,
            projection,
            injection,
            booleans: ["FALSE", "TRUE"].map(constant),
            strings: Vec::new(),
            functions: FxHashMap::default(),
            relations: Vec::new(),
            operations: FxHashMap::default(),
        }
    }

    pub fn boolean(&self, truth: bool) -> Term {
        self.booleans[usize::from(truth)].clone()
    }

    pub fn string(&mut self, text: &Arc<str>) -> Term {
        if let Some((_, known)) = self.strings.iter().find(|(known, _)| known == text) {
            return known.clone();
        }
        let term = constant(&format!("string {text}"));
        self.strings.push((text.clone(), term.clone()));
        term
    }

    pub fn member(&self, element: Term, set: Term) -> Formula {
        Formula::holds(&self.member, vec![element, set])
    }

    pub fn is_integer(&self, value: Term) -> Formula {
        Formula::holds(&self.is_integer, vec![value])
    }

    pub fn projected(&self, value: Term) -> Term {
        self.projection.apply(vec![value])
    }

    pub fn injected(&self, number: Term) -> Term {
        self.injection.apply(vec![number])
    }

    /// That no two strings are equal: a relation for each binary digit of their numbers tells them
    /// apart, in fewer formulas than there are pairs.
    fn strings_differ(&self) -> Vec<Formula> {
        let mut facts = Vec::new();
        for digit in 0..self.strings.len().next_power_of_two().ilog2() {
            let has_digit = Symbol::new("string digit", vec![Sort::Any], None, Role::Free);
            for (number, (_, string)) in self.strings.iter().enumerate() {
                let fact = Formula::holds(&has_digit, vec![string.clone()]);
                facts.push(fact.negated_if(number >> digit & 1 == 0));
            }
        }
        facts
    }
}

impl Encoder {
    /// The value of an expression, as the symbol of its skeleton at its arguments.
    pub(super) fn function(&mut self, expression: &Expression) -> Term {
        let (skeleton, arguments) = skeleton(expression);
        let arguments: Vec<Term> = arguments.iter().map(|it| self.term(it)).collect();
        if let Some(known) = self.symbols.functions.get(&skeleton) {
            return known.apply(arguments);
        }

        let sorts = vec![Sort::Any; arguments.len()];
        let symbol =
            Symbol::such_that(&name_of(&skeleton), &sorts, Sort::Any, |parameters, value| {
                let names = parameters.iter().map(|parameter| self.name(parameter.clone()));
                let holes: Vec<_> = (0..).map(hole).zip(names).collect();
                let value = self.name(value.clone());
                self.definition(&skeleton.substituted(&holes), &value)
            });
        self.symbols.functions.insert(skeleton, symbol.clone());
        symbol.apply(arguments)
    }

    /// That an expression is TRUE, as an atom.
    pub(super) fn relation(&mut self, expression: &Expression) -> Formula {
        let (skeleton, arguments) = skeleton(expression);
        let arguments: Vec<Term> = arguments.iter().map(|it| self.term(it)).collect();

        let relations = &mut self.symbols.relations;
        let at = relations.iter().position(|(known, _)| *known == skeleton).unwrap_or_else(|| {
            let sorts = vec![Sort::Any; arguments.len()];
            let symbol = Symbol::new(&name_of(&skeleton), sorts, None, Role::Free);
            relations.push((skeleton, symbol));
            relations.len() - 1
        });
        Formula::holds(&relations[at].1, arguments)
    }

    /// What is true of the symbols that have been used, beyond their definitions.
    pub(super) fn axioms(&mut self) -> Vec<Formula> {
        let mut axioms = Vec::from_iter(self.power_axiom());
        let symbols = &self.symbols;
        axioms.push(!Formula::equal(&symbols.boolean(true), &symbols.boolean(false)));
        axioms.extend(symbols.strings_differ());

        let value = Variable::fresh(Sort::Any);
        let is_injected =
            Formula::equal(&value.term(), &symbols.injected(symbols.projected(value.term())));
        axioms
            .push(Formula::forall(&[value], symbols.is_integer(value.term()).implies(is_injected)));

        if let Some(all_strings) = symbols.functions.get(&Expression::builtin(Builtin::Strings, []))
        {
            let is_string =
                |(_, it): &(_, Term)| symbols.member(it.clone(), all_strings.apply(Vec::new()));
            axioms.extend(symbols.strings.iter().map(is_string));
        }

        for (skeleton, relation) in &symbols.relations {
            let Some(function) = symbols.functions.get(skeleton) else { continue };
            let variables: Vec<_> =
                relation.parameters.iter().map(|&it| Variable::fresh(it)).collect();
            let arguments: Vec<_> = variables.iter().map(|it| it.term()).collect();
            let is_true =
                Formula::equal(&function.apply(arguments.clone()), &symbols.boolean(true));
            let holds = Formula::holds(relation, arguments);
            axioms.push(Formula::forall(&variables, holds.clone().implies(is_true.clone())));
            axioms.push(Formula::forall(&variables, is_true.implies(holds)));
        }
        axioms
    }
}

fn constant(name: &str) -> Term {
    Symbol::new(name, Vec::new(), Some(Sort::Any), Role::Free).apply(Vec::new())
}

/// A name for the symbol of a skeleton, for those who read a script.
fn name_of(skeleton: &Expression) -> String {
    match &skeleton.op {
        Op::Name(name) => name.text.to_string(),
        Op::Call(callee) => callee.name.to_string(),
        Op::Builtin(Builtin::Prime) => format!("{} next", name_of(&skeleton.parts[0])),
        Op::Builtin(builtin) => format!("{builtin:?}"),
        Op::Standard(standard) => format!("{standard:?}"),
        Op::Record(fields) => format!("record {}", fields.join(" ")),
        Op::RecordSet(fields) => format!("records {}", fields.join(" ")),
        Op::Except => "Except".to_owned(),
        Op::Bind(Binder::Choose) => "Choose".to_owned(),
        Op::Bind(Binder::Function) => "Function".to_owned(),
        Op::Bind(Binder::Filter | Binder::Map(_)) => "Set".to_owned(),
        Op::Opaque(text) => text.to_string(),
        _ => "Value".to_owned(),
    }
}
