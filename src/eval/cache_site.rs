//! Looking up and storing outcomes.

use std::time::Instant;

use super::bits::Bits;
use super::cache::{Binding, Key, Path, PathKey, Place, Read};
use super::fault::Outcome;
use super::machine::Machine;
use super::slot::{KEEP, Slot, UNSET};
use crate::value::Value;

#[derive(Default)]
pub struct Site {
    pub number: usize,
    /// The slots come first.
    pub reads: Vec<Read>,
    pub slots: usize,
    pub paths: Vec<Path>,
    pub indexed: bool,
    /// Lazy slots to empty before an evaluation, so that what they read counts in the footprint.
    pub lazies: Vec<Slot>,
    /// The most misses that one hit makes up for, times four.
    pub gain: u32,
    /// A lookup made for this shape of key.
    pub probe: Option<fn(&mut Machine, &Site) -> Option<u64>>,
}

pub enum Recall {
    Hit(u64),
    Miss,
    Asleep,
    /// The visit is for [`Machine::timing`].
    Timed,
}

impl Site {
    pub fn width(&self) -> usize {
        self.reads.len() + self.paths.len()
    }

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
            _ => Machine::probe,
        };
        Site { number, probe: Some(probe), ..self }
    }
}

impl Machine {
    pub fn shrink_caches(&mut self, bytes: usize) {
        self.caches.shrink(bytes);
    }

    #[inline(always)]
    pub(super) fn recall(&mut self, site: &Site) -> Recall {
        let admission = &mut self.caches.sites[site.number].admission;
        if admission.is_asleep() {
            return Recall::Asleep;
        }
        if admission.is_due() {
            return Recall::Timed;
        }
        site.probe.and_then(|probe| probe(self, site)).map_or(Recall::Miss, Recall::Hit)
    }

    /// Looks up and evaluates, to learn what each costs.
    #[cold]
    #[inline(never)]
    pub(super) fn timing<T>(&mut self, site: &Site, evaluate: impl FnOnce(&mut Machine) -> T) -> T {
        let first = Instant::now();
        let second = Instant::now();
        site.probe.and_then(|probe| probe(self, site));
        let looked = Instant::now();
        let result = evaluate(self);
        let net = |from: Instant, to: Instant| {
            (to - from).saturating_sub(second - first).as_nanos() as u64
        };
        let evaluation = net(looked, Instant::now());
        self.caches.sites[site.number].admission.sample(net(second, looked), evaluation);
        result
    }

    #[inline(always)]
    fn register(&mut self, Read(place, at): Read) -> &mut Value {
        let registers = match place {
            Place::Slots => &mut self.slots,
            Place::Current => &mut self.current,
            Place::Next => &mut self.next,
        };
        &mut registers[at]
    }

    #[inline(always)]
    fn read(&mut self, read: Read) -> Value {
        match *self.register(read) {
            KEEP => self.read_next(read.1),
            value => value,
        }
    }

    #[inline(always)]
    fn read_words(&mut self, site: &Site, words: &mut [u64]) -> Option<()> {
        for (at, word) in words.iter_mut().enumerate() {
            *word = match site.reads.get(at) {
                Some(&read) => match *self.register(read) {
                    value if value.is_final() => value,
                    _ => self.stored(read)?,
                },
                None => {
                    let value = self.follow(&site.paths[at - site.reads.len()])?;
                    self.cacheable(value)?
                }
            }
            .word();
        }
        Some(())
    }

    /// The one word for what is read. It replaces a temporary, which other sites would have to
    /// store again.
    #[inline(never)]
    fn stored(&mut self, read: Read) -> Option<Value> {
        let value = self.read(read);
        let stored = self.cacheable(value)?;
        if *self.register(read) == value {
            *self.register(read) = stored;
        }
        Some(stored)
    }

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

    #[inline(always)]
    pub(super) fn key(&mut self, site: &Site) -> Option<Key> {
        let mut key = Key { length: site.width(), ..Key::default() };
        self.read_words(site, &mut key.words[..key.length])?;
        Some(key)
    }

    /// The one word for a value, if it has one or the store can spare the room.
    #[inline(always)]
    pub(super) fn cacheable(&mut self, value: Value) -> Option<Value> {
        if value.is_unique() {
            value.as_marker().is_none().then_some(value)
        } else {
            self.store_for_cache(value)
        }
    }

    fn store_for_cache(&mut self, value: Value) -> Option<Value> {
        if self.caches.store_room == 0 || value.items().len() > 1024 {
            return None;
        }
        let before = Value::words_stored();
        let kept = value.keep();
        let added = Value::words_stored() - before + if kept.is_unique() { 0 } else { 64 };
        self.caches.store_room = self.caches.store_room.saturating_sub(added);
        kept.is_unique().then_some(kept)
    }

    fn probe_words<const WIDTH: usize>(&mut self, site: &Site) -> Option<u64> {
        let mut key = [0; WIDTH];
        self.read_words(site, &mut key)?;
        self.caches.sites[site.number].find(&key)
    }

    /// For a key of slots and bits alone, where the last hit for the same slots is often the next.
    fn probe_bits<const SLOTS: usize>(&mut self, site: &Site) -> Option<u64> {
        let mut slots = [0; SLOTS];
        self.read_words(site, &mut slots)?;
        let cache = &mut self.caches.sites[site.number];
        let place = if SLOTS == 0 {
            0
        } else {
            cache.places.find(&slots)?.1 as usize
        };
        let binding = cache.bindings.get_mut(place)?;
        let bits = self.bits & binding.bits[0];
        if !(bits ^ binding.bits[1]).is_empty()
            || self.bits_end > binding.horizon
            || binding.outcome.is_none()
        {
            let mut key = Key { length: SLOTS, ..Key::default() };
            key.words[..SLOTS].copy_from_slice(&slots);
            let (horizon, outcome) = cache
                .outcomes
                .find(key.with(bits, self.dictionary.words()))
                .filter(|found| self.bits_end <= found.0)?;
            binding.bits[1] = bits;
            binding.horizon = horizon;
            binding.outcome = Some(outcome);
        }

        self.touched |= binding.bits[0];
        self.horizon = self.horizon.min(binding.horizon);
        cache.admission.hit();
        binding.outcome
    }

    fn probe(&mut self, site: &Site) -> Option<u64> {
        let mut key = self.key(site)?;
        let cache = &mut self.caches.sites[site.number];
        if !site.indexed {
            return cache.find(&key.words[..key.length]);
        }

        let place = if site.slots == 0 {
            0
        } else {
            cache.places.find(&key.words[..site.slots])?.1 as usize
        };
        let footprint = cache.bindings.get(place)?.bits[0];
        let (horizon, outcome) = cache
            .outcomes
            .find(key.with(self.bits & footprint, self.dictionary.words()))
            .filter(|found| self.bits_end <= found.0)?;
        self.touched |= footprint;
        self.horizon = self.horizon.min(horizon);
        cache.admission.hit();
        Some(outcome)
    }

    /// Evaluates, and also gives the bits that the evaluation depended on, with their horizon.
    #[inline]
    pub(super) fn tracking<T>(
        &mut self,
        site: &Site,
        evaluate: impl FnOnce(&mut Machine) -> T,
    ) -> (T, (Bits, usize)) {
        let outer = (self.touched, self.horizon);
        (self.touched, self.horizon) = (Bits::default(), self.dictionary.entries.len());
        site.lazies
            .iter()
            .filter(|_| site.indexed)
            .for_each(|&slot| self.slots[slot] = UNSET);
        let result = evaluate(self);
        let reads = (self.touched, self.horizon);
        self.touched |= outer.0;
        self.horizon = self.horizon.min(outer.1);
        (result, reads)
    }

    /// After a miss: evaluates, and remembers the word that `outcome` makes of the result, if it
    /// makes one.
    #[inline(never)]
    pub(super) fn record<T>(
        &mut self,
        site: &Site,
        evaluate: impl FnOnce(&mut Machine) -> Outcome<T>,
        outcome: impl FnOnce(&mut Machine, &mut T) -> Option<u64>,
    ) -> Outcome<T> {
        self.caches.sites[site.number].admission.miss(site.gain);
        let Some(key) = self.key(site) else { return evaluate(self) };
        let (mut result, reads) = self.tracking(site, evaluate);
        if let Some(word) = result.as_mut().ok().and_then(|value| outcome(self, value)) {
            self.remember(site, key, reads, word);
        }
        result
    }

    fn remember(
        &mut self,
        site: &Site,
        mut key: Key,
        (touched, horizon): (Bits, usize),
        outcome: u64,
    ) {
        let cache = &mut self.caches.sites[site.number];
        let budget = &mut self.caches.table_words;
        let stored = if site.indexed {
            cache.bind(&key.words[..site.slots], budget).is_some_and(|place| {
                let binding = &mut cache.bindings[place];
                binding.bits[0] |= touched;
                cache.outcomes.insert(
                    key.with(self.bits & binding.bits[0], self.dictionary.words()),
                    horizon,
                    outcome,
                    budget,
                )
            })
        } else {
            cache.outcomes.insert(&key.words[..key.length], 0, outcome, budget)
        };

        if !stored || cache.pool.len() > self.caches.pool_limit {
            cache.empty();
        }
    }

    /// The two masks of a site under this key, with how many bits they cover.
    #[inline(always)]
    pub(super) fn masks(&mut self, site: &Site, key: &Key) -> Option<([Bits; 2], usize)> {
        let cache = &mut self.caches.sites[site.number];
        let binding = &cache.bindings[cache.places.find(&key.words[..key.length])?.1 as usize];
        cache.admission.hit();
        Some((binding.bits, binding.horizon))
    }

    pub(super) fn store_masks(&mut self, site: &Site, key: &Key, horizon: usize, bits: [Bits; 2]) {
        let cache = &mut self.caches.sites[site.number];
        match cache.bind(&key.words[..key.length], &mut self.caches.table_words) {
            Some(place) => cache.bindings[place] = Binding { bits, horizon, outcome: None },
            None => cache.empty(),
        }
    }
}
