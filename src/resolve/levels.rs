//! The level of each expression, and the rules on levels: nothing is primed twice, and temporal formulas ignore
//! stuttering. A definition is summed up once, so a call never walks its body.

use super::core::{
    Binder, Bound, Builtin, DeclarationId, DefinitionId, Expr, ExprKind, Form, InstanceId, Level, LocalId, Program,
};
use super::labels::Part;
use super::scope::Context;
use super::{Resolver, deep};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// One entry for each definition and each local of the program.
#[derive(Clone, Default)]
pub struct Levels {
    pub definitions: Vec<Summary>,
    pub locals: Vec<Demands>,
}

/// An expression's level, and how substitution can change it. The lists are sorted.
#[derive(Clone, Default, PartialEq)]
pub struct Summary {
    /// The level when all parameters are constants.
    level: Level,
    /// The parameters whose levels it is at least.
    follows: Vec<Parameter>,
    /// Every constant and variable that it uses, directly or through definitions.
    pub mentions: Vec<DeclarationId>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Parameter {
    Local(LocalId),
    Constant(DeclarationId),
}

/// What the uses of a local ask of whatever it stands for.
#[derive(Clone, Default)]
pub struct Demands {
    /// The level of a NEW name.
    pub declared: Option<Level>,
    /// The highest level that it may have, and the use that sets this limit.
    limit: Option<(Level, Span)>,
    /// For an operator, all that it is given in each position.
    given: Vec<Summary>,
}

impl Summary {
    fn include(&mut self, other: &Summary) {
        self.level = self.level.max(other.level);
        unite(&mut self.follows, &other.follows);
        unite(&mut self.mentions, &other.mentions);
    }

    fn substituted(&self, arguments: &[(Parameter, Summary)]) -> Summary {
        let mut result = self.clone();
        result.follows.retain(|followed| arguments.iter().all(|(parameter, _)| parameter != followed));
        for (parameter, argument) in arguments {
            if self.follows.contains(parameter) {
                result.include(argument);
            } else {
                unite(&mut result.mentions, &argument.mentions);
            }
        }
        result
    }

    fn without<'a>(mut self, bound: impl IntoIterator<Item = &'a LocalId>) -> Summary {
        for &local in bound {
            self.follows.retain(|&followed| followed != Parameter::Local(local));
        }
        self
    }

    /// For an operator whose level does not depend on its operands'.
    fn fixed(self, level: Level) -> Summary {
        Summary { level, follows: Vec::new(), ..self }
    }
}

fn unite<T: Copy + Ord>(set: &mut Vec<T>, other: &[T]) {
    for item in other {
        if let Err(index) = set.binary_search(item) {
            set.insert(index, *item);
        }
    }
}

impl Context<'_> {
    /// Checks the levels inside an expression, and gives its own.
    pub fn level(&mut self, expr: &Expr) -> Level {
        let Resolver { program, levels, errors, .. } = &mut *self.resolver;
        Check { program, levels, errors, changed: false }.expr(expr).level
    }
}

impl Resolver {
    /// Sums up definitions that may use each other, by repeating until nothing changes.
    pub(super) fn settle_levels(&mut self, group: &[DefinitionId]) {
        let recursive = group.iter().any(|&id| matches!(self.program[id].form, Form::Recursive | Form::Function));
        let reported = self.errors.len();
        let mut check =
            Check { program: &self.program, levels: &mut self.levels, errors: &mut self.errors, changed: true };
        while std::mem::take(&mut check.changed) {
            check.errors.truncate(reported);
            for &id in group {
                check.definition(id, self.outlines.get(&id).and_then(|outline| outline.parts.as_deref()));
            }
            check.changed &= recursive;
        }
        for id in group {
            self.program.definitions[id.0 as usize].level = self.levels.definitions[id.0 as usize].level;
        }
    }
}

struct Check<'a> {
    program: &'a Program,
    levels: &'a mut Levels,
    errors: &'a mut Vec<Diagnostic>,
    changed: bool,
}

impl Check<'_> {
    fn definition(&mut self, id: DefinitionId, parts: Option<&[Part]>) {
        let definition = &self.program[id];
        let mut summary = self.expr(&definition.body);
        unite(&mut summary.mentions, &self.clauses(parts.unwrap_or_default()).mentions);
        let known = &mut self.levels.definitions[id.0 as usize];
        summary.include(known);
        self.changed |= summary != *known;
        *known = summary;
        for &parameter in definition.parameters.iter().filter(|_| definition.form == Form::Recursive) {
            if let Some((Level::Constant | Level::State, span)) = self.demands(parameter).limit {
                let (operator, parameter) = (&definition.name, &self.program[parameter].name);
                let message = format!("the recursive operator `{operator}` primes its parameter `{parameter}`");
                self.errors.push(Diagnostic::new(message).at(span).help("prime the argument in the call instead"));
            }
        }
    }

    fn clauses(&mut self, parts: &[Part]) -> Summary {
        let mut summary = Summary::default();
        for part in parts {
            summary.include(&match part {
                Part::Formula(formula) => self.expr(formula),
                Part::Clauses(inner) => deep(|| self.clauses(inner)),
            });
        }
        summary
    }

    fn demands(&mut self, local: LocalId) -> &mut Demands {
        &mut self.levels.locals[local.0 as usize]
    }

    /// An expression with an error counts as a constant, so that those around it are not blamed too.
    fn expr(&mut self, expr: &Expr) -> Summary {
        deep(|| self.form(expr)).unwrap_or_else(|error| {
            self.errors.push(*error);
            Summary::default()
        })
    }

    fn form(&mut self, expr: &Expr) -> Result<Summary, Box<Diagnostic>> {
        Ok(match &*expr.kind {
            ExprKind::Boolean(_)
            | ExprKind::Integer(_)
            | ExprKind::Decimal(_)
            | ExprKind::String(_)
            | ExprKind::ModelValue(_)
            | ExprKind::Unevaluable(_) => Summary::default(),
            ExprKind::Local(id, arguments) => self.local(*id, arguments),
            ExprKind::Declared(id, arguments) => {
                let mut summary = self.all(arguments, Level::Temporal)?;
                unite(&mut summary.mentions, &[*id]);
                if self.program[*id].variable {
                    summary.level = Level::State;
                } else {
                    unite(&mut summary.follows, &[Parameter::Constant(*id)]);
                }
                summary
            }
            ExprKind::Defined(id, arguments) => self.call(*id, arguments)?,
            ExprKind::Builtin(builtin, operands) => self.builtin(*builtin, operands)?,
            ExprKind::Lambda(parameters, body) => self.expr(body).without(parameters),
            ExprKind::Substitute(pairs, body) => {
                let pairs: Vec<_> = pairs.iter().map(|(id, value)| (Parameter::Local(*id), self.expr(value))).collect();
                self.expr(body).substituted(&pairs)
            }
            ExprKind::Let(definitions, body) => {
                let mut summary = self.expr(body);
                for id in definitions {
                    unite(&mut summary.mentions, &self.levels.definitions[id.0 as usize].mentions);
                }
                summary
            }
            ExprKind::Within(instance, body) => self.within(*instance, body),
            ExprKind::Bind(binder, bounds, body) => self.binder(*binder, bounds, body)?,
            ExprKind::Record(fields) => self.all(fields.iter().map(|field| &field.1), Level::Temporal)?,
            ExprKind::RecordSet(fields) => self.all(fields.iter().map(|field| &field.1), Level::Action)?,
            ExprKind::Except(function, updates) => {
                let inside = updates.iter().flat_map(|update| update.path.iter().chain([&update.value]));
                self.all(inside.chain([function]), Level::Action)?.without(updates.iter().map(|update| &update.old))
            }
            ExprKind::Case(arms, other) => {
                self.all(arms.iter().flat_map(|(guard, value)| [guard, value]).chain(other), Level::Temporal)?
            }
        })
    }

    fn all<'e>(&mut self, all: impl IntoIterator<Item = &'e Expr>, limit: Level) -> Result<Summary, Box<Diagnostic>> {
        let mut summary = Summary::default();
        for expr in all {
            let own = self.expr(expr);
            self.at_most(&own, limit, expr.span)?;
            summary.include(&own);
        }
        Ok(summary)
    }

    /// Holds an expression to a limit, and with it the parameters that it follows.
    fn at_most(&mut self, summary: &Summary, limit: Level, span: Span) -> Result<(), Box<Diagnostic>> {
        if summary.level > limit {
            return Err(too_high(summary.level, span).into());
        }
        for followed in &summary.follows {
            if let Parameter::Local(local) = *followed
                && limit < self.demands(local).limit.map_or(Level::Temporal, |known| known.0)
            {
                self.demands(local).limit = Some((limit, span));
                self.changed = true;
            }
        }
        Ok(())
    }

    /// Holds an argument to the limit of its parameter.
    fn fits(&mut self, argument: &Summary, parameter: LocalId, span: Span) -> Result<(), Box<Diagnostic>> {
        let Some((limit, reason)) = self.demands(parameter).limit else { return Ok(()) };
        let text = if limit < Level::Action { "it would be primed here" } else { "it would be used here" };
        self.at_most(argument, limit, span).map_err(|error| error.label(reason, text).into())
    }

    fn local(&mut self, id: LocalId, arguments: &[Expr]) -> Summary {
        let level = self.demands(id).declared.unwrap_or_default();
        let mut summary = Summary { level, follows: vec![Parameter::Local(id)], mentions: Vec::new() };
        self.demands(id).given.resize_with(arguments.len(), Summary::default);
        for (index, argument) in arguments.iter().enumerate() {
            let argument = self.expr(argument);
            if let Some(given) = self.demands(id).given.get_mut(index) {
                given.include(&argument);
            }
            summary.include(&argument);
        }
        summary
    }

    fn call(&mut self, id: DefinitionId, arguments: &[Expr]) -> Result<Summary, Box<Diagnostic>> {
        let pairs = self.program[id].parameters.iter().copied().zip(arguments);
        let summaries: Vec<_> = pairs.clone().map(|(id, value)| (Parameter::Local(id), self.expr(value))).collect();
        for ((parameter, argument), (_, summary)) in pairs.zip(&summaries) {
            self.fits(summary, parameter, argument.span)?;
            if let ExprKind::Lambda(inner, _) = &*argument.kind {
                for (&inner, given) in inner.iter().zip(self.demands(parameter).given.clone()) {
                    self.fits(&given.substituted(&summaries), inner, argument.span)?;
                }
            }
        }
        Ok(self.levels.definitions[id.0 as usize].substituted(&summaries))
    }

    fn within(&mut self, instance: InstanceId, body: &Expr) -> Summary {
        let mut summary = self.expr(body);
        let mut values = Vec::new();
        for (id, value) in &self.program[instance].substitutions {
            if let Ok(index) = summary.mentions.binary_search(id) {
                summary.mentions.remove(index);
                values.push((Parameter::Constant(*id), self.expr(value)));
            }
        }
        summary.substituted(&values)
    }

    fn binder(&mut self, binder: Binder, bounds: &[Bound], body: &Expr) -> Result<Summary, Box<Diagnostic>> {
        let limit = match binder {
            Binder::Choose | Binder::Filter | Binder::Map => Level::Action,
            _ => Level::Temporal,
        };
        let mut summary = self.all([body], limit)?.without(bounds.iter().flat_map(|bound| &bound.names));
        let temporal = summary.level == Level::Temporal && matches!(binder, Binder::Forall | Binder::Exists);
        let mut sets: Vec<_> = bounds.iter().filter_map(|bound| bound.set.as_ref()).collect();
        sets.dedup_by_key(|set| set.span);
        for set in sets {
            let own = self.expr(set);
            match own.level {
                Level::Temporal => return Err(too_high(own.level, set.span).into()),
                Level::Action if temporal => {
                    let error = Diagnostic::new("a temporal formula cannot be quantified over a set with primes");
                    return Err(error.at(set.span).help("quantify over a constant set").into());
                }
                _ => summary.include(&own),
            }
        }
        let hides = matches!(binder, Binder::TemporalForall | Binder::TemporalExists);
        Ok(if hides { summary.fixed(Level::Temporal) } else { summary })
    }

    fn builtin(&mut self, builtin: Builtin, operands: &[Expr]) -> Result<Summary, Box<Diagnostic>> {
        let (limits, fixed) = rule(builtin);
        let summaries: Vec<_> = operands.iter().map(|operand| self.expr(operand)).collect();
        let mut summary = Summary::default();
        let (mut action, mut temporal) = (None, None);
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

/// The limits on the first operand and on the others, and the operator's level unless that is its operands'.
fn rule(builtin: Builtin) -> ([Level; 2], Option<Level>) {
    use Level::{Action, State, Temporal};
    match builtin {
        Builtin::And | Builtin::Or | Builtin::Not | Builtin::Implies | Builtin::Equivalent | Builtin::If => {
            ([Temporal; 2], None)
        }
        Builtin::Prime | Builtin::Unchanged => ([State; 2], Some(Action)),
        Builtin::Enabled => ([Action; 2], Some(State)),
        Builtin::Compose => ([Action; 2], Some(Action)),
        Builtin::Square | Builtin::Angle => ([Action, State], Some(Action)),
        Builtin::WeakFairness | Builtin::StrongFairness => ([Action, State], Some(Temporal)),
        Builtin::Always | Builtin::Eventually | Builtin::LeadsTo | Builtin::WhilePlus => {
            ([Temporal; 2], Some(Temporal))
        }
        _ => ([Action; 2], None),
    }
}

/// What is wrong, if anything, with an action as an operand of `builtin`.
fn stuttering_error(builtin: Builtin, action: &Expr, temporal: Option<&Expr>) -> Option<Diagnostic> {
    let error = |message: &str, help: &str| Diagnostic::new(message).label(action.span, "this is an action").help(help);
    Some(match (builtin, &*action.kind) {
        (Builtin::Always, ExprKind::Builtin(Builtin::Square, _))
        | (Builtin::Eventually, ExprKind::Builtin(Builtin::Angle, _))
        | (Builtin::Always | Builtin::Eventually, ExprKind::Let(..) | ExprKind::Within(..)) => return None,
        (Builtin::Always, _) => {
            error("an action after `[]` must have the form `[A]_v`", "write `[][A]_vars`, which allows stuttering")
        }
        (Builtin::Eventually, _) => {
            error("an action after `<>` must have the form `<<A>>_v`", "write `<><<A>>_vars`, which ignores stuttering")
        }
        (Builtin::LeadsTo | Builtin::WhilePlus, _) => {
            error("an action cannot be an operand of `~>` or `-+->`", "use a state predicate, or `<><<A>>_vars`")
        }
        (Builtin::And | Builtin::Or | Builtin::Implies | Builtin::Equivalent, _) => {
            error("an action cannot be combined with a temporal formula", "write the action as `[][A]_vars`")
                .label(temporal?.span, "this is a temporal formula")
        }
        _ => return None,
    })
}

fn too_high(level: Level, span: Span) -> Diagnostic {
    let (message, help) = match level {
        Level::Temporal => (
            "a temporal formula cannot be used here",
            "it is true or false of a whole behaviour, so only logical and temporal operators can take it",
        ),
        _ => ("an action cannot be primed", "prime each variable once; UNCHANGED and the `v` of `[A]_v` prime too"),
    };
    Diagnostic::new(message).label(span, format!("this gives {}", describe(level))).help(help)
}

pub fn describe(level: Level) -> &'static str {
    match level {
        Level::Constant => "a constant",
        Level::State => "an expression with variables",
        Level::Action => "an expression with primes",
        Level::Temporal => "a temporal formula",
    }
}
