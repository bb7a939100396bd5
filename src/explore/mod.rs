//! Stepping through a spec: one stepper and one set of commands, which the terminal and the web
//! page share.

mod choice;
mod command;
mod comment;
mod expressions;
mod formula;
mod graph;
mod lesson;
mod page;
mod play;
mod problem;
mod search;
#[cfg(feature = "server")]
mod server;
mod session;
mod snapshot;
mod spec;
mod stepper;
mod table;
mod traces;
mod view;

pub use command::{COMMANDS, Reply};
pub use lesson::{Block, Lesson};
pub use page::export;
pub use problem::{Answer, Problem};
#[cfg(feature = "server")]
pub use server::serve;
pub use session::Session;
pub use spec::Setup;
pub use stepper::Stepper;
pub use view::{Explanation, Reading};

use std::path::Path;

use crate::base::file;

/// Text on one line, with single spaces.
fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Writes a file that the user has asked for.
fn write(path: &Path, text: &str) -> Answer<()> {
    file::write_bytes(path, text)
        .map_err(|why| Problem::system(file::cannot_write(path, why).message))
}
