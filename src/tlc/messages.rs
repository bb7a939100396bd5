//! How TLC prints a message, a time and a place. Other programs match on all of these.

use std::fmt;
use std::path::Path;
use std::time::{Duration, SystemTime};

use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Sources, Span};
use crate::terminal::output;

/// With `-tool`, this is on both sides of the marks that start and end a message.
const FENCE: &str = "@!@!@";

/// Prints messages on standard output, in the format that the flags ask for.
#[derive(Clone, Default)]
pub struct Printer {
    /// Whether each message is fenced and numbered, for other programs.
    pub tool: bool,
    /// Whether warnings are left out.
    pub quiet: bool,
    /// The codes of the messages to leave out. Errors and states are always printed.
    pub suppressed: Vec<u32>,
}

/// The kind of a message, with the number that `-tool` shows for it.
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

/// The class of a message, with the number that `-tool` shows after its code.
#[derive(Clone, Copy)]
enum Severity {
    Info = 0,
    Error = 1,
    Warning = 3,
    State = 4,
}

impl Severity {
    /// What a message of this class starts with, without `-tool`.
    fn heading(self) -> &'static str {
        match self {
            Severity::Info => "",
            Severity::Error => "Error: ",
            Severity::Warning => "Warning: ",
            Severity::State => "State ",
        }
    }
}

impl Printer {
    /// Prints a line outside any message.
    pub fn line(&self, text: &str) {
        output::line(&self.escaped(text));
    }

    /// Prints a plain message, unless its code is suppressed.
    pub fn info(&self, code: Code, text: &str) {
        if !self.is_suppressed(code) {
            self.message(code, Severity::Info, text);
        }
    }

    /// Prints a plain message that only `-tool` shows.
    pub fn for_tools(&self, code: Code, text: &str) {
        if self.tool {
            self.info(code, text);
        }
    }

    pub fn error(&self, code: Code, text: &str) {
        self.message(code, Severity::Error, text);
    }

    /// Prints a warning, unless the flags leave it out.
    pub fn warning(&self, text: &str) {
        if !self.quiet && !self.is_suppressed(Code::General) {
            self.message(Code::General, Severity::Warning, text);
        }
    }

    /// Prints the state of a trace that has this number.
    pub fn state(&self, code: Code, number: usize, text: &str) {
        self.message(code, Severity::State, &format!("{number}: {text}"));
    }

    /// Prints the step of a lasso that leads back to the state with this number.
    pub fn back_to(&self, number: usize, action: &str) {
        if self.tool {
            self.state(Code::BackToState, number, &format!("Back to state: {action}\n"));
        } else {
            self.line(&format!("Back to state {number}: {action}\n"));
        }
    }

    /// Prints the last message of a run, with the time that it took.
    pub fn finished(&self, elapsed: Duration) {
        let time = if self.tool {
            format!("{}ms", elapsed.as_millis())
        } else {
            rounded(elapsed)
        };
        self.info(Code::Finished, &format!("Finished in {time} at ({})", now()));
    }

    fn is_suppressed(&self, code: Code) -> bool {
        self.suppressed.contains(&(code as u32))
    }

    fn message(&self, code: Code, severity: Severity, text: &str) {
        let text = self.escaped(text);
        if self.tool {
            let code = code as u32;
            let start = format!("{FENCE}STARTMSG {code}:{} {FENCE}", severity as u8);
            let end = format!("{FENCE}ENDMSG {code} {FENCE}");
            output::line(&format!("{start}\n{text}\n{end}"));
        } else {
            output::line(&format!("{}{text}", severity.heading()));
        }
    }

    /// The text with a space of no width in each mark that it has, so that a spec's string cannot
    /// start or end a message.
    fn escaped(&self, text: &str) -> String {
        let mut text = text.to_owned();
        if self.tool {
            for mark in ["STARTMSG", "ENDMSG"] {
                text = text.replace(&format!("{FENCE}{mark}"), &format!("{FENCE}\u{200b}{mark}"));
            }
        }
        text
    }
}

/// A duration in its two largest units, such as `02min 05s`.
fn rounded(duration: Duration) -> String {
    let total = duration.as_secs();
    let days = total / 86_400;
    let hours = total / 3600 % 24;
    let minutes = total / 60 % 60;
    let seconds = total % 60;

    if days > 0 {
        format!("{days}d {hours:02}h")
    } else if hours > 0 {
        format!("{hours:02}h {minutes:02}min")
    } else if minutes > 0 {
        format!("{minutes:02}min {seconds:02}s")
    } else {
        format!("{seconds:02}s")
    }
}

/// The present time in UTC, as in `2025-01-31 23:59:59`.
pub fn now() -> String {
    let timestamp = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
    timestamp.replace('T', " ").replace('Z', "")
}

/// A diagnostic on one line, with its help, unless that is about an option which `tlc` lacks.
pub fn one_line(diagnostic: &Diagnostic) -> String {
    let mut text = diagnostic.message.clone();
    if let Some(help) = &diagnostic.help {
        let names_foreign_option = help.contains(" --") && !help.contains("--allow-io");
        if !names_foreign_option {
            text += &format!(" ({help})");
        }
    }
    text.replace('\n', " ")
}

/// The same, with its place on a second line.
pub fn located(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let text = one_line(diagnostic);
    match diagnostic.span() {
        Some(span) => format!("{text}\nAt {}", sources.location(span)),
        None => text,
    }
}

/// A span as TLC prints it: by the line and column of its first character, and of its last.
pub struct Place {
    begin: (usize, usize),
    end: (usize, usize),
    /// The name of the module that it is in.
    pub module: String,
}

impl Place {
    pub fn of(span: Span, sources: &Sources) -> Place {
        let [begin, end] = sources.ends(span);
        Place { begin, end, module: sources.module_name(span) }
    }

    /// The longer form, which a list of nested expressions has.
    pub fn spelt_out(&self) -> String {
        let Place {
            begin: (line, column),
            end: (end_line, end_column),
            module,
        } = self;
        format!("Line {line}, column {column} to line {end_line}, column {end_column} in {module}")
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Place {
            begin: (line, col),
            end: (end_line, end_col),
            module,
        } = self;
        write!(
            out,
            "line {line}, col {col} to line {end_line}, col {end_col} of module {module}"
        )
    }
}

/// The name of the module in a file. Tools find a module by the name of its file.
pub fn module_name(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Whether `part` lies inside `whole`.
pub fn is_within(part: Span, whole: Span) -> bool {
    part.file == whole.file && whole.start <= part.start && part.end <= whole.end
}
