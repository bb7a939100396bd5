//! `examples`: writing out the specs and lessons that are embedded in the binary.

use std::path::PathBuf;

use clap::Args;
use include_dir::{Dir, include_dir};

use crate::base::file;
use crate::cli::render::outcome::system_error;
use crate::terminal::output::{self, counted};

static BUNDLED: [(&str, Dir); 2] = [
    ("specs", include_dir!("$CARGO_MANIFEST_DIR/specs")),
    ("lessons", include_dir!("$CARGO_MANIFEST_DIR/lessons")),
];

/// The arguments of `examples`.
#[derive(Args)]
pub struct Examples {
    /// The folder to write specs/ and lessons/ in; it is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Overwrite files that differ
    #[arg(long)]
    force: bool,
}

impl Examples {
    pub fn run(self) -> u8 {
        let mut files = Vec::new();
        for (name, folder) in &BUNDLED {
            for file in folder.files() {
                files.push((self.folder.join(name).join(file.path()), file.contents()));
            }
        }
        let count = counted(files.len() as u64, "file");

        // A file that is there already, with the same bytes, needs no --force.
        files.retain(|(path, bytes)| !std::fs::read(path).is_ok_and(|there| there == *bytes));
        if let Err(error) = file::write_all(&files, self.force) {
            let as_json = false;
            return system_error(error, as_json);
        }

        let folder = self.folder.display();
        output::line(&format!("{folder} has the specs and lessons: {count}. In that folder, try"));
        output::line("  tlars eval specs/PaxosSpec.tla --inv Agree");
        output::line("  tlars explore specs/PaxosSpec.tla");
        0
    }
}
