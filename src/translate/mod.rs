//! Spec to spec: other spellings of a module, the modules of a LaTeX document, and queries made into variables.

mod incremental;
mod latex;
mod layout;
mod recover;
mod spelling;
mod symbols;
#[cfg(test)]
mod tests;

pub use incremental::{Environment, Incremental, Surroundings, incremental, unwritable};
pub use latex::{document, typeset};
pub use recover::{Recovered, recover};
pub use spelling::{Spelling, respell};
