//! Grounding: evaluating trees on states whose parts are bits of a circuit.
//!
//! Where the evaluator would raise an error, grounding notes a *gap*: the condition under which
//! that happens. A term means something only where no gap is open, so whoever uses it must ask
//! about the gaps too.

mod expression;
mod loops;
mod memo;
mod sets;
mod step;
mod term;
mod widen;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::{Compiler, Machine, Tree};
use crate::prove::solve::circuit::{Bit, Circuit};
use crate::resolve::core::DefinitionId;
use crate::value::Value;
pub use step::Branch;
pub use term::Term;
use term::{Guarded, Shape};

/// The most elements or values that are listed for one expression.
const MAX_LISTED: usize = 1 << 18;

pub struct Grounder {
    pub circuit: Circuit,
    /// A plain one, which lowers the trees, evaluates their constants and replays what is found.
    pub compiler: Compiler,
    pub states: States,
    /// The set of each `\E` that a step went through, with its witness.
    pub witnesses: Vec<(Tree, Term)>,
    machine: Machine,
    shapes: Vec<Shape>,
    terms: FxHashMap<Shape, Term>,
    listed: FxHashMap<Term, Rc<[Guarded]>>,
    enumerated: FxHashMap<Term, Rc<[(Bit, Value)]>>,
    memo: memo::Memo,
    slots: FxHashMap<usize, Term>,
    /// The witnesses of each CHOOSE that takes any, and the one that it took.
    picks: Vec<(DefinitionId, Term, Term)>,
    /// How many `Exists` gates are being built around the expression at hand.
    quantifiers: usize,
    /// The tests of `<<A>>_v` that end the ENABLED being grounded.
    last_in_enabled: Vec<Tree>,
    gaps: Gaps,
    reasons: FxHashMap<Span, Diagnostic>,
    /// The expression being worked on.
    at: Span,
    depth: usize,
}

/// The variables that have a value so far.
#[derive(Clone, Default, PartialEq)]
pub struct States {
    pub current: Vec<Option<Term>>,
    pub next: Vec<Option<Term>>,
}

/// Expressions that may have no value, each with the condition for it.
pub type Gaps = Vec<(Span, Bit)>;

/// Why an expression cannot be grounded at all.
pub struct Obstacle {
    pub diagnostic: Diagnostic,
    /// Whether it only reads a variable too early.
    pub unassigned: bool,
}

pub type Grounded<T> = Result<T, Box<Obstacle>>;

/// A formula in some state.
#[derive(Clone)]
pub struct Truth {
    pub holds: Bit,
    pub fails: Bit,
    /// Where it does neither.
    pub gaps: Gaps,
}

impl Grounder {
    pub fn new(compiler: Compiler) -> Grounder {
        let mut grounder = Grounder {
            circuit: Circuit::new(),
            machine: compiler.machine(),
            compiler,
            states: States::default(),
            witnesses: Vec::new(),
            shapes: Vec::new(),
            terms: FxHashMap::default(),
            listed: FxHashMap::default(),
            enumerated: FxHashMap::default(),
            memo: memo::Memo::default(),
            slots: FxHashMap::default(),
            picks: Vec::new(),
            quantifiers: 0,
            last_in_enabled: Vec::new(),
            gaps: Gaps::new(),
            reasons: FxHashMap::default(),
            at: Span::default(),
            depth: 0,
        };
        grounder.intern(Shape::Cases(Rc::new([])));
        grounder
    }

    /// No variable has a value.
    pub fn blank(&self) -> States {
        let none = vec![None; self.compiler.lowering.variable_count()];
        States { current: none.clone(), next: none }
    }

    pub fn truth(&mut self, formula: &Tree, states: &States) -> Grounded<Truth> {
        let (bit, gaps) = self.whole(formula, states, |this| this.formula(formula))?;
        let open = self.any_gap(&gaps);
        Ok(Truth {
            holds: self.circuit.and(bit, !open),
            fails: self.circuit.and(!bit, !open),
            gaps,
        })
    }

    /// The ways to satisfy a formula by giving values to the variables that have none.
    pub fn branches(&mut self, action: &Tree, states: &States) -> Grounded<(Vec<Branch>, Gaps)> {
        self.whole(action, states, |this| this.step(action, Branch::from(this.states.clone())))
    }

    fn whole<T>(
        &mut self,
        tree: &Tree,
        states: &States,
        work: impl FnOnce(&mut Self) -> Grounded<T>,
    ) -> Grounded<(T, Gaps)> {
        self.states = states.clone();
        let count = self.compiler.lowering.variable_count();
        self.states.current.resize(count, None);
        self.states.next.resize(count, None);
        let result = self.watched(work);
        Machine::decided(tree)
            .map_err(|fault| Obstacle { diagnostic: fault.diagnostic, unassigned: false })?;
        result
    }

    pub fn any_gap(&mut self, gaps: &Gaps) -> Bit {
        self.circuit.any(gaps.iter().map(|gap| gap.1))
    }

    /// What is wrong at the place of a gap.
    pub fn reason(&self, span: Span) -> Diagnostic {
        self.reasons[&span].clone()
    }

    /// Runs `work`, and takes the gaps that it notes.
    fn watched<T>(&mut self, work: impl FnOnce(&mut Self) -> Grounded<T>) -> Grounded<(T, Gaps)> {
        let outer = std::mem::take(&mut self.gaps);
        let result = work(self);
        let gaps = std::mem::replace(&mut self.gaps, outer);
        Ok((result?, gaps))
    }

    /// Runs `work`, which the evaluator gets to only under a condition.
    fn under<T>(
        &mut self,
        condition: Bit,
        work: impl FnOnce(&mut Self) -> Grounded<T>,
    ) -> Grounded<T> {
        if condition == Bit::TRUE {
            return work(self);
        }
        let (result, gaps) = self.watched(work)?;
        self.reopen(condition, &gaps);
        Ok(result)
    }

    fn reopen(&mut self, condition: Bit, gaps: &[(Span, Bit)]) {
        for &(span, bit) in gaps {
            let bit = self.circuit.and(condition, bit);
            match self.gaps.iter_mut().find(|gap| gap.0 == span) {
                _ if bit == Bit::FALSE => {}
                Some(gap) => gap.1 = self.circuit.or(gap.1, bit),
                None => self.gaps.push((span, bit)),
            }
        }
    }

    /// Notes that the expression at hand has no value under a condition.
    fn gap(&mut self, condition: Bit, why: &str) -> Term {
        if condition != Bit::FALSE {
            self.reasons.entry(self.at).or_insert_with(|| Diagnostic::new(why).at(self.at));
            self.reopen(condition, &[(self.at, Bit::TRUE)]);
        }
        Term::NOTHING
    }

    fn obstacle<T>(&self, why: &str, help: &str) -> Grounded<T> {
        let diagnostic = Diagnostic::new(format!("cannot ground this expression: {why}"))
            .at(self.at)
            .help(help);
        Err(Box::new(Obstacle { diagnostic, unassigned: false }))
    }

    fn within_limit(&self, count: usize) -> Grounded<()> {
        if count <= MAX_LISTED {
            return Ok(());
        }
        self.obstacle(
            &format!("it needs a list of more than {MAX_LISTED} values"),
            "try smaller constants",
        )
    }

    fn binding<T>(
        &mut self,
        slot: usize,
        term: Term,
        work: impl FnOnce(&mut Self) -> Grounded<T>,
    ) -> Grounded<T> {
        let before = self.slots.insert(slot, term);
        let result = work(self);
        self.slots.extend(before.map(|before| (slot, before)));
        result
    }

    /// Runs `work` for the body of a wrapper.
    fn inside<T>(
        &mut self,
        wrapper: &Tree,
        work: impl FnOnce(&mut Self) -> Grounded<T>,
    ) -> Grounded<T> {
        match wrapper.op {
            crate::eval::Op::Bind(slot) => {
                let term = self.term(&wrapper.args[0])?;
                self.binding(slot, term, work)
            }
            crate::eval::Op::Frame(definition) => work(self).map_err(|mut obstacle| {
                obstacle
                    .diagnostic
                    .calls
                    .push((self.machine.host.program[definition].name.clone(), wrapper.span));
                obstacle
            }),
            _ => work(self),
        }
    }
}
