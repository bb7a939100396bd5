//! What a proof may name: the facts and definitions after BY, USE and HIDE, and its own steps.

use super::tree::{Citation, Citations};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::context::{Context, NamedStep, StepRole};
use crate::resolve::core::{DefinitionId, Expr, ExprKind, ModuleId};
use crate::resolve::usage::{Usage, not_a_definition, not_a_formula};
use crate::syntax::ast::{self, ExprKind as Tree, Fact, Facts, Name};

impl Context<'_> {
    /// Resolves what follows BY, which may be all that can follow USE.
    pub(super) fn by(&mut self, facts: &Facts, span: Span) -> Citations {
        let hide = false;
        self.use_or_hide(facts, hide, span)
    }

    /// Resolves what follows USE or, with `hide`, HIDE.
    pub fn use_or_hide(&mut self, facts: &Facts, hide: bool, span: Span) -> Citations {
        let mut citations = Citations { is_only: facts.only, span, ..Citations::default() };
        for fact in &facts.facts {
            citations.facts.extend(self.cited_fact(fact, hide));
        }
        for definition in &facts.definitions {
            citations.definitions.extend(self.cited_definitions(definition));
        }
        citations
    }

    fn cited_fact(&mut self, fact: &Fact, hide: bool) -> Option<Citation> {
        let tree = match fact {
            Fact::Expr(tree) => tree,
            Fact::Module(name) => return self.cited_module(name).map(Citation::Module),
        };

        let (formula, named) = self.citation(tree, Usage::Fact);
        if hide {
            self.check_hidden(tree, &formula);
        }
        let part_of = named.filter(|_| matches!(tree.kind, Tree::Path(_)));
        Some(Citation::Formula { formula, part_of })
    }

    /// The definitions that one item after DEF stands for.
    fn cited_definitions(&mut self, item: &Fact) -> Vec<DefinitionId> {
        let name = match item {
            Fact::Expr(tree) => return Vec::from_iter(self.citation(tree, Usage::Definition).1),
            Fact::Module(name) => name,
        };

        let module = self.cited_module(name);
        let numbered = (0..).map(DefinitionId).zip(&self.program().definitions);
        numbered
            .filter(|(_, definition)| Some(definition.module) == module && !definition.nested)
            .map(|(id, _)| id)
            .collect()
    }

    /// Resolves one item, and gives the definition that it names or selects from, if any.
    fn citation(&mut self, tree: &ast::Expr, usage: Usage) -> (Expr, Option<DefinitionId>) {
        self.last_named = None;

        // No subexpression name can reach a label in here, so its labels are not kept.
        let takes_labels = self.region.takes_labels;
        let (formula, _labels) = self.region(takes_labels, |context| context.cited(tree, usage));

        self.stated_level(&formula);
        (formula, self.last_named)
    }

    fn cited_module(&mut self, name: &Name) -> Option<ModuleId> {
        if name.text == self.program()[self.module].name {
            return Some(self.module);
        }
        self.find_module(name)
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
            ExprKind::Defined(id, _) => self.is_fact(id),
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
