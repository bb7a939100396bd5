//! The core language to the expressions of a proof. No definition is expanded here, but for those
//! of a LET: a call keeps its definition, for the steps that ask for it.

mod binders;
mod definitions;
mod instances;
mod standard;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{Binder, Expression, Kind, Name, Op, Origin};
use crate::resolve::core::{
    Builtin, DeclarationId, DefinitionId, Expr, ExprKind, Level, LocalId, Program, Update,
};
use crate::resolve::tree::{Hypothesis, New, Sequent};
use crate::value::deep;

/// Makes the expressions of one program.
pub struct Elaborator<'a> {
    program: &'a Program,
    /// The kind of each local that a proof has declared. Any other local is a parameter, until its
    /// binder is made.
    declared: FxHashMap<LocalId, Kind>,
    /// What each definition stands for, as an operator.
    operators: FxHashMap<DefinitionId, Expression>,
    /// The definitions of the LETs that have been met.
    lets: FxHashSet<DefinitionId>,
    /// The recursive definitions whose bodies are being made, outermost first.
    open: Vec<DefinitionId>,
    /// The outermost of those that has been called from inside itself since this was last reset.
    reentered: Option<usize>,
}

impl<'a> Elaborator<'a> {
    pub fn new(program: &'a Program) -> Elaborator<'a> {
        Elaborator {
            program,
            declared: FxHashMap::default(),
            operators: FxHashMap::default(),
            lets: FxHashSet::default(),
            open: Vec::new(),
            reentered: None,
        }
    }

    /// Makes the local of a NEW a name of the proof.
    pub fn declare(&mut self, new: &New) -> Name {
        let kind = if new.is_variable {
            Kind::Variable
        } else {
            Kind::Of(new.level)
        };
        self.declared.insert(new.local, kind);
        self.local(new.local)
    }

    /// Makes the local of a PICK or a TAKE a constant of the proof.
    pub fn declare_constant(&mut self, local: LocalId) {
        self.declared.insert(local, Kind::Of(Level::Constant));
    }

    /// A sequent as one formula: `ASSUME NEW x \in S, P PROVE Q` is `\A x \in S : P => Q`. Names
    /// that no quantifier can bind get their binders first.
    pub fn sequent(&mut self, sequent: &Sequent) -> Expression {
        let news = sequent.hypotheses.iter().filter_map(|hypothesis| match hypothesis {
            Hypothesis::New(new) => Some(new),
            Hypothesis::Fact(_) => None,
        });
        let mut schematic = Vec::new();
        for new in news {
            let name = self.declare(new);
            let arity = self.program[new.local].arity as u32;
            if arity > 0 || new.level > Level::Constant {
                let binder = Binder::Schema(name.kind, arity);
                schematic.push((name, binder));
            }
        }

        let mut formula = self.expression(&sequent.goal);
        for hypothesis in sequent.hypotheses.iter().rev() {
            formula = match hypothesis {
                Hypothesis::Fact(premise) => deep(|| self.sequent(premise)).implies(&formula),
                Hypothesis::New(new) => {
                    let name = self.local(new.local);
                    let set = new.set.as_ref().map(|set| self.expression(set));
                    match (schematic.iter().any(|(it, _)| *it == name), set) {
                        (false, set) => Expression::bind(Binder::Forall, &[name], set, &formula),
                        (true, Some(set)) => Expression::name(name).is_in(&set).implies(&formula),
                        (true, None) => formula,
                    }
                }
            };
        }
        for (name, binder) in schematic.into_iter().rev() {
            formula = Expression::bind(binder, &[name], None, &formula);
        }
        formula
    }

    pub fn expression(&mut self, expr: &Expr) -> Expression {
        deep(|| self.form(expr))
    }

    fn expressions(&mut self, exprs: &[Expr]) -> Vec<Expression> {
        exprs.iter().map(|expr| self.expression(expr)).collect()
    }

    fn form(&mut self, expr: &Expr) -> Expression {
        match &*expr.kind {
            ExprKind::Boolean(truth) => Expression::boolean(*truth),
            ExprKind::Integer(number) => Expression::integer(number.clone()),
            ExprKind::String(text) => Expression::string(text),
            ExprKind::Decimal(text) | ExprKind::ModelValue(text) => opaque(text, Vec::new()),
            ExprKind::Local(local, arguments) => {
                Expression::new(Op::Name(self.local(*local)), self.expressions(arguments))
            }
            ExprKind::Declared(id, arguments) => {
                Expression::new(Op::Name(self.declaration(*id)), self.expressions(arguments))
            }
            ExprKind::Defined(id, arguments) => {
                let arguments = self.expressions(arguments);
                self.operator(*id).applied(&arguments)
            }
            ExprKind::Builtin(builtin, operands) => spelt_out(*builtin, self.expressions(operands)),
            ExprKind::Lambda(parameters, body) => {
                let body = self.expression(body);
                self.lambda(parameters, &body)
            }
            ExprKind::Substitute(pairs, body) => {
                let pair =
                    |(local, value): &(_, _)| (Origin::Local(*local), self.expression(value));
                let values: Vec<_> = pairs.iter().map(pair).collect();
                self.expression(body).substituted(&values)
            }
            ExprKind::Let(definitions, body) => {
                self.lets.extend(definitions);
                self.expression(body)
            }
            ExprKind::Within(instance, body) => {
                let body = self.expression(body);
                self.within(*instance, &body)
            }
            ExprKind::Bind(binder, bounds, body) => self.binder(*binder, bounds, body),
            ExprKind::Record(fields) => self.fields(Op::Record, fields),
            ExprKind::RecordSet(fields) => self.fields(Op::RecordSet, fields),
            ExprKind::Except(function, updates) => {
                let function = self.expression(function);
                updates
                    .iter()
                    .fold(function, |function, it| self.updated(&function, &it.path, it))
            }
            ExprKind::Case(arms, other) => self.case(arms, other.as_ref()),
            // Nothing is known of it, not even that it is the same in the next state.
            ExprKind::Unevaluable(_) => {
                let place = format!("{:?}", expr.span);
                opaque(&place, Vec::new()).always()
            }
        }
    }

    pub fn local(&self, local: LocalId) -> Name {
        Name {
            origin: Origin::Local(local),
            kind: self.declared.get(&local).copied().unwrap_or(Kind::Parameter),
            text: self.program[local].name.as_str().into(),
        }
    }

    fn locals(&self, locals: &[LocalId]) -> Vec<Name> {
        locals.iter().map(|&local| self.local(local)).collect()
    }

    pub fn declaration(&self, id: DeclarationId) -> Name {
        let declaration = &self.program[id];
        Name {
            origin: Origin::Declared(id),
            kind: if declaration.variable {
                Kind::Variable
            } else {
                Kind::Of(Level::Constant)
            },
            text: declaration.name.as_str().into(),
        }
    }

    fn lambda(&self, parameters: &[LocalId], body: &Expression) -> Expression {
        let binder = Binder::Lambda(parameters.len() as u32);
        Expression::bind(binder, &self.locals(parameters), None, body)
    }

    /// A record or a set of records, with its fields in order.
    fn fields(&mut self, op: fn(Fields) -> Op, fields: &[(String, Expr)]) -> Expression {
        let mut fields: Vec<_> = fields.iter().collect();
        fields.sort_by_key(|(name, _)| name);
        let names = fields.iter().map(|(name, _)| name.as_str().into()).collect();
        Expression::new(op(names), fields.iter().map(|(_, it)| self.expression(it)).collect())
    }

    /// What an EXCEPT clause makes of the `old` value at the start of the rest of its `path`.
    fn updated(&mut self, old: &Expression, path: &[Expr], update: &Update) -> Expression {
        let Some((key, rest)) = path.split_first() else {
            let at = (Origin::Local(update.old), old.clone());
            return self.expression(&update.value).substituted(&[at]);
        };
        let key = self.expression(key);
        let value = deep(|| self.updated(&old.at(&key), rest, update));
        Expression::new(Op::Except, vec![old.clone(), key, value])
    }

    /// A CASE is the CHOOSE of a value that some arm with a true guard gives, and not the first.
    fn case(&mut self, arms: &[(Expr, Expr)], other: Option<&Expr>) -> Expression {
        let chosen = Expression::bound(0);
        let mut guards = Vec::new();
        let mut ways = Vec::new();
        for (guard, value) in arms {
            let guard = self.expression(guard);
            ways.push(Expression::and([guard.clone(), chosen.equals(&self.expression(value))]));
            guards.push(guard);
        }
        if let Some(value) = other {
            let value = self.expression(value);
            ways.push(Expression::and([!Expression::or(guards), chosen.equals(&value)]));
        }
        Expression::new(Op::Bind(Binder::Choose), vec![Expression::or(ways)])
    }
}

type Fields = std::sync::Arc<[std::sync::Arc<str>]>;

fn opaque(text: &str, parts: Vec<Expression>) -> Expression {
    Expression::new(Op::Opaque(text.into()), parts)
}

/// An operator of TLA+, or if it is an abbreviation, what it stands for.
fn spelt_out(builtin: Builtin, operands: Vec<Expression>) -> Expression {
    let changing = |action: &Expression, subscript: &Expression| {
        Expression::and([action.clone(), !subscript.unchanged()])
    };
    match (builtin, &operands[..]) {
        (Builtin::NotEqual, [left, right]) => !left.equals(right),
        (Builtin::NotIn, [element, set]) => !element.is_in(set),
        (Builtin::Unchanged, [value]) => value.unchanged(),
        (Builtin::Square, [action, subscript]) => {
            Expression::or([action.clone(), subscript.unchanged()])
        }
        (Builtin::Angle, [action, subscript]) => changing(action, subscript),
        (Builtin::LeadsTo, [cause, effect]) => cause.implies(&effect.clone().eventually()).always(),
        (Builtin::WeakFairness | Builtin::StrongFairness, [action, subscript]) => {
            let step = changing(action, subscript);
            let is_disabled = !Expression::builtin(Builtin::Enabled, [step.clone()]);
            let excuse = match builtin {
                Builtin::WeakFairness => is_disabled.eventually().always(),
                _ => is_disabled.always().eventually(),
            };
            Expression::or([excuse, step.eventually().always()])
        }
        _ => Expression::builtin(builtin, operands),
    }
}
