//! Incrementalization: the answers to queries over a set that only grows are kept in variables of
//! their own.
//!
//! `growth` finds the sets that only grow, `search` the queries over them that can be kept,
//! `rewrite` changes the module, and `intent` checks that the result reads as it was meant to.

mod behaviour;
mod derived;
mod environment;
mod forms;
mod growth;
mod intent;
mod naturals;
mod outline;
mod query;
mod ranges;
mod recognize;
mod rewrite;
mod scope;
mod search;
mod steps;
mod term;
mod unchanged;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::load::Surroundings;
use crate::syntax::ast::Module;
use crate::syntax::parse_module;
pub use environment::Environment;
use intent::Parsed;
use outline::Outline;
use rewrite::Rewritten;

/// A module made incremental, and what to tell its author.
pub struct Incremental {
    pub text: String,
    /// A line for each new variable, one for the invariant, and one for what must not be replaced.
    pub additions: Vec<String>,
    /// A warning for each query that no variable keeps.
    pub left_alone: Vec<Diagnostic>,
}

/// The incremental form of `module`, which was parsed from `text`. The result is called `title`, if
/// that is a name.
pub fn incremental(
    text: &str,
    module: &Module,
    surroundings: &Surroundings,
    environment: &Environment,
    title: Option<&str>,
) -> Result<Incremental, Diagnostic> {
    let outline = Outline::new(text, module, surroundings, environment);
    let at_name = module.name.span;

    let is_inherited = |variable: &&String| outline.unit_of(variable).is_none();
    if let Some(variable) = surroundings.variables.iter().find(is_inherited) {
        let message =
            format!("the variable `{variable}` is declared in a module that this one extends");
        let help =
            "translate the module that has the variables and the actions, and extend the result";
        return Err(Diagnostic::new(message).at(at_name).help(help));
    }

    let Some(behaviour) = outline.behaviour() else {
        let message = "this module has no behaviour to make incremental";
        let help = "define `Init` and `Next`, or `Spec == Start /\\ [][Step]_vars`, and let no \
             configuration replace them";
        return Err(Diagnostic::new(message).at(at_name).help(help));
    };

    let sets = outline.sets_added_to(&behaviour);
    let mut findings = search::search(&outline, &sets, &behaviour);
    let mut left_alone = std::mem::take(&mut findings.left_alone);
    if findings.kept.is_empty() {
        let why = if sets.is_empty() {
            "no step has the form `v' = v \\cup ...`"
        } else {
            "no query can be kept"
        };
        let message = format!("no variable is added: {why}");
        left_alone.push(Diagnostic::warning("nothing-kept", message).at(at_name));
    }

    let growths: Vec<_> = sets.iter().filter_map(|set| set.growth.as_ref().ok()).collect();
    let rewritten = rewrite::rewrite(&outline, &growths, findings, title);
    verify(Parsed { text, module }, &rewritten)?;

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

/// Refuses a result that does not parse, or that parses as other than the source with its changes.
fn verify(source: Parsed, rewritten: &Rewritten) -> Result<(), Diagnostic> {
    let text = &rewritten.text;
    let module = parse_module(text, source.module.span.file).map_err(|error| {
        unwritable(&format!("would not parse: {}", error.message), source.module.name.span)
    })?;

    let result = Parsed { text, module: &module };
    if let Some(misread) = intent::first_misread(source, &rewritten.changes, result) {
        return Err(unwritable("would give this definition another meaning", misread.name.span));
    }
    Ok(())
}
