//! Evaluating constant expressions and formulas, which need no state.

use std::sync::Arc;

use crate::eval::{Compiler, Host, Machine, Outcome, Tree};
use crate::model::Plan;
use crate::resolve::core::Expr;
use crate::value::{FieldOrders, Value};

/// The value of a constant expression, with the order in which to print its fields.
pub fn evaluate(
    plan: &Plan,
    host: &Arc<Host>,
    expr: &Expr,
    plain: bool,
) -> Outcome<(Value, FieldOrders)> {
    let attempt = |optimise| {
        let mut compiler = Compiler::new(host.clone(), plan.bindings.clone(), optimise);
        let tree = compiler.lowering.formula(expr);
        let value = compiler.evaluate(&tree)?;
        Ok((value, compiler.lowering.field_orders))
    };

    // Only the fault of a plain evaluation has the chain of calls, so it is preferred.
    attempt(!plain).or_else(|fault| host.muted(|| attempt(false)).and(Err(fault)))
}

/// The evaluation of a constant formula, with what it takes to explain why it is false.
pub(super) struct Evaluation {
    /// Whether the formula is true, whichever witnesses `--choose-any` picks.
    pub holds: Outcome<bool>,
    pub tree: Tree,
    pub machine: Machine,
}

impl Evaluation {
    /// Compiles and evaluates a formula.
    pub fn of(formula: &Expr, compiler: &mut Compiler) -> Evaluation {
        let tree = compiler.lowering.formula(formula);
        let test = compiler.test(&tree);
        let mut machine = compiler.machine();
        let fails = machine.whole(&tree, |m| m.for_each_pick(|m| Ok(!test(m)?)));
        Evaluation { holds: fails.map(|fails| !fails), tree, machine }
    }
}
