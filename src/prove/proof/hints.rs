//! What a failed step may lack: one more definition, or one more fact.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::attempt::Prover;
use super::expression::{Callee, Expression, Op};
use super::obligation::{Fact, Obligation, Purpose};
use super::query::Query;
use super::strategy::{QUICK, QUICK_Z3, is_proved_by};

/// One change that makes an obligation provable.
pub enum Hint {
    Expand(Callee),
    Cite(Arc<Fact>),
}

/// The first change that a quick try finds to be enough. Definitions and facts take turns, each
/// starting from those nearest the goal. Only a fact that `is_trusted` is proposed. Each
/// solver searches for at most `time`.
pub fn hint(
    prover: Prover,
    obligation: &Obligation,
    time: Duration,
    is_trusted: impl Fn(&Fact) -> bool,
) -> Option<Hint> {
    if let Purpose::Misfit(_) = obligation.purpose {
        return None;
    }

    let definitions = hidden_definitions(obligation).into_iter().map(Hint::Expand);
    let facts = obligation.uncited.iter().filter(|it| is_trusted(it)).cloned().map(Hint::Cite);
    let mut changes: Vec<_> = definitions.enumerate().chain(facts.enumerate()).collect();
    changes.sort_by_key(|&(turn, _)| turn);

    let found = [QUICK, QUICK_Z3].into_iter().find_map(|attempts| {
        let started = Instant::now();
        let mut in_time = changes
            .iter()
            .take_while(|_| started.elapsed() < time && !prover.solvers.is_late());
        in_time.position(|(_, hint)| is_proved_by(prover, &hint.applied(obligation), attempts))
    })?;
    Some(changes.swap_remove(found).1)
}

/// The definitions that an obligation shows and does not expand.
pub fn hidden_definitions(obligation: &Obligation) -> Vec<Callee> {
    let query = Query::of(obligation).map(|it| obligation.expand(it));
    let mut callees: Vec<Callee> = Vec::new();
    for part in Expression::visible_in(query.formulas()) {
        if let Op::Call(callee) = &part.op
            && callee.is_expandable
            && !callees.contains(callee)
        {
            callees.push(callee.clone());
        }
    }
    callees
}

impl Hint {
    fn applied(&self, obligation: &Obligation) -> Obligation {
        let mut changed = obligation.clone();
        match self {
            Hint::Expand(callee) => changed.expanded = changed.expanded.with(callee.key.clone()),
            Hint::Cite(fact) => changed.facts.push(fact.clone()),
        }
        changed
    }
}
