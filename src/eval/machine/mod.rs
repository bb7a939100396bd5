//! The machine that compiled code runs on, one for each thread: the slots, the current state, and
//! the next state as far as it is assigned.

mod change;
mod choose_any;
mod pick;
mod state;
mod strict_log;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bits::Bits;
use super::cache::Caches;
use super::fault::{Fault, Outcome};
use super::host::Host;
use super::index::Dictionary;
use super::profile::Stack;
use super::slot::{FIRST_DEFERRED, Slot, UNSET, Variable};
use crate::base::source::Span;
use crate::value::symbolic::Conditions;
use crate::value::{self, Rule, Scratch, Value};
pub use change::Change;
pub use pick::Pick;
pub use strict_log::StrictLog;

/// All that one thread needs to evaluate.
pub struct Machine {
    pub host: Arc<Host>,
    /// The name of each variable, for messages.
    pub(super) names: Vec<String>,
    /// The value of each bound name.
    pub(super) slots: Vec<Value>,
    /// The value of each variable in the current state.
    pub(super) current: Vec<Value>,
    /// The value of each variable in the next state: [`UNSET`] until it is assigned.
    pub(super) next: Vec<Value>,
    /// The variables assigned so far, in order, for backtracking.
    pub(super) trail: Vec<Variable>,
    /// The tests that wait for the end of the step being made.
    pub(super) postponed: Vec<Postponed>,

    /// What the bits of a state stand for.
    pub(super) dictionary: Dictionary,
    /// The indexed variables of the current state.
    pub(super) bits: Bits,
    /// [`Bits::end`] of `bits`.
    pub(super) bits_end: usize,
    /// The next state's bits are `bits` without `dropped`, with `added`.
    pub(super) added: Bits,
    pub(super) dropped: Bits,
    /// The bits that the evaluation being cached has depended on, among the first `horizon`.
    pub(super) touched: Bits,
    pub(super) horizon: usize,
    /// The variables whose current value was read through an UNCHANGED, as a mask. Its last bit
    /// stands for all variables from there on.
    pub(super) kept_reads: u64,
    pub(super) caches: Caches,

    /// The values of the slots that the recursive calls under way have overwritten.
    pub(super) saved: Vec<Value>,
    /// How many recursive calls are under way.
    pub(super) depth: usize,
    /// How often the outermost call under way has run into a limit.
    pub(super) overruns: u32,
    /// Whether one step is enough, as for ENABLED.
    pub(super) seeks_one_step: bool,
    /// Under a profile, where the machine shows what it is evaluating.
    pub(super) stack: Option<Arc<Stack>>,
    /// The faults of arguments, which are raised only if the parameter is read.
    pub(super) deferred: Vec<Fault>,
    /// The conditions that described sets name by number.
    pub(super) conditions: Vec<Condition>,
    /// The bodies that rules name by number.
    pub(super) rules: Vec<Arc<dyn RuleBody>>,
    /// Why a condition failed. An operation on values can only say that it did.
    pub(super) condition_fault: Option<Box<Fault>>,
    /// When present, the evaluation is only a trial: no larger set is listed, and nothing outside
    /// is read or written.
    pub listing_limit: Option<usize>,
    /// The witnesses that this evaluation has picked, under `--choose-any`.
    pub(super) picks: Vec<Pick>,
    pub(super) random: fastrand::Rng,
    /// The depth of the current state; 0 while initial states are made.
    pub level: usize,
    /// How many primes are around what is being evaluated.
    pub(super) primes: usize,
    /// For `TLCGet("action")`: the action that led to each state at each depth.
    pub last_actions: FxHashMap<(Vec<u64>, usize), Value>,
    /// For `TLCGet("action")`: the action that led to every initial state.
    pub first_action: Option<Value>,
    muted: bool,
    /// The likely mistakes that evaluation has come across.
    pub strict_log: StrictLog,

    /// The label of the action being taken.
    pub(super) label: Option<usize>,
    /// Its arguments, if `details` asks for them.
    pub(super) arguments: Vec<Value>,
    /// What the steps found so far change, as [`Change`]s one after another.
    pub changes: Vec<u64>,
    /// How many steps those are, repeats included.
    pub generated: u64,
    /// When present, takes the arguments and the picks of each step.
    pub details: Option<Vec<(Vec<Value>, Vec<Pick>)>>,
}

/// Compiled code with a result of type `T`.
pub type Run<T> = Arc<dyn Fn(&mut Machine) -> Outcome<T> + Send + Sync>;

/// A compiled formula.
pub type Test = Run<bool>;

/// The condition of a described `{x \in S : p}`.
#[derive(Clone)]
pub struct Condition {
    /// The slot of x.
    pub slot: Slot,
    pub test: Test,
    /// Whether p reads nothing but x.
    pub constant: bool,
}

/// A test that the step being made must still pass.
#[derive(Clone)]
pub struct Postponed {
    pub compiled: Arc<PostponedTest>,
    /// What its slots held when the step came to it.
    pub values: SmallVec<[Value; 2]>,
}

/// A test that may have to wait for the end of a step, since it reads primed variables.
pub struct PostponedTest {
    pub test: Test,
    pub span: Span,
    /// The variables whose next values it reads.
    pub variables: Vec<Variable>,
    /// The slots that it reads.
    pub slots: Vec<Slot>,
}

/// The compiled form of `[x \in S |-> e]`, for when S cannot be listed. A [`Rule`] value names one
/// by its number.
pub trait RuleBody: Send + Sync {
    /// The value of e for a key that is in the rule's domain.
    fn apply(&self, rule: Rule, key: Value, m: &mut Machine) -> Outcome<Value>;

    /// Why the function cannot be listed, at the place where S is written.
    fn why_unlisted(&self, domain: Value, m: &mut Machine) -> Option<Box<Fault>>;
}

impl Machine {
    /// A machine with room for nothing yet. A compiler fits it to its code.
    pub(super) fn new(host: Arc<Host>) -> Machine {
        Machine {
            random: fastrand::Rng::with_seed(host.settings.seed),
            stack: host.settings.profile.as_ref().map(|profile| profile.stack()),
            host,
            names: Vec::new(),
            slots: Vec::new(),
            current: Vec::new(),
            next: Vec::new(),
            trail: Vec::new(),
            postponed: Vec::new(),
            dictionary: Dictionary::default(),
            bits: Bits::default(),
            bits_end: 0,
            added: Bits::default(),
            dropped: Bits::default(),
            touched: Bits::default(),
            horizon: 0,
            kept_reads: 0,
            caches: Caches::default(),
            saved: Vec::new(),
            depth: 0,
            overruns: 0,
            seeks_one_step: false,
            deferred: Vec::new(),
            conditions: Vec::new(),
            rules: Vec::new(),
            condition_fault: None,
            listing_limit: None,
            picks: Vec::new(),
            level: 0,
            primes: 0,
            last_actions: FxHashMap::default(),
            first_action: None,
            muted: false,
            strict_log: StrictLog::default(),
            label: None,
            arguments: Vec::new(),
            changes: Vec::new(),
            generated: 0,
            details: None,
        }
    }

    /// Starts what is drawn at random afresh.
    pub fn reseed(&mut self, seed: u64) {
        self.random.seed(seed);
    }

    /// [`Host::muted`] for this thread alone.
    pub fn muted<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        let before = std::mem::replace(&mut self.muted, true);
        let result = work(self);
        self.muted = before;
        result
    }

    /// Whether printing and writing are to be left out.
    pub fn is_muted(&self) -> bool {
        self.muted || self.host.is_muted()
    }

    /// What a slot holds. If that is the fault of an argument, it is raised now.
    #[inline(always)]
    pub(super) fn parameter(&self, slot: Slot) -> Outcome<Value> {
        let value = self.slots[slot];
        let deferred = value.as_marker().and_then(|marker| marker.checked_sub(FIRST_DEFERRED));
        match deferred {
            None => Ok(value),
            Some(number) => Err(Box::new(self.deferred[number as usize].clone())),
        }
    }

    /// Empties lazy slots, so that each is evaluated again at its next use.
    #[inline(always)]
    pub(super) fn clear_slots(&mut self, slots: &[Slot]) {
        for &slot in slots {
            self.slots[slot] = UNSET;
        }
    }

    /// Exchanges what some slots hold with `values`.
    pub(super) fn swap_slots(&mut self, slots: &[Slot], values: &mut [Value]) {
        for (&slot, value) in slots.iter().zip(values) {
            std::mem::swap(&mut self.slots[slot], value);
        }
    }

    /// Between two iterations of a loop, frees the temporaries made since the mark if they are
    /// many. The first call sets the mark.
    #[inline(always)]
    pub(super) fn release_if_piled_up(&mut self, mark: &mut Option<Scratch>) {
        match *mark {
            Some(mark) if mark.is_far_behind() => self.release(mark),
            Some(_) => {}
            None => *mark = Some(Scratch::mark()),
        }
    }

    #[cold]
    fn release(&mut self, mark: Scratch) {
        // A slot that is still needed and was filled since the mark is lazy, and can be filled
        // again.
        for value in &mut self.slots {
            if mark.precedes(*value) {
                *value = UNSET;
            }
        }
        mark.release();
    }
}

impl Conditions for Machine {
    fn holds(&mut self, condition: usize, element: Value) -> value::Result<bool> {
        let Condition { slot, test, .. } = self.conditions[condition].clone();
        let before = std::mem::replace(&mut self.slots[slot], element);
        let result = test(self);
        self.slots[slot] = before;

        result.map_err(|fault| {
            self.condition_fault = Some(fault);
            Box::new(value::Error::Condition)
        })
    }

    fn is_constant(&self, condition: usize) -> bool {
        self.conditions[condition].constant
    }

    fn known_members(&mut self) -> &mut [[Value; 2]] {
        &mut self.caches.members
    }

    fn listing_limit(&self) -> Option<usize> {
        self.listing_limit
    }
}
