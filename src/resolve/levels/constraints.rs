//! What the uses of parameters ask of whatever replaces them, and the check of arguments against
//! that.

use std::collections::BTreeMap;

use super::summary::{Parameter, Summary, declared_level, unite};
use crate::base::source::Span;
use crate::resolve::core::{DeclarationId, Level, LocalId, Program};

/// What an expression asks of whatever replaces its parameters.
#[derive(Clone, Default, PartialEq)]
pub struct Constraints {
    /// The highest level that each parameter may have.
    pub limits: BTreeMap<Parameter, Limit>,
    /// For each parameter that is an operator, and each of its positions, all that it is given
    /// there.
    operands: BTreeMap<(Parameter, usize), Summary>,
}

/// The highest level that something may have, and why.
#[derive(Clone, Copy, PartialEq)]
pub struct Limit {
    pub level: Level,
    pub cause: Cause,
}

/// The reason for a [`Limit`].
#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// The parameter is an operand here.
    Use(Span),
    /// It is a parameter of the RECURSIVE operator whose name is here.
    Recursion(Span),
    /// An INSTANCE puts it for a constant or variable of a module that is about states.
    Replaces(DeclarationId),
}

/// What a call or an INSTANCE puts for a parameter.
pub struct Argument {
    pub parameter: Parameter,
    pub summary: Summary,
    pub span: Span,
    /// If it is an operator, what it does with each operand.
    pub positions: Vec<Position>,
    /// The operator's name, if that is itself a parameter.
    pub forwarded: Option<Parameter>,
}

/// What an operator that is an argument does with one of its own operands.
pub struct Position {
    /// The highest level that the operand may have.
    pub limit: Option<Limit>,
    /// Whether only the value of the operand matters, so that equals can be put for equals.
    pub is_leibniz: bool,
}

/// An expression whose level is above its limit.
pub struct Excess {
    pub level: Level,
    pub span: Span,
    pub limit: Limit,
    /// The parameter that the expression was put for, unless the fault is in what an operator is
    /// given.
    pub parameter: Option<Parameter>,
}

impl Limit {
    /// The limit on a substitute for a constant or a variable of a module that is about states.
    pub fn of_declaration(program: &Program, id: DeclarationId) -> Limit {
        Limit {
            level: declared_level(&program[id]),
            cause: Cause::Replaces(id),
        }
    }
}

impl Argument {
    /// An argument that is not an operator.
    pub fn value(parameter: Parameter, summary: Summary, span: Span) -> Argument {
        Argument {
            parameter,
            summary,
            span,
            positions: Vec::new(),
            forwarded: None,
        }
    }
}

impl Constraints {
    /// Adds all that `other` says.
    pub fn include(&mut self, other: &Constraints) {
        self.include_some(other, |_| true);
    }

    /// Adds what `other` says from outside the scope of some bound names.
    pub fn include_without(&mut self, other: &Constraints, bound: &[LocalId]) {
        self.include_some(other, |parameter| match parameter {
            Parameter::Local(id) => !bound.contains(&id),
            Parameter::Declared(_) => true,
        });
    }

    /// Adds what `other` says of constants and variables.
    pub fn include_declared(&mut self, other: &Constraints) {
        self.include_some(other, |parameter| matches!(parameter, Parameter::Declared(_)));
    }

    fn include_some(&mut self, other: &Constraints, is_wanted: impl Fn(Parameter) -> bool) {
        for (&parameter, &limit) in &other.limits {
            if is_wanted(parameter) {
                self.limit(parameter, limit);
            }
        }

        for (&(operator, position), operand) in &other.operands {
            if is_wanted(operator) {
                let mut operand = operand.clone();
                operand.follows.retain(|&followed| is_wanted(followed));
                self.note_operand(operator, position, &operand);
            }
        }
    }

    /// Sets a limit, unless the parameter has one as low.
    pub fn limit(&mut self, parameter: Parameter, limit: Limit) {
        let known = self.limits.entry(parameter).or_insert(limit);
        if limit.level < known.level {
            *known = limit;
        }
    }

    /// For a module that is about states: whatever replaces a name that it uses has at most the
    /// level of that name.
    pub fn keep_declared_levels(&mut self, program: &Program, arguments: &[Argument]) {
        for argument in arguments {
            if let Parameter::Declared(id) = argument.parameter
                && let Some(limit) = self.limits.get_mut(&argument.parameter)
            {
                *limit = Limit::of_declaration(program, id);
            }
        }
    }

    /// Notes an operand of a parameter that is an operator.
    pub fn note_operand(&mut self, operator: Parameter, position: usize, operand: &Summary) {
        let known = self.operands.entry((operator, position)).or_default();
        known.level = known.level.max(operand.level);
        unite(&mut known.follows, &operand.follows);
    }

    /// Checks an expression against a limit, and passes the limit on to the parameters whose levels
    /// it follows.
    pub fn enforce(&mut self, summary: &Summary, span: Span, limit: Limit) -> Result<(), Excess> {
        if summary.level > limit.level {
            return Err(Excess { level: summary.level, span, limit, parameter: None });
        }

        let cause = match limit.cause {
            Cause::Use(_) => Cause::Use(span),
            cause => cause,
        };
        for &followed in &summary.follows {
            self.limit(followed, Limit { cause, ..limit });
        }
        Ok(())
    }

    /// Checks arguments against the constraints of what they are given to, and adds those that are
    /// left.
    pub fn apply(&mut self, callee: &Constraints, arguments: &[Argument]) -> Result<(), Excess> {
        let argument_for =
            |parameter| arguments.iter().find(|argument| argument.parameter == parameter);

        for (&parameter, &limit) in &callee.limits {
            let Some(argument) = argument_for(parameter) else {
                self.limit(parameter, limit);
                continue;
            };
            if let Err(excess) = self.enforce(&argument.summary, argument.span, limit) {
                return Err(Excess { parameter: Some(parameter), ..excess });
            }
        }

        // An argument that is an operator must be able to take all that the callee gives it.
        for (&(operator, position), operand) in &callee.operands {
            let operand = operand.substituted(summaries(arguments));
            let Some(argument) = argument_for(operator) else {
                self.note_operand(operator, position, &operand);
                continue;
            };

            if let Some(forwarded) = argument.forwarded {
                self.note_operand(forwarded, position, &operand);
            }
            if let Some(position) = argument.positions.get(position)
                && let Some(limit) = position.limit
            {
                self.enforce(&operand, argument.span, limit)?;
            }
        }
        Ok(())
    }

    /// The summary of a call to something with these constraints and this body.
    pub fn result(&self, body: &Summary, arguments: &[Argument]) -> Summary {
        let mut result = body.substituted(summaries(arguments));

        // One argument may be handed to another, which primes it.
        for operator in arguments {
            for (index, position) in operator.positions.iter().enumerate() {
                if position.is_leibniz {
                    continue;
                }
                let Some(operand) = self.operands.get(&(operator.parameter, index)) else {
                    continue;
                };
                for argument in arguments {
                    if operand.follows.contains(&argument.parameter) {
                        unite(&mut result.non_leibniz, &argument.summary.uses);
                    }
                }
            }
        }
        result
    }
}

fn summaries(arguments: &[Argument]) -> impl Iterator<Item = (Parameter, &Summary)> + Clone {
    arguments.iter().map(|argument| (argument.parameter, &argument.summary))
}
