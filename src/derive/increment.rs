//! Increment: the ways through the next-state relation, the set variables that they only add to,
//! and what they add.

use std::rc::Rc;

use super::formula::{Formula, Name};
use crate::resolve::core::{Binder, Builtin};

/// One way through the next-state relation, with no disjunction left among its updates.
#[derive(Clone, Default)]
pub struct Way {
    pub action: Option<Rc<str>>,
    /// What it chooses, outermost first.
    pub choices: Vec<(Name, Formula)>,
    pub guards: Vec<Formula>,
    pub updates: Vec<(Rc<str>, Formula)>,
}

/// A message, and the way that adds it.
#[derive(Clone)]
pub struct Increment {
    pub way: Way,
    pub message: Formula,
}

/// Whether the next action that is used gives the way its name.
#[derive(Clone, Copy, PartialEq)]
enum Naming {
    Now,
    /// As one of several in an action with arguments, unless it is a bare update.
    Unless,
    AfterDisjunction,
    Never,
}

/// The action in a specification's `[][Next]_vars`.
pub fn relation(specification: &Formula) -> Option<&Formula> {
    match specification {
        Formula::Op(Builtin::And | Builtin::Always, args) => args.iter().find_map(relation),
        Formula::Op(Builtin::Square, args) => args.first(),
        Formula::Action(_, _, body) => relation(body),
        _ => None,
    }
}

pub fn ways(relation: &Formula) -> Vec<Way> {
    Way::default().through(relation, Naming::Now)
}

impl Way {
    pub fn name(&self) -> &str {
        self.action.as_deref().unwrap_or("Next")
    }

    fn given(&self, guard: Formula) -> Way {
        let mut way = self.clone();
        way.guards.push(guard);
        way
    }

    /// With a fresh name for a choice, since one definition may be used twice in a step.
    fn choosing(&self, name: &Name, set: &Formula) -> (Way, Formula) {
        let mut way = self.clone();
        let fresh = Name::new(&name.0);
        way.choices.push((fresh.clone(), set.clone()));
        (way, fresh.used())
    }

    fn through(mut self, action: &Formula, naming: Naming) -> Vec<Way> {
        match action {
            _ if !action.is_action() => vec![self.given(action.clone())],
            Formula::Action(name, called, body) => {
                let is_update = matches!(**body, Formula::Op(Builtin::Equal, _));
                if naming != Naming::Now && (naming != Naming::Unless || is_update) {
                    return self.through(body, Naming::Never);
                }
                self.action = Some(name.clone());
                let groups =
                    !called && matches!(**body, Formula::Op(Builtin::Or, _) | Formula::Bind(..));
                self.through(body, if groups { Naming::Now } else { Naming::AfterDisjunction })
            }
            Formula::Bind(Binder::Exists, name, parts) => {
                let (way, choice) = self.choosing(name, &parts[0]);
                way.through(&parts[1].with(name, &choice), naming)
            }
            Formula::Op(builtin, args) => match (builtin, &args[..]) {
                (Builtin::And, _) => args.iter().fold(vec![self], |ways, conjunct| {
                    ways.into_iter().flat_map(|way| way.through(conjunct, Naming::Never)).collect()
                }),
                (Builtin::Or, _) => {
                    let naming = if naming == Naming::AfterDisjunction {
                        Naming::Unless
                    } else {
                        naming
                    };
                    args.iter()
                        .flat_map(|disjunct| self.clone().through(disjunct, naming))
                        .collect()
                }
                (Builtin::If, [condition, then, otherwise]) => {
                    let arms =
                        [(condition.clone(), then), (condition.clone().negated(), otherwise)];
                    arms.into_iter()
                        .flat_map(|(guard, arm)| self.given(guard).through(arm, Naming::Never))
                        .collect()
                }
                (Builtin::Unchanged, [Formula::Op(Builtin::Tuple, items)]) => {
                    let each = items
                        .iter()
                        .map(|item| Formula::Op(Builtin::Unchanged, vec![item.clone()]));
                    self.through(&Formula::Op(Builtin::And, each.collect()), Naming::Never)
                }
                (Builtin::Unchanged, [same @ Formula::Variable(name)]) => {
                    vec![self.updating(name, same)]
                }
                (Builtin::Equal, [Formula::Op(Builtin::Prime, target), value]) => {
                    match &target[0] {
                        Formula::Variable(name) => vec![self.updating(name, value)],
                        _ => vec![self],
                    }
                }
                _ => vec![self],
            },
            _ => vec![self],
        }
    }

    fn updating(mut self, variable: &Rc<str>, value: &Formula) -> Way {
        self.updates.push((variable.clone(), value.clone()));
        self
    }

    /// What this way adds to a variable, unless it may also take something out.
    pub fn increments(&self, variable: &str) -> Option<Vec<Increment>> {
        let update = &self.updates.iter().find(|update| *update.0 == *variable)?.1;
        keeps(update, variable).then(|| self.elements(update, variable))
    }

    fn elements(&self, set: &Formula, variable: &str) -> Vec<Increment> {
        match set {
            Formula::Variable(name) if **name == *variable => Vec::new(),
            Formula::Op(Builtin::Cup, sets) => {
                sets.iter().flat_map(|set| self.elements(set, variable)).collect()
            }
            Formula::Op(Builtin::Set, items) => {
                items.iter().flat_map(|item| self.sending(item.clone())).collect()
            }
            Formula::Op(Builtin::If, args) => {
                let arms = [(args[0].clone(), &args[1]), (args[0].clone().negated(), &args[2])];
                arms.into_iter()
                    .flat_map(|(guard, arm)| self.given(guard).elements(arm, variable))
                    .collect()
            }
            Formula::Bind(Binder::Map, name, parts) => {
                let (way, choice) = self.choosing(name, &parts[0]);
                way.sending(parts[1].with(name, &choice))
            }
            Formula::Op(Builtin::Union, sets)
                if matches!(sets[0], Formula::Bind(Binder::Map, ..)) =>
            {
                let inner = self.elements(&sets[0], variable);
                inner.iter().flat_map(|set| set.way.elements(&set.message, variable)).collect()
            }
            Formula::RecordSet(names, sets) => {
                let mut way = self.clone();
                let mut values = Vec::new();
                for (name, set) in names.iter().zip(sets) {
                    let (further, choice) = way.choosing(&Name::new(name), set);
                    way = further;
                    values.push(choice);
                }
                way.sending(Formula::Record(names.clone(), values))
            }
            _ => {
                let (way, message) = self.choosing(&Name::new("x"), set);
                vec![Increment { way, message }]
            }
        }
    }

    /// A message, once for each way to settle the IFs in it and the strings that it is chosen from.
    /// A CHOOSE in it becomes one more choice.
    fn sending(&self, message: Formula) -> Vec<Increment> {
        let is_string =
            |item: &Formula| matches!(item, Formula::Constant(text) if text.starts_with('"'));
        for (at, (name, set)) in
            self.choices.iter().enumerate().filter(|choice| message.mentions(&choice.1.0))
        {
            if let Formula::Op(Builtin::Set, items) = set
                && items.iter().all(is_string)
            {
                let mut rest = self.clone();
                rest.choices.remove(at);
                return items
                    .iter()
                    .flat_map(|item| rest.settling(&name.used(), item, &message))
                    .collect();
            }
        }
        match undecided(&message) {
            Some(part @ Formula::Op(_, args)) => {
                let arms = [(args[0].clone(), &args[1]), (args[0].clone().negated(), &args[2])];
                arms.into_iter()
                    .flat_map(|(guard, arm)| self.given(guard).settling(part, arm, &message))
                    .collect()
            }
            Some(part @ Formula::Bind(_, name, parts)) => {
                let (way, choice) = self.choosing(name, &parts[0]);
                way.given(parts[1].with(name, &choice)).settling(part, &choice, &message)
            }
            _ => vec![Increment { way: self.clone(), message }],
        }
    }

    fn settling(&self, part: &Formula, value: &Formula, message: &Formula) -> Vec<Increment> {
        let mut way = self.clone();
        let sets = way.choices.iter_mut().map(|choice| &mut choice.1);
        let updates = way.updates.iter_mut();
        // A choice that stands for a CHOOSE comes after all the others, whose sets cannot use it.
        let sets = sets.filter(|_| !matches!(value, Formula::Bound(_)));
        let formulas = sets.chain(&mut way.guards).chain(updates.map(|update| &mut update.1));
        formulas.for_each(|formula| *formula = formula.replacing(part, value));
        way.sending(message.replacing(part, value))
    }
}

/// Whether a set is written so that it has all of a variable.
fn keeps(set: &Formula, variable: &str) -> bool {
    match set {
        Formula::Variable(name) => **name == *variable,
        Formula::Op(Builtin::Cup, sets) => sets.iter().any(|set| keeps(set, variable)),
        Formula::Op(Builtin::If, args) => args[1..].iter().all(|set| keeps(set, variable)),
        _ => false,
    }
}

/// An IF or a CHOOSE that gives a field of a message its value.
fn undecided(message: &Formula) -> Option<&Formula> {
    match message {
        Formula::Op(Builtin::If, _) | Formula::Bind(Binder::Choose, ..) => Some(message),
        Formula::Record(_, parts)
        | Formula::Call(_, parts)
        | Formula::Op(Builtin::Tuple | Builtin::Apply, parts) => parts.iter().find_map(undecided),
        _ => None,
    }
}
