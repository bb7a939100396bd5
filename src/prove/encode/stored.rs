//! Arbitrary values of a shape: kept in symbols, as a variable of the spec is, or made of bound
//! variables.

use std::rc::Rc;

use super::Encoder;
use super::shape::Shape;
use super::symbols::{Compound, sorts_of};
use super::value::{Function, Literal, Mapping, Set, StoredSet, Value};
use crate::prove::logic::{Formula, Role, Sort, Symbol, Term, TermKind, Variable};
use crate::resolve::core::{DeclarationId, Program};

/// Where a value is kept: in symbols with names that begin alike, at the same arguments.
#[derive(Clone)]
pub struct Place {
    name: String,
    owners: Vec<Term>,
    /// Whether it is a part of the state.
    varies: bool,
}

impl Place {
    /// The place of a constant or a variable. Two of those may have one name, so its number is a
    /// part of this.
    pub fn of(id: DeclarationId, program: &Program, owners: Vec<Term>) -> Place {
        let declaration = &program[id];
        Place {
            name: format!("{}#{}", declaration.name, id.0),
            owners,
            varies: declaration.variable,
        }
    }

    fn part(&self, name: &str) -> Place {
        Place {
            name: format!("{} {name}", self.name),
            ..self.clone()
        }
    }
}

impl Encoder<'_> {
    /// The value that is kept in a place. By the meaning of its symbols it can be any value of the
    /// shape, and no other.
    pub(super) fn stored(&self, shape: &Shape, place: &Place) -> Value {
        self.stored_as(shape, place, None)
    }

    fn stored_as(&self, shape: &Shape, place: &Place, identity: Option<Term>) -> Value {
        let owners = place.owners.clone();
        let symbol = |result| self.symbol_in(place, &[], result, Role::Free);
        match shape {
            Shape::Nothing | Shape::Unknown | Shape::Literal(_) => {
                self.assembled(shape, &mut std::iter::empty())
            }
            Shape::Boolean => Value::Boolean(Formula::holds(&symbol(None), owners)),
            Shape::Integer => Value::Integer(symbol(Some(Sort::Integer)).apply(owners)),
            Shape::Any(origins) => {
                Value::Opaque(symbol(Some(Sort::Any)).apply(owners), origins.clone())
            }
            Shape::Record(fields) => {
                Value::record(fields.iter().map(|(key, shape)| {
                    (key.clone(), self.stored(shape, &place.part(&key.text())))
                }))
            }
            Shape::Set { variants, finite_with } => Set::Stored(StoredSet {
                variants: self.variants(variants, shape.is_finite(), place),
                owners,
                finite_with: finite_with.clone(),
                identity,
            })
            .into(),
            Shape::Function { fixed, domain, range } => {
                let at = stored_mapping(domain.element() == Shape::Integer, range, place);
                let domain = match fixed {
                    Some(number) => self.symbols.borrow().domains[*number].1.clone(),
                    None => self.stored(domain, &place.part("domain")),
                };
                Function { domain, at, length: None, identity }.into()
            }
            Shape::Sequence(item) => {
                let at = stored_mapping(true, item, place);
                Function {
                    identity,
                    ..Function::sequence(self.stored_length(place), at)
                }
                .into()
            }
        }
    }

    fn symbol_in(&self, place: &Place, more: &[Sort], result: Option<Sort>, role: Role) -> Symbol {
        let parameters = [&sorts_of(&place.owners), more].concat();
        let symbol = self.symbol(&place.name, parameters, result, role);
        if place.varies {
            self.symbols.borrow_mut().varying.insert(symbol.clone());
        }
        symbol
    }

    /// A relation for each variant of a set. It has the leaves of the elements of that shape.
    fn variants(&self, variants: &[Shape], is_finite: bool, place: &Place) -> Vec<(Shape, Symbol)> {
        let mut relations = Vec::new();
        for (number, variant) in variants.iter().enumerate() {
            let place = place.part(&format!("{number} {}", variant.tags().join(" ")));
            let role = match is_finite {
                true => Role::Finite { owners: place.owners.len() },
                false => Role::Free,
            };
            let relation = self.symbol_in(&place, &self.leaves(variant), None, role);
            relations.push((variant.clone(), relation));
        }
        relations
    }

    fn stored_length(&self, place: &Place) -> Term {
        let name = place.part("length").name;
        let length = self.function_such_that(&name, &place.owners, Sort::Integer, |_, length| {
            Formula::at_most(&Term::numeral(0), length)
        });
        if place.varies
            && let TermKind::Apply(symbol, _) = length.kind()
        {
            self.symbols.borrow_mut().varying.insert(symbol.clone());
        }
        length
    }

    /// The sorts of the terms that a value of a shape is made of. A record has those of its fields,
    /// and a set or a function has one term, of a sort for its shape.
    pub(super) fn leaves(&self, shape: &Shape) -> Vec<Sort> {
        match shape {
            Shape::Nothing | Shape::Unknown | Shape::Literal(_) => Vec::new(),
            Shape::Integer => vec![Sort::Integer],
            Shape::Boolean | Shape::Any(_) => vec![Sort::Any],
            Shape::Record(fields) => fields.iter().flat_map(|(_, it)| self.leaves(it)).collect(),
            _ => vec![self.sort(Compound::Shaped(shape.erased()))],
        }
    }

    /// The value of a shape that has these leaves.
    pub(super) fn assembled(&self, shape: &Shape, leaves: &mut dyn Iterator<Item = Term>) -> Value {
        let leaf = match shape {
            Shape::Literal(literal) => return Value::Literal(literal.clone()),
            Shape::Record(fields) => {
                let fields = fields.iter();
                return Value::record(
                    fields.map(|(key, it)| (key.clone(), self.assembled(it, leaves))),
                );
            }
            Shape::Nothing => return self.unspecified("this may have no value"),
            Shape::Unknown => None,
            _ => leaves.next(),
        };
        let Some(leaf) = leaf else { return self.unsupported(FROM_UNKNOWN) };

        match shape {
            Shape::Integer => Value::Integer(leaf),
            Shape::Any(origins) => Value::Opaque(leaf, origins.clone()),
            Shape::Boolean => {
                Value::Boolean(Formula::equal(&leaf, &self.literal_term(&Literal::Boolean(true))))
            }
            _ => {
                let owners = vec![leaf.clone()];
                let place = Place { name: "part of".to_owned(), owners, varies: false };
                self.stored_as(shape, &place, Some(leaf))
            }
        }
    }

    /// New variables, and a value that ranges over a shape as they range over their sorts.
    pub(super) fn fresh(&self, shape: &Shape) -> (Vec<Variable>, Value) {
        let variables: Vec<_> = self.leaves(shape).into_iter().map(Variable::fresh).collect();
        let value = self.assembled(shape, &mut variables.iter().map(|variable| variable.term()));
        (variables, value)
    }
}

/// The reason for a value that is unknown only because another is.
pub const FROM_UNKNOWN: &str = "this depends on a value that cannot be encoded";

/// The values of a function that is kept in a place. Its key is one more argument of the symbols.
fn stored_mapping(has_integer_keys: bool, range: &Shape, place: &Place) -> Mapping {
    let range = range.clone();
    let place = place.part("at");
    Rc::new(move |encoder, key| {
        let at = |key: &Term| {
            let mut place = place.clone();
            place.owners.push(key.clone());
            encoder.stored(&range, &place)
        };
        if has_integer_keys {
            encoder.with_index(key, &at)
        } else {
            encoder.with_term(key, &at)
        }
    })
}
