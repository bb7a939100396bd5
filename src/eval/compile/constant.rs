//! Constants.

use std::sync::atomic::{AtomicU64, Ordering};

use super::code::{Code, Mode};
use super::{Compiler, fit};
use crate::eval::fault::Outcome;
use crate::eval::machine::Machine;
use crate::eval::node::{Op, Tree};
use crate::eval::slot::UNSET;
use crate::value::{Kind, Value, mix, symbolic};

/// Constants that look dearer than this, or list a larger set, wait until they are needed.
const FOLDING_WORK: u32 = 20_000;

const FOLDING_ELEMENTS: usize = 256;

/// A constant set of listed parts with at most this many elements is quicker to ask when listed.
const SMALL: usize = 64;

impl Compiler {
    /// The value of a tree that reads no variable.
    pub fn evaluate(&mut self, node: &Tree) -> Outcome<Value> {
        let code = self.value(node);
        let value = self.run_constant(node, &code)?;
        self.machine.at(node, value.without_rules())
    }

    /// The elements of a constant set.
    pub fn elements(&mut self, node: &Tree, limit: Option<usize>) -> Outcome<Vec<Value>> {
        let code = self.domain(node);
        let about = node.clone();
        let listed = Code::new(move |m| {
            let set = code.run(m)?;
            let listed = crate::value::symbolic::list(set, m);
            m.at(&about, listed)
        });
        self.machine.patience = limit;
        let set = self.run_constant(node, &listed);
        self.machine.patience = None;
        Ok(set?.items().to_vec())
    }

    fn run_constant(&mut self, node: &Tree, code: &Code) -> Outcome<Value> {
        fit(&mut self.machine, &self.lowering, &self.conditions, &self.rules, self.sites);
        self.machine.whole(node, |m| code.run(m).map(Value::keep))
    }

    /// A constant is evaluated now if that is cheap and succeeds, and otherwise when it is first
    /// needed.
    pub(super) fn once(&mut self, node: &Tree, code: Code, mode: Mode) -> Code {
        if let Code::Const(_) = code {
            return code;
        }

        let cell = AtomicU64::new(UNSET.word());
        let seed = seed_of(node);
        let once = Code::new(move |m| {
            let known = Value::from_word(cell.load(Ordering::Acquire));
            if known != UNSET {
                return Ok(known);
            }

            // What a constant draws at random must not depend on which thread gets here first, or
            // when.
            let random = std::mem::replace(
                &mut m.random,
                fastrand::Rng::with_seed(mix(m.host.settings.seed, seed)),
            );
            let value = code.run(m);
            m.random = random;
            let value = if mode == Mode::Described {
                listed_if_small(value?, m)
            } else {
                value?
            }
            .keep();
            if !crate::value::is_undecided() {
                cell.store(value.word(), Ordering::Release);
            }
            Ok(value)
        });

        if !self.optimise || self.reached.is_some() || node.info.work > FOLDING_WORK {
            return once;
        }

        let patience = self.machine.patience.replace(FOLDING_ELEMENTS);
        let value = self.run_constant(node, &once);
        self.machine.patience = patience;
        value.map_or(once, Code::Const)
    }

    /// The value of a constant that is evaluated at once.
    pub(super) fn folded(&mut self, node: &Tree) -> Option<Value> {
        let foldable = self.optimise && self.reached.is_none() && node.info.is_constant();
        if let Code::Const(value) = foldable.then(|| self.value(node))? {
            Some(value)
        } else {
            None
        }
    }
}

/// What a constant draws at random depends on where it is written. Only plain trees have frames, so
/// those do not count.
fn seed_of(constant: &Tree) -> u64 {
    let mut node = if let Op::Shared = constant.op {
        constant.body()
    } else {
        constant
    };
    while matches!(node.op, Op::Frame(_) | Op::Let(_)) {
        node = node.body();
    }
    mix(node.span.start.into(), node.span.end.into())
}

fn listed_if_small(set: Value, m: &mut Machine) -> Value {
    fn is_small(set: Value) -> bool {
        match (set.kind(), set.items()) {
            (Kind::Set, _) => true,
            (Kind::Range, [low, high]) => low
                .as_small()
                .zip(high.as_small())
                .is_some_and(|(low, high)| high - low < SMALL as i64),
            (Kind::Cup, parts) => parts.iter().all(|&part| is_small(part)),
            (Kind::Cap | Kind::Minus | Kind::Filter, [first, ..]) => is_small(*first),
            _ => false,
        }
    }
    if is_small(set) {
        symbolic::list(set, m).unwrap_or(set)
    } else {
        set
    }
}
