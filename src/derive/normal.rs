//! Analyze: a guard in negation normal form, with every query over a set variable brought out as a
//! quantifier over it, and with the action's own choices replaced by the fields of the message
//! wherever they are equal.
//!
//! The result follows from the guard, and may be weaker.

use super::formula::{Formula, Name};
use crate::resolve::core::{Binder, Builtin};

/// The normal form of a formula, or of its negation.
pub fn normal(formula: &Formula, positive: bool) -> Formula {
    let both = |all: bool, a: Formula, b: Formula| junction(all, [a, b]);
    let atom = || {
        if positive {
            formula.clone()
        } else {
            formula.clone().negated()
        }
    };
    match formula {
        Formula::Bind(binder @ (Binder::Forall | Binder::Exists), name, parts) => quantified(
            (*binder == Binder::Exists) == positive,
            name,
            &parts[0],
            normal(&parts[1], positive),
        ),
        Formula::Op(builtin, args) => match (builtin, &args[..]) {
            (Builtin::And | Builtin::Or, _) => junction(
                (*builtin == Builtin::And) == positive,
                args.iter().map(|arg| normal(arg, positive)),
            ),
            (Builtin::Not, [inner]) => normal(inner, !positive),
            (Builtin::Implies, [premise, conclusion]) => {
                both(!positive, normal(premise, !positive), normal(conclusion, positive))
            }
            (Builtin::If, [condition, then, otherwise]) => {
                branches(condition, normal(then, positive), normal(otherwise, positive))
            }
            (Builtin::Equal, [a, b]) if a.alike(b) => Formula::truth(positive),
            (Builtin::Equal, [a, b]) if is_query(a) || is_query(b) => {
                let within = |a: &Formula, b: &Formula| {
                    Formula::Op(Builtin::Subseteq, vec![a.clone(), b.clone()])
                };
                normal(&Formula::Op(Builtin::And, vec![within(a, b), within(b, a)]), positive)
            }
            (Builtin::Subseteq, [small, large]) if formula.has_state() => {
                let name = Name::new("r");
                normal(
                    &Formula::bind(
                        Binder::Forall,
                        name.clone(),
                        small.clone(),
                        member(&name.used(), large),
                    ),
                    positive,
                )
            }
            (Builtin::In, [_, Formula::Op(Builtin::Set, items)]) if items.is_empty() => {
                Formula::truth(!positive)
            }
            (Builtin::In, [element, Formula::Bind(Binder::Filter, name, parts)])
                if args[1].has_state() =>
            {
                normal(
                    &Formula::Op(
                        Builtin::And,
                        vec![member(element, &parts[0]), parts[1].with(name, element)],
                    ),
                    positive,
                )
            }
            (Builtin::In, [element, set]) if is_query(set) => {
                let name = Name::new("x");
                let equal = element.clone().equals(name.used());
                unfolded(positive, &name, set, if positive { equal } else { equal.negated() })
            }
            _ => atom(),
        },
        _ => atom(),
    }
}

fn member(element: &Formula, set: &Formula) -> Formula {
    Formula::Op(Builtin::In, vec![element.clone(), set.clone()])
}

/// Whether a set is computed from the state in a way that [`unfolded`] takes apart.
fn is_query(set: &Formula) -> bool {
    set.has_state()
        && match set {
            Formula::Bind(binder, ..) => matches!(binder, Binder::Filter | Binder::Map),
            Formula::Op(Builtin::If, args) => args[1..].iter().any(is_query),
            Formula::Op(Builtin::Union, args) => matches!(args[0], Formula::Bind(Binder::Map, ..)),
            Formula::Op(builtin, _) => {
                matches!(builtin, Builtin::Cup | Builtin::Cap | Builtin::SetMinus)
            }
            _ => false,
        }
}

fn branches(condition: &Formula, then: Formula, otherwise: Formula) -> Formula {
    junction(
        false,
        [
            junction(true, [normal(condition, true), then]),
            junction(true, [normal(condition, false), otherwise]),
        ],
    )
}

pub fn operands(formula: &Formula, junction: Builtin) -> Vec<Formula> {
    match formula {
        Formula::Op(builtin, args) if *builtin == junction => {
            args.iter().flat_map(|arg| operands(arg, junction)).collect()
        }
        _ => vec![formula.clone()],
    }
}

/// How many disjuncts at the front are negations, which read as premises.
pub fn premises(disjuncts: &[Formula]) -> usize {
    disjuncts
        .iter()
        .take_while(|disjunct| matches!(disjunct, Formula::Op(Builtin::Not, _)))
        .count()
}

/// A conjunction of `all`, or else a disjunction.
pub fn junction(all: bool, parts: impl IntoIterator<Item = Formula>) -> Formula {
    let builtin = if all { Builtin::And } else { Builtin::Or };
    let mut kept = Vec::<Formula>::new();
    for part in parts.into_iter().flat_map(|part| operands(&part, builtin)) {
        if part.is(!all) {
            return part;
        }
        if !kept.iter().any(|other| other.alike(&part)) {
            kept.push(part);
        }
    }

    if kept.len() == 1 {
        kept.remove(0)
    } else {
        Formula::Op(builtin, kept)
    }
}

/// A quantifier around a body in normal form. An `\E` keeps only the conjuncts that need it.
fn quantified(exists: bool, name: &Name, set: &Formula, body: Formula) -> Formula {
    if !exists {
        return unfolded(false, name, set, body);
    }

    let mut conjuncts = operands(&body, Builtin::And);
    for at in 0..conjuncts.len() {
        let Formula::Op(Builtin::Equal, sides) = conjuncts[at].clone() else { continue };
        let (own, other) = if sides[0].mentions(name) {
            (&sides[0], &sides[1])
        } else {
            (&sides[1], &sides[0])
        };
        match own {
            _ if other.mentions(name) || other.has_state() || !own.mentions(name) => {}
            Formula::Bound(_) => {
                return normal(&junction(true, [member(other, set), body.with(name, other)]), true);
            }
            Formula::Op(Builtin::Apply, args) if matches!(args[0], Formula::Bound(_)) => {
                let others = conjuncts.iter_mut().enumerate().filter(|pair| pair.0 != at);
                others.for_each(|(_, conjunct)| *conjunct = conjunct.replacing(own, other));
            }
            _ => {}
        }
    }

    let (inside, outside): (Vec<_>, Vec<_>) =
        conjuncts.into_iter().partition(|conjunct| conjunct.mentions(name));

    // The others come first, as they may be what makes the set defined.
    junction(
        true,
        outside.into_iter().chain([unfolded(true, name, set, junction(true, inside))]),
    )
}

/// A quantifier over a set that is built from others, as quantifiers over those.
fn unfolded(exists: bool, name: &Name, set: &Formula, body: Formula) -> Formula {
    let at = |element: &Formula| normal(&body.with(name, element), true);
    let limited = |set: &Formula, condition: Formula| {
        quantified(exists, name, set, junction(exists, [normal(&condition, exists), body.clone()]))
    };
    let over = |set: &Formula| quantified(exists, name, set, body.clone());
    let for_each = |inner: &Name, parts: &[Formula; 2], body: &dyn Fn(&Formula) -> Formula| {
        let fresh = Name::new(&inner.0);
        quantified(exists, &fresh, &parts[0], body(&parts[1].with(inner, &fresh.used())))
    };
    match set {
        _ if body.is(!exists) || body.is(true) && !set.has_state() => body,
        Formula::Bind(Binder::Filter, inner, parts) => {
            limited(&parts[0], parts[1].with(inner, &name.used()))
        }
        Formula::Bind(Binder::Map, inner, parts) => for_each(inner, parts, &at),
        Formula::Op(builtin, args) => match (builtin, &args[..]) {
            (Builtin::Set, items) if items.len() <= 1 => junction(!exists, items.iter().map(at)),
            (Builtin::If, [condition, then, otherwise]) => {
                branches(condition, over(then), over(otherwise))
            }
            (Builtin::Cup, sets) if set.has_state() => junction(!exists, sets.iter().map(over)),
            (Builtin::Cap, [set, other]) => limited(set, member(&name.used(), other)),
            (Builtin::SetMinus, [set, other]) => {
                limited(set, member(&name.used(), other).negated())
            }
            (Builtin::Union, [Formula::Bind(Binder::Map, inner, parts)]) => {
                for_each(inner, parts, &over)
            }
            (Builtin::Subset, [base]) if exists && base.has_state() => {
                normal(&growing_with(name, &body).with(name, base), true)
            }
            _ => plainly(exists, name, set, body),
        },
        _ => plainly(exists, name, set, body),
    }
}

fn plainly(exists: bool, name: &Name, set: &Formula, body: Formula) -> Formula {
    Formula::bind(
        if exists { Binder::Exists } else { Binder::Forall },
        name.clone(),
        set.clone(),
        body,
    )
}

/// What a formula says of a set that is as true of any larger one: that it has certain elements, or
/// enough of them.
fn growing_with(set: &Name, formula: &Formula) -> Formula {
    let is_set = |formula: &Formula| matches!(formula, Formula::Bound(name) if name == set);
    match formula {
        _ if !formula.mentions(set) => formula.clone(),
        Formula::Op(builtin @ (Builtin::And | Builtin::Or), args) => {
            junction(*builtin == Builtin::And, args.iter().map(|arg| growing_with(set, arg)))
        }
        Formula::Bind(binder @ (Binder::Forall | Binder::Exists), name, parts)
            if !parts[0].mentions(set) || *binder == Binder::Exists && is_set(&parts[0]) =>
        {
            Formula::bind(*binder, name.clone(), parts[0].clone(), growing_with(set, &parts[1]))
        }
        Formula::Op(Builtin::In, sides) if !sides[0].mentions(set) && is_set(&sides[1]) => {
            formula.clone()
        }
        Formula::Call(order, sides) if super::is_order(order) => {
            let (large, small) = if order.starts_with('>') {
                (&sides[0], &sides[1])
            } else {
                (&sides[1], &sides[0])
            };
            let counts = large
                .has(&|part| matches!(part, Formula::Call(name, _) if &**name == "Cardinality"));
            if counts && !small.mentions(set) {
                formula.clone()
            } else {
                Formula::truth(true)
            }
        }
        _ => Formula::truth(true),
    }
}
