//! `explore`: serving a stepper to a browser, or writing it as one page.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use serde::Serialize;

use super::stepper::Start;
use crate::explore::{self, Answer, Problem, Stepper};
use crate::terminal::output;

/// The arguments of `explore`.
#[derive(Args)]
pub struct Explore {
    /// The module to read, or a lesson (FILE.md) that names one
    #[arg(value_name = "SPEC", required_unless_present = "lesson")]
    spec: Option<PathBuf>,
    /// The port to listen on, on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Do not open a browser
    #[arg(long)]
    no_open: bool,
    /// Write the behaviour or the lesson as one page that needs no server, and exit
    #[arg(long, value_name = "FILE.html")]
    export: Option<PathBuf>,
    #[command(flatten)]
    start: Start,
}

/// The JSON of `explore`, which has no report: only where to find the page.
#[derive(Serialize)]
struct ExploreJson<'a> {
    result: &'static str,
    #[serde(flatten)]
    page: Page<'a>,
}

/// Where the page is. In JSON, the variant is the name of a field.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Page<'a> {
    File(&'a str),
    Address(&'a str),
}

impl Explore {
    pub fn run(self) -> u8 {
        match self.show() {
            Ok(()) => 0,
            Err(problem) => self.start.refuse(problem),
        }
    }

    fn show(&self) -> Answer<()> {
        let mut stepper = self.start.open(self.spec.as_deref(), Arc::default())?;
        if !stepper.has_behaviour() {
            return Err(Problem::new(
                "this module has no variables, so no steps; `tlars repl` evaluates its definitions",
            ));
        }
        for remark in &stepper.remarks {
            output::note(remark);
        }

        let Some(path) = &self.export else { return self.serve(stepper) };
        explore::export(&mut stepper, path)?;
        self.announce(Page::File(&path.to_string_lossy()));
        Ok(())
    }

    #[cfg(feature = "server")]
    fn serve(&self, stepper: Stepper) -> Answer<()> {
        // Port 0 asks the system for any that is free.
        explore::serve(stepper, self.port.unwrap_or(0), |address| {
            self.announce(Page::Address(address));
            if !self.no_open && open::that_detached(address).is_err() {
                output::note("No browser could be opened: open that address in one.");
            }
        })
    }

    #[cfg(not(feature = "server"))]
    fn serve(&self, _: Stepper) -> Answer<()> {
        Err(Problem::system("this tlars was built without the feature `server`".to_owned()))
    }

    fn announce(&self, page: Page) {
        if self.start.options.json {
            output::json(&ExploreJson { result: "ok", page });
            return;
        }
        output::line(&match page {
            Page::File(path) => format!("Wrote {path}"),
            Page::Address(address) => format!("Exploring at {address} (Ctrl-C stops it)"),
        });
    }
}
