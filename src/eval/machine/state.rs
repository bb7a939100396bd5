//! The current and the next state of a machine: loading them, reading them, and evaluating under a
//! prime.

use smallvec::SmallVec;

use super::Machine;
use crate::base::diagnostic::Diagnostic;
use crate::eval::bits::Bits;
use crate::eval::fault::{Fault, Outcome};
use crate::eval::slot::{INDEXED, KEEP, UNSET, Variable};
use crate::value::{Value, mix};

impl Machine {
    /// Makes `state`, which is at depth `level`, the current state, with no next state.
    #[inline]
    pub fn load(&mut self, state: &[u64], level: usize) {
        let layout = &*self.dictionary.layout;
        for (&variable, &word) in layout.plain.iter().zip(state) {
            self.current[variable] = Value::from_word(word);
        }

        if !layout.indexed.is_empty() {
            for &variable in &layout.indexed {
                self.current[variable] = INDEXED;
            }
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

    /// Leaves every primed variable without a value, and forgets the step that was being made.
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
            for &variable in &layout.indexed {
                self.next[variable] = INDEXED;
            }
            self.added = Bits::read(&state[layout.plain.len()..]);
            self.dropped = !Bits::default();
            self.dictionary.refresh();
        }
    }

    #[inline]
    fn set_bits(&mut self, bits: Bits) {
        self.bits = bits;
        self.bits_end = bits.end();
    }

    /// The indexed variables of the next state, as far as they are assigned.
    #[inline]
    pub(in crate::eval) fn next_bits(&self) -> Bits {
        self.bits & !self.dropped | self.added
    }

    /// The values of the variables in a stored state, in their order.
    pub fn decode(&mut self, state: &[u64]) -> Vec<Value> {
        self.dictionary.refresh();
        let layout = &*self.dictionary.layout;

        let mut values = vec![UNSET; layout.variables()];
        for (&variable, &word) in layout.plain.iter().zip(state) {
            values[variable] = Value::from_word(word);
        }
        for &variable in &layout.indexed {
            let bits = Bits::read(&state[layout.plain.len()..]);
            values[variable] = self.dictionary.listed(variable, bits).keep();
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
        let (variable, _) = self.dictionary.entries[bit];
        variable
    }

    /// The bit for an element of an indexed variable, new if need be. It fails if the layout had to
    /// be abandoned.
    pub fn bit(&mut self, variable: Variable, element: Value) -> Outcome<usize> {
        self.dictionary.add(variable, element).ok_or_else(|| self.abandon(variable))
    }

    /// Makes what is drawn at random from here on a function of `state`, so that a search is
    /// repeatable.
    pub fn seed_from(&mut self, state: &[u64]) {
        let mut seed = self.host.settings.seed;
        for value in self.decode(state) {
            seed = mix(seed, value.content_hash());
        }
        self.reseed(seed);
    }

    /// The depth of the state that variables refer to here.
    pub(in crate::eval) fn state_depth(&self) -> usize {
        self.level + self.primes
    }

    /// `x'` for a variable that is not indexed, or [`UNSET`].
    #[inline(always)]
    pub(in crate::eval) fn read_next(&mut self, variable: Variable) -> Value {
        if self.next[variable] != KEEP {
            return self.next[variable];
        }
        self.note_kept_read(variable);
        self.current[variable]
    }

    /// Notes that a step has come to depend on the current value of a variable through an
    /// UNCHANGED.
    #[inline(always)]
    pub(in crate::eval) fn note_kept_read(&mut self, variable: Variable) {
        self.kept_reads |= 1 << variable.min(63);
    }

    /// Runs `work` with the next state as the current one, as far as these variables go.
    #[inline]
    pub(in crate::eval) fn primed<T>(
        &mut self,
        variables: &[Variable],
        work: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Outcome<T> {
        // The common case has one value to save.
        if let &[variable] = variables
            && self.dictionary.layout.indexed.is_empty()
        {
            let next = self.read_next(variable);
            let before = std::mem::replace(&mut self.current[variable], next);
            let result = work(self);
            self.current[variable] = before;
            return result;
        }

        let mut before = SmallVec::<[Value; 16]>::new();
        let bits = self.bits;
        let bits_end = self.bits_end;
        let mut reads_bits = false;
        for &variable in variables {
            if self.current[variable] == INDEXED || self.next[variable] == INDEXED {
                reads_bits = true;
            }
            before.push(self.current[variable]);
        }

        // Bits cannot say that a variable has no value yet.
        for &variable in &self.dictionary.layout.indexed {
            if self.next[variable] == UNSET && variables.contains(&variable) {
                return Err(self.abandon(variable));
            }
        }

        for &variable in variables {
            let stays_indexed = self.next[variable] == KEEP && self.current[variable] == INDEXED;
            if !stays_indexed {
                self.current[variable] = self.read_next(variable);
            }
        }
        if reads_bits {
            self.set_bits(self.next_bits());
        }

        let result = work(self);

        for (&variable, &value) in variables.iter().zip(&before) {
            self.current[variable] = value;
        }
        self.bits = bits;
        self.bits_end = bits_end;
        result
    }

    /// Takes back the assignments that were made since the trail had this length.
    #[inline]
    pub(in crate::eval) fn undo(&mut self, length: usize) {
        for &variable in &self.trail[length..] {
            self.next[variable] = UNSET;
        }
        self.trail.truncate(length);
    }

    /// Ends the use of this layout; the search starts again with the variable stored plainly.
    #[cold]
    pub(in crate::eval) fn abandon(&self, variable: Variable) -> Box<Fault> {
        self.dictionary.layout.abandon(variable);
        Diagnostic::new(format!("{} cannot be stored as bits", self.names[variable])).into()
    }
}
