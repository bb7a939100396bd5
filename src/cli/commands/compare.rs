//! `compare`: whether two specs reach the same states and take the same steps, under a mapping.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use serde::Serialize;

use crate::base::diagnostic::Diagnostic;
use crate::check::{self, Side};
use crate::cli::options::ModelOptions;
use crate::cli::render::outcome::{conclude, refuse};
use crate::cli::render::progress::Progress;
use crate::load::{self, ErrorKind, LoadError, Loaded, Loader};
use crate::model::Plan;
use crate::report::{Report, Verdict};
use crate::resolve::core::Expr;
use crate::terminal::output::counted;

/// The indices of the two specs, in each pair of loaders, plans or names.
const A: usize = 0;
const B: usize = 1;

/// The arguments of `compare`.
#[derive(Args)]
pub struct Compare {
    #[arg(value_name = "SPEC_A")]
    a: PathBuf,
    #[arg(value_name = "SPEC_B")]
    b: PathBuf,
    /// A variable of one spec, as an expression over the other's [default: what the other calls by
    /// that name]
    #[arg(long, value_name = "VARIABLE=EXPR")]
    map: Vec<String>,
    /// A configuration for SPEC_B alone; --config is for both
    #[arg(long, value_name = "FILE")]
    config_b: Option<PathBuf>,
    #[command(flatten)]
    options: ModelOptions,
}

/// Two specs that are ready to be compared.
struct Comparison {
    plans: [Plan; 2],
    /// The index of the concrete spec. The other is the abstract one.
    concrete: usize,
    /// Each variable of the abstract spec, as an expression over those of the concrete one.
    mapping: Vec<Expr>,
}

/// A refusal, and the index of the spec whose sources it points into.
struct Blamed {
    refusal: LoadError,
    spec: usize,
}

/// The fields that `compare` adds to the JSON report.
#[derive(Serialize)]
struct CompareFields<'a> {
    /// Whether the specs are the same, if that was decided.
    same: Option<bool>,
    /// The name of the spec that has a state or a step which the other lacks.
    only_in: Option<&'a str>,
}

impl Compare {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let as_json = self.options.json;
        let mut loaders = [Loader::default(), Loader::default()];
        let comparison = match self.load(&mut loaders) {
            Ok(comparison) => comparison,
            Err(Blamed { refusal, spec }) => {
                return refuse(refusal.into(), &loaders[spec], as_json);
            }
        };

        // The report points into the sources of one of the specs.
        let (mut report, subject) = self.check(&comparison);
        let names = loaders.each_ref().map(Loader::name);
        let headline = comparison.headline(&report, &names, subject);
        report.prepend_warnings(loaders[subject].warnings());

        let fields = || match report.verdict {
            Verdict::Ok => CompareFields { same: Some(true), only_in: None },
            Verdict::Property => {
                CompareFields { same: Some(false), only_in: Some(&names[subject]) }
            }
            _ => CompareFields { same: None, only_in: None },
        };
        conclude(&report, headline, &loaders[subject], as_json, started, fields)
    }

    /// Compares the specs. Gives the report, and the index of the spec that it is about.
    fn check(&self, comparison: &Comparison) -> (Report, usize) {
        let concrete = comparison.concrete;
        let plans = [&comparison.plans[concrete], &comparison.plans[other(concrete)]];
        let run = self.options.run();

        let mut progress = Progress::new();
        let (report, side) = check::compare(plans, &comparison.mapping, &run, &mut |counts| {
            progress.show(counts);
            true
        });
        match side {
            Side::Concrete => (report, concrete),
            Side::Abstract => (report, other(concrete)),
        }
    }

    /// Loads both specs, and decides which is the concrete one.
    fn load(&self, loaders: &mut [Loader; 2]) -> Result<Comparison, Blamed> {
        self.open(loaders)?;

        // The more variables are compared, the more a match says. So try first the direction in
        // which the abstract spec has the most, and then the other.
        let counts = loaders.each_ref().map(|loader| loader.bare_plan().bindings.variables.len());
        let preferred = if counts[A] > counts[B] && self.map.is_empty() {
            B
        } else {
            A
        };
        let (concrete, mapping) = match self.mapping(loaders, preferred) {
            Ok(mapping) => (preferred, mapping),
            Err(refusal) => match self.mapping(loaders, other(preferred)) {
                Ok(mapping) => (other(preferred), mapping),
                Err(_) => return Err(Blamed { refusal, spec: preferred }),
            },
        };

        let mut plan = |spec: usize| {
            loaders[spec].behaviour_alone().map_err(|refusal| Blamed { refusal, spec })
        };
        Ok(Comparison { plans: [plan(A)?, plan(B)?], concrete, mapping })
    }

    /// Has each loader read its spec.
    fn open(&self, loaders: &mut [Loader; 2]) -> Result<(), Blamed> {
        let paths = [&self.a, &self.b];
        let own_configs = paths.map(|path| load::own_configuration(&load::spec_path(path)));
        for spec in [A, B] {
            let mut options = load::Options { shared: true, ..self.options.load.options() };
            if spec == B {
                options.config = self.config_b.clone().or(options.config);
                options.with.clear();
            }

            // A spec that has no configuration borrows the other's.
            let default_config = own_configs[spec].as_ref().or(own_configs[other(spec)].as_ref());
            options.config = options.config.or(default_config.cloned());

            let opened = loaders[spec].open(Some(paths[spec]), &options);
            opened.map_err(|refusal| Blamed { refusal, spec })?;
        }

        // An option is for both specs, and is wrong only if it fits neither.
        let unfit_for_a = std::mem::take(&mut loaders[A].rejected_options);
        let unfit_for_b = std::mem::take(&mut loaders[B].rejected_options);
        for (option, refusal) in unfit_for_a {
            if unfit_for_b.iter().any(|(other, _)| *other == option) {
                return Err(Blamed { refusal, spec: A });
            }
        }
        Ok(())
    }

    /// Each variable of the other spec, as an expression over those of the spec at `concrete`.
    fn mapping(&self, loaders: &mut [Loader; 2], concrete: usize) -> Loaded<Vec<Expr>> {
        let variables = loaders[other(concrete)].bare_plan().variable_names();
        let abstract_name = loaders[other(concrete)].name();

        let mut given = Vec::new();
        for option in &self.map {
            let (name, text) = option.split_once('=').unwrap_or((option, ""));
            let name = name.trim();
            if !variables.iter().any(|variable| variable == name) {
                return Err(misuse(
                    format!("--map names {name}, which is not a variable of {abstract_name}"),
                    format!("its variables are {}", variables.join(", ")),
                ));
            }
            given.push((name, text));
        }

        // A variable is what its last --map says, or else what has its name in the concrete spec.
        let loader = &mut loaders[concrete];
        let mut mapping = Vec::new();
        for variable in &variables {
            let text = match given.iter().rfind(|(name, _)| name == variable) {
                Some(&(_, text)) => text,
                None if loader.find(variable)?.is_some() => variable,
                None => {
                    let message = format!(
                        "{} has nothing called {variable}, which is a variable of {abstract_name}",
                        loader.name()
                    );
                    return Err(misuse(message, format!("say what it is: --map '{variable}=...'")));
                }
            };
            mapping.push(loader.predicate("--map", text)?);
        }
        Ok(mapping)
    }
}

impl Comparison {
    /// Says whether the specs are the same, if that was decided. The report is about the spec at
    /// `subject`.
    fn headline(&self, report: &Report, names: &[String; 2], subject: usize) -> Option<String> {
        let variables = self.plans[other(self.concrete)].variable_names().join(", ");
        match report.verdict {
            Verdict::Ok => {
                let [a, b] = names;
                let is_bounded = report.has_warning("constraint-with-compare");
                let bounds = if is_bounded {
                    ", as far as the constraints go"
                } else {
                    ""
                };
                Some(format!(
                    "{a} and {b} reach the same states and take the same steps, up to stuttering, \
                     on {variables}{bounds}."
                ))
            }
            Verdict::Property => {
                let what = match report.trace.len() as u64 {
                    0 | 1 => "this initial state".to_owned(),
                    states => format!("the last of these {}", counted(states - 1, "step")),
                };
                Some(format!(
                    "The specs differ on {variables}. Only {} has {what}:",
                    names[subject]
                ))
            }
            _ => None,
        }
    }
}

/// The index of the other spec.
fn other(spec: usize) -> usize {
    1 - spec
}

fn misuse(message: String, help: String) -> LoadError {
    ErrorKind::Configuration.of(Diagnostic::new(message).help(help))
}
