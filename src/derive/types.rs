//! A guess at a type invariant, read off the text: each variable's range is widened by what the
//! initial predicate and the actions give it. It names the spec's constants, and so is for all
//! their values.

use std::rc::Rc;

use super::formula::{Formula, Name, is_order};
use super::increment::{Branch, Update};
use super::normal::operands;
use super::range::{Range, field};
use crate::resolve::core::{Binder, Builtin};

/// How often ranges are widened. One that is still growing then makes a guess that fails.
const ROUNDS: usize = 8;

/// The ranges of the variables, and of the bound names in scope.
#[derive(Clone)]
pub struct Ranges {
    pub variables: Vec<(Rc<str>, Range)>,
    bound: Vec<(Name, Range)>,
}

impl Ranges {
    /// The ranges of these variables, over the branches of an initial predicate and of an action.
    pub fn infer(names: &[String], branches: &[Branch]) -> Ranges {
        let variables = names.iter().map(|name| (name.as_str().into(), Range::default()));
        let mut ranges = Ranges { variables: variables.collect(), bound: Vec::new() };
        for branch in std::iter::repeat_n(branches, ROUNDS).flatten() {
            let mut inside = ranges.clone();
            for choice in &branch.choices {
                inside = inside.binding(&choice.name, &choice.set, &branch.guards);
            }

            for Update { variable, value } in &branch.updates {
                let own = ranges.variables.iter_mut().find(|(name, _)| name == variable);
                own.into_iter().for_each(|(_, range)| range.add(inside.of(value)));
            }
        }
        ranges
    }

    /// For each variable whose range is known, the formula that it is in it.
    pub fn conjuncts(&self, integers: &str) -> Vec<Formula> {
        let conjunct = |(name, range): &(Rc<str>, Range)| {
            let variable = Formula::Variable(name.clone());
            Some(match range.formula(integers).filter(|_| !range.is_empty())? {
                Formula::Op(Builtin::Subset, mut elements) => {
                    Formula::Op(Builtin::Subseteq, vec![variable, elements.remove(0)])
                }
                set => Formula::Op(Builtin::In, vec![variable, set]),
            })
        };
        self.variables.iter().filter_map(conjunct).collect()
    }

    /// These ranges, and that of a name in a set. A condition on a tag rules out other records.
    fn binding(&self, name: &Name, set: &Formula, conditions: &[Formula]) -> Ranges {
        let mut range = self.elements(set);
        for condition in conditions.iter().flat_map(|it| operands(it, Builtin::And)) {
            if let Some((key, tags)) = tag_test(&condition, name) {
                range.records.retain(|record| {
                    let own = field(record, key).map(Range::tag);
                    own.is_some_and(|own| {
                        own.is_none_or(|own| tags.iter().any(|it| it.same_as(own)))
                    })
                });
            }
        }

        let mut inside = self.clone();
        inside.bound.push((name.clone(), range));
        inside
    }

    fn is_constant(&self, formula: &Formula) -> bool {
        !formula.has_state() && !self.bound.iter().any(|(name, _)| formula.mentions(name))
    }

    /// The range of a value.
    fn of(&self, value: &Formula) -> Range {
        let found = match value {
            Formula::Bound(name) => self.bound.iter().rfind(|it| it.0 == *name).map(|it| &it.1),
            Formula::Variable(name) => {
                self.variables.iter().find(|it| it.0 == *name).map(|it| &it.1)
            }
            _ => return self.of_compound(value),
        };
        found.cloned().unwrap_or_else(Range::unknown)
    }

    fn of_compound(&self, value: &Formula) -> Range {
        if let Some(fields) = value.fields() {
            return Range::of_record(
                fields.into_iter().map(|it| (it.key, self.of(&it.value))).collect(),
            );
        }
        match value {
            _ if value.is_set() => Range::of_subsets(self.elements(value)),
            Formula::Op(Builtin::If, parts) => {
                Range::union(parts[1..].iter().map(|it| self.of(it)))
            }
            Formula::Op(Builtin::Apply, parts) if !self.is_constant(value) => {
                self.of(&parts[0]).at(&parts[1])
            }
            Formula::Op(Builtin::Apply, _) | Formula::Constant(_) => Range::of_value(value.clone()),
            Formula::Call(..) if self.is_constant(value) => Range::of_value(value.clone()),
            Formula::Call(name, arguments) => self.of_call(name, arguments),
            Formula::Bind(Binder::Choose, name, parts) => {
                self.binding(name, &parts[0], &parts[1..]).of(&name.used())
            }
            Formula::Bind(Binder::Function, name, parts) if self.is_constant(&parts[0]) => {
                Range::of_functions(
                    parts[0].clone(),
                    self.binding(name, &parts[0], &[]).of(&parts[1]),
                )
            }
            Formula::Except(parts) if let [function, path @ .., new] = &parts[..] => {
                let mut range = self.of(function);
                range.add_at(path, &self.of(new));
                range
            }
            Formula::Op(Builtin::Prime, _) | Formula::Bind(Binder::Function, ..) => {
                Range::unknown()
            }
            Formula::Op(..) | Formula::Bind(..) => booleans(),
            _ => Range::unknown(),
        }
    }

    /// The range of a use of an operator of the standard modules.
    fn of_call(&self, name: &str, arguments: &[Formula]) -> Range {
        let items = |sequence: &Formula| self.of(sequence).at(&Formula::Unknown);
        match (name, arguments) {
            ("+" | "-" | "*" | "\\div" | "%" | "^" | "-." | "Cardinality" | "Len", _) => {
                Range::integers()
            }
            ("Max" | "Min", [set]) => self.elements(set),
            ("Head", [sequence]) => items(sequence),
            ("Tail" | "SubSeq", [sequence, ..]) => Range::of_sequences(items(sequence)),
            ("Append", [start, last]) => {
                Range::of_sequences(Range::union([items(start), self.of(last)]))
            }
            ("\\o", _) => Range::of_sequences(Range::union(arguments.iter().map(items))),
            _ if is_order(name) => booleans(),
            _ => Range::unknown(),
        }
    }

    /// The range of the elements of a set.
    fn elements(&self, set: &Formula) -> Range {
        let each = |sets: &[Formula]| sets.iter().map(|it| self.elements(it)).collect::<Vec<_>>();
        match set {
            Formula::Op(Builtin::Set, items) => Range::union(items.iter().map(|it| self.of(it))),
            Formula::Op(Builtin::Cup, sets) => Range::union(each(sets)),
            Formula::Op(Builtin::If, parts) => Range::union(each(&parts[1..])),
            Formula::Op(Builtin::Cap | Builtin::SetMinus, sets) => self.elements(&sets[0]),
            Formula::Op(Builtin::Subset, base) => Range::of_subsets(self.elements(&base[0])),
            Formula::Op(Builtin::Product, sets) => {
                Range::of_record((1..).map(Formula::position).zip(each(sets)).collect())
            }
            Formula::RecordSet(names, sets) => Range::of_record(
                names.iter().map(|name| Formula::string(name)).zip(each(sets)).collect(),
            ),
            Formula::Op(Builtin::FunctionSet, sets) if self.is_constant(&sets[0]) => {
                Range::of_functions(sets[0].clone(), self.elements(&sets[1]))
            }
            Formula::Bind(Binder::Filter, name, parts) => {
                self.binding(name, &parts[0], &parts[1..]).of(&name.used())
            }
            Formula::Bind(Binder::Map, name, parts) => {
                self.binding(name, &parts[0], &[]).of(&parts[1])
            }
            Formula::Abbreviated(_, parts) => self.elements(&parts[0]),
            _ if self.is_constant(set) => Range::of_set(set.clone()),
            Formula::Op(Builtin::Union, sets) => self.elements(&sets[0]).elements(),
            Formula::Op(Builtin::Domain, function) => match self.of(&function[0]) {
                Range { functions: Some(functions), .. } => self.elements(&functions.0),
                _ => Range::integers(),
            },
            Formula::Call(name, _) if &**name == ".." => Range::integers(),
            _ if set.is_set() => Range::unknown(),
            _ => self.of(set).elements(),
        }
    }
}

fn booleans() -> Range {
    Range::of_set(Formula::Op(Builtin::Booleans, Vec::new()))
}

/// The key and the strings of a condition `name.key = "a"` or `name.key \in {"a", "b"}`.
fn tag_test<'a>(condition: &'a Formula, name: &Name) -> Option<(&'a Formula, &'a [Formula])> {
    let Formula::Op(relation, sides) = condition else { return None };
    let (Formula::Op(Builtin::Apply, field), other) = (sides.first()?, sides.get(1)?) else {
        return None;
    };
    let tags = match (relation, other) {
        (Builtin::Equal, _) => std::slice::from_ref(other),
        (Builtin::In, Formula::Op(Builtin::Set, items)) => items,
        _ => return None,
    };
    (field[0].same_as(&name.used()) && tags.iter().all(Formula::is_string))
        .then_some((&field[1], tags))
}
