//! A proof and its steps: what each step states, which names it leaves in scope, and what it may
//! assume under a temporal goal.

use std::slice::from_ref;

use super::citations::level_and_label;
use super::statements::{Stated, body_and_outline, temporal_goal};
use super::tree;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::context::{Context, NamedStep, StepRole, Suspended};
use crate::resolve::core::{Binder, Bound, DefinitionId, Expr, ExprKind, Form, Level};
use crate::resolve::deep;
use crate::resolve::levels::describe;
use crate::resolve::nodes::node;
use crate::resolve::outline::{Label, Part};
use crate::resolve::scope::Visibility;
use crate::syntax::ast::{self, Facts, Proof, ProofKind, Statement, Step, StepKind};

impl Context<'_> {
    /// Checks a proof, with the `names` of its statement in scope. `goal` is the place of what is
    /// being proved, if that is temporal.
    pub(super) fn proof(
        &mut self,
        names: Suspended,
        proof: &Proof,
        goal: Option<Span>,
    ) -> tree::Proof {
        self.scoped(|context| {
            context.resume(names);
            match &proof.kind {
                ProofKind::Omitted => tree::Proof::Omitted,
                ProofKind::Obvious => tree::Proof::By(context.by(&Facts::default(), proof.span)),
                ProofKind::By(facts) => tree::Proof::By(context.by(facts, proof.span)),
                ProofKind::Steps(steps) => tree::Proof::Steps(context.step_list(steps, goal)),
            }
        })
    }

    /// Checks the steps of one proof, which cannot be cited after it.
    fn step_list(&mut self, steps: &[Step], goal: Option<Span>) -> Vec<tree::Step> {
        let outer_steps = self.steps.len();
        let mut previous = None;
        let resolved = steps.iter().map(|step| deep(|| self.step(step, &mut previous, goal)));
        let resolved = resolved.collect();
        self.steps.truncate(outer_steps);
        resolved
    }

    /// Checks a step and its proof. A step such as `@ = c` continues the one before it, whose right
    /// side is `previous`. This step's right side takes its place.
    fn step(&mut self, step: &Step, previous: &mut Option<Expr>, goal: Option<Span>) -> tree::Step {
        let sides = infix_sides(step);
        let continues = sides.is_some_and(|sides| matches!(sides[0].kind, ast::ExprKind::At));
        let has_name = !step.name.text.ends_with('>');

        self.at = if continues { previous.clone() } else { None };
        let Stated { part: (part, kind), labels, names, level } =
            self.stated(has_name, |context| context.claim(step));
        self.at = None;

        *previous = match step.kind {
            StepKind::Assert { suffices: true, statement: Statement::Formula(_) } => {
                previous.take()
            }
            _ if sides.is_some() => right_side(&part),
            _ => None,
        };
        let id = has_name.then(|| self.name_step(step, part, labels));
        if let Some(goal) = goal {
            self.check_under_temporal_goal(step, level, goal);
        }

        // The names of an ASSUME ... PROVE are for its own proof. Any other step's are for the
        // steps after it.
        let (own_names, later_names) = match step.kind {
            StepKind::Assert { suffices: false, .. } => (names, Vec::new()),
            _ => (Vec::new(), names),
        };
        let own_goal = temporal_goal_of_step(step, level, goal);
        let proof = step.proof.as_ref().map(|proof| self.proof(own_names, proof, own_goal));
        self.resume(later_names);

        if let Some(id) = id
            && let StepKind::Assert { suffices: false, statement } = &step.kind
        {
            self.end_scope_of_new(id, statement);
        }
        tree::Step {
            label: step.name.text.clone(),
            name: id,
            kind,
            proof,
            claim: self.claim_span(step),
            span: step.span,
        }
    }

    /// The place of a step without its proof.
    fn claim_span(&self, step: &Step) -> Span {
        let Some(proof) = &step.proof else { return step.span };
        let up_to_proof = Span { end: proof.span.start, ..step.span };
        let length = self.program().sources.text(up_to_proof).trim_end().len();
        Span { end: step.span.start + length as u32, ..step.span }
    }

    /// Makes the definition through which later steps cite this one.
    fn name_step(&mut self, step: &Step, part: Part, labels: Vec<Label>) -> DefinitionId {
        let name = &step.name;
        let (level, label) = level_and_label(&name.text);
        if level.is_none() {
            let error = Diagnostic::new("a step that has a name must give its level as a number")
                .at(name.span)
                .help(format!("write it as in `<1>{label}`, or leave the name out"));
            self.report(error);
        }

        self.note_extent(name.span, self.claim_span(step));
        let id = self.reserve(&name.text, name.span, Form::Operator, Visibility::Nested);
        self.definition_mut(id).is_fact = true;
        let (body, outline) = body_and_outline(part, labels, step.span);
        self.complete(id, Vec::new(), body, outline);

        let role = role_of(&step.kind);
        self.steps.push(NamedStep { name: name.text.clone(), id, role });
        id
    }

    /// Reports a step that assumes something about the state for a temporal goal. What holds in one
    /// state need not hold in the others.
    fn check_under_temporal_goal(&mut self, step: &Step, level: Level, goal: Span) {
        let keyword = match step.kind {
            StepKind::Case(_) => "CASE",
            StepKind::Have(_) => "HAVE",
            StepKind::Take(_) => "TAKE",
            StepKind::Witness(_) => "WITNESS",
            _ => return,
        };
        if level == Level::Constant {
            return;
        }

        let message = format!("a {keyword} step must be constant when the goal is temporal");
        let help = "state it as a step of its own, such as an implication, and combine the steps \
                    in the QED";
        let error = Diagnostic::new(message)
            .label(self.claim_span(step), format!("this has {}", describe(level)))
            .label(goal, "the goal")
            .help(help);
        self.report(error);
    }

    /// Resolves a step without its proof. The part is what subexpression names select from.
    fn claim(&mut self, step: &Step) -> (Part, tree::StepKind) {
        let clauses = |formulas: &[Expr]| {
            Part::Clauses(formulas.iter().cloned().map(Part::Formula).collect())
        };
        match &step.kind {
            StepKind::Assert { suffices, statement } => {
                let part = self.statement(statement);
                let sequent = self.as_sequent(&part);
                match suffices {
                    true => (Part::Clauses(vec![part]), tree::StepKind::Suffices(sequent)),
                    false => (part, tree::StepKind::Assert(sequent)),
                }
            }
            StepKind::Have(formula) => {
                let formula = self.formula(formula).into_expr(step.span);
                (clauses(from_ref(&formula)), tree::StepKind::Have(formula))
            }
            StepKind::Case(formula) => {
                let formula = self.formula(formula).into_expr(step.span);
                (clauses(from_ref(&formula)), tree::StepKind::Case(formula))
            }
            StepKind::Witness(values) => {
                let values: Vec<_> = values.iter().map(|value| self.value(value)).collect();
                (clauses(&values), tree::StepKind::Witness(values))
            }
            StepKind::Take(bounds) => {
                let (bounds, formula) = self.take_or_pick(bounds, None, step.span);
                (Part::Formula(formula), tree::StepKind::Take(bounds))
            }
            StepKind::Pick(bounds, body) => {
                let (_, formula) = self.take_or_pick(bounds, Some(body), self.claim_span(step));
                (Part::Formula(formula.clone()), tree::StepKind::Pick(formula))
            }
            StepKind::Use { hide, facts } => {
                let citations = self.use_or_hide(facts, *hide, step.span);
                let kind = if *hide {
                    tree::StepKind::Hide
                } else {
                    tree::StepKind::Use
                };
                (clauses(&[]), kind(citations))
            }
            StepKind::Define(units) => {
                let mut defined = self.nested_units(units);
                defined.retain(|&id| self.program()[id].form != Form::Instantiated);
                for &id in &defined {
                    self.state_definition(id);
                }
                (clauses(&[]), tree::StepKind::Define(defined))
            }
            StepKind::Instance(instance) => {
                self.instance(None, instance, Visibility::Nested);
                (clauses(&[]), tree::StepKind::Define(Vec::new()))
            }
            StepKind::Qed => (clauses(&[]), tree::StepKind::Qed),
        }
    }

    /// Resolves a TAKE, or a PICK with its `body`, as the `\E` whose parts it has. Its names stay
    /// in scope.
    fn take_or_pick(
        &mut self,
        bounds: &[ast::Bound],
        body: Option<&ast::Expr>,
        span: Span,
    ) -> (Vec<Bound>, Expr) {
        let sets = self.sets(bounds);
        let bounds = self.bounds(bounds, sets.clone());
        let body = match body {
            Some(body) => self.expr(body),
            None => node(ExprKind::Boolean(true), span),
        };
        let formula = node(ExprKind::Bind(Binder::Exists, bounds.clone(), body), span);

        if self.stated_level(&formula) == Level::Temporal {
            for set in sets.iter().flatten() {
                if self.level(set) != Level::Constant {
                    self.report(variable_pick_set(set.span));
                }
            }
        }
        (bounds, formula)
    }
}

/// The error for a set with variables in a PICK whose formula is temporal.
fn variable_pick_set(set: Span) -> Diagnostic {
    Diagnostic::new("a PICK with a temporal formula must pick from a constant set")
        .label(set, "this depends on the state")
        .help("pick from a constant set, or move the membership into the formula")
}

/// The place of the goal of a step's own proof, if that is temporal. `outer` is the same for the
/// proof that the step is in.
fn temporal_goal_of_step(step: &Step, level: Level, outer: Option<Span>) -> Option<Span> {
    match &step.kind {
        StepKind::Assert { statement, .. } => temporal_goal(statement, level),
        _ if level == Level::Temporal => Some(step.name.span),
        StepKind::Case(_) | StepKind::Qed => outer,
        _ => None,
    }
}

fn role_of(kind: &StepKind) -> StepRole {
    match kind {
        StepKind::Assert { suffices: false, .. } => StepRole::Assertion,
        StepKind::Use { .. } | StepKind::Define(_) | StepKind::Instance(_) => StepRole::Directive,
        _ => StepRole::Fact,
    }
}

/// The operands of a step such as `a = b`.
fn infix_sides(step: &Step) -> Option<&[ast::Expr]> {
    let StepKind::Assert { suffices: false, statement } = &step.kind else { return None };
    let Statement::Formula(formula) = statement else { return None };
    let (_, operands) = formula.as_operator()?;
    (operands.len() > 1).then_some(operands)
}

/// The last operand of a resolved step such as `a = b`.
fn right_side(part: &Part) -> Option<Expr> {
    let Part::Formula(formula) = part else { return None };
    match &*formula.kind {
        ExprKind::Builtin(_, operands)
        | ExprKind::Defined(_, operands)
        | ExprKind::Declared(_, operands)
        | ExprKind::Local(_, operands) => operands.last().cloned(),
        _ => None,
    }
}
