//! Tries on small values what proofs take on trust: the theorems of the bundled modules, and the
//! `X_Meaning` definitions that stand for an operator `X`.

mod finite;
mod meanings;
mod samples;
mod theorems;

use std::fs;
use std::path::Path;

use finite::Parsed;
use rayon::prelude::*;

use super::{Run, STACK, evaluate};
use crate::base::render::render;
use crate::load::{Loader, Options};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// What the samples that satisfy a theorem's hypotheses make of its goal.
#[derive(Debug, PartialEq)]
enum Verdict {
    /// It is true for all, and there is at least one.
    True,
    /// No sample satisfies the hypotheses.
    Vacuous,
    /// It is false for the given sample.
    False(String),
    /// It has no value for the given sample, but is false for none and true for some.
    Partial(String),
    /// It has no value for any.
    Undefined,
}

impl Verdict {
    /// The verdict for a set of outcomes, as `Conclude` in `Samples.tla` words them.
    fn of(outcomes: &[&str]) -> Verdict {
        let sample = |prefix| outcomes.iter().find_map(|outcome| outcome.strip_prefix(prefix));
        if let Some(sample) = sample("false for ") {
            return Verdict::False(sample.to_owned());
        }

        match (outcomes.contains(&"true"), sample("undefined for ")) {
            (true, None) => Verdict::True,
            (true, Some(sample)) => Verdict::Partial(sample.to_owned()),
            (false, None) => Verdict::Vacuous,
            (false, Some(_)) => Verdict::Undefined,
        }
    }
}

/// The bundled modules whose text has the given word.
fn modules_with(word: &str) -> Vec<Parsed> {
    let paths = fs::read_dir(format!("{ROOT}/tla")).unwrap().map(|entry| entry.unwrap().path());
    paths
        .map(|path| fs::read_to_string(path).unwrap())
        .filter(|text| text.contains(word))
        .map(Parsed::new)
        .collect()
}

fn bundled(name: &str) -> Parsed {
    Parsed::new(fs::read_to_string(format!("{ROOT}/tla/{name}.tla")).unwrap())
}

/// A module that extends a bundled one with the given units.
fn trial(name: &str, units: &str) -> Parsed {
    let text = format!("---- MODULE Trial ----\nEXTENDS {name}\n{units}\n====");
    Parsed { subject: name.to_owned(), ..Parsed::new(text) }
}

/// Fails if a theorem of one of the modules has a verdict that is not expected of it.
fn assert_verdicts(modules: &[Parsed], is_expected: fn(&str, &Verdict) -> bool) {
    let failures_in = |module: &Parsed| -> Vec<String> {
        verdicts(module)
            .into_iter()
            .filter(|(name, verdict)| !is_expected(name, verdict))
            .map(|(name, verdict)| format!("{}!{name}: {verdict:?}", module.subject))
            .collect()
    };

    let failures: Vec<String> = modules.par_iter().flat_map(failures_in).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The name and the verdict of each theorem of a module.
fn verdicts(module: &Parsed) -> Vec<(String, Verdict)> {
    let folder = tempfile::tempdir().unwrap();
    let write = |module: &Parsed| {
        let path = folder.path().join(format!("{}.tla", module.tree.name.text));
        fs::write(&path, module.finite()).unwrap();
        path
    };

    // The definitions of WellFoundedInduction range over infinite sets, so a finite copy hides it.
    if module.tree.extends.iter().any(|name| name.text == "WellFoundedInduction") {
        let mut extended = bundled("WellFoundedInduction");
        extended.subject = module.subject.clone();
        extended.tree.units.retain(|unit| unit.definition().is_some());
        write(&extended);
    }

    let path = write(module);
    stacker::grow(STACK, || evaluate_all(&path, module.theorems()))
}

/// Evaluates the named sets of outcomes in a finite module.
fn evaluate_all<'a>(path: &Path, names: impl Iterator<Item = &'a str>) -> Vec<(String, Verdict)> {
    let options = Options {
        include: vec![Path::new(ROOT).join("src/check/library_tests")],
        ..Options::default()
    };
    let mut loader = Loader::default();
    if let Err(refusal) = loader.open(Some(path), &options) {
        panic!("{}", render("error", &refusal.errors[0], loader.sources(), false));
    }

    let resolve = |name| (name, loader.expression("theorem", name).ok().unwrap().0);
    let theorems: Vec<_> = names.map(resolve).collect();
    let plan = loader.bare_plan();
    let host = Run::default().host(&plan);

    let mut verdicts = Vec::new();
    for (name, expr) in theorems {
        // Constant folding gives up on a large set with an error, which `AssertError` would catch.
        let plain = true;
        let outcomes = match host.muted(|| evaluate(&plan, &host, &expr, plain)) {
            Ok((outcomes, _)) => outcomes,
            Err(fault) => panic!("{}", render(name, &fault.diagnostic, loader.sources(), false)),
        };

        let outcomes: Vec<&str> =
            outcomes.items().iter().map(|item| item.text().unwrap()).collect();
        verdicts.push((name.to_owned(), Verdict::of(&outcomes)));
    }
    verdicts
}
