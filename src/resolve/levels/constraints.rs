//! What the uses of parameters ask of whatever replaces them, and the check of arguments against
//! that.

use std::collections::BTreeMap;

use super::summary::{Parameter, Summary, unite};
use crate::base::source::Span;
use crate::resolve::core::{DeclarationId, Level, LocalId};

#[derive(Clone, Default, PartialEq)]
pub struct Constraints {
    /// The highest level that each parameter may have.
    pub limits: BTreeMap<Parameter, Limit>,
    /// For each parameter that is an operator, all that it is given in each position.
    operands: BTreeMap<(Parameter, usize), Summary>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Limit {
    pub level: Level,
    pub cause: Cause,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// The parameter is an operand here.
    Use(Span),
    /// It is a parameter of the RECURSIVE operator with this name.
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

pub struct Position {
    pub limit: Option<Limit>,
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

impl Constraints {
    pub fn include(&mut self, other: &Constraints) {
        self.include_some(other, |_| true);
    }

    /// Adds what `other` says from outside the scope of some bound names.
    pub fn include_without(&mut self, other: &Constraints, bound: &[LocalId]) {
        self.include_some(
            other,
            |parameter| !matches!(parameter, Parameter::Local(id) if bound.contains(&id)),
        );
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
                self.give(operator, position, &operand);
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

    /// Notes an operand of a parameter that is an operator.
    pub fn give(&mut self, operator: Parameter, position: usize, operand: &Summary) {
        let known = self.operands.entry((operator, position)).or_default();
        known.level = known.level.max(operand.level);
        unite(&mut known.follows, &operand.follows);
    }

    /// Holds an expression to a limit, and with it the parameters that it follows.
    pub fn hold(&mut self, summary: &Summary, span: Span, limit: Limit) -> Result<(), Excess> {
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
            match argument_for(parameter) {
                Some(argument) => self
                    .hold(&argument.summary, argument.span, limit)
                    .map_err(|excess| Excess { parameter: Some(parameter), ..excess })?,
                None => self.limit(parameter, limit),
            }
        }

        for (&(operator, position), operand) in &callee.operands {
            let operand = operand.substituted(summaries(arguments));
            let Some(argument) = argument_for(operator) else {
                self.give(operator, position, &operand);
                continue;
            };
            if let Some(forwarded) = argument.forwarded {
                self.give(forwarded, position, &operand);
            }

            if let Some(limit) =
                argument.positions.get(position).and_then(|position| position.limit)
            {
                self.hold(&operand, argument.span, limit)?;
            }
        }
        Ok(())
    }

    /// The summary of a call to something with these constraints and this body.
    pub fn result(&self, body: &Summary, arguments: &[Argument]) -> Summary {
        let mut result = body.substituted(summaries(arguments));

        // One argument may be handed to another, which primes it.
        for operator in arguments {
            let primed = operator
                .positions
                .iter()
                .enumerate()
                .filter(|(_, position)| !position.is_leibniz);
            for operand in primed
                .filter_map(|(position, _)| self.operands.get(&(operator.parameter, position)))
            {
                for argument in arguments
                    .iter()
                    .filter(|argument| operand.follows.contains(&argument.parameter))
                {
                    unite(&mut result.non_leibniz, &argument.summary.uses);
                }
            }
        }
        result
    }
}

fn summaries(arguments: &[Argument]) -> impl Iterator<Item = (Parameter, &Summary)> + Clone {
    arguments.iter().map(|argument| (argument.parameter, &argument.summary))
}
