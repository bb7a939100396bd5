//! Values in a form that means the same in every process, for checkpoints and clusters.
//!
//! A stream defines each string, model value and compound once, in terms of earlier ones, and then
//! names it by number. A *term* is a number, a small integer or a Boolean, with its sort in its two
//! lowest bits.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Kind, Value, Values, integer, set, symbolic};

// The sorts of term.
const DEFINED: u64 = 0;
const INTEGER: u64 = 1;
const BOOLEAN: u64 = 2;

/// A compound's shape is its place in this list, which may only be added to.
const SHAPES: [Kind; 12] = [
    Kind::Tuple,
    Kind::Function,
    Kind::Set,
    Kind::Range,
    Kind::Nat,
    Kind::Int,
    Kind::Real,
    Kind::Strings,
    Kind::Any,
    Kind::Subset,
    Kind::Seq,
    Kind::Product,
];

/// What a stream says of a value the first time that it has it. The order of the variants is part
/// of the format.
#[derive(Serialize, Deserialize)]
pub enum Definition {
    String(String),
    Model(String),
    /// A large integer in two's complement, lowest byte first.
    Integer(Vec<u8>),
    /// A shape, and the term of each item.
    Compound(u8, Vec<u64>),
}

/// The writing end of a stream: turns values into terms and definitions.
#[derive(Default)]
pub struct Encoder {
    /// The term of each value that has been defined.
    terms: FxHashMap<Value, u64>,
    /// The definitions that the other end has yet to get.
    pub definitions: Vec<Definition>,
}

impl Encoder {
    /// How many values it has defined.
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// The term of a value, which must be kept. Whatever is new in it is added to `definitions`.
    #[inline]
    pub fn term(&mut self, value: Value) -> Result<u64, String> {
        match value.as_small() {
            Some(number) => Ok(zigzag(number) << 2 | INTEGER),
            None if value == Value::TRUE || value == Value::FALSE => {
                Ok(u64::from(value == Value::TRUE) << 2 | BOOLEAN)
            }
            None => match self.terms.get(&value) {
                Some(&term) => Ok(term),
                None => self.define(value),
            },
        }
    }

    fn define(&mut self, value: Value) -> Result<u64, String> {
        let definition = match (value.kind(), value.text()) {
            (Kind::String, Some(text)) => Definition::String(text.to_owned()),
            (Kind::Model, Some(name)) => Definition::Model(name.to_owned()),
            (Kind::Big, _) => {
                let number = integer::to_big(value).unwrap_or_default();
                Definition::Integer(number.to_signed_bytes_le())
            }
            (kind, _) => {
                let Some(shape) = shape_of(kind) else {
                    return Err(format!(
                        "the infinite set {} cannot be written out",
                        value.brief()
                    ));
                };
                let items = value.items().iter().map(|&item| self.term(item));
                Definition::Compound(shape as u8, items.collect::<Result<_, _>>()?)
            }
        };

        let term = (self.terms.len() as u64) << 2 | DEFINED;
        self.definitions.push(definition);
        self.terms.insert(value, term);
        Ok(term)
    }
}

/// The reading end of a stream. It makes only well-formed values, whatever it is given.
#[derive(Default)]
pub struct Decoder {
    defined: Vec<Value>,
}

impl Decoder {
    /// The kept value that a term stands for, if it stands for one.
    #[inline]
    pub fn value(&self, term: u64) -> Option<Value> {
        let sort = term & 3;
        let rest = term >> 2;
        match sort {
            DEFINED => self.defined.get(rest as usize).copied(),
            INTEGER => Some(Value::integer(from_zigzag(rest)).keep()),
            BOOLEAN if rest < 2 => Some(Value::boolean(rest == 1)),
            _ => None,
        }
    }

    /// Takes in the next definition, or gives nothing if it is malformed. It leaves temporaries
    /// behind.
    pub fn define(&mut self, definition: &Definition) -> Option<()> {
        let value = match definition {
            Definition::String(text) => Value::string(text),
            Definition::Model(name) => Value::model(name),
            Definition::Integer(bytes) => {
                integer::from_big(&BigInt::from_signed_bytes_le(bytes)).ok()?
            }
            Definition::Compound(shape, terms) => {
                let items =
                    terms.iter().map(|&term| self.value(term)).collect::<Option<Values>>()?;
                let kind = *SHAPES.get(usize::from(*shape))?;
                compound(kind, items)?
            }
        };
        self.defined.push(value.keep());
        Some(())
    }
}

/// Interleaves the signs, as 0, -1, 1, -2, so that a number near zero has a small code.
#[inline]
fn zigzag(number: i64) -> u64 {
    ((number << 1) ^ (number >> 63)) as u64
}

#[inline]
fn from_zigzag(code: u64) -> i64 {
    (code >> 1) as i64 ^ -((code & 1) as i64)
}

fn shape_of(kind: Kind) -> Option<usize> {
    SHAPES.iter().position(|&shape| shape == kind)
}

/// The compound of this kind with these items, if they suit it.
fn compound(kind: Kind, items: Values) -> Option<Value> {
    let fits = |domain: &Value, values: &[Value]| {
        domain.kind() == Kind::Set && domain.items().len() == values.len()
    };
    match (kind, &items[..]) {
        (Kind::Tuple, items) => Some(Value::tuple(items)),
        (Kind::Set, _) => Some(set::from_items(items)),
        (Kind::Function, [domain, values @ ..]) if fits(domain, values) => {
            Some(Value::function(*domain, values))
        }
        (Kind::Product, [domain, factors @ ..]) if fits(domain, factors) => {
            symbolic::product(*domain, factors).ok()
        }
        (Kind::Range, &[low, high]) => symbolic::range(low, high).ok(),
        (Kind::Nat | Kind::Int | Kind::Real | Kind::Strings | Kind::Any, [])
        | (Kind::Subset | Kind::Seq, [_]) => symbolic::describe(kind, &items).ok(),
        _ => None,
    }
}

/// Hashes of kept values that are the same in every process. Saved clusters depend on them, so they
/// never change.
#[derive(Default)]
pub struct Digests {
    remembered: FxHashMap<Value, u64>,
}

impl Digests {
    const MAX_REMEMBERED: usize = 1 << 19;

    /// Folds a word into a digest.
    #[inline]
    pub fn fold(digest: u64, word: u64) -> u64 {
        let mixed = digest.rotate_left(23) ^ word ^ 0x6a09_e667_f3bc_c908;
        let product = u128::from(mixed) * 0xbb67_ae85_84ca_a73b;
        product as u64 ^ (product >> 64) as u64
    }

    /// The digest of a kept value.
    #[inline]
    pub fn of(&mut self, value: Value) -> u64 {
        match value.as_small() {
            Some(number) => Digests::fold(INTEGER, number as u64),
            None => match self.remembered.get(&value) {
                Some(&digest) => digest,
                None => self.compute(value),
            },
        }
    }

    fn compute(&mut self, value: Value) -> u64 {
        let mut digest = Digests::fold(0, Digests::seed(value));
        for &item in value.items() {
            digest = Digests::fold(digest, self.of(item));
        }

        if self.remembered.len() == Digests::MAX_REMEMBERED {
            self.remembered.clear();
        }
        self.remembered.insert(value, digest);
        digest
    }

    /// A word for all of a value but its items.
    fn seed(value: Value) -> u64 {
        if let Some(text) = value.text() {
            let start = u64::from(value.kind() == Kind::Model);
            text.bytes().map(u64::from).fold(start, Digests::fold)
        } else if value == Value::TRUE {
            u64::MAX
        } else {
            shape_of(value.kind()).map_or(0, |shape| shape as u64 + 2)
        }
    }
}
