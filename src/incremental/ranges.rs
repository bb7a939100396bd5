//! What values a local name or a field of a message can have, found by following arguments back to
//! their callers.

use std::collections::BTreeSet;

use super::growth::Growth;
use super::outline::{Outline, body, conjuncts, operands};
use super::scope::{Local, Scope, Scoped, everything};
use super::term::{Meanings, locals, tied_to_its_place};
use crate::syntax::ast::{Definition, Expr, ExprKind, UnitKind};

pub struct Ranges<'o, 'm> {
    outline: &'o Outline<'m>,
    /// All the expressions of the next-state action, and all those of the module's other
    /// definitions.
    steps: Vec<Scoped<'m>>,
    others: Vec<Scoped<'m>>,
}

/// What an expression must be shown to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Claim<'m> {
    Natural,
    Naturals,
    /// A record whose field of this name is a natural number, if it has one.
    Message(&'m str),
    Messages(&'m str),
}

/// A proof in progress that some fields of the elements of a growing set are natural numbers.
struct Induction<'g, 'm> {
    growth: &'g Growth<'m>,
    /// The fields that are taken to be so in the current state.
    fields: Vec<&'m str>,
    grounds: Grounds<'m>,
}

/// The definitions that a proof rests on, which a configuration could replace.
#[derive(Default)]
pub struct Grounds<'m> {
    /// Constant sets that are taken to hold only natural numbers.
    pub trusted: BTreeSet<&'m str>,
    /// Definitions that are taken to mean what their bodies say.
    pub unfolded: BTreeSet<&'m str>,
}

impl<'m> Grounds<'m> {
    pub fn absorb(&mut self, other: Grounds<'m>) {
        self.trusted.extend(other.trusted);
        self.unfolded.extend(other.unfolded);
    }
}

impl<'o, 'm> Ranges<'o, 'm> {
    pub fn new(outline: &'o Outline<'m>, next: &'m Expr) -> Self {
        let used = outline.used_by(next);
        let is_step = |definition: &&Definition| {
            let holds_next =
                definition.span.start <= next.span.start && next.span.end <= definition.span.end;
            holds_next || used.iter().any(|other| other.span == definition.span)
        };
        let (steps, others): (Vec<_>, Vec<_>) =
            outline.definitions.iter().copied().partition(is_step);
        Ranges {
            outline,
            steps: everything(&steps),
            others: everything(&others),
        }
    }

    /// A constant set that holds every value of a local name.
    pub fn domain(&self, name: &str, scope: &Scope<'m>) -> Option<String> {
        let sets = self.sets_of_local(name, scope)?;
        (!sets.is_empty()).then(|| Vec::from_iter(sets).join(" \\cup "))
    }

    fn sets_of_local(&self, name: &str, scope: &Scope<'m>) -> Option<BTreeSet<String>> {
        match *scope.get(name)? {
            Local::Bound(set) => {
                let members = |sets: BTreeSet<String>| {
                    sets.iter().map(|sets| format!("(UNION {sets})")).collect()
                };
                let constant = self.constant(set?, scope).map(|set| BTreeSet::from([set]));
                constant.or_else(|| self.sets_of_local(set?.as_name()?, scope).map(members))
            }
            Local::Parameter(definition, index) if definition.parameters[index].arity == 0 => {
                let from = |callers| {
                    let arguments = self.outline.arguments(callers, definition, index)?;
                    let sets = arguments
                        .into_iter()
                        .map(|(argument, scope)| self.sets_of(argument, &scope));
                    Some(
                        sets.collect::<Option<Vec<_>>>()?
                            .into_iter()
                            .flatten()
                            .collect::<BTreeSet<_>>(),
                    )
                };

                // An invariant or a fairness condition that uses the definition must stay in the
                // variable's domain.
                let fits = |sets: &BTreeSet<String>| {
                    from(&self.others).is_some_and(|others| others.is_subset(sets))
                };
                let sets = from(&self.steps)?;
                if sets.is_empty() {
                    from(&self.others)
                } else {
                    Some(sets).filter(fits)
                }
            }
            Local::Let(definition) => self.sets_of(body(definition)?, scope),
            Local::Parameter(..) | Local::Unknown => None,
        }
    }

    fn sets_of(&self, expr: &'m Expr, scope: &Scope<'m>) -> Option<BTreeSet<String>> {
        let constant =
            self.constant(expr, scope).map(|value| BTreeSet::from([format!("{{{value}}}")]));
        constant.or_else(|| self.sets_of_local(expr.as_name()?, scope))
    }

    fn constant(&self, expr: &'m Expr, scope: &Scope<'m>) -> Option<String> {
        let term = self.outline.operand(expr, &Meanings::of(scope));
        let is_closed = locals(&term.text).is_empty() && tied_to_its_place(&term.text).is_none();
        (is_closed && term.reads.is_none()).then_some(term.text)
    }

    /// If the field is a natural number in every message that has it, what this rests on.
    pub fn natural_field(&self, growth: &Growth<'m>, field: &'m str) -> Option<Grounds<'m>> {
        let mut induction = Induction {
            growth,
            fields: Vec::new(),
            grounds: Grounds::default(),
        };
        self.field_holds(field, &mut induction).then_some(induction.grounds)
    }

    /// The same for an expression.
    pub fn natural(
        &self,
        growth: &Growth<'m>,
        expr: &'m Expr,
        scope: &Scope<'m>,
    ) -> Option<Grounds<'m>> {
        let mut induction = Induction {
            growth,
            fields: Vec::new(),
            grounds: Grounds::default(),
        };
        self.holds(Claim::Natural, expr, scope, &mut induction)
            .then_some(induction.grounds)
    }

    fn field_holds(&self, field: &'m str, induction: &mut Induction<'_, 'm>) -> bool {
        if induction.fields.contains(&field) {
            return true;
        }

        induction.fields.push(field);
        let growth = induction.growth;
        let claim = Claim::Messages(field);
        self.holds(claim, growth.start.1, &Scope::new(), induction)
            && growth.additions.iter().all(|addition| {
                addition
                    .sets
                    .iter()
                    .all(|set| self.holds(claim, set, &addition.scope, induction))
            })
    }

    /// Only ever asks for all of several things, so a hypothesis that fails takes the whole proof
    /// with it.
    fn holds(
        &self,
        claim: Claim<'m>,
        expr: &'m Expr,
        scope: &Scope<'m>,
        induction: &mut Induction<'_, 'm>,
    ) -> bool {
        use Claim::*;
        let children = super::scope::scoped_children(expr, scope);
        let mut all = |claim, parts: &[(&'m Expr, Scope<'m>)]| {
            parts.iter().all(|(part, scope)| self.holds(claim, part, scope, induction))
        };
        match (&expr.kind, claim) {
            (ExprKind::Parenthesised(_), _) => all(claim, &children),
            (ExprKind::If(..), _) => all(claim, &children[1..]),
            (ExprKind::Let(..), _) => all(claim, &children[children.len() - 1..]),
            (ExprKind::Integer(_), Natural) => true,
            (ExprKind::Field(_, field), Natural) => all(Message(&field.text), &children),
            (ExprKind::Record(fields), Message(wanted)) => fields
                .iter()
                .zip(children)
                .all(|(field, value)| field.0.text != wanted || all(Natural, &[value])),
            (ExprKind::Set(_), Naturals) => all(Natural, &children),
            (ExprKind::Set(_), Messages(field)) => all(Message(field), &children),
            (ExprKind::Map(..), Messages(field)) => all(Message(field), &children[..1]),
            (ExprKind::Filter(..), Naturals | Messages(_)) => all(claim, &children[..1]),
            (ExprKind::Operator(symbol, _), _)
                if self.outline.environment.is_standard(&symbol.text) =>
            {
                match (symbol.text.as_str(), claim) {
                    ("+" | "*", Natural) | ("\\cup", Naturals | Messages(_)) => {
                        all(claim, &children)
                    }
                    ("..", Naturals) => all(Natural, &children[..1]),
                    ("\\" | "\\cap", Naturals | Messages(_)) => all(claim, &children[..1]),
                    _ => false,
                }
            }
            (ExprKind::Apply(name, _), _) => {
                self.name_holds(claim, expr, &name.text, scope, induction)
            }
            _ => false,
        }
    }

    fn name_holds(
        &self,
        claim: Claim<'m>,
        used: &'m Expr,
        name: &'m str,
        scope: &Scope<'m>,
        induction: &mut Induction<'_, 'm>,
    ) -> bool {
        match (scope.get(name).copied(), claim) {
            (Some(Local::Bound(Some(set))), Claim::Natural) => {
                self.holds(Claim::Naturals, set, scope, induction)
            }
            (Some(Local::Bound(Some(set))), Claim::Message(field)) => {
                self.holds(Claim::Messages(field), set, scope, induction)
            }
            (Some(Local::Parameter(definition, index)), _) => {
                // Every caller counts: the initial predicate and the invariants use definitions
                // too.
                let from = |callers| self.outline.arguments(callers, definition, index);
                let Some((own, others)) = from(&self.steps).zip(from(&self.others)) else {
                    return false;
                };
                let arguments = [own, others].concat();
                !arguments.is_empty()
                    && arguments
                        .iter()
                        .all(|(argument, scope)| self.holds(claim, argument, scope, induction))
            }
            (Some(Local::Let(definition)), _) if definition.parameters.is_empty() => {
                body(definition)
                    .is_some_and(|body| self.holds(claim, body, &scope.without(name), induction))
            }
            (Some(_), _) => false,
            (None, Claim::Messages(field)) if name == induction.growth.variable => {
                self.field_holds(field, induction)
            }
            (None, Claim::Messages(field)) => {
                let variable = induction.growth.variable;
                let selection = self.outline.selection(used, &Meanings::of(scope));
                induction.grounds.unfolded.extend(self.outline.definitions_over(variable, used));
                selection
                    .is_some_and(|subset| subset.variable == variable && subset.image.is_none())
                    && self.field_holds(field, induction)
            }
            // A configuration can replace any definition, so the body of one shows nothing without
            // an ASSUME.
            (None, Claim::Natural) => self.is_assumed("\\in", name),
            (None, Claim::Naturals) if name == "Nat" => self.outline.environment.is_standard(name),
            (None, Claim::Naturals) => {
                self.is_assumed("\\subseteq", name) || self.trusts(used, induction)
            }
            (None, _) => false,
        }
    }

    /// Whether a defined set has only natural numbers as it stands. The result will then have an
    /// ASSUME that says so.
    fn trusts(&self, used: &'m Expr, induction: &mut Induction<'_, 'm>) -> bool {
        let definition =
            self.outline.applied(used).filter(|definition| definition.parameters.is_empty());
        let Some((definition, set)) = definition.zip(definition.and_then(body)) else {
            return false;
        };
        let name = &definition.name.text;
        if self.outline.reads(used).is_some()
            || self.outline.environment.not_naturals.contains(name)
        {
            return false;
        }

        induction.grounds.trusted.insert(name);
        self.holds(Claim::Naturals, set, &Scope::new(), induction)
    }

    /// Does an ASSUME say `name \in Nat`, or whatever the relation is?
    fn is_assumed(&self, relation: &str, name: &str) -> bool {
        let assumptions = self.outline.module.units.iter().flat_map(|unit| match &unit.kind {
            UnitKind::Assume { body, .. } => conjuncts(body),
            _ => Vec::new(),
        });
        let mut sides = assumptions.filter_map(|assumption| operands(relation, assumption));
        self.outline.environment.is_standard("Nat")
            && sides
                .any(|sides| sides[0].as_name() == Some(name) && sides[1].as_name() == Some("Nat"))
    }
}
