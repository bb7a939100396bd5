//! Values in a form that means the same in every process, for checkpoints and clusters.
//!
//! A stream defines each string, model value and compound once, in terms of earlier ones, and then
//! names it by number. A *term* is a number, a small integer or a Boolean, with its sort in its two
//! lowest bits.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Kind, Value, Values, integer, set, symbolic};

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

/// The order of the variants is part of the format.
#[derive(Serialize, Deserialize)]
pub enum Definition {
    String(String),
    Model(String),
    /// In two's complement, lowest byte first.
    Integer(Vec<u8>),
    Compound(u8, Vec<u64>),
}

#[derive(Default)]
pub struct Encoder {
    numbers: FxHashMap<Value, u64>,
    /// Those that the other end has yet to get.
    pub definitions: Vec<Definition>,
}

impl Encoder {
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// The value must be kept.
    #[inline]
    pub fn term(&mut self, value: Value) -> Result<u64, String> {
        match value.as_small() {
            Some(number) => Ok((((number << 1) ^ (number >> 63)) as u64) << 2 | INTEGER),
            None if value == Value::TRUE || value == Value::FALSE => {
                Ok(u64::from(value == Value::TRUE) << 2 | BOOLEAN)
            }
            None => self.numbers.get(&value).copied().map_or_else(|| self.define(value), Ok),
        }
    }

    fn define(&mut self, value: Value) -> Result<u64, String> {
        let definition = match (value.kind(), value.text()) {
            (Kind::String, Some(text)) => Definition::String(text.to_owned()),
            (Kind::Model, Some(name)) => Definition::Model(name.to_owned()),
            (Kind::Big, _) => {
                Definition::Integer(integer::to_big(value).unwrap_or_default().to_signed_bytes_le())
            }
            (kind, _) => {
                let shape = SHAPES.iter().position(|&shape| shape == kind);
                let shape = shape.ok_or_else(|| {
                    format!("the infinite set {} cannot be written out", value.brief())
                })?;
                let items = value.items().iter().map(|&item| self.term(item));
                Definition::Compound(shape as u8, items.collect::<Result<_, _>>()?)
            }
        };

        let term = (self.numbers.len() as u64) << 2 | DEFINED;
        self.definitions.push(definition);
        self.numbers.insert(value, term);
        Ok(term)
    }
}

/// Makes only well-formed values, whatever it is given.
#[derive(Default)]
pub struct Decoder(Vec<Value>);

impl Decoder {
    #[inline]
    pub fn value(&self, term: u64) -> Option<Value> {
        let sort = term & 3;
        let rest = term >> 2;
        match sort {
            DEFINED => self.0.get(rest as usize).copied(),
            INTEGER => Some(Value::integer((rest >> 1) as i64 ^ -((rest & 1) as i64)).keep()),
            BOOLEAN if rest < 2 => Some(Value::boolean(rest == 1)),
            _ => None,
        }
    }

    /// Leaves temporaries behind.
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
                compound(*SHAPES.get(usize::from(*shape))?, items)?
            }
        };
        self.0.push(value.keep());
        Some(())
    }
}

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
pub struct Digests(FxHashMap<Value, u64>);

impl Digests {
    const MAX_REMEMBERED: usize = 1 << 19;

    #[inline]
    pub fn fold(digest: u64, word: u64) -> u64 {
        let product = u128::from(digest.rotate_left(23) ^ word ^ 0x6a09_e667_f3bc_c908)
            * 0xbb67_ae85_84ca_a73b;
        product as u64 ^ (product >> 64) as u64
    }

    #[inline]
    pub fn of(&mut self, value: Value) -> u64 {
        match value.as_small() {
            Some(number) => Digests::fold(INTEGER, number as u64),
            None => self.0.get(&value).copied().unwrap_or_else(|| self.compute(value)),
        }
    }

    fn compute(&mut self, value: Value) -> u64 {
        let start = match value.text() {
            Some(text) => text.bytes().fold(u64::from(value.kind() == Kind::Model), |sum, byte| {
                Digests::fold(sum, byte.into())
            }),
            None if value == Value::TRUE => u64::MAX,
            None => SHAPES
                .iter()
                .position(|&shape| shape == value.kind())
                .map_or(0, |shape| shape as u64 + 2),
        };

        let digest = value
            .items()
            .iter()
            .fold(Digests::fold(0, start), |sum, &item| Digests::fold(sum, self.of(item)));
        if self.0.len() == Digests::MAX_REMEMBERED {
            self.0.clear();
        }

        self.0.insert(value, digest);
        digest
    }
}
