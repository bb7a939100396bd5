//! What a proof may name: the facts and definitions after BY, USE and HIDE, and its own steps.

use super::calls::Usage;
use super::core::{DefinitionId, Expr, ExprKind};
use super::scope::Context;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{self, ExprKind as Tree, Fact, Facts, Name, StepKind};

/// A step that later ones can name.
pub struct NamedStep {
    pub name: String,
    pub id: DefinitionId,
    pub role: StepRole,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StepRole {
    /// It asserts a formula, or an ASSUME ... PROVE.
    Assertion,
    /// It is a fact but no formula, as a CASE or a PICK is.
    Fact,
    /// A USE, HIDE, DEFINE or INSTANCE.
    Directive,
}

impl StepRole {
    pub fn of(kind: &StepKind) -> StepRole {
        match kind {
            StepKind::Assert { suffices: false, .. } => StepRole::Assertion,
            StepKind::Use { .. } | StepKind::Define(_) | StepKind::Instance(_) => {
                StepRole::Directive
            }
            _ => StepRole::Fact,
        }
    }
}

impl Context<'_> {
    /// What follows BY, USE or, with `hide`, HIDE.
    pub fn facts(&mut self, facts: &Facts, hide: bool) {
        let cited = facts.facts.iter().map(|fact| (fact, Usage::Fact));
        let expanded = facts.definitions.iter().map(|fact| (fact, Usage::Definition));

        for (fact, usage) in cited.chain(expanded) {
            match fact {
                Fact::Expr(tree) => {
                    let takes_labels = self.region.takes_labels;
                    let (formula, _) =
                        self.region(takes_labels, |context| context.cited(tree, usage));
                    self.stated_level(&formula);
                    if hide && usage == Usage::Fact {
                        self.check_hidden(tree, &formula);
                    }
                }
                Fact::Module(name) if name.text == self.program()[self.module].name => {}
                Fact::Module(name) => drop(self.find_module(name)),
            }
        }
    }

    fn check_hidden(&mut self, tree: &ast::Expr, formula: &Expr) {
        let is_allowed = match (&tree.bare().kind, &*formula.kind) {
            // These name nothing, but SANY lets them pass.
            (
                Tree::Integer(_)
                | Tree::Decimal(_)
                | Tree::String(_)
                | Tree::Let(..)
                | Tree::Label(..),
                _,
            ) => true,
            // An instance, or an error that has been reported.
            (_, ExprKind::Unevaluable(_)) => true,
            (_, ExprKind::Defined(id, _)) => {
                self.is_fact(*id) || self.steps.iter().any(|step| step.id == *id)
            }
            _ => false,
        };
        if !is_allowed {
            let error =
                Diagnostic::new("HIDE takes only the names of theorems, assumptions and steps")
                    .label(tree.span, "this is an expression")
                    .help(
                        "name the step or theorem that states it; to hide a definition, write \
                     `HIDE DEF` before it",
                    );
            self.report(error);
        }
    }

    /// The step of that name. `usage` is what its place asks of it, unless a selector follows.
    pub fn step_named(&mut self, name: &Name, usage: Option<Usage>) -> Option<DefinitionId> {
        let (level, label) = level_and_label(&name.text);
        let found = self.steps.iter().rev().find(|step| {
            let (its_level, its_label) = level_and_label(&step.name);
            its_label == label && (its_level == level || level.is_none() || its_level.is_none())
        });

        let text = &name.text;
        let error = match found.map(|step| (step.id, step.role, usage)) {
            None => Diagnostic::new(format!("there is no step {text} to cite here"))
                .at(name.span)
                .help(
                    "a proof can cite the earlier steps of its own level and of the levels \
                     around it",
                ),
            Some((_, StepRole::Directive, Some(Usage::Fact | Usage::Arity(_)))) => {
                Diagnostic::new(format!("the step {text} asserts nothing, so it is not a fact"))
                    .at(name.span)
                    .help("leave it out; what a DEFINE step defines is cited after DEF")
            }
            Some((_, StepRole::Fact, Some(Usage::Arity(_)))) => not_a_formula(text, name.span),
            Some((_, StepRole::Assertion | StepRole::Fact, Some(Usage::Definition))) => {
                not_a_definition(name.span)
            }
            Some((id, ..)) => return Some(id),
        };

        self.report(error);
        None
    }
}

pub fn not_a_formula(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(format!("`{name}` is not a formula, so it cannot be part of an expression"))
        .at(span)
        .help("cite it by itself, after BY or USE")
}

pub fn not_a_definition(span: Span) -> Diagnostic {
    Diagnostic::new("only the name of a definition can follow DEF")
        .at(span)
        .help("give the name without arguments; a fact goes before DEF")
}

/// `<2>a` is level 2 and `a`. `<*>a` has no stated level.
pub fn level_and_label(step: &str) -> (Option<u32>, &str) {
    let (level, label) = step.trim_start_matches('<').split_once('>').unwrap_or_default();
    (level.parse().ok(), label.trim_end_matches('.'))
}
