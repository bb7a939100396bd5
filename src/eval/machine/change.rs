//! A step as the words of the state that it changes.

/// One step: a header, and for each word of the state that it sets, the position, the bits to keep
/// and those to add.
#[derive(Clone, Copy)]
pub struct Change<'a>(pub(in crate::eval) &'a [u64]);

impl<'a> Change<'a> {
    pub(in crate::eval) fn header(label: Option<usize>, words: usize) -> u64 {
        (label.map_or(0, |label| label as u64 + 1)) << 32 | words as u64
    }

    #[inline]
    pub fn all(mut words: &'a [u64]) -> impl Iterator<Item = Change<'a>> {
        std::iter::from_fn(move || words.split_off(..*words.first()? as u32 as usize).map(Change))
    }

    #[inline]
    pub fn label(self) -> Option<usize> {
        ((self.0[0] >> 32) as usize).checked_sub(1)
    }

    /// Turns a state into its successor, and gives the [`Layout::part`] of each word that differs.
    ///
    /// [`Layout::part`]: super::Layout::part
    #[inline]
    pub fn apply(self, state: &mut [u64]) -> u32 {
        let mut changed = 0;
        for &[position, kept, added] in self.0[1..].as_chunks().0 {
            let word = &mut state[position as usize];
            changed |= u32::from(*word != *word & kept | added) << (position % 32);
            *word = *word & kept | added;
        }
        changed
    }
}
