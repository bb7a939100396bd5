//! How a run ended, with its name in JSON and its exit code.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    #[default]
    Ok,
    Assumption,
    Deadlock,
    Invariant,
    Property,
    Assertion,
    /// With its exit code.
    Error(u8),
    Incomplete,
}

impl Verdict {
    pub const EVALUATION: Verdict = Verdict::Error(75);
    pub const INVARIANT_EVALUATION: Verdict = Verdict::Error(76);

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
