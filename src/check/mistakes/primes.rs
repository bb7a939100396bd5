//! Primes that were probably forgotten.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::{Input, Loop, Node, Op, Traits, Tree, Variable};
use crate::model::{Model, Plan};
use crate::value::{Value, deep};

/// Warns of the likely forgotten primes in a model's actions and action properties.
pub(super) fn forgotten(plan: &Plan, model: &Model) -> Vec<Diagnostic> {
    let mut finder = Finder { plan, found: Vec::new() };
    finder.in_action(&model.relation, &vec![false; plan.bindings.variables.len()]);
    for property in &model.step_properties {
        finder.in_property(&property.tree);
    }
    finder.found
}

/// A walk over formulas, with the warnings so far.
struct Finder<'a> {
    plan: &'a Plan,
    found: Vec<Diagnostic>,
}

impl Finder<'_> {
    /// Looks through an action for assignments that lack their prime. `is_primed` says, for each
    /// variable, whether a conjunct beside this formula primes it.
    fn in_action(&mut self, node: &Tree, is_primed: &[bool]) {
        deep(|| match node.op {
            _ if node.is_wrapper() => self.in_action(node.body(), is_primed),
            Op::Lazy(_) | Op::Loop(Loop::Exists | Loop::Forall, _) => {
                self.in_action(node.body(), is_primed)
            }
            Op::Or => node.args.iter().for_each(|choice| self.in_action(choice, is_primed)),
            Op::If | Op::Case => {
                node.branches().for_each(|branch| self.in_action(branch, is_primed))
            }
            Op::And if is_meant_to_be_taken(node) => self.in_conjunction(&node.args, is_primed),
            Op::Equal | Op::In => self.in_assignment(node, is_primed),
            _ => {}
        })
    }

    fn in_conjunction(&mut self, conjuncts: &[Tree], is_primed: &[bool]) {
        // Count the conjuncts that prime each variable.
        let mut priming = vec![0; is_primed.len()];
        for variable in conjuncts.iter().flat_map(|conjunct| conjunct.info.next_variables()) {
            if let Some(count) = priming.get_mut(variable) {
                *count += 1;
            }
        }

        // Of a guard and an assignment that look alike, the assignment comes last.
        let mut is_reported = vec![false; is_primed.len()];
        for conjunct in conjuncts.iter().rev() {
            let own: Vec<Variable> = conjunct.info.next_variables().collect();
            let beside = |variable: Variable| {
                is_primed[variable]
                    || is_reported[variable]
                    || priming[variable] > usize::from(own.contains(&variable))
            };
            let is_primed_beside: Vec<bool> = (0..is_primed.len()).map(beside).collect();

            let before = self.found.len();
            self.in_action(conjunct, &is_primed_beside);
            if self.found.len() > before
                && let Some(variable) = conjunct.args.first().and_then(variable_of)
            {
                is_reported[variable] = true;
            }
        }
    }

    /// Warns of `x = e` or `x \in S`, or the same of `x[k]`, in an action that cannot be taken as
    /// it stands.
    fn in_assignment(&mut self, node: &Tree, is_primed: &[bool]) {
        let Some(variable) = variable_of(&node.args[0]) else { return };
        let is_whole = matches!(node.args[0].op, Op::Var(_));
        let Some(&is_primed) = is_primed.get(variable) else { return };
        let name = &self.plan.program[self.plan.bindings.variables[variable]].name;
        let subject = self.subject(node.span);

        let is_never_true =
            is_whole && matches!(node.op, Op::Equal) && is_shifted(&node.args[1], variable);
        let message = if is_never_true {
            format!("this is never true, so {subject} cannot take its step")
        } else if !is_primed && !node.info.next_variables().any(|primed| primed == variable) {
            format!("{subject} gives {name}' no value here, so it cannot take this step")
        } else {
            return;
        };

        let fix = if is_whole {
            format!("{name}'")
        } else {
            format!("{name}' = [{name} EXCEPT ...]")
        };
        let help = format!("if this is meant to be the next value of {name}, write {fix}");
        self.warn(node.span, message, help);
    }

    /// Looks through an action property for comparisons that lack a prime.
    fn in_property(&mut self, step: &Tree) {
        let action = step.core().args.last().unwrap_or(step);
        let has_prime = action.info.has(Traits::ACTION);
        action.visit(&mut |node| {
            self.in_comparison(node, step, has_prime);
            true
        });
    }

    /// Warns of a comparison of something with itself or, in a property with no prime, of two
    /// things that read one variable.
    fn in_comparison(&mut self, node: &Node, property: &Tree, has_prime: bool) {
        let (Op::Equal | Op::Compare(_) | Op::Subseteq, [left, right]) = (&node.op, &node.args[..])
        else {
            return;
        };
        let is_read_by_both = |&variable: &Variable| right.info.reads(Input::Var(variable));
        let Some(variable) = left.info.variables().find(is_read_by_both) else { return };

        // Both sides must be written out here, and not come from the arguments of a definition.
        let sources = &self.plan.program.sources;
        let text = sources.text(left.span);
        let is_with_itself = left.span != right.span
            && text == sources.text(right.span)
            && left.info.inputs == right.info.inputs
            && sources.text(node.span).starts_with(text)
            && sources.text(node.span).ends_with(text);

        let help = "put a prime on the side that is meant for the next state".to_owned();
        if is_with_itself {
            let message = format!("{} compares {text} with itself", self.subject(node.span));
            self.warn(node.span, message, help);
        } else if !has_prime && let Some(name) = self.plan.variable_names().get(variable) {
            let span = property.core().span;
            let subject = self.subject(span);
            let message = format!("{subject} has no prime, and compares {name} with {name}");
            self.warn(span, message, help);
        }
    }

    /// The name of the definition that a span is in.
    fn subject(&self, span: Span) -> &str {
        let program = &self.plan.program;
        program.definition_at(span).map_or("the formula", |id| &program[id].name)
    }

    /// Adds a warning, unless there is one at this span already.
    fn warn(&mut self, span: Span, message: String, help: String) {
        if !self.found.iter().any(|known| known.span() == Some(span)) {
            self.found
                .push(Diagnostic::warning("forgotten-prime", message).at(span).help(help));
        }
    }
}

/// The variable that an expression is, or is a part of.
fn variable_of(expression: &Tree) -> Option<Variable> {
    match expression.op {
        Op::Var(variable) => Some(variable),
        Op::Apply => variable_of(&expression.args[0]),
        _ => None,
    }
}

/// Whether an action is meant to take steps. It is not if it has a conjunct FALSE or asserts FALSE,
/// or if it asserts or prints and has no prime.
fn is_meant_to_be_taken(conjunction: &Tree) -> bool {
    let is_false = |node: &Tree| matches!(node.op, Op::Const(Value::FALSE));
    let fails =
        |node: &Tree| node.args.first().is_some_and(|condition| is_false(condition.named().core()));
    let has_prime = conjunction.info.has(Traits::ACTION);

    !has_conjunct(conjunction, &|node| match node.op {
        Op::Native(native) if native.name == "Assert" => !has_prime || fails(node),
        Op::Native(_) => !has_prime && node.info.has(Traits::EFFECT),
        _ => is_false(node),
    })
}

/// Whether a formula has such a conjunct, at any depth of conjunctions and `\E`.
fn has_conjunct(formula: &Tree, is_wanted: &dyn Fn(&Tree) -> bool) -> bool {
    let core = formula.named().core();
    match core.op {
        Op::And | Op::Loop(Loop::Exists, _) => {
            core.args.iter().any(|arg| has_conjunct(arg, is_wanted))
        }
        _ => is_wanted(core),
    }
}

/// Whether a value is the variable plus or minus a number other than 0.
fn is_shifted(value: &Tree, variable: Variable) -> bool {
    let value = value.named();
    let is_shift = |start: &Tree, step: &Tree| {
        matches!(start.op, Op::Var(same) if same == variable)
            && matches!(step.op, Op::Const(step) if step != Value::count(0))
    };
    match (&value.op, &value.args[..]) {
        (Op::Add, [left, right]) => is_shift(left, right) || is_shift(right, left),
        (Op::Subtract, [left, right]) => is_shift(left, right),
        _ => false,
    }
}
