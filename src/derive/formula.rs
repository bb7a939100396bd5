//! Formulas that can be rewritten, and written out as TLA+ again. The core language is read into
//! them.

use std::rc::Rc;

use crate::eval::Override;
use crate::model::Plan;
use crate::resolve::core::{
    Binder, Bound, Builtin, DeclarationId, DefinitionId, Expr, ExprKind, Form, Level, LocalId,
    Symbol,
};

#[derive(Clone)]
pub enum Formula {
    Bound(Name),
    Variable(Rc<str>),
    /// A literal, or the name of a constant.
    Constant(Rc<str>),
    /// An operator that stays a name.
    Call(Rc<str>, Vec<Formula>),
    Op(Builtin, Vec<Formula>),
    /// The set, and the body.
    Bind(Binder, Name, Rc<[Formula; 2]>),
    Record(Rc<[String]>, Vec<Formula>),
    RecordSet(Rc<[String]>, Vec<Formula>),
    /// A function, keys and a value.
    Except(Vec<Formula>),
    /// The use of an action's definition, with its name, whether it has arguments, and its body.
    Action(Rc<str>, bool, Rc<Formula>),
    /// What has no form here.
    Unknown,
}

/// Two bound names are the same only if one is a copy of the other.
#[derive(Clone)]
pub struct Name(pub Rc<str>);

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Name {
    pub fn new(text: &str) -> Name {
        Name(text.into())
    }

    pub fn used(&self) -> Formula {
        Formula::Bound(self.clone())
    }
}

impl Formula {
    pub fn truth(truth: bool) -> Formula {
        Formula::Op(if truth { Builtin::And } else { Builtin::Or }, Vec::new())
    }

    pub fn is(&self, truth: bool) -> bool {
        self.alike(&Formula::truth(truth))
    }

    pub fn string(text: &str) -> Formula {
        Formula::Constant(crate::value::Value::string(text).to_string().into())
    }

    pub fn bind(binder: Binder, name: Name, set: Formula, body: Formula) -> Formula {
        Formula::Bind(binder, name, Rc::new([set, body]))
    }

    /// A part of a written-out record or tuple is taken at once.
    pub fn op(builtin: Builtin, args: Vec<Formula>) -> Formula {
        let part = match (builtin, &args[..]) {
            (Builtin::Apply, [whole, key]) => {
                whole.fields().into_iter().flatten().find(|field| field.0.alike(key))
            }
            _ => None,
        };
        part.map_or(Formula::Op(builtin, args), |field| field.1)
    }

    pub fn at(&self, key: &Formula) -> Formula {
        Formula::op(Builtin::Apply, vec![self.clone(), key.clone()])
    }

    pub fn equals(self, other: Formula) -> Formula {
        Formula::Op(Builtin::Equal, vec![self, other])
    }

    pub fn negated(self) -> Formula {
        Formula::Op(Builtin::Not, vec![self])
    }

    /// The keys and values of a written-out record or tuple.
    pub fn fields(&self) -> Option<Vec<(Formula, Formula)>> {
        match self {
            Formula::Record(names, values) => {
                Some(names.iter().map(|name| Formula::string(name)).zip(values.clone()).collect())
            }
            Formula::Op(Builtin::Tuple, items) => {
                Some((1..).map(position).zip(items.clone()).collect())
            }
            _ => None,
        }
    }

    pub fn parts(&self) -> &[Formula] {
        match self {
            Formula::Call(_, parts) | Formula::Op(_, parts) | Formula::Except(parts) => parts,
            Formula::Record(_, parts) | Formula::RecordSet(_, parts) => parts,
            Formula::Bind(_, _, parts) => &parts[..],
            Formula::Action(_, _, body) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// The same form with other parts.
    pub fn with_parts(&self, mut change: impl FnMut(&Formula) -> Formula) -> Formula {
        let mut parts = || self.parts().iter().map(&mut change).collect();
        match self {
            Formula::Call(name, _) => Formula::Call(name.clone(), parts()),
            Formula::Op(builtin, _) => Formula::op(*builtin, parts()),
            Formula::Except(_) => Formula::Except(parts()),
            Formula::Record(names, _) => Formula::Record(names.clone(), parts()),
            Formula::RecordSet(names, _) => Formula::RecordSet(names.clone(), parts()),
            Formula::Bind(binder, name, parts) => {
                Formula::bind(*binder, name.clone(), change(&parts[0]), change(&parts[1]))
            }
            Formula::Action(name, called, body) => {
                Formula::Action(name.clone(), *called, change(body).into())
            }
            _ => self.clone(),
        }
    }

    pub fn has(&self, test: &dyn Fn(&Formula) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.has(test))
    }

    pub fn mentions(&self, name: &Name) -> bool {
        self.has(&|part| matches!(part, Formula::Bound(other) if other == name))
    }

    pub fn has_state(&self) -> bool {
        self.has(&|part| matches!(part, Formula::Variable(_) | Formula::Unknown))
    }

    pub fn is_action(&self) -> bool {
        self.has(&|part| {
            matches!(
                part,
                Formula::Op(Builtin::Prime | Builtin::Unchanged, _) | Formula::Action(..)
            )
        })
    }

    /// Whether the two differ only in their bound names.
    pub fn alike(&self, other: &Formula) -> bool {
        let same_form = match (self, other) {
            (Formula::Bind(a, this, these), Formula::Bind(b, that, those)) if a == b => {
                return these[0].alike(&those[0])
                    && these[1].alike(&those[1].with(that, &this.used()));
            }
            (Formula::Bound(a), Formula::Bound(b)) => a == b,
            (Formula::Variable(a), Formula::Variable(b))
            | (Formula::Constant(a), Formula::Constant(b)) => a == b,
            (Formula::Call(a, _), Formula::Call(b, _)) => a == b,
            (Formula::Op(a, _), Formula::Op(b, _)) => a == b,
            (Formula::Record(a, _), Formula::Record(b, _))
            | (Formula::RecordSet(a, _), Formula::RecordSet(b, _)) => a == b,
            _ => matches!((self, other), (Formula::Except(_), Formula::Except(_))),
        };

        let these = self.parts();
        let those = other.parts();
        same_form
            && these.len() == those.len()
            && these.iter().zip(those).all(|(this, that)| this.alike(that))
    }

    /// With `new` in place of each `old`. Bound names are made afresh, so that none of `new` is
    /// captured.
    pub fn replacing(&self, old: &Formula, new: &Formula) -> Formula {
        match self {
            _ if self.alike(old) => new.clone(),
            Formula::Bind(binder, name, parts) => {
                let fresh = Name::new(&name.0);
                let body = parts[1].renamed(name, &fresh).replacing(old, new);
                Formula::bind(*binder, fresh, parts[0].replacing(old, new), body)
            }
            _ => self.with_parts(|part| part.replacing(old, new)),
        }
    }

    pub fn with(&self, name: &Name, value: &Formula) -> Formula {
        self.replacing(&name.used(), value)
    }

    fn renamed(&self, old: &Name, fresh: &Name) -> Formula {
        match self {
            Formula::Bound(name) if name == old => fresh.used(),
            Formula::Bind(binder, name, parts) if name == old => {
                Formula::bind(*binder, name.clone(), parts[0].renamed(old, fresh), parts[1].clone())
            }
            _ => self.with_parts(|part| part.renamed(old, fresh)),
        }
    }
}

fn position(number: usize) -> Formula {
    Formula::Constant(number.to_string().into())
}

/// What names stand for while an expression is read. Definitions are inlined, except constants and
/// recursive ones.
#[derive(Clone)]
pub struct Reading<'a> {
    plan: &'a Plan,
    locals: imbl::OrdMap<LocalId, Formula>,
    substituted: imbl::OrdMap<DeclarationId, Formula>,
    depth: usize,
}

/// How many definitions deep the inlining goes, since a replacement may use what it replaces.
const MAX_DEPTH: usize = 64;

impl<'a> Reading<'a> {
    pub fn new(plan: &'a Plan) -> Reading<'a> {
        Reading {
            plan,
            locals: imbl::OrdMap::new(),
            substituted: imbl::OrdMap::new(),
            depth: 0,
        }
    }

    pub fn formula(&self, expr: &Expr) -> Formula {
        let all = |exprs: &[Expr]| exprs.iter().map(|expr| self.formula(expr)).collect::<Vec<_>>();
        let names =
            |fields: &[(String, Expr)]| fields.iter().map(|field| field.0.clone()).collect();
        let values =
            |fields: &[(String, Expr)]| fields.iter().map(|field| self.formula(&field.1)).collect();
        match &*expr.kind {
            ExprKind::Boolean(truth) => Formula::truth(*truth),
            ExprKind::Integer(number) => Formula::Constant(number.to_string().into()),
            ExprKind::String(text) => Formula::string(text),
            ExprKind::Local(local, args) if args.is_empty() => {
                self.locals.get(local).cloned().unwrap_or(Formula::Unknown)
            }
            ExprKind::Declared(id, args) => {
                match (self.substituted.get(id), &self.plan.program[*id]) {
                    (Some(formula), _) => formula.clone(),
                    (None, declared) if declared.variable => {
                        Formula::Variable(declared.name.as_str().into())
                    }
                    (None, declared) => named(&declared.name, all(args)),
                }
            }
            ExprKind::Defined(id, args) => self.defined(*id, all(args)),
            ExprKind::Builtin(Builtin::NotEqual, args) => {
                Formula::Op(Builtin::Equal, all(args)).negated()
            }
            ExprKind::Builtin(Builtin::NotIn, args) => {
                Formula::Op(Builtin::In, all(args)).negated()
            }
            ExprKind::Builtin(builtin, args) => Formula::op(*builtin, all(args)),
            ExprKind::Substitute(pairs, body) => self
                .binding(pairs.iter().map(|pair| (pair.0, self.formula(&pair.1))))
                .formula(body),
            ExprKind::Let(_, body) => self.formula(body),
            ExprKind::Within(instance, body) => {
                let pairs = &self.plan.program[*instance].substitutions;
                let mut inside = self.clone();
                inside
                    .substituted
                    .extend(pairs.iter().map(|pair| (pair.0, self.formula(&pair.1))));
                inside.formula(body)
            }
            ExprKind::Bind(Binder::Function, bounds, _) if bounds.len() > 1 => Formula::Unknown,
            ExprKind::Bind(binder, bounds, body) => self.binder(*binder, bounds, body),
            ExprKind::Record(fields) => Formula::Record(names(fields), values(fields)),
            ExprKind::RecordSet(fields) => Formula::RecordSet(names(fields), values(fields)),
            ExprKind::Except(function, updates) => {
                updates.iter().fold(self.formula(function), |function, update| {
                    let keys = all(&update.path);
                    let old = keys.iter().fold(function.clone(), |part, key| part.at(key));
                    let new = self.binding([(update.old, old)]).formula(&update.value);
                    Formula::Except([vec![function], keys, vec![new]].concat())
                })
            }
            ExprKind::Case(arms, other) => {
                let mut arms: Vec<_> =
                    arms.iter().map(|arm| (self.formula(&arm.0), self.formula(&arm.1))).collect();
                let last =
                    other.as_ref().map(|other| self.formula(other)).or_else(|| Some(arms.pop()?.1));
                let branch = |rest, (condition, value)| {
                    Formula::Op(Builtin::If, vec![condition, value, rest])
                };
                arms.into_iter().rfold(last.unwrap_or(Formula::Unknown), branch)
            }
            _ => Formula::Unknown,
        }
    }

    fn binding(&self, pairs: impl IntoIterator<Item = (LocalId, Formula)>) -> Reading<'a> {
        let mut inside = self.clone();
        inside.locals.extend(pairs);
        inside
    }

    fn binder(&self, binder: Binder, bounds: &[Bound], body: &Expr) -> Formula {
        let [Bound { names, tuple, set: Some(set) }, rest @ ..] = bounds else {
            return if bounds.is_empty() {
                self.formula(body)
            } else {
                Formula::Unknown
            };
        };

        let name = Name::new(if *tuple { "t" } else { &self.plan.program[names[0]].name });
        let part = |(at, &local): (usize, &LocalId)| {
            (
                local,
                if *tuple {
                    name.used().at(&position(at))
                } else {
                    name.used()
                },
            )
        };
        let body = self.binding((1..).zip(names).map(part)).binder(binder, rest, body);
        let whole = Formula::bind(binder, name, self.formula(set), body);
        if binder == Binder::Map && !rest.is_empty() {
            Formula::Op(Builtin::Union, vec![whole])
        } else {
            whole
        }
    }

    fn defined(&self, id: DefinitionId, args: Vec<Formula>) -> Formula {
        let program = &self.plan.program;
        let replacement = self.plan.bindings.overrides.get(&Symbol::Definition(id));
        let definition = &program[id];
        let library = program[definition.module].bundled;
        let reachable = !definition.nested && (self.substituted.is_empty() || library);
        let is_message = matches!(
            *definition.body.kind,
            ExprKind::Record(_) | ExprKind::Builtin(Builtin::Tuple, _)
        );
        let constant = definition.level == Level::Constant && args.is_empty() && !is_message;
        let recursive = matches!(definition.form, Form::Recursive | Form::Function);
        let deeper = Reading { depth: self.depth + 1, ..self.clone() };
        match replacement {
            _ if self.depth > MAX_DEPTH => Formula::Unknown,
            Some(Override::Symbol(Symbol::Definition(other))) if !constant && !library => {
                deeper.defined(*other, args)
            }
            Some(_) => named(&definition.name, args),
            None if reachable && (library || constant || recursive) => {
                named(&definition.name, args)
            }
            None if recursive => Formula::Unknown,
            None => {
                let called = !args.is_empty();
                let body = deeper
                    .binding(definition.parameters.iter().copied().zip(args))
                    .formula(&definition.body);
                let acts = definition.level == Level::Action && !definition.nested;
                if acts {
                    Formula::Action(definition.name.as_str().into(), called, body.into())
                } else {
                    body
                }
            }
        }
    }
}

fn named(name: &str, args: Vec<Formula>) -> Formula {
    if args.is_empty() {
        Formula::Constant(name.into())
    } else {
        Formula::Call(name.into(), args)
    }
}
