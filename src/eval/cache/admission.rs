//! Whether a cache pays. Now and then a lookup and an evaluation are timed side by side; a cache
//! that saves less than it costs sleeps, for longer each time. This decides how an outcome is
//! found, never what it is.

/// A verdict is given on this many timed visits, and another on this many misses.
const SAMPLES: u32 = 12;
const MISSES: u32 = 512;
/// The visits from one timed visit to the next, at first.
const INTERVAL: u32 = 32;
/// A new cache is judged as if it hit always for this many misses, and more than it does for eight
/// times as many.
const WARMING: u64 = 2048;
/// In nanoseconds: what storing an outcome costs, and the longest lookup that was not just
/// interrupted.
const STORING: u64 = 40;
const MAX_LOOKUP: u64 = 3000;

pub struct Admission {
    /// The visits until it wakes, and until the next one is timed.
    asleep: u32,
    untimed: u32,
    hits: u64,
    misses: u64,
    /// The hits when each kind of verdict was last given, and the misses at the last timed one.
    hits_counted: u64,
    timed: (u64, u64),
    naps: u32,
    /// The verdicts in a row that it pays.
    trust: u32,
    samples: u32,
    /// Sums of nanoseconds, in which each earlier verdict's samples count half.
    lookups: u64,
    evaluations: u64,
    weight: u64,
}

impl Default for Admission {
    fn default() -> Admission {
        let (asleep, hits, misses, hits_counted, timed, naps, trust, samples) = Default::default();
        let untimed = INTERVAL;
        let lookups = 0;
        let evaluations = 0;
        let weight = 0;
        Admission {
            asleep,
            untimed,
            hits,
            misses,
            hits_counted,
            timed,
            naps,
            trust,
            samples,
            lookups,
            evaluations,
            weight,
        }
    }
}

impl Admission {
    #[inline(always)]
    pub fn is_asleep(&mut self) -> bool {
        self.asleep > 0 && {
            self.asleep -= 1;
            true
        }
    }

    /// Whether this visit is one to time.
    #[inline(always)]
    pub fn is_due(&mut self) -> bool {
        self.untimed -= 1;
        self.untimed == 0 && {
            self.untimed = INTERVAL << self.trust;
            true
        }
    }

    #[inline(always)]
    pub fn hit(&mut self) {
        self.hits += 1;
    }

    /// Whatever the times are, one hit makes up for no more than a quarter of `gain` misses.
    pub fn miss(&mut self, gain: u32) {
        self.misses += 1;
        if !self.misses.is_multiple_of(MISSES.into()) {
            return;
        }
        if (self.hits - std::mem::replace(&mut self.hits_counted, self.hits)) * u64::from(gain)
            < 4 * u64::from(MISSES)
        {
            self.nap();
        } else if self.weight == 0 {
            self.naps = self.naps.saturating_sub(1);
        }
    }

    /// Takes the nanoseconds of a timed visit.
    pub fn sample(&mut self, lookup: u64, evaluation: u64) {
        // An evaluation that a hit would have saved is paid off at two nanoseconds a visit.
        self.untimed = self.untimed.max((evaluation / 2).min(1 << 30) as u32) + (lookup % 8) as u32;
        self.lookups += lookup.min(MAX_LOOKUP);
        self.evaluations += evaluation;
        self.weight += 1;
        self.samples += 1;
        if self.samples < SAMPLES {
            return;
        }

        let before = std::mem::replace(&mut self.timed, (self.hits, self.misses));
        let hits = self.hits - before.0;
        let misses = self.misses - before.1;
        let excused = if self.misses < WARMING {
            misses
        } else if self.misses < 8 * WARMING {
            misses / 3
        } else {
            0
        };

        let hits = hits + excused;
        let misses = misses - excused;
        let lookup = self.lookups / self.weight;
        let evaluation = self.evaluations / self.weight;
        if hits.saturating_mul(evaluation) < hits * lookup + misses * (2 * lookup + STORING) {
            self.nap();
        } else {
            (self.naps, self.trust) = (self.naps.saturating_sub(1), (self.trust + 1).min(7));
        }

        (self.samples, self.lookups, self.evaluations, self.weight) =
            (0, self.lookups / 2, self.evaluations / 2, self.weight / 2);
    }

    fn nap(&mut self) {
        self.asleep = (2 * MISSES) << self.naps;
        self.naps = (self.naps + 1).min(9);
        self.trust = 0;
        self.untimed = INTERVAL;
    }
}
