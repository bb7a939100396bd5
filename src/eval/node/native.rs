//! What a node knows of an operator that is written in Rust. The operators are in `eval/native/`.

use super::info::Traits;
use crate::eval::machine::Machine;
use crate::value::{Result, Value};

/// An operator of a bundled module that is computed by a Rust function.
pub struct Native {
    pub name: &'static str,
    pub arity: usize,
    /// Computes its value from those of its arguments.
    pub run: fn(&mut Machine, &[Value]) -> Result,
    /// What it does besides giving a value.
    pub traits: Traits,
    /// Whether its arguments may be described sets.
    pub describes: bool,
}

/// A pure operator whose arguments are not left as described sets.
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
    /// The same operator, with these traits.
    pub const fn with(self, traits: Traits) -> Native {
        Native { traits, ..self }
    }

    /// The same operator, taking described sets as they are.
    pub const fn describing(self) -> Native {
        Native { describes: true, ..self }
    }
}
