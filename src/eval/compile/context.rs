//! What is above a node.

use crate::eval::node::Tree;
use crate::eval::slot::Slot;

/// What is above the node being compiled.
#[derive(Clone, Default)]
pub struct Surroundings {
    /// The nearest node that has a cache.
    pub cached: Option<Tree>,
    /// The slot of the innermost loop below that one.
    pub looping: Option<Slot>,
    /// Whether the node is the body of that loop, or an operand of a junction.
    pub body: bool,
    pub operand: bool,
    pub off: bool,
}
