//! The operators that an expression is made of.

use std::sync::Arc;

use num_bigint::BigInt;

use crate::resolve::core::{Builtin, DeclarationId, DefinitionId, InstanceId, Level, LocalId};

/// What stands at the top of an expression.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Op {
    Boolean(bool),
    Integer(BigInt),
    String(Arc<str>),
    /// A free name, with its arguments.
    Name(Name),
    /// A bound variable, with its arguments. A parameter stands for an expression of any level,
    /// and any other variable for a constant.
    Bound {
        index: u32,
        is_parameter: bool,
    },
    /// An operator of TLA+ that abbreviates no other.
    Builtin(Builtin),
    Standard(Standard),
    /// `[a |-> x, b |-> y]`, with its fields in order.
    Record(Arc<[Arc<str>]>),
    /// `[a : S, b : T]`, with its fields in order.
    RecordSet(Arc<[Arc<str>]>),
    /// `[f EXCEPT ![key] = value]`
    Except,
    /// The parts are the sets, if there are any, and then the body.
    Bind(Binder),
    /// A use of a definition. The parts are the definition, as a LAMBDA, and then the arguments.
    /// So a primed or instantiated definition is another operator.
    Call(Callee),
    /// An expression of an instantiated module that no substitution may enter, and then the values
    /// of that module's variables.
    Instantiated(InstanceId),
    /// A value of which nothing is known but that this text and the parts decide it.
    Opaque(Arc<str>),
}

/// The constructs that bind variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Binder {
    Forall,
    Exists,
    Choose,
    Filter,
    Function,
    /// `{e : x \in S, y \in T}`, with the number of its variables.
    Map(u32),
    /// An operator, with the number of its parameters.
    Lambda(u32),
    TemporalForall,
    TemporalExists,
    /// That the body holds for each expression of this kind, or each operator of this
    /// arity: what `ASSUME NEW P(_)` and `ASSUME STATE f` say.
    Schema(Kind, u32),
}

/// The operators of the standard modules that the encoding knows.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Standard {
    Nat,
    Int,
    Plus,
    Minus,
    Times,
    Divide,
    Modulo,
    Power,
    AtMost,
    Less,
    Range,
    Seq,
    /// `CHOOSE n \in Nat : S = 1..n`, so that `Len(s)` is this of `DOMAIN s`.
    Count,
    Append,
    Concat,
    Tail,
    SubSeq,
}

/// A free name.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Name {
    pub origin: Origin,
    pub kind: Kind,
    /// What people call it.
    pub text: Arc<str>,
}

/// What tells one name from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Declared(DeclarationId),
    Local(LocalId),
    /// A function, inside its own definition.
    Function(DefinitionId),
    /// A variable of an instantiated module, inside an [`Op::Instantiated`].
    Instantiated(InstanceId, DeclarationId),
    /// A variable of the goal's leading quantifiers.
    Skolem(u32),
    /// The next value of a variable, while an ENABLED is being expanded.
    Next(u32),
    /// A term of first-order logic, while a formula is being encoded.
    Term(u32),
    /// The place of an argument in the skeleton of a symbol.
    Hole(u32),
}

/// What a name may stand for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Anything of at most this level.
    Of(Level),
    /// A variable, which ENABLED may give any next value.
    Variable,
    /// An expression that will take its place.
    Parameter,
}

/// The definition that a call uses.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Callee {
    pub key: DefinitionKey,
    pub name: Arc<str>,
    /// Whether the call may be replaced by the body. That of a RECURSIVE operator may not.
    pub is_expandable: bool,
}

/// What a name after DEF stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct DefinitionKey {
    pub id: DefinitionId,
    /// The instances that have changed it, innermost first.
    pub instances: Vec<InstanceId>,
}

impl Op {
    /// How many variables it binds in the part at some position, of so many.
    pub fn binds_in(&self, at: usize, parts: usize) -> u32 {
        match self {
            Op::Bind(Binder::Map(count) | Binder::Lambda(count)) if at + 1 == parts => *count,
            Op::Bind(_) if at + 1 == parts => 1,
            _ => 0,
        }
    }

    /// Whether it is meant to make a formula.
    pub fn is_formula(&self) -> bool {
        self.is_boolean() || *self == Op::Standard(Standard::AtMost)
    }

    /// Whether its value is always TRUE or FALSE. That of `=<` need not be, except on numbers.
    pub fn is_boolean(&self) -> bool {
        use Builtin::{And, Equal, Equivalent, Implies, In, Not, Or, Subseteq};
        matches!(
            self,
            Op::Boolean(_)
                | Op::Builtin(And | Or | Not | Implies | Equivalent | Equal | In | Subseteq)
                | Op::Standard(Standard::Less)
                | Op::Bind(Binder::Forall | Binder::Exists)
        )
    }

    /// Whether its value is given by its elements.
    pub fn is_set(&self) -> bool {
        use Builtin::{Booleans, Cap, Cup, FunctionSet, Product, Set, SetMinus, Subset, Union};
        matches!(
            self,
            Op::Builtin(Set | Cup | Cap | SetMinus | Subset | Union | Booleans)
                | Op::Builtin(Product | FunctionSet)
                | Op::Standard(Standard::Nat | Standard::Int | Standard::Range | Standard::Seq)
                | Op::RecordSet(_)
                | Op::Bind(Binder::Filter | Binder::Map(_))
        )
    }

    /// Whether it is meant to make a function.
    pub fn is_function(&self) -> bool {
        use Standard::{Append, Concat, SubSeq, Tail};
        matches!(
            self,
            Op::Builtin(Builtin::Tuple)
                | Op::Standard(Append | Concat | Tail | SubSeq)
                | Op::Record(_)
                | Op::Except
                | Op::Bind(Binder::Function)
        )
    }

    /// Whether it makes an integer of two others.
    pub fn is_arithmetic(&self) -> bool {
        use Standard::{Divide, Minus, Modulo, Plus, Power, Times};
        matches!(self, Op::Standard(Plus | Minus | Times | Divide | Modulo | Power))
    }
}

impl Binder {
    /// Whether what it binds may stand for more than a constant.
    pub fn binds_parameters(self) -> bool {
        match self {
            Binder::Lambda(_) | Binder::TemporalForall | Binder::TemporalExists => true,
            Binder::Schema(kind, _) => kind != Kind::Of(Level::Constant),
            _ => false,
        }
    }
}

impl Name {
    /// A constant that tlars makes up.
    pub fn constant(origin: Origin, text: &str) -> Name {
        Name {
            origin,
            kind: Kind::Of(Level::Constant),
            text: text.into(),
        }
    }

    /// Whether it is a constant that no module declares.
    pub fn is_local_constant(&self) -> bool {
        self.kind == Kind::Of(Level::Constant) && !matches!(self.origin, Origin::Declared(_))
    }
}

impl Kind {
    pub fn level(self) -> Level {
        match self {
            Kind::Of(level) => level,
            Kind::Variable => Level::State,
            Kind::Parameter => Level::Constant,
        }
    }
}
