//! The walk over an expression that gives its summary, gathers its constraints and reports its
//! errors.

use super::Levels;
use super::constraints::{Argument, Cause, Constraints, Limit, Position};
use super::errors::{excess_error, restricted_recursive_parameter, too_high};
use super::rules::{rule, stuttering_error};
use super::summary::{Parameter, Summary, declared_level, unite};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::core::{
    Binder, Bound, Builtin, DefinitionId, Expr, ExprKind, Form, InstanceId, Level, LocalId,
    Program, Update,
};
use crate::resolve::deep;
use crate::resolve::outline::Part;

/// The summary of an expression, or the error at its top.
type Checked<T = Summary> = Result<T, Box<Diagnostic>>;

/// A walk over expressions that checks their levels.
pub struct Checker<'a> {
    program: &'a Program,
    levels: &'a Levels,
    errors: &'a mut Vec<Diagnostic>,
    /// The constraints of all that has been walked.
    pub constraints: Constraints,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program, levels: &'a Levels, errors: &'a mut Vec<Diagnostic>) -> Self {
        Checker {
            program,
            levels,
            errors,
            constraints: Constraints::default(),
        }
    }

    /// Checks the body of a definition, and the clauses that it has if it is an ASSUME ... PROVE.
    pub fn definition(&mut self, id: DefinitionId, parts: &[Part]) -> Summary {
        let definition = &self.program[id];
        let mut summary = self.expr(&definition.body);

        let is_theorem = !definition.nested;
        let clauses = self.clauses(parts, is_theorem);
        unite(&mut summary.mentions, &clauses.mentions);

        if definition.form == Form::Recursive {
            for &parameter in &definition.parameters {
                self.recursive_parameter(id, parameter);
            }
        }
        summary
    }

    /// Checks a parameter of a RECURSIVE operator. It takes no temporal formula, and the body must
    /// let it take an action.
    fn recursive_parameter(&mut self, operator: DefinitionId, local: LocalId) {
        let parameter = Parameter::Local(local);
        let cause = Cause::Recursion(self.program[operator].span);
        self.constraints.limit(parameter, Limit { level: Level::Action, cause });

        if let Some(limit) = self.constraints.limits.get(&parameter)
            && limit.level < Level::Action
        {
            let error = restricted_recursive_parameter(self.program, operator, local, limit.cause);
            self.errors.push(error);
        }
    }

    fn clauses(&mut self, parts: &[Part], is_theorem: bool) -> Summary {
        let mut summary = Summary::default();
        for part in parts {
            let clause = match part {
                Part::Formula(formula) if is_theorem => self.clause(formula),
                Part::Formula(formula) => self.expr(formula),
                Part::Clauses(inner) => deep(|| self.clauses(inner, is_theorem)),
            };
            summary.include(&clause);
        }
        summary
    }

    /// Checks a formula of an ASSUME ... PROVE, whose meaning would change if a constant in it
    /// became temporal.
    pub fn clause(&mut self, formula: &Expr) -> Summary {
        let summary = self.expr(formula);

        let limit = Limit {
            level: Level::Action,
            cause: Cause::Use(formula.span),
        };
        for &followed in &summary.follows {
            if matches!(followed, Parameter::Declared(id) if !self.program[id].variable) {
                self.constraints.limit(followed, limit);
            }
        }
        summary
    }

    /// Checks an expression, and gives its summary. One with an error counts as a constant, so that
    /// those around it are not blamed too.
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
                let level = declared_level(&self.program[*id]);
                self.parameter(Parameter::Declared(*id), level, operands)
            }
            ExprKind::Defined(id, values) => {
                let callee = &self.levels.definitions[id.0 as usize];
                let pairs = self.program[*id].parameters.iter().zip(values);
                self.call(&callee.summary, &callee.constraints, pairs)?
            }
            ExprKind::Substitute(pairs, body) => {
                let (summary, constraints) = self.isolated(|checker| checker.expr(body));
                self.call(&summary, &constraints, pairs.iter().map(|(id, value)| (id, value)))?
            }
            ExprKind::Builtin(builtin, operands) => self.builtin(*builtin, operands)?,
            ExprKind::Lambda(parameters, body) => {
                self.binding(parameters, |checker| Ok(checker.expr(body)))?
            }
            ExprKind::Let(definitions, body) => self.let_in(definitions, body),
            ExprKind::Within(instance, body) => self.within(*instance, body),
            ExprKind::Bind(binder, bounds, body) => self.binder(*binder, bounds, body)?,
            ExprKind::Record(fields) => {
                self.all(fields.iter().map(|(_, value)| value), Level::Temporal)?
            }
            ExprKind::RecordSet(fields) => {
                self.all(fields.iter().map(|(_, value)| value), Level::Action)?
            }
            ExprKind::Except(function, updates) => self.except(function, updates)?,
            ExprKind::Case(arms, other) => {
                let parts = arms.iter().flat_map(|(guard, value)| [guard, value]);
                self.all(parts.chain(other), Level::Temporal)?
            }
        })
    }

    /// Gives the constraints of what `inside` walks, in place of adding them to the others.
    fn isolated<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> (T, Constraints) {
        let outer = std::mem::take(&mut self.constraints);
        let result = inside(self);
        (result, std::mem::replace(&mut self.constraints, outer))
    }

    /// Walks the scope of some bound names.
    fn binding(&mut self, bound: &[LocalId], inside: impl FnOnce(&mut Self) -> Checked) -> Checked {
        let (summary, constraints) = self.isolated(inside);
        self.constraints.include_without(&constraints, bound);
        Ok(summary?.without(bound))
    }

    /// Checks operands that share a limit, and gives the summary of them all.
    fn all<'e>(&mut self, operands: impl IntoIterator<Item = &'e Expr>, limit: Level) -> Checked {
        let mut summary = Summary::default();
        for expr in operands {
            let own = self.expr(expr);
            self.at_most(&own, limit, expr.span)?;
            summary.include(&own);
        }
        Ok(summary)
    }

    /// Checks that the operand at `span` has at most this level, whatever replaces its parameters.
    fn at_most(&mut self, summary: &Summary, level: Level, span: Span) -> Checked<()> {
        let limit = Limit { level, cause: Cause::Use(span) };
        let outcome = self.constraints.enforce(summary, span, limit);
        outcome.map_err(|excess| excess_error(self.program, &excess).into())
    }

    /// Checks a use of a name that can be replaced, with its operands if it is an operator.
    fn parameter(&mut self, parameter: Parameter, level: Level, operands: &[Expr]) -> Summary {
        let mut summary = Summary::of(parameter, level);
        for (position, operand) in operands.iter().enumerate() {
            let operand = self.expr(operand);
            self.constraints.note_operand(parameter, position, &operand);
            summary.include(&operand);
        }
        summary
    }

    /// Checks a call to something with this body and these constraints. `pairs` has each parameter
    /// with its argument.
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

    /// Checks what is put for a parameter, and finds what a call needs to know of it.
    pub fn argument(&mut self, parameter: Parameter, value: &Expr) -> Argument {
        let span = value.span;
        let ExprKind::Lambda(names, body) = &*value.kind else {
            return Argument::value(parameter, self.expr(value), span);
        };

        let (mut summary, constraints) = self.isolated(|checker| checker.expr(body));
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

    /// Checks a LET. Its definitions count even if the body does not use them.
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

    /// Checks an expression of an instantiated module, as a call with the substitutes as its
    /// arguments.
    fn within(&mut self, instance: InstanceId, body: &Expr) -> Summary {
        let (summary, mut constraints) = self.isolated(|checker| checker.expr(body));

        // What the substitutions themselves ask for is checked once, at the INSTANCE.
        let substitutions = &self.program[instance].substitutions;
        let (arguments, _) = self.isolated(|checker| {
            let mut arguments = Vec::new();
            for (id, value) in substitutions {
                if summary.mentions.contains(id) {
                    arguments.push(checker.argument(Parameter::Declared(*id), value));
                }
            }
            arguments
        });

        if !self.levels.is_constant_instance[instance.0 as usize] {
            constraints.keep_declared_levels(self.program, &arguments);
        }

        // A substitute that is too high is reported at the INSTANCE too. This only passes the
        // limits on to the parameters of the instance.
        let _ = self.constraints.apply(&constraints, &arguments);
        constraints.result(&summary, &arguments)
    }

    fn except(&mut self, function: &Expr, updates: &[Update]) -> Checked {
        let mut summary = self.all([function], Level::Action)?;
        for update in updates {
            let path = self.all(&update.path, Level::Action)?;
            let (value, constraints) =
                self.isolated(|checker| checker.all([&update.value], Level::Action));
            let value = value?;

            // `@` has the level of the function, as the clauses before this one leave it.
            let at = Parameter::Local(update.old);
            let old = [Argument::value(at, summary.clone(), function.span)];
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
        let mut summary = self.binding(&names, |checker| checker.all([body], limit))?;
        let is_temporal_quantifier =
            summary.level == Level::Temporal && matches!(binder, Binder::Forall | Binder::Exists);

        // `x, y \in S` is two bounds, but its set is checked once.
        let mut sets: Vec<_> = bounds.iter().filter_map(|bound| bound.set.as_ref()).collect();
        sets.dedup_by_key(|set| set.span);
        for set in sets {
            let own = self.expr(set);
            match own.level {
                Level::Temporal => return Err(too_high(own.level, set.span).into()),
                Level::Action if is_temporal_quantifier => {
                    let message = "a temporal formula cannot be quantified over a set with primes";
                    let help = "quantify over a constant set";
                    return Err(Diagnostic::new(message).at(set.span).help(help).into());
                }
                _ => summary.include(&own),
            }
        }

        Ok(match binder {
            Binder::TemporalForall | Binder::TemporalExists => {
                summary.with_fixed_level(Level::Temporal)
            }
            _ => summary,
        })
    }

    fn builtin(&mut self, builtin: Builtin, operands: &[Expr]) -> Checked {
        let rule = rule(builtin);
        let summaries: Vec<_> = operands.iter().map(|operand| self.expr(operand)).collect();

        let mut summary = Summary::default();
        let mut first_action = None;
        let mut first_temporal = None;
        for (index, (operand, own)) in operands.iter().zip(&summaries).enumerate() {
            let limit = if index == 0 { rule.first } else { rule.others };
            self.at_most(own, limit, operand.span)?;
            match own.level {
                Level::Action => first_action = first_action.or(Some(operand)),
                Level::Temporal => first_temporal = first_temporal.or(Some(operand)),
                _ => {}
            }
            summary.include(own);
        }

        if let Some(action) = first_action
            && let Some(error) = stuttering_error(builtin, action, first_temporal)
        {
            return Err(error.into());
        }

        Ok(match rule.result {
            Some(level) => summary.with_fixed_level(level),
            None => summary,
        })
    }
}
