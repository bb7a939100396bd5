//! Which nodes get a cache, and on what key. [`crate::eval::cache`] says why a hit is exact.
//!
//! A node gets one if it is pure, costs more than a lookup, and can hit when the cached node above
//! it has missed. A node that reads just what that one reads would only miss along with it.

use rustc_hash::FxHashSet;

use super::Compiler;
use super::code::{Code, test};
use super::context::CacheContext;
use super::lazy_function::is_constructor;
use crate::eval::cache::{Location, MAX_KEY, Path, PathKey};
use crate::eval::cache_site::{Lookup, Site};
use crate::eval::fault::Outcome;
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Input, Op, Traits, Tree};
use crate::eval::slot::Slot;
use crate::value::{Value, deep};

/// What a lookup costs, in the units of `NodeInfo::cost`, before its key is counted.
const LOOKUP_COST: u32 = 14;
/// What each read for the key adds to that.
const KEY_COST: u32 = 3;
/// A variable that is read at more places than this is keyed as a whole.
const MAX_PATHS: usize = 3;

/// What the cache of a site stores.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stores {
    /// The node's value. The primed variables are inputs.
    Value,
    /// The steps of an action. The primed variables are outputs, and stay out of the key.
    Steps,
}

impl Compiler {
    /// The site for a node's value, if a cache is likely to help here.
    pub(super) fn plan_site(&mut self, node: &Tree) -> Option<Site> {
        if !self.optimise || self.cache_context.forbids_caches || !is_candidate(node) {
            return None;
        }
        if self.can_hit_when_ancestor_misses(node) {
            return self.site(node, Stores::Value);
        }
        if !self.cache_context.is_loop_body {
            return None;
        }

        // The body of a loop may still have a narrower key, if it reads only parts of variables.
        self.site(node, Stores::Value).filter(|site| !site.paths.is_empty())
    }

    fn can_hit_when_ancestor_misses(&self, node: &Tree) -> bool {
        let info = &node.info;
        let context = &self.cache_context;
        let Some(ancestor) = &context.cached_ancestor else { return true };

        let is_ignored = |input: &Input| !matches!(input, Input::Lazy(_)) && !info.reads(*input);
        let reads_less = ancestor.info.inputs.iter().any(is_ignored);
        let is_loop_invariant =
            context.loop_slot.is_some_and(|slot| !info.reads(Input::Slot(slot)));

        // One part of a formula over indexed variables tends to depend on fewer bits than the
        // whole.
        let reads_bits = info.variables().any(|variable| self.is_indexed(variable));
        let reads_fewer_bits = reads_bits && (context.is_loop_body || context.is_operand);

        reads_less || is_loop_invariant || reads_fewer_bits
    }

    /// The recipe for a node's key. Nothing if it can have none, or if a lookup would cost more
    /// than the node.
    pub(super) fn site(&self, node: &Tree, stores: Stores) -> Option<Site> {
        let mut site = Site::default();
        let mut variables = Vec::new();
        for &input in &node.info.inputs {
            match input {
                Input::Slot(slot) => site.reads.push(Location::slot(slot)),
                Input::Lazy(slot) => site.lazies.push(slot),
                Input::Var(variable) if self.is_indexed(variable) => site.indexed = true,
                Input::Next(variable) | Input::Kept(variable) if stores == Stores::Steps => {
                    site.indexed |= self.is_indexed(variable)
                }
                // A key has no place for the bits of the next state.
                Input::Next(variable) | Input::Kept(variable) if self.is_indexed(variable) => {
                    return None;
                }
                Input::Var(_) | Input::Next(_) | Input::Kept(_) => {
                    add_locations(input, &mut variables)
                }
                Input::Function(_) => return None,
            }
        }
        site.slots = site.reads.len();

        // A variable goes in by its parts, if those are few and are all that is read of it.
        let reads = VariableReads::of(node);
        variables.sort_unstable();
        variables.dedup();
        for variable in variables {
            let parts: Vec<&Path> =
                reads.paths.iter().filter(|path| path.start == variable).collect();
            if reads.whole.contains(&variable) || parts.is_empty() || parts.len() > MAX_PATHS {
                site.reads.push(variable);
            } else {
                site.paths.extend(parts.into_iter().cloned());
            }
        }

        let path_reads: usize = site.paths.iter().map(|path| 1 + path.keys.len()).sum();
        let lookup_cost = LOOKUP_COST + KEY_COST * (site.reads.len() + path_reads) as u32;
        site.hit_worth = (8 * (node.info.cost / lookup_cost)).min(32);
        (site.width() <= MAX_KEY && node.info.cost >= lookup_cost).then_some(site)
    }

    /// Gives a site the number of a cache of its own.
    pub(super) fn register_site(&mut self, site: Site) -> Site {
        let number = self.sites;
        self.sites += 1;
        site.finished(number)
    }

    /// `code` behind the cache of a site.
    pub(super) fn memoized_value(&mut self, site: Site, code: Code) -> Code {
        let site = self.register_site(site);
        Code::new(move |m| through_cache(&site, m, |m| code.run(m)))
    }

    /// `run` behind the cache of a site.
    pub(super) fn memoized_test(&mut self, site: Site, run: Test) -> Test {
        let site = self.register_site(site);
        test(move |m| {
            let truth = through_cache(&site, m, |m| run(m).map(Value::boolean))?;
            Ok(truth == Value::TRUE)
        })
    }
}

// Keeping the context up to date on the way down a tree.
impl Compiler {
    /// Runs `compile`, which compiles the arguments of `node`.
    pub(super) fn below<T>(
        &mut self,
        node: &Tree,
        has_cache: bool,
        compile: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut context = self.cache_context.clone();
        context.is_loop_body = false;
        context.is_operand = matches!(node.op, Op::And | Op::Or);

        // What is under a prime or in a lazy slot is judged apart from the cached node above it.
        if has_cache || matches!(node.op, Op::Prime | Op::Lazy(_)) {
            context.cached_ancestor = has_cache.then(|| node.clone());
            context.loop_slot = None;
        }
        self.in_context(context, compile)
    }

    /// Runs `compile`, which compiles the body of a loop over `slot`.
    pub(super) fn in_loop<T>(&mut self, slot: Slot, compile: impl FnOnce(&mut Self) -> T) -> T {
        let mut context = self.cache_context.clone();
        context.loop_slot = Some(slot);
        context.is_loop_body = true;
        self.in_context(context, compile)
    }

    /// Runs `compile` as if no node were above.
    pub(super) fn as_root<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        self.in_context(CacheContext::default(), compile)
    }

    /// Runs `compile` in a context where [`Compiler::plan_site`] gives no site.
    pub(super) fn without_caches<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        let context = CacheContext { forbids_caches: true, ..CacheContext::default() };
        self.in_context(context, compile)
    }

    fn in_context<T>(&mut self, context: CacheContext, compile: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.cache_context, context);
        let compiled = deep(|| compile(self));
        self.cache_context = outer;
        compiled
    }
}

/// Whether a node could use a cache, wherever it stands.
fn is_candidate(node: &Tree) -> bool {
    let info = &node.info;
    let depends_on_inputs_alone = !info.has(Traits::IMPURE | Traits::TEMPORAL) && !info.is_open();

    // A constant is evaluated once anyway, and these nodes leave the cache to their body.
    let is_covered = info.is_constant() || matches!(node.op, Op::Prime | Op::Lazy(_) | Op::Call(_));
    depends_on_inputs_alone && !is_covered && info.cost >= LOOKUP_COST
}

/// One visit to a site whose outcome is a value.
#[inline(always)]
fn through_cache(
    site: &Site,
    m: &mut Machine,
    evaluate: impl FnOnce(&mut Machine) -> Outcome<Value>,
) -> Outcome<Value> {
    match m.look_up(site) {
        Lookup::Hit(word) => Ok(Value::from_word(word)),
        Lookup::Disabled => evaluate(m),
        Lookup::Timed => m.time_visit(site, |m| {
            let value = evaluate(m)?;
            Ok(m.cacheable(value).unwrap_or(value))
        }),
        Lookup::Miss => m.evaluate_and_store(site, evaluate, |m, value| {
            *value = m.cacheable(*value)?;
            Some(value.word())
        }),
    }
}

/// How a node reads the variables.
#[derive(Default)]
struct VariableReads {
    /// The parts that it reads by keys that are known outside it.
    paths: Vec<Path>,
    /// The variables that it reads in any other way.
    whole: FxHashSet<Location>,
}

impl VariableReads {
    fn of(root: &Tree) -> VariableReads {
        let mut reads = VariableReads::default();
        root.visit(&mut |node| {
            if let Op::Apply = node.op
                && let Some(path) = as_path(node, root)
            {
                if !reads.paths.contains(&path) {
                    reads.paths.push(path);
                }
                return false;
            }

            if is_opaque(node) {
                for &input in &node.info.inputs {
                    add_locations(input, &mut reads.whole);
                }
                return false;
            }
            !node.info.is_stateless()
        });
        reads
    }
}

/// Whether a node's arguments do not show what it reads. A LET of no slots stands around the body
/// of a recursive function.
fn is_opaque(node: &Tree) -> bool {
    match &node.op {
        _ if node.args.is_empty() => true,
        Op::Prime | Op::Call(_) | Op::Enabled => true,
        Op::Let(slots) => slots.is_empty(),
        _ => false,
    }
}

/// `node` as a variable that is applied to constants, and to names that are bound outside `root`.
fn as_path(node: &Tree, root: &Tree) -> Option<Path> {
    let start = match node.op {
        Op::Var(variable) => Location::current(variable),
        Op::Next(variable) => Location::next(variable),
        Op::Apply if !is_constructor(&node.args[0]) => {
            let key = match node.args[1].op {
                Op::Const(key) => PathKey::Const(key),
                Op::Slot(slot) if root.info.reads(Input::Slot(slot)) => PathKey::Slot(slot),
                _ => return None,
            };
            let mut path = as_path(&node.args[0], root)?;
            path.keys.push(key);
            return Some(path);
        }
        _ => return None,
    };
    Some(Path { start, keys: Vec::new() })
}

/// Adds the values of variables that an input stands for. `UNCHANGED x` reads both `x` and `x'`.
fn add_locations(input: Input, locations: &mut impl Extend<Location>) {
    match input {
        Input::Var(variable) => locations.extend([Location::current(variable)]),
        Input::Next(variable) => locations.extend([Location::next(variable)]),
        Input::Kept(variable) => {
            locations.extend([Location::current(variable), Location::next(variable)])
        }
        Input::Slot(_) | Input::Lazy(_) | Input::Function(_) => {}
    }
}
