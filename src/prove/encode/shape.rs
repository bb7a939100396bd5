//! Shapes: classes of values that can be kept in the same symbols.

use super::value::{Key, Literal, Origins, is_tuple, same_keys};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Shape {
    /// No value has been seen in this place yet. Nothing of one is kept.
    Nothing,
    /// Nothing of the value is kept, since it has no encoding.
    Unknown,
    Literal(Literal),
    Boolean,
    Integer,
    Any(Origins),
    Record(Vec<(Key, Shape)>),
    Set {
        /// Each element has one of these shapes.
        variants: Vec<Shape>,
        /// The constants that must be finite for the set to be, if it is known to be at all.
        finite_with: Option<Origins>,
    },
    Function {
        /// The number of the constant set that is always the domain, if there is one.
        fixed: Option<usize>,
        domain: Box<Shape>,
        range: Box<Shape>,
    },
    Sequence(Box<Shape>),
}

impl Shape {
    /// The shape of a set whose elements have these shapes.
    pub fn set(elements: impl IntoIterator<Item = Shape>, finite_with: Option<Origins>) -> Shape {
        let mut variants: Vec<Shape> = Vec::new();
        for mut element in elements.into_iter().filter(|element| *element != Shape::Nothing) {
            while let Some(at) = variants.iter().position(|variant| variant.is_like(&element)) {
                element = element.join(&variants.remove(at));
            }
            variants.push(element);
        }
        variants.sort_by_cached_key(Shape::erased);
        Shape::Set { variants, finite_with }
    }

    /// One shape for all of these.
    pub fn join_all<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> Shape {
        shapes.into_iter().fold(Shape::Nothing, |all, shape| all.join(shape))
    }

    /// One shape for the elements of a set.
    pub fn element(&self) -> Shape {
        match self {
            Shape::Set { variants, .. } => Shape::join_all(variants),
            Shape::Nothing => Shape::Nothing,
            _ => Shape::Any(Origins::new()),
        }
    }

    /// A shape that the values of both have.
    pub fn join(&self, other: &Shape) -> Shape {
        use Shape::*;
        match (self, other) {
            _ if self == other => self.clone(),
            (Nothing, shape) | (shape, Nothing) => shape.clone(),
            (Unknown, _) | (_, Unknown) => Unknown,
            (Record(these), Record(those)) if same_keys(these, those) => {
                let pairs = these.iter().zip(those);
                Record(
                    pairs.map(|((key, this), (_, that))| (key.clone(), this.join(that))).collect(),
                )
            }
            (Set { variants, finite_with }, Set { variants: others, finite_with: other_with }) => {
                let both = finite_with.as_ref().zip(other_with.as_ref());
                Shape::set([&variants[..], others].concat(), both.map(|(this, that)| this | that))
            }
            (
                Function { fixed, domain, range },
                Function {
                    fixed: other_fixed,
                    domain: other_domain,
                    range: other_range,
                },
            ) => Function {
                fixed: fixed.filter(|_| fixed == other_fixed),
                domain: domain.join(other_domain).into(),
                range: range.join(other_range).into(),
            },
            (Record(none), Function { domain, range, .. })
            | (Function { domain, range, .. }, Record(none))
                if none.is_empty() =>
            {
                Function {
                    fixed: None,
                    domain: domain.clone(),
                    range: range.clone(),
                }
            }
            _ => match self.item().zip(other.item()) {
                Some((this, that)) => Sequence(this.join(&that).into()),
                None => Any(&self.origins() | &other.origins()),
            },
        }
    }

    /// Whether two shapes of elements are better joined than kept as variants. Records that differ
    /// in a tag are not.
    fn is_like(&self, other: &Shape) -> bool {
        use Shape::*;
        match (self, other) {
            (Nothing, _) | (_, Nothing) => true,
            (Any(_), Any(_) | Literal(_)) | (Literal(_), Any(_)) => true,
            (Record(these), Record(those)) => {
                let mut pairs = these.iter().zip(those);
                same_keys(these, those) && pairs.all(|((_, this), (_, that))| this.is_like(that))
            }
            (Set { .. }, Set { .. }) | (Function { .. }, Function { .. }) => true,
            (Sequence(_), shape) | (shape, Sequence(_)) => shape.item().is_some(),
            _ => self == other,
        }
    }

    /// The shape of the items of a tuple or a sequence.
    fn item(&self) -> Option<Shape> {
        match self {
            Shape::Sequence(item) => Some(Shape::clone(item)),
            Shape::Record(fields) if is_tuple(fields) => {
                Some(Shape::join_all(fields.iter().map(|(_, shape)| shape)))
            }
            _ => None,
        }
    }

    fn origins(&self) -> Origins {
        match self {
            Shape::Any(origins) => origins.clone(),
            _ => Origins::new(),
        }
    }

    /// Whether the whole of a value is kept, and is known for more than just a value.
    pub fn says_something(&self) -> bool {
        self.keeps_all() && !matches!(self, Shape::Any(origins) if origins.is_empty())
    }

    /// Whether no part of a value is lost in this shape.
    pub fn keeps_all(&self) -> bool {
        match self {
            Shape::Nothing | Shape::Unknown => false,
            Shape::Record(fields) => fields.iter().all(|(_, field)| field.keeps_all()),
            Shape::Set { variants, .. } => variants.iter().all(Shape::keeps_all),
            Shape::Function { domain, range, .. } => domain.keeps_all() && range.keeps_all(),
            Shape::Sequence(item) => item.keeps_all(),
            _ => true,
        }
    }

    /// Whether it is the shape of a set that is finite, with nothing more assumed.
    pub fn is_finite(&self) -> bool {
        matches!(self, Shape::Set { finite_with: Some(origins), .. } if origins.is_empty())
    }

    /// The same class of values, with nothing on where they come from.
    pub fn erased(&self) -> Shape {
        match self {
            Shape::Any(_) => Shape::Any(Origins::new()),
            Shape::Record(fields) => {
                Shape::Record(fields.iter().map(|(key, it)| (key.clone(), it.erased())).collect())
            }
            Shape::Set { variants, .. } => Shape::Set {
                variants: variants.iter().map(Shape::erased).collect(),
                finite_with: self.is_finite().then(Origins::new),
            },
            Shape::Function { fixed, domain, range } => Shape::Function {
                fixed: *fixed,
                domain: domain.erased().into(),
                range: range.erased().into(),
            },
            Shape::Sequence(item) => Shape::Sequence(item.erased().into()),
            _ => self.clone(),
        }
    }

    /// The literals in the fields of a record, which tell it from other variants.
    pub fn tags(&self) -> Vec<String> {
        match self {
            Shape::Literal(literal) => vec![literal.text()],
            Shape::Record(fields) => fields.iter().flat_map(|(_, shape)| shape.tags()).collect(),
            _ => Vec::new(),
        }
    }
}
