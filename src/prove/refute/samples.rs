//! Values to try for the constants, from the shapes that they have in the encoding. A sample has a
//! size, which is the sum of those of its values, and the smallest come first.

use super::cut::{Cutter, Direction};
use super::literal::{Literal, range};
use crate::model::Plan;
use crate::prove::encode::{Shape, System};
use crate::resolve::core::{DeclarationId, Expr, LocalId, Symbol};

/// A value for each constant that has none.
#[derive(Clone)]
pub struct Sample {
    constants: Vec<(Constant, Literal)>,
    /// The name that the expression of a function binds.
    key: LocalId,
}

/// All the samples, made as they are asked for.
pub struct Samples {
    /// The constants, each after those that its values may be made from.
    constants: Vec<Constant>,
    /// The numbers that the spec has, and their neighbours. A failure often begins at one.
    thresholds: Vec<i64>,
    /// The strings that the ASSUMEs have.
    strings: Vec<String>,
    /// Which of the parts of `Nat` and `Int` need values.
    in_use: Vec<DeclarationId>,
    key: LocalId,
    made: Vec<Sample>,
    /// The size of the next ones to make.
    size: usize,
}

#[derive(Clone)]
struct Constant {
    id: DeclarationId,
    name: String,
    /// What the names of its model values begin with.
    prefix: String,
    role: Role,
}

#[derive(Clone)]
enum Role {
    Declared(Shape),
    /// It stands for the part of `Nat` that is searched.
    Naturals,
    Integers,
}

/// A value, and its size.
type Sized = (usize, Literal);

/// The size of the largest samples.
const MAX_SIZE: usize = 16;

/// The most samples of one size.
const MAX_SAMPLES: usize = 20_000;

/// The most elements of a set of model values, and of a range.
const MAX_ELEMENTS: i64 = 12;
const MAX_RANGE: i64 = 2_000;

/// The size of a value that one of the spec's numbers suggests.
const THRESHOLD_SIZE: usize = 4;

impl Samples {
    pub fn new(plan: &Plan, system: &System, cutter: &mut Cutter) -> Samples {
        cutter.strings.clear();
        for assumption in &plan.assumptions {
            cutter.cut(&assumption.body, Direction::Neither);
        }

        let mut constants: Vec<Constant> = Vec::new();
        for &id in &plan.constants {
            if !plan.bindings.overrides.contains_key(&Symbol::Declaration(id)) {
                let name = plan.program[id].name.clone();
                let prefix = prefix(&name, &constants);
                constants.push(Constant {
                    id,
                    name,
                    prefix,
                    role: Role::Declared(system.constant_shape(id)),
                });
            }
        }
        for (id, name, role) in
            [(cutter.naturals, "Nat", Role::Naturals), (cutter.integers, "Int", Role::Integers)]
        {
            constants.push(Constant {
                id,
                name: name.to_owned(),
                prefix: String::new(),
                role,
            });
        }
        constants.sort_by_key(Constant::rank);

        let numerals = cutter.numerals.iter().filter(|number| number.unsigned_abs() < 1 << 40);
        let mut thresholds: Vec<i64> = numerals.flat_map(|&it| [it - 1, it, it + 1]).collect();
        thresholds.sort_unstable();
        thresholds.dedup();
        thresholds.retain(|&number| number > THRESHOLD_SIZE as i64);
        Samples {
            constants,
            thresholds,
            strings: cutter.strings.iter().cloned().collect(),
            in_use: cutter.used.iter().copied().collect(),
            key: cutter.new_local(),
            made: Vec::new(),
            size: 0,
        }
    }

    /// Starts again, with values for those parts of `Nat` and `Int` that are in use.
    pub fn restart(&mut self, cutter: &Cutter) {
        self.made.clear();
        self.size = 0;
        self.in_use = cutter.used.iter().copied().collect();
    }

    /// The sample with this number, unless there are fewer.
    pub fn get(&mut self, number: usize) -> Option<&Sample> {
        while self.made.len() <= number && self.size <= MAX_SIZE {
            let mut found = Vec::new();
            self.complete(&mut Vec::new(), 0, self.size, &mut found);
            self.made.extend(found);
            self.size += 1;
        }
        self.made.get(number)
    }

    /// Adds the ways to give values of this size in all to the constants from the one `at`.
    fn complete(
        &self,
        chosen: &mut Vec<(Constant, Literal)>,
        at: usize,
        size: usize,
        found: &mut Vec<Sample>,
    ) {
        let Some(constant) = self.constants.get(at) else {
            if size == 0 {
                found.push(Sample { constants: chosen.clone(), key: self.key });
            }
            return;
        };

        let values = match &constant.role {
            Role::Declared(shape) => self.values(shape, constant, chosen),
            _ if !self.in_use.contains(&constant.id) => {
                return self.complete(chosen, at + 1, size, found);
            }
            Role::Naturals => {
                self.counts(MAX_RANGE).map(|(size, most)| (size, range(0, most))).collect()
            }
            Role::Integers => {
                self.counts(MAX_RANGE).map(|(size, most)| (size, range(-most, most))).collect()
            }
        };
        for (own, value) in values {
            if own <= size && found.len() < MAX_SAMPLES {
                chosen.push((constant.clone(), value));
                self.complete(chosen, at + 1, size - own, found);
                chosen.pop();
            }
        }
    }

    /// Natural numbers up to `most`, each with its size.
    fn counts(&self, most: i64) -> impl Iterator<Item = (usize, i64)> {
        let small = (0..=MAX_ELEMENTS).filter(|count| !self.thresholds.contains(count));
        let suggested = self.thresholds.iter().map(|&count| (THRESHOLD_SIZE, count));
        small
            .map(|count| (count as usize, count))
            .chain(suggested)
            .filter(move |&(_, it)| it <= most)
    }

    fn values(
        &self,
        shape: &Shape,
        constant: &Constant,
        chosen: &[(Constant, Literal)],
    ) -> Vec<Sized> {
        match shape {
            Shape::Boolean => vec![(0, Literal::Boolean(false)), (0, Literal::Boolean(true))],
            Shape::Integer => {
                let naturals = self.counts(i64::MAX).map(|(size, it)| (size, Literal::Integer(it)));
                naturals.chain([(3, Literal::Integer(-1))]).collect()
            }
            Shape::Set { .. } => self.sets(&shape.element(), constant, chosen),
            Shape::Function { domain, range, .. } => {
                let values = self.values(range, constant, chosen);
                let domains = self.earlier_sets(&domain.element(), chosen);
                domains.iter().flat_map(|keys| functions(keys, &values)).collect()
            }
            // A value of its own, an element of some set, or a string that the spec has.
            _ => {
                let mut values = vec![(0, Literal::ModelValue(constant.name.clone()))];
                for set in self.earlier_sets(shape, chosen) {
                    values.extend(set.into_iter().take(2).enumerate().map(|(at, it)| (1 + at, it)));
                }
                values.extend(self.strings.iter().map(|text| (1, Literal::String(text.clone()))));
                values
            }
        }
    }

    fn sets(
        &self,
        element: &Shape,
        constant: &Constant,
        chosen: &[(Constant, Literal)],
    ) -> Vec<Sized> {
        let mut sets = vec![(0, Literal::Set(Vec::new()))];
        let counts = || self.counts(MAX_ELEMENTS).filter(|&(_, count)| count > 0);
        match element {
            Shape::Integer => {
                sets.extend(counts().map(|(size, count)| (size, range(1, count))));
                sets.extend(counts().map(|(size, count)| (size + 1, range(0, count - 1))));
                sets.push((4, range(-1, 0)));
            }
            // The subsets of one size of some set, as quorums are, or one small subset.
            Shape::Set { .. } => {
                for base in self.earlier_sets(&element.element(), chosen) {
                    sets.extend(families(&base));
                }
            }
            _ => {
                let own = |count: i64| {
                    (1..=count).map(|it| Literal::ModelValue(format!("{}{it}", constant.prefix)))
                };
                sets.extend(
                    counts().map(|(size, count)| (size, Literal::Set(own(count).collect()))),
                );

                // It may share elements with an earlier set.
                for other in self.earlier_sets(element, chosen) {
                    for (shared, count) in
                        (1..=other.len()).flat_map(|it| (0..4).map(move |count| (it, count)))
                    {
                        let items = other[..shared].iter().cloned().chain(own(count));
                        sets.push((2 + count as usize, Literal::Set(items.collect())));
                    }
                }
            }
        }
        sets
    }

    /// The sets so far whose elements may have a shape. A number N gives `1..N`.
    fn earlier_sets(&self, element: &Shape, chosen: &[(Constant, Literal)]) -> Vec<Vec<Literal>> {
        let wants_integers = *element == Shape::Integer;
        let mut sets = Vec::new();
        for (_, value) in chosen {
            match value {
                Literal::Integer(count @ 0..=MAX_ELEMENTS) if wants_integers => {
                    sets.push((1..=*count).map(Literal::Integer).collect());
                }
                Literal::Set(items)
                    if items.iter().all(|item| match item {
                        Literal::Integer(_) => wants_integers,
                        Literal::ModelValue(_) => !wants_integers,
                        _ => false,
                    }) && !sets.contains(items) =>
                {
                    sets.push(items.clone())
                }
                _ => {}
            }
        }
        sets
    }
}

impl Constant {
    /// Its place in the order in which constants get their values.
    fn rank(&self) -> usize {
        match &self.role {
            Role::Declared(Shape::Integer) => 0,
            Role::Declared(shape @ Shape::Set { .. })
                if !matches!(shape.element(), Shape::Set { .. }) =>
            {
                1
            }
            Role::Declared(_) => 2,
            Role::Naturals | Role::Integers => 3,
        }
    }
}

impl Sample {
    /// Each constant, with its value as an expression.
    pub fn values(&self) -> impl Iterator<Item = (DeclarationId, Expr)> {
        self.constants
            .iter()
            .map(|(constant, value)| (constant.id, value.expr(self.key)))
    }

    /// Each constant's name and value, in the order of their declarations.
    pub fn described(&self) -> Vec<(String, String)> {
        let mut constants: Vec<_> = self.constants.iter().collect();
        constants.sort_by_key(|(constant, _)| constant.id);
        constants
            .iter()
            .map(|(constant, value)| (constant.name.clone(), value.text()))
            .collect()
    }
}

/// Sets of subsets of `base`.
fn families(base: &[Literal]) -> Vec<Sized> {
    let family =
        |subsets: Vec<Vec<Literal>>| Literal::Set(subsets.into_iter().map(Literal::Set).collect());
    let mut families = Vec::new();
    for count in (0..=base.len()).filter(|_| base.len() <= 7) {
        let is_majority = count == base.len() / 2 + 1;
        let size = if count == 0 { 3 } else { usize::from(!is_majority) };
        families.push((size, family(subsets(base, count))));
        if 0 < count && count < base.len() {
            families.push((2, family(vec![base[..count].to_vec()])));
        }
    }
    families
}

fn subsets(base: &[Literal], count: usize) -> Vec<Vec<Literal>> {
    let Some((first, rest)) = base.split_first().filter(|_| count > 0) else {
        return if count == 0 { vec![Vec::new()] } else { Vec::new() };
    };
    let with_first = subsets(rest, count - 1)
        .into_iter()
        .map(|it| [vec![first.clone()], it].concat());
    with_first.chain(subsets(rest, count)).collect()
}

/// The functions on `keys` that have one of some values, or one at the first key and the next at
/// the others.
fn functions(keys: &[Literal], values: &[Sized]) -> Vec<Sized> {
    let function = |first: &Literal, others: &Literal| {
        let value = |at: usize| if at == 0 { first.clone() } else { others.clone() };
        Literal::Function(
            keys.iter().enumerate().map(|(at, key)| (key.clone(), value(at))).collect(),
        )
    };
    let mut functions: Vec<Sized> =
        values.iter().map(|(size, it)| (*size, function(it, it))).collect();
    if keys.len() > 1 {
        functions
            .extend(values.windows(2).map(|pair| (pair[1].0, function(&pair[0].1, &pair[1].1))));
    }
    functions
}

/// The shortest start of a name, in lower case, that no other constant has.
fn prefix(name: &str, others: &[Constant]) -> String {
    let lower = name.to_lowercase();
    let starts = (1..=lower.len()).filter_map(|end| lower.get(..end));
    let mut free = starts.filter(|start| others.iter().all(|other| other.prefix != *start));
    free.next().map_or_else(|| format!("{lower}{}_", others.len()), str::to_owned)
}
