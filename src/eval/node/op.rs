//! The operations of nodes.

use std::sync::Arc;

use super::native::Native;
use crate::base::diagnostic::Diagnostic;
use crate::eval::slot::{Slot, Variable};
use crate::resolve::core::DefinitionId;
use crate::value::{Kind, Value};

/// Brackets list the arguments. Where there is a body, it is the last.
#[derive(Clone)]
pub enum Op {
    Const(Value),
    Var(Variable),
    /// `x'`, or `x` in an initial predicate.
    Next(Variable),
    /// `UNCHANGED x`
    Keep(Variable),
    /// Whether `x'` has a value yet.
    Assigned(Variable),
    Slot(Slot),
    /// A slot that may hold the fault of an argument, raised only if it is read.
    Parameter(Slot),
    /// `[definition]`, evaluated at its first use and kept in the slot.
    Lazy(Slot),
    /// `[body]`, with these lazy slots emptied.
    Let(Vec<Slot>),
    /// `[value, body]`
    Bind(Slot),
    /// `[lazy set, body]`: the set must be listable even if the body never reads it.
    Force,
    /// `[body]` of a definition with no parameters. A constant one is evaluated once, even if it is
    /// random.
    Shared,
    /// `[body]` of a definition, for call chains. Only in trees that are lowered plainly.
    Frame(DefinitionId),
    /// `[arguments.., body]`: the steps of the body are named after this action.
    Label(usize),
    /// `[arguments..]`
    Call(usize),
    Native(&'static Native),
    Fail(Arc<Diagnostic>),
    /// `[key, body]`: a constant with effects, evaluated once for each key.
    Cached,
    /// `[message, body]`: whether evaluating the body fails.
    Try,

    And,
    Or,
    Not,
    Implies,
    Equivalent,
    Equal,
    In,
    Subseteq,
    Compare(Comparison),
    Add,
    Subtract,
    If,
    /// `[condition, value, .., other?]`
    Case,

    Set,
    Tuple,
    /// The values in the order of this domain.
    Record(Value),
    Describe(Description),
    Apply,
    Domain,
    /// `[tuple]`: one name of a pattern `<<a, b>>`.
    Component {
        index: usize,
        of: usize,
    },
    /// `[function, keys.., value]`, with `@` in the slot.
    Except(Slot),
    /// `[domain, body]`
    Loop(Loop, Slot),
    /// `[set or sequence, start, body]`
    Fold {
        over: Fold,
        item: Slot,
        total: Slot,
    },
    /// `[witnesses]`: each of them in turn, in place of the CHOOSE in this definition.
    Pick(DefinitionId),
    /// `[set]`: a model value that is not in it, named like this one.
    Outside(Value),

    Prime,
    /// `[test]`: in a step, it waits until the step is complete if it reads a variable that has no
    /// value yet.
    Postponed,
    Enabled,
    Compose,
    /// `[formula]`: a conjunct of a specification's initial predicate.
    Initial,
    /// `[subscript, action]`: a specification's `[][action]_v`.
    Relation,
    Always,
    Eventually,
    /// `[ENABLED <<A>>_v, <<A>>_v]`
    Fair {
        strong: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// The ways to build a set that need not list it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Description {
    /// `Nat` and the like, `SUBSET` or `Seq`.
    Of(Kind),
    Range,
    /// The factors in the order of this domain.
    Product(Value),
    Functions,
    Cup,
    Cap,
    Minus,
    Union,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loop {
    Forall,
    Exists,
    /// With the definition that it is written in, if that is the user's.
    Choose(Option<DefinitionId>),
    Filter,
    Map,
    Function,
    /// `SelectSeq`
    Select,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    Set,
    Left,
    Right,
}
