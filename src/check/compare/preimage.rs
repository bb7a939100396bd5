//! From an abstract behaviour back to a concrete one, as a model to search.

use super::pair::{Difference, Pair, PairWorkers, Side};
use crate::check::Run;
use crate::model::BuildError;
use crate::search::breadth_first::{Alone, Search};
use crate::search::{End, Model, States, Step, Stop};
use crate::value::Value;

/// A shortest concrete behaviour with these images, up to stuttering. It is empty if none is found,
/// or if the spec fails on the way.
pub(super) fn shortest(pair: &Pair, run: &Run, images: &[Value]) -> Result<Vec<Value>, BuildError> {
    if images.is_empty() {
        return Ok(Vec::new());
    }

    // With one thread, whatever the spec prints comes in order, and stops where the search does.
    let pool = Run { workers: 1, ..run.clone() }.pool(pair.traits())?;
    let model = Preimage { pair, images };
    let keep_graph = false;
    let end = pool.install(|| Search::new(&model, keep_graph).run(&mut Alone, |_, _| Ok(())));

    let End::Failed(Ending::Found, path) = end else { return Ok(Vec::new()) };
    Ok(path.iter().map(|row| Match::from_row(row).state).collect())
}

/// The concrete spec, held to the steps that follow some images. Its states are [`Match`]es.
struct Preimage<'a> {
    pair: &'a Pair<'a>,
    images: &'a [Value],
}

/// The last state of a concrete behaviour that has gone through the first `count` images.
struct Match {
    state: Value,
    count: usize,
}

/// Why the search ends.
enum Ending {
    /// A behaviour has gone through all the images.
    Found,
    /// The spec or the mapping could not be evaluated.
    Failed,
}

struct Worker {
    specs: PairWorkers,
    /// Set when the search ends, so that the rest of the batch is not evaluated. That is right only
    /// for a single thread, which takes a batch in order.
    has_ended: bool,
}

impl Model for Preimage<'_> {
    type Worker = Worker;
    type Failure = Ending;

    fn worker(&self) -> Worker {
        Worker { specs: self.pair.workers(), has_ended: false }
    }

    fn states(&self) -> States {
        States::new(Match::WIDTH, None)
    }

    fn initial(&self, worker: &mut Worker, out: &mut States) -> Result<(), Stop<Ending>> {
        self.push_successors(&mut worker.specs, None, 0, out)
            .map_err(|_| worker.end(Ending::Failed))
    }

    fn expand(
        &self,
        worker: &mut Worker,
        row: &[u64],
        _: usize,
        out: &mut States,
    ) -> Result<(), Stop<Ending>> {
        if worker.has_ended {
            return Ok(());
        }

        let Match { state, count } = Match::from_row(row);
        if count == self.images.len() {
            return Err(worker.end(Ending::Found));
        }

        self.push_successors(&mut worker.specs, Some(state), count, out)
            .map_err(|_| worker.end(Ending::Failed))
    }

    fn check(&self, _: &mut Worker, _: &[u64], _: usize, _: Step) -> Result<(), Ending> {
        Ok(())
    }
}

impl Preimage<'_> {
    /// Appends the successors of a state, or the initial states, that have the next image or keep
    /// the last one.
    fn push_successors(
        &self,
        workers: &mut PairWorkers,
        from: Option<Value>,
        count: usize,
        out: &mut States,
    ) -> Result<(), Difference> {
        // As in the comparison, only visible steps add to the depth.
        let depth = count;
        for next in self.pair.successors(Side::Concrete, workers, from, depth)? {
            let image = self.pair.image(workers, next.state)?;
            let count = if image == self.images[count] {
                count + 1
            } else if self.images[..count].last() == Some(&image) {
                count
            } else {
                continue;
            };

            out.words.extend(Match { state: next.state, count }.into_row());
            out.steps.push(Step::default());
        }
        Ok(())
    }
}

impl Match {
    const WIDTH: usize = 2;

    fn from_row(row: &[u64]) -> Match {
        Match {
            state: Value::from_word(row[0]),
            count: row[1] as usize,
        }
    }

    fn into_row(self) -> [u64; Match::WIDTH] {
        [self.state.word(), self.count as u64]
    }
}

impl Worker {
    fn end(&mut self, ending: Ending) -> Stop<Ending> {
        self.has_ended = true;
        Stop { failure: ending, next: None }
    }
}
