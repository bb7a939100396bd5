//! The lines of SANY, TLC's parser: the files that were read, and their errors. An editor takes an
//! error to be about the file or module that was named last, so the order of the lines matters.

use std::path::Path;

use super::messages::{Place, Printer, module_name, one_line};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileId, Sources, Span};
use crate::{load, syntax};

/// Prints the files that were read for `spec`, and the errors in their modules.
pub fn print(printer: &Printer, spec: &Path, errors: &[Diagnostic], sources: &Sources) {
    let files = module_files(sources);

    // The file with a syntax error is named last, and nothing is processed after it.
    if let Some(unparsed) = errors.iter().find_map(|error| as_syntax_error(error, &files, sources))
    {
        for &path in files.iter().filter(|&&path| path != unparsed.path) {
            announce_file(printer, path);
        }
        print_syntax_error(printer, spec, &unparsed, sources);
        return;
    }

    for path in &files {
        announce_file(printer, path);
    }
    for path in files.iter().rev() {
        announce_module(printer, &module_name(path));
    }

    if !errors.is_empty() {
        // Even a spec that could not be read is named, for its errors to be about something.
        if files.is_empty() {
            announce_file(printer, &load::spec_path(spec));
        }
        print_semantic_errors(printer, spec, errors, sources);
    }
}

/// The sources that are files of modules, which leaves out configurations and bundled modules.
fn module_files(sources: &Sources) -> Vec<&Path> {
    let mut files = Vec::new();
    for source in sources.all() {
        let path = Path::new(&*source.name);
        let is_module = load::is_latex(path) || path.extension().is_some_and(|it| it == "tla");
        if is_module && path.is_file() {
            files.push(path);
        }
    }
    files.dedup();
    files
}

/// An error in a file that does not parse.
struct SyntaxError<'a> {
    error: &'a Diagnostic,
    span: Span,
    path: &'a Path,
}

/// The error as one of syntax, if it is in one of `files` and that file does not parse.
fn as_syntax_error<'a>(
    error: &'a Diagnostic,
    files: &[&'a Path],
    sources: &Sources,
) -> Option<SyntaxError<'a>> {
    let span = error.span()?;
    let source = sources.get(span.file);
    let path = *files.iter().find(|path| **path == Path::new(&*source.name))?;

    match syntax::parse_module(&source.text, FileId::default()) {
        Ok(_) => None,
        Err(_) => Some(SyntaxError { error, span, path }),
    }
}

fn print_syntax_error(printer: &Printer, spec: &Path, unparsed: &SyntaxError, sources: &Sources) {
    let message = one_line(unparsed.error);
    let (line, column) = sources.position(unparsed.span);
    let module = module_name(unparsed.path);

    announce_file(printer, unparsed.path);
    printer.line(&format!(
        "***Parse Error***\n{message} at line {line}, column {column} of module {module}\n"
    ));
    printer.line(&format!("Fatal errors while parsing TLA+ spec in file {}", module_name(spec)));
}

fn print_semantic_errors(printer: &Printer, spec: &Path, errors: &[Diagnostic], sources: &Sources) {
    printer.line(&format!("Semantic errors:\n\n*** Errors: {}\n", errors.len()));

    let mut named_last = module_name(spec);
    for error in errors {
        let message = one_line(error);
        let Some(span) = error.span() else {
            printer.line(&format!("Unknown location\n\n{message}\n"));
            continue;
        };

        let place = Place::of(span, sources);
        if place.module != named_last {
            announce_module(printer, &place.module);
            named_last.clone_from(&place.module);
        }
        printer.line(&format!("{place}\n\n{message}\n"));
    }
}

fn announce_file(printer: &Printer, path: &Path) {
    let absolute = std::path::absolute(path);
    printer.line(&format!("Parsing file {}", absolute.as_deref().unwrap_or(path).display()));
}

fn announce_module(printer: &Printer, name: &str) {
    printer.line(&format!("Semantic processing of module {name}"));
}
