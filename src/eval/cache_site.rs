//! Using a cache on a machine: reading a site's key, looking it up, and storing the outcome after a
//! miss. [`super::cache`] says what the key is, and why a hit is exact.

use std::time::Instant;

use super::bits::Bits;
use super::cache::{Bank, Binding, Dependencies, Key, Location, Path, PathKey};
use super::fault::Outcome;
use super::machine::Machine;
use super::slot::{KEEP, Slot};
use crate::value::Value;

/// A value with more items than this is not put in the store for the sake of a cache.
const MAX_STORED_ITEMS: usize = 1024;
/// The words charged for a value that proves to have no unique word, so that such tries end.
const FAILED_STORE_WORDS: usize = 64;

/// The two parts of [`Binding::bits`], for a site with outcomes.
const FOOTPRINT: usize = 0;
const LAST_HIT: usize = 1;

/// A node that has a cache, as the recipe for its key.
#[derive(Default)]
pub struct Site {
    /// The position of its cache among those of a machine.
    pub number: usize,
    /// The values that go into the key whole. The slots come first.
    pub reads: Vec<Location>,
    /// How many of `reads` are slots.
    pub slots: usize,
    /// The parts of variables that go into the key, after `reads`.
    pub paths: Vec<Path>,
    /// Whether the node depends on indexed variables, so that the key ends with bits.
    pub indexed: bool,
    /// Lazy slots to empty before an evaluation, so that what they read counts in the footprint.
    pub lazies: Vec<Slot>,
    /// An estimate of what a hit saves, in quarters of what a miss costs.
    pub hit_worth: u32,
    /// The lookup that is specialized for this shape of key. [`Site::finished`] sets it.
    pub probe: Option<fn(&mut Machine, &Site) -> Option<u64>>,
}

/// What a lookup has found, and so what its caller must do.
pub enum Lookup {
    /// Use this outcome.
    Hit(u64),
    /// Call [`Machine::evaluate_and_store`].
    Miss,
    /// Evaluate, without the cache.
    Disabled,
    /// Call [`Machine::time_visit`].
    Timed,
}

impl Site {
    /// The number of words in the key, not counting the bits.
    pub fn width(&self) -> usize {
        self.reads.len() + self.paths.len()
    }

    /// The site with its number, and with the quickest lookup that fits its key.
    pub fn finished(self, number: usize) -> Site {
        let probe = match (self.indexed, self.width()) {
            (true, 0) => Machine::probe_bits::<0>,
            (true, 1) if self.slots == 1 => Machine::probe_bits::<1>,
            (true, 2) if self.slots == 2 => Machine::probe_bits::<2>,
            (false, 1) => Machine::probe_words::<1>,
            (false, 2) => Machine::probe_words::<2>,
            (false, 3) => Machine::probe_words::<3>,
            (false, 4) => Machine::probe_words::<4>,
            (false, 5) => Machine::probe_words::<5>,
            (false, 6) => Machine::probe_words::<6>,
            (false, 7) => Machine::probe_words::<7>,
            (false, 8) => Machine::probe_words::<8>,
            _ => Machine::probe_any,
        };
        Site { number, probe: Some(probe), ..self }
    }
}

// Looking up.
impl Machine {
    /// Begins a visit to a site.
    #[inline(always)]
    pub(super) fn look_up(&mut self, site: &Site) -> Lookup {
        let admission = &mut self.caches.sites[site.number].admission;
        if admission.skips_visit() {
            return Lookup::Disabled;
        }
        if admission.times_visit() {
            return Lookup::Timed;
        }

        match site.probe.and_then(|probe| probe(self, site)) {
            Some(outcome) => Lookup::Hit(outcome),
            None => Lookup::Miss,
        }
    }

    /// Both looks up and evaluates, to learn what each costs. The result is the evaluation's.
    #[cold]
    #[inline(never)]
    pub(super) fn time_visit<T>(
        &mut self,
        site: &Site,
        evaluate: impl FnOnce(&mut Machine) -> T,
    ) -> T {
        let calibrating = Instant::now();
        let started = Instant::now();
        if let Some(probe) = site.probe {
            probe(self, site);
        }
        let looked_up = Instant::now();
        let result = evaluate(self);
        let evaluated = Instant::now();

        // Reading the clock takes time too.
        let overhead = started - calibrating;
        let nanos =
            |from: Instant, to: Instant| (to - from).saturating_sub(overhead).as_nanos() as u64;
        let admission = &mut self.caches.sites[site.number].admission;
        admission.sample(nanos(started, looked_up), nanos(looked_up, evaluated));
        result
    }

    /// The lookup for a key of `WIDTH` words and no bits.
    fn probe_words<const WIDTH: usize>(&mut self, site: &Site) -> Option<u64> {
        let mut key = [0; WIDTH];
        self.read_words(site, &mut key)?;
        self.caches.sites[site.number].find(&key)
    }

    /// The lookup for a key of slots and bits alone. The last hit for the same slots is often the
    /// next, so it is tried before the table.
    fn probe_bits<const SLOTS: usize>(&mut self, site: &Site) -> Option<u64> {
        let mut slots = [0; SLOTS];
        self.read_words(site, &mut slots)?;
        let cache = &mut self.caches.sites[site.number];
        let number = if SLOTS == 0 { 0 } else { cache.find_binding(&slots)? };
        let binding = cache.bindings.get_mut(number)?;

        let bits = self.bits & binding.bits[FOOTPRINT];
        let repeats_last_hit = (bits ^ binding.bits[LAST_HIT]).is_empty()
            && self.bits_end <= binding.horizon
            && binding.last_outcome.is_some();
        if !repeats_last_hit {
            let mut key = Key::blank(SLOTS);
            key.words_mut().copy_from_slice(&slots);
            let entry = cache.outcomes.find(key.with_bits(bits, self.dictionary.words()))?;
            if self.bits_end > entry.horizon {
                return None;
            }

            binding.bits[LAST_HIT] = bits;
            binding.horizon = entry.horizon;
            binding.last_outcome = Some(entry.word);
        }

        // A cached node around this one depends on all that this one does.
        self.touched |= binding.bits[FOOTPRINT];
        self.horizon = self.horizon.min(binding.horizon);
        cache.admission.hit();
        binding.last_outcome
    }

    /// The lookup for any key.
    fn probe_any(&mut self, site: &Site) -> Option<u64> {
        let mut key = self.key(site)?;
        let cache = &mut self.caches.sites[site.number];
        if !site.indexed {
            return cache.find(key.words());
        }

        let number = match site.slots {
            0 => 0,
            slots => cache.find_binding(&key.words()[..slots])?,
        };
        let footprint = cache.bindings.get(number)?.bits[FOOTPRINT];
        let key = key.with_bits(self.bits & footprint, self.dictionary.words());
        let entry = cache.outcomes.find(key)?;
        if self.bits_end > entry.horizon {
            return None;
        }

        // A cached node around this one depends on all that this one does.
        self.touched |= footprint;
        self.horizon = self.horizon.min(entry.horizon);
        cache.admission.hit();
        Some(entry.word)
    }

    /// The two masks of a loop under this key, with how many bits they cover.
    #[inline(always)]
    pub(super) fn find_masks(&mut self, site: &Site, key: &Key) -> Option<([Bits; 2], usize)> {
        let cache = &mut self.caches.sites[site.number];
        let binding = &cache.bindings[cache.find_binding(key.words())?];
        cache.admission.hit();
        Some((binding.bits, binding.horizon))
    }
}

// Storing.
impl Machine {
    /// Evaluates after a miss, and stores the word that `to_outcome` makes of the result, if it
    /// makes one.
    #[inline(never)]
    pub(super) fn evaluate_and_store<T>(
        &mut self,
        site: &Site,
        evaluate: impl FnOnce(&mut Machine) -> Outcome<T>,
        to_outcome: impl FnOnce(&mut Machine, &mut T) -> Option<u64>,
    ) -> Outcome<T> {
        self.caches.sites[site.number].admission.miss(site.hit_worth);
        let Some(key) = self.key(site) else { return evaluate(self) };

        let (mut result, dependencies) = self.track_bits(site, evaluate);
        if let Ok(value) = &mut result
            && let Some(outcome) = to_outcome(self, value)
        {
            self.store(site, key, dependencies, outcome);
        }
        result
    }

    /// Evaluates, and also gives the bits that the evaluation depended on.
    #[inline]
    pub(super) fn track_bits<T>(
        &mut self,
        site: &Site,
        evaluate: impl FnOnce(&mut Machine) -> T,
    ) -> (T, Dependencies) {
        let outer = Dependencies { touched: self.touched, horizon: self.horizon };
        self.touched = Bits::default();
        self.horizon = self.dictionary.entries.len();
        if site.indexed {
            self.clear_slots(&site.lazies);
        }

        let result = evaluate(self);
        let dependencies = Dependencies { touched: self.touched, horizon: self.horizon };

        // The evaluation around this one goes on, with what it had depended on before.
        self.depend_on(outer);
        (result, dependencies)
    }

    /// Adds to the dependencies of the evaluation under way.
    #[inline(always)]
    pub(super) fn depend_on(&mut self, dependencies: Dependencies) {
        self.touched |= dependencies.touched;
        self.horizon = self.horizon.min(dependencies.horizon);
    }

    /// Stores an outcome. A cache that has no room for it is cleared.
    fn store(&mut self, site: &Site, mut key: Key, dependencies: Dependencies, outcome: u64) {
        let cache = &mut self.caches.sites[site.number];
        let budget = &mut self.caches.table_budget;
        let is_stored = if !site.indexed {
            cache.outcomes.insert(key.words(), 0, outcome, budget)
        } else if let Some(number) = cache.find_or_add_binding(&key.words()[..site.slots], budget) {
            let footprint = &mut cache.bindings[number].bits[FOOTPRINT];
            *footprint |= dependencies.touched;
            let key = key.with_bits(self.bits & *footprint, self.dictionary.words());
            cache.outcomes.insert(key, dependencies.horizon, outcome, budget)
        } else {
            false
        };

        if !is_stored || cache.pool.len() > self.caches.pool_limit {
            cache.clear();
        }
    }

    /// Stores the two masks of a loop, which cover the first `horizon` bits.
    pub(super) fn store_masks(&mut self, site: &Site, key: &Key, horizon: usize, bits: [Bits; 2]) {
        let cache = &mut self.caches.sites[site.number];
        match cache.find_or_add_binding(key.words(), &mut self.caches.table_budget) {
            Some(number) => cache.bindings[number] = Binding { bits, horizon, last_outcome: None },
            None => cache.clear(),
        }
    }

    /// Forgets every outcome, and lets the caches take about this many bytes from here on.
    pub fn shrink_caches(&mut self, bytes: usize) {
        self.caches.shrink(bytes);
    }
}

// Reading a key.
impl Machine {
    /// The site's key, without the bits. Nothing if something that it reads has no unique word.
    #[inline(always)]
    pub(super) fn key(&mut self, site: &Site) -> Option<Key> {
        let mut key = Key::blank(site.width());
        self.read_words(site, key.words_mut())?;
        Some(key)
    }

    #[inline(always)]
    fn read_words(&mut self, site: &Site, words: &mut [u64]) -> Option<()> {
        for (at, word) in words.iter_mut().enumerate() {
            let value = match site.reads.get(at) {
                Some(&location) => match *self.cell(location) {
                    value if value.is_final() => value,
                    _ => self.make_unique(location)?,
                },
                None => {
                    let part = self.follow(&site.paths[at - site.reads.len()])?;
                    self.cacheable(part)?
                }
            };
            *word = value.word();
        }
        Some(())
    }

    /// The value at the end of a path, if each key can be found.
    #[inline(always)]
    pub(super) fn follow(&mut self, path: &Path) -> Option<Value> {
        let mut value = self.read(path.start);
        for key in &path.keys {
            let key = match *key {
                PathKey::Const(key) => key,
                PathKey::Slot(slot) => self.slots[slot],
            };
            value = value.lookup(key)?;
        }
        Some(value)
    }

    /// The value at a location. For an unchanged variable that is its current value.
    #[inline(always)]
    fn read(&mut self, location: Location) -> Value {
        match *self.cell(location) {
            KEEP => self.read_next(location.index),
            value => value,
        }
    }

    #[inline(always)]
    fn cell(&mut self, location: Location) -> &mut Value {
        let bank = match location.bank {
            Bank::Slots => &mut self.slots,
            Bank::Current => &mut self.current,
            Bank::Next => &mut self.next,
        };
        &mut bank[location.index]
    }

    /// The unique word for the value at a location. It replaces a temporary there, which other
    /// sites would have to store again.
    #[inline(never)]
    fn make_unique(&mut self, location: Location) -> Option<Value> {
        let value = self.read(location);
        let unique = self.cacheable(value)?;
        if *self.cell(location) == value {
            *self.cell(location) = unique;
        }
        Some(unique)
    }

    /// The unique word for a value, if it has one or the store can spare the room to give it one.
    #[inline(always)]
    pub(super) fn cacheable(&mut self, value: Value) -> Option<Value> {
        if value.is_unique() {
            value.as_marker().is_none().then_some(value)
        } else {
            self.keep_for_cache(value)
        }
    }

    fn keep_for_cache(&mut self, value: Value) -> Option<Value> {
        if self.caches.store_room == 0 || value.items().len() > MAX_STORED_ITEMS {
            return None;
        }

        let before = Value::words_stored();
        let kept = value.keep();
        let mut charge = Value::words_stored() - before;
        if !kept.is_unique() {
            charge += FAILED_STORE_WORDS;
        }
        self.caches.store_room = self.caches.store_room.saturating_sub(charge);
        kept.is_unique().then_some(kept)
    }
}
