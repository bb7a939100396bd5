//! What the place of a name asks of it, and the errors for a name that does not fit its place.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// What a name must be in order to fit the place where it is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    /// An operator that takes so many arguments. With none, a value.
    Arity(usize),
    /// Something that a proof cites: a formula, an ASSUME ... PROVE or an instance.
    Fact,
    /// A name after DEF, which has no arguments.
    Definition,
    /// An argument of a call that has an error, which may have been meant as anything.
    Unknown,
}

impl Usage {
    /// Whether so many parameters may be left without arguments.
    pub fn allows_missing(self, missing: usize) -> bool {
        match self {
            Usage::Arity(arity) => missing == arity,
            Usage::Fact => missing == 0,
            Usage::Definition | Usage::Unknown => true,
        }
    }

    /// Whether the name may come with fewer arguments than it has parameters.
    pub fn may_be_operator(self) -> bool {
        !self.allows_missing(0) || self.is_name_only()
    }

    /// Whether nothing is made of the name, so that it needs no arguments.
    pub fn is_name_only(self) -> bool {
        matches!(self, Usage::Definition | Usage::Unknown)
    }
}

/// The error for the name of an ASSUME ... PROVE, or of a step such as a PICK, in an expression.
pub fn not_a_formula(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(format!("`{name}` is not a formula, so it cannot be part of an expression"))
        .at(span)
        .help("cite it by itself, after BY or USE")
}

/// The error for something after DEF that is not the bare name of a definition.
pub fn not_a_definition(span: Span) -> Diagnostic {
    Diagnostic::new("only the name of a definition can follow DEF")
        .at(span)
        .help("give the name without arguments; a fact goes before DEF")
}

/// The error for a call with too many or too few arguments.
pub fn wrong_count(name: &str, takes: usize, given: usize, span: Span) -> Diagnostic {
    let count = if given == 0 { "none".into() } else { given.to_string() };
    let message = format!("`{name}` takes {} but is given {count}", arguments(takes));
    let help = match takes {
        0 => format!("if it is a function, apply it with square brackets: `{name}[...]`"),
        _ => format!("write it as `{name}({})`", vec!["_"; takes].join(", ")),
    };
    Diagnostic::new(message).at(span).help(help)
}

/// The error for an argument that is not an operator of this arity. `found` says what it is.
pub fn operator_needed(arity: usize, span: Span, found: String) -> Diagnostic {
    let message = format!("an operator that takes {} is needed here", arguments(arity));
    let parameters: Vec<_> = (1..=arity).map(|index| format!("x{index}")).collect();
    let parameters = parameters.join(", ");
    let help = format!("give the name of such an operator, or `LAMBDA {parameters} : ...`");
    Diagnostic::new(message).label(span, found).help(help)
}

/// A number of arguments in words: `no arguments`, `1 argument`, `2 arguments`.
pub fn arguments(count: usize) -> String {
    match count {
        0 => "no arguments".into(),
        1 => "1 argument".into(),
        _ => format!("{count} arguments"),
    }
}
