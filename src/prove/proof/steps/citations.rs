//! BY, USE and HIDE: which facts and definitions they bring into use, and what must be proved for
//! that.

use std::collections::BTreeSet;

use super::Reader;
use super::context::{Context, Entry, Source, Visibility};
use crate::base::source::Span;
use crate::prove::proof::expression::{DefinitionKey, Expression};
use crate::prove::proof::obligation::{Goal, Purpose};
use crate::resolve::core::{DefinitionId, Expr, ExprKind};
use crate::resolve::tree::{Citation, Citations, StatementKind};

impl Reader<'_> {
    /// Brings what follows BY or USE into use.
    pub(super) fn cite(&mut self, context: &mut Context, citations: &Citations) {
        let keys = self.keys(context, &citations.definitions);
        context.expanded.extend(keys);

        let known_before = context.entries.len();
        let mut cited = Vec::new();
        for citation in &citations.facts {
            match citation {
                Citation::Formula { formula, .. } if let Some(name) = self.back_end(formula) => {
                    context.pragmas.ptl |=
                        matches!(name, "PTL" | "LS4" | "LS4T" | "PropositionalTemporalLogic");
                    context.pragmas.auto_use |=
                        matches!(name, "AutoUSE" | "ENABLEDrules" | "ENABLEDrewrites");
                }
                Citation::Formula { formula, part_of } => match &*formula.kind {
                    ExprKind::Defined(id, arguments) if self.program[*id].is_fact => {
                        cited.extend(self.cite_name(context, *id, arguments, formula.span));
                    }
                    _ => self.cite_formula(context, formula, *part_of),
                },
                Citation::Module(module) => {
                    for &number in context.statements.clone().iter() {
                        if self.program.statements[number].module == *module {
                            self.cite_statement(context, number);
                        }
                    }
                }
            }
        }

        if citations.is_only {
            for (at, entry) in context.entries[..known_before].iter_mut().enumerate() {
                if entry.visibility == Visibility::Usable && !cited.contains(&at) {
                    entry.visibility = Visibility::Hidden;
                }
            }
        }
    }

    /// Takes what follows HIDE out of use.
    pub(super) fn hide(&mut self, context: &mut Context, citations: &Citations) {
        for key in self.keys(context, &citations.definitions) {
            context.expanded.remove(&key);
        }

        let mut names = Vec::new();
        for citation in &citations.facts {
            match citation {
                Citation::Formula { formula, .. } => {
                    if let ExprKind::Defined(id, _) = *formula.kind {
                        names.push(id);
                    }
                }
                Citation::Module(module) => {
                    let statements = self.program.statements.iter();
                    names.extend(
                        statements.filter(|it| it.module == *module).flat_map(|it| it.name),
                    );
                }
            }
        }
        for name in names {
            context.show(name, Visibility::Hidden);
        }
    }

    /// What some names after DEF ask to have expanded. A DEFINE step stands for what it defines.
    pub(super) fn keys(&mut self, context: &Context, names: &[DefinitionId]) -> Vec<DefinitionKey> {
        let definitions = names.iter().flat_map(|name| match context.defined.get(name) {
            Some(defined) => defined.clone(),
            None => vec![*name],
        });
        definitions.filter_map(|id| self.elaborator.key(id)).collect()
    }

    /// The name of the prover or tactic that a citation picks, if it is such a one.
    fn back_end(&self, formula: &Expr) -> Option<&str> {
        let ExprKind::Defined(id, _) = *formula.kind else { return None };
        let definition = &self.program[self.program.original(id)];
        let is_pragma = self.program[definition.module].name == "TLAPS"
            && !definition.is_fact
            && matches!(*definition.body.kind, ExprKind::Boolean(true));
        is_pragma.then_some(&definition.name)
    }

    /// Cites a step or a statement. Gives the positions of the facts that the context already had.
    /// Inside its own proof, a name stands for its assumptions alone.
    fn cite_name(
        &mut self,
        context: &mut Context,
        name: DefinitionId,
        arguments: &[Expr],
        span: Span,
    ) -> Vec<usize> {
        if arguments.is_empty()
            && let known @ [_, ..] = &context.show(name, Visibility::Usable)[..]
        {
            return known.to_vec();
        }

        // An INSTANCE that substitutes nothing leaves a name as it is, but assumes nothing either.
        let original = self.program.original(name);
        match self.numbers.get(&original) {
            Some(&number) if self.is_being_read(number, context) => {}
            Some(&number) if original == name && context.statements.contains(&number) => {
                self.cite_statement(context, number);
            }
            Some(&number) => self.cite_instantiated(context, name, arguments, number, span),
            None => {}
        }
        Vec::new()
    }

    /// Whether a statement is the theorem that a context is inside.
    fn is_being_read(&self, number: usize, context: &Context) -> bool {
        let whole = self.program.statements[number].span;
        let here = context.step.1;
        whole.file == here.file && whole.start <= here.start && here.start < whole.end
    }

    /// Cites an assumption, an axiom or a theorem of this module, or of one that it extends.
    pub(super) fn cite_statement(&mut self, context: &mut Context, number: usize) {
        self.rest_on(number);
        let name = self.program.statements[number].name;
        let fact = self.fact(number);
        context.entries.push(Entry { fact, name, visibility: Visibility::Usable });
    }

    /// Notes that the theorem rests on a statement, and so on all that the statement does.
    fn rest_on(&mut self, number: usize) {
        let (certain, possible) = self.premises(number);
        self.theorem.premises.extend(certain);
        self.theorem.possible_premises.extend(possible);
    }

    /// Notes that a statement is cited. Gives the ASSUMEs and AXIOMs that it rests on, and those
    /// that it may.
    pub(super) fn premises(&mut self, number: usize) -> (BTreeSet<usize>, BTreeSet<usize>) {
        let statement = &self.program.statements[number];
        if statement.kind != StatementKind::Theorem {
            return (BTreeSet::from([number]), BTreeSet::new());
        }
        if self.program[statement.module].bundled {
            return Default::default();
        }
        self.theorem.cited.insert(number);
        let theorem = self.read(number);
        (theorem.premises.clone(), theorem.possible_premises.clone())
    }

    /// Cites a formula. Unless a fact already says it, in use or not, it must be proved first.
    fn cite_formula(
        &mut self,
        context: &mut Context,
        written: &Expr,
        part_of: Option<DefinitionId>,
    ) {
        let formula = self.elaborator.expression(written);
        let reach = self.reach(context, |reader| {
            if reader.is_stated(context, &formula) {
                return;
            }
            let mut own = context.clone();
            if let Some(whole) = part_of.filter(|&id| reader.program[id].is_fact) {
                reader.cite_name(&mut own, whole, &[], written.span);
            }
            let goal = Goal::new(formula.clone(), written.span);
            reader.oblige(&own, Purpose::CitedFormula, goal, written.span);
        });
        context.add(formula, reach, written.span, &Source::unnamed(Visibility::Usable));
    }

    /// Whether a fact or an earlier statement has this formula as a conjunct. If so, it is used.
    pub(super) fn is_stated(&mut self, context: &Context, formula: &Expression) -> bool {
        let says = |fact: &Expression| fact == formula || fact.conjuncts().contains(formula);
        if let Some(at) = context.entries.iter().position(|entry| says(&entry.fact.formula)) {
            self.uses.push(at);
            return true;
        }

        let found = context.statements.iter().find(|&&number| says(&self.fact(number).formula));
        let Some(&number) = found else { return false };
        self.rest_on(number);
        true
    }
}
