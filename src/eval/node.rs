//! The tree that is compiled: definitions inlined, instances substituted, and every bound name a
//! numbered slot.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::native::Native;
use super::node_info::{Input, NodeInfo, Traits};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::core::DefinitionId;
use crate::value::{Kind, Value};

/// A node may have several parents, unless it assigns variables.
pub type Tree = Arc<Node>;
pub type Slot = usize;
pub type Variable = usize;

pub struct Node {
    pub op: Op,
    pub args: Vec<Tree>,
    pub span: Span,
    pub info: NodeInfo,
}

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

/// A recursive definition, for one choice of its operator arguments.
pub struct Function {
    pub definition: DefinitionId,
    pub parameters: Vec<Slot>,
    /// The slots that a call may overwrite, and so saves.
    pub slots: Range<Slot>,
    /// Missing while it is being lowered.
    pub body: Option<Tree>,
}

impl Node {
    pub fn new(op: Op, args: Vec<Tree>, span: Span) -> Tree {
        let info = NodeInfo::of(&op, &args);
        Arc::new(Node { op, args, span, info })
    }

    pub fn constant(value: Value, span: Span) -> Tree {
        Node::new(Op::Const(value.keep()), vec![], span)
    }

    pub fn body(&self) -> &Tree {
        &self.args[self.args.len() - 1]
    }

    /// What an IF or a CASE chooses among, without the conditions.
    pub fn branches(&self) -> impl Iterator<Item = &Tree> {
        self.args.chunks(2).filter_map(<[Tree]>::last)
    }

    /// Whether the node's value is that of its body.
    pub fn is_wrapper(&self) -> bool {
        matches!(
            self.op,
            Op::Let(_) | Op::Bind(_) | Op::Force | Op::Shared | Op::Frame(_) | Op::Label(_)
        )
    }

    /// This wrapper around another body.
    pub fn around(&self, body: Tree) -> Tree {
        let needed = match &self.op {
            Op::Let(_) | Op::Bind(_) if body.info.is_open() => true,
            Op::Let(slots) => slots.iter().any(|&slot| body.info.reads(Input::Lazy(slot))),
            Op::Bind(slot) => body.info.reads(Input::Slot(*slot)),
            Op::Shared => false,
            _ => true,
        };

        if !needed {
            return body;
        }

        let mut args = self.args[..self.args.len() - 1].to_vec();
        args.push(body);
        Node::new(self.op.clone(), args, self.span)
    }

    /// The node inside all its wrappers.
    pub fn core(self: &Arc<Self>) -> &Tree {
        if self.is_wrapper() { self.body().core() } else { self }
    }

    /// The same wrappers around another core.
    pub fn with_core(&self, core: Tree) -> Tree {
        if self.is_wrapper() {
            self.around(self.body().with_core(core))
        } else {
            core
        }
    }

    /// What the node stands for, behind names.
    pub fn named(self: &Arc<Self>) -> &Tree {
        match self.op {
            Op::Shared | Op::Frame(_) | Op::Lazy(_) => self.body().named(),
            _ => self,
        }
    }

    /// The operands of nested conjunctions, or of nested disjunctions, each inside the wrappers
    /// that were around it.
    pub fn operands(self: &Tree, is_junction: fn(&Op) -> bool) -> Vec<Tree> {
        if is_junction(&self.op) {
            return self.args.iter().flat_map(|arg| arg.operands(is_junction)).collect();
        }
        if self.is_wrapper() && !self.info.is_constant() {
            let inner = self.body().operands(is_junction);
            if !matches!(&inner[..], [only] if Arc::ptr_eq(only, self.body())) {
                return inner.into_iter().map(|operand| self.around(operand)).collect();
            }
        }
        vec![self.clone()]
    }

    /// Calls `enter` once on each node, from the top, and goes below those for which it is true.
    pub fn visit(self: &Tree, enter: &mut impl FnMut(&Tree) -> bool) {
        let mut seen = FxHashSet::default();
        let mut pending = vec![self];
        while let Some(node) = pending.pop() {
            if (Arc::strong_count(node) == 1 || seen.insert(Arc::as_ptr(node))) && enter(node) {
                pending.extend(node.args.iter().rev());
            }
        }
    }

    /// The tree with a constant in place of a slot.
    pub fn with_constant(self: &Tree, slot: Slot, value: Value) -> Tree {
        let copy = self.substituted(slot, value, &mut FxHashMap::default());
        // The bodies of recursive functions still read the slot.
        Node::new(Op::Bind(slot), vec![Node::constant(value, self.span), copy.clone()], self.span)
            .around(copy)
    }

    fn substituted(
        self: &Tree,
        slot: Slot,
        value: Value,
        done: &mut FxHashMap<*const Node, Tree>,
    ) -> Tree {
        if !self.info.reads(Input::Slot(slot)) {
            return self.clone();
        }
        if let Op::Slot(_) = self.op {
            return Node::constant(value, self.span);
        }
        if let Some(copy) = done.get(&Arc::as_ptr(self)) {
            return copy.clone();
        }

        let args: Vec<Tree> = super::deep(|| {
            self.args.iter().map(|arg| arg.substituted(slot, value, done)).collect()
        });
        let copy = match self.op {
            Op::Call(_) => Arc::new(Node {
                op: self.op.clone(),
                args,
                span: self.span,
                info: self.info.clone(),
            }),
            // With no slot left to read it would draw or print once, and not at each use.
            Op::Shared if self.info.has(Traits::IMPURE) => args[0].clone(),
            Op::Lazy(_) if args[0].info.is_constant() => Node::new(Op::Shared, args, self.span),
            _ => Node::new(self.op.clone(), args, self.span),
        };

        done.insert(Arc::as_ptr(self), copy.clone());
        copy
    }
}
