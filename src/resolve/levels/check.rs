//! The walk over an expression that gives its summary, gathers its constraints and reports its
//! errors.

use super::constraints::{Argument, Cause, Constraints, Limit, Position};
use super::rules::{excess_error, rule, stuttering_error, too_high};
use super::summary::{Parameter, Summary, unite};
use super::{Levels, substitutions};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::core::{
    Binder, Bound, Builtin, DefinitionId, Expr, ExprKind, Form, InstanceId, Level, LocalId,
    Program, Update,
};
use crate::resolve::deep;
use crate::resolve::labels::Part;

type Checked<T = Summary> = Result<T, Box<Diagnostic>>;

pub struct Check<'a> {
    program: &'a Program,
    levels: &'a Levels,
    errors: &'a mut Vec<Diagnostic>,
    /// Those of all that has been walked.
    pub constraints: Constraints,
}

impl<'a> Check<'a> {
    pub fn new(program: &'a Program, levels: &'a Levels, errors: &'a mut Vec<Diagnostic>) -> Self {
        Check {
            program,
            levels,
            errors,
            constraints: Constraints::default(),
        }
    }

    /// The body of a definition, with the clauses that it has if it is an ASSUME ... PROVE.
    pub fn definition(&mut self, id: DefinitionId, parts: &[Part]) -> Summary {
        let definition = &self.program[id];
        let mut summary = self.expr(&definition.body);

        let clauses = self.clauses(parts, !definition.nested);
        unite(&mut summary.mentions, &clauses.mentions);

        if definition.form == Form::Recursive {
            for &parameter in &definition.parameters {
                self.recursive_parameter(id, parameter);
            }
        }
        summary
    }

    fn recursive_parameter(&mut self, id: DefinitionId, local: LocalId) {
        let definition = &self.program[id];
        let parameter = Parameter::Local(local);
        let limit = Limit {
            level: Level::Action,
            cause: Cause::Recursion(definition.span),
        };
        self.constraints.limit(parameter, limit);

        let Some(limit) = self
            .constraints
            .limits
            .get(&parameter)
            .filter(|limit| limit.level < Level::Action)
        else {
            return;
        };

        let operator = &definition.name;
        let name = &self.program[local].name;
        self.errors.push(match limit.cause {
            Cause::Replaces(replaced) => Diagnostic::new(format!(
                "the recursive operator `{operator}` puts its parameter `{name}` for `{}` of an \
                 instance",
                self.program[replaced].name
            ))
            .at(self.program[local].span)
            .help("use the instance outside the recursion, and pass its value"),
            Cause::Use(span) | Cause::Recursion(span) => Diagnostic::new(format!(
                "the recursive operator `{operator}` primes its parameter `{name}`"
            ))
            .at(span)
            .help("prime the argument in the call instead"),
        });
    }

    fn clauses(&mut self, parts: &[Part], is_theorem: bool) -> Summary {
        let mut summary = Summary::default();
        for part in parts {
            summary.include(&match part {
                Part::Formula(formula) if is_theorem => self.clause(formula),
                Part::Formula(formula) => self.expr(formula),
                Part::Clauses(inner) => deep(|| self.clauses(inner, is_theorem)),
            });
        }
        summary
    }

    /// A formula of an ASSUME ... PROVE, whose meaning would change if a constant in it became
    /// temporal.
    pub fn clause(&mut self, formula: &Expr) -> Summary {
        let summary = self.expr(formula);
        for &followed in &summary.follows {
            if matches!(followed, Parameter::Declared(id) if !self.program[id].variable) {
                self.constraints.limit(
                    followed,
                    Limit {
                        level: Level::Action,
                        cause: Cause::Use(formula.span),
                    },
                );
            }
        }
        summary
    }

    /// An expression with an error counts as a constant, so that those around it are not blamed
    /// too.
    pub fn expr(&mut self, expr: &Expr) -> Summary {
        let mut summary = deep(|| self.form(expr)).unwrap_or_else(|error| {
            self.errors.push(*error);
            Summary::default()
        });

        // SANY does not look into a LET or a label for what is not Leibniz, and tlars accepts all
        // that it does.
        if matches!(*expr.kind, ExprKind::Let(..)) || self.levels.labelled.contains(&expr.span) {
            summary.non_leibniz.clear();
        }
        summary
    }

    fn form(&mut self, expr: &Expr) -> Checked {
        Ok(match &*expr.kind {
            ExprKind::Boolean(_)
            | ExprKind::Integer(_)
            | ExprKind::Decimal(_)
            | ExprKind::String(_)
            | ExprKind::ModelValue(_)
            | ExprKind::Unevaluable(_) => Summary::default(),
            ExprKind::Local(id, operands) => {
                let level = self.levels.locals[id.0 as usize].unwrap_or_default();
                self.parameter(Parameter::Local(*id), level, operands)
            }
            ExprKind::Declared(id, operands) => {
                let level = if self.program[*id].variable {
                    Level::State
                } else {
                    Level::Constant
                };
                self.parameter(Parameter::Declared(*id), level, operands)
            }
            ExprKind::Defined(id, values) => {
                let callee = &self.levels.definitions[id.0 as usize];
                let pairs = self.program[*id].parameters.iter().zip(values);
                self.call(&callee.summary, &callee.constraints, pairs)?
            }
            ExprKind::Substitute(pairs, body) => {
                let (summary, constraints) = self.apart(|check| check.expr(body));
                self.call(&summary, &constraints, pairs.iter().map(|(id, value)| (id, value)))?
            }
            ExprKind::Builtin(builtin, operands) => self.builtin(*builtin, operands)?,
            ExprKind::Lambda(parameters, body) => {
                self.binding(parameters, |check| Ok(check.expr(body)))?
            }
            ExprKind::Let(definitions, body) => self.let_in(definitions, body),
            ExprKind::Within(instance, body) => self.within(*instance, body),
            ExprKind::Bind(binder, bounds, body) => self.binder(*binder, bounds, body)?,
            ExprKind::Record(fields) => {
                self.all(fields.iter().map(|field| &field.1), Level::Temporal)?
            }
            ExprKind::RecordSet(fields) => {
                self.all(fields.iter().map(|field| &field.1), Level::Action)?
            }
            ExprKind::Except(function, updates) => self.except(function, updates)?,
            ExprKind::Case(arms, other) => self.all(
                arms.iter().flat_map(|(guard, value)| [guard, value]).chain(other),
                Level::Temporal,
            )?,
        })
    }

    /// Gives the constraints of what `inside` walks, in place of adding them to the others.
    fn apart<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> (T, Constraints) {
        let outer = std::mem::take(&mut self.constraints);
        let result = inside(self);
        (result, std::mem::replace(&mut self.constraints, outer))
    }

    /// Walks the scope of some bound names.
    fn binding(&mut self, bound: &[LocalId], inside: impl FnOnce(&mut Self) -> Checked) -> Checked {
        let (summary, constraints) = self.apart(inside);
        self.constraints.include_without(&constraints, bound);
        Ok(summary?.without(bound))
    }

    /// Operands that share a limit.
    fn all<'e>(&mut self, all: impl IntoIterator<Item = &'e Expr>, limit: Level) -> Checked {
        let mut summary = Summary::default();
        for expr in all {
            let own = self.expr(expr);
            self.at_most(&own, limit, expr.span)?;
            summary.include(&own);
        }
        Ok(summary)
    }

    fn at_most(&mut self, summary: &Summary, level: Level, span: Span) -> Checked<()> {
        let held = self.constraints.hold(summary, span, Limit { level, cause: Cause::Use(span) });
        held.map_err(|excess| excess_error(self.program, &excess).into())
    }

    /// A use of a name that can be replaced, with its operands if it is an operator.
    fn parameter(&mut self, parameter: Parameter, level: Level, operands: &[Expr]) -> Summary {
        let mut summary = Summary::of(parameter, level);
        for (position, operand) in operands.iter().enumerate() {
            let operand = self.expr(operand);
            self.constraints.give(parameter, position, &operand);
            summary.include(&operand);
        }
        summary
    }

    fn call<'e>(
        &mut self,
        body: &Summary,
        constraints: &Constraints,
        pairs: impl Iterator<Item = (&'e LocalId, &'e Expr)>,
    ) -> Checked {
        let arguments: Vec<_> =
            pairs.map(|(&id, value)| self.argument(Parameter::Local(id), value)).collect();
        self.constraints
            .apply(constraints, &arguments)
            .map_err(|excess| excess_error(self.program, &excess))?;

        // Being an argument is a use, even for a parameter that has no limit.
        for argument in &arguments {
            self.at_most(&argument.summary, Level::Temporal, argument.span)?;
        }
        Ok(constraints.result(body, &arguments))
    }

    pub fn argument(&mut self, parameter: Parameter, value: &Expr) -> Argument {
        let span = value.span;
        let ExprKind::Lambda(names, body) = &*value.kind else {
            return Argument {
                parameter,
                summary: self.expr(value),
                span,
                positions: Vec::new(),
                forwarded: None,
            };
        };

        let (mut summary, constraints) = self.apart(|check| check.expr(body));
        self.constraints.include_without(&constraints, names);

        let non_leibniz = std::mem::take(&mut summary.non_leibniz);
        let position = |&name: &LocalId| Position {
            limit: constraints.limits.get(&Parameter::Local(name)).copied(),
            is_leibniz: !non_leibniz.contains(&Parameter::Local(name)),
        };
        let positions = names.iter().map(position).collect();

        // A LAMBDA that stands for a bare name has the span of its body.
        let forwarded = match *body.kind {
            ExprKind::Local(id, _) if body.span == span => Some(Parameter::Local(id)),
            ExprKind::Declared(id, _) if body.span == span => Some(Parameter::Declared(id)),
            _ => None,
        };
        Argument {
            parameter,
            summary: summary.without(names),
            span,
            positions,
            forwarded,
        }
    }

    fn let_in(&mut self, definitions: &[DefinitionId], body: &Expr) -> Summary {
        let mut summary = self.expr(body);
        for &id in definitions {
            let known = &self.levels.definitions[id.0 as usize];
            unite(&mut summary.mentions, &known.summary.mentions);
            self.constraints
                .include_without(&known.constraints, &self.program[id].parameters);
        }
        summary
    }

    fn within(&mut self, instance: InstanceId, body: &Expr) -> Summary {
        let (summary, mut constraints) = self.apart(|check| check.expr(body));

        // What the substitutions themselves ask for is checked once, at the INSTANCE.
        let used = self.program[instance]
            .substitutions
            .iter()
            .filter(|(id, _)| summary.mentions.contains(id));
        let (arguments, _) = self.apart(|check| {
            used.map(|(id, value)| check.argument(Parameter::Declared(*id), value))
                .collect::<Vec<_>>()
        });

        if !self.levels.is_constant_instance[instance.0 as usize] {
            substitutions::keep_declared_levels(self.program, &mut constraints, &arguments);
        }

        // So is a substitute that is too high. This passes the limits on to the parameters of the
        // instance.
        let _ = self.constraints.apply(&constraints, &arguments);
        constraints.result(&summary, &arguments)
    }

    fn except(&mut self, function: &Expr, updates: &[Update]) -> Checked {
        let mut summary = self.all([function], Level::Action)?;
        for update in updates {
            let path = self.all(&update.path, Level::Action)?;
            let (value, constraints) =
                self.apart(|check| check.all([&update.value], Level::Action));
            let value = value?;

            // `@` has the level of the function, as the clauses before this one leave it.
            let old = [Argument {
                parameter: Parameter::Local(update.old),
                summary: summary.clone(),
                span: function.span,
                positions: Vec::new(),
                forwarded: None,
            }];

            self.constraints
                .apply(&constraints, &old)
                .map_err(|excess| excess_error(self.program, &excess))?;

            summary.include(&path);
            summary.include(&constraints.result(&value, &old));
        }
        Ok(summary)
    }

    fn binder(&mut self, binder: Binder, bounds: &[Bound], body: &Expr) -> Checked {
        let limit = match binder {
            Binder::Choose | Binder::Filter | Binder::Map => Level::Action,
            _ => Level::Temporal,
        };
        let names: Vec<LocalId> = bounds.iter().flat_map(|bound| &bound.names).copied().collect();
        let mut summary = self.binding(&names, |check| check.all([body], limit))?;
        let temporal =
            summary.level == Level::Temporal && matches!(binder, Binder::Forall | Binder::Exists);

        let mut sets: Vec<_> = bounds.iter().filter_map(|bound| bound.set.as_ref()).collect();
        sets.dedup_by_key(|set| set.span);
        for set in sets {
            let own = self.expr(set);
            match own.level {
                Level::Temporal => return Err(too_high(own.level, set.span).into()),
                Level::Action if temporal => {
                    let error = Diagnostic::new(
                        "a temporal formula cannot be quantified over a set with primes",
                    );
                    return Err(error.at(set.span).help("quantify over a constant set").into());
                }
                _ => summary.include(&own),
            }
        }

        let hides = matches!(binder, Binder::TemporalForall | Binder::TemporalExists);
        Ok(if hides { summary.fixed(Level::Temporal) } else { summary })
    }

    fn builtin(&mut self, builtin: Builtin, operands: &[Expr]) -> Checked {
        let (limits, fixed) = rule(builtin);
        let summaries: Vec<_> = operands.iter().map(|operand| self.expr(operand)).collect();

        let mut summary = Summary::default();
        let mut action = None;
        let mut temporal = None;
        for (index, (operand, own)) in operands.iter().zip(&summaries).enumerate() {
            self.at_most(own, limits[index.min(1)], operand.span)?;
            match own.level {
                Level::Action => action = action.or(Some(operand)),
                Level::Temporal => temporal = temporal.or(Some(operand)),
                _ => {}
            }
            summary.include(own);
        }

        if let Some(error) = action.and_then(|action| stuttering_error(builtin, action, temporal)) {
            return Err(error.into());
        }

        Ok(match fixed {
            Some(level) => summary.fixed(level),
            None => summary,
        })
    }
}
