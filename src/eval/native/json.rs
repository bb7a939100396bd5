//! Values to and from JSON, as TLC converts them.

use jsonc_parser::{JsonValue, ParseOptions};
use num_bigint::BigInt;
use serde_json::Value as Json;

use super::files::{WriteMode, read_text, write};
use super::text::{bare, string};
use crate::eval::node::{Loop, Native, Op, Traits, Tree, native};
use crate::value::{Kind, Result, Value, Values, deep, error, expected, integer};

/// The operators of the module Json.
pub static OPERATORS: &[Native] = &[
    native("ToJson", 1, |_, args| to_string(args[0])),
    native("ToJsonArray", 1, |_, args| match args[0].kind() {
        Kind::Tuple | Kind::Set | Kind::Function => to_string(args[0]),
        _ => Err(expected("a sequence or a set", args[0])),
    }),
    native(TO_JSON_OBJECT, 1, |_, args| to_object(args[0])),
    native("JsonSerialize", 2, |m, args| {
        let path = string(args[0])?;
        write(m, path, text(&to_json(args[1])?), WriteMode::Replace)
    })
    .with(Traits::EFFECT),
    native("ndJsonSerialize", 2, |m, args| {
        let path = string(args[0])?;
        write(m, path, lines(args[1])?, WriteMode::Replace)
    })
    .with(Traits::EFFECT),
    native("JsonDeserialize", 1, |m, args| {
        let path = string(args[0])?;
        parse(&read_text(m, path)?, path, 1)
    })
    .with(Traits::EFFECT),
    native("ndJsonDeserialize", 1, |m, args| {
        let path = string(args[0])?;
        parse_lines(&read_text(m, path)?, path)
    })
    .with(Traits::EFFECT),
];

const TO_JSON_OBJECT: &str = "ToJsonObject";

/// `ToJsonObject` of something that is written as a function, which gives an array if its domain is
/// `1..n`.
static FUNCTION_TO_JSON: Native = native(TO_JSON_OBJECT, 1, |_, args| match args[0].kind() {
    Kind::Tuple => to_string(args[0]),
    _ => to_object(args[0]),
});

/// The form of a native operator that fits the text of its arguments.
///
/// TLC's `ToJsonObject` tells `<<5>>` from `[i \in {1} |-> 5]`. They are one value, so only the
/// text can tell here.
pub(super) fn variant(native: &'static Native, args: &[Tree]) -> &'static Native {
    match args {
        [argument] if native.name == TO_JSON_OBJECT && is_written_as_function(argument) => {
            &FUNCTION_TO_JSON
        }
        _ => native,
    }
}

fn is_written_as_function(mut tree: &Tree) -> bool {
    loop {
        tree = tree.core();
        match tree.op {
            Op::Lazy(_) | Op::Except(_) => tree = &tree.args[0],
            Op::Native(native) => return matches!(native.name, ":>" | "@@"),
            Op::Loop(Loop::Function, _) => return true,
            _ => return false,
        }
    }
}

fn to_string(value: Value) -> Result {
    Ok(Value::string(&text(&to_json(value)?)))
}

/// A function as the text of a JSON object. The items of a sequence get the keys 0, 1 and so on.
fn to_object(function: Value) -> Result {
    let object = match to_json(function)? {
        Json::Array(items) if function.is_function() => {
            let numbered = items.into_iter().enumerate();
            numbered.map(|(index, item)| (index.to_string(), item)).collect()
        }
        object @ Json::Object(_) => object,
        _ => return Err(expected("a function", function)),
    };
    Ok(Value::string(&text(&object)))
}

/// One line of JSON for each item of a sequence.
pub(super) fn lines(sequence: Value) -> Result<String> {
    let mut lines = String::new();
    for &item in sequence.sequence()? {
        lines += &text(&to_json(item)?);
        lines.push('\n');
    }
    Ok(lines)
}

/// JSON as text. Unicode's separators of lines and paragraphs are escaped, so that it is one line
/// to every reader.
fn text(json: &Json) -> String {
    json.to_string().replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029")
}

fn to_json(value: Value) -> Result<Json> {
    let inner = |value| deep(|| to_json(value));
    Ok(match value.kind() {
        Kind::Boolean => value.truth()?.into(),
        Kind::Integer | Kind::Big => {
            let number = i64::try_from(integer::to_big(value)?);
            number.map_err(|_| expected("an integer of 64 bits", value))?.into()
        }
        Kind::String | Kind::Model => value.text().into(),
        Kind::Tuple | Kind::Set => {
            value.items().iter().map(|&item| inner(item)).collect::<Result<_>>()?
        }
        Kind::Function => {
            let fields = value.pairs()?.map(|(key, value)| Ok((bare(key), inner(value)?)));
            fields.collect::<Result<_>>()?
        }
        _ => return Err(expected("a finite value", value)),
    })
}

/// The departures from strict JSON that TLC allows too, and to which it gives the same meaning.
const DIALECT: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_loose_object_property_names: true,
    allow_single_quoted_strings: true,
    allow_non_finite_numbers: true,
    allow_trailing_commas: false,
    allow_missing_commas: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_extended_string_escapes: false,
};

/// The sequence of the values on the lines of a file, other than the blank ones.
fn parse_lines(text: &str, path: &str) -> Result {
    let mut values = Values::new();
    for (number, line) in (1..).zip(text.lines()) {
        if !line.trim().is_empty() {
            values.push(parse(line, path, number)?);
        }
    }
    Ok(Value::tuple(&values))
}

/// The value of some JSON, which is the part of a file from `first_line` on.
fn parse(text: &str, path: &str, first_line: usize) -> Result {
    let without_byte_order_mark = text.trim_start_matches('\u{FEFF}');
    let json = match jsonc_parser::parse_to_value(without_byte_order_mark, &DIALECT) {
        Ok(Some(json)) => json,
        Ok(None) => {
            return Err(error(format!("{path} is not JSON: it has no value in line {first_line}")));
        }
        Err(why) => {
            let line = first_line + why.line_display() - 1;
            let column = why.column_display();
            let why = why.kind();
            return Err(error(format!(
                "{path} is not JSON: {why}, in line {line}, column {column}"
            )));
        }
    };

    from_json(json).map_err(|why| {
        error(format!("cannot use the JSON that starts in line {first_line} of {path}: {why}"))
    })
}

fn from_json(json: JsonValue) -> Result {
    let inner = |json| deep(|| from_json(json));
    match json {
        JsonValue::Null => Err(error("null has no counterpart in TLA+")),
        JsonValue::Boolean(truth) => Ok(Value::boolean(truth)),
        JsonValue::String(text) => Ok(Value::string(&text)),
        JsonValue::Number(word) if word.ends_with("NaN") || word.ends_with("Infinity") => {
            Ok(Value::string(word))
        }
        JsonValue::Number(number) => whole_part(number),
        JsonValue::Array(items) => {
            Ok(Value::tuple(&items.into_iter().map(inner).collect::<Result<Values>>()?))
        }
        JsonValue::Object(fields) => {
            let pairs = fields
                .into_iter()
                .map(|(name, value)| Ok((Value::string(&name), inner(value)?)));
            Ok(Value::from_pairs(pairs.collect::<Result<_>>()?))
        }
    }
}

/// A number without its fraction, so rounded towards zero. It is worked out from the digits, and is
/// exact.
fn whole_part(number: &str) -> Result {
    if let Ok(small) = number.parse() {
        return Ok(Value::integer(small));
    }

    let too_large = || error(format!("the number {number:.40} is too large"));
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let exponent: i32 = exponent.parse().map_err(|_| too_large())?;
    let unsigned = mantissa.trim_start_matches('-');
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));

    // The exponent moves the point. A decimal digit takes more than three binary ones.
    let length = (whole.len() as i64 + i64::from(exponent)).max(0) as usize;
    if length as u64 > integer::MAX_BITS / 3 {
        return Err(too_large());
    }

    let padded = whole.chars().chain(fraction.chars()).chain(std::iter::repeat('0'));
    let digits: String = padded.take(length).collect();
    let sign = if number.starts_with('-') { "-" } else { "" };
    let value: BigInt = format!("{sign}0{digits}")
        .parse()
        .map_err(|_| error(format!("{number:.40} is no number")))?;
    integer::from_big(&value)
}
