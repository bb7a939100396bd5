//! The operations of nodes.

use std::sync::Arc;

use super::native::Native;
use crate::base::diagnostic::Diagnostic;
use crate::eval::slot::{Slot, Variable};
use crate::resolve::core::DefinitionId;
use crate::value::{Kind, Value};

/// What a node does. Brackets list its arguments. Where there is a body, it is the last.
#[derive(Clone)]
pub enum Op {
    Const(Value),
    /// A variable in the current state.
    Var(Variable),
    /// `x'`, or `x` in an initial predicate.
    Next(Variable),
    /// `UNCHANGED x`
    Keep(Variable),
    /// Whether `x'` has a value yet.
    Assigned(Variable),
    /// A bound name.
    Slot(Slot),
    /// A slot that may hold the fault of an argument, raised only if it is read.
    Parameter(Slot),
    /// `[definition]`, evaluated at its first use and kept in the slot.
    Lazy(Slot),
    /// `[body]`, with these lazy slots emptied.
    Let(Vec<Slot>),
    /// `[value, body]`, with the value in the slot.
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
    /// `[arguments..]` of the recursive function with this number.
    Call(usize),
    /// `[arguments..]` of an operator that is written in Rust.
    Native(&'static Native),
    /// What has no meaning. It is an error only if it is evaluated.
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
    /// `[condition, then, else]`
    If,
    /// `[condition, value, .., other?]`
    Case,

    /// `{a, b}`
    Set,
    /// `<<a, b>>`
    Tuple,
    /// A record. The arguments are its values, in the order of this domain.
    Record(Value),
    /// A set that need not be listed.
    Describe(Description),
    /// `[function, key]`
    Apply,
    Domain,
    /// `[tuple]`: one name of a pattern `<<a, b>>`.
    Component {
        index: usize,
        of: usize,
    },
    /// `[function, keys.., value]`, with `@` in the slot.
    Except(Slot),
    /// `[domain, body]`, with each element in the slot in turn.
    Loop(Loop, Slot),
    /// `[set or sequence, start, body]`. The body reads an item, and the total so far.
    Fold {
        over: Fold,
        item: Slot,
        total: Slot,
    },
    /// `[witnesses]`: each of them in turn, in place of the CHOOSE in this definition.
    Pick(DefinitionId),
    /// `[set]`: a model value that is not in it, named like this one.
    Outside(Value),

    /// `[expression]`, evaluated in the next state.
    Prime,
    /// `[test]`: in a step, it waits until the step is complete if it reads a variable that has no
    /// value yet.
    Postponed,
    /// `[action]`
    Enabled,
    /// `[A, B]` of `A \cdot B`.
    Compose,
    /// `[formula]`: a conjunct of a specification's initial predicate.
    Initial,
    /// `[subscript, action]`: a specification's `[][action]_v`.
    Relation,
    Always,
    Eventually,
    /// `[ENABLED <<A>>_v, <<A>>_v]`: weak or strong fairness.
    Fair {
        strong: bool,
    },
}

/// An order relation on integers.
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
    /// `a..b`
    Range,
    /// A set of tuples or of records. The factors are in the order of this domain.
    Product(Value),
    /// `[S -> T]`
    Functions,
    Cup,
    Cap,
    Minus,
    /// `UNION S`
    Union,
}

/// The constructs that evaluate a body for the elements of a set or a sequence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loop {
    Forall,
    Exists,
    /// CHOOSE, with the definition that it is written in if that is the user's.
    Choose(Option<DefinitionId>),
    /// `{x \in S : p}`
    Filter,
    /// `{e : x \in S}`
    Map,
    /// `[x \in S |-> e]`
    Function,
    /// `SelectSeq`
    Select,
}

/// What a fold goes through: a set, or a sequence from one of its ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    Set,
    Left,
    Right,
}
