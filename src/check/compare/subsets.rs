//! The comparison as a model to search: the subset construction over the concrete spec, in step
//! with the abstract one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::depth::COUNT_STEPS;
use super::pair::{Cause, Difference, Pair, PairWorkers, Side};
use crate::base::diagnostic::Diagnostic;
use crate::model::{Failure, Stage};
use crate::search::{Model, States, Step, Stop};
use crate::value::{Scratch, Value, set};

/// A model whose states are [`Group`]s, of one word each, and whose failures are differences.
pub(super) struct Subsets<'a> {
    pub pair: &'a Pair<'a>,
}

/// The concrete states that one abstract behaviour can have led to. They have one image.
pub(super) struct Group {
    states: Vec<Value>,
    /// False if a constraint may have kept some out. A step that none of them has is then no
    /// difference.
    is_complete: bool,
}

/// Where the concrete spec can go from a group, by steps that the mapping hides and then one that
/// it shows.
struct VisibleSteps {
    /// Each image that it can reach, with the states that have it.
    targets: Vec<(Value, Group)>,
    /// False if a constraint may have kept some images out.
    is_complete: bool,
}

impl Model for Subsets<'_> {
    type Worker = PairWorkers;
    type Failure = Difference;

    fn worker(&self) -> PairWorkers {
        self.pair.workers()
    }

    fn states(&self) -> States {
        States::new(1, None)
    }

    fn initial(&self, workers: &mut PairWorkers, out: &mut States) -> Result<(), Stop<Difference>> {
        self.push_successors(workers, None, 0, out)
    }

    fn expand(
        &self,
        workers: &mut PairWorkers,
        state: &[u64],
        depth: usize,
        out: &mut States,
    ) -> Result<(), Stop<Difference>> {
        self.push_successors(workers, Some(Group::from_word(state[0])), depth, out)
    }

    fn check(&self, _: &mut PairWorkers, _: &[u64], _: usize, _: Step) -> Result<(), Difference> {
        Ok(())
    }
}

impl Subsets<'_> {
    fn push_successors(
        &self,
        workers: &mut PairWorkers,
        from: Option<Group>,
        depth: usize,
        out: &mut States,
    ) -> Result<(), Stop<Difference>> {
        let mark = Scratch::mark();
        let outcome = self.successors(workers, from, depth).map(|groups| {
            for group in groups {
                out.words.push(group.into_word());
                out.steps.push(Step::default());
                out.generated += 1;
            }
        });
        mark.release();

        outcome.map_err(|failure| Stop { failure, next: None })
    }

    /// The groups that follow a group, or the initial ones.
    fn successors(
        &self,
        workers: &mut PairWorkers,
        from: Option<Group>,
        depth: usize,
    ) -> Result<Vec<Group>, Difference> {
        let here = match &from {
            Some(group) => Some(group.image(self.pair, workers)?),
            None => None,
        };
        let VisibleSteps { targets, is_complete } =
            self.visible_steps(workers, from, here, depth)?;
        let abstract_steps = self.pair.successors(Side::Abstract, workers, here, depth)?;

        // Each concrete step must be an abstract one.
        let is_allowed: FxHashMap<Value, bool> =
            abstract_steps.iter().map(|next| (next.state, next.is_allowed)).collect();
        for &(image, _) in &targets {
            if !is_allowed.contains_key(&image) {
                return Err(Difference { side: Side::Concrete, cause: Cause::Step(image) });
            }
        }

        // Each abstract step must be a concrete one, if those are all known.
        if is_complete {
            let images: FxHashSet<Value> = targets.iter().map(|&(image, _)| image).collect();
            if let Some(extra) = abstract_steps.iter().find(|next| !images.contains(&next.state)) {
                return Err(Difference {
                    side: Side::Abstract,
                    cause: Cause::Step(extra.state),
                });
            }
        }

        // The search goes on where the constraints of both specs let it.
        let mut groups = Vec::new();
        for (image, mut group) in targets {
            if is_allowed[&image] && !group.states.is_empty() {
                group.is_complete &= is_complete;
                groups.push(group);
            }
        }
        Ok(groups)
    }

    /// Closes a group, whose image is `here`, under hidden steps, and sorts the other steps from it
    /// by their images.
    fn visible_steps(
        &self,
        workers: &mut PairWorkers,
        from: Option<Group>,
        here: Option<Value>,
        depth: usize,
    ) -> Result<VisibleSteps, Difference> {
        let mut is_complete = from.as_ref().is_none_or(|group| group.is_complete);
        // `None` stands for the start, whose successors are the initial states.
        let mut pending: Vec<Option<Value>> = match from {
            Some(group) => group.states.into_iter().map(Some).collect(),
            None => vec![None],
        };
        // A state may be reached both by a step that the constraints allow and by one they do not.
        let mut reached: FxHashSet<(Value, bool)> =
            pending.iter().flatten().map(|&state| (state, true)).collect();
        let mut targets: Vec<(Value, Group)> = Vec::new();
        let mut index_of_image = FxHashMap::default();

        while let Some(state) = pending.pop() {
            for next in self.pair.successors(Side::Concrete, workers, state, depth)? {
                if !reached.insert((next.state, next.is_allowed)) {
                    continue;
                }

                let image = self.pair.image(workers, next.state)?;
                let is_hidden = Some(image) == here;
                if is_hidden {
                    self.refuse_hidden_depth()?;
                    if next.is_allowed {
                        pending.push(Some(next.state));
                    } else {
                        is_complete = false;
                    }
                    continue;
                }

                let index = *index_of_image.entry(image).or_insert_with(|| {
                    targets.push((image, Group { states: Vec::new(), is_complete: true }));
                    targets.len() - 1
                });
                let (_, group) = &mut targets[index];
                if next.is_allowed {
                    group.states.push(next.state);
                } else {
                    group.is_complete = false;
                }
            }
        }
        Ok(VisibleSteps { targets, is_complete })
    }

    /// Fails if the concrete spec reads its depth. The search counts only visible steps, so after a
    /// hidden one it does not know that depth.
    fn refuse_hidden_depth(&self) -> Result<(), Difference> {
        let Some(place) = self.pair.spec(Side::Concrete).depth_read else { return Ok(()) };
        let error = Diagnostic::new(
            "cannot compare a spec that reads its depth and has steps which the mapping hides",
        );
        let failure = Failure::Fault(error.at(place).help(COUNT_STEPS).into(), Stage::Generating);
        Err(Difference::failure(Side::Concrete, failure))
    }
}

impl Group {
    /// The group that a state of the search stands for.
    pub fn from_word(word: u64) -> Group {
        let parts = Value::from_word(word).items();
        Group {
            states: parts[0].items().to_vec(),
            is_complete: parts[1] == Value::TRUE,
        }
    }

    /// The group as a stored value, so that equal groups have equal words.
    fn into_word(self) -> u64 {
        let states = set::from_items(self.states.into());
        Value::tuple(&[states, Value::boolean(self.is_complete)]).keep().word()
    }

    /// The image that all of its states have.
    pub fn image(&self, pair: &Pair, workers: &mut PairWorkers) -> Result<Value, Difference> {
        pair.image(workers, self.states[0])
    }
}
