//! Modules, instances and levels: syntax trees to the core language, with every name resolved once.

pub mod core;
