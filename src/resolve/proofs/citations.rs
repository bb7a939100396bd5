//! What a proof may name: the facts and definitions after BY, USE and HIDE, and its own steps.

use crate::base::diagnostic::Diagnostic;
use crate::resolve::context::{Context, NamedStep, StepRole};
use crate::resolve::core::{DefinitionId, Expr, ExprKind};
use crate::resolve::usage::{Usage, not_a_definition, not_a_formula};
use crate::syntax::ast::{self, ExprKind as Tree, Fact, Facts, Name};

impl Context<'_> {
    /// Checks what follows BY, which may be all that can follow USE.
    pub(super) fn by(&mut self, facts: &Facts) {
        let hide = false;
        self.use_or_hide(facts, hide);
    }

    /// Checks what follows USE or, with `hide`, HIDE.
    pub fn use_or_hide(&mut self, facts: &Facts, hide: bool) {
        for fact in &facts.facts {
            self.citation(fact, Usage::Fact, hide);
        }
        for definition in &facts.definitions {
            self.citation(definition, Usage::Definition, hide);
        }
    }

    fn citation(&mut self, fact: &Fact, usage: Usage, hide: bool) {
        match fact {
            Fact::Expr(tree) => {
                // No subexpression name can reach a label in here, so its labels are not kept.
                let takes_labels = self.region.takes_labels;
                let (formula, _labels) =
                    self.region(takes_labels, |context| context.cited(tree, usage));

                self.stated_level(&formula);
                if hide && usage == Usage::Fact {
                    self.check_hidden(tree, &formula);
                }
            }
            Fact::Module(name) => {
                if name.text != self.program()[self.module].name {
                    self.find_module(name);
                }
            }
        }
    }

    /// Reports a fact after HIDE that is an expression, and not a name.
    fn check_hidden(&mut self, tree: &ast::Expr, formula: &Expr) {
        // These name nothing, but SANY lets them pass.
        if matches!(
            tree.bare().kind,
            Tree::Integer(_) | Tree::Decimal(_) | Tree::String(_) | Tree::Let(..) | Tree::Label(..)
        ) {
            return;
        }

        let is_allowed = match *formula.kind {
            // An instance, or an error that has been reported.
            ExprKind::Unevaluable(_) => true,
            ExprKind::Defined(id, _) => {
                self.is_fact(id) || self.steps.iter().any(|step| step.id == id)
            }
            _ => false,
        };
        if !is_allowed {
            let message = "HIDE takes only the names of theorems, assumptions and steps";
            let help = "name the step or theorem that states it; to hide a definition, write \
                        `HIDE DEF` before it";
            let error =
                Diagnostic::new(message).label(tree.span, "this is an expression").help(help);
            self.report(error);
        }
    }

    /// The definition of the step with this name, or `None` after an error. `usage` is what its
    /// place asks of it, unless a selector follows.
    pub fn step_named(&mut self, name: &Name, usage: Option<Usage>) -> Option<DefinitionId> {
        let text = &name.text;
        let Some(step) = self.find_step(text) else {
            let message = format!("there is no step {text} to cite here");
            let help = "a proof can cite the earlier steps of its own level and of the levels \
                        around it";
            self.report(Diagnostic::new(message).at(name.span).help(help));
            return None;
        };

        let error = match (step.role, usage) {
            (StepRole::Directive, Some(Usage::Fact | Usage::Arity(_))) => {
                Diagnostic::new(format!("the step {text} asserts nothing, so it is not a fact"))
                    .at(name.span)
                    .help("leave it out; what a DEFINE step defines is cited after DEF")
            }
            (StepRole::Fact, Some(Usage::Arity(_))) => not_a_formula(text, name.span),
            (StepRole::Assertion | StepRole::Fact, Some(Usage::Definition)) => {
                not_a_definition(name.span)
            }
            _ => return Some(step.id),
        };
        self.report(error);
        None
    }

    /// The latest step that a name fits. A level that is not a number fits any level.
    fn find_step(&self, name: &str) -> Option<&NamedStep> {
        let (level, label) = level_and_label(name);
        self.steps.iter().rev().find(|step| {
            let (its_level, its_label) = level_and_label(&step.name);
            its_label == label && (its_level == level || level.is_none() || its_level.is_none())
        })
    }
}

/// Takes the name of a step apart: `<2>a` is level 2 and `a`. `<*>a` has no stated level.
pub fn level_and_label(step: &str) -> (Option<u32>, &str) {
    let (level, label) = step.trim_start_matches('<').split_once('>').unwrap_or_default();
    (level.parse().ok(), label.trim_end_matches('.'))
}
