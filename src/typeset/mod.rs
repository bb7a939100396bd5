//! The one printer of TLA+, as ASCII, Unicode or LaTeX, and the reader of typeset LaTeX.
//!
//! There are three ways to get text, and none knows what a name means:
//!
//! - To write something new, build a [`Doc`] or a [`Unit`]. `precedence` adds the parentheses, and
//!   `print` breaks the lines and aligns the bullets.
//! - To reuse an expression of the source in it, [`quote`] the expression onto one line.
//! - To change a module that exists, use an [`Editor`], [`respell`] or [`typeset`]. They work on
//!   the module's tokens, which `layout` puts back on lines with every bulleted list still aligned.

mod doc;
mod edit;
mod latex;
mod layout;
mod piece;
mod precedence;
mod print;
pub mod quote;
mod recover;
mod spelling;
mod symbols;
#[cfg(test)]
mod tests;
mod unit;

pub use doc::{Bound, Doc, Quantifier};
pub use edit::{Editor, Place};
pub use latex::{document, typeset};
pub use recover::{Recovered, recover};
pub use spelling::{Spelling, respell};
pub use unit::Unit;
