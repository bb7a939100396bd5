//! What a subexpression name can select that the core language does not keep: labels, and the
//! clauses of an ASSUME ... PROVE.

use super::core::{DefinitionId, Expr, ExprKind, LocalId};
use super::nodes::node;
use crate::base::source::Span;
use crate::syntax::ast::Name;

/// What a definition has besides its body.
#[derive(Clone, Default)]
pub struct Outline {
    /// The labels that are directly inside it.
    pub labels: Vec<Label>,
    /// The clauses of a theorem or a proof step that is not a formula.
    pub parts: Option<Vec<Part>>,
}

/// Something that a subexpression name can select.
#[derive(Clone)]
pub enum Part {
    Formula(Expr),
    /// A list that has no value itself, such as an ASSUME ... PROVE or an arm of a CASE.
    Clauses(Vec<Part>),
}

/// A labelled expression, `name(parameters) :: body`.
#[derive(Clone)]
pub struct Label {
    pub name: Name,
    /// The bound variables that it lists.
    pub parameters: Vec<LocalId>,
    /// The LETs between it and the label or definition around it, outermost first.
    pub definitions: Vec<Vec<DefinitionId>>,
    pub body: Part,
    /// The labels that are directly inside it.
    pub inner: Vec<Label>,
}

/// What has been met since the start of the nearest definition or label.
#[derive(Default)]
pub struct Region {
    /// The bound variables that are in scope, and the `@` of each EXCEPT clause around this point.
    pub bound: Vec<LocalId>,
    /// The definitions of each LET around this point, outermost first.
    pub definitions: Vec<Vec<DefinitionId>>,
    /// Whether it has a name, through which a label in it could be selected.
    pub takes_labels: bool,
    /// The labels that are directly inside it, so far.
    pub labels: Vec<Label>,
}

/// What stands for a NEW among the clauses of an ASSUME ... PROVE.
pub const NEW_DECLARATION: &str = "a NEW declaration";
/// What stands, outside its proof, for the clauses after a NEW.
pub const OUT_OF_SCOPE: &str = "a clause in the scope of a NEW declaration";
/// What stands for the clauses after a NEW of a nested ASSUME ... PROVE. Such a clause may be
/// named, but has no value.
pub const AFTER_NESTED_NEW: &str = "a clause after a NEW declaration";

impl Part {
    /// The formula, or a stand-in for what is not one.
    pub fn into_expr(self, span: Span) -> Expr {
        match self {
            Part::Formula(expr) => expr,
            Part::Clauses(_) => node(ExprKind::Unevaluable("an ASSUME ... PROVE"), span),
        }
    }
}
