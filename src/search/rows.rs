//! A list of rows of words that only grows. It is kept in blocks, which can move to disk.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

pub const BLOCK: u64 = 1 << 12;

pub struct Rows {
    pub width: usize,
    len: u64,
    blocks: Vec<Block>,
    /// The blocks before this one are on disk, or forgotten.
    resident: usize,
    words: usize,
    /// Has no name, so it goes when the process does, however that ends.
    file: Option<Mutex<File>>,
}

/// Rows without the trailing words that are zero in all of them.
struct Block {
    stride: usize,
    words: Vec<u64>,
    offset: u64,
}

impl Rows {
    pub fn new(width: usize) -> Rows {
        Rows {
            width,
            len: 0,
            blocks: Vec::new(),
            resident: 0,
            words: 0,
            file: None,
        }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// What the rows in memory take.
    pub fn bytes(&self) -> u64 {
        8 * (self.words + self.blocks.last().map_or(0, |block| block.words.len())) as u64
    }

    #[inline]
    pub fn push(&mut self, row: &[u64]) {
        if self.len.is_multiple_of(BLOCK) {
            let (stride, words) =
                self.blocks.last().map_or((0, 0), |full| (full.stride, full.words.len()));
            self.words += words;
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
    pub fn has(&self, number: u64, row: &[u64]) -> bool {
        let stored = self.trimmed(number);
        stored.iter().zip(row).all(|(a, b)| a == b)
            && row[stored.len()..].iter().all(|&word| word == 0)
    }

    /// Replaces the contents of `out` by these rows, whole.
    pub fn read(&self, mut rows: Range<u64>, out: &mut Vec<u64>) -> io::Result<()> {
        out.clear();
        while !rows.is_empty() {
            let at = (rows.start / BLOCK) as usize;
            let first = (rows.start % BLOCK) as usize;
            let block = &self.blocks[at];
            let count = ((rows.end - rows.start) as usize).min(BLOCK as usize - first);
            let part = first * block.stride..(first + count) * block.stride;
            let fetched = if at < self.resident {
                self.fetch(block.offset, part.clone())?
            } else {
                Vec::new()
            };
            let words = if at < self.resident {
                &fetched[..]
            } else {
                &block.words[part]
            };
            if block.stride == self.width {
                out.extend_from_slice(words);
            } else {
                let start = out.len();
                out.resize(start + count * self.width, 0);
                for (whole, row) in
                    out[start..].chunks_mut(self.width).zip(words.chunks(block.stride.max(1)))
                {
                    whole[..row.len()].copy_from_slice(row);
                }
            }
            rows.start += count as u64;
        }
        Ok(())
    }

    fn fetch(&self, offset: u64, words: Range<usize>) -> io::Result<Vec<u64>> {
        let mut bytes = vec![0; 8 * words.len()];
        let file = self.file.as_ref().ok_or(io::ErrorKind::NotFound)?;
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset + 8 * words.start as u64))?;
        file.read_exact(&mut bytes)?;
        drop(file);
        Ok(bytes.as_chunks().0.iter().copied().map(u64::from_ne_bytes).collect())
    }

    /// Moves all blocks but the last to a file in this folder.
    pub fn spill(&mut self, folder: &Path) -> io::Result<()> {
        while self.resident + 1 < self.blocks.len() {
            let file = match &mut self.file {
                Some(file) => file,
                none => none.insert(tempfile::tempfile_in(folder)?.into()),
            };
            let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
            let block = &mut self.blocks[self.resident];
            block.offset = file.seek(SeekFrom::End(0))?;
            file.write_all(
                block
                    .words
                    .iter()
                    .map(|word| word.to_ne_bytes())
                    .collect::<Vec<_>>()
                    .as_flattened(),
            )?;
            self.drop_first();
        }
        Ok(())
    }

    /// Frees rows that will not be read again.
    pub fn forget(&mut self, before: u64) {
        while self.resident + 1 < self.blocks.len() && (self.resident as u64) < before / BLOCK {
            self.drop_first();
        }
    }

    fn drop_first(&mut self) {
        self.words -= std::mem::take(&mut self.blocks[self.resident].words).len();
        self.resident += 1;
    }
}

impl Block {
    #[cold]
    fn widen(&mut self, rows: usize, longer: &[u64]) {
        let stride = longer.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        let mut words = vec![0; stride * rows];
        for (number, row) in words.chunks_exact_mut(stride).enumerate() {
            row[..self.stride].copy_from_slice(&self.words[number * self.stride..][..self.stride]);
        }
        self.words = words;
        self.stride = stride;
    }
}
