//! A step as the edit that it makes to the words of a state. The edit leaves out what is unchanged,
//! so a cache can replay it in another state.

/// One step: a header, and three words for each word of the state that it sets. Those are the
/// position, the bits to keep and the bits to add.
#[derive(Clone, Copy)]
pub struct Change<'a>(pub(in crate::eval) &'a [u64]);

impl<'a> Change<'a> {
    /// The first word of a change that takes this many words in all. Its high half is the label
    /// plus one.
    pub(in crate::eval) fn header(label: Option<usize>, words: usize) -> u64 {
        let label = label.map_or(0, |label| label as u64 + 1);
        label << 32 | words as u64
    }

    /// The changes that lie one after another in `words`.
    #[inline]
    pub fn all(mut words: &'a [u64]) -> impl Iterator<Item = Change<'a>> {
        std::iter::from_fn(move || {
            let length = *words.first()? as u32 as usize;
            words.split_off(..length).map(Change)
        })
    }

    /// The label of the action that made the step, if it has a name.
    #[inline]
    pub fn label(self) -> Option<usize> {
        ((self.0[0] >> 32) as usize).checked_sub(1)
    }

    /// LoopCleanup a state into its successor, and gives the [`Layout::part`] of each word that
    /// differs.
    ///
    /// [`Layout::part`]: crate::eval::index::Layout::part
    #[inline]
    pub fn apply(self, state: &mut [u64]) -> u32 {
        let mut changed = 0;
        for &[position, kept, added] in self.0[1..].as_chunks().0 {
            let word = &mut state[position as usize];
            let new = *word & kept | added;
            changed |= u32::from(*word != new) << (position % 32);
            *word = new;
        }
        changed
    }
}
