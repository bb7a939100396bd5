//! The core language: what is left of TLA+ when names, operator symbols, labels and instances are
//! resolved.

use std::sync::Arc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::base::source::{Sources, Span};

/// All the modules of one run. Each module is resolved once, however often it is extended or
/// instantiated.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub sources: Sources,
    pub modules: Vec<Module>,
    pub declarations: Vec<Declaration>,
    pub definitions: Vec<Definition>,
    pub instances: Vec<Instance>,
    /// The definitions made by an INSTANCE that substitutes nothing in them, each with the one that
    /// it stands for.
    pub aliases: FxHashMap<DefinitionId, DefinitionId>,
    pub locals: Vec<Local>,
    /// The model values of the configuration and then of `--const`, in the order of their first
    /// mention.
    pub model_values: Vec<String>,
}

impl Program {
    /// Whether a place is in a module that comes with tlars.
    pub fn is_bundled(&self, span: Span) -> bool {
        self.modules
            .iter()
            .any(|module| module.bundled && module.span.file == span.file)
    }

    /// A definition behind any aliases.
    pub fn unaliased(&self, id: DefinitionId) -> DefinitionId {
        self.aliases.get(&id).map_or(id, |&original| self.unaliased(original))
    }

    /// The top-level definition in whose body a place is.
    pub fn definition_at(&self, span: Span) -> Option<DefinitionId> {
        let is_around = |definition: &Definition| {
            let body = definition.body.span;
            !definition.nested
                && body.file == span.file
                && body.start <= span.start
                && span.end <= body.end
        };
        self.definitions
            .iter()
            .position(is_around)
            .map(|number| DefinitionId(number as u32))
    }
}

macro_rules! ids {
    ($($id:ident: $table:ident of $item:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);

        impl std::ops::Index<$id> for Program {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id.0 as usize]
            }
        }
    )*};
}

ids!(
    ModuleId: modules of Module,
    DeclarationId: declarations of Declaration,
    DefinitionId: definitions of Definition,
    InstanceId: instances of Instance,
    LocalId: locals of Local
);

#[derive(Clone, Debug)]
pub struct Module {
    pub name: String,
    /// Whether the text is tlars's own, from `tla/`.
    pub bundled: bool,
    /// Its constants and variables and those of the modules that it extends, in order of
    /// declaration.
    pub declarations: Vec<DeclarationId>,
    /// Its ASSUMEs and those of the modules that it extends, each once, in order. AXIOMs are left
    /// out.
    pub assumptions: Vec<Assumption>,
    /// The statements of its theorems, likewise. Those of bundled modules are left out.
    pub theorems: Vec<Assumption>,
    pub span: Span,
}

impl Module {
    pub(super) fn empty(name: &str, bundled: bool, span: Span) -> Module {
        Module {
            name: name.into(),
            bundled,
            declarations: Vec::new(),
            assumptions: Vec::new(),
            theorems: Vec::new(),
            span,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Assumption {
    pub name: Option<String>,
    pub body: Expr,
}

/// What a name at the top level of a module stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Declaration(DeclarationId),
    Definition(DefinitionId),
}

/// A CONSTANT or a VARIABLE.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: String,
    pub variable: bool,
    pub arity: usize,
    pub span: Span,
}

/// A definition, at the top level or in a LET. Named theorems and assumptions are definitions too.
///
/// `I(p) == INSTANCE M` makes, for a definition `D(x)` of M, the definition `I!D(p, x)` whose body
/// is `Within(instance, D(x))`; an unnamed INSTANCE does the same under the name `D`.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub module: ModuleId,
    pub parameters: Vec<LocalId>,
    pub body: Expr,
    pub form: Form,
    /// Whether a [`ExprKind::Let`] introduces it, so that it may use the locals around that LET.
    pub nested: bool,
    /// The level of the body when all arguments are constants.
    pub level: Level,
    /// The span of the name.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Operator,
    /// Declared RECURSIVE.
    Recursive,
    /// `f[x \in S] == e`. The body is a [`Binder::Function`], in which the definition may occur.
    Function,
    /// Made by an INSTANCE.
    Instantiated,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    #[default]
    Constant,
    State,
    Action,
    Temporal,
}

/// The substitutions of an INSTANCE, implicit ones included: one for each declaration of the
/// module.
#[derive(Clone, Debug)]
pub struct Instance {
    /// An operator constant gets a [`ExprKind::Lambda`].
    pub substitutions: Vec<(DeclarationId, Expr)>,
}

/// A bound variable, a parameter, or the `@` of one EXCEPT clause.
#[derive(Clone, Debug)]
pub struct Local {
    pub name: String,
    pub arity: usize,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: Arc<ExprKind>,
    pub span: Span,
}

/// Parentheses and labels are gone. An argument that is an operator is always a
/// [`ExprKind::Lambda`], and a name always has all its arguments: `F` passed as an argument is
/// `LAMBDA x : F(x)`.
#[derive(Debug)]
pub enum ExprKind {
    Boolean(bool),
    Integer(BigInt),
    Decimal(String),
    String(String),
    /// An unknown bare name in the value of a constant.
    ModelValue(String),
    Local(LocalId, Vec<Expr>),
    Declared(DeclarationId, Vec<Expr>),
    Defined(DefinitionId, Vec<Expr>),
    Builtin(Builtin, Vec<Expr>),
    Lambda(Vec<LocalId>, Expr),
    /// The body with each local standing for its expression, by name, as in a call. The expressions
    /// are read outside all of these locals. Subexpression names become this.
    Substitute(Vec<(LocalId, Expr)>, Expr),
    /// Each definition sees all of them.
    Let(Vec<DefinitionId>, Expr),
    /// The body with the instance's declarations replaced. The substitutions are read in the scope
    /// around this node, and locals keep the meaning that they have there.
    Within(InstanceId, Expr),
    /// `x, y \in S` is two bounds. No bound's set sees another bound's names.
    Bind(Binder, Vec<Bound>, Expr),
    Record(Vec<(String, Expr)>),
    RecordSet(Vec<(String, Expr)>),
    Except(Expr, Vec<Update>),
    Case(Vec<(Expr, Expr)>, Option<Expr>),
    /// Something with a name but no value, such as an ASSUME ... PROVE. The text says what it is.
    Unevaluable(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    Forall,
    Exists,
    TemporalForall,
    TemporalExists,
    Choose,
    /// `{x \in S : p}`
    Filter,
    /// `{e : x \in S}`
    Map,
    /// `[x \in S |-> e]`
    Function,
}

#[derive(Clone, Debug)]
pub struct Bound {
    /// One name, unless `tuple`.
    pub names: Vec<LocalId>,
    pub tuple: bool,
    pub set: Option<Expr>,
}

/// One clause of an EXCEPT. A key `.f` is the string `"f"`, and `[a, b]` is the tuple.
#[derive(Clone, Debug)]
pub struct Update {
    pub path: Vec<Expr>,
    /// What `@` stands for in `value`.
    pub old: LocalId,
    pub value: Expr,
}

/// The operators of TLA+ itself. Arithmetic is not among them: it is defined in modules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    /// Any number of operands: a bulleted list, or the two of an infix use.
    And,
    Or,
    Not,
    Implies,
    Equivalent,
    Equal,
    NotEqual,
    In,
    NotIn,
    Subseteq,
    Cup,
    Cap,
    SetMinus,
    Subset,
    Union,
    Domain,
    Booleans,
    Strings,
    /// `{a, b}`
    Set,
    Tuple,
    /// `S \X T \X U`
    Product,
    /// `[S -> T]`
    FunctionSet,
    /// `f[x]`. `f[a, b]` applies to a tuple, and `r.f` to a string.
    Apply,
    If,
    Prime,
    Unchanged,
    Enabled,
    /// `A \cdot B`
    Compose,
    /// This and the next three take the action, then the subscript.
    Square,
    Angle,
    WeakFairness,
    StrongFairness,
    Always,
    Eventually,
    LeadsTo,
    /// `-+->`
    WhilePlus,
}
