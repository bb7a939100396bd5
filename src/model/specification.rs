//! A behaviour taken apart: what makes its states, and what else it says.

use super::Behaviour;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::{Loop, Lowering, Node, Op, Traits, Tree, Variable};
use crate::value::Value;

#[derive(Clone)]
pub struct Specification {
    /// Both have what conjuncts such as `[]P` add to them.
    pub init: Tree,
    pub relation: Tree,
    /// Missing where INIT and NEXT are named, and a stuttering step keeps every variable.
    pub subscript: Option<Subscript>,
    /// The conjuncts other than the initial predicate and `[][Next]_v`, such as fairness.
    pub temporal: Vec<Tree>,
    /// The parts of those that may rule out a finite behaviour, and that `init` and `relation` do
    /// not enforce.
    pub unenforced: Vec<Span>,
    /// The parts that can wait, other than WF and SF. A spec need not be able to meet them.
    pub eventualities: Vec<Span>,
}

/// The `v` of `[][Next]_v`. A step that keeps it is allowed, whatever it does to the variables that
/// it does not fix.
#[derive(Clone)]
pub struct Subscript {
    pub fixed: Vec<Variable>,
    pub span: Span,
}

impl Specification {
    pub fn of(behaviour: &Behaviour, lowering: &mut Lowering) -> Result<Specification, Diagnostic> {
        let spec = match behaviour {
            Behaviour::Specification(spec) => spec,
            Behaviour::Parts { init, next } => {
                return Ok(Specification {
                    init: lowering.initial_predicate(&init.expr),
                    relation: lowering.next_state_relation(&next.expr),
                    subscript: None,
                    temporal: Vec::new(),
                    unenforced: Vec::new(),
                    eventualities: Vec::new(),
                });
            }
        };

        let Conjuncts { mut initial, mut relations, temporal } =
            Conjuncts::of(&lowering.specification(&spec.expr));

        let shape = |fault: &str| {
            let help = "a specification is `Init /\\ [][Next]_vars`, perhaps with fairness; or \
                 name INIT and NEXT in the configuration";
            Diagnostic::new(format!("the specification {} has {fault}", spec.name))
                .at(spec.expr.span)
                .help(help)
        };
        if initial.is_empty() && lowering.variable_count() > 0 {
            return Err(shape("no initial predicate"));
        }

        let Some((subscript, mut relation)) = relations.pop() else {
            return Err(shape("no conjunct of the form [][Next]_vars"));
        };
        if !relations.is_empty() {
            return Err(shape("more than one conjunct of the form [][Next]_vars"));
        }

        let mut restrictions = Restrictions::of(&temporal);
        if !restrictions.always.is_empty() {
            // A second copy shares no lazy slot with the relation, so it can be evaluated in the
            // middle of a step.
            restrictions =
                Restrictions::of(&Conjuncts::of(&lowering.specification(&spec.expr)).temporal);
            let mut conjuncts = vec![relation.clone()];
            for formula in restrictions.always {
                if formula.info.has(Traits::ACTION) {
                    conjuncts.push(formula);
                } else {
                    let afterwards = Node::new(Op::Prime, vec![formula.clone()], formula.span);
                    initial.push(afterwards.clone());
                    conjuncts.push(afterwards);
                }
            }
            relation = Node::new(Op::And, conjuncts, relation.span);
        }

        let span = initial.first().map_or(spec.expr.span, |first| first.span);
        let init = Node::new(Op::And, initial, span);
        let subscript = Subscript {
            fixed: components(&subscript),
            span: subscript.core().span,
        };
        let Restrictions { unenforced, eventualities, .. } = restrictions;
        Ok(Specification {
            init,
            relation,
            subscript: Some(subscript),
            temporal,
            unenforced,
            eventualities,
        })
    }
}

#[derive(Default)]
struct Conjuncts {
    initial: Vec<Tree>,
    /// The subscript and the action of each `[][A]_v`.
    relations: Vec<(Tree, Tree)>,
    temporal: Vec<Tree>,
}

impl Conjuncts {
    fn of(specification: &Tree) -> Conjuncts {
        let mut found = Conjuncts::default();
        for conjunct in specification.operands(|op| matches!(op, Op::And)) {
            let core = conjunct.core();
            let part = |at: usize| conjunct.with_core(core.args[at].clone());
            match core.op {
                Op::Initial => found.initial.push(part(0)),
                Op::Relation => found.relations.push((part(0), part(1))),
                _ => found.temporal.push(conjunct),
            }
        }
        found
    }
}

/// What temporal conjuncts say of finite behaviours.
#[derive(Default)]
struct Restrictions {
    /// What must hold of every state, or of every step.
    always: Vec<Tree>,
    unenforced: Vec<Span>,
    eventualities: Vec<Span>,
}

impl Restrictions {
    fn of(conjuncts: &[Tree]) -> Restrictions {
        let mut restrictions = Restrictions::default();
        for conjunct in conjuncts {
            let always = restrictions.always_in(conjunct, false);
            restrictions.always.extend(always);
        }
        restrictions
    }

    /// Each P for which a formula implies `[]P` by its shape. `is_boxed` says that there is a `[]`
    /// around the formula.
    fn always_in(&mut self, formula: &Tree, is_boxed: bool) -> Vec<Tree> {
        let core = formula.core();
        let node = |op: Op, args: Vec<Tree>| Node::new(op, args, core.span);
        let is_temporal = |tree: &Tree| tree.info.has(Traits::TEMPORAL);
        let found = match core.op {
            // This is what `\EE` and the like are lowered to.
            Op::Always if matches!(core.body().op, Op::Fail(_)) => return self.give_up(core),
            _ if is_boxed && !is_temporal(formula) => return vec![formula.clone()],
            Op::Always => self.always_in(core.body(), true),
            Op::And => core.args.iter().flat_map(|arg| self.always_in(arg, is_boxed)).collect(),
            Op::Loop(Loop::Forall, _) if core.args[0].info.is_stateless() => {
                let inner = self.always_in(core.body(), is_boxed);
                inner
                    .into_iter()
                    .map(|body| node(core.op.clone(), vec![core.args[0].clone(), body]))
                    .collect()
            }
            Op::Not
                if matches!(core.body().core().op, Op::Eventually)
                    && !is_temporal(core.body().core().body()) =>
            {
                let never = core.body();
                vec![node(Op::Not, vec![never.with_core(never.core().body().clone())])]
            }
            _ if is_fairness(formula) => Vec::new(),
            _ if can_wait(formula, true) => {
                self.eventualities.push(core.span);
                Vec::new()
            }
            _ => return self.give_up(core),
        };
        found.into_iter().map(|part| formula.with_core(part)).collect()
    }

    fn give_up(&mut self, formula: &Tree) -> Vec<Tree> {
        self.unenforced.push(formula.span);
        Vec::new()
    }
}

/// Whether a formula is made of WF and SF alone.
pub fn is_fairness(formula: &Tree) -> bool {
    let core = formula.core();
    match core.op {
        Op::Fair { .. } => true,
        Op::And => core.args.iter().all(is_fairness),
        Op::Loop(Loop::Forall, _) => is_fairness(core.body()),
        _ => false,
    }
}

/// Whether, by its shape, a formula can still get this truth after any finite behaviour, as
/// fairness can.
fn can_wait(formula: &Tree, truth: bool) -> bool {
    let core = formula.core();
    let all = |parts: &[Tree]| parts.iter().all(|part| can_wait(part, truth));

    // A temporal operand that cannot wait may be the only one that the spec can ever meet.
    let is_harmless =
        |part: &Tree, truth: bool| !part.info.has(Traits::TEMPORAL) || can_wait(part, truth);
    let any = |parts: &[Tree]| {
        parts.iter().any(|part| can_wait(part, truth))
            && parts.iter().all(|part| is_harmless(part, truth))
    };
    match (&core.op, truth) {
        (Op::Const(value), _) => *value == Value::boolean(truth),
        (Op::Fair { .. }, _) => true,
        (Op::Eventually, true) | (Op::Always, false) => {
            !matches!(core.body().named().core().op, Op::Const(value) if value == Value::boolean(!truth))
        }
        (Op::Always | Op::Eventually | Op::Loop(Loop::Forall | Loop::Exists, _), _) => {
            can_wait(core.body(), truth)
        }
        (Op::Not, _) => can_wait(core.body(), !truth),
        (Op::And, true) | (Op::Or, false) => all(&core.args),
        (Op::And, false) | (Op::Or, true) => any(&core.args),
        (Op::Implies, true) => {
            can_wait(&core.args[1], true)
                || can_wait(&core.args[0], false) && is_harmless(&core.args[1], true)
        }
        (Op::If | Op::Case, _) => core.branches().all(|branch| can_wait(branch, truth)),
        _ => false,
    }
}

/// The variables whose values can be read off the value of an expression.
fn components(value: &Tree) -> Vec<Variable> {
    match value.op {
        Op::Var(variable) => vec![variable],
        Op::Tuple | Op::Record(_) => value.args.iter().flat_map(components).collect(),
        Op::Native(_) if has_fixed_length(value) => {
            value.args.iter().flat_map(components).collect()
        }
        Op::Lazy(_) => components(value.body()),
        _ if value.is_wrapper() => components(value.body()),
        _ => Vec::new(),
    }
}

/// Whether an expression is a written tuple, or is put together from such.
fn has_fixed_length(value: &Tree) -> bool {
    match value.op {
        Op::Tuple => true,
        Op::Native(native) if native.name == "\\o" => value.args.iter().all(has_fixed_length),
        Op::Native(native) if native.name == "Append" => has_fixed_length(&value.args[0]),
        Op::Lazy(_) => has_fixed_length(value.body()),
        _ => value.is_wrapper() && has_fixed_length(value.body()),
    }
}
