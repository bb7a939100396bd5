//! `next`: the initial states of a spec, or the successors of one state.

use std::sync::Arc;

use clap::Args;
use serde::Serialize;

use crate::base::diagnostic::Diagnostic;
use crate::check::Reader;
use crate::cli::options::{ModelOptions, Spec};
use crate::cli::render::outcome::refuse;
use crate::cli::render::{diagnostics, trace};
use crate::eval::Host;
use crate::load::{ErrorKind, Loader};
use crate::model::{Behaviour, BuildError, Named, Plan, Transition};
use crate::report::{Report, Step, json};
use crate::resolve::core::{Builtin, Expr, ExprKind};
use crate::terminal::output::{self, counted};
use crate::value::{FieldOrders, Value};

/// The arguments of `next`.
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

/// A state and the steps from it, or with no state, the initial states.
struct Listing {
    from: Option<Vec<(String, Value)>>,
    steps: Vec<Step>,
    orders: FieldOrders,
}

/// The fields that `next` adds to the JSON report.
#[derive(Serialize)]
struct NextFields {
    from: Option<json::Values>,
    states: Vec<json::Step>,
}

type Fallible<T> = Result<T, Box<Report>>;

impl Next {
    pub fn run(self) -> u8 {
        let mut loader = Loader::default();
        let listing = match self.list(&mut loader) {
            Ok(listing) => listing,
            Err(report) => return refuse(*report, &loader, self.options.json),
        };

        let report = Report::of_warnings(loader.warnings());
        if self.options.json {
            output::json(&json::Report::new(&report, loader.sources()).with(listing.json_fields()));
        } else {
            diagnostics::print(&report.warnings, loader.sources());
            output::line(&listing.render());
        }
        0
    }

    fn list(&self, loader: &mut Loader) -> Fallible<Listing> {
        self.options.open(&self.spec.path, loader)?;
        let state_formula = self.state.as_ref().map(|text| loader.state(text)).transpose()?;
        let needs_behaviour = true;
        let plan = loader.plan(needs_behaviour)?;

        let host = self.options.run().host(&plan);
        let Some(behaviour) = &plan.behaviour else {
            return Err(misuse("the spec has no behaviour".to_owned()));
        };
        let mut reader = Reader::new(&plan, behaviour, &host).map_err(failed)?;

        // Start at the state that was given, or else before the initial states.
        let mut state = state_formula.map(|it| only_state(it, &plan, &host)).transpose()?;
        let mut depth = usize::from(state.is_some());
        let mut choices = transitions(&mut reader, state.as_deref(), depth)?;

        // Follow the path, whose choices are numbered from 1.
        for &number in &self.path {
            let Some(chosen) = choices.get(number.wrapping_sub(1)) else {
                let count = choices.len();
                return Err(misuse(format!("--path asks for choice {number} of {count}")));
            };
            state = Some(chosen.state.clone());
            depth += 1;
            choices = transitions(&mut reader, state.as_deref(), depth)?;
        }

        let variables = plan.variable_names();
        let steps = choices.iter().map(|it| Step::of(&it.action, &variables, &it.state));
        Ok(Listing {
            from: state.map(|values| variables.iter().cloned().zip(values).collect()),
            steps: steps.collect(),
            orders: reader.field_orders(),
        })
    }
}

impl Listing {
    /// The state whole, and then what each step changes.
    fn render(&self) -> String {
        let mut lines = Vec::new();
        if let Some(state) = &self.from {
            lines.push("From".to_owned());
            lines.extend(trace::changes(None, state, &self.orders));
        }

        let noun = if self.from.is_some() { "step" } else { "initial state" };
        lines.push(format!("{}:", counted(self.steps.len() as u64, noun)));
        for (number, step) in (1..).zip(&self.steps) {
            lines.push(format!("{number:3}. {}", step.action));
            lines.extend(trace::changes(self.from.as_deref(), &step.state, &self.orders));
        }
        lines.join("\n")
    }

    fn json_fields(&self) -> NextFields {
        let orders = &self.orders;
        let steps =
            self.steps.iter().map(|step| json::Step::new(&step.action, &step.state, orders));
        NextFields {
            from: self.from.as_ref().map(|state| json::Values::new(state, orders)),
            states: steps.collect(),
        }
    }
}

/// The one state that satisfies the formula of `--state`.
fn only_state(formula: Expr, plan: &Plan, host: &Arc<Host>) -> Fallible<Vec<Value>> {
    // Take the formula as the initial predicate of a spec whose action is the empty conjunction.
    let truth = Expr {
        kind: Arc::new(ExprKind::Builtin(Builtin::And, Vec::new())),
        span: formula.span,
    };
    let behaviour = Behaviour::Parts {
        init: Named { name: String::new(), expr: formula },
        next: Named { name: String::new(), expr: truth },
    };
    let mut reader = Reader::new(plan, &behaviour, host).map_err(failed)?;

    let mut initial = transitions(&mut reader, None, 0)?;
    match initial.len() {
        1 => Ok(initial.remove(0).state),
        count => Err(misuse(format!("--state must describe one state, but {count} satisfy it"))),
    }
}

fn transitions(
    reader: &mut Reader,
    state: Option<&[Value]>,
    depth: usize,
) -> Fallible<Vec<Transition>> {
    reader.transitions(state, depth).map_err(|fault| failed(fault.into()))
}

fn failed(error: BuildError) -> Box<Report> {
    Box::new(error.into())
}

fn misuse(message: String) -> Box<Report> {
    ErrorKind::Configuration.of(Diagnostic::new(message)).into()
}
