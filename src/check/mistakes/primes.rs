//! Primes that were probably forgotten.

use crate::diagnostic::Diagnostic;
use crate::eval::{Input, Loop, Op, Traits, Tree, Variable};
use crate::model::{Model, Plan};
use crate::source::Span;
use crate::value::{Value, deep};

pub(super) fn forgotten(plan: &Plan, model: &Model) -> Vec<Diagnostic> {
    let mut finder = Finder { plan, found: Vec::new() };
    finder.in_action(&model.relation, &vec![false; plan.bindings.variables.len()]);
    for property in &model.step_properties {
        finder.in_property(&property.tree);
    }
    finder.found
}

struct Finder<'a> {
    plan: &'a Plan,
    found: Vec<Diagnostic>,
}

impl Finder<'_> {
    /// `is_primed` says, for each variable, whether a conjunct beside this formula primes it.
    fn in_action(&mut self, node: &Tree, is_primed: &[bool]) {
        deep(|| match node.op {
            _ if node.is_wrapper() || matches!(node.op, Op::Lazy(_) | Op::Loop(Loop::Exists, _)) => {
                self.in_action(node.body(), is_primed)
            }
            Op::Or => node.args.iter().for_each(|choice| self.in_action(choice, is_primed)),
            Op::If | Op::Case => node.args.chunks(2).for_each(|arm| self.in_action(&arm[arm.len() - 1], is_primed)),
            Op::And if !node.args.iter().any(ends_the_step) => self.in_conjunction(&node.args, is_primed),
            Op::Equal | Op::In => self.in_assignment(node, is_primed),
            _ => {}
        })
    }

    fn in_conjunction(&mut self, conjuncts: &[Tree], is_primed: &[bool]) {
        let mut priming = vec![0; is_primed.len()];
        for variable in conjuncts.iter().flat_map(primed_in) {
            priming.get_mut(variable).into_iter().for_each(|count| *count += 1);
        }
        // Of a guard and an assignment that look alike, the assignment comes last.
        let mut is_reported = vec![false; is_primed.len()];
        for conjunct in conjuncts.iter().rev() {
            let own: Vec<Variable> = primed_in(conjunct).collect();
            let beside = |variable: Variable| {
                is_primed[variable] || is_reported[variable] || priming[variable] > usize::from(own.contains(&variable))
            };
            let before = self.found.len();
            self.in_action(conjunct, &(0..is_primed.len()).map(beside).collect::<Vec<_>>());
            if let (true, Some(&Op::Var(variable))) =
                (self.found.len() > before, conjunct.args.first().map(|arg| &arg.op))
            {
                is_reported[variable] = true;
            }
        }
    }

    /// `x = e` or `x \in S`, in an action that cannot be taken as it stands.
    fn in_assignment(&mut self, node: &Tree, is_primed: &[bool]) {
        let Op::Var(variable) = node.args[0].op else { return };
        let Some(&is_primed) = is_primed.get(variable) else { return };
        let name = &self.plan.program[self.plan.bindings.variables[variable]].name;
        let subject = self.subject(node.span);
        let message = if matches!(node.op, Op::Equal) && is_shifted(&node.args[1], variable) {
            format!("this is never true, so {subject} cannot take its step")
        } else if !is_primed && !primed_in(node).any(|primed| primed == variable) {
            format!("{subject} gives {name}' no value here, so it cannot take this step")
        } else {
            return;
        };
        self.warn(node.span, message, format!("if this is meant to be the next value of {name}, write {name}'"));
    }

    /// A comparison of something with itself.
    fn in_property(&mut self, step: &Tree) {
        let sources = &self.plan.program.sources;
        step.visit(&mut |node| {
            if let (Op::Equal | Op::Compare(_) | Op::Subseteq, [left, right]) = (&node.op, &node.args[..])
                && left.span != right.span
                && sources.text(left.span) == sources.text(right.span)
                && left.facts.inputs == right.facts.inputs
                && left.facts.variables().next().is_some()
                && sources.text(node.span).starts_with(sources.text(left.span))
                && sources.text(node.span).ends_with(sources.text(right.span))
            {
                let message = format!("{} compares {} with itself", self.subject(node.span), sources.text(left.span));
                self.warn(node.span, message, "put a prime on the side that is meant for the next state".to_owned());
            }
            true
        });
    }

    fn subject(&self, span: Span) -> &str {
        self.plan.program.definition_at(span).map_or("the formula", |id| &self.plan.program[id].name)
    }

    fn warn(&mut self, span: Span, message: String, help: String) {
        if !self.found.iter().any(|known| known.span() == Some(span)) {
            self.found.push(Diagnostic::warning("forgotten-prime", message).at(span).help(help));
        }
    }
}

fn primed_in(node: &Tree) -> impl Iterator<Item = Variable> {
    node.facts.inputs.iter().filter_map(|input| match *input {
        Input::Next(variable) => Some(variable),
        Input::Kept(variable) if !node.facts.reads(Input::Next(variable)) => Some(variable),
        _ => None,
    })
}

/// Whether a conjunct shows that its action is not meant to be taken: it is FALSE, or it only asserts or prints.
fn ends_the_step(conjunct: &Tree) -> bool {
    let core = conjunct.named().core();
    match core.op {
        Op::Const(truth) => truth == Value::FALSE,
        Op::Native(native) => native.name == "Assert" || core.facts.has(Traits::EFFECT),
        Op::And | Op::Loop(Loop::Exists, _) => core.args.iter().any(ends_the_step),
        _ => false,
    }
}

/// Whether a value is the variable plus or minus a number other than 0.
fn is_shifted(value: &Tree, variable: Variable) -> bool {
    let (Op::Add | Op::Subtract, [left, right]) = (&value.op, &value.args[..]) else { return false };
    matches!(left.op, Op::Var(same) if same == variable)
        && matches!(right.op, Op::Const(step) if step != Value::count(0))
}
