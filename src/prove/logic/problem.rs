//! What a solver is asked: whether some formulas contradict each other.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::formula::{Block, Formula, Kind};
use super::term::{Role, Symbol, Term, TermKind, Variable};

/// Formulas with no unknown part, which should have no model.
#[derive(Clone)]
pub struct Problem {
    /// The hypotheses, of which a proof may need only some.
    pub hypotheses: Vec<Formula>,
    /// What is true of the symbols by their meaning.
    pub axioms: Vec<Formula>,
    /// The negation of what is to be proved.
    pub denial: Formula,
}

/// A step of a proof that another solver would find hard to guess. Each is true by its form,
/// whatever its terms are, so a solver that is given it need not trust its source.
#[derive(Clone)]
pub enum Hint {
    /// A constant is some value.
    Constant(Variable),
    /// If the block has a witness at these arguments, then these new constants are one.
    Witness(Arc<Block>, Vec<Term>, Vec<Variable>),
    /// If the block's body is true at these arguments and terms, then it has a witness.
    Instance(Arc<Block>, Vec<Term>, Vec<Term>),
    /// The definition of a function is true at these arguments.
    Definition(Symbol, Vec<Term>),
}

/// What some formulas are made of, with the definitions of their symbols. Each item is listed once,
/// after all that it uses.
#[derive(Default)]
pub struct Inventory {
    pub symbols: Vec<Symbol>,
    pub blocks: Vec<Arc<Block>>,
    /// The terms with no variable that a quantifier binds.
    pub constants: Vec<Term>,
    seen_symbols: FxHashSet<Symbol>,
    seen_blocks: FxHashSet<Arc<Block>>,
    seen_constants: FxHashSet<Term>,
}

impl Problem {
    /// All its formulas.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.axioms.iter().chain(&self.hypotheses).chain([&self.denial])
    }

    /// Whether it has arithmetic that only Z3 knows.
    pub fn is_nonlinear(&self) -> bool {
        let symbols = Inventory::of(self.formulas()).symbols;
        symbols.iter().any(|symbol| matches!(symbol.role, Role::Arithmetic))
    }
}

impl Inventory {
    pub fn of<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Inventory {
        let mut inventory = Inventory::default();
        formulas.into_iter().for_each(|formula| inventory.add(formula));
        inventory
    }

    pub fn has(&self, symbol: &Symbol) -> bool {
        self.seen_symbols.contains(symbol)
    }

    pub fn has_block(&self, block: &Arc<Block>) -> bool {
        self.seen_blocks.contains(block)
    }

    pub fn add(&mut self, formula: &Formula) {
        match formula.kind() {
            Kind::All(parts) => return parts.iter().for_each(|part| self.add(part)),
            Kind::Holds(relation, _) => self.add_symbol(relation),
            Kind::Exists(block, _) if self.seen_blocks.insert(block.clone()) => {
                self.add(&block.body);
                self.blocks.push(block.clone());
            }
            _ => {}
        }

        // The sum of a comparison is only a way to write it, and no value of interest.
        let compared = match formula.kind() {
            Kind::AtMostZero(sum) if matches!(sum.kind(), TermKind::Sum(..)) => Some(sum),
            _ => None,
        };
        formula.walk_terms(&mut |term| {
            if let TermKind::Apply(function, _) = term.kind() {
                self.add_symbol(function);
            }
            if Some(term) != compared
                && is_constant(term)
                && self.seen_constants.insert(term.clone())
            {
                self.constants.push(term.clone());
            }
        });
    }

    fn add_symbol(&mut self, symbol: &Symbol) {
        if self.seen_symbols.insert(symbol.clone()) {
            if let Role::Defined(definition) = &symbol.role {
                self.add(&definition.body);
            }
            self.symbols.push(symbol.clone());
        }
    }
}

fn is_constant(term: &Term) -> bool {
    let mut is_bound = false;
    term.walk(&mut |part| is_bound |= part.as_variable().is_some_and(|it| it.slot().is_some()));
    !is_bound
}
