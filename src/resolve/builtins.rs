//! The names that TLA+ itself defines, and those that its standard modules do.

use super::core::{Builtin, Expr, ExprKind};

/// A name that means the same in every module.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primitive {
    /// `TRUE` or `FALSE`.
    Boolean(bool),
    /// An operator, with the number of its operands.
    Operator(Builtin, usize),
}

impl Primitive {
    /// How many operands it takes.
    pub fn arity(self) -> usize {
        match self {
            Primitive::Boolean(_) => 0,
            Primitive::Operator(_, arity) => arity,
        }
    }

    /// The expression that applies it to these operands.
    pub fn applied(self, arguments: Vec<Expr>) -> ExprKind {
        match self {
            Primitive::Boolean(value) => ExprKind::Boolean(value),
            Primitive::Operator(builtin, _) => ExprKind::Builtin(builtin, arguments),
        }
    }
}

/// What a name or a symbol means in TLA+ itself, if anything.
pub fn primitive(name: &str) -> Option<Primitive> {
    let (builtin, arity) = match name {
        "TRUE" => return Some(Primitive::Boolean(true)),
        "FALSE" => return Some(Primitive::Boolean(false)),
        "BOOLEAN" => (Builtin::Booleans, 0),
        "STRING" => (Builtin::Strings, 0),
        "~" => (Builtin::Not, 1),
        "'" => (Builtin::Prime, 1),
        "[]" => (Builtin::Always, 1),
        "<>" => (Builtin::Eventually, 1),
        "SUBSET" => (Builtin::Subset, 1),
        "UNION" => (Builtin::Union, 1),
        "DOMAIN" => (Builtin::Domain, 1),
        "ENABLED" => (Builtin::Enabled, 1),
        "UNCHANGED" => (Builtin::Unchanged, 1),
        "/\\" => (Builtin::And, 2),
        "\\/" => (Builtin::Or, 2),
        "=>" => (Builtin::Implies, 2),
        "<=>" => (Builtin::Equivalent, 2),
        "=" => (Builtin::Equal, 2),
        "#" => (Builtin::NotEqual, 2),
        "\\in" => (Builtin::In, 2),
        "\\notin" => (Builtin::NotIn, 2),
        "\\subseteq" => (Builtin::Subseteq, 2),
        "\\cup" => (Builtin::Cup, 2),
        "\\cap" => (Builtin::Cap, 2),
        "\\" => (Builtin::SetMinus, 2),
        "\\X" => (Builtin::Product, 2),
        "~>" => (Builtin::LeadsTo, 2),
        "-+->" => (Builtin::WhilePlus, 2),
        "\\cdot" => (Builtin::Compose, 2),
        _ => return None,
    };
    Some(Primitive::Operator(builtin, arity))
}

/// The standard modules, each with the names for which an error suggests extending it.
const STANDARD: [(&str, &str); 9] = [
    ("Naturals", "Nat + - * ^ < > =< >= % \\div .."),
    ("Integers", "Int -."),
    ("Reals", "Real / Infinity"),
    ("Sequences", "Seq Len \\o Append Head Tail SubSeq SelectSeq"),
    ("FiniteSets", "Cardinality IsFiniteSet"),
    (
        "Bags",
        "IsABag BagToSet SetToBag BagIn EmptyBag BagUnion SubBag BagOfAll BagCardinality \
         CopiesIn (+) (-) \\oplus \\ominus \\sqsubseteq",
    ),
    (
        "TLC",
        ":> @@ Print PrintT Assert JavaTime TLCGet TLCSet Permutations SortSeq RandomElement \
         Any ToString TLCEval",
    ),
    ("Randomization", "RandomSubset RandomSetOfSubsets"),
    (
        "TLAPS",
        "PTL SMT SMTT Z3 Z3T Zenon ZenonT Isa IsaM IsaT SetExtensionality ExpandENABLED",
    ),
];

/// The standard module to extend for a name.
pub fn standard_module(name: &str) -> Option<&'static str> {
    let defines = |names: &str| names.split(' ').any(|defined| defined == name);
    let (module, _) = STANDARD.iter().find(|(_, names)| defines(names))?;
    Some(module)
}
