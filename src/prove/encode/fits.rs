//! The shape of a value. `shape_of` guesses it, and `fits` is the formula that the guess is right.
//! Only the second is trusted.

use super::Encoder;
use super::shape::Shape;
use super::value::{Origins, Set, Value, same_keys};
use crate::prove::logic::{Block, Formula, Sort, Variable};

impl Encoder<'_> {
    /// A shape that a value has, in the cases in which it is specified.
    pub(super) fn shape_of(&self, value: &Value) -> Shape {
        match value {
            Value::Boolean(_) => Shape::Boolean,
            Value::Integer(_) => Shape::Integer,
            Value::Literal(literal) => Shape::Literal(literal.clone()),
            // A constant that is kept among numbers is as likely a marker, such as Nil, as one of
            // them. So what is done to the place says nothing of it.
            Value::Opaque(_, origins) => {
                Shape::Any(origins.iter().copied().filter(|origin| origin.depth > 0).collect())
            }
            Value::Record(fields) => Shape::Record(
                fields.iter().map(|(key, it)| (key.clone(), self.shape_of(it))).collect(),
            ),
            Value::Set(_) => self.shape_of_set(value),
            Value::Function(function) => {
                let keys = self.generators(&function.domain);
                let values = keys.iter().map(|key| (function.at)(self, &key.element));
                let range = values.fold(Shape::Nothing, |all, it| all.join(&self.shape_of(&it)));
                match function.length {
                    Some(_) => Shape::Sequence(range.into()),
                    None => self.function_shape(&function.domain, range),
                }
            }
            Value::If(_, arms) => self.shape_of(&arms[0]).join(&self.shape_of(&arms[1])),
            Value::Unknown(obstacle) if obstacle.is_partial => Shape::Nothing,
            Value::Unknown(_) => Shape::Unknown,
        }
    }

    /// The shape of a value that is taken as a set.
    pub(super) fn shape_of_set(&self, set: &Value) -> Shape {
        let mut origins = Origins::new();
        let may_be_finite = !self.is_finite(set, &mut origins).is(false);
        let elements = self.generators(set).into_iter().map(|it| self.shape_of(&it.element));
        Shape::set(elements, may_be_finite.then_some(origins))
    }

    pub(super) fn function_shape(&self, domain: &Value, range: Shape) -> Shape {
        Shape::Function {
            fixed: self.fixed_domain(domain),
            domain: self.shape_of_set(domain).into(),
            range: range.into(),
        }
    }

    /// The number of a set among the domains of functions, if it is the same everywhere.
    fn fixed_domain(&self, domain: &Value) -> Option<usize> {
        let element = Variable::fresh(Sort::Any);
        let is_member = self.member(&Value::opaque(element.term()), domain);
        let (block, arguments) = Block::close(&[element], &is_member);
        if !arguments.is_empty() || is_member.has_unknown() || !self.is_constant(&is_member) {
            return None;
        }

        let domains = &mut self.symbols.borrow_mut().domains;
        let known = domains.iter().position(|(known, _)| *known == block);
        Some(known.unwrap_or_else(|| {
            domains.push((block, domain.clone()));
            domains.len() - 1
        }))
    }

    /// A formula that is true only if a value has a shape.
    pub(super) fn fits(&self, value: &Value, shape: &Shape) -> Formula {
        if let Shape::Nothing | Shape::Unknown | Shape::Any(_) = shape {
            return Formula::truth(true);
        }
        value.test_cases(&|value| match (value, shape) {
            (Value::Boolean(_), Shape::Boolean) | (Value::Integer(_), Shape::Integer) => {
                Formula::truth(true)
            }
            (Value::Literal(own), Shape::Literal(literal)) => Formula::truth(own == literal),
            (Value::Opaque(term, _), Shape::Integer) => self.is_integer(term),
            (Value::Record(fields), Shape::Record(shapes)) if same_keys(fields, shapes) => {
                let pairs = fields.iter().zip(shapes);
                Formula::all(pairs.map(|((_, value), (_, shape))| self.fits(value, shape)))
            }
            (Value::Set(_), Shape::Set { .. }) => self.fits_as_set(value, shape),
            (_, Shape::Function { range, .. }) => match self.known_function(value) {
                Some(function) => self.domain_fits(&function.domain, shape).and(
                    self.forall(&function.domain, &|key| {
                        self.fits(&(function.at)(self, key), range)
                    }),
                ),
                None => Formula::truth(false),
            },
            (_, Shape::Sequence(item)) => match self.known_function(value) {
                Some(function) if function.length.is_some() => {
                    self.forall(&function.domain, &|key| self.fits(&(function.at)(self, key), item))
                }
                _ => Formula::truth(false),
            },
            _ => Formula::truth(false),
        })
    }

    /// The same for a value that is taken as a set.
    pub(super) fn fits_as_set(&self, set: &Value, shape: &Shape) -> Formula {
        let Shape::Set { variants, .. } = shape else { return Formula::truth(false) };
        let elements_fit = self.forall(set, &|element| {
            element
                .test_cases(&|it| Formula::any(variants.iter().map(|shape| self.fits(it, shape))))
        });
        if !shape.is_finite() {
            return elements_fit;
        }

        let mut origins = Origins::new();
        let is_finite = self.is_finite(set, &mut origins);
        Formula::all([elements_fit, is_finite, Formula::truth(origins.is_empty())])
    }

    /// That a set can be the domain of a function of some shape.
    pub(super) fn domain_fits(&self, set: &Value, function: &Shape) -> Formula {
        match function {
            Shape::Function { fixed: None, domain, .. } => self.fits_as_set(set, domain),
            // The keys must fit too, since the shape says which sort they are kept under.
            Shape::Function { fixed: Some(number), domain, .. } => {
                let fixed = self.symbols.borrow().domains[*number].1.clone();
                let is_same = match self.fixed_domain(set) == Some(*number) {
                    true => Formula::truth(true),
                    false => self.equal(set, &fixed),
                };
                let key = domain.element();
                is_same.and(self.forall(set, &|element| self.fits(element, &key)))
            }
            _ => Formula::truth(false),
        }
    }

    /// A formula under which a set is finite, if the constants that this adds to `origins` are.
    pub(super) fn is_finite(&self, set: &Value, origins: &mut Origins) -> Formula {
        let set = match set {
            Value::Set(set) => set,
            Value::If(condition, arms) => {
                let then = self.is_finite(&arms[0], origins);
                return condition.clone().choose(then, self.is_finite(&arms[1], origins));
            }
            Value::Opaque(_, own) => {
                self.constants.used_as_set(own);
                return Formula::truth(false);
            }
            _ => return Formula::truth(false),
        };

        match &**set {
            Set::Listed(_) => Formula::truth(true),
            Set::Range(low, high) => Formula::truth(low.is_some() && high.is_some()),
            Set::Everything | Set::Sequences(_) => Formula::truth(false),
            Set::Stored(stored) => {
                origins.extend(stored.finite_with.iter().flatten());
                Formula::truth(stored.finite_with.is_some())
            }
            Set::Filter(base, _) | Set::Image(base, _) | Set::Subsets(base) => {
                self.is_finite(base, origins)
            }
            Set::Union(one, other) | Set::Functions(one, other) => {
                self.is_finite(one, origins).and(self.is_finite(other, origins))
            }
            Set::Records(fields) => {
                Formula::all(fields.iter().map(|(_, set)| self.is_finite(set, origins)))
            }
            Set::Flattened(sets) => {
                let mut parts = vec![self.is_finite(sets, origins)];
                for generator in self.generators(sets) {
                    let claim =
                        generator.guard.implies(self.is_finite(&generator.element, origins));
                    parts.push(Formula::forall(&generator.variables, claim));
                }
                Formula::all(parts)
            }
        }
    }
}
