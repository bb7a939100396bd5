//! Increment: the branches of the next-state relation, the set variables that they only add to, and
//! what they add.

use std::rc::Rc;

use super::formula::{Formula, Name};
use crate::resolve::core::{Binder, Builtin};

/// One way through the next-state relation, with no disjunction left among its updates.
#[derive(Clone, Default)]
pub struct Branch {
    /// The name of the action that it belongs to.
    action: Option<Rc<str>>,
    /// What it chooses, outermost first.
    pub choices: Vec<Choice>,
    /// What must be true for it to be taken.
    pub guards: Vec<Formula>,
    pub updates: Vec<Update>,
}

/// `\E name \in set`, around an action.
#[derive(Clone)]
pub struct Choice {
    pub name: Name,
    pub set: Formula,
}

/// `variable' = value`
#[derive(Clone)]
pub struct Update {
    pub variable: Rc<str>,
    pub value: Formula,
}

/// A message, and the branch that adds it.
#[derive(Clone)]
pub struct Increment {
    pub branch: Branch,
    pub message: Formula,
}

/// Whether the next action that is used gives the branch its name.
#[derive(Clone, Copy, PartialEq)]
enum Naming {
    Always,
    /// It does unless it is a bare update, as one of several in an action that has a name.
    UnlessUpdate,
    /// It does not, but past a disjunction this becomes `UnlessUpdate`.
    AfterDisjunction,
    Never,
}

/// The action in a specification's `[][Next]_vars`.
pub fn next_state_relation(specification: &Formula) -> Option<&Formula> {
    match specification {
        Formula::Op(Builtin::And | Builtin::Always, args) => {
            args.iter().find_map(next_state_relation)
        }
        Formula::Op(Builtin::Square, args) => args.first(),
        Formula::Action { body, .. } => next_state_relation(body),
        _ => None,
    }
}

/// All the branches of a next-state relation.
pub fn branches(relation: &Formula) -> Vec<Branch> {
    Branch::default().through(relation, Naming::Always)
}

/// About how many branches an action has.
pub fn branch_count(action: &Formula) -> usize {
    let counts = action.parts().iter().map(branch_count);
    match action {
        _ if !action.is_action() => 1,
        Formula::Op(Builtin::Or | Builtin::If, _) => counts.fold(0, usize::saturating_add),
        _ => counts.fold(1, usize::saturating_mul),
    }
}

/// All the branches of an initial predicate, or of that in a specification. Each gives the
/// variables their values as an action would.
pub fn initial_branches(specification: &Formula) -> Vec<Branch> {
    let start = Branch { action: Some("Init".into()), ..Branch::default() };
    start.through(&primed(specification), Naming::Never)
}

/// An initial predicate as an action, as far as it gives variables their values.
fn primed(formula: &Formula) -> Formula {
    match formula {
        Formula::Op(builtin @ (Builtin::And | Builtin::Or), parts) => {
            Formula::Op(*builtin, parts.iter().map(primed).collect())
        }
        Formula::Bind(Binder::Exists, name, parts) => {
            Formula::bind(Binder::Exists, name.clone(), parts[0].clone(), primed(&parts[1]))
        }
        Formula::Op(relation @ (Builtin::Equal | Builtin::In | Builtin::Subseteq), sides)
            if let [variable @ Formula::Variable(_), value] = &sides[..] =>
        {
            let next = Formula::Op(Builtin::Prime, vec![variable.clone()]);
            Formula::Op(*relation, vec![next, value.clone()])
        }
        _ => Formula::truth(true),
    }
}

/// All that the branches add to a variable, or else the first that may take something out of it.
pub fn increments<'b>(
    branches: &'b [Branch],
    variable: &str,
) -> Result<Vec<Increment>, &'b Branch> {
    let mut increments = Vec::new();
    for branch in branches {
        match branch.updates.iter().find(|update| *update.variable == *variable) {
            Some(Update { value, .. }) if includes(value, variable) => {
                increments.extend(branch.adding(value, variable));
            }
            _ => return Err(branch),
        }
    }
    Ok(increments)
}

/// All that is in a variable at the start, as if the initial branches added it.
pub fn initial_increments(initial: &[Branch], variable: &str) -> Vec<Increment> {
    let mut increments = Vec::new();
    for branch in initial {
        let own = branch.updates.iter().filter(|update| *update.variable == *variable);
        increments.extend(own.flat_map(|update| branch.adding(&update.value, variable)));
    }
    increments
}

impl Branch {
    /// The name of its action.
    pub fn name(&self) -> &str {
        self.action.as_deref().unwrap_or("Next")
    }

    /// The ways to go on from this branch through an action.
    fn through(mut self, action: &Formula, naming: Naming) -> Vec<Branch> {
        match action {
            _ if !action.is_action() => vec![self.given(action.clone())],
            Formula::Action { name, has_arguments, body } => {
                let gives_name = match naming {
                    Naming::Always => true,
                    Naming::UnlessUpdate => !matches!(**body, Formula::Op(Builtin::Equal, _)),
                    Naming::AfterDisjunction | Naming::Never => false,
                };
                if !gives_name {
                    return self.through(body, Naming::Never);
                }
                self.action = Some(name.clone());

                // A definition such as `Next` only gathers other actions, whose names say more.
                let gathers = !has_arguments
                    && matches!(**body, Formula::Op(Builtin::Or, _) | Formula::Bind(..));
                self.through(
                    body,
                    if gathers {
                        Naming::Always
                    } else {
                        Naming::AfterDisjunction
                    },
                )
            }
            Formula::Bind(Binder::Exists, name, parts) => {
                let [set, body] = &**parts;
                let (branch, choice) = self.choosing(name, set);
                branch.through(&body.substituting(name, &choice), naming)
            }
            Formula::Op(builtin, args) => self.through_builtin(*builtin, args, naming),
            _ => vec![self],
        }
    }

    fn through_builtin(self, builtin: Builtin, args: &[Formula], naming: Naming) -> Vec<Branch> {
        match (builtin, args) {
            (Builtin::And, _) => {
                let mut branches = vec![self];
                for conjunct in args {
                    let go_on = |branch: Branch| branch.through(conjunct, Naming::Never);
                    branches = branches.into_iter().flat_map(go_on).collect();
                }
                branches
            }
            (Builtin::Or, _) => {
                let naming = match naming {
                    Naming::AfterDisjunction => Naming::UnlessUpdate,
                    other => other,
                };
                args.iter()
                    .flat_map(|disjunct| self.clone().through(disjunct, naming))
                    .collect()
            }
            (Builtin::If, [_, _, _]) => {
                self.each_arm(args, |branch, arm| branch.through(arm, Naming::Never))
            }
            (Builtin::Unchanged, [Formula::Op(Builtin::Tuple, items)]) => {
                let unchanged =
                    |item: &Formula| Formula::Op(Builtin::Unchanged, vec![item.clone()]);
                let each = Formula::Op(Builtin::And, items.iter().map(unchanged).collect());
                self.through(&each, Naming::Never)
            }
            (Builtin::Unchanged, [same @ Formula::Variable(name)]) => {
                vec![self.updating(name, same)]
            }
            (Builtin::Equal, [Formula::Op(Builtin::Prime, target), value]) => match &target[0] {
                Formula::Variable(name) => vec![self.updating(name, value)],
                _ => vec![self],
            },
            (Builtin::In | Builtin::Subseteq, [Formula::Op(Builtin::Prime, target), set])
                if let Formula::Variable(name) = &target[0]
                    && self.updates.iter().all(|update| update.variable != *name) =>
            {
                let subsets = Formula::Op(Builtin::Subset, vec![set.clone()]);
                let set = if builtin == Builtin::In { set } else { &subsets };
                let (branch, choice) = self.choosing(&Name::new("x"), set);
                vec![branch.updating(name, &choice)]
            }
            _ => vec![self],
        }
    }

    /// The elements of `set`, but for those that come from the variable itself.
    fn adding(&self, set: &Formula, variable: &str) -> Vec<Increment> {
        match set {
            Formula::Variable(name) if **name == *variable => Vec::new(),
            Formula::Op(Builtin::Cup, sets) => {
                sets.iter().flat_map(|set| self.adding(set, variable)).collect()
            }
            Formula::Op(Builtin::Set, items) => {
                items.iter().flat_map(|item| self.sending(item.clone())).collect()
            }
            Formula::Op(Builtin::If, args) => {
                self.each_arm(args, |branch, arm| branch.adding(arm, variable))
            }
            Formula::Bind(Binder::Map, name, parts) => {
                let [set, image] = &**parts;
                let (branch, choice) = self.choosing(name, set);
                branch.sending(image.substituting(name, &choice))
            }
            Formula::Op(Builtin::Union, args)
                if matches!(args[0], Formula::Bind(Binder::Map, ..)) =>
            {
                let sets = self.adding(&args[0], variable);
                sets.iter().flat_map(|set| set.branch.adding(&set.message, variable)).collect()
            }
            Formula::RecordSet(names, sets) => {
                let mut branch = self.clone();
                let mut values = Vec::new();
                for (name, set) in names.iter().zip(sets) {
                    let (further, choice) = branch.choosing(&Name::new(name), set);
                    branch = further;
                    values.push(choice);
                }
                branch.sending(Formula::Record(names.clone(), values))
            }
            _ => {
                let (branch, message) = self.choosing(&Name::new("x"), set);
                vec![Increment { branch, message }]
            }
        }
    }

    /// A message, once for each way to decide the IFs in it and the strings that it is chosen from.
    /// A CHOOSE in it becomes one more choice.
    fn sending(&self, message: Formula) -> Vec<Increment> {
        for (at, Choice { name, set }) in self.choices.iter().enumerate() {
            if message.mentions(name)
                && let Formula::Op(Builtin::Set, items) = set
                && items.iter().all(Formula::is_string)
            {
                let mut rest = self.clone();
                rest.choices.remove(at);
                let with_string = |item| rest.deciding(&name.used(), item, &message);
                return items.iter().flat_map(with_string).collect();
            }
        }

        match undecided(&message) {
            Some(part @ Formula::Op(_, args)) => {
                self.each_arm(args, |branch, arm| branch.deciding(part, arm, &message))
            }
            Some(part @ Formula::Bind(_, name, parts)) => {
                let [set, condition] = &**parts;
                let (branch, choice) = self.choosing(name, set);
                let branch = branch.given(condition.substituting(name, &choice));
                branch.deciding(part, &choice, &message)
            }
            _ => vec![Increment { branch: self.clone(), message }],
        }
    }

    /// Sends a message with `value` in the place of `part`, there and all through the branch.
    fn deciding(&self, part: &Formula, value: &Formula, message: &Formula) -> Vec<Increment> {
        let mut branch = self.clone();

        // A choice that stands for a CHOOSE comes after all the others, whose sets cannot use it.
        if !matches!(value, Formula::Bound(_)) {
            for choice in &mut branch.choices {
                choice.set = choice.set.replacing(part, value);
            }
        }
        for guard in &mut branch.guards {
            *guard = guard.replacing(part, value);
        }
        for update in &mut branch.updates {
            update.value = update.value.replacing(part, value);
        }

        branch.sending(message.replacing(part, value))
    }

    /// Follows both arms of the IF with these arguments, each under its guard. If an earlier IF
    /// had the same condition, it follows only the arm that agrees with that.
    fn each_arm<T>(&self, args: &[Formula], follow: impl Fn(Branch, &Formula) -> Vec<T>) -> Vec<T> {
        let condition = &args[0];
        let arms = [(condition.clone(), &args[1]), (condition.clone().negated(), &args[2])];

        let is_known = |guard: &Formula| self.guards.iter().any(|known| known.same_as(guard));
        match arms.iter().find(|(guard, _)| is_known(guard)) {
            Some((_, arm)) => follow(self.clone(), arm),
            None => arms
                .into_iter()
                .flat_map(|(guard, arm)| follow(self.given(guard), arm))
                .collect(),
        }
    }

    fn given(&self, guard: Formula) -> Branch {
        let mut branch = self.clone();
        branch.guards.push(guard);
        branch
    }

    /// This branch with one more choice, and the value that is chosen. Its name is fresh, since one
    /// definition may be used twice in a step.
    fn choosing(&self, name: &Name, set: &Formula) -> (Branch, Formula) {
        let mut branch = self.clone();
        let fresh = name.fresh();
        branch.choices.push(Choice { name: fresh.clone(), set: set.clone() });
        (branch, fresh.used())
    }

    fn updating(mut self, variable: &Rc<str>, value: &Formula) -> Branch {
        self.updates.push(Update { variable: variable.clone(), value: value.clone() });
        self
    }
}

/// Whether a set is written so that it has all of a variable.
fn includes(set: &Formula, variable: &str) -> bool {
    match set {
        Formula::Variable(name) => **name == *variable,
        Formula::Op(Builtin::Cup, sets) => sets.iter().any(|set| includes(set, variable)),
        Formula::Op(Builtin::If, args) => args[1..].iter().all(|set| includes(set, variable)),
        _ => false,
    }
}

/// An IF or a CHOOSE that gives a field of a message its value.
fn undecided(message: &Formula) -> Option<&Formula> {
    match message {
        // What has an unknown part is not even the same as itself, so it could never be replaced.
        Formula::Op(Builtin::If, _) | Formula::Bind(Binder::Choose, ..) => {
            message.same_as(message).then_some(message)
        }
        Formula::Record(_, parts)
        | Formula::Call(_, parts)
        | Formula::Op(Builtin::Tuple | Builtin::Apply, parts) => parts.iter().find_map(undecided),
        _ => None,
    }
}
