//! What a specification says: its initial predicate, its next-state relation, and what a search of those leaves out.

use super::{Proved, Prover};
use crate::check::Report;
use crate::diagnostic::Diagnostic;
use crate::eval::{Loop, Op, Tree, Variable};
use crate::model::{self, Behaviour, BuildError};
use crate::resolve::core::Expr;
use crate::source::Span;

#[derive(Clone)]
pub struct Specification {
    pub init: Tree,
    pub next: Tree,
    /// Fairness, and any other temporal conjunct.
    pub others: Vec<Tree>,
    /// Missing where INIT and NEXT are named, and a stuttering step keeps every variable.
    subscript: Option<Subscript>,
}

/// The `v` of `[][Next]_v`. A step that keeps it is allowed, whatever it does to the variables that it does not fix.
#[derive(Clone)]
struct Subscript {
    fixed: Vec<Variable>,
    span: Span,
}

impl Prover<'_> {
    pub(super) fn specification(&mut self, behaviour: &Behaviour) -> Proved<Specification> {
        let parts = model::parts(behaviour, &mut self.grounder.compiler.lowering);
        let (init, next, others) = parts.map_err(|error| Report::from(BuildError::Configuration(error)))?;
        let subscript = match behaviour {
            Behaviour::Specification(spec) => Some(self.subscript(&spec.expr)),
            Behaviour::Parts { .. } => None,
        };
        Ok(Specification { init, next, others, subscript })
    }

    /// A subscript that cannot be found fixes nothing.
    fn subscript(&mut self, spec: &Expr) -> Subscript {
        let formula = self.grounder.compiler.lowering.formula(spec);
        let conjuncts = formula.operands(|op| matches!(op, Op::And));
        match conjuncts.iter().filter_map(stuttering).collect::<Vec<_>>()[..] {
            [unchanged] => Subscript { fixed: kept_by(unchanged), span: unchanged.span },
            _ => Subscript { fixed: Vec::new(), span: spec.span },
        }
    }

    /// Fails unless every stuttering step keeps these variables. A formula that reads no others is then kept too.
    pub(super) fn require_fixed(&self, spec: &Specification, variables: impl Iterator<Item = Variable>) -> Proved<()> {
        let Some(Subscript { fixed, span }) = &spec.subscript else { return Ok(()) };
        let count = self.plan.bindings.variables.len();
        let mut free = variables.filter(|variable| *variable < count && !fixed.contains(variable));
        let Some(variable) = free.next() else { return Ok(()) };

        let name = self.grounder.compiler.lowering.variable_name(variable);
        let message = format!("the subscript lacks {name}, so the specification lets a step change it to anything");
        let help =
            format!("put {name} in the subscript; or name INIT and NEXT in a configuration, to check only those");
        Err(Box::new(BuildError::Configuration(Diagnostic::new(message).at(*span).help(help)).into()))
    }

    /// To leave a conjunct out is to allow more behaviours. What is kept is still kept, but a break may be none.
    pub(super) fn warn_of_ignored_conjuncts(&mut self, spec: &Specification) {
        for conjunct in spec.others.iter().filter(|conjunct| !is_fairness(conjunct)) {
            let message = "this conjunct of the specification is ignored, so a counterexample need not satisfy it";
            self.warn(Diagnostic::warning("conjunct-ignored", message).at(conjunct.core().span));
        }
    }
}

/// The `UNCHANGED v` of `[][A]_v`. As a value, `[A]_v` is a disjunction in which that part has the span of the whole.
fn stuttering(conjunct: &Tree) -> Option<&Tree> {
    let always = Some(conjunct.core()).filter(|core| matches!(core.op, Op::Always))?;
    let square = Some(always.body().core()).filter(|core| matches!(core.op, Op::Or))?;
    square.args.iter().find(|choice| choice.span == square.span || choice.core().span == square.span)
}

/// The variables that an UNCHANGED is sure to keep.
fn kept_by(unchanged: &Tree) -> Vec<Variable> {
    let core = unchanged.core();
    match core.op {
        Op::Keep(variable) => vec![variable],
        Op::And => core.args.iter().flat_map(kept_by).collect(),
        Op::Equal => components(&core.args[1]),
        _ => Vec::new(),
    }
}

/// The variables whose values can be read off the value of an expression.
fn components(value: &Tree) -> Vec<Variable> {
    match value.op {
        Op::Var(variable) => vec![variable],
        Op::Tuple | Op::Record(_) => value.args.iter().flat_map(components).collect(),
        Op::Lazy(_) => components(value.body()),
        _ if value.is_wrapper() => components(value.body()),
        _ => Vec::new(),
    }
}

pub fn is_fairness(formula: &Tree) -> bool {
    let core = formula.core();
    match core.op {
        Op::Fair { .. } => true,
        Op::And => core.args.iter().all(is_fairness),
        Op::Loop(Loop::Forall, _) => is_fairness(core.body()),
        _ => false,
    }
}
