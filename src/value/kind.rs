//! The kinds of value, and what the items of each compound one are.

/// What a value is. From `Range` to `Filter`, the kinds are sets described by their items instead
/// of listed.
///
/// The order matters: code asks for ranges of kinds, and described sets are ordered by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Kind {
    Boolean,
    /// An integer that fits in the word.
    Integer,
    String,
    /// A model value.
    Model,
    /// No value, but a word for the evaluator's own use.
    Marker,
    /// An integer too large for the word: whether it is negative, then 32-bit digits, lowest first.
    Big,
    /// A function on `1..n`, the empty one included: its values.
    Tuple,
    /// Any other function on a listed set: the domain, then a value for each of its elements.
    Function,
    /// A listed set: the elements in ascending order.
    Set,
    /// `low..high`, which is never empty.
    Range,
    Nat,
    Int,
    Real,
    /// `STRING`
    Strings,
    /// The set that has every value in it.
    Any,
    /// `SUBSET S`
    Subset,
    /// `Seq(S)`
    Seq,
    /// A listed domain, then a set for each of its elements: `[S -> T]`, `[a : S]` and `S \X T`
    /// alike.
    Product,
    /// `[S -> T]` where S cannot be listed. From here on, different descriptions may denote one
    /// set.
    Functions,
    /// The union of any number of sets.
    Cup,
    /// `S \cap T`
    Cap,
    /// `S \ T`
    Minus,
    /// `{x \in S : p}`: the set and the number of the condition.
    Filter,
    /// A function whose domain cannot be listed: see [`super::Rule`].
    Rule,
}
