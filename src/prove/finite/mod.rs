//! Proofs at fixed constants, by grounding a spec to a circuit and asking a SAT solver about it.

mod ground;
mod induction;
mod replay;
mod report;
mod select;
mod specification;
mod system;
#[cfg(test)]
mod tests;
mod theorems;
mod type_inference;
mod vacuity;

use std::sync::Arc;

use crate::base::diagnostic::Diagnostic;
use crate::check::{self, Run};
use crate::eval::{Compiler, Override, Tree};
use crate::model::{Named, Plan};
use crate::report::{Report, Verdict};
use crate::resolve::core::{Expr, ExprKind, Level, Symbol};
use crate::value::deep;
use ground::{Grounder, Obstacle};
pub use report::{Cell, Omission, Table};
pub use select::{Fate, Guess};
pub use theorems::{Judgement, Standing};

pub struct Prover<'a> {
    plan: &'a Plan,
    run: &'a Run,
    grounder: Grounder,
    /// What must be said of the answers so far, because they mean less than they seem to.
    pub warnings: Vec<Diagnostic>,
}

/// What ends a proof without an answer.
pub type Proved<T> = Result<T, Box<Report>>;

/// A formula under the name that reports give it.
#[derive(Clone)]
struct Claim {
    name: String,
    tree: Tree,
}

impl<'a> Prover<'a> {
    /// Fails if an assumption does.
    pub fn new(plan: &'a Plan, run: &'a Run) -> Proved<Prover<'a>> {
        let report = check::check(&plan.assumptions_alone(), run, &mut |_| true);
        if report.verdict != Verdict::Ok {
            return Err(Box::new(report));
        }
        let grounder = Grounder::new(Compiler::new(run.host(plan), plan.bindings.clone(), false));
        Ok(Prover { plan, run, grounder, warnings: Vec::new() })
    }

    fn warn(&mut self, warning: Diagnostic) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn claim(&mut self, formula: &Named) -> Claim {
        Claim {
            name: formula.name.clone(),
            tree: self.grounder.compiler.lowering.formula(&formula.expr),
        }
    }

    /// What the model makes of each constant, and of each definition that it replaces.
    pub fn constants(&mut self) -> Vec<(String, String)> {
        let program = &self.plan.program;
        let compiler = &mut self.grounder.compiler;
        let about = |symbol: Symbol| match symbol {
            Symbol::Declaration(id) => (
                &program[id].name,
                program[id].span,
                (program[id].arity == 0).then(|| ExprKind::Declared(id, vec![])),
            ),
            Symbol::Definition(id) => {
                let has_value =
                    program[id].parameters.is_empty() && program[id].level == Level::Constant;
                (
                    &program[id].name,
                    program[id].span,
                    has_value.then(|| ExprKind::Defined(id, vec![])),
                )
            }
        };
        let mut overrides: Vec<_> = self.plan.bindings.overrides.iter().collect();
        overrides.sort_by_key(|pair| (matches!(pair.0, Symbol::Definition(_)), about(*pair.0).1));
        let shown = |(&symbol, replacement): (&Symbol, &Override)| {
            let (name, span, kind) = about(symbol);
            let tree =
                kind.map(|kind| compiler.lowering.formula(&Expr { kind: Arc::new(kind), span }));
            let value = tree
                .filter(|tree| tree.info.is_constant())
                .and_then(|tree| compiler.evaluate(&tree).ok());
            let text = match (value, replacement) {
                (Some(value), _) => compiler.lowering.field_orders.print(value),
                (None, Override::Symbol(other)) => about(*other).0.clone(),
                (None, Override::Value(expr)) => program.sources.text(expr.span).to_owned(),
                (None, Override::Table(_)) => "its table in the configuration".to_owned(),
            };
            (text != *name).then(|| (name.clone(), text))
        };
        overrides.into_iter().filter_map(shown).collect()
    }
}

fn failure(error: Diagnostic) -> Box<Report> {
    Box::new(Report {
        verdict: Verdict::EVALUATION,
        errors: vec![error],
        ..Report::default()
    })
}

impl From<Box<Obstacle>> for Box<Report> {
    fn from(obstacle: Box<Obstacle>) -> Self {
        failure(obstacle.diagnostic)
    }
}
