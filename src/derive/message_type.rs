//! Sorts the messages of a set into types, by a field such as `type |-> "1a"`.

use std::rc::Rc;

use super::formula::{Field, Formula};
use super::increment::Increment;

/// The messages of one variable that have the same tag.
pub struct MessageType {
    pub variable: Rc<str>,
    /// The field that tells types apart, with its value for this one.
    pub tag: Option<Field>,
    pub increments: Vec<Increment>,
}

impl MessageType {
    /// The types of what is added to a variable, in the order in which they first occur.
    pub fn group(variable: &Rc<str>, increments: Vec<Increment>) -> Vec<MessageType> {
        let all: Vec<Field> = increments.iter().flat_map(possible_tags).collect();
        let key = tag_key(&all);
        let is_tag = |field: &Field| key.is_some_and(|key| field.key.same_as(key));

        let mut types = Vec::<MessageType>::new();
        for increment in increments {
            let tag = possible_tags(&increment).into_iter().find(is_tag);
            match types.iter_mut().find(|known| known.has_tag(tag.as_ref())) {
                Some(known) => known.increments.push(increment),
                None => types.push(MessageType {
                    variable: variable.clone(),
                    tag,
                    increments: vec![increment],
                }),
            }
        }
        types
    }

    /// Whether some message of this type is written with a field of this key.
    pub fn has_field(&self, key: &Formula) -> bool {
        self.increments.iter().any(|increment| increment.message.field(key).is_some())
    }

    fn has_tag(&self, tag: Option<&Field>) -> bool {
        match (&self.tag, tag) {
            (Some(own), Some(tag)) => own.value.same_as(&tag.value),
            (None, None) => true,
            _ => false,
        }
    }
}

/// The fields of a message whose values are constants other than natural numbers.
fn possible_tags(increment: &Increment) -> Vec<Field> {
    let mut fields = increment.message.fields().unwrap_or_default();
    fields.retain(|field| match &field.value {
        Formula::Constant(text) => text.parse::<u64>().is_err(),
        _ => false,
    });
    fields
}

/// The key that occurs most often, and of several the one with the most distinct values, and then
/// the first.
fn tag_key(fields: &[Field]) -> Option<&Formula> {
    let merit = |key: &&Formula| {
        let with_key = fields.iter().filter(|field| field.key.same_as(key));
        let values: Vec<&Formula> = with_key.map(|field| &field.value).collect();
        let is_new = |&at: &usize| !values[..at].iter().any(|other| other.same_as(values[at]));
        (values.len(), (0..values.len()).filter(is_new).count())
    };
    fields.iter().rev().map(|field| &field.key).max_by_key(merit)
}
