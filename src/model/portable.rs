//! States in a form that any run of the same model can read, however it stores them itself.
//!
//! A *row* is a state or a key, and a *column* is a variable or an item of the view. A stream of
//! packets defines each value, and the meaning of each bit, once.

use serde::{Deserialize, Serialize};

use super::Model;
use super::byte_tables::{ByteTable, bytes, tabulate};
use super::worker::Worker;
use crate::eval::{Bits, Machine};
use crate::search::{Part, Portable};
use crate::value::portable::{Decoder, Definition, Encoder};
use crate::value::{Scratch, Value, Values, set};

/// A stream forgets its definitions when it has more than this.
const MAX_DEFINITIONS: usize = 1 << 20;

/// Some rows, with what the stream has not defined before. The order of the fields is part of the
/// format.
#[derive(Serialize, Deserialize)]
struct Packet {
    /// Whether the definitions and members of earlier packets are void.
    restart: bool,
    /// The values that are new to the stream.
    definitions: Vec<Definition>,
    /// What each bit that is new to the stream stands for: a column, and the term of one of its
    /// elements.
    members: Vec<(usize, u64)>,
    /// The columns that are given by bits.
    sets: Vec<usize>,
    /// How many words of bits a row has.
    words_of_bits: usize,
    /// How many rows there are.
    count: usize,
    /// For each row, the terms of the other columns and then the bits.
    numbers: Vec<u64>,
}

/// What the sender of a stream remembers of it.
#[derive(Default)]
pub struct Packer {
    encoder: Encoder,
    /// How many bits it has sent the meaning of.
    members: usize,
}

/// What the receiver of a stream remembers of it.
#[derive(Default)]
pub struct Unpacker {
    decoder: Decoder,
    /// The column and the element that each of the sender's bits stands for.
    members: Vec<(usize, Value)>,
    /// For each byte of the sender's bits, this process's bits for the same elements.
    bits: Vec<ByteTable<Bits>>,
}

/// How this process stores a row.
struct Columns {
    /// The columns that have a word each, in the order of those words.
    plain: Vec<usize>,
    /// The columns that are stored as bits, in ascending order.
    sets: Vec<usize>,
    /// How many words a row has.
    width: usize,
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

        let Columns { plain, sets, width } = self.columns(part);
        let rows = || rows.chunks(width.max(1)).map(|row| row.split_at(plain.len()));

        // The receiver needs the meaning of each bit up to the last that these rows use.
        let used = rows().fold(Bits::default(), |used, (_, bits)| used | Bits::read(bits));
        let end = used.end();
        let mut members = Vec::new();
        for bit in packer.members..end {
            let (variable, element) = worker.machine.entry(bit);
            members.push((variable, packer.encoder.term(element)?));
        }
        packer.members = end.max(packer.members);

        let words_of_bits = end.div_ceil(64);
        let mut numbers = Vec::with_capacity(count * width);
        for (values, bits) in rows() {
            for &word in values {
                numbers.push(packer.encoder.term(Value::from_word(word))?);
            }
            numbers.extend_from_slice(&bits[..words_of_bits]);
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
        let defined = self.read_definitions(&packet, unpacker, &mut worker.machine);
        let words = defined.and_then(|()| self.read_rows(&packet, unpacker, part));
        mark.release();

        let words = words.ok_or("it does not hold states of this model")?;
        Ok((packet.count, words))
    }

    fn renew_key(&self, worker: &mut Worker, key: &mut [u64]) {
        let mark = Scratch::mark();
        // This fails only if the layout is abandoned, which voids the search.
        let _ = self.canonicalise(worker, key);
        mark.release();
    }

    fn home(&self, worker: &mut Worker, key: &[u64]) -> u64 {
        let (values, bits) = key.split_at(self.values_in_key());
        worker.homes.hash(values, bits, &mut worker.machine)
    }
}

impl Model {
    fn columns(&self, part: Part) -> Columns {
        if let Some(view) = &self.view
            && part == Part::Key
        {
            let width = view.len();
            return Columns {
                plain: (0..width).collect(),
                sets: Vec::new(),
                width,
            };
        }

        let mut sets = self.layout.indexed.clone();
        sets.sort_unstable();
        Columns {
            plain: self.layout.plain.clone(),
            sets,
            width: self.layout.width(),
        }
    }

    /// Takes in the values and the bits that a packet defines. Gives `None` if they make no sense.
    fn read_definitions(
        &self,
        packet: &Packet,
        unpacker: &mut Unpacker,
        m: &mut Machine,
    ) -> Option<()> {
        if packet.restart {
            *unpacker = Unpacker::default();
        }
        for definition in &packet.definitions {
            unpacker.decoder.define(definition)?;
        }

        for &(column, term) in &packet.members {
            let element = unpacker.decoder.value(term)?;

            // If there is no room for a bit the layout is abandoned, which voids the search.
            let mut own = Bits::default();
            if self.layout.indexed.contains(&column)
                && let Ok(bit) = m.bit(column, element)
            {
                own.insert(bit);
            }

            tabulate(&mut unpacker.bits, unpacker.members.len(), |bits: Bits| bits | own);
            unpacker.members.push((column, element));
        }
        Some(())
    }

    /// The rows of a packet, in this process's words. Gives `None` if they do not fit this model.
    fn read_rows(&self, packet: &Packet, unpacker: &Unpacker, part: Part) -> Option<Vec<u64>> {
        let Columns { plain, sets, width } = self.columns(part);
        let columns = plain.len() + sets.len();
        let by_term: Vec<usize> =
            (0..columns).filter(|column| !packet.sets.contains(column)).collect();
        let stride = by_term.len().checked_add(packet.words_of_bits)?;

        // A column that comes as bits can be stored as a value, but not the other way round.
        if sets.iter().any(|set| by_term.contains(set)) {
            return None;
        }
        if packet.numbers.len() != packet.count.checked_mul(stride)? {
            return None;
        }

        // For each column that has a word here, its place among the terms, if it has one.
        let place_of = |column| by_term.iter().position(|other| other == column);
        let places: Vec<Option<usize>> = plain.iter().map(place_of).collect();

        let mut words = Vec::new();
        words.try_reserve(packet.count.checked_mul(width)?).ok()?;
        for row in 0..packet.count {
            let (terms, bits) = packet.numbers[row * stride..][..stride].split_at(by_term.len());
            for (&column, &place) in plain.iter().zip(&places) {
                let value = match place {
                    Some(at) => unpacker.decoder.value(terms[at])?,
                    None => unpacker.set_of(column, bits),
                };
                words.push(value.word());
            }
            if !sets.is_empty() {
                let Bits(own) = unpacker.own_bits(bits);
                words.extend(own);
            }
        }
        Some(words)
    }
}

impl Unpacker {
    /// This process's bits for the elements that the sender's `bits` stand for.
    #[inline]
    fn own_bits(&self, bits: &[u64]) -> Bits {
        let mut own = Bits::default();
        for (table, byte) in self.bits.iter().zip(bytes(bits)) {
            own |= table[byte];
        }
        own
    }

    /// The value of a variable that the sender has as bits, and this run does not.
    fn set_of(&self, column: usize, bits: &[u64]) -> Value {
        let is_set =
            |bit: usize| bits.get(bit / 64).is_some_and(|word| (word >> (bit % 64)) & 1 == 1);

        let mut elements = Values::new();
        for (bit, &(owner, element)) in self.members.iter().enumerate() {
            if owner == column && is_set(bit) {
                elements.push(element);
            }
        }
        set::from_items(elements).keep()
    }
}
