//! The value of each form of expression.

use std::rc::Rc;

use super::Encoder;
use super::scope::Scope;
use super::shape::Shape;
use super::value::{Function, Key, Literal, Mapping, Set, Value, positioned};
use crate::prove::logic::{Formula, Term};
use crate::resolve::core::{Binder, Bound, Builtin, DeclarationId, Expr, ExprKind, Update};
use crate::value::deep;

/// The most parts that one formula may have. Shared parts can double that at each level.
const MAX_SIZE: usize = 100_000;

impl Encoder<'_> {
    pub(super) fn formula(&self, expr: &Expr, scope: &Scope) -> Formula {
        self.located(expr, || match self.truth(&self.value(expr, scope)) {
            formula if formula.size() <= MAX_SIZE => formula,
            _ => self
                .truth(&self.unsupported("this formula is too large with its cases written out")),
        })
    }

    pub(super) fn value(&self, expr: &Expr, scope: &Scope) -> Value {
        self.located(expr, || {
            if let Err(unknown) = self.spend(1) {
                return unknown;
            }
            deep(|| match self.unfolded(expr, scope) {
                Some((inside, scope)) => self.value(&inside, &scope),
                None => self.value_of_form(expr, scope),
            })
        })
    }

    /// Does some work with an expression as the place of its obstacles, if it is the user's.
    pub(super) fn located<T>(&self, expr: &Expr, work: impl FnOnce() -> T) -> T {
        let outside = self.at.get();
        if !self.plan.program.is_bundled(expr.span) {
            self.at.set(expr.span);
        }
        let result = work();
        self.at.set(outside);
        result
    }

    pub(super) fn values(&self, exprs: &[Expr], scope: &Scope) -> Vec<Value> {
        exprs.iter().map(|expr| self.value(expr, scope)).collect()
    }

    fn value_of_form(&self, expr: &Expr, scope: &Scope) -> Value {
        let fields = |fields: &[(String, Expr)]| {
            let mut values = Vec::new();
            for (name, value) in fields {
                values.push((Key::Field(name.as_str().into()), self.value(value, scope)));
            }
            values.sort_by(|(one, _), (other, _)| one.cmp(other));
            values
        };
        match &*expr.kind {
            ExprKind::Boolean(truth) => Value::Boolean(Formula::truth(*truth)),
            ExprKind::Integer(number) => Value::Integer(Term::numeral(number.clone())),
            ExprKind::String(text) => Value::Literal(Literal::String(text.as_str().into())),
            ExprKind::ModelValue(name) => Value::Literal(Literal::ModelValue(name.as_str().into())),
            ExprKind::Local(local, _) if let Some(value) = scope.value(*local) => value.clone(),
            ExprKind::Declared(id, arguments) if !scope.substitutes(*id) => {
                self.declared(*id, arguments, scope)
            }
            ExprKind::Defined(id, arguments) if !self.is_replaced(*id, expr) => {
                self.native(*id, arguments, scope)
            }
            ExprKind::Builtin(builtin, operands) => self.builtin(*builtin, operands, scope),
            ExprKind::Bind(binder, bounds, body) => self.binder(*binder, bounds, body, scope),
            ExprKind::Record(values) => Value::record(fields(values)),
            ExprKind::RecordSet(sets) => Set::Records(fields(sets)).into(),
            ExprKind::Except(function, updates) => {
                let function = self.value(function, scope);
                updates.iter().fold(function, |function, it| self.updated(&function, it, scope))
            }
            ExprKind::Case(arms, other) => self.case(arms, other.as_ref(), scope),
            ExprKind::Decimal(_) => self.unsupported("real numbers cannot be encoded"),
            _ => self.unsupported("this form of expression cannot be encoded"),
        }
    }

    fn declared(&self, id: DeclarationId, arguments: &[Expr], scope: &Scope) -> Value {
        let declaration = &self.plan.program[id];
        if !declaration.variable {
            return self.constant(id, &self.values(arguments, scope));
        }

        match self.variable_number(id).and_then(|number| scope.state.current.get(&number)) {
            Some(value) => value.clone(),
            None => {
                self.has_read_too_early.set(true);
                self.unspecified(format!("{} may have no value here", declaration.name))
            }
        }
    }

    pub(super) fn variable_number(&self, id: DeclarationId) -> Option<usize> {
        self.plan.bindings.variables.iter().position(|&variable| variable == id)
    }

    fn builtin(&self, builtin: Builtin, operands: &[Expr], scope: &Scope) -> Value {
        if let Some(formula) = self.predicate(builtin, operands, scope) {
            return Value::Boolean(formula);
        }

        let value = |at: usize| self.value(&operands[at], scope);
        let kept_if_in = |base: Value, other: Value, is_in: bool| {
            let keeps: Mapping = Rc::new(move |encoder, element| {
                Value::Boolean(encoder.member(element, &other).negated_if(!is_in))
            });
            Set::Filter(base, keeps).into()
        };
        match builtin {
            Builtin::Cup => {
                let sets = self.values(operands, scope).into_iter();
                sets.reduce(|all, set| Set::Union(all, set).into()).unwrap_or_else(|| value(0))
            }
            Builtin::Cap => {
                let sets = self.values(operands, scope).into_iter();
                sets.reduce(|all, set| kept_if_in(all, set, true)).unwrap_or_else(|| value(0))
            }
            Builtin::SetMinus => kept_if_in(value(0), value(1), false),
            Builtin::Subset => Set::Subsets(value(0)).into(),
            Builtin::Union => Set::Flattened(value(0)).into(),
            Builtin::Domain => self.with_function(&value(0), &|function| function.domain.clone()),
            Builtin::Booleans => {
                Set::Listed([false, true].map(|it| Value::Boolean(Formula::truth(it))).into())
                    .into()
            }
            Builtin::Set => Set::Listed(self.values(operands, scope)).into(),
            Builtin::Tuple => Value::tuple(self.values(operands, scope)),
            Builtin::Product => Set::Records(positioned(self.values(operands, scope))).into(),
            Builtin::FunctionSet => Set::Functions(value(0), value(1)).into(),
            Builtin::Apply => self.apply(&value(0), &value(1)),
            Builtin::If => match self.formula(&operands[0], scope) {
                condition if condition.is(true) => value(1),
                condition if condition.is(false) => value(2),
                condition => Value::choose(condition, value(1), value(2)),
            },
            Builtin::Prime => self.value(&operands[0], &scope.primed()),
            Builtin::Strings => self.unsupported("STRING cannot be encoded"),
            Builtin::Enabled => self.unsupported("ENABLED cannot be encoded"),
            Builtin::Compose => self.unsupported("the composition of actions cannot be encoded"),
            _ => self.unspecified("a proof of an invariant makes no use of temporal formulas"),
        }
    }

    /// A use of a built-in operator, if its value is a Boolean.
    fn predicate(&self, builtin: Builtin, operands: &[Expr], scope: &Scope) -> Option<Formula> {
        let value = |at: usize| self.value(&operands[at], scope);
        let formula = |at: usize| self.formula(&operands[at], scope);
        let unchanged =
            |at: usize| self.equal(&self.value(&operands[at], &scope.primed()), &value(at));
        Some(match builtin {
            Builtin::And => Formula::all((0..operands.len()).map(formula)),
            Builtin::Or => Formula::any((0..operands.len()).map(formula)),
            Builtin::Not => !formula(0),
            Builtin::Implies => Formula::any((0..2).map(|at| formula(at).negated_if(at == 0))),
            Builtin::Equivalent => formula(0).iff(formula(1)),
            Builtin::Equal => self.equal(&value(0), &value(1)),
            Builtin::NotEqual => !self.equal(&value(0), &value(1)),
            Builtin::In => self.member(&value(0), &value(1)),
            Builtin::NotIn => !self.member(&value(0), &value(1)),
            Builtin::Subseteq => self.subset(&value(0), &value(1)),
            Builtin::Unchanged => unchanged(0),
            Builtin::Square => formula(0).or(unchanged(1)),
            Builtin::Angle => formula(0).and(!unchanged(1)),
            _ => return None,
        })
    }

    fn updated(&self, function: &Value, update: &Update, scope: &Scope) -> Value {
        let new =
            |old: &Value| self.value(&update.value, &scope.with_value(update.old, old.clone()));
        self.except(function, &self.values(&update.path, scope), &new)
    }

    /// A CASE. TLA+ does not say which arm it takes if two guards are true.
    fn case(&self, arms: &[(Expr, Expr)], other: Option<&Expr>, scope: &Scope) -> Value {
        let mut value = match other {
            Some(other) => self.value(other, scope),
            None => self.unspecified("no arm of this CASE may apply"),
        };

        let mut is_later_true = Formula::truth(false);
        for (guard, arm) in arms.iter().rev() {
            let guard = self.formula(guard, scope);
            if guard.is(false) {
                continue;
            }
            let overlap = self.unspecified("two arms of this CASE may apply at once");
            let own = Value::choose(is_later_true.clone(), overlap, self.value(arm, scope));
            value = Value::choose(guard.clone(), own, value);
            is_later_true = is_later_true.or(guard);
        }
        value
    }

    fn binder(&self, binder: Binder, bounds: &[Bound], body: &Expr, scope: &Scope) -> Value {
        let domain = self.domain(bounds, scope);
        let mapping: Mapping = {
            let bounds = bounds.to_vec();
            let body = body.clone();
            let scope = scope.clone();
            Rc::new(move |encoder, element| {
                encoder.value(&body, &encoder.bind(&bounds, element, &scope))
            })
        };
        let holds = |element: &Value| self.located(body, || self.truth(&mapping(self, element)));

        match binder {
            Binder::Forall => Value::Boolean(self.forall(&domain, &holds)),
            Binder::Exists => Value::Boolean(self.exists(&domain, &holds)),
            Binder::Choose => self.choice(&domain, &holds, self.is_outsider(bounds, body, scope)),
            Binder::Filter => Set::Filter(domain, mapping).into(),
            Binder::Map => Set::Image(domain, mapping).into(),
            Binder::Function => {
                Function { domain, at: mapping, length: None, identity: None }.into()
            }
            Binder::TemporalForall | Binder::TemporalExists => {
                self.unsupported("a temporal quantifier cannot be encoded")
            }
        }
    }

    /// Whether a CHOOSE is `CHOOSE x : x \notin S`. No set has every value, so that has a witness.
    fn is_outsider(&self, bounds: &[Bound], body: &Expr, scope: &Scope) -> bool {
        let [Bound { names, tuple: false, set: None }] = bounds else { return false };
        let operands = match &*body.kind {
            ExprKind::Builtin(Builtin::NotIn, operands) => operands,
            ExprKind::Builtin(Builtin::Not, negated) => match &*negated[0].kind {
                ExprKind::Builtin(Builtin::In, operands) => operands,
                _ => return false,
            },
            _ => return false,
        };

        // S does not depend on x if it is known while x is not.
        let scope = scope.with_value(names[0], self.unsupported(""));
        let (_, any) = self.fresh(&Shape::Any(Default::default()));
        matches!(&*operands[0].kind, ExprKind::Local(local, _) if *local == names[0])
            && !self.member(&any, &self.value(&operands[1], &scope)).has_unknown()
    }

    /// What some bounds range over together: the set of the only one, or a product.
    pub(super) fn domain(&self, bounds: &[Bound], scope: &Scope) -> Value {
        let mut sets: Vec<Value> = bounds.iter().map(|bound| self.range_of(bound, scope)).collect();
        if sets.len() == 1 {
            sets.remove(0)
        } else {
            Set::Records(positioned(sets)).into()
        }
    }

    fn range_of(&self, bound: &Bound, scope: &Scope) -> Value {
        let count = bound.names.len();
        let tuples: Value = Set::Records(positioned(vec![Set::Everything.into(); count])).into();
        match (&bound.set, bound.tuple) {
            (None, false) => Set::Everything.into(),
            (None, true) => tuples,
            (Some(set), false) => self.value(set, scope),
            (Some(set), true) => {
                let is_tuple: Mapping = Rc::new(move |encoder, element| {
                    let otherwise = encoder.unsure("an element may not be a tuple of this length");
                    Value::Boolean(encoder.member(element, &tuples).or(otherwise))
                });
                Set::Filter(self.value(set, scope), is_tuple).into()
            }
        }
    }

    /// The scope in which the names of some bounds stand for an element of their [`Self::domain`].
    pub(super) fn bind(&self, bounds: &[Bound], element: &Value, scope: &Scope) -> Scope {
        let item = |tuple: &Value, at: usize| self.apply(tuple, &Key::Position(at + 1).value());
        let mut inside = scope.clone();
        for (at, bound) in bounds.iter().enumerate() {
            let own = if bounds.len() == 1 {
                element.clone()
            } else {
                item(element, at)
            };
            for (at, &name) in bound.names.iter().enumerate() {
                inside =
                    inside.with_value(name, if bound.tuple { item(&own, at) } else { own.clone() });
            }
        }
        inside
    }
}
