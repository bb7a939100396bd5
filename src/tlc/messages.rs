//! How TLC prints a message, a time and a place. Other programs match on all of these.

use std::fmt;
use std::path::Path;
use std::time::{Duration, SystemTime};

use crate::base::source::{Sources, Span};
use crate::terminal::output;

/// The numbers that `-tool` shows.
#[derive(Clone, Copy)]
pub enum Code {
    General = 1000,
    Usage = 1102,
    NestedExpressions = 2103,
    AssumptionFalse = 2104,
    AssumptionFailed = 2105,
    InitialInvariant = 2107,
    InitialProperty = 2108,
    Invariant = 2110,
    InvariantFailed = 2111,
    ActionProperty = 2112,
    Deadlock = 2114,
    TemporalProperty = 2116,
    Behaviour = 2121,
    BackToState = 2122,
    Assert = 2132,
    Starting = 2185,
    Finished = 2186,
    Searching = 2187,
    Simulating = 2188,
    ComputingInitial = 2189,
    Initial = 2190,
    InitialWithRepeats = 2191,
    Success = 2193,
    Depth = 2194,
    CheckpointStart = 2195,
    CheckpointEnd = 2196,
    Recovering = 2197,
    Recovered = 2198,
    Totals = 2199,
    Progress = 2200,
    CoverageStart = 2201,
    CoverageEnd = 2202,
    SimulationProgress = 2209,
    SimulationTotals = 2210,
    State = 2217,
    Stuttering = 2218,
    ParsingEnd = 2219,
    ParsingStart = 2220,
    CoverageOfPart = 2221,
    Version = 2262,
    CounterExample = 2264,
    PostconditionFalse = 2404,
    PostconditionFailed = 2405,
    CoverageOfAction = 2772,
    CoverageOfInit = 2773,
    ParsingFailed = 3002,
    ConfigurationUnread = 5001,
    ConfigurationMalformed = 5002,
}

#[derive(Clone, Default)]
pub struct Printer {
    pub tool: bool,
    /// No warnings.
    pub quiet: bool,
    pub suppressed: Vec<u32>,
}

const FENCE: &str = "@!@!@";

impl Printer {
    fn message(&self, code: Code, severity: u8, heading: &str, text: &str) {
        let code = code as u32;
        let text = self.defused(text);
        output::line(&match self.tool {
            true => format!(
                "{FENCE}STARTMSG {code}:{severity} {FENCE}\n{text}\n{FENCE}ENDMSG {code} {FENCE}"
            ),
            false => format!("{heading}{text}"),
        });
    }

    /// A spec's string must not start or end a message, so a fence in it gets a space of no width.
    fn defused(&self, text: &str) -> String {
        let broken = |text: &str, word: &str| {
            text.replace(&format!("{FENCE}{word}"), &format!("{FENCE}\u{200b}{word}"))
        };
        if self.tool {
            broken(&broken(text, "STARTMSG"), "ENDMSG")
        } else {
            text.to_owned()
        }
    }

    /// Outside any message.
    pub fn line(&self, text: &str) {
        output::line(&self.defused(text));
    }

    pub fn info(&self, code: Code, text: &str) {
        if !self.suppressed.contains(&(code as u32)) {
            self.message(code, 0, "", text);
        }
    }

    pub fn for_tools(&self, code: Code, text: &str) {
        if self.tool {
            self.info(code, text);
        }
    }

    pub fn error(&self, code: Code, text: &str) {
        self.message(code, 1, "Error: ", text);
    }

    pub fn warning(&self, text: &str) {
        if !self.quiet && !self.suppressed.contains(&(Code::General as u32)) {
            self.message(Code::General, 3, "Warning: ", text);
        }
    }

    pub fn state(&self, code: Code, number: usize, text: &str) {
        self.message(code, 4, "State ", &format!("{number}: {text}"));
    }

    pub fn back_to(&self, number: usize, action: &str) {
        match self.tool {
            true => self.state(Code::BackToState, number, &format!("Back to state: {action}\n")),
            false => self.line(&format!("Back to state {number}: {action}\n")),
        }
    }

    pub fn finished(&self, elapsed: Duration) {
        let seconds = elapsed.as_secs();
        let time = match (seconds / 86_400, seconds / 3600 % 24, seconds / 60 % 60, seconds % 60) {
            _ if self.tool => format!("{}ms", elapsed.as_millis()),
            (0, 0, 0, seconds) => format!("{seconds:02}s"),
            (0, 0, minutes, seconds) => format!("{minutes:02}min {seconds:02}s"),
            (0, hours, minutes, _) => format!("{hours:02}h {minutes:02}min"),
            (days, hours, ..) => format!("{days}d {hours:02}h"),
        };
        self.info(Code::Finished, &format!("Finished in {time} at ({})", now()));
    }
}

/// `2025-01-31 23:59:59`, in UTC.
pub fn now() -> String {
    humantime::format_rfc3339_seconds(SystemTime::now())
        .to_string()
        .replace('T', " ")
        .replace('Z', "")
}

/// The line and column of the first character and of the last.
pub struct Place {
    pub begin: (usize, usize),
    pub end: (usize, usize),
    pub module: String,
}

impl Place {
    pub fn of(span: Span, sources: &Sources) -> Place {
        let [begin, end] = sources.ends(span);
        Place { begin, end, module: sources.module_name(span) }
    }

    /// The form that a list of nested expressions has.
    pub fn spelt_out(&self) -> String {
        let Place { begin, end, module } = self;
        format!(
            "Line {}, column {} to line {}, column {} in {module}",
            begin.0, begin.1, end.0, end.1
        )
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Place { begin, end, module } = self;
        write!(
            out,
            "line {}, col {} to line {}, col {} of module {module}",
            begin.0, begin.1, end.0, end.1
        )
    }
}

/// Tools find a module by the name of its file.
pub fn module(file: impl AsRef<Path>) -> String {
    file.as_ref().file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
