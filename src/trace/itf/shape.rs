//! How the functions at one place of a trace are written.
//!
//! ITF has three forms of function, and its readers take a place to have one type. In TLA+ a
//! function on `1..n` is a sequence and the empty one is a record too, so only all the values at a
//! place can tell which form fits.

use std::collections::BTreeMap;

use crate::value::{Kind, Value, deep};

/// The shape of a variable, or of a place inside one.
#[derive(Default)]
pub struct Shape {
    /// That of the elements, if some value is a set that has any.
    pub elements: Option<Box<Shape>>,
    /// Missing if no value is a function.
    pub form: Option<Form>,
}

pub enum Form {
    /// An array whose items are alike.
    Sequence(Box<Shape>),
    /// An array with a shape for each position.
    Tuple(Vec<Shape>),
    /// An object. Records with different fields, such as kinds of message, may share a place.
    Record(BTreeMap<&'static str, Shape>),
    Map {
        keys: Box<Shape>,
        values: Box<Shape>,
    },
}

impl Shape {
    /// The shape that fits all the values that stand at a place.
    pub fn of(values: &[Value]) -> Shape {
        let sets = values.iter().filter(|value| value.kind() == Kind::Set);
        let elements: Vec<Value> = sets.flat_map(|set| set.items()).copied().collect();
        let functions: Vec<Value> =
            values.iter().copied().filter(|value| value.is_function()).collect();

        deep(|| Shape {
            elements: (!elements.is_empty()).then(|| Box::new(Shape::of(&elements))),
            form: (!functions.is_empty()).then(|| Form::of(&functions)),
        })
    }
}

impl Form {
    fn of(functions: &[Value]) -> Form {
        let pairs = || functions.iter().flat_map(|function| function.pairs().into_iter().flatten());
        let values = || Box::new(Shape::of(&pairs().map(|(_, value)| value).collect::<Vec<_>>()));

        if functions.iter().all(|function| function.kind() == Kind::Tuple) {
            return match tuple_positions(functions) {
                Some(positions) => {
                    Form::Tuple(positions.iter().map(|values| Shape::of(values)).collect())
                }
                None => Form::Sequence(values()),
            };
        }

        if functions.iter().all(|&function| has_fields(function)) {
            let mut fields: BTreeMap<_, Vec<Value>> = BTreeMap::new();
            for (key, value) in pairs() {
                fields.entry(key.text().unwrap_or_default()).or_default().push(value);
            }
            return Form::Record(
                fields.into_iter().map(|(name, values)| (name, Shape::of(&values))).collect(),
            );
        }

        let keys: Vec<Value> = pairs().map(|(key, _)| key).collect();
        Form::Map { keys: Box::new(Shape::of(&keys)), values: values() }
    }
}

/// Whether a function can be written as an object. Any other string as a key could pass for a tag.
fn has_fields(function: Value) -> bool {
    function.kind() == Kind::Function
        && function
            .pairs()
            .is_ok_and(|mut pairs| pairs.all(|(key, _)| key.field_name().is_some()))
}

/// The values at each position, if the tuples have one length and their positions hold different
/// kinds of thing.
fn tuple_positions(tuples: &[Value]) -> Option<Vec<Vec<Value>>> {
    let length = tuples.first()?.items().len();
    if tuples.iter().any(|tuple| tuple.items().len() != length) {
        return None;
    }

    // A model value may stand in for anything, and the empty function for any function.
    let items = tuples.iter().flat_map(|tuple| tuple.items());
    let telling = items.filter(|item| {
        item.kind() != Kind::Model && !(item.is_function() && item.items().is_empty())
    });
    let mut kinds = telling.map(|&item| (item.sort(), has_fields(item)));
    let first = kinds.next()?;

    let position = |index: usize| tuples.iter().map(|tuple| tuple.items()[index]).collect();
    kinds.any(|kind| kind != first).then(|| (0..length).map(position).collect())
}
