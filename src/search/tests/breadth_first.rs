//! The counts and traces of a search whose answers are known.

use super::with_threads;
use crate::search::breadth_first::{Alone, Search};
use crate::search::{Counts, End, Model, States, Step, Stop};

#[test]
fn counts_are_exact_for_any_number_of_threads() {
    let cases = [(1, false, 40_000), (3, false, 40_000), (2, true, 20_100)];
    for (threads, mirrored, distinct) in cases {
        let square = Square { side: 200, mirrored, forbidden: None };
        let (end, counts) = square.search(threads, u64::MAX);
        assert!(matches!(end, End::Finished));
        assert_eq!((counts.distinct, counts.depth), (distinct, 399));
    }
}

#[test]
fn the_trace_is_the_first_shortest_one_even_when_keys_are_not_states() {
    for (threads, mirrored) in [(1, false), (3, false), (3, true)] {
        let square = Square { side: 9, mirrored, forbidden: Some([2, 1]) };
        let (end, _) = square.search(threads, u64::MAX);
        let End::Failed((), trace) = end else { panic!("no failure") };
        assert_eq!(trace, [[0, 0], [1, 0], [2, 0], [2, 1]]);
    }
}

#[test]
fn a_stopped_search_is_not_a_finished_one() {
    let square = Square { side: 200, mirrored: false, forbidden: None };
    let (end, _) = square.search(2, 100);
    assert!(matches!(end, End::Stopped));
}

/// A walk up and to the right on a square.
struct Square {
    side: u64,
    /// Whether a point and its mirror image are one state.
    mirrored: bool,
    /// The point whose check fails.
    forbidden: Option<[u64; 2]>,
}

impl Square {
    fn push(&self, [x, y]: [u64; 2], out: &mut States) {
        out.words.extend([x, y]);
        if self.mirrored {
            out.words.extend([x.min(y), x.max(y)]);
        }
        out.steps.push(Step::default());
    }

    /// Searches until there are `limit` states or more.
    fn search(&self, threads: usize, limit: u64) -> (End<()>, Counts) {
        with_threads(threads, || {
            let keep_graph = false;
            let mut search = Search::new(self, keep_graph);
            let end = search.run(&mut Alone, |search, _| {
                if search.counts.distinct < limit {
                    Ok(())
                } else {
                    Err(End::Stopped)
                }
            });
            (end, search.counts)
        })
    }
}

impl Model for Square {
    type Worker = ();
    type Failure = ();

    fn worker(&self) {}

    fn states(&self) -> States {
        States::new(2, self.mirrored.then_some(2))
    }

    fn initial(&self, (): &mut (), out: &mut States) -> Result<(), Stop<()>> {
        self.push([0, 0], out);
        Ok(())
    }

    fn expand(
        &self,
        (): &mut (),
        state: &[u64],
        _: usize,
        out: &mut States,
    ) -> Result<(), Stop<()>> {
        for point in [[state[0] + 1, state[1]], [state[0], state[1] + 1]] {
            if point.iter().all(|&along| along < self.side) {
                self.push(point, out);
            }
        }
        Ok(())
    }

    fn check(&self, (): &mut (), state: &[u64], _: usize, _: Step) -> Result<(), ()> {
        let is_forbidden = self.forbidden.is_some_and(|point| point == state);
        if is_forbidden { Err(()) } else { Ok(()) }
    }
}
