//! A search on disk against the same one in memory.

use proptest::prelude::*;

use super::{fixed_cases, with_threads};
use crate::search::breadth_first::{Alone, Search};
use crate::search::{Counts, End, Model, States, Step, Stop};
use crate::value::mix;

proptest! {
    #![proptest_config(fixed_cases(24, 2))]

    #[test]
    fn a_search_on_disk_is_the_same_search(
        size in 4..20_000u64,
        has_keys: bool,
        forbidden in 0..30_000u64,
        states in 0..9_000u64,
        bytes in 0..300_000u64
    ) {
        let model = RandomGraph { size, has_keys, forbidden };
        let in_memory = model.search(1, u64::MAX, 0);
        let on_disk = model.search(3, states.min(size / 2), bytes);
        prop_assert!(in_memory == on_disk);
    }
}

/// Numbers that lead to others at random, so that steps go back to every earlier level. Some words
/// are mostly zero.
struct RandomGraph {
    size: u64,
    /// Whether a state also has the way to it, which its key leaves out.
    has_keys: bool,
    /// The number whose check fails.
    forbidden: u64,
}

/// What two searches of one model must agree on.
#[derive(PartialEq)]
enum Outcome {
    Failed { trace: Vec<Vec<u64>>, distinct: u64 },
    Finished { counts: Counts, graph: String },
}

impl RandomGraph {
    fn push(&self, number: u64, way: u64, out: &mut States) {
        if self.has_keys {
            out.words.extend([number, way]);
        }
        out.words.extend([number, number.saturating_sub(self.size - 3)]);
        out.steps.push(Step { label: way as u32, ..Step::default() });
    }

    /// Moves to disk once it has this many states, and then settles whenever this many bytes are
    /// held.
    fn search(&self, threads: usize, states: u64, bytes: u64) -> Outcome {
        with_threads(threads, || {
            let keep_graph = true;
            let mut search = Search::new(self, keep_graph);
            let end = search.run(&mut Alone, |search, _| {
                if search.is_on_disk() && search.footprint().freeable > bytes {
                    search.settle()
                } else if !search.is_on_disk() && search.counts.distinct >= states {
                    search.move_to_disk(std::env::temp_dir())
                } else {
                    Ok(())
                }
            });

            let counts = search.counts;
            match end {
                End::Failed((), trace) => Outcome::Failed { trace, distinct: counts.distinct },
                End::Finished => Outcome::Finished { counts, graph: format!("{:?}", search.graph) },
                _ => panic!("the search did not end"),
            }
        })
    }
}

impl Model for RandomGraph {
    type Worker = ();
    type Failure = ();

    fn worker(&self) {}

    fn states(&self) -> States {
        States::new(2, self.has_keys.then_some(2))
    }

    fn initial(&self, (): &mut (), out: &mut States) -> Result<(), Stop<()>> {
        for number in [0, 1, 0] {
            self.push(number, 0, out);
        }
        Ok(())
    }

    fn expand(
        &self,
        (): &mut (),
        state: &[u64],
        _: usize,
        out: &mut States,
    ) -> Result<(), Stop<()>> {
        for way in 0..3 {
            self.push(mix(state[0] << 8, way) % self.size, way, out);
        }
        Ok(())
    }

    fn check(&self, (): &mut (), state: &[u64], _: usize, _: Step) -> Result<(), ()> {
        if state[0] == self.forbidden { Err(()) } else { Ok(()) }
    }
}
