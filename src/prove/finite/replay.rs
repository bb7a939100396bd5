//! From a solution to a counterexample: shrunk, and confirmed by the evaluator before anyone sees
//! it.

use std::sync::Arc;

use super::ground::{States, Term};
use super::induction::Case;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Description, Loop, Machine, Node, Op, Tree};
use crate::prove::finite::{Claim, Proved, Prover, failure};
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::{Solution, Solver};
use crate::report::{Report, Step, Verdict};
use crate::value::{Value, set};

/// In place of an action, for a state that is not claimed to be reachable.
pub const GIVEN: &str = "Given";

/// What a solution is said to show.
pub struct Scene<'a> {
    pub states: &'a States,
    /// True in the current state.
    pub assumed: &'a [Claim],
    /// A formula that leads to the next state, and the branch of it that does.
    pub step: Option<(&'a Tree, &'a Case)>,
    /// False after the step, or where there is none, as the states stand.
    pub broken: &'a Claim,
}

impl<'a> Scene<'a> {
    pub fn state(states: &'a States, assumed: &'a [Claim], broken: &'a Claim) -> Scene<'a> {
        Scene { states, assumed, step: None, broken }
    }
}

impl Prover<'_> {
    /// A solution such that no other has only some of the elements that it puts in the sets of
    /// `state`.
    pub(super) fn smallest(
        &mut self,
        solver: &mut Solver,
        goals: &[Bit],
        state: &[Option<Term>],
    ) -> Option<Solution> {
        let mut solution = solver.solve(&mut self.grounder.circuit, goals)?;
        let mut open: Vec<Bit> =
            state.iter().flatten().flat_map(|&term| self.grounder.presences(term)).collect();
        let circuit = &mut self.grounder.circuit;
        let mut goals = goals.to_vec();
        loop {
            goals.extend(
                open.extract_if(.., |present| !solution.holds(circuit, *present))
                    .map(|present| !present),
            );
            let Some(tried) = open.pop() else { return Some(solution) };
            goals.push(!tried);
            match solver.solve(circuit, &goals) {
                Some(smaller) => solution = smaller,
                None => _ = goals.pop(),
            }
        }
    }

    /// A variable whose value does not matter has a model value.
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

    pub(super) fn trace_step(
        &mut self,
        action: &str,
        solution: &mut Solution,
        state: &[Option<Term>],
    ) -> Step {
        Step::of(action, &self.plan.variable_names(), &self.state_in(solution, state))
    }

    pub(super) fn replay(&mut self, mut solution: Solution, scene: Scene) -> Proved<Report> {
        let Scene { states, assumed, step, broken } = scene;
        let mut words = |state| {
            self.state_in(&mut solution, state)
                .iter()
                .map(|value| value.word())
                .collect::<Vec<_>>()
        };
        let current = words(&states.current);
        let next = words(&states.next);
        let mut machine = self.grounder.compiler.machine();
        let mut report = Report::default();
        machine.load(&current, 1);
        machine.load_next(&next);
        assumed
            .iter()
            .try_for_each(|claim| self.confirm(&claim.tree, true, &mut machine))?;
        if states.current.iter().any(Option::is_some) {
            report.trace.steps.push(self.trace_step(GIVEN, &mut solution, &states.current));
        }

        let mut action = "Next".to_owned();
        if let Some((formula, case)) = step {
            self.confirm_narrowly(formula, true, &mut solution, &mut machine)?;
            machine.load(&next, 2);
            action = self.call_in(case, &mut solution);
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

    /// Such as `Send(a1, 2)`.
    fn call_in(&mut self, case: &Case, solution: &mut Solution) -> String {
        let shown = |&argument: &Term| match self.grounder.value_in(solution, argument) {
            Some(value) => self.grounder.compiler.lowering.field_orders.print(value),
            None => "_".to_owned(),
        };
        let arguments: Vec<String> =
            case.branch.label.iter().flat_map(|label| &label.1).map(shown).collect();
        if arguments.is_empty() {
            case.action.clone()
        } else {
            format!("{}({})", case.action, arguments.join(", "))
        }
    }

    fn confirm(&mut self, formula: &Tree, wanted: bool, machine: &mut Machine) -> Proved<()> {
        let test = self.grounder.compiler.test(formula);
        let host = machine.host.clone();
        self.grounder.compiler.fit(machine);
        match host.muted(|| machine.whole(formula, |m| m.for_each_pick(|m| Ok(test(m)? == wanted))))
        {
            Ok(true) => Ok(()),
            Ok(false) => Err(unconfirmed(formula)),
            Err(fault) => Err(failure(fault.diagnostic)),
        }
    }

    /// Tries the solution's own witnesses first. Gives the formula that was confirmed.
    fn confirm_narrowly(
        &mut self,
        formula: &Tree,
        wanted: bool,
        solution: &mut Solution,
        machine: &mut Machine,
    ) -> Proved<Tree> {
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
        let chooses = matches!(
            (&node.op, wanted),
            (Op::Loop(Loop::Exists, _), true) | (Op::Loop(Loop::Forall, _), false)
        );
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
            *arg = crate::prove::finite::deep(|| self.with_witnesses(arg, wanted, solution));
        }

        if chooses && args[0].info.describes {
            let witnesses =
                self.grounder.witnesses.iter().filter(|chosen| Arc::ptr_eq(&chosen.0, &args[0]));
            let witnesses: Vec<Term> = witnesses.map(|chosen| chosen.1).collect();
            if !witnesses.is_empty() {
                let values = witnesses
                    .iter()
                    .filter_map(|&witness| self.grounder.value_in(solution, witness));
                let few = Node::constant(set::from_items(values.collect()), args[0].span);
                args[0] = Node::new(
                    Op::Describe(Description::Cap),
                    vec![few, args[0].clone()],
                    args[0].span,
                );
            }
        }

        let same = args.iter().zip(&node.args).all(|(new, old)| Arc::ptr_eq(new, old));
        if same {
            node.clone()
        } else {
            Node::new(node.op.clone(), args, node.span)
        }
    }
}

pub fn unconfirmed(formula: &Tree) -> Box<Report> {
    let error = Diagnostic::new(
        "the evaluator does not confirm the solver's counterexample at this formula",
    );
    failure(
        error
            .at(formula.span)
            .help("this is a bug in tlars; nothing has been shown either way"),
    )
}
