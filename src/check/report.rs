//! What a run found.

use super::Coverage;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{FaultKind, Reason};
use crate::load::{ErrorKind, Refusal};
use crate::model::{BuildError, Plan};
use crate::search::Counts;
use crate::value::{FieldOrders, Value, set};

#[derive(Default)]
pub struct Report {
    pub verdict: Verdict,
    /// What failed: its role, such as "invariant", and its name.
    pub violated: Option<(String, String)>,
    pub counts: Counts,
    pub trace: Vec<TraceStep>,
    /// The variables in each state of the trace, whatever an alias shows.
    pub states: Vec<Vec<(String, Value)>>,
    /// For a behaviour that goes on for ever: the step of the trace that the last leads back to,
    /// and by what action.
    pub lasso: Option<(usize, String)>,
    pub reason: Option<Reason>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub coverage: Option<Coverage>,
    /// The invariants and properties asked for.
    pub checked: Vec<String>,
    pub field_orders: FieldOrders,
    /// In a run that keeps going: the failures after the first, up to a limit, and how many there
    /// were with the first.
    pub further: Vec<Report>,
    pub failures: u64,
    pub graph: Option<StateGraph>,
}

/// The states that a search found, in its order, and the steps between them.
#[derive(Default)]
pub struct StateGraph {
    pub variables: Vec<String>,
    pub states: Vec<Vec<Value>>,
    /// The initial states come first.
    pub initial: usize,
    /// From, by which action, to. Steps that change nothing are left out.
    pub edges: Vec<(usize, String, usize)>,
    /// Those steps: in which state, and by which action.
    pub idle: Vec<(usize, String)>,
    pub excluded: Vec<Excluded>,
}

/// A step that a constraint keeps the search from following.
pub struct Excluded {
    pub from: usize,
    pub action: String,
    pub constraint: String,
    pub state: Vec<Value>,
}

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

pub struct TraceStep {
    pub action: String,
    /// The variables, or the fields of the alias.
    pub state: Vec<(String, Value)>,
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

impl From<Refusal> for Report {
    fn from(refusal: Refusal) -> Report {
        let code = match refusal.kind {
            ErrorKind::Module => 150,
            ErrorKind::Configuration => 151,
            ErrorKind::System => 153,
        };
        Report {
            verdict: Verdict::Error(code),
            errors: refusal.errors,
            ..Report::default()
        }
    }
}

impl From<BuildError> for Report {
    fn from(error: BuildError) -> Report {
        match error {
            BuildError::Configuration(error) => ErrorKind::Configuration.of(error).into(),
            BuildError::System(error) => ErrorKind::System.of(error).into(),
            BuildError::Evaluation(fault) => {
                let verdict = if fault.kind == FaultKind::Assertion {
                    Verdict::Assertion
                } else {
                    Verdict::EVALUATION
                };
                Report {
                    verdict,
                    errors: vec![fault.diagnostic],
                    ..Report::default()
                }
            }
        }
    }
}

impl Report {
    pub(super) fn new(plan: &Plan) -> Report {
        Report {
            checked: plan
                .invariants
                .iter()
                .chain(&plan.properties)
                .map(|named| named.name.clone())
                .collect(),
            ..Report::default()
        }
    }

    pub fn fail(&mut self, verdict: Verdict, role: &str, name: &str) {
        self.verdict = verdict;
        self.violated = Some((role.to_owned(), name.to_owned()));
    }

    pub(super) fn stop_at(&mut self, error: BuildError) {
        Report { verdict: self.verdict, errors: self.errors, .. } = error.into();
    }

    /// The trace as `TLCExt!CounterExample` gives it.
    pub(super) fn as_graph(&self) -> Value {
        let node = |at: usize| {
            Value::tuple(&[
                Value::count(at + 1),
                Value::record(self.trace[at].state.iter().map(|pair| (pair.0.as_str(), pair.1))),
            ])
        };
        let edge = |from: usize, action: &str, to: usize| {
            Value::tuple(&[node(from), Value::record([("name", Value::string(action))]), node(to)])
        };
        let steps = (1..self.trace.len()).map(|to| edge(to - 1, &self.trace[to].action, to));
        let edges = steps.chain(
            self.lasso
                .iter()
                .map(|(back, action)| edge(self.trace.len() - 1, action, *back)),
        );
        Value::record([
            ("state", set::from_items((0..self.trace.len()).map(node).collect())),
            ("action", set::from_items(edges.collect())),
        ])
        .keep()
    }
}
