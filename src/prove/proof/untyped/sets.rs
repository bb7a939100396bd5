//! Membership, by the form of the set, and quantifiers over sets.

use num_traits::ToPrimitive;

use super::functions::{image, is_function, is_made_of_fields, is_made_of_sequences};
use super::{Encoder, Side};
use crate::prove::logic::{Formula, Sort, Variable};
use crate::prove::proof::expression::{Binder, Expression, Op, Standard};
use crate::resolve::core::Builtin;

/// The most elements that a quantifier is written out for.
const MAX_LISTED: usize = 6;

/// A quantifier is not written out if the copies of its body would be larger than this.
const MAX_COPIED: usize = 600;

impl Encoder {
    /// `element \in set`
    pub(super) fn membership(
        &mut self,
        element: &Expression,
        set: &Expression,
        side: Side,
    ) -> Formula {
        if let Some([condition, then, otherwise]) = set.operands_of(Builtin::If) {
            return self
                .formula(&condition.choose(&element.is_in(then), &element.is_in(otherwise)), side);
        }
        if let Some([condition, then, otherwise]) = element.operands_of(Builtin::If) {
            return self.formula(&condition.choose(&then.is_in(set), &otherwise.is_in(set)), side);
        }

        let Some(unfolded) = self.unfolded_membership(element, set, side) else {
            return self.member_atom(element, set);
        };
        if !self.manner.keeps_membership || is_unfolded_to_atoms(set) {
            return unfolded;
        }
        match side {
            Side::Assumed => self.member_atom(element, set).and(unfolded),
            Side::Proved => self.member_atom(element, set).or(unfolded),
        }
    }

    fn member_atom(&mut self, element: &Expression, set: &Expression) -> Formula {
        let element = self.term(element);
        let set = self.term(set);
        self.symbols.member(element, set)
    }

    /// What it takes to be in a set, if the form of the set says.
    fn unfolded_membership(
        &mut self,
        x: &Expression,
        set: &Expression,
        side: Side,
    ) -> Option<Formula> {
        use Builtin::{
            Booleans, Cap, Cup, FunctionSet, Product, Set, SetMinus, Subset, Tuple, Union,
        };
        let key = Expression::bound(0);
        let maps = |domain: &Expression, range: &Expression| {
            let is_in_range = Expression::for_all(domain, image(x).is_in(range));
            Expression::and([is_function(x), x.domain().equals(domain), is_in_range])
        };

        let condition = match (&set.op, &set.parts[..]) {
            (Op::Standard(Standard::Int), _) => return Some(self.is_integer(x)),
            (Op::Standard(Standard::Nat), _) => return Some(self.is_natural(x)),
            (Op::Standard(Standard::Range), [low, high]) => {
                Expression::and([x.is_integer(), low.is_at_most(x), x.is_at_most(high)])
            }
            (Op::Standard(Standard::Seq), [elements]) => {
                let is_sequence = Expression::and([
                    x.length().is_natural(),
                    maps(&x.length().one_to(), elements),
                ]);
                let shortcut = is_made_of_sequences(x, elements).filter(|_| side == Side::Proved);
                Expression::or(shortcut.into_iter().chain([is_sequence]))
            }
            (Op::Builtin(Booleans), _) => {
                Expression::or([true, false].map(|it| x.equals(&Expression::boolean(it))))
            }
            (Op::Builtin(Set), elements) => Expression::or(elements.iter().map(|it| x.equals(it))),
            (Op::Builtin(Cup), sets) => Expression::or(sets.iter().map(|it| x.is_in(it))),
            (Op::Builtin(Cap), sets) => Expression::and(sets.iter().map(|it| x.is_in(it))),
            (Op::Builtin(SetMinus), [kept, removed]) => {
                Expression::and([x.is_in(kept), !x.is_in(removed)])
            }
            (Op::Builtin(Subset), [whole]) => x.is_subset_of(whole),
            (Op::Builtin(Union), [sets]) => Expression::exists(sets, x.is_in(&key)),
            (Op::Builtin(FunctionSet), [domain, range]) => maps(domain, range),
            (Op::Builtin(Product), sets) => is_made_of_fields(x, Op::Builtin(Tuple), sets, side),
            (Op::RecordSet(fields), sets) => {
                is_made_of_fields(x, Op::Record(fields.clone()), sets, side)
            }
            (Op::Bind(Binder::Filter), [whole, test]) => {
                Expression::and([x.is_in(whole), self.body_at(test, x)])
            }
            (Op::Bind(Binder::Map(_)), [sets @ .., value]) => some_choice(sets, x.equals(value)),
            _ => return None,
        };
        Some(self.formula(&condition, side))
    }

    /// That a value has the elements of a set, and no others.
    pub(super) fn set_definition(&mut self, set: &Expression, value: &Expression) -> Formula {
        let variable = Variable::fresh(Sort::Any);
        let element = self.name(variable.term());
        let is_member = self.member_atom(&element, value);

        let mut halves = Vec::new();
        if let Some(consequence) = self.unfolded_membership(&element, set, Side::Assumed) {
            halves.push(Formula::forall(&[variable], is_member.clone().implies(consequence)));
        }
        let has_each = Expression::for_all(set, Expression::bound(0).is_in(value));
        let keeps_membership = std::mem::take(&mut self.manner.keeps_membership);
        halves.push(self.formula(&has_each, Side::Assumed));
        self.manner.keeps_membership = keeps_membership;

        // The length of a sequence is the count of its domain.
        if let (Op::Standard(Standard::Range), [low, high]) = (&set.op, &set.parts[..]) {
            let zero = Expression::integer(0);
            let count = Expression::standard(Standard::Count, [value.clone()]);
            let is_counted = count.equals(&zero.is_at_most(high).choose(high, &zero));
            let is_from_one =
                Expression::and([low.equals(&Expression::integer(1)), high.is_integer()]);
            halves.push(self.formula(&is_from_one.implies(&is_counted), Side::Assumed));
        }
        Formula::all(halves)
    }

    /// `\E x \in set : body`, or the same with no set.
    pub(super) fn exists(
        &mut self,
        set: Option<&Expression>,
        body: &Expression,
        side: Side,
    ) -> Formula {
        if let Some(simpler) = set.and_then(|set| self.over_parts(set, body)) {
            return self.formula(&simpler, side);
        }

        let is_numeric = set.is_some_and(super::numbers::holds_only_integers);
        let is_integer = is_numeric && self.manner.has_integer_variables;
        let variable = Variable::fresh(if is_integer { Sort::Integer } else { Sort::Any });
        let element = self.name(variable.term());

        let is_in_set = set.map(|set| self.formula(&element.is_in(set), side));
        if is_numeric {
            self.integers.insert(element.clone());
        }
        let body = self.formula(&body.instantiated(&[element]), side);
        Formula::exists(&[variable], Formula::all(is_in_set).and(body))
    }

    /// `\E x \in set : body` in terms of what the set is made from, if that is simpler.
    fn over_parts(&mut self, set: &Expression, body: &Expression) -> Option<Expression> {
        let is_small =
            |copies: usize| copies <= 1 || copies.saturating_mul(body.traits.size) <= MAX_COPIED;
        if let Some(elements) = listed(set).filter(|it| is_small(it.len())) {
            return Some(Expression::or(elements.iter().map(|it| self.body_at(body, it))));
        }

        Some(match (&set.op, &set.parts[..]) {
            (Op::Builtin(Builtin::Cup), sets) if is_small(sets.len()) => {
                Expression::or(sets.iter().map(|set| Expression::exists(set, body.clone())))
            }
            (Op::Builtin(Builtin::Union), [sets]) => {
                Expression::exists(sets, Expression::exists(&Expression::bound(0), body.clone()))
            }
            (Op::Bind(Binder::Filter), [whole, test]) => {
                Expression::exists(whole, Expression::and([test.clone(), body.clone()]))
            }
            (Op::Bind(Binder::Map(_)), [sets @ .., image])
                if image.is_rigid() || !body.traits.has_modal =>
            {
                some_choice(sets, body.instantiated(std::slice::from_ref(image)))
            }
            _ => return None,
        })
    }
}

/// That a body is true for some element of each set.
fn some_choice(sets: &[Expression], body: Expression) -> Expression {
    sets.iter().rev().fold(body, |body, set| Expression::exists(set, body))
}

/// The elements of a set, if it shows them and they are few.
fn listed(set: &Expression) -> Option<Vec<Expression>> {
    let elements = match (&set.op, &set.parts[..]) {
        (Op::Builtin(Builtin::Set), elements) => elements.to_vec(),
        (Op::Builtin(Builtin::Booleans), _) => [false, true].map(Expression::boolean).into(),
        (Op::Standard(Standard::Range), [low, high]) => {
            let (Op::Integer(low), Op::Integer(high)) = (&low.op, &high.op) else { return None };
            (low.to_i64()?..=high.to_i64()?)
                .take(MAX_LISTED + 1)
                .map(Expression::integer)
                .collect()
        }
        _ => return None,
    };
    (elements.len() <= MAX_LISTED).then_some(elements)
}

/// Whether membership of a set comes to atoms about the element, which serve a solver as well as
/// one about the set would.
fn is_unfolded_to_atoms(set: &Expression) -> bool {
    use Builtin::{Booleans, Cap, Cup, Set, SetMinus};
    matches!(
        set.op,
        Op::Builtin(Booleans | Set | Cup | Cap | SetMinus)
            | Op::Standard(Standard::Nat | Standard::Int | Standard::Range)
            | Op::Bind(Binder::Filter)
    )
}
