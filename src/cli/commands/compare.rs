//! `compare`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::eval::conclude;
use crate::base::diagnostic::Diagnostic;
use crate::check::{self, Side};
use crate::cli::options::ModelOptions;
use crate::cli::render::progress::Progress;
use crate::cli::render::refuse;
use crate::load::{self, ErrorKind, Loaded, Loader, Refusal};
use crate::model::Plan;
use crate::report::Verdict;
use crate::resolve::core::Expr;
use crate::terminal::output;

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

/// A refusal, and which spec's sources it is about.
type Blamed<T> = Result<T, (Refusal, usize)>;

impl Compare {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let mut loaders = [Loader::default(), Loader::default()];
        let (concrete, mapping, plans) = match self.load(&mut loaders) {
            Ok(loaded) => loaded,
            Err((refusal, at)) => return refuse(refusal.into(), &loaders[at], self.options.json),
        };
        let mut progress = Progress::new();
        let (mut report, side) = check::compare(
            [&plans[concrete], &plans[1 - concrete]],
            &mapping,
            &self.options.run(),
            &mut |counts| progress.show(counts),
        );
        drop(progress);
        let names = loaders.each_ref().map(Loader::name);
        let at = if side == Side::Concrete { concrete } else { 1 - concrete };
        let seen = plans[1 - concrete].variable_names().join(", ");
        let is_bounded = report
            .warnings
            .iter()
            .any(|warning| warning.code() == Some("constraint-with-compare"));
        let bounds = if is_bounded {
            ", as far as the constraints go"
        } else {
            ""
        };
        let headline = match report.verdict {
            Verdict::Ok => Some(format!(
                "{} and {} reach the same states and take the same steps, up to stuttering, on \
                 {seen}{bounds}.",
                names[0], names[1]
            )),
            Verdict::Property => {
                let what = match report.trace.len() as u64 {
                    0 | 1 => "this initial state".to_owned(),
                    states => format!("the last of these {}", output::counted(states - 1, "step")),
                };
                Some(format!("The specs differ on {seen}. Only {} has {what}:", names[at]))
            }
            _ => None,
        };

        report.warnings.splice(..0, loaders[at].warnings());
        conclude(&report, headline, &loaders[at], self.options.json, started, |object| {
            object["same"] = [Verdict::Property, Verdict::Ok]
                .iter()
                .position(|&verdict| verdict == report.verdict)
                .map(|same| same == 1)
                .into();
            object["only_in"] =
                (report.verdict == Verdict::Property).then(|| names[at].clone()).into();
        })
    }

    /// Which spec is the concrete one, the mapping from it, and both plans.
    fn load(&self, loaders: &mut [Loader; 2]) -> Blamed<(usize, Vec<Expr>, [Plan; 2])> {
        let paths = [&self.a, &self.b];
        let own = paths.map(|path| load::own_configuration(&load::spec_path(path)));
        for at in 0..2 {
            let given = self.config_b.iter().filter(|_| at == 1).chain(&self.options.load.config);
            let config = given.chain(&own[at]).chain(&own[1 - at]).next().cloned();
            let with = if at == 0 {
                self.options.load.with.clone()
            } else {
                Vec::new()
            };
            let options = load::Options {
                config,
                with,
                shared: true,
                ..self.options.load.options()
            };
            loaders[at].open(Some(paths[at]), &options).map_err(|refusal| (refusal, at))?;
        }

        let unfit = std::mem::take(&mut loaders[1].unfit);
        if let Some((_, refusal)) = loaders[0]
            .unfit
            .drain(..)
            .find(|(option, _)| unfit.iter().any(|other| other.0 == *option))
        {
            return Err((refusal, 0));
        }

        // The more variables are compared, the more a match says.
        let counts = loaders.each_ref().map(|loader| loader.bare_plan().bindings.variables.len());
        let first = usize::from(counts[0] > counts[1] && self.map.is_empty());
        let (concrete, mapping) = match self.mapping(loaders, first) {
            Ok(mapping) => (first, mapping),
            Err(refusal) => {
                (1 - first, self.mapping(loaders, 1 - first).map_err(|_| (refusal, first))?)
            }
        };
        let mut plan = |at: usize| loaders[at].behaviour_alone().map_err(|refusal| (refusal, at));
        Ok((concrete, mapping, [plan(0)?, plan(1)?]))
    }

    fn mapping(&self, loaders: &mut [Loader; 2], concrete: usize) -> Loaded<Vec<Expr>> {
        let variables = loaders[1 - concrete].bare_plan().variable_names();
        let other = loaders[1 - concrete].name();
        let refusal = |message: String, help: String| {
            ErrorKind::Configuration.of(Diagnostic::new(message).help(help))
        };
        let given: Vec<(&str, &str)> = self
            .map
            .iter()
            .map(|text| text.split_once('=').unwrap_or((text, "")))
            .map(|(name, text)| (name.trim(), text))
            .collect();
        if let Some((name, _)) = given
            .iter()
            .find(|(name, _)| !variables.iter().any(|variable| variable == name))
        {
            return Err(refusal(
                format!("--map names {name}, which is not a variable of {other}"),
                format!("its variables are {}", variables.join(", ")),
            ));
        }

        let loader = &mut loaders[concrete];
        let expr = |variable: &String| match given.iter().rfind(|pair| pair.0 == variable) {
            Some((_, text)) => loader.predicate("--map", text),
            None if loader.find(variable)?.is_some() => loader.predicate("--map", variable),
            None => Err(refusal(
                format!(
                    "{} has nothing called {variable}, which is a variable of {other}",
                    loader.name()
                ),
                format!("say what it is: --map '{variable}=...'"),
            )),
        };
        variables.iter().map(expr).collect()
    }
}
