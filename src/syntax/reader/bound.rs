//! Reads bounds: the `x \in S` of a quantifier, a CHOOSE, or a set or function constructor.

use super::{Reader, bare_names};
use crate::base::diagnostic::Diagnostic;
use crate::syntax::ast::{Bound, ExprKind, Name};
use crate::syntax::grammar::{Pair, Parsed, Parts, Rule};
use crate::syntax::operators;

impl<'t> Reader<'t> {
    /// The bounds at the front of `parts`: each with a set, or a lone list of names without one.
    pub fn bounds(&mut self, parts: &mut Parts<'t>) -> Parsed<Vec<Bound>> {
        let mut bounds = Vec::new();
        while let Some(pair) = parts.accept(Rule::bound) {
            bounds.push(self.bound(pair)?);
        }
        if bounds.len() > 1 {
            require_sets(&bounds)?;
        }
        Ok(bounds)
    }

    /// The bounds at the front of `parts`, where even a lone one must have a set.
    pub fn bounds_with_sets(&mut self, parts: &mut Parts<'t>) -> Parsed<Vec<Bound>> {
        let bounds = self.bounds(parts)?;
        require_sets(&bounds)?;
        Ok(bounds)
    }

    /// The bound of a CHOOSE, which has one name or one tuple of names.
    pub fn single_bound(&mut self, pair: Pair<'t>) -> Parsed<Bound> {
        let bound = self.bound(pair)?;
        if let Some(second) = bound.names.get(1)
            && !bound.tuple
        {
            return Err(Diagnostic::new("CHOOSE binds one name")
                .at(second.span)
                .help("choose a tuple: `CHOOSE <<x, y>> \\in S \\X T : ...`"));
        }
        Ok(bound)
    }

    fn bound(&mut self, pair: Pair<'t>) -> Parsed<Bound> {
        let mut parts = Parts::of(pair);
        let pattern = parts.accept(Rule::pattern);
        let tuple = pattern.is_some();
        let names = match pattern {
            Some(pattern) => self.names(&mut Parts::of(pattern)),
            None => self.names(&mut parts),
        };
        let set = self.optional_expr(&mut parts)?;
        Ok(Bound { names, tuple, set })
    }

    /// The `x \in S` that opens a filter or a function, which the grammar had to take for an
    /// expression.
    pub fn expr_as_bound(&mut self, pair: Pair<'t>) -> Parsed<Bound> {
        let span = self.trimmed_span(&pair);
        let malformed = || {
            Diagnostic::new("expected `x \\in S` or a field name before `|->`")
                .at(span)
                .help("a function is written `[x \\in S |-> e]`, and a record `[field |-> e]`")
        };

        let mut run = Parts::of(pair);
        let target = run.demand()?;
        let infix = run.accept(Rule::infix);
        let is_membership =
            infix.is_some_and(|infix| operators::infix(infix.as_str()).name == "\\in");
        if !is_membership || !matches!(target.as_rule(), Rule::reference | Rule::angles) {
            return Err(malformed());
        }

        let target = self.operand(target)?;
        let (items, tuple) = match target.kind {
            ExprKind::Tuple(items) if !items.is_empty() => (items, true),
            _ => (vec![target], false),
        };
        let names = bare_names(items).ok_or_else(malformed)?;

        let set = self.whole_run(run)?;
        Ok(Bound { names, tuple, set: Some(set) })
    }
}

/// Fails at the first bound that has no set.
fn require_sets(bounds: &[Bound]) -> Parsed<()> {
    if let Some(unbounded) = bounds.iter().find(|bound| bound.set.is_none())
        && let Some(Name { text, span }) = unbounded.names.last()
    {
        return Err(Diagnostic::new(format!("`{text}` needs a set to range over"))
            .at(*span)
            .help(format!("write `{text} \\in S`")));
    }
    Ok(())
}
