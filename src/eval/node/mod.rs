//! The tree that is compiled: definitions inlined, instances substituted, and every bound name a
//! numbered slot.

mod analysis;
mod info;
mod native;
mod op;
mod rewrite;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::slot::{Slot, Variable};
use crate::base::source::Span;
use crate::resolve::core::DefinitionId;
pub use info::{Input, NodeInfo, Traits};
pub use native::{Native, native};
pub use op::{Comparison, Description, Fold, Loop, Op};

/// A node with all that is below it. A node may have several parents, unless it assigns variables.
pub type Tree = Arc<Node>;

/// An operation, applied to the nodes below it.
pub struct Node {
    pub op: Op,
    /// What these are is written at each variant of [`Op`].
    pub args: Vec<Tree>,
    /// The text that the node was made from.
    pub span: Span,
    /// What is known of the node and its arguments together.
    pub info: NodeInfo,
}

/// A recursive definition, for one choice of its operator arguments.
pub struct Function {
    pub definition: DefinitionId,
    /// The slots of the parameters that are passed by value.
    pub parameters: Vec<Slot>,
    /// The slots that a call may overwrite, and so saves.
    pub slots: Range<Slot>,
    /// Missing while it is being lowered.
    pub body: Option<Tree>,
}

impl Node {
    /// The last argument.
    pub fn body(&self) -> &Tree {
        &self.args[self.args.len() - 1]
    }

    /// What an IF or a CASE chooses among, without the conditions.
    pub fn branches(&self) -> impl Iterator<Item = &Tree> {
        self.args.chunks(2).filter_map(<[Tree]>::last)
    }

    /// Whether the node's value is that of its body.
    pub fn is_wrapper(&self) -> bool {
        matches!(
            self.op,
            Op::Let(_) | Op::Bind(_) | Op::Force | Op::Shared | Op::Frame(_) | Op::Label(_)
        )
    }

    /// The x of a node that is `x'`.
    pub(super) fn primed_variable(&self) -> Option<Variable> {
        match self.op {
            Op::Next(variable) => Some(variable),
            _ => None,
        }
    }

    /// The node inside all its wrappers.
    pub fn core(self: &Arc<Self>) -> &Tree {
        if self.is_wrapper() { self.body().core() } else { self }
    }

    /// What the node stands for, behind names.
    pub fn named(self: &Arc<Self>) -> &Tree {
        match self.op {
            Op::Shared | Op::Frame(_) | Op::Lazy(_) => self.body().named(),
            _ => self,
        }
    }

    /// Calls `enter` once on each node, from the top, and goes below those for which it is true.
    pub fn visit(self: &Tree, enter: &mut impl FnMut(&Tree) -> bool) {
        let mut seen = FxHashSet::default();
        let mut pending = vec![self];
        while let Some(node) = pending.pop() {
            // A node with one parent cannot be met twice.
            let is_new = Arc::strong_count(node) == 1 || seen.insert(Arc::as_ptr(node));
            if is_new && enter(node) {
                pending.extend(node.args.iter().rev());
            }
        }
    }
}
