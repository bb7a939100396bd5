//! The operators of the bundled modules that are written in Rust.

mod binary;
mod data;
mod files;
mod io;
mod json;
mod random;
mod text;
mod tlc;

use super::node::{Comparison, Description, Fold, Native, Node, Op, Tree, native};
use crate::base::source::Span;
use crate::resolve::core::{Definition, Form, Module};
use crate::value::{Kind, error};
pub use io::narrow_environment_read;
pub use tlc::{GET, LAST_ACTION};

/// What lowering makes of a native operator.
pub enum Meaning {
    /// A node whose arguments are the operator's.
    Op(Op),
    /// `SelectSeq`
    Select,
    /// A fold. Its first argument is the operator, and the fields give the positions of the others.
    Fold {
        over: Fold,
        /// The value to start from.
        start: usize,
        /// The set or the sequence.
        items: usize,
        /// A function that is applied to each item before the operator is.
        through: Option<usize>,
    },
    /// `AssertError`
    Try,
    /// `TLCGet`
    Get,
    /// `TLCCache`
    Cache,
}

/// An operator that always fails: the branch for a key outside the domain, where a function is
/// applied without being built.
pub static OUTSIDE_DOMAIN: Native = native("", 1, |_, args| {
    Err(error(format!("{} is not in the domain of this function", args[0].brief())))
});

/// What a definition means, if its text does not say.
///
/// As in TLC, an operator that has no executable text is native in any module of its module's name.
/// Those that are native only for speed are so only in the bundled text.
pub fn find(module: &Module, definition: &Definition) -> Option<Meaning> {
    if definition.nested || definition.form == Form::Instantiated {
        return None;
    }

    let name = definition.name.as_str();
    let arity = definition.parameters.len();
    let described = |description| Some(Meaning::Op(Op::Describe(description)));
    let fold = |over, start, items, through| {
        module.bundled.then_some(Meaning::Fold { over, start, items, through })
    };

    // Some operators have nodes of their own. The others are in a table for their module.
    let table = match (module.name.as_str(), name, arity) {
        ("Naturals", "Nat", 0) => return described(Description::Of(Kind::Nat)),
        ("Integers", "Int", 0) => return described(Description::Of(Kind::Int)),
        ("Reals", "Real", 0) => return described(Description::Of(Kind::Real)),
        ("TLC", "Any", 0) => return described(Description::Of(Kind::Any)),
        ("Sequences", "Seq", 1) => return described(Description::Of(Kind::Seq)),
        ("Naturals", "..", 2) => return described(Description::Range),
        ("Naturals", "+", 2) => return Some(Meaning::Op(Op::Add)),
        ("Naturals", "-", 2) => return Some(Meaning::Op(Op::Subtract)),
        ("Naturals", "<", 2) => return Some(Meaning::Op(Op::Compare(Comparison::Less))),
        ("Naturals", "=<", 2) => return Some(Meaning::Op(Op::Compare(Comparison::AtMost))),
        ("Naturals", ">", 2) => return Some(Meaning::Op(Op::Compare(Comparison::Greater))),
        ("Naturals", ">=", 2) => return Some(Meaning::Op(Op::Compare(Comparison::AtLeast))),
        ("Sequences", "SelectSeq", 2) => return Some(Meaning::Select),
        ("TLC", "TLCGet", 1) => return Some(Meaning::Get),
        ("TLCExt", "TLCCache", 2) => return Some(Meaning::Cache),
        ("TLCExt", "AssertError", 2) => return Some(Meaning::Try),
        ("FiniteSetsExt", "FoldSet", 3) => return fold(Fold::Set, 1, 2, None),
        ("Functions", "FoldFunctionOnSet", 4) => return fold(Fold::Set, 1, 3, Some(2)),
        ("SequencesExt", "FoldLeft", 3) => return fold(Fold::Left, 1, 2, None),
        ("SequencesExt", "FoldRight", 3) => return fold(Fold::Right, 2, 1, None),
        ("Naturals" | "Integers" | "Reals", ..) => data::NUMBERS,
        ("Sequences", ..) => data::SEQUENCES,
        ("FiniteSets", ..) => data::FINITE_SETS,
        ("SequencesExt" | "FiniteSetsExt" | "Bitwise", ..) if module.bundled => data::ACCELERATED,
        ("Bags", ..) => data::BAGS,
        ("SVG" | "Statistics", ..) => data::FLOATING,
        ("TLC" | "TLCExt" | "Randomization" | "Toolbox", ..) => tlc::OPERATORS,
        ("Json", ..) => json::OPERATORS,
        ("IOUtils" | "CSV", ..) => io::OPERATORS,
        _ => return None,
    };

    table
        .iter()
        .find(|native| native.name == name && native.arity == arity)
        .map(|native| Meaning::Op(Op::Native(native)))
}

/// Whether a definition has a meaning of its own here, so that its text may be a mere stand-in.
pub fn is_native(module: &Module, definition: &Definition) -> bool {
    find(module, definition).is_some()
}

/// The node for a use of an operator for which [`find`] gave [`Meaning::Op`].
pub fn applied(op: Op, args: Vec<Tree>, span: Span) -> Tree {
    let op = match op {
        Op::Native(native) => Op::Native(json::variant(native, &args)),
        op => op,
    };
    Node::new(op, args, span)
}
