//! The syntax tree of a TLA+ module, as written. Every part has its span.

use num_bigint::BigInt;

use crate::base::source::Span;

#[derive(Clone, Debug)]
pub struct Module {
    pub name: Name,
    pub extends: Vec<Name>,
    pub units: Vec<Unit>,
    pub span: Span,
}

/// An identifier, or an operator symbol in its one canonical ASCII spelling (`\cup` for `\union`
/// and `∪`, `-.` for prefix minus). The span has the spelling that the author used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Unit {
    pub kind: UnitKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum UnitKind {
    Variables(Vec<Name>),
    Constants(Vec<Signature>),
    Recursive(Vec<Signature>),
    Definition { local: bool, definition: Definition },
    Instance { local: bool, instance: Instance },
    Assume { name: Option<Name>, body: Expr },
    Theorem { name: Option<Name>, statement: Statement, proof: Option<Proof> },
    Use { hide: bool, facts: Facts },
    Module(Module),
}

/// `x`, `F(_, _)` or `_ + _`.
#[derive(Clone, Debug)]
pub struct Signature {
    pub name: Name,
    pub arity: usize,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Signature>,
    pub body: Body,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Body {
    Operator(Expr),
    /// `f[x \in S] == e`
    Function(Vec<Bound>, Expr),
    Instance(Instance),
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub module: Name,
    pub substitutions: Vec<(Name, Expr)>,
    pub span: Span,
}

/// `x, y \in S`, `<<x, y>> \in S`, or the same with no set.
#[derive(Clone, Debug)]
pub struct Bound {
    pub names: Vec<Name>,
    pub tuple: bool,
    pub set: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Integer(BigInt),
    Decimal(String),
    String(String),
    /// A name or symbol with its arguments, if any: `x`, `TRUE`, `F(a, b)`, `+(a, b)`, and a bare
    /// `+` as an argument.
    Apply(Name, Vec<Expr>),
    /// A prefix, infix or postfix use of a symbol. An unparenthesised run of `\X` is one use with
    /// all its operands.
    Operator(Name, Vec<Expr>),
    /// `A(x)!B!2`: a path of at least two selectors, or one that starts at a proof step.
    Path(Vec<Selector>),
    /// `@`
    At,
    Parenthesised(Box<Expr>),
    /// A bulleted list.
    Junction(Junction, Vec<Expr>),
    Quantified(Quantifier, Vec<Bound>, Box<Expr>),
    Choose(Box<Bound>, Box<Expr>),
    Set(Vec<Expr>),
    /// `{x \in S : p}`
    Filter(Box<Bound>, Box<Expr>),
    /// `{e : x \in S}`
    Map(Box<Expr>, Vec<Bound>),
    Tuple(Vec<Expr>),
    /// `[x \in S |-> e]`
    Function(Vec<Bound>, Box<Expr>),
    /// `[S -> T]`
    FunctionSet(Box<Expr>, Box<Expr>),
    Record(Vec<(Name, Expr)>),
    RecordSet(Vec<(Name, Expr)>),
    /// `f[a, b]`
    Index(Box<Expr>, Vec<Expr>),
    Field(Box<Expr>, Name),
    Except(Box<Expr>, Vec<(Vec<Key>, Expr)>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Case(Vec<(Expr, Expr)>, Option<Box<Expr>>),
    /// The units are definitions and RECURSIVE declarations.
    Let(Vec<Unit>, Box<Expr>),
    Lambda(Vec<Name>, Box<Expr>),
    /// `name(x, y) :: e`
    Label(Name, Vec<Name>, Box<Expr>),
    /// `[A]_v`, `<<A>>_v`, `WF_v(A)` or `SF_v(A)`.
    Subscripted {
        form: Subscripted,
        action: Box<Expr>,
        subscript: Box<Expr>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junction {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
    TemporalForall,
    TemporalExists,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subscripted {
    Square,
    Angle,
    WeakFairness,
    StrongFairness,
}

/// One step of a path in EXCEPT.
#[derive(Clone, Debug)]
pub enum Key {
    Field(Name),
    Index(Vec<Expr>),
}

#[derive(Clone, Debug)]
pub struct Selector {
    pub kind: SelectorKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum SelectorKind {
    /// An instance, a definition or a label.
    Name(Name, Vec<Expr>),
    /// `<1>a`, only at the start of a path.
    Step(Name),
    /// `!2`
    Position(usize),
    /// `!<<`
    Left,
    /// `!>>`
    Right,
    /// `!:`
    Colon,
    /// `!@`
    At,
    /// `!(a, b)`
    Arguments(Vec<Expr>),
}

#[derive(Clone, Debug)]
pub enum Statement {
    Formula(Expr),
    AssumeProve(AssumeProve),
}

#[derive(Clone, Debug)]
pub struct AssumeProve {
    pub label: Option<Name>,
    pub assumptions: Vec<Hypothesis>,
    pub goal: Expr,
    #[expect(dead_code, reason = "proofs are kept whole, though not checked")]
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Hypothesis {
    New { kind: NewKind, signature: Signature, set: Option<Expr> },
    Statement(Statement),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NewKind {
    Constant,
    Variable,
    State,
    Action,
    Temporal,
}

#[derive(Clone, Debug)]
pub struct Proof {
    pub kind: ProofKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ProofKind {
    Obvious,
    Omitted,
    By(Facts),
    /// The last step is the QED.
    Steps(Vec<Step>),
}

/// What follows BY, USE or HIDE.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    pub only: bool,
    pub facts: Vec<Fact>,
    pub definitions: Vec<Fact>,
}

#[derive(Clone, Debug)]
pub enum Fact {
    Expr(Expr),
    Module(Name),
}

#[derive(Clone, Debug)]
pub struct Step {
    /// As written, without trailing dots: `<1>a`, `<2>`, `<*>`.
    pub name: Name,
    pub kind: StepKind,
    pub proof: Option<Proof>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StepKind {
    Assert {
        suffices: bool,
        statement: Statement,
    },
    Use {
        hide: bool,
        facts: Facts,
    },
    /// The units are definitions and RECURSIVE declarations.
    Define(Vec<Unit>),
    Instance(Instance),
    Have(Expr),
    Take(Vec<Bound>),
    Witness(Vec<Expr>),
    Case(Expr),
    Pick(Vec<Bound>, Expr),
    Qed,
}
