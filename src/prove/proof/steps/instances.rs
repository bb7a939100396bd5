//! Citing a statement through an INSTANCE. It is a fact only if what it rests on is true of the
//! instance, which the citing module's own ASSUMEs may help to show.

use super::Reader;
use super::context::{Context, Source, Visibility};
use crate::base::source::Span;
use crate::prove::proof::expression::Expression;
use crate::prove::proof::obligation::{Goal, Purpose, Reach};
use crate::resolve::core::{DefinitionId, Expr};
use crate::resolve::tree::StatementKind;

/// A name such as `I(p)!T`.
struct Instantiated {
    name: DefinitionId,
    arguments: Vec<Expression>,
    /// The number of the statement that it names.
    number: usize,
}

impl Reader<'_> {
    /// Cites the statement with some number, as the instance that `name` is from makes it.
    pub(super) fn cite_instantiated(
        &mut self,
        context: &mut Context,
        name: DefinitionId,
        arguments: &[Expr],
        number: usize,
        span: Span,
    ) {
        let label = self.program[name].name.clone();
        let arguments = arguments.iter().map(|it| self.elaborator.expression(it)).collect();
        let cited = Instantiated { name, arguments, number };
        if let Some(why) = self.unfit_substitute(&cited) {
            return self.oblige(context, Purpose::Misfit(why), context.goal.clone(), span);
        }

        let needed = self.needed_premises(&cited);
        let reach = needed
            .iter()
            .fold(Reach::EVERYWHERE, |reach, it| reach.and(Reach::of(&it.formula)));
        if !needed.is_empty() {
            let own = self.with_all_assumptions(context);
            for goal in needed {
                self.oblige(&own, Purpose::Assumption { theorem: label.clone() }, goal, span);
            }
        }

        let stated = self.fact(number);
        let formula = self.as_instantiated(&cited, &stated.formula);
        let name = cited.arguments.is_empty().then_some(name);
        let source = Source {
            name,
            label: Some(label),
            visibility: Visibility::Usable,
        };
        context.add(formula, reach, stated.span, &source);
    }

    fn as_instantiated(&mut self, cited: &Instantiated, formula: &Expression) -> Expression {
        self.elaborator.through_instances(cited.name, &cited.arguments, formula)
    }

    /// Why the statement need not be true of the instance, if one of its constants gets what a
    /// constant could not be. The level checker lets a few such pass, as SANY does.
    fn unfit_substitute(&mut self, cited: &Instantiated) -> Option<String> {
        let program = self.program;
        let has_modal = self.fact(cited.number).formula.traits.has_modal;
        let declarations = &program[program.statements[cited.number].module].declarations;

        let unfit = declarations.iter().filter(|&&id| !program[id].variable).find(|&&id| {
            let constant =
                Expression::operator(&self.elaborator.declaration(id), program[id].arity as u32);
            let substitute = self.as_instantiated(cited, &constant);
            !substitute.is_leibniz() || (has_modal && !substitute.is_rigid())
        })?;
        Some(format!(
            "this instance gives the constant {} what depends on other states",
            program[*unfit].name
        ))
    }

    /// What must be true of the instance. An AXIOM that it leaves as it is stays an axiom.
    fn needed_premises(&mut self, cited: &Instantiated) -> Vec<Goal> {
        let (certain, possible) = self.premises(cited.number);
        let mut needed = Vec::new();
        for &premise in certain.union(&possible) {
            let stated = self.fact(premise);
            let formula = self.as_instantiated(cited, &stated.formula);
            let is_axiom = self.program.statements[premise].kind == StatementKind::Axiom;
            if !is_axiom || formula != stated.formula {
                needed.push(Goal::new(formula, stated.span));
            } else if certain.contains(&premise) {
                self.theorem.premises.insert(premise);
            } else {
                self.theorem.possible_premises.insert(premise);
            }
        }
        needed
    }

    /// A context in which each ASSUME so far is in use too.
    fn with_all_assumptions(&mut self, context: &Context) -> Context {
        let mut wider = context.clone();
        for &number in context.statements.iter() {
            if self.program.statements[number].kind == StatementKind::Assumption {
                self.cite_statement(&mut wider, number);
            }
        }
        wider
    }
}
