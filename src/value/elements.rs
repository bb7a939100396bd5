//! The elements of a set in ascending order, made one at a time where its description allows.

use smallvec::SmallVec;

use super::combinations::{Combinations, Factors};
use super::limits::{self, MAX_LISTED};
use super::symbolic::{self, Conditions};
use super::{Error, Kind, Result, Value, Values, error, expected, integer, set};

/// An iterator over the elements of a set.
pub enum Elements {
    /// Those that are left of a listed set.
    Listed(&'static [Value]),
    /// Integers that each fit in a word.
    Range(std::ops::Range<i64>),
    /// Subsets or functions.
    Combined(Box<Combinations>),
}

impl Elements {
    /// The elements of a set, or an error if it is no set or cannot be gone through.
    #[inline(always)]
    pub fn of(set: Value, conditions: &mut dyn Conditions) -> Result<Elements> {
        if set.kind() == Kind::Set {
            Ok(Elements::Listed(set.items()))
        } else {
            Elements::described(set, conditions)
        }
    }

    fn described(set: Value, conditions: &mut dyn Conditions) -> Result<Elements> {
        let parts = set.items();
        let elements = match set.kind() {
            Kind::Range => match (parts[0].as_small(), parts[1].as_small()) {
                (Some(low), Some(high)) => Elements::Range(low..high + 1),
                _ => Elements::Listed(big_range(set)?.items()),
            },
            Kind::Subset => {
                let base = symbolic::list(parts[0], conditions)?.items();
                Elements::Combined(Box::new(Combinations::subsets(base)))
            }
            Kind::Product => match list_factors(&parts[1..], conditions)? {
                Some(factors) => {
                    Elements::Combined(Box::new(Combinations::functions(parts[0], factors)))
                }
                None => return Ok(Elements::Listed(&[])),
            },
            Kind::Seq if is_empty(parts[0], conditions) => only_the_empty_function(),
            Kind::Functions if is_empty(parts[1], conditions) => {
                // Only the function with an empty domain maps into `{}`.
                match symbolic::size(parts[0], conditions)? {
                    Some(size) if size == 0.into() => only_the_empty_function(),
                    _ => Elements::Listed(&[]),
                }
            }
            Kind::Cup => Elements::of_union(set, conditions)?,
            Kind::Cap => Elements::of_intersection(set, conditions)?,
            Kind::Minus => {
                let first = Elements::of(parts[0], conditions)?;
                first
                    .those_that(set, |element| Ok(!symbolic::has(parts[1], element, conditions)?))?
            }
            Kind::Filter => {
                let base = Elements::of(parts[0], conditions)?;
                let condition = symbolic::condition_of(set);
                base.those_that(set, |element| conditions.holds(condition, element))?
            }
            _ if !set.is_set() => return Err(expected("a set", set)),
            _ => return Err(Box::new(Error::Infinite(set.brief()))),
        };

        match conditions.listing_limit() {
            Some(limit) if elements.size() > limit => {
                Err(error("the set is too large to list ahead of need"))
            }
            _ => Ok(elements),
        }
    }

    fn of_union(set: Value, conditions: &mut dyn Conditions) -> Result<Elements> {
        let mut all = set::up_to(0);
        for &part in set.items() {
            all = set::union(all, symbolic::list(part, conditions)?);
            if all.items().len() > MAX_LISTED {
                return Err(too_large(set));
            }
        }
        Ok(Elements::Listed(all.items()))
    }

    /// Goes through the first of the two sets, or through the second if the first is infinite.
    fn of_intersection(set: Value, conditions: &mut dyn Conditions) -> Result<Elements> {
        let parts = set.items();
        let (candidates, other) = match Elements::of(parts[0], conditions) {
            Ok(first) => (first, parts[1]),
            Err(why) if matches!(*why, Error::Infinite(_)) => {
                (Elements::of(parts[1], conditions)?, parts[0])
            }
            Err(why) => return Err(why),
        };
        candidates.those_that(set, |element| symbolic::has(other, element, conditions))
    }

    /// The subsets of the listed elements that have exactly `members` members.
    pub fn subsets_of_size(base: &'static [Value], members: usize) -> Elements {
        if members > base.len() {
            return Elements::Listed(&[]);
        }
        Elements::Combined(Box::new(Combinations::subsets_of_size(base, members)))
    }

    /// If there are too many to list, leaves only as many as a loop may try for a witness. Returns
    /// whether it did so: running out of elements then proves nothing.
    #[inline(always)]
    pub fn shorten(&mut self) -> bool {
        match self {
            Elements::Range(range) if range.end - range.start > MAX_LISTED as i64 => {
                range.end = range.start + MAX_LISTED as i64;
            }
            Elements::Combined(combinations) if combinations.size > MAX_LISTED => {
                combinations.words_allowed = MAX_LISTED;
            }
            _ => return false,
        }
        true
    }

    /// How many there are before any is taken, or `usize::MAX` if more.
    pub fn size(&self) -> usize {
        match self {
            Elements::Listed(elements) => elements.len(),
            Elements::Range(range) => (range.end - range.start) as usize,
            Elements::Combined(combinations) => combinations.size,
        }
    }

    fn check_size(&self, description: Value) -> Result<()> {
        if self.size() > MAX_LISTED {
            return Err(too_large(description));
        }
        Ok(())
    }

    /// All of them as a listed set. An error names the set by `description`.
    pub fn into_set(self, description: Value) -> Result {
        self.check_size(description)?;
        let mut elements = Values::with_capacity(self.size());
        for element in self {
            limits::check_memory()?;
            elements.push(element);
        }
        Ok(set::from_sorted(&elements))
    }

    /// Those that pass a test, listed. An error names the set by `description`.
    fn those_that(
        self,
        description: Value,
        mut test: impl FnMut(Value) -> Result<bool>,
    ) -> Result<Elements> {
        self.check_size(description)?;
        let mut kept = Values::new();
        for element in self {
            limits::check_memory()?;
            if test(element)? {
                kept.push(element);
            }
        }
        Ok(Elements::Listed(set::from_sorted(&kept).items()))
    }
}

/// The error for a set with too many elements to list.
#[cold]
pub fn too_large(set: Value) -> Box<Error> {
    Box::new(Error::TooLarge(set.brief()))
}

/// Lists the factors of a product, or gives nothing if one is empty. That empties the product, even
/// if another cannot be listed.
fn list_factors(sets: &[Value], conditions: &mut dyn Conditions) -> Result<Option<Factors>> {
    let listings: SmallVec<[Result; 8]> =
        sets.iter().map(|&set| symbolic::list(set, conditions)).collect();
    if listings.iter().flatten().any(|factor| factor.items().is_empty()) {
        return Ok(None);
    }

    let factors = listings.into_iter().map(|listing| Ok(listing?.items()));
    factors.collect::<Result<_>>().map(Some)
}

/// Whether a set is known to be empty.
fn is_empty(set: Value, conditions: &mut dyn Conditions) -> bool {
    Elements::of(set, conditions).is_ok_and(|elements| elements.size() == 0)
}

/// The elements of `{<<>>}`.
fn only_the_empty_function() -> Elements {
    Elements::Listed(set::from_sorted(&[Value::tuple(&[])]).items())
}

/// Lists a range with an end that does not fit in a word.
fn big_range(range: Value) -> Result {
    let low = range.items()[0];
    let high = range.items()[1];
    let distance = match integer::subtract(high, low)?.as_small() {
        Some(distance) if distance < MAX_LISTED as i64 => distance,
        _ => return Err(too_large(range)),
    };

    let elements: Values = (0..=distance)
        .map(|step| integer::add(low, Value::integer(step)))
        .collect::<Result<_>>()?;
    Ok(set::from_sorted(&elements))
}

impl Iterator for Elements {
    type Item = Value;

    #[inline(always)]
    fn next(&mut self) -> Option<Value> {
        match self {
            Elements::Listed(elements) => elements.split_off_first().copied(),
            Elements::Range(range) => range.next().map(Value::small),
            Elements::Combined(combinations) => combinations.next(),
        }
    }
}
