//! The meanings of a CHOOSE that takes every witness.
//!
//! A *meaning* gives one witness for each set of witnesses. An evaluation makes its picks as it
//! comes to them, and is repeated until every way to make them has been tried. Each meaning agrees
//! with one of those ways, so a formula that is true for all of them is true for every meaning, and
//! a step that some meaning allows is found.

use super::Machine;
use super::pick::Pick;
use crate::eval::fault::Outcome;
use crate::resolve::core::DefinitionId;
use crate::value::Value;

impl Machine {
    /// The pick from a listed set that is not empty: the one made earlier, or else its first
    /// element.
    pub(in crate::eval) fn pick(&mut self, definition: DefinitionId, witnesses: Value) -> Value {
        let made = self
            .picks
            .iter()
            .find(|pick| pick.definition == definition && pick.witnesses == witnesses);
        if let Some(pick) = made {
            return witnesses.items()[pick.index];
        }
        self.picks.push(Pick { definition, witnesses, index: 0 });
        witnesses.items()[0]
    }

    /// Runs `work` once for each way to make the picks that it needs, until it says to stop. The
    /// result is whether it did.
    pub fn for_each_pick(
        &mut self,
        mut work: impl FnMut(&mut Machine) -> Outcome<bool>,
    ) -> Outcome<bool> {
        // ENABLED asks for a step under one meaning, so its picks are left for the formula around
        // it to vary.
        if self.seeks_one_step {
            return work(self);
        }

        let earlier = self.picks.len();
        loop {
            let stop = work(self)?;

            // Count like an odometer: advance the last pick that can be, and forget those after it.
            match self.picks[earlier..].iter().rposition(|pick| !pick.is_last()) {
                Some(open) if !stop => {
                    self.picks.truncate(earlier + open + 1);
                    self.picks[earlier + open].index += 1;
                }
                _ => {
                    self.picks.truncate(earlier);
                    return Ok(stop);
                }
            }
        }
    }

    /// The ways to make picks for which `test` is true, up to a limit on their number.
    pub fn picks_that(
        &mut self,
        limit: usize,
        mut test: impl FnMut(&mut Machine) -> bool,
    ) -> Vec<Vec<Pick>> {
        let mut ways = Vec::new();

        // The closure never fails.
        let _ = self.for_each_pick(|m| {
            if test(m) {
                ways.push(m.picks.clone());
            }
            Ok(ways.len() >= limit)
        });
        ways
    }

    /// Keeps to these picks until the next state is loaded.
    pub fn adopt_picks(&mut self, picks: &[Pick]) {
        self.picks = picks.to_vec();
    }
}
