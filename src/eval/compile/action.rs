//! Whole actions: from a state to the changes that its steps make.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::code::Step;
use super::guard_dispatch::{GuardDispatch, any_open};
use super::{Compiler, assigned};
use crate::base::diagnostic::Diagnostic;
use crate::eval::bits::Bits;
use crate::eval::cache::{Place, Read};
use crate::eval::cache_site::{Recall, Site};
use crate::eval::fault::{Fault, Outcome};
use crate::eval::machine::{Change, Machine, Test};
use crate::eval::node::{Loop, Node, Op, Traits, Tree};
use crate::eval::slot::{KEEP, UNSET, Variable};
use crate::resolve::core::DefinitionId;

/// Splitting stops short of this many actions, and of this many nodes in the copies of one.
const MAX_ACTIONS: usize = 1024;
const MAX_COPIED: usize = 100_000;
/// Leading guards up to this cost are quicker to run than to look up.
const CHEAP_GUARD: u32 = 8;

/// An initial predicate, a next-state relation, or one of the disjuncts that it was split into.
pub struct Action {
    pub tree: Tree,
    label: Option<usize>,
    /// Its place in a profile.
    place: Option<u32>,
    gate: Option<GuardDispatch>,
    guards: Vec<Test>,
    step: Step,
    /// The variables that are unchanged in every step, which `step` leaves out; and the other plain
    /// ones, by position.
    kept: Vec<Variable>,
    outputs: Vec<(usize, Variable)>,
    site: Option<(Site, u64)>,
    labels: Arc<[DefinitionId]>,
}

impl Action {
    /// Runs actions that were made together, in their order.
    #[inline]
    pub fn run_all(actions: &[Action], m: &mut Machine) -> Outcome<()> {
        any_open(actions, |action| &action.gate, m, |action, m| action.run(m).map(|()| false))
            .map(drop)
    }

    /// Adds the steps from the current state to the machine's changes.
    #[inline]
    pub fn run(&self, m: &mut Machine) -> Outcome<()> {
        match self.place {
            None => self.add_steps(m),
            Some(place) => self.add_timed_steps(place, m),
        }
    }

    #[inline(never)]
    fn add_timed_steps(&self, place: u32, m: &mut Machine) -> Outcome<()> {
        m.inside(place, |m, _| self.add_steps(m))
    }

    #[inline(always)]
    fn add_steps(&self, m: &mut Machine) -> Outcome<()> {
        for guard in &self.guards {
            if !guard(m)? {
                return Ok(());
            }
        }
        let Some((site, keyed)) = &self.site else { return self.generate(m) };
        match m.recall(site) {
            Recall::Hit(0) => Ok(()),
            Recall::Hit(outcome) => {
                let words = &m.caches.sites[site.number].pool[(outcome >> 32) as usize..]
                    [..outcome as u32 as usize];
                m.generated += words[0];
                match words[1..].try_into() {
                    Ok(one_word) => m.changes.extend::<[u64; 4]>(one_word),
                    Err(_) => m.changes.extend_from_slice(&words[1..]),
                }
                Ok(())
            }
            Recall::Asleep => self.generate(m),
            Recall::Timed => m.timing(site, |m| self.generate(m)),
            Recall::Miss => {
                let start = m.changes.len();
                let generated = m.generated;
                m.peeked = 0;
                m.record(
                    site,
                    |m| self.generate(m),
                    |m, ()| {
                        (m.peeked & !keyed == 0)
                            .then(|| store_changes(site, start, m.generated - generated, m))
                    },
                )
            }
        }
    }

    fn generate(&self, m: &mut Machine) -> Outcome<()> {
        m.label = self.label;
        (self.step)(m, &mut |m| self.emit(m).map(|()| false)).map(drop)
    }

    fn emit(&self, m: &mut Machine) -> Outcome<()> {
        if !m.postponed.is_empty() && !m.postponed_tests_hold(0)? {
            return Ok(());
        }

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

        if let Some(&variable) = layout.indexed.iter().find(|&&variable| self.is_open(variable, m))
        {
            m.changes.truncate(start);
            return Err(self.unfinished(variable, m));
        }

        if !layout.indexed.is_empty() {
            for at in (0..Bits::WORDS).filter(|&at| m.added.0[at] | m.dropped.0[at] != 0) {
                m.changes.extend_from_slice(&[
                    (layout.plain.len() + at) as u64,
                    !m.dropped.0[at],
                    m.added.0[at],
                ]);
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
    fn is_open(&self, variable: Variable, m: &Machine) -> bool {
        m.next[variable] == UNSET && !self.kept.contains(&variable)
    }

    #[cold]
    fn unfinished(&self, variable: Variable, m: &mut Machine) -> Box<Fault> {
        let value = m.next[variable].without_rules();
        if let Err(fault) = m.at(&self.tree, value) {
            return fault;
        }

        let action = m.label.map(|label| &m.host.program[self.labels[label]]);
        let span = action.map_or(self.tree.span, |action| action.span);
        if m.next[variable] != UNSET {
            return Diagnostic::new(format!(
                "{} cannot hold {}",
                m.names[variable],
                m.next[variable].keep().excess()
            ))
            .at(span)
            .into();
        }

        let unset: Vec<&str> = (0..m.dictionary.layout.variables())
            .filter(|&v| self.is_open(v, m))
            .map(|v| m.names[v].as_str())
            .collect();
        let names = unset.join(", ");
        let (subject, help) = match action {
            _ if m.level == 0 => (
                "the initial predicate".to_owned(),
                format!("add a conjunct such as `{} = ...`", unset[0]),
            ),
            _ => (
                action.map_or("the next-state relation".to_owned(), |action| {
                    format!("the action {}", action.name)
                }),
                format!(
                    "if it should stay as it is, add `/\\ UNCHANGED {}`",
                    if unset.len() > 1 {
                        format!("<<{names}>>")
                    } else {
                        names.clone()
                    }
                ),
            ),
        };

        Diagnostic::new(format!("{subject} gives no value to {names}"))
            .at(span)
            .help(help)
            .into()
    }
}

fn is_cheap_guard(node: &Tree) -> bool {
    !node.info.has(Traits::ACTION | Traits::IMPURE) && node.info.cost <= CHEAP_GUARD
}

/// `LET .. IN guard /\ rest` as two conjuncts, if the guard is cheap.
fn guard_in_let(node: &Tree) -> Option<(Tree, Tree)> {
    let body = node.body();
    let (guard, rest) = match (&body.op, &body.args[..]) {
        _ if !body.info.has(Traits::ACTION) => return None,
        (Op::Let(_), _) => guard_in_let(body)?,
        (Op::And, [guard, rest @ ..]) if is_cheap_guard(guard) => {
            (guard.clone(), Node::new(Op::And, rest.to_vec(), body.span))
        }
        _ => return None,
    };
    Some((node.around(guard), node.around(rest)))
}

/// Drops the repeats among the changes from `start` on and copies them to the site's pool. The word
/// says where.
fn store_changes(site: &Site, start: usize, generated: u64, m: &mut Machine) -> u64 {
    if generated == 0 {
        return 0;
    }

    let pool = &mut m.caches.sites[site.number].pool;
    let first = pool.len();
    pool.push(generated);
    if generated == 1 {
        pool.extend_from_slice(&m.changes[start..]);
    } else {
        let mut seen = FxHashSet::default();
        Change::all(&m.changes[start..])
            .filter(|change| seen.insert(change.0))
            .for_each(|change| pool.extend_from_slice(change.0));
    }
    (first as u64) << 32 | (pool.len() - first) as u64
}

impl Compiler {
    /// A relation as actions whose steps, one after another, are its steps in the same order.
    pub fn actions(&mut self, relation: &Tree) -> Vec<Action> {
        let parts = if self.optimise {
            self.split(relation, MAX_ACTIONS)
        } else {
            vec![relation.clone()]
        };
        let gates = self.gates(&parts);
        parts
            .iter()
            .zip(gates)
            .map(|(part, gate)| Action { gate, ..self.action(part, self.optimise) })
            .collect()
    }

    pub fn initial_action(&mut self, predicate: &Tree) -> Action {
        self.action(predicate, false)
    }

    /// The disjuncts of a formula, with a copy of the body of `\E x \in S` for each element of a
    /// constant S.
    fn split(&mut self, node: &Tree, room: usize) -> Vec<Tree> {
        match node.op {
            _ if !node.info.has(Traits::ACTION) => {}
            Op::Or => return node.args.iter().flat_map(|arg| self.split(arg, room)).collect(),
            // Each copy of a LET would draw or print anew.
            Op::Let(_) if node.info.has(Traits::IMPURE) => {}
            Op::Label(_) | Op::Let(_) | Op::Bind(_) => {
                return self
                    .split(node.body(), room)
                    .into_iter()
                    .map(|part| node.around(part))
                    .collect();
            }
            Op::Loop(Loop::Exists, slot)
                if node.args[0].info.is_constant() && node.args[1].info.has(Traits::ACTION) =>
            {
                let fits = |count: usize| {
                    count <= room.min(64)
                        && count * node.args[1].info.size as usize
                            <= MAX_COPIED * room / MAX_ACTIONS
                };
                if let Some(elements) = self
                    .elements(&node.args[0], Some(MAX_ACTIONS))
                    .ok()
                    .filter(|elements| fits(elements.len()))
                {
                    let room = room / elements.len().max(1);
                    return elements
                        .iter()
                        .flat_map(|&element| {
                            self.split(&node.args[1].with_constant(slot, element), room)
                        })
                        .collect();
                }
            }
            _ => {}
        }
        vec![node.clone()]
    }

    fn action(&mut self, tree: &Tree, optimise: bool) -> Action {
        let mut label = None;
        let mut conjuncts = vec![tree.clone()];
        let mut guards = Vec::new();
        while let (true, Some(first)) = (optimise, conjuncts.first().cloned()) {
            let replacement = match first.op {
                Op::Label(inner) if conjuncts.len() == 1 => {
                    label = Some(inner);
                    vec![first.body().clone()]
                }
                Op::And => first.args.clone(),
                Op::Let(_) if let Some((guard, rest)) = guard_in_let(&first) => vec![guard, rest],
                _ if is_cheap_guard(&first) => {
                    guards.push(self.test(&first));
                    Vec::new()
                }
                _ => break,
            };
            conjuncts.splice(..1, replacement);
        }

        let rest = Node::new(Op::And, conjuncts, tree.span);
        let (rest, kept) = if optimise && self.reached.is_none() {
            assigned::without_unchanged(&rest)
        } else {
            (rest, Vec::new())
        };
        let outputs = self
            .layout
            .plain
            .iter()
            .copied()
            .enumerate()
            .filter(|output| !kept.contains(&output.1))
            .collect();

        let pure = !rest.info.has(Traits::IMPURE - Traits::PICKS);
        let site = (optimise && pure).then(|| self.site(&rest, true)).flatten().map(|site| {
            let keyed = site
                .reads
                .iter()
                .map(|read| {
                    if let Read(Place::Current, variable @ ..63) = read {
                        1 << variable
                    } else {
                        0
                    }
                })
                .sum();
            (self.numbered(site), keyed)
        });

        let labels = self.lowering.labels.as_slice().into();
        let step = self.conjunction(&rest.args);
        let (_, place) = self.placed(tree.core().span, |_| ());
        Action {
            tree: tree.clone(),
            label,
            place,
            gate: None,
            guards,
            kept,
            outputs,
            step: self.interruptible_step(tree, step),
            site,
            labels,
        }
    }
}
