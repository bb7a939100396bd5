//! What to tell the author of a step that is not proved.

use super::expression::Callee;
use super::hints::{Hint, hidden_definitions};
use super::obligation::Purpose;
use super::selection::Task;
use super::steps::in_theorem;
use super::strategy::Verdict;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::core::{DefinitionId, Program};

/// An obligation that is not proved.
pub struct Failure {
    /// What failed and where, and what may cure it.
    pub diagnostic: Diagnostic,
    /// The text of the goal, and of each step that has changed it since.
    pub goal: Vec<Span>,
    /// The facts in use, each with its name, if it has one.
    pub facts: Vec<(Option<String>, Span)>,
    /// The definitions that it shows and does not expand.
    pub hidden: Vec<String>,
}

impl Failure {
    pub(super) fn new(
        program: &Program,
        task: &Task,
        verdict: &Verdict,
        hint: Option<&Hint>,
    ) -> Failure {
        let obligation = task.obligation;
        let step = in_theorem(program, &obligation.step, task.theorem);
        let (message, label) = message_and_label(&step, &obligation.purpose, verdict);

        let mut diagnostic = Diagnostic::new(message).label(obligation.span, label);
        diagnostic.help = match hint {
            Some(hint) => Some(advice(program, hint)),
            None => verdict.result.err().and_then(|it| it.explanation()).map(str::to_owned),
        };

        let goal = &obligation.goal;
        Failure {
            diagnostic,
            goal: [goal.span].into_iter().chain(goal.changes.iter().copied()).collect(),
            facts: obligation.facts.iter().map(|fact| (fact.label.clone(), fact.span)).collect(),
            hidden: hidden_definitions(obligation)
                .iter()
                .map(|it| full_name(program, it))
                .collect(),
        }
    }
}

fn message_and_label(step: &str, purpose: &Purpose, verdict: &Verdict) -> (String, String) {
    match purpose {
        Purpose::Claim => {
            let label = verdict.open_conjunct.map(|(at, count)| {
                format!("conjunct {at} of the {count} in its goal is the first that is open")
            });
            (format!("{step} is not proved"), label.unwrap_or_default())
        }
        Purpose::CitedFormula => (
            format!("a formula that {step} cites is not proved"),
            "this must follow from what is cited before it".to_owned(),
        ),
        Purpose::Assumption { theorem } => (
            format!("an assumption behind {theorem}, which {step} cites, is not proved"),
            "this is a fact only if its module's assumptions are true of the instance".to_owned(),
        ),
        Purpose::Misfit(why) => (format!("{step} is not a valid step"), why.clone()),
    }
}

fn advice(program: &Program, hint: &Hint) -> String {
    let fact = match hint {
        Hint::Expand(callee) => {
            return format!("it is proved if you add `{}` after DEF", full_name(program, callee));
        }
        Hint::Cite(fact) => fact,
    };
    match &fact.label {
        Some(label) => format!("it is proved if you also cite {label}"),
        None => {
            let place = program.sources.location(fact.span);
            format!("it is proved from what is stated at {place}: give that a name, and cite it")
        }
    }
}

/// The name by which to ask for a definition, which for one of an instance is like `I!Next`.
fn full_name(program: &Program, callee: &Callee) -> String {
    let mut id = callee.key.id;
    for &instance in &callee.key.instances {
        let mut all = (0..program.definitions.len() as u32).map(DefinitionId);
        let is_counterpart = |&other: &_| {
            program.instantiated(other).is_some_and(|it| (it.0, it.1) == (instance, id))
        };
        id = all.find(is_counterpart).unwrap_or(id);
    }
    program[id].name.clone()
}
