//! The rules on the levels of TLA+'s own operators, and the errors that tell of a broken rule.

use super::constraints::{Cause, Excess};
use super::summary::Parameter;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::core::{Builtin, DeclarationId, Expr, ExprKind, Level, Program};

/// The limits on the first operand and on the others, and the operator's level unless that is its
/// operands'.
pub fn rule(builtin: Builtin) -> ([Level; 2], Option<Level>) {
    use Level::{Action, State, Temporal};
    match builtin {
        Builtin::And
        | Builtin::Or
        | Builtin::Not
        | Builtin::Implies
        | Builtin::Equivalent
        | Builtin::If => ([Temporal; 2], None),
        Builtin::Prime | Builtin::Unchanged => ([State; 2], Some(Action)),
        Builtin::Enabled => ([Action; 2], Some(State)),
        Builtin::Compose => ([Action; 2], Some(Action)),
        Builtin::Square | Builtin::Angle => ([Action, State], Some(Action)),
        Builtin::WeakFairness | Builtin::StrongFairness => ([Action, State], Some(Temporal)),
        Builtin::Always | Builtin::Eventually | Builtin::LeadsTo | Builtin::WhilePlus => {
            ([Temporal; 2], Some(Temporal))
        }
        _ => ([Action; 2], None),
    }
}

/// What is wrong, if anything, with an action as an operand of `builtin`.
pub fn stuttering_error(
    builtin: Builtin,
    action: &Expr,
    temporal: Option<&Expr>,
) -> Option<Diagnostic> {
    let error = |message: &str, help: &str| {
        Diagnostic::new(message).label(action.span, "this is an action").help(help)
    };
    Some(match (builtin, &*action.kind) {
        (Builtin::Always, ExprKind::Builtin(Builtin::Square, _))
        | (Builtin::Eventually, ExprKind::Builtin(Builtin::Angle, _))
        | (Builtin::Always | Builtin::Eventually, ExprKind::Let(..) | ExprKind::Within(..)) => {
            return None;
        }
        (Builtin::Always, _) => error(
            "an action after `[]` must have the form `[A]_v`",
            "write `[][A]_vars`, which allows stuttering",
        ),
        (Builtin::Eventually, _) => error(
            "an action after `<>` must have the form `<<A>>_v`",
            "write `<><<A>>_vars`, which ignores stuttering",
        ),
        (Builtin::LeadsTo | Builtin::WhilePlus, _) => error(
            "an action cannot be an operand of `~>` or `-+->`",
            "use a state predicate, or `<><<A>>_vars`",
        ),
        (Builtin::And | Builtin::Or | Builtin::Implies | Builtin::Equivalent, _) => error(
            "an action cannot be combined with a temporal formula",
            "write the action as `[][A]_vars`",
        )
        .label(temporal?.span, "this is a temporal formula"),
        _ => return None,
    })
}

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
            Diagnostic::new(replacement_message(program, id, level))
                .at(span)
                .label(place, used)
                .help(too_high(level, span).help.unwrap_or_default())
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

/// In a module that is about states, a constant stays a constant and a variable stays free of
/// primes.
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

pub fn describe(level: Level) -> &'static str {
    match level {
        Level::Constant => "a constant",
        Level::State => "an expression with variables",
        Level::Action => "an expression with primes",
        Level::Temporal => "a temporal formula",
    }
}
