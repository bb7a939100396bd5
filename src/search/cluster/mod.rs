//! One search on several processes. Each keeps the states whose hash falls to it.
//!
//! A batch is the same range of numbers for all. Each expands its own states in it and sends every
//! candidate to its keeper, with its *turn*: its parent, and its place among that parent's
//! successors. Keepers take candidates in turn, and tell each other which turns were new. So states
//! get the numbers that one process would give them, and the result, the counts and the trace are
//! the same.

mod join;
mod link;

use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use join::{Hosts, Refusal};
pub use link::Link;

use super::batch::{Chunk, Whose};
use super::breadth_first::{Going, Peers, Search};
use super::marks::{Marks, Parent};
use super::{End, Part, Portable, States, Step, Stop};

/// A parent, and a place among its successors; or [`AFTER_ALL`] for a failure in making them.
type Turn = (Parent, u32);
const AFTER_ALL: u32 = u32::MAX;

pub struct Cluster<'a, M: Portable> {
    link: &'a Link,
    /// The states that this process keeps.
    pub owned: Marks,
    routes: Vec<(M::Packer, M::Unpacker)>,
    size: usize,
    /// The parent before the batch's first. Parents are sent as distances from it.
    base: Parent,
    /// Of the candidates in the batch, and of a failure in making them.
    turns: Vec<Turn>,
    stopped: Option<Turn>,
    generated: u64,
}

/// Candidates on their way to their keeper.
#[derive(Default, Serialize, Deserialize)]
struct Candidates {
    /// The distance from the parent before, the place, the action, and the parts that changed.
    steps: Vec<(u32, u32, u32, u32)>,
    #[serde(with = "serde_bytes")]
    states: Vec<u8>,
    #[serde(with = "serde_bytes")]
    keys: Vec<u8>,
}

/// The same, in a process's own words.
#[derive(Default)]
struct Arrivals {
    turns: Vec<(Turn, Step)>,
    states: Vec<u64>,
    keys: Vec<u64>,
}

/// What a batch came to, in one process.
#[derive(Serialize, Deserialize)]
struct Outcome {
    /// Each parent as its distance from the one before.
    fresh: Vec<(u32, u32)>,
    generated: u64,
    failure: Option<Turn>,
    size: usize,
}

impl Link {
    /// Tells every process the same thing, and gives what each told, in their order.
    pub fn share<T: Serialize + DeserializeOwned>(&self, news: &T) -> Result<Vec<T>, String> {
        let replies = self.exchange(vec![encode(news)?; self.processes()])?;
        replies
            .iter()
            .enumerate()
            .map(|(from, bytes)| decode(bytes).map_err(|why| self.malformed(from, &why)))
            .collect()
    }
}

fn keeper(hash: u64, processes: usize) -> usize {
    ((u128::from(hash) * processes as u128) >> 64) as usize
}

fn encode(message: &impl Serialize) -> Result<Vec<u8>, String> {
    postcard::to_stdvec(message).map_err(|why| why.to_string())
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    postcard::from_bytes(bytes).map_err(|why| why.to_string())
}

impl<'a, M: Portable> Cluster<'a, M> {
    pub fn new(link: &'a Link) -> Self {
        let routes = (0..link.processes()).map(|_| Default::default()).collect();
        Cluster {
            link,
            owned: Marks::default(),
            routes,
            size: 64,
            base: 0,
            turns: vec![],
            stopped: None,
            generated: 0,
        }
    }

    /// Whether the keys that a checkpoint gave this process are its own.
    pub fn keeps_its_own(&self, search: &Search<M>) -> Going<M::Failure, bool> {
        let is_own = |key: &Vec<u64>| {
            keeper(search.model.home(&mut search.crew.mine(), key), self.link.processes())
                == self.link.process()
        };
        Ok(search.sample(1, 1024)?.iter().all(is_own))
    }

    /// The batch's candidates, for each keeper.
    fn sort_out(&self, search: &Search<M>) -> Vec<Arrivals> {
        let chunks = search.batch.chunks();
        let processes = self.link.processes();
        let keepers = |chunk: &Chunk<M::Failure>| -> Vec<u16> {
            let worker = &mut *search.crew.mine();
            let hashes = (0..chunk.candidates.len())
                .map(|at| search.model.home(worker, chunk.candidates.key(at)));
            hashes.map(|hash| keeper(hash, processes) as u16).collect()
        };
        let mut bound: Vec<Arrivals> = (0..processes).map(|_| Arrivals::default()).collect();
        let mut last: Option<Turn> = None;
        for (chunk, keepers) in
            chunks.iter().zip(chunks.par_iter().map(keepers).collect::<Vec<_>>())
        {
            let mut start = 0;
            for &(parent, end) in &chunk.parents {
                for at in std::mem::replace(&mut start, end)..end {
                    let turn =
                        (parent, last.filter(|last| last.0 == parent).map_or(0, |last| last.1 + 1));
                    let to = &mut bound[usize::from(keepers[at])];
                    let (state, key) = chunk.candidates.row(at).split_at(chunk.candidates.width);
                    to.turns.push((turn, chunk.candidates.steps[at]));
                    to.states.extend(state.iter().copied());
                    to.keys.extend(key.iter().copied());
                    last = Some(turn);
                }
            }
        }
        bound
    }

    /// Sends each other process its candidates, and puts what it sends in their place.
    fn swap(&mut self, search: &Search<M>, bound: &mut [Arrivals]) -> Result<(), String> {
        let link = self.link;
        let base = self.base;
        let shape = search.shape();
        let parcels =
            self.routes.par_iter_mut().zip(&*bound).enumerate().map(|(to, (route, bound))| {
                if to == link.process() {
                    Ok(Vec::new())
                } else {
                    pack(search, &mut route.0, bound, base, &shape)
                }
            });

        let replies = link.exchange(parcels.collect::<Result<_, String>>()?)?;
        self.routes.par_iter_mut().zip(bound).zip(replies).enumerate().try_for_each(
            |(from, ((route, bound), bytes))| {
                if from != link.process() {
                    *bound = unpack(search, &mut route.1, &bytes, base)
                        .map_err(|why| link.malformed(from, &why))?;
                }
                Ok(())
            },
        )
    }

    /// Gathers the states that lead to a failure at the first process, which has the failure happen
    /// again.
    fn trace(&mut self, search: &Search<M>, turn: Turn) -> Going<M::Failure, End<M::Failure>> {
        let link = self.link;
        let model = search.model;
        let last = if turn.1 == AFTER_ALL {
            turn.0
        } else {
            search.counts.distinct
        };
        let path = link
            .share(&if link.process() == 0 {
                search.lineage.path(last)
            } else {
                Vec::new()
            })?
            .swap_remove(0);

        let own = path.iter().filter(|&&number| self.owned.get(number));
        let keys = own.map(|&number| search.ledger.key(self.owned.ones_before(number)));
        let keys = keys.collect::<Result<Vec<_>, _>>()?;
        let packed = model.pack(
            &mut search.crew.mine(),
            &mut Default::default(),
            Part::Key,
            keys.len(),
            &keys.concat(),
        )?;

        let places: Vec<usize> = (0..path.len()).filter(|&at| self.owned.get(path[at])).collect();
        let mut keys = vec![None; path.len()];
        for (from, (places, packed)) in link.share(&(places, packed))?.into_iter().enumerate() {
            let unpacked =
                model.unpack(&mut search.crew.mine(), &mut Default::default(), Part::Key, &packed);
            let (count, words) = unpacked.map_err(|why| link.malformed(from, &why))?;
            let width = search.ledger.keys.width;
            for (at, place) in places.into_iter().take(count).enumerate() {
                keys.get_mut(place)
                    .into_iter()
                    .for_each(|key| *key = Some(words[at * width..][..width].to_vec()));
            }
        }

        if link.process() > 0 {
            return Ok(End::Stopped);
        }

        let mut states = search.replay(keys.into_iter().map_while(|key| key).collect());
        let worker = &mut *search.crew.mine();
        let depth = states.len();
        let stop = match states.last() {
            Some(state) if turn.1 == AFTER_ALL => {
                model.expand(worker, state, depth, &mut search.shape()).err()
            }
            Some(state) => model
                .check(worker, state, depth, Step::default())
                .err()
                .map(|failure| Stop { failure, next: None }),
            None => model.initial(worker, &mut search.shape()).err(),
        };

        let stop = stop.ok_or(
            "another process met a failure that does not happen again on this one".to_owned(),
        )?;
        states.extend(stop.next);
        Ok(End::Failed(stop.failure, states))
    }
}

impl<M: Portable> Peers<M> for Cluster<'_, M> {
    fn take(&mut self, search: &mut Search<M>) -> (u64, Vec<Parent>) {
        let numbers = search.take(self.size * self.link.processes());
        self.base = numbers.start;
        (
            self.owned.ones_before(numbers.start),
            numbers.filter(|&at| self.owned.get(at)).map(|at| at + 1).collect(),
        )
    }

    fn trade(&mut self, search: &mut Search<M>) -> Going<M::Failure> {
        let chunks = search.batch.chunks();
        self.generated = chunks.iter().map(|chunk| chunk.candidates.generated).sum();
        self.stopped = chunks.iter().flat_map(|chunk| &chunk.findings).find_map(|finding| {
            match finding.whose {
                Whose::Parent(parent) => Some((parent, AFTER_ALL)),
                Whose::Fresh(_) => None,
            }
        });
        let mut bound = self.sort_out(search);
        if search.counts.covered == 0 {
            // Every process makes all the initial states.
            bound = vec![bound.swap_remove(self.link.process())];
        } else {
            self.swap(search, &mut bound)?;
        }

        let mut order: Vec<(Turn, u32, u32)> = (0..)
            .zip(&bound)
            .flat_map(|(from, bound)| {
                (0..).zip(&bound.turns).map(move |(at, turn)| (turn.0, from, at))
            })
            .collect();

        // A stable sort merges the runs that are in order already.
        order.sort_by_key(|candidate| candidate.0.0);
        let width = search.shape().width;
        let key_width = search.shape().key_width.unwrap_or(0);
        search.batch.fill(order.len(), |share, chunk| {
            for &((parent, _), from, at) in &order[share] {
                let Arrivals { turns, states, keys } = &bound[from as usize];
                let at = at as usize;
                chunk.push(
                    parent,
                    &states[at * width..][..width],
                    &keys[at * key_width..][..key_width],
                    turns[at].1,
                );
            }
            chunk.deal();
        });

        self.turns = order.into_iter().map(|candidate| candidate.0).collect();
        Ok(())
    }

    fn enrol(&mut self, search: &mut Search<M>) -> Going<M::Failure> {
        let mut fresh = Vec::new();
        let mut failure = self.stopped;
        let mut start = 0;
        let mut last = self.base;
        for chunk in search.batch.chunks() {
            for turn in chunk.fresh.iter().map(|&at| self.turns[start + at as usize]) {
                fresh.push(((turn.0 - std::mem::replace(&mut last, turn.0)) as u32, turn.1));
            }
            if let Some(&at) = chunk.fresh.last().filter(|_| !chunk.findings.is_empty()) {
                failure = failure.into_iter().chain([self.turns[start + at as usize]]).min();
            }
            start += chunk.candidates.len();
        }

        let outcomes = self.link.share(&Outcome {
            fresh,
            generated: self.generated,
            failure,
            size: search.size,
        })?;

        let failure = outcomes.iter().filter_map(|outcome| outcome.failure).min();
        let mut all: Vec<(Turn, bool)> = Vec::new();
        for (from, outcome) in outcomes.iter().enumerate() {
            let mut parent = self.base;
            for &(distance, place) in &outcome.fresh {
                parent += u64::from(distance);
                all.push(((parent, place), from == self.link.process()));
            }
            if parent > search.level.start
                || outcome.failure.is_some_and(|turn| turn.0 > search.level.start)
            {
                return Err(self
                    .link
                    .malformed(from, "it names a state that is not in the batch")
                    .into());
            }
        }

        all.sort_by_key(|state| state.0);
        all.retain(|state| failure.is_none_or(|failure| state.0 <= failure));
        for &((parent, _), is_own) in &all {
            self.owned.push(is_own);
            if self.link.process() == 0 {
                search.lineage.push(parent);
            }
        }

        search.count(
            all.len(),
            outcomes.iter().fold(0, |sum, outcome| outcome.generated.saturating_add(sum)),
        );
        self.size = outcomes.iter().map(|outcome| outcome.size).min().unwrap_or(1).max(1);
        failure.map_or(Ok(()), |turn| Err(self.trace(search, turn)?))
    }
}

fn pack<M: Portable>(
    search: &Search<M>,
    packer: &mut M::Packer,
    bound: &Arrivals,
    mut last: Parent,
    shape: &States,
) -> Result<Vec<u8>, String> {
    let worker = &mut *search.crew.mine();
    let count = bound.turns.len();
    let steps = bound.turns.iter().map(|&((parent, place), step)| {
        (
            (parent - std::mem::replace(&mut last, parent)) as u32,
            place,
            step.action,
            !step.same,
        )
    });

    let mut candidates = Candidates { steps: steps.collect(), ..Candidates::default() };
    candidates.states = search.model.pack(worker, packer, Part::State, count, &bound.states)?;
    if shape.key_width.is_some() {
        candidates.keys = search.model.pack(worker, packer, Part::Key, count, &bound.keys)?;
    }
    encode(&candidates)
}

fn unpack<M: Portable>(
    search: &Search<M>,
    unpacker: &mut M::Unpacker,
    bytes: &[u8],
    mut parent: Parent,
) -> Result<Arrivals, String> {
    let Candidates { steps, states, keys } = decode(bytes)?;
    let worker = &mut *search.crew.mine();
    let mut rows = |part, bytes: &[u8]| match search.model.unpack(worker, unpacker, part, bytes)? {
        (count, words) if count == steps.len() => Ok(words),
        _ => Err("it has more steps or more states than the other".to_owned()),
    };
    let states = rows(Part::State, &states)?;
    let keys = if search.shape().key_width.is_some() {
        rows(Part::Key, &keys)?
    } else {
        Vec::new()
    };
    let turn = |&(distance, place, action, changed): &(u32, u32, u32, u32)| {
        parent += u64::from(distance);
        ((parent, place), Step { action, same: !changed, label: 0 })
    };
    Ok(Arrivals {
        turns: steps.iter().map(turn).collect(),
        states,
        keys,
    })
}
