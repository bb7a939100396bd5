//! The way in which each step of a trace is taken. Under `--choose-any`, the search lets each step
//! and each formula make its own picks, so here they are matched up, to learn whether one meaning
//! of the CHOOSE gives the whole trace.

use super::{Reader, bare_transition, words};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Pick, Traits, Tree};
use crate::model::Transition;
use crate::report::Report;
use crate::value::Value;

/// How many ways to pick are listed for one formula.
const MAX_WAYS: usize = 1_000;
/// How many contradictions the search for picks that agree may meet before it gives up.
const MAX_TRIES: usize = 100_000;

/// The steps of a trace, with picks that agree with each other if such were found.
pub(super) struct Matched {
    /// The step to each state.
    pub steps: Vec<Transition>,
    /// The picks under which the formula that fails is false.
    pub picks: Vec<Pick>,
}

/// Something that a trace relies on: a step, a constraint that holds or a formula that fails.
struct Demand {
    /// The depth of the state that it is about.
    depth: usize,
    /// Each list of picks under which it comes about.
    ways: Vec<Vec<Pick>>,
}

/// A pick that a trace needs, but that contradicts an earlier one.
#[derive(Clone, Copy)]
struct Conflict {
    pick: Pick,
    depth: usize,
}

impl Reader<'_> {
    /// Finds the steps of a trace, and says in the report whether their picks agree.
    /// `false_formula` comes with the depth of the state in which it is false.
    pub(super) fn match_picks(
        &mut self,
        states: &[Vec<Value>],
        false_formula: Option<(Tree, usize)>,
        report: &mut Report,
    ) -> Matched {
        let transitions: Vec<Vec<Transition>> =
            (1..=states.len()).map(|depth| self.transitions_to(states, depth)).collect();

        // List all that the trace relies on, and note where each step and the failure are in the
        // list.
        let mut demands = Vec::new();
        let mut step_demands = Vec::new();
        for (depth, transitions) in (1..).zip(&transitions) {
            let ways = transitions.iter().map(|step| step.picks.clone()).collect();
            step_demands.push(demands.len());
            demands.push(Demand { depth, ways });
            // The last state may lie beyond the constraints.
            if depth < states.len() {
                self.demand_constraints(states, depth, &mut demands);
            }
        }

        let mut failure_demand = None;
        if let Some((tree, depth)) = false_formula
            && let Some(demand) = self.demand(&tree, false, states, depth)
        {
            failure_demand = Some(demands.len());
            demands.push(demand);
        }

        let choices = self.choose_ways(&demands, report);
        let steps = transitions
            .iter()
            .zip(step_demands)
            .map(|(transitions, demand)| transitions[choices[demand]].clone())
            .collect();
        let picks = match failure_demand {
            Some(demand) => demands[demand].ways[choices[demand]].clone(),
            None => Vec::new(),
        };
        Matched { steps, picks }
    }

    /// The number of a way for each demand: ways that agree if possible, and else the first of
    /// each.
    fn choose_ways(&self, demands: &[Demand], report: &mut Report) -> Vec<usize> {
        match agreeing_ways(demands) {
            Ok(choices) => {
                let mut chosen = demands.iter().zip(&choices);
                if let Some(pick) = chosen.find_map(|(demand, &way)| demand.ways[way].first()) {
                    report.warnings.push(self.consistent(pick));
                }
                choices
            }
            Err(conflict) => {
                report.warnings.push(self.inconsistent(conflict));
                vec![0; demands.len()]
            }
        }
    }

    /// The ways to take the step to the state with this depth. There is always one.
    fn transitions_to(&mut self, states: &[Vec<Value>], depth: usize) -> Vec<Transition> {
        let state = &states[depth - 1];
        let before = depth.checked_sub(2).map(|at| &states[at][..]);

        // An initial state needs no name, so Init is evaluated only for its picks.
        let mut ways = Vec::new();
        if before.is_some() || self.model.traits.contains(Traits::PICKS) {
            (ways, _) = self.model.transitions(&mut self.worker, before, depth - 1);
            ways.retain(|way| way.state == *state);
        }

        if ways.is_empty() {
            let action = if before.is_some() { "Next" } else { "Init" };
            ways.push(bare_transition(action.to_owned(), state.clone()));
        }
        ways
    }

    /// Adds the demands that the state with this depth, and the step to it, satisfy the
    /// constraints.
    fn demand_constraints(
        &mut self,
        states: &[Vec<Value>],
        depth: usize,
        demands: &mut Vec<Demand>,
    ) {
        let constraints = &self.model.constraints;
        let mut formulas: Vec<(Tree, usize)> =
            constraints.of_states.iter().map(|check| (check.tree.clone(), depth)).collect();
        if depth > 1 {
            let of_steps = constraints.of_steps.iter();
            formulas.extend(of_steps.map(|check| (check.tree.clone(), depth - 1)));
        }

        for (tree, depth) in formulas {
            demands.extend(self.demand(&tree, true, states, depth));
        }
    }

    /// The demand that a formula have this truth in the state with this depth, or on the step from
    /// it. There is none if no pick matters.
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

    fn inconsistent(&self, Conflict { pick, depth }: Conflict) -> Diagnostic {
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

/// One way for each demand, such that no two contradict each other, found by backtracking.
/// Otherwise the deepest pick that could not be made.
fn agreeing_ways(demands: &[Demand]) -> Result<Vec<usize>, Conflict> {
    // The ways chosen so far, their picks, and the way to try for the next demand.
    let mut choices: Vec<usize> = Vec::new();
    let mut made: Vec<Pick> = Vec::new();
    let mut candidate = 0;
    let mut deepest: Option<Conflict> = None;
    let mut tries = 0;

    while let Some(demand) = demands.get(choices.len()) {
        if let Some(way) = demand.ways.get(candidate) {
            match way.iter().find(|pick| made.iter().any(|earlier| earlier.contradicts(pick))) {
                None => {
                    made.extend(way);
                    choices.push(std::mem::take(&mut candidate));
                }
                Some(&pick) => {
                    if deepest.is_none_or(|conflict| conflict.depth < demand.depth) {
                        deepest = Some(Conflict { pick, depth: demand.depth });
                    }
                    candidate += 1;
                    tries += 1;
                }
            }
            continue;
        }

        // Every way for this demand has been tried, so the one before it gets its next.
        match (choices.pop(), deepest) {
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
