//! One thread's registers: the slots, the current state, and the next state as far as it is
//! assigned.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bits::Bits;
use super::cache::Caches;
use super::compile::{Condition, Postponed, RuleBody};
use super::doubts::Doubts;
use super::fault::{Fault, Outcome};
use super::host::Host;
use super::index::Dictionary;
use super::node::{Slot, Tree, Variable};
use super::picks::Pick;
use super::profile::Stack;
use crate::base::diagnostic::Diagnostic;
use crate::value::symbolic::Conditions;
use crate::value::{self, Scratch, Value, mix};

/// A slot or a variable that has no value yet.
pub const UNSET: Value = Value::marker(0);
/// A variable of the next state that is unchanged.
pub const KEEP: Value = Value::marker(1);
/// A variable whose value is in the bits.
pub const INDEXED: Value = Value::marker(2);
/// Markers from here on number the faults of arguments.
pub const FIRST_DEFERRED: u32 = 3;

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
    pub(super) rules: Vec<Arc<RuleBody>>,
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

/// One step: a header, and for each word of the state that it sets, the position, the bits to keep
/// and those to add.
#[derive(Clone, Copy)]
pub struct Change<'a>(pub(super) &'a [u64]);

impl<'a> Change<'a> {
    pub(super) fn header(label: Option<usize>, words: usize) -> u64 {
        (label.map_or(0, |label| label as u64 + 1)) << 32 | words as u64
    }

    #[inline]
    pub fn all(mut words: &'a [u64]) -> impl Iterator<Item = Change<'a>> {
        std::iter::from_fn(move || words.split_off(..*words.first()? as u32 as usize).map(Change))
    }

    #[inline]
    pub fn label(self) -> Option<usize> {
        ((self.0[0] >> 32) as usize).checked_sub(1)
    }

    /// Turns a state into its successor, and gives the [`Layout::part`] of each word that differs.
    ///
    /// [`Layout::part`]: super::Layout::part
    #[inline]
    pub fn apply(self, state: &mut [u64]) -> u32 {
        let mut changed = 0;
        for &[position, kept, added] in self.0[1..].as_chunks().0 {
            let word = &mut state[position as usize];
            changed |= u32::from(*word != *word & kept | added) << (position % 32);
            *word = *word & kept | added;
        }
        changed
    }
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

    /// Makes `state` the current state, with no next state.
    #[inline]
    pub fn load(&mut self, state: &[u64], level: usize) {
        let layout = &*self.dictionary.layout;
        for (&variable, &word) in layout.plain.iter().zip(state) {
            self.current[variable] = Value::from_word(word);
        }
        if !layout.indexed.is_empty() {
            layout.indexed.iter().for_each(|&variable| self.current[variable] = INDEXED);
            self.set_bits(Bits::read(&state[layout.plain.len()..]));
            self.dictionary.refresh();
        }
        self.level = level;
        self.forget_next();
    }

    /// Leaves every variable without a value, as for an initial predicate or a constant.
    pub fn unload(&mut self) {
        self.current.fill(UNSET);
        self.set_bits(Bits::default());
        self.level = 0;
        self.forget_next();
    }

    #[inline]
    pub fn forget_next(&mut self) {
        self.next.fill(UNSET);
        self.added = Bits::default();
        self.dropped = Bits::default();
        self.label = None;
        self.trail.clear();
        self.picks.clear();
        self.deferred.clear();
    }

    /// Makes `state` the next state.
    #[inline]
    pub fn load_next(&mut self, state: &[u64]) {
        let layout = &*self.dictionary.layout;
        for (&variable, &word) in layout.plain.iter().zip(state) {
            self.next[variable] = Value::from_word(word);
        }
        if !layout.indexed.is_empty() {
            layout.indexed.iter().for_each(|&variable| self.next[variable] = INDEXED);
            self.added = Bits::read(&state[layout.plain.len()..]);
            self.dropped = !Bits::default();
            self.dictionary.refresh();
        }
    }

    #[inline]
    pub(super) fn set_bits(&mut self, bits: Bits) {
        self.bits = bits;
        self.bits_end = bits.end();
    }

    #[inline]
    pub(super) fn next_bits(&self) -> Bits {
        self.bits & !self.dropped | self.added
    }

    /// The values of the variables in a stored state, in their order.
    pub fn decode(&mut self, state: &[u64]) -> Vec<Value> {
        self.dictionary.refresh();
        let layout = &*self.dictionary.layout;
        let mut values = vec![UNSET; layout.variables()];
        layout
            .plain
            .iter()
            .zip(state)
            .for_each(|(&variable, &word)| values[variable] = Value::from_word(word));
        for &variable in &layout.indexed {
            values[variable] = self
                .dictionary
                .listed(variable, Bits::read(&state[layout.plain.len()..]))
                .keep();
        }
        values
    }

    /// The variable and the element that a bit stands for.
    pub fn entry(&mut self, bit: usize) -> (Variable, Value) {
        self.dictionary.refresh();
        self.dictionary.entries[bit]
    }

    /// The variable of a bit that [`Machine::entry`] has given before.
    #[inline]
    pub fn owner(&self, bit: usize) -> Variable {
        self.dictionary.entries[bit].0
    }

    /// The bit for an element of an indexed variable.
    pub fn bit(&mut self, variable: Variable, element: Value) -> Outcome<usize> {
        self.dictionary.add(variable, element).ok_or_else(|| self.abandon(variable))
    }

    /// Makes what is drawn at random from here on a function of `state`, so that a search is
    /// repeatable.
    pub fn seed_from(&mut self, state: &[u64]) {
        let seed = self
            .decode(state)
            .iter()
            .fold(self.host.settings.seed, |seed, value| mix(seed, value.content_hash()));
        self.reseed(seed);
    }

    pub fn reseed(&mut self, seed: u64) {
        self.random.seed(seed);
    }

    /// The depth of the state that variables refer to here.
    pub(super) fn state_depth(&self) -> usize {
        self.level + self.primes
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

    /// `x'` for a variable that is not indexed, or [`UNSET`].
    #[inline(always)]
    pub(super) fn read_next(&mut self, variable: Variable) -> Value {
        if self.next[variable] != KEEP {
            return self.next[variable];
        }
        self.peeked |= 1 << variable.min(63);
        self.current[variable]
    }

    /// Runs `work` with the next state as the current one, as far as these variables go.
    #[inline]
    pub(super) fn primed<T>(
        &mut self,
        variables: &[Variable],
        work: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Outcome<T> {
        if let (&[variable], true) = (variables, self.dictionary.layout.indexed.is_empty()) {
            let next = self.read_next(variable);
            let before = std::mem::replace(&mut self.current[variable], next);
            let result = work(self);
            self.current[variable] = before;
            return result;
        }

        let mut before = SmallVec::<[Value; 16]>::new();
        let bits = self.bits;
        let bits_end = self.bits_end;
        let mut indexed = false;
        for &variable in variables {
            if self.current[variable] == INDEXED || self.next[variable] == INDEXED {
                indexed = true;
            }
            before.push(self.current[variable]);
        }

        if let Some(&open) = self
            .dictionary
            .layout
            .indexed
            .iter()
            .find(|&&v| self.next[v] == UNSET && variables.contains(&v))
        {
            return Err(self.abandon(open));
        }

        for &variable in variables {
            self.current[variable] =
                if self.next[variable] == KEEP && self.current[variable] == INDEXED {
                    INDEXED
                } else {
                    self.read_next(variable)
                };
        }

        if indexed {
            self.set_bits(self.next_bits());
        }

        let result = work(self);
        variables
            .iter()
            .zip(&before)
            .for_each(|(&variable, &value)| self.current[variable] = value);
        self.bits = bits;
        self.bits_end = bits_end;
        result
    }

    #[inline]
    pub(super) fn undo(&mut self, length: usize) {
        self.trail[length..].iter().for_each(|&variable| self.next[variable] = UNSET);
        self.trail.truncate(length);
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

    /// Runs an evaluation from start to end: its temporaries go, and a comparison it could not
    /// settle is an error.
    #[inline]
    pub fn whole<T>(
        &mut self,
        about: &Tree,
        work: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Outcome<T> {
        let mark = Scratch::mark();
        let result = work(self);
        mark.release();
        Machine::decided(about).and(result)
    }

    /// Fails if this thread has made a comparison that it could not settle since it last asked.
    #[inline]
    pub fn decided(about: &Tree) -> Outcome<()> {
        if value::take_undecided() {
            Err(undecided(about))
        } else {
            Ok(())
        }
    }
}

#[cold]
fn undecided(about: &Tree) -> Box<Fault> {
    Diagnostic::new("cannot tell whether two infinite sets or functions are equal")
        .at(about.span)
        .into()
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
