//! What a module's definitions refer to, and which names are in scope at each expression.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Surroundings;
use crate::syntax::ast::{Body, Definition, Expr, ExprKind, Junction, Module, Name, Subscripted, Unit, UnitKind};

pub struct Outline<'m> {
    pub text: &'m str,
    pub module: &'m Module,
    pub surroundings: &'m Surroundings,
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
const UNSEEN: &str = "!";

#[derive(Clone, Copy)]
pub enum Local<'m> {
    /// With its set, unless it has none or is part of a tuple.
    Bound(Option<&'m Expr>),
    /// Of a definition at the top of the module, with its position.
    Parameter(&'m Definition, usize),
    Let(&'m Definition),
    /// A parameter of a LET or a LAMBDA.
    Unknown,
}

pub type Scope<'m> = imbl::HashMap<&'m str, Local<'m>>;

impl<'m> Outline<'m> {
    pub fn new(text: &'m str, module: &'m Module, surroundings: &'m Surroundings) -> Self {
        let definitions = module.units.iter().filter_map(Unit::definition).collect();
        let imports_state = module.units.iter().any(|unit| {
            matches!(&unit.kind, UnitKind::Instance { instance, .. }
                if surroundings.modules_with_variables.contains(&instance.module.text))
        });
        let mut outline =
            Outline { text, module, surroundings, definitions, mentions: FxHashMap::default(), imports_state };
        // A second round is needed only after RECURSIVE.
        loop {
            let before = outline.mentions.clone();
            for definition in outline.definitions.clone() {
                let all = definition.children().into_iter().flat_map(|child| outline.mentions(child)).collect();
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

    /// The names in `expr`, and in the definitions that it uses.
    pub fn mentions(&self, expr: &'m Expr) -> BTreeSet<&'m str> {
        let mut found = BTreeSet::new();
        for part in expr.descendants() {
            let name = match &part.kind {
                ExprKind::Operator(name, _) if name.text == "UNCHANGED" => PRIME,
                ExprKind::Subscripted { .. } => PRIME,
                ExprKind::Apply(name, _) if self.is_imported(&name.text) => UNSEEN,
                ExprKind::Apply(name, _) | ExprKind::Operator(name, _) => &name.text,
                ExprKind::Path(_) => UNSEEN,
                _ => continue,
            };
            found.insert(name);
            found.extend(self.mentions.get(name).into_iter().flatten());
        }
        found
    }

    fn is_imported(&self, name: &str) -> bool {
        self.imports_state && self.surroundings.names.iter().any(|known| known == name) && self.unit_of(name).is_none()
    }

    /// The unit that declares or defines a name.
    pub fn unit_of(&self, name: &str) -> Option<usize> {
        self.module.units.iter().position(|unit| match &unit.kind {
            UnitKind::Variables(names) => names.iter().any(|declared| declared.text == name),
            UnitKind::Constants(signatures) => signatures.iter().any(|declared| declared.name.text == name),
            _ => unit.definition().is_some_and(|definition| definition.name.text == name),
        })
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.surroundings.variables.iter().any(|variable| variable == name)
    }

    /// A variable that `expr` may read, apart from any that its local names stand for.
    pub fn reads(&self, expr: &'m Expr) -> Option<&'m str> {
        let variable = self.mentions(expr).into_iter().find(|name| self.is_variable(name) || *name == UNSEEN);
        variable.map(|name| if name == UNSEEN { "an instance" } else { name })
    }

    pub fn is_action(&self, name: &str) -> bool {
        self.mentions.get(name).is_some_and(|names| names.contains(PRIME))
    }

    pub fn is_recursive(&self, name: &str) -> bool {
        self.mentions.get(name).is_some_and(|names| names.contains(name))
    }

    pub fn is_out_of_sight(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Apply(name, _) => self.is_imported(&name.text),
            kind => matches!(kind, ExprKind::Path(_)),
        }
    }

    /// The definitions that an expression uses, directly or not.
    pub fn used_by(&self, expr: &'m Expr) -> Vec<&'m Definition> {
        let names = self.mentions(expr);
        self.definitions.iter().copied().filter(|definition| names.contains(definition.name.text.as_str())).collect()
    }

    /// The conjuncts of a formula, looking into definitions without parameters.
    pub fn deep_conjuncts(&self, expr: &'m Expr) -> Vec<&'m Expr> {
        let inner = |part: &'m Expr| {
            let name = part.as_name().filter(|name| !self.is_recursive(name));
            name.and_then(|name| body(self.definition(name)?)).map_or(vec![part], |body| self.deep_conjuncts(body))
        };
        conjuncts(expr).into_iter().flat_map(inner).collect()
    }

    /// The conjuncts of the initial predicate, and the next-state action: from `Spec`, or else `Init` and `Next`, or
    /// else the first formula shaped like a specification.
    pub fn behaviour(&self) -> Option<(Vec<&'m Expr>, &'m Expr)> {
        let named = |name| body(self.definition(name)?);
        let whole = |spec: &'m Expr| {
            let parts = self.deep_conjuncts(spec);
            let next = parts.iter().find_map(|part| match part.as_operator()? {
                ("[]", [Expr { kind: ExprKind::Subscripted { form: Subscripted::Square, action, .. }, .. }]) => {
                    Some(action)
                }
                _ => None,
            })?;
            let init: Vec<_> = parts.into_iter().filter(|part| !self.mentions(part).contains(PRIME)).collect();
            (!init.is_empty()).then_some((init, &**next))
        };
        (named("Spec").and_then(whole))
            .or_else(|| Some((self.deep_conjuncts(named("Init")?), named("Next")?)))
            .or_else(|| self.definitions.iter().find_map(|definition| whole(body(definition)?)))
    }
}

pub fn body(definition: &Definition) -> Option<&Expr> {
    if let Body::Operator(body) = &definition.body { Some(body) } else { None }
}

pub fn conjuncts(expr: &Expr) -> Vec<&Expr> {
    match &expr.bare().kind {
        ExprKind::Junction(Junction::And, parts) => parts.iter().flat_map(conjuncts).collect(),
        _ => operands("/\\", expr).map_or(vec![expr], |parts| parts.iter().flat_map(conjuncts).collect()),
    }
}

/// The parts of `a \cup b \cup c`.
pub fn unions(expr: &Expr) -> Vec<&Expr> {
    operands("\\cup", expr).map_or(vec![expr], |parts| parts.iter().flat_map(unions).collect())
}

pub fn operands<'m>(symbol: &str, expr: &'m Expr) -> Option<&'m [Expr]> {
    expr.as_operator().filter(|(found, _)| *found == symbol).map(|(_, operands)| operands)
}

pub fn is_empty_set(expr: &Expr) -> bool {
    matches!(&expr.bare().kind, ExprKind::Set(elements) if elements.is_empty())
}

/// The expressions directly inside a definition at the top of the module, each with its scope.
pub fn parts_of(definition: &Definition) -> Vec<(&Expr, Scope<'_>)> {
    let parameter = |index| Local::Parameter(definition, index);
    inside(definition, &Scope::new(), parameter)
}

fn inside<'m>(
    definition: &'m Definition,
    outer: &Scope<'m>,
    local: impl Fn(usize) -> Local<'m>,
) -> Vec<(&'m Expr, Scope<'m>)> {
    let mut scope = outer.clone();
    scope.extend(
        definition.parameters.iter().enumerate().map(|(index, found)| (found.name.text.as_str(), local(index))),
    );
    if let Body::Function(bounds, _) = &definition.body {
        scope.extend(bounds.iter().flat_map(|bound| &bound.names).map(unknown));
    }
    definition.children().into_iter().map(|child| (child, scope.clone())).collect()
}

fn unknown(name: &Name) -> (&str, Local<'_>) {
    (&name.text, Local::Unknown)
}

/// The expressions directly inside `expr`, each with its scope.
pub fn scoped_children<'m>(expr: &'m Expr, outer: &Scope<'m>) -> Vec<(&'m Expr, Scope<'m>)> {
    let mut inner = outer.clone();
    for bound in expr.bounds() {
        let local = Local::Bound(bound.set.as_ref().filter(|_| !bound.tuple));
        inner.extend(bound.names.iter().map(|name| (name.text.as_str(), local)));
    }
    match &expr.kind {
        ExprKind::Lambda(names, _) => inner.extend(names.iter().map(unknown)),
        ExprKind::Let(units, body) => {
            let mut children = Vec::new();
            let recursive = units.iter().any(|unit| unit.definition().is_none());
            let definitions = || units.iter().filter_map(Unit::definition);
            inner.extend(definitions().map(|found| unknown(&found.name)));
            for definition in definitions() {
                children.extend(inside(definition, &inner, |_| Local::Unknown));
                if !recursive {
                    inner.insert(&definition.name.text, Local::Let(definition));
                }
            }
            children.push((body, inner));
            return children;
        }
        _ => {}
    }
    let is_set = |child: &Expr| expr.bounds().iter().flat_map(|bound| &bound.set).any(|set| set.span == child.span);
    expr.children().into_iter().map(|child| (child, if is_set(child) { outer } else { &inner }.clone())).collect()
}

/// Every expression in some definitions, with its scope.
pub fn everything<'m>(definitions: &[&'m Definition]) -> Vec<(&'m Expr, Scope<'m>)> {
    let mut all: Vec<_> = definitions.iter().flat_map(|definition| parts_of(definition)).collect();
    let mut done = 0;
    while let Some((expr, scope)) = all.get(done) {
        all.extend(scoped_children(expr, scope));
        done += 1;
    }
    all
}
