//! Whether a cache is worth using. This decides how an outcome is found, never what it is.
//!
//! A *visit* is one evaluation of a site. Two tests can disable the site's cache:
//!
//! - The **hit rate** test compares the hits and the misses, weighed by the compiler's estimate of
//!   what a hit saves.
//! - The **timing** test uses measurements. Now and then a visit does both a lookup and an
//!   evaluation under a clock. The test fails if the hits save less time than the lookups and the
//!   stores take.
//!
//! A disabled cache keeps its entries, and is tried again after a number of visits. That number
//! doubles with each failed test, and halves with each passed one.

/// The hit rate is tested once in this many misses.
const MISSES_PER_TEST: u32 = 512;
/// The timing is tested once in this many timed visits.
const SAMPLES_PER_TEST: u32 = 12;

/// The visits from one timed visit to the next, at first.
const TIMING_INTERVAL: u32 = 32;
/// How many times that interval may double while the timing test is passed.
const MAX_PASSES: u32 = 7;

/// The visits for which a cache is disabled, at first.
const DISABLED_VISITS: u32 = 2 * MISSES_PER_TEST;
/// How many times that number may double.
const MAX_BACKOFF: u32 = 9;

/// A new cache has to miss while it fills. Up to this many misses, the timing test counts them all
/// as hits; up to eight times as many, a third of them.
const WARM_UP_MISSES: u64 = 2048;
/// What storing an outcome is taken to cost.
const STORE_NANOS: u64 = 40;
/// A lookup that seems to take longer was interrupted, and counts as this long.
const MAX_LOOKUP_NANOS: u64 = 3000;

/// The statistics of one cache, and whether it is disabled.
pub struct Admission {
    /// How many more visits bypass the cache.
    disabled_for: u32,
    /// How many times [`DISABLED_VISITS`] is doubled when the cache is next disabled.
    backoff: u32,

    counts: Counts,
    hits_at_rate_test: u64,
    counts_at_timing_test: Counts,

    /// The visits until the next one that is timed.
    until_timed: u32,
    /// The timed visits since the last timing test.
    samples: u32,
    /// The timing tests passed in a row. Each doubles the interval between timed visits.
    passes: u32,
    times: Times,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    hits: u64,
    misses: u64,
}

/// Sums over the timed visits. They are halved after each test, so that recent visits count most.
#[derive(Default)]
struct Times {
    lookup_nanos: u64,
    evaluation_nanos: u64,
    visits: u64,
}

impl Default for Admission {
    fn default() -> Admission {
        Admission {
            disabled_for: 0,
            backoff: 0,
            counts: Counts::default(),
            hits_at_rate_test: 0,
            counts_at_timing_test: Counts::default(),
            until_timed: TIMING_INTERVAL,
            samples: 0,
            passes: 0,
            times: Times::default(),
        }
    }
}

impl Admission {
    /// Whether this visit bypasses the cache, because it is disabled. Ask once for each visit.
    #[inline(always)]
    pub fn skips_visit(&mut self) -> bool {
        if self.disabled_for == 0 {
            return false;
        }
        self.disabled_for -= 1;
        true
    }

    /// Whether this visit is one to time. Ask once for each visit that is not skipped.
    #[inline(always)]
    pub fn times_visit(&mut self) -> bool {
        self.until_timed -= 1;
        if self.until_timed != 0 {
            return false;
        }
        self.until_timed = TIMING_INTERVAL << self.passes;
        true
    }

    /// Counts a hit.
    #[inline(always)]
    pub fn hit(&mut self) {
        self.counts.hits += 1;
    }

    /// Counts a miss, and tests the hit rate if that is due. `hit_worth` is what a hit saves, in
    /// quarters of what a miss costs.
    pub fn miss(&mut self, hit_worth: u32) {
        self.counts.misses += 1;
        if !self.counts.misses.is_multiple_of(MISSES_PER_TEST.into()) {
            return;
        }

        let hits = self.counts.hits - self.hits_at_rate_test;
        self.hits_at_rate_test = self.counts.hits;
        if hits * u64::from(hit_worth) < 4 * u64::from(MISSES_PER_TEST) {
            self.disable();
        } else if self.times.visits == 0 {
            // Once there are timings, only the timing test may lower the backoff.
            self.backoff = self.backoff.saturating_sub(1);
        }
    }

    /// Takes the times of a timed visit, and tests the timing if that is due.
    pub fn sample(&mut self, lookup_nanos: u64, evaluation_nanos: u64) {
        // A timed visit evaluates even on a hit. The next is put off until that cost, spread over
        // the visits in between, is at most two nanoseconds each. The noise keeps a loop from
        // having the same iteration timed again and again.
        let amortized = (evaluation_nanos / 2).min(1 << 30) as u32;
        let noise = (lookup_nanos % 8) as u32;
        self.until_timed = self.until_timed.max(amortized) + noise;

        self.times.lookup_nanos += lookup_nanos.min(MAX_LOOKUP_NANOS);
        self.times.evaluation_nanos += evaluation_nanos;
        self.times.visits += 1;
        self.samples += 1;
        if self.samples >= SAMPLES_PER_TEST {
            self.test_timing();
        }
    }

    fn test_timing(&mut self) {
        let Counts { hits, misses } = self.recent_counts();
        let lookup = self.times.lookup_nanos / self.times.visits;
        let evaluation = self.times.evaluation_nanos / self.times.visits;

        // A miss reads its key twice: to look it up, and to store under it.
        let saved = hits.saturating_mul(evaluation);
        let spent = hits * lookup + misses * (2 * lookup + STORE_NANOS);
        if saved < spent {
            self.disable();
        } else {
            self.backoff = self.backoff.saturating_sub(1);
            self.passes = (self.passes + 1).min(MAX_PASSES);
        }

        self.counts_at_timing_test = self.counts;
        self.samples = 0;
        self.times.lookup_nanos /= 2;
        self.times.evaluation_nanos /= 2;
        self.times.visits /= 2;
    }

    /// The hits and misses since the last timing test, with the misses of the warm-up as hits.
    fn recent_counts(&self) -> Counts {
        let hits = self.counts.hits - self.counts_at_timing_test.hits;
        let misses = self.counts.misses - self.counts_at_timing_test.misses;
        let excused = if self.counts.misses < WARM_UP_MISSES {
            misses
        } else if self.counts.misses < 8 * WARM_UP_MISSES {
            misses / 3
        } else {
            0
        };
        Counts { hits: hits + excused, misses: misses - excused }
    }

    fn disable(&mut self) {
        self.disabled_for = DISABLED_VISITS << self.backoff;
        self.backoff = (self.backoff + 1).min(MAX_BACKOFF);
        self.passes = 0;
        self.until_timed = TIMING_INTERVAL;
    }
}
