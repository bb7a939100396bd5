//! Evaluation: the core language is lowered to trees, and the trees are compiled to closures that
//! run on a machine. Nothing here knows how states are searched.
//!
//! Each child imports only from those before it in this list:
//!
//! 1. `slot`: the numbers of slots and variables, and the markers that stand for no value.
//! 2. `bits`: a small bit set.
//! 3. `fault`: why an evaluation failed.
//! 4. `interrupt`: ending an evaluation from outside.
//! 5. `inputs`: what a spec has read from files, the environment and commands.
//! 6. `profile`: where evaluation spends its time.
//! 7. `reflection`: the records that describe a spec to itself.
//! 8. `host`: what all the threads of a run share.
//! 9. `index`: how a state is stored, with some set variables as bits.
//! 10. `cache`: the tables of outcomes, and why they are exact.
//! 11. `machine`: what one thread evaluates on. It holds compiled code, and knows no trees.
//! 12. `cache_site`: looking up and storing outcomes on a machine.
//! 13. `node`: the trees, and what is known of them before they run.
//! 14. `locate`: faults that point at a node.
//! 15. `strict`: warnings about what is most likely a mistake.
//! 16. `native`: the operators that are written in Rust.
//! 17. `lower`: from the core language to trees.
//! 18. `compile`: from trees to closures.
//! 19. `explain`: why a formula is false, or an action is not enabled.

mod bits;
mod cache;
mod cache_site;
mod compile;
mod explain;
mod fault;
mod host;
mod index;
pub mod inputs;
mod interrupt;
mod locate;
mod lower;
mod machine;
mod native;
mod node;
mod profile;
pub mod reflection;
mod slot;
mod strict;

pub use bits::Bits;
pub use compile::Compiler;
pub use compile::action::Action;
pub use compile::code::Code;
pub use explain::{Inquiry, Obstacle, Reason, Why};
pub use fault::{Fault, FaultKind, Outcome};
pub use host::{Host, Settings};
pub use index::Layout;
pub use interrupt::Interrupt;
pub use lower::{Bindings, Lowering, Override, Reach};
pub use machine::{Change, Machine, Pick, Test};
pub use native::is_native;
pub use node::{Comparison, Description, Fold, Input, Loop, Node, Op, Traits, Tree};
pub use profile::Profile;
pub use slot::Variable;
