//! A `/\` or `\/` that misses the column of its list by one. It is then an infix operator, and the
//! formula may group in another way than it shows.

use std::mem::{Discriminant, discriminant};

use super::ast::{Definition, Expr, ExprKind, Junction, Module, Quantifier, Unit};
use super::grammar::Rule;
use super::layout::Layout;
use super::reader::read;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// Each list that is tried costs one more reading of its formula.
const MAX_TRIED_IN_A_FORMULA: usize = 20;
const MAX_LABELS: usize = 5;

/// A warning for each list that would mean something else with its bullets aligned.
pub fn doubts(text: &str, module: &Module) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for formula in module.formulas() {
        let lists = suspect_lists(text, formula).into_iter().take(MAX_TRIED_IN_A_FORMULA);
        warnings.extend(lists.filter_map(|list| doubt(text, formula, list)));
    }
    warnings
}

/// The lists that have, in them or next after them, an infix use of their symbol one column from
/// their bullets.
fn suspect_lists(text: &str, formula: &Expr) -> Vec<Span> {
    let mut lists = Vec::new();
    let mut operators = Vec::new();
    for expr in formula.descendants() {
        match (&expr.kind, expr.junction()) {
            (ExprKind::Junction(..), Some(junction)) => lists.push((expr.span, junction)),
            (ExprKind::Operator(symbol, _), Some(junction)) => {
                operators.push((symbol.span, junction))
            }
            _ => {}
        }
    }

    if lists.is_empty() || operators.is_empty() {
        return Vec::new();
    }

    let Span { file, start, end } = formula.span;
    let mut layout = Layout::scan(&text[..end as usize], start as usize, file);
    operators.retain(|&(span, _)| layout.starts_line(span));
    operators.sort_by_key(|&(span, _)| span);
    let columns: Vec<usize> =
        operators.iter().map(|(span, _)| layout.column(span.start as usize)).collect();

    let is_suspect = |&(list, junction): &(Span, Junction)| {
        let column = layout.column(list.start as usize);
        let first = operators.partition_point(|(span, _)| span.start < list.start);
        let after = operators.partition_point(|(span, _)| span.start < list.end);
        let mut near = operators.iter().zip(&columns).take(after + 1).skip(first);
        near.any(|(operator, other)| operator.1 == junction && other.abs_diff(column) == 1)
    };
    lists.into_iter().filter(is_suspect).map(|(list, _)| list).collect()
}

fn doubt(text: &str, formula: &Expr, list: Span) -> Option<Diagnostic> {
    let (aligned, strays) = read_aligned(text, formula.span, list)?;
    let (first, others) = strays.split_first()?;

    if Meaning::of(&aligned) == Meaning::of(formula) {
        return None;
    }

    // If aligning would take a name out of its scope, the formula is meant as it is read.
    if uses_of_bound_names(&aligned) < uses_of_bound_names(formula) {
        return None;
    }

    let mut layout =
        Layout::scan(&text[..formula.span.end as usize], list.start as usize, list.file);
    let column = layout.column(list.start as usize);
    let (side, effect) = if layout.column(first.start as usize) > column {
        ("right", "so this continues the item above it")
    } else {
        ("left", "so this ends the list")
    };
    let symbol = &text[first.start as usize..first.end as usize];
    let message = format!(
        "this `{symbol}` is one column to the {side} of its list, which changes the formula"
    );

    let mut warning = Diagnostic::warning("bullet-column", message).label(*first, effect);
    for &other in others.iter().take(MAX_LABELS) {
        warning = warning.label(other, "this is out of line too");
    }

    let bullet = super::mistake::token_at(text, list.start as usize);
    let help = layout.tab_advice(*first, list).unwrap_or(
        "put it exactly under the list's first bullet; if it is no bullet, add \
             parentheses or indent it",
    );
    Some(
        warning
            .label(Span { end: list.start + bullet.len() as u32, ..list }, "the list starts here")
            .help(help),
    )
}

/// Reads a formula again, as if one of its lists had no bullets out of line. Also gives those
/// bullets.
fn read_aligned(text: &str, formula: Span, list: Span) -> Option<(Expr, Vec<Span>)> {
    let start = formula.start as usize;
    let indent = Layout::scan(&text[..start], start, formula.file).column(start) - 1;
    let excerpt = " ".repeat(indent) + &text[start..formula.end as usize];
    let in_text = |offset: u32| offset - indent as u32 + formula.start;

    let aligned = read(Rule::expression_file, &excerpt, formula.file, |reader, mut parts| {
        reader.lenient_list = Some(list.start - formula.start + indent as u32);
        let expr = reader.next_expr(&mut parts)?;
        let strays = reader.strays.iter().map(|it| Span {
            start: in_text(it.start),
            end: in_text(it.end),
            ..*it
        });
        Ok((expr, strays.collect()))
    });
    aligned.ok()
}

/// One token of a formula in prefix form.
#[derive(PartialEq)]
enum Mark {
    Junction(Junction),
    /// What follows is the set of a quantifier, or the left side of `=>`.
    Condition,
    Form(Discriminant<ExprKind>),
    End,
}

/// The shape of a formula, without those differences of grouping that logic says do not matter.
#[derive(Default, PartialEq)]
struct Meaning {
    marks: Vec<Mark>,
    /// The definitions of its LETs. Where they stand among the junctions does not matter.
    definitions: Vec<Meaning>,
}

impl Meaning {
    fn of(formula: &Expr) -> Meaning {
        let mut meaning = Meaning::default();
        meaning.add(formula, None);
        meaning
    }

    /// `within` is the junction that the expression is an operand of.
    fn add(&mut self, expr: &Expr, within: Option<Junction>) {
        stacker::maybe_grow(64 << 10, 4 << 20, || match &expr.kind {
            ExprKind::Label(_, _, body) => self.add(body, within),
            ExprKind::Let(units, body) => {
                let bodies =
                    units.iter().filter_map(Unit::definition).flat_map(Definition::children);
                self.definitions.extend(bodies.map(Meaning::of));
                self.add(body, within);
            }
            ExprKind::Junction(_, items) if items.len() == 1 => self.add(&items[0], within),
            // `\E x \in S : P` is a conjunction of `x \in S` and P. `\A` and `=>` are disjunctions
            // in the same way.
            ExprKind::Quantified(Quantifier::Exists, ..) => {
                self.add_junction(expr, Junction::And, within)
            }
            ExprKind::Quantified(Quantifier::Forall, ..) => {
                self.add_junction(expr, Junction::Or, within)
            }
            ExprKind::Operator(symbol, _) if symbol.text == "=>" => {
                self.add_junction(expr, Junction::Or, within)
            }
            _ if let Some(junction) = expr.junction() => self.add_junction(expr, junction, within),
            other => {
                self.marks.push(Mark::Form(discriminant(other)));
                expr.children().into_iter().for_each(|child| self.add(child, None));
                self.marks.push(Mark::End);
            }
        });
    }

    fn add_junction(&mut self, expr: &Expr, junction: Junction, within: Option<Junction>) {
        let is_merged = within == Some(junction);
        if !is_merged {
            self.marks.push(Mark::Junction(junction));
        }

        let operands = expr.children();
        for (index, operand) in operands.iter().enumerate() {
            if expr.junction().is_none() && index + 1 < operands.len() {
                self.marks.push(Mark::Condition);
                self.add(operand, None);
            } else {
                self.add(operand, Some(junction));
            }
        }

        if !is_merged {
            self.marks.push(Mark::End);
        }
    }
}

/// How often the names that a formula binds are used in their scopes.
fn uses_of_bound_names(formula: &Expr) -> usize {
    let uses_in = |scope: &Expr| {
        let mut names: Vec<&str> = scope
            .bounds()
            .iter()
            .flat_map(|bound| &bound.names)
            .map(|it| &*it.text)
            .collect();
        if let ExprKind::Let(units, _) = &scope.kind {
            names
                .extend(units.iter().filter_map(|unit| unit.definition()).map(|it| &*it.name.text));
        }

        if names.is_empty() {
            return 0;
        }

        let is_use = |expr: &&Expr| match &expr.kind {
            ExprKind::Apply(name, _) | ExprKind::Operator(name, _) => names.contains(&&*name.text),
            _ => false,
        };
        scope.descendants().filter(is_use).count()
    };
    formula.descendants().map(uses_in).sum()
}
