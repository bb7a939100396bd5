//! Functions, of which tuples and records are two shapes.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Error, Kind, Result, Value, Values, set};

impl Value {
    #[inline]
    pub fn tuple(items: &[Value]) -> Value {
        Value::compound(Kind::Tuple, items)
    }

    #[inline]
    pub fn concatenation(first: &[Value], second: &[Value]) -> Value {
        Value::joined(Kind::Tuple, first, second)
    }

    /// The function on a listed set with these values, in the order of its elements.
    #[inline]
    pub fn function(domain: Value, values: &[Value]) -> Value {
        if is_initial(domain) {
            Value::tuple(values)
        } else {
            Value::joined(Kind::Function, &[domain], values)
        }
    }

    /// The same, given the value at each position.
    #[inline(always)]
    pub fn function_of<E>(
        domain: Value,
        value: impl FnMut(usize) -> std::result::Result<Value, E>,
    ) -> std::result::Result<Value, E> {
        let (kind, first) = if is_initial(domain) {
            (Kind::Tuple, None)
        } else {
            (Kind::Function, Some(domain))
        };
        Value::build(kind, first, domain.items().len(), value)
    }

    /// `self @@ other`
    pub fn merged(self, other: Value) -> Result {
        let keys = self.domain()?.items();
        let mut done = 0;
        let mut all_keys = Values::new();
        let mut values = Values::new();
        for (key, value) in other.pairs()? {
            let Err(at) = keys[done..].binary_search_by(|known| known.compare(key)) else {
                continue;
            };
            all_keys.extend_from_slice(&keys[done..done + at]);
            values.extend_from_slice(&self.values()[done..done + at]);
            all_keys.push(key);
            values.push(value);
            done += at;
        }

        if values.is_empty() {
            return Ok(self);
        }

        values.extend_from_slice(&self.values()[done..]);
        Ok(Value::function(Value::joined(Kind::Set, &all_keys, &keys[done..]), &values))
    }

    /// The function with these keys and values. Of two pairs with one key, the first counts.
    pub fn from_pairs(mut pairs: Vec<(Value, Value)>) -> Value {
        pairs.sort_by(|a, b| a.0.compare(b.0));
        pairs.dedup_by(|a, b| a.0.same(b.0));
        let (keys, values): (Values, Values) = pairs.into_iter().unzip();
        Value::function(set::from_sorted(&keys), &values)
    }

    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
        Value::from_pairs(
            fields.into_iter().map(|(name, value)| (Value::string(name), value)).collect(),
        )
    }

    #[inline]
    pub fn is_function(self) -> bool {
        matches!(self.kind(), Kind::Tuple | Kind::Function)
    }

    pub fn is_record(self) -> bool {
        self.kind() == Kind::Function
            && self.items()[0].items().iter().all(|key| key.kind() == Kind::String)
    }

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
        &self.items()[usize::from(self.kind() == Kind::Function)..]
    }

    #[inline]
    pub fn domain(self) -> Result {
        if self.is_function() {
            Ok(self.listed_domain())
        } else {
            Err(self.not_listed_as("a function"))
        }
    }

    #[inline]
    pub(super) fn listed_domain(self) -> Value {
        if self.kind() == Kind::Function {
            self.items()[0]
        } else {
            set::up_to(self.items().len())
        }
    }

    pub fn pairs(self) -> Result<impl Iterator<Item = (Value, Value)>> {
        Ok(self.domain()?.items().iter().copied().zip(self.values().iter().copied()))
    }

    /// Where among a function's items the value for `key` is.
    #[inline(always)]
    pub fn position(self, key: Value) -> Option<usize> {
        let items = self.items();
        match self.kind() {
            Kind::Tuple => {
                key.as_small().map(|index| (index - 1) as usize).filter(|&at| at < items.len())
            }
            Kind::Function => set::place(items[0], key).map(|at| at + 1),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn apply(self, key: Value) -> Result {
        self.lookup(key).ok_or_else(|| self.outside_domain(key))
    }

    #[inline(always)]
    pub fn lookup(self, key: Value) -> Option<Value> {
        self.items().get(self.position(key)?).copied()
    }

    /// [`Value::apply`] for a key that tends to be at one place of the domain, as a record's field
    /// does.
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
        found.map_or_else(|| self.apply_elsewhere(key, place), |&value| Ok(value))
    }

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
            _ => self.not_listed_as(if key.kind() == Kind::String {
                "a record"
            } else {
                "a function"
            }),
        }
    }

    /// A compound with each element, key and value replaced by its image under a one-to-one map.
    pub fn map_parts(self, mut image: impl FnMut(Value) -> Value) -> Value {
        match (self.kind(), self.items()) {
            (Kind::Set, elements) => {
                set::from_items(elements.iter().map(|&element| image(element)).collect())
            }
            (Kind::Function | Kind::Product, [domain, values @ ..]) => {
                let mut pairs: smallvec::SmallVec<[_; 8]> = domain
                    .items()
                    .iter()
                    .zip(values)
                    .map(|(&k, &v)| (image(k), image(v)))
                    .collect();
                pairs.sort_unstable_by(|a, b| a.0.compare(b.0));
                let (keys, values): (Values, Values) = pairs.into_iter().unzip();
                Value::joined(self.kind(), &[set::from_sorted(&keys)], &values)
            }
            (kind, items) => {
                Value::compound(kind, &items.iter().map(|&item| image(item)).collect::<Values>())
            }
        }
    }
}

/// Whether a listed set is `1..n`. Integers are adjacent in the order, so its two ends tell.
#[inline(always)]
fn is_initial(set: Value) -> bool {
    let keys = set.items();
    keys.first().is_none_or(|&first| {
        first == Value::count(1) && keys[keys.len() - 1] == Value::count(keys.len())
    })
}
