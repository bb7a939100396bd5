//! The rules on the levels of TLA+'s own operators.

use crate::base::diagnostic::Diagnostic;
use crate::resolve::core::{Builtin, Expr, ExprKind, Level};

/// What an operator of TLA+ asks of the levels of its operands, and what its own level is.
pub struct Rule {
    /// The highest level that its first operand may have.
    pub first: Level,
    /// The highest level that each of its other operands may have.
    pub others: Level,
    /// Its own level, unless that is the highest of its operands'.
    pub result: Option<Level>,
}

/// The rule for an operator.
pub fn rule(builtin: Builtin) -> Rule {
    use Level::{Action, State, Temporal};

    let (first, others, result) = match builtin {
        Builtin::And
        | Builtin::Or
        | Builtin::Not
        | Builtin::Implies
        | Builtin::Equivalent
        | Builtin::If => (Temporal, Temporal, None),
        Builtin::Prime | Builtin::Unchanged => (State, State, Some(Action)),
        Builtin::Enabled => (Action, Action, Some(State)),
        Builtin::Compose => (Action, Action, Some(Action)),
        Builtin::Square | Builtin::Angle => (Action, State, Some(Action)),
        Builtin::WeakFairness | Builtin::StrongFairness => (Action, State, Some(Temporal)),
        Builtin::Always | Builtin::Eventually | Builtin::LeadsTo | Builtin::WhilePlus => {
            (Temporal, Temporal, Some(Temporal))
        }
        _ => (Action, Action, None),
    };
    Rule { first, others, result }
}

/// The error, if any, for an action as an operand of `builtin`, where it would make a temporal
/// formula that can tell stuttering. `temporal` is an operand beside it that is temporal.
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
        (Builtin::And | Builtin::Or | Builtin::Implies | Builtin::Equivalent, _) => {
            let temporal = temporal?;
            let message = "an action cannot be combined with a temporal formula";
            error(message, "write the action as `[][A]_vars`")
                .label(temporal.span, "this is a temporal formula")
        }
        _ => return None,
    })
}
