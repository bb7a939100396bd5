//! A proof and its steps: what each step states, which names it leaves in scope, and what it may
//! assume under a temporal goal.

use super::citations::level_and_label;
use super::statements::{Stated, body_and_outline, temporal_goal};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::context::{Context, NamedStep, StepRole, Suspended};
use crate::resolve::core::{Binder, DefinitionId, Expr, ExprKind, Form, Level};
use crate::resolve::deep;
use crate::resolve::levels::describe;
use crate::resolve::nodes::node;
use crate::resolve::outline::{Label, Part};
use crate::resolve::scope::Visibility;
use crate::syntax::ast::{self, Proof, ProofKind, Statement, Step, StepKind};

impl Context<'_> {
    /// Checks a proof, with the `names` of its statement in scope. `goal` is the place of what is
    /// being proved, if that is temporal.
    pub(super) fn proof(&mut self, names: Suspended, proof: &Proof, goal: Option<Span>) {
        self.scoped(|context| {
            context.resume(names);
            match &proof.kind {
                ProofKind::Obvious | ProofKind::Omitted => {}
                ProofKind::By(facts) => context.by(facts),
                ProofKind::Steps(steps) => context.step_list(steps, goal),
            }
        });
    }

    /// Checks the steps of one proof, which cannot be cited after it.
    fn step_list(&mut self, steps: &[Step], goal: Option<Span>) {
        let outer_steps = self.steps.len();
        let mut previous = None;
        for step in steps {
            previous = deep(|| self.step(step, previous, goal));
        }
        self.steps.truncate(outer_steps);
    }

    /// Checks a step and its proof. A step such as `@ = c` continues the one before it, whose right
    /// side is `previous`. Gives the right side for the next step.
    fn step(&mut self, step: &Step, previous: Option<Expr>, goal: Option<Span>) -> Option<Expr> {
        let sides = infix_sides(step);
        let continues = sides.is_some_and(|sides| matches!(sides[0].kind, ast::ExprKind::At));
        let has_name = !step.name.text.ends_with('>');

        self.at = if continues { previous.clone() } else { None };
        let Stated { part, labels, names, level } =
            self.stated(has_name, |context| context.claim(step));
        self.at = None;

        let right = match step.kind {
            StepKind::Assert { suffices: true, statement: Statement::Formula(_) } => previous,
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
        if let Some(proof) = &step.proof {
            self.proof(own_names, proof, temporal_goal_of_step(step, level, goal));
        }
        self.resume(later_names);

        if let Some(id) = id
            && let StepKind::Assert { suffices: false, statement } = &step.kind
        {
            self.end_scope_of_new(id, statement);
        }
        right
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

        self.note_extent(name.span, claim_span(step));
        let id = self.reserve(&name.text, name.span, Form::Operator, Visibility::Nested);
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
            .label(claim_span(step), format!("this has {}", describe(level)))
            .label(goal, "the goal")
            .help(help);
        self.report(error);
    }

    /// Resolves a step without its proof.
    fn claim(&mut self, step: &Step) -> Part {
        let mut clauses = Vec::new();
        match &step.kind {
            StepKind::Assert { suffices: false, statement } => return self.statement(statement),
            StepKind::Assert { suffices: true, statement } => {
                clauses.push(self.statement(statement))
            }
            StepKind::Have(formula) | StepKind::Case(formula) => {
                clauses.push(self.formula(formula))
            }
            StepKind::Witness(values) => {
                for value in values {
                    clauses.push(Part::Formula(self.value(value)));
                }
            }
            StepKind::Take(bounds) => return self.take_or_pick(bounds, None, step.span),
            StepKind::Pick(bounds, body) => {
                return self.take_or_pick(bounds, Some(body), step.span);
            }
            StepKind::Use { hide, facts } => self.use_or_hide(facts, *hide),
            StepKind::Define(units) => {
                for id in self.nested_units(units) {
                    if self.program()[id].form != Form::Instantiated {
                        self.state_definition(id);
                    }
                }
            }
            StepKind::Instance(instance) => {
                self.instance(None, instance, Visibility::Nested);
            }
            StepKind::Qed => {}
        }
        Part::Clauses(clauses)
    }

    /// Resolves a TAKE, or a PICK with its `body`, as the `\E` whose parts it has. Its names stay
    /// in scope.
    fn take_or_pick(
        &mut self,
        bounds: &[ast::Bound],
        body: Option<&ast::Expr>,
        span: Span,
    ) -> Part {
        let sets = self.sets(bounds);
        let bounds = self.bounds(bounds, sets.clone());
        let body = match body {
            Some(body) => self.expr(body),
            None => node(ExprKind::Boolean(true), span),
        };
        let formula = node(ExprKind::Bind(Binder::Exists, bounds, body), span);

        if self.stated_level(&formula) == Level::Temporal {
            for set in sets.iter().flatten() {
                if self.level(set) != Level::Constant {
                    self.report(variable_pick_set(set.span));
                }
            }
        }
        Part::Formula(formula)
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

/// The place of a step without its proof.
fn claim_span(step: &Step) -> Span {
    match &step.proof {
        Some(proof) => Span { end: proof.span.start, ..step.span },
        None => step.span,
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
