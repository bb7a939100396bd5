//! The records in which TLC describes the parts of a spec to the spec itself.

use crate::base::source::{Sources, Span};
use crate::resolve::core::{DefinitionId, Program};
use crate::value::Value;

/// What TLC calls a formula that has no name.
pub const UNNAMED: &str = "UnnamedAction";

/// The name and the place of a formula or a declaration.
pub fn part(name: &str, span: Span, sources: &Sources) -> Value {
    let [begin, end] = sources.ends(span);
    named(name, location(begin, end, &sources.module_name(span)))
}

/// The same for an action, with its arguments if it has any.
pub fn action(definition: DefinitionId, arguments: &[Value], program: &Program) -> Value {
    let definition = &program[definition];
    let plain = part(&definition.name, definition.body.span, &program.sources);
    if arguments.is_empty() {
        return plain;
    }

    let parameters = definition.parameters.iter().map(|&local| &program[local]);
    let names: Vec<&str> = parameters
        .filter(|local| local.arity == 0)
        .map(|local| local.name.as_str())
        .collect();
    let known = names
        .iter()
        .copied()
        .zip(arguments.iter().copied())
        .filter(|pair| pair.1.as_marker().is_none());
    let more = Value::record([
        ("context", Value::record(known)),
        (
            "parameters",
            Value::tuple(&names.iter().map(|name| Value::string(name)).collect::<Vec<_>>()),
        ),
    ]);
    plain.merged(more).unwrap_or(plain)
}

/// What stands for the action that led to a state, where that is not kept.
pub(super) fn unknown_action() -> Value {
    named(UNNAMED, location((0, 0), (0, 0), "--TLA+ BUILTINS--"))
}

fn named(name: &str, location: Value) -> Value {
    Value::record([("name", Value::string(name)), ("location", location)])
}

fn location(begin: (usize, usize), end: (usize, usize), module: &str) -> Value {
    Value::record([
        ("beginLine", Value::count(begin.0)),
        ("beginColumn", Value::count(begin.1)),
        ("endLine", Value::count(end.0)),
        ("endColumn", Value::count(end.1)),
        ("module", Value::string(module)),
    ])
}
