//! One thread's registers: the slots, the current state, and the next state as far as it is
//! assigned.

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
pub use strict_log::Doubts;

pub struct Machine {
    pub host: Arc<Host>,
    pub(super) names: Vec<String>,
    pub(super) slots: Vec<Value>,
    pub(super) current: Vec<Value>,
    pub(super) next: Vec<Value>,
    /// The variables assigned so far, to take back.
    pub(super) trail: Vec<Variable>,
    pub(super) postponed: Vec<Postponed>,

    pub(super) dictionary: Dictionary,
    pub(super) bits: Bits,
    /// [`Bits::end`] of `bits`.
    pub(super) bits_end: usize,
    /// The next state's bits are `bits` without `dropped`, with `added`.
    pub(super) added: Bits,
    pub(super) dropped: Bits,
    /// The bits that the evaluation being cached has depended on, among the first `horizon`.
    pub(super) touched: Bits,
    pub(super) horizon: usize,
    /// The variables that were read through an UNCHANGED, as bits; the last stands for all from
    /// there on.
    pub(super) peeked: u64,
    pub(super) caches: Caches,

    pub(super) saved: Vec<Value>,
    pub(super) depth: usize,
    /// How often the outermost call under way has run into a limit.
    pub(super) overruns: u32,
    /// Whether one step is enough, as for ENABLED.
    pub(super) seeking: bool,
    pub(super) stack: Option<Arc<Stack>>,
    pub(super) deferred: Vec<Fault>,
    pub(super) conditions: Vec<Condition>,
    pub(super) rules: Vec<Arc<dyn RuleBody>>,
    pub(super) condition_fault: Option<Box<Fault>>,
    /// When present, no larger set is listed, and nothing outside is read or written.
    pub patience: Option<usize>,
    pub(super) picks: Vec<Pick>,
    pub(super) random: fastrand::Rng,
    /// The depth of the current state; 0 while initial states are made.
    pub level: usize,
    /// How many primes are around what is being evaluated.
    pub(super) primes: usize,
    /// For `TLCGet("action")`: the action that led to each state at each depth.
    pub last_actions: FxHashMap<(Vec<u64>, usize), Value>,
    /// The same for every initial state.
    pub first_action: Option<Value>,
    muted: bool,
    pub doubts: Doubts,

    /// The action being taken, and its arguments where they are known.
    pub(super) label: Option<usize>,
    pub(super) arguments: Vec<Value>,
    /// What the steps found so far change, as [`Change`]s one after another.
    pub changes: Vec<u64>,
    /// How many steps those are, repeats included.
    pub generated: u64,
    /// When present, takes the arguments and the picks of each step.
    pub details: Option<Vec<(Vec<Value>, Vec<Pick>)>>,
}

pub type Run<T> = Arc<dyn Fn(&mut Machine) -> Outcome<T> + Send + Sync>;

pub type Test = Run<bool>;

/// The condition of a described `{x \in S : p}`.
#[derive(Clone)]
pub struct Condition {
    pub slot: Slot,
    pub test: Test,
    pub constant: bool,
}

/// A test that the step being made must still pass.
#[derive(Clone)]
pub struct Postponed {
    pub compiled: Arc<PostponedTest>,
    /// What its slots held where it is written.
    pub values: SmallVec<[Value; 2]>,
}

pub struct PostponedTest {
    pub test: Test,
    pub span: Span,
    /// The variables whose next values it reads.
    pub variables: Vec<Variable>,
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
            peeked: 0,
            caches: Caches::default(),
            saved: Vec::new(),
            depth: 0,
            overruns: 0,
            seeking: false,
            deferred: Vec::new(),
            conditions: Vec::new(),
            rules: Vec::new(),
            condition_fault: None,
            patience: None,
            picks: Vec::new(),
            level: 0,
            primes: 0,
            last_actions: FxHashMap::default(),
            first_action: None,
            muted: false,
            doubts: Doubts::default(),
            label: None,
            arguments: Vec::new(),
            changes: Vec::new(),
            generated: 0,
            details: None,
        }
    }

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

    pub fn is_muted(&self) -> bool {
        self.muted || self.host.is_muted()
    }

    /// What a slot holds. If that is the fault of an argument, it is raised now.
    #[inline(always)]
    pub(super) fn parameter(&self, slot: Slot) -> Outcome<Value> {
        match self.slots[slot]
            .as_marker()
            .and_then(|number| number.checked_sub(FIRST_DEFERRED))
        {
            None => Ok(self.slots[slot]),
            Some(number) => Err(Box::new(self.deferred[number as usize].clone())),
        }
    }

    /// Between two turns of a loop, ends the temporaries of earlier turns if they have piled up.
    #[inline(always)]
    pub(super) fn tidy(&mut self, mark: &mut Option<Scratch>) {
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
        self.slots
            .iter_mut()
            .filter(|value| mark.precedes(**value))
            .for_each(|value| *value = UNSET);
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

    fn patience(&self) -> Option<usize> {
        self.patience
    }
}
