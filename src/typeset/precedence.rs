//! Every rule for where parentheses go: in new expressions, around expressions of the source, and
//! around what is put into the source.

use super::doc::Doc;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::is_relation;
use crate::syntax::tokens::canonical;

/// How tightly an expression holds together, from loosest to tightest. An operand gets parentheses
/// unless it is tighter than its operator.
///
/// The classes are coarser than the parser's ranges, so that a reader need not know those:
/// `(a * b) + c` keeps its parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// Parenthesised as any operand: what reaches as far right as it can, and `<=>`.
    Loose,
    Implication,
    Junction,
    /// A comparison, a test for membership, or a negation.
    Relation,
    /// Any other prefix or infix operator.
    Operator,
    Atom,
}

impl Precedence {
    /// The class that the operands of an infix symbol must be tighter than.
    pub fn around(symbol: &str) -> Precedence {
        match canonical(symbol) {
            "=>" => Precedence::Implication,
            "/\\" | "\\/" | "<=>" => Precedence::Junction,
            symbol if is_relation(symbol) => Precedence::Relation,
            _ => Precedence::Operator,
        }
    }
}

impl Doc {
    /// How tightly this holds together when it is written on one line.
    pub(super) fn precedence(&self) -> Precedence {
        match self {
            Doc::OneLine(inner) => inner.precedence(),
            Doc::If(_) | Doc::Let { .. } | Doc::Quantified(..) | Doc::Assignment { .. } => {
                Precedence::Loose
            }
            Doc::Not(operand) if operand.is_binder() => Precedence::Loose,
            Doc::Infix(symbol, _) if symbol == "<=>" => Precedence::Loose,
            Doc::Implies(_, conclusion) => conclusion.precedence().min(Precedence::Implication),
            Doc::Junction(_, items) | Doc::Bulleted(_, items) if !items.is_empty() => {
                Precedence::Junction
            }
            Doc::Not(_) | Doc::Conjunct(_) => Precedence::Relation,
            Doc::Infix(symbol, _) => Precedence::around(symbol),
            Doc::Prefix(..) => Precedence::Operator,
            _ => Precedence::Atom,
        }
    }

    /// Whether this binds a name. Its negation needs no parentheses: `~ \E x \in S : p`.
    pub(super) fn is_binder(&self) -> bool {
        matches!(self, Doc::Quantified(..) | Doc::Filter(..) | Doc::Map(..) | Doc::Function(..))
    }

    /// Whether this gets parentheses as the value of an assignment. A formula does; a LET may run
    /// to the end of the assignment.
    pub(super) fn is_parenthesised_as_value(&self) -> bool {
        self.precedence() <= Precedence::Relation && !matches!(self, Doc::Let { .. })
    }

    /// Whether this gets parentheses wherever in the source it is put, since it could join the
    /// junction or the implication around it.
    pub(super) fn is_connective(&self) -> bool {
        matches!(self.precedence(), Precedence::Junction | Precedence::Implication)
    }
}

/// Whether an operator beside this expression of the source could take a part of it.
pub fn can_be_split(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Operator(..)) || reaches_right(expr)
}

/// Whether this expression of the source can stand beside `/\` as it is.
pub fn is_conjunct(expr: &Expr) -> bool {
    let is_looser = matches!(expr.as_operator(), Some(("\\/" | "=>" | "<=>", _)));
    !is_looser && !is_open_ended(expr)
}

/// Whether an expression of the source would take in what is put after it.
pub fn is_open_ended(expr: &Expr) -> bool {
    expr.descendants()
        .any(|part| reaches_right(part) && part.span.end == expr.span.end)
}

/// Whether an expression has a form that reaches as far right as it can.
fn reaches_right(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(expr.kind, Quantified(..) | Choose(..) | If(..) | Case(..) | Let(..) | Label(..))
}

/// Whether a conjunction needs no parentheses after this token.
pub fn admits_conjunction(token: &str) -> bool {
    matches!(canonical(token), "/\\" | "==" | "(" | ":" | "IN" | "THEN" | "ELSE")
}

/// Whether a relation or a quantifier needs no parentheses after this token.
pub fn admits_relation(token: &str) -> bool {
    admits_conjunction(token) || matches!(canonical(token), "\\/" | "=>" | "<=>" | "IF" | "~" | ",")
}
