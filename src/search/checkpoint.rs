//! A search written to a file, and read back. `docs/long-runs.md` describes the format.

use std::io::{self, Read, Write};
use std::ops::Range;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::breadth_first::{Going, Search};
use super::graph::Edge;
use super::marks::Marks;
use super::rows::BLOCK;
use super::{Counts, End, Part, Portable, seen};

const MAGIC: &[u8; 16] = b"tlars checkpoint";
const VERSION: u32 = 1;
/// How many numbers go in one record.
const NUMBERS: usize = 1 << 16;

/// The order of the variants and of their fields is part of the format.
#[derive(Serialize, Deserialize)]
enum Record {
    Keys(#[serde(with = "serde_bytes")] Vec<u8>),
    States(#[serde(with = "serde_bytes")] Vec<u8>),
    /// Bits, 64 to a word, and how many of them count.
    Lineage(Vec<u64>, u64),
    Owned(Vec<u64>, u64),
    /// How many edges each node has, and their targets and labels.
    Nodes(Vec<u32>, Vec<(u32, u32)>),
    End,
}

/// Where a search stands.
#[derive(Clone, Serialize, Deserialize)]
struct Position {
    distinct: u64,
    generated: u64,
    depth: usize,
    covered: usize,
    level: Range<u64>,
    initial: usize,
    /// How many of the states kept here have been expanded.
    expanded: u64,
}

/// Each record is its length, a checksum of all records so far, and its bytes.
pub struct Writer<W> {
    out: W,
    checksum: crc32fast::Hasher,
}

impl<W: Write> Writer<W> {
    pub fn new(mut out: W) -> io::Result<Self> {
        out.write_all(MAGIC)?;
        out.write_all(&VERSION.to_le_bytes())?;
        Ok(Writer { out, checksum: crc32fast::Hasher::new() })
    }

    pub fn put(&mut self, record: &impl Serialize) -> io::Result<()> {
        let bytes = postcard::to_stdvec(record).map_err(io::Error::other)?;
        self.checksum.update(&bytes);
        self.out
            .write_all(&u32::try_from(bytes.len()).map_err(io::Error::other)?.to_le_bytes())?;
        self.out.write_all(&self.checksum.clone().finalize().to_le_bytes())?;
        self.out.write_all(&bytes)
    }

    fn put_marks(&mut self, marks: &Marks, record: fn(Vec<u64>, u64) -> Record) -> io::Result<()> {
        (0..).step_by(64 * NUMBERS).zip(marks.words.chunks(NUMBERS)).try_for_each(
            |(first, words): (u64, _)| {
                self.put(&record(words.to_vec(), (marks.len - first).min(64 * NUMBERS as u64)))
            },
        )
    }
}

pub struct Reader<R> {
    input: R,
    checksum: crc32fast::Hasher,
}

fn damaged(how: impl std::fmt::Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("it is damaged: {how}"))
}

impl<R: Read> Reader<R> {
    pub fn new(input: R) -> io::Result<Self> {
        let mut reader = Reader { input, checksum: crc32fast::Hasher::new() };
        if reader.bytes(MAGIC.len() as u32)? != MAGIC {
            return Err(damaged("it does not start as a checkpoint does"));
        }
        match reader.number()? {
            VERSION => Ok(reader),
            other => Err(io::Error::new(
                io::ErrorKind::Unsupported,
                format!(
                    "its format has version {other}, and this tlars reads up to version {VERSION}"
                ),
            )),
        }
    }

    fn bytes(&mut self, count: u32) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count.min(1 << 20) as usize);
        self.input.by_ref().take(count.into()).read_to_end(&mut bytes)?;
        if bytes.len() == count as usize {
            Ok(bytes)
        } else {
            Err(damaged("it ends too soon"))
        }
    }

    fn number(&mut self) -> io::Result<u32> {
        Ok(u32::from_le_bytes(self.bytes(4)?.try_into().unwrap_or_default()))
    }

    pub fn get<T: DeserializeOwned>(&mut self) -> io::Result<T> {
        let length = self.number()?;
        let checksum = self.number()?;
        let bytes = self.bytes(length)?;
        self.checksum.update(&bytes);
        if self.checksum.clone().finalize() != checksum {
            return Err(damaged("a checksum is wrong"));
        }
        postcard::from_bytes(&bytes).map_err(damaged)
    }

    fn record(&mut self) -> io::Result<Option<Record>> {
        match self.get()? {
            Record::End if self.input.read(&mut [0])? > 0 => {
                Err(damaged("it goes on after its end"))
            }
            Record::End => Ok(None),
            record => Ok(Some(record)),
        }
    }

    /// Reads a saved search to its end, and keeps nothing.
    pub fn verify(mut self) -> io::Result<()> {
        self.get::<Position>()?;
        while self.record()?.is_some() {}
        Ok(())
    }
}

impl<M: Portable> Search<'_, M> {
    /// How many states have been expanded, by all processes.
    pub fn expanded(&self) -> u64 {
        self.level.start
    }

    /// The search must be settled. `owned` marks the states that this process keeps, if it is not
    /// alone.
    pub fn save(&self, out: &mut Writer<impl Write>, owned: Option<&Marks>) -> io::Result<()> {
        let Counts { distinct, generated, depth, covered, .. } = self.counts;
        let expanded = owned.map_or(self.level.start, |owned| owned.ones_before(self.level.start));
        let initial = self.graph.as_ref().map_or(0, |graph| graph.initial);
        out.put(&Position {
            distinct,
            generated,
            depth,
            covered,
            level: self.level.clone(),
            initial,
            expanded,
        })?;

        let mut packer = M::Packer::default();
        let mut words = Vec::new();
        let end = self.ledger.len();
        let queued = if self.ledger.states.is_some() { expanded } else { end };
        for (part, start) in [(Part::Key, 0), (Part::State, queued)] {
            for numbers in
                (start..end).step_by(BLOCK as usize).map(|first| first..end.min(first + BLOCK))
            {
                match part {
                    Part::Key => self.ledger.keys.read(numbers.clone(), &mut words)?,
                    Part::State => self.ledger.read_states(numbers.clone(), &mut words)?,
                }

                let bytes = self.model.pack(
                    &mut self.crew.mine(),
                    &mut packer,
                    part,
                    numbers.count(),
                    &words,
                );

                let bytes = bytes.map_err(io::Error::other)?;
                out.put(&if part == Part::Key {
                    Record::Keys(bytes)
                } else {
                    Record::States(bytes)
                })?;
            }
        }

        out.put_marks(&self.lineage.0, Record::Lineage)?;
        owned.into_iter().try_for_each(|owned| out.put_marks(owned, Record::Owned))?;
        for graph in self.graph.iter() {
            for first in (0..graph.len()).step_by(NUMBERS) {
                let nodes =
                    (first..graph.len().min(first + NUMBERS)).map(|node| graph.edges(node as u32));
                let edges = nodes.clone().flatten().map(|edge| (edge.target, edge.label)).collect();
                out.put(&Record::Nodes(nodes.map(|edges| edges.len() as u32).collect(), edges))?;
            }
        }
        out.put(&Record::End)
    }

    /// Fills a new search, and gives the marks that [`Search::save`] had. `pause` is called as the
    /// states come in.
    pub fn restore(
        &mut self,
        mut input: Reader<impl Read>,
        mut pause: impl FnMut(&mut Self) -> Going<M::Failure>,
    ) -> io::Result<Going<M::Failure, Marks>> {
        let Position {
            distinct,
            generated,
            depth,
            covered,
            level,
            initial,
            expanded,
        } = input.get()?;

        let mut unpacker = M::Unpacker::default();
        let mut owned = Marks::default();
        self.ledger.origin = expanded;
        while let Some(record) = input.record()? {
            match record {
                Record::Keys(bytes) => self.restore_rows(&mut unpacker, Part::Key, &bytes)?,
                Record::States(bytes) => self.restore_rows(&mut unpacker, Part::State, &bytes)?,
                Record::Lineage(words, count) => extend(&mut self.lineage.0, &words, count),
                Record::Owned(words, count) => extend(&mut owned, &words, count),
                Record::Nodes(degrees, edges) => {
                    let ends = degrees.iter().scan(0, |end, &degree| {
                        *end += degree as usize;
                        Some(*end)
                    });
                    let edges = edges.into_iter().map(|(target, label)| Edge { target, label });
                    self.graph.as_mut().ok_or_else(|| damaged("it has steps"))?.append(ends, edges);
                }
                Record::End => {}
            }
            let stored = self.spill.iter_mut().try_for_each(|spill| spill.store(&mut self.ledger));
            if let Err(end) = stored.map_err(End::from).and_then(|()| pause(self)) {
                return Ok(Err(end));
            }
        }

        let kept = if owned.len > 0 { owned.ones } else { distinct };
        let is_whole = self.ledger.len() == kept
            && (level.start <= level.end && level.end <= distinct && covered > 0)
            && self.ledger.states.as_ref().is_none_or(|states| expanded + states.len() == kept)
            && self.graph.as_ref().is_none_or(|graph| graph.len() as u64 == level.start);
        if !is_whole {
            return Err(damaged("its counts do not add up"));
        }

        self.note_settled_edges();
        self.graph.iter_mut().for_each(|graph| graph.initial = initial);
        self.counts = Counts {
            distinct,
            generated,
            depth,
            covered,
            ..Counts::default()
        };

        self.level = level;
        Ok(Ok(owned))
    }

    fn restore_rows(
        &mut self,
        unpacker: &mut M::Unpacker,
        part: Part,
        bytes: &[u8],
    ) -> io::Result<()> {
        let worker = &mut *self.crew.mine();
        let (count, mut words) =
            self.model.unpack(worker, unpacker, part, bytes).map_err(damaged)?;
        let rows = match part {
            Part::Key => &mut self.ledger.keys,
            Part::State => self
                .ledger
                .states
                .as_mut()
                .ok_or_else(|| damaged("it has states beside its keys"))?,
        };

        for at in 0..count {
            let row = &mut words[at * rows.width..][..rows.width];
            if part == Part::Key {
                self.model.renew_key(worker, row);
                if self.spill.is_none() {
                    self.seen.insert(seen::hash(row), rows.len());
                }
            }
            rows.push(row);
        }
        Ok(())
    }
}

fn extend(marks: &mut Marks, words: &[u64], count: u64) {
    let bits = words.iter().flat_map(|word| (0..64).map(move |bit| word >> bit & 1 == 1));
    bits.take(count as usize).for_each(|bit| marks.push(bit));
}
