//! What makes two runs searches of one model, so that one can go on from the other or work beside
//! it.

use crate::eval::{Override, Reach, inputs};
use crate::model::{Behaviour, Named, Plan};
use crate::resolve::core::{Builtin, Expr, ExprKind, Program, Symbol};

/// Each fact is what it is about, and what that is.
pub type ModelIdentity = Vec<(String, String)>;

/// The other facts are for people to read, and two models can have the same. Not every checkpoint
/// has this one.
const EXACT_SETTINGS: &str = "the checksum of the settings";

pub fn of(plan: &Plan, coverage: bool) -> ModelIdentity {
    let program = &*plan.program;
    let text = |expr: &Expr| {
        program.sources.text(expr.span).split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let name = |symbol| match symbol {
        Symbol::Declaration(id) => program[id].name.clone(),
        Symbol::Definition(id) if program[program[id].module].bundled => {
            format!("{}!{}", program[program[id].module].name, program[id].name)
        }
        Symbol::Definition(id) => program[id].name.clone(),
    };
    let said = |named: &Named| {
        if is_from_command_line(named) {
            text(&named.expr)
        } else {
            named.name.clone()
        }
    };
    let list = |all: &[Named]| all.iter().map(said).collect::<Vec<_>>().join(", ");

    let mut facts = ModelIdentity::new();
    for module in program
        .modules
        .iter()
        .filter(|module| !module.bundled && module.span.end > module.span.start)
    {
        let digest = inputs::digest(Some(program.sources.text(module.span).as_bytes()));
        facts.push((format!("the module {}", module.name), digest));
    }

    for (&symbol, replacement) in &plan.bindings.overrides {
        let row = |(keys, value): &(Vec<Expr>, Expr)| {
            format!("{} -> {}", keys.iter().map(text).collect::<Vec<_>>().join(", "), text(value))
        };
        let value = match replacement {
            Override::Value(value) => text(value),
            Override::Symbol(other) => name(*other),
            Override::Table(rows) => rows.iter().map(row).collect::<Vec<_>>().join("; "),
        };
        facts.push((name(symbol), value));
    }

    let mut chosen: Vec<String> =
        plan.bindings.choose_any.iter().map(|&id| program[id].name.clone()).collect();
    chosen.sort();
    let behaviour = match &plan.behaviour {
        Some(Behaviour::Specification(spec)) => said(spec),
        Some(Behaviour::Parts { init, next }) => format!("{} and {}", said(init), said(next)),
        None => String::new(),
    };
    let switch = |on: bool| if on { "on" } else { "off" }.to_owned();
    let settings = [
        ("the specification", behaviour),
        ("the list of variables", plan.variable_names().join(", ")),
        ("the list of invariants", list(&plan.invariants)),
        ("the list of properties", list(&plan.properties)),
        ("the list of constraints", list(&plan.constraints)),
        ("the list of action constraints", list(&plan.action_constraints)),
        ("the list of possibilities", list(&plan.possibilities)),
        ("the view", list(plan.view.as_slice())),
        ("the symmetry", list(plan.symmetry.as_slice())),
        ("the check for deadlock", switch(plan.check_deadlock)),
        ("--choose-any", chosen.join(", ")),
        ("--coverage", switch(coverage)),
        (EXACT_SETTINGS, inputs::digest(Some(exact_settings(plan).as_bytes()))),
    ];

    facts.extend(
        settings
            .into_iter()
            .filter(|fact| !fact.1.is_empty())
            .map(|(about, value)| (about.to_owned(), value)),
    );
    facts.sort();
    facts.dedup();
    facts
}

/// An expression from the command line is named after its option.
fn is_from_command_line(formula: &Named) -> bool {
    formula.name.starts_with("--")
}

/// The replacements and the options that name definitions, with nothing left out that tells two
/// meanings apart.
fn exact_settings(plan: &Plan) -> String {
    let program = &*plan.program;
    let name = |symbol| match symbol {
        Symbol::Declaration(id) => {
            let homes = program.modules.iter().filter(|module| module.declarations.contains(&id));
            format!(
                "{}!{}",
                homes.map(|module| &*module.name).min().unwrap_or_default(),
                program[id].name
            )
        }
        Symbol::Definition(id) => {
            format!("{}!{}", program[program[id].module].name, program[id].name)
        }
    };
    let mut lines = Vec::new();
    for (&symbol, replacement) in &plan.bindings.overrides {
        let value = match replacement {
            Override::Value(value) => exact_value(value, program),
            Override::Symbol(other) => format!("<- {}", name(*other)),
            Override::Table(rows) => {
                let cells = rows.iter().flat_map(|(keys, value)| keys.iter().chain([value]));
                cells.map(|cell| exact_value(cell, program)).collect::<Vec<_>>().join("; ")
            }
        };

        let may_be_instantiated =
            matches!(symbol, Symbol::Definition(_)) && !program.instances.is_empty();
        let reach = match plan.bindings.reach.get(&symbol).filter(|_| may_be_instantiated) {
            Some(Reach::Name) => "by name",
            Some(Reach::Aliases) => "by aliases",
            None => "everywhere",
        };
        lines.push(format!("{} {reach} {value}", name(symbol)));
    }

    lines.extend(
        plan.bindings
            .choose_any
            .iter()
            .map(|&id| format!("any {}", name(Symbol::Definition(id)))),
    );
    let typed = plan.invariants.iter().filter(|invariant| is_from_command_line(invariant));
    lines.extend(typed.map(|invariant| exact_value(&invariant.expr, program)));
    lines.sort();
    lines.join("\n")
}

fn exact_value(value: &Expr, program: &Program) -> String {
    match &*value.kind {
        ExprKind::ModelValue(name) => format!("the model value {name}"),
        ExprKind::Builtin(Builtin::Set, items) => {
            format!("{:?}", items.iter().map(|item| exact_value(item, program)).collect::<Vec<_>>())
        }
        _ => program.sources.text(value.span).to_owned(),
    }
}

/// Such as "N is 3 there and 4 here". Nothing if they are the same.
pub fn differences(here: &ModelIdentity, there: &ModelIdentity) -> Option<String> {
    let said = |facts: &ModelIdentity, about: &str| {
        let values: Vec<&str> = facts
            .iter()
            .filter(|fact| fact.0 == about)
            .map(|fact| fact.1.as_str())
            .collect();
        if values.is_empty() {
            "absent".to_owned()
        } else {
            values.join(" and ")
        }
    };
    let mut subjects: Vec<&str> = here.iter().chain(there).map(|fact| fact.0.as_str()).collect();
    subjects.retain(|&about| about != EXACT_SETTINGS);
    subjects.sort_unstable();
    subjects.dedup();
    let compared = subjects.into_iter().map(|about| (about, said(there, about), said(here, about)));
    let sentences: Vec<String> = compared
        .filter(|(_, a, b)| a != b)
        .map(|(about, a, b)| format!("{about} is {a} there and {b} here"))
        .collect();
    if !sentences.is_empty() {
        return Some(sentences.join("; "));
    }

    let is_known_there = there.iter().any(|fact| fact.0 == EXACT_SETTINGS);
    let is_other = is_known_there && said(there, EXACT_SETTINGS) != said(here, EXACT_SETTINGS);
    is_other.then(|| {
        "a constant, a replacement or --choose-any looks the same there but means \
             something else"
            .to_owned()
    })
}
