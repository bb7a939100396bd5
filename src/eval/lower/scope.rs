//! The place at which an expression is lowered: its scope, its view of the states, and its role.
//! TLA+ passes arguments by name, so most names stand for an expression and its own place.

use std::cell::RefCell;
use std::rc::Rc;

use crate::eval::node::Tree;
use crate::eval::slot::Slot;
use crate::resolve::core::{DeclarationId, DefinitionId, Expr, InstanceId, LocalId};

/// Where an expression is lowered.
#[derive(Clone, Default)]
pub struct Place {
    pub scope: Scope,
    pub view: View,
    pub role: Role,
}

/// What the names in an expression stand for.
#[derive(Clone, Default)]
pub struct Scope {
    pub names: imbl::OrdMap<Name, Binding>,
    /// The innermost instance that the expression is in.
    pub instance: Option<Rc<Substitution>>,
    /// The top-level definition whose text this is.
    pub owner: Option<DefinitionId>,
}

/// A parameter or a bound name, or a definition of a LET.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Name {
    Local(LocalId),
    Definition(DefinitionId),
}

/// What a name stands for.
#[derive(Clone)]
pub enum Binding {
    /// A tree that is lowered already, such as the read of a slot.
    Tree(Tree),
    /// An argument, or a LET definition that has no parameters.
    Thunk(Rc<Thunk>),
    /// An argument that is an operator.
    Operator(Rc<Closure>),
    /// A definition of a LET that is lowered at each use, in the scope at that LET.
    Nested(Rc<LetScope>),
}

impl Binding {
    pub fn is_operator(&self) -> bool {
        matches!(self, Binding::Operator(_))
    }
}

/// A LAMBDA, with the scope in which it is written.
pub struct Closure {
    pub serial: u32,
    pub parameters: Vec<LocalId>,
    pub body: Expr,
    pub scope: Scope,
}

/// The scope of the definitions of one LET.
pub struct LetScope {
    pub serial: u32,
    /// Filled in once the LET's own names are in it, and emptied after the LET to break the cycle.
    pub scope: RefCell<Scope>,
}

/// What an instance puts in place of the constants and variables of its module.
pub struct Substitution {
    pub serial: u32,
    pub instance: InstanceId,
    pub bindings: Vec<(DeclarationId, Binding)>,
    /// The instance around this one.
    pub outer: Option<Rc<Substitution>>,
}

/// An expression that is lowered when first used, and evaluated once where that is sound.
pub struct Thunk {
    pub expr: Expr,
    /// Where the expression is written.
    pub place: Place,
    /// The lazy slot for its value.
    pub slot: Slot,
    /// Its tree for each view in which it has been used.
    pub lowered: RefCell<Vec<(View, Tree)>>,
}

/// Which states the variables refer to.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct View {
    /// Differs between two places that may have different current states.
    pub state: u32,
    /// Differs between two places that may have different next states.
    pub step: u32,
    /// Whether this is an initial predicate, where a variable is one being assigned.
    pub initial: bool,
    /// Whether this is under a prime.
    pub primed: bool,
    /// Which ENABLED this is inside, if not 0.
    pub enabled: usize,
}

/// What an expression is lowered for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    /// Its value.
    #[default]
    Value,
    /// A formula that may assign variables.
    Step(Naming),
    /// A function whose value for some key is such a formula. The number is a place in the list of
    /// applications.
    Applied(usize),
    /// A conjunct of a specification.
    Specification,
    /// What follows `[]` in such a conjunct.
    Relation,
}

/// Whether a definition used here gives the step its name. A step is named after the innermost
/// definition that is one of several choices, not after a helper that it calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    /// At the top of the relation. A definition names the step, until a choice inside it does.
    Root,
    /// In one of several choices. A definition names the step.
    Now,
    /// Not here, but again inside a `\/` or a `\E`.
    AfterChoice,
    /// Not here, but again inside a `\/`.
    AfterDisjunction,
    /// Not here, nor anywhere inside.
    Never,
}

impl Naming {
    /// The naming in an operand of `\/`.
    pub fn in_disjunct(self) -> Naming {
        match self {
            Naming::Never => Naming::Never,
            _ => Naming::Now,
        }
    }

    /// The naming in an operand of `/\`.
    pub fn in_conjunct(self) -> Naming {
        match self {
            Naming::Root => Naming::AfterDisjunction,
            _ => Naming::Never,
        }
    }

    /// The naming in a branch of IF or CASE, or after `=>`.
    pub fn in_branch(self) -> Naming {
        match self {
            Naming::Root => Naming::Now,
            _ => Naming::Never,
        }
    }

    /// The naming in the body of `\E`.
    pub fn in_exists(self) -> Naming {
        match self {
            Naming::Root | Naming::AfterChoice => Naming::Now,
            other => other,
        }
    }

    /// The naming in the body of a definition that has named the step.
    pub fn in_definition(self, has_arguments: bool) -> Naming {
        match self {
            _ if has_arguments => Naming::AfterDisjunction,
            Naming::Root => Naming::Root,
            _ => Naming::AfterChoice,
        }
    }
}

impl Place {
    /// The same place, in another role.
    pub fn with_role(&self, role: Role) -> Place {
        Place { role, ..self.clone() }
    }

    /// The same place, with its naming changed if it is that of a step.
    pub fn naming(&self, change: impl Fn(Naming) -> Naming) -> Place {
        match self.role {
            Role::Step(naming) => self.with_role(Role::Step(change(naming))),
            _ => self.clone(),
        }
    }

    /// The same view and role, with other names.
    pub fn in_scope(&self, scope: Scope) -> Place {
        Place { scope, view: self.view, role: self.role }
    }

    /// Makes a parameter or a bound name stand for something.
    pub fn bind(&mut self, local: LocalId, binding: Binding) {
        self.scope.names.insert(Name::Local(local), binding);
    }

    /// Binds each parameter to its argument.
    pub fn bind_all(&mut self, parameters: &[LocalId], arguments: Vec<Binding>) {
        for (&parameter, argument) in parameters.iter().zip(arguments) {
            self.bind(parameter, argument);
        }
    }
}

impl Scope {
    /// The instances around this scope, innermost first.
    pub fn instances(&self) -> impl Iterator<Item = &Substitution> {
        std::iter::successors(self.instance.as_deref(), |substitution| {
            substitution.outer.as_deref()
        })
    }
}
