//! The symbols of an encoding, each made once, and the axioms about them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Encoder;
use super::shape::Shape;
use super::value::{Literal, Value};
use crate::prove::logic::{Block, Formula, Inventory, Role, Sort, Symbol, Term, Variable};

#[derive(Default)]
pub struct Symbols {
    named: FxHashMap<(String, Vec<Sort>, Option<Sort>, bool), Symbol>,
    defined: FxHashMap<(Arc<Block>, Shape), Symbol>,
    literals: Vec<(Literal, Symbol)>,
    /// What each compound sort is, by its number.
    sorts: Vec<Compound>,
    /// The symbols that hold the state.
    pub varying: FxHashSet<Symbol>,
    /// The constant sets that are domains of functions, each with the formula of its members.
    pub domains: Vec<(Arc<Block>, Value)>,
    /// The bounds of the ranges that are constant.
    pub ranges: Vec<(Term, Term)>,
}

/// The values that a compound sort stands for.
#[derive(PartialEq)]
pub enum Compound {
    /// Those of a shape.
    Shaped(Shape),
    /// The finite sets of the values of a sort.
    Counted(Sort),
}

impl Encoder<'_> {
    pub(super) fn sort(&self, compound: Compound) -> Sort {
        let sorts = &mut self.symbols.borrow_mut().sorts;
        let known = sorts.iter().position(|sort| *sort == compound);
        Sort::Compound(known.unwrap_or_else(|| {
            sorts.push(compound);
            sorts.len() - 1
        }))
    }

    /// The symbol with this name for such arguments. The names of the spec's constants and
    /// variables have a `#`, and so differ from the encoding's own.
    pub(super) fn symbol(
        &self,
        name: &str,
        parameters: Vec<Sort>,
        result: Option<Sort>,
        role: Role,
    ) -> Symbol {
        let is_free = matches!(role, Role::Free);
        let key = (name.to_owned(), parameters.clone(), result, is_free);
        let named = &mut self.symbols.borrow_mut().named;
        named
            .entry(key)
            .or_insert_with(|| Symbol::new(name, parameters, result, role))
            .clone()
    }

    pub(super) fn function(&self, name: &str, arguments: &[Term], result: Sort) -> Term {
        self.symbol(name, sorts_of(arguments), Some(result), Role::Free)
            .apply(arguments.to_vec())
    }

    pub(super) fn relation(&self, name: &str, arguments: &[Term]) -> Formula {
        Formula::holds(
            &self.symbol(name, sorts_of(arguments), None, Role::Free),
            arguments.to_vec(),
        )
    }

    /// A function with this name, of whose value `property` is true for all arguments.
    pub(super) fn function_such_that(
        &self,
        name: &str,
        arguments: &[Term],
        result: Sort,
        property: impl FnOnce(&[Term], &Term) -> Formula,
    ) -> Term {
        let role = Role::such_that(&sorts_of(arguments), result, |terms, value| {
            Some(property(terms, value))
        });
        self.symbol(name, sorts_of(arguments), Some(result), role)
            .apply(arguments.to_vec())
    }

    /// A term for a value of `result` that satisfies a formula. There must be one for all values of
    /// the formula's other variables. The same formula and shape always give the same term.
    pub(super) fn such_that(
        &self,
        name: &str,
        shape: &Shape,
        result: Variable,
        formula: &Formula,
    ) -> Term {
        let (block, arguments) = Block::close(&[result], formula);
        let defined = &mut self.symbols.borrow_mut().defined;
        let symbol = defined.entry((block.clone(), shape.erased())).or_insert_with(|| {
            Symbol::new(name, sorts_of(&arguments), Some(result.sort), Role::Defined(block))
        });
        symbol.apply(arguments)
    }

    pub(super) fn literal_term(&self, literal: &Literal) -> Term {
        let literals = &mut self.symbols.borrow_mut().literals;
        if let Some((_, symbol)) = literals.iter().find(|(known, _)| known == literal) {
            return symbol.apply(Vec::new());
        }
        let symbol = Symbol::new(&literal.text(), Vec::new(), Some(Sort::Any), Role::Free);
        literals.push((literal.clone(), symbol.clone()));
        symbol.apply(Vec::new())
    }

    /// Whether some formulas are made of nothing that holds the state.
    pub(super) fn is_constant(&self, formula: &Formula) -> bool {
        let varying = &self.symbols.borrow().varying;
        !Inventory::of([formula]).symbols.iter().any(|symbol| varying.contains(symbol))
    }

    /// The axioms about the symbols that some formulas have.
    pub(super) fn axioms(&self, inventory: &Inventory) -> Vec<Formula> {
        let mut axioms = self.distinct_literals(inventory);
        axioms.extend(self.integer_axiom(inventory));
        axioms.extend(self.size_axioms(inventory));
        axioms
    }

    fn distinct_literals(&self, inventory: &Inventory) -> Vec<Formula> {
        let mut literals = self.symbols.borrow().literals.clone();
        literals.retain(|(_, symbol)| inventory.has(symbol));

        let mut axioms = Vec::new();
        for (at, (literal, symbol)) in literals.iter().enumerate() {
            for (other, other_symbol) in &literals[..at] {
                if are_comparable(literal, other) {
                    let term = symbol.apply(Vec::new());
                    axioms.push(!Formula::equal(&term, &other_symbol.apply(Vec::new())));
                }
            }
        }
        axioms
    }
}

/// Whether it is specified if two literals are equal. For a string and a Boolean it is not.
fn are_comparable(one: &Literal, other: &Literal) -> bool {
    !matches!(
        (one, other),
        (Literal::Boolean(_), Literal::String(_)) | (Literal::String(_), Literal::Boolean(_))
    )
}

pub fn sorts_of(terms: &[Term]) -> Vec<Sort> {
    terms.iter().map(Term::sort).collect()
}
