//! `TLCGet("spec")`: the parts of a model, as a record of sets of records.

use std::sync::Arc;

use super::actions::contains_label;
use super::check::NamedTree;
use super::plan::{Behaviour, Named, Plan};
use super::properties::Properties;
use super::specification::Specification;
use crate::eval::{Compiler, Host, Loop, Op, Tree, reflection};
use crate::resolve::core::ExprKind;
use crate::value::{Value, set};

/// A larger set under `\E` is not split into one action for each element.
const MAX_SPLIT: usize = 1 << 16;

/// The value of `TLCGet("spec")` for a plan.
pub fn describe(plan: &Plan, host: &Arc<Host>) -> Value {
    let program = &*plan.program;
    let part = |name: &str, span| reflection::part(name, span, &program.sources);
    let of_names = |formulas: &[Named]| -> Vec<Value> {
        formulas.iter().map(|named| definition(plan, named)).collect()
    };
    let of_trees = |trees: &[NamedTree]| -> Vec<Value> {
        trees.iter().map(|(name, tree)| part(name, tree.core().span)).collect()
    };

    // What cannot be lowered is left out here, and reported when the model is built.
    let optimise = false;
    let mut compiler = Compiler::new(host.clone(), plan.bindings.clone(), optimise);
    let lower = |named: &Named| (named.name.clone(), compiler.lowering.formula(&named.expr));
    let properties: Vec<_> = plan.properties.iter().map(lower).collect();
    let properties =
        host.muted(|| Properties::split(&properties, &mut compiler)).unwrap_or_default();

    let mut inits = Vec::new();
    let mut actions = Vec::new();
    let mut temporals = Vec::new();
    if let Some(behaviour) = &plan.behaviour
        && let Ok(specification) = Specification::of(behaviour, &mut compiler.lowering)
    {
        inits.push(initial_predicate(plan, &specification.init));
        host.muted(|| gather_actions(&specification.relation, plan, &mut compiler, &mut actions));
        for tree in &specification.temporal {
            temporals.push(part(reflection::UNNAMED, tree.core().span));
        }
    }

    let declarations = plan.bindings.variables.iter().map(|&id| &program[id]);
    let variables = declarations.map(|variable| part(&variable.name, variable.span)).collect();
    let invariants = [of_names(&plan.invariants), of_trees(&properties.invariants)].concat();
    let fields = [
        ("variables", variables),
        ("inits", inits),
        ("actions", actions),
        ("temporals", temporals),
        ("invariants", invariants),
        ("impliedinits", of_trees(&properties.initial)),
        ("impliedactions", of_trees(&properties.steps)),
        ("impliedtemporals", of_trees(&properties.temporal)),
        ("constraints", of_names(&plan.constraints)),
        ("actionconstraints", of_names(&plan.action_constraints)),
    ];

    let to_set = |parts: Vec<Value>| set::from_items(parts.into());
    Value::record(fields.map(|(name, parts)| (name, to_set(parts))))
}

/// The record for a formula of the plan: that of its definition, if it is the name of one.
fn definition(plan: &Plan, named: &Named) -> Value {
    match *named.expr.kind {
        ExprKind::Defined(id, _) => reflection::action(id, &[], &plan.program),
        _ => reflection::part(&named.name, named.expr.span, &plan.program.sources),
    }
}

/// The record for an initial predicate that was lowered plainly.
pub(super) fn initial_predicate(plan: &Plan, init: &Tree) -> Value {
    if let Some(Behaviour::Parts { init, .. }) = &plan.behaviour {
        return definition(plan, init);
    }

    // A specification does not name it, so it goes by the definition around its first conjunct.
    let span = match init.core().args.first() {
        Some(first) => first.core().span,
        None => init.span,
    };
    match plan.program.definition_at(span) {
        Some(id) => reflection::action(id, &[], &plan.program),
        None => reflection::part(reflection::UNNAMED, span, &plan.program.sources),
    }
}

/// Adds to `found` a record for each action of a relation: one for each named disjunct, and for
/// each element of a constant set under `\E`.
fn gather_actions(node: &Tree, plan: &Plan, compiler: &mut Compiler, found: &mut Vec<Value>) {
    match node.op {
        Op::Label(label) if !contains_label(node.body()) => {
            let arguments = &node.args[..node.args.len() - 1];
            let values = constant_values(arguments, compiler).unwrap_or_default();
            let definition = compiler.lowering.labels[label];
            found.push(reflection::action(definition, &values, &plan.program));
        }
        _ if !contains_label(node) => {
            found.push(reflection::part(reflection::UNNAMED, node.span, &plan.program.sources))
        }
        Op::Loop(Loop::Exists, slot) if node.args[0].info.is_constant() => {
            let elements = compiler.elements(&node.args[0], Some(MAX_SPLIT)).unwrap_or_default();
            for element in elements {
                gather_actions(&node.body().with_constant(slot, element), plan, compiler, found);
            }
        }
        _ => {
            for part in &node.args {
                if matches!(node.op, Op::Or) || contains_label(part) {
                    gather_actions(part, plan, compiler, found);
                }
            }
        }
    }
}

/// The values of some trees, if all are constants that can be evaluated.
fn constant_values(trees: &[Tree], compiler: &mut Compiler) -> Option<Vec<Value>> {
    let mut values = Vec::new();
    for tree in trees {
        if !tree.info.is_constant() {
            return None;
        }
        values.push(compiler.evaluate(tree).ok()?);
    }
    Some(values)
}
