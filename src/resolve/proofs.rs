//! Theorems and their proofs. The names and levels in a proof are checked, and then the proof is dropped.

use super::calls::Usage;
use super::core::{Assumption, Binder, Bound, Builtin, DefinitionId, Expr, ExprKind, Form, Level};
use super::deep;
use super::expressions::node;
use super::labels::{Label, Outline, Part};
use super::scope::{Context, Meaning, Suspended, Visibility};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{
    self, AssumeProve, Fact, Facts, Hypothesis, Name, NewKind, Proof, ProofKind, Signature, Statement, Step, StepKind,
};

impl Context<'_> {
    pub fn theorem(&mut self, name: Option<&Name>, statement: &Statement, proof: Option<&Proof>) {
        self.resolver.new_bounds.clear();
        let ((part, labels), names) =
            self.suspended(|context| context.labelled(|context| context.statement(statement)));
        if !self.current().bundled {
            let body = self.as_formula(&part);
            self.current().theorems.push(Assumption { name: name.map(|name| name.text.clone()), body });
        }
        let id = name.map(|name| {
            self.note_extent(name.span, name.span.to(end_of(statement)));
            let (body, outline) = outlined(part, labels, name.span);
            self.name_fact(name, body, outline)
        });
        if let Some(proof) = proof {
            self.dropping(|context| context.proof_with(names, proof));
        }
        if let Statement::AssumeProve(sequent) = statement
            && let Some(new) = first_new(sequent)
            && let Some(outline) = id.and_then(|id| self.resolver.outlines.get_mut(&id))
        {
            outline.parts.iter_mut().flatten().for_each(|part| seal(part, new));
            seal_labels(&mut outline.labels, new);
        }
    }

    /// `ASSUME NEW x \in S, P PROVE Q` as `\A x \in S : P => Q`.
    fn as_formula(&self, part: &Part) -> Expr {
        let clauses = match part {
            Part::Formula(formula) => return formula.clone(),
            Part::Clauses(clauses) => clauses.iter().rev().map(|clause| deep(|| self.as_formula(clause))),
        };
        let assume = |goal: Expr, premise: Expr| {
            let span = premise.span.to(goal.span);
            match self.resolver.new_bounds.get(&premise.span) {
                Some(bound) => node(ExprKind::Bind(Binder::Forall, vec![bound.clone()], goal), span),
                None => node(ExprKind::Builtin(Builtin::Implies, vec![premise, goal]), span),
            }
        };
        clauses.reduce(assume).unwrap_or_else(|| part.clone().into_expr(Span::default()))
    }

    /// Takes what `inside` adds out of the program again, unless it loads a module, which must stay.
    fn dropping(&mut self, inside: impl FnOnce(&mut Self)) {
        let program = self.program();
        let (modules, instances) = (program.modules.len(), program.instances.len());
        let (definitions, locals) = (program.definitions.len(), program.locals.len());
        inside(self);
        let resolver = &mut *self.resolver;
        if resolver.program.modules.len() == modules && self.recursion.is_settled() {
            for id in definitions..resolver.program.definitions.len() {
                resolver.outlines.remove(&DefinitionId(id as u32));
            }
            resolver.program.instances.truncate(instances);
            resolver.program.definitions.truncate(definitions);
            resolver.levels.definitions.truncate(definitions);
            resolver.program.locals.truncate(locals);
            resolver.levels.locals.truncate(locals);
        }
    }

    /// Leaves the NEW names of an ASSUME ... PROVE in scope.
    fn statement(&mut self, statement: &Statement) -> Part {
        match statement {
            Statement::Formula(formula) => self.formula(formula, Usage::Arity(0)),
            Statement::AssumeProve(sequent) => match &sequent.label {
                Some(label) => self.label_part(label, &[], |context| context.sequent(sequent)),
                None => self.sequent(sequent),
            },
        }
    }

    fn formula(&mut self, tree: &ast::Expr, usage: Usage) -> Part {
        let formula = self.cited(tree, usage);
        self.level(&formula);
        Part::Formula(formula)
    }

    fn sequent(&mut self, sequent: &AssumeProve) -> Part {
        let clause = |hypothesis: &Hypothesis| match hypothesis {
            Hypothesis::New { kind, signature, set } => self.new_name(*kind, signature, set.as_ref()),
            Hypothesis::Statement(Statement::Formula(fact)) => self.formula(fact, Usage::Fact),
            Hypothesis::Statement(inner) => deep(|| self.scoped(|context| context.statement(inner))),
        };
        let mut clauses: Vec<_> = sequent.assumptions.iter().map(clause).collect();
        clauses.push(self.formula(&sequent.goal, Usage::Arity(0)));
        Part::Clauses(clauses)
    }

    fn new_name(&mut self, kind: NewKind, Signature { name, arity }: &Signature, set: Option<&ast::Expr>) -> Part {
        let set = set.map(|set| self.formula(set, Usage::Arity(0)).into_expr(set.span));
        let local = self.fresh(&name.text, *arity, name.span);
        if set.is_some() && matches!(kind, NewKind::Constant) {
            self.resolver.new_bounds.insert(name.span, Bound { names: vec![local], tuple: false, set });
        }
        self.resolver.levels.locals[local.0 as usize].declared = Some(match kind {
            NewKind::Constant => Level::Constant,
            NewKind::Variable | NewKind::State => Level::State,
            NewKind::Action => Level::Action,
            NewKind::Temporal => Level::Temporal,
        });
        match self.meaning(&name.text) {
            // Published proofs repeat a NEW inside its own scope, which SANY allows.
            Some(Meaning::Local(earlier)) if self.resolver.levels.locals[earlier.0 as usize].declared.is_some() => {
                self.set(name.text.as_str().into(), Meaning::Local(local), Visibility::Nested);
            }
            _ => self.introduce(name, Meaning::Local(local), Visibility::Nested),
        }
        Part::Formula(node(ExprKind::Unevaluable("a NEW declaration"), name.span))
    }

    fn proof_with(&mut self, names: Suspended, proof: &Proof) {
        self.scoped(|context| {
            context.resume(names);
            match &proof.kind {
                ProofKind::Obvious | ProofKind::Omitted => {}
                ProofKind::By(facts) => context.facts(facts),
                ProofKind::Steps(steps) => {
                    let outer = context.steps.len();
                    let mut previous = None;
                    for step in steps {
                        previous = deep(|| context.step(step, previous.take()));
                    }
                    context.steps.truncate(outer);
                }
            }
        });
    }

    pub fn facts(&mut self, facts: &Facts) {
        let cited = facts.facts.iter().map(|fact| (fact, Usage::Fact));
        for (fact, usage) in cited.chain(facts.definitions.iter().map(|fact| (fact, Usage::Definition))) {
            match fact {
                Fact::Expr(tree) => drop(self.labelled(|context| context.formula(tree, usage))),
                Fact::Module(name) if name.text == self.program()[self.module].name => {}
                Fact::Module(name) => drop(self.find_module(name)),
            }
        }
    }

    /// A step can use `@` for the right side of the step before it. Gives its own right side.
    fn step(&mut self, step: &Step, previous: Option<Expr>) -> Option<Expr> {
        self.at = previous;
        let ((part, labels), names) = self.suspended(|context| context.labelled(|context| context.claim(step)));
        self.at = None;
        let right = right_side(&part);
        if !step.name.text.ends_with('>') {
            let claim = step.proof.as_ref().map_or(step.span, |proof| Span { end: proof.span.start, ..step.span });
            self.note_extent(step.name.span, claim);
            let id = self.reserve(&step.name.text, step.name.span, Form::Operator, Visibility::Nested);
            let (body, outline) = outlined(part, labels, step.span);
            self.complete(id, Vec::new(), body, outline);
            self.steps.push((step.name.text.clone(), id));
        }
        // The names of an ASSUME ... PROVE are for its own proof. Any other step's are for the steps after it.
        let for_own_proof = matches!(step.kind, StepKind::Assert { suffices: false, .. });
        let (own, later) = if for_own_proof { (names, Vec::new()) } else { (Vec::new(), names) };
        if let Some(proof) = &step.proof {
            self.proof_with(own, proof);
        }
        self.resume(later);
        right
    }

    fn claim(&mut self, step: &Step) -> Part {
        let mut clauses = Vec::new();
        match &step.kind {
            StepKind::Assert { suffices: false, statement } => return self.statement(statement),
            StepKind::Assert { suffices: true, statement } => clauses.push(self.statement(statement)),
            StepKind::Have(formula) | StepKind::Case(formula) => clauses.push(self.formula(formula, Usage::Arity(0))),
            StepKind::Witness(values) => {
                clauses.extend(values.iter().map(|value| self.formula(value, Usage::Arity(0))))
            }
            StepKind::Take(bounds) => return self.chosen(bounds, None, step.span),
            StepKind::Pick(bounds, body) => return self.chosen(bounds, Some(body), step.span),
            StepKind::Use { facts, .. } => self.facts(facts),
            StepKind::Define(units) => drop(self.nested_units(units)),
            StepKind::Instance(instance) => drop(self.instance(None, instance, Visibility::Nested)),
            StepKind::Qed => {}
        }
        Part::Clauses(clauses)
    }

    /// A TAKE or a PICK, as the quantifier whose parts it has.
    fn chosen(&mut self, bounds: &[ast::Bound], body: Option<&ast::Expr>, span: Span) -> Part {
        let sets = self.sets(bounds);
        let bounds = self.bounds(bounds, sets);
        let body = body.map_or_else(|| node(ExprKind::Boolean(true), span), |body| self.expr(body));
        let formula = node(ExprKind::Bind(Binder::Exists, bounds, body), span);
        self.level(&formula);
        Part::Formula(formula)
    }

    pub fn step_named(&mut self, name: &Name) -> Option<DefinitionId> {
        let (level, label) = level_and_label(&name.text);
        let found = self.steps.iter().rev().find(|(step, _)| {
            let (its_level, its_label) = level_and_label(step);
            its_label == label && (its_level == level || level.is_none() || its_level.is_none())
        });
        let id = found.map(|step| step.1);
        if id.is_none() {
            let error = Diagnostic::new(format!("there is no step {} to cite here", name.text))
                .at(name.span)
                .help("a proof can cite the earlier steps of its own level and of the levels around it");
            self.report(error);
        }
        id
    }
}

/// `<2>a` is level 2 and `a`. `<*>a` has no stated level.
fn level_and_label(step: &str) -> (Option<u32>, &str) {
    let (level, label) = step.trim_start_matches('<').split_once('>').unwrap_or_default();
    (level.parse().ok(), label.trim_end_matches('.'))
}

fn end_of(statement: &Statement) -> Span {
    match statement {
        Statement::Formula(formula) => formula.span,
        Statement::AssumeProve(sequent) => sequent.goal.span,
    }
}

fn outlined(part: Part, labels: Vec<Label>, span: Span) -> (Expr, Outline) {
    let parts = if let Part::Clauses(clauses) = &part { Some(clauses.clone()) } else { None };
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

fn first_new(sequent: &AssumeProve) -> Option<Span> {
    sequent.assumptions.iter().find_map(|hypothesis| match hypothesis {
        Hypothesis::New { signature, .. } => Some(signature.name.span),
        Hypothesis::Statement(Statement::AssumeProve(inner)) => deep(|| first_new(inner)),
        Hypothesis::Statement(Statement::Formula(_)) => None,
    })
}

/// Outside a theorem's proof its NEW names mean nothing, so neither do the clauses after the first of them.
fn seal(part: &mut Part, new: Span) {
    match part {
        Part::Formula(formula) if formula.span.start > new.start => {
            *formula = node(ExprKind::Unevaluable("a clause in the scope of a NEW declaration"), formula.span);
        }
        Part::Formula(_) => {}
        Part::Clauses(clauses) => clauses.iter_mut().for_each(|clause| deep(|| seal(clause, new))),
    }
}

fn seal_labels(labels: &mut [Label], new: Span) {
    for label in labels {
        seal(&mut label.body, new);
        deep(|| seal_labels(&mut label.inner, new));
    }
}
