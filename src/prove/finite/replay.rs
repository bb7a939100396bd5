//! From a solution to a counterexample: shrunk, and confirmed by the evaluator before anyone sees
//! it.

use std::sync::Arc;

use super::ground::{States, Term};
use super::induction::Case;
use super::prover::{Claim, ProofResult, Prover, failure};
use super::system::GIVEN;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Description, Loop, Machine, Node, Op, Tree};
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::{Solution, Solver};
use crate::report::{Report, Step, Verdict};
use crate::value::{Value, deep, set};

/// What a solution is said to show, for the evaluator to confirm.
pub struct Scenario<'a> {
    /// The state, or the two states of a step.
    pub states: &'a States,
    /// The claims that are true in the current state.
    pub assumed: &'a [Claim],
    /// A formula that leads to the next state, and the branch of it that does.
    pub step: Option<(&'a Tree, &'a Case)>,
    /// The claim that is false after the step or, where there is none, as the states stand.
    pub broken: &'a Claim,
}

impl<'a> Scenario<'a> {
    /// A scenario with no step to confirm.
    pub fn state(states: &'a States, assumed: &'a [Claim], broken: &'a Claim) -> Scenario<'a> {
        Scenario { states, assumed, step: None, broken }
    }
}

impl Prover<'_> {
    /// A solution of `goals` that is minimal in the sets of `state`: no other solution has only
    /// some of the elements that it puts in them.
    pub(super) fn smallest(
        &mut self,
        solver: &mut Solver,
        goals: &[Bit],
        state: &[Option<Term>],
    ) -> Option<Solution> {
        let mut solution = solver.solve(&mut self.grounder.circuit, goals)?;
        let mut untried: Vec<Bit> =
            state.iter().flatten().flat_map(|&term| self.grounder.presences(term)).collect();
        let circuit = &mut self.grounder.circuit;
        let mut goals = goals.to_vec();
        loop {
            // An element that is absent stays absent.
            let absent = untried.extract_if(.., |present| !solution.holds(circuit, *present));
            goals.extend(absent.map(|present| !present));

            // Try to do without one more.
            let Some(present) = untried.pop() else { return Some(solution) };
            goals.push(!present);
            match solver.solve(circuit, &goals) {
                Some(smaller) => solution = smaller,
                None => _ = goals.pop(),
            }
        }
    }

    /// The values of the variables in a solution. One whose value does not matter has a model
    /// value.
    pub(super) fn state_in(
        &mut self,
        solution: &mut Solution,
        state: &[Option<Term>],
    ) -> Vec<Value> {
        let value = |at: usize| {
            let term = state.get(at).copied().flatten().filter(|&term| term != Term::UNTYPED);
            term.and_then(|term| self.grounder.value_in(solution, term))
                .unwrap_or(Value::model("anything"))
        };
        (0..self.plan.bindings.variables.len()).map(value).collect()
    }

    /// A state in a solution, as a step of a trace.
    pub(super) fn trace_step(
        &mut self,
        action: &str,
        solution: &mut Solution,
        state: &[Option<Term>],
    ) -> Step {
        Step::of(action, &self.plan.variable_names(), &self.state_in(solution, state))
    }

    /// Confirms with the evaluator that a solution shows what it is said to, and reports it as a
    /// violation.
    pub(super) fn replay(
        &mut self,
        mut solution: Solution,
        scenario: Scenario,
    ) -> ProofResult<Report> {
        let Scenario { states, assumed, step, broken } = scenario;
        let mut words = |state| -> Vec<u64> {
            self.state_in(&mut solution, state).iter().map(|value| value.word()).collect()
        };
        let current = words(&states.current);
        let next = words(&states.next);
        let mut machine = self.grounder.compiler.machine();
        machine.load(&current, 1);
        machine.load_next(&next);

        let mut report = Report::default();
        for claim in assumed {
            self.confirm(&claim.tree, true, &mut machine)?;
        }
        if states.current.iter().any(Option::is_some) {
            report.trace.steps.push(self.trace_step(GIVEN, &mut solution, &states.current));
        }

        let mut action = "Next".to_owned();
        if let Some((formula, case)) = step {
            self.confirm_narrowly(formula, true, &mut solution, &mut machine)?;
            machine.load(&next, 2);
            action = self.action_call(case, &mut solution);
        }

        if states.next.iter().any(Option::is_some) {
            report.trace.steps.push(self.trace_step(&action, &mut solution, &states.next));
        }

        let formula = self.confirm_narrowly(&broken.tree, false, &mut solution, &mut machine)?;
        report.fail(Verdict::Invariant, "invariant", &broken.name);
        let host = machine.host.clone();
        report.reason = Some(host.muted(|| self.grounder.compiler.explain(&formula, &mut machine)));
        report.field_orders = self.grounder.compiler.lowering.field_orders.clone();
        Ok(report)
    }

    /// The action of a case with its arguments in a solution, such as `Send(a1, 2)`.
    fn action_call(&mut self, case: &Case, solution: &mut Solution) -> String {
        let mut arguments = Vec::new();
        for &argument in case.branch.label.iter().flat_map(|label| &label.arguments) {
            arguments.push(match self.grounder.value_in(solution, argument) {
                Some(value) => self.grounder.compiler.lowering.field_orders.print(value),
                None => "_".to_owned(),
            });
        }

        if arguments.is_empty() {
            case.action.clone()
        } else {
            format!("{}({})", case.action, arguments.join(", "))
        }
    }

    /// Fails unless the evaluator gives a formula the `wanted` value, under some picks.
    fn confirm(&mut self, formula: &Tree, wanted: bool, machine: &mut Machine) -> ProofResult<()> {
        let test = self.grounder.compiler.test(formula);
        let host = machine.host.clone();
        self.grounder.compiler.fit(machine);

        let agrees = |m: &mut Machine| m.for_each_pick(|m| Ok(test(m)? == wanted));
        match host.muted(|| machine.whole(formula, agrees)) {
            Ok(true) => Ok(()),
            Ok(false) => Err(unconfirmed(formula)),
            Err(fault) => Err(failure(fault.diagnostic)),
        }
    }

    /// Like `confirm`, but tries the solution's own witnesses first. Gives the formula that was
    /// confirmed.
    fn confirm_narrowly(
        &mut self,
        formula: &Tree,
        wanted: bool,
        solution: &mut Solution,
        machine: &mut Machine,
    ) -> ProofResult<Tree> {
        let narrowed = self.with_witnesses(formula, wanted, solution);
        match self.confirm(&narrowed, wanted, machine) {
            Ok(()) => Ok(narrowed),
            Err(_) => self.confirm(formula, wanted, machine).map(|()| formula.clone()),
        }
    }

    /// The formula with its choices among described sets narrowed to those that the solution made,
    /// so that the evaluator need not list them either. If this has the `wanted` value, so has the
    /// formula.
    fn with_witnesses(&mut self, node: &Tree, wanted: bool, solution: &mut Solution) -> Tree {
        let mut args = node.args.clone();
        let last = args.len().saturating_sub(1);

        // Narrow only the operands in which the node is monotone, or antitone as in a premise.
        for (at, arg) in args.iter_mut().enumerate() {
            let wanted = match node.op {
                Op::And | Op::Or => wanted,
                Op::Implies => wanted == (at == 1),
                Op::If if at > 0 => wanted,
                Op::Case if at % 2 == 1 || at == last => wanted,
                Op::Loop(Loop::Exists | Loop::Forall, _) if at == last => wanted,
                _ if node.is_wrapper() && at == last => wanted,
                _ => continue,
            };
            *arg = deep(|| self.with_witnesses(arg, wanted, solution));
        }

        let chooses = matches!(
            (&node.op, wanted),
            (Op::Loop(Loop::Exists, _), true) | (Op::Loop(Loop::Forall, _), false)
        );
        if chooses
            && args[0].info.describes
            && let Some(narrowed) = self.chosen_from(&args[0], solution)
        {
            args[0] = narrowed;
        }

        let is_same = args.iter().zip(&node.args).all(|(new, old)| Arc::ptr_eq(new, old));
        if is_same {
            node.clone()
        } else {
            Node::new(node.op.clone(), args, node.span)
        }
    }

    /// A set's intersection with the witnesses that the solution takes from it, if steps took any.
    fn chosen_from(&mut self, from: &Tree, solution: &mut Solution) -> Option<Tree> {
        let witnesses: Vec<Term> = self
            .grounder
            .witnesses
            .iter()
            .filter(|(set, _)| Arc::ptr_eq(set, from))
            .map(|&(_, witness)| witness)
            .collect();
        if witnesses.is_empty() {
            return None;
        }

        let values = witnesses
            .iter()
            .filter_map(|&witness| self.grounder.value_in(solution, witness));
        let chosen = Node::constant(set::from_items(values.collect()), from.span);
        Some(Node::new(Op::Describe(Description::Cap), vec![chosen, from.clone()], from.span))
    }
}

/// The report that the evaluator and the solver disagree about a formula.
pub fn unconfirmed(formula: &Tree) -> Box<Report> {
    let message = "the evaluator does not confirm the solver's counterexample at this formula";
    let help = "this is a bug in tlars; nothing has been shown either way";
    failure(Diagnostic::new(message).at(formula.span).help(help))
}
