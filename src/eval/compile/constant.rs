//! Constants, which are evaluated once: while compiling if that is cheap, or else when first
//! needed.

use std::sync::atomic::{AtomicU64, Ordering};

use super::code::{Code, Mode};
use super::{Compiler, fit};
use crate::eval::fault::Outcome;
use crate::eval::machine::Machine;
use crate::eval::node::{Op, Tree};
use crate::eval::slot::UNSET;
use crate::value::{Kind, Value, mix, symbolic};

/// A constant that looks dearer than this waits until it is needed.
const FOLDING_WORK: u32 = 20_000;

/// So does one that lists a larger set than this.
const FOLDING_ELEMENTS: usize = 256;

/// A constant range with at most this many elements is quicker to ask when listed.
const SMALL_RANGE: i64 = 64;

impl Compiler {
    /// The value of a tree that reads no variable.
    pub fn evaluate(&mut self, node: &Tree) -> Outcome<Value> {
        let code = self.value(node);
        let value = self.run_constant(node, &code)?;
        self.machine.at(node, value.without_rules())
    }

    /// The elements of a constant set. It fails if it would have to list more than `limit`.
    pub fn elements(&mut self, node: &Tree, limit: Option<usize>) -> Outcome<Vec<Value>> {
        let code = self.domain(node);
        let about = node.clone();
        let listed = Code::new(move |m| {
            let set = code.run(m)?;
            let listed = crate::value::symbolic::list(set, m);
            m.at(&about, listed)
        });

        self.machine.listing_limit = limit;
        let set = self.run_constant(node, &listed);
        self.machine.listing_limit = None;
        Ok(set?.items().to_vec())
    }

    fn run_constant(&mut self, node: &Tree, code: &Code) -> Outcome<Value> {
        fit(&mut self.machine, &self.lowering, &self.conditions, &self.rules, self.sites);
        self.machine.whole(node, |m| code.run(m).map(Value::keep))
    }

    /// Code that keeps the value of a constant. That is evaluated now if it is cheap and succeeds,
    /// and otherwise when it is first needed.
    pub(super) fn evaluated_once(&mut self, node: &Tree, code: Code, mode: Mode) -> Code {
        if let Code::Const(_) = code {
            return code;
        }

        let lazy = at_first_use(code, seed_of(node), mode);
        if !self.may_skip_nodes() || node.info.work > FOLDING_WORK {
            return lazy;
        }

        let listing_limit = self.machine.listing_limit.replace(FOLDING_ELEMENTS);
        let value = self.run_constant(node, &lazy);
        self.machine.listing_limit = listing_limit;
        match value {
            Ok(value) => Code::Const(value),
            Err(_) => lazy,
        }
    }

    /// The value of a node, if it is a constant that is evaluated while compiling.
    pub(super) fn folded(&mut self, node: &Tree) -> Option<Value> {
        if !self.may_skip_nodes() || !node.info.is_constant() {
            return None;
        }
        match self.value(node) {
            Code::Const(value) => Some(value),
            _ => None,
        }
    }
}

/// Code that runs `code` until it has given a value, and from then on gives that to all threads.
fn at_first_use(code: Code, seed: u64, mode: Mode) -> Code {
    let cell = AtomicU64::new(UNSET.word());
    Code::new(move |m| {
        let known = Value::from_word(cell.load(Ordering::Acquire));
        if known != UNSET {
            return Ok(known);
        }

        // What a constant draws at random must not depend on which thread gets here first, or when.
        let own_random = fastrand::Rng::with_seed(mix(m.host.settings.seed, seed));
        let outer_random = std::mem::replace(&mut m.random, own_random);
        let result = code.run(m);
        m.random = outer_random;

        let mut value = result?;
        if mode == Mode::Described {
            value = listed_if_small(value, m);
        }
        let value = value.keep();

        // What rests on a comparison that could not be settled must not be used again.
        if !crate::value::is_undecided() {
            cell.store(value.word(), Ordering::Release);
        }
        Ok(value)
    })
}

/// The seed for what a constant draws at random, which depends on where it is written. Only plain
/// trees have frames, so those do not count.
fn seed_of(constant: &Tree) -> u64 {
    let mut node = constant;
    if let Op::Shared = node.op {
        node = node.body();
    }
    while matches!(node.op, Op::Frame(_) | Op::Let(_)) {
        node = node.body();
    }
    mix(node.span.start.into(), node.span.end.into())
}

fn listed_if_small(set: Value, m: &mut Machine) -> Value {
    if is_small(set) {
        symbolic::list(set, m).unwrap_or(set)
    } else {
        set
    }
}

/// Whether a described set is made of listed sets and short ranges.
fn is_small(set: Value) -> bool {
    match (set.kind(), set.items()) {
        (Kind::Set, _) => true,
        (Kind::Range, [low, high]) => match (low.as_small(), high.as_small()) {
            (Some(low), Some(high)) => high - low < SMALL_RANGE,
            _ => false,
        },
        (Kind::Cup, parts) => parts.iter().all(|&part| is_small(part)),
        (Kind::Cap | Kind::Minus | Kind::Filter, [first, ..]) => is_small(*first),
        _ => false,
    }
}
