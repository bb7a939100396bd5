//! `tlc`: TLC's flags and output.

use clap::Args;

#[derive(Args)]
pub struct Tlc {}

impl Tlc {
    pub fn run(self) -> u8 {
        2
    }
}
