//! Whether two specs have the same behaviours, up to stuttering, when one is seen through a mapping.
//!
//! The *concrete* spec's states are mapped to those of the *abstract* one. Several may have one image, so the search is
//! over sets of them: all that one abstract behaviour can have led to. A step that only one spec has ends it.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Reader, Report, Run, Verdict};
use crate::diagnostic::Diagnostic;
use crate::eval::{Code, Host, Tree};
use crate::model::{Behaviour, BuildError, Failure, Model, Plan, Purpose, Stage, Tuning, Worker};
use crate::resolve::core::Expr;
use crate::search::breadth_first::{Alone, Search};
use crate::search::{self, End, Model as _, States, Step, Stop, Watcher};
use crate::value::{Scratch, Value, set};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Concrete,
    Abstract,
}

/// `mapping` has an expression of the concrete spec for each variable of the abstract one. The report's trace and
/// errors belong to the side that comes with it.
pub fn compare(plans: [&Plan; 2], mapping: &[Expr], run: &Run, watcher: Watcher) -> (Report, Side) {
    let [concrete, abstract_] = match plans.map(|plan| Half::new(plan, run)) {
        [Ok(concrete), Ok(abstract_)] => [concrete, abstract_],
        [Err(error), _] => return (error.into(), Side::Concrete),
        [_, Err(error)] => return (error.into(), Side::Abstract),
    };
    let mapping = {
        let mut compiler = concrete.model.compiler();
        let trees: Vec<Tree> = mapping.iter().map(|expr| compiler.lowering.formula(expr)).collect();
        trees.into_iter().map(|tree| (compiler.value(&tree), tree)).collect()
    };
    let pair = Pair { halves: [concrete, abstract_], mapping };
    let searched = run.pool(pair.halves[0].model.traits | pair.halves[1].model.traits).map(|pool| {
        pool.install(|| {
            let mut search = Search::new(&pair, false);
            (
                search.run(&mut Alone, |search, _| watcher(search.counts).then_some(()).ok_or(End::Stopped)),
                search.counts,
            )
        })
    });
    match searched {
        Err(error) => (error.into(), Side::Concrete),
        Ok((End::Finished, counts)) => (Report { counts, ..Report::default() }, Side::Concrete),
        Ok((End::Stopped | End::Full | End::Broken(_), counts)) => {
            (Report { counts, verdict: Verdict::Incomplete, ..Report::default() }, Side::Concrete)
        }
        Ok((End::Failed(difference, path), counts)) => {
            let side = difference.side;
            (Report { counts, ..pair.report(difference, &path).unwrap_or_else(Report::from) }, side)
        }
    }
}

struct Half<'a> {
    plan: &'a Plan,
    behaviour: &'a Behaviour,
    host: Arc<Host>,
    model: Model,
}

impl<'a> Half<'a> {
    fn new(plan: &'a Plan, run: &Run) -> Result<Half<'a>, BuildError> {
        let behaviour = plan
            .behaviour
            .as_ref()
            .ok_or_else(|| BuildError::Configuration(Diagnostic::new("the spec has no behaviour")))?;
        // With no bits, the words of a state are the values of its variables.
        let unindexed = (0..plan.bindings.variables.len()).collect();
        let (host, tuning) =
            (run.host(plan), Tuning { plain: run.plain, unindexed, purpose: Purpose::Walk, ..Tuning::default() });
        Ok(Half { model: Model::new(plan, behaviour, host.clone(), &tuning)?, plan, behaviour, host })
    }
}

/// A state of either spec is the tuple of its variables, and a state of the search is a set of concrete ones.
struct Pair<'a> {
    halves: [Half<'a>; 2],
    mapping: Vec<(Code, Tree)>,
}

struct Difference {
    side: Side,
    /// The abstract state that only this side can go to, or what went wrong on this side.
    cause: Result<Value, Failure>,
}

type Found<T> = Result<T, Difference>;

fn words(state: Value) -> Vec<u64> {
    state.items().iter().map(|value| value.word()).collect()
}

impl Pair<'_> {
    fn successors(
        &self,
        side: Side,
        workers: &mut [Worker; 2],
        state: Option<Value>,
        depth: usize,
    ) -> Found<Vec<Value>> {
        let (model, worker) = (&self.halves[side as usize].model, &mut workers[side as usize]);
        let mut out = model.states();
        let made = match state {
            Some(state) => model.expand(worker, &words(state), depth, &mut out),
            None => model.initial(worker, &mut out),
        };
        made.map_err(|stop| Difference { side, cause: Err(stop.failure) })?;
        let tuple = |at: usize| {
            Value::tuple(&out.state(at).iter().map(|&word| Value::from_word(word)).collect::<Vec<_>>()).keep()
        };
        Ok((0..out.len()).map(tuple).collect())
    }

    fn image(&self, workers: &mut [Worker; 2], state: Value) -> Found<Value> {
        let m = &mut workers[0].machine;
        m.load(&words(state), 1);
        let values: Result<Vec<Value>, _> =
            self.mapping.iter().map(|(code, tree)| m.whole(tree, |m| code.run(m).map(Value::keep))).collect();
        let values = values
            .map_err(|fault| Difference { side: Side::Concrete, cause: Err(Failure::Fault(fault, Stage::State)) })?;
        Ok(Value::tuple(&values).keep())
    }

    /// The sets that follow a set of concrete states, or the initial ones.
    fn follow(&self, workers: &mut [Worker; 2], from: Option<Value>, depth: usize) -> Found<Vec<Value>> {
        let here = from.map(|set| self.image(workers, set.items()[0])).transpose()?;
        let mut pending: Vec<Option<Value>> =
            from.map_or(vec![None], |set| set.items().iter().copied().map(Some).collect());
        let mut met: FxHashSet<Value> = pending.iter().flatten().copied().collect();
        let mut groups: Vec<(Value, Vec<Value>)> = Vec::new();
        let mut places = FxHashMap::default();
        while let Some(state) = pending.pop() {
            for next in
                self.successors(Side::Concrete, workers, state, depth)?.into_iter().filter(|&next| met.insert(next))
            {
                let image = self.image(workers, next)?;
                if Some(image) == here {
                    pending.push(Some(next));
                    continue;
                }
                let place = *places.entry(image).or_insert(groups.len());
                groups.resize(groups.len().max(place + 1), (image, Vec::new()));
                groups[place].1.push(next);
            }
        }
        let allowed = self.successors(Side::Abstract, workers, here, depth)?;
        let known: FxHashSet<Value> = allowed.iter().copied().collect();
        let only_concrete = groups
            .iter()
            .map(|group| group.0)
            .find(|image| !known.contains(image))
            .map(|image| (Side::Concrete, image));
        match only_concrete.or_else(|| {
            allowed.into_iter().find(|state| !places.contains_key(state)).map(|state| (Side::Abstract, state))
        }) {
            Some((side, state)) => Err(Difference { side, cause: Ok(state) }),
            None => Ok(groups.into_iter().map(|group| set::from_items(group.1.into()).keep()).collect()),
        }
    }

    fn push(
        &self,
        workers: &mut [Worker; 2],
        from: Option<Value>,
        depth: usize,
        out: &mut States,
    ) -> Result<(), Stop<Difference>> {
        let mark = Scratch::mark();
        let sets = self.follow(workers, from, depth);
        mark.release();
        for set in sets.map_err(|failure| Stop { failure, next: None })? {
            out.words.push(set.word());
            out.steps.push(Step::default());
            out.generated += 1;
        }
        Ok(())
    }

    /// A shortest concrete behaviour with these images, up to stuttering.
    fn realise(&self, workers: &mut [Worker; 2], images: &[Value]) -> Found<Vec<Value>> {
        let (mut parents, mut queue) = (FxHashMap::default(), VecDeque::from([(0, None)]));
        while let Some(node @ (matched, state)) = queue.pop_front() {
            if matched == images.len() {
                let mut states: Vec<Value> = std::iter::successors(Some(node), |node| parents.get(node).copied())
                    .filter_map(|node| node.1)
                    .collect();
                states.reverse();
                return Ok(states);
            }
            for next in self.successors(Side::Concrete, workers, state, matched)? {
                let image = self.image(workers, next)?;
                let reached = if image == images[matched] { matched + 1 } else { matched };
                if reached > 0 && image == images[reached - 1] && !parents.contains_key(&(reached, Some(next))) {
                    parents.insert((reached, Some(next)), node);
                    queue.push_back((reached, Some(next)));
                }
            }
        }
        Ok(Vec::new())
    }

    fn report(&self, difference: Difference, path: &[Vec<u64>]) -> Result<Report, BuildError> {
        let (half, workers, mut report) =
            (&self.halves[difference.side as usize], &mut self.worker(), Report::default());
        let mut states: Vec<Value> =
            path.iter().filter_map(|set| self.image(workers, Value::from_word(set[0]).items()[0]).ok()).collect();
        states.extend(difference.cause.as_ref().ok());
        if difference.side == Side::Concrete {
            states = self.realise(workers, &states).unwrap_or_default();
        }
        let (states, mut reader) =
            (states.into_iter().map(words).collect::<Vec<_>>(), Reader::new(half.plan, half.behaviour, &half.host)?);
        match difference.cause {
            Ok(_) => reader.behaviour(&half.model, &states, &mut report),
            Err(failure) => reader.failure(failure, &half.model, &states, &mut report),
        }
        if report.verdict == Verdict::Ok {
            report.verdict = Verdict::Property;
        }
        Ok(report)
    }
}

impl search::Model for Pair<'_> {
    type Worker = [Worker; 2];
    type Failure = Difference;

    fn worker(&self) -> [Worker; 2] {
        self.halves.each_ref().map(|half| half.model.worker())
    }

    fn states(&self) -> States {
        States::new(1, None)
    }

    fn initial(&self, workers: &mut [Worker; 2], out: &mut States) -> Result<(), Stop<Difference>> {
        self.push(workers, None, 0, out)
    }

    fn expand(
        &self,
        workers: &mut [Worker; 2],
        state: &[u64],
        depth: usize,
        out: &mut States,
    ) -> Result<(), Stop<Difference>> {
        self.push(workers, Some(Value::from_word(state[0])), depth, out)
    }

    fn check(&self, _: &mut [Worker; 2], _: &[u64], _: usize, _: Step) -> Result<(), Difference> {
        Ok(())
    }
}
