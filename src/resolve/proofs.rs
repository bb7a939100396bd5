//! Theorems and their proofs. The names and levels in a proof are checked, and then the proof is
//! dropped.

use super::citations::{NamedStep, StepRole, level_and_label};
use super::core::{Assumption, Binder, Bound, Builtin, DefinitionId, Expr, ExprKind, Form, Level};
use super::deep;
use super::expressions::node;
use super::labels::{Label, Outline, Part};
use super::levels::{describe, too_high};
use super::scope::{Context, Meaning, Suspended, Visibility};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{
    self, AssumeProve, Hypothesis, Name, NewKind, Proof, ProofKind, Signature, Statement, Step,
    StepKind,
};

/// What stands for a NEW among the clauses of an ASSUME ... PROVE.
pub const NEW_DECLARATION: &str = "a NEW declaration";
/// What stands, outside its proof, for the clauses after that.
pub const OUT_OF_SCOPE: &str = "a clause in the scope of a NEW declaration";
/// The same where the NEW is in a nested ASSUME ... PROVE. Such a clause may be named, but has no
/// value.
const AFTER_NESTED_NEW: &str = "a clause after a NEW declaration";

impl Context<'_> {
    pub fn theorem(&mut self, name: Option<&Name>, statement: &Statement, proof: Option<&Proof>) {
        self.resolver.new_bounds.clear();
        let Stated { part, labels, names, level } =
            self.stated(name.is_some(), |context| context.statement(statement));
        if !self.current().bundled {
            let body = self.as_formula(&part);
            self.current()
                .theorems
                .push(Assumption { name: name.map(|name| name.text.clone()), body });
        }

        let id = name.map(|name| {
            self.note_extent(name.span, name.span.to(end_of(statement)));
            let (body, outline) = outlined(part, labels, name.span);
            self.name_fact(name, body, outline)
        });

        let goal = temporal_goal(statement, level);
        let ((), proof_level) = self.highest_level(|context| {
            if let Some(proof) = proof {
                context.dropping(|context| context.proof_with(names, proof, goal));
            }
        });
        self.resolver.levels.note_theorem(self.module, level.max(proof_level));

        if let Some(id) = id {
            self.end_scope_of_new(id, statement);
        }
    }

    /// Reads the statement of a theorem or a step.
    fn stated(&mut self, has_name: bool, statement: impl FnOnce(&mut Self) -> Part) -> Stated {
        let (((part, labels), names), level) = self.highest_level(|context| {
            context.suspended(|context| context.region(has_name, statement))
        });
        Stated { part, labels, names, level }
    }

    /// Outside the proof of a statement its NEW names mean nothing, so neither do the clauses after
    /// the first of them.
    fn end_scope_of_new(&mut self, id: DefinitionId, statement: &Statement) {
        let Statement::AssumeProve(sequent) = statement else { return };
        let Some(outline) = self.resolver.outlines.get_mut(&id) else { return };

        for (is_nested, stand_in) in [(true, AFTER_NESTED_NEW), (false, OUT_OF_SCOPE)] {
            if let Some(new) = first_new(sequent, is_nested) {
                outline.parts.iter_mut().flatten().for_each(|part| seal(part, new, stand_in));
                seal_labels(&mut outline.labels, new, stand_in);
            }
        }
    }

    /// `ASSUME NEW x \in S, P PROVE Q` as `\A x \in S : P => Q`.
    fn as_formula(&self, part: &Part) -> Expr {
        let clauses = match part {
            Part::Formula(formula) => return formula.clone(),
            Part::Clauses(clauses) => {
                clauses.iter().rev().map(|clause| deep(|| self.as_formula(clause)))
            }
        };
        let assume = |goal: Expr, premise: Expr| {
            let span = premise.span.to(goal.span);
            match self.resolver.new_bounds.get(&premise.span) {
                Some(bound) => {
                    node(ExprKind::Bind(Binder::Forall, vec![bound.clone()], goal), span)
                }
                None => node(ExprKind::Builtin(Builtin::Implies, vec![premise, goal]), span),
            }
        };
        clauses
            .reduce(assume)
            .unwrap_or_else(|| part.clone().into_expr(Span::default()))
    }

    /// Takes what `inside` adds out of the program again, unless it loads a module, which must
    /// stay.
    fn dropping(&mut self, inside: impl FnOnce(&mut Self)) {
        let program = self.program();
        let modules = program.modules.len();
        let instances = program.instances.len();
        let definitions = program.definitions.len();
        let locals = program.locals.len();
        inside(self);
        let resolver = &mut *self.resolver;
        if resolver.program.modules.len() == modules && self.recursion.is_settled() {
            for id in definitions..resolver.program.definitions.len() {
                resolver.outlines.remove(&DefinitionId(id as u32));
                resolver.facts.remove(&DefinitionId(id as u32));
            }
            resolver.program.instances.truncate(instances);
            resolver.levels.is_constant_instance.truncate(instances);
            resolver.program.definitions.truncate(definitions);
            resolver.levels.definitions.truncate(definitions);
            resolver.program.locals.truncate(locals);
            resolver.levels.locals.truncate(locals);
        }
    }

    /// Leaves the NEW names of an ASSUME ... PROVE in scope.
    fn statement(&mut self, statement: &Statement) -> Part {
        match statement {
            Statement::Formula(formula) => self.formula(formula),
            Statement::AssumeProve(sequent) => match &sequent.label {
                Some(label) => self.label_part(label, &[], |context| context.sequent(sequent)),
                None => self.sequent(sequent),
            },
        }
    }

    fn formula(&mut self, tree: &ast::Expr) -> Part {
        let formula = self.expr(tree);
        self.stated_level(&formula);
        Part::Formula(formula)
    }

    /// An expression of a proof that stands for a value, and so cannot be temporal.
    fn value(&mut self, tree: &ast::Expr) -> Expr {
        let value = self.expr(tree);
        if self.stated_level(&value) == Level::Temporal {
            self.report(too_high(Level::Temporal, value.span));
        }
        value
    }

    fn sequent(&mut self, sequent: &AssumeProve) -> Part {
        self.sequents.push(false);
        let clause = |hypothesis: &Hypothesis| match hypothesis {
            Hypothesis::New { kind, signature, set } => {
                self.new_name(*kind, signature, set.as_ref())
            }
            Hypothesis::Statement(inner) => {
                deep(|| self.scoped(|context| context.statement(inner)))
            }
        };
        let mut clauses: Vec<_> = sequent.assumptions.iter().map(clause).collect();
        clauses.push(self.formula(&sequent.goal));
        self.sequents.pop();
        Part::Clauses(clauses)
    }

    fn new_name(
        &mut self,
        kind: NewKind,
        Signature { name, arity }: &Signature,
        set: Option<&ast::Expr>,
    ) -> Part {
        let set = set.map(|set| self.value(set));
        if let Some(has_new) = self.sequents.last_mut() {
            *has_new = true;
        }

        let local = self.fresh(&name.text, *arity, name.span);
        if set.is_some() && matches!(kind, NewKind::Constant) {
            self.resolver
                .new_bounds
                .insert(name.span, Bound { names: vec![local], tuple: false, set });
        }

        let level = match kind {
            NewKind::Constant => Level::Constant,
            NewKind::Variable | NewKind::State => Level::State,
            NewKind::Action => Level::Action,
            NewKind::Temporal => Level::Temporal,
        };
        self.resolver.levels.locals[local.0 as usize] = Some(level);
        self.reached = self.reached.max(level);

        match self.meaning(&name.text) {
            // Published proofs repeat a NEW inside its own scope, which SANY allows.
            Some(Meaning::Local(earlier))
                if self.resolver.levels.locals[earlier.0 as usize].is_some() =>
            {
                self.set(name.text.as_str().into(), Meaning::Local(local), Visibility::Nested);
            }
            _ => self.introduce(name, Meaning::Local(local), Visibility::Nested),
        }
        Part::Formula(node(ExprKind::Unevaluable(NEW_DECLARATION), name.span))
    }

    /// `goal` is the statement that is being proved, if that is temporal.
    fn proof_with(&mut self, names: Suspended, proof: &Proof, goal: Option<Span>) {
        self.scoped(|context| {
            context.resume(names);
            match &proof.kind {
                ProofKind::Obvious | ProofKind::Omitted => {}
                ProofKind::By(facts) => context.facts(facts, false),
                ProofKind::Steps(steps) => {
                    let outer = context.steps.len();
                    let mut previous = None;
                    for step in steps {
                        previous = deep(|| context.step(step, previous.take(), goal));
                    }
                    context.steps.truncate(outer);
                }
            }
        });
    }

    /// A step can start with `@` for the right side of the step before it. Gives the right side for
    /// the next step.
    fn step(&mut self, step: &Step, previous: Option<Expr>, goal: Option<Span>) -> Option<Expr> {
        let sides = infix_sides(step);
        self.at = previous
            .clone()
            .filter(|_| sides.is_some_and(|sides| matches!(sides[0].kind, ast::ExprKind::At)));
        let has_name = !step.name.text.ends_with('>');
        let Stated { part, labels, names, level } =
            self.stated(has_name, |context| context.claim(step));
        self.at = None;

        let right = match step.kind {
            StepKind::Assert { suffices: true, statement: Statement::Formula(_) } => previous,
            _ => sides.and_then(|_| right_side(&part)),
        };
        let id = has_name.then(|| self.name_step(step, part, labels));
        if let Some(goal) = goal {
            self.check_under_temporal_goal(step, level, goal);
        }

        // The names of an ASSUME ... PROVE are for its own proof. Any other step's are for the
        // steps after it.
        let for_own_proof = matches!(step.kind, StepKind::Assert { suffices: false, .. });
        let (own, later) = if for_own_proof {
            (names, Vec::new())
        } else {
            (Vec::new(), names)
        };
        if let Some(proof) = &step.proof {
            let own_goal = match &step.kind {
                StepKind::Assert { statement, .. } => temporal_goal(statement, level),
                _ if level == Level::Temporal => Some(step.name.span),
                StepKind::Case(_) | StepKind::Qed => goal,
                _ => None,
            };
            self.proof_with(own, proof, own_goal);
        }

        self.resume(later);

        if let (Some(id), StepKind::Assert { suffices: false, statement }) = (id, &step.kind) {
            self.end_scope_of_new(id, statement);
        }
        right
    }

    fn name_step(&mut self, step: &Step, part: Part, labels: Vec<Label>) -> DefinitionId {
        let name = &step.name;
        if let (None, label) = level_and_label(&name.text) {
            let error = Diagnostic::new("a step that has a name must give its level as a number")
                .at(name.span)
                .help(format!("write it as in `<1>{label}`, or leave the name out"));
            self.report(error);
        }

        self.note_extent(name.span, claim_of(step));
        let id = self.reserve(&name.text, name.span, Form::Operator, Visibility::Nested);
        let (body, outline) = outlined(part, labels, step.span);
        self.complete(id, Vec::new(), body, outline);
        self.steps.push(NamedStep {
            name: name.text.clone(),
            id,
            role: StepRole::of(&step.kind),
        });
        id
    }

    /// What holds in one state need not hold in the others, so a step cannot assume it for a
    /// temporal goal.
    fn check_under_temporal_goal(&mut self, step: &Step, level: Level, goal: Span) {
        let keyword = match step.kind {
            StepKind::Case(_) => "CASE",
            StepKind::Have(_) => "HAVE",
            StepKind::Take(_) => "TAKE",
            StepKind::Witness(_) => "WITNESS",
            _ => return,
        };
        if level != Level::Constant {
            let error = Diagnostic::new(format!(
                "a {keyword} step must be constant when the goal is temporal"
            ))
            .label(claim_of(step), format!("this has {}", describe(level)))
            .label(goal, "the goal")
            .help(
                "state it as a step of its own, such as an implication, and combine the \
                     steps in the QED",
            );
            self.report(error);
        }
    }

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
                clauses.extend(values.iter().map(|value| Part::Formula(self.value(value))))
            }
            StepKind::Take(bounds) => return self.chosen(bounds, None, step.span),
            StepKind::Pick(bounds, body) => return self.chosen(bounds, Some(body), step.span),
            StepKind::Use { hide, facts } => self.facts(facts, *hide),
            StepKind::Define(units) => {
                for id in self.nested_units(units) {
                    if self.program()[id].form != Form::Instantiated {
                        self.state_definition(id);
                    }
                }
            }
            StepKind::Instance(instance) => drop(self.instance(None, instance, Visibility::Nested)),
            StepKind::Qed => {}
        }
        Part::Clauses(clauses)
    }

    /// A TAKE or a PICK, as the quantifier whose parts it has.
    fn chosen(&mut self, bounds: &[ast::Bound], body: Option<&ast::Expr>, span: Span) -> Part {
        let sets = self.sets(bounds);
        let bounds = self.bounds(bounds, sets.clone());
        let body = body.map_or_else(|| node(ExprKind::Boolean(true), span), |body| self.expr(body));
        let formula = node(ExprKind::Bind(Binder::Exists, bounds, body), span);

        if self.stated_level(&formula) == Level::Temporal {
            for set in sets.iter().flatten() {
                if self.level(set) != Level::Constant {
                    let error = Diagnostic::new(
                        "a PICK with a temporal formula must pick from a constant set",
                    )
                    .label(set.span, "this depends on the state")
                    .help("pick from a constant set, or move the membership into the formula");
                    self.report(error);
                }
            }
        }
        Part::Formula(formula)
    }
}

/// The statement of a theorem or a step, resolved.
struct Stated {
    part: Part,
    labels: Vec<Label>,
    /// The names that it declares.
    names: Suspended,
    level: Level,
}

/// The place of a statement, if the rules for temporal goals hold in its proof. As in SANY, a label
/// lifts them.
fn temporal_goal(statement: &Statement, level: Level) -> Option<Span> {
    let is_labelled = matches!(statement, Statement::Formula(it) if matches!(it.bare().kind, ast::ExprKind::Label(..)));
    (level == Level::Temporal && !is_labelled).then(|| end_of(statement))
}

/// A step without its proof.
fn claim_of(step: &Step) -> Span {
    step.proof
        .as_ref()
        .map_or(step.span, |proof| Span { end: proof.span.start, ..step.span })
}

/// The operands of a step such as `a = b`.
fn infix_sides(step: &Step) -> Option<&[ast::Expr]> {
    let StepKind::Assert {
        suffices: false,
        statement: Statement::Formula(formula),
    } = &step.kind
    else {
        return None;
    };
    formula
        .as_operator()
        .map(|(_, operands)| operands)
        .filter(|operands| operands.len() > 1)
}

fn end_of(statement: &Statement) -> Span {
    match statement {
        Statement::Formula(formula) => formula.span,
        Statement::AssumeProve(sequent) => sequent.goal.span,
    }
}

fn outlined(part: Part, labels: Vec<Label>, span: Span) -> (Expr, Outline) {
    let parts = if let Part::Clauses(clauses) = &part {
        Some(clauses.clone())
    } else {
        None
    };
    (part.into_expr(span), Outline { labels, parts })
}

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

/// With `is_nested`, the NEW may be that of an ASSUME ... PROVE among the clauses.
fn first_new(sequent: &AssumeProve, is_nested: bool) -> Option<Span> {
    sequent.assumptions.iter().find_map(|hypothesis| match hypothesis {
        Hypothesis::New { signature, .. } => Some(signature.name.span),
        Hypothesis::Statement(Statement::AssumeProve(inner)) if is_nested => {
            deep(|| first_new(inner, true))
        }
        Hypothesis::Statement(_) => None,
    })
}

/// Replaces each formula after `new`.
fn seal(part: &mut Part, new: Span, stand_in: &'static str) {
    match part {
        Part::Formula(formula) if formula.span.start > new.start => {
            *formula = node(ExprKind::Unevaluable(stand_in), formula.span);
        }
        Part::Formula(_) => {}
        Part::Clauses(clauses) => {
            clauses.iter_mut().for_each(|clause| deep(|| seal(clause, new, stand_in)))
        }
    }
}

fn seal_labels(labels: &mut [Label], new: Span, stand_in: &'static str) {
    for label in labels {
        seal(&mut label.body, new, stand_in);
        deep(|| seal_labels(&mut label.inner, new, stand_in));
    }
}
