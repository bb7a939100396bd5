//! What every layer needs: source texts, diagnostics, and writing files.

pub mod diagnostic;
pub mod file;
pub mod render;
pub mod source;
