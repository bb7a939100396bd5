//! `lsp`: running the language server.

use std::path::PathBuf;

use clap::Args;

use crate::base::diagnostic::Diagnostic;
use crate::cli::render::outcome::system_error;

/// The arguments of `lsp`.
#[derive(Args)]
pub struct Lsp {
    /// Where else to look for modules (also TLA_LIBRARY)
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Changes nothing; some editors always pass it
    #[arg(long)]
    stdio: bool,
}

impl Lsp {
    #[cfg(feature = "lsp")]
    pub fn run(self) -> u8 {
        match crate::lsp::serve(self.include) {
            // The protocol asks for 1 if the editor leaves without a `shutdown`.
            Ok(was_shut_down) => u8::from(!was_shut_down),
            Err(why) => fail(&format!("cannot talk to the editor: {why}")),
        }
    }

    #[cfg(not(feature = "lsp"))]
    pub fn run(self) -> u8 {
        fail("this tlars was built without the feature `lsp`")
    }
}

fn fail(message: &str) -> u8 {
    let as_json = false;
    system_error(Diagnostic::new(message), as_json)
}
