//! An operator that is written in Rust.

use super::info::Traits;
use crate::eval::machine::Machine;
use crate::value::{Result, Value};

pub struct Native {
    pub name: &'static str,
    pub arity: usize,
    pub run: fn(&mut Machine, &[Value]) -> Result,
    pub traits: Traits,
    /// Whether its arguments may be described sets.
    pub describes: bool,
}

pub const fn native(
    name: &'static str,
    arity: usize,
    run: fn(&mut Machine, &[Value]) -> Result,
) -> Native {
    Native {
        name,
        arity,
        run,
        traits: Traits::empty(),
        describes: false,
    }
}

impl Native {
    pub const fn with(self, traits: Traits) -> Native {
        Native { traits, ..self }
    }

    pub const fn describing(self) -> Native {
        Native { describes: true, ..self }
    }
}
