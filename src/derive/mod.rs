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
mod range;
mod read;
mod types;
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
pub use integrate::Purpose;
use integrate::Subject;
pub use lesson::{Candidate, Lesson, Method, Omission};
use message_type::MessageType;
use read::Reader;
use types::Ranges;
use write::Writer;

/// The most ways through a next-state relation that guesses are made from.
const MAX_BRANCHES: usize = 20_000;

/// A spec, read for guessing.
pub struct Guesser<'a> {
    plan: &'a Plan,
    /// The branches of its next-state relation.
    branches: Vec<Branch>,
    /// Those of its initial predicate.
    initial: Vec<Branch>,
    ranges: Ranges,
    /// The names that a bound one must not take.
    defined: FxHashSet<String>,
}

impl<'a> Guesser<'a> {
    /// Reads a spec. It fails if the next-state relation has too many branches to go through.
    pub fn new(plan: &'a Plan, behaviour: &Behaviour) -> Result<Guesser<'a>, Diagnostic> {
        let (init, next) = match behaviour {
            Behaviour::Specification(spec) => (spec, spec),
            Behaviour::Parts { init, next } => (init, next),
        };
        let reader = Reader::new(plan);
        let whole = reader.formula(&next.expr);
        let relation = increment::next_state_relation(&whole).unwrap_or(&whole);
        if increment::branch_count(relation) > MAX_BRANCHES {
            let message = format!("the next-state relation has more than {MAX_BRANCHES} branches");
            return Err(Diagnostic::new(message).at(next.expr.span));
        }

        let branches = increment::branches(relation);
        let initial = increment::initial_branches(&reader.formula(&init.expr));
        let ranges = Ranges::infer(&plan.variable_names(), &[&initial[..], &branches].concat());
        Ok(Guesser {
            plan,
            branches,
            initial,
            ranges,
            defined: top_level_names(&plan.program),
        })
    }

    /// The conjuncts of a guess at a type invariant, each as TLA+. A variable whose range is not
    /// found has none. `integers` names the set for the integers that no constant set holds.
    pub fn type_conjuncts(&self, integers: &str) -> Vec<String> {
        let writer = Writer::new(&self.defined);
        self.ranges
            .conjuncts(integers)
            .iter()
            .map(|conjunct| writer.block(conjunct))
            .collect()
    }

    /// The same as one formula, if it gives each variable a range.
    pub fn type_invariant(&self, integers: &str) -> Option<String> {
        let conjuncts = self.ranges.conjuncts(integers);
        let is_whole = conjuncts.len() == self.ranges.variables.len();
        is_whole.then(|| Writer::new(&self.defined).block(&normal::conjunction(conjuncts)))
    }

    /// The candidate invariants for each type of message, none of them checked yet.
    pub fn lessons(&self, purpose: Purpose) -> Result<Vec<Lesson>, Diagnostic> {
        let mut growing = Vec::new();
        let mut types = Vec::new();
        for GrowingSet { variable, increments } in growing_sets(self.plan, &self.branches)? {
            let initial = increment::initial_increments(&self.initial, &variable);
            types.extend(MessageType::group(&variable, [increments, initial].concat()));
            growing.push(variable);
        }

        let message = Name::new("m");
        let clocks = analyze::clocks(types.iter().flat_map(|found| &found.increments), &message);
        let writer = Writer::new(&self.defined);

        let mut lessons = Vec::new();
        for found in types {
            let subject = Subject {
                own_clocks: clocks.iter().filter(|clock| found.has_field(clock)).cloned().collect(),
                variable: found.variable,
                message: message.clone(),
                tag: found.tag,
                growing: &growing,
                clocks: &clocks,
                purpose,
            };
            let mut lesson = Lesson::new(&subject, &found.increments, &writer);
            for (name, range) in &self.ranges.variables {
                if purpose == Purpose::AllSizes && *name == subject.variable {
                    lesson.candidates.extend(lesson::keys(&subject, &range.elements(), &writer));
                }
            }
            lessons.push(lesson);
        }
        Ok(lessons)
    }
}

/// Settles the status of each candidate, given its formula if it has one. Returns the plan's own
/// invariants that are not inductive, each with the action that breaks it.
pub fn select(
    prover: &mut Prover,
    behaviour: &Behaviour,
    types: Option<&Named>,
    is_type_inferred: bool,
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
                // The result may be used with another type than the one that was inferred.
                is_needed: is_type_inferred && candidate.method == Method::Fields,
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
