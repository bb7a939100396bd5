//! The syntax tree of a TLA+ module, as written. Every part has its span.

use num_bigint::BigInt;

use crate::base::source::Span;

/// A module, from its `---- MODULE Name ----` to its `====`.
#[derive(Clone, Debug)]
pub struct Module {
    pub name: Name,
    /// The modules after EXTENDS.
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

/// One item of a module: a declaration, a definition, an assumption and so on.
#[derive(Clone, Debug)]
pub struct Unit {
    pub kind: UnitKind,
    pub span: Span,
}

/// The forms of [`Unit`].
#[derive(Clone, Debug)]
pub enum UnitKind {
    /// `VARIABLES x, y`
    Variables(Vec<Name>),
    /// `CONSTANTS N, F(_)`
    Constants(Vec<Signature>),
    /// `RECURSIVE F(_)`
    Recursive(Vec<Signature>),
    /// `F(x) == e`, perhaps after LOCAL.
    Definition { local: bool, definition: Definition },
    /// An `INSTANCE M` that has no name, perhaps after LOCAL. One with a name is a definition.
    Instance { local: bool, instance: Instance },
    /// `ASSUME Name == e`. ASSUMPTION and AXIOM are the same.
    Assume { name: Option<Name>, body: Expr },
    /// A THEOREM, LEMMA, PROPOSITION or COROLLARY.
    Theorem { name: Option<Name>, statement: Statement, proof: Option<Proof> },
    /// USE or HIDE.
    Use { hide: bool, facts: Facts },
    /// A module inside this one.
    Module(Module),
}

/// A declared name with the number of arguments that it takes: `x`, `F(_, _)` or `_ + _`.
#[derive(Clone, Debug)]
pub struct Signature {
    pub name: Name,
    pub arity: usize,
}

/// The definition of an operator, a function or a named instance.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    /// Those in parentheses, or the operands in `a + b == e`. A function's bounds are in its body.
    pub parameters: Vec<Signature>,
    pub body: Body,
    pub span: Span,
}

/// What a definition gives its name to.
#[derive(Clone, Debug)]
pub enum Body {
    /// `F(x) == e`
    Operator(Expr),
    /// `f[x \in S] == e`
    Function(Vec<Bound>, Expr),
    /// `I(x) == INSTANCE M`
    Instance(Instance),
}

/// `INSTANCE M WITH a <- e`
#[derive(Clone, Debug)]
pub struct Instance {
    pub module: Name,
    /// Each `a <- e` that is written. The implicit ones, `a <- a`, are not here.
    pub substitutions: Vec<(Name, Expr)>,
    pub span: Span,
}

/// Bound names with the set that they range over: `x, y \in S`, `<<x, y>> \in S`, or the same with
/// no set.
#[derive(Clone, Debug)]
pub struct Bound {
    pub names: Vec<Name>,
    /// Whether the names stand in `<<` and `>>`, for the components of one element.
    pub tuple: bool,
    pub set: Option<Expr>,
}

/// An expression of any level, from a constant to a temporal formula.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// The forms of [`Expr`].
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A whole number, in whichever base it was written.
    Integer(BigInt),
    /// A number with a point, as written: `1.5`.
    Decimal(String),
    /// A string, with its escapes undone.
    String(String),
    /// A name or symbol with its arguments, if any: `x`, `TRUE`, `F(a, b)`, `+(a, b)`, and a bare
    /// `+` as an argument.
    Apply(Name, Vec<Expr>),
    /// A prefix, infix or postfix use of a symbol. An unparenthesised run of `\X` is one use with
    /// all its operands.
    Operator(Name, Vec<Expr>),
    /// `A(x)!B!2`: a path of at least two selectors, or one that starts at a proof step.
    Path(Vec<Selector>),
    /// `@`, the old value in an EXCEPT.
    At,
    /// `(e)`
    Parenthesised(Box<Expr>),
    /// A bulleted list. An infix `/\` or `\/` is an `Operator`; [`Expr::junction`] knows both.
    Junction(Junction, Vec<Expr>),
    /// `\A x \in S : p`, and the same with the other quantifiers.
    Quantified(Quantifier, Vec<Bound>, Box<Expr>),
    /// `CHOOSE x \in S : p`
    Choose(Box<Bound>, Box<Expr>),
    /// `{a, b}`
    Set(Vec<Expr>),
    /// `{x \in S : p}`
    Filter(Box<Bound>, Box<Expr>),
    /// `{e : x \in S}`
    Map(Box<Expr>, Vec<Bound>),
    /// `<<a, b>>`
    Tuple(Vec<Expr>),
    /// `[x \in S |-> e]`
    Function(Vec<Bound>, Box<Expr>),
    /// `[S -> T]`
    FunctionSet(Box<Expr>, Box<Expr>),
    /// `[a |-> e, b |-> f]`
    Record(Vec<(Name, Expr)>),
    /// `[a : S, b : T]`
    RecordSet(Vec<(Name, Expr)>),
    /// `f[a, b]`
    Index(Box<Expr>, Vec<Expr>),
    /// `r.a`
    Field(Box<Expr>, Name),
    /// `[f EXCEPT ![k].a = e]`: the function, then each path with its new value.
    Except(Box<Expr>, Vec<(Vec<Key>, Expr)>),
    /// `IF p THEN a ELSE b`
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `CASE p -> a [] OTHER -> b`: each guard with its value, then the value for OTHER.
    Case(Vec<(Expr, Expr)>, Option<Box<Expr>>),
    /// `LET F == a IN e`. The units are definitions and RECURSIVE declarations.
    Let(Vec<Unit>, Box<Expr>),
    /// `LAMBDA x, y : e`
    Lambda(Vec<Name>, Box<Expr>),
    /// `name(x, y) :: e`
    Label(Name, Vec<Name>, Box<Expr>),
    /// `[A]_v`, `<<A>>_v`, `WF_v(A)` or `SF_v(A)`.
    Subscripted { form: Subscripted, action: Box<Expr>, subscript: Box<Expr> },
}

/// A conjunction or a disjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junction {
    And,
    Or,
}

/// The symbol that opens an [`ExprKind::Quantified`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    /// `\A`
    Forall,
    /// `\E`
    Exists,
    /// `\AA`
    TemporalForall,
    /// `\EE`
    TemporalExists,
}

/// The forms that have an action and a subscript.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subscripted {
    /// `[A]_v`
    Square,
    /// `<<A>>_v`
    Angle,
    /// `WF_v(A)`
    WeakFairness,
    /// `SF_v(A)`
    StrongFairness,
}

/// One step of a path in EXCEPT.
#[derive(Clone, Debug)]
pub enum Key {
    /// `.a`
    Field(Name),
    /// `[a, b]`
    Index(Vec<Expr>),
}

/// One of the parts that `!` joins in an [`ExprKind::Path`].
#[derive(Clone, Debug)]
pub struct Selector {
    pub kind: SelectorKind,
    pub span: Span,
}

/// The forms of [`Selector`].
#[derive(Clone, Debug)]
pub enum SelectorKind {
    /// An instance, a definition or a label, with its arguments.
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

/// What a theorem or a proof step asserts.
#[derive(Clone, Debug)]
pub enum Statement {
    Formula(Expr),
    AssumeProve(AssumeProve),
}

/// `ASSUME a, b PROVE goal`
#[derive(Clone, Debug)]
pub struct AssumeProve {
    /// The name in `name :: ASSUME ...`.
    pub label: Option<Name>,
    pub assumptions: Vec<Hypothesis>,
    pub goal: Expr,
    #[expect(dead_code, reason = "each part of the tree has its span")]
    pub span: Span,
}

/// One of the items between ASSUME and PROVE.
#[derive(Clone, Debug)]
pub enum Hypothesis {
    /// A declaration, such as `NEW x \in S` or `STATE P`.
    New {
        kind: NewKind,
        signature: Signature,
        set: Option<Expr>,
    },
    Statement(Statement),
}

/// The level at which a hypothesis declares its name. NEW alone declares a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NewKind {
    Constant,
    Variable,
    State,
    Action,
    Temporal,
}

/// The proof of a theorem or of a step.
#[derive(Clone, Debug)]
pub struct Proof {
    pub kind: ProofKind,
    pub span: Span,
}

/// The forms of [`Proof`].
#[derive(Clone, Debug)]
pub enum ProofKind {
    Obvious,
    Omitted,
    /// `BY facts DEF definitions`
    By(Facts),
    /// A hierarchical proof. Its last step is the QED.
    Steps(Vec<Step>),
}

/// What follows BY, USE or HIDE: the facts that are cited, and the definitions to expand.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Whether it starts with ONLY.
    pub only: bool,
    /// What stands before DEF.
    pub facts: Vec<Fact>,
    /// What stands after DEF.
    pub definitions: Vec<Fact>,
}

/// One item of [`Facts`].
#[derive(Clone, Debug)]
pub enum Fact {
    /// A formula, or the name of a step, a theorem or a definition.
    Expr(Expr),
    /// `MODULE M`
    Module(Name),
}

/// One step of a hierarchical proof, with its own proof.
#[derive(Clone, Debug)]
pub struct Step {
    /// Its level and label as written, without trailing dots: `<1>a`, `<2>`, `<*>`.
    pub name: Name,
    pub kind: StepKind,
    pub proof: Option<Proof>,
    pub span: Span,
}

/// The forms of [`Step`].
#[derive(Clone, Debug)]
pub enum StepKind {
    /// A statement, perhaps after SUFFICES.
    Assert {
        suffices: bool,
        statement: Statement,
    },
    /// USE or HIDE.
    Use {
        hide: bool,
        facts: Facts,
    },
    /// Definitions and RECURSIVE declarations, with or without DEFINE before them.
    Define(Vec<Unit>),
    /// `INSTANCE M`
    Instance(Instance),
    /// `HAVE p`
    Have(Expr),
    /// `TAKE x \in S`
    Take(Vec<Bound>),
    /// `WITNESS a, b`
    Witness(Vec<Expr>),
    /// `CASE p`
    Case(Expr),
    /// `PICK x \in S : p`
    Pick(Vec<Bound>, Expr),
    Qed,
}
