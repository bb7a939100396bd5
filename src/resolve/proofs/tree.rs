//! Assumptions, theorems and their proofs, with every name resolved.

use crate::base::source::Span;
use crate::resolve::core::{Bound, DefinitionId, Expr, Level, LocalId, ModuleId};

/// An ASSUME, an AXIOM or a theorem.
#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// The definition through which proofs cite it, if it has a name.
    pub name: Option<DefinitionId>,
    pub sequent: Sequent,
    pub proof: Option<Proof>,
    pub module: ModuleId,
    /// The whole of it, with its proof.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StatementKind {
    Assumption,
    Axiom,
    Theorem,
}

/// What a proof can see of the top level of a module.
#[derive(Clone, Debug)]
pub enum Unit {
    /// One of [`Program::statements`](crate::resolve::core::Program::statements), by its number.
    Statement(usize),
    Use(Citations),
    Hide(Citations),
}

/// `ASSUME hypotheses PROVE goal`. A plain formula has no hypotheses.
#[derive(Clone, Debug)]
pub struct Sequent {
    pub hypotheses: Vec<Hypothesis>,
    pub goal: Expr,
}

#[derive(Clone, Debug)]
pub enum Hypothesis {
    New(New),
    Fact(Sequent),
}

/// A declaration such as `NEW x \in S` or `STATE P`.
#[derive(Clone, Debug)]
pub struct New {
    pub local: LocalId,
    pub level: Level,
    /// Whether it is a VARIABLE, and not just any state function.
    pub is_variable: bool,
    pub set: Option<Expr>,
}

/// The proof of a theorem or of a step.
#[derive(Clone, Debug)]
pub enum Proof {
    Omitted,
    /// OBVIOUS cites nothing.
    By(Citations),
    /// The last step is the QED.
    Steps(Vec<Step>),
}

/// What follows BY, USE or HIDE.
#[derive(Clone, Debug, Default)]
pub struct Citations {
    pub is_only: bool,
    pub facts: Vec<Citation>,
    /// The definitions after DEF.
    pub definitions: Vec<DefinitionId>,
    pub span: Span,
}

/// One of the facts after BY, USE or HIDE.
#[derive(Clone, Debug)]
pub enum Citation {
    /// A formula or the name of a fact. A name such as `T!2` selects a `part_of` a definition.
    Formula { formula: Expr, part_of: Option<DefinitionId> },
    /// `MODULE M`
    Module(ModuleId),
}

/// One step of a hierarchical proof, with its own proof.
#[derive(Clone, Debug)]
pub struct Step {
    /// Its level and label, such as `<1>a` or `<2>`.
    pub label: String,
    /// The definition through which proofs cite it, if it has a name.
    pub name: Option<DefinitionId>,
    pub kind: StepKind,
    pub proof: Option<Proof>,
    /// The step without its proof.
    pub claim: Span,
    /// The step with its proof.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StepKind {
    Assert(Sequent),
    Suffices(Sequent),
    Case(Expr),
    Have(Expr),
    Take(Vec<Bound>),
    Witness(Vec<Expr>),
    /// The `\E` that says that there is something to pick.
    Pick(Expr),
    Use(Citations),
    Hide(Citations),
    /// A DEFINE or an INSTANCE, with the definitions that are expanded from here on.
    Define(Vec<DefinitionId>),
    Qed,
}

impl Unit {
    /// What tells it from every other unit.
    pub(in crate::resolve) fn identity(&self) -> Result<usize, Span> {
        match self {
            Unit::Statement(number) => Ok(*number),
            Unit::Use(citations) | Unit::Hide(citations) => Err(citations.span),
        }
    }
}

impl Sequent {
    /// The sequent that assumes nothing.
    pub fn of(goal: Expr) -> Sequent {
        Sequent { hypotheses: Vec::new(), goal }
    }
}
