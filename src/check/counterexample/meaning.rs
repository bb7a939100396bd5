//! The way in which each step of a trace is taken. Under `--choose-any`, the search lets each step
//! and each formula make its own picks, so here they are matched up, to learn whether one meaning
//! of the CHOOSE gives the whole trace.

use super::{Reader, words};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Pick, Traits, Tree};
use crate::model::Transition;
use crate::report::Report;
use crate::value::Value;

/// How many ways are listed for one formula, and how many are tried in all.
const MAX_WAYS: usize = 1_000;
const MAX_TRIES: usize = 100_000;

pub(super) struct Meaning {
    /// The step to each state.
    pub steps: Vec<Transition>,
    /// Those for which the formula that fails is false.
    pub picks: Vec<Pick>,
}

/// Something that the trace relies on at the state with this depth, and the picks with which it
/// comes about.
struct Demand {
    depth: usize,
    ways: Vec<Vec<Pick>>,
}

impl Reader<'_> {
    /// `false_formula` comes with the depth of the state in which it is false.
    pub(super) fn meaning(
        &mut self,
        states: &[Vec<Value>],
        false_formula: Option<(Tree, usize)>,
        report: &mut Report,
    ) -> Meaning {
        let ways: Vec<Vec<Transition>> =
            (1..=states.len()).map(|depth| self.ways_to(states, depth)).collect();

        let mut demands = Vec::new();
        let mut of_steps = Vec::new();
        for (depth, ways) in (1..).zip(&ways) {
            of_steps.push(demands.len());
            demands.push(Demand {
                depth,
                ways: ways.iter().map(|way| way.picks.clone()).collect(),
            });
            // The last state may lie beyond the constraints.
            if depth < states.len() {
                self.demand_constraints(states, depth, &mut demands);
            }
        }

        let failure =
            false_formula.and_then(|(tree, depth)| self.demand(&tree, false, states, depth));
        let of_failure = failure.as_ref().map(|_| demands.len());
        demands.extend(failure);

        let choices = match agreeing(&demands) {
            Ok(choices) => {
                let first = demands
                    .iter()
                    .zip(&choices)
                    .find_map(|(demand, &way)| demand.ways[way].first());
                report.warnings.extend(first.map(|pick| self.consistent(pick)));
                choices
            }
            Err(conflict) => {
                report.warnings.push(self.inconsistent(conflict));
                vec![0; demands.len()]
            }
        };

        Meaning {
            steps: ways
                .iter()
                .zip(of_steps)
                .map(|(ways, demand)| ways[choices[demand]].clone())
                .collect(),
            picks: of_failure
                .map_or(Vec::new(), |demand| demands[demand].ways[choices[demand]].clone()),
        }
    }

    /// The ways to take the step to the state with this depth. There is always one.
    fn ways_to(&mut self, states: &[Vec<Value>], depth: usize) -> Vec<Transition> {
        let state = &states[depth - 1];
        let before = depth.checked_sub(2).map(|at| &states[at][..]);
        let mut ways = Vec::new();
        if before.is_some() || self.model.traits.contains(Traits::PICKS) {
            ways = self.model.transitions(&mut self.worker, before, depth - 1).0;
            ways.retain(|way| way.state == *state);
        }

        if ways.is_empty() {
            let action = if before.is_some() { "Next" } else { "Init" }.to_owned();
            let state = state.clone();
            ways.push(Transition {
                action,
                definition: None,
                arguments: Vec::new(),
                state,
                picks: Vec::new(),
            });
        }
        ways
    }

    fn demand_constraints(
        &mut self,
        states: &[Vec<Value>],
        depth: usize,
        demands: &mut Vec<Demand>,
    ) {
        let of_state =
            self.model.constraints.of_states.iter().map(|check| (check.tree.clone(), depth));
        let of_step = self
            .model
            .constraints
            .of_steps
            .iter()
            .map(|check| (check.tree.clone(), depth - 1));
        for (tree, depth) in
            of_state.chain(of_step).filter(|(_, depth)| *depth > 0).collect::<Vec<_>>()
        {
            demands.extend(self.demand(&tree, true, states, depth));
        }
    }

    /// That a formula have this truth in the state with this depth, or on the step from it. Nothing
    /// if no pick matters.
    fn demand(
        &mut self,
        formula: &Tree,
        truth: bool,
        states: &[Vec<Value>],
        depth: usize,
    ) -> Option<Demand> {
        if !formula.info.has(Traits::PICKS) {
            return None;
        }

        let m = &mut self.worker.machine;
        let test = self.model.compiler().test(formula);
        self.model.compiler().fit(m);

        m.load(&words(&states[depth - 1]), depth);
        m.load_next(&words(&states[depth.min(states.len() - 1)]));
        let ways = m.picks_that(MAX_WAYS, |m| {
            m.whole(formula, |m| test(m)).is_ok_and(|found| found == truth)
        });
        (!ways.is_empty()).then_some(Demand { depth, ways })
    }

    fn consistent(&self, pick: &Pick) -> Diagnostic {
        let name = &self.plan.program[pick.definition].name;
        let message = format!(
            "{name} makes one pick for the same arguments throughout this trace, so some \
             meaning of its CHOOSE gives it"
        );
        Diagnostic::warning("consistent-picks", message)
    }

    fn inconsistent(&self, (pick, depth): (Pick, usize)) -> Diagnostic {
        let definition = &self.plan.program[pick.definition];
        let message = format!(
            "this trace relies on two different picks by {} for the same arguments, the second \
             at state {depth}",
            definition.name
        );
        let help = "CHOOSE always picks the same, so the spec may not have this behaviour";
        Diagnostic::warning("inconsistent-picks", message)
            .at(definition.span)
            .help(help)
    }
}

/// One way for each demand, such that no two contradict each other. Otherwise the latest pick that
/// could not be made, and its depth.
fn agreeing(demands: &[Demand]) -> Result<Vec<usize>, (Pick, usize)> {
    let mut choices: Vec<usize> = Vec::new();
    let mut made: Vec<Pick> = Vec::new();
    let mut candidate = 0;
    let mut latest: Option<(Pick, usize)> = None;
    let mut tries = 0;

    while let Some(demand) = demands.get(choices.len()) {
        if let Some(way) = demand.ways.get(candidate) {
            match way.iter().find(|pick| made.iter().any(|earlier| earlier.contradicts(pick))) {
                None => {
                    made.extend(way);
                    choices.push(std::mem::take(&mut candidate));
                }
                Some(&pick) => {
                    latest = latest
                        .filter(|(_, depth)| *depth >= demand.depth)
                        .or(Some((pick, demand.depth)));
                    candidate += 1;
                    tries += 1;
                }
            }
            continue;
        }

        // Every way for this demand has been tried, so the one before it gets its next.
        match (choices.pop(), latest) {
            (Some(last), _) if tries < MAX_TRIES => {
                made.truncate(made.len() - demands[choices.len()].ways[last].len());
                candidate = last + 1;
            }
            (_, Some(conflict)) => return Err(conflict),
            (_, None) => break,
        }
    }

    choices.resize(demands.len(), 0);
    Ok(choices)
}
