//! The elements of `SUBSET S` and of `[S -> T]`, made one at a time in ascending order.

use std::convert::Infallible;

use smallvec::SmallVec;

use super::{Kind, Value};

/// For each element of a domain, the values that a function may take there.
pub type Factors = SmallVec<[&'static [Value]; 8]>;

/// A place in the sequence of some subsets or functions.
pub struct Combinations {
    shape: Shape,
    /// The positions that make the next element, until there is none.
    picks: Option<SmallVec<[usize; 8]>>,
    /// How many elements there are in all, or `usize::MAX` if more.
    pub(super) size: usize,
    /// The words that the elements still to be made may take.
    pub(super) words_allowed: usize,
}

enum Shape {
    /// The subsets of `base` that have at most `most` members. Each pick is a position in `base`.
    Subsets { base: &'static [Value], most: usize },
    /// The functions on `domain`. Each pick is a position in its own factor.
    Functions { domain: Value, factors: Factors },
}

impl Combinations {
    /// All the subsets of some elements.
    pub fn subsets(base: &'static [Value]) -> Combinations {
        let size = 1usize.checked_shl(base.len() as u32).unwrap_or(usize::MAX);
        Combinations::new(Shape::Subsets { base, most: base.len() }, SmallVec::new(), size)
    }

    /// The subsets that have exactly `members` members. There must be at least that many elements.
    pub fn subsets_of_size(base: &'static [Value], members: usize) -> Combinations {
        let size = binomial(base.len(), members).unwrap_or(usize::MAX);
        Combinations::new(Shape::Subsets { base, most: members }, (0..members).collect(), size)
    }

    /// The functions on a listed domain that take their values in `factors`, none of which is
    /// empty.
    pub fn functions(domain: Value, factors: Factors) -> Combinations {
        let size = factors.iter().map(|factor| factor.len()).fold(1, usize::saturating_mul);
        let picks = SmallVec::from_elem(0, factors.len());
        Combinations::new(Shape::Functions { domain, factors }, picks, size)
    }

    fn new(shape: Shape, picks: SmallVec<[usize; 8]>, size: usize) -> Combinations {
        Combinations {
            shape,
            picks: Some(picks),
            size,
            words_allowed: usize::MAX,
        }
    }

    /// Makes the next element, as a temporary.
    pub(super) fn next(&mut self) -> Option<Value> {
        let picks = self.picks.as_mut()?.as_mut_slice();
        let count = picks.len();
        self.words_allowed = self.words_allowed.checked_sub(1 + count)?;

        match &self.shape {
            Shape::Subsets { base, most } => {
                let member = |at: usize| Ok::<_, Infallible>(base[picks[at]]);
                let Ok(subset) = Value::build(Kind::Set, None, count, member);

                // Advance the last pick that has room to, and put the later ones right after it.
                // If none has, go on to the subsets with one more member.
                match (0..count).rfind(|&i| picks[i] + count - i < base.len()) {
                    Some(i) => {
                        for (position, pick) in (picks[i] + 1..).zip(&mut picks[i..]) {
                            *pick = position;
                        }
                    }
                    None if count < *most => self.picks = Some((0..=count).collect()),
                    None => self.picks = None,
                }
                Some(subset)
            }
            Shape::Functions { domain, factors } => {
                let value = |at: usize| Ok::<_, Infallible>(factors[at][picks[at]]);
                let Ok(function) = Value::function_of(*domain, value);

                // Count up by one, with the picks for digits.
                match (0..count).rfind(|&i| picks[i] + 1 < factors[i].len()) {
                    Some(i) => {
                        picks[i] += 1;
                        picks[i + 1..].fill(0);
                    }
                    None => self.picks = None,
                }
                Some(function)
            }
        }
    }
}

/// The number of ways to choose `k` of `n`, unless computing it overflows.
fn binomial(n: usize, k: usize) -> Option<usize> {
    let mut ways = 1usize;
    for i in 0..k.min(n - k) {
        ways = ways.checked_mul(n - i)? / (i + 1);
    }
    Some(ways)
}
