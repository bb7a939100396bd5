//! A TLA+ expression that is to be written. It says what to write, and leaves parentheses, spaces
//! and line ends to the printer.

use crate::syntax::ast::Junction;

/// An expression to print with [`Doc::line`] or [`Doc::block`]. Symbols are given in ASCII.
#[derive(Clone, Debug)]
pub enum Doc {
    /// Text that never needs parentheses, such as a name, a literal or a quoted operand.
    Text(String),
    /// Text of which it is only known that it can stand beside `/\`, such as a quoted conjunct.
    Conjunct(String),
    /// An expression that stays on one line, however long that is.
    OneLine(Box<Doc>),
    /// `(e)`, whether or not its place needs the parentheses.
    Parenthesised(Box<Doc>),
    /// `F(a, b)`
    Call(String, Vec<Doc>),
    /// `-e`, `SUBSET e`
    Prefix(&'static str, Box<Doc>),
    /// `a + b + c`. Junctions and implications have variants of their own.
    Infix(String, Vec<Doc>),
    /// `e'`
    Prime(Box<Doc>),
    /// `~p`
    Not(Box<Doc>),
    /// `p /\ q`, or a bulleted list if that is too long. With no items it is `TRUE` or `FALSE`.
    Junction(Junction, Vec<Doc>),
    /// A junction that a block shows as a bulleted list even if it is short.
    Bulleted(Junction, Vec<Doc>),
    /// `p => q`
    Implies(Box<Doc>, Box<Doc>),
    /// `IF p THEN a ELSE b`
    If(Box<[Doc; 3]>),
    /// `LET name == value IN body`
    Let { name: String, value: Box<Doc>, body: Box<Doc> },
    /// `\A x \in S : p`
    Quantified(Quantifier, Bound, Box<Doc>),
    /// `{a, b}`
    Set(Vec<Doc>),
    /// `{x \in S : p}`
    Filter(Bound, Box<Doc>),
    /// `{e : x \in S}`
    Map(Box<Doc>, Bound),
    /// `<<a, b>>`
    Tuple(Vec<Doc>),
    /// `[x \in S |-> e]`
    Function(Bound, Box<Doc>),
    /// `[S -> T]`
    FunctionSet(Box<Doc>, Box<Doc>),
    /// `[a |-> e]`
    Record(Vec<(String, Doc)>),
    /// `[a : S]`
    RecordSet(Vec<(String, Doc)>),
    /// `f[a, b]`, or `f.a` for the one key `"a"`.
    Index(Box<Doc>, Vec<Doc>),
    /// `[function EXCEPT ![a].b = value]`
    Except { function: Box<Doc>, path: Vec<Doc>, value: Box<Doc> },
    /// `target = value`, which gives a variable its value in an initial predicate or an action.
    /// With a domain it is `target = [x \in S |-> value]`.
    Assignment { target: Box<Doc>, domain: Vec<Bound>, value: Box<Doc> },
}

/// `name \in set`, where it binds the name.
#[derive(Clone, Debug)]
pub struct Bound {
    pub(super) name: String,
    pub(super) set: Box<Doc>,
}

/// What stands before the bound of a [`Doc::Quantified`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
    /// `~ \E`
    NoneExists,
    Choose,
}

impl Bound {
    pub fn new(name: impl Into<String>, set: Doc) -> Bound {
        Bound { name: name.into(), set: set.into() }
    }
}

/// Each constructor makes the variant of the same name.
impl Doc {
    pub fn text(text: impl Into<String>) -> Doc {
        Doc::Text(text.into())
    }

    pub fn call(name: &str, arguments: impl IntoIterator<Item = Doc>) -> Doc {
        Doc::Call(name.to_owned(), Vec::from_iter(arguments))
    }

    pub fn prefix(symbol: &'static str, operand: Doc) -> Doc {
        Doc::Prefix(symbol, operand.into())
    }

    pub fn infix(symbol: &str, operands: impl IntoIterator<Item = Doc>) -> Doc {
        Doc::Infix(symbol.to_owned(), Vec::from_iter(operands))
    }

    /// A [`Doc::Junction`] of conjuncts.
    pub fn and(conjuncts: impl IntoIterator<Item = Doc>) -> Doc {
        Doc::Junction(Junction::And, Vec::from_iter(conjuncts))
    }

    /// A [`Doc::Junction`] of disjuncts.
    pub fn or(disjuncts: impl IntoIterator<Item = Doc>) -> Doc {
        Doc::Junction(Junction::Or, Vec::from_iter(disjuncts))
    }

    /// A [`Doc::Bulleted`] list of conjuncts. A single conjunct gets no bullet.
    pub fn bulleted_and(conjuncts: impl IntoIterator<Item = Doc>) -> Doc {
        let mut conjuncts = Vec::from_iter(conjuncts);
        if conjuncts.len() == 1 {
            return conjuncts.remove(0);
        }
        Doc::Bulleted(Junction::And, conjuncts)
    }

    pub fn implies(premise: Doc, conclusion: Doc) -> Doc {
        Doc::Implies(premise.into(), conclusion.into())
    }

    pub fn let_in(name: &str, value: Doc, body: Doc) -> Doc {
        Doc::Let {
            name: name.to_owned(),
            value: value.into(),
            body: body.into(),
        }
    }

    pub fn quantified(quantifier: Quantifier, bound: Bound, body: Doc) -> Doc {
        Doc::Quantified(quantifier, bound, body.into())
    }

    pub fn filter(bound: Bound, condition: Doc) -> Doc {
        Doc::Filter(bound, condition.into())
    }

    pub fn map(image: Doc, bound: Bound) -> Doc {
        Doc::Map(image.into(), bound)
    }

    pub fn assignment(target: Doc, domain: Vec<Bound>, value: Doc) -> Doc {
        Doc::Assignment { target: target.into(), domain, value: value.into() }
    }

    /// A [`Doc::Index`] of this function. With no keys, it is the function itself.
    pub fn at(self, keys: impl IntoIterator<Item = Doc>) -> Doc {
        let keys = Vec::from_iter(keys);
        if keys.is_empty() {
            self
        } else {
            Doc::Index(self.into(), keys)
        }
    }

    pub fn primed(self) -> Doc {
        Doc::Prime(self.into())
    }

    /// The [`Doc::Not`] of this formula.
    pub fn negated(self) -> Doc {
        Doc::Not(self.into())
    }

    pub(super) fn parenthesised(self) -> Doc {
        Doc::Parenthesised(self.into())
    }
}
