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
    /// The shape of the elements, if some value is a set that has any.
    pub elements: Option<Box<Shape>>,
    /// How the functions are written, if some value is one.
    pub form: Option<Form>,
}

/// The way in which ITF writes a function, with the shapes of its parts.
pub enum Form {
    /// An array whose items are alike.
    Sequence(Box<Shape>),
    /// An array with a shape for each position.
    Tuple(Vec<Shape>),
    /// An object. Records with different fields, such as kinds of message, may share a place.
    Record(BTreeMap<&'static str, Shape>),
    /// A list of keys with their values, which fits any function.
    Map { keys: Box<Shape>, values: Box<Shape> },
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
    /// The most specific form that fits all of the functions.
    fn of(functions: &[Value]) -> Form {
        let pairs = || functions.iter().flat_map(|function| function.pairs().into_iter().flatten());
        let shape_of_values = || {
            let values: Vec<Value> = pairs().map(|(_, value)| value).collect();
            Box::new(Shape::of(&values))
        };

        if functions.iter().all(|function| function.kind() == Kind::Tuple) {
            return match tuple_positions(functions) {
                Some(positions) => {
                    Form::Tuple(positions.iter().map(|values| Shape::of(values)).collect())
                }
                None => Form::Sequence(shape_of_values()),
            };
        }

        if functions.iter().all(|&function| has_fields(function)) {
            let mut fields: BTreeMap<_, Vec<Value>> = BTreeMap::new();
            for (key, value) in pairs() {
                fields.entry(key.text().unwrap_or_default()).or_default().push(value);
            }
            let shapes = fields.into_iter().map(|(name, values)| (name, Shape::of(&values)));
            return Form::Record(shapes.collect());
        }

        let keys: Vec<Value> = pairs().map(|(key, _)| key).collect();
        Form::Map {
            keys: Box::new(Shape::of(&keys)),
            values: shape_of_values(),
        }
    }
}

/// Whether a function can be written as an object. Any other string as a key could pass for a tag.
fn has_fields(function: Value) -> bool {
    if function.kind() != Kind::Function {
        return false;
    }
    let Ok(mut pairs) = function.pairs() else { return false };
    pairs.all(|(key, _)| key.field_name().is_some())
}

/// The values at each position, if the tuples have one length and their positions hold different
/// kinds of thing.
fn tuple_positions(tuples: &[Value]) -> Option<Vec<Vec<Value>>> {
    let length = tuples.first()?.items().len();
    if tuples.iter().any(|tuple| tuple.items().len() != length) {
        return None;
    }

    let items = tuples.iter().flat_map(|tuple| tuple.items()).copied();
    let typed = items.filter(|&item| shows_type(item));
    let mut kinds = typed.map(|item| (item.sort(), has_fields(item)));
    let first = kinds.next()?;
    if kinds.all(|kind| kind == first) {
        return None;
    }

    let position = |index: usize| tuples.iter().map(|tuple| tuple.items()[index]).collect();
    Some((0..length).map(position).collect())
}

/// Whether a value tells the type of its place. A model value may stand in for anything, and the
/// empty function for any function.
fn shows_type(value: Value) -> bool {
    let is_empty_function = value.is_function() && value.items().is_empty();
    value.kind() != Kind::Model && !is_empty_function
}
