//! The expressions of a proof: TLA+ with no LET, INSTANCE or abbreviation left in it.
//!
//! A bound variable is a de Bruijn index, and equal expressions are one node. So two that differ
//! only in the names that they bind are the same, and comparing them takes no time.

mod build;
mod modal;
mod op;
mod substitute;

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::resolve::core::{Builtin, Level};
pub use op::{Binder, Callee, DefinitionKey, Kind, Name, Op, Origin, Standard};

/// An expression. A clone shares its parts.
#[derive(Clone)]
pub struct Expression(Arc<Node>);

/// An operator with its operands.
pub struct Node {
    pub op: Op,
    /// The operands. The body of a binder is its last part.
    pub parts: Vec<Expression>,
    pub traits: Traits,
    hash: u64,
}

/// What is known of an expression without a walk over it.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    /// Its level if the parameters in it are constants, or a higher one.
    pub level: Level,
    /// How many binders must be around it for all its variables to be bound.
    pub loose: u32,
    /// The same for those that are parameters.
    loose_parameters: u32,
    /// The same for the parameters that stand under a modal operator.
    modal_parameters: u32,
    has_name: bool,
    has_parameter_name: bool,
    /// Whether it has a constant that no module declares.
    pub has_local_constant: bool,
    /// Whether it has a modal operator, other than the prime of a variable.
    pub has_modal: bool,
    /// Whether it has an ENABLED or a `\cdot`, which bind the variables of the next state.
    pub has_enabled: bool,
    /// Whether it has a `<>`, as each fairness condition does.
    pub has_eventually: bool,
    /// About how many parts its encoding has, with a shared one counted at each use.
    pub size: usize,
}

/// Every node that has been made.
static NODES: LazyLock<Mutex<FxHashSet<Arc<Node>>>> = LazyLock::new(Mutex::default);

impl Expression {
    /// The expression with exactly this operator and these parts.
    fn intern(op: Op, parts: Vec<Expression>) -> Expression {
        let hash = FxBuildHasher.hash_one((&op, &parts));
        let traits = Traits::of(&op, &parts);
        let node = Node { op, parts, traits, hash };

        let mut nodes = NODES.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = nodes.get(&node) {
            return Expression(known.clone());
        }
        let node = Arc::new(node);
        nodes.insert(node.clone());
        Expression(node)
    }

    /// Its operands, if it applies this operator.
    pub fn operands_of(&self, builtin: Builtin) -> Option<&[Expression]> {
        (self.op == Op::Builtin(builtin)).then_some(&self.parts)
    }

    /// The set, if there is one, and the body of a binder of one variable.
    pub fn set_and_body(&self) -> (Option<&Expression>, &Expression) {
        let count = self.parts.len();
        (self.parts[..count - 1].first(), &self.parts[count - 1])
    }

    /// The operands of a conjunction, or else the expression alone.
    pub fn conjuncts(&self) -> &[Expression] {
        self.operands_of(Builtin::And).unwrap_or(std::slice::from_ref(self))
    }

    /// The parts that a proof can see: all but the definition of a call.
    pub fn visible_parts(&self) -> &[Expression] {
        match self.op {
            Op::Call(_) => &self.parts[1..],
            Op::Instantiated(_) => &[],
            _ => &self.parts,
        }
    }

    /// The other parts, which come before those.
    pub fn hidden_parts(&self) -> &[Expression] {
        &self.parts[..self.parts.len() - self.visible_parts().len()]
    }

    /// Whether it is an operator, and not a value.
    pub fn is_lambda(&self) -> bool {
        matches!(self.op, Op::Bind(Binder::Lambda(_)))
    }

    /// These expressions and all that is visible inside them, each once, outermost first.
    pub fn visible_in<'a>(roots: impl IntoIterator<Item = &'a Expression>) -> Vec<&'a Expression> {
        reachable(roots, Expression::visible_parts)
    }

    /// This expression and all that is inside it, even inside the definitions that it calls.
    pub fn all_parts(&self) -> Vec<&Expression> {
        reachable([self], |it| &it.parts)
    }

    /// Whether this argument is no operator, or one whose value depends only on those of its
    /// arguments.
    pub fn is_leibniz(&self) -> bool {
        !matches!(self.op, Op::Bind(Binder::Lambda(1..)))
            || self.parts[0].traits.modal_parameters == 0
    }

    /// Whether its value is the same in all states, whatever its parameters stand for.
    pub fn is_rigid(&self) -> bool {
        self.traits.level == Level::Constant && !self.has_parameter()
    }

    /// Whether it has a parameter that it does not bind.
    pub fn has_parameter(&self) -> bool {
        self.traits.loose_parameters > 0 || self.traits.has_parameter_name
    }

    /// Whether its value may depend on more than the values of its parts in this state.
    pub fn is_modal(&self) -> bool {
        is_modal(&self.op, &self.parts)
    }
}

fn is_modal(op: &Op, parts: &[Expression]) -> bool {
    match op {
        Op::Builtin(builtin) => matches!(
            builtin,
            Builtin::Prime
                | Builtin::Enabled
                | Builtin::Compose
                | Builtin::Always
                | Builtin::Eventually
                | Builtin::WhilePlus
        ),
        Op::Bind(binder) => {
            matches!(binder, Binder::TemporalForall | Binder::TemporalExists | Binder::Schema(..))
        }
        Op::Instantiated(_) => true,
        Op::Name(name) if !parts.is_empty() && name.kind.level() > Level::Constant => true,
        // An operator is applied to an expression and not to its value, so a prime in it matters.
        _ => !parts.iter().all(Expression::is_leibniz),
    }
}

/// The roots and all that `parts` leads to from them, each once, nearest first.
fn reachable<'a>(
    roots: impl IntoIterator<Item = &'a Expression>,
    parts: fn(&Expression) -> &[Expression],
) -> Vec<&'a Expression> {
    let mut seen = FxHashSet::default();
    let mut found: Vec<_> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
    let mut next = 0;
    while let Some(&expression) = found.get(next) {
        found.extend(parts(expression).iter().filter(|&part| seen.insert(part)));
        next += 1;
    }
    found
}

impl Traits {
    fn of(op: &Op, parts: &[Expression]) -> Traits {
        let mut traits = Traits { size: 1, ..Traits::default() };
        for (at, part) in parts.iter().enumerate() {
            traits.include(&part.traits, op.binds_in(at, parts.len()));
            traits.size =
                traits.size.saturating_add(part.traits.size.saturating_mul(copies(op, at)));
        }

        match op {
            Op::Name(name) => {
                traits.level = traits.level.max(name.kind.level());
                traits.has_name = true;
                traits.has_parameter_name |= name.kind == Kind::Parameter;
                traits.has_local_constant |= name.is_local_constant();
            }
            Op::Bound { index, is_parameter } => {
                traits.loose = traits.loose.max(index + 1);
                if *is_parameter {
                    traits.loose_parameters = traits.loose_parameters.max(index + 1);
                }
            }
            Op::Builtin(Builtin::Enabled) => {
                traits.level = Level::State;
                traits.has_enabled = true;
            }
            Op::Builtin(Builtin::Compose) => {
                traits.level = Level::Action;
                traits.has_enabled = true;
            }
            Op::Builtin(Builtin::Prime) => traits.level = traits.level.max(Level::Action),
            Op::Builtin(Builtin::Always | Builtin::Eventually | Builtin::WhilePlus)
            | Op::Bind(Binder::TemporalForall | Binder::TemporalExists) => {
                traits.level = Level::Temporal;
                traits.has_eventually |= *op == Op::Builtin(Builtin::Eventually);
            }
            _ => {}
        }

        if is_modal(op, parts) {
            let is_primed_variable = *op == Op::Builtin(Builtin::Prime)
                && matches!(parts[0].op, Op::Name(_))
                && parts[0].parts.is_empty();
            traits.has_modal |= !is_primed_variable;
            traits.modal_parameters = traits.loose_parameters;
        }
        traits
    }

    /// Takes in the traits of a part, around which so many variables are `bound`.
    fn include(&mut self, part: &Traits, bound: u32) {
        let outside = |count: u32| count.saturating_sub(bound);
        self.level = self.level.max(part.level);
        self.loose = self.loose.max(outside(part.loose));
        self.loose_parameters = self.loose_parameters.max(outside(part.loose_parameters));
        self.modal_parameters = self.modal_parameters.max(outside(part.modal_parameters));
        self.has_name |= part.has_name;
        self.has_parameter_name |= part.has_parameter_name;
        self.has_local_constant |= part.has_local_constant;
        self.has_modal |= part.has_modal;
        self.has_eventually |= part.has_eventually;
        self.has_enabled |= part.has_enabled;
    }
}

/// How many times the encoding of an operator has its part at some position.
fn copies(op: &Op, at: usize) -> usize {
    match (op, at) {
        (Op::Call(_), 0) => 0,
        (Op::Builtin(Builtin::Equivalent), _) | (Op::Builtin(Builtin::If), 0) => 2,
        _ => 1,
    }
}

impl std::ops::Deref for Expression {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl PartialEq for Expression {
    fn eq(&self, other: &Expression) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Expression {}

impl Hash for Expression {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        self.op == other.op && self.parts == other.parts
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}
