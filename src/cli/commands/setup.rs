//! `examples`, `completions` and `lsp`: what sets tlars up beside a shell and an editor.

use std::path::PathBuf;

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use include_dir::{Dir, include_dir};

use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::cli::Arguments;
use crate::cli::render::refuse;
use crate::load::{ErrorKind, Loader};
use crate::terminal::output;

static BUNDLED: [(&str, Dir); 2] = [
    ("specs", include_dir!("$CARGO_MANIFEST_DIR/specs")),
    ("lessons", include_dir!("$CARGO_MANIFEST_DIR/lessons")),
];

#[derive(Args)]
pub struct Examples {
    /// The folder to write specs/ and lessons/ in; it is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Overwrite files that differ
    #[arg(long)]
    force: bool,
}

#[derive(Args)]
pub struct Completions {
    /// The shell to write the script for
    shell: Shell,
}

#[derive(Args)]
pub struct Lsp {
    /// Where else to look for modules (also TLA_LIBRARY)
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Changes nothing; some editors always pass it
    #[arg(long)]
    stdio: bool,
}

fn failed(error: Diagnostic) -> u8 {
    refuse(ErrorKind::System.of(error).into(), &Loader::default(), false)
}

impl Examples {
    pub fn run(self) -> u8 {
        let bundled = BUNDLED
            .iter()
            .flat_map(|(name, folder)| folder.files().map(move |file| (name, file)));
        let mut files: Vec<_> = bundled
            .map(|(name, file)| (self.folder.join(name).join(file.path()), file.contents()))
            .collect();
        let count = output::counted(files.len() as u64, "file");
        files.retain(|(path, bytes)| !std::fs::read(path).is_ok_and(|there| there == *bytes));
        if let Err(error) = file::write_all(&files, self.force) {
            return failed(error);
        }

        output::line(&format!(
            "{} has the specs and lessons: {count}. In that folder, try",
            self.folder.display()
        ));
        output::line(
            "  tlars eval specs/PaxosSpec.tla --inv Agree\n  tlars explore specs/PaxosSpec.tla",
        );
        0
    }
}

impl Completions {
    pub fn run(self) -> u8 {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "tlars", &mut script);
        output::line(String::from_utf8_lossy(&script).trim_end());
        0
    }
}

impl Lsp {
    #[cfg(not(feature = "lsp"))]
    pub fn run(self) -> u8 {
        failed(Diagnostic::new("this tlars was built without the feature `lsp`"))
    }

    #[cfg(feature = "lsp")]
    pub fn run(self) -> u8 {
        match crate::lsp::serve(self.include) {
            // The protocol asks for 1 if the editor leaves without a `shutdown`.
            Ok(was_shut_down) => u8::from(!was_shut_down),
            Err(why) => failed(Diagnostic::new(format!("cannot talk to the editor: {why}"))),
        }
    }
}
