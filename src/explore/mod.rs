//! Stepping through a spec: one stepper and one set of commands, under a terminal front and a web
//! front.

mod command;
mod comment;
mod formula;
mod graph;
mod lesson;
mod page;
mod search;
#[cfg(feature = "server")]
mod server;
mod spec;
mod stepper;
mod table;
mod traces;
mod view;

pub use command::{COMMANDS, Reply};
pub use lesson::{Block, Lesson};
pub use page::export;
#[cfg(feature = "server")]
pub use server::serve;
pub use spec::Setup;
pub use stepper::{Session, Stepper};
pub use view::{Explanation, Reading};

use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::base::source::Sources;

/// Why a request was not met, with the texts that the errors point into.
#[derive(Clone)]
pub struct Problem {
    pub errors: Vec<Diagnostic>,
    pub sources: Sources,
    /// What a command that ends on this exits with.
    pub exit_code: u8,
}

pub type Answer<T> = Result<T, Problem>;

impl Problem {
    fn of(report: impl Into<crate::report::Report>, sources: &Sources) -> Problem {
        let report = report.into();
        Problem {
            exit_code: report.verdict.exit_code(),
            errors: report.errors,
            sources: sources.clone(),
        }
    }

    pub fn new(message: impl Into<String>) -> Problem {
        Diagnostic::new(message).into()
    }

    /// A failure of a file or a socket.
    pub fn system(message: String) -> Problem {
        Problem::of(
            crate::load::ErrorKind::System.of(Diagnostic::new(message)),
            &Sources::default(),
        )
    }

    pub fn message(&self) -> &str {
        self.errors.first().map_or("", |error| &error.message)
    }
}

impl From<Diagnostic> for Problem {
    /// The error must have no position.
    fn from(error: Diagnostic) -> Problem {
        Problem::of(crate::load::ErrorKind::Configuration.of(error), &Sources::default())
    }
}

/// Text on one line, with single spaces.
fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn write(path: &std::path::Path, text: &str) -> Answer<()> {
    file::write_bytes(path, text)
        .map_err(|why| Problem::system(file::cannot_write(path, why).message))
}
