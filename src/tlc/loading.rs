//! Loading a spec as TLC would find it, and its errors in the words of TLC's parser.

use std::path::{Path, PathBuf};

use super::flags::Flags;
use super::messages::{Code, Place, Printer, module};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileId, Sources};
use crate::load::{self, ErrorKind, Loaded, Loader, Options, Refusal};
use crate::model::{Named, Plan};
use crate::report::Report;
use crate::syntax;

/// TLC's exit code for an error that has no code of its own.
const UNCLASSIFIED: u8 = 255;

/// A message on one line, with its help, unless that is about an option which `tlc` lacks.
pub fn text(diagnostic: &Diagnostic) -> String {
    let help = diagnostic
        .help
        .iter()
        .filter(|help| !help.contains(" --") || help.contains("--allow-io"));
    let help = help.map(|help| format!(" ({help})"));
    (diagnostic.message.clone() + &help.collect::<String>()).replace('\n', " ")
}

/// The same, with its place.
pub fn located(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let place = diagnostic.span().map(|span| format!("\nAt {}", sources.location(span)));
    text(diagnostic) + &place.unwrap_or_default()
}

/// Prints what is read, and the time. On failure it has printed why, and gives the exit code.
pub fn plan(flags: &Flags) -> Result<Plan, u8> {
    let printer = &flags.printer;
    let config = configuration(flags)?;
    printer.for_tools(Code::ParsingStart, "Starting SANY...");
    let mut loader = Loader::default();
    let plan = load(flags, config, &mut loader);
    let (sources, errors) = match &plan {
        Err(Refusal { kind: ErrorKind::Module, errors }) => (loader.sources(), &errors[..]),
        _ => (loader.sources(), &[][..]),
    };
    parsing(printer, &flags.spec, errors, sources);
    printer.for_tools(Code::ParsingEnd, "SANY finished.");
    printer.info(Code::Starting, &format!("Starting... ({})", super::messages::now()));
    loader
        .warnings()
        .iter()
        .for_each(|warning| printer.warning(&located(warning, sources)));
    plan.map_err(|refusal| {
        match refusal.kind {
            ErrorKind::Module => {
                printer.error(Code::ParsingFailed, "Parsing or semantic analysis failed.")
            }
            _ => refusal
                .errors
                .iter()
                .for_each(|error| printer.error(Code::General, &located(error, sources))),
        }
        Report::from(refusal).verdict.exit_code()
    })
}

/// TLC needs one, looks for it beside the spec too, and reads it first.
fn configuration(flags: &Flags) -> Result<PathBuf, u8> {
    let named = flags
        .config
        .clone()
        .unwrap_or_else(|| load::spec_path(&flags.spec).with_extension("cfg"));
    let whole = named.extension().is_some_and(|ending| ending == "cfg" || ending == "tla");
    let named = if whole {
        named
    } else {
        format!("{}.cfg", named.display()).into()
    };
    let beside = flags.spec.with_file_name("").join(&named);
    let places = if flags.spec.is_absolute() {
        [&beside, &named]
    } else {
        [&named, &beside]
    };
    let path = places.into_iter().find(|path| path.is_file()).unwrap_or(&named);
    let refuse = |code, text: String| {
        flags.printer.error(code, &text);
        UNCLASSIFIED
    };
    let content = load::read_configuration(path)
        .map_err(|error| refuse(Code::ConfigurationUnread, text(&error)))?;
    let mut sources = Sources::default();
    let parsed = syntax::parse_config(&content, sources.add(&path.to_string_lossy(), &content));
    parsed
        .map(|_| path.clone())
        .map_err(|error| refuse(Code::ConfigurationMalformed, located(&error, &sources)))
}

fn load(flags: &Flags, config: PathBuf, loader: &mut Loader) -> Loaded<Plan> {
    let mut options = Options {
        config: Some(config),
        no_deadlock: flags.no_deadlock,
        ..Options::default()
    };
    loader.open(Some(&flags.spec), &options)?;
    let outside = flags
        .postconditions
        .iter()
        .filter(|(_, operator)| !loader.is_in_scope(operator));
    options.with = outside.map(|(module, _)| flags.spec.with_file_name(module)).collect();
    if !options.with.is_empty() {
        *loader = Loader::default();
        loader.open(Some(&flags.spec), &options)?;
    }

    let invariant = |text: &String| {
        Ok(Named {
            name: text.clone(),
            expr: loader.predicate("-inv", text)?,
        })
    };
    let invariants: Vec<Named> = flags.invariants.iter().map(invariant).collect::<Loaded<_>>()?;
    let postconditions = flags
        .postconditions
        .iter()
        .map(|(_, operator)| loader.invariant("-postCondition", operator));
    let postconditions: Vec<Named> = postconditions.collect::<Loaded<_>>()?;
    let mut plan = loader.plan(flags.simulate || !invariants.is_empty())?;
    plan.invariants.extend(invariants);
    plan.postconditions.extend(postconditions);
    Ok(plan)
}

/// An editor takes a message to be about the file that was named last.
fn parsing(printer: &Printer, spec: &Path, errors: &[Diagnostic], sources: &Sources) {
    let is_module = |path: &&Path| {
        load::is_latex(path) || path.extension().is_some_and(|ending| ending == "tla")
    };
    let files = sources
        .all()
        .map(|source| Path::new(&*source.name))
        .filter(is_module)
        .filter(|path| path.is_file());
    let mut files: Vec<&Path> = files.collect();
    files.dedup();
    let announce = |path: &Path| {
        printer.line(&format!(
            "Parsing file {}",
            std::path::absolute(path).as_deref().unwrap_or(path).display()
        ));
    };
    let unparsed = errors.iter().find_map(|error| {
        let source = sources.get(error.span()?.file);
        let path = *files.iter().find(|path| **path == Path::new(&*source.name))?;
        syntax::parse_module(&source.text, FileId::default())
            .err()
            .zip(error.span())
            .map(|it| (error, it.1, path))
    });

    files
        .iter()
        .filter(|&&path| unparsed.is_none_or(|it| it.2 != path))
        .for_each(|path| announce(path));
    if let Some((error, span, path)) = unparsed {
        let (line, column) = sources.position(span);
        announce(path);
        printer.line(&format!(
            "***Parse Error***\n{} at line {line}, column {column} of module {}\n",
            text(error),
            module(path)
        ));
        return printer
            .line(&format!("Fatal errors while parsing TLA+ spec in file {}", module(spec)));
    }

    let processing = |name: &str| printer.line(&format!("Semantic processing of module {name}"));
    files.iter().rev().for_each(|path| processing(&module(path)));
    let mut current = module(spec);
    if !errors.is_empty() {
        if files.is_empty() {
            announce(&load::spec_path(spec));
        }
        printer.line(&format!("Semantic errors:\n\n*** Errors: {}\n", errors.len()));
    }

    for error in errors {
        let place = error.span().map(|span| Place::of(span, sources));
        if let Some(place) = place.as_ref().filter(|place| place.module != current) {
            current.clone_from(&place.module);
            processing(&current);
        }
        let place = place.map_or("Unknown location".to_owned(), |place| place.to_string());
        printer.line(&format!("{place}\n\n{}\n", text(error)));
    }
}
