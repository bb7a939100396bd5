//! Gives a flat run of operators and operands its shape, by precedence climbing and by the columns
//! of bullets.

use super::{Reader, bare_names};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Junction, Name, Quantifier};
use crate::syntax::grammar::{Pair, Parsed, Parts, Rule, grammar_mismatch};
use crate::syntax::layout::Bullet;
use crate::syntax::limits::{MAX_HEIGHT, too_tall};
use crate::syntax::operators::{self, Binding, Operator};

/// An operator at one place in the text.
#[derive(Clone, Copy)]
struct Occurrence<'t> {
    operator: Operator<'t>,
    span: Span,
}

/// The operator whose right operand is being read, if any.
type Pending<'t> = Option<Occurrence<'t>>;

impl<'t> Reader<'t> {
    /// The expression whose run of operators and operands is inside `pair`.
    pub fn expr(&mut self, pair: Pair<'t>) -> Parsed<Expr> {
        self.whole_run(Parts::of(pair))
    }

    /// The next expression of `parts`. Keywords before it are passed over.
    pub fn next_expr(&mut self, parts: &mut Parts<'t>) -> Parsed<Expr> {
        self.expr(parts.seek(Rule::expr)?)
    }

    /// The expression that `parts` may end with.
    pub fn optional_expr(&mut self, parts: &mut Parts<'t>) -> Parsed<Option<Expr>> {
        parts.next().map(|pair| self.expr(pair)).transpose()
    }

    /// The expressions at the front of `parts`.
    pub fn exprs(&mut self, parts: &mut Parts<'t>) -> Parsed<Vec<Expr>> {
        let mut exprs = Vec::new();
        while let Some(pair) = parts.accept(Rule::expr) {
            exprs.push(self.expr(pair)?);
        }
        Ok(exprs)
    }

    /// The expression that is all of `run`.
    pub fn whole_run(&mut self, mut run: Parts<'t>) -> Parsed<Expr> {
        let expr = self.climb(&mut run, None)?;
        let Some(extra) = run.next() else { return Ok(expr) };

        // If the expression stopped short at a bullet's column, that is the error to report.
        let span = self.trimmed_span(&extra);
        self.layout.check_up_to(span.end as usize)?;

        if extra.as_rule() == Rule::arm {
            return Err(Diagnostic::new("this `[]` arm belongs to no CASE").at(span).help(
                "OTHER must be the last arm, and the arms of a CASE in a bulleted item must \
                 stand to the right of the bullet",
            ));
        }
        Err(Diagnostic::new("`::` must follow a label, such as `name` or `name(x, y)`").at(span))
    }

    /// Reads as much of `run` as belongs to the right operand of `pending`.
    fn climb(&mut self, run: &mut Parts<'t>, pending: Pending<'t>) -> Parsed<Expr> {
        let tallest_sibling = std::mem::take(&mut self.height);
        self.depth += 1;

        let expr = stacker::maybe_grow(256 << 10, 8 << 20, || {
            let first = self.term(run, pending)?;
            self.extend(first, run, pending)
        })?;

        self.depth -= 1;
        self.height = self.height.max(tallest_sibling);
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

            // `.field` and `[index]` bind more tightly than any operator.
            let Some(operator) = operator else {
                left = self.select(left, run.demand()?)?;
                continue;
            };
            if self.layout.is_misaligned_bullet(operator.name, span) {
                return Ok(left);
            }

            let later = Occurrence { operator, span };
            if let Some(earlier) = pending {
                match earlier.operator.against(operator) {
                    Binding::Left => return Ok(left),
                    Binding::Right => {}
                    Binding::Conflict => return Err(self.conflict(earlier, later)),
                }
            }

            left = if run.demand()?.as_rule() == Rule::infix {
                let right = self.climb(run, Some(later))?;
                apply_infix(left, later.name(), right)
            } else {
                let span = left.span.to(span);
                Expr {
                    kind: ExprKind::Operator(later.name(), vec![left]),
                    span,
                }
            };
        }
    }

    /// An operand with whatever stands before it: a bullet, a prefix operator, a quantifier and so
    /// on.
    fn term(&mut self, run: &mut Parts<'t>, pending: Pending<'t>) -> Parsed<Expr> {
        let first = run.demand()?;
        let start = self.span(&first);
        if self.depth > MAX_HEIGHT {
            return Err(too_tall(Span { end: start.start, ..start }));
        }
        self.layout.check_up_to(start.start as usize + 1)?;

        match first.as_rule() {
            // In `-(a, b)` and `/\(a, b)`, an infix operator is applied as a name is.
            Rule::bullet | Rule::prefix if starts_with_arguments(run) => {
                let infix = Occurrence {
                    operator: operators::infix(first.as_str()),
                    span: start,
                };
                let arguments = run.demand()?;
                let span = start.to(self.span(&arguments));
                let kind = ExprKind::Apply(infix.name(), self.arguments(arguments)?);
                Ok(Expr { kind, span })
            }
            Rule::bullet => self.list(&first, run),
            Rule::prefix => {
                let prefix = Occurrence {
                    operator: operators::prefix(first.as_str()),
                    span: start,
                };
                let operand = self.climb(run, Some(prefix))?;
                let span = start.to(operand.span);
                Ok(Expr {
                    kind: ExprKind::Operator(prefix.name(), vec![operand]),
                    span,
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

    /// The bulleted list whose first bullet is `first`.
    fn list(&mut self, first: &Pair<'t>, run: &mut Parts<'t>) -> Parsed<Expr> {
        let symbol = operators::infix(first.as_str()).name;
        let mut span = self.span(first);
        let column = self.layout.column(span.start as usize);
        let tolerates = (self.lenient_list == Some(span.start)).then_some(symbol);
        let mut bullet = Bullet { span, column, tolerates };

        let mut items = Vec::new();
        loop {
            let outer = self.layout.enter_item(bullet)?;
            let item = self.climb(run, None)?;
            span = span.to(item.span);
            self.layout.leave_item(span.end as usize, outer)?;
            items.push(item);

            let Some(next) = self.next_bullet(run, bullet, symbol) else { break };
            bullet.span = next;
        }

        let junction = if symbol == "/\\" { Junction::And } else { Junction::Or };
        Ok(Expr { kind: ExprKind::Junction(junction, items), span })
    }

    /// Takes the bullet that follows `previous` in its list, if `run` is at one. The grammar sees
    /// every bullet but the first as an infix operator.
    fn next_bullet(&mut self, run: &mut Parts<'t>, previous: Bullet, symbol: &str) -> Option<Span> {
        let next = run.peek()?;
        if next.as_rule() != Rule::infix || operators::infix(next.as_str()).name != symbol {
            return None;
        }

        let span = self.span(next);
        if self.layout.column(span.start as usize) != previous.column {
            let is_tolerated = self.layout.is_misaligned_after(previous, symbol, span)
                && self.layout.is_inside_item(span.start as usize);
            if !is_tolerated {
                return None;
            }
            self.misaligned_bullets.push(span);
        }

        run.next();
        Some(span)
    }

    /// The CASE whose `CASE guard ->` is `first`. An arm goes to the innermost CASE whose bulleted
    /// item it does not end.
    fn case(&mut self, first: Pair<'t>, run: &mut Parts<'t>) -> Parsed<Expr> {
        let mut span = self.span(&first);
        let mut arms = Vec::new();
        let mut head = Parts::of(first);

        while !head.is_at(Rule::OTHER) {
            let guard = self.next_expr(&mut head)?;
            let value = self.climb(run, None)?;
            span = span.to(value.span);
            arms.push((guard, value));

            match self.next_arm(run) {
                Some(arm) => head = Parts::of(arm),
                None => return Ok(Expr { kind: ExprKind::Case(arms, None), span }),
            }
        }

        let other = self.climb(run, None)?;
        span = span.to(other.span);
        Ok(Expr {
            kind: ExprKind::Case(arms, Some(Box::new(other))),
            span,
        })
    }

    /// Takes the `[] guard ->` that `run` is at, unless it is outside the bulleted item.
    fn next_arm(&mut self, run: &mut Parts<'t>) -> Option<Pair<'t>> {
        let start = run.peek()?.as_span().start();
        if self.layout.is_inside_item(start) {
            run.accept(Rule::arm)
        } else {
            None
        }
    }

    /// A form with no closing token, whose body takes all of `run` that it can: a quantifier, IF,
    /// LET, CHOOSE or LAMBDA.
    fn open_form(&mut self, head: Pair<'t>, run: &mut Parts<'t>) -> Parsed<Expr> {
        let rule = head.as_rule();
        let mut span = self.span(&head);
        let mut parts = Parts::of(head);
        let keyword = parts.demand()?;

        // The body is read last, since columns are checked in the order of the text.
        let mut read_body = |reader: &mut Self| {
            let body = reader.climb(run, None)?;
            span = span.to(body.span);
            Parsed::Ok(Box::new(body))
        };

        let kind = match rule {
            Rule::quantified => {
                let bounds = self.bounds(&mut parts)?;
                ExprKind::Quantified(quantifier(keyword.as_str()), bounds, read_body(self)?)
            }
            Rule::condition => {
                let condition = self.next_expr(&mut parts)?;
                let then = self.next_expr(&mut parts)?;
                ExprKind::If(Box::new(condition), Box::new(then), read_body(self)?)
            }
            Rule::let_in => ExprKind::Let(self.units(parts)?, read_body(self)?),
            Rule::choose => {
                let bound = self.single_bound(parts.demand()?)?;
                ExprKind::Choose(Box::new(bound), read_body(self)?)
            }
            Rule::lambda => ExprKind::Lambda(self.names(&mut parts), read_body(self)?),
            _ => return Err(grammar_mismatch()),
        };
        Ok(Expr { kind, span })
    }

    /// `name(x, y) :: e`, where `head` is what stands before the `::`.
    fn label(&mut self, head: Pair<'t>, run: &mut Parts<'t>, pending: Pending<'t>) -> Parsed<Expr> {
        let head = self.operand(head)?;
        let malformed =
            || Diagnostic::new("a label is a name, perhaps with names as parameters").at(head.span);
        let ExprKind::Apply(name, arguments) = head.kind else { return Err(malformed()) };
        let parameters = bare_names(arguments).ok_or_else(malformed)?;

        run.accept(Rule::label_mark);
        let body = self.climb(run, None)?;

        // A label reaches as far as it can, so `a * l :: b + c` would not be `a * b + c`.
        if let Some(outer) = pending
            && let ExprKind::Operator(inner, operands) = &body.kind
            && operands.len() > 1
            && outer.operator.against(operators::infix(&inner.text)) != Binding::Right
        {
            let message = "this label changes how the expression around it is grouped";
            return Err(Diagnostic::new(message)
                .at(head.span)
                .help("add parentheses around the label and what it names"));
        }

        let span = head.span.to(body.span);
        Ok(Expr {
            kind: ExprKind::Label(name, parameters, Box::new(body)),
            span,
        })
    }

    /// The error for two operators of which neither binds more tightly.
    fn conflict(&self, earlier: Occurrence, later: Occurrence) -> Diagnostic {
        let left = earlier.operator.name;
        let right = later.operator.name;
        let message = if left == right {
            format!("`{left}` cannot be chained without parentheses")
        } else {
            format!("`{left}` and `{right}` cannot be mixed without parentheses")
        };

        let mut help = "add parentheses to say which applies first".to_owned();
        let may_be_bullet = matches!(right, "/\\" | "\\/") && self.layout.starts_line(later.span);
        if may_be_bullet {
            let on_tabs = self.layout.tab_advice(earlier.span, later.span);
            let on_bullets = "if this is a bullet, put it exactly under the others of its list";
            help += "; ";
            help += on_tabs.unwrap_or(on_bullets);
        }

        Diagnostic::new(message)
            .at(later.span)
            .label(earlier.span, "this binds neither more nor less tightly")
            .help(help)
    }
}

impl Occurrence<'_> {
    fn name(self) -> Name {
        Name {
            text: self.operator.name.to_owned(),
            span: self.span,
        }
    }
}

/// `left name right`. `A \X B \X C` is one product of three sets, not a product of a product.
fn apply_infix(left: Expr, name: Name, right: Expr) -> Expr {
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
    let Some(next) = run.peek() else { return false };
    next.as_rule() == Rule::parentheses && next.clone().into_inner().len() > 1
}

fn quantifier(spelling: &str) -> Quantifier {
    match spelling {
        "\\AA" | "∀∀" => Quantifier::TemporalForall,
        "\\EE" | "∃∃" => Quantifier::TemporalExists,
        "\\A" | "\\forall" | "∀" => Quantifier::Forall,
        _ => Quantifier::Exists,
    }
}
