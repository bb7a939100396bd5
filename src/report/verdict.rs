//! How a run ended, with its name in JSON and its exit code.

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    /// Nothing failed.
    #[default]
    Ok,
    /// An assumption or a postcondition is false, or a `_POSSIBLE` predicate was never true.
    Assumption,
    /// A reachable state has no successor.
    Deadlock,
    /// An invariant is violated.
    Invariant,
    /// A property is violated.
    Property,
    /// A call of `Assert` failed.
    Assertion,
    /// The run could not be made or finished, because of an error with this exit code.
    Error(u8),
    /// The run was stopped before it had an answer.
    Incomplete,
}

impl Verdict {
    /// An expression could not be evaluated.
    pub const EVALUATION: Verdict = Verdict::Error(75);
    /// An invariant could not be evaluated.
    pub const INVARIANT_EVALUATION: Verdict = Verdict::Error(76);

    /// The `result` field of the JSON report.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Ok => "ok",
            Verdict::Assumption => "assumption",
            Verdict::Deadlock => "deadlock",
            Verdict::Invariant => "invariant",
            Verdict::Property => "property",
            Verdict::Assertion => "assertion",
            Verdict::Error(_) => "error",
            Verdict::Incomplete => "incomplete",
        }
    }

    /// The code that a command with this verdict exits with.
    pub fn exit_code(self) -> u8 {
        match self {
            Verdict::Ok => 0,
            Verdict::Assumption => 10,
            Verdict::Deadlock => 11,
            Verdict::Invariant => 12,
            Verdict::Property => 13,
            Verdict::Assertion => 14,
            Verdict::Error(code) => code,
            Verdict::Incomplete => 152,
        }
    }
}
