//! Gives a flat run of operators and operands its shape, by precedence and by the columns of
//! bullets.

use super::ast::{Expr, ExprKind, Junction, Name, Quantifier};
use super::grammar::{Pair, Parts, Rule, out_of_step};
use super::layout::Bullet;
use super::operators::{self, Binding, Operator};
use super::reader::{MAX_HEIGHT, Parsed, Reader};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// The operator whose right operand is being read, and where it stands.
type Pending<'t> = Option<(Operator<'t>, Span)>;

impl<'t> Reader<'t> {
    pub fn expr(&mut self, pair: Pair<'t>) -> Parsed<Expr> {
        self.whole_run(Parts::of(pair))
    }

    pub fn next_expr(&mut self, parts: &mut Parts<'t>) -> Parsed<Expr> {
        self.expr(parts.seek(Rule::expr)?)
    }

    pub fn whole_run(&mut self, mut run: Parts<'t>) -> Parsed<Expr> {
        let expr = self.climb(&mut run, None)?;
        let Some(extra) = run.next() else { return Ok(expr) };
        let span = self.trimmed_span(&extra);
        self.layout.check_up_to(span.end as usize)?;
        Err(match extra.as_rule() {
            Rule::arm => Diagnostic::new("this `[]` arm belongs to no CASE").at(span).help(
                "OTHER must be the last arm, and the arms of a CASE in a bulleted item must \
                 stand to the right of the bullet",
            ),
            _ => {
                Diagnostic::new("`::` must follow a label, such as `name` or `name(x, y)`").at(span)
            }
        })
    }

    /// Reads as much of `run` as belongs to the right operand of `pending`.
    fn climb(&mut self, run: &mut Parts<'t>, pending: Pending<'t>) -> Parsed<Expr> {
        let siblings = std::mem::take(&mut self.height);
        self.depth += 1;
        let expr = stacker::maybe_grow(256 << 10, 8 << 20, || {
            let first = self.term(run, pending)?;
            self.extend(first, run, pending)
        })?;
        self.depth -= 1;
        self.height = self.height.max(siblings);
        Ok(expr)
    }

    /// Applies to `left` the operators that follow it, for as long as they bind more tightly than
    /// `pending`.
    fn extend(
        &mut self,
        mut left: Expr,
        run: &mut Parts<'t>,
        pending: Pending<'t>,
    ) -> Parsed<Expr> {
        loop {
            self.height += 1;
            if self.height > MAX_HEIGHT {
                return Err(too_tall(Span { start: left.span.end, ..left.span }));
            }

            let Some(next) = run.peek() else { return Ok(left) };
            let span = self.span(next);
            let operator = match next.as_rule() {
                Rule::infix => Some(operators::infix(next.as_str())),
                Rule::postfix => Some(operators::postfix(next.as_str())),
                Rule::dot | Rule::index => None,
                _ => return Ok(left),
            };
            if !self.layout.is_inside_item(span.start as usize) {
                return Ok(left);
            }
            if operator.is_some_and(|operator| self.layout.is_stray(operator.name, span)) {
                return Ok(left);
            }

            if let (Some(earlier), Some(later)) = (pending, operator) {
                match earlier.0.against(later) {
                    Binding::Left => return Ok(left),
                    Binding::Right => {}
                    Binding::Conflict => return Err(self.conflict(earlier, (later, span))),
                }
            }

            let next = run.demand()?;
            left = match (next.as_rule(), operator) {
                (Rule::infix, Some(operator)) => {
                    let right = self.climb(run, Some((operator, span)))?;
                    join(left, named(operator, span), right)
                }
                (_, Some(operator)) => Expr {
                    span: left.span.to(span),
                    kind: ExprKind::Operator(named(operator, span), vec![left]),
                },
                _ => self.select(left, next)?,
            };
        }
    }

    /// An operand with whatever stands before it.
    fn term(&mut self, run: &mut Parts<'t>, pending: Pending<'t>) -> Parsed<Expr> {
        let first = run.demand()?;
        let start = self.span(&first);
        if self.depth > MAX_HEIGHT {
            return Err(too_tall(Span { end: start.start, ..start }));
        }

        self.layout.check_up_to(start.start as usize + 1)?;
        match first.as_rule() {
            Rule::bullet | Rule::prefix if starts_with_arguments(run) => {
                let name = named(operators::infix(first.as_str()), start);
                let arguments = run.demand()?;
                let span = start.to(self.span(&arguments));
                Ok(Expr {
                    kind: ExprKind::Apply(name, self.arguments(arguments)?),
                    span,
                })
            }
            Rule::bullet => self.list(&first, run),
            Rule::prefix => {
                let operator = operators::prefix(first.as_str());
                let operand = self.climb(run, Some((operator, start)))?;
                Ok(Expr {
                    span: start.to(operand.span),
                    kind: ExprKind::Operator(named(operator, start), vec![operand]),
                })
            }
            Rule::case => self.case(first, run),
            Rule::quantified | Rule::condition | Rule::let_in | Rule::choose | Rule::lambda => {
                self.open_form(first, run)
            }
            Rule::reference if run.is_at(Rule::label_mark) => self.label(first, run, pending),
            _ => self.operand(first),
        }
    }

    fn list(&mut self, first: &Pair<'t>, run: &mut Parts<'t>) -> Parsed<Expr> {
        let symbol = operators::infix(first.as_str()).name;
        let mut span = self.span(first);
        let tolerates = (self.lenient_list == Some(span.start)).then_some(symbol);
        let mut bullet = Bullet {
            span,
            column: self.layout.column(span.start as usize),
            tolerates,
        };
        let mut items = Vec::new();
        loop {
            let outer = self.layout.enter_item(bullet)?;
            let item = self.climb(run, None)?;
            span = span.to(item.span);
            self.layout.leave_item(span.end as usize, outer)?;
            items.push(item);
            let is_bullet = |next: &&Pair| {
                next.as_rule() == Rule::infix && operators::infix(next.as_str()).name == symbol
            };
            match run.peek().filter(is_bullet).map(|next| self.span(next)) {
                Some(next) if self.layout.column(next.start as usize) == bullet.column => {
                    bullet.span = next
                }
                Some(next)
                    if self.layout.is_stray_of(bullet, symbol, next)
                        && self.layout.is_inside_item(next.start as usize) =>
                {
                    bullet.span = next;
                    self.strays.push(next);
                }
                _ => break,
            }
            run.next();
        }

        let junction = if symbol == "/\\" { Junction::And } else { Junction::Or };
        Ok(Expr { kind: ExprKind::Junction(junction, items), span })
    }

    /// An arm goes to the innermost CASE whose bulleted item it does not end.
    fn case(&mut self, first: Pair<'t>, run: &mut Parts<'t>) -> Parsed<Expr> {
        let mut span = self.span(&first);
        let mut arms = Vec::new();
        let mut other = None;
        let mut head = Some(first);
        while let Some(mut parts) = head.take().map(Parts::of) {
            let guard = if parts.is_at(Rule::OTHER) {
                None
            } else {
                Some(self.next_expr(&mut parts)?)
            };
            let value = self.climb(run, None)?;
            span = span.to(value.span);
            match guard {
                Some(guard) => arms.push((guard, value)),
                None => other = Some(Box::new(value)),
            }

            if other.is_none()
                && run
                    .peek()
                    .is_some_and(|next| self.layout.is_inside_item(next.as_span().start()))
            {
                head = run.accept(Rule::arm);
            }
        }
        Ok(Expr { kind: ExprKind::Case(arms, other), span })
    }

    /// A form with no closing token, whose body takes all of `run` that it can.
    fn open_form(&mut self, head: Pair<'t>, run: &mut Parts<'t>) -> Parsed<Expr> {
        let rule = head.as_rule();
        let mut span = self.span(&head);
        let mut parts = Parts::of(head);
        let keyword = parts.demand()?;
        let mut body = |reader: &mut Self| {
            let body = reader.climb(run, None)?;
            span = span.to(body.span);
            Parsed::Ok(Box::new(body))
        };
        let kind = match rule {
            Rule::quantified => ExprKind::Quantified(
                quantifier(keyword.as_str()),
                self.bounds(&mut parts)?,
                body(self)?,
            ),
            Rule::condition => ExprKind::If(
                Box::new(self.next_expr(&mut parts)?),
                Box::new(self.next_expr(&mut parts)?),
                body(self)?,
            ),
            Rule::let_in => ExprKind::Let(self.units(parts)?, body(self)?),
            Rule::choose => {
                ExprKind::Choose(Box::new(self.single_bound(parts.demand()?)?), body(self)?)
            }
            Rule::lambda => ExprKind::Lambda(self.names(&mut parts), body(self)?),
            _ => return Err(out_of_step()),
        };
        Ok(Expr { kind, span })
    }

    fn label(&mut self, head: Pair<'t>, run: &mut Parts<'t>, pending: Pending<'t>) -> Parsed<Expr> {
        let head = self.operand(head)?;
        let malformed =
            || Diagnostic::new("a label is a name, perhaps with names as parameters").at(head.span);
        let ExprKind::Apply(name, arguments) = head.kind else { return Err(malformed()) };
        let parameters = arguments
            .into_iter()
            .map(bare_name)
            .collect::<Option<_>>()
            .ok_or_else(malformed)?;
        run.next();
        let body = self.climb(run, None)?;
        if let (Some((outer, _)), ExprKind::Operator(inner, operands)) = (pending, &body.kind)
            && operands.len() > 1
            && outer.against(operators::infix(&inner.text)) != Binding::Right
        {
            return Err(Diagnostic::new(
                "this label changes how the expression around it is grouped",
            )
            .at(head.span)
            .help("add parentheses around the label and what it names"));
        }

        Ok(Expr {
            span: head.span.to(body.span),
            kind: ExprKind::Label(name, parameters, Box::new(body)),
        })
    }

    fn conflict(
        &self,
        (left, left_span): (Operator, Span),
        (right, right_span): (Operator, Span),
    ) -> Diagnostic {
        let left = left.name;
        let right = right.name;
        let message = if left == right {
            format!("`{left}` cannot be chained without parentheses")
        } else {
            format!("`{left}` and `{right}` cannot be mixed without parentheses")
        };
        let advice = "add parentheses to say which applies first";
        let help = if matches!(right, "/\\" | "\\/") && self.layout.starts_line(right_span) {
            let bullets = self.layout.tab_advice(left_span, right_span);
            format!(
                "{advice}; {}",
                bullets
                    .unwrap_or("if this is a bullet, put it exactly under the others of its list")
            )
        } else {
            advice.to_owned()
        };

        Diagnostic::new(message)
            .at(right_span)
            .label(left_span, "this binds neither more nor less tightly")
            .help(help)
    }
}

pub fn bare_name(expr: Expr) -> Option<Name> {
    match expr.kind {
        ExprKind::Apply(name, arguments) if arguments.is_empty() => Some(name),
        _ => None,
    }
}

fn join(left: Expr, name: Name, right: Expr) -> Expr {
    let span = left.span.to(right.span);
    let kind = match left.kind {
        ExprKind::Operator(product, mut factors)
            if name.text == "\\X" && product.text == name.text =>
        {
            factors.push(right);
            ExprKind::Operator(product, factors)
        }
        _ => ExprKind::Operator(name, vec![left, right]),
    };
    Expr { kind, span }
}

/// Is the run at the `(a, b)` of `-(a, b)`?
fn starts_with_arguments(run: &Parts) -> bool {
    run.peek().is_some_and(|next| {
        next.as_rule() == Rule::parentheses && next.clone().into_inner().len() > 1
    })
}

fn named(operator: Operator, span: Span) -> Name {
    Name { text: operator.name.to_owned(), span }
}

fn quantifier(spelling: &str) -> Quantifier {
    match spelling {
        "\\AA" | "∀∀" => Quantifier::TemporalForall,
        "\\EE" | "∃∃" => Quantifier::TemporalExists,
        "\\A" | "\\forall" | "∀" => Quantifier::Forall,
        _ => Quantifier::Exists,
    }
}

fn too_tall(span: Span) -> Diagnostic {
    Diagnostic::new(format!("this expression chains more operators than the limit of {MAX_HEIGHT}"))
        .at(span)
        .help(
            "split it into several definitions, or write it as a bulleted list or a set, \
             which may be of any length",
        )
}
