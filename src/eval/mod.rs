//! Evaluation: the core language is lowered to trees, and the trees are compiled to closures that
//! run on a machine. Nothing here knows how states are searched.

mod bits;
mod cache;
mod compile;
mod doubts;
mod explain;
mod fault;
mod host;
mod index;
pub mod inputs;
mod interrupt;
mod lower;
mod machine;
mod native;
mod node;
mod node_info;
mod picks;
mod profile;
pub mod reflection;

pub use bits::Bits;
pub use compile::{Action, Code, Compiler, Test};
pub use explain::{Inquiry, Obstacle, Reason, Why};
pub use fault::{Fault, FaultKind, Outcome};
pub use host::{Host, Settings};
pub use index::Layout;
pub use interrupt::Interrupt;
pub use lower::{Bindings, Lowering, Override, Reach};
pub use machine::{Change, Machine};
pub use node::{Comparison, Description, Fold, Loop, Node, Op, Tree, Variable};
pub use node_info::{Input, Traits};
pub use picks::Pick;
pub use profile::Profile;

use crate::value::deep;
