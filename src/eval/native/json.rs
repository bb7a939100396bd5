//! Values to and from JSON.

use serde_json::Value as Json;

use super::io::{read, write};
use super::{Native, native, string};
use crate::eval::facts::Traits;
use crate::value::{Kind, Result, Value, Values, error, expected, integer};

pub static OPERATORS: &[Native] = &[
    native("ToJson", 1, |_, args| Ok(text(&to_json(args[0])?))),
    native("ToJsonArray", 1, |_, args| match to_json(args[0])? {
        json @ Json::Array(_) => Ok(text(&json)),
        _ => Err(expected("a sequence or a set", args[0])),
    }),
    native("ToJsonObject", 1, |_, args| match to_json(args[0])? {
        Json::Array(items) if args[0].is_function() => {
            Ok(text(&items.into_iter().enumerate().map(|(at, item)| (at.to_string(), item)).collect()))
        }
        json @ Json::Object(_) => Ok(text(&json)),
        _ => Err(expected("a function", args[0])),
    }),
    native("JsonSerialize", 2, |m, args| write(m, string(args[0])?, &format!("{}\n", to_json(args[1])?), false))
        .with(Traits::EFFECT),
    native("ndJsonSerialize", 2, |m, args| write(m, string(args[0])?, &lines(args[1])?, false)).with(Traits::EFFECT),
    native("JsonDeserialize", 1, |m, args| parse(&read(m, string(args[0])?)?)).with(Traits::EFFECT),
    native("ndJsonDeserialize", 1, |m, args| {
        let text = read(m, string(args[0])?)?;
        Ok(Value::tuple(&text.lines().filter(|line| !line.trim().is_empty()).map(parse).collect::<Result<Values>>()?))
    })
    .with(Traits::EFFECT),
];

fn text(json: &Json) -> Value {
    Value::string(&json.to_string())
}

/// One line of JSON for each item of a sequence.
pub(super) fn lines(sequence: Value) -> Result<String> {
    sequence.sequence()?.iter().map(|&item| Ok(format!("{}\n", to_json(item)?))).collect()
}

fn to_json(value: Value) -> Result<Json> {
    Ok(match value.kind() {
        Kind::Boolean => value.truth()?.into(),
        Kind::Integer | Kind::Big => {
            i64::try_from(integer::to_big(value)?).map_err(|_| expected("an integer of 64 bits", value))?.into()
        }
        Kind::String | Kind::Model => value.text().into(),
        Kind::Tuple | Kind::Set => value.items().iter().map(|&item| to_json(item)).collect::<Result<_>>()?,
        Kind::Function => {
            let name = |key: Value| key.text().map_or_else(|| key.to_string(), str::to_owned);
            value.pairs()?.map(|(key, value)| Ok((name(key), to_json(value)?))).collect::<Result<_>>()?
        }
        _ => return Err(expected("a finite value", value)),
    })
}

fn parse(text: &str) -> Result {
    from_json(&serde_json::from_str(text).map_err(|why| error(format!("the file is not JSON: {why}")))?)
}

fn from_json(json: &Json) -> Result {
    match json {
        Json::Bool(truth) => Ok(Value::boolean(*truth)),
        Json::String(text) => Ok(Value::string(text)),
        Json::Array(items) => Ok(Value::tuple(&items.iter().map(from_json).collect::<Result<Values>>()?)),
        Json::Object(fields) => Ok(Value::record(
            fields.iter().map(|(name, value)| Ok((name.as_str(), from_json(value)?))).collect::<Result<Vec<_>>>()?,
        )),
        _ => json
            .as_i64()
            .map(Value::integer)
            .ok_or_else(|| error(format!("the JSON value {json} has no counterpart in TLA+"))),
    }
}
