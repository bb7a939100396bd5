//! A behaviour taken apart: what makes its states, and what else it says.

use super::plan::{Behaviour, Named};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::{Loop, Lowering, Node, Op, Traits, Tree, Variable};
use crate::value::Value;

/// The parts of `Init /\ [][Next]_v /\ Fairness`, lowered to trees.
#[derive(Clone)]
pub struct Specification {
    /// The initial predicate, with what conjuncts such as `[]P` add to it.
    pub init: Tree,
    /// The next-state relation, with what conjuncts such as `[]P` add to it.
    pub relation: Tree,
    /// The `v` of `[][Next]_v`. There is none where INIT and NEXT are named, and then a stuttering
    /// step keeps every variable.
    pub subscript: Option<Subscript>,
    /// The conjuncts other than the initial predicate and `[][Next]_v`, such as fairness.
    pub temporal: Vec<Tree>,
    /// The parts of those that may rule out a finite behaviour, and that `init` and `relation` do
    /// not enforce.
    pub unenforced: Vec<Span>,
    /// The parts of those that can be met after any finite behaviour, other than WF and SF. A spec
    /// need not be able to meet them.
    pub eventualities: Vec<Span>,
}

/// The `v` of `[][Next]_v`. A step that keeps it is allowed, whatever it does to the variables that
/// it does not fix.
#[derive(Clone)]
pub struct Subscript {
    /// The variables whose values can be read off that of `v`.
    pub fixed: Vec<Variable>,
    /// The place of `v`, or of the body of its definition.
    pub span: Span,
}

impl Specification {
    /// Lowers a behaviour and takes it apart. It fails if a specification has the wrong form.
    pub fn of(behaviour: &Behaviour, lowering: &mut Lowering) -> Result<Specification, Diagnostic> {
        match behaviour {
            Behaviour::Specification(spec) => Specification::of_formula(spec, lowering),
            Behaviour::Parts { init, next } => Ok(Specification {
                init: lowering.initial_predicate(&init.expr),
                relation: lowering.next_state_relation(&next.expr),
                subscript: None,
                temporal: Vec::new(),
                unenforced: Vec::new(),
                eventualities: Vec::new(),
            }),
        }
    }

    fn of_formula(spec: &Named, lowering: &mut Lowering) -> Result<Specification, Diagnostic> {
        let Conjuncts { mut initial, mut relations, temporal } =
            Conjuncts::of(&lowering.specification(&spec.expr));

        if initial.is_empty() && lowering.variable_count() > 0 {
            return Err(wrong_form(spec, "no initial predicate"));
        }
        let Some((subscript, mut relation)) = relations.pop() else {
            return Err(wrong_form(spec, "no conjunct of the form [][Next]_vars"));
        };
        if !relations.is_empty() {
            return Err(wrong_form(spec, "more than one conjunct of the form [][Next]_vars"));
        }

        let mut restrictions = Restrictions::of(&temporal);
        if !restrictions.always.is_empty() {
            // A second copy shares no lazy slot with the relation, so it can be evaluated in the
            // middle of a step.
            let copy = Conjuncts::of(&lowering.specification(&spec.expr)).temporal;
            restrictions = Restrictions::of(&copy);
            relation = enforce(restrictions.always, &mut initial, relation);
        }

        let span = initial.first().map_or(spec.expr.span, |first| first.span);
        let subscript = Subscript {
            fixed: components(&subscript),
            span: subscript.core().span,
        };
        Ok(Specification {
            init: Node::new(Op::And, initial, span),
            relation,
            subscript: Some(subscript),
            temporal,
            unenforced: restrictions.unenforced,
            eventualities: restrictions.eventualities,
        })
    }
}

/// The error for a specification that has some `fault` in its form.
fn wrong_form(spec: &Named, fault: &str) -> Diagnostic {
    let message = format!("the specification {} has {fault}", spec.name);
    let help = "a specification is `Init /\\ [][Next]_vars`, perhaps with fairness; or name INIT \
                and NEXT in the configuration";
    Diagnostic::new(message).at(spec.expr.span).help(help)
}

/// The relation that also asks each of `always` of every step, or of the state after it. What is
/// asked of states joins the conjuncts of the `initial` predicate too.
fn enforce(always: Vec<Tree>, initial: &mut Vec<Tree>, relation: Tree) -> Tree {
    let span = relation.span;
    let mut conjuncts = vec![relation];
    for formula in always {
        if formula.info.has(Traits::ACTION) {
            conjuncts.push(formula);
        } else {
            // An initial predicate is evaluated as a step from nothing, so it takes the prime too.
            let afterwards = Node::new(Op::Prime, vec![formula.clone()], formula.span);
            initial.push(afterwards.clone());
            conjuncts.push(afterwards);
        }
    }
    Node::new(Op::And, conjuncts, span)
}

/// The conjuncts of a specification, by their form.
#[derive(Default)]
struct Conjuncts {
    /// Those of the initial predicate.
    initial: Vec<Tree>,
    /// The subscript and the action of each `[][A]_v`.
    relations: Vec<(Tree, Tree)>,
    /// All the others.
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
    /// See [`Specification::unenforced`].
    unenforced: Vec<Span>,
    /// See [`Specification::eventualities`].
    eventualities: Vec<Span>,
}

impl Restrictions {
    fn of(conjuncts: &[Tree]) -> Restrictions {
        let mut restrictions = Restrictions::default();
        let is_boxed = false;
        for conjunct in conjuncts {
            let always = restrictions.always_in(conjunct, is_boxed);
            restrictions.always.extend(always);
        }
        restrictions
    }

    /// Each P for which a formula implies `[]P` by its shape. Its other parts are noted as
    /// unenforced or as eventualities. `is_boxed` says that there is a `[]` around the formula.
    fn always_in(&mut self, formula: &Tree, is_boxed: bool) -> Vec<Tree> {
        let core = formula.core();
        let node = |op: Op, args: Vec<Tree>| Node::new(op, args, core.span);
        let found = match core.op {
            // This is what `\EE` and the like are lowered to.
            Op::Always if matches!(core.body().op, Op::Fail(_)) => return self.give_up(core),
            _ if is_boxed && !is_temporal(formula) => return vec![formula.clone()],
            Op::Always => self.always_in(core.body(), true),
            Op::And => core.args.iter().flat_map(|arg| self.always_in(arg, is_boxed)).collect(),
            // `\A x \in S : []P` is `[]\A x \in S : P`, if S is the same in every state.
            Op::Loop(Loop::Forall, _) if core.args[0].info.is_stateless() => {
                let quantify = |body| node(core.op.clone(), vec![core.args[0].clone(), body]);
                self.always_in(core.body(), is_boxed).into_iter().map(quantify).collect()
            }
            // `~<>P` is `[]~P`.
            Op::Not if is_simple_eventuality(core.body()) => {
                let eventuality = core.body();
                let predicate = eventuality.with_core(eventuality.core().body().clone());
                vec![node(Op::Not, vec![predicate])]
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

    /// Notes a formula as unenforced, and gives nothing to enforce.
    fn give_up(&mut self, formula: &Tree) -> Vec<Tree> {
        self.unenforced.push(formula.span);
        Vec::new()
    }
}

fn is_temporal(formula: &Tree) -> bool {
    formula.info.has(Traits::TEMPORAL)
}

/// Whether a formula is `<>P` for a P that is not temporal.
fn is_simple_eventuality(formula: &Tree) -> bool {
    let core = formula.core();
    matches!(core.op, Op::Eventually) && !is_temporal(core.body())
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
    let is_harmless = |part: &Tree, truth: bool| !is_temporal(part) || can_wait(part, truth);
    let any = |parts: &[Tree]| {
        parts.iter().any(|part| can_wait(part, truth))
            && parts.iter().all(|part| is_harmless(part, truth))
    };

    match (&core.op, truth) {
        (Op::Const(value), _) => *value == Value::boolean(truth),
        (Op::Fair { .. }, _) => true,
        (Op::Eventually, true) | (Op::Always, false) => {
            // This is left to later states, which have no say in `<>FALSE` and `[]TRUE`.
            let body = core.body().named().core();
            !matches!(body.op, Op::Const(value) if value == Value::boolean(!truth))
        }
        (Op::Always | Op::Eventually | Op::Loop(Loop::Forall | Loop::Exists, _), _) => {
            can_wait(core.body(), truth)
        }
        (Op::Not, _) => can_wait(core.body(), !truth),
        (Op::And, true) | (Op::Or, false) => all(&core.args),
        (Op::And, false) | (Op::Or, true) => any(&core.args),
        (Op::Implies, true) => {
            let premise = &core.args[0];
            let conclusion = &core.args[1];
            can_wait(conclusion, true)
                || (can_wait(premise, false) && is_harmless(conclusion, true))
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
