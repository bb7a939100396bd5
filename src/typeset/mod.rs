//! Writing TLA+ as ASCII, Unicode or LaTeX, and reading it back from LaTeX.

mod latex;
pub mod layout;
mod recover;
pub mod spelling;
mod symbols;
#[cfg(test)]
mod tests;

pub use latex::{document, typeset};
pub use recover::{Recovered, recover};
pub use spelling::{Spelling, respell};
