//! Equality, and the one order on values that sets, CHOOSE and printing follow.

use std::cell::Cell;
use std::cmp::Ordering;

use super::{Error, Kind, Result, Value, descend, expected, integer};

thread_local! {
    static UNDECIDED: Cell<bool> = const { Cell::new(false) };
}

/// Whether, since the last call, this thread has compared two infinite sets or functions whose
/// descriptions do not settle it. Whatever was computed from that comparison must be dropped.
#[inline]
pub fn take_undecided() -> bool {
    UNDECIDED.replace(false)
}

/// What [`take_undecided`] would give, without resetting it.
pub fn is_undecided() -> bool {
    UNDECIDED.get()
}

/// The sorts of value, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Model,
    Boolean,
    Integer,
    String,
    Function,
    Set,
}

impl Value {
    /// The sort of value that this is, whatever its [`Kind`].
    #[inline]
    pub fn sort(self) -> Sort {
        match self.kind() {
            Kind::Model | Kind::Marker => Sort::Model,
            Kind::Boolean => Sort::Boolean,
            Kind::Integer | Kind::Big => Sort::Integer,
            Kind::String => Sort::String,
            Kind::Tuple | Kind::Function | Kind::Rule => Sort::Function,
            _ => Sort::Set,
        }
    }

    /// The Boolean that this is, or an error.
    #[inline(always)]
    pub fn truth(self) -> Result<bool> {
        match self {
            Value::TRUE => Ok(true),
            Value::FALSE => Ok(false),
            _ => Err(expected("TRUE or FALSE", self)),
        }
    }

    /// Whether two values are the same, whatever their sorts.
    #[inline(always)]
    pub fn same(self, other: Value) -> bool {
        self.same_at(other, 0)
    }

    /// `level` is the count that [`descend`] keeps.
    #[inline(always)]
    fn same_at(self, other: Value, level: u32) -> bool {
        if self == other {
            true
        } else if self.is_unique() && other.is_unique() {
            false
        } else {
            descend(level, |level| self.same_items(other, level))
        }
    }

    fn same_items(self, other: Value, level: u32) -> bool {
        let kind = self.kind();
        let these = self.items();
        let those = other.items();

        // Different descriptions may denote one set here, and `compare` notes when that matters.
        if kind.max(other.kind()) > Kind::Set {
            return self.compare(other).is_eq();
        }

        kind == other.kind()
            && these.len() == those.len()
            && these.iter().zip(those).all(|(a, b)| a.same_at(*b, level))
    }

    /// TLA+'s `=`, which does not say whether `1 = "a"`.
    #[inline(always)]
    pub fn equals(self, other: Value) -> Result<bool> {
        if self == other {
            Ok(true)
        } else if self.is_atom_like(other)
            || (self.is_unique() && other.is_unique() && self.kind() == other.kind())
        {
            Ok(false)
        } else {
            self.equals_slowly(other)
        }
    }

    fn equals_slowly(self, other: Value) -> Result<bool> {
        if let Some(rule) = self.as_rule().or(other.as_rule())
            && self.sort() == other.sort()
        {
            Err(rule.unlisted())
        } else if self.is_comparable(other) {
            Ok(self.same(other))
        } else {
            Err(Box::new(Error::Incomparable(self.described(), other.described())))
        }
    }

    /// Whether TLA+ says if the two are equal, going by their sorts. A model value can be compared
    /// with anything.
    #[inline]
    pub(super) fn is_comparable(self, other: Value) -> bool {
        let this = self.sort();
        let that = other.sort();
        this == that || this == Sort::Model || that == Sort::Model
    }

    /// The order of two values, whatever their sorts. It is the same in every run.
    #[inline(always)]
    pub fn compare(self, other: Value) -> Ordering {
        self.compare_at(other, 0)
    }

    #[inline(always)]
    fn compare_at(self, other: Value, level: u32) -> Ordering {
        match (self.as_small(), other.as_small()) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ if self == other => Ordering::Equal,
            // Most strings and model values differ in their first bytes.
            _ if let (Some(a), Some(b)) = (self.symbol(), other.symbol())
                && self.is_atom_like(other)
                && a.prefix != b.prefix =>
            {
                a.prefix.cmp(&b.prefix)
            }
            _ => descend(level, |level| self.compare_slowly(other, level)),
        }
    }

    fn compare_slowly(self, other: Value, level: u32) -> Ordering {
        if self.is_atom_like(other) {
            return match (self.symbol(), other.symbol()) {
                (Some(a), Some(b)) => a.prefix.cmp(&b.prefix).then_with(|| a.text.cmp(&b.text)),
                _ => self.word().cmp(&other.word()),
            };
        }

        let these = self.items();
        let those = other.items();
        match (self.kind(), other.kind()) {
            (Kind::Set, Kind::Set)
            | (Kind::Tuple, Kind::Tuple)
            | (Kind::Function, Kind::Function) => compare_lists(these, those, level),
            _ if self.sort() != other.sort() => self.sort().cmp(&other.sort()),
            // One is a tuple and the other is not, so their domains differ.
            (Kind::Tuple | Kind::Function, Kind::Tuple | Kind::Function) => {
                self.listed_domain().compare(other.listed_domain())
            }
            (Kind::Integer | Kind::Big, _) => {
                integer::to_big(self).ok().cmp(&integer::to_big(other).ok())
            }
            // One at least is a described set or a rule, so the descriptions are compared.
            (this, that) => {
                let order = this.cmp(&that).then_with(|| compare_lists(these, those, level));
                let may_be_equal = || {
                    this.max(that) >= Kind::Functions
                        || is_size_unknown(self)
                        || is_size_unknown(other)
                };
                if order.is_ne() && may_be_equal() {
                    UNDECIDED.set(true);
                }
                order
            }
        }
    }
}

/// Whether a description leaves open if its set is empty, finite or infinite. `Seq(Nat \ Nat)`
/// does, and it equals a set that looks nothing like it: `{<<>>}`.
fn is_size_unknown(set: Value) -> bool {
    match (set.kind(), set.items()) {
        (Kind::Subset | Kind::Seq | Kind::Product, parts) => {
            parts.iter().any(|&part| super::deep(|| is_size_unknown(part)))
        }
        // As `Nat \ {0}` is, this is infinite.
        (Kind::Minus, [whole, part]) if (Kind::Nat..=Kind::Any).contains(&whole.kind()) => {
            part.kind() > Kind::Range
        }
        (kind, _) => kind >= Kind::Functions,
    }
}

/// The shorter list is the lesser; of two of one length, the first difference decides.
#[inline]
fn compare_lists(these: &[Value], those: &[Value], level: u32) -> Ordering {
    if these.len() != those.len() {
        return these.len().cmp(&those.len());
    }

    for (&a, &b) in these.iter().zip(those).filter(|(a, b)| a != b) {
        let order = a.compare_at(b, level);
        if order.is_ne() {
            return order;
        }
    }
    Ordering::Equal
}
