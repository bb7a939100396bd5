//! A value as a trace's file gives it. JSON says less than TLA+ does, so a pattern may fit several
//! values.

use rustc_hash::FxHashSet;

use crate::base::source::FileId;
use crate::syntax::ast::{Expr, ExprKind};
use crate::value::{Kind, Value, Values, integer, set, symbolic};

/// What a file says about a value.
pub enum Pattern {
    /// This value and no other.
    Exact(Value),
    /// A string, or a model value.
    Word(String),
    /// A set, or a sequence.
    List(Vec<Pattern>),
    Set(Vec<Pattern>),
    Tuple(Vec<Pattern>),
    /// A function or a record, by its keys and values.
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

    /// Whether the file could mean this value.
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
            Pattern::Function(entries) => fits_function(entries, value),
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
                entries.iter().all(|(key, value)| key.is_typed() && value.is_typed())
            }
            Pattern::List(_) | Pattern::Key(..) | Pattern::Text(_) => false,
        }
    }

    /// The value that is most likely meant. `examples` are values that have stood in its place,
    /// and `models` are the spec's model values.
    pub fn guess(&self, examples: &[Value], models: &FxHashSet<Value>) -> Value {
        if let Some(&same) = examples.iter().find(|&&value| self.fits(value)) {
            return same;
        }

        let guess_all = |parts: &[Pattern]| guess_items(parts, examples, models);
        match self {
            Pattern::Exact(value) => *value,
            Pattern::Key(_, Some(other)) => other.guess(examples, models),
            Pattern::Word(word) | Pattern::Key(word, None) => {
                let model = models.iter().copied().find(|&model| is_named(model, word));
                model.unwrap_or_else(|| Value::string(word))
            }
            Pattern::List(parts) if examples.first().is_some_and(is_set) => {
                set::from_items(guess_all(parts))
            }
            Pattern::List(parts) | Pattern::Tuple(parts) => Value::tuple(&guess_all(parts)),
            Pattern::Set(parts) => set::from_items(guess_all(parts)),
            Pattern::Function(entries) => guess_function(entries, examples, models),
            // A model value prints as its name, so this one prints as the text.
            Pattern::Text(text) => Value::model(text),
        }
    }
}

fn fits_function(entries: &[(Pattern, Pattern)], function: Value) -> bool {
    let Ok(pairs) = function.pairs() else { return false };
    let pairs: Vec<(Value, Value)> = pairs.collect();
    covers(entries, &pairs, |(key_pattern, value_pattern), &(key, value)| {
        key_pattern.fits(key) && value_pattern.fits(value)
    })
}

/// Guesses the items of a set or a tuple, from the items of the examples.
fn guess_items(parts: &[Pattern], examples: &[Value], models: &FxHashSet<Value>) -> Values {
    let compounds = examples.iter().filter(|value| is_set(value) || value.is_function());
    let items: Vec<Value> = compounds.flat_map(|value| value.values()).copied().collect();
    parts.iter().map(|part| part.guess(&items, models)).collect()
}

/// Guesses each key from the keys of the examples, and its value from what they have at that key.
fn guess_function(
    entries: &[(Pattern, Pattern)],
    examples: &[Value],
    models: &FxHashSet<Value>,
) -> Value {
    let known_pairs = examples.iter().filter_map(|example| example.pairs().ok()).flatten();
    let known_keys: Vec<Value> = known_pairs.map(|(key, _)| key).collect();

    let mut pairs = Vec::new();
    for (key, value) in entries {
        let key = key.guess(&known_keys, models);
        let known_values: Vec<Value> =
            examples.iter().filter_map(|example| example.apply(key).ok()).collect();
        pairs.push((key, value.guess(&known_values, models)));
    }
    Value::from_pairs(pairs)
}

fn is_set(value: &Value) -> bool {
    value.kind() == Kind::Set
}

/// Whether `word` spells a string or a model value.
fn is_named(value: Value, word: &str) -> bool {
    let Some(text) = value.text() else { return false };
    text == word || (value.kind() == Kind::Model && is_apalache_name(word, text))
}

/// Apalache writes the model value `n1` as `ModelValue_n1`, or with its type, as `n1_OF_NODE`.
fn is_apalache_name(word: &str, model: &str) -> bool {
    word.strip_prefix("ModelValue_") == Some(model)
        || word.strip_prefix(model).is_some_and(|rest| rest.starts_with("_OF_"))
}

/// Whether each pattern fits some item, and each item some pattern. A file may repeat an item, but
/// never has fewer than there are.
fn covers<P, I>(patterns: &[P], items: &[I], fits: impl Fn(&P, &I) -> bool) -> bool {
    if patterns.len() < items.len() {
        return false;
    }

    // The search for an item starts at the pattern's own index, which is mostly right.
    let mut matched = vec![false; items.len()];
    for (start, pattern) in patterns.iter().enumerate() {
        let mut indices = (0..items.len()).map(|offset| (start + offset) % items.len());
        let Some(index) = indices.find(|&index| fits(pattern, &items[index])) else { return false };
        matched[index] = true;
    }

    // An item may have been passed over for another that the same pattern fits.
    let has_pattern = |item: &I| patterns.iter().any(|pattern| fits(pattern, item));
    items
        .iter()
        .zip(matched)
        .all(|(item, is_matched)| is_matched || has_pattern(item))
}

/// The value that TLC or tlars printed as this expression.
fn literal(expr: &Expr) -> Option<Value> {
    let all = |items: &[Expr]| items.iter().map(literal).collect::<Option<Values>>();
    match &expr.kind {
        ExprKind::Integer(number) => integer::from_big(number).ok(),
        ExprKind::String(text) => Some(Value::string(text)),
        ExprKind::Parenthesised(inner) => literal(inner),
        ExprKind::Set(items) => Some(set::from_items(all(items)?)),
        ExprKind::Tuple(items) => Some(Value::tuple(&all(items)?)),
        ExprKind::Record(fields) => {
            let mut values = Vec::new();
            for (name, value) in fields {
                values.push((name.text.as_str(), literal(value)?));
            }
            Some(Value::record(values))
        }
        ExprKind::Apply(name, operands) | ExprKind::Operator(name, operands) => {
            applied(&name.text, &all(operands)?)
        }
        _ => None,
    }
}

/// The value of a name, or of one of the few operators that printed values are written with.
fn applied(name: &str, operands: &[Value]) -> Option<Value> {
    match (name, operands) {
        ("TRUE", []) => Some(Value::TRUE),
        ("FALSE", []) => Some(Value::FALSE),
        ("BOOLEAN" | "Nat" | "Int" | "Real" | "STRING", []) => None,
        (name, []) => Some(Value::model(name)),
        ("-.", &[number]) => integer::subtract(Value::count(0), number).ok(),
        ("..", &[low, high]) => range(low.as_small()?, high.as_small()?),
        (":>", &[key, value]) => Some(Value::from_pairs(vec![(key, value)])),
        ("@@", functions) => {
            let pairs = functions.iter().filter_map(|function| function.pairs().ok()).flatten();
            Some(Value::from_pairs(pairs.collect()))
        }
        _ => None,
    }
}

/// The set `low..high`, if it is small enough to list.
fn range(low: i64, high: i64) -> Option<Value> {
    if high - low >= symbolic::MAX_LISTED as i64 {
        return None;
    }
    Some(set::from_items((low..=high).map(Value::integer).collect()))
}
