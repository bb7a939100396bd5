//! Boolean circuits, in which equal gates are made once and constants are folded.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::value::deep;

/// A Boolean circuit that only grows. Its first gate is the constant true.
pub struct Circuit {
    /// Each gate comes after all that it reads.
    pub gates: Vec<Gate>,
    /// The inputs of each arbitrary subset, which are good guesses at the witnesses of an `Exists`.
    pub subsets: Vec<Vec<Bit>>,
    /// The `And` gate for each sorted list of operands.
    conjunctions: FxHashMap<Rc<[Bit]>, Bit>,
}

/// A node of a circuit. Negation needs no gate, since it is part of a [`Bit`].
#[derive(Clone)]
pub enum Gate {
    /// A free Boolean variable.
    Input,
    /// Whether all of these bits are true.
    And(Rc<[Bit]>),
    /// Whether some setting of these inputs, which nothing else reads, makes the bit true.
    Exists(Rc<[Bit]>, Bit),
}

/// The output of a gate, or its negation: twice the number of the gate, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bit(u32);

/// What stands for each gate in a copy of part of a circuit.
pub type Substitution = FxHashMap<usize, Bit>;

impl Bit {
    pub const TRUE: Bit = Bit(0);
    pub const FALSE: Bit = Bit(1);

    /// The bit that always has this value.
    pub fn constant(truth: bool) -> Bit {
        Bit::FALSE.negated_if(truth)
    }

    /// The output of the gate with this number.
    pub fn of(gate: usize) -> Bit {
        Bit((gate as u32) << 1)
    }

    /// The number of the gate that this bit reads.
    pub fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Bit {
        Bit(self.0 ^ u32::from(negate))
    }
}

impl std::ops::Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        self.negated_if(true)
    }
}

impl Circuit {
    /// A circuit with only the constant gate.
    pub fn new() -> Circuit {
        Circuit {
            gates: vec![Gate::And(Rc::new([]))],
            subsets: Vec::new(),
            conjunctions: FxHashMap::default(),
        }
    }

    fn add(&mut self, gate: Gate) -> Bit {
        self.gates.push(gate);
        Bit::of(self.gates.len() - 1)
    }

    /// Adds an input.
    pub fn input(&mut self) -> Bit {
        self.add(Gate::Input)
    }

    /// The inputs among the gates from number `first` on.
    pub fn inputs_since(&self, first: usize) -> Vec<Bit> {
        (first..self.gates.len())
            .filter(|&gate| matches!(self.gates[gate], Gate::Input))
            .map(Bit::of)
            .collect()
    }

    /// The conjunction of any number of bits.
    pub fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let mut bits: SmallVec<[Bit; 8]> =
            bits.into_iter().filter(|&bit| bit != Bit::TRUE).collect();

        // Sorting puts FALSE first, and each bit next to its negation.
        bits.sort_unstable();
        bits.dedup();
        match bits[..] {
            [] => Bit::TRUE,
            [only] => only,
            [Bit::FALSE, ..] => Bit::FALSE,
            _ if bits.windows(2).any(|pair| pair[0] == !pair[1]) => Bit::FALSE,
            _ => self.and_gate(&bits),
        }
    }

    /// The one gate for these sorted operands.
    fn and_gate(&mut self, operands: &[Bit]) -> Bit {
        if let Some(&known) = self.conjunctions.get(operands) {
            return known;
        }

        let operands: Rc<[Bit]> = operands.into();
        let output = self.add(Gate::And(operands.clone()));
        self.conjunctions.insert(operands, output);
        output
    }

    /// The disjunction of any number of bits.
    pub fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(|bit| !bit))
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a, b) {
            (Bit::TRUE, other) | (other, Bit::TRUE) => other,
            (Bit::FALSE, _) | (_, Bit::FALSE) => Bit::FALSE,
            _ => self.all([a, b]),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    /// Whether two bits have the same value.
    pub fn equivalent(&mut self, a: Bit, b: Bit) -> Bit {
        let both = self.and(a, b);
        let neither = self.and(!a, !b);
        self.or(both, neither)
    }

    /// For each bit, whether it is the first that is true; and whether any is.
    pub fn first(&mut self, bits: impl IntoIterator<Item = Bit>) -> (Vec<Bit>, Bit) {
        let mut firsts = Vec::new();
        let mut found = Bit::FALSE;
        for bit in bits {
            firsts.push(self.and(bit, !found));
            found = self.or(found, bit);
        }
        (firsts, found)
    }

    /// Whether some setting of `witnesses` makes `body` true. They stay free for other uses.
    pub fn exists(&mut self, witnesses: &[Bit], body: Bit) -> Bit {
        let Some(first) = witnesses.iter().min() else { return body };
        self.quantified(witnesses, body, &mut Substitution::default(), first.gate(), &|_| None)
    }

    /// An `Exists` gate over a copy of `body`, in which new inputs stand for `witnesses`. The other
    /// arguments are as for [`Circuit::substitute`].
    fn quantified(
        &mut self,
        witnesses: &[Bit],
        body: Bit,
        done: &mut Substitution,
        first: usize,
        input: &dyn Fn(usize) -> Option<Bit>,
    ) -> Bit {
        let bound: Rc<[Bit]> = witnesses.iter().map(|_| self.input()).collect();
        for (witness, &fresh) in witnesses.iter().zip(bound.iter()) {
            done.insert(witness.gate(), fresh);
        }

        match self.substitute(body, done, first, input) {
            body @ (Bit::TRUE | Bit::FALSE) => body,
            body => self.add(Gate::Exists(bound, body)),
        }
    }

    /// A copy of `bit` with the gates in `done` replaced, and other inputs as `input` says. Gates
    /// before `first` stay. Each gate that is copied is added to `done`.
    pub fn substitute(
        &mut self,
        bit: Bit,
        done: &mut Substitution,
        first: usize,
        input: &dyn Fn(usize) -> Option<Bit>,
    ) -> Bit {
        let gate = bit.gate();
        if gate < first {
            return bit;
        }
        if let Some(copy) = done.get(&gate) {
            return copy.negated_if(bit.is_negated());
        }

        let copy = deep(|| match self.gates[gate].clone() {
            Gate::Input => input(gate).unwrap_or(Bit::of(gate)),
            Gate::And(bits) => {
                let bits: Vec<Bit> =
                    bits.iter().map(|&bit| self.substitute(bit, done, first, input)).collect();
                self.all(bits)
            }
            Gate::Exists(witnesses, body) => {
                // The copy needs witnesses of its own, even if these come before `first`.
                let first = witnesses.iter().map(|witness| witness.gate()).fold(first, usize::min);
                self.quantified(&witnesses, body, done, first, input)
            }
        });

        done.insert(gate, copy);
        copy.negated_if(bit.is_negated())
    }
}
