//! A `/\` or `\/` that misses the column of its list by one. It is then an infix operator, and the
//! formula may group in another way than it shows.

use std::mem::{Discriminant, discriminant};

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Junction, Module, Quantifier, Unit};
use crate::syntax::grammar::Rule;
use crate::syntax::layout::Layout;
use crate::syntax::lexical::token_at;
use crate::syntax::reader::read;
use crate::syntax::walk::definition_children;

/// The most lists of one formula that are tried. Each costs one more reading of the formula.
const MAX_TRIED_IN_A_FORMULA: usize = 20;
/// The most bullets that one warning points at, after the first.
const MAX_LABELS: usize = 5;

/// A warning for each list that would mean something else with its bullets aligned.
pub fn warnings(text: &str, module: &Module) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for formula in module.formulas() {
        let lists = suspect_lists(text, formula).into_iter().take(MAX_TRIED_IN_A_FORMULA);
        warnings.extend(lists.filter_map(|list| warning(text, formula, list)));
    }
    warnings
}

/// A whole bulleted list, or the symbol of an infix `/\` or `\/`.
struct Occurrence {
    span: Span,
    junction: Junction,
}

/// The lists that have, in them or next after them, an infix use of their symbol one column from
/// their bullets.
fn suspect_lists(text: &str, formula: &Expr) -> Vec<Span> {
    let mut lists = Vec::new();
    let mut operators = Vec::new();
    for expr in formula.descendants() {
        let Some(junction) = expr.junction() else { continue };
        match &expr.kind {
            ExprKind::Operator(symbol, _) => {
                operators.push(Occurrence { span: symbol.span, junction });
            }
            _ => lists.push(Occurrence { span: expr.span, junction }),
        }
    }
    if lists.is_empty() || operators.is_empty() {
        return Vec::new();
    }

    // Only an operator that starts a line can be meant as a bullet.
    let Span { file, start, end } = formula.span;
    let mut layout = Layout::scan(&text[..end as usize], start as usize, file);
    operators.retain(|operator| layout.starts_line(operator.span));
    operators.sort_by_key(|operator| operator.span);
    let columns: Vec<usize> = operators
        .iter()
        .map(|operator| layout.column(operator.span.start as usize))
        .collect();

    let mut suspects = Vec::new();
    for list in lists {
        let column = layout.column(list.span.start as usize);
        let first = operators.partition_point(|operator| operator.span.start < list.span.start);
        let after = operators.partition_point(|operator| operator.span.start < list.span.end);
        let mut nearby = first..operators.len().min(after + 1);
        if nearby
            .any(|at| operators[at].junction == list.junction && columns[at].abs_diff(column) == 1)
        {
            suspects.push(list.span);
        }
    }
    suspects
}

/// The warning on one list of a formula, if aligning its bullets would change the formula.
fn warning(text: &str, formula: &Expr, list: Span) -> Option<Diagnostic> {
    let (aligned, misaligned) = read_aligned(text, formula.span, list)?;
    let (&first, others) = misaligned.split_first()?;
    if Meaning::of(&aligned) == Meaning::of(formula) {
        return None;
    }

    // If aligning would take a name out of its scope, the formula is meant as it is read.
    if uses_of_bound_names(&aligned) < uses_of_bound_names(formula) {
        return None;
    }

    let start = list.start as usize;
    let mut layout = Layout::scan(&text[..formula.span.end as usize], start, list.file);
    let column = layout.column(start);
    let (side, effect) = if layout.column(first.start as usize) > column {
        ("right", "so this continues the item above it")
    } else {
        ("left", "so this ends the list")
    };

    let symbol = &text[first.start as usize..first.end as usize];
    let message = format!(
        "this `{symbol}` is one column to the {side} of its list, which changes the formula"
    );
    let help = layout.tab_advice(first, list).unwrap_or(
        "put it exactly under the list's first bullet; if it is no bullet, add parentheses or \
         indent it",
    );
    let first_bullet = Span {
        end: list.start + token_at(text, start).len() as u32,
        ..list
    };

    let mut warning = Diagnostic::warning("bullet-column", message).label(first, effect);
    for &other in others.iter().take(MAX_LABELS) {
        warning = warning.label(other, "this is out of line too");
    }
    Some(warning.label(first_bullet, "the list starts here").help(help))
}

/// Reads a formula again, as if one of its lists had no bullets out of line. Also gives those
/// bullets.
fn read_aligned(text: &str, formula: Span, list: Span) -> Option<(Expr, Vec<Span>)> {
    // The formula is read on its own, indented so that its first line keeps its columns.
    let start = formula.start as usize;
    let indent = Layout::scan(&text[..start], start, formula.file).column(start) - 1;
    let excerpt = " ".repeat(indent) + &text[start..formula.end as usize];
    let in_excerpt = |offset: u32| offset - formula.start + indent as u32;
    let in_text = |offset: u32| offset - indent as u32 + formula.start;

    let outcome = read(Rule::expression_file, &excerpt, formula.file, |reader, mut parts| {
        reader.lenient_list = Some(in_excerpt(list.start));
        let aligned = reader.next_expr(&mut parts)?;
        Ok((aligned, std::mem::take(&mut reader.misaligned_bullets)))
    });
    let (aligned, mut misaligned) = outcome.ok()?;

    for bullet in &mut misaligned {
        bullet.start = in_text(bullet.start);
        bullet.end = in_text(bullet.end);
    }
    Some((aligned, misaligned))
}

/// One token of a formula in prefix form.
#[derive(PartialEq)]
enum Mark {
    Junction(Junction),
    /// What follows is the set of a quantifier, or the left side of `=>`.
    Condition,
    /// Any other form of expression.
    Form(Discriminant<ExprKind>),
    /// The end of the operands of a junction or a form.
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

    /// Adds the marks of an expression. `within` is the junction that it is an operand of.
    fn add(&mut self, expr: &Expr, within: Option<Junction>) {
        stacker::maybe_grow(64 << 10, 4 << 20, || match &expr.kind {
            ExprKind::Label(_, _, body) => self.add(body, within),
            ExprKind::Let(units, body) => {
                self.definitions.extend(definition_children(units).map(Meaning::of));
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
                for child in expr.children() {
                    self.add(child, None);
                }
                self.marks.push(Mark::End);
            }
        });
    }

    /// Adds an expression that amounts to a `junction` of its children.
    fn add_junction(&mut self, expr: &Expr, junction: Junction, within: Option<Junction>) {
        // Junctions are associative, so one inside the same junction leaves no marks of its own.
        let is_merged = within == Some(junction);
        if !is_merged {
            self.marks.push(Mark::Junction(junction));
        }

        let operands = expr.children();
        for (index, operand) in operands.iter().enumerate() {
            let is_condition = expr.junction().is_none() && index + 1 < operands.len();
            if is_condition {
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
    formula.descendants().map(uses_in_scope).sum()
}

/// How often the names that an expression itself binds or defines are used inside it.
fn uses_in_scope(scope: &Expr) -> usize {
    let mut names: Vec<&str> = Vec::new();
    for bound in scope.bounds() {
        names.extend(bound.names.iter().map(|name| name.text.as_str()));
    }
    if let ExprKind::Let(units, _) = &scope.kind {
        for definition in units.iter().filter_map(Unit::definition) {
            names.push(&definition.name.text);
        }
    }
    if names.is_empty() {
        return 0;
    }

    let is_use = |expr: &&Expr| match &expr.kind {
        ExprKind::Apply(name, _) | ExprKind::Operator(name, _) => {
            names.contains(&name.text.as_str())
        }
        _ => false,
    };
    scope.descendants().filter(is_use).count()
}
