//! A list of rows of words that only grows. It is kept in blocks, which can move to disk.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

/// How many rows a block has.
pub const BLOCK: u64 = 1 << 12;

/// Rows of one width, numbered from 0.
pub struct Rows {
    /// How many words a row has.
    pub width: usize,
    len: u64,
    blocks: Vec<Block>,
    /// The blocks before this one are on disk, or forgotten.
    first_resident: usize,
    /// How many words the blocks in memory have, not counting the last block.
    resident_words: usize,
    /// The blocks on disk. The file has no name, so it goes when the process does, however that
    /// ends.
    file: Option<Mutex<File>>,
}

/// Rows without the trailing words that are zero in all of them.
struct Block {
    /// How many words are kept of each row.
    stride: usize,
    words: Vec<u64>,
    /// Where it starts in the file, once it is on disk.
    offset: u64,
}

/// Splits some numbers into ranges of a block's length, but for the last.
pub fn in_blocks(numbers: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    let end = numbers.end;
    numbers.step_by(BLOCK as usize).map(move |first| first..end.min(first + BLOCK))
}

impl Rows {
    pub fn new(width: usize) -> Rows {
        Rows {
            width,
            len: 0,
            blocks: Vec::new(),
            first_resident: 0,
            resident_words: 0,
            file: None,
        }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// The memory that the rows take.
    pub fn bytes(&self) -> u64 {
        let last_words = self.blocks.last().map_or(0, |block| block.words.len());
        8 * (self.resident_words + last_words) as u64
    }

    #[inline]
    pub fn push(&mut self, row: &[u64]) {
        // A new block is likely to be as wide as the one before.
        if self.len.is_multiple_of(BLOCK) {
            let (stride, words) = match self.blocks.last() {
                Some(full) => (full.stride, full.words.len()),
                None => (0, 0),
            };
            self.resident_words += words;
            self.blocks.push(Block {
                stride,
                words: Vec::with_capacity(words),
                offset: 0,
            });
        }

        let block = &mut self.blocks[(self.len / BLOCK) as usize];
        if row[block.stride..].iter().any(|&word| word != 0) {
            block.widen((self.len % BLOCK) as usize, row);
        }

        block.words.extend(row[..block.stride].iter().copied());
        self.len += 1;
    }

    /// A row that is in memory, less some trailing zeros.
    #[inline(always)]
    pub fn trimmed(&self, number: u64) -> &[u64] {
        let block = &self.blocks[(number / BLOCK) as usize];
        &block.words[(number % BLOCK) as usize * block.stride..][..block.stride]
    }

    /// Whether a row that is in memory is `row`.
    #[inline(always)]
    pub fn row_equals(&self, number: u64, row: &[u64]) -> bool {
        let stored = self.trimmed(number);
        stored.iter().zip(row).all(|(a, b)| a == b)
            && row[stored.len()..].iter().all(|&word| word == 0)
    }

    /// Replaces the contents of `out` by these rows, whole.
    pub fn read(&self, mut rows: Range<u64>, out: &mut Vec<u64>) -> io::Result<()> {
        out.clear();
        while !rows.is_empty() {
            // Take as many of the rows as one block has.
            let at = (rows.start / BLOCK) as usize;
            let first = (rows.start % BLOCK) as usize;
            let count = ((rows.end - rows.start) as usize).min(BLOCK as usize - first);
            let block = &self.blocks[at];
            let part = first * block.stride..(first + count) * block.stride;

            let from_disk;
            let words = if at < self.first_resident {
                from_disk = self.read_from_disk(block.offset, part)?;
                &from_disk[..]
            } else {
                &block.words[part]
            };

            if block.stride == self.width {
                out.extend_from_slice(words);
            } else {
                // Give each row its trailing zeros back.
                let start = out.len();
                out.resize(start + count * self.width, 0);
                let trimmed_rows = words.chunks(block.stride.max(1));
                for (whole, trimmed) in out[start..].chunks_mut(self.width).zip(trimmed_rows) {
                    whole[..trimmed.len()].copy_from_slice(trimmed);
                }
            }
            rows.start += count as u64;
        }
        Ok(())
    }

    /// Some words of the block that starts at `offset` in the file.
    fn read_from_disk(&self, offset: u64, words: Range<usize>) -> io::Result<Vec<u64>> {
        let mut bytes = vec![0; 8 * words.len()];

        let file = self.file.as_ref().ok_or(io::ErrorKind::NotFound)?;
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset + 8 * words.start as u64))?;
        file.read_exact(&mut bytes)?;
        drop(file);

        let (words, _) = bytes.as_chunks();
        Ok(words.iter().copied().map(u64::from_ne_bytes).collect())
    }

    /// Moves all blocks but the last to a file in this folder.
    pub fn spill(&mut self, folder: &Path) -> io::Result<()> {
        while self.has_full_block_in_memory() {
            let file = match &mut self.file {
                Some(file) => file,
                none => none.insert(tempfile::tempfile_in(folder)?.into()),
            };
            let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);

            let block = &mut self.blocks[self.first_resident];
            block.offset = file.seek(SeekFrom::End(0))?;
            let bytes: Vec<[u8; 8]> = block.words.iter().map(|word| word.to_ne_bytes()).collect();
            file.write_all(bytes.as_flattened())?;

            self.free_first_resident();
        }
        Ok(())
    }

    /// Frees the blocks that lie wholly before this row, and will not be read again.
    pub fn forget(&mut self, before: u64) {
        while self.has_full_block_in_memory() && (self.first_resident as u64) < before / BLOCK {
            self.free_first_resident();
        }
    }

    /// Whether any block but the last is in memory.
    fn has_full_block_in_memory(&self) -> bool {
        self.first_resident + 1 < self.blocks.len()
    }

    fn free_first_resident(&mut self) {
        let freed = std::mem::take(&mut self.blocks[self.first_resident].words);
        self.resident_words -= freed.len();
        self.first_resident += 1;
    }
}

impl Block {
    /// Pads the block's rows, of which there are `count`, so that `longer` fits among them.
    #[cold]
    fn widen(&mut self, count: usize, longer: &[u64]) {
        let stride = longer.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        let mut words = vec![0; stride * count];
        for (number, row) in words.chunks_exact_mut(stride).enumerate() {
            row[..self.stride].copy_from_slice(&self.words[number * self.stride..][..self.stride]);
        }

        self.words = words;
        self.stride = stride;
    }
}
