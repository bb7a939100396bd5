//! The hash that gives a key its home in a cluster. It is the same in every process, though their
//! words and their bits for one value differ.

use super::byte_tables::{ByteTable, bytes, tabulate};
use crate::eval::{Bits, Machine};
use crate::value::Value;
use crate::value::portable::Digests;

/// What one thread remembers in order to hash keys.
#[derive(Default)]
pub struct Homes {
    digests: Digests,
    /// For each byte of the bits, the sums of the digests of the elements that they stand for.
    sums: Vec<ByteTable<u64>>,
    /// How many bits `sums` covers.
    known_bits: usize,
}

impl Homes {
    /// The hash of a key, given as the words of its values and those of its bits.
    #[inline]
    pub fn hash(&mut self, values: &[u64], bits: &[u64], m: &mut Machine) -> u64 {
        while self.known_bits < Bits::read(bits).end() {
            let (variable, element) = m.entry(self.known_bits);
            let digest = Digests::fold(variable as u64, self.digests.of(element));
            tabulate(&mut self.sums, self.known_bits, |sum: u64| sum.wrapping_add(digest));
            self.known_bits += 1;
        }

        // A sum does not depend on the order in which this process has numbered the elements.
        let mut hash = 0u64;
        for (sums, byte) in self.sums.iter().zip(bytes(bits)) {
            hash = hash.wrapping_add(sums[byte]);
        }
        for &word in values {
            hash = Digests::fold(hash, self.digests.of(Value::from_word(word)));
        }
        Digests::fold(hash, 0)
    }
}
