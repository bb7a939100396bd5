//! The constants. Each gets its shape from an ASSUME, or else from how the spec uses it.
//!
//! In TLA+ every value is a set, so to take a constant as one assumes nothing. To take it as
//! finite, an integer or a Boolean is an assumption, which [`Encoder::assumed`] puts into words.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use super::Encoder;
use super::scope::Scope;
use super::shape::Shape;
use super::stored::Place;
use super::value::{Origin, Origins, Set, Value};
use crate::resolve::core::{Builtin, DeclarationId, Expr, ExprKind, Symbol};

/// How deep the sets in a constant may be nested before their elements stay opaque.
const MAX_DEPTH: usize = 4;

pub struct Constants {
    /// The uses that the shapes follow.
    taken: Usage,
    /// Those, and the ones that have been seen since. If there are more, the encoding starts again.
    pub seen: RefCell<Usage>,
    /// The shapes so far. One that is being worked out has none yet.
    shapes: RefCell<BTreeMap<DeclarationId, Option<Shape>>>,
    /// What the ASSUMEs say of single constants.
    statements: RefCell<Vec<(DeclarationId, Statement)>>,
}

/// How the spec uses its constants and their elements.
#[derive(Clone, Default, PartialEq)]
pub struct Usage {
    kinds: BTreeMap<Origin, Kind>,
    counted: BTreeSet<Origin>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Set,
    Integer,
    Boolean,
}

#[derive(Clone)]
enum Statement {
    IsFinite,
    /// `C \in e`, `C \subseteq e` or `C = e`.
    Related(Builtin, Expr, Scope),
}

impl Constants {
    pub fn new(usage: Usage) -> Constants {
        Constants {
            seen: RefCell::new(usage.clone()),
            taken: usage,
            shapes: RefCell::default(),
            statements: RefCell::default(),
        }
    }

    /// Whether a use has been seen that the shapes do not follow.
    pub fn is_outdated(&self) -> bool {
        *self.seen.borrow() != self.taken
    }

    pub fn used_as_set(&self, origins: &Origins) {
        self.used_as(Kind::Set, origins);
    }

    pub fn used_as_integer(&self, origins: &Origins) {
        self.used_as(Kind::Integer, origins);
    }

    pub fn used_as_boolean(&self, origins: &Origins) {
        self.used_as(Kind::Boolean, origins);
    }

    pub fn counted(&self, origins: &Origins) {
        self.seen.borrow_mut().counted.extend(origins);
    }

    fn used_as(&self, kind: Kind, origins: &Origins) {
        for &origin in origins.iter().filter(|origin| origin.depth < MAX_DEPTH) {
            self.seen.borrow_mut().kinds.entry(origin).or_insert(kind);
        }
    }

    fn shape_by_use(&self, origin: Origin) -> Shape {
        match self.taken.kinds.get(&origin) {
            Some(Kind::Integer) => Shape::Integer,
            Some(Kind::Boolean) => Shape::Boolean,
            Some(Kind::Set) => {
                let element = self.shape_by_use(Origin { depth: origin.depth + 1, ..origin });
                self.with_finiteness(Shape::set([element], None), origin)
            }
            None => Shape::Any([origin].into()),
        }
    }

    /// A shape, in which each set is finite if it is stated or assumed to be, and otherwise says
    /// what to assume.
    fn with_finiteness(&self, shape: Shape, origin: Origin) -> Shape {
        let Shape::Set { variants, finite_with } = shape else { return shape };
        let statements = self.statements.borrow();
        let is_stated = origin.depth == 0
            && statements
                .iter()
                .any(|(id, it)| *id == origin.constant && matches!(it, Statement::IsFinite));
        let origins = match is_stated || self.taken.counted.contains(&origin) {
            true => Origins::new(),
            false => finite_with.unwrap_or_else(|| [origin].into()),
        };

        let inside = Origin { depth: origin.depth + 1, ..origin };
        let variants = variants.into_iter().map(|variant| self.with_finiteness(variant, inside));
        Shape::set(variants, Some(origins))
    }
}

impl Encoder<'_> {
    /// Finds the conjuncts of the ASSUMEs that say what a constant is.
    pub(super) fn read_assumptions(&self) {
        let assumptions = self.plan.assumptions.iter();
        for (expr, scope) in assumptions.flat_map(|it| self.conjuncts(&it.body, &Scope::default()))
        {
            let (subject, statement) = match &*expr.kind {
                ExprKind::Builtin(
                    relation @ (Builtin::In | Builtin::Subseteq | Builtin::Equal),
                    sides,
                ) => (&sides[0], Statement::Related(*relation, sides[1].clone(), scope.clone())),
                ExprKind::Defined(id, arguments)
                    if self.is_standard(*id, "FiniteSets", "IsFiniteSet") =>
                {
                    (&arguments[0], Statement::IsFinite)
                }
                _ => continue,
            };

            let (subject, _) = self.fully_unfolded(subject, &scope);
            if let ExprKind::Declared(id, arguments) = &*subject.kind
                && arguments.is_empty()
            {
                self.constants.statements.borrow_mut().push((*id, statement));
            }
        }
    }

    /// The value of a constant, or of a constant operator at some arguments.
    pub(super) fn constant(&self, id: DeclarationId, arguments: &[Value]) -> Value {
        let name = &self.plan.program[id].name;
        if self.plan.bindings.overrides.contains_key(&Symbol::Declaration(id)) {
            return self.unsupported(format!("what --const puts for {name} cannot be encoded"));
        }
        let Some(shape) = self.constant_shape(id) else {
            return self.unsupported(format!("the ASSUMEs describe {name} by itself"));
        };

        self.with_terms(arguments, &|arguments| {
            let place = Place::of(id, &self.plan.program, arguments.to_vec());
            self.stored(&shape, &place)
        })
    }

    /// The shape of a constant, unless it is needed to work that out.
    pub(super) fn constant_shape(&self, constant: DeclarationId) -> Option<Shape> {
        let constants = &self.constants;
        if let Some(known) = constants.shapes.borrow().get(&constant) {
            return known.clone();
        }

        constants.shapes.borrow_mut().insert(constant, None);
        let origin = Origin { constant, depth: 0 };
        let shape = match self.stated_shape(constant) {
            Some(shape) => constants.with_finiteness(shape, origin),
            None => constants.shape_by_use(origin),
        };
        constants.shapes.borrow_mut().insert(constant, Some(shape.clone()));
        Some(shape)
    }

    /// A shape that a constant has by some ASSUME, which shows it with no proof.
    fn stated_shape(&self, constant: DeclarationId) -> Option<Shape> {
        let statements = self.constants.statements.borrow().clone();
        statements.iter().filter(|(id, _)| *id == constant).find_map(|(_, statement)| {
            let Statement::Related(relation, expr, scope) = statement else { return None };
            let value = self.value(expr, scope);
            let possible = match relation {
                Builtin::In => value,
                Builtin::Subseteq => Set::Subsets(value).into(),
                _ => Set::Listed(vec![value]).into(),
            };

            let (shape, all_fit) = self.element_shape(&possible);
            (all_fit.guarded_by(&[]).is(true) && shape.says_something()).then_some(shape)
        })
    }

    /// What has been assumed of the constants, beyond the ASSUMEs.
    pub(super) fn assumed(&self) -> Vec<String> {
        let subject = |origin: &Origin| {
            let declaration = &self.plan.program[origin.constant];
            let values = if declaration.arity > 0 { "each value of " } else { "" };
            format!("{}{values}{}", "each element of ".repeat(origin.depth), declaration.name)
        };

        let Usage { kinds, counted } = &self.constants.taken;
        let mut assumed = Vec::new();
        for (origin, kind) in kinds {
            let (one, many) = match kind {
                Kind::Set => continue,
                Kind::Integer => ("an integer", "integers"),
                Kind::Boolean => ("a Boolean", "Booleans"),
            };
            assumed.push(match origin.depth.checked_sub(1) {
                None => format!("{} is {one}", subject(origin)),
                Some(depth) => format!("{} holds {many}", subject(&Origin { depth, ..*origin })),
            });
        }
        assumed.extend(counted.iter().map(|origin| format!("{} is finite", subject(origin))));
        assumed
    }
}
