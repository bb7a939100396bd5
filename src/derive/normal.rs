//! A guard in negation normal form, with every query over a set variable brought out as a
//! quantifier over it, and with the action's own choices replaced by the fields of the message
//! wherever they are equal.
//!
//! The result follows from the guard, and may be weaker.

use super::formula::{Formula, Name, is_order};
use crate::resolve::core::{Binder, Builtin};

/// The normal form of a formula.
pub fn normal(formula: &Formula) -> Formula {
    signed(formula, true)
}

/// The normal form of a formula if `positive`, and otherwise of its negation.
fn signed(formula: &Formula, positive: bool) -> Formula {
    let same_sign = |formula: &Formula| signed(formula, positive);
    let literal = |atom: Formula| if positive { atom } else { atom.negated() };

    if let Formula::Bind(binder @ (Binder::Forall | Binder::Exists), name, parts) = formula {
        let [set, body] = &**parts;
        let exists = (*binder == Binder::Exists) == positive;
        return quantified(exists, name, set, same_sign(body));
    }

    let Formula::Op(builtin, args) = formula else { return literal(formula.clone()) };
    match (builtin, &args[..]) {
        (Builtin::And | Builtin::Or, _) => {
            let all = (*builtin == Builtin::And) == positive;
            junction(all, args.iter().map(same_sign))
        }
        (Builtin::Not, [inner]) => signed(inner, !positive),
        (Builtin::Implies, [premise, conclusion]) => {
            junction(!positive, [signed(premise, !positive), same_sign(conclusion)])
        }
        (Builtin::If, [condition, then, otherwise]) => {
            cases(condition, same_sign(then), same_sign(otherwise))
        }
        (Builtin::Equal, [a, b]) if a.same_as(b) => Formula::truth(positive),
        (Builtin::Equal, [a, b]) if is_query(a) || is_query(b) => {
            same_sign(&Formula::Op(Builtin::And, vec![subset(a, b), subset(b, a)]))
        }
        (Builtin::Subseteq, [small, large]) if formula.has_state() => {
            let name = Name::new("r");
            let is_in_large = member(&name.used(), large);
            same_sign(&Formula::bind(Binder::Forall, name, small.clone(), is_in_large))
        }
        (Builtin::In, [_, Formula::Op(Builtin::Set, items)]) if items.is_empty() => {
            Formula::truth(!positive)
        }
        (Builtin::In, [element, filter @ Formula::Bind(Binder::Filter, name, parts)])
            if filter.has_state() || is_query(element) =>
        {
            let [set, condition] = &**parts;
            let both = vec![member(element, set), condition.substituting(name, element)];
            same_sign(&Formula::Op(Builtin::And, both))
        }
        (Builtin::In, [element, Formula::Op(Builtin::Cap, sets)]) if formula.has_state() => {
            same_sign(&Formula::Op(
                Builtin::And,
                sets.iter().map(|it| member(element, it)).collect(),
            ))
        }
        (Builtin::In, [element, set]) if is_query(set) => {
            let name = Name::new("x");
            unfolded(positive, &name, set, literal(element.clone().equals(name.used())))
        }
        (Builtin::In, [element, Formula::Op(Builtin::Subset, base)]) if is_query(element) => {
            same_sign(&subset(element, &base[0]))
        }
        // `Voters \in Quorums` says that some quorum has all the voters, and no others.
        (Builtin::In, [element, set]) if positive && is_query(element) && !set.has_state() => {
            let name = Name::new("Q");
            let is_it = element.clone().equals(name.used());
            normal(&Formula::bind(Binder::Exists, name, set.clone(), is_it))
        }
        _ => literal(formula.clone()),
    }
}

/// The conjuncts or the disjuncts of a formula, through nested junctions of that kind.
pub fn operands(formula: &Formula, junction: Builtin) -> Vec<Formula> {
    match formula {
        Formula::Op(builtin, args) if *builtin == junction => {
            args.iter().flat_map(|arg| operands(arg, junction)).collect()
        }
        _ => vec![formula.clone()],
    }
}

/// How many disjuncts at the front are negations, which read as premises.
pub fn premise_count(disjuncts: &[Formula]) -> usize {
    let is_negation = |disjunct: &&Formula| matches!(disjunct, Formula::Op(Builtin::Not, _));
    disjuncts.iter().take_while(is_negation).count()
}

/// The simplified conjunction of some formulas.
pub fn conjunction(parts: impl IntoIterator<Item = Formula>) -> Formula {
    junction(true, parts)
}

/// The simplified disjunction of some formulas.
pub fn disjunction(parts: impl IntoIterator<Item = Formula>) -> Formula {
    junction(false, parts)
}

/// A conjunction if `all`, and otherwise a disjunction. It is flat, and has no part twice, none
/// with its negation, and no `TRUE` or `FALSE` among its parts.
pub fn junction(all: bool, parts: impl IntoIterator<Item = Formula>) -> Formula {
    let builtin = if all { Builtin::And } else { Builtin::Or };
    let mut kept = Vec::<Formula>::new();
    for part in parts.into_iter().flat_map(|part| operands(&part, builtin)) {
        if part.is(!all) {
            return part;
        }
        let is_opposite = |other: &Formula| {
            other.same_as(&part.clone().negated()) || part.same_as(&other.clone().negated())
        };
        if kept.iter().any(is_opposite) {
            return Formula::truth(!all);
        }
        if !kept.iter().any(|other| other.same_as(&part)) {
            kept.push(part);
        }
    }

    if kept.len() == 1 {
        kept.remove(0)
    } else {
        Formula::Op(builtin, kept)
    }
}

fn member(element: &Formula, set: &Formula) -> Formula {
    Formula::Op(Builtin::In, vec![element.clone(), set.clone()])
}

fn subset(small: &Formula, large: &Formula) -> Formula {
    Formula::Op(Builtin::Subseteq, vec![small.clone(), large.clone()])
}

/// Whether a set is computed from the state in a way that [`unfolded`] takes apart.
fn is_query(set: &Formula) -> bool {
    if !set.has_state() {
        return false;
    }
    match set {
        Formula::Bind(Binder::Filter | Binder::Map, ..) => true,
        Formula::Op(Builtin::Cup | Builtin::Cap | Builtin::SetMinus, _) => true,
        Formula::Op(Builtin::If, args) => args[1..].iter().any(is_query),
        Formula::Abbreviated(_, parts) => is_query(&parts[0]),
        Formula::Op(Builtin::Union, args) => matches!(args[0], Formula::Bind(Binder::Map, ..)),
        _ => false,
    }
}

/// An IF as a disjunction, given its arms in normal form.
fn cases(condition: &Formula, then: Formula, otherwise: Formula) -> Formula {
    let if_so = conjunction([normal(condition), then]);
    let if_not = conjunction([signed(condition, false), otherwise]);
    disjunction([if_so, if_not])
}

/// A quantifier around a body in normal form. An `\E` keeps only the conjuncts that need it.
fn quantified(exists: bool, name: &Name, set: &Formula, body: Formula) -> Formula {
    if !exists {
        return unfolded(exists, name, set, body);
    }

    // Use each equation that gives the name, or a field of it, a value that reads no variable.
    let mut conjuncts = operands(&body, Builtin::And);
    for at in 0..conjuncts.len() {
        let Formula::Op(Builtin::Equal, mut sides) = conjuncts[at].clone() else { continue };
        if !sides[0].mentions(name) {
            sides.swap(0, 1);
        }
        let own = &sides[0];
        let value = &sides[1];
        if value.mentions(name) || value.has_state() || !own.mentions(name) {
            continue;
        }

        match own {
            Formula::Bound(_) => {
                return normal(&conjunction([member(value, set), body.substituting(name, value)]));
            }
            Formula::Op(Builtin::Apply, args) if matches!(args[0], Formula::Bound(_)) => {
                for (index, conjunct) in conjuncts.iter_mut().enumerate() {
                    if index != at {
                        *conjunct = conjunct.replacing(own, value);
                    }
                }
            }
            _ => {}
        }
    }

    // The conjuncts that do not need the name come first, as they may be what makes the set
    // defined.
    let (inside, mut outside): (Vec<_>, Vec<_>) =
        conjuncts.into_iter().partition(|conjunct| conjunct.mentions(name));
    outside.push(unfolded(exists, name, set, conjunction(inside)));
    conjunction(outside)
}

/// A quantifier over a set that is built from others, as quantifiers over those.
fn unfolded(exists: bool, name: &Name, set: &Formula, body: Formula) -> Formula {
    // The body decides, if the set makes no difference. A constant set is taken not to be empty.
    if body.is(!exists) || (body.is(true) && !set.has_state()) {
        return body;
    }

    let at = |element: &Formula| normal(&body.substituting(name, element));
    let over = |set: &Formula| quantified(exists, name, set, body.clone());
    let over_those = |set: &Formula, condition: Formula| {
        let limited = junction(exists, [signed(&condition, exists), body.clone()]);
        quantified(exists, name, set, limited)
    };
    let over_images = |inner: &Name, parts: &[Formula; 2], claim: &dyn Fn(&Formula) -> Formula| {
        let [set, image] = parts;
        let fresh = inner.fresh();
        quantified(exists, &fresh, set, claim(&image.substituting(inner, &fresh.used())))
    };
    let as_it_is = || {
        let binder = if exists { Binder::Exists } else { Binder::Forall };
        Formula::bind(binder, name.clone(), set.clone(), body.clone())
    };

    match set {
        Formula::Bind(Binder::Filter, inner, parts) => {
            let [set, condition] = &**parts;
            over_those(set, condition.substituting(inner, &name.used()))
        }
        Formula::Bind(Binder::Map, inner, parts) => over_images(inner, parts, &at),
        Formula::Abbreviated(_, parts) if set.has_state() => over(&parts[0]),
        Formula::Op(builtin, args) => match (builtin, &args[..]) {
            (Builtin::Set, items) if items.len() <= 1 => junction(!exists, items.iter().map(at)),
            (Builtin::If, [condition, then, otherwise]) => {
                cases(condition, over(then), over(otherwise))
            }
            (Builtin::Cup, sets) if set.has_state() => junction(!exists, sets.iter().map(over)),
            (Builtin::Cap, [set, other]) => over_those(set, member(&name.used(), other)),
            (Builtin::SetMinus, [set, other]) => {
                over_those(set, member(&name.used(), other).negated())
            }
            (Builtin::Union, [Formula::Bind(Binder::Map, inner, parts)]) => {
                over_images(inner, parts, &over)
            }
            _ => as_it_is(),
        },
        _ => as_it_is(),
    }
}

/// Whether a formula says that there is some subset of a set that depends on the state.
pub fn chooses_subset(formula: &Formula) -> bool {
    formula.contains(&|part| chosen_subset(part).is_some())
}

/// The `S`, `T` and `p` of `\E S \in SUBSET T : p`, if `T` depends on the state.
fn chosen_subset(formula: &Formula) -> Option<(&Name, &Formula, &Formula)> {
    let Formula::Bind(Binder::Exists, name, parts) = formula else { return None };
    let Formula::Op(Builtin::Subset, base) = &parts[0] else { return None };
    base[0].has_state().then_some((name, &base[0], &parts[1]))
}

/// What follows from a formula in normal form if each subset that it chooses is the whole set.
pub fn without_subsets(formula: &Formula) -> Formula {
    if let Some((name, base, body)) = chosen_subset(formula) {
        return monotone_part(name, &without_subsets(body)).substituting(name, base);
    }
    match formula {
        Formula::Op(Builtin::And | Builtin::Or, _) => formula.map_parts(without_subsets),
        Formula::Bind(binder @ (Binder::Forall | Binder::Exists), name, parts) => {
            Formula::bind(*binder, name.clone(), parts[0].clone(), without_subsets(&parts[1]))
        }
        _ => formula.clone(),
    }
}

/// What a formula says of a set that is as true of any larger one: that it has certain elements, or
/// enough of them.
fn monotone_part(set: &Name, formula: &Formula) -> Formula {
    let is_set = |formula: &Formula| matches!(formula, Formula::Bound(name) if name == set);
    match formula {
        _ if !formula.mentions(set) => formula.clone(),
        Formula::Op(builtin @ (Builtin::And | Builtin::Or), args) => {
            junction(*builtin == Builtin::And, args.iter().map(|arg| monotone_part(set, arg)))
        }
        Formula::Bind(binder @ (Binder::Forall | Binder::Exists), name, parts) => {
            let [range, body] = &**parts;
            if !range.mentions(set) || (*binder == Binder::Exists && is_set(range)) {
                Formula::bind(*binder, name.clone(), range.clone(), monotone_part(set, body))
            } else {
                Formula::truth(true)
            }
        }
        Formula::Op(Builtin::In, sides) if !sides[0].mentions(set) && is_set(&sides[1]) => {
            formula.clone()
        }
        Formula::Call(order, sides) if is_order(order) && is_least_size(set, order, sides) => {
            formula.clone()
        }
        _ => Formula::truth(true),
    }
}

/// Whether a comparison has a cardinality on its larger side, and nothing of the set on the other.
fn is_least_size(set: &Name, order: &str, sides: &[Formula]) -> bool {
    let (large, small) = if order.starts_with('>') {
        (&sides[0], &sides[1])
    } else {
        (&sides[1], &sides[0])
    };
    let is_count = |part: &Formula| matches!(part, Formula::Call(op, _) if &**op == "Cardinality");
    large.contains(&is_count) && !small.mentions(set)
}
