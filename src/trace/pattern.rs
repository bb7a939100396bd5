//! A value as a trace's file gives it. JSON says less than TLA+ does, so a pattern may fit several
//! values.

use rustc_hash::FxHashSet;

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

impl Pattern {
    /// The pattern of the one value that `text` spells, if it is a literal as TLC or tlars prints
    /// it.
    pub(super) fn of_literal(text: &str) -> Option<Pattern> {
        let expr = crate::syntax::parse_expression(text, FileId::default()).ok()?;
        Some(Pattern::Exact(literal(&expr)?.keep()))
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
