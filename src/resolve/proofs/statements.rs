//! The statements of theorems and steps: formulas, ASSUME ... PROVE, and the scope of NEW names.

use super::tree::New;
use crate::base::source::Span;
use crate::resolve::context::{Context, Suspended};
use crate::resolve::core::{DefinitionId, Expr, ExprKind, Level};
use crate::resolve::deep;
use crate::resolve::levels::too_high;
use crate::resolve::nodes::node;
use crate::resolve::outline::{
    AFTER_NESTED_NEW, Label, NEW_DECLARATION, OUT_OF_SCOPE, Outline, Part,
};
use crate::resolve::scope::{Meaning, Visibility};
use crate::syntax::ast::{self, AssumeProve, Hypothesis, NewKind, Signature, Statement};

/// The statement of a theorem or a step, resolved.
pub struct Stated<T> {
    /// Its formula, or its clauses.
    pub part: T,
    /// The labels that are directly inside it.
    pub labels: Vec<Label>,
    /// The names that it declares.
    pub names: Suspended,
    /// The highest level of its formulas and its NEW names.
    pub level: Level,
}

impl Context<'_> {
    /// Reads the statement of a theorem or a step with `statement`, and gathers all that its proof
    /// and its name need.
    pub(super) fn stated<T>(
        &mut self,
        has_name: bool,
        statement: impl FnOnce(&mut Self) -> T,
    ) -> Stated<T> {
        let with_labels = |context: &mut Self| context.region(has_name, statement);
        let with_names = |context: &mut Self| context.suspended(with_labels);
        let (((part, labels), names), level) = self.highest_level(with_names);
        Stated { part, labels, names, level }
    }

    /// Resolves a formula or an ASSUME ... PROVE, and leaves the NEW names of the latter in scope.
    pub(super) fn statement(&mut self, statement: &Statement) -> Part {
        match statement {
            Statement::Formula(formula) => self.formula(formula),
            Statement::AssumeProve(sequent) => match &sequent.label {
                Some(label) => self.label_part(label, &[], |context| context.sequent(sequent)),
                None => self.sequent(sequent),
            },
        }
    }

    /// Resolves a formula of a theorem or a proof, and checks its levels.
    pub(super) fn formula(&mut self, tree: &ast::Expr) -> Part {
        let formula = self.expr(tree);
        self.stated_level(&formula);
        Part::Formula(formula)
    }

    /// Resolves an expression of a proof that stands for a value, and so cannot be temporal.
    pub(super) fn value(&mut self, tree: &ast::Expr) -> Expr {
        let value = self.expr(tree);
        if self.stated_level(&value) == Level::Temporal {
            self.report(too_high(Level::Temporal, value.span));
        }
        value
    }

    /// Resolves an ASSUME ... PROVE to its clauses: the assumptions, and then the goal.
    fn sequent(&mut self, sequent: &AssumeProve) -> Part {
        let has_new = false;
        self.sequents.push(has_new);

        let mut clauses = Vec::new();
        for hypothesis in &sequent.assumptions {
            clauses.push(match hypothesis {
                Hypothesis::New { kind, signature, set } => {
                    self.new_name(*kind, signature, set.as_ref())
                }
                Hypothesis::Statement(inner) => {
                    deep(|| self.scoped(|context| context.statement(inner)))
                }
            });
        }
        clauses.push(self.formula(&sequent.goal));

        self.sequents.pop();
        Part::Clauses(clauses)
    }

    /// Introduces the name of `NEW x \in set`, and gives the stand-in for that clause.
    fn new_name(&mut self, kind: NewKind, signature: &Signature, set: Option<&ast::Expr>) -> Part {
        let Signature { name, arity } = signature;
        let set = set.map(|set| self.value(set));
        if let Some(has_new) = self.sequents.last_mut() {
            *has_new = true;
        }

        let local = self.fresh(&name.text, *arity, name.span);
        let level = match kind {
            NewKind::Constant => Level::Constant,
            NewKind::Variable | NewKind::State => Level::State,
            NewKind::Action => Level::Action,
            NewKind::Temporal => Level::Temporal,
        };
        let is_variable = kind == NewKind::Variable;
        self.resolver
            .new_names
            .insert(name.span, New { local, level, is_variable, set });
        self.resolver.levels.locals[local.0 as usize] = Some(level);
        self.level_so_far = self.level_so_far.max(level);

        // Published proofs repeat a NEW inside its own scope, which SANY allows.
        if self.is_new_name(&name.text) {
            self.set(name.text.as_str().into(), Meaning::Local(local), Visibility::Nested);
        } else {
            self.introduce(name, Meaning::Local(local), Visibility::Nested);
        }
        Part::Formula(node(ExprKind::Unevaluable(NEW_DECLARATION), name.span))
    }

    /// Whether a name stands here for a local that a NEW declares.
    fn is_new_name(&self, name: &str) -> bool {
        let Some(Meaning::Local(local)) = self.meaning(name) else { return false };
        self.resolver.levels.locals[local.0 as usize].is_some()
    }

    /// Takes the meaning from the clauses of a named statement that follow its first NEW. Outside
    /// the statement's proof its NEW names mean nothing, so neither do those clauses.
    pub(super) fn end_scope_of_new(&mut self, id: DefinitionId, statement: &Statement) {
        let Statement::AssumeProve(sequent) = statement else { return };
        let Some(outline) = self.resolver.outlines.get_mut(&id) else { return };

        // The statement's own NEW comes second, so that its stand-in is the one that stays.
        let stand_ins = [
            (first_new_at_any_depth(sequent), AFTER_NESTED_NEW),
            (first_own_new(sequent), OUT_OF_SCOPE),
        ];
        for (new, stand_in) in stand_ins {
            let Some(new) = new else { continue };
            for part in outline.parts.iter_mut().flatten() {
                replace_after(part, new, stand_in);
            }
            replace_in_labels(&mut outline.labels, new, stand_in);
        }
    }
}

/// The body and the outline of the definition that names a statement.
pub fn body_and_outline(part: Part, labels: Vec<Label>, span: Span) -> (Expr, Outline) {
    let parts = match &part {
        Part::Clauses(clauses) => Some(clauses.clone()),
        Part::Formula(_) => None,
    };
    (part.into_expr(span), Outline { labels, parts })
}

/// The place of a statement's goal, if the rules for temporal goals hold in its proof. As in SANY,
/// a label lifts them.
pub fn temporal_goal(statement: &Statement, level: Level) -> Option<Span> {
    let is_labelled = match statement {
        Statement::Formula(formula) => matches!(formula.bare().kind, ast::ExprKind::Label(..)),
        Statement::AssumeProve(_) => false,
    };
    (level == Level::Temporal && !is_labelled).then(|| goal_span(statement))
}

/// The place of the formula that a statement says is to be proved.
pub fn goal_span(statement: &Statement) -> Span {
    match statement {
        Statement::Formula(formula) => formula.span,
        Statement::AssumeProve(sequent) => sequent.goal.span,
    }
}

/// The first name that an ASSUME ... PROVE itself declares with NEW.
fn first_own_new(sequent: &AssumeProve) -> Option<Span> {
    sequent.assumptions.iter().find_map(|hypothesis| match hypothesis {
        Hypothesis::New { signature, .. } => Some(signature.name.span),
        Hypothesis::Statement(_) => None,
    })
}

/// The first name that an ASSUME ... PROVE, or one nested in it, declares with NEW.
fn first_new_at_any_depth(sequent: &AssumeProve) -> Option<Span> {
    sequent.assumptions.iter().find_map(|hypothesis| match hypothesis {
        Hypothesis::New { signature, .. } => Some(signature.name.span),
        Hypothesis::Statement(Statement::AssumeProve(inner)) => {
            deep(|| first_new_at_any_depth(inner))
        }
        Hypothesis::Statement(Statement::Formula(_)) => None,
    })
}

/// Replaces each formula that starts after `new` by a stand-in that has no value.
fn replace_after(part: &mut Part, new: Span, stand_in: &'static str) {
    match part {
        Part::Formula(formula) if formula.span.start > new.start => {
            *formula = node(ExprKind::Unevaluable(stand_in), formula.span);
        }
        Part::Formula(_) => {}
        Part::Clauses(clauses) => {
            for clause in clauses {
                deep(|| replace_after(clause, new, stand_in));
            }
        }
    }
}

/// [`replace_after`] for some labels, and for those inside them.
fn replace_in_labels(labels: &mut [Label], new: Span, stand_in: &'static str) {
    for label in labels {
        replace_after(&mut label.body, new, stand_in);
        deep(|| replace_in_labels(&mut label.inner, new, stand_in));
    }
}
