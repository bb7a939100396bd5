//! Theorems and their proofs. The names and levels in a proof are checked, and the proof is kept
//! only if it is asked for.

mod citations;
mod statements;
mod steps;
pub mod tree;

use self::statements::{Stated, body_and_outline, goal_span, temporal_goal};
use self::tree::{Hypothesis, New, Sequent, StatementKind, Unit};
use super::context::Context;
use super::core::{Assumption, Binder, Bound, Builtin, DefinitionId, Expr, ExprKind, Level};
use super::deep;
use super::nodes::node;
use super::outline::Part;
use crate::base::source::Span;
use crate::syntax::ast::{Name, Proof, Statement};

impl Context<'_> {
    /// Reads a theorem: adds its statement to the module, defines its name and checks its proof.
    pub fn theorem(
        &mut self,
        name: Option<&Name>,
        statement: &Statement,
        proof: Option<&Proof>,
        span: Span,
    ) {
        self.resolver.new_names.clear();
        let Stated { part, labels, names, level } =
            self.stated(name.is_some(), |context| context.statement(statement));

        let sequent = self.as_sequent(&part);
        if !self.current().bundled {
            let name = name.map(|name| name.text.clone());
            let body = self.as_formula(&part);
            self.current().theorems.push(Assumption { name, body });
        }

        // The name comes before the proof, which can select clauses through it.
        let id = name.map(|name| {
            self.note_extent(name.span, name.span.to(goal_span(statement)));
            let (body, outline) = body_and_outline(part, labels, name.span);
            self.name_fact(name, body, outline)
        });

        let goal = temporal_goal(statement, level);
        let (proof, proof_level) = self.highest_level(|context| {
            let proof = proof?;
            if context.resolver.keeps_proofs {
                return Some(context.proof(names, proof, goal));
            }
            context.discarding(|context| drop(context.proof(names, proof, goal)));
            None
        });
        self.resolver.levels.note_theorem(self.module, level.max(proof_level));

        if let Some(id) = id {
            self.end_scope_of_new(id, statement);
        }
        self.keep_statement(tree::Statement {
            kind: StatementKind::Theorem,
            name: id,
            sequent,
            proof,
            module: self.module,
            span,
        });
    }

    /// Adds a statement to the program and to the module, if proofs are kept.
    pub fn keep_statement(&mut self, statement: tree::Statement) {
        if self.resolver.keeps_proofs {
            self.keep_unit(Unit::Statement(self.program().statements.len()));
            self.resolver.program.statements.push(statement);
        }
    }

    /// Adds a unit to the module, if proofs are kept.
    pub fn keep_unit(&mut self, unit: Unit) {
        if self.resolver.keeps_proofs {
            self.current().units.push(unit);
        }
    }

    /// The sequent that has these clauses, the last of which is its goal.
    fn as_sequent(&self, part: &Part) -> Sequent {
        let Part::Clauses(clauses) = part else {
            return Sequent::of(part.clone().into_expr(Span::default()));
        };
        let Some((goal, assumptions)) = clauses.split_last() else {
            return Sequent::of(part.clone().into_expr(Span::default()));
        };

        let hypothesis = |clause: &Part| {
            if let Part::Formula(stand_in) = clause
                && let Some(new) = self.resolver.new_names.get(&stand_in.span)
            {
                return Hypothesis::New(new.clone());
            }
            Hypothesis::Fact(deep(|| self.as_sequent(clause)))
        };
        Sequent {
            hypotheses: assumptions.iter().map(hypothesis).collect(),
            goal: goal.clone().into_expr(Span::default()),
        }
    }

    /// A statement as one formula: `ASSUME NEW x \in S, P PROVE Q` is `\A x \in S : P => Q`.
    fn as_formula(&self, part: &Part) -> Expr {
        let clauses = match part {
            Part::Formula(formula) => return formula.clone(),
            Part::Clauses(clauses) => clauses,
        };

        // The goal is the last clause, and each assumption goes around all that follows it.
        let from_last = clauses.iter().rev().map(|clause| deep(|| self.as_formula(clause)));
        let formula = from_last.reduce(|goal, premise| self.assuming(premise, goal));
        formula.unwrap_or_else(|| part.clone().into_expr(Span::default()))
    }

    /// `premise => goal`, or `\A x \in S : goal` if the premise stands for `NEW x \in S`.
    fn assuming(&self, premise: Expr, goal: Expr) -> Expr {
        let span = premise.span.to(goal.span);
        let kind = match self.resolver.new_names.get(&premise.span) {
            Some(New {
                local, level: Level::Constant, set: set @ Some(_), ..
            }) => {
                let bound = Bound {
                    names: vec![*local],
                    tuple: false,
                    set: set.clone(),
                };
                ExprKind::Bind(Binder::Forall, vec![bound], goal)
            }
            _ => ExprKind::Builtin(Builtin::Implies, vec![premise, goal]),
        };
        node(kind, span)
    }

    /// Runs `inside`, and takes what it adds out of the program again, if nothing still needs that.
    fn discarding(&mut self, inside: impl FnOnce(&mut Self)) {
        let program = self.program();
        let modules = program.modules.len();
        let instances = program.instances.len();
        let definitions = program.definitions.len();
        let locals = program.locals.len();

        inside(self);

        // A module that was loaded must stay, and so must a definition that waits for its level.
        let resolver = &mut *self.resolver;
        if resolver.program.modules.len() != modules || !self.recursion.is_settled() {
            return;
        }

        for number in definitions..resolver.program.definitions.len() {
            resolver.outlines.remove(&DefinitionId(number as u32));
        }
        resolver.program.instances.truncate(instances);
        resolver.levels.is_constant_instance.truncate(instances);
        resolver.program.definitions.truncate(definitions);
        resolver.levels.definitions.truncate(definitions);
        resolver.program.locals.truncate(locals);
        resolver.levels.locals.truncate(locals);
    }
}
