//! Reads operands: literals, references, the forms in brackets, and the bounds inside them.

use num_bigint::BigInt;

use super::ast::{Bound, Expr, ExprKind, Key, Name, Selector, SelectorKind, Subscripted};
use super::grammar::{Pair, Parts, Rule, out_of_step};
use super::operators;
use super::precedence::bare_name;
use super::reader::{Parsed, Reader};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// Converting a numeral takes time quadratic in its length.
const MAX_DIGITS: usize = 10_000;

impl<'t> Reader<'t> {
    pub fn operand(&mut self, pair: Pair<'t>) -> Parsed<Expr> {
        let mut span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::reference => return self.reference(pair),
            Rule::number => number(pair.as_str(), span)?,
            Rule::string => ExprKind::String(unescape(Parts::of(pair).demand()?.as_str())),
            Rule::at => ExprKind::At,
            Rule::parentheses => ExprKind::Parenthesised(Box::new(self.parenthesised(pair)?)),
            Rule::braces => self.braces(Parts::of(pair))?,
            rule => {
                span = self.trimmed_span(&pair);
                match rule {
                    Rule::brackets => self.brackets(Parts::of(pair))?,
                    Rule::angles => self.angles(Parts::of(pair), span)?,
                    Rule::fair => self.fairness(Parts::of(pair), span)?,
                    _ => return Err(out_of_step()),
                }
            }
        };
        Ok(Expr { kind, span })
    }

    /// `left.field` or `left[index]`.
    pub fn select(&mut self, left: Expr, suffix: Pair<'t>) -> Parsed<Expr> {
        let span = left.span.to(self.span(&suffix));
        let kind = match self.key(suffix)? {
            Key::Field(name) => ExprKind::Field(Box::new(left), name),
            Key::Index(arguments) => ExprKind::Index(Box::new(left), arguments),
        };
        Ok(Expr { kind, span })
    }

    fn key(&mut self, pair: Pair<'t>) -> Parsed<Key> {
        Ok(match pair.as_rule() {
            Rule::dot => Key::Field(self.name(&Parts::of(pair).demand()?)),
            _ => Key::Index(self.arguments(pair)?),
        })
    }

    pub fn arguments(&mut self, pair: Pair<'t>) -> Parsed<Vec<Expr>> {
        pair.into_inner().map(|argument| self.argument(argument)).collect()
    }

    /// An expression, or an operator symbol on its own.
    pub fn argument(&mut self, pair: Pair<'t>) -> Parsed<Expr> {
        match pair.as_rule() {
            Rule::expr => self.expr(pair),
            _ => Ok(Expr {
                kind: ExprKind::Apply(self.name(&pair), Vec::new()),
                span: self.span(&pair),
            }),
        }
    }

    pub fn optional_arguments(&mut self, parts: &mut Parts<'t>) -> Parsed<Vec<Expr>> {
        parts
            .accept(Rule::arguments)
            .map_or(Ok(Vec::new()), |arguments| self.arguments(arguments))
    }

    /// The expressions at the front of `parts`.
    pub fn exprs(&mut self, parts: &mut Parts<'t>) -> Parsed<Vec<Expr>> {
        std::iter::from_fn(|| parts.accept(Rule::expr))
            .map(|pair| self.expr(pair))
            .collect()
    }

    fn parenthesised(&mut self, pair: Pair<'t>) -> Parsed<Expr> {
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        let inner = self.next_expr(&mut parts)?;
        match parts.next() {
            None => Ok(inner),
            Some(_) => Err(Diagnostic::new("parentheses hold one expression, not a list")
                .at(span)
                .help("a tuple is written `<<a, b>>`, and a set `{a, b}`")),
        }
    }

    fn reference(&mut self, pair: Pair<'t>) -> Parsed<Expr> {
        let mut parts = Parts::of(pair);
        let head = parts.demand()?;
        let name = self.name(&head);
        let span = parts.peek().filter(|next| next.as_rule() == Rule::arguments);
        let mut span = span.map_or(name.span, |arguments| name.span.to(self.span(arguments)));
        let arguments = self.optional_arguments(&mut parts)?;
        let kind = match head.as_rule() {
            Rule::step_reference if arguments.is_empty() => SelectorKind::Step(name),
            Rule::step_reference => {
                return Err(Diagnostic::new("a proof step takes no arguments").at(span));
            }
            _ if parts.peek().is_none() => {
                return Ok(Expr { kind: ExprKind::Apply(name, arguments), span });
            }
            _ => SelectorKind::Name(name, arguments),
        };

        let mut path = vec![Selector { kind, span }];
        for pair in parts {
            let selector = self.selector(pair)?;
            span = span.to(selector.span);
            path.push(selector);
        }
        Ok(Expr { kind: ExprKind::Path(path), span })
    }

    fn selector(&mut self, pair: Pair<'t>) -> Parsed<Selector> {
        let span = self.trimmed_span(&pair);
        let mut parts = Parts::of(pair);
        let first = parts.demand()?;
        let kind = match first.as_rule() {
            Rule::arguments => SelectorKind::Arguments(self.arguments(first)?),
            Rule::position => SelectorKind::Position(
                first
                    .as_str()
                    .parse()
                    .map_err(|_| Diagnostic::new("no expression has this many parts").at(span))?,
            ),
            Rule::left => SelectorKind::Left,
            Rule::right => SelectorKind::Right,
            Rule::at => SelectorKind::At,
            Rule::whole => SelectorKind::Colon,
            _ => SelectorKind::Name(self.name(&first), self.optional_arguments(&mut parts)?),
        };
        Ok(Selector { kind, span })
    }

    fn braces(&mut self, mut parts: Parts<'t>) -> Parsed<ExprKind> {
        let Some(first) = parts.next() else { return Ok(ExprKind::Set(Vec::new())) };
        if let Some(filter) = parts.accept(Rule::filter) {
            let bound = self.expr_as_bound(first)?;
            return Ok(ExprKind::Filter(
                Box::new(bound),
                Box::new(self.next_expr(&mut Parts::of(filter))?),
            ));
        }

        let first = self.expr(first)?;
        if let Some(map) = parts.accept(Rule::map) {
            return Ok(ExprKind::Map(Box::new(first), self.bounds_with_sets(&mut Parts::of(map))?));
        }

        let rest = parts.map(|element| self.expr(element));
        Ok(ExprKind::Set(std::iter::once(Ok(first)).chain(rest).collect::<Parsed<_>>()?))
    }

    fn brackets(&mut self, mut parts: Parts<'t>) -> Parsed<ExprKind> {
        let first = parts.accept(Rule::expr);
        let form = parts.demand()?;
        let rule = form.as_rule();
        let mut parts = Parts::of(form);
        Ok(match (rule, first) {
            (Rule::record, _) => ExprKind::Record(self.fields(parts)?),
            (Rule::record_set, _) => ExprKind::RecordSet(self.fields(parts)?),
            (Rule::function, first) => {
                let mut bounds =
                    Vec::from_iter(first.map(|first| self.expr_as_bound(first)).transpose()?);
                bounds.extend(self.bounds_with_sets(&mut parts)?);
                ExprKind::Function(bounds, Box::new(self.next_expr(&mut parts)?))
            }
            (Rule::range, Some(domain)) => ExprKind::FunctionSet(
                Box::new(self.expr(domain)?),
                Box::new(self.next_expr(&mut parts)?),
            ),
            (Rule::except, Some(function)) => ExprKind::Except(
                Box::new(self.expr(function)?),
                parts
                    .skip(1)
                    .map(|update| self.update(Parts::of(update)))
                    .collect::<Parsed<_>>()?,
            ),
            (Rule::subscript, Some(action)) => {
                subscripted(Subscripted::Square, self.expr(action)?, self.whole_run(parts)?)
            }
            _ => return Err(out_of_step()),
        })
    }

    fn fields(&mut self, mut parts: Parts<'t>) -> Parsed<Vec<(Name, Expr)>> {
        let mut fields = Vec::new();
        while let Some(field) = parts.next() {
            fields.push((self.name(&field), self.next_expr(&mut parts)?));
        }
        Ok(fields)
    }

    fn update(&mut self, mut parts: Parts<'t>) -> Parsed<(Vec<Key>, Expr)> {
        let mut path = Vec::new();
        while !parts.is_at(Rule::expr) {
            path.push(self.key(parts.demand()?)?);
        }
        Ok((path, self.next_expr(&mut parts)?))
    }

    fn angles(&mut self, mut parts: Parts<'t>, span: Span) -> Parsed<ExprKind> {
        let items = self.exprs(&mut parts)?;
        let Some(subscript) = parts.next() else { return Ok(ExprKind::Tuple(items)) };
        let action = only(items)
            .ok_or_else(|| Diagnostic::new("`<<A>>_v` takes exactly one action").at(span))?;
        Ok(subscripted(Subscripted::Angle, action, self.expr(subscript)?))
    }

    fn fairness(&mut self, mut parts: Parts<'t>, span: Span) -> Parsed<ExprKind> {
        let keyword = parts.demand()?.as_str();
        let mut subscript = self.expr(parts.demand()?)?;
        let action = match parts.next() {
            Some(action) => self.parenthesised(action)?,
            None => take_last_argument(&mut subscript).ok_or_else(|| {
                Diagnostic::new(format!(
                    "`{keyword}` needs a subscript and then one action in parentheses"
                ))
                .at(span)
                .help(format!("write it as `{keyword}vars(Action)`"))
            })?,
        };

        let form = if keyword == "WF_" {
            Subscripted::WeakFairness
        } else {
            Subscripted::StrongFairness
        };
        Ok(subscripted(form, action, subscript))
    }

    /// The bounds at the front of `parts`: each with a set, or a lone list of names without one.
    pub fn bounds(&mut self, parts: &mut Parts<'t>) -> Parsed<Vec<Bound>> {
        let pairs = std::iter::from_fn(|| parts.accept(Rule::bound));
        let bounds = pairs.map(|pair| self.bound(pair)).collect::<Parsed<Vec<_>>>()?;
        if bounds.len() > 1 {
            with_sets(bounds)
        } else {
            Ok(bounds)
        }
    }

    pub fn bounds_with_sets(&mut self, parts: &mut Parts<'t>) -> Parsed<Vec<Bound>> {
        with_sets(self.bounds(parts)?)
    }

    /// The bound of a CHOOSE.
    pub fn single_bound(&mut self, pair: Pair<'t>) -> Parsed<Bound> {
        let bound = self.bound(pair)?;
        match bound.names.get(1) {
            Some(second) if !bound.tuple => Err(Diagnostic::new("CHOOSE binds one name")
                .at(second.span)
                .help("choose a tuple: `CHOOSE <<x, y>> \\in S \\X T : ...`")),
            _ => Ok(bound),
        }
    }

    fn bound(&mut self, pair: Pair<'t>) -> Parsed<Bound> {
        let mut parts = Parts::of(pair);
        let (names, tuple) = match parts.accept(Rule::pattern) {
            Some(pattern) => (self.names(&mut Parts::of(pattern)), true),
            None => (self.names(&mut parts), false),
        };
        Ok(Bound {
            names,
            tuple,
            set: parts.next().map(|set| self.expr(set)).transpose()?,
        })
    }

    /// The `x \in S` that opens a filter or a function, which the grammar had to take for an
    /// expression.
    fn expr_as_bound(&mut self, pair: Pair<'t>) -> Parsed<Bound> {
        let span = self.trimmed_span(&pair);
        let malformed = || {
            Diagnostic::new("expected `x \\in S` or a field name before `|->`")
                .at(span)
                .help("a function is written `[x \\in S |-> e]`, and a record `[field |-> e]`")
        };
        let mut run = Parts::of(pair);
        let target = run.demand()?;
        let membership = run
            .accept(Rule::infix)
            .is_some_and(|infix| operators::infix(infix.as_str()).name == "\\in");
        if !membership || !matches!(target.as_rule(), Rule::reference | Rule::angles) {
            return Err(malformed());
        }

        let target = self.operand(target)?;
        let (items, tuple) = match target.kind {
            ExprKind::Tuple(items) if !items.is_empty() => (items, true),
            _ => (vec![target], false),
        };
        let names =
            items.into_iter().map(bare_name).collect::<Option<_>>().ok_or_else(malformed)?;
        Ok(Bound { names, tuple, set: Some(self.whole_run(run)?) })
    }
}

fn with_sets(bounds: Vec<Bound>) -> Parsed<Vec<Bound>> {
    match bounds
        .iter()
        .find(|bound| bound.set.is_none())
        .and_then(|bound| bound.names.last())
    {
        Some(Name { text, span }) => {
            Err(Diagnostic::new(format!("`{text}` needs a set to range over"))
                .at(*span)
                .help(format!("write `{text} \\in S`")))
        }
        None => Ok(bounds),
    }
}

fn subscripted(form: Subscripted, action: Expr, subscript: Expr) -> ExprKind {
    ExprKind::Subscripted {
        form,
        action: Box::new(action),
        subscript: Box::new(subscript),
    }
}

/// Splits the `v(A)` of `WF_v(A)`.
fn take_last_argument(reference: &mut Expr) -> Option<Expr> {
    let (name, arguments) = match &mut reference.kind {
        ExprKind::Apply(name, arguments) => (name, arguments),
        ExprKind::Path(path) => match path.last_mut()? {
            Selector { kind: SelectorKind::Name(name, arguments), span } => {
                *span = name.span;
                (name, arguments)
            }
            _ => return None,
        },
        _ => return None,
    };
    reference.span = reference.span.to(name.span);
    only(std::mem::take(arguments))
}

fn only(mut exprs: Vec<Expr>) -> Option<Expr> {
    exprs.pop().filter(|_| exprs.is_empty())
}

fn number(text: &str, span: Span) -> Parsed<ExprKind> {
    if text.len() > MAX_DIGITS {
        return Err(Diagnostic::new(format!(
            "this number is longer than the limit of {MAX_DIGITS} digits"
        ))
        .at(span));
    }

    if text.contains('.') {
        return Ok(ExprKind::Decimal(text.to_owned()));
    }

    let (digits, radix) = match text.as_bytes() {
        [b'\\', b'b' | b'B', digits @ ..] => (digits, 2),
        [b'\\', b'o' | b'O', digits @ ..] => (digits, 8),
        [b'\\', _, digits @ ..] => (digits, 16),
        digits => (digits, 10),
    };
    BigInt::parse_bytes(digits, radix)
        .map(ExprKind::Integer)
        .ok_or_else(out_of_step)
}

/// A backslash that starts no escape stands for itself, as in `"\*"`.
fn unescape(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            None => result.push(character),
            Some('n') => result.push('\n'),
            Some('r') => result.push('\r'),
            Some('t') => result.push('\t'),
            Some('f') => result.push('\u{C}'),
            Some(escaped @ ('"' | '\\')) => result.push(escaped),
            Some(other) => result.extend(['\\', other]),
        }
    }
    result
}
