//! Sets, by their elements and by their test of membership.

use super::Encoder;
use super::shape::Shape;
use super::value::{Key, Set, Value, is_tuple, same_keys};
use crate::prove::logic::{Formula, Sort, Term, Variable};

/// The elements that a set has for each value of some variables at which a guard is true. A set is
/// the union of its generators.
#[derive(Clone)]
pub struct Generator {
    pub variables: Vec<Variable>,
    pub guard: Formula,
    pub element: Value,
}

impl Generator {
    fn of(element: Value) -> Generator {
        Generator {
            variables: Vec::new(),
            guard: Formula::truth(true),
            element,
        }
    }

    fn given(self, condition: Formula) -> Generator {
        Generator { guard: self.guard.and(condition), ..self }
    }

    /// The elements of `inner`, for each of its own.
    fn then(&self, inner: Generator) -> Generator {
        Generator {
            variables: [&self.variables[..], &inner.variables].concat(),
            guard: self.guard.clone().and(inner.guard),
            element: inner.element,
        }
    }
}

impl Encoder<'_> {
    /// `\E x \in set : body(x)`
    pub(super) fn exists(&self, set: &Value, body: &dyn Fn(&Value) -> Formula) -> Formula {
        Formula::any(self.generators(set).into_iter().map(|generator| {
            let claim = generator.guard.and(body(&generator.element));
            match self.spend(claim.size()) {
                Ok(()) => Formula::exists(&generator.variables, claim),
                Err(unknown) => self.truth(&unknown),
            }
        }))
    }

    /// `\A x \in set : body(x)`
    pub(super) fn forall(&self, set: &Value, body: &dyn Fn(&Value) -> Formula) -> Formula {
        !self.exists(set, &|element| !body(element))
    }

    pub(super) fn subset(&self, small: &Value, large: &Value) -> Formula {
        self.forall(small, &|element| self.member(element, large))
    }

    /// The generators of a set, with variables that nothing else has.
    pub(super) fn generators(&self, set: &Value) -> Vec<Generator> {
        let mut generators = match set {
            Value::Set(described) => self.generators_of(described, set),
            Value::If(condition, arms) => {
                let arm = |set, condition: Formula| {
                    self.generators(set).into_iter().map(move |it| it.given(condition.clone()))
                };
                arm(&arms[0], condition.clone())
                    .chain(arm(&arms[1], !condition.clone()))
                    .collect()
            }
            Value::Opaque(..) => vec![self.each_of_sort(Sort::Any, set)],
            Value::Unknown(obstacle) => {
                vec![Generator::of(set.clone()).given(Formula::unknown(obstacle.clone()))]
            }
            _ => return self.generators(&self.unspecified(NOT_A_SET)),
        };
        generators.retain(|generator| !generator.guard.is(false));
        generators
    }

    /// The generators of `set`, which is the inside of `whole`.
    fn generators_of(&self, set: &Set, whole: &Value) -> Vec<Generator> {
        match set {
            Set::Listed(items) => items.iter().cloned().map(Generator::of).collect(),
            Set::Range(..) => vec![self.each_of_sort(Sort::Integer, whole)],
            Set::Everything => vec![self.each_of_sort(Sort::Any, whole)],
            Set::Stored(stored) => {
                let variants = stored.variants.iter().map(|(shape, relation)| {
                    let (variables, element) = self.fresh(shape);
                    let leaves = variables.iter().map(|variable| variable.term());
                    let row = stored.owners.iter().cloned().chain(leaves).collect();
                    Generator {
                        variables,
                        guard: Formula::holds(relation, row),
                        element,
                    }
                });
                variants.collect()
            }
            Set::Union(one, other) => [self.generators(one), self.generators(other)].concat(),
            Set::Filter(base, keeps) => {
                let kept = |it: Generator| it.clone().given(self.truth(&keeps(self, &it.element)));
                self.generators(base).into_iter().map(kept).collect()
            }
            Set::Image(base, image) => {
                let mapped = |it: Generator| Generator { element: image(self, &it.element), ..it };
                self.generators(base).into_iter().map(mapped).collect()
            }
            Set::Flattened(sets) => {
                let inside = |outer: Generator| {
                    self.generators(&outer.element).into_iter().map(move |inner| outer.then(inner))
                };
                self.generators(sets).into_iter().flat_map(inside).collect()
            }
            Set::Records(fields) => self.record_generators(fields),
            Set::Subsets(base) => {
                let shape = self.shape_of_set(base);
                self.each_of_shape(&shape, self.fits_as_set(base, &shape), whole)
            }
            Set::Functions(domain, range) => {
                let (item, items_fit) = self.element_shape(range);
                let shape = self.function_shape(domain, item);
                self.each_of_shape(&shape, items_fit.and(self.domain_fits(domain, &shape)), whole)
            }
            Set::Sequences(items) => {
                let (item, items_fit) = self.element_shape(items);
                self.each_of_shape(&Shape::Sequence(item.into()), items_fit, whole)
            }
        }
    }

    /// One shape for the elements of a set, and the formula that they all have it.
    pub(super) fn element_shape(&self, set: &Value) -> (Shape, Formula) {
        let shape = self.shape_of_set(set).element();
        let all_fit = self.forall(set, &|element| self.fits(element, &shape));
        (shape, all_fit)
    }

    /// The members of a set that are of a sort.
    fn each_of_sort(&self, sort: Sort, set: &Value) -> Generator {
        let variable = Variable::fresh(sort);
        let element = match sort {
            Sort::Integer => Value::Integer(variable.term()),
            _ => Value::opaque(variable.term()),
        };
        Generator {
            variables: vec![variable],
            guard: self.member(&element, set),
            element,
        }
    }

    /// The members of a set that have a shape. Where not `all_fit`, there may be any others.
    fn each_of_shape(&self, shape: &Shape, all_fit: Formula, set: &Value) -> Vec<Generator> {
        let (variables, element) = self.fresh(shape);
        let mut generators = vec![Generator {
            variables,
            guard: self.member(&element, set),
            element,
        }];

        let others = self.generators(&self.unspecified("an element of this set may have no value"));
        generators.extend(others.into_iter().map(|it| it.given(!all_fit.guarded_by(&[]))));
        generators
    }

    fn record_generators(&self, fields: &[(Key, Value)]) -> Vec<Generator> {
        let Some(((key, set), rest)) = fields.split_last() else {
            return vec![Generator::of(Value::tuple([]))];
        };

        let mut generators = Vec::new();
        for start in self.record_generators(rest) {
            let Value::Record(known) = &start.element else { continue };
            for last in self.generators(set) {
                if let Err(unknown) = self.spend(fields.len()) {
                    return self.generators(&unknown);
                }
                let fields = known.iter().cloned().chain([(key.clone(), last.element.clone())]);
                generators.push(start.then(Generator { element: Value::record(fields), ..last }));
            }
        }
        generators
    }

    /// `element \in set`
    pub(super) fn member(&self, element: &Value, set: &Value) -> Formula {
        set.test_cases(&|set| match set {
            Value::Set(described) => self.member_of(element, described, set),
            // The relation means `\in`.
            Value::Opaque(set, origins) => {
                self.constants.used_as_set(origins);
                let is_in =
                    |it: &Term| Value::Boolean(self.relation("is in", &[it.clone(), set.clone()]));
                self.truth(&self.with_term(element, &is_in))
            }
            _ => self.unsure(NOT_A_SET),
        })
    }

    fn member_of(&self, element: &Value, set: &Set, whole: &Value) -> Formula {
        let is_generated =
            |element: &Value| self.exists(whole, &|other| self.equal(element, other));
        match set {
            Set::Everything => Formula::truth(true),
            Set::Range(low, high) => self.is_in_range(element, low.as_ref(), high.as_ref()),
            Set::Union(one, other) => {
                Formula::any([one, other].into_iter().map(|set| self.member(element, set)))
            }
            Set::Filter(base, keeps) => match self.member(element, base) {
                is_in_base if is_in_base.is(false) => is_in_base,
                is_in_base => is_in_base.and(self.truth(&keeps(self, element))),
            },
            Set::Flattened(sets) => self.exists(sets, &|set| self.member(element, set)),
            Set::Listed(_) | Set::Stored(_) | Set::Image(..) => element.test_cases(&is_generated),
            Set::Records(sets) => element.test_cases(&|element| match element {
                Value::Record(fields) if same_keys(fields, sets) => {
                    let pairs = fields.iter().zip(sets);
                    Formula::all(pairs.map(|((_, field), (_, set))| self.member(field, set)))
                }
                Value::Record(fields) if is_tuple(fields) == is_tuple(sets) => {
                    Formula::truth(false)
                }
                _ => is_generated(element),
            }),
            Set::Subsets(base) => self.subset(element, base),
            Set::Functions(domain, range) => self.is_function_in(element, domain, range),
            Set::Sequences(items) => self.is_sequence_of(element, items),
        }
    }
}

const NOT_A_SET: &str = "this may use a value as a set that is none";
