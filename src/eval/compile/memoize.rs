//! Which nodes get a cache, and on what key.

use rustc_hash::FxHashSet;

use super::Compiler;
use super::code::{Code, test};
use super::context::Surroundings;
use super::lazy_function::is_written;
use crate::eval::cache::{MAX_KEY, Path, PathKey, Place, Read};
use crate::eval::cache_site::{Recall, Site};
use crate::eval::fault::Outcome;
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Input, Op, Traits, Tree};
use crate::eval::slot::Slot;
use crate::value::{Value, deep};

/// What a lookup costs, in the units of `NodeInfo::cost`: so much, and so much for each word of its
/// key.
const LOOKUP_COST: u32 = 14;
const KEY_COST: u32 = 3;
/// A variable that is read at more places than this is keyed as a whole.
const MAX_PATHS: usize = 3;

impl Compiler {
    fn surrounded<T>(&mut self, around: Surroundings, compile: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.around, around);
        let compiled = deep(|| compile(self));
        self.around = outer;
        compiled
    }

    /// Compiles the arguments of `node`.
    pub(super) fn below<T>(
        &mut self,
        node: &Tree,
        cached: bool,
        compile: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut around = Surroundings {
            body: false,
            operand: matches!(node.op, Op::And | Op::Or),
            ..self.around.clone()
        };
        if cached || matches!(node.op, Op::Prime | Op::Lazy(_)) {
            around.cached = cached.then(|| node.clone());
            around.looping = None;
        }
        self.surrounded(around, compile)
    }

    pub(super) fn in_loop<T>(&mut self, slot: Slot, compile: impl FnOnce(&mut Self) -> T) -> T {
        self.surrounded(
            Surroundings {
                looping: Some(slot),
                body: true,
                ..self.around.clone()
            },
            compile,
        )
    }

    pub(super) fn as_root<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        self.surrounded(Surroundings::default(), compile)
    }

    pub(super) fn without_sites<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        self.surrounded(Surroundings { off: true, ..Surroundings::default() }, compile)
    }

    /// Gives a site its own cache.
    pub(super) fn numbered(&mut self, site: Site) -> Site {
        self.sites += 1;
        site.finished(self.sites - 1)
    }

    /// A cache pays where a node is dear and tells fewer situations apart than the cached node
    /// above it does.
    pub(super) fn plan_site(&mut self, node: &Tree) -> Option<Site> {
        let info = &node.info;
        let around = &self.around;
        let unfit =
            info.has(Traits::IMPURE | Traits::TEMPORAL) || info.is_open() || info.is_constant();
        if !self.optimise
            || around.off
            || unfit
            || info.cost < LOOKUP_COST
            || matches!(node.op, Op::Prime | Op::Lazy(_) | Op::Call(_))
        {
            return None;
        }

        let reads_bits = info.variables().any(|variable| self.is_indexed(variable));
        let narrower = around.cached.as_ref().is_none_or(|cached| {
            cached
                .info
                .inputs
                .iter()
                .any(|input| !matches!(input, Input::Lazy(_)) && !info.reads(*input))
                || around.looping.is_some_and(|slot| !info.reads(Input::Slot(slot)))
                || reads_bits && (around.body || around.operand)
        });

        if !narrower && !around.body {
            return None;
        }

        let site = self.site(node, false)?;
        (narrower || !site.paths.is_empty()).then_some(site)
    }

    /// The key for a node's value, or for the steps that it makes if it `assigns`.
    pub(super) fn site(&self, node: &Tree, assigns: bool) -> Option<Site> {
        let mut site = Site::default();
        let (paths, whole) = paths(node);
        let mut variables = Vec::new();
        for &input in &node.info.inputs {
            match input {
                Input::Slot(slot) => site.reads.push(Read(Place::Slots, slot)),
                Input::Lazy(slot) => site.lazies.push(slot),
                Input::Var(variable) if self.is_indexed(variable) => site.indexed = true,
                Input::Next(variable) | Input::Kept(variable) if assigns => {
                    site.indexed |= self.is_indexed(variable)
                }
                Input::Next(variable) | Input::Kept(variable) if self.is_indexed(variable) => {
                    return None;
                }
                Input::Var(variable) => variables.push((variable, false)),
                Input::Next(variable) => variables.push((variable, true)),
                Input::Kept(variable) => variables.extend([(variable, false), (variable, true)]),
                Input::Function(_) => return None,
            }
        }

        site.slots = site.reads.len();
        variables.sort_unstable();
        variables.dedup();
        for (variable, next) in variables {
            let read = Read(if next { Place::Next } else { Place::Current }, variable);
            let own: Vec<&Path> = paths.iter().filter(|path| path.start == read).collect();
            if whole.contains(&(variable, next)) || own.is_empty() || own.len() > MAX_PATHS {
                site.reads.push(read);
            } else {
                site.paths.extend(own.into_iter().cloned());
            }
        }

        let words =
            site.reads.len() + site.paths.iter().map(|path| 1 + path.keys.len()).sum::<usize>();
        let lookup = LOOKUP_COST + KEY_COST * words as u32;
        site.gain = (8 * (node.info.cost / lookup)).min(32);
        (site.width() <= MAX_KEY && node.info.cost >= lookup).then_some(site)
    }

    pub(super) fn remembered_value(&mut self, site: Site, code: Code) -> Code {
        let site = self.numbered(site);
        Code::new(move |m| through(&site, m, |m| code.run(m)))
    }

    pub(super) fn remembered_test(&mut self, site: Site, run: Test) -> Test {
        let site = self.numbered(site);
        test(move |m| Ok(through(&site, m, |m| run(m).map(Value::boolean))? == Value::TRUE))
    }
}

#[inline(always)]
fn through(
    site: &Site,
    m: &mut Machine,
    evaluate: impl FnOnce(&mut Machine) -> Outcome<Value>,
) -> Outcome<Value> {
    match m.recall(site) {
        Recall::Hit(word) => Ok(Value::from_word(word)),
        Recall::Asleep => evaluate(m),
        Recall::Timed => {
            m.timing(site, |m| evaluate(m).map(|value| m.cacheable(value).unwrap_or(value)))
        }
        Recall::Miss => m.record(site, evaluate, |m, value| {
            *value = m.cacheable(*value)?;
            Some(value.word())
        }),
    }
}

/// The parts of variables that a node reads by keys known outside it, and the variables that it
/// reads otherwise.
fn paths(root: &Tree) -> (Vec<Path>, FxHashSet<(usize, bool)>) {
    fn path(node: &Tree, root: &Tree) -> Option<Path> {
        match node.op {
            Op::Var(variable) => Some(Path {
                start: Read(Place::Current, variable),
                keys: Vec::new(),
            }),
            Op::Next(variable) => Some(Path {
                start: Read(Place::Next, variable),
                keys: Vec::new(),
            }),
            Op::Apply if !is_written(&node.args[0]) => {
                let key = match node.args[1].op {
                    Op::Const(key) => PathKey::Const(key),
                    Op::Slot(slot) if root.info.reads(Input::Slot(slot)) => PathKey::Slot(slot),
                    _ => return None,
                };
                let mut read = path(&node.args[0], root)?;
                read.keys.push(key);
                Some(read)
            }
            _ => None,
        }
    }

    let mut paths = Vec::new();
    let mut whole = FxHashSet::default();
    root.visit(&mut |node| {
        if let (Op::Apply, Some(read)) = (&node.op, path(node, root)) {
            paths.extend((!paths.contains(&read)).then_some(read));
            return false;
        }

        let opaque = node.args.is_empty()
            || matches!(node.op, Op::Prime | Op::Call(_) | Op::Enabled)
            || matches!(node.op, Op::Let(ref slots) if slots.is_empty());
        for input in node.info.inputs.iter().filter(|_| opaque) {
            match *input {
                Input::Var(variable) => drop(whole.insert((variable, false))),
                Input::Next(variable) => drop(whole.insert((variable, true))),
                Input::Kept(variable) => whole.extend([(variable, false), (variable, true)]),
                _ => {}
            }
        }
        !opaque && !node.info.is_stateless()
    });
    (paths, whole)
}
