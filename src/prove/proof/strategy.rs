//! What to try on an obligation, and in which order. The order is by what the attempts proved for
//! their time on the proofs of the public TLA+ Examples. No choice here can make a proof wrong.

use super::attempt::{self, Attempt, Attempts, Proved, Prover};
use super::obligation::{Obligation, Purpose};
use super::obstacle::Obstacle;
use super::preparation::Prepared;
use super::query::Query;
use super::temporal;
use super::untyped::Manner;
use crate::value::deep;

/// What became of an obligation.
pub struct Verdict {
    pub result: Result<Proved, Obstacle>,
    /// If the goal is a conjunction: the position of the first conjunct that is not proved, from 1,
    /// and how many there are.
    pub open_conjunct: Option<(usize, usize)>,
    /// The problems whose proofs make up its own, or the first that was tried in vain.
    pub scripts: Vec<String>,
}

/// A way to prove a query.
#[derive(Clone, Copy)]
enum Way {
    Whole(Attempt),
    /// Each conjunct of its goal, by any way.
    Conjuncts,
    /// Each case of one hypothesis, by any way.
    Cases,
}

const PLAIN: Manner = Manner {
    has_integer_variables: false,
    keeps_membership: false,
    is_thorough: false,
};
const NUMERIC: Manner = Manner { has_integer_variables: true, ..PLAIN };
const NAMED: Manner = Manner { keeps_membership: true, ..PLAIN };
const THOROUGH: Manner = Manner { is_thorough: true, ..PLAIN };
const THOROUGH_NUMERIC: Manner = Manner { is_thorough: true, ..NUMERIC };
const THOROUGH_NAMED: Manner = Manner { is_thorough: true, ..NAMED };

/// What is tried first on any query.
pub const QUICK: &[Attempt] = &[
    Attempt::Builtin(NUMERIC, 800),
    Attempt::Builtin(NAMED, 800),
    Attempt::Builtin(THOROUGH_NUMERIC, 800),
];

/// What is tried second on any query.
pub const QUICK_Z3: &[Attempt] = &[Attempt::Z3(PLAIN, 600)];

/// What is tried next on a query whose goal is no conjunction.
const FURTHER: &[Attempt] = &[
    Attempt::Builtin(THOROUGH_NAMED, 3000),
    Attempt::Z3(THOROUGH, 1000),
    Attempt::Builtin(THOROUGH_NUMERIC, 12_000),
    Attempt::Z3(THOROUGH_NAMED, 1000),
    Attempt::Builtin(NAMED, 6000),
    Attempt::Z3(NUMERIC, 1000),
    Attempt::Z3(NAMED, 1000),
];

/// What is tried when cases have not helped either. It also serves a machine that is slow or busy.
const LAST: &[Attempt] =
    &[Attempt::Builtin(NUMERIC, 40_000), Attempt::Z3(PLAIN, 6000), Attempt::Z3(THOROUGH, 3000)];

/// How often a query is split into cases, each within the one before.
const MAX_CASE_DEPTH: usize = 3;

/// No larger query is encoded.
const MAX_SIZE: usize = 200_000;

/// Tries all there is on an obligation.
pub fn prove(prover: Prover, obligation: &Obligation) -> Verdict {
    let mut attempts = Attempts::new(prover);
    let prepared = Prepared::new(obligation);
    let result = match obligation.purpose {
        Purpose::Misfit(_) => Err(Obstacle::Misfit),
        _ if prepared.expanded.size() > MAX_SIZE => Err(Obstacle::TooLarge),
        _ if follows(&mut attempts, &prepared, |attempts, query| any_way(attempts, query, 0)) => {
            Ok(attempts.proved)
        }
        _ if prover.solvers.is_late() => Err(Obstacle::Late),
        _ => Err(Obstacle::by_form(&prepared).unwrap_or(match attempts.found_a_model() {
            true => Obstacle::Model,
            false => Obstacle::Unknown,
        })),
    };

    let is_of_goal = |&(_, count): &(usize, usize)| {
        result.is_err() && count == prepared.expanded.introduced().goal.conjuncts().len()
    };
    let open_conjunct = attempts.open_part.filter(is_of_goal);
    let scripts = match result {
        Ok(_) => attempts.scripts,
        Err(_) => Vec::from_iter(attempts.first_script),
    };
    Verdict { result, open_conjunct, scripts }
}

/// Whether one of some attempts proves an obligation, with no splitting.
pub fn is_proved_by(prover: Prover, obligation: &Obligation, list: &[Attempt]) -> bool {
    let prepared = Prepared::new(obligation);
    let by_any =
        |attempts: &mut Attempts, query: &Query| list.iter().any(|&it| attempts.proves(query, it));
    prepared.expanded.size() <= MAX_SIZE && follows(&mut Attempts::new(prover), &prepared, by_any)
}

/// Tries temporal logic, and then first-order logic with `prove`.
fn follows(
    attempts: &mut Attempts,
    prepared: &Prepared,
    prove: impl Fn(&mut Attempts, &Query) -> bool,
) -> bool {
    let query = &prepared.expanded;
    if query.is_trivial()
        || (prepared.is_temporal() && temporal::follows(&prepared.temporal_facts(), &query.goal))
    {
        return true;
    }

    let mut queries = prepared.queries();
    queries.retain(|query| query.size() <= MAX_SIZE);

    // A step that does not look into its ENABLED is mostly easy, and one that does needs that.
    if let [opaque, _] = &queries[..]
        && attempts.proves(opaque, QUICK[0])
    {
        return true;
    }
    queries.iter().rev().any(|query| prove(attempts, query))
}

/// Tries each way on a query. The one that worked in an earlier run goes first, which spares the
/// wait for those before it.
fn any_way(attempts: &mut Attempts, query: &Query, case_depth: usize) -> bool {
    if query.is_trivial() {
        return true;
    }

    let memory = attempts.prover.memory;
    let key = attempt::key(query, NUMERIC);
    let note = |number: usize| format!("way {number}");
    let mut ways: Vec<_> = ways(query, case_depth).into_iter().enumerate().collect();
    ways.sort_by_cached_key(|&(number, _)| !memory.has(key, &note(number)));

    for (number, way) in ways {
        let scripts_before = attempts.scripts.len();
        let is_proved = match way {
            Way::Whole(attempt) => attempts.proves(query, attempt),
            Way::Conjuncts => each(attempts, query.for_each_conjunct(), case_depth),
            Way::Cases => {
                !attempts.has_model(query) && each(attempts, query.for_each_case(), case_depth + 1)
            }
        };
        if is_proved {
            if number > 0 {
                memory.note(key, &note(number));
            }
            return true;
        }
        attempts.scripts.truncate(scripts_before);
    }
    false
}

fn ways(query: &Query, case_depth: usize) -> Vec<Way> {
    let whole = |attempts: &'static [Attempt]| attempts.iter().copied().map(Way::Whole);
    let mut ways: Vec<Way> = whole(QUICK).chain(whole(QUICK_Z3)).collect();
    if query.for_each_conjunct().is_some() {
        ways.push(Way::Conjuncts);
        return ways;
    }

    ways.extend(whole(FURTHER));
    if case_depth < MAX_CASE_DEPTH {
        ways.push(Way::Cases);
    }
    if case_depth == 0 {
        ways.extend(whole(LAST));
    }
    ways
}

/// Whether a query has been split, and each part is proved.
fn each(attempts: &mut Attempts, parts: Option<Vec<Query>>, case_depth: usize) -> bool {
    let Some(parts) = parts else { return false };
    let open = parts.iter().position(|part| !deep(|| any_way(attempts, part, case_depth)));
    attempts.open_part = open.map(|at| (at + 1, parts.len()));
    open.is_none()
}
