//! Instances of the facts that hold for every operator, such as `NatInduction`.
//!
//! First-order logic cannot quantify over operators, so they are guessed, by matching the parts of
//! such a fact against those of the obligation. Any guess that `Schema::allows` gives a true
//! instance.

use super::expression::{Binder, Expression, Kind, Name, Op, Origin};
use super::query::Query;
use crate::resolve::core::{Builtin, Level};
use crate::value::deep;

/// The most instances to make of one fact.
const MAX_INSTANCES: usize = 12;

/// A fact with its leading schema binders opened.
struct Schema {
    /// What those binders bind, each with its arity.
    unknowns: Vec<(Name, u32)>,
    body: Expression,
}

/// Values for some of the unknowns of a schema, in their order.
type Guess = Vec<Option<Expression>>;

/// Whether a fact holds for every operator or every expression of some level.
fn is_schema(fact: &Expression) -> bool {
    matches!(fact.op, Op::Bind(Binder::Schema(..)))
}

/// Instances of a fact that may help with a query.
pub fn instances(fact: &Expression, query: &Query) -> Vec<Expression> {
    let schema = Schema::of(fact);
    let targets = Expression::visible_in(query.formulas().filter(|it| !is_schema(it)));

    // The conclusion is most likely the goal. A larger pattern is less likely to fit by chance.
    let mut patterns = Expression::visible_in([&schema.body]);
    patterns.retain(|it| schema.unknown_at(it).is_none() && schema.occurs_in(it));
    patterns.sort_by_key(|it| std::cmp::Reverse(it.traits.size));
    let pairs = patterns
        .iter()
        .flat_map(|&pattern| targets.iter().map(move |&it| (pattern, it)));

    let mut partial: Vec<Guess> = Vec::new();
    for (pattern, target) in [(schema.conclusion(), &query.goal)].into_iter().chain(pairs) {
        let mut guess = vec![None; schema.unknowns.len()];
        let fits = schema.matches(pattern, target, 0, &mut guess);
        if fits && guess.iter().any(Option::is_some) && !partial.contains(&guess) {
            partial.push(guess);
        }
    }
    partial.extend(schema.hidden_operators(&targets));

    let mut instances = Vec::new();
    for guess in &partial {
        for instance in completions(guess, &partial).iter().filter_map(|it| schema.instance(it)) {
            if !instances.contains(&instance) {
                instances.push(instance);
            }
        }
    }
    instances.truncate(MAX_INSTANCES);
    instances
}

/// Some ways to fill the gaps of a guess from the others.
fn completions(guess: &Guess, others: &[Guess]) -> Vec<Vec<Expression>> {
    let mut ways: Vec<Vec<Expression>> = vec![Vec::new()];
    for (at, value) in guess.iter().enumerate() {
        let mut values = Vec::from_iter(value);
        for other in others.iter().filter(|_| value.is_none()).flat_map(|other| &other[at]) {
            if !values.contains(&other) && values.len() < 3 {
                values.push(other);
            }
        }
        let mut longer = Vec::new();
        for way in &ways {
            longer.extend(values.iter().map(|&it| [way, std::slice::from_ref(it)].concat()));
        }
        longer.truncate(MAX_INSTANCES);
        ways = longer;
    }
    ways
}

impl Schema {
    fn of(fact: &Expression) -> Schema {
        let mut unknowns = Vec::new();
        let mut body = fact.clone();
        while let Op::Bind(Binder::Schema(kind, arity)) = body.op {
            let origin = Origin::Hole(unknowns.len() as u32);
            let name = Name { origin, kind, text: "unknown".into() };
            body = body.parts[0].instantiated(&[Expression::operator(&name, arity)]);
            unknowns.push((name, arity));
        }
        Schema { unknowns, body }
    }

    /// What the fact says once its leading premises hold.
    fn conclusion(&self) -> &Expression {
        let mut part = &self.body;
        while let Some([_, rest]) = part.operands_of(Builtin::Implies) {
            part = rest;
        }
        part
    }

    /// The position of the unknown that an expression applies.
    fn unknown_at(&self, expression: &Expression) -> Option<usize> {
        let Op::Name(name) = &expression.op else { return None };
        self.unknowns.iter().position(|(unknown, _)| unknown == name)
    }

    fn occurs_in(&self, pattern: &Expression) -> bool {
        self.unknowns.iter().any(|(name, _)| pattern.mentions(name.origin))
    }

    /// Whether a target is like a pattern, with `guess` filled in to make it so. `depth` counts the
    /// binders that both have entered. A variable of the pattern from further out fits anything.
    fn matches(
        &self,
        pattern: &Expression,
        target: &Expression,
        depth: u32,
        guess: &mut Guess,
    ) -> bool {
        if let Some(at) = self.unknown_at(pattern) {
            if guess[at].is_none() {
                guess[at] = abstraction(target, &pattern.parts, depth);
            }
            return true;
        }
        if matches!(pattern.op, Op::Bound { index, .. } if index >= depth) {
            return true;
        }

        let hidden = pattern.hidden_parts().len();
        let mut pairs = pattern.parts_within(depth).zip(&target.parts).skip(hidden);
        if pattern.op == target.op && pattern.parts.len() == target.parts.len() {
            return pairs.all(|((part, depth), other)| {
                // Where the set is written otherwise, the body may still show the operator.
                let is_set =
                    matches!(pattern.op, Op::Bind(_)) && depth == 0 && !self.occurs_in(part);
                deep(|| self.matches(part, other, depth, guess)) || is_set
            });
        }
        false
    }

    /// A guess for each definition or declared operator that could stand for an unknown operator,
    /// with its last arguments as the parameters.
    fn hidden_operators(&self, targets: &[&Expression]) -> Vec<Guess> {
        let mut guesses = Vec::new();
        for (at, &(_, arity)) in self.unknowns.iter().enumerate().filter(|(_, it)| it.1 > 0) {
            for call in targets.iter().filter(|it| matches!(it.op, Op::Call(_) | Op::Name(_))) {
                let Some(fixed) = call.visible_parts().len().checked_sub(arity as usize) else {
                    continue;
                };
                let (fixed, open) = call.parts.split_at(call.hidden_parts().len() + fixed);
                if fixed.iter().any(|it| it.traits.loose > 0)
                    || open.iter().any(Expression::is_lambda)
                {
                    continue;
                }

                let parts = fixed.iter().cloned().chain(Expression::parameters(arity)).collect();
                let mut guess = vec![None; self.unknowns.len()];
                guess[at] = Some(Expression::lambda(arity, call.with_parts(parts)));
                if !guesses.contains(&guess) {
                    guesses.push(guess);
                }
            }
        }
        guesses
    }

    /// The fact with these values for its unknowns, if each may stand for its own.
    fn instance(&self, values: &[Expression]) -> Option<Expression> {
        let names = self.unknowns.iter().map(|(name, _)| name);
        let pairs: Vec<_> = names.zip(values).collect();
        let origins: Vec<_> =
            pairs.iter().map(|&(name, value)| (name.origin, value.clone())).collect();
        let are_allowed = pairs.iter().all(|&(name, value)| self.allows(name, value, values));
        are_allowed.then(|| self.body.substituted(&origins))
    }

    /// Whether a value may stand for an unknown, when all the unknowns get `values`.
    fn allows(&self, unknown: &Name, value: &Expression, values: &[Expression]) -> bool {
        let parts = self.body.all_parts();

        // A constant may come to depend on the state only where the state does not change.
        let is_under_modal = || parts.iter().any(|it| it.is_modal() && it.mentions(unknown.origin));
        let level = unknown.kind.level();
        if value.traits.level > level && (level > Level::Constant || is_under_modal()) {
            return false;
        }

        // ENABLED may give a variable any next value, whatever it gives to the others.
        if unknown.kind == Kind::Variable && self.body.traits.has_enabled {
            let Op::Name(Name { kind: Kind::Variable, origin, .. }) = value.op else {
                return false;
            };
            return values.iter().chain([&self.body]).filter(|it| it.mentions(origin)).count() == 1;
        }

        // An operator that looks at more than the values of its arguments must get only constants.
        let uses = parts
            .iter()
            .filter(|part| matches!(&part.op, Op::Name(name) if name == unknown));
        value.is_leibniz()
            || (values.len() == 1 && uses.flat_map(|it| &it.parts).all(Expression::is_rigid))
    }
}

/// The operator that gives `target` at these `arguments`, if those are distinct variables among the
/// `depth` innermost, and the target has no other.
fn abstraction(target: &Expression, arguments: &[Expression], depth: u32) -> Option<Expression> {
    let stray = Name::constant(Origin::Hole(u32::MAX), "stray");
    let count = target.traits.loose.max(depth) as usize;
    let mut values = vec![Expression::name(stray.clone()); count];
    let mut parameters = Vec::new();
    for argument in arguments {
        let Op::Bound { index, .. } = argument.op else { return None };
        let origin = Origin::Hole(u32::MAX - 1 - parameters.len() as u32);
        let parameter = Name::constant(origin, "parameter");
        let value = values.iter_mut().rev().nth(index as usize).filter(|_| index < depth)?;
        *value = Expression::name(parameter.clone());
        parameters.push(parameter);
    }

    let body = target.instantiated(&values);
    let is_closed = !body.mentions(stray.origin) && !body.is_lambda();
    is_closed.then(|| match parameters.len() as u32 {
        0 => body,
        arity => Expression::bind(Binder::Lambda(arity), &parameters, None, &body),
    })
}
