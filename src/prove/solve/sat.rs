//! Satisfiability of a circuit's bits. Gates become clauses when a question first reaches them.
//!
//! An `Exists` gate that is true has its witnesses as plain variables. One that is false is taken
//! on trust, and checked once there is a solution: a witness that it overlooked becomes a clause,
//! and the search goes on.

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Bit, Circuit, Gate, Substitution};

/// How many other gates a refutation tries the witnesses of.
const BORROWED_WITNESSES: usize = 16;

#[derive(Default)]
pub struct Solver {
    sat: BasicSolver,
    literals: FxHashMap<usize, Lit>,
    inputs: Vec<usize>,
    required: Vec<Bit>,
    /// For each `Exists` gate, its body at each witness found so far.
    instances: FxHashMap<usize, Vec<Bit>>,
}

/// A setting of every input.
pub struct Solution {
    raised: FxHashSet<usize>,
    settled: Substitution,
}

impl Solution {
    pub fn holds(&mut self, circuit: &mut Circuit, bit: Bit) -> bool {
        match circuit.substitute(bit, &mut self.settled, 0, &|input| {
            Some(Bit::constant(self.raised.contains(&input)))
        }) {
            Bit::TRUE => true,
            Bit::FALSE => false,
            quantified => Solver::default().solve(circuit, &[quantified]).is_some(),
        }
    }
}

impl Solver {
    /// A solver all of whose solutions make these bits true.
    pub fn given(circuit: &Circuit, bits: &[Bit]) -> Solver {
        let mut solver = Solver { required: bits.to_vec(), ..Solver::default() };
        for &bit in bits {
            let literal = solver.literal(circuit, bit);
            solver.sat.add_clause_reuse(&mut vec![literal]);
        }
        solver
    }

    pub fn solve(&mut self, circuit: &mut Circuit, goals: &[Bit]) -> Option<Solution> {
        if goals.contains(&Bit::FALSE) {
            return None;
        }

        let assumptions: Vec<Lit> = goals.iter().map(|&goal| self.literal(circuit, goal)).collect();
        // With no budget set, the solver always decides.
        while self.sat.solve_limited(&assumptions) != lbool::FALSE {
            let raised = self.inputs.iter().copied().filter(|&input| self.is_true(input)).collect();
            let mut solution = Solution { raised, settled: Substitution::default() };
            if !self
                .trusted(circuit, goals)
                .into_iter()
                .any(|gate| self.refute(circuit, gate, &mut solution))
            {
                return Some(solution);
            }
        }
        None
    }

    fn is_true(&self, gate: usize) -> bool {
        self.sat.value_lit(self.literals[&gate]) == lbool::TRUE
    }

    /// The false `Exists` gates that the solution rests on, latest first: those in a gate's
    /// instances come before it.
    fn trusted(&self, circuit: &Circuit, goals: &[Bit]) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let mut trusted = Vec::new();
        let mut pending = if self.instances.is_empty() {
            Vec::new()
        } else {
            [goals, &self.required].concat()
        };
        while let Some(gate) = pending.pop().map(Bit::gate) {
            match &circuit.gates[gate] {
                _ if !seen.insert(gate) => {}
                Gate::Input => {}
                Gate::And(bits) if self.is_true(gate) => pending.extend(bits.iter()),
                Gate::And(bits) => pending
                    .extend(bits.iter().find(|bit| self.is_true(bit.gate()) == bit.is_negated())),
                Gate::Exists(_, body) if self.is_true(gate) => pending.push(*body),
                Gate::Exists(..) => {
                    trusted.push(gate);
                    pending.extend(&self.instances[&gate]);
                }
            }
        }

        trusted.sort_unstable_by(|a, b| b.cmp(a));
        trusted
    }

    /// Looks for a witness of a gate that the solution takes to be false, and learns it.
    fn refute(&mut self, circuit: &mut Circuit, gate: usize, solution: &mut Solution) -> bool {
        let Gate::Exists(witnesses, body) = circuit.gates[gate].clone() else { return false };
        let input = |input: usize| Some(Bit::constant(solution.raised.contains(&input)));
        let mut free = witnesses.iter().map(|&witness| (witness.gate(), witness)).collect();
        let here = circuit.substitute(body, &mut free, 0, &input);
        let Some(found) = Solver::default().solve(circuit, &[here]) else { return false };
        let found = witnesses
            .iter()
            .map(|witness| Bit::constant(found.raised.contains(&witness.gate())))
            .collect();

        // The whole set, or a subset that is chosen elsewhere, rules out far more solutions than
        // one constant does.
        let mut settings = vec![vec![Bit::TRUE; witnesses.len()]];
        let is_alike =
            |theirs: &[Bit]| theirs.len() <= witnesses.len() && witnesses.len() < 2 * theirs.len();
        let others =
            self.instances
                .keys()
                .filter(|&&other| self.is_true(other))
                .filter_map(|&other| match &circuit.gates[other] {
                    Gate::Exists(theirs, _) if is_alike(theirs) => Some(theirs.to_vec()),
                    _ => None,
                });

        let is_used =
            |theirs: &[Bit]| theirs.iter().any(|input| self.literals.contains_key(&input.gate()));
        let chosen = circuit
            .subsets
            .iter()
            .filter(|theirs| is_alike(theirs) && is_used(theirs))
            .cloned();
        settings.extend(
            others
                .take(BORROWED_WITNESSES)
                .chain(chosen.take(BORROWED_WITNESSES))
                .chain([found]),
        );
        for setting in settings {
            let padded = setting.into_iter().chain(std::iter::repeat(Bit::FALSE));
            let mut setting = witnesses.iter().map(|witness| witness.gate()).zip(padded).collect();
            let instance = circuit.substitute(body, &mut setting, witnesses[0].gate(), &|_| None);
            if solution.holds(circuit, instance) {
                let mut clause = vec![!self.literal(circuit, instance), self.literals[&gate]];
                self.sat.add_clause_reuse(&mut clause);
                self.instances.entry(gate).or_default().push(instance);
                break;
            }
        }
        true
    }

    fn literal(&mut self, circuit: &Circuit, bit: Bit) -> Lit {
        let gate = bit.gate();
        let literal = self
            .literals
            .get(&gate)
            .copied()
            .unwrap_or_else(|| crate::value::deep(|| self.encode(circuit, gate)));
        if bit.is_negated() { !literal } else { literal }
    }

    fn encode(&mut self, circuit: &Circuit, gate: usize) -> Lit {
        let output = Lit::new(self.sat.new_var_default(), true);
        self.literals.insert(gate, output);
        match &circuit.gates[gate] {
            Gate::Input => self.inputs.push(gate),
            Gate::And(bits) => {
                let mut converse = vec![output];
                for &bit in bits.iter() {
                    let operand = self.literal(circuit, bit);
                    self.sat.add_clause_reuse(&mut vec![!output, operand]);
                    converse.push(!operand);
                }
                self.sat.add_clause_reuse(&mut converse);
            }
            Gate::Exists(_, body) => {
                let body = self.literal(circuit, *body);
                self.sat.add_clause_reuse(&mut vec![!output, body]);
                self.instances.insert(gate, Vec::new());
            }
        }
        output
    }
}
