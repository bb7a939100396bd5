//! Whole actions: from a state to the changes that its steps make.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::code::Step;
use super::guard_dispatch::{GuardDispatch, any_candidate};
use super::memoize::Stores;
use super::split::Guarded;
use super::{Compiler, assigned};
use crate::base::diagnostic::Diagnostic;
use crate::eval::bits::Bits;
use crate::eval::cache::Bank;
use crate::eval::cache_site::{Lookup, Site};
use crate::eval::fault::{Fault, Outcome};
use crate::eval::machine::{Change, Machine, Test};
use crate::eval::node::{Node, Op, Traits, Tree};
use crate::eval::slot::{KEEP, UNSET, Variable};
use crate::resolve::core::DefinitionId;

/// An initial predicate, a next-state relation, or one of the disjuncts that it was split into.
pub struct Action {
    /// The formula that it was compiled from.
    pub tree: Tree,
    /// The label that its steps start with.
    label: Option<usize>,
    /// Its place in a profile.
    place: Option<u32>,
    dispatch: Option<GuardDispatch>,
    /// The cheap conjuncts at its front, which run before its cache is asked.
    guards: Vec<Test>,
    /// The rest of it.
    step: Step,
    /// The variables that are unchanged in every step, which `step` leaves out.
    kept: Vec<Variable>,
    /// The other plain variables, each after the position of its word in a state.
    outputs: Vec<(usize, Variable)>,
    cache: Option<StepCache>,
    /// The definition that each label names, for messages.
    labels: Arc<[DefinitionId]>,
}

/// The cache of an action, whose outcome is the changes of all its steps.
struct StepCache {
    site: Site,
    /// The variables whose whole current value is in the key, as a mask like `Machine::kept_reads`.
    keyed: u64,
}

/// The outcome of an action that has no step. Any other says where its steps are in the pool.
const NO_STEPS: u64 = 0;

impl Action {
    /// Runs actions that were made together, in their order.
    #[inline]
    pub fn run_all(actions: &[Action], m: &mut Machine) -> Outcome<()> {
        let run = |action: &Action, m: &mut Machine| action.run(m).map(|()| false);
        any_candidate(actions, |action| &action.dispatch, m, run)?;
        Ok(())
    }

    /// Adds the steps from the current state to the machine's changes.
    #[inline]
    pub fn run(&self, m: &mut Machine) -> Outcome<()> {
        match self.place {
            None => self.add_steps(m),
            Some(place) => self.add_profiled_steps(place, m),
        }
    }

    #[inline(never)]
    fn add_profiled_steps(&self, place: u32, m: &mut Machine) -> Outcome<()> {
        m.profiled(place, |m, _| self.add_steps(m))
    }

    #[inline(always)]
    fn add_steps(&self, m: &mut Machine) -> Outcome<()> {
        for guard in &self.guards {
            if !guard(m)? {
                return Ok(());
            }
        }

        let Some(cache) = &self.cache else { return self.generate(m) };
        match m.look_up(&cache.site) {
            Lookup::Hit(NO_STEPS) => Ok(()),
            Lookup::Hit(outcome) => {
                replay_changes(&cache.site, outcome, m);
                Ok(())
            }
            Lookup::Disabled => self.generate(m),
            Lookup::Timed => m.time_visit(&cache.site, |m| self.generate(m)),
            Lookup::Miss => self.generate_and_store(cache, m),
        }
    }

    #[inline(always)]
    fn generate_and_store(&self, cache: &StepCache, m: &mut Machine) -> Outcome<()> {
        let start = m.changes.len();
        let generated = m.generated;
        m.kept_reads = 0;

        let to_outcome = |m: &mut Machine, (): &mut ()| {
            // Reading `x'` after `UNCHANGED x` reads x. If the key lacks x, the steps may be others
            // in another state with this key.
            if m.kept_reads & !cache.keyed != 0 {
                return None;
            }
            Some(store_changes(&cache.site, start, m.generated - generated, m))
        };
        m.evaluate_and_store(&cache.site, |m| self.generate(m), to_outcome)
    }

    /// Finds the steps by evaluating.
    fn generate(&self, m: &mut Machine) -> Outcome<()> {
        m.label = self.label;
        (self.step)(m, &mut |m| self.emit(m).map(|()| false)).map(drop)
    }

    /// Adds the next state, which the action has just assigned, to the machine's changes.
    fn emit(&self, m: &mut Machine) -> Outcome<()> {
        if !m.postponed.is_empty() && !m.postponed_tests_hold(0)? {
            return Ok(());
        }

        // The header comes first, but is known last.
        let start = m.changes.len();
        let layout = &*m.dictionary.layout;
        m.changes.push(0);
        for &(position, variable) in &self.outputs {
            if m.next[variable] != KEEP {
                let value = m.next[variable].keep();
                if value == UNSET || !value.fits_a_state() {
                    m.changes.truncate(start);
                    return Err(self.unfinished(variable, m));
                }
                m.next[variable] = value;
                m.changes.extend_from_slice(&[position as u64, 0, value.word()]);
            }
        }

        let unassigned = layout.indexed.iter().find(|&&variable| self.is_unassigned(variable, m));
        if let Some(&variable) = unassigned {
            m.changes.truncate(start);
            return Err(self.unfinished(variable, m));
        }

        if !layout.indexed.is_empty() {
            for at in (0..Bits::WORDS).filter(|&at| m.added.0[at] | m.dropped.0[at] != 0) {
                let position = (layout.plain.len() + at) as u64;
                m.changes.extend_from_slice(&[position, !m.dropped.0[at], m.added.0[at]]);
            }
        }

        m.changes[start] = Change::header(m.label, m.changes.len() - start);
        m.generated += 1;
        if let Some(details) = &mut m.details {
            details.push((m.arguments.clone(), m.picks.clone()));
        }
        Ok(())
    }

    #[inline]
    fn is_unassigned(&self, variable: Variable, m: &Machine) -> bool {
        m.next[variable] == UNSET && !self.kept.contains(&variable)
    }

    /// The fault of a step that leaves a variable with no value, or with one that a state cannot
    /// hold.
    #[cold]
    fn unfinished(&self, variable: Variable, m: &mut Machine) -> Box<Fault> {
        let value = m.next[variable];
        if let Err(fault) = m.at(&self.tree, value.without_rules()) {
            return fault;
        }

        let action = m.label.map(|label| &m.host.program[self.labels[label]]);
        let span = action.map_or(self.tree.span, |action| action.span);
        if value != UNSET {
            let message = format!("{} cannot hold {}", m.names[variable], value.keep().excess());
            return Diagnostic::new(message).at(span).into();
        }

        let unassigned: Vec<&str> = (0..m.dictionary.layout.variables())
            .filter(|&variable| self.is_unassigned(variable, m))
            .map(|variable| m.names[variable].as_str())
            .collect();
        let names = unassigned.join(", ");

        let subject = match action {
            _ if m.level == 0 => "the initial predicate".to_owned(),
            Some(action) => format!("the action {}", action.name),
            None => "the next-state relation".to_owned(),
        };
        let help = if m.level == 0 {
            format!("add a conjunct such as `{} = ...`", unassigned[0])
        } else if unassigned.len() > 1 {
            format!("if it should stay as it is, add `/\\ UNCHANGED <<{names}>>`")
        } else {
            format!("if it should stay as it is, add `/\\ UNCHANGED {names}`")
        };

        let message = format!("{subject} gives no value to {names}");
        Diagnostic::new(message).at(span).help(help).into()
    }
}

/// Copies the changes from `start` on to the site's pool, without repeats, after the number of
/// steps that they are. The outcome has the position of all that in its high half, and the length
/// in its low half.
fn store_changes(site: &Site, start: usize, generated: u64, m: &mut Machine) -> u64 {
    if generated == 0 {
        return NO_STEPS;
    }

    let pool = &mut m.caches.sites[site.number].pool;
    let first = pool.len();
    pool.push(generated);
    if generated == 1 {
        pool.extend_from_slice(&m.changes[start..]);
    } else {
        let mut seen = FxHashSet::default();
        for Change(words) in Change::all(&m.changes[start..]) {
            if seen.insert(words) {
                pool.extend_from_slice(words);
            }
        }
    }
    (first as u64) << 32 | (pool.len() - first) as u64
}

/// Adds the steps that [`store_changes`] has stored to the machine's changes.
#[inline(always)]
fn replay_changes(site: &Site, outcome: u64, m: &mut Machine) {
    let first = (outcome >> 32) as usize;
    let length = outcome as u32 as usize;
    let words = &m.caches.sites[site.number].pool[first..][..length];
    m.generated += words[0];

    // One step that sets one word is common, and a copy of a known length is quicker.
    match words[1..].try_into() {
        Ok(one_change) => m.changes.extend::<[u64; 4]>(one_change),
        Err(_) => m.changes.extend_from_slice(&words[1..]),
    }
}

impl Compiler {
    /// A relation as actions whose steps, one after another, are its steps in the same order.
    pub fn actions(&mut self, relation: &Tree) -> Vec<Action> {
        let parts = if self.optimise {
            self.split_relation(relation)
        } else {
            vec![relation.clone()]
        };
        let dispatches = self.guard_dispatches(&parts);

        let mut actions = Vec::with_capacity(parts.len());
        for (part, dispatch) in parts.iter().zip(dispatches) {
            actions.push(Action { dispatch, ..self.action(part, self.optimise) });
        }
        actions
    }

    /// An initial predicate as an action, whose steps are the initial states.
    pub fn initial_action(&mut self, predicate: &Tree) -> Action {
        // It runs once, so it has no use for a cache.
        let optimise = false;
        self.action(predicate, optimise)
    }

    fn action(&mut self, tree: &Tree, optimise: bool) -> Action {
        let Guarded { label, guards, rest } = if optimise {
            self.leading_guards(tree)
        } else {
            Guarded::whole(tree)
        };

        let mut rest = Node::new(Op::And, rest, tree.span);
        let mut kept = Vec::new();
        if optimise && self.reached.is_none() {
            (rest, kept) = assigned::without_unchanged(&rest);
        }
        let plain = self.layout.plain.iter().copied().enumerate();
        let outputs = plain.filter(|(_, variable)| !kept.contains(variable)).collect();

        let cache = if optimise { self.step_cache(&rest) } else { None };
        let labels = self.lowering.labels.as_slice().into();
        let step = self.conjunction(&rest.args);
        let step = self.interruptible_step(tree, step);
        let (_, place) = self.at_profile_place(tree.core().span, |_| ());
        Action {
            tree: tree.clone(),
            label,
            place,
            dispatch: None,
            guards,
            step,
            kept,
            outputs,
            cache,
            labels,
        }
    }

    /// The cache for the steps of an action, if it can have one.
    fn step_cache(&mut self, action: &Tree) -> Option<StepCache> {
        // Picks do no harm, since the steps are those for all the ways to make them.
        if action.info.has(Traits::IMPURE - Traits::PICKS) {
            return None;
        }
        let site = self.site(action, Stores::Steps)?;

        // The last bit of the mask stands for many variables, so it is never set.
        let mut keyed = 0;
        for read in &site.reads {
            if read.bank == Bank::Current && read.index < 63 {
                keyed |= 1 << read.index;
            }
        }
        Some(StepCache { site: self.register_site(site), keyed })
    }
}
