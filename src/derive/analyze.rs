//! Analyze: what is true of a message, and of the state, just after an action has added it.

use super::formula::{Field, Formula, Name, is_order};
use super::increment::{Branch, Increment, Update};
use super::normal::{chooses_subset, conjunction, normal, operands, without_subsets};
use crate::resolve::core::{Binder, Builtin};

/// What an action's guard says about the message that it adds, and what the action leaves in the
/// other variables. The facts call it `message`, and say nothing of its `tag`.
pub fn facts(increment: &Increment, message: &Name, tag: Option<&Field>) -> Vec<Formula> {
    let Increment { branch, message: sent } = increment;

    // What a guard says of a variable that the action then sets is no longer so once the message is
    // there.
    let mut known: Vec<Formula> = guards(branch).collect();
    known.retain(|guard| !is_outdated(guard, branch));

    let mut known: Vec<Formula> = known.iter().map(|it| by_fields(it, message, sent)).collect();
    known.extend(equations(message, sent, tag));
    known.extend(branch.updates.iter().filter_map(effect));
    known.retain(|part| !part.is_action());

    // The normal form replaces the action's choices by fields of the message where it can.
    let mut whole = Formula::Op(Builtin::And, known);
    for choice in branch.choices.iter().rev() {
        whole = Formula::bind(Binder::Exists, choice.name.clone(), choice.set.clone(), whole);
    }
    let whole = normal(&whole);

    // A guard that chooses some of the messages gives what it says of all of them, which is simple,
    // and then itself, which says more.
    let mut conjuncts = operands(&normal(&without_subsets(&whole)), Builtin::And);
    conjuncts.extend(operands(&whole, Builtin::And).into_iter().filter(chooses_subset));

    // All that is about the message alone makes one fact, which comes last.
    let (mut facts, of_fields): (Vec<_>, Vec<_>) =
        conjuncts.into_iter().partition(Formula::has_state);
    let of_fields = conjunction(of_fields);
    if !of_fields.is(true) {
        facts.push(of_fields);
    }
    facts
}

/// A guard that names the fields of the message where it has the values that are computed for them.
/// So one about `round + 1` no longer depends on the choice of `round`.
fn by_fields(guard: &Formula, message: &Name, sent: &Formula) -> Formula {
    let mut guard = guard.clone();
    for Field { key, value } in sent.fields().unwrap_or_default() {
        if matches!(&value, Formula::Call(_, arguments) if !arguments.is_empty()) {
            guard = guard.replacing(&value, &message.used().at(&key));
        }
    }
    guard
}

/// The guards of a branch that are about a variable which it then sets.
pub fn outdated_guards(branch: &Branch) -> Vec<Formula> {
    guards(branch).filter(|guard| is_outdated(guard, branch)).collect()
}

fn guards(branch: &Branch) -> impl Iterator<Item = Formula> {
    branch.guards.iter().flat_map(|guard| operands(guard, Builtin::And))
}

fn is_outdated(guard: &Formula, branch: &Branch) -> bool {
    guard.contains(&|part| is_overwritten(part, branch))
}

/// The keys of the fields that the facts compare by size, or count with. Each may order the
/// messages in time, as a ballot number does.
pub fn clocks<'a>(increments: impl Iterator<Item = &'a Increment>, message: &Name) -> Vec<Formula> {
    let mut keys = Vec::new();
    for increment in increments {
        for fact in facts(increment, message, None) {
            collect_clocks(&fact, &mut keys);
        }
    }
    keys
}

fn collect_clocks(formula: &Formula, keys: &mut Vec<Formula>) {
    let is_numeric = match formula {
        Formula::Call(name, _) => is_order(name) || matches!(&**name, ".." | "+" | "-"),
        _ => false,
    };

    for part in formula.parts() {
        if is_numeric
            && let Formula::Op(Builtin::Apply, args) = part
            && let [Formula::Bound(_), key @ Formula::Constant(_)] = &args[..]
            && !keys.iter().any(|known| known.same_as(key))
        {
            keys.push(key.clone());
        }
        collect_clocks(part, keys);
    }
}

/// That `message` is what was sent: field by field if that is written out, but for its tag.
fn equations(message: &Name, sent: &Formula, tag: Option<&Field>) -> Vec<Formula> {
    let Some(fields) = sent.fields() else { return vec![message.used().equals(sent.clone())] };
    fields
        .iter()
        .filter(|field| tag.is_none_or(|tag| !tag.key.same_as(&field.key)))
        .map(|field| field.holds_of(message))
        .collect()
}

/// What an update leaves in its variable or in a part of it, unless that depends on the state.
fn effect(update: &Update) -> Option<Formula> {
    let mut target = Formula::Variable(update.variable.clone());
    let mut value = &update.value;
    if let Formula::Except(parts) = value
        && let [_, keys @ .., new] = &parts[..]
    {
        target = keys.iter().fold(target, |part, key| part.at(key));
        value = new;
    }

    (!value.has_state()).then(|| target.equals(value.clone()))
}

/// Whether `part` is a variable whose new value is written as other than a variable, a union or an
/// IF.
fn is_overwritten(part: &Formula, branch: &Branch) -> bool {
    let Formula::Variable(name) = part else { return false };
    let may_keep = |value: &Formula| {
        matches!(value, Formula::Variable(_) | Formula::Op(Builtin::Cup | Builtin::If, _))
    };
    branch
        .updates
        .iter()
        .any(|update| update.variable == *name && !may_keep(&update.value))
}
