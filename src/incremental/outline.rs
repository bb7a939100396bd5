//! What a module's definitions refer to, and which of them make up its behaviour.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::scope::{Local, Scope, Scoped, inside_let};
use super::{Environment, Surroundings};
use crate::model::Behaviour;
use crate::syntax::ast::{
    Body, Definition, Expr, ExprKind, Junction, Module, Subscripted, Unit, UnitKind,
};

pub struct Outline<'m> {
    pub text: &'m str,
    pub module: &'m Module,
    pub surroundings: &'m Surroundings,
    pub environment: &'m Environment,
    /// Those at the top of the module, in order.
    pub definitions: Vec<&'m Definition>,
    /// For each of them, all that it mentions, directly or through others.
    mentions: FxHashMap<&'m str, BTreeSet<&'m str>>,
    /// Does an INSTANCE without a name bring in operators that may read variables?
    imports_state: bool,
}

/// Stands among the mentions for a prime or an UNCHANGED.
const PRIME: &str = "'";
/// Stands among the mentions for something whose definition is out of sight, and may use variables.
pub const UNSEEN: &str = "!";
/// Stands among the mentions for something that may have another value each time, although it names
/// no variable.
pub const VOLATILE: &str = "?";

/// The parts of a module's behaviour.
pub struct Parts<'m> {
    /// The conjuncts of the initial predicate.
    pub init: Vec<&'m Expr>,
    pub next: &'m Expr,
    /// `[Next]_vars`, or `next` if there is no subscript.
    pub step: &'m Expr,
}

impl<'m> Outline<'m> {
    pub fn new(
        text: &'m str,
        module: &'m Module,
        surroundings: &'m Surroundings,
        environment: &'m Environment,
    ) -> Self {
        let definitions = module.units.iter().filter_map(Unit::definition).collect();
        let imports_state = module.units.iter().any(|unit| {
            matches!(&unit.kind, UnitKind::Instance { instance, .. }
                if surroundings.modules_with_variables.contains(&instance.module.text))
        });
        let mut outline = Outline {
            text,
            module,
            surroundings,
            environment,
            definitions,
            mentions: FxHashMap::default(),
            imports_state,
        };

        // A second round is needed only after RECURSIVE.
        loop {
            let before = outline.mentions.clone();
            for definition in outline.definitions.clone() {
                let all = definition
                    .children()
                    .into_iter()
                    .flat_map(|child| outline.mentions(child))
                    .collect();
                outline.mentions.insert(&definition.name.text, all);
            }
            if outline.mentions == before {
                return outline;
            }
        }
    }

    pub fn definition(&self, name: &str) -> Option<&'m Definition> {
        self.definitions.iter().copied().find(|definition| definition.name.text == name)
    }

    /// The definition at the top of the module that an expression applies, if its body is what the
    /// use means.
    pub fn unfolded(&self, used: &Expr) -> Option<&'m Definition> {
        let definition = self.applied(used)?;
        let name = &definition.name.text;
        (!self.is_recursive(name) && !self.environment.replaced.contains(name))
            .then_some(definition)
    }

    /// The definition at the top of the module that an expression applies. Before it, its name may
    /// be a local one.
    pub fn applied(&self, used: &Expr) -> Option<&'m Definition> {
        let (ExprKind::Apply(name, _) | ExprKind::Operator(name, _)) = &used.bare().kind else {
            return None;
        };
        self.definition(&name.text)
            .filter(|definition| definition.span.end <= used.span.start)
    }

    /// Whether an expression is this variable, and not a local name from before its declaration.
    pub fn is_use_of(&self, expr: &Expr, variable: &str) -> bool {
        let is_before = |unit: usize| self.module.units[unit].span.end <= expr.span.start;
        expr.as_name() == Some(variable) && self.unit_of(variable).is_some_and(is_before)
    }

    /// The arguments that a parameter is given. `None` if its operator is passed around, or calls
    /// itself.
    pub fn arguments(
        &self,
        callers: &[Scoped<'m>],
        definition: &Definition,
        index: usize,
    ) -> Option<Vec<Scoped<'m>>> {
        let calls = callers.iter().filter_map(|(expr, scope)| match &expr.kind {
            ExprKind::Apply(name, arguments) | ExprKind::Operator(name, arguments)
                if name.text == definition.name.text && expr.span.start >= definition.span.end =>
            {
                Some(arguments.get(index).map(|argument| (argument, scope.clone())))
            }
            _ => None,
        });
        calls
            .collect::<Option<_>>()
            .filter(|_| !self.is_recursive(&definition.name.text))
    }

    /// The mentions of `expr`, and of all that its local names may stand for. A bound name stands
    /// only for a value.
    pub fn reach(
        &self,
        expr: &'m Expr,
        scope: &Scope<'m>,
        all: &[Scoped<'m>],
    ) -> BTreeSet<&'m str> {
        let mut found = BTreeSet::new();
        let mut seen = BTreeSet::new();
        let mut pending = vec![(expr, scope.clone())];
        while let Some((expr, scope)) = pending.pop() {
            if !seen.insert(expr.span) {
                continue;
            }
            found.extend(self.mentions(expr));
            for name in expr.descendants().filter_map(head) {
                let meanings = match scope.get(name) {
                    None | Some(Local::Bound(_)) => Some(Vec::new()),
                    Some(Local::Let(definition)) => Some(inside_let(definition, &scope)),
                    Some(&Local::Parameter(definition, index)) => {
                        self.arguments(all, definition, index)
                    }
                    Some(Local::Unknown) => None,
                };
                match meanings {
                    Some(meanings) => pending.extend(meanings),
                    // It may stand for any part of the module.
                    None => found.extend(self.mentions.values().flatten()),
                }
            }
        }
        found
    }

    /// The names in `expr`, and in the definitions that it uses.
    pub fn mentions(&self, expr: &'m Expr) -> BTreeSet<&'m str> {
        let mut found = BTreeSet::new();
        for part in expr.descendants() {
            let name = match &part.kind {
                ExprKind::Operator(name, _) if name.text == "UNCHANGED" => PRIME,
                ExprKind::Subscripted { .. } => PRIME,
                ExprKind::Apply(name, _) if self.imports_state && self.is_imported(&name.text) => {
                    UNSEEN
                }
                ExprKind::Apply(name, _) | ExprKind::Operator(name, _) => &name.text,
                ExprKind::Path(_) => UNSEEN,
                _ => continue,
            };

            found.insert(name);
            found.extend(
                (self.environment.stateful.contains(name) && self.is_imported(name))
                    .then_some(UNSEEN),
            );
            found.extend(self.environment.volatile.contains(name).then_some(VOLATILE));
            found.extend(self.mentions.get(name).into_iter().flatten());
        }
        found
    }

    fn is_imported(&self, name: &str) -> bool {
        self.surroundings.names.iter().any(|known| known == name) && self.unit_of(name).is_none()
    }

    /// The unit that declares or defines a name.
    pub fn unit_of(&self, name: &str) -> Option<usize> {
        self.module.units.iter().position(|unit| match &unit.kind {
            UnitKind::Variables(names) => names.iter().any(|declared| declared.text == name),
            UnitKind::Constants(signatures) => {
                signatures.iter().any(|declared| declared.name.text == name)
            }
            _ => unit.definition().is_some_and(|definition| definition.name.text == name),
        })
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.surroundings.variables.iter().any(|variable| variable == name)
    }

    /// A variable that `expr` may read, apart from any that its local names stand for.
    pub fn reads(&self, expr: &'m Expr) -> Option<&'m str> {
        self.mentions(expr).into_iter().find_map(|name| match name {
            UNSEEN => Some("an instance"),
            VOLATILE => Some("an operator that is no function of its arguments"),
            _ => self.is_variable(name).then_some(name),
        })
    }

    pub fn is_action(&self, name: &str) -> bool {
        self.mentions.get(name).is_some_and(|names| names.contains(PRIME))
    }

    pub fn is_recursive(&self, name: &str) -> bool {
        self.mentions.get(name).is_some_and(|names| names.contains(name))
    }

    /// The definitions that an expression uses, directly or not.
    pub fn used_by(&self, expr: &'m Expr) -> Vec<&'m Definition> {
        let names = self.mentions(expr);
        self.definitions
            .iter()
            .copied()
            .filter(|definition| names.contains(definition.name.text.as_str()))
            .collect()
    }

    /// The names of those of them that read a variable.
    pub fn definitions_over(&self, variable: &str, expr: &'m Expr) -> Vec<&'m str> {
        let reads =
            |name: &&str| self.mentions.get(name).is_some_and(|names| names.contains(variable));
        self.mentions(expr).into_iter().filter(reads).collect()
    }

    /// The conjuncts of a formula, looking into definitions without parameters.
    pub fn deep_conjuncts(&self, expr: &'m Expr) -> Vec<&'m Expr> {
        let inner = |part: &'m Expr| {
            let definition = part.as_name().and_then(|_| self.unfolded(part));
            definition.and_then(body).map_or(vec![part], |body| self.deep_conjuncts(body))
        };
        conjuncts(expr).into_iter().flat_map(inner).collect()
    }

    /// The behaviour that the configuration names, or else `Spec`, or else `Init` and `Next`, or
    /// else the first formula shaped like a specification.
    pub fn behaviour(&self) -> Option<Parts<'m>> {
        let named = |name: &str| {
            body(self.definition(name)?).filter(|_| !self.environment.replaced.contains(name))
        };
        let whole = |spec: &str| self.specification(named(spec)?);
        let pair = |init: &str, next: &str| {
            let next = named(next)?;
            Some(Parts {
                init: self.deep_conjuncts(named(init)?),
                next,
                step: next,
            })
        };

        let configured =
            self.environment.behaviour.as_ref().and_then(|behaviour| match behaviour {
                Behaviour::Specification(spec) => whole(&spec.name),
                Behaviour::Parts { init, next } => pair(&init.name, &next.name),
            });
        configured
            .or_else(|| whole("Spec"))
            .or_else(|| pair("Init", "Next"))
            .or_else(|| self.definitions.iter().find_map(|definition| whole(&definition.name.text)))
    }

    fn specification(&self, spec: &'m Expr) -> Option<Parts<'m>> {
        let conjuncts = self.deep_conjuncts(spec);
        let (step, next) = conjuncts.iter().find_map(|conjunct| {
            let step = operands("[]", conjunct)?.first()?;
            match &step.kind {
                ExprKind::Subscripted { form: Subscripted::Square, action, .. } => {
                    Some((step, &**action))
                }
                _ => None,
            }
        })?;

        let init: Vec<_> = conjuncts
            .into_iter()
            .filter(|conjunct| !self.mentions(conjunct).contains(PRIME))
            .collect();
        (!init.is_empty()).then_some(Parts { init, next, step })
    }
}

pub fn body(definition: &Definition) -> Option<&Expr> {
    if let Body::Operator(body) = &definition.body {
        Some(body)
    } else {
        None
    }
}

/// The name or symbol that an expression applies.
pub fn head(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Apply(name, _) | ExprKind::Operator(name, _) => Some(&name.text),
        _ => None,
    }
}

/// Whether an expression ends in a form that reaches as far right as it can, and so takes in what
/// is put after it.
pub fn is_open_ended(expr: &Expr) -> bool {
    use ExprKind::*;
    let is_open = |part: &Expr| {
        matches!(part.kind, Quantified(..) | Choose(..) | If(..) | Case(..) | Let(..) | Label(..))
    };
    expr.descendants().any(|part| is_open(part) && part.span.end == expr.span.end)
}

pub fn conjuncts(expr: &Expr) -> Vec<&Expr> {
    match &expr.bare().kind {
        ExprKind::Junction(Junction::And, parts) => parts.iter().flat_map(conjuncts).collect(),
        _ => operands("/\\", expr)
            .map_or(vec![expr], |parts| parts.iter().flat_map(conjuncts).collect()),
    }
}

/// The parts of `a \cup b \cup c`.
pub fn unions(expr: &Expr) -> Vec<&Expr> {
    operands("\\cup", expr).map_or(vec![expr], |parts| parts.iter().flat_map(unions).collect())
}

pub fn operands<'m>(symbol: &str, expr: &'m Expr) -> Option<&'m [Expr]> {
    expr.as_operator()
        .filter(|(found, _)| *found == symbol)
        .map(|(_, operands)| operands)
}

pub fn is_empty_set(expr: &Expr) -> bool {
    matches!(&expr.bare().kind, ExprKind::Set(elements) if elements.is_empty())
}
