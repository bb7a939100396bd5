//! A set of values in the spec's own words, such as `[bal : Ballots \cup {-1}, acc : Acceptors]`.

use super::formula::{Formula, Name};
use crate::resolve::core::{Binder, Builtin};

/// The union of all its fields.
#[derive(Clone, Default)]
pub struct Range {
    /// Constant sets.
    pub sets: Vec<Formula>,
    /// Constant values.
    pub values: Vec<Formula>,
    /// Whether it has integers that no constant set is known to hold.
    pub has_integers: bool,
    /// Records and tuples, each as its keys with their ranges.
    pub records: Vec<Vec<(Formula, Range)>>,
    pub subsets: Option<Box<Range>>,
    /// The functions from a constant set.
    pub functions: Option<Box<(Formula, Range)>>,
    pub sequences: Option<Box<Range>>,
    /// Whether it has values that cannot be described.
    pub is_unknown: bool,
}

impl Range {
    pub fn unknown() -> Range {
        Range { is_unknown: true, ..Range::default() }
    }

    pub fn integers() -> Range {
        Range { has_integers: true, ..Range::default() }
    }

    pub fn of_set(set: Formula) -> Range {
        Range { sets: vec![set], ..Range::default() }
    }

    pub fn of_value(value: Formula) -> Range {
        Range { values: vec![value], ..Range::default() }
    }

    pub fn of_record(fields: Vec<(Formula, Range)>) -> Range {
        // A field with no value makes no record.
        let is_possible = fields.iter().all(|(_, range)| !range.is_empty());
        Range {
            records: Vec::from_iter(is_possible.then_some(fields)),
            ..Range::default()
        }
    }

    pub fn of_subsets(elements: Range) -> Range {
        Range { subsets: Some(elements.into()), ..Range::default() }
    }

    pub fn of_functions(domain: Formula, values: Range) -> Range {
        Range {
            functions: Some((domain, values).into()),
            ..Range::default()
        }
    }

    pub fn of_sequences(items: Range) -> Range {
        Range { sequences: Some(items.into()), ..Range::default() }
    }

    pub fn union(ranges: impl IntoIterator<Item = Range>) -> Range {
        let mut all = Range::default();
        ranges.into_iter().for_each(|range| all.add(range));
        all
    }

    pub fn is_empty(&self) -> bool {
        self.formula("Int")
            .is_some_and(|set| set.same_as(&Formula::Op(Builtin::Set, Vec::new())))
    }

    /// Widens this range by another.
    pub fn add(&mut self, other: Range) {
        add_new(&mut self.sets, other.sets);
        add_new(&mut self.values, other.values);
        self.has_integers |= other.has_integers;
        self.is_unknown |= other.is_unknown;
        other.records.into_iter().for_each(|record| self.add_record(record));

        if let Some(elements) = other.subsets {
            self.subsets.get_or_insert_default().add(*elements);
        }
        if let Some(items) = other.sequences {
            self.sequences.get_or_insert_default().add(*items);
        }
        match (&mut self.functions, other.functions) {
            (_, None) => {}
            (Some(own), Some(other)) if own.0.same_as(&other.0) => own.1.add(other.1),
            (Some(_), Some(_)) => self.is_unknown = true,
            (None, other) => self.functions = other,
        }

        // A tuple is a sequence too.
        if let Some(items) = &mut self.sequences {
            for tuple in self.records.extract_if(.., |record| is_tuple(record)) {
                tuple.into_iter().for_each(|(_, item)| items.add(item));
            }
        }
    }

    /// Records with the same keys share their ranges, unless a tag tells them apart.
    fn add_record(&mut self, record: Vec<(Formula, Range)>) {
        let is_alike = |known: &&mut Vec<(Formula, Range)>| {
            let pairs: Option<Vec<_>> =
                known.iter().map(|(key, own)| Some((own, field(&record, key)?))).collect();
            pairs.filter(|pairs| pairs.len() == record.len()).is_some_and(|pairs| {
                let mut tags = pairs.iter().filter_map(|(own, other)| own.tag().zip(other.tag()));
                tags.next().is_none_or(|(own, other)| own.same_as(other))
            })
        };
        match self.records.iter_mut().find(is_alike) {
            Some(known) => {
                for (key, range) in known {
                    range.add(field(&record, key).cloned().unwrap_or_default());
                }
            }
            None => self.records.push(record),
        }
    }

    /// The string that is its only value, if there is one.
    pub fn tag(&self) -> Option<&Formula> {
        match &self.values[..] {
            [only] if only.is_string() && self.sets.is_empty() => Some(only),
            _ => None,
        }
    }

    /// The range of the elements of its sets.
    pub fn elements(&self) -> Range {
        let of_sets = self.sets.iter().map(|set| Formula::Op(Builtin::Union, vec![set.clone()]));
        let constant = of_sets.chain(self.values.iter().cloned()).map(Range::of_set);
        let range = Range::union(constant.chain(self.subsets.as_deref().cloned()));
        Range {
            is_unknown: self.is_unknown || range.is_unknown,
            ..range
        }
    }

    /// The range of its functions at a key.
    pub fn at(&self, key: &Formula) -> Range {
        let is_literal = matches!(key, Formula::Constant(_));
        let mut range = Range { is_unknown: self.is_unknown, ..Range::default() };
        for (own, field) in self.records.iter().flatten() {
            if !is_literal || own.same_as(key) {
                range.add(field.clone());
            }
        }
        range.add(self.functions.as_ref().map(|it| it.1.clone()).unwrap_or_default());
        range.add(self.sequences.as_deref().cloned().unwrap_or_default());

        // Beside records, a constant is most likely a marker such as None, which has no fields.
        if self.records.is_empty() {
            for set in &self.sets {
                let name = Name::new("x");
                let image = name.used().at(key);
                let values = Formula::bind(Binder::Map, name, set.clone(), image);
                range.add(if is_literal {
                    Range::of_set(values)
                } else {
                    Range::unknown()
                });
            }
            for function in &self.values {
                let name = Name::new("x");
                let domain = Formula::Op(Builtin::Domain, vec![function.clone()]);
                let image = function.at(&name.used());
                range.add(match is_literal {
                    true => Range::of_value(function.at(key)),
                    false => Range::of_set(Formula::bind(Binder::Map, name, domain, image)),
                });
            }
        }
        range
    }

    /// Widens the range at the end of a path of keys.
    pub fn add_at(&mut self, path: &[Formula], new: &Range) {
        let Some((key, rest)) = path.split_first() else { return self.add(new.clone()) };
        let is_literal = matches!(key, Formula::Constant(_));
        let fields = self.records.iter_mut().flatten();
        let fields = fields.filter(|(own, _)| !is_literal || own.same_as(key)).map(|(_, it)| it);
        let values = self.functions.iter_mut().map(|function| &mut function.1);
        for part in fields.chain(values).chain(self.sequences.as_deref_mut()) {
            part.add_at(rest, new);
        }
    }

    /// The range as a set, with the name `integers` for its integers, unless it is unknown.
    pub fn formula(&self, integers: &str) -> Option<Formula> {
        if self.is_unknown {
            return None;
        }

        let mut parts = self.sets.clone();
        parts.extend(self.has_integers.then(|| Formula::Constant(integers.into())));
        for record in &self.records {
            parts.push(record_set(record, integers)?);
        }
        if let Some(elements) = &self.subsets {
            parts.push(Formula::Op(Builtin::Subset, vec![elements.formula(integers)?]));
        }
        if let Some((domain, values)) = self.functions.as_deref() {
            parts.push(Formula::Op(
                Builtin::FunctionSet,
                vec![domain.clone(), values.formula(integers)?],
            ));
        }
        if let Some(items) = &self.sequences {
            parts.push(Formula::Call("Seq".into(), vec![items.formula(integers)?]));
        }

        let values: Vec<Formula> =
            self.values.iter().filter(|it| !self.covers(it)).cloned().collect();
        if !values.is_empty() || parts.is_empty() {
            parts.push(Formula::Op(Builtin::Set, values));
        }
        Some(if parts.len() == 1 {
            parts.remove(0)
        } else {
            Formula::Op(Builtin::Cup, parts)
        })
    }

    /// Whether another part of the range plainly has a value.
    fn covers(&self, value: &Formula) -> bool {
        let is_whole = |elements: &Range| elements.sets.iter().any(|set| set.same_as(value));
        (value.is_numeral() && self.has_integers) || self.subsets.as_deref().is_some_and(is_whole)
    }
}

fn record_set(record: &[(Formula, Range)], integers: &str) -> Option<Formula> {
    let sets: Vec<Formula> =
        record.iter().map(|(_, it)| it.formula(integers)).collect::<Option<_>>()?;
    if !is_tuple(record) {
        let names = record.iter().filter_map(|(key, _)| key.field_name());
        return Some(Formula::RecordSet(names.collect(), sets));
    }
    Some(match &sets[..] {
        [] => Formula::Op(Builtin::Set, vec![Formula::Op(Builtin::Tuple, Vec::new())]),
        [only] => {
            let first = Formula::Op(Builtin::Set, vec![Formula::position(1)]);
            Formula::Op(Builtin::FunctionSet, vec![first, only.clone()])
        }
        _ => Formula::Op(Builtin::Product, sets),
    })
}

pub fn field<'a>(record: &'a [(Formula, Range)], key: &Formula) -> Option<&'a Range> {
    record.iter().find(|(own, _)| own.same_as(key)).map(|(_, range)| range)
}

fn is_tuple(record: &[(Formula, Range)]) -> bool {
    record.iter().all(|(key, _)| !key.is_string())
}

fn add_new(known: &mut Vec<Formula>, more: Vec<Formula>) {
    for formula in more {
        if !known.iter().any(|other| other.same_as(&formula)) {
            known.push(formula);
        }
    }
}
