//! Tables that give a total over the set bits of a state, with one lookup for each byte.

/// For each value of one byte, the total of the bits that are set in it.
pub type ByteTable<T> = [T; 256];

/// Extends the tables by the next bit: `add` gives a total with that bit from the one without.
pub fn tabulate<T: Copy + Default>(
    tables: &mut Vec<ByteTable<T>>,
    bit: usize,
    add: impl Fn(T) -> T,
) {
    tables.resize(bit / 8 + 1, [T::default(); 256]);
    for (byte, total) in tables[bit / 8].iter_mut().enumerate() {
        if (byte >> (bit % 8)) & 1 == 1 {
            *total = add(*total);
        }
    }
}

/// The bytes of some words, lowest first, as indices into their tables.
pub fn bytes(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().flat_map(|word| word.to_le_bytes()).map(usize::from)
}
