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

const MAX_PERMUTATIONS: usize = 100_000;
/// How much a thread remembers of hashes and images.
const MAX_WORDS: usize = 12 << 20;

pub struct Group {
    /// The model values that move, and their numbers.
    moved: Vec<Value>,
    numbers: FxHashMap<Value, usize>,
    /// The identity is first.
    permutations: Vec<Vec<usize>>,
}

#[derive(Default)]
pub struct Orbits {
    /// Where in `hashes` a value has one hash for each permutation, unless none moves it.
    places: FxHashMap<Value, Option<u32>>,
    hashes: Vec<u64>,
    /// For the values that none moves. Processes must agree on keys, so a word will not do.
    digests: Digests,
    bit_places: Vec<Option<u32>>,
    /// The hash of each image of the last key, which had these values and bits.
    totals: Vec<u64>,
    last: Vec<(u64, Option<u32>)>,
    last_bits: Bits,
    images: FxHashMap<(Value, usize), Value>,
    /// The image of each bit under each permutation, plus one.
    bit_images: Vec<u16>,
    most_words: Option<usize>,
}

impl Group {
    /// Nothing if the group has only the identity.
    pub fn generated_by(tree: &Tree, compiler: &mut Compiler) -> Outcome<Option<Group>> {
        let refuse = |message: String| {
            Diagnostic::new(message)
                .at(tree.core().span)
                .help("a symmetry is a set such as Permutations(S), for a set S of model values")
        };
        let mut moved = Vec::new();
        let mut generators = Vec::new();
        for function in compiler.elements(tree, None)? {
            let pairs: Vec<(Value, Value)> = function.pairs().into_iter().flatten().collect();
            let is_onto = pairs.iter().all(|pair| {
                pair.0.kind() == Kind::Model && pairs.iter().any(|other| other.1 == pair.0)
            });
            if !function.is_function() || !is_onto {
                return Err(refuse(format!(
                    "{} is not a permutation of model values",
                    function.brief()
                ))
                .into());
            }

            for pair in &pairs {
                moved.extend((!moved.contains(&pair.0)).then_some(pair.0));
            }
            generators.push(function);
        }

        let numbers: FxHashMap<Value, usize> = moved.iter().copied().zip(0..).collect();
        let mut permutations = vec![(0..moved.len()).collect::<Vec<_>>()];
        let mut known: FxHashSet<_> = permutations.iter().cloned().collect();
        let mut needed: Vec<Vec<usize>> = Vec::new();
        for function in generators {
            let generator: Vec<usize> = moved
                .iter()
                .map(|&value| numbers[&function.apply(value).unwrap_or(value)])
                .collect();
            if known.contains(&generator) {
                continue;
            }

            needed.push(generator);
            let mut done = 0;
            while let Some(first) = permutations.get(done).cloned() {
                let products = needed
                    .iter()
                    .map(|second| first.iter().map(|&at| second[at]).collect::<Vec<_>>());
                permutations.extend(products.filter(|product| known.insert(product.clone())));
                done += 1;
                if permutations.len() > MAX_PERMUTATIONS {
                    return Err(refuse(format!(
                        "the symmetry has more than {MAX_PERMUTATIONS} permutations"
                    ))
                    .into());
                }
            }
        }
        Ok((permutations.len() > 1).then_some(Group { moved, numbers, permutations }))
    }

    /// Replaces a key by its least image. The first `values` words are values, and any others are
    /// bits.
    pub fn reduce(
        &self,
        key: &mut [u64],
        values: usize,
        orbits: &mut Orbits,
        m: &mut Machine,
    ) -> Outcome<()> {
        let words = orbits.hashes.len() + 4 * (orbits.images.len() + orbits.places.len());
        if words > orbits.most_words.unwrap_or(MAX_WORDS) {
            *orbits = Orbits::within(orbits.most_words);
        }

        let count = self.permutations.len();
        let bits = Bits::read(&key[values..]);
        orbits.totals.resize(count, 0);
        orbits.last.resize(values, (Value::FALSE.word(), None));
        for (position, &word) in key[..values].iter().enumerate() {
            if orbits.last[position].0 != word {
                let place = self.place(Value::from_word(word), orbits);
                let (_, old) = std::mem::replace(&mut orbits.last[position], (word, place));
                orbits.toggle(old, position);
                orbits.toggle(place, position);
            }
        }

        while orbits.bit_places.len() < bits.end() {
            let place = self.place(m.entry(orbits.bit_places.len()).1, orbits);
            orbits.bit_places.push(place);
            orbits.bit_images.resize(orbits.bit_places.len() * count, 0);
        }

        (bits ^ std::mem::replace(&mut orbits.last_bits, bits))
            .for_each(|bit| orbits.toggle(orbits.bit_places[bit], values + m.owner(bit)));

        let least = orbits.totals.iter().copied().min();
        let best = orbits.totals.iter().position(|&total| Some(total) == least).unwrap_or(0);
        if best == 0 {
            return Ok(());
        }
        for word in &mut key[..values] {
            *word = self.image(Value::from_word(*word), best, orbits).word();
        }

        let mut images = Bits::default();
        let mut outcome = Ok(());
        bits.for_each(|bit| {
            if orbits.bit_images[bit * count + best] == 0 {
                let (variable, element) = m.entry(bit);
                let at = bit * count + best;
                let image = m.bit(variable, self.image(element, best, orbits));
                orbits.bit_images[at] =
                    1 + image.map_err(|fault| outcome = Err(fault)).unwrap_or(0) as u16;
            }
            images.insert(usize::from(orbits.bit_images[bit * count + best] - 1));
        });

        key[values..].iter_mut().zip(images.0).for_each(|(word, image)| *word = image);
        outcome
    }

    fn image(&self, value: Value, permutation: usize, orbits: &mut Orbits) -> Value {
        if self.place(value, orbits).is_none() {
            return value;
        }
        if value.kind() == Kind::Model {
            return self.moved[self.permutations[permutation][self.numbers[&value]]];
        }
        orbits.images.get(&(value, permutation)).copied().unwrap_or_else(|| {
            let image = value.map_parts(|part| self.image(part, permutation, orbits)).keep();
            orbits.images.insert((value, permutation), image);
            image
        })
    }

    #[inline]
    fn place(&self, value: Value, orbits: &mut Orbits) -> Option<u32> {
        if !value.is_compound() && value.kind() != Kind::Model {
            return None;
        }
        orbits.places.get(&value).copied().unwrap_or_else(|| {
            let place = self.hashes(value, orbits).map(|hashes| {
                orbits.hashes.extend(&hashes);
                (orbits.hashes.len() - hashes.len()) as u32
            });
            orbits.places.insert(value, place);
            place
        })
    }

    /// The hash of each image: a sum over the elements, or over the pairs of key and value, so that
    /// order is no matter.
    fn hashes(&self, value: Value, orbits: &mut Orbits) -> Option<Vec<u64>> {
        if value.kind() == Kind::Model {
            let number = *self.numbers.get(&value)?;
            return Some(
                self.permutations
                    .iter()
                    .map(|permutation| mix(1, permutation[number] as u64))
                    .collect(),
            );
        }

        let pairs: Vec<(Value, Value)> = match (value.kind(), value.items()) {
            (Kind::Set, elements) => {
                elements.iter().map(|&element| (Value::TRUE, element)).collect()
            }
            (Kind::Function | Kind::Product, [domain, values @ ..]) => {
                domain.items().iter().copied().zip(values.iter().copied()).collect()
            }
            (_, items) => {
                items.iter().zip(0..).map(|(&item, at)| (Value::count(at), item)).collect()
            }
        };

        let mut hashes = vec![value.kind() as u64; self.permutations.len()];
        let mut moves = false;
        for (key, item) in pairs {
            let places = [self.place(key, orbits), self.place(item, orbits)];
            let fixed = [0, 1].map(|at| {
                if places[at].is_none() {
                    orbits.digests.of([key, item][at])
                } else {
                    0
                }
            });

            moves |= places != [None; 2];
            for (at, hash) in hashes.iter_mut().enumerate() {
                let of = |part: usize| {
                    places[part].map_or(fixed[part], |place| orbits.hashes[place as usize + at])
                };
                *hash = hash.wrapping_add(mix(mix(2, of(0)), of(1)));
            }
        }
        moves.then(|| hashes.into_iter().map(|hash| mix(3, hash)).collect())
    }
}

impl Orbits {
    pub fn within(most_words: Option<usize>) -> Orbits {
        Orbits { most_words, ..Orbits::default() }
    }

    /// Adds a value at some position of the key to the totals, or takes it out again.
    #[inline]
    fn toggle(&mut self, place: Option<u32>, position: usize) {
        let (Some(place), weight) = (place, mix(4, position as u64) | 1) else { return };
        let hashes = &self.hashes[place as usize..][..self.totals.len()];
        self.totals
            .iter_mut()
            .zip(hashes)
            .for_each(|(total, hash)| *total ^= hash.wrapping_mul(weight));
    }
}
