//! A value as a trace's file gives it. JSON says less than TLA+ does, so a pattern may fit several
//! values.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;
use serde_json::Value as Json;

use crate::base::source::FileId;
use crate::syntax::ast::{Expr, ExprKind};
use crate::value::{Kind, Value, integer, set, symbolic};

pub enum Pattern {
    Exact(Value),
    /// A string, or a model value.
    Word(String),
    /// A set, or a sequence.
    List(Vec<Pattern>),
    Set(Vec<Pattern>),
    Tuple(Vec<Pattern>),
    Function(Vec<(Pattern, Pattern)>),
    /// A key in TLC's JSON: a word, or else the text of any other value.
    Key(String, Option<Box<Pattern>>),
    /// The text of a value that has no other form, such as `Nat`.
    Text(String),
}

pub type Read<T = Pattern> = Result<T, String>;

pub fn array(json: &Json) -> Read<&[Json]> {
    json.as_array()
        .map(Vec::as_slice)
        .ok_or_else(|| format!("{} stands where an array should", brief(json)))
}

fn brief(json: &Json) -> String {
    json.to_string().chars().take(60).collect()
}

fn whole_number(number: &BigInt) -> Read {
    integer::from_big(number)
        .map(|value| Pattern::Exact(value.keep()))
        .map_err(|why| why.to_string())
}

fn atom(json: &Json) -> Read {
    match json {
        Json::Bool(truth) => Ok(Pattern::Exact(Value::boolean(*truth))),
        Json::String(text) => Ok(Pattern::Word(text.clone())),
        _ => whole_number(
            &json
                .to_string()
                .parse()
                .map_err(|_| format!("{} is no value of TLA+", brief(json)))?,
        ),
    }
}

impl Pattern {
    pub fn of_itf(json: &Json) -> Read {
        let all =
            |items: &Json| array(items)?.iter().map(Pattern::of_itf).collect::<Read<Vec<_>>>();
        let Json::Object(fields) = json else {
            return if json.is_array() {
                all(json).map(Pattern::Tuple)
            } else {
                atom(json)
            };
        };

        let pair = |pair: &Json| match <[Pattern; 2]>::try_from(all(pair)?) {
            Ok([key, value]) => Ok((key, value)),
            Err(_) => Err(format!("{} stands where a key and a value should", brief(pair))),
        };
        let field = |(name, value): (&String, &Json)| {
            Ok((Pattern::Exact(Value::string(name)), Pattern::of_itf(value)?))
        };
        match fields
            .iter()
            .find(|field| field.0.starts_with('#'))
            .map(|(tag, inner)| (tag.as_str(), inner))
        {
            None => fields.iter().map(field).collect::<Read<_>>().map(Pattern::Function),
            Some(("#bigint", Json::String(digits))) => {
                whole_number(&digits.parse().map_err(|_| format!("{} is no integer", brief(json)))?)
            }
            Some(("#tup", items)) => all(items).map(Pattern::Tuple),
            Some(("#set", items)) => all(items).map(Pattern::Set),
            Some(("#map", pairs)) => {
                array(pairs)?.iter().map(pair).collect::<Read<_>>().map(Pattern::Function)
            }
            Some(("#unserializable", Json::String(text))) => Ok(Pattern::Text(text.clone())),
            Some(_) => Err(format!("{} is no value of ITF", brief(json))),
        }
    }

    pub fn of_tlc(json: &Json) -> Read {
        let entry = |(key, value): (&String, &Json)| {
            let other = parsed(key)
                .filter(|key| !matches!(key, Pattern::Exact(atom) if atom.text().is_some()));
            Ok((Pattern::Key(key.clone(), other.map(Box::new)), Pattern::of_tlc(value)?))
        };
        match json {
            Json::Array(items) => {
                items.iter().map(Pattern::of_tlc).collect::<Read<_>>().map(Pattern::List)
            }
            Json::Object(fields) => {
                fields.iter().map(entry).collect::<Read<_>>().map(Pattern::Function)
            }
            _ => atom(json),
        }
    }

    /// From TLA+ text, as tlars saves a value.
    pub fn of_text(json: &Json) -> Read {
        let text = json
            .as_str()
            .ok_or_else(|| format!("{} stands where a string should", brief(json)))?;
        Ok(parsed(text).unwrap_or_else(|| Pattern::Text(text.to_owned())))
    }

    pub fn fits(&self, value: Value) -> bool {
        let kind = value.kind();
        let items = value.items();
        let in_order = |parts: &[Pattern]| {
            parts.len() == items.len()
                && parts.iter().zip(items).all(|(part, &item)| part.fits(item))
        };
        let in_any_order = |parts: &[Pattern]| covers(parts, items, |part, &item| part.fits(item));
        match self {
            Pattern::Exact(exact) => *exact == value.keep(),
            Pattern::Word(word) => is_named(value, word),
            Pattern::List(parts) | Pattern::Tuple(parts) if kind == Kind::Tuple => in_order(parts),
            Pattern::List(parts) | Pattern::Set(parts) if kind == Kind::Set => in_any_order(parts),
            Pattern::List(_) | Pattern::Tuple(_) | Pattern::Set(_) => false,
            Pattern::Function(entries) => value.pairs().is_ok_and(|pairs| {
                covers(entries, &pairs.collect::<Vec<_>>(), |entry, pair| {
                    entry.0.fits(pair.0) && entry.1.fits(pair.1)
                })
            }),
            Pattern::Key(word, other) => {
                is_named(value, word) || other.as_ref().is_some_and(|other| other.fits(value))
            }
            Pattern::Text(text) => *text == value.to_string(),
        }
    }

    /// Whether the file says of each compound which kind it is.
    pub fn is_typed(&self) -> bool {
        match self {
            Pattern::Exact(_) | Pattern::Word(_) => true,
            Pattern::Set(parts) | Pattern::Tuple(parts) => parts.iter().all(Pattern::is_typed),
            Pattern::Function(entries) => {
                entries.iter().all(|entry| entry.0.is_typed() && entry.1.is_typed())
            }
            Pattern::List(_) | Pattern::Key(..) | Pattern::Text(_) => false,
        }
    }

    /// The value that is most likely meant, given some that have stood in its place, and the
    /// model's values.
    pub fn guess(&self, like: &[Value], models: &FxHashSet<Value>) -> Value {
        if let Some(&same) = like.iter().find(|&&value| self.fits(value)) {
            return same;
        }

        let is_set = |value: &Value| value.kind() == Kind::Set;
        let inner = |value: &Value| {
            if is_set(value) || value.is_function() {
                value.values()
            } else {
                &[]
            }
        };
        let each = |parts: &[Pattern]| {
            let like: Vec<Value> = like.iter().flat_map(inner).copied().collect();
            parts
                .iter()
                .map(|part| part.guess(&like, models))
                .collect::<crate::value::Values>()
        };
        match self {
            Pattern::Exact(value) => *value,
            Pattern::Key(_, Some(other)) => other.guess(like, models),
            Pattern::Word(word) | Pattern::Key(word, None) => models
                .iter()
                .copied()
                .find(|&model| is_named(model, word))
                .unwrap_or_else(|| Value::string(word)),
            Pattern::List(parts) if !like.first().is_some_and(is_set) => Value::tuple(&each(parts)),
            Pattern::Tuple(parts) => Value::tuple(&each(parts)),
            Pattern::List(parts) | Pattern::Set(parts) => set::from_items(each(parts)),
            Pattern::Function(entries) => {
                let keys: Vec<Value> = like
                    .iter()
                    .flat_map(|value| value.pairs().into_iter().flatten())
                    .map(|pair| pair.0)
                    .collect();
                let pair = |(key, value): &(Pattern, Pattern)| {
                    let key = key.guess(&keys, models);
                    let like: Vec<Value> =
                        like.iter().filter_map(|function| function.apply(key).ok()).collect();
                    (key, value.guess(&like, models))
                };
                Value::from_pairs(entries.iter().map(pair).collect())
            }
            // It prints as the text.
            Pattern::Text(text) => Value::model(text),
        }
    }
}

/// Apalache writes the model value `n1` as `ModelValue_n1`, or with its type, as `n1_OF_NODE`.
fn is_named(value: Value, word: &str) -> bool {
    value.text().is_some_and(|text| {
        let is_decorated = || {
            word.strip_prefix("ModelValue_") == Some(text)
                || word.strip_prefix(text).is_some_and(|rest| rest.starts_with("_OF_"))
        };
        text == word || value.kind() == Kind::Model && is_decorated()
    })
}

/// Whether each on either side fits one on the other. The search starts at the same place, which is
/// mostly right.
fn covers<A, B>(these: &[A], those: &[B], fit: impl Fn(&A, &B) -> bool) -> bool {
    let mut met = vec![false; those.len()];
    let has_partner = |(at, this): (usize, &A)| {
        let found = (0..those.len())
            .map(|step| (at + step) % those.len())
            .find(|&other| fit(this, &those[other]));
        found.inspect(|&other| met[other] = true).is_some()
    };
    these.len() >= those.len()
        && these.iter().enumerate().all(has_partner)
        && those
            .iter()
            .zip(met)
            .all(|(that, met)| met || these.iter().any(|this| fit(this, that)))
}

fn parsed(text: &str) -> Option<Pattern> {
    literal(&crate::syntax::parse_expression(text, FileId::default()).ok()?)
        .map(|value| Pattern::Exact(value.keep()))
}

/// The value that TLC or tlars printed as this expression.
fn literal(expr: &Expr) -> Option<Value> {
    let all = |items: &[Expr]| items.iter().map(literal).collect::<Option<crate::value::Values>>();
    Some(match &expr.kind {
        ExprKind::Integer(number) => integer::from_big(number).ok()?,
        ExprKind::String(text) => Value::string(text),
        ExprKind::Parenthesised(inner) => literal(inner)?,
        ExprKind::Set(items) => set::from_items(all(items)?),
        ExprKind::Tuple(items) => Value::tuple(&all(items)?),
        ExprKind::Record(fields) => Value::record(
            fields
                .iter()
                .map(|(name, value)| Some((&*name.text, literal(value)?)))
                .collect::<Option<Vec<_>>>()?,
        ),
        ExprKind::Apply(name, operands) | ExprKind::Operator(name, operands) => {
            match (name.text.as_str(), &all(operands)?[..]) {
                ("TRUE", []) => Value::TRUE,
                ("FALSE", []) => Value::FALSE,
                ("BOOLEAN" | "Nat" | "Int" | "Real" | "STRING", []) => return None,
                (name, []) => Value::model(name),
                ("-.", &[number]) => integer::subtract(Value::count(0), number).ok()?,
                ("..", &[low, high]) => listed(low, high)?,
                (":>", &[key, value]) => Value::from_pairs(vec![(key, value)]),
                ("@@", parts) => Value::from_pairs(
                    parts.iter().flat_map(|part| part.pairs()).flatten().collect(),
                ),
                _ => return None,
            }
        }
        _ => return None,
    })
}

fn listed(low: Value, high: Value) -> Option<Value> {
    let (low, high) = low.as_small().zip(high.as_small())?;
    (high - low < symbolic::MAX_LISTED as i64)
        .then(|| set::from_items((low..=high).map(Value::integer).collect()))
}
