//! How deep and how large a compound in the store is, in the three bytes that its header can spare.

/// The most levels that a variable's value may have.
pub const MAX_NESTING: u16 = 1000;
/// A variable's value is made of fewer than two to this power of compounds.
pub const MAX_BULK: u8 = 20;
/// The parts of one compound count for at most this many times the largest. The limit is for values
/// that multiply from level to level; one wide level is only as large as it looks.
const MAX_WIDTH: u64 = 1 << 10;

/// What is known of the parts of a compound in the store.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    /// It is made of at least two to this power of compounds, repeats included.
    pub bulk: u8,
    /// Its levels of compounds, its own included.
    pub nesting: u16,
}

impl Extent {
    /// The extent of a compound, given those of the compounds among its items.
    pub fn of(parts: impl Iterator<Item = Extent>) -> Extent {
        let mut compounds = 1u64;
        let mut largest = 0;
        let mut deepest = 0;
        for part in parts {
            let bulk = part.bulk.min(MAX_BULK);
            compounds += 1 << bulk;
            largest = largest.max(bulk);
            deepest = deepest.max(part.nesting);
        }

        Extent {
            bulk: compounds.min(MAX_WIDTH << largest).ilog2() as u8,
            nesting: deepest.saturating_add(1),
        }
    }
}
