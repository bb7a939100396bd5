//! An automaton for a temporal formula, built as far as a graph needs it.
//!
//! A state of the automaton is a set of *obligations*: formulas that the rest of the behaviour must
//! satisfy.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::formula::Formula;

/// The state that every run of a tableau starts in. Its one obligation is the whole formula.
pub(super) const START: usize = 0;

/// The automaton for one formula.
pub(super) struct Tableau<'a> {
    root: &'a Formula,
    /// The `[]` and `<>` subformulas, each once.
    subformulas: Vec<&'a Formula>,
    /// The place of each of those in `subformulas`.
    numbers: FxHashMap<&'a Formula, usize>,
    /// The obligations of each state. The entry for [`START`] is not used.
    states: Vec<FixedBitSet>,
    state_numbers: FxHashMap<FixedBitSet, usize>,
}

/// A move of a tableau on one step.
pub(super) struct Move {
    pub target: usize,
    /// The `<>` subformulas that the step puts off. A run must not put any off for ever.
    pub postponed: FixedBitSet,
}

impl<'a> Tableau<'a> {
    pub fn new(root: &'a Formula) -> Tableau<'a> {
        let mut subformulas = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut pending = vec![root];
        while let Some(formula) = pending.pop() {
            match formula {
                Formula::Atom(..) => {}
                Formula::And(parts) | Formula::Or(parts) => pending.extend(parts),
                Formula::Always(inner) | Formula::Eventually(inner) => {
                    numbers.entry(formula).or_insert_with(|| {
                        subformulas.push(formula);
                        subformulas.len() - 1
                    });
                    pending.push(inner);
                }
            }
        }

        Tableau {
            root,
            subformulas,
            numbers,
            states: vec![FixedBitSet::new()],
            state_numbers: FxHashMap::default(),
        }
    }

    /// How many numbers a set of postponed subformulas ranges over.
    pub fn subformula_count(&self) -> usize {
        self.subformulas.len()
    }

    /// Whether a state has no obligations, so that any behaviour may follow.
    pub fn is_settled(&self, state: usize) -> bool {
        state != START && self.states[state].is_clear()
    }

    /// The moves from a state on a step with these true atoms.
    pub fn moves(&mut self, state: usize, atoms: &FixedBitSet) -> Vec<Move> {
        let obligations: Vec<&Formula> = if state == START {
            vec![self.root]
        } else {
            self.states[state].ones().map(|at| self.subformulas[at]).collect()
        };
        let branches = Expansion { numbers: &self.numbers, atoms }.of_all(obligations);

        let mut moves = Vec::new();
        for Branch { obligations, postponed } in branches {
            moves.push(Move { target: self.state_for(obligations), postponed });
        }
        moves
    }

    /// The state with these obligations, which is added if it is new.
    fn state_for(&mut self, obligations: FixedBitSet) -> usize {
        *self.state_numbers.entry(obligations.clone()).or_insert_with(|| {
            self.states.push(obligations);
            self.states.len() - 1
        })
    }
}

/// One way to satisfy some formulas on a step.
#[derive(Clone, PartialEq, Eq)]
struct Branch {
    /// The `[]` and `<>` subformulas left for the next step, by their number.
    obligations: FixedBitSet,
    /// The `<>` subformulas among them that this step put off.
    postponed: FixedBitSet,
}

impl Branch {
    /// The branch that asks for all that either does.
    fn and(&self, other: &Branch) -> Branch {
        Branch {
            obligations: &self.obligations | &other.obligations,
            postponed: &self.postponed | &other.postponed,
        }
    }

    /// Whether it asks for nothing that the other does not.
    fn subsumes(&self, other: &Branch) -> bool {
        self.obligations.is_subset(&other.obligations) && self.postponed.is_subset(&other.postponed)
    }
}

/// Expands formulas into the branches that satisfy them on a step with these true atoms.
struct Expansion<'a> {
    numbers: &'a FxHashMap<&'a Formula, usize>,
    atoms: &'a FixedBitSet,
}

impl Expansion<'_> {
    /// The branch that asks for nothing.
    fn empty_branch(&self) -> Branch {
        let none = FixedBitSet::with_capacity(self.numbers.len());
        Branch { obligations: none.clone(), postponed: none }
    }

    /// The branches of a conjunction.
    fn of_all<'f>(&self, formulas: impl IntoIterator<Item = &'f Formula>) -> Vec<Branch> {
        let mut branches = vec![self.empty_branch()];
        for formula in formulas {
            if branches.is_empty() {
                break;
            }

            let more = self.of(formula);
            let pairs = branches.iter().flat_map(|old| more.iter().map(|new| old.and(new)));
            branches = without_subsumed(pairs);
        }
        branches
    }

    fn of(&self, formula: &Formula) -> Vec<Branch> {
        match formula {
            Formula::Atom(..) if formula.holds(self.atoms) => vec![self.empty_branch()],
            Formula::Atom(..) => Vec::new(),
            Formula::And(parts) => self.of_all(parts),
            Formula::Or(parts) => without_subsumed(parts.iter().flat_map(|part| self.of(part))),
            // `[]F` is F now, and `[]F` from the next step on.
            Formula::Always(inner) => {
                let mut branches = self.of(inner);
                for branch in &mut branches {
                    branch.obligations.insert(self.numbers[formula]);
                }
                branches
            }
            // `<>F` is F now, or `<>F` from the next step on.
            Formula::Eventually(inner) => {
                let mut later = self.empty_branch();
                later.obligations.insert(self.numbers[formula]);
                later.postponed.insert(self.numbers[formula]);
                without_subsumed(self.of(inner).into_iter().chain([later]))
            }
        }
    }
}

/// Leaves out each branch that asks for all that another does.
fn without_subsumed(branches: impl Iterator<Item = Branch>) -> Vec<Branch> {
    let mut kept: Vec<Branch> = Vec::new();
    for branch in branches {
        if !kept.iter().any(|other| other.subsumes(&branch)) {
            kept.retain(|other| !branch.subsumes(other));
            kept.push(branch);
        }
    }
    kept
}
