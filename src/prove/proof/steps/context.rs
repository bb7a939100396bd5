//! What a point of a proof can see.

use std::sync::Arc;

use crate::base::source::Span;
use crate::prove::proof::expression::{DefinitionKey, Expression, Op};
use crate::prove::proof::obligation::{Fact, Goal, Pragmas, Reach};
use crate::resolve::core::DefinitionId;

/// The facts, the expanded definitions and the goal at one point. A step's proof gets a copy.
#[derive(Clone)]
pub struct Context {
    /// The facts of the proof so far, and the statements that it has cited.
    pub entries: Vec<Entry>,
    /// The statements that come before the theorem, by their numbers.
    pub statements: Arc<Vec<usize>>,
    pub expanded: imbl::HashSet<DefinitionKey>,
    /// Each named DEFINE step, with what it defines.
    pub defined: imbl::HashMap<DefinitionId, Vec<DefinitionId>>,
    pub goal: Goal,
    /// The step that is being read, or the theorem, and the place of its claim.
    pub step: (String, Span),
    pub pragmas: Pragmas,
}

/// A fact of a context.
#[derive(Clone)]
pub struct Entry {
    pub fact: Arc<Fact>,
    /// The theorem or step that a citation of it names.
    pub name: Option<DefinitionId>,
    pub visibility: Visibility,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    /// It must be cited.
    Hidden,
    Usable,
    /// It gives the set of a NEW name, and is usable even after ONLY.
    Domain,
}

/// Under what name, if any, a step's facts enter a context.
#[derive(Clone)]
pub struct Source {
    pub name: Option<DefinitionId>,
    pub label: Option<String>,
    pub visibility: Visibility,
}

impl Source {
    /// The source of a fact that is usable, and has no name.
    pub fn unnamed(visibility: Visibility) -> Source {
        Source { name: None, label: None, visibility }
    }

    pub fn usable(&self) -> Source {
        Source { visibility: Visibility::Usable, ..self.clone() }
    }
}

impl Context {
    /// Adds something that is assumed. It holds elsewhere only if its form says so.
    pub fn assume(&mut self, formula: Expression, span: Span, source: &Source) {
        self.add(formula, Reach::HERE, span, source);
    }

    /// Adds something that has been shown, from facts with some reach.
    pub fn add(&mut self, formula: Expression, reach: Reach, span: Span, source: &Source) {
        let reach = reach.or(Reach::of(&formula));
        let fact = Arc::new(Fact { formula, reach, label: source.label.clone(), span });
        self.entries.push(Entry {
            fact,
            name: source.name,
            visibility: source.visibility,
        });
    }

    /// Makes the facts of some name usable or hidden, and gives their positions.
    pub fn show(&mut self, name: DefinitionId, visibility: Visibility) -> Vec<usize> {
        let mut positions = Vec::new();
        for (at, entry) in self.entries.iter_mut().enumerate() {
            if entry.name == Some(name) {
                entry.visibility = visibility;
                positions.push(at);
            }
        }
        positions
    }

    /// The goal, with the expanded definitions at its top unfolded.
    pub fn open_goal(&self) -> Expression {
        let mut goal = self.goal.formula.clone();
        while let Op::Call(callee) = &goal.op
            && self.expanded.contains(&callee.key)
            && let Some(body) = goal.unfolded()
        {
            goal = body;
        }
        goal
    }
}
