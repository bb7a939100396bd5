//! Which local names are in scope at each expression, and what they stand for.

use crate::syntax::ast::{Body, Definition, Expr, ExprKind, Name, Unit};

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

pub type Scoped<'m> = (&'m Expr, Scope<'m>);

/// The expressions directly inside a definition at the top of the module, each with its scope.
pub fn parts_of(definition: &Definition) -> Vec<(&Expr, Scope<'_>)> {
    let parameter = |index| Local::Parameter(definition, index);
    inside(definition, &Scope::new(), parameter)
}

/// The same for a definition of a LET, seen from a place that uses it.
pub fn inside_let<'m>(definition: &'m Definition, scope: &Scope<'m>) -> Vec<Scoped<'m>> {
    inside(definition, &scope.without(definition.name.text.as_str()), |_| Local::Unknown)
}

fn inside<'m>(
    definition: &'m Definition,
    outer: &Scope<'m>,
    local: impl Fn(usize) -> Local<'m>,
) -> Vec<(&'m Expr, Scope<'m>)> {
    let mut scope = outer.clone();
    scope.extend(
        definition
            .parameters
            .iter()
            .enumerate()
            .map(|(index, found)| (found.name.text.as_str(), local(index))),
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

    let is_set = |child: &Expr| {
        expr.bounds()
            .iter()
            .flat_map(|bound| &bound.set)
            .any(|set| set.span == child.span)
    };
    expr.children()
        .into_iter()
        .map(|child| (child, if is_set(child) { outer } else { &inner }.clone()))
        .collect()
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
