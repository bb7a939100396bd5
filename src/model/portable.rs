//! States in a form that any run of the same model can read, however it stores them itself.

use serde::{Deserialize, Serialize};

use super::{Model, Worker};
use crate::eval::{Bits, Machine};
use crate::search::{Part, Portable};
use crate::value::portable::{Decoder, Definition, Digests, Encoder};
use crate::value::{Scratch, Value, Values, set};

/// A stream forgets its definitions when it has more than this.
const MAX_DEFINITIONS: usize = 1 << 20;

/// Some rows. The order of the fields is part of the format.
#[derive(Serialize, Deserialize)]
struct Packet {
    /// Whether the definitions and members of earlier packets are void.
    restart: bool,
    definitions: Vec<Definition>,
    /// What more bits stand for: a column, and the term of one of its elements.
    members: Vec<(usize, u64)>,
    /// A column is a variable, or an item of the view. These are the sets that are given by bits.
    sets: Vec<usize>,
    words_of_bits: usize,
    count: usize,
    /// For each row, the terms of the other columns and then the bits.
    numbers: Vec<u64>,
}

#[derive(Default)]
pub struct Packer {
    encoder: Encoder,
    members: usize,
}

#[derive(Default)]
pub struct Unpacker {
    decoder: Decoder,
    members: Vec<(usize, Value)>,
    /// For each byte of the sender's bits and each of its values, this process's bits.
    bits: Vec<[Bits; 256]>,
}

/// What a thread knows of [`Portable::home`].
#[derive(Default)]
pub struct Homes {
    digests: Digests,
    /// For each byte of the bits and each of its values, the sum of its members' digests.
    sums: Vec<[u64; 256]>,
    members: usize,
}

/// Notes in tables by the byte what one more bit adds.
fn tabulate<T: Copy + Default>(tables: &mut Vec<[T; 256]>, bit: usize, add: impl Fn(T) -> T) {
    tables.resize(bit / 8 + 1, [T::default(); 256]);
    let entries = tables[bit / 8].iter_mut().enumerate();
    entries
        .filter(|(byte, _)| byte >> (bit % 8) & 1 == 1)
        .for_each(|(_, entry)| *entry = add(*entry));
}

fn bytes(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().flat_map(|word| word.to_le_bytes()).map(usize::from)
}

impl Model {
    /// The columns that a row has a word for, those that it has bits for, and its width.
    fn columns(&self, part: Part) -> (Vec<usize>, Vec<usize>, usize) {
        match self.view.as_ref().filter(|_| part == Part::Key) {
            Some(view) => ((0..view.len()).collect(), Vec::new(), view.len()),
            None => {
                let mut sets = self.layout.indexed.clone();
                sets.sort_unstable();
                (self.layout.plain.clone(), sets, self.layout.width())
            }
        }
    }
}

impl Portable for Model {
    type Packer = Packer;
    type Unpacker = Unpacker;

    fn pack(
        &self,
        worker: &mut Worker,
        packer: &mut Packer,
        part: Part,
        count: usize,
        rows: &[u64],
    ) -> Result<Vec<u8>, String> {
        let restart = packer.encoder.len() > MAX_DEFINITIONS;
        if restart {
            *packer = Packer::default();
        }

        let (plain, sets, width) = self.columns(part);
        let rows = || rows.chunks(width.max(1)).map(|row| row.split_at(plain.len()));
        let end = rows().fold(Bits::default(), |all, (_, bits)| all | Bits::read(bits)).end();
        let members = (packer.members..end).map(|bit| {
            let (variable, element) = worker.machine.entry(bit);
            Ok((variable, packer.encoder.term(element)?))
        });
        let members = members.collect::<Result<_, String>>()?;
        packer.members = end.max(packer.members);
        let words_of_bits = end.div_ceil(64);
        let mut numbers = Vec::with_capacity(count * width);
        for (values, bits) in rows() {
            for &word in values {
                numbers.push(packer.encoder.term(Value::from_word(word))?);
            }
            numbers.extend(bits[..words_of_bits].iter().copied());
        }

        let definitions = std::mem::take(&mut packer.encoder.definitions);
        let packet = Packet {
            restart,
            definitions,
            members,
            sets,
            words_of_bits,
            count,
            numbers,
        };
        postcard::to_stdvec(&packet).map_err(|why| why.to_string())
    }

    fn unpack(
        &self,
        worker: &mut Worker,
        unpacker: &mut Unpacker,
        part: Part,
        bytes: &[u8],
    ) -> Result<(usize, Vec<u64>), String> {
        let packet: Packet = postcard::from_bytes(bytes).map_err(|why| why.to_string())?;
        let mark = Scratch::mark();
        let words = self
            .learn(&packet, unpacker, &mut worker.machine)
            .and_then(|()| self.rows(&packet, unpacker, part));
        mark.release();
        Ok((packet.count, words.ok_or("it does not hold states of this model")?))
    }

    fn renew_key(&self, worker: &mut Worker, key: &mut [u64]) {
        let mark = Scratch::mark();
        // This fails only if the layout is abandoned, which voids the search.
        let _ = self.reduce(worker, key);
        mark.release();
    }

    fn home(&self, worker: &mut Worker, key: &[u64]) -> u64 {
        let (values, bits) =
            key.split_at(self.view.as_ref().map_or(self.layout.plain.len(), Vec::len));
        let homes = &mut worker.homes;
        while homes.members < Bits::read(bits).end() {
            let (variable, element) = worker.machine.entry(homes.members);
            let digest = Digests::fold(variable as u64, homes.digests.of(element));
            tabulate(&mut homes.sums, homes.members, |sum: u64| sum.wrapping_add(digest));
            homes.members += 1;
        }

        let sum = homes
            .sums
            .iter()
            .zip(bytes(bits))
            .fold(0u64, |sum, (sums, byte)| sum.wrapping_add(sums[byte]));
        let digest = values
            .iter()
            .fold(sum, |sum, &word| Digests::fold(sum, homes.digests.of(Value::from_word(word))));
        Digests::fold(digest, 0)
    }
}

impl Model {
    fn learn(&self, packet: &Packet, unpacker: &mut Unpacker, m: &mut Machine) -> Option<()> {
        if packet.restart {
            *unpacker = Unpacker::default();
        }

        packet
            .definitions
            .iter()
            .try_for_each(|definition| unpacker.decoder.define(definition))?;
        for &(column, term) in &packet.members {
            let element = unpacker.decoder.value(term)?;
            let mut own = Bits::default();
            if self.layout.indexed.contains(&column) {
                // If there is no room the layout is abandoned, which voids the search.
                m.bit(column, element).into_iter().for_each(|bit| own.insert(bit));
            }
            tabulate(&mut unpacker.bits, unpacker.members.len(), |bits: Bits| bits | own);
            unpacker.members.push((column, element));
        }
        Some(())
    }

    fn rows(&self, packet: &Packet, unpacker: &Unpacker, part: Part) -> Option<Vec<u64>> {
        let (plain, sets, width) = self.columns(part);
        let columns = plain.len() + sets.len();
        let given: Vec<usize> =
            (0..columns).filter(|column| !packet.sets.contains(column)).collect();
        let stride = given.len().checked_add(packet.words_of_bits)?;
        if sets.iter().any(|set| given.contains(set))
            || Some(packet.numbers.len()) != packet.count.checked_mul(stride)
        {
            return None;
        }

        let places: Vec<Option<usize>> =
            plain.iter().map(|column| given.iter().position(|at| at == column)).collect();
        let mut words = Vec::new();
        words.try_reserve(packet.count.checked_mul(width)?).ok()?;
        for at in 0..packet.count {
            let (terms, bits) = packet.numbers[at * stride..][..stride].split_at(given.len());
            for (&column, place) in plain.iter().zip(&places) {
                words.push(
                    place
                        .map_or_else(
                            || Some(unpacker.listed(column, bits)),
                            |at| unpacker.decoder.value(terms[at]),
                        )?
                        .word(),
                );
            }
            if !sets.is_empty() {
                words.extend(
                    unpacker
                        .bits
                        .iter()
                        .zip(bytes(bits))
                        .fold(Bits::default(), |all, (own, byte)| all | own[byte])
                        .0,
                );
            }
        }
        Some(words)
    }
}

impl Unpacker {
    /// For a variable that the sender has as bits, and this run does not.
    fn listed(&self, column: usize, bits: &[u64]) -> Value {
        let is_set =
            |bit: usize| bits.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1);
        let members = self
            .members
            .iter()
            .enumerate()
            .filter(|&(bit, member)| member.0 == column && is_set(bit));
        set::from_items(members.map(|(_, member)| member.1).collect::<Values>()).keep()
    }
}
