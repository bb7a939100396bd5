//! Searching with the states on disk.
//!
//! Candidates that differ from each other wait in memory, unchecked. When there is no more room,
//! and at the end of a level, one pass over the hashes on disk finds those that may be old, and
//! whole keys decide. The rest are admitted in their order, so the search is the same one as in
//! memory.

use std::io;
use std::path::PathBuf;

use super::breadth_first::{READY_BATCH, Search, SearchResult};
use super::model::Model;
use super::rows::Rows;
use super::spill::{NEW, Origin, Spill};
use super::state_list::StateList;
use super::states::nth_row;

/// The memory that a search's states take, in bytes.
pub struct Footprint {
    /// What [`Search::move_to_disk`] or [`Search::settle`] would free.
    pub freeable: u64,
    /// How much more may be taken at a stroke, by the table when it grows and by that work itself.
    pub spike: u64,
}

impl<M: Model> Search<'_, M> {
    pub fn is_on_disk(&self) -> bool {
        self.spill.is_some()
    }

    pub fn footprint(&self) -> Footprint {
        let table = self.seen.bytes();
        match &self.spill {
            Some(spill) => Footprint {
                freeable: table + spill.waiting.bytes() + spill.origins.bytes(),
                spike: table / 2 + 10 * spill.waiting.len(),
            },
            None => Footprint {
                freeable: table + self.state_list.bytes(),
                spike: table / 2,
            },
        }
    }

    /// Moves the states to files in this folder, for the rest of the search.
    pub fn move_to_disk(&mut self, folder: PathBuf) -> SearchResult<M::Failure> {
        self.drop_table();
        let edges = self.graph.as_ref().map_or(0, |graph| graph.edges.len());
        self.spill = Some(Spill::new(folder, &self.model.states(), edges));
        Ok(self.store_new_states()?)
    }

    /// If the search is on disk, moves there what has been added to its list of states.
    pub(super) fn store_new_states(&mut self) -> io::Result<()> {
        match &mut self.spill {
            Some(spill) => spill.store(&mut self.state_list),
            None => Ok(()),
        }
    }

    /// Lets the batch's new states wait, and acts on its findings.
    pub(super) fn defer_batch(&mut self) -> SearchResult<M::Failure> {
        let Some(spill) = &mut self.spill else { return Ok(()) };
        let mut findings = Vec::new();
        for chunk in self.batch.chunks_mut() {
            for (at, parent) in chunk.new_with_parents() {
                let origin = Origin { parent, step: chunk.candidates.steps[at] };
                spill.origins.push(&origin.into_row());
            }
            self.counts.generated += chunk.candidates.generated;
            findings.append(&mut chunk.findings);
        }

        // What is wrong with the waiting states comes before a failure that ends the search.
        if findings.iter().any(|finding| finding.is_final) {
            self.settle()?;
        }

        // Nothing was checked, so no finding is about a new state.
        self.act_on(findings, 0)
    }

    /// Admits the waiting states that are not on disk, so that none wait. In memory it does
    /// nothing.
    pub fn settle(&mut self) -> SearchResult<M::Failure> {
        let Some(spill) = self.spill.as_mut().filter(|spill| spill.waiting.len() > 0) else {
            return Ok(());
        };

        let mut numbers = spill.look_up(&self.seen, &self.state_list)?;
        self.seen.reset();
        let waiting = std::mem::replace(&mut spill.waiting, StateList::new(&self.model.states()));
        let origins = std::mem::replace(&mut spill.origins, Rows::new(Origin::WIDTH));
        self.admit_waiting(&waiting, &origins, &mut numbers)?;

        // The edges to waiting states can have their lasting targets.
        if let (Some(graph), Some(spill)) = (&mut self.graph, &self.spill) {
            for edge in &mut graph.edges[spill.first_waiting_edge..] {
                edge.target = numbers[edge.target as usize] as u32;
            }
        }
        self.mark_edges_settled();
        Ok(())
    }

    /// Checks and stores the waiting states whose numbers are [`NEW`], and fills those numbers in.
    fn admit_waiting(
        &mut self,
        waiting: &StateList,
        origins: &Rows,
        numbers: &mut [u64],
    ) -> SearchResult<M::Failure> {
        let shape = self.model.states();
        let key_width = shape.key_width.unwrap_or(0);
        let mut state_words = Vec::new();
        let mut key_words = Vec::new();
        let mut origin_words = Vec::new();

        for (first, numbers) in (0..).step_by(READY_BATCH).zip(numbers.chunks_mut(READY_BATCH)) {
            let part = first..first + numbers.len() as u64;
            waiting.read_states(part.clone(), &mut state_words)?;
            waiting.keys.read(part.clone(), &mut key_words)?;
            origins.read(part, &mut origin_words)?;

            let new: Vec<usize> = (0..numbers.len()).filter(|&at| numbers[at] == NEW).collect();
            for (&at, number) in new.iter().zip(self.state_list.len()..) {
                numbers[at] = number;
            }

            let depth = self.counts.covered + 1;
            self.batch.fill(new.len(), |indices, chunk| {
                for &at in &new[indices] {
                    let origin = Origin::from_row(nth_row(&origin_words, Origin::WIDTH, at));
                    let state = nth_row(&state_words, shape.width, at);
                    let key = nth_row(&key_words, key_width, at);
                    chunk.new_states.push(chunk.candidates.len() as u32);
                    chunk.push(origin.parent, state, key, origin.step);
                }
                chunk.check(self.model, &self.workers, depth);
            });

            self.state_list.push_new_states(self.batch.chunks());
            self.record_batch()?;
            self.store_new_states()?;
        }
        Ok(())
    }

    /// Notes that none of the graph's edges so far leads to a waiting state.
    pub(super) fn mark_edges_settled(&mut self) {
        if let (Some(graph), Some(spill)) = (&self.graph, &mut self.spill) {
            spill.first_waiting_edge = graph.edges.len();
        }
    }
}
