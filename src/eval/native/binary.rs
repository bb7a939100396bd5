//! TLC's binary form of values, for `IOSerialize` and `IODeserialize`.
//!
//! A value is a tag and then its parts; numbers are big-endian. Strings, field names and compounds
//! other than intervals are numbered in the order in which they start, and a later occurrence may
//! be a reference to that number. A model value is only its place among those of the configuration.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use rustc_hash::FxHashMap;

use crate::value::symbolic::Conditions;
use crate::value::{
    Error, Kind, Result, Value, Values, deep, error, expected, integer, limits, set, symbolic,
};

// The tags of values.
const BOOLEAN: u8 = 0;
const INTEGER: u8 = 1;
const STRING: u8 = 3;
const RECORD: u8 = 4;
const SET: u8 = 5;
const TUPLE: u8 = 7;
const FUNCTION: u8 = 9;
const MODEL_VALUE: u8 = 21;
const INTERVAL: u8 = 23;
const REFERENCE: u8 = 26;

/// How a function gives its domain: as an interval, or key by key, in TLC's order or in any.
const INTERVAL_DOMAIN: u8 = 0;
const SORTED_KEYS: u8 = 1;
const UNSORTED_KEYS: u8 = 2;

/// The first bytes of a file that gzip has compressed.
const GZIP_START: [u8; 2] = [0x1f, 0x8b];
/// The limits on what is read: its size in bytes, and how deep its values are nested.
const MAX_UNCOMPRESSED: u64 = 1 << 30;
const MAX_NESTING: usize = 10_000;

/// A value as bytes. `model_values` are those of the configuration, in its order.
pub fn encode(value: Value, compressed: bool, model_values: &[String]) -> Result<Vec<u8>> {
    let mut writer = Writer {
        bytes: Vec::new(),
        numbers: FxHashMap::default(),
        model_values,
    };
    writer.value(value)?;
    if !compressed {
        return Ok(writer.bytes);
    }

    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder
        .write_all(&writer.bytes)
        .and_then(|()| encoder.finish())
        .map_err(|why| error(why.to_string()))
}

/// The value that some bytes stand for. An error says what is wrong with the file, as "it".
pub fn decode(
    bytes: &[u8],
    compressed: bool,
    model_values: &[String],
    conditions: &mut dyn Conditions,
) -> Result {
    let uncompressed;
    let bytes = match (compressed, bytes.starts_with(&GZIP_START)) {
        (false, false) => bytes,
        (false, true) => return Err(error("it is compressed, so the last argument must be TRUE")),
        (true, false) => {
            return Err(error("it is not compressed with gzip, as the argument TRUE says"));
        }
        (true, true) => {
            uncompressed = uncompress(bytes)?;
            &uncompressed
        }
    };

    let mut reader = Reader {
        rest: bytes,
        numbered: Vec::new(),
        model_values,
        conditions,
    };
    let value = reader.value(0)?;
    if reader.rest.is_empty() {
        Ok(value)
    } else {
        Err(damaged("it goes on after its value"))
    }
}

fn uncompress(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut uncompressed = Vec::new();
    let mut decoder = MultiGzDecoder::new(bytes).take(MAX_UNCOMPRESSED);
    decoder
        .read_to_end(&mut uncompressed)
        .map_err(|why| damaged(&why.to_string()))?;

    if decoder.limit() == 0 {
        return Err(error(format!(
            "it holds more than the limit of {} GiB",
            MAX_UNCOMPRESSED >> 30
        )));
    }
    Ok(uncompressed)
}

fn damaged(why: &str) -> Box<Error> {
    error(format!("it is damaged, or not in TLC's binary format: {why}"))
}

/// What a number stands for. TLC cannot take a field's name for a string, or a string for a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Numbered {
    Value(Value),
    Name(Value),
}

struct Writer<'a> {
    bytes: Vec<u8>,
    /// The number of each item that has been written.
    numbers: FxHashMap<Numbered, usize>,
    model_values: &'a [String],
}

impl Writer<'_> {
    fn value(&mut self, value: Value) -> Result<()> {
        match value.kind() {
            Kind::Boolean => self.bytes.extend([BOOLEAN, u8::from(value == Value::TRUE)]),
            Kind::Integer | Kind::Big => {
                let number = i32::try_from(integer::to_big(value)?);
                self.bytes.push(INTEGER);
                self.int(number.map_err(|_| expected("an integer of 32 bits", value))?);
            }
            Kind::Model => self.model_value(value)?,
            _ if self.refer_to(Numbered::Value(value)) => {}
            Kind::String => self.string(value)?,
            _ => deep(|| self.compound(value))?,
        }
        Ok(())
    }

    /// Writes a set or a function. TLC has an order of its own, so they are marked as not sorted: a
    /// set and a record by a negative size.
    fn compound(&mut self, value: Value) -> Result<()> {
        match value.kind() {
            Kind::Tuple => {
                self.bytes.push(TUPLE);
                self.natural(value.items().len());
                value.items().iter().try_for_each(|&item| self.value(item))
            }
            Kind::Set => {
                self.bytes.push(SET);
                self.int(-(value.items().len() as i32));
                value.items().iter().try_for_each(|&item| self.value(item))
            }
            Kind::Function if value.is_record() => {
                self.bytes.push(RECORD);
                self.int(-(value.values().len() as i32));
                for (name, field) in value.pairs()? {
                    if !self.refer_to(Numbered::Name(name)) {
                        self.string(name)?;
                    }
                    self.value(field)?;
                }
                Ok(())
            }
            Kind::Function => {
                self.bytes.push(FUNCTION);
                self.natural(value.values().len());
                self.bytes.push(UNSORTED_KEYS);
                for (key, image) in value.pairs()? {
                    self.value(key)?;
                    self.value(image)?;
                }
                Ok(())
            }
            _ => Err(expected("a finite value", value)),
        }
    }

    /// Writes a reference if the item has been written before. Otherwise it gives the item the next
    /// number.
    fn refer_to(&mut self, item: Numbered) -> bool {
        let Some(&number) = self.numbers.get(&item) else {
            self.numbers.insert(item, self.numbers.len());
            return false;
        };
        self.bytes.push(REFERENCE);
        self.natural(number);
        true
    }

    fn model_value(&mut self, value: Value) -> Result<()> {
        let place = self.model_values.iter().position(|name| Some(name.as_str()) == value.text());
        let place = place.and_then(|place| i16::try_from(place).ok()).ok_or_else(|| {
            error(format!(
                "TLC's binary format has only the model values of the configuration, and \
                 {value} is not one"
            ))
        })?;
        self.bytes.push(MODEL_VALUE);
        self.bytes.extend(place.to_be_bytes());
        Ok(())
    }

    fn string(&mut self, string: Value) -> Result<()> {
        let text = string.text().filter(|text| text.is_ascii()).ok_or_else(|| {
            error(format!(
                "TLC's binary format keeps only ASCII, so {} would come back changed",
                string.brief()
            ))
        })?;
        self.bytes.push(STRING);

        // The string's place in two tables of the process that wrote it. A reader skips both.
        self.int(0);
        self.int(-1);

        self.int(text.len() as i32);
        self.bytes.extend(text.as_bytes());
        Ok(())
    }

    fn int(&mut self, number: i32) {
        self.bytes.extend(number.to_be_bytes());
    }

    /// Writes a size or a number: in two bytes if it fits in them, or else its negation in four.
    fn natural(&mut self, number: usize) {
        match i16::try_from(number) {
            Ok(short) => self.bytes.extend(short.to_be_bytes()),
            Err(_) => self.int(-(number as i32)),
        }
    }
}

struct Reader<'a> {
    /// The bytes that have not been read yet.
    rest: &'a [u8],
    /// What each number stands for. A compound is missing here until its end has been read.
    numbered: Vec<Option<Value>>,
    model_values: &'a [String],
    conditions: &'a mut dyn Conditions,
}

impl Reader<'_> {
    fn value(&mut self, depth: usize) -> Result {
        if depth > MAX_NESTING {
            return Err(error(format!(
                "its value is nested deeper than the limit of {MAX_NESTING} levels"
            )));
        }
        limits::check_memory()?;

        match self.byte()? {
            BOOLEAN => match self.byte()? {
                truth @ (0 | 1) => Ok(Value::boolean(truth == 1)),
                _ => Err(damaged("a Boolean is neither true nor false")),
            },
            INTEGER => Ok(Value::integer(self.int()?.into())),
            MODEL_VALUE => self.model_value(),
            INTERVAL => {
                let low = Value::integer(self.int()?.into());
                let high = Value::integer(self.int()?.into());
                symbolic::settle(symbolic::range(low, high)?, self.conditions)
            }
            REFERENCE => {
                let number = self.natural()?;
                match self.numbered.get(number) {
                    Some(&Some(value)) => Ok(value),
                    _ => Err(damaged("a reference leads nowhere")),
                }
            }
            tag => {
                let number = self.numbered.len();
                self.numbered.push(None);
                let value = deep(|| self.numbered_value(tag, depth + 1))?;
                self.numbered[number] = Some(value);
                Ok(value)
            }
        }
    }

    /// Reads a string or a compound, after its tag.
    fn numbered_value(&mut self, tag: u8, depth: usize) -> Result {
        match tag {
            STRING => self.string(),
            TUPLE => {
                let length = self.natural()?;
                Ok(Value::tuple(&self.values(length, depth)?))
            }
            SET => {
                let size = self.int()?.unsigned_abs() as usize;
                Ok(set::from_items(self.values(size, depth)?))
            }
            RECORD => {
                let size = self.int()?.unsigned_abs() as usize;
                let record = self.pairs(size, depth)?;
                if size == 0 || record.is_record() {
                    Ok(record)
                } else {
                    Err(damaged("a field has no name"))
                }
            }
            FUNCTION => self.function(depth),
            _ => Err(damaged(&format!("no value has the tag {tag}"))),
        }
    }

    fn function(&mut self, depth: usize) -> Result {
        let size = self.natural()?;
        match self.byte()? {
            SORTED_KEYS | UNSORTED_KEYS => self.pairs(size, depth),
            INTERVAL_DOMAIN => {
                let low = i64::from(self.int()?);
                let high = i64::from(self.int()?);
                if (high - low + 1).max(0) != size as i64 {
                    return Err(damaged("a function's size is not that of its domain"));
                }
                let values = self.values(size, depth)?;
                Ok(Value::from_pairs((low..=high).map(Value::integer).zip(values).collect()))
            }
            _ => Err(damaged("a function has no domain")),
        }
    }

    /// A function whose keys and values come in turn.
    fn pairs(&mut self, size: usize, depth: usize) -> Result {
        let mut pairs = Vec::new();
        for _ in 0..size {
            let key = self.value(depth)?;
            pairs.push((key, self.value(depth)?));
        }

        let function = Value::from_pairs(pairs);
        if function.values().len() == size {
            Ok(function)
        } else {
            Err(damaged("a function has a key twice"))
        }
    }

    /// Reads some values. No room is set aside for them, as the count may be damaged.
    fn values(&mut self, count: usize, depth: usize) -> Result<Values> {
        let mut values = Values::new();
        for _ in 0..count {
            values.push(self.value(depth)?);
        }
        Ok(values)
    }

    fn model_value(&mut self) -> Result {
        let place = usize::from(u16::from_be_bytes(self.array()?));
        self.model_values.get(place).map(|name| Value::model(name)).ok_or_else(|| {
            let known = self.model_values.len();
            error(format!(
                "it has model value number {} of the configuration that wrote it, but this one \
                 has {known}",
                place + 1
            ))
        })
    }

    fn string(&mut self) -> Result {
        let _places_in_the_writer: [u8; 8] = self.array()?;
        let length = self.int()? as u32 as usize;
        let bytes = self.rest.split_off(..length).ok_or_else(cut_short)?;

        // TLC writes the low byte of each character, and reads it as a signed number of 16 bits.
        let units: Vec<u16> = bytes.iter().map(|&byte| byte as i8 as u16).collect();
        limits::text(&[&String::from_utf16_lossy(&units)])
    }

    /// Reads what [`Writer::natural`] writes.
    fn natural(&mut self) -> Result<usize> {
        let [first, second] = self.array()?;
        if let Ok(short) = usize::try_from(i16::from_be_bytes([first, second])) {
            return Ok(short);
        }
        let [third, fourth] = self.array()?;
        Ok(i32::from_be_bytes([first, second, third, fourth]).unsigned_abs() as usize)
    }

    fn int(&mut self) -> Result<i32> {
        self.array().map(i32::from_be_bytes)
    }

    fn byte(&mut self) -> Result<u8> {
        self.array().map(u8::from_be_bytes)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (bytes, rest) = self.rest.split_first_chunk().ok_or_else(cut_short)?;
        self.rest = rest;
        Ok(*bytes)
    }
}

fn cut_short() -> Box<Error> {
    damaged("it ends in the middle of a value")
}
