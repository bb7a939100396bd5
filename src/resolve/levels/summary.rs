//! The level of an expression, and how substitution can change it.

use crate::resolve::core::{Declaration, DeclarationId, Level, LocalId};

/// A name that a call or an INSTANCE can replace.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Parameter {
    /// A parameter of an operator, or a bound variable.
    Local(LocalId),
    /// A constant or a variable of a module.
    Declared(DeclarationId),
}

/// What is known of an expression's level. The lists are sorted.
#[derive(Clone, Default, PartialEq)]
pub struct Summary {
    /// The level when all parameters are constants.
    pub level: Level,
    /// The parameters that pass their levels on: its own level is at least that of what replaces
    /// each.
    pub follows: Vec<Parameter>,
    /// The parameters that its value depends on.
    pub uses: Vec<Parameter>,
    /// The parameters under a prime, ENABLED or a temporal operator, where equals cannot be put for
    /// equals.
    pub non_leibniz: Vec<Parameter>,
    /// Every constant and variable in it, directly or through definitions, those of an unused LET
    /// included.
    pub mentions: Vec<DeclarationId>,
}

impl Summary {
    /// The summary of a bare name.
    pub fn of(parameter: Parameter, level: Level) -> Summary {
        let mentions = match parameter {
            Parameter::Local(_) => Vec::new(),
            Parameter::Declared(id) => vec![id],
        };
        Summary {
            level,
            follows: vec![parameter],
            uses: vec![parameter],
            non_leibniz: Vec::new(),
            mentions,
        }
    }

    /// Adds an operand whose level this expression follows.
    pub fn include(&mut self, operand: &Summary) {
        self.level = self.level.max(operand.level);
        unite(&mut self.follows, &operand.follows);
        self.include_names(operand);
    }

    /// Adds an operand whose level this expression does not follow.
    fn include_names(&mut self, operand: &Summary) {
        unite(&mut self.uses, &operand.uses);
        unite(&mut self.non_leibniz, &operand.non_leibniz);
        unite(&mut self.mentions, &operand.mentions);
    }

    /// The summary with each of these parameters replaced by an argument, all at once.
    pub fn substituted<'a>(
        &self,
        arguments: impl Iterator<Item = (Parameter, &'a Summary)> + Clone,
    ) -> Summary {
        let mut result = self.clone();
        for (parameter, _) in arguments.clone() {
            result.remove(parameter);
        }

        for (parameter, argument) in arguments {
            if self.follows.contains(&parameter) {
                result.include(argument);
            } else {
                result.include_names(argument);
            }
            if self.non_leibniz.contains(&parameter) {
                unite(&mut result.non_leibniz, &argument.uses);
            }
        }
        result
    }

    /// The summary as seen from outside the scope of some bound names.
    pub fn without<'a>(mut self, bound: impl IntoIterator<Item = &'a LocalId>) -> Summary {
        for &local in bound {
            self.remove(Parameter::Local(local));
        }
        self
    }

    fn remove(&mut self, parameter: Parameter) {
        for list in [&mut self.follows, &mut self.uses, &mut self.non_leibniz] {
            list.retain(|&other| other != parameter);
        }
        self.mentions.retain(|&id| Parameter::Declared(id) != parameter);
    }

    /// The summary of an operator around this expression whose level is `level`, whatever its
    /// operands' are. No such operator is Leibniz.
    pub fn with_fixed_level(self, level: Level) -> Summary {
        Summary {
            level,
            follows: Vec::new(),
            non_leibniz: self.uses.clone(),
            ..self
        }
    }
}

/// Adds to a sorted list the items that it lacks.
pub fn unite<T: Copy + Ord>(set: &mut Vec<T>, other: &[T]) {
    for item in other {
        if let Err(index) = set.binary_search(item) {
            set.insert(index, *item);
        }
    }
}

/// The level that a constant or a variable has by its declaration.
pub fn declared_level(declaration: &Declaration) -> Level {
    if declaration.variable {
        Level::State
    } else {
        Level::Constant
    }
}
