//! Proofs that an expression, or a field of the messages in a growing set, is always a natural
//! number. Then -1 can stand for the maximum of nothing.

use std::collections::BTreeSet;

use super::forms::{body, conjuncts, operands};
use super::growth::Growth;
use super::ranges::Ranges;
use super::scope::{Local, Scope, Scoped, scoped_children};
use super::term::Meanings;
use crate::syntax::ast::{Expr, ExprKind, UnitKind};

/// The definitions that a proof rests on, which a configuration could replace.
#[derive(Default)]
pub struct Grounds<'m> {
    /// Constant sets that are taken to hold only natural numbers.
    pub trusted: BTreeSet<&'m str>,
    /// Definitions that are taken to mean what their bodies say.
    pub unfolded: BTreeSet<&'m str>,
}

impl<'m> Grounds<'m> {
    /// Adds the grounds of another proof.
    pub fn absorb(&mut self, other: Grounds<'m>) {
        self.trusted.extend(other.trusted);
        self.unfolded.extend(other.unfolded);
    }
}

/// The grounds on which a field is a natural number in every message that has it, if it is.
pub fn prove_field<'m>(
    ranges: &Ranges<'_, 'm>,
    growth: &Growth<'m>,
    field: &'m str,
) -> Option<Grounds<'m>> {
    let mut proof = Proof::new(ranges, growth);
    proof.field_holds(field).then_some(proof.grounds)
}

/// The grounds on which an expression is a natural number, if it is.
pub fn prove<'m>(
    ranges: &Ranges<'_, 'm>,
    growth: &Growth<'m>,
    expr: &'m Expr,
    scope: &Scope<'m>,
) -> Option<Grounds<'m>> {
    let mut proof = Proof::new(ranges, growth);
    proof.holds(Claim::Natural, expr, scope).then_some(proof.grounds)
}

/// What an expression must be shown to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Claim<'m> {
    Natural,
    /// A set of natural numbers.
    Naturals,
    /// A record whose field of this name is a natural number, if it has one.
    Message(&'m str),
    /// A set of such records.
    Messages(&'m str),
}

/// A proof in progress, by induction over the steps that add to one set.
struct Proof<'a, 'm> {
    ranges: &'a Ranges<'a, 'm>,
    growth: &'a Growth<'m>,
    /// The induction hypothesis: the fields that are natural numbers in the current state.
    fields: Vec<&'m str>,
    grounds: Grounds<'m>,
}

impl<'a, 'm> Proof<'a, 'm> {
    fn new(ranges: &'a Ranges<'a, 'm>, growth: &'a Growth<'m>) -> Self {
        Proof {
            ranges,
            growth,
            fields: Vec::new(),
            grounds: Grounds::default(),
        }
    }

    /// Whether a field is natural in the messages that the set starts with, and in all that are
    /// added.
    fn field_holds(&mut self, field: &'m str) -> bool {
        if self.fields.contains(&field) {
            return true;
        }
        self.fields.push(field);

        let Growth { start, additions, .. } = self.growth;
        let claim = Claim::Messages(field);
        self.holds(claim, start.value, &Scope::new())
            && additions.iter().all(|addition| {
                addition.sets.iter().all(|set| self.holds(claim, set, &addition.scope))
            })
    }

    /// Whether a claim is sure to be true of an expression. This only ever asks for all of several
    /// things, so a hypothesis that fails takes the whole proof with it.
    fn holds(&mut self, claim: Claim<'m>, expr: &'m Expr, scope: &Scope<'m>) -> bool {
        use Claim::*;
        let parts = scoped_children(expr, scope);
        match (&expr.kind, claim) {
            (ExprKind::Parenthesised(_), _) => self.all_hold(claim, &parts),
            (ExprKind::If(..), _) => self.all_hold(claim, &parts[1..]),
            (ExprKind::Let(..), _) => self.all_hold(claim, &parts[parts.len() - 1..]),
            (ExprKind::Integer(_), Natural) => true,
            (ExprKind::Field(_, field), Natural) => self.all_hold(Message(&field.text), &parts),
            (ExprKind::Record(fields), Message(wanted)) => fields
                .iter()
                .all(|(name, value)| name.text != wanted || self.holds(Natural, value, scope)),
            (ExprKind::Set(_), Naturals) => self.all_hold(Natural, &parts),
            (ExprKind::Set(_), Messages(field)) => self.all_hold(Message(field), &parts),
            (ExprKind::Map(..), Messages(field)) => self.all_hold(Message(field), &parts[..1]),
            (ExprKind::Filter(..), Naturals | Messages(_)) => self.all_hold(claim, &parts[..1]),
            (ExprKind::Operator(symbol, _), _) => match (symbol.text.as_str(), claim) {
                _ if !self.ranges.outline.environment.is_standard(&symbol.text) => false,
                ("+" | "*", Natural) => self.all_hold(claim, &parts),
                ("\\cup", Naturals | Messages(_)) => self.all_hold(claim, &parts),
                ("\\" | "\\cap", Naturals | Messages(_)) => self.all_hold(claim, &parts[..1]),
                ("..", Naturals) => self.all_hold(Natural, &parts[..1]),
                _ => false,
            },
            (ExprKind::Apply(name, _), _) => match scope.get(name.text.as_str()) {
                Some(local) => self.holds_of_local(claim, &name.text, *local, scope),
                None => self.holds_of_global(claim, &name.text, expr, scope),
            },
            _ => false,
        }
    }

    fn all_hold(&mut self, claim: Claim<'m>, exprs: &[Scoped<'m>]) -> bool {
        exprs.iter().all(|(expr, scope)| self.holds(claim, expr, scope))
    }

    fn holds_of_local(
        &mut self,
        claim: Claim<'m>,
        name: &'m str,
        local: Local<'m>,
        scope: &Scope<'m>,
    ) -> bool {
        match (local, claim) {
            (Local::Bound(Some(set)), Claim::Natural) => self.holds(Claim::Naturals, set, scope),
            (Local::Bound(Some(set)), Claim::Message(field)) => {
                self.holds(Claim::Messages(field), set, scope)
            }
            // Every caller counts: the initial predicate and the invariants use definitions too.
            (Local::Parameter(definition, index), _) => {
                let arguments = self.ranges.arguments(definition, index).unwrap_or_default();
                !arguments.is_empty() && self.all_hold(claim, &arguments)
            }
            (Local::Let(definition), _) if definition.parameters.is_empty() => {
                body(definition).is_some_and(|body| self.holds(claim, body, &scope.without(name)))
            }
            _ => false,
        }
    }

    fn holds_of_global(
        &mut self,
        claim: Claim<'m>,
        name: &'m str,
        used: &'m Expr,
        scope: &Scope<'m>,
    ) -> bool {
        let outline = self.ranges.outline;
        let variable = self.growth.variable;
        match claim {
            Claim::Messages(field) if name == variable => self.field_holds(field),
            Claim::Messages(field) => {
                self.grounds.unfolded.extend(outline.definitions_over(variable, used));
                let is_subset = outline
                    .selection(used, &Meanings::of(scope))
                    .is_some_and(|subset| subset.variable == variable && subset.image.is_none());
                is_subset && self.field_holds(field)
            }
            // A configuration can replace any definition, so the body of one shows nothing without
            // an ASSUME.
            Claim::Natural => self.is_assumed(name, "\\in"),
            Claim::Naturals if name == "Nat" => outline.environment.is_standard(name),
            Claim::Naturals => self.is_assumed(name, "\\subseteq") || self.trusts(used),
            Claim::Message(_) => false,
        }
    }

    /// Whether a defined set has only natural numbers as it stands. The result will then have an
    /// ASSUME that says so.
    fn trusts(&mut self, used: &'m Expr) -> bool {
        let outline = self.ranges.outline;
        let Some(definition) = outline.applied(used) else { return false };
        let Some(set) = body(definition) else { return false };
        let name = &definition.name.text;
        if !definition.parameters.is_empty()
            || outline.reads(used).is_some()
            || outline.environment.not_naturals.contains(name)
        {
            return false;
        }

        self.grounds.trusted.insert(name);
        self.holds(Claim::Naturals, set, &Scope::new())
    }

    /// Whether an ASSUME says `name relation Nat`.
    fn is_assumed(&self, name: &str, relation: &str) -> bool {
        let outline = self.ranges.outline;
        let mut assumptions = outline.module.units.iter().flat_map(|unit| match &unit.kind {
            UnitKind::Assume { body, .. } => conjuncts(body),
            _ => Vec::new(),
        });
        let says_so = |assumption: &Expr| match operands(relation, assumption) {
            Some([left, right]) => left.as_name() == Some(name) && right.as_name() == Some("Nat"),
            _ => false,
        };
        outline.environment.is_standard("Nat") && assumptions.any(says_so)
    }
}
