//! The errors that tell of a broken rule on levels.

use super::constraints::{Argument, Cause, Excess};
use super::summary::Parameter;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::core::{DeclarationId, DefinitionId, Level, LocalId, Program};

/// The error for an operand or an argument whose level is above its limit.
pub fn excess_error(program: &Program, excess: &Excess) -> Diagnostic {
    let Excess { level, span, limit, parameter } = *excess;
    let used = if limit.level < Level::Action {
        "it would be primed here"
    } else {
        "it would be used here"
    };

    match (limit.cause, parameter) {
        (Cause::Replaces(id), _) => cannot_replace(program, id, level, span),
        (Cause::Use(place), Some(Parameter::Declared(id))) => {
            let message = replacement_message(program, id, level);
            let help = too_high(level, span).help.unwrap_or_default();
            Diagnostic::new(message).at(span).label(place, used).help(help)
        }
        (Cause::Use(place), _) if place == span => too_high(level, span),
        (Cause::Use(place), _) => too_high(level, span).label(place, used),
        (Cause::Recursion(operator), _) => {
            Diagnostic::new("a temporal formula cannot be the argument of a recursive operator")
                .at(span)
                .label(operator, "this is declared RECURSIVE")
                .help("give the formula a name, and use that in the operator's body")
        }
    }
}

/// The error for an expression of this level in a place that takes only lower ones.
pub fn too_high(level: Level, span: Span) -> Diagnostic {
    let (message, help) = match level {
        Level::Temporal => (
            "a temporal formula cannot be used here",
            "it is true or false of a whole behaviour, so only logical and temporal operators \
             can take it",
        ),
        _ => (
            "an action cannot be primed",
            "prime each variable once; UNCHANGED and the `v` of `[A]_v` prime too",
        ),
    };
    Diagnostic::new(message)
        .label(span, format!("this gives {}", describe(level)))
        .help(help)
}

/// The error for a substitute whose level is too high. In a module that is about states, a constant
/// stays a constant and a variable stays free of primes.
pub fn cannot_replace(
    program: &Program,
    id: DeclarationId,
    level: Level,
    span: Span,
) -> Diagnostic {
    let help = if program[id].variable {
        "replace a variable by an expression with no primes"
    } else {
        "use an expression with no variables, or declare it with VARIABLE"
    };
    Diagnostic::new(replacement_message(program, id, level))
        .at(span)
        .label(program[id].span, "declared here")
        .help(help)
}

fn replacement_message(program: &Program, id: DeclarationId, level: Level) -> String {
    let kind = if program[id].variable { "variable" } else { "constant" };
    format!("{} cannot replace the {kind} `{}`", describe(level), program[id].name)
}

/// An expression of some level, in the words of a message.
pub fn describe(level: Level) -> &'static str {
    match level {
        Level::Constant => "a constant",
        Level::State => "an expression with variables",
        Level::Action => "an expression with primes",
        Level::Temporal => "a temporal formula",
    }
}

/// The error for a substitute that is an operator, and is not Leibniz in all its parameters.
pub fn not_leibniz(program: &Program, id: DeclarationId, argument: &Argument) -> Diagnostic {
    let name = &program[id].name;
    let message = format!("an operator that is not Leibniz cannot replace the constant `{name}`");
    let help = "use an operator that depends only on the values of its arguments, and prime the \
                argument in the call";
    Diagnostic::new(message)
        .label(
            argument.span,
            "this puts an argument under a prime, ENABLED or a temporal operator",
        )
        .label(program[id].span, "declared here")
        .help(help)
}

/// The error for a parameter of a RECURSIVE operator that, for this `cause`, cannot be an action.
pub fn restricted_recursive_parameter(
    program: &Program,
    operator: DefinitionId,
    parameter: LocalId,
    cause: Cause,
) -> Diagnostic {
    let operator = &program[operator].name;
    let name = &program[parameter].name;
    match cause {
        Cause::Replaces(replaced) => {
            let replaced = &program[replaced].name;
            let message = format!(
                "the recursive operator `{operator}` puts its parameter `{name}` for `{replaced}` \
                 of an instance"
            );
            Diagnostic::new(message)
                .at(program[parameter].span)
                .help("use the instance outside the recursion, and pass its value")
        }
        Cause::Use(span) | Cause::Recursion(span) => {
            let message =
                format!("the recursive operator `{operator}` primes its parameter `{name}`");
            Diagnostic::new(message).at(span).help("prime the argument in the call instead")
        }
    }
}
