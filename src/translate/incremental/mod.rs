//! Incrementalization: the answers to queries over a set that only grows are kept in variables of their own.

mod derived;
mod edits;
mod growth;
mod outline;
mod query;
mod ranges;
mod rewrite;
mod search;
mod term;

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::Module;
use outline::Outline;
use search::Search;

/// What a module has from the modules that it extends or instantiates.
pub struct Surroundings {
    /// All that are in scope at its end.
    pub names: Vec<String>,
    pub variables: Vec<String>,
    pub modules_with_variables: Vec<String>,
}

pub struct Incremental {
    pub text: String,
    /// A line for each new variable, and one for the invariant.
    pub additions: Vec<String>,
    pub left_alone: Vec<Diagnostic>,
}

/// The result is called `title`, if that is a name.
pub fn incremental(
    text: &str,
    module: &Module,
    surroundings: &Surroundings,
    title: Option<&str>,
) -> Result<Incremental, Diagnostic> {
    let outline = Outline::new(text, module, surroundings);
    if let Some(inherited) = surroundings.variables.iter().find(|variable| outline.unit_of(variable).is_none()) {
        return Err(Diagnostic::new(format!(
            "the variable `{inherited}` is declared in a module that this one extends"
        ))
        .at(module.name.span)
        .help("translate the module that has the variables and the actions, and extend the result"));
    }
    let (init, next) = outline.behaviour().ok_or_else(|| {
        Diagnostic::new("this module has no behaviour to make incremental")
            .at(module.name.span)
            .help("define `Init` and `Next`, or a formula such as `Spec == Start /\\ [][Step]_vars`")
    })?;
    let growth = |variable| Some((variable, outline.growth(variable, &init, next)?));
    let growths: Vec<_> = surroundings.variables.iter().map(String::as_str).filter_map(growth).collect();
    let search = Search::run(&outline, &growths, &init, next);
    let mut left_alone = search.left_alone.clone();
    if search.kept.is_empty() {
        let why = if growths.is_empty() { "no step has the form `v' = v \\cup ...`" } else { "no query can be kept" };
        let message = format!("no variable is added: {why}");
        left_alone.push(Diagnostic::warning("nothing-kept", message).at(module.name.span));
    }
    let growths: Vec<_> = growths.iter().filter_map(|growth| growth.1.as_ref().ok()).collect();
    let (text, additions) = rewrite::rewrite(&outline, &growths, search, title);
    Ok(Incremental { text, additions, left_alone })
}
