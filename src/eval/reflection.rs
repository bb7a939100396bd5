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

/// The name and the place of an action, with its arguments if it has any.
pub fn action(definition: DefinitionId, arguments: &[Value], program: &Program) -> Value {
    let definition = &program[definition];
    let plain = part(&definition.name, definition.body.span, &program.sources);
    if arguments.is_empty() {
        return plain;
    }

    // A parameter that is an operator has no value to show.
    let parameters = definition.parameters.iter().map(|&local| &program[local]);
    let names: Vec<&str> = parameters
        .filter(|local| local.arity == 0)
        .map(|local| local.name.as_str())
        .collect();

    // An argument that could not be evaluated is a marker.
    let bindings = names.iter().copied().zip(arguments.iter().copied());
    let context = Value::record(bindings.filter(|(_, value)| value.as_marker().is_none()));

    let names: Vec<Value> = names.iter().map(|name| Value::string(name)).collect();
    let details = Value::record([("context", context), ("parameters", Value::tuple(&names))]);
    plain.merged(details).unwrap_or(plain)
}

/// What stands for the action that led to a state, where that is not kept.
pub(super) fn unknown_action() -> Value {
    named(UNNAMED, location((0, 0), (0, 0), "--TLA+ BUILTINS--"))
}

fn named(name: &str, location: Value) -> Value {
    Value::record([("name", Value::string(name)), ("location", location)])
}

fn location(begin: (usize, usize), end: (usize, usize), module: &str) -> Value {
    let (begin_line, begin_column) = begin;
    let (end_line, end_column) = end;
    Value::record([
        ("beginLine", Value::count(begin_line)),
        ("beginColumn", Value::count(begin_column)),
        ("endLine", Value::count(end_line)),
        ("endColumn", Value::count(end_column)),
        ("module", Value::string(module)),
    ])
}
