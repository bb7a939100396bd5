//! What values a local name or a field of a message can have, found by following arguments back to their callers.

use std::collections::BTreeSet;

use super::growth::Growth;
use super::outline::{Local, Outline, Scope, body, conjuncts, everything, is_empty_set, operands};
use super::term::{Meanings, locals};
use crate::syntax::ast::{Definition, Expr, ExprKind, UnitKind};

pub struct Ranges<'o, 'm> {
    outline: &'o Outline<'m>,
    /// All the expressions of the next-state action, and all those of the module's other definitions.
    steps: Vec<(&'m Expr, Scope<'m>)>,
    others: Vec<(&'m Expr, Scope<'m>)>,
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
    /// The defined sets that it rests on, which a configuration could replace.
    trusted: BTreeSet<String>,
}

impl<'o, 'm> Ranges<'o, 'm> {
    pub fn new(outline: &'o Outline<'m>, next: &'m Expr) -> Self {
        let used = outline.used_by(next);
        let is_step = |definition: &&Definition| {
            let holds_next = definition.span.start <= next.span.start && next.span.end <= definition.span.end;
            holds_next || used.iter().any(|other| other.span == definition.span)
        };
        let (steps, others): (Vec<_>, Vec<_>) = outline.definitions.iter().copied().partition(is_step);
        Ranges { outline, steps: everything(&steps), others: everything(&others) }
    }

    /// The arguments that a parameter is given. `None` if its operator is passed around, or calls itself.
    fn arguments<'s>(
        &self,
        callers: &'s [(&'m Expr, Scope<'m>)],
        definition: &Definition,
        index: usize,
    ) -> Option<Vec<(&'m Expr, &'s Scope<'m>)>> {
        let calls = callers.iter().filter_map(|(expr, scope)| match &expr.kind {
            ExprKind::Apply(name, arguments) | ExprKind::Operator(name, arguments)
                if name.text == definition.name.text =>
            {
                Some(arguments.get(index).map(|argument| (argument, scope)))
            }
            _ => None,
        });
        calls.collect::<Option<_>>().filter(|_| !self.outline.is_recursive(&definition.name.text))
    }

    /// A constant set that holds every value of a local name.
    pub fn domain(&self, name: &str, scope: &Scope<'m>) -> Option<String> {
        let sets = self.sets_of_local(name, scope)?;
        (!sets.is_empty()).then(|| Vec::from_iter(sets).join(" \\cup "))
    }

    fn sets_of_local(&self, name: &str, scope: &Scope<'m>) -> Option<BTreeSet<String>> {
        match *scope.get(name)? {
            Local::Bound(set) => {
                let members = |sets: BTreeSet<String>| sets.iter().map(|sets| format!("(UNION {sets})")).collect();
                let constant = self.constant(set?, scope).map(|set| BTreeSet::from([set]));
                constant.or_else(|| self.sets_of_local(set?.as_name()?, scope).map(members))
            }
            Local::Parameter(definition, index) => {
                let from = |callers| {
                    let arguments = self.arguments(callers, definition, index)?;
                    let sets = arguments.into_iter().map(|(argument, scope)| self.sets_of(argument, scope));
                    Some(sets.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect::<BTreeSet<_>>())
                };
                // An invariant that uses the definition must not index the variable out of its domain.
                let fits = |sets: &BTreeSet<String>| {
                    self.outline.is_action(&definition.name.text)
                        || sets.is_empty()
                        || from(&self.others).is_some_and(|others| others.is_subset(sets))
                };
                let sets = from(&self.steps)?;
                if sets.is_empty() { from(&self.others) } else { Some(sets).filter(fits) }
            }
            Local::Let(definition) => self.sets_of(body(definition)?, scope),
            Local::Unknown => None,
        }
    }

    fn sets_of(&self, expr: &'m Expr, scope: &Scope<'m>) -> Option<BTreeSet<String>> {
        let constant = self.constant(expr, scope).map(|value| BTreeSet::from([format!("{{{value}}}")]));
        constant.or_else(|| self.sets_of_local(expr.as_name()?, scope))
    }

    fn constant(&self, expr: &'m Expr, scope: &Scope<'m>) -> Option<String> {
        let term = self.outline.operand(expr, &Meanings::of(scope));
        (term.reads.is_none() && locals(&term.text).is_empty()).then_some(term.text)
    }

    /// If the field is a natural number in every message that has it, the defined sets that this rests on.
    pub fn natural_field(&self, growth: &Growth<'m>, field: &'m str) -> Option<BTreeSet<String>> {
        let mut induction = Induction { growth, fields: Vec::new(), trusted: BTreeSet::new() };
        self.field_holds(field, &mut induction).then_some(induction.trusted)
    }

    /// The same for an expression.
    pub fn natural(&self, growth: &Growth<'m>, expr: &'m Expr, scope: &Scope<'m>) -> Option<BTreeSet<String>> {
        let mut induction = Induction { growth, fields: Vec::new(), trusted: BTreeSet::new() };
        self.holds(Claim::Natural, expr, scope, &mut induction).then_some(induction.trusted)
    }

    fn field_holds(&self, field: &'m str, induction: &mut Induction<'_, 'm>) -> bool {
        if induction.fields.contains(&field) {
            return true;
        }
        induction.fields.push(field);
        let (growth, claim) = (induction.growth, Claim::Messages(field));
        let is_step = |whole: &Expr| self.steps.iter().any(|step| step.0.span == whole.span);
        self.holds(claim, growth.start.1, &Scope::new(), induction)
            && growth
                .additions
                .iter()
                .filter(|addition| is_step(addition.whole))
                .all(|addition| addition.sets.iter().all(|set| self.holds(claim, set, &addition.scope, induction)))
    }

    /// Only ever asks for all of several things, so a hypothesis that fails takes the whole proof with it.
    fn holds(&self, claim: Claim<'m>, expr: &'m Expr, scope: &Scope<'m>, induction: &mut Induction<'_, 'm>) -> bool {
        use Claim::*;
        let children = super::outline::scoped_children(expr, scope);
        let mut all = |claim, parts: &[(&'m Expr, Scope<'m>)]| {
            parts.iter().all(|(part, scope)| self.holds(claim, part, scope, induction))
        };
        match (&expr.kind, claim) {
            (ExprKind::Parenthesised(_), _) => all(claim, &children),
            (ExprKind::If(..), _) => all(claim, &children[1..]),
            (ExprKind::Let(..), _) => all(claim, &children[children.len() - 1..]),
            (ExprKind::Integer(_), Natural) => true,
            (ExprKind::Field(_, field), Natural) => all(Message(&field.text), &children),
            (ExprKind::Record(fields), Message(wanted)) => {
                fields.iter().zip(children).all(|(field, value)| field.0.text != wanted || all(Natural, &[value]))
            }
            (ExprKind::Set(_), Naturals) => all(Natural, &children),
            (ExprKind::Set(_), Messages(field)) => all(Message(field), &children),
            (ExprKind::Map(..), Messages(field)) => all(Message(field), &children[..1]),
            (ExprKind::Filter(..), Naturals | Messages(_)) => all(claim, &children[..1]),
            (ExprKind::Operator(symbol, _), _) if self.outline.definition(&symbol.text).is_none() => {
                match (symbol.text.as_str(), claim) {
                    ("+" | "*", Natural) | ("\\cup", Naturals | Messages(_)) => all(claim, &children),
                    ("..", Naturals) => all(Natural, &children[..1]),
                    ("\\" | "\\cap", Naturals | Messages(_)) => all(claim, &children[..1]),
                    _ => false,
                }
            }
            (ExprKind::Apply(name, _), _) => self.name_holds(claim, &name.text, scope, induction),
            _ => false,
        }
    }

    fn name_holds(
        &self,
        claim: Claim<'m>,
        name: &'m str,
        scope: &Scope<'m>,
        induction: &mut Induction<'_, 'm>,
    ) -> bool {
        match (scope.get(name).copied(), claim) {
            (Some(Local::Bound(Some(set))), Claim::Natural) => self.holds(Claim::Naturals, set, scope, induction),
            (Some(Local::Bound(Some(set))), Claim::Message(field)) => {
                self.holds(Claim::Messages(field), set, scope, induction)
            }
            (Some(Local::Parameter(definition, index)), _) => {
                self.arguments(&self.steps, definition, index).is_some_and(|all| {
                    all.into_iter().all(|(argument, scope)| self.holds(claim, argument, scope, induction))
                })
            }
            (Some(Local::Let(definition)), _) if definition.parameters.is_empty() => {
                body(definition).is_some_and(|body| self.holds(claim, body, scope, induction))
            }
            (Some(_), _) => false,
            (None, Claim::Messages(field)) if name == induction.growth.variable => self.field_holds(field, induction),
            (None, _) => match self.outline.definition(name).filter(|_| !self.outline.is_recursive(name)) {
                Some(definition) => {
                    if definition.parameters.is_empty()
                        && claim == Claim::Naturals
                        && body(definition)
                            .is_some_and(|body| !is_empty_set(body) && self.outline.reads(body).is_none())
                    {
                        induction.trusted.insert(name.to_owned());
                    }
                    let parts = super::outline::parts_of(definition);
                    body(definition).is_some()
                        && parts.iter().all(|(body, scope)| self.holds(claim, body, scope, induction))
                }
                None => match claim {
                    Claim::Natural => self.is_assumed("\\in", name),
                    Claim::Naturals => name == "Nat" || self.is_assumed("\\subseteq", name),
                    _ => false,
                },
            },
        }
    }

    /// Does an ASSUME say `name \in Nat`, or whatever the relation is?
    fn is_assumed(&self, relation: &str, name: &str) -> bool {
        let assumptions = self.outline.module.units.iter().flat_map(|unit| match &unit.kind {
            UnitKind::Assume { body, .. } => conjuncts(body),
            _ => Vec::new(),
        });
        let mut sides = assumptions.filter_map(|assumption| operands(relation, assumption));
        sides.any(|sides| sides[0].as_name() == Some(name) && sides[1].as_name() == Some("Nat"))
    }
}
