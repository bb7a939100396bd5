//! Temporal formulas, and an automaton for one that is built as far as a graph needs it.
//!
//! A state of the automaton is a set of formulas that the rest of the behaviour must satisfy.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// Negations are on the atoms. An atom is true or false of a step; one about a state means the
/// step's first.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Formula {
    Atom(usize, bool),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Always(Box<Formula>),
    Eventually(Box<Formula>),
}

impl Formula {
    pub fn always(self) -> Formula {
        if let Formula::Always(_) = self {
            self
        } else {
            Formula::Always(Box::new(self))
        }
    }

    pub fn eventually(self) -> Formula {
        if let Formula::Eventually(_) = self {
            self
        } else {
            Formula::Eventually(Box::new(self))
        }
    }

    pub fn negated(&self) -> Formula {
        match self {
            Formula::Atom(atom, truth) => Formula::Atom(*atom, !truth),
            Formula::And(parts) => Formula::Or(parts.iter().map(Formula::negated).collect()),
            Formula::Or(parts) => Formula::And(parts.iter().map(Formula::negated).collect()),
            Formula::Always(inner) => inner.negated().eventually(),
            Formula::Eventually(inner) => inner.negated().always(),
        }
    }

    pub(super) fn is_temporal(&self) -> bool {
        match self {
            Formula::Atom(..) => false,
            Formula::And(parts) | Formula::Or(parts) => parts.iter().any(Formula::is_temporal),
            _ => true,
        }
    }

    /// The truth of a formula that is not temporal, on a step with these true atoms.
    pub(super) fn holds(&self, atoms: &FixedBitSet) -> bool {
        match self {
            Formula::Atom(atom, truth) => atoms.contains(*atom) == *truth,
            Formula::And(parts) => parts.iter().all(|part| part.holds(atoms)),
            Formula::Or(parts) => parts.iter().any(|part| part.holds(atoms)),
            Formula::Always(inner) | Formula::Eventually(inner) => inner.holds(atoms),
        }
    }
}

/// One way to satisfy some formulas on a step.
#[derive(Clone, PartialEq, Eq)]
struct Way {
    /// The `[]` and `<>` formulas left for the next step, by their number.
    owed: FixedBitSet,
    /// The `<>` formulas among them that this step put off.
    postponed: FixedBitSet,
}

pub(super) struct Tableau<'a> {
    root: &'a Formula,
    modal: Vec<&'a Formula>,
    numbers: FxHashMap<&'a Formula, usize>,
    /// State 0 owes the root, and has no entry of its own.
    states: Vec<FixedBitSet>,
    known: FxHashMap<FixedBitSet, usize>,
}

impl<'a> Tableau<'a> {
    pub fn new(root: &'a Formula) -> Tableau<'a> {
        let mut modal = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut pending = vec![root];
        while let Some(formula) = pending.pop() {
            match formula {
                Formula::Atom(..) => {}
                Formula::And(parts) | Formula::Or(parts) => pending.extend(parts),
                Formula::Always(inner) | Formula::Eventually(inner) => {
                    numbers.entry(formula).or_insert_with(|| {
                        modal.push(formula);
                        modal.len() - 1
                    });
                    pending.push(inner);
                }
            }
        }

        Tableau {
            root,
            modal,
            numbers,
            states: vec![FixedBitSet::new()],
            known: FxHashMap::default(),
        }
    }

    /// How many numbers a set of postponed formulas ranges over. A run must not put any off for
    /// ever.
    pub fn promises(&self) -> usize {
        self.modal.len()
    }

    pub fn owes_nothing(&self, state: usize) -> bool {
        state > 0 && self.states[state].is_clear()
    }

    /// The states that follow `state` on a step with these true atoms, each with what it postpones.
    pub fn moves(&mut self, state: usize, atoms: &FixedBitSet) -> Vec<(usize, FixedBitSet)> {
        let owed: Vec<&Formula> = if state == 0 {
            vec![self.root]
        } else {
            self.states[state].ones().map(|at| self.modal[at]).collect()
        };
        let number = |way: Way| {
            let state = *self.known.entry(way.owed.clone()).or_insert_with(|| {
                self.states.push(way.owed);
                self.states.len() - 1
            });
            (state, way.postponed)
        };
        Ways { numbers: &self.numbers, atoms }
            .of_all(owed)
            .into_iter()
            .map(number)
            .collect()
    }
}

struct Ways<'a> {
    numbers: &'a FxHashMap<&'a Formula, usize>,
    atoms: &'a FixedBitSet,
}

impl Ways<'_> {
    fn free(&self) -> Way {
        let none = FixedBitSet::with_capacity(self.numbers.len());
        Way { owed: none.clone(), postponed: none }
    }

    fn of_all<'f>(&self, formulas: impl IntoIterator<Item = &'f Formula>) -> Vec<Way> {
        formulas.into_iter().fold(vec![self.free()], |ways, formula| {
            let both = |a: &Way, b: &Way| Way {
                owed: &a.owed | &b.owed,
                postponed: &a.postponed | &b.postponed,
            };
            let more = if ways.is_empty() { Vec::new() } else { self.of(formula) };
            easiest(ways.iter().flat_map(|way| more.iter().map(|other| both(way, other))))
        })
    }

    fn of(&self, formula: &Formula) -> Vec<Way> {
        match formula {
            Formula::Atom(..) => {
                formula.holds(self.atoms).then(|| self.free()).into_iter().collect()
            }
            Formula::And(parts) => self.of_all(parts),
            Formula::Or(parts) => easiest(parts.iter().flat_map(|part| self.of(part))),
            Formula::Always(inner) => {
                let mut ways = self.of(inner);
                ways.iter_mut().for_each(|way| way.owed.insert(self.numbers[formula]));
                ways
            }
            Formula::Eventually(inner) => {
                let mut later = self.free();
                later.owed.insert(self.numbers[formula]);
                later.postponed.insert(self.numbers[formula]);
                easiest(self.of(inner).into_iter().chain([later]))
            }
        }
    }
}

/// Leaves out each way that asks for all that another does.
fn easiest(ways: impl Iterator<Item = Way>) -> Vec<Way> {
    let within =
        |a: &Way, b: &Way| a.owed.is_subset(&b.owed) && a.postponed.is_subset(&b.postponed);
    let mut kept: Vec<Way> = Vec::new();
    for way in ways {
        if !kept.iter().any(|other| within(other, &way)) {
            kept.retain(|other| !within(&way, other));
            kept.push(way);
        }
    }
    kept
}
