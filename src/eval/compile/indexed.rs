//! Tests and assignments of indexed variables, done on their bits. Loops over them are in
//! `masks.rs`.

use super::Compiler;
use super::code::{Code, Step, Then, step, test};
use super::formula::superset;
use crate::eval::bits::Bits;
use crate::eval::fault::Outcome;
use crate::eval::lower::SPARE_SLOT;
use crate::eval::machine::{Machine, Test};
use crate::eval::node::{Description, Loop, Node, Op, Tree};
use crate::eval::slot::{INDEXED, KEEP, UNSET, Variable};
use crate::value::{Kind, Value, symbolic};

impl Compiler {
    /// Whether a variable is stored as bits.
    pub(super) fn is_indexed(&self, variable: Variable) -> bool {
        self.layout.indexed.contains(&variable)
    }

    /// Code that builds the value of an indexed variable, and so depends on all its bits.
    pub(super) fn listed_variable(&self, variable: Variable) -> Code {
        Code::new(move |m| {
            m.touched |= m.dictionary.owned_by(variable);
            Ok(m.dictionary.listed(variable, m.bits))
        })
    }

    /// Compiles a formula that can be decided on the bits, if the node is one.
    pub(super) fn indexed_formula(&mut self, node: &Tree) -> Option<Test> {
        match (&node.op, &node.args[..]) {
            (&Op::Keep(variable), _) if self.is_indexed(variable) => {
                let node = node.clone();
                Some(test(move |m| m.next_bits_are(variable, BitChange::default(), &node)))
            }
            (Op::Equal, [target, value]) => {
                let variable = target.primed_variable().filter(|&x| self.is_indexed(x))?;
                let edits = self.edits(variable, value)?;
                let node = node.clone();
                Some(test(move |m| match edits.evaluate(m, Purpose::Test)? {
                    Some(change) => m.next_bits_are(variable, change, &node),
                    None => Ok(false),
                }))
            }
            (Op::In, [element, set]) if let Some(variable) = self.as_indexed(set) => {
                Some(self.indexed_membership(element, variable, node))
            }
            (Op::In | Op::Subseteq, [set, _]) if self.as_indexed(set).is_some() => {
                self.indexed_subset(set, node)
            }
            _ => None,
        }
    }

    /// The variable that a node is, if it is an indexed one.
    fn as_indexed(&self, node: &Tree) -> Option<Variable> {
        match node.op {
            Op::Var(variable) if self.is_indexed(variable) => Some(variable),
            _ => None,
        }
    }

    /// `e \in x`
    fn indexed_membership(&mut self, element: &Tree, variable: Variable, node: &Tree) -> Test {
        let element = self.value(element);
        let listed = self.listed_variable(variable);
        let checks_comparisons = self.checks_comparisons();
        let node = node.clone();
        test(move |m| {
            let element = element.run(m)?;
            let number = m.dictionary.find(variable, element);

            // One bit has the answer, unless a comparison with another element could be an error.
            if m.dictionary.is_of_one_sort(variable, element)
                && !(checks_comparisons && element.kind() == Kind::Model)
            {
                let Some(number) = number else { return Ok(false) };
                m.touched.insert(number);
                return Ok(m.bits.contains(number));
            }

            let set = listed.run(m)?;
            let inside = symbolic::contains(set, element, m);
            let inside = m.at(&node, inside)?;
            if checks_comparisons && !inside {
                m.check_absence(element, set, &node)?;
            }
            Ok(inside)
        })
    }

    /// `x \subseteq S` for a constant set S, as `\A e \in x : e \in S`, which gets masks.
    fn indexed_subset(&mut self, set: &Tree, formula: &Tree) -> Option<Test> {
        let large = superset(formula).filter(|large| large.info.is_constant())?;
        if !matches!(self.described(large), Code::Const(large) if large.as_set().is_ok()) {
            return None;
        }

        let node = |op: Op, args: Vec<Tree>| Node::new(op, args, formula.span);
        let element = node(Op::Slot(SPARE_SLOT), vec![]);
        let is_inside = node(Op::In, vec![element, large.clone()]);
        let for_all = node(Op::Loop(Loop::Forall, SPARE_SLOT), vec![set.clone(), is_inside]);
        Some(self.quantifier::<false>(SPARE_SLOT, &for_all))
    }

    /// `x \cup A`, `(x \ A) \cup B` and so on, as what they do to x.
    fn edits(&mut self, variable: Variable, value: &Tree) -> Option<Edits> {
        let is_self = |node: &Tree| matches!(node.op, Op::Var(same) if same == variable);
        let (start, other, adds) = match value.op {
            _ if is_self(value) => return Some(Edits { variable, edits: Vec::new() }),
            Op::Describe(Description::Cup) if is_self(&value.args[1]) => {
                (&value.args[1], &value.args[0], true)
            }
            Op::Describe(Description::Cup) => (&value.args[0], &value.args[1], true),
            Op::Describe(Description::Minus) => (&value.args[0], &value.args[1], false),
            _ => return None,
        };

        let mut edits = self.edits(variable, start)?;
        edits.edits.push(Edit { adds, set: self.value(other), node: value.clone() });
        Some(edits)
    }

    /// Compiles `x' = value`, which assigns x or, if x has its value, tests it.
    pub(super) fn indexed_assignment(
        &mut self,
        variable: Variable,
        value: &Tree,
        node: &Tree,
    ) -> Step {
        let target = Node::new(Op::Next(variable), vec![], node.span);
        let is_equal = self.test(&Node::new(Op::Equal, vec![target, value.clone()], node.span));

        let assign = match self.edits(variable, value) {
            Some(edits) => step(move |m, then| {
                let change = edits.evaluate(m, Purpose::Assign)?.unwrap_or_default();
                m.with_bits(variable, change, then)
            }),
            None => {
                let value = self.value(value);
                step(move |m, then| {
                    let set = value.run(m)?;
                    m.replacing_bits(variable, set, then)
                })
            }
        };

        step(move |m, then| {
            if m.next[variable] == UNSET {
                assign(m, then)
            } else {
                Ok(is_equal(m)? && then(m)?)
            }
        })
    }
}

/// Sets to add to a variable or to take from it, in order.
struct Edits {
    variable: Variable,
    edits: Vec<Edit>,
}

/// `\cup set` if it `adds`, or else `\ set`.
struct Edit {
    adds: bool,
    set: Code,
    node: Tree,
}

/// The next bits of a variable, as the current ones without `dropped` and with `added`.
#[derive(Clone, Copy, Default)]
struct BitChange {
    added: Bits,
    dropped: Bits,
}

/// Why edits are evaluated.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// To give the variable its next value.
    Assign,
    /// To compare with the next value that it has.
    Test,
}

impl Edits {
    /// What the edits do to the bits. A test gets nothing if the result has an element that is not
    /// in the dictionary, and so in no state.
    fn evaluate(&self, m: &mut Machine, purpose: Purpose) -> Outcome<Option<BitChange>> {
        let variable = self.variable;
        let assigns = purpose == Purpose::Assign;
        let mut change = BitChange::default();
        for (at, edit) in self.edits.iter().enumerate() {
            let set = edit.set.run(m)?;
            if m.at(&edit.node, set.as_set())?.kind() != Kind::Set {
                return Err(m.abandon(variable));
            }

            let mut bits = Bits::default();
            for &element in set.items() {
                let sought = if edit.adds && assigns { element.keep() } else { element };
                match m.dictionary.find(variable, sought) {
                    Some(number) => bits.insert(number),
                    None if !edit.adds => {}
                    // Even a test needs a bit for an element that a later edit may take away.
                    None if assigns || at + 1 < self.edits.len() => {
                        bits.insert(m.bit(variable, element)?)
                    }
                    None => return Ok(None),
                }
            }

            if edit.adds {
                change.added |= bits;
            } else {
                change.added = change.added & !bits;
                change.dropped |= bits;
            }
        }
        Ok(Some(change))
    }
}

impl Machine {
    /// Runs `then` with an indexed variable assigned by a change of its bits.
    fn with_bits(&mut self, variable: Variable, change: BitChange, then: Then) -> Outcome<bool> {
        let before = BitChange { added: self.added, dropped: self.dropped };
        self.next[variable] = INDEXED;
        self.added |= change.added;
        self.dropped |= change.dropped;

        let stop = then(self);

        self.next[variable] = UNSET;
        self.added = before.added;
        self.dropped = before.dropped;
        stop
    }

    /// Runs `then` with `set` as the next value of an indexed variable.
    pub(super) fn replacing_bits(
        &mut self,
        variable: Variable,
        set: Value,
        then: Then,
    ) -> Outcome<bool> {
        if set.kind() != Kind::Set {
            return Err(self.abandon(variable));
        }

        let mut added = Bits::default();
        for &element in set.items() {
            added.insert(self.bit(variable, element)?);
        }
        let dropped = self.dictionary.owned_by(variable);
        self.with_bits(variable, BitChange { added, dropped }, then)
    }

    /// Whether the variable's next value is its current one with these changes.
    fn next_bits_are(
        &mut self,
        variable: Variable,
        change: BitChange,
        node: &Tree,
    ) -> Outcome<bool> {
        let BitChange { added, dropped } = change;
        let owned = self.dictionary.owned_by(variable);

        // Only the bits that either side changes can make the two differ.
        match self.next[variable] {
            UNSET => return Err(self.unassigned(variable, node)),
            KEEP => self.touched |= added | dropped,
            _ => self.touched |= owned & (added | dropped | self.added | self.dropped),
        }
        Ok(self.next_bits() & owned == (self.bits & !dropped | added) & owned)
    }
}
