//! `next`, `expr` and `parse`: looking at a spec without searching it.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::check::{self, Reader};
use crate::cli::options::LatexOptions;
use crate::cli::options::{ModelOptions, Spec};
use crate::cli::render::{diagnostics, json, refuse, trace};
use crate::load::{self, ErrorKind, Loaded, Loader};
use crate::model::{Behaviour, BuildError, Named, Plan, Transition};
use crate::report::Report;
use crate::resolve::core::{Builtin, Expr, ExprKind, Level};
use crate::terminal::output;
use crate::value::Value;

#[derive(Args)]
pub struct Next {
    #[command(flatten)]
    spec: Spec,
    /// Start from this state, given as a formula: 'x = 1 /\ y = {}'
    #[arg(long, value_name = "EXPR")]
    state: Option<String>,
    /// Take these choices first, by their numbers in the lists: 1,3 is the third successor of the
    /// first initial state
    #[arg(long, value_name = "N,N", value_delimiter = ',')]
    path: Vec<usize>,
    #[command(flatten)]
    options: ModelOptions,
}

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

#[derive(Args)]
pub struct Parse {
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Load no other module and resolve no name
    #[arg(long)]
    syntax_only: bool,
    /// Where else to look for modules (also TLA_LIBRARY)
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    #[command(flatten)]
    latex: LatexOptions,
    /// Print one JSON object on standard output
    #[arg(long)]
    json: bool,
}

type Shown = Result<u8, Box<Report>>;

fn failed(error: impl Into<Report>) -> Box<Report> {
    Box::new(error.into())
}

impl Next {
    pub fn run(self) -> u8 {
        let mut loader = Loader::default();
        self.list(&mut loader)
            .unwrap_or_else(|report| refuse(*report, &loader, self.options.json))
    }

    fn list(&self, loader: &mut Loader) -> Shown {
        loader
            .open(Some(&self.spec.path), &self.options.load.options())
            .map_err(failed)?;
        let given =
            self.state.as_ref().map(|text| loader.state(text)).transpose().map_err(failed)?;
        let plan = loader.plan(true).map_err(failed)?;
        let host = self.options.run().host(&plan);
        let refusal =
            |message: String| failed(ErrorKind::Configuration.of(Diagnostic::new(message)));
        let behaviour = plan
            .behaviour
            .as_ref()
            .ok_or_else(|| refusal("the spec has no behaviour".to_owned()))?;
        let mut reader = Reader::new(&plan, behaviour, &host).map_err(failed)?;
        let steps = |reader: &mut Reader, state: Option<&[Value]>, depth| {
            reader
                .transitions(state, depth)
                .map_err(|fault| failed(BuildError::from(fault)))
        };

        let mut state = None;
        if let Some(expr) = given {
            let truth = Expr {
                kind: Arc::new(ExprKind::Builtin(Builtin::And, Vec::new())),
                span: expr.span,
            };
            let [init, next] = [expr, truth].map(|expr| Named { name: String::new(), expr });
            let mut states = steps(
                &mut Reader::new(&plan, &Behaviour::Parts { init, next }, &host).map_err(failed)?,
                None,
                0,
            )?;
            if states.len() != 1 {
                return Err(refusal(format!(
                    "--state must describe one state, but {} satisfy it",
                    states.len()
                )));
            }
            state = states.pop().map(|only| only.state);
        }

        let first = usize::from(state.is_some());
        let mut choices = steps(&mut reader, state.as_deref(), first)?;
        for (depth, &number) in (first + 1..).zip(&self.path) {
            let chosen = choices.get(number.wrapping_sub(1)).ok_or_else(|| {
                refusal(format!("--path asks for choice {number} of {}", choices.len()))
            })?;
            state = Some(chosen.state.clone());
            choices = steps(&mut reader, state.as_deref(), depth)?;
        }

        self.show(&plan, &reader, state.as_deref(), &choices, loader);
        Ok(0)
    }

    fn show(
        &self,
        plan: &Plan,
        reader: &Reader,
        state: Option<&[Value]>,
        choices: &[Transition],
        loader: &Loader,
    ) {
        let named = |state: &[Value]| {
            plan.variable_names().into_iter().zip(state.iter().copied()).collect::<Vec<_>>()
        };
        let state = state.map(named);
        let orders = reader.field_orders();
        if self.options.json {
            let mut object = json::report(
                &Report { warnings: loader.warnings(), ..Report::default() },
                loader.sources(),
            );
            object["from"] = state.map(|state| json::values(&state, &orders)).into();
            object["states"] = choices
                .iter()
                .map(|choice| json::transition(&choice.action, &named(&choice.state), &orders))
                .collect();
            return output::json(&object);
        }

        diagnostics::print(&loader.warnings(), loader.sources());
        let mut lines: Vec<String> = state
            .iter()
            .flat_map(|state| {
                ["From".to_owned()].into_iter().chain(trace::changes(None, state, &orders))
            })
            .collect();
        lines.push(format!(
            "{}:",
            output::counted(
                choices.len() as u64,
                if state.is_some() { "step" } else { "initial state" }
            )
        ));

        for (number, choice) in (1..).zip(choices) {
            lines.push(format!("{number:3}. {}", choice.action));
            lines.extend(trace::changes(state.as_deref(), &named(&choice.state), &orders));
        }
        output::line(&lines.join("\n"));
    }
}

impl Expression {
    pub fn run(self) -> u8 {
        let mut loader = Loader::default();
        self.print(&mut loader)
            .unwrap_or_else(|report| refuse(*report, &loader, self.options.json))
    }

    fn print(&self, loader: &mut Loader) -> Shown {
        loader
            .open(self.spec.as_deref(), &self.options.load.options())
            .map_err(failed)?;
        let (expr, level) = loader.typed("EXPR", &self.text).map_err(failed)?;
        if level > Level::Constant {
            let error =
                Diagnostic::new("this expression mentions a variable, so it has no one value")
                    .at(expr.span);
            return Err(failed(ErrorKind::Module.of(
                error.help("`tlars next` shows states, and `tlars eval --witness` looks for one"),
            )));
        }

        let plan = loader.bare_plan();
        let evaluated =
            check::evaluate(&plan, &self.options.run().host(&plan), &expr, self.options.plain);
        let (value, orders) = evaluated.map_err(|fault| failed(BuildError::from(fault)))?;
        if self.options.json {
            let mut object = json::report(
                &Report { warnings: loader.warnings(), ..Report::default() },
                loader.sources(),
            );
            object["value"] = orders.print(value).into();
            output::json(&object);
        } else {
            diagnostics::print(&loader.warnings(), loader.sources());
            output::line(&orders.print(value));
        }
        Ok(0)
    }
}

impl Parse {
    pub fn run(self) -> u8 {
        let mut code = 0;
        let mut whole = json::report(&Report::default(), &Sources::default());
        for path in &self.files {
            let mut loader = Loader::choosing(&self.latex.choice());
            let outcome: Loaded<()> = if self.syntax_only {
                loader.parse(&load::spec_path(path)).map(drop)
            } else {
                loader.open_module(path, &self.include)
            };
            let report = Report {
                warnings: loader.warnings(),
                ..outcome.map_or_else(Report::from, |()| Report::default())
            };
            json::merge(&mut whole, json::report(&report, loader.sources()));
            diagnostics::print(report.warnings.iter().chain(&report.errors), loader.sources());
            code = code.max(report.verdict.exit_code());
        }

        if self.json {
            output::json(&whole);
        } else if code == 0 {
            output::line(&format!(
                "No errors in {}.",
                output::counted(self.files.len() as u64, "file")
            ));
        }
        code
    }
}
