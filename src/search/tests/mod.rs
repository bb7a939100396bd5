//! The searches on toy models, with no TLA+.

mod breadth_first;
mod liveness;
mod on_disk;

use proptest::prelude::ProptestConfig;
use proptest::test_runner::RngSeed;

/// Does some work in a pool of this many threads.
fn with_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(work)
}

/// Has a property tried on the same cases in every run.
fn fixed_cases(cases: u32, seed: u64) -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        ..ProptestConfig::with_cases(cases)
    }
}
