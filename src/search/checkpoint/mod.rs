//! A search written to a file, and read back. `docs/long-runs.md` describes the format.

mod format;

use std::io::{self, Read, Write};

pub use format::{Reader, Writer};

use super::bit_list::BitList;
use super::breadth_first::{Search, SearchResult};
use super::graph::{Edge, Graph};
use super::model::{Part, Portable};
use super::outcome::Counts;
use super::rows::in_blocks;
use super::seen;
use format::{Position, Record, damaged};

/// How many words of bits, or nodes of the graph, go in one record.
const RECORD_ITEMS: usize = 1 << 16;

impl<M: Portable> Search<'_, M> {
    /// How many states have been expanded, by all processes.
    pub fn expanded(&self) -> u64 {
        self.level.start
    }

    /// Writes the search, which must be settled. `owned` marks the states that this process owns,
    /// if it is not alone.
    pub fn save(&self, out: &mut Writer<impl Write>, owned: Option<&BitList>) -> io::Result<()> {
        let expanded = match owned {
            Some(owned) => owned.ones_before(self.level.start),
            None => self.level.start,
        };
        out.put(&Position {
            distinct: self.counts.distinct,
            generated: self.counts.generated,
            depth: self.counts.depth,
            covered: self.counts.covered,
            level: self.level.clone(),
            initial: self.graph.as_ref().map_or(0, |graph| graph.initial),
            expanded,
        })?;

        // Of a state that has been expanded, only the key is needed.
        let mut packer = M::Packer::default();
        self.save_rows(out, &mut packer, Part::Key, 0)?;
        if self.state_list.states.is_some() {
            self.save_rows(out, &mut packer, Part::State, expanded)?;
        }

        save_bits(out, &self.lineage.bits, Record::Lineage)?;
        if let Some(owned) = owned {
            save_bits(out, owned, Record::Owned)?;
        }
        if let Some(graph) = &self.graph {
            save_graph(out, graph)?;
        }
        out.put(&Record::End)
    }

    /// Writes the keys or the states from the number `first` on.
    fn save_rows(
        &self,
        out: &mut Writer<impl Write>,
        packer: &mut M::Packer,
        part: Part,
        first: u64,
    ) -> io::Result<()> {
        let mut words = Vec::new();
        for numbers in in_blocks(first..self.state_list.len()) {
            let count = numbers.clone().count();
            match part {
                Part::Key => self.state_list.keys.read(numbers, &mut words)?,
                Part::State => self.state_list.read_states(numbers, &mut words)?,
            }

            let packed = self.model.pack(&mut self.workers.current(), packer, part, count, &words);
            let bytes = packed.map_err(io::Error::other)?;
            let record = match part {
                Part::Key => Record::Keys(bytes),
                Part::State => Record::States(bytes),
            };
            out.put(&record)?;
        }
        Ok(())
    }

    /// Fills a new search from a checkpoint, and gives the `owned` that [`Search::save`] had, or no
    /// bits.
    ///
    /// `pause` is called as the states come in. The outer error is for a checkpoint that cannot be
    /// read, and the inner one for a search that cannot hold it.
    pub fn restore(
        &mut self,
        mut input: Reader<impl Read>,
        mut pause: impl FnMut(&mut Self) -> SearchResult<M::Failure>,
    ) -> io::Result<SearchResult<M::Failure, BitList>> {
        let position: Position = input.get()?;
        self.state_list.first_state = position.expanded;

        let mut unpacker = M::Unpacker::default();
        let mut owned = BitList::default();
        while let Some(record) = input.next_record()? {
            match record {
                Record::Keys(bytes) => self.restore_rows(&mut unpacker, Part::Key, &bytes)?,
                Record::States(bytes) => self.restore_rows(&mut unpacker, Part::State, &bytes)?,
                Record::Lineage(words, count) => self.lineage.bits.extend_from_words(&words, count),
                Record::Owned(words, count) => owned.extend_from_words(&words, count),
                Record::Nodes(degrees, edges) => self.restore_nodes(&degrees, edges)?,
                Record::End => {}
            }

            if let Err(why) = self.store_new_states() {
                return Ok(Err(why.into()));
            }
            if let Err(end) = pause(self) {
                return Ok(Err(end));
            }
        }

        if !self.agrees_with(&position, &owned) {
            return Err(damaged("its counts do not add up"));
        }

        let Position {
            distinct,
            generated,
            depth,
            covered,
            level,
            initial,
            ..
        } = position;
        self.counts = Counts {
            distinct,
            generated,
            depth,
            covered,
            ..Counts::default()
        };
        self.level = level;
        if let Some(graph) = &mut self.graph {
            graph.initial = initial;
        }
        self.mark_edges_settled();
        Ok(Ok(owned))
    }

    fn restore_rows(
        &mut self,
        unpacker: &mut M::Unpacker,
        part: Part,
        bytes: &[u8],
    ) -> io::Result<()> {
        let worker = &mut *self.workers.current();
        let (count, mut words) =
            self.model.unpack(worker, unpacker, part, bytes).map_err(damaged)?;
        let rows = match (part, &mut self.state_list.states) {
            (Part::Key, _) => &mut self.state_list.keys,
            (Part::State, Some(states)) => states,
            (Part::State, None) => return Err(damaged("it has states beside its keys")),
        };

        for at in 0..count {
            let row = &mut words[at * rows.width..][..rows.width];
            if part == Part::Key {
                self.model.renew_key(worker, row);
                // On disk, the seen set has only the states that wait.
                if self.spill.is_none() {
                    self.seen.insert(seen::hash(row), rows.len());
                }
            }
            rows.push(row);
        }
        Ok(())
    }

    fn restore_nodes(&mut self, degrees: &[u32], edges: Vec<(u32, u32)>) -> io::Result<()> {
        let Some(graph) = &mut self.graph else { return Err(damaged("it has steps")) };
        let ends = degrees.iter().scan(0, |end, &degree| {
            *end += degree as usize;
            Some(*end)
        });
        graph.append(ends, edges.into_iter().map(|(target, label)| Edge { target, label }));
        Ok(())
    }

    /// Whether the search has been given as much as the position says it has.
    fn agrees_with(&self, position: &Position, owned: &BitList) -> bool {
        let Position { distinct, covered, ref level, expanded, .. } = *position;
        let own = if owned.len > 0 { owned.ones } else { distinct };
        let states = self.state_list.states.as_ref();

        self.state_list.len() == own
            && level.start <= level.end
            && level.end <= distinct
            && covered > 0
            && states.is_none_or(|states| expanded + states.len() == own)
            && self.graph.as_ref().is_none_or(|graph| graph.len() as u64 == level.start)
    }
}

fn save_bits(
    out: &mut Writer<impl Write>,
    bits: &BitList,
    record: fn(Vec<u64>, u64) -> Record,
) -> io::Result<()> {
    let mut left = bits.len;
    for words in bits.words.chunks(RECORD_ITEMS) {
        let count = left.min(64 * RECORD_ITEMS as u64);
        out.put(&record(words.to_vec(), count))?;
        left -= count;
    }
    Ok(())
}

fn save_graph(out: &mut Writer<impl Write>, graph: &Graph) -> io::Result<()> {
    for first in (0..graph.len()).step_by(RECORD_ITEMS) {
        let mut degrees = Vec::new();
        let mut edges = Vec::new();
        for node in first..graph.len().min(first + RECORD_ITEMS) {
            let outgoing = graph.edges(node as u32);
            degrees.push(outgoing.len() as u32);
            edges.extend(outgoing.iter().map(|edge| (edge.target, edge.label)));
        }
        out.put(&Record::Nodes(degrees, edges))?;
    }
    Ok(())
}
