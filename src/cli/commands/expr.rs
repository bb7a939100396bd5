//! `expr`: the value of a constant expression.

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use crate::base::diagnostic::Diagnostic;
use crate::check;
use crate::cli::options::ModelOptions;
use crate::cli::render::diagnostics;
use crate::cli::render::outcome::refuse;
use crate::load::{ErrorKind, Loader};
use crate::model::BuildError;
use crate::report::{Report, json};
use crate::resolve::core::Level;
use crate::terminal::output;

/// The arguments of `expr`.
#[derive(Args)]
pub struct Expression {
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    text: String,
    /// A module whose definitions the expression may use
    #[arg(value_name = "SPEC")]
    spec: Option<PathBuf>,
    #[command(flatten)]
    options: ModelOptions,
}

/// The field that `expr` adds to the JSON report.
#[derive(Serialize)]
struct ExprFields {
    value: String,
}

impl Expression {
    pub fn run(self) -> u8 {
        let mut loader = Loader::default();
        let value = match self.evaluate(&mut loader) {
            Ok(value) => value,
            Err(report) => return refuse(*report, &loader, self.options.json),
        };

        let report = Report::of_warnings(loader.warnings());
        if self.options.json {
            output::json(&json::Report::new(&report, loader.sources()).with(ExprFields { value }));
        } else {
            diagnostics::print(&report.warnings, loader.sources());
            output::line(&value);
        }
        0
    }

    /// The value of the expression, as TLA+ text.
    fn evaluate(&self, loader: &mut Loader) -> Result<String, Box<Report>> {
        loader.open(self.spec.as_deref(), &self.options.load.options())?;
        let (expr, level) = loader.typed("EXPR", &self.text)?;
        if level > Level::Constant {
            let error =
                Diagnostic::new("this expression mentions a variable, so it has no one value")
                    .at(expr.span)
                    .help("`tlars next` shows states, and `tlars eval --witness` looks for one");
            return Err(ErrorKind::Module.of(error).into());
        }

        let plan = loader.bare_plan();
        let host = self.options.run().host(&plan);
        match check::evaluate(&plan, &host, &expr, self.options.plain) {
            Ok((value, orders)) => Ok(orders.print(value)),
            Err(fault) => Err(Box::new(BuildError::from(fault).into())),
        }
    }
}
