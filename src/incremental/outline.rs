//! The definitions of a module, and what each of them refers to.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::environment::Environment;
use super::forms::head;
use super::scope::{Local, Scope, Scoped, inside_let};
use crate::load::Surroundings;
use crate::syntax::ast::{Definition, Expr, ExprKind, Module, Unit, UnitKind};

/// A module with an index of the names that its definitions mention. Each step of the translation
/// asks its questions of this.
pub struct Outline<'m> {
    /// The text that the module was parsed from.
    pub text: &'m str,
    pub module: &'m Module,
    pub surroundings: &'m Surroundings,
    pub environment: &'m Environment,
    /// The definitions at the top of the module, in order.
    pub definitions: Vec<&'m Definition>,
    /// For each of them, all that it mentions, directly or through others.
    mentions: FxHashMap<&'m str, BTreeSet<&'m str>>,
    /// Whether an INSTANCE without a name brings in operators that may read variables.
    imports_state: bool,
}

/// Stands among the mentions for a prime, an UNCHANGED or a subscript.
const PRIME: &str = "'";

/// Stands among the mentions for something whose definition is out of sight, and may use variables.
pub const UNSEEN: &str = "!";

/// Stands among the mentions for something that may have another value each time, although it names
/// no variable.
pub const VOLATILE: &str = "?";

impl<'m> Outline<'m> {
    /// The outline of `module`, which was parsed from `text`.
    pub fn new(
        text: &'m str,
        module: &'m Module,
        surroundings: &'m Surroundings,
        environment: &'m Environment,
    ) -> Self {
        let imports_state = module.units.iter().any(|unit| match &unit.kind {
            UnitKind::Instance { instance, .. } => {
                surroundings.modules_with_variables.contains(&instance.module.text)
            }
            _ => false,
        });
        let mut outline = Outline {
            text,
            module,
            surroundings,
            environment,
            definitions: module.units.iter().filter_map(Unit::definition).collect(),
            mentions: FxHashMap::default(),
            imports_state,
        };

        // Go on to a fixed point. Only after RECURSIVE can a second round find more.
        loop {
            let before = outline.mentions.clone();
            for definition in outline.definitions.clone() {
                let parts = definition.children().into_iter();
                let names = parts.flat_map(|part| outline.mentions(part)).collect();
                outline.mentions.insert(&definition.name.text, names);
            }
            if outline.mentions == before {
                return outline;
            }
        }
    }

    /// The definition of a name at the top of the module.
    pub fn definition(&self, name: &str) -> Option<&'m Definition> {
        self.definitions.iter().copied().find(|definition| definition.name.text == name)
    }

    /// The definition at the top of the module that an expression applies. Before it, its name may
    /// be a local one.
    pub fn applied(&self, used: &Expr) -> Option<&'m Definition> {
        let definition = self.definition(head(used.bare())?)?;
        (definition.span.end <= used.span.start).then_some(definition)
    }

    /// The definition at the top of the module that an expression applies, if its body is what the
    /// use means.
    pub fn unfolded(&self, used: &Expr) -> Option<&'m Definition> {
        let definition = self.applied(used)?;
        let name = &definition.name.text;
        let is_opaque = self.is_recursive(name) || self.environment.replaced.contains(name);
        (!is_opaque).then_some(definition)
    }

    /// The index of the unit that declares or defines a name.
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

    /// Whether an expression is this variable, and not a local name from before its declaration.
    pub fn is_use_of(&self, expr: &Expr, variable: &str) -> bool {
        let is_before = |unit: usize| self.module.units[unit].span.end <= expr.span.start;
        expr.as_name() == Some(variable) && self.unit_of(variable).is_some_and(is_before)
    }

    /// The arguments that `callers` give to the parameter at `index`. They are not known if its
    /// operator is passed around, or calls itself.
    pub fn arguments(
        &self,
        callers: &[Scoped<'m>],
        definition: &Definition,
        index: usize,
    ) -> Option<Vec<Scoped<'m>>> {
        if self.is_recursive(&definition.name.text) {
            return None;
        }

        let mut found = Vec::new();
        for (expr, scope) in callers {
            if let ExprKind::Apply(name, arguments) | ExprKind::Operator(name, arguments) =
                &expr.kind
                && name.text == definition.name.text
                && expr.span.start >= definition.span.end
            {
                found.push((arguments.get(index)?, scope.clone()));
            }
        }
        Some(found)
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
            if self.environment.stateful.contains(name) && self.is_imported(name) {
                found.insert(UNSEEN);
            }
            if self.environment.volatile.contains(name) {
                found.insert(VOLATILE);
            }
            if let Some(indirect) = self.mentions.get(name) {
                found.extend(indirect);
            }
        }
        found
    }

    /// The mentions of `expr`, and of all that its local names may stand for. A bound name stands
    /// only for a value. `all` is every expression in the module's definitions.
    pub fn deep_mentions(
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
                    None | Some(Local::Bound(_)) => continue,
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

    /// A variable that `expr` may read, or a phrase for what else may make its value change. What
    /// its local names stand for does not count.
    pub fn reads(&self, expr: &'m Expr) -> Option<&'m str> {
        self.mentions(expr).into_iter().find_map(|name| match name {
            UNSEEN => Some("an instance"),
            VOLATILE => Some("an operator that is no function of its arguments"),
            _ => self.is_variable(name).then_some(name),
        })
    }

    /// Whether a definition reads nothing that may change.
    pub fn is_constant(&self, definition: &'m Definition) -> bool {
        definition.children().iter().all(|part| self.reads(part).is_none())
    }

    /// Whether an expression has a prime, an UNCHANGED or a subscript, directly or not.
    pub fn is_primed(&self, expr: &'m Expr) -> bool {
        self.mentions(expr).contains(PRIME)
    }

    /// Whether the definition of a name has one of those.
    pub fn is_action(&self, name: &str) -> bool {
        self.depends_on(name, PRIME)
    }

    /// The definitions that an expression uses, directly or not.
    pub fn used_by(&self, expr: &'m Expr) -> Vec<&'m Definition> {
        let names = self.mentions(expr);
        let mut used = self.definitions.clone();
        used.retain(|definition| names.contains(definition.name.text.as_str()));
        used
    }

    /// The names of the definitions that an expression uses and that read a variable.
    pub fn definitions_over(&self, variable: &str, expr: &'m Expr) -> Vec<&'m str> {
        self.mentions(expr)
            .into_iter()
            .filter(|name| self.depends_on(name, variable))
            .collect()
    }

    fn is_recursive(&self, name: &str) -> bool {
        self.depends_on(name, name)
    }

    /// Whether the definition of `name` mentions `other`, directly or not.
    fn depends_on(&self, name: &str, other: &str) -> bool {
        self.mentions.get(name).is_some_and(|names| names.contains(other))
    }

    fn is_imported(&self, name: &str) -> bool {
        self.surroundings.names.iter().any(|known| known == name) && self.unit_of(name).is_none()
    }
}
