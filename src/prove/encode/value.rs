//! Symbolic values: what an expression is, given the variables and symbols in it.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use super::Encoder;
use super::shape::Shape;
use crate::prove::logic::{Formula, Obstacle, Symbol, Term};
use crate::resolve::core::DeclarationId;

#[derive(Clone)]
pub enum Value {
    Boolean(Formula),
    Integer(Term),
    Literal(Literal),
    /// A term of the sort of all values, with the constants that it may be a part of.
    Opaque(Term, Origins),
    /// A record or a tuple, in the order of its keys.
    Record(Rc<[(Key, Value)]>),
    Set(Rc<Set>),
    Function(Rc<Function>),
    /// A condition, and the values where it is true and false.
    If(Formula, Rc<[Value; 2]>),
    Unknown(Arc<Obstacle>),
}

/// A value that differs from all others of its kind.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Literal {
    Boolean(bool),
    String(Arc<str>),
    ModelValue(Arc<str>),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    /// A position in a tuple, from 1.
    Position(usize),
    Field(Arc<str>),
}

/// A constant, or its elements, or theirs, and so on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    pub constant: DeclarationId,
    /// 0 for the constant itself, and 1 for its elements.
    pub depth: usize,
}

pub type Origins = BTreeSet<Origin>;

/// A function from values to values.
pub type Mapping = Rc<dyn Fn(&Encoder, &Value) -> Value>;

pub enum Set {
    Listed(Vec<Value>),
    /// The integers from one bound to another. Either may be missing.
    Range(Option<Term>, Option<Term>),
    /// What an unbounded quantifier ranges over.
    Everything,
    Stored(StoredSet),
    Union(Value, Value),
    /// The elements that a mapping takes to TRUE.
    Filter(Value, Mapping),
    Image(Value, Mapping),
    /// `UNION S`
    Flattened(Value),
    Subsets(Value),
    /// A set of records, or a product.
    Records(Vec<(Key, Value)>),
    /// `[S -> T]`
    Functions(Value, Value),
    Sequences(Value),
}

/// A set of which only the shape is known.
pub struct StoredSet {
    /// For each shape of element, a relation on `owners` and the leaves of such an element.
    pub variants: Vec<(Shape, Symbol)>,
    pub owners: Vec<Term>,
    /// What must be finite for it to be, if it is known to be at all.
    pub finite_with: Option<Origins>,
    /// A term that stands for the whole set.
    pub identity: Option<Term>,
}

#[derive(Clone)]
pub struct Function {
    pub domain: Value,
    /// The value at a key. For one outside the domain it means nothing.
    pub at: Mapping,
    /// The length, if it is known to be a sequence.
    pub length: Option<Term>,
    /// A term that stands for the whole function.
    pub identity: Option<Term>,
}

impl Value {
    /// `IF condition THEN then ELSE otherwise`
    pub fn choose(condition: Formula, then: Value, otherwise: Value) -> Value {
        match (then, otherwise) {
            (then, _) if condition.is(true) => then,
            (_, otherwise) if condition.is(false) => otherwise,
            (Value::Boolean(then), Value::Boolean(otherwise)) => {
                Value::Boolean(condition.choose(then, otherwise))
            }
            (then, otherwise) => Value::If(condition, Rc::new([then, otherwise])),
        }
    }

    /// A value of no known kind or origin.
    pub fn opaque(term: Term) -> Value {
        Value::Opaque(term, Origins::new())
    }

    pub fn record(fields: impl IntoIterator<Item = (Key, Value)>) -> Value {
        let mut fields: Vec<_> = fields.into_iter().collect();
        fields.sort_by(|(one, _), (other, _)| one.cmp(other));
        Value::Record(fields.into())
    }

    pub fn tuple(items: impl IntoIterator<Item = Value>) -> Value {
        Value::record(positioned(items))
    }

    pub fn range(low: Term, high: Term) -> Value {
        Set::Range(Some(low), Some(high)).into()
    }

    /// The term that stands for a whole set or function, if there is one.
    pub fn identity(&self) -> Option<&Term> {
        match self {
            Value::Set(set) => match &**set {
                Set::Stored(stored) => stored.identity.as_ref(),
                _ => None,
            },
            Value::Function(function) => function.identity.as_ref(),
            _ => None,
        }
    }

    /// Applies `change` to each case of this value. An unknown case stays unknown.
    pub fn map_cases(&self, change: &dyn Fn(&Value) -> Value) -> Value {
        match self {
            Value::If(condition, arms) => {
                let [then, otherwise] = &**arms;
                Value::choose(
                    condition.clone(),
                    then.map_cases(change),
                    otherwise.map_cases(change),
                )
            }
            Value::Unknown(_) => self.clone(),
            _ => change(self),
        }
    }

    /// The formula that the case which applies passes a test.
    pub fn test_cases(&self, test: &dyn Fn(&Value) -> Formula) -> Formula {
        match self {
            Value::If(condition, arms) => {
                let [then, otherwise] = &**arms;
                condition.clone().choose(then.test_cases(test), otherwise.test_cases(test))
            }
            Value::Unknown(obstacle) => Formula::unknown(obstacle.clone()),
            _ => test(self),
        }
    }
}

impl From<Set> for Value {
    fn from(set: Set) -> Value {
        Value::Set(Rc::new(set))
    }
}

impl From<Function> for Value {
    fn from(function: Function) -> Value {
        Value::Function(Rc::new(function))
    }
}

impl Key {
    pub fn value(&self) -> Value {
        match self {
            Key::Position(position) => Value::Integer(Term::numeral(*position)),
            Key::Field(name) => Value::Literal(Literal::String(name.clone())),
        }
    }

    pub fn text(&self) -> String {
        match self {
            Key::Position(position) => position.to_string(),
            Key::Field(name) => name.to_string(),
        }
    }
}

impl Literal {
    /// The literal in TLA+.
    pub fn text(&self) -> String {
        match self {
            Literal::Boolean(truth) => truth.to_string().to_uppercase(),
            Literal::String(text) => crate::value::Value::string(text).to_string(),
            Literal::ModelValue(name) => name.to_string(),
        }
    }
}

/// Some items, each with its position as a key.
pub fn positioned<T>(items: impl IntoIterator<Item = T>) -> Vec<(Key, T)> {
    (1..).map(Key::Position).zip(items).collect()
}

/// Whether two records have the same keys.
pub fn same_keys<A, B>(one: &[(Key, A)], other: &[(Key, B)]) -> bool {
    one.iter().map(|(key, _)| key).eq(other.iter().map(|(key, _)| key))
}

/// Whether some fields are those of a tuple.
pub fn is_tuple<T>(fields: &[(Key, T)]) -> bool {
    fields.iter().all(|(key, _)| matches!(key, Key::Position(_)))
}
