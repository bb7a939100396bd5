//! Loading a spec and its configuration from where TLC would find them.

use std::path::{Path, PathBuf};

use super::flags::{Flags, Postcondition};
use super::messages::{Code, Printer, located, now, one_line};
use super::sany;
use crate::base::source::Sources;
use crate::load::{self, ErrorKind, LoadError, Loaded, Loader, Options};
use crate::model::{Named, Plan};
use crate::report::Report;
use crate::syntax;

/// TLC's exit code for an error that has no code of its own.
const UNCLASSIFIED: u8 = 255;

/// Loads the spec, and prints what is read. On failure it has printed why, and gives the exit code.
pub fn plan(flags: &Flags) -> Result<Plan, u8> {
    let printer = &flags.printer;
    let config = find_configuration(flags);
    check_configuration(&config, printer)?;

    printer.for_tools(Code::ParsingStart, "Starting SANY...");
    let mut loader = Loader::default();
    let plan = load(flags, config, &mut loader);
    let sources = loader.sources();
    let module_errors = match &plan {
        Err(LoadError { kind: ErrorKind::Module, errors }) => &errors[..],
        _ => &[],
    };
    sany::print(printer, &flags.spec, module_errors, sources);
    printer.for_tools(Code::ParsingEnd, "SANY finished.");

    printer.info(Code::Starting, &format!("Starting... ({})", now()));
    for warning in loader.warnings() {
        printer.warning(&located(&warning, sources));
    }
    plan.map_err(|refusal| refuse(refusal, printer, sources))
}

/// Prints why the spec did not load, and gives the exit code.
fn refuse(refusal: LoadError, printer: &Printer, sources: &Sources) -> u8 {
    if matches!(refusal.kind, ErrorKind::Module) {
        // The errors themselves are among the parser's lines.
        printer.error(Code::ParsingFailed, "Parsing or semantic analysis failed.");
    } else {
        for error in &refusal.errors {
            printer.error(Code::General, &located(error, sources));
        }
    }
    Report::from(refusal).verdict.exit_code()
}

/// The path of the configuration, which may not exist. TLC looks for it beside the spec too.
fn find_configuration(flags: &Flags) -> PathBuf {
    let mut named = match &flags.config {
        Some(path) => path.clone(),
        None => load::spec_path(&flags.spec).with_extension("cfg"),
    };
    let has_ending = named.extension().is_some_and(|ending| ending == "cfg" || ending == "tla");
    if !has_ending {
        named = format!("{}.cfg", named.display()).into();
    }

    let beside = flags.spec.with_file_name("").join(&named);
    let places = if flags.spec.is_absolute() {
        [&beside, &named]
    } else {
        [&named, &beside]
    };
    places.into_iter().find(|path| path.is_file()).unwrap_or(&named).clone()
}

/// TLC needs a configuration, and reads it before any module. If this one cannot be read or parsed,
/// prints why and gives the exit code.
fn check_configuration(path: &Path, printer: &Printer) -> Result<(), u8> {
    let text = match load::read_configuration(path) {
        Ok(text) => text,
        Err(error) => {
            printer.error(Code::ConfigurationUnread, &one_line(&error));
            return Err(UNCLASSIFIED);
        }
    };

    let mut sources = Sources::default();
    let file = sources.add(&path.to_string_lossy(), &text);
    if let Err(error) = syntax::parse_config(&text, file) {
        printer.error(Code::ConfigurationMalformed, &located(&error, &sources));
        return Err(UNCLASSIFIED);
    }
    Ok(())
}

/// The plan of the configuration, with the formulas that the flags add.
fn load(flags: &Flags, config: PathBuf, loader: &mut Loader) -> Loaded<Plan> {
    let mut options = Options {
        config: Some(config),
        no_deadlock: flags.no_deadlock,
        ..Options::default()
    };
    loader.open(Some(&flags.spec), &options)?;

    // A postcondition may be in a module that the spec does not extend. If so, load again with it.
    for Postcondition { module, operator } in &flags.postconditions {
        if !loader.is_in_scope(operator) {
            options.with.push(flags.spec.with_file_name(module));
        }
    }
    if !options.with.is_empty() {
        *loader = Loader::default();
        loader.open(Some(&flags.spec), &options)?;
    }

    let mut invariants = Vec::new();
    for text in &flags.invariants {
        let expr = loader.predicate("-inv", text)?;
        invariants.push(Named { name: text.clone(), expr });
    }
    let mut postconditions = Vec::new();
    for postcondition in &flags.postconditions {
        postconditions.push(loader.invariant("-postCondition", &postcondition.operator)?);
    }

    let needs_behaviour = flags.simulate || !invariants.is_empty();
    let mut plan = loader.plan(needs_behaviour)?;
    plan.invariants.extend(invariants);
    plan.postconditions.extend(postconditions);
    Ok(plan)
}
