//! Finite ranges from an infinite set and a bound beside it, as in `n \in Nat /\ n <= 3` and
//! `q \in Seq(S) /\ Len(q) <= 3`. Such a range follows from the conjuncts, which are all kept, so
//! it rules out no state.

use super::Grounder;
use crate::eval::{Comparison, Description, Loop, Node, Op, Tree};
use crate::value::{Kind, Value};

/// Recognises the expression that bounds are wanted for.
type Subject<'a> = &'a dyn Fn(&Tree) -> bool;

/// The longest sequences that a bound on their length makes a range of.
const MAX_LENGTH: i64 = 64;

impl Grounder {
    /// For each conjunct `x \in S` whose set the others cut down, the same with the smaller set.
    pub(super) fn bounded_ranges(&mut self, conjuncts: &[Tree]) -> Vec<Tree> {
        let conjuncts: Vec<Tree> = conjuncts.iter().flat_map(flattened).collect();
        let mut ranges = Vec::new();
        for conjunct in conjuncts.iter().filter(|conjunct| matches!(conjunct.op, Op::In)) {
            let variable = &conjunct.args[0];
            let is_variable = |other: &Tree| match (&variable.named().op, &other.named().op) {
                (Op::Var(this), Op::Var(that)) | (Op::Next(this), Op::Next(that)) => this == that,
                _ => false,
            };
            if let Some(set) = self.bounded(&conjunct.args[1], &is_variable, &conjuncts) {
                ranges.push(Node::new(Op::In, vec![variable.clone(), set], conjunct.span));
            }
        }
        ranges
    }

    /// The part of an infinite set in which some conjuncts leave their subject, if that is finite.
    fn bounded(&mut self, set: &Tree, subject: Subject, conjuncts: &[Tree]) -> Option<Tree> {
        let set = set.named();
        let described = |description, parts| Node::new(Op::Describe(description), parts, set.span);
        let range = |low, high| {
            let ends = [low, high].map(|end| Node::constant(Value::integer(end), set.span));
            described(Description::Range, ends.into())
        };

        match set.op {
            Op::Describe(Description::Of(kind @ (Kind::Nat | Kind::Int))) => {
                let (low, high) = self.bounds(subject, conjuncts);
                Some(range(low.max((kind == Kind::Nat).then_some(0))?, high?))
            }
            Op::Describe(Description::Of(Kind::Seq)) => {
                let is_length = |tree: &Tree| match tree.named().op {
                    Op::Native(native) => native.name == "Len" && subject(&tree.named().args[0]),
                    _ => false,
                };
                let (_, longest) = self.bounds(&is_length, conjuncts);
                let of_length =
                    |it| described(Description::Functions, vec![range(1, it), set.args[0].clone()]);
                let lengths = 0..=longest.filter(|&it| it <= MAX_LENGTH)?.max(0);
                lengths
                    .map(of_length)
                    .reduce(|all, more| described(Description::Cup, vec![all, more]))
            }
            // The values of a function are bounded by what is said of all of them.
            Op::Describe(Description::Functions) => conjuncts.iter().find_map(|conjunct| {
                let Op::Loop(Loop::Forall, slot) = conjunct.op else { return None };
                let domain = &set.args[0];
                if self.value_if_constant(domain)? != self.value_if_constant(&conjunct.args[0])? {
                    return None;
                }

                let is_value = |tree: &Tree| match (&tree.named().op, &tree.named().args[..]) {
                    (Op::Apply, [function, key]) => {
                        subject(function) && matches!(key.named().op, Op::Slot(own) if own == slot)
                    }
                    _ => false,
                };
                let values = self.bounded(&set.args[1], &is_value, &flattened(conjunct.body()))?;
                Some(described(Description::Functions, vec![domain.clone(), values]))
            }),
            _ => None,
        }
    }

    /// The tightest constant bounds that some conjuncts put on an integer, both included.
    fn bounds(&mut self, subject: Subject, conjuncts: &[Tree]) -> (Option<i64>, Option<i64>) {
        let mut lows = Vec::new();
        let mut highs = Vec::new();
        for conjunct in conjuncts {
            let [left, right] = &conjunct.args[..] else { continue };
            let (small, large, gap) = match conjunct.op {
                Op::Compare(Comparison::AtMost) => (left, right, 0),
                Op::Compare(Comparison::Less) => (left, right, 1),
                Op::Compare(Comparison::AtLeast) => (right, left, 0),
                Op::Compare(Comparison::Greater) => (right, left, 1),
                Op::Equal if subject(left) => (left, right, 0),
                Op::In if matches!(right.named().op, Op::Describe(Description::Range)) => {
                    (left, &right.named().args[1], 0)
                }
                _ => continue,
            };
            if subject(small) {
                highs.extend(self.integer(large).map(|high| high.saturating_sub(gap)));
            } else if subject(large) {
                lows.extend(self.integer(small).map(|low| low.saturating_add(gap)));
            }
        }
        (lows.into_iter().max(), highs.into_iter().min())
    }

    fn value_if_constant(&mut self, tree: &Tree) -> Option<Value> {
        let value = tree.info.is_constant().then(|| self.compiler.evaluate(tree))?;
        value.ok().map(Value::keep)
    }

    fn integer(&mut self, tree: &Tree) -> Option<i64> {
        self.value_if_constant(tree)?.as_small()
    }
}

/// The conjuncts of a formula, through the definitions that it names.
fn flattened(formula: &Tree) -> Vec<Tree> {
    let formula = formula.named();
    match formula.op {
        Op::And => formula.args.iter().flat_map(flattened).collect(),
        _ => vec![formula.clone()],
    }
}
