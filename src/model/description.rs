//! `TLCGet("spec")`: the parts of a model, as a record of sets of records.

use std::sync::Arc;

use super::actions::is_labelled;
use super::specification::Specification;
use super::temporal::Properties;
use super::{Behaviour, Named, Plan};
use crate::eval::{Compiler, Host, Loop, Op, Tree, reflection};
use crate::resolve::core::ExprKind;
use crate::value::{Value, set};

/// A larger set under `\E` is not split into one action for each element.
const MAX_SPLIT: usize = 1 << 16;

pub fn describe(plan: &Plan, host: &Arc<Host>) -> Value {
    let program = &*plan.program;
    let part = |name: &str, span| reflection::part(name, span, &program.sources);
    let of_names = |formulas: &[Named]| {
        formulas.iter().map(|named| definition(plan, named)).collect::<Vec<_>>()
    };
    let of_trees = |trees: &[(String, Tree)]| {
        trees.iter().map(|(name, tree)| part(name, tree.core().span)).collect()
    };

    // What cannot be lowered is left out here, and reported when the model is built.
    let mut compiler = Compiler::new(host.clone(), plan.bindings.clone(), false);
    let lower = |named: &Named| (named.name.clone(), compiler.lowering.formula(&named.expr));
    let properties: Vec<_> = plan.properties.iter().map(lower).collect();
    let properties =
        host.muted(|| Properties::split(&properties, &mut compiler)).unwrap_or_default();
    let lowered = plan
        .behaviour
        .as_ref()
        .and_then(|behaviour| Specification::of(behaviour, &mut compiler.lowering).ok());

    let mut inits = Vec::new();
    let mut actions = Vec::new();
    let mut temporals = Vec::new();
    if let Some(specification) = lowered {
        inits.push(initial_predicate(plan, &specification.init));
        host.muted(|| gather_actions(&specification.relation, plan, &mut compiler, &mut actions));
        temporals.extend(
            specification
                .temporal
                .iter()
                .map(|tree| part(reflection::UNNAMED, tree.core().span)),
        );
    }

    let variables = plan
        .bindings
        .variables
        .iter()
        .map(|&id| part(&program[id].name, program[id].span));
    let fields = [
        ("variables", variables.collect()),
        ("inits", inits),
        ("actions", actions),
        ("temporals", temporals),
        (
            "invariants",
            [of_names(&plan.invariants), of_trees(&properties.invariants)].concat(),
        ),
        ("impliedinits", of_trees(&properties.initial)),
        ("impliedactions", of_trees(&properties.steps)),
        ("impliedtemporals", of_trees(&properties.temporal)),
        ("constraints", of_names(&plan.constraints)),
        ("actionconstraints", of_names(&plan.action_constraints)),
    ];

    Value::record(
        fields.map(|(name, parts): (_, Vec<Value>)| (name, set::from_items(parts.into()))),
    )
}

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
    let span = init.core().args.first().map_or(init.span, |first| first.core().span);
    match plan.program.definition_at(span) {
        Some(id) => reflection::action(id, &[], &plan.program),
        None => reflection::part(reflection::UNNAMED, span, &plan.program.sources),
    }
}

/// One action for each named disjunct, and for each element of a constant set under `\E`.
fn gather_actions(node: &Tree, plan: &Plan, compiler: &mut Compiler, found: &mut Vec<Value>) {
    match node.op {
        Op::Label(label) if !is_labelled(node.body()) => {
            let arguments = &node.args[..node.args.len() - 1];
            let value = |tree: &Tree| {
                tree.info.is_constant().then(|| compiler.evaluate(tree).ok()).flatten()
            };
            let values: Option<Vec<Value>> = arguments.iter().map(value).collect();
            found.push(reflection::action(
                compiler.lowering.labels[label],
                &values.unwrap_or_default(),
                &plan.program,
            ));
        }
        _ if !is_labelled(node) => {
            found.push(reflection::part(reflection::UNNAMED, node.span, &plan.program.sources))
        }
        Op::Loop(Loop::Exists, slot) if node.args[0].info.is_constant() => {
            for element in compiler.elements(&node.args[0], Some(MAX_SPLIT)).unwrap_or_default() {
                gather_actions(&node.body().with_constant(slot, element), plan, compiler, found);
            }
        }
        _ => {
            for part in
                node.args.iter().filter(|part| matches!(node.op, Op::Or) || is_labelled(part))
            {
                gather_actions(part, plan, compiler, found);
            }
        }
    }
}
