//! `prove --inv`: that an invariant holds for all values of the constants.

use std::time::Instant;

use super::{Prove, write_scripts};
use crate::base::diagnostic::Diagnostic;
use crate::cli::render::derive::why_it_lasts;
use crate::cli::render::proof::{Fact, Findings};
use crate::derive::{Guesser, Method, Purpose};
use crate::load::{self, ErrorKind, Loaded, Loader};
use crate::model::{Named, Plan};
use crate::prove::unbounded::{self, Question};

impl Prove {
    /// Loads the spec, and tries to prove its invariants.
    pub(super) fn prove_invariants(
        &self,
        loader: &mut Loader,
        started: Instant,
    ) -> Loaded<Findings> {
        let solvers = self.solvers(started)?;
        let (question, facts) = self.question(loader)?;

        let outcome = unbounded::prove(&question, &solvers, &self.options.run());
        let mut outcome = outcome.map_err(|error| ErrorKind::Configuration.of(error))?;

        if let Some(folder) = &self.emit {
            let obligations = outcome.obligations.iter();
            let scripts =
                obligations.map(|it| (it.title(), it.solver.is_some(), it.script(&solvers)));
            write_scripts(scripts, folder).map_err(|error| ErrorKind::System.of(error))?;
        }

        outcome.warnings.splice(..0, loader.warnings());
        outcome
            .assumed
            .extend(self.options.load.constants.iter().map(|it| format!("{it}, by --const")));
        Ok(Findings {
            invariants: self.options.load.invariants.clone(),
            goal: self.implies.clone(),
            facts,
            outcome,
            lacks_z3: !solvers.has_z3(),
            is_late: solvers.is_late(),
        })
    }

    /// Loads the spec, and makes the guesses that may help. Each has a fact, which describes it.
    fn question(&self, loader: &mut Loader) -> Loaded<(Question, Vec<Fact>)> {
        let options = load::Options {
            for_all_constants: true,
            ..self.options.load.options()
        };
        loader.open(Some(&self.spec.path), &options)?;
        let goal = self.implies.as_ref().map(|it| loader.invariant("--implies", it)).transpose()?;

        let needs_behaviour = true;
        let plan = loader.plan(needs_behaviour)?;
        let Some(behaviour) = plan.behaviour.clone() else {
            return Err(ErrorKind::Configuration.of(Diagnostic::new("the spec has no behaviour")));
        };

        // With a goal, the invariants are the user's argument for it, and get only their types.
        let mut facts = Vec::new();
        let mut range = None;
        if let Ok(guesser) = Guesser::new(&plan, &behaviour) {
            facts.extend(type_facts(&guesser));
            facts.extend(goal.is_none().then(|| message_facts(&guesser)).into_iter().flatten());
            range = guesser.type_invariant("Int");
        }

        // What is proved is the very text that is printed.
        let mut parsed = |name: &str, text: &str| {
            let expr = loader.predicate("a derived formula", text).ok()?;
            Some(Named { name: name.to_owned(), expr })
        };
        let range = range.and_then(|text| parsed("the inferred type", &text));
        let guess = |fact: Fact| Some((parsed(&fact.name, &fact.text)?, fact));
        let (guesses, facts) = facts.into_iter().filter_map(guess).unzip();

        let plan = Plan { program: loader.bare_plan().program, ..plan };
        Ok((Question { plan, behaviour, goal, guesses, range }, facts))
    }
}

/// Guesses at the range of each variable.
fn type_facts(guesser: &Guesser) -> Vec<Fact> {
    let texts = ["Nat", "Int"].into_iter().flat_map(|integers| guesser.type_conjuncts(integers));
    let fact = |text| Fact {
        name: "the inferred type".to_owned(),
        heading: "What the variables hold".to_owned(),
        why: "No action gives it anything else.".to_owned(),
        text,
    };
    texts.map(fact).collect()
}

/// Guesses at what each message certifies. A spec with no history of messages has none.
fn message_facts(guesser: &Guesser) -> Vec<Fact> {
    let mut facts = Vec::new();
    for lesson in guesser.lessons(Purpose::AllSizes).unwrap_or_default() {
        let subject = match &lesson.tag {
            Some(tag) => format!("a message of type {tag}"),
            None => format!("an element of {}", lesson.variable),
        };

        // Of guesses that say the same, the last is kept. So the long ones about all senders
        // together go first.
        let mut candidates: Vec<_> = lesson.candidates.iter().collect();
        candidates.sort_by_key(|it| it.fact.is_some() || matches!(it.method, Method::Key(_)));
        facts.extend(candidates.into_iter().map(|candidate| Fact {
            name: format!("a fact about {subject}"),
            heading: format!("What {subject} certifies"),
            why: why_it_lasts(&lesson, candidate),
            text: candidate.text.clone(),
        }));
    }
    facts
}
