//! A list of bits that can say how many ones come before a place, and where the nth one is.

#[derive(Default)]
pub struct Marks {
    pub(super) words: Vec<u64>,
    /// The ones before each word.
    before: Vec<u64>,
    pub(super) len: u64,
    pub(super) ones: u64,
}

impl Marks {
    #[inline]
    pub fn push(&mut self, bit: bool) {
        if self.len.is_multiple_of(64) {
            self.words.push(0);
            self.before.push(self.ones);
        }
        self.words[(self.len / 64) as usize] |= u64::from(bit) << (self.len % 64);
        self.len += 1;
        self.ones += u64::from(bit);
    }

    #[inline]
    pub fn get(&self, place: u64) -> bool {
        place < self.len && self.words[(place / 64) as usize] >> (place % 64) & 1 == 1
    }

    pub fn ones_before(&self, place: u64) -> u64 {
        if place >= self.len {
            return self.ones;
        }
        let at = (place / 64) as usize;
        self.before[at] + u64::from((self.words[at] & ((1 << (place % 64)) - 1)).count_ones())
    }

    fn place_of(&self, one: u64) -> u64 {
        let at = self.before.partition_point(|&before| before <= one) - 1;
        let rest = (self.before[at]..one).fold(self.words[at], |word, _| word & (word - 1));
        64 * at as u64 + u64::from(rest.trailing_zeros())
    }
}

/// The state that another was reached from: its number plus one, or 0 for an initial state.
pub type Parent = u64;

/// The parent of each state, in two bits a state. In breadth-first order parents never decrease, so
/// each state is a one, after as many zeros as its parent.
#[derive(Default)]
pub struct Lineage(pub(super) Marks);

impl Lineage {
    #[inline]
    pub fn push(&mut self, parent: Parent) {
        while self.0.len - self.0.ones < parent {
            self.0.push(false);
        }
        self.0.push(true);
    }

    /// The numbers of the states from an initial one to `last`.
    pub fn path(&self, last: Parent) -> Vec<u64> {
        let parent = |&number: &u64| {
            (self.0.place_of(number) - number).checked_sub(1).filter(|&up| up < number)
        };
        let mut path: Vec<u64> = std::iter::successors(last.checked_sub(1), parent).collect();
        path.reverse();
        path
    }
}
