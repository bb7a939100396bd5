//! Which local names are in scope at each expression, and what they stand for.

use crate::syntax::ast::{Body, Definition, Expr, ExprKind, Name, Unit};

/// What a local name stands for.
#[derive(Clone, Copy)]
pub enum Local<'m> {
    /// A bound name, with its set unless it has none or is part of a tuple.
    Bound(Option<&'m Expr>),
    /// A parameter of a definition at the top of the module, with its position.
    Parameter(&'m Definition, usize),
    /// A definition of a LET that has no RECURSIVE.
    Let(&'m Definition),
    /// Any other, such as a parameter of a LAMBDA or of a definition in a LET.
    Unknown,
}

/// The local names that are in scope at some place.
pub type Scope<'m> = imbl::HashMap<&'m str, Local<'m>>;

/// An expression, and the scope at its place.
pub type Scoped<'m> = (&'m Expr, Scope<'m>);

/// Every expression in some definitions at the top of the module.
pub fn everything<'m>(definitions: &[&'m Definition]) -> Vec<Scoped<'m>> {
    let mut all: Vec<_> = definitions.iter().flat_map(|definition| parts_of(definition)).collect();
    let mut done = 0;
    while let Some((expr, scope)) = all.get(done) {
        all.extend(scoped_children(expr, scope));
        done += 1;
    }
    all
}

/// The expressions directly inside a definition at the top of the module.
pub fn parts_of(definition: &Definition) -> Vec<Scoped<'_>> {
    inside(definition, &Scope::new(), |index| Local::Parameter(definition, index))
}

/// The expressions directly inside a definition of a LET, seen from a place that uses it.
pub fn inside_let<'m>(definition: &'m Definition, scope: &Scope<'m>) -> Vec<Scoped<'m>> {
    inside(definition, &scope.without(definition.name.text.as_str()), |_| Local::Unknown)
}

/// The expressions directly inside `expr`.
pub fn scoped_children<'m>(expr: &'m Expr, outer: &Scope<'m>) -> Vec<Scoped<'m>> {
    let mut inner = outer.clone();
    for bound in expr.bounds() {
        let set = if bound.tuple { None } else { bound.set.as_ref() };
        inner.extend(bound.names.iter().map(|name| (name.text.as_str(), Local::Bound(set))));
    }

    match &expr.kind {
        ExprKind::Let(units, body) => return parts_of_let(units, body, inner),
        ExprKind::Lambda(names, _) => inner.extend(names.iter().map(unknown)),
        _ => {}
    }

    // The sets of the bounds are outside the scope of the bound names.
    let scoped = |child: &'m Expr| {
        let mut sets = expr.bounds().iter().flat_map(|bound| &bound.set);
        let is_set = sets.any(|set| set.span == child.span);
        (child, if is_set { outer.clone() } else { inner.clone() })
    };
    expr.children().into_iter().map(scoped).collect()
}

/// The expressions directly inside the definitions of a LET, and then its body.
fn parts_of_let<'m>(units: &'m [Unit], body: &'m Expr, mut scope: Scope<'m>) -> Vec<Scoped<'m>> {
    let definitions = || units.iter().filter_map(Unit::definition);
    let has_recursive = units.iter().any(|unit| unit.definition().is_none());

    // A name is unknown up to the end of its definition, so that no unfolding goes in a circle.
    scope.extend(definitions().map(|definition| unknown(&definition.name)));

    let mut parts = Vec::new();
    for definition in definitions() {
        parts.extend(inside(definition, &scope, |_| Local::Unknown));
        if !has_recursive {
            scope.insert(&definition.name.text, Local::Let(definition));
        }
    }
    parts.push((body, scope));
    parts
}

/// The expressions directly inside a definition, given what the parameter at each index stands for.
fn inside<'m>(
    definition: &'m Definition,
    outer: &Scope<'m>,
    local: impl Fn(usize) -> Local<'m>,
) -> Vec<Scoped<'m>> {
    let mut scope = outer.clone();
    for (index, parameter) in definition.parameters.iter().enumerate() {
        scope.insert(&parameter.name.text, local(index));
    }
    if let Body::Function(bounds, _) = &definition.body {
        scope.extend(bounds.iter().flat_map(|bound| &bound.names).map(unknown));
    }

    definition.children().into_iter().map(|child| (child, scope.clone())).collect()
}

fn unknown(name: &Name) -> (&str, Local<'_>) {
    (&name.text, Local::Unknown)
}
