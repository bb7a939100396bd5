//! Comparisons of which TLA+ does not give the outcome, found inside values.
//!
//! The evaluator takes `<<1>>` and `<<"a">>` to differ, where TLC stops with an error.

use super::order::Sort;
use super::{Kind, Value, deep};

/// Two parts, at the same place in two values, that cannot be compared. Nothing else tells the
/// values apart.
pub struct Clash {
    /// The keys that lead to them, innermost first.
    pub keys: Vec<Value>,
    /// The part of each value.
    pub parts: [Value; 2],
}

/// What TLA+ says of whether two values are equal.
enum Relation {
    Equal,
    Different,
    Unspecified(Clash),
}

impl Clash {
    fn between(a: Value, b: Value) -> Clash {
        Clash { keys: Vec::new(), parts: [a, b] }
    }

    /// Whether a typed model value is to blame.
    pub fn is_of_types(&self) -> bool {
        self.parts.iter().any(|part| part.model_type().is_some())
    }
}

impl Value {
    /// The type of a model value such as `A_1`: the letter before the underscore.
    #[inline(always)]
    pub fn model_type(self) -> Option<char> {
        self.symbol().filter(|_| self.kind() == Kind::Model)?.model_type
    }

    /// The clash of a typed model value with anything but a model value of its own type or of none.
    pub fn type_clash(self, other: Value) -> Option<Clash> {
        let refuses = |typed: Value, other: Value| match (typed.model_type(), other.model_type()) {
            (Some(one), Some(another)) => one != another,
            (Some(_), None) => other.kind() != Kind::Model,
            (None, _) => false,
        };
        (refuses(self, other) || refuses(other, self)).then(|| Clash::between(self, other))
    }

    /// The clash that leaves it open whether two values are equal, if there is one.
    pub fn clash(self, other: Value) -> Option<Clash> {
        match relation(self, other) {
            Relation::Unspecified(clash) => Some(clash),
            Relation::Equal | Relation::Different => None,
        }
    }
}

/// The type that a model value of this name has: `A` for `A_1`, and none for `A1` or `A_`.
pub fn model_type(name: &str) -> Option<char> {
    let mut letters = name.chars();
    let first = letters.next()?;
    let second = letters.next()?;
    let has_more = letters.next().is_some();
    (second == '_' && has_more).then_some(first)
}

fn relation(a: Value, b: Value) -> Relation {
    if a == b {
        return Relation::Equal;
    }
    if let Some(clash) = a.type_clash(b) {
        return Relation::Unspecified(clash);
    }
    if !a.is_comparable(b) {
        return Relation::Unspecified(Clash::between(a, b));
    }

    match (a.sort(), b.sort()) {
        (Sort::Integer, Sort::Integer) if a.same(b) => Relation::Equal,
        _ if a.is_function() && b.is_function() => {
            match relation(a.listed_domain(), b.listed_domain()) {
                Relation::Equal => {
                    relation_of_lists(a.values(), b.values(), a.listed_domain().items())
                }
                Relation::Different => Relation::Different,
                Relation::Unspecified(_) => Relation::Unspecified(Clash::between(a, b)),
            }
        }
        _ if a.kind() == Kind::Set && b.kind() == Kind::Set => {
            relation_of_lists(a.items(), b.items(), &[])
        }
        _ => Relation::Different,
    }
}

/// Compares two lists item by item. `keys` has the place of each item, if they have places.
fn relation_of_lists(these: &[Value], those: &[Value], keys: &[Value]) -> Relation {
    if these.len() != those.len() {
        return Relation::Different;
    }

    // Any difference settles it. Failing that, the first clash is the one to report.
    let mut outcome = Relation::Equal;
    for (at, (&a, &b)) in these.iter().zip(those).enumerate() {
        match (deep(|| relation(a, b)), &outcome) {
            (Relation::Different, _) => return Relation::Different,
            (Relation::Unspecified(mut clash), Relation::Equal) => {
                if let Some(&key) = keys.get(at) {
                    clash.keys.push(key);
                }
                outcome = Relation::Unspecified(clash);
            }
            _ => {}
        }
    }
    outcome
}
