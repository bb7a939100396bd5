//! Incrementalization: the answers to queries over a set that only grows are kept in variables of
//! their own.

mod derived;
mod edits;
mod environment;
mod growth;
mod intent;
mod outline;
mod query;
mod ranges;
mod rests;
mod rewrite;
mod scope;
mod search;
mod steps;
mod term;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::load::Surroundings;
use crate::syntax::ast::Module;
use crate::syntax::parse_module;
pub use environment::Environment;
use outline::Outline;
use search::Search;

pub struct Incremental {
    pub text: String,
    /// A line for each new variable, one for the invariant, and one for what must not be replaced.
    pub additions: Vec<String>,
    pub left_alone: Vec<Diagnostic>,
}

/// The result is called `title`, if that is a name.
pub fn incremental(
    text: &str,
    module: &Module,
    surroundings: &Surroundings,
    environment: &Environment,
    title: Option<&str>,
) -> Result<Incremental, Diagnostic> {
    let outline = Outline::new(text, module, surroundings, environment);
    if let Some(inherited) = surroundings
        .variables
        .iter()
        .find(|variable| outline.unit_of(variable).is_none())
    {
        return Err(Diagnostic::new(format!(
            "the variable `{inherited}` is declared in a module that this one extends"
        ))
        .at(module.name.span)
        .help(
            "translate the module that has the variables and the actions, and extend the result",
        ));
    }

    let parts = outline.behaviour().ok_or_else(|| {
        Diagnostic::new("this module has no behaviour to make incremental")
            .at(module.name.span)
            .help(
                "define `Init` and `Next`, or `Spec == Start /\\ [][Step]_vars`, and let no \
             configuration replace them",
            )
    })?;

    let growth = |variable| Some((variable, outline.growth(variable, &parts)?));
    let growths: Vec<_> =
        surroundings.variables.iter().map(String::as_str).filter_map(growth).collect();
    let search = Search::run(&outline, &growths, &parts.init, parts.next);
    let mut left_alone = search.left_alone.clone();
    if search.kept.is_empty() {
        let why = if growths.is_empty() {
            "no step has the form `v' = v \\cup ...`"
        } else {
            "no query can be kept"
        };
        let message = format!("no variable is added: {why}");
        left_alone.push(Diagnostic::warning("nothing-kept", message).at(module.name.span));
    }

    let growths: Vec<_> = growths.iter().filter_map(|growth| growth.1.as_ref().ok()).collect();
    let rewritten = rewrite::rewrite(&outline, &growths, search, title);

    let unparsed = |error: Diagnostic| {
        unwritable(&format!("would not parse: {}", error.message), module.name.span)
    };
    let result = parse_module(&rewritten.text, module.span.file).map_err(unparsed)?;
    if let Some(misread) =
        intent::first_misread((text, module), &rewritten.changes, (&rewritten.text, &result))
    {
        return Err(unwritable("would give this definition another meaning", misread.name.span));
    }

    Ok(Incremental {
        text: rewritten.text,
        additions: rewritten.additions,
        left_alone,
    })
}

/// The refusal to hand over a result that has this fault.
pub fn unwritable(fault: &str, at: Span) -> Diagnostic {
    Diagnostic::new(format!("nothing is written, because the incremental module {fault}")).at(at)
}
