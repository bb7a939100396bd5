//! The bytes of a checkpoint: a mark, a version, and then records. Each record is its length, a
//! checksum of all records so far, and its bytes.

use std::fmt::Display;
use std::io::{self, Read, Write};
use std::ops::Range;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const MAGIC: &[u8; 16] = b"tlars checkpoint";
const VERSION: u32 = 1;

/// Where a search stands: the first record of a saved search. The order of the fields is part of
/// the format.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Position {
    pub distinct: u64,
    pub generated: u64,
    pub depth: usize,
    pub covered: usize,
    /// The states of the present level that are still to be expanded.
    pub level: Range<u64>,
    /// How many nodes of the graph are initial, or 0 with no graph.
    pub initial: usize,
    /// How many of the states that this process owns have been expanded.
    pub expanded: u64,
}

/// A record after the [`Position`]. The order of the variants and of their fields is part of the
/// format.
#[derive(Serialize, Deserialize)]
pub(super) enum Record {
    /// Packed keys.
    Keys(#[serde(with = "serde_bytes")] Vec<u8>),
    /// Packed states of the queue, where they are not their own keys.
    States(#[serde(with = "serde_bytes")] Vec<u8>),
    /// Bits of the lineage, 64 to a word, and how many of them count.
    Lineage(Vec<u64>, u64),
    /// In the same form, a bit for each state: whether this process owns it.
    Owned(Vec<u64>, u64),
    /// How many edges each node has, and their targets and labels.
    Nodes(Vec<u32>, Vec<(u32, u32)>),
    End,
}

/// Writes the records of a checkpoint.
pub struct Writer<W> {
    out: W,
    checksum: crc32fast::Hasher,
}

impl<W: Write> Writer<W> {
    /// Writes the start of a checkpoint.
    pub fn new(mut out: W) -> io::Result<Self> {
        out.write_all(MAGIC)?;
        out.write_all(&VERSION.to_le_bytes())?;
        Ok(Writer { out, checksum: crc32fast::Hasher::new() })
    }

    /// Writes one record.
    pub fn put(&mut self, record: &impl Serialize) -> io::Result<()> {
        let bytes = postcard::to_stdvec(record).map_err(io::Error::other)?;
        self.checksum.update(&bytes);
        let length = u32::try_from(bytes.len()).map_err(io::Error::other)?;
        let checksum = self.checksum.clone().finalize();

        self.out.write_all(&length.to_le_bytes())?;
        self.out.write_all(&checksum.to_le_bytes())?;
        self.out.write_all(&bytes)
    }
}

/// Reads the records of a checkpoint, and checks that they are as they were written.
pub struct Reader<R> {
    input: R,
    checksum: crc32fast::Hasher,
}

impl<R: Read> Reader<R> {
    /// Reads the start of a checkpoint. One of another version gives an `Unsupported` error.
    pub fn new(input: R) -> io::Result<Self> {
        let mut reader = Reader { input, checksum: crc32fast::Hasher::new() };
        if reader.bytes(MAGIC.len() as u32)? != MAGIC {
            return Err(damaged("it does not start as a checkpoint does"));
        }

        let version = reader.number()?;
        if version != VERSION {
            let message = format!(
                "its format has version {version}, and this tlars reads up to version {VERSION}"
            );
            return Err(io::Error::new(io::ErrorKind::Unsupported, message));
        }
        Ok(reader)
    }

    /// Reads one record.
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

    /// Reads a saved search to its end, and keeps nothing.
    pub fn verify(mut self) -> io::Result<()> {
        self.get::<Position>()?;
        while self.next_record()?.is_some() {}
        Ok(())
    }

    /// The next record, or `None` for [`Record::End`].
    pub(super) fn next_record(&mut self) -> io::Result<Option<Record>> {
        match self.get()? {
            Record::End if self.input.read(&mut [0])? > 0 => {
                Err(damaged("it goes on after its end"))
            }
            Record::End => Ok(None),
            record => Ok(Some(record)),
        }
    }

    fn bytes(&mut self, count: u32) -> io::Result<Vec<u8>> {
        // A damaged length must not take more memory than the file can fill.
        let mut bytes = Vec::with_capacity(count.min(1 << 20) as usize);
        self.input.by_ref().take(count.into()).read_to_end(&mut bytes)?;
        if bytes.len() != count as usize {
            return Err(damaged("it ends too soon"));
        }
        Ok(bytes)
    }

    fn number(&mut self) -> io::Result<u32> {
        Ok(u32::from_le_bytes(self.bytes(4)?.try_into().unwrap_or_default()))
    }
}

/// The error for a checkpoint that is not as it was written.
pub(super) fn damaged(how: impl Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("it is damaged: {how}"))
}
