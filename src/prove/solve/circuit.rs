//! Boolean circuits, in which equal gates are made once and constants are folded.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bit(u32);

impl Bit {
    pub const TRUE: Bit = Bit(0);
    pub const FALSE: Bit = Bit(1);

    pub fn constant(truth: bool) -> Bit {
        Bit::FALSE.negated_if(truth)
    }

    pub fn of(gate: usize) -> Bit {
        Bit((gate as u32) << 1)
    }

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

/// A gate comes after all that it reads.
#[derive(Clone)]
pub enum Gate {
    Input,
    And(Rc<[Bit]>),
    /// Whether some setting of these inputs, which nothing else reads, makes the bit true.
    Exists(Rc<[Bit]>, Bit),
}

pub struct Circuit {
    pub gates: Vec<Gate>,
    /// The inputs of each arbitrary subset, which are good guesses at the witnesses of an `Exists`.
    pub subsets: Vec<Vec<Bit>>,
    conjunctions: FxHashMap<Rc<[Bit]>, Bit>,
}

/// What stands for each gate in a copy of part of a circuit.
pub type Substitution = FxHashMap<usize, Bit>;

impl Circuit {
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

    pub fn input(&mut self) -> Bit {
        self.add(Gate::Input)
    }

    pub fn inputs_since(&self, first: usize) -> Vec<Bit> {
        (first..self.gates.len())
            .filter(|&gate| matches!(self.gates[gate], Gate::Input))
            .map(Bit::of)
            .collect()
    }

    pub fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let mut bits: SmallVec<[Bit; 8]> =
            bits.into_iter().filter(|&bit| bit != Bit::TRUE).collect();
        bits.sort_unstable();
        bits.dedup();
        match bits[..] {
            [] => Bit::TRUE,
            [only] => only,
            [Bit::FALSE, ..] => Bit::FALSE,
            _ if bits.windows(2).any(|pair| pair[0] == !pair[1]) => Bit::FALSE,
            _ => self.conjunctions.get(&bits[..]).copied().unwrap_or_else(|| {
                let bits: Rc<[Bit]> = bits[..].into();
                let bit = self.add(Gate::And(bits.clone()));
                self.conjunctions.insert(bits, bit);
                bit
            }),
        }
    }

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

    fn quantified(
        &mut self,
        witnesses: &[Bit],
        body: Bit,
        done: &mut Substitution,
        first: usize,
        input: &dyn Fn(usize) -> Option<Bit>,
    ) -> Bit {
        let own: Rc<[Bit]> = witnesses.iter().map(|_| self.input()).collect();
        done.extend(witnesses.iter().map(|witness| witness.gate()).zip(own.iter().copied()));
        match self.substitute(body, done, first, input) {
            body @ (Bit::TRUE | Bit::FALSE) => body,
            body => self.add(Gate::Exists(own, body)),
        }
    }

    /// A copy of `bit` with the gates in `done` replaced, and other inputs as `input` says. Gates
    /// before `first` stay.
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

        let copy = crate::value::deep(|| match self.gates[gate].clone() {
            Gate::Input => input(gate).unwrap_or(Bit::of(gate)),
            Gate::And(bits) => {
                let bits: Vec<Bit> =
                    bits.iter().map(|&bit| self.substitute(bit, done, first, input)).collect();
                self.all(bits)
            }
            Gate::Exists(witnesses, body) => {
                let first =
                    witnesses.iter().fold(first, |first, witness| first.min(witness.gate()));
                self.quantified(&witnesses, body, done, first, input)
            }
        });

        done.insert(gate, copy);
        copy.negated_if(bit.is_negated())
    }
}
