//! The core language: what is left of TLA+ when names, operator symbols, labels and instances are
//! resolved. A [`Program`] holds tables, and expressions refer to their entries by number.

use std::sync::Arc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::proofs::tree::{Statement, Unit};
use crate::base::source::{Sources, Span};

/// All the modules of one run. Each module is resolved once, however often it is extended or
/// instantiated.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The text of every file that was read, which spans point into.
    pub sources: Sources,
    /// The modules, by [`ModuleId`].
    pub modules: Vec<Module>,
    /// The constants and variables of all modules, by [`DeclarationId`].
    pub declarations: Vec<Declaration>,
    /// The definitions of all modules, those of LETs included, by [`DefinitionId`].
    pub definitions: Vec<Definition>,
    /// The substitutions of each INSTANCE, by [`InstanceId`].
    pub instances: Vec<Instance>,
    /// The definitions made by an INSTANCE that substitutes nothing in them, each with the one that
    /// it stands for.
    pub aliases: FxHashMap<DefinitionId, DefinitionId>,
    /// The bound variables and parameters, by [`LocalId`].
    pub locals: Vec<Local>,
    /// The model values of the configuration and then of `--const`, in the order of their first
    /// mention.
    pub model_values: Vec<String>,
    /// The assumptions and theorems of all modules, with their proofs. There are none unless
    /// [`Resolver::keeps_proofs`](super::Resolver::keeps_proofs).
    pub statements: Vec<Statement>,
}

impl Program {
    /// Whether a place is in a module that comes with tlars.
    pub fn is_bundled(&self, span: Span) -> bool {
        self.modules
            .iter()
            .any(|module| module.bundled && module.span.file == span.file)
    }

    /// The definition that `id` stands for, behind any chain of [`Self::aliases`].
    pub fn unaliased(&self, id: DefinitionId) -> DefinitionId {
        match self.aliases.get(&id) {
            Some(&original) => self.unaliased(original),
            None => id,
        }
    }

    /// The definition as written, behind any number of instances.
    pub fn original(&self, mut id: DefinitionId) -> DefinitionId {
        while let Some((_, inner, _)) = self.instantiated(id) {
            id = inner;
        }
        id
    }

    /// Takes apart a definition that an INSTANCE made: the instance, the definition that it calls,
    /// and the arguments of that call.
    pub fn instantiated(&self, id: DefinitionId) -> Option<(InstanceId, DefinitionId, &[Expr])> {
        let definition = &self[id];
        if definition.form != Form::Instantiated {
            return None;
        }

        let ExprKind::Within(instance, call) = &*definition.body.kind else { return None };
        let ExprKind::Defined(inner, arguments) = &*call.kind else { return None };
        Some((*instance, *inner, arguments))
    }

    /// The top-level definition whose body contains a place.
    pub fn definition_at(&self, span: Span) -> Option<DefinitionId> {
        let contains_place = |definition: &Definition| {
            let body = definition.body.span;
            !definition.nested
                && body.file == span.file
                && body.start <= span.start
                && span.end <= body.end
        };
        let number = self.definitions.iter().position(contains_place)?;
        Some(DefinitionId(number as u32))
    }
}

/// Defines the type of the numbers of each table, so that `program[id]` gives the entry.
macro_rules! ids {
    ($($id:ident: $table:ident of $item:ident),*) => {$(
        #[doc = concat!("The number of a [`", stringify!($item), "`] in its [`Program`].")]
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

/// A module, without its definitions: [`Resolver::lookup`](super::Resolver::lookup) finds those by
/// name.
#[derive(Clone, Debug)]
pub struct Module {
    /// The name in its header, which may differ from that of its file.
    pub name: String,
    /// Whether the text is tlars's own, from `tla/`.
    pub bundled: bool,
    /// Its constants and variables and those of the modules that it extends, in order of
    /// declaration.
    pub declarations: Vec<DeclarationId>,
    /// Its ASSUMEs and those of the modules that it extends, each once, in order. AXIOMs are left
    /// out.
    pub assumptions: Vec<Assumption>,
    /// The statements of its theorems and of those of the modules that it extends, each once, in
    /// order. Those of bundled modules are left out.
    pub theorems: Vec<Assumption>,
    /// What its proofs can see, in order: its statements, USEs and HIDEs, after those of the
    /// modules that it extends or is inside.
    pub units: Vec<Unit>,
    /// The whole text of the module.
    pub span: Span,
}

impl Module {
    /// A module that declares and states nothing yet.
    pub(super) fn empty(name: &str, bundled: bool, span: Span) -> Module {
        Module {
            name: name.into(),
            bundled,
            declarations: Vec::new(),
            assumptions: Vec::new(),
            theorems: Vec::new(),
            units: Vec::new(),
            span,
        }
    }
}

/// The statement of an ASSUME or of a theorem.
#[derive(Clone, Debug)]
pub struct Assumption {
    /// The `A` of `ASSUME A == e`, if it has a name.
    pub name: Option<String>,
    /// The formula. A theorem `ASSUME NEW x \in S, P PROVE Q` is `\A x \in S : P => Q`.
    pub body: Expr,
}

/// What a name at the top level of a module stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// A constant or a variable.
    Declaration(DeclarationId),
    /// An operator, a function, or a named theorem or assumption.
    Definition(DefinitionId),
}

/// A CONSTANT or a VARIABLE.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// The name that is declared.
    pub name: String,
    /// Whether it is a VARIABLE rather than a CONSTANT.
    pub variable: bool,
    /// How many arguments it takes: 2 for `CONSTANT F(_, _)`.
    pub arity: usize,
    /// The span of the name.
    pub span: Span,
}

/// A definition, at the top level or in a LET. Named theorems and assumptions are definitions too.
///
/// `I(p) == INSTANCE M` makes, for a definition `D(x)` of M, the definition `I!D(p, x)` whose body
/// is `Within(instance, D(x))`; an unnamed INSTANCE does the same under the name `D`.
#[derive(Clone, Debug)]
pub struct Definition {
    /// The name that is defined, after those of its instances, as in `I!D`.
    pub name: String,
    /// The module that has the definition, or the INSTANCE that made it.
    pub module: ModuleId,
    /// The parameters, after those of its instances. A function definition has none of its own.
    pub parameters: Vec<LocalId>,
    /// What follows `==`.
    pub body: Expr,
    /// How it was defined.
    pub form: Form,
    /// Whether a [`ExprKind::Let`] or a proof introduces it, so that it may use the locals around
    /// that place.
    pub nested: bool,
    /// Whether it is marked LOCAL.
    pub is_local: bool,
    /// Whether it names a theorem, an assumption or a step of a proof.
    pub is_fact: bool,
    /// The level of the body when all arguments are constants.
    pub level: Level,
    /// The span of the name.
    pub span: Span,
}

/// The ways in which a definition comes about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `F(x) == e`, or a named theorem or assumption.
    Operator,
    /// An operator that is declared RECURSIVE.
    Recursive,
    /// `f[x \in S] == e`. The body is a [`Binder::Function`], in which the definition may occur.
    Function,
    /// Made by an INSTANCE.
    Instantiated,
}

/// How much of a behaviour an expression depends on. Each level includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Level {
    /// It has no variables.
    #[default]
    Constant,
    /// It depends on one state.
    State,
    /// It depends on a step: it has primes or UNCHANGED.
    Action,
    /// It depends on a whole behaviour.
    Temporal,
}

/// The substitutions of an INSTANCE, implicit ones included: one for each declaration of the
/// module.
#[derive(Clone, Debug)]
pub struct Instance {
    /// Each constant and variable of the module, with what replaces it. An operator constant gets a
    /// [`ExprKind::Lambda`].
    pub substitutions: Vec<(DeclarationId, Expr)>,
}

/// A bound variable, a parameter, or the `@` of one EXCEPT clause.
#[derive(Clone, Debug)]
pub struct Local {
    /// The name, for messages. Two locals with one name are told apart by their [`LocalId`]s.
    pub name: String,
    /// How many arguments it takes: 1 for the parameter `F(_)`.
    pub arity: usize,
    /// The place that introduces it.
    pub span: Span,
}

/// An expression of the core language. A clone shares its parts, and so is cheap.
#[derive(Clone, Debug)]
pub struct Expr {
    /// Its form and its parts.
    pub kind: Arc<ExprKind>,
    /// The text that it comes from.
    pub span: Span,
}

/// The forms of an expression.
///
/// Parentheses and labels are gone. An argument that is an operator is always a
/// [`ExprKind::Lambda`], and a name always has all its arguments: `F` passed as an argument is
/// `LAMBDA x : F(x)`.
#[derive(Debug)]
pub enum ExprKind {
    /// `TRUE` or `FALSE`.
    Boolean(bool),
    /// A whole number, of any size.
    Integer(BigInt),
    /// A number with a decimal point, as it is written.
    Decimal(String),
    /// A string, or the name of a field where that is a key.
    String(String),
    /// A model value: an unknown bare name in the value of a constant.
    ModelValue(String),
    /// A bound variable or a parameter, with its arguments.
    Local(LocalId, Vec<Expr>),
    /// A constant or a variable, with its arguments.
    Declared(DeclarationId, Vec<Expr>),
    /// A use of a definition, with its arguments.
    Defined(DefinitionId, Vec<Expr>),
    /// An operator of TLA+ itself, with its operands.
    Builtin(Builtin, Vec<Expr>),
    /// `LAMBDA x, y : e`, with its parameters and its body.
    Lambda(Vec<LocalId>, Expr),
    /// The body with each local standing for its expression, by name, as in a call. The expressions
    /// are read outside all of these locals. Subexpression names become this.
    Substitute(Vec<(LocalId, Expr)>, Expr),
    /// `LET ... IN e`, with its definitions and its body. Each definition sees all of them.
    Let(Vec<DefinitionId>, Expr),
    /// The body with the instance's declarations replaced. The substitutions are read in the scope
    /// around this node, and locals keep the meaning that they have there.
    Within(InstanceId, Expr),
    /// A quantifier, a CHOOSE or a constructor, with the names that it binds and its body.
    /// `x, y \in S` is two bounds. No bound's set sees another bound's names.
    Bind(Binder, Vec<Bound>, Expr),
    /// `[a |-> x, b |-> y]`, with the fields in the order of the text.
    Record(Vec<(String, Expr)>),
    /// `[a : S, b : T]`, with the fields in the order of the text.
    RecordSet(Vec<(String, Expr)>),
    /// `[f EXCEPT ![a] = x, ...]`, with the function and the clauses.
    Except(Expr, Vec<Update>),
    /// A CASE, with the guard and the value of each arm, and then the value for OTHER.
    Case(Vec<(Expr, Expr)>, Option<Expr>),
    /// Something with a name but no value, such as an ASSUME ... PROVE. The text says what it is.
    Unevaluable(&'static str),
}

/// The constructs that bind names in a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    /// `\A x \in S : p`
    Forall,
    /// `\E x \in S : p`
    Exists,
    /// `\AA x : F`
    TemporalForall,
    /// `\EE x : F`
    TemporalExists,
    /// `CHOOSE x \in S : p`
    Choose,
    /// `{x \in S : p}`
    Filter,
    /// `{e : x \in S}`
    Map,
    /// `[x \in S |-> e]`
    Function,
}

/// One `x \in S` or `<<x, y>> \in S` of a [`Binder`].
#[derive(Clone, Debug)]
pub struct Bound {
    /// The names that are bound: just one, unless `tuple`.
    pub names: Vec<LocalId>,
    /// Whether the names are the components of a tuple, as in `<<x, y>> \in S`.
    pub tuple: bool,
    /// The set that it ranges over. An unbounded form, such as `\E x : p`, has none.
    pub set: Option<Expr>,
}

/// One clause of an EXCEPT. A key `.f` is the string `"f"`, and `[a, b]` is the tuple.
#[derive(Clone, Debug)]
pub struct Update {
    /// The keys after `!`, outermost first.
    pub path: Vec<Expr>,
    /// What `@` stands for in `value`.
    pub old: LocalId,
    /// The new value at the end of the path.
    pub value: Expr,
}

/// The operators of TLA+ itself. Arithmetic is not among them: it is defined in modules.
///
/// The operands are in the order of the text, except where a variant says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// `p /\ q`, or a bulleted list with any number of operands.
    And,
    /// `p \/ q`, or a bulleted list with any number of operands.
    Or,
    /// `~p`
    Not,
    /// `p => q`
    Implies,
    /// `p <=> q`
    Equivalent,
    /// `a = b`
    Equal,
    /// `a # b`
    NotEqual,
    /// `a \in S`
    In,
    /// `a \notin S`
    NotIn,
    /// `S \subseteq T`
    Subseteq,
    /// `S \cup T`
    Cup,
    /// `S \cap T`
    Cap,
    /// `S \ T`
    SetMinus,
    /// `SUBSET S`
    Subset,
    /// `UNION S`
    Union,
    /// `DOMAIN f`
    Domain,
    /// `BOOLEAN`
    Booleans,
    /// `STRING`
    Strings,
    /// `{a, b}`
    Set,
    /// `<<a, b>>`
    Tuple,
    /// `S \X T \X U`
    Product,
    /// `[S -> T]`
    FunctionSet,
    /// `f[x]`. `f[a, b]` applies to a tuple, and `r.f` to a string.
    Apply,
    /// `IF p THEN a ELSE b`
    If,
    /// `e'`
    Prime,
    /// `UNCHANGED e`
    Unchanged,
    /// `ENABLED A`
    Enabled,
    /// `A \cdot B`
    Compose,
    /// `[A]_v`
    Square,
    /// `<<A>>_v`
    Angle,
    /// `WF_v(A)`. The operands are the action, then the subscript.
    WeakFairness,
    /// `SF_v(A)`. The operands are the action, then the subscript.
    StrongFairness,
    /// `[]F`
    Always,
    /// `<>F`
    Eventually,
    /// `F ~> G`
    LeadsTo,
    /// `F -+-> G`
    WhilePlus,
}
