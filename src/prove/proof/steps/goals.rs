//! The steps that take a quantifier or an implication apart: PICK, HAVE, TAKE and WITNESS.

use super::Reader;
use super::context::{Context, Source, Visibility};
use crate::prove::proof::expression::{Binder, Expression, Op};
use crate::prove::proof::obligation::{Goal, Purpose};
use crate::resolve::core::{Bound, Builtin, Expr, ExprKind};
use crate::resolve::tree::Proof;

impl Reader<'_> {
    /// `PICK x \in S : p`: the proof shows that there is such an x, and the later steps have one.
    pub(super) fn pick(
        &mut self,
        context: &mut Context,
        existence: &Expr,
        proof: Option<&Proof>,
        source: &Source,
    ) {
        let ExprKind::Bind(_, bounds, body) = &*existence.kind else { return };
        self.declare(bounds);
        let goal = self.goal(existence);
        self.proof(Context { goal, ..context.clone() }, proof);

        for bound in bounds {
            self.assume_bound(context, bound);
        }
        context.assume(self.elaborator.expression(body), body.span, source);
    }

    /// `HAVE p`: of a goal `a => b`, a must imply p, and b is left.
    pub(super) fn have(
        &mut self,
        context: &mut Context,
        premise: &Expr,
        proof: Option<&Proof>,
        source: &Source,
    ) {
        let goal = context.open_goal();
        let Some([antecedent, consequent]) = goal.operands_of(Builtin::Implies) else {
            return self.misfit(context, "HAVE needs a goal of the form `a => b`");
        };

        let had = self.elaborator.expression(premise);
        self.side_condition(context, antecedent.implies(&had), proof);
        context.assume(had, premise.span, &source.usable());
        context.goal.formula = consequent.clone();
        context.goal.changes.push(context.step.1);
    }

    /// `TAKE x \in S`: of a goal `\A y \in T : p`, S must include T, and p is left.
    pub(super) fn take(&mut self, context: &mut Context, bounds: &[Bound], proof: Option<&Proof>) {
        self.declare(bounds);
        for bound in bounds {
            let Some((given_set, rest)) = self.taken(context, bound) else {
                return self.misfit(context, "TAKE needs a goal that starts with such a `\\A`");
            };

            match (given_set, self.elaborator.set_of(bound)) {
                (Some(given), Some(set)) if given != set => {
                    self.side_condition(context, given.is_subset_of(&set), proof);
                }
                (Some(given), None) => {
                    let fact = self.elaborator.element_of(bound).is_in(&given);
                    context.assume(fact, context.step.1, &Source::unnamed(Visibility::Domain));
                }
                (None, Some(_)) => {
                    return self.misfit(context, "TAKE gives a set, but the goal's `\\A` has none");
                }
                _ => {}
            }
            self.assume_bound(context, bound);
            context.goal.formula = rest;
        }
        context.goal.changes.push(context.step.1);
    }

    /// The set that the goal's `\A` gives the names of a bound, and what it says of those names.
    fn taken(&self, context: &Context, bound: &Bound) -> Option<(Option<Expression>, Expression)> {
        let mut context = context.clone();
        let mut sets = Vec::new();
        for &local in &bound.names {
            let goal = context.open_goal();
            let (set, body) = (goal.op == Op::Bind(Binder::Forall)).then(|| goal.set_and_body())?;
            sets.extend(set.cloned());
            context.goal.formula =
                body.instantiated(&[Expression::name(self.elaborator.local(local))]);
        }
        if !bound.tuple {
            return Some((sets.pop(), context.goal.formula));
        }

        // `\A <<x, y>> \in S : p` is `\A x : \A y : <<x, y>> \in S => p`.
        let [premise, rest] = context.goal.formula.operands_of(Builtin::Implies)? else {
            return None;
        };
        let [tuple, set] = premise.operands_of(Builtin::In)? else { return None };
        let fits = sets.is_empty() && *tuple == self.elaborator.element_of(bound);
        fits.then(|| (Some(set.clone()), rest.clone()))
    }

    /// `WITNESS e \in S`: of a goal `\E y \in T : p`, e must be in S and S in T, and p is left.
    pub(super) fn witness(
        &mut self,
        context: &mut Context,
        witnesses: &[Expr],
        proof: Option<&Proof>,
        source: &Source,
    ) {
        for witness in witnesses {
            let goal = context.open_goal();
            if goal.op != Op::Bind(Binder::Exists) {
                return self.misfit(context, "WITNESS needs a goal that starts with `\\E`");
            }
            let (wanted_set, body) = goal.set_and_body();

            let written = self.elaborator.expression(witness);
            let (value, set) = match written.operands_of(Builtin::In) {
                Some([value, set]) => (value, Some(set)),
                _ => (&written, None),
            };
            if !value.is_rigid() && body.traits.has_modal {
                let why = "this witness depends on the state, and the goal looks at other states";
                return self.misfit(context, why);
            }

            let mut conditions = Vec::from_iter(set.map(|_| written.clone()));
            conditions.extend(match (set, wanted_set) {
                (Some(set), Some(wanted)) if set != wanted => Some(set.is_subset_of(wanted)),
                (None, Some(wanted)) => Some(value.is_in(wanted)),
                _ => None,
            });
            for condition in conditions {
                let reach =
                    self.reach(context, |it| it.side_condition(context, condition.clone(), proof));
                context.add(condition, reach, witness.span, &source.usable());
            }
            let whole = || body.instantiated(std::slice::from_ref(value));
            context.goal.formula = at_components(&goal, value).unwrap_or_else(whole);
        }
        context.goal.changes.push(context.step.1);
    }

    fn declare(&mut self, bounds: &[Bound]) {
        for &local in bounds.iter().flat_map(|bound| &bound.names) {
            self.elaborator.declare_constant(local);
        }
    }

    /// Assumes that the names of a bound are in its set.
    fn assume_bound(&mut self, context: &mut Context, bound: &Bound) {
        if let Some(set) = &bound.set {
            let fact = self.elaborator.element_of(bound).is_in(&self.elaborator.expression(set));
            let span = self.program[bound.names[0]].span.to(set.span);
            context.assume(fact, span, &Source::unnamed(Visibility::Domain));
        }
    }

    /// Asks for what a step needs in order to change the goal. With no proof, that is obvious.
    fn side_condition(&mut self, context: &Context, formula: Expression, proof: Option<&Proof>) {
        let goal = Goal::new(formula, context.step.1);
        match proof {
            Some(_) => self.proof(Context { goal, ..context.clone() }, proof),
            None if self.is_stated(context, &goal.formula) => {}
            None => self.oblige(context, Purpose::Claim, goal, context.step.1),
        }
    }

    fn misfit(&mut self, context: &Context, why: &str) {
        self.oblige(context, Purpose::Misfit(why.to_owned()), context.goal.clone(), context.step.1);
    }
}

/// What `\E <<x, y>> \in S : p` says of a tuple, if the goal has that form. It is written as
/// `\E x : \E y : <<x, y>> \in S /\ p`.
fn at_components(goal: &Expression, tuple: &Expression) -> Option<Expression> {
    let mut formula = goal.clone();
    for component in tuple.operands_of(Builtin::Tuple)? {
        let (Op::Bind(Binder::Exists), [body]) = (&formula.op, &formula.parts[..]) else {
            return None;
        };
        formula = body.instantiated(std::slice::from_ref(component));
    }
    let [element, _] = formula.conjuncts().first()?.operands_of(Builtin::In)? else { return None };
    (element == tuple).then_some(formula)
}
