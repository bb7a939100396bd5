//! The elements of a set in ascending order, made one at a time where its description allows.

use std::convert::Infallible;

use smallvec::SmallVec;

use super::symbolic::{self, Conditions, MAX_LISTED};
use super::{Error, Kind, Result, Value, Values, error, expected, integer, limits, set};

pub enum Elements {
    Listed(&'static [Value]),
    Range(std::ops::Range<i64>),
    Combined(Box<Combinations>),
}

pub struct Combinations {
    shape: Shape,
    /// The positions that make the next element, until there is none.
    picks: Option<SmallVec<[usize; 8]>>,
    size: usize,
    /// The words that the elements still to be made may take.
    allowed: usize,
}

enum Shape {
    /// Those of the listed elements with at most this many members.
    Subsets(&'static [Value], usize),
    /// A domain, and the candidates for each of its elements.
    Functions(Value, SmallVec<[&'static [Value]; 8]>),
}

impl Elements {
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
        let listed = |set: Value| Elements::Listed(set.items());
        let elements = match set.kind() {
            Kind::Range => match (parts[0].as_small(), parts[1].as_small()) {
                (Some(low), Some(high)) => Elements::Range(low..high + 1),
                _ => listed(big_range(set)?),
            },
            Kind::Subset => {
                let base = symbolic::list(parts[0], conditions)?.items();
                let size = 1usize.checked_shl(base.len() as u32).unwrap_or(usize::MAX);
                Elements::combined(Shape::Subsets(base, base.len()), 0, size)
            }
            Kind::Product => {
                let factors: SmallVec<[_; 8]> =
                    parts[1..].iter().map(|&part| symbolic::list(part, conditions)).collect();
                if factors.iter().flatten().any(|factor| factor.items().is_empty()) {
                    return Ok(Elements::Listed(&[]));
                }
                let factors: SmallVec<_> =
                    factors.into_iter().map(|factor| Ok(factor?.items())).collect::<Result<_>>()?;
                let size = factors
                    .iter()
                    .fold(1usize, |size, factor: &&[Value]| size.saturating_mul(factor.len()));
                Elements::combined(Shape::Functions(parts[0], factors), parts.len() - 1, size)
            }
            Kind::Seq if is_empty(parts[0], conditions) => {
                listed(set::from_sorted(&[Value::tuple(&[])]))
            }
            Kind::Functions if is_empty(parts[1], conditions) => Elements::Listed(&[]),
            Kind::Cup => listed(parts.iter().try_fold(set::up_to(0), |all, &part| {
                within_limit(set::union(all, symbolic::list(part, conditions)?), set)
            })?),
            Kind::Cap => match Elements::of(parts[0], conditions) {
                Ok(first) => {
                    first.those_that(set, |element| symbolic::has(parts[1], element, conditions))?
                }
                Err(why) if matches!(*why, Error::Infinite(_)) => {
                    Elements::of(parts[1], conditions)?
                        .those_that(set, |element| symbolic::has(parts[0], element, conditions))?
                }
                Err(why) => return Err(why),
            },
            Kind::Minus => Elements::of(parts[0], conditions)?
                .those_that(set, |element| Ok(!symbolic::has(parts[1], element, conditions)?))?,
            Kind::Filter => Elements::of(parts[0], conditions)?.those_that(set, |element| {
                conditions.holds(symbolic::condition_of(set), element)
            })?,
            _ if !set.is_set() => return Err(expected("a set", set)),
            _ => return Err(Box::new(Error::Infinite(set.brief()))),
        };

        match conditions.patience() {
            Some(limit) if elements.size() > limit => {
                Err(error("the set is too large to list ahead of need"))
            }
            _ => Ok(elements),
        }
    }

    /// The subsets of the listed elements that have exactly `members` members.
    pub fn subsets_of_size(base: &'static [Value], members: usize) -> Elements {
        if members > base.len() {
            return Elements::Listed(&[]);
        }

        let mut steps = 0..members.min(base.len() - members);
        let size =
            steps.try_fold(1usize, |size, i| Some(size.checked_mul(base.len() - i)? / (i + 1)));
        let shape = Shape::Subsets(base, members);
        let picks = Some((0..members).collect());
        Elements::Combined(Box::new(Combinations {
            shape,
            picks,
            size: size.unwrap_or(usize::MAX),
            allowed: usize::MAX,
        }))
    }

    fn combined(shape: Shape, picks: usize, size: usize) -> Elements {
        Elements::Combined(Box::new(Combinations {
            shape,
            picks: Some(SmallVec::from_elem(0, picks)),
            size,
            allowed: usize::MAX,
        }))
    }

    /// If there are too many to list, leaves only as many as a loop may try for a witness, and says
    /// so.
    #[inline(always)]
    pub fn shorten(&mut self) -> bool {
        match self {
            Elements::Range(range) if range.end - range.start > MAX_LISTED as i64 => {
                range.end = range.start + MAX_LISTED as i64;
            }
            Elements::Combined(combinations) if combinations.size > MAX_LISTED => {
                combinations.allowed = MAX_LISTED
            }
            _ => return false,
        }
        true
    }

    /// How many there are before any is taken, or the most that a word counts.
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

#[cold]
pub fn too_large(set: Value) -> Box<Error> {
    Box::new(Error::TooLarge(set.brief()))
}

fn is_empty(set: Value, conditions: &mut dyn Conditions) -> bool {
    Elements::of(set, conditions).is_ok_and(|elements| elements.size() == 0)
}

fn within_limit(listed: Value, description: Value) -> Result {
    if listed.items().len() > MAX_LISTED {
        Err(too_large(description))
    } else {
        Ok(listed)
    }
}

fn big_range(range: Value) -> Result {
    let low = range.items()[0];
    let span = integer::subtract(range.items()[1], low)?
        .as_small()
        .filter(|&span| span < MAX_LISTED as i64);
    let steps = 0..=span.ok_or_else(|| too_large(range))?;
    Ok(set::from_sorted(
        &steps
            .map(|step| integer::add(low, Value::integer(step)))
            .collect::<Result<Values>>()?,
    ))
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

impl Combinations {
    fn next(&mut self) -> Option<Value> {
        let picks = self.picks.as_mut()?.as_mut_slice();
        let count = picks.len();
        self.allowed = self.allowed.checked_sub(1 + count)?;
        match &self.shape {
            Shape::Subsets(base, most) => {
                let Ok(subset) =
                    Value::build(Kind::Set, None, count, |at| Ok::<_, Infallible>(base[picks[at]]));
                match (0..count).rfind(|&i| picks[i] + count - i < base.len()) {
                    Some(i) => {
                        (picks[i] + 1..).zip(&mut picks[i..]).for_each(|(at, pick)| *pick = at)
                    }
                    None => self.picks = (count < *most).then(|| (0..=count).collect()),
                }
                Some(subset)
            }
            Shape::Functions(domain, factors) => {
                let Ok(function) =
                    Value::function_of(*domain, |at| Ok::<_, Infallible>(factors[at][picks[at]]));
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
