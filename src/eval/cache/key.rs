//! What a key is made of.

use crate::eval::bits::Bits;
use crate::eval::slot::Slot;
use crate::value::Value;

pub const MAX_KEY: usize = 12;

#[derive(Clone, Copy, Default)]
pub struct Key {
    pub words: [u64; MAX_KEY + Bits::WORDS],
    pub length: usize,
}

impl Key {
    #[inline(always)]
    pub fn with(&mut self, bits: Bits, words: usize) -> &[u64] {
        self.words[self.length..self.length + Bits::WORDS].copy_from_slice(&bits.0);
        &self.words[..self.length + words]
    }
}

impl PartialEq for Key {
    #[inline]
    fn eq(&self, other: &Key) -> bool {
        self.words[..self.length].iter().eq(&other.words[..other.length])
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Read(pub Place, pub usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Slots,
    Current,
    Next,
}

/// `x[a][b]`
#[derive(Clone, PartialEq, Eq)]
pub struct Path {
    pub start: Read,
    pub keys: Vec<PathKey>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PathKey {
    Const(Value),
    Slot(Slot),
}
