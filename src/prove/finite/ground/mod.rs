//! Grounding: evaluating trees on states whose parts are bits of a circuit.
//!
//! Where the evaluator would raise an error, grounding notes the condition under which that happens
//! and goes on. A term means something only where none of those conditions is true, so whoever uses
//! it must ask about the errors too.

mod arbitrary;
mod bounds;
mod enabled;
mod errors;
mod expression;
mod formula;
mod listing;
mod loops;
mod memo;
mod sets;
mod step;
mod term;
mod values;
mod widen;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::{Compiler, Machine, Op, Tree};
use crate::prove::solve::circuit::{Bit, Circuit};
use crate::value::Value;
pub use errors::Errors;
pub use step::Branch;
pub use term::Term;
use term::{Guarded, Shape};

/// The most elements or values that are listed for one expression.
const MAX_LISTED: usize = 1 << 18;

/// Turns trees into terms and bits of one circuit.
pub struct Grounder {
    pub circuit: Circuit,
    /// A plain compiler, which lowers the trees, evaluates their constants and replays what is
    /// found.
    pub compiler: Compiler,
    /// What the variables stand for in the expression at hand.
    pub states: States,
    /// The set of each `\E` that a step went through, with its witness.
    pub witnesses: Vec<(Tree, Term)>,
    /// The machine for operations on known values.
    machine: Machine,
    /// The shape of each symbolic term, by its number.
    shapes: Vec<Shape>,
    /// The one term for each shape.
    terms: FxHashMap<Shape, Term>,
    /// The members of the sets that have been listed with no error.
    listed: FxHashMap<Term, Rc<[Guarded]>>,
    /// The possible values of the terms that have been enumerated with no error.
    enumerated: FxHashMap<Term, Rc<[(Bit, Value)]>>,
    memo: memo::Memo,
    /// What each bound name stands for.
    slots: FxHashMap<usize, Term>,
    /// The picks so far of each CHOOSE that takes any witness.
    picks: Vec<loops::Pick>,
    /// How many `Exists` gates are being built around the expression at hand.
    quantifiers: usize,
    /// The tests of `<<A>>_v` that end the ENABLED being grounded.
    last_in_enabled: Vec<Tree>,
    /// The errors noted since the innermost call of `catching_errors`.
    errors: Errors,
    /// What is wrong at the span of each error.
    diagnostics: FxHashMap<Span, Diagnostic>,
    /// The span of the expression at hand.
    at: Span,
    /// How many calls of recursive definitions are being unfolded.
    depth: usize,
}

/// The term for each variable that has a value so far, in the current state and the next.
#[derive(Clone, Default, PartialEq)]
pub struct States {
    pub current: Vec<Option<Term>>,
    pub next: Vec<Option<Term>>,
}

impl States {
    /// The next state as the current one, with none after it.
    pub fn after_step(&self) -> States {
        States { current: self.next.clone(), next: Vec::new() }
    }
}

/// Why an expression cannot be grounded at all.
pub struct Ungroundable {
    pub diagnostic: Diagnostic,
    /// Whether it only reads a variable too early.
    pub unassigned: bool,
}

/// The outcome of grounding an expression.
pub type Grounded<T> = Result<T, Box<Ungroundable>>;

/// The conditions under which a formula is true, is false, and has no value.
#[derive(Clone)]
pub struct Truth {
    pub holds: Bit,
    pub fails: Bit,
    /// Where it does neither.
    pub errors: Errors,
}

impl Grounder {
    /// A grounder with an empty circuit. `compiler` must be a plain one.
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
            errors: Errors::new(),
            diagnostics: FxHashMap::default(),
            at: Span::default(),
            depth: 0,
        };

        // The first shape is that of `Term::UNDEFINED`.
        grounder.intern(Shape::Cases(Rc::new([])));
        grounder
    }

    /// States in which no variable has a value.
    pub fn blank(&self) -> States {
        let none = vec![None; self.compiler.lowering.variable_count()];
        States { current: none.clone(), next: none }
    }

    /// Grounds a formula whose variables all have their values in `states`.
    pub fn truth(&mut self, formula: &Tree, states: &States) -> Grounded<Truth> {
        let (bit, errors) = self.in_states(formula, states, |this| this.formula(formula))?;
        let has_error = self.any_error(&errors);
        Ok(Truth {
            holds: self.circuit.and(bit, !has_error),
            fails: self.circuit.and(!bit, !has_error),
            errors,
        })
    }

    /// The ways to satisfy a formula by giving values to the variables that have none.
    pub fn branches(&mut self, action: &Tree, states: &States) -> Grounded<(Vec<Branch>, Errors)> {
        self.in_states(action, states, |this| this.step(action, Branch::from(this.states.clone())))
    }

    /// Runs `work`, which grounds the whole of `tree`, in these states. Gives its errors too.
    fn in_states<T>(
        &mut self,
        tree: &Tree,
        states: &States,
        work: impl FnOnce(&mut Self) -> Grounded<T>,
    ) -> Grounded<(T, Errors)> {
        self.states = states.clone();
        let count = self.compiler.lowering.variable_count();
        self.states.current.resize(count, None);
        self.states.next.resize(count, None);

        let result = self.catching_errors(work);
        Machine::decided(tree)
            .map_err(|fault| Ungroundable { diagnostic: fault.diagnostic, unassigned: false })?;
        result
    }

    /// Fails because the expression at hand cannot be grounded.
    fn give_up<T>(&self, why: &str, help: &str) -> Grounded<T> {
        let diagnostic = Diagnostic::new(format!("cannot ground this expression: {why}"))
            .at(self.at)
            .help(help);
        Err(Box::new(Ungroundable { diagnostic, unassigned: false }))
    }

    /// Fails if a list of this many values would be too long.
    fn within_limit(&self, count: usize) -> Grounded<()> {
        if count <= MAX_LISTED {
            return Ok(());
        }
        let why = format!("it needs a list of more than {MAX_LISTED} values");
        self.give_up(&why, "try smaller constants")
    }

    /// Runs `work` with a bound name standing for a term.
    fn binding<T>(
        &mut self,
        slot: usize,
        term: Term,
        work: impl FnOnce(&mut Self) -> Grounded<T>,
    ) -> Grounded<T> {
        let before = self.slots.insert(slot, term);
        let result = work(self);
        if let Some(before) = before {
            self.slots.insert(slot, before);
        }
        result
    }

    /// Runs `work` for the body of a wrapper, which may bind a name or add to the chain of calls.
    fn inside<T>(
        &mut self,
        wrapper: &Tree,
        work: impl FnOnce(&mut Self) -> Grounded<T>,
    ) -> Grounded<T> {
        match wrapper.op {
            Op::Bind(slot) => {
                let term = self.term(&wrapper.args[0])?;
                self.binding(slot, term, work)
            }
            Op::Frame(definition) => work(self).map_err(|mut obstacle| {
                let name = self.machine.host.program[definition].name.clone();
                obstacle.diagnostic.calls.push((name, wrapper.span));
                obstacle
            }),
            _ => work(self),
        }
    }
}
