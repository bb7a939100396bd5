//! Making a spec finite without making it wrong.
//!
//! To search a spec, `Nat` and `Int` have to be cut down. Done everywhere, that makes up failures:
//! a counter leaves its type. So a use is cut only where that takes steps away from the spec, or
//! makes an invariant truer. Then a behaviour that violates the cut invariant is one of the real
//! spec that violates the real one. The other uses stay, and the evaluator may refuse them.
//!
//! The set of a CHOOSE is cut only under `--choose-any`. What it then gives is still a witness, but
//! perhaps not the one that an equal CHOOSE gives.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use crate::base::source::Span;
use crate::eval::{self, Bindings};
use crate::model::{Named, Plan};
use crate::resolve::core::{
    Binder, Builtin, Declaration, DeclarationId, Definition, DefinitionId, Expr, ExprKind, Form,
    Local, LocalId, Program, Symbol,
};
use crate::resolve::node;
use crate::value::deep;

/// How an expression may change.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Direction {
    /// A set may lose elements, and a formula may become false.
    Less,
    /// The opposite.
    More,
    Neither,
}

/// Rewrites expressions, in a copy of the program that gets the new definitions.
pub struct Cutter {
    program: Program,
    bindings: Bindings,
    /// What stands for each definition in each direction: itself, or a copy with cuts.
    copies: FxHashMap<(DefinitionId, Direction), DefinitionId>,
    /// New constants, which stand for the parts of `Nat` and of `Int` that are searched.
    pub naturals: DeclarationId,
    pub integers: DeclarationId,
    /// Those of them that the expressions have.
    pub used: BTreeSet<DeclarationId>,
    /// The numerals and the strings that the expressions have.
    pub numerals: BTreeSet<i64>,
    pub strings: BTreeSet<String>,
    /// Whether the definition that is being rewritten is under `--choose-any`.
    takes_any_witness: bool,
    /// How many uses have been cut.
    cuts: usize,
}

impl Direction {
    fn flipped(self) -> Direction {
        match self {
            Direction::Less => Direction::More,
            Direction::More => Direction::Less,
            Direction::Neither => Direction::Neither,
        }
    }
}

impl Cutter {
    pub fn new(plan: &Plan) -> Cutter {
        let mut program = Program::clone(&plan.program);
        let [naturals, integers] = ["Nat", "Int"].map(|name| {
            let name = name.to_owned();
            program.declarations.push(Declaration {
                name,
                variable: false,
                arity: 0,
                span: Span::default(),
            });
            DeclarationId(program.declarations.len() as u32 - 1)
        });
        Cutter {
            program,
            bindings: Bindings::clone(&plan.bindings),
            copies: FxHashMap::default(),
            naturals,
            integers,
            used: BTreeSet::new(),
            numerals: BTreeSet::new(),
            strings: BTreeSet::new(),
            takes_any_witness: false,
            cuts: 0,
        }
    }

    /// A plan with nothing to check, in which the expressions so far can be evaluated.
    pub fn plan(&self) -> Plan {
        Plan {
            program: Arc::new(self.program.clone()),
            bindings: Arc::new(self.bindings.clone()),
            ..Plan::default()
        }
    }

    /// A name to bind in new expressions.
    pub fn new_local(&mut self) -> LocalId {
        self.program.locals.push(Local {
            name: "key".to_owned(),
            arity: 0,
            span: Span::default(),
        });
        LocalId(self.program.locals.len() as u32 - 1)
    }

    pub fn named(&mut self, named: &Named, direction: Direction) -> Named {
        Named {
            name: named.name.clone(),
            expr: self.cut(&named.expr, direction),
        }
    }

    pub fn cut(&mut self, expr: &Expr, direction: Direction) -> Expr {
        let is_free_choice =
            self.takes_any_witness && matches!(*expr.kind, ExprKind::Bind(Binder::Choose, ..));
        let inside = expr.map_parts(|at, part| {
            let direction = if is_free_choice {
                Direction::Less
            } else {
                of_part(expr, at, direction)
            };
            deep(|| self.cut(part, direction))
        });
        let kind = match &*inside.kind {
            ExprKind::Integer(number) if !self.program.is_bundled(expr.span) => {
                self.numerals.extend(number.to_i64());
                return inside;
            }
            ExprKind::String(text) => {
                self.strings.insert(text.clone());
                return inside;
            }
            ExprKind::Defined(id, arguments) => match self.infinite_set(*id) {
                Some(part) if direction == Direction::Less => {
                    self.cuts += 1;
                    self.used.insert(part);
                    ExprKind::Declared(part, Vec::new())
                }
                _ => ExprKind::Defined(self.definition(*id, direction), arguments.clone()),
            },
            // The copies of a LET's definitions belong to it too.
            ExprKind::Let(ids, body) => {
                let copies = self.copies.iter().filter(|((id, _), _)| ids.contains(id));
                let all: BTreeSet<_> =
                    copies.map(|(_, &copy)| copy).chain(ids.iter().copied()).collect();
                ExprKind::Let(all.into_iter().collect(), body.clone())
            }
            _ => return inside,
        };
        node(kind, expr.span)
    }

    /// The constant that stands for a part of a definition, if that is `Nat` or `Int`.
    fn infinite_set(&self, id: DefinitionId) -> Option<DeclarationId> {
        let id = self.program.unaliased(id);
        let definition = &self.program[id];
        if !eval::is_native(&self.program[definition.module], definition) || self.is_replaced(id) {
            return None;
        }
        match definition.name.as_str() {
            "Nat" => Some(self.naturals),
            "Int" => Some(self.integers),
            _ => None,
        }
    }

    fn is_replaced(&self, id: DefinitionId) -> bool {
        self.bindings.overrides.contains_key(&Symbol::Definition(id))
    }

    fn definition(&mut self, id: DefinitionId, direction: Direction) -> DefinitionId {
        let definition = self.program[id].clone();
        if self.program[definition.module].bundled
            || matches!(definition.form, Form::Recursive | Form::Function)
            || self.is_replaced(id)
        {
            return id;
        }
        if let Some(&copy) = self.copies.get(&(id, direction)) {
            self.cuts += usize::from(copy != id);
            return copy;
        }

        // The entry is made first, in case definitions use each other.
        self.copies.insert((id, direction), id);
        let cuts = self.cuts;
        let takes_any_witness = self.bindings.choose_any.contains(&id);
        let outside = std::mem::replace(&mut self.takes_any_witness, takes_any_witness);
        let body = self.cut(&definition.body, direction);
        self.takes_any_witness = outside;
        if self.cuts == cuts {
            return id;
        }

        let copy = DefinitionId(self.program.definitions.len() as u32);
        self.program.definitions.push(Definition { body, ..definition });
        self.copies.insert((id, direction), copy);
        if takes_any_witness {
            self.bindings.choose_any.insert(copy);
        }
        copy
    }
}

/// How the part of an expression at some position may change, if the whole may in `direction`.
fn of_part(whole: &Expr, at: usize, direction: Direction) -> Direction {
    use Builtin::*;
    use Direction::Neither;

    let flipped = direction.flipped();
    match &*whole.kind {
        ExprKind::Builtin(builtin, _) => match (builtin, at) {
            (And | Or | Cup | Cap | Subset | Union | Product | Prime | Always, _) => direction,
            (Square | Angle | SetMinus, 0) => direction,
            (Implies | In | Subseteq | FunctionSet, 1) | (If, 1 | 2) => direction,
            (Not | Implies | Subseteq, 0) | (NotIn | SetMinus, 1) => flipped,
            _ => Neither,
        },
        ExprKind::Bind(binder, bounds, _) => {
            let is_body = at == bounds.iter().filter(|bound| bound.set.is_some()).count();
            match (binder, is_body) {
                (Binder::Exists | Binder::Filter, _) => direction,
                (Binder::Forall, true) | (Binder::Map, false) => direction,
                (Binder::Forall, false) => flipped,
                _ => Neither,
            }
        }
        ExprKind::Case(arms, _) if at % 2 == 1 || at == 2 * arms.len() => direction,
        ExprKind::RecordSet(_) | ExprKind::Let(..) | ExprKind::Within(..) => direction,
        _ => Neither,
    }
}

/// The conjunction of some formulas.
pub fn conjunction(formulas: &[Named]) -> Named {
    let parts: Vec<Expr> = formulas.iter().map(|named| named.expr.clone()).collect();
    let span = parts.first().map(|first| first.span).unwrap_or_default();
    Named {
        name: "the invariant".to_owned(),
        expr: node(ExprKind::Builtin(Builtin::And, parts), span),
    }
}
