//! Whether two specs have the same behaviours, up to stuttering, when one is seen through a
//! mapping.
//!
//! The *concrete* spec's states are mapped to those of the *abstract* one. Several may have one
//! image, so the search is over sets of them: all that one abstract behaviour can have led to. A
//! step that only one spec has ends it.
//!
//! A constraint is no part of a spec: it only bounds the search. A step that breaks one is compared
//! but not followed.

mod half;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Reader, Run};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Code, Tree};
use crate::model::{BuildError, Failure, Plan, Stage, Worker, refuse_picks};
use crate::report::{Report, Verdict};
use crate::resolve::core::Expr;
use crate::search::breadth_first::{Alone, Search};
use crate::search::{self, End, Model as _, States, Step, Stop, Watcher};
use crate::value::{Scratch, Value, set};
use half::{Half, Successor, depth_read, words};

const COUNT_STEPS: &str = "count the steps in a variable";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Concrete,
    Abstract,
}

/// `mapping` has an expression of the concrete spec for each variable of the abstract one. The
/// report's trace and errors belong to the side that comes with it.
pub fn compare(plans: [&Plan; 2], mapping: &[Expr], run: &Run, watcher: Watcher) -> (Report, Side) {
    for (plan, side) in plans.into_iter().zip([Side::Concrete, Side::Abstract]) {
        let report = super::check(&plan.assumptions_alone(), run, &mut |_| true);
        if report.verdict != Verdict::Ok {
            return (report, side);
        }
    }

    let [concrete, abstract_] = match plans.map(|plan| Half::new(plan, run)) {
        [Ok(concrete), Ok(abstract_)] => [concrete, abstract_],
        [Err(error), _] => return (error.into(), Side::Concrete),
        [_, Err(error)] => return (error.into(), Side::Abstract),
    };
    let mapping = match compiled(mapping, &concrete) {
        Ok(mapping) => mapping,
        Err(error) => return (error.into(), Side::Concrete),
    };
    let pair = Pair { halves: [concrete, abstract_], mapping };
    let searched =
        run.pool(pair.halves[0].model.traits | pair.halves[1].model.traits).map(|pool| {
            pool.install(|| {
                let mut search = Search::new(&pair, false);
                (
                    search.run(&mut Alone, |search, _| {
                        watcher(search.counts).then_some(()).ok_or(End::Stopped)
                    }),
                    search.counts,
                )
            })
        });

    match searched {
        Err(error) => (error.into(), Side::Concrete),
        Ok((End::Finished, counts)) => {
            let warnings = pair.halves.iter().flat_map(Half::warnings).collect();
            (Report { counts, warnings, ..Report::default() }, Side::Concrete)
        }
        Ok((End::Stopped | End::Full | End::Broken(_), counts)) => (
            Report {
                counts,
                verdict: Verdict::Incomplete,
                ..Report::default()
            },
            Side::Concrete,
        ),
        Ok((End::Failed(difference, path), counts)) => {
            let side = difference.side;
            (
                Report {
                    counts,
                    ..pair.report(difference, &path).unwrap_or_else(Report::from)
                },
                side,
            )
        }
    }
}

fn compiled(mapping: &[Expr], concrete: &Half) -> Result<Vec<(Code, Tree)>, BuildError> {
    let mut compiler = concrete.model.compiler();
    let mut compiled = Vec::new();
    for expr in mapping {
        let tree = compiler.lowering.formula(expr);
        refuse_picks("a mapping", &tree)?;
        if let Some(place) = depth_read(&tree, &compiler.lowering) {
            let error =
                Diagnostic::new("a mapping cannot depend on the depth of a state").at(place);
            return Err(BuildError::Configuration(error.help(COUNT_STEPS)));
        }
        compiled.push((compiler.value(&tree), tree));
    }
    Ok(compiled)
}

/// A state of either spec is the tuple of its variables, and a state of the search is a [`Group`]
/// of concrete ones.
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

/// The concrete states that one abstract behaviour can have led to. They have one image.
struct Group {
    states: Vec<Value>,
    /// False if a constraint may have kept some out. A step that none of them has is then no
    /// difference.
    is_whole: bool,
}

impl Group {
    fn from_word(word: u64) -> Group {
        let parts = Value::from_word(word).items();
        Group {
            states: parts[0].items().to_vec(),
            is_whole: parts[1] == Value::TRUE,
        }
    }

    fn into_word(self) -> u64 {
        Value::tuple(&[set::from_items(self.states.into()), Value::boolean(self.is_whole)])
            .keep()
            .word()
    }
}

impl Pair<'_> {
    fn successors(
        &self,
        side: Side,
        workers: &mut [Worker; 2],
        state: Option<Value>,
        depth: usize,
    ) -> Found<Vec<Successor>> {
        let successors =
            self.halves[side as usize].successors(&mut workers[side as usize], state, depth);
        successors.map_err(|failure| Difference { side, cause: Err(failure) })
    }

    fn image(&self, workers: &mut [Worker; 2], state: Value) -> Found<Value> {
        let m = &mut workers[0].machine;
        m.load(&words(state), 1);
        let values: Result<Vec<Value>, _> = self
            .mapping
            .iter()
            .map(|(code, tree)| m.whole(tree, |m| code.run(m).map(Value::keep)))
            .collect();
        let values = values.map_err(|fault| Difference {
            side: Side::Concrete,
            cause: Err(Failure::Fault(fault, Stage::State)),
        })?;
        Ok(Value::tuple(&values).keep())
    }

    /// The groups that follow a group, or the initial ones.
    fn follow(
        &self,
        workers: &mut [Worker; 2],
        from: Option<Group>,
        depth: usize,
    ) -> Found<Vec<Group>> {
        let here = from.as_ref().map(|group| self.image(workers, group.states[0])).transpose()?;
        let (groups, is_whole) = self.visible_steps(workers, from, here, depth)?;
        let allowed = self.successors(Side::Abstract, workers, here, depth)?;

        let is_inside: FxHashMap<Value, bool> =
            allowed.iter().map(|next| (next.state, next.is_inside)).collect();
        if let Some(&(image, _)) = groups.iter().find(|(image, _)| !is_inside.contains_key(image)) {
            return Err(Difference { side: Side::Concrete, cause: Ok(image) });
        }

        let images: FxHashSet<Value> = groups.iter().map(|(image, _)| *image).collect();
        if let Some(only) = allowed.iter().find(|next| is_whole && !images.contains(&next.state)) {
            return Err(Difference { side: Side::Abstract, cause: Ok(only.state) });
        }

        let followed = groups
            .into_iter()
            .filter(|(image, group)| is_inside[image] && !group.states.is_empty());
        Ok(followed
            .map(|(_, group)| Group { is_whole: group.is_whole && is_whole, ..group })
            .collect())
    }

    /// Each image other than `here` that the concrete spec can go to after steps that the mapping
    /// hides, with its group. Also whether those are all.
    fn visible_steps(
        &self,
        workers: &mut [Worker; 2],
        from: Option<Group>,
        here: Option<Value>,
        depth: usize,
    ) -> Found<(Vec<(Value, Group)>, bool)> {
        let mut is_whole = from.as_ref().is_none_or(|group| group.is_whole);
        let mut pending: Vec<Option<Value>> =
            from.map_or(vec![None], |group| group.states.into_iter().map(Some).collect());
        let mut met: FxHashSet<(Value, bool)> =
            pending.iter().flatten().map(|&state| (state, true)).collect();
        let mut groups: Vec<(Value, Group)> = Vec::new();
        let mut places = FxHashMap::default();

        while let Some(state) = pending.pop() {
            for next in self.successors(Side::Concrete, workers, state, depth)? {
                if !met.insert((next.state, next.is_inside)) {
                    continue;
                }

                let image = self.image(workers, next.state)?;
                if Some(image) == here {
                    self.refuse_hidden_depth()?;
                    is_whole &= next.is_inside;
                    pending.extend(next.is_inside.then_some(Some(next.state)));
                    continue;
                }

                let place = *places.entry(image).or_insert_with(|| {
                    groups.push((image, Group { states: Vec::new(), is_whole: true }));
                    groups.len() - 1
                });
                let group = &mut groups[place].1;
                group.is_whole &= next.is_inside;
                group.states.extend(next.is_inside.then_some(next.state));
            }
        }
        Ok((groups, is_whole))
    }

    /// The search counts only visible steps, so after a hidden one it does not know the concrete
    /// spec's depth.
    fn refuse_hidden_depth(&self) -> Found<()> {
        let Some(place) = self.halves[0].depth_read else { return Ok(()) };
        let error = Diagnostic::new(
            "cannot compare a spec that reads its depth and has steps which the mapping hides",
        );
        let failure = Failure::Fault(error.at(place).help(COUNT_STEPS).into(), Stage::Making);
        Err(Difference { side: Side::Concrete, cause: Err(failure) })
    }

    fn push(
        &self,
        workers: &mut [Worker; 2],
        from: Option<Group>,
        depth: usize,
        out: &mut States,
    ) -> Result<(), Stop<Difference>> {
        let mark = Scratch::mark();
        let groups = self
            .follow(workers, from, depth)
            .map(|groups| groups.into_iter().map(Group::into_word).collect());
        mark.release();
        let words: Vec<u64> = groups.map_err(|failure| Stop { failure, next: None })?;
        for word in words {
            out.words.push(word);
            out.steps.push(Step::default());
            out.generated += 1;
        }
        Ok(())
    }

    /// A shortest concrete behaviour with these images, up to stuttering.
    fn realise(&self, workers: &mut [Worker; 2], images: &[Value]) -> Found<Vec<Value>> {
        let mut parents = FxHashMap::default();
        let mut queue = VecDeque::from([(0, None)]);
        while let Some(node @ (matched, state)) = queue.pop_front() {
            if matched == images.len() {
                let mut states: Vec<Value> =
                    std::iter::successors(Some(node), |node| parents.get(node).copied())
                        .filter_map(|node| node.1)
                        .collect();
                states.reverse();
                return Ok(states);
            }
            for Successor { state: next, .. } in
                self.successors(Side::Concrete, workers, state, matched)?
            {
                let image = self.image(workers, next)?;
                let reached = if image == images[matched] { matched + 1 } else { matched };
                if reached > 0
                    && image == images[reached - 1]
                    && !parents.contains_key(&(reached, Some(next)))
                {
                    parents.insert((reached, Some(next)), node);
                    queue.push_back((reached, Some(next)));
                }
            }
        }
        Ok(Vec::new())
    }

    fn report(&self, difference: Difference, path: &[Vec<u64>]) -> Result<Report, BuildError> {
        let half = &self.halves[difference.side as usize];
        let workers = &mut self.worker();
        let mut report = Report::default();
        let mut states: Vec<Value> = path
            .iter()
            .filter_map(|group| self.image(workers, Group::from_word(group[0]).states[0]).ok())
            .collect();
        states.extend(difference.cause.as_ref().ok());
        if difference.side == Side::Concrete {
            states = self.realise(workers, &states).unwrap_or_default();
        }

        let states = states.into_iter().map(words).collect::<Vec<_>>();
        let mut reader = Reader::new(half.plan, half.behaviour, &half.host)?;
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
        self.push(workers, Some(Group::from_word(state[0])), depth, out)
    }

    fn check(&self, _: &mut [Worker; 2], _: &[u64], _: usize, _: Step) -> Result<(), Difference> {
        Ok(())
    }
}
