//! Functions, of which tuples and records are two shapes.

use std::sync::atomic::{AtomicUsize, Ordering};

use smallvec::SmallVec;

use super::{Error, Kind, Result, Value, Values, set};

impl Value {
    /// The tuple, or sequence, of these items.
    #[inline]
    pub fn tuple(items: &[Value]) -> Value {
        Value::compound(Kind::Tuple, items)
    }

    /// The tuple of the items of `first` and then those of `second`.
    #[inline]
    pub fn concatenation(first: &[Value], second: &[Value]) -> Value {
        Value::joined(Kind::Tuple, first, second)
    }

    /// The function on a listed set with these values, in the order of its elements.
    #[inline]
    pub fn function(domain: Value, values: &[Value]) -> Value {
        if is_one_to_n(domain) {
            Value::tuple(values)
        } else {
            Value::joined(Kind::Function, &[domain], values)
        }
    }

    /// [`Value::function`], given the value at each position of the domain.
    #[inline(always)]
    pub fn function_of<E>(
        domain: Value,
        value: impl FnMut(usize) -> std::result::Result<Value, E>,
    ) -> std::result::Result<Value, E> {
        let (kind, first) = if is_one_to_n(domain) {
            (Kind::Tuple, None)
        } else {
            (Kind::Function, Some(domain))
        };
        Value::build(kind, first, domain.items().len(), value)
    }

    /// `self @@ other`: the function on both domains, with the value of `self` where both have one.
    pub fn merged(self, other: Value) -> Result {
        let keys = self.domain()?.items();
        let mut all_keys = Values::new();
        let mut values = Values::new();

        // Each key that only `other` has goes in after the keys of `self` that are less than it.
        let mut done = 0;
        for (key, value) in other.pairs()? {
            let Err(less) = keys[done..].binary_search_by(|known| known.compare(key)) else {
                continue;
            };
            all_keys.extend_from_slice(&keys[done..done + less]);
            values.extend_from_slice(&self.values()[done..done + less]);
            all_keys.push(key);
            values.push(value);
            done += less;
        }

        if values.is_empty() {
            return Ok(self);
        }

        values.extend_from_slice(&self.values()[done..]);
        let domain = Value::joined(Kind::Set, &all_keys, &keys[done..]);
        Ok(Value::function(domain, &values))
    }

    /// The function with these keys and values. Of two pairs with one key, the first counts.
    pub fn from_pairs(mut pairs: Vec<(Value, Value)>) -> Value {
        pairs.sort_by(|(a, _), (b, _)| a.compare(*b));
        pairs.dedup_by(|(a, _), (b, _)| a.same(*b));
        let (keys, values): (Values, Values) = pairs.into_iter().unzip();
        Value::function(set::from_sorted(&keys), &values)
    }

    /// The record with these fields, in any order.
    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
        let pairs = fields.into_iter().map(|(name, value)| (Value::string(name), value));
        Value::from_pairs(pairs.collect())
    }

    /// Whether it is a function on a listed set, as a tuple or a record is. A rule is not.
    #[inline]
    pub fn is_function(self) -> bool {
        matches!(self.kind(), Kind::Tuple | Kind::Function)
    }

    /// Whether it is a function whose keys are all strings, and not the empty one.
    pub fn is_record(self) -> bool {
        self.kind() == Kind::Function
            && self.items()[0].items().iter().all(|key| key.kind() == Kind::String)
    }

    /// The items of a sequence, or an error.
    #[inline]
    pub fn sequence(self) -> Result<&'static [Value]> {
        if self.kind() == Kind::Tuple {
            Ok(self.items())
        } else {
            Err(self.not_listed_as("a sequence"))
        }
    }

    /// A function's values, in the order of its domain.
    #[inline]
    pub fn values(self) -> &'static [Value] {
        let starts_with_domain = self.kind() == Kind::Function;
        &self.items()[usize::from(starts_with_domain)..]
    }

    /// The domain of a function on a listed set, or an error.
    #[inline]
    pub fn domain(self) -> Result {
        if self.is_function() {
            Ok(self.listed_domain())
        } else {
            Err(self.not_listed_as("a function"))
        }
    }

    /// The domain of a value that is known to be a tuple or a listed function.
    #[inline]
    pub(super) fn listed_domain(self) -> Value {
        if self.kind() == Kind::Function {
            self.items()[0]
        } else {
            set::up_to(self.items().len())
        }
    }

    /// The keys of a function with their values, in ascending order, or an error.
    pub fn pairs(self) -> Result<impl Iterator<Item = (Value, Value)>> {
        let keys = self.domain()?.items().iter().copied();
        Ok(keys.zip(self.values().iter().copied()))
    }

    /// Where among a function's items the value for `key` is.
    #[inline(always)]
    pub fn position(self, key: Value) -> Option<usize> {
        let items = self.items();
        match self.kind() {
            Kind::Tuple => {
                // An index below 1 wraps to a position that is too large.
                let at = (key.as_small()? - 1) as usize;
                (at < items.len()).then_some(at)
            }
            Kind::Function => set::place(items[0], key).map(|at| at + 1),
            _ => None,
        }
    }

    /// `self[key]`
    #[inline(always)]
    pub fn apply(self, key: Value) -> Result {
        self.lookup(key).ok_or_else(|| self.outside_domain(key))
    }

    /// `self[key]`, or nothing if this is no listed function or lacks the key.
    #[inline(always)]
    pub fn lookup(self, key: Value) -> Option<Value> {
        self.items().get(self.position(key)?).copied()
    }

    /// [`Value::apply`] for a key that tends to be at one place of the domain, as a record's field
    /// does. `place` starts as `usize::MAX`, and is set to where the key is first found.
    #[inline(always)]
    pub fn apply_near(self, key: Value, place: &AtomicUsize) -> Result {
        let found = match (self.kind(), self.items()) {
            (Kind::Tuple, items) => {
                key.as_small().and_then(|index| items.get((index - 1) as usize))
            }
            (Kind::Function, [domain, values @ ..]) => {
                let at = place.load(Ordering::Relaxed);
                values.get(at).filter(|_| domain.items().get(at) == Some(&key))
            }
            _ => None,
        };
        match found {
            Some(&value) => Ok(value),
            None => self.apply_elsewhere(key, place),
        }
    }

    /// The part of [`Value::apply_near`] for a key that is not at the place.
    #[inline(never)]
    fn apply_elsewhere(self, key: Value, place: &AtomicUsize) -> Result {
        let at = self.position(key).ok_or_else(|| self.outside_domain(key))?;
        // Only the first place is noted, as threads share it.
        if place.load(Ordering::Relaxed) == usize::MAX {
            place.store(at - 1, Ordering::Relaxed);
        }
        Ok(self.items()[at])
    }

    /// The function with another value at a [`Value::position`].
    #[inline]
    pub fn replaced(self, position: usize, value: Value) -> Value {
        if self.items()[position] == value {
            self
        } else {
            self.with_item(position, value)
        }
    }

    /// The error for applying this value to a key for which it has no value.
    #[cold]
    fn outside_domain(self, key: Value) -> Box<Error> {
        match key.text() {
            Some(field) if self.is_record() && key.kind() == Kind::String => {
                let fields = self.items()[0].items().iter().filter_map(|key| key.text()).collect();
                Box::new(Error::NoField { field: field.into(), record: self.brief(), fields })
            }
            _ if self.is_function() => {
                Box::new(Error::OutsideDomain { key: key.brief(), function: self.brief() })
            }
            _ if key.kind() == Kind::String => self.not_listed_as("a record"),
            _ => self.not_listed_as("a function"),
        }
    }

    /// A compound with each element, key and value replaced by its image under a one-to-one map.
    pub fn map_parts(self, mut image: impl FnMut(Value) -> Value) -> Value {
        match (self.kind(), self.items()) {
            (Kind::Set, elements) => {
                set::from_items(elements.iter().map(|&element| image(element)).collect())
            }
            (Kind::Function | Kind::Product, [domain, values @ ..]) => {
                let old_pairs = domain.items().iter().zip(values);
                let mut pairs: SmallVec<[_; 8]> =
                    old_pairs.map(|(&key, &value)| (image(key), image(value))).collect();

                // The images of the keys may be in another order.
                pairs.sort_unstable_by(|(a, _), (b, _)| a.compare(*b));
                let (keys, values): (Values, Values) = pairs.into_iter().unzip();
                Value::joined(self.kind(), &[set::from_sorted(&keys)], &values)
            }
            (kind, items) => {
                let images: Values = items.iter().map(|&item| image(item)).collect();
                Value::compound(kind, &images)
            }
        }
    }
}

/// Whether a listed set is `1..n`. Integers are adjacent in the order, so its two ends tell.
#[inline(always)]
fn is_one_to_n(set: Value) -> bool {
    let keys = set.items();
    let (Some(&first), Some(&last)) = (keys.first(), keys.last()) else { return true };
    first == Value::count(1) && last == Value::count(keys.len())
}
