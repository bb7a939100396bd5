//! What names stand for while lowering. TLA+ passes arguments by name, so most stand for an
//! expression and its scope.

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

#[derive(Clone, Default)]
pub struct Scope {
    pub names: imbl::OrdMap<Name, Binding>,
    pub instance: Option<Rc<Substitution>>,
    /// The top-level definition whose text this is.
    pub owner: Option<DefinitionId>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Name {
    Local(LocalId),
    Definition(DefinitionId),
}

#[derive(Clone)]
pub enum Binding {
    Tree(Tree),
    Thunk(Rc<Thunk>),
    Operator(Rc<Closure>),
    /// A definition of a LET that is lowered at each use, in the scope at that LET.
    Nested(Rc<LetScope>),
}

pub struct Closure {
    pub serial: u32,
    pub parameters: Vec<LocalId>,
    pub body: Expr,
    pub scope: Scope,
}

pub struct LetScope {
    pub serial: u32,
    /// Filled in once the LET's own names are in it, and emptied after the LET to break the cycle.
    pub scope: RefCell<Scope>,
}

pub struct Substitution {
    pub serial: u32,
    pub instance: InstanceId,
    pub bindings: Vec<(DeclarationId, Binding)>,
    pub outer: Option<Rc<Substitution>>,
}

/// An expression that is lowered when first used, and evaluated once where that is sound.
pub struct Thunk {
    pub expr: Expr,
    pub place: Place,
    pub slot: Slot,
    pub lowered: RefCell<Vec<(View, Tree)>>,
}

/// Which states the variables refer to.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct View {
    /// Differs between two places that may have different current states.
    pub state: u32,
    /// The same for the next state.
    pub step: u32,
    pub initial: bool,
    pub primed: bool,
    /// Which ENABLED this is inside, if not 0.
    pub enabled: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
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
    Root,
    Now,
    AfterChoice,
    AfterDisjunction,
    Never,
}

impl Naming {
    pub fn in_disjunct(self) -> Naming {
        if self == Naming::Never { self } else { Naming::Now }
    }

    pub fn in_conjunct(self) -> Naming {
        if self == Naming::Root {
            Naming::AfterDisjunction
        } else {
            Naming::Never
        }
    }

    pub fn in_branch(self) -> Naming {
        if self == Naming::Root {
            Naming::Now
        } else {
            Naming::Never
        }
    }

    pub fn in_exists(self) -> Naming {
        if matches!(self, Naming::Root | Naming::AfterChoice) {
            Naming::Now
        } else {
            self
        }
    }
}

impl Place {
    pub fn playing(&self, role: Role) -> Place {
        Place { role, ..self.clone() }
    }

    pub fn naming(&self, change: impl Fn(Naming) -> Naming) -> Place {
        self.playing(if let Role::Step(naming) = self.role {
            Role::Step(change(naming))
        } else {
            self.role
        })
    }

    pub fn in_scope(&self, scope: Scope) -> Place {
        Place { scope, view: self.view, role: self.role }
    }

    pub fn bind(&mut self, local: LocalId, binding: Binding) {
        self.scope.names.insert(Name::Local(local), binding);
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
