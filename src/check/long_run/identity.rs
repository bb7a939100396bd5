//! What makes two runs searches of one model, so that one can go on from the other or work beside
//! it.

use crate::eval::{Override, Reach, inputs};
use crate::model::{Behaviour, Named, Plan};
use crate::resolve::core::{Builtin, Expr, ExprKind, Program, Symbol};

/// Some subjects, such as a constant or "the view", each with its value in words.
pub type ModelIdentity = Vec<(String, String)>;

/// The subject that tells two models apart when the others, which are for people to read, are the
/// same. Not every checkpoint has it.
const EXACT_SETTINGS: &str = "the checksum of the settings";

/// The identity of the model in a plan: its modules, its replacements and its other settings.
pub fn of(plan: &Plan, coverage: bool) -> ModelIdentity {
    let program = &*plan.program;
    let mut identity = ModelIdentity::new();

    for module in program.modules.iter() {
        let has_text = module.span.end > module.span.start;
        if has_text && !module.bundled {
            let digest = inputs::digest(Some(program.sources.text(module.span).as_bytes()));
            identity.push((format!("the module {}", module.name), digest));
        }
    }

    for (&symbol, replacement) in &plan.bindings.overrides {
        identity.push((short_name(symbol, program), replacement_text(replacement, program)));
    }

    for (subject, value) in settings(plan, coverage) {
        if !value.is_empty() {
            identity.push((subject.to_owned(), value));
        }
    }

    identity.sort();
    identity.dedup();
    identity
}

/// How two identities differ, such as "N is 3 there and 4 here". `None` if they are the same.
pub fn differences(here: &ModelIdentity, there: &ModelIdentity) -> Option<String> {
    let mut subjects: Vec<&str> =
        here.iter().chain(there).map(|(subject, _)| subject.as_str()).collect();
    subjects.retain(|&subject| subject != EXACT_SETTINGS);
    subjects.sort_unstable();
    subjects.dedup();

    let mut sentences = Vec::new();
    for subject in subjects {
        let theirs = value_of(there, subject);
        let ours = value_of(here, subject);
        if theirs != ours {
            sentences.push(format!("{subject} is {theirs} there and {ours} here"));
        }
    }
    if !sentences.is_empty() {
        return Some(sentences.join("; "));
    }

    let has_checksum = there.iter().any(|(subject, _)| subject == EXACT_SETTINGS);
    if has_checksum && value_of(there, EXACT_SETTINGS) != value_of(here, EXACT_SETTINGS) {
        let message = "a constant, a replacement or --choose-any looks the same there but means \
             something else";
        return Some(message.to_owned());
    }
    None
}

/// What an identity says of a subject, which it may have any number of times.
fn value_of(identity: &ModelIdentity, subject: &str) -> String {
    let entries = identity.iter().filter(|(other, _)| other == subject);
    let values: Vec<&str> = entries.map(|(_, value)| value.as_str()).collect();
    if values.is_empty() {
        "absent".to_owned()
    } else {
        values.join(" and ")
    }
}

/// The value of a switch in an identity.
pub fn on_or_off(is_on: bool) -> String {
    if is_on { "on" } else { "off" }.to_owned()
}

/// The subjects other than modules and replacements. One that the plan lacks has an empty value.
fn settings(plan: &Plan, coverage: bool) -> Vec<(&'static str, String)> {
    let program = &*plan.program;
    let describe = |formula: &Named| {
        if is_from_command_line(formula) {
            one_line(&formula.expr, program)
        } else {
            formula.name.clone()
        }
    };
    let list = |formulas: &[Named]| formulas.iter().map(describe).collect::<Vec<_>>().join(", ");

    let behaviour = match &plan.behaviour {
        Some(Behaviour::Specification(spec)) => describe(spec),
        Some(Behaviour::Parts { init, next }) => {
            format!("{} and {}", describe(init), describe(next))
        }
        None => String::new(),
    };
    let mut chosen: Vec<String> =
        plan.bindings.choose_any.iter().map(|&id| program[id].name.clone()).collect();
    chosen.sort();

    vec![
        ("the specification", behaviour),
        ("the list of variables", plan.variable_names().join(", ")),
        ("the list of invariants", list(&plan.invariants)),
        ("the list of properties", list(&plan.properties)),
        ("the list of constraints", list(&plan.constraints)),
        ("the list of action constraints", list(&plan.action_constraints)),
        ("the list of possibilities", list(&plan.possibilities)),
        ("the view", list(plan.view.as_slice())),
        ("the symmetry", list(plan.symmetry.as_slice())),
        ("the check for deadlock", on_or_off(plan.check_deadlock)),
        ("--choose-any", chosen.join(", ")),
        ("--coverage", on_or_off(coverage)),
        (EXACT_SETTINGS, inputs::digest(Some(exact_settings(plan).as_bytes()))),
    ]
}

/// Whether a formula was typed as an option, after which it is then named.
fn is_from_command_line(formula: &Named) -> bool {
    formula.name.starts_with("--")
}

/// What a symbol is replaced by, for people to read.
fn replacement_text(replacement: &Override, program: &Program) -> String {
    match replacement {
        Override::Value(value) => one_line(value, program),
        Override::Symbol(other) => short_name(*other, program),
        Override::Table(rows) => {
            let mut texts = Vec::new();
            for (keys, value) in rows.iter() {
                let keys: Vec<String> = keys.iter().map(|key| one_line(key, program)).collect();
                texts.push(format!("{} -> {}", keys.join(", "), one_line(value, program)));
            }
            texts.join("; ")
        }
    }
}

/// The text of an expression, with one space for each run of white space.
fn one_line(expr: &Expr, program: &Program) -> String {
    program.sources.text(expr.span).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A symbol's name, with its module only if that is a bundled one.
fn short_name(symbol: Symbol, program: &Program) -> String {
    match symbol {
        Symbol::Declaration(id) => program[id].name.clone(),
        Symbol::Definition(id) if program[program[id].module].bundled => {
            qualified_name(symbol, program)
        }
        Symbol::Definition(id) => program[id].name.clone(),
    }
}

/// A symbol's name, after that of its module.
fn qualified_name(symbol: Symbol, program: &Program) -> String {
    match symbol {
        Symbol::Declaration(id) => {
            let modules = program.modules.iter().filter(|module| module.declarations.contains(&id));
            let module = modules.map(|module| &*module.name).min().unwrap_or_default();
            format!("{module}!{}", program[id].name)
        }
        Symbol::Definition(id) => {
            format!("{}!{}", program[program[id].module].name, program[id].name)
        }
    }
}

/// The replacements and the options that name definitions, with nothing left out that tells two
/// meanings apart.
fn exact_settings(plan: &Plan) -> String {
    let program = &*plan.program;
    let mut lines = Vec::new();

    for (&symbol, replacement) in &plan.bindings.overrides {
        let name = qualified_name(symbol, program);
        let value = exact_replacement(replacement, program);
        lines.push(format!("{name} {} {value}", reach_of(symbol, plan)));
    }

    for &id in plan.bindings.choose_any.iter() {
        lines.push(format!("any {}", qualified_name(Symbol::Definition(id), program)));
    }

    for invariant in plan.invariants.iter().filter(|invariant| is_from_command_line(invariant)) {
        lines.push(exact_value(&invariant.expr, program));
    }

    lines.sort();
    lines.join("\n")
}

/// How far the replacement of a symbol reaches. That matters only for a definition that may be
/// instantiated.
fn reach_of(symbol: Symbol, plan: &Plan) -> &'static str {
    let may_be_instantiated =
        matches!(symbol, Symbol::Definition(_)) && !plan.program.instances.is_empty();
    match plan.bindings.reach.get(&symbol) {
        Some(Reach::Name) if may_be_instantiated => "by name",
        Some(Reach::Aliases) if may_be_instantiated => "by aliases",
        _ => "everywhere",
    }
}

fn exact_replacement(replacement: &Override, program: &Program) -> String {
    match replacement {
        Override::Value(value) => exact_value(value, program),
        Override::Symbol(other) => format!("<- {}", qualified_name(*other, program)),
        Override::Table(rows) => {
            let cells = rows.iter().flat_map(|(keys, value)| keys.iter().chain([value]));
            cells.map(|cell| exact_value(cell, program)).collect::<Vec<_>>().join("; ")
        }
    }
}

/// The text of a value, in which a model value differs from a definition of the same name.
fn exact_value(value: &Expr, program: &Program) -> String {
    match &*value.kind {
        ExprKind::ModelValue(name) => format!("the model value {name}"),
        ExprKind::Builtin(Builtin::Set, items) => {
            let items: Vec<String> = items.iter().map(|item| exact_value(item, program)).collect();
            format!("{items:?}")
        }
        _ => program.sources.text(value.span).to_owned(),
    }
}
