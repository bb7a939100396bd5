//! Message invariants, derived from the actions that send the messages. The steps here only guess;
//! a guess is kept if the solver shows it inductive together with the others.
//!
//! There are three steps. `increment` finds what each action adds to a set that only grows,
//! `analyze` what is true of such a message when it is added, and `integrate` what may stay true.

mod analyze;
mod formula;
mod increment;
mod integrate;
mod lesson;
mod message_type;
mod normal;
mod read;
mod write;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::base::diagnostic::Diagnostic;
use crate::model::{Behaviour, Named, Plan};
pub use crate::prove::finite::GuessStatus;
use crate::prove::finite::{Guess, ProofResult, Prover};
use crate::resolve::core::{Expr, Program};
use formula::Name;
use increment::{Branch, Increment};
use integrate::Subject;
pub use lesson::{Candidate, Lesson, Method};
use message_type::MessageType;
use read::Reader;
use write::Writer;

/// The candidate invariants for each type of message, none of them checked yet.
pub fn lessons(plan: &Plan, behaviour: &Behaviour) -> Result<Vec<Lesson>, Diagnostic> {
    let (Behaviour::Specification(named) | Behaviour::Parts { next: named, .. }) = behaviour;
    let whole = Reader::new(plan).formula(&named.expr);
    let next = increment::next_state_relation(&whole).unwrap_or(&whole);

    let mut growing = Vec::new();
    let mut types = Vec::new();
    for GrowingSet { variable, increments } in growing_sets(plan, &increment::branches(next))? {
        types.extend(MessageType::group(&variable, increments));
        growing.push(variable);
    }

    let message = Name::new("m");
    let clocks = analyze::clocks(types.iter().flat_map(|found| &found.increments), &message);
    let defined = top_level_names(&plan.program);

    let mut lessons = Vec::new();
    for found in types {
        let subject = Subject {
            own_clocks: clocks.iter().filter(|clock| found.has_field(clock)).cloned().collect(),
            variable: found.variable,
            message: message.clone(),
            tag: found.tag,
            growing: &growing,
            clocks: &clocks,
        };
        lessons.push(Lesson::new(&subject, &found.increments, &Writer::new(&defined)));
    }
    Ok(lessons)
}

/// Settles the status of each candidate, given its formula if it has one. Returns the plan's own
/// invariants that are not inductive, each with the action that breaks it.
pub fn select(
    prover: &mut Prover,
    behaviour: &Behaviour,
    types: Option<&Named>,
    lessons: &mut [Lesson],
    formulas: &[Option<Expr>],
) -> ProofResult<Vec<(String, String)>> {
    let mut formulas = formulas.iter();
    let mut groups = Vec::new();
    for lesson in lessons {
        let mut group = Vec::new();
        for (candidate, formula) in lesson.candidates.iter_mut().zip(formulas.by_ref()) {
            let Some(formula) = formula else { continue };
            group.push(Guess {
                formula,
                // An inferred type is not written out, so what only it says of the fields must be.
                is_needed: types.is_none() && candidate.method == Method::Fields,
                status: &mut candidate.status,
            });
        }
        groups.push(group);
    }

    prover.select(behaviour, types, groups)
}

/// A variable that some action adds to, and that none takes anything out of.
struct GrowingSet {
    variable: Rc<str>,
    increments: Vec<Increment>,
}

/// The variables that only grow. If there is none, the error says of each variable why not.
fn growing_sets(plan: &Plan, branches: &[Branch]) -> Result<Vec<GrowingSet>, Diagnostic> {
    let help = "derive needs a variable that every action leaves unchanged or adds to, as in \
         `sent' = sent \\cup {m}`";
    let mut refusal = Diagnostic::new("no set variable of this spec only grows").help(help);

    let mut sets = Vec::new();
    for &variable in &plan.bindings.variables {
        let declared = &plan.program[variable];
        match increment::increments(branches, &declared.name) {
            Ok(increments) if increments.is_empty() => {
                refusal = refusal.label(declared.span, "no action adds to it");
            }
            Ok(increments) => {
                sets.push(GrowingSet {
                    variable: declared.name.as_str().into(),
                    increments,
                });
            }
            Err(branch) => {
                let fault = format!("{} does more than add to it", branch.name());
                refusal = refusal.label(declared.span, fault);
            }
        }
    }

    if sets.is_empty() { Err(refusal) } else { Ok(sets) }
}

/// The names that are declared, or defined outside any LET.
fn top_level_names(program: &Program) -> FxHashSet<String> {
    let definitions = program.definitions.iter().filter(|definition| !definition.nested);
    let defined = definitions.map(|definition| definition.name.clone());
    let declared = program.declarations.iter().map(|declaration| declaration.name.clone());
    defined.chain(declared).collect()
}
