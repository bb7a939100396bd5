//! Reads operands: literals, references, and the forms in brackets of each kind.

use super::{Reader, literal};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Key, Name, Selector, SelectorKind, Subscripted};
use crate::syntax::grammar::{Pair, Parsed, Parts, Rule, grammar_mismatch};

impl<'t> Reader<'t> {
    /// An expression that has no operator outside its brackets.
    pub fn operand(&mut self, pair: Pair<'t>) -> Parsed<Expr> {
        let rule = pair.as_rule();
        let span = match rule {
            // These may end with a subscript, which takes the spaces after it.
            Rule::brackets | Rule::angles | Rule::fair => self.trimmed_span(&pair),
            _ => self.span(&pair),
        };

        let kind = match rule {
            Rule::reference => return self.reference(pair),
            Rule::number => literal::number(pair.as_str(), span)?,
            Rule::string => {
                let text = Parts::of(pair).demand()?;
                ExprKind::String(literal::unescape(text.as_str()))
            }
            Rule::at => ExprKind::At,
            Rule::parentheses => ExprKind::Parenthesised(Box::new(self.parenthesised(pair)?)),
            Rule::braces => self.braces(Parts::of(pair))?,
            Rule::brackets => self.brackets(Parts::of(pair))?,
            Rule::angles => self.angles(Parts::of(pair), span)?,
            Rule::fair => self.fairness(Parts::of(pair), span)?,
            _ => return Err(grammar_mismatch()),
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

    /// `.field` or `[index]`.
    fn key(&mut self, pair: Pair<'t>) -> Parsed<Key> {
        if pair.as_rule() == Rule::dot {
            let field = Parts::of(pair).demand()?;
            Ok(Key::Field(self.name(&field)))
        } else {
            Ok(Key::Index(self.arguments(pair)?))
        }
    }

    /// The arguments inside a pair of brackets.
    pub fn arguments(&mut self, pair: Pair<'t>) -> Parsed<Vec<Expr>> {
        pair.into_inner().map(|argument| self.argument(argument)).collect()
    }

    /// An expression, or an operator symbol on its own.
    pub fn argument(&mut self, pair: Pair<'t>) -> Parsed<Expr> {
        if pair.as_rule() == Rule::expr {
            return self.expr(pair);
        }
        let kind = ExprKind::Apply(self.name(&pair), Vec::new());
        Ok(Expr { kind, span: self.span(&pair) })
    }

    /// The arguments in the parentheses at the front of `parts`, if there are any.
    pub fn optional_arguments(&mut self, parts: &mut Parts<'t>) -> Parsed<Vec<Expr>> {
        match parts.accept(Rule::arguments) {
            Some(arguments) => self.arguments(arguments),
            None => Ok(Vec::new()),
        }
    }

    /// The `e` of `(e)`.
    fn parenthesised(&mut self, pair: Pair<'t>) -> Parsed<Expr> {
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        let inner = self.next_expr(&mut parts)?;
        if parts.next().is_some() {
            return Err(Diagnostic::new("parentheses hold one expression, not a list")
                .at(span)
                .help("a tuple is written `<<a, b>>`, and a set `{a, b}`"));
        }
        Ok(inner)
    }

    /// `x`, `F(a, b)`, or a path such as `I(a)!F!2` or `<1>a`.
    fn reference(&mut self, pair: Pair<'t>) -> Parsed<Expr> {
        let mut parts = Parts::of(pair);
        let head = parts.demand()?;
        let name = self.name(&head);

        let mut span = name.span;
        let mut arguments = Vec::new();
        if let Some(pair) = parts.accept(Rule::arguments) {
            span = span.to(self.span(&pair));
            arguments = self.arguments(pair)?;
        }

        let kind = match head.as_rule() {
            Rule::step_reference if arguments.is_empty() => SelectorKind::Step(name),
            Rule::step_reference => {
                return Err(Diagnostic::new("a proof step takes no arguments").at(span));
            }
            // A name with no `!` after it is no path.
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

    /// What follows one `!` of a path.
    fn selector(&mut self, pair: Pair<'t>) -> Parsed<Selector> {
        let span = self.trimmed_span(&pair);
        let mut parts = Parts::of(pair);
        let first = parts.demand()?;
        let kind = match first.as_rule() {
            Rule::arguments => SelectorKind::Arguments(self.arguments(first)?),
            Rule::position => {
                let Ok(position) = first.as_str().parse() else {
                    return Err(Diagnostic::new("no expression has this many parts").at(span));
                };
                SelectorKind::Position(position)
            }
            Rule::left => SelectorKind::Left,
            Rule::right => SelectorKind::Right,
            Rule::at => SelectorKind::At,
            Rule::whole => SelectorKind::Colon,
            _ => SelectorKind::Name(self.name(&first), self.optional_arguments(&mut parts)?),
        };
        Ok(Selector { kind, span })
    }

    /// `{a, b}`, `{x \in S : p}` or `{e : x \in S}`.
    fn braces(&mut self, mut parts: Parts<'t>) -> Parsed<ExprKind> {
        let Some(first) = parts.next() else { return Ok(ExprKind::Set(Vec::new())) };

        if let Some(filter) = parts.accept(Rule::filter) {
            let bound = self.expr_as_bound(first)?;
            let condition = self.next_expr(&mut Parts::of(filter))?;
            return Ok(ExprKind::Filter(Box::new(bound), Box::new(condition)));
        }

        let first = self.expr(first)?;
        if let Some(map) = parts.accept(Rule::map) {
            let bounds = self.bounds_with_sets(&mut Parts::of(map))?;
            return Ok(ExprKind::Map(Box::new(first), bounds));
        }

        let mut elements = vec![first];
        for element in parts {
            elements.push(self.expr(element)?);
        }
        Ok(ExprKind::Set(elements))
    }

    /// A form in square brackets. The grammar gives the expression that it starts with, if any,
    /// apart from the rest, which tells the form.
    fn brackets(&mut self, mut parts: Parts<'t>) -> Parsed<ExprKind> {
        let first = parts.accept(Rule::expr);
        let form = parts.demand()?;
        let rule = form.as_rule();
        let mut rest = Parts::of(form);

        match (rule, first) {
            (Rule::record, _) => Ok(ExprKind::Record(self.fields(rest)?)),
            (Rule::record_set, _) => Ok(ExprKind::RecordSet(self.fields(rest)?)),
            (Rule::function, first) => {
                let mut bounds = Vec::new();
                if let Some(first) = first {
                    bounds.push(self.expr_as_bound(first)?);
                }
                bounds.extend(self.bounds_with_sets(&mut rest)?);
                let body = self.next_expr(&mut rest)?;
                Ok(ExprKind::Function(bounds, Box::new(body)))
            }
            (Rule::range, Some(domain)) => {
                let domain = self.expr(domain)?;
                let range = self.next_expr(&mut rest)?;
                Ok(ExprKind::FunctionSet(Box::new(domain), Box::new(range)))
            }
            (Rule::except, Some(function)) => {
                let function = self.expr(function)?;
                rest.accept(Rule::EXCEPT);
                let updates = rest.map(|update| self.update(update)).collect::<Parsed<_>>()?;
                Ok(ExprKind::Except(Box::new(function), updates))
            }
            (Rule::subscript, Some(action)) => {
                let action = self.expr(action)?;
                let subscript = self.whole_run(rest)?;
                Ok(subscripted(Subscripted::Square, action, subscript))
            }
            _ => Err(grammar_mismatch()),
        }
    }

    /// The fields of a record, or of a set of records.
    fn fields(&mut self, mut parts: Parts<'t>) -> Parsed<Vec<(Name, Expr)>> {
        let mut fields = Vec::new();
        while let Some(field) = parts.next() {
            fields.push((self.name(&field), self.next_expr(&mut parts)?));
        }
        Ok(fields)
    }

    /// One `![a].b = e` of an EXCEPT.
    fn update(&mut self, pair: Pair<'t>) -> Parsed<(Vec<Key>, Expr)> {
        let mut parts = Parts::of(pair);
        let mut path = Vec::new();
        while !parts.is_at(Rule::expr) {
            path.push(self.key(parts.demand()?)?);
        }
        Ok((path, self.next_expr(&mut parts)?))
    }

    /// `<<a, b>>` or `<<A>>_v`.
    fn angles(&mut self, mut parts: Parts<'t>, span: Span) -> Parsed<ExprKind> {
        let items = self.exprs(&mut parts)?;
        let Some(subscript) = parts.next() else { return Ok(ExprKind::Tuple(items)) };
        let Some(action) = only(items) else {
            return Err(Diagnostic::new("`<<A>>_v` takes exactly one action").at(span));
        };
        Ok(subscripted(Subscripted::Angle, action, self.expr(subscript)?))
    }

    /// `WF_v(A)` or `SF_v(A)`.
    fn fairness(&mut self, mut parts: Parts<'t>, span: Span) -> Parsed<ExprKind> {
        let keyword = parts.demand()?.as_str();
        let form = if keyword == "WF_" {
            Subscripted::WeakFairness
        } else {
            Subscripted::StrongFairness
        };

        let mut subscript = self.expr(parts.demand()?)?;
        let action = match parts.next() {
            Some(action) => self.parenthesised(action)?,
            None => take_last_argument(&mut subscript).ok_or_else(|| no_action(keyword, span))?,
        };
        Ok(subscripted(form, action, subscript))
    }
}

fn subscripted(form: Subscripted, action: Expr, subscript: Expr) -> ExprKind {
    ExprKind::Subscripted {
        form,
        action: Box::new(action),
        subscript: Box::new(subscript),
    }
}

/// Takes the `A` out of the `v(A)` of `WF_v(A)`, which the grammar reads as one reference.
fn take_last_argument(reference: &mut Expr) -> Option<Expr> {
    let (name, arguments) = match &mut reference.kind {
        ExprKind::Apply(name, arguments) => (name, arguments),
        ExprKind::Path(path) => {
            let last = path.last_mut()?;
            let SelectorKind::Name(name, arguments) = &mut last.kind else { return None };
            last.span = name.span;
            (name, arguments)
        }
        _ => return None,
    };
    reference.span = reference.span.to(name.span);
    only(std::mem::take(arguments))
}

/// The expression in a list of exactly one.
fn only(mut exprs: Vec<Expr>) -> Option<Expr> {
    if exprs.len() == 1 { exprs.pop() } else { None }
}

fn no_action(keyword: &str, span: Span) -> Diagnostic {
    Diagnostic::new(format!("`{keyword}` needs a subscript and then one action in parentheses"))
        .at(span)
        .help(format!("write it as `{keyword}vars(Action)`"))
}
