//! Evaluating quantifiers in a finite structure.

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::ground::TermId;
use super::plan::{Blocks, Column, Step};
use super::theory::{Element, Row, Structure};
use crate::prove::logic::{Formula, Kind, Sort, Term, TermKind};

/// Stands for the value of a function at a row for which no term names one.
const UNNAMED: Element = Element::MIN;

/// How to take a comparison with an integer that is [`UNNAMED`]. Any other such value is taken to
/// be a new element, which is in no relation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Doubt {
    IsTrue,
    IsFalse,
}

/// Evaluates formulas in one structure.
pub struct Search<'a> {
    structure: &'a Structure,
    blocks: &'a Blocks,
    /// The truth of each quantifier that has been evaluated.
    known: FxHashMap<(usize, Row, Doubt), bool>,
    pub work: u64,
    /// After this much work, nothing more is found.
    most_work: u64,
}

/// Takes the values of a block's variables, and says whether the search may stop.
type Found<'f> = &'f mut dyn FnMut(&[Element]) -> bool;

impl<'a> Search<'a> {
    pub fn new(structure: &'a Structure, blocks: &'a Blocks, most_work: u64) -> Search<'a> {
        Search {
            structure,
            blocks,
            known: FxHashMap::default(),
            work: 0,
            most_work,
        }
    }

    /// Whether an `\E` is sure to be true.
    pub fn has_witness(&mut self, block: usize, arguments: &[Element]) -> bool {
        self.exists(block, arguments.into(), Doubt::IsFalse)
    }

    /// The terms at which the body of an `\E` may be true.
    pub fn possible_witnesses(&mut self, block: usize, arguments: &[Element]) -> Vec<Vec<TermId>> {
        let bound = &self.blocks[block].block.bound;
        let names = &self.structure.names;
        let mut witnesses = Vec::new();
        self.each_witness(block, arguments, Doubt::IsTrue, &mut |slots| {
            let elements = bound.iter().zip(&slots[arguments.len()..]);
            witnesses.push(elements.map(|(it, &element)| names[&(it.sort, element)]).collect());
            false
        });
        self.work += 10 * witnesses.len() as u64;
        witnesses
    }

    fn exists(&mut self, block: usize, arguments: Row, doubt: Doubt) -> bool {
        let key = (block, arguments, doubt);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let is_true = self.each_witness(block, &key.1, doubt, &mut |_| true);
        self.known.insert(key, is_true);
        is_true
    }

    /// Calls `found` on each witness until it says to stop. Returns whether it did.
    fn each_witness(
        &mut self,
        block: usize,
        arguments: &[Element],
        doubt: Doubt,
        found: Found,
    ) -> bool {
        let plan = &self.blocks[block];
        let mut slots = arguments.to_vec();
        slots.resize(arguments.len() + plan.block.bound.len(), UNNAMED);
        self.follow(&plan.steps, &mut slots, doubt, found)
    }

    fn follow(
        &mut self,
        steps: &[Step],
        slots: &mut [Element],
        doubt: Doubt,
        found: Found,
    ) -> bool {
        let Some((step, rest)) = steps.split_first() else { return found(slots) };
        if self.work >= self.most_work {
            return false;
        }

        let structure = self.structure;
        match step {
            Step::Test(test) => {
                self.holds(test, slots, doubt) && self.follow(rest, slots, doubt, found)
            }
            Step::Join(symbol, columns) => {
                let mut rows = structure.relations.get(symbol).into_iter().flat_map(|it| &it.rows);
                rows.any(|row| {
                    self.fits(columns, row, slots) && self.follow(rest, slots, doubt, found)
                })
            }
            Step::Range(variable) => {
                let mut elements = structure.domains.get(&variable.sort).into_iter().flatten();
                elements.any(|&element| {
                    slots[variable.number as usize] = element;
                    self.follow(rest, slots, doubt, found)
                })
            }
        }
    }

    fn fits(&mut self, columns: &[Column], row: &Row, slots: &mut [Element]) -> bool {
        self.work += 1;
        columns.iter().zip(row).all(|(column, &element)| match column {
            Column::Bind(slot) => {
                slots[*slot] = element;
                true
            }
            Column::Match(term) => self.value(term, slots) == element,
            Column::Skip => true,
        })
    }

    fn holds(&mut self, formula: &Formula, slots: &[Element], doubt: Doubt) -> bool {
        self.work += 2;
        let doubt = match (doubt, formula.is_negated()) {
            (_, false) => doubt,
            (Doubt::IsTrue, true) => Doubt::IsFalse,
            (Doubt::IsFalse, true) => Doubt::IsTrue,
        };
        let in_doubt = doubt == Doubt::IsTrue;

        let unsigned = match formula.kind() {
            Kind::Holds(symbol, arguments) => match self.structure.relations.get(symbol) {
                Some(relation) => relation.atoms.contains_key(&self.row(arguments, slots)),
                None => false,
            },
            Kind::Equal(left, right) => match (self.value(left, slots), self.value(right, slots)) {
                (UNNAMED, UNNAMED) => in_doubt,
                (UNNAMED, _) | (_, UNNAMED) => in_doubt && left.sort() == Sort::Integer,
                (left, right) => left == right,
            },
            Kind::AtMostZero(sum) => match self.value(sum, slots) {
                UNNAMED => in_doubt,
                value => value <= 0,
            },
            Kind::All(parts) => parts.iter().all(|part| self.holds(part, slots, doubt)),
            Kind::Exists(block, arguments) => {
                let block = self.blocks.number_of_inner(block);
                self.exists(block, self.row(arguments, slots), doubt)
            }
            Kind::Unknown(_) => in_doubt,
        };
        unsigned != formula.is_negated()
    }

    fn row(&self, terms: &[Term], slots: &[Element]) -> Row {
        terms.iter().map(|term| self.value(term, slots)).collect()
    }

    fn value(&self, term: &Term, slots: &[Element]) -> Element {
        let value = match term.kind() {
            TermKind::Variable(variable) => return slots[variable.number as usize],
            TermKind::Apply(function, arguments) => {
                let table = self.structure.functions.get(function);
                let named = table.and_then(|table| table.get(&self.row(arguments, slots)));
                named.map(|&term| self.structure.value(term))
            }
            TermKind::Sum(parts, constant) => constant.to_i128().and_then(|constant| {
                parts.iter().try_fold(constant, |sum, (factor, part)| {
                    let value = Some(self.value(part, slots)).filter(|&it| it != UNNAMED)?;
                    value.checked_mul(factor.to_i128()?)?.checked_add(sum)
                })
            }),
        };
        value.unwrap_or(UNNAMED)
    }
}
