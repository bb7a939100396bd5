//! Reads the core language into formulas. Definitions are inlined, except constants, recursive ones
//! and those of the bundled modules.

use std::rc::Rc;

use super::formula::{Formula, Name};
use crate::eval::Override;
use crate::model::Plan;
use crate::resolve::core::{
    Binder, Bound, Builtin, DeclarationId, DefinitionId, Expr, ExprKind, Form, Level, LocalId,
    Symbol,
};

/// How many definitions deep the inlining goes, since a replacement may use what it replaces.
const MAX_DEPTH: usize = 64;

/// What names stand for while an expression is read.
#[derive(Clone)]
pub struct Reader<'a> {
    plan: &'a Plan,
    locals: imbl::OrdMap<LocalId, Formula>,
    /// What the instances around the expression put for constants and variables.
    substituted: imbl::OrdMap<DeclarationId, Formula>,
    depth: usize,
}

impl<'a> Reader<'a> {
    /// A reader for expressions at the top level of a plan.
    pub fn new(plan: &'a Plan) -> Reader<'a> {
        Reader {
            plan,
            locals: imbl::OrdMap::new(),
            substituted: imbl::OrdMap::new(),
            depth: 0,
        }
    }

    /// The formula for an expression, with [`Formula::Unknown`] for each part that has none.
    pub fn formula(&self, expr: &Expr) -> Formula {
        match &*expr.kind {
            ExprKind::Boolean(truth) => Formula::truth(*truth),
            ExprKind::Integer(number) => Formula::Constant(number.to_string().into()),
            ExprKind::String(text) => Formula::string(text),
            ExprKind::Local(local, args) if args.is_empty() => {
                self.locals.get(local).cloned().unwrap_or(Formula::Unknown)
            }
            ExprKind::Declared(id, args) => self.declared(*id, args),
            ExprKind::Defined(id, args) if self.is_cardinality(*id) => {
                self.defined(*id, args.iter().map(|arg| self.abbreviated(arg)).collect())
            }
            ExprKind::Defined(id, args) => self.defined(*id, self.formulas(args)),
            ExprKind::Builtin(Builtin::NotEqual, args) => {
                Formula::Op(Builtin::Equal, self.formulas(args)).negated()
            }
            ExprKind::Builtin(Builtin::NotIn, args) => {
                Formula::Op(Builtin::In, self.formulas(args)).negated()
            }
            ExprKind::Builtin(Builtin::In, sides) => self.membership(&sides[0], &sides[1]),
            ExprKind::Builtin(builtin, args) => Formula::op(*builtin, self.formulas(args)),
            ExprKind::Substitute(pairs, body) => {
                let values = pairs.iter().map(|(local, value)| (*local, self.formula(value)));
                self.binding(values).formula(body)
            }
            ExprKind::Let(_, body) => self.formula(body),
            ExprKind::Within(instance, body) => {
                let mut inside = self.clone();
                for (declaration, value) in self.plan.program[*instance].substitutions.iter() {
                    inside.substituted.insert(*declaration, self.formula(value));
                }
                inside.formula(body)
            }
            ExprKind::Bind(Binder::Function, bounds, _) if bounds.len() > 1 => Formula::Unknown,
            ExprKind::Bind(binder, bounds, body) => self.binder(*binder, bounds, body),
            ExprKind::Record(fields) => Formula::Record(
                names(fields),
                fields.iter().map(|(_, it)| self.field(it)).collect(),
            ),
            ExprKind::RecordSet(fields) => Formula::RecordSet(names(fields), self.values(fields)),
            ExprKind::Except(function, updates) => {
                let mut function = self.formula(function);
                for update in updates.iter() {
                    let keys = self.formulas(&update.path);
                    let old = keys.iter().fold(function.clone(), |part, key| part.at(key));
                    let new = self.binding([(update.old, old)]).formula(&update.value);
                    function = Formula::Except([vec![function], keys, vec![new]].concat());
                }
                function
            }
            ExprKind::Case(arms, other) => self.case(arms, other.as_ref()),
            _ => Formula::Unknown,
        }
    }

    /// The value of a field. A set that reads no variable keeps its name, since nothing in it can
    /// change.
    fn field(&self, expr: &Expr) -> Formula {
        let set = self.abbreviated(expr);
        match &set {
            Formula::Abbreviated(_, parts) if set.has_state() => parts[0].clone(),
            _ => set,
        }
    }

    /// The formula for an expression. A set that a definition makes keeps the definition's name.
    fn abbreviated(&self, expr: &Expr) -> Formula {
        let inlined = self.formula(expr);
        let ExprKind::Defined(id, args) = &*expr.kind else { return inlined };
        let definition = &self.plan.program[*id];
        let can_be_named = !definition.nested && self.substituted.is_empty();
        if !can_be_named || !inlined.is_set() || matches!(inlined, Formula::Call(..)) {
            return inlined;
        }

        let args = args.iter().map(|arg| self.abbreviated(arg));
        let parts = [inlined].into_iter().chain(args).collect();
        Formula::Abbreviated(definition.name.as_str().into(), parts)
    }

    /// `element \in set`. For a test such as `Voters \in Quorum`, the definition of `Quorum` is
    /// inlined if it is a filter, whose condition then says what it takes.
    fn membership(&self, element: &Expr, set: &Expr) -> Formula {
        let plain = self.formula(element);
        if let ExprKind::Defined(id, args) = &*set.kind
            && args.is_empty()
            && plain.is_set()
            && plain.has_state()
            && matches!(*self.plan.program[*id].body.kind, ExprKind::Bind(Binder::Filter, ..))
            && !self.plan.bindings.overrides.contains_key(&Symbol::Definition(*id))
        {
            let filter = self.inlined(*id, Vec::new());
            return Formula::Op(Builtin::In, vec![self.abbreviated(element), filter]);
        }
        Formula::Op(Builtin::In, vec![plain, self.formula(set)])
    }

    fn is_cardinality(&self, id: DefinitionId) -> bool {
        let definition = &self.plan.program[id];
        definition.name == "Cardinality" && self.plan.program[definition.module].bundled
    }

    fn formulas(&self, exprs: &[Expr]) -> Vec<Formula> {
        exprs.iter().map(|expr| self.formula(expr)).collect()
    }

    fn values(&self, fields: &[(String, Expr)]) -> Vec<Formula> {
        fields.iter().map(|(_, value)| self.formula(value)).collect()
    }

    fn binding(&self, pairs: impl IntoIterator<Item = (LocalId, Formula)>) -> Reader<'a> {
        let mut inside = self.clone();
        inside.locals.extend(pairs);
        inside
    }

    /// A CASE as nested IFs. If it has no OTHER, its last arm stands for that.
    fn case(&self, arms: &[(Expr, Expr)], other: Option<&Expr>) -> Formula {
        let mut arms: Vec<_> = arms
            .iter()
            .map(|(guard, value)| (self.formula(guard), self.formula(value)))
            .collect();
        let mut rest = match other {
            Some(other) => self.formula(other),
            None => arms.pop().map_or(Formula::Unknown, |(_, value)| value),
        };

        for (guard, value) in arms.into_iter().rev() {
            rest = Formula::Op(Builtin::If, vec![guard, value, rest]);
        }
        rest
    }

    /// A binder with several bounds as nested ones.
    fn binder(&self, binder: Binder, bounds: &[Bound], body: &Expr) -> Formula {
        let Some((first, rest)) = bounds.split_first() else { return self.formula(body) };
        let Bound { names, tuple, set: Some(set) } = first else { return Formula::Unknown };

        // The names in `<<x, y>> \in S` become parts of one tuple.
        let name = Name::new(if *tuple { "t" } else { &self.plan.program[names[0]].name });
        let mut inside = self.clone();
        for (position, &local) in (1..).zip(names) {
            let mut value = name.used();
            if *tuple {
                value = value.at(&Formula::position(position));
            }
            inside.locals.insert(local, value);
        }

        let body = inside.binder(binder, rest, body);
        let whole = Formula::bind(binder, name, self.formula(set), body);
        if binder == Binder::Map && !rest.is_empty() {
            Formula::Op(Builtin::Union, vec![whole])
        } else {
            whole
        }
    }

    fn declared(&self, id: DeclarationId, args: &[Expr]) -> Formula {
        let declaration = &self.plan.program[id];
        if let Some(formula) = self.substituted.get(&id) {
            formula.clone()
        } else if declaration.variable {
            Formula::Variable(declaration.name.as_str().into())
        } else {
            named(&declaration.name, self.formulas(args))
        }
    }

    fn defined(&self, id: DefinitionId, args: Vec<Formula>) -> Formula {
        if self.depth > MAX_DEPTH {
            return Formula::Unknown;
        }

        let program = &self.plan.program;
        let definition = &program[id];
        let is_bundled = program[definition.module].bundled;
        let is_recursive = matches!(definition.form, Form::Recursive | Form::Function);
        let is_message = matches!(
            *definition.body.kind,
            ExprKind::Record(_) | ExprKind::Builtin(Builtin::Tuple, _)
        );
        let is_constant = definition.level == Level::Constant && args.is_empty() && !is_message;

        // A derived invariant cannot name what is defined in a LET or behind a substitution.
        let can_be_named = !definition.nested && (self.substituted.is_empty() || is_bundled);

        let deeper = Reader { depth: self.depth + 1, ..self.clone() };
        match self.plan.bindings.overrides.get(&Symbol::Definition(id)) {
            Some(Override::Symbol(Symbol::Definition(other))) if !is_constant && !is_bundled => {
                deeper.defined(*other, args)
            }
            Some(_) => named(&definition.name, args),
            None if can_be_named && (is_bundled || is_constant || is_recursive) => {
                named(&definition.name, args)
            }
            None if is_recursive => Formula::Unknown,
            None => deeper.inlined(id, args),
        }
    }

    /// The body of a definition with its arguments put in. An action keeps its name.
    fn inlined(&self, id: DefinitionId, args: Vec<Formula>) -> Formula {
        let definition = &self.plan.program[id];
        let has_arguments = !args.is_empty();
        let inside = self.binding(definition.parameters.iter().copied().zip(args));
        let body = inside.formula(&definition.body);
        if definition.level != Level::Action || definition.nested {
            return body;
        }

        Formula::Action {
            name: definition.name.as_str().into(),
            has_arguments,
            body: body.into(),
        }
    }
}

fn names(fields: &[(String, Expr)]) -> Rc<[String]> {
    fields.iter().map(|(name, _)| name.clone()).collect()
}

/// A use of an operator by its name.
fn named(name: &str, args: Vec<Formula>) -> Formula {
    if args.is_empty() {
        Formula::Constant(name.into())
    } else {
        Formula::Call(name.into(), args)
    }
}
