//! Symmetry: one key for all the states that a permutation of model values turns into each other.
//!
//! The key is the image with the least hash. The hashes of a value's images are found together,
//! from those of its parts and without building any image, and are remembered. Only the winning
//! permutation is applied.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::Diagnostic;
use crate::eval::{Bits, Compiler, Machine, Outcome, Tree};
use crate::value::portable::Digests;
use crate::value::{Kind, Value, mix};

/// The size of the largest group that is accepted.
const MAX_PERMUTATIONS: usize = 100_000;
/// How many words a thread remembers of hashes and images, unless it is given another limit.
const MAX_WORDS: usize = 12 << 20;

/// A group of permutations of model values.
pub struct Group {
    /// The model values that are permuted.
    moved: Vec<Value>,
    /// The place of each of them in `moved`.
    numbers: FxHashMap<Value, usize>,
    /// All the permutations, with the identity first.
    permutations: Vec<Permutation>,
}

/// For the number of each model value that is permuted, the number of its image.
type Permutation = Vec<usize>;

/// Where in [`Orbits::hashes`] the hashes of a value's images start. A value that no permutation
/// moves has none.
type Offset = Option<u32>;

/// What one thread remembers of the images of values under a [`Group`].
#[derive(Default)]
pub struct Orbits {
    /// The offset of each value that has been hashed.
    offsets: FxHashMap<Value, Offset>,
    /// For each value that moves, a run of one hash for each permutation.
    hashes: Vec<u64>,
    /// The hashes of the values that do not move. Processes must agree on keys, so a value's word
    /// will not do.
    digests: Digests,
    /// The offset of the element that each bit stands for.
    bit_offsets: Vec<Offset>,
    /// The hash of each image of the last key.
    totals: Vec<u64>,
    /// The word and the offset of each value of the last key.
    last_values: Vec<(u64, Offset)>,
    /// The bits of the last key.
    last_bits: Bits,
    /// The images that have been built, by value and permutation.
    images: FxHashMap<(Value, usize), Value>,
    /// The image of each bit under each permutation, plus one. It is 0 until it is known.
    bit_images: Vec<u16>,
    /// The limit on all this, if it is not [`MAX_WORDS`].
    max_words: Option<usize>,
}

impl Group {
    /// The group that a SYMMETRY generates, unless it has only the identity.
    pub fn generated_by(tree: &Tree, compiler: &mut Compiler) -> Outcome<Option<Group>> {
        let refuse = |message: String| {
            let help = "a symmetry is a set such as Permutations(S), for a set S of model values";
            Err(Diagnostic::new(message).at(tree.core().span).help(help).into())
        };

        let mut moved = Vec::new();
        let mut functions = Vec::new();
        for function in compiler.elements(tree, None)? {
            let Some(domain) = permuted_by(function) else {
                let shown = function.brief();
                return refuse(format!("{shown} is not a permutation of model values"));
            };
            for value in domain {
                if !moved.contains(&value) {
                    moved.push(value);
                }
            }
            functions.push(function);
        }

        // A function leaves alone the model values that are not in its domain.
        let numbers: FxHashMap<Value, usize> = moved.iter().copied().zip(0..).collect();
        let generators = functions.into_iter().map(|function| {
            let image = |value: Value| function.apply(value).unwrap_or(value);
            moved.iter().map(|&value| numbers[&image(value)]).collect()
        });
        let Some(permutations) = all_products(moved.len(), generators) else {
            return refuse(format!("the symmetry has more than {MAX_PERMUTATIONS} permutations"));
        };

        Ok((permutations.len() > 1).then_some(Group { moved, numbers, permutations }))
    }

    /// Replaces a key by its image with the least hash. The first `values` words are values, and
    /// any others are bits.
    pub fn canonicalise(
        &self,
        key: &mut [u64],
        values: usize,
        orbits: &mut Orbits,
        m: &mut Machine,
    ) -> Outcome<()> {
        orbits.forget_if_full();

        let bits = Bits::read(&key[values..]);
        self.update_totals(&key[..values], bits, orbits, m);

        // Of equal hashes the first wins, which is the identity if that is among them.
        let least = orbits.totals.iter().copied().min();
        let best = orbits.totals.iter().position(|&total| Some(total) == least).unwrap_or(0);
        if best == 0 {
            return Ok(());
        }

        for word in &mut key[..values] {
            *word = self.image(Value::from_word(*word), best, orbits).word();
        }
        self.write_bit_images(bits, best, &mut key[values..], orbits, m)
    }

    /// Makes the totals those of a key with these values and bits. Keys that follow each other are
    /// alike, so only what differs from the last one is hashed in or out.
    #[inline]
    fn update_totals(&self, values: &[u64], bits: Bits, orbits: &mut Orbits, m: &mut Machine) {
        let count = self.permutations.len();
        orbits.totals.resize(count, 0);
        orbits.last_values.resize(values.len(), (Value::FALSE.word(), None));

        for (position, &word) in values.iter().enumerate() {
            let (last_word, last_offset) = orbits.last_values[position];
            if word != last_word {
                let offset = self.offset(Value::from_word(word), orbits);
                orbits.last_values[position] = (word, offset);
                orbits.toggle(last_offset, position);
                orbits.toggle(offset, position);
            }
        }

        // The key may have bits that this thread has not met.
        while orbits.bit_offsets.len() < bits.end() {
            let (_, element) = m.entry(orbits.bit_offsets.len());
            let offset = self.offset(element, orbits);
            orbits.bit_offsets.push(offset);
            orbits.bit_images.resize(orbits.bit_offsets.len() * count, 0);
        }

        // All the elements of one variable have one position, which is after those of the values.
        let changed = bits ^ orbits.last_bits;
        orbits.last_bits = bits;
        changed.for_each(|bit| orbits.toggle(orbits.bit_offsets[bit], values.len() + m.owner(bit)));
    }

    /// Writes the image of some bits under a permutation to `words`. It fails if an image needs a
    /// bit of its own and cannot have one.
    #[inline]
    fn write_bit_images(
        &self,
        bits: Bits,
        permutation: usize,
        words: &mut [u64],
        orbits: &mut Orbits,
        m: &mut Machine,
    ) -> Outcome<()> {
        let count = self.permutations.len();
        let mut images = Bits::default();
        let mut outcome = Ok(());
        bits.for_each(|bit| {
            let at = bit * count + permutation;
            if orbits.bit_images[at] == 0 {
                let (variable, element) = m.entry(bit);
                let image = match m.bit(variable, self.image(element, permutation, orbits)) {
                    Ok(image) => image,
                    Err(fault) => {
                        // The layout is abandoned, which voids the search, so any bit will do.
                        outcome = Err(fault);
                        0
                    }
                };
                orbits.bit_images[at] = 1 + image as u16;
            }
            images.insert(usize::from(orbits.bit_images[at] - 1));
        });

        for (word, image) in words.iter_mut().zip(images.0) {
            *word = image;
        }
        outcome
    }

    /// The image of a value under the permutation with this number.
    fn image(&self, value: Value, permutation: usize, orbits: &mut Orbits) -> Value {
        if self.offset(value, orbits).is_none() {
            return value;
        }
        if value.kind() == Kind::Model {
            let number = self.numbers[&value];
            return self.moved[self.permutations[permutation][number]];
        }
        if let Some(&image) = orbits.images.get(&(value, permutation)) {
            return image;
        }

        let image = value.map_parts(|part| self.image(part, permutation, orbits)).keep();
        orbits.images.insert((value, permutation), image);
        image
    }

    /// Where the hashes of a value's images are. They are computed if the value is new.
    #[inline]
    fn offset(&self, value: Value, orbits: &mut Orbits) -> Offset {
        if !value.is_compound() && value.kind() != Kind::Model {
            return None;
        }
        if let Some(&offset) = orbits.offsets.get(&value) {
            return offset;
        }

        let offset = self.hashes(value, orbits).map(|hashes| {
            let start = orbits.hashes.len();
            orbits.hashes.extend(&hashes);
            start as u32
        });
        orbits.offsets.insert(value, offset);
        offset
    }

    /// The hash of each image of a value, unless no permutation moves it. That of a compound is a
    /// sum over its [`entries`], so that their order does not matter.
    fn hashes(&self, value: Value, orbits: &mut Orbits) -> Option<Vec<u64>> {
        if value.kind() == Kind::Model {
            let number = *self.numbers.get(&value)?;
            let hash = |permutation: &Permutation| mix(1, permutation[number] as u64);
            return Some(self.permutations.iter().map(hash).collect());
        }

        let mut sums = vec![value.kind() as u64; self.permutations.len()];
        let mut moves = false;
        for (key, item) in entries(value) {
            let key_offset = self.offset(key, orbits);
            let item_offset = self.offset(item, orbits);
            moves |= key_offset.is_some() || item_offset.is_some();

            // A part that does not move has its digest as the hash of every image.
            let key_digest = if key_offset.is_none() {
                orbits.digests.of(key)
            } else {
                0
            };
            let item_digest = if item_offset.is_none() {
                orbits.digests.of(item)
            } else {
                0
            };
            for (permutation, sum) in sums.iter_mut().enumerate() {
                let hash_at = |start: u32| orbits.hashes[start as usize + permutation];
                let key_hash = key_offset.map_or(key_digest, hash_at);
                let item_hash = item_offset.map_or(item_digest, hash_at);
                *sum = sum.wrapping_add(mix(mix(2, key_hash), item_hash));
            }
        }
        moves.then(|| sums.into_iter().map(|sum| mix(3, sum)).collect())
    }
}

impl Orbits {
    /// An empty memory that is kept to about so many words, or else to [`MAX_WORDS`].
    pub fn within(max_words: Option<usize>) -> Orbits {
        Orbits { max_words, ..Orbits::default() }
    }

    #[inline]
    fn forget_if_full(&mut self) {
        // An entry of a table is counted as four words.
        let words = self.hashes.len() + 4 * (self.images.len() + self.offsets.len());
        if words > self.max_words.unwrap_or(MAX_WORDS) {
            *self = Orbits::within(self.max_words);
        }
    }

    /// Adds a value at some position of the key to the totals, or takes it out again. One that does
    /// not move is left out, since it is the same in every image.
    #[inline]
    fn toggle(&mut self, offset: Offset, position: usize) {
        let Some(start) = offset else { return };
        let weight = mix(4, position as u64) | 1;
        let hashes = &self.hashes[start as usize..][..self.totals.len()];
        for (total, hash) in self.totals.iter_mut().zip(hashes) {
            *total ^= hash.wrapping_mul(weight);
        }
    }
}

/// The domain of a function, if the function is a permutation of model values.
fn permuted_by(function: Value) -> Option<Vec<Value>> {
    let pairs: Vec<(Value, Value)> = function.pairs().into_iter().flatten().collect();
    let is_image = |value: Value| pairs.iter().any(|&(_, image)| image == value);
    let is_onto = pairs.iter().all(|&(key, _)| key.kind() == Kind::Model && is_image(key));
    if !function.is_function() || !is_onto {
        return None;
    }
    Some(pairs.into_iter().map(|(key, _)| key).collect())
}

/// Every product of some permutations of `size` things, with the identity first, unless there are
/// more than [`MAX_PERMUTATIONS`].
fn all_products(
    size: usize,
    generators: impl Iterator<Item = Permutation>,
) -> Option<Vec<Permutation>> {
    let identity: Permutation = (0..size).collect();
    let mut permutations = vec![identity];
    let mut known: FxHashSet<Permutation> = permutations.iter().cloned().collect();

    // Most of a set such as `Permutations(S)` are products of the first few, and are skipped.
    let mut needed: Vec<Permutation> = Vec::new();
    for generator in generators {
        if known.contains(&generator) {
            continue;
        }
        needed.push(generator);

        let mut done = 0;
        while let Some(first) = permutations.get(done).cloned() {
            for second in &needed {
                let product: Permutation = first.iter().map(|&at| second[at]).collect();
                if known.insert(product.clone()) {
                    permutations.push(product);
                }
            }
            done += 1;
            if permutations.len() > MAX_PERMUTATIONS {
                return None;
            }
        }
    }
    Some(permutations)
}

/// A compound as pairs of a key and an item. The elements of a set all have the same key, and the
/// key of an item of a tuple is its position.
fn entries(value: Value) -> Vec<(Value, Value)> {
    match (value.kind(), value.items()) {
        (Kind::Set, elements) => elements.iter().map(|&element| (Value::TRUE, element)).collect(),
        (Kind::Function | Kind::Product, [domain, values @ ..]) => {
            domain.items().iter().copied().zip(values.iter().copied()).collect()
        }
        (_, items) => items.iter().zip(0..).map(|(&item, at)| (Value::count(at), item)).collect(),
    }
}
