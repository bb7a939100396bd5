//! What the `tlars` commands and the imitation of TLC share: the process's streams and signals.

pub mod output;
pub mod signals;
pub mod watchdog;
