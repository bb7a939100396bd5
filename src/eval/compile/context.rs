//! What the compiler knows of the nodes above the one that it is compiling.

use crate::eval::node::Tree;
use crate::eval::slot::Slot;

/// The facts about a node's ancestors that decide whether it gets a cache.
#[derive(Clone, Default)]
pub struct CacheContext {
    /// The nearest node above that has a cache.
    pub cached_ancestor: Option<Tree>,
    /// The slot of the innermost loop below that node.
    pub loop_slot: Option<Slot>,
    /// Whether the node is the body of that loop.
    pub is_loop_body: bool,
    /// Whether the node is an operand of a conjunction or a disjunction.
    pub is_operand: bool,
    /// Whether no node here may have a cache.
    pub forbids_caches: bool,
}
