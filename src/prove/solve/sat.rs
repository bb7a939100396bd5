//! Satisfiability of a circuit's bits. Gates become clauses when a question first reaches them.
//!
//! An `Exists` gate that is true has its witnesses as plain variables. One that is false is taken
//! on trust, and checked once there is a solution: a witness that it overlooked becomes a clause,
//! and the search goes on.

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Bit, Circuit, Gate, Substitution};
use crate::value::deep;

/// How many other gates, and how many arbitrary subsets, a refutation tries the witnesses of.
const BORROWED_WITNESSES: usize = 16;

/// An incremental SAT solver for the bits of one circuit, which keeps what it learns from one
/// question to the next.
#[derive(Default)]
pub struct Solver {
    sat: BasicSolver,
    /// The literal for the output of each gate that has been turned into clauses.
    literals: FxHashMap<usize, Lit>,
    /// The inputs among those gates.
    inputs: Vec<usize>,
    /// The bits that every solution makes true.
    required: Vec<Bit>,
    /// For each `Exists` gate, its body at each witness found so far.
    instances: FxHashMap<usize, Vec<Bit>>,
}

/// A setting of every input.
pub struct Solution {
    true_inputs: FxHashSet<usize>,
    /// What each gate that has been asked about comes to in this setting.
    evaluated: Substitution,
}

impl Solution {
    /// Whether a bit is true in this setting.
    pub fn holds(&mut self, circuit: &mut Circuit, bit: Bit) -> bool {
        let input = |input: usize| Some(Bit::constant(self.true_inputs.contains(&input)));
        match circuit.substitute(bit, &mut self.evaluated, 0, &input) {
            Bit::TRUE => true,
            Bit::FALSE => false,
            // The only inputs left are the witnesses of `Exists` gates.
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

    /// A solution in which all of `goals` are true, if there is one.
    pub fn solve(&mut self, circuit: &mut Circuit, goals: &[Bit]) -> Option<Solution> {
        if goals.contains(&Bit::FALSE) {
            return None;
        }

        let assumptions: Vec<Lit> = goals.iter().map(|&goal| self.literal(circuit, goal)).collect();

        // With no budget set, the solver always decides.
        while self.sat.solve_limited(&assumptions) != lbool::FALSE {
            let true_inputs =
                self.inputs.iter().copied().filter(|&input| self.is_true(input)).collect();
            let mut solution = Solution { true_inputs, evaluated: Substitution::default() };

            let is_refuted = self
                .trusted(circuit, goals)
                .into_iter()
                .any(|gate| self.refute(circuit, gate, &mut solution));
            if !is_refuted {
                return Some(solution);
            }
        }
        None
    }

    /// The value that the SAT solver's latest assignment gives a gate.
    fn is_true(&self, gate: usize) -> bool {
        self.sat.value_lit(self.literals[&gate]) == lbool::TRUE
    }

    /// The false `Exists` gates that the solution rests on, latest first: those in a gate's
    /// instances come before it.
    fn trusted(&self, circuit: &Circuit, goals: &[Bit]) -> Vec<usize> {
        // `instances` has an entry for each `Exists` gate that has been reached.
        if self.instances.is_empty() {
            return Vec::new();
        }

        let mut seen = FxHashSet::default();
        let mut trusted = Vec::new();
        let mut pending = [goals, &self.required].concat();
        while let Some(gate) = pending.pop().map(Bit::gate) {
            match &circuit.gates[gate] {
                _ if !seen.insert(gate) => {}
                Gate::Input => {}
                Gate::And(bits) if self.is_true(gate) => pending.extend(bits.iter()),
                // One false operand is enough to justify a false conjunction.
                Gate::And(bits) => {
                    let is_false = |bit: &&Bit| self.is_true(bit.gate()) == bit.is_negated();
                    pending.extend(bits.iter().find(is_false));
                }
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

    /// Looks for a witness of a gate that the solution takes to be false, and learns it. Returns
    /// whether there is one.
    fn refute(&mut self, circuit: &mut Circuit, gate: usize, solution: &mut Solution) -> bool {
        let Gate::Exists(witnesses, body) = circuit.gates[gate].clone() else { return false };

        // Fix every input but the witnesses, and solve for those.
        let input = |input: usize| Some(Bit::constant(solution.true_inputs.contains(&input)));
        let mut free = witnesses.iter().map(|&witness| (witness.gate(), witness)).collect();
        let fixed_body = circuit.substitute(body, &mut free, 0, &input);
        let Some(found) = Solver::default().solve(circuit, &[fixed_body]) else { return false };
        let constants = witnesses
            .iter()
            .map(|witness| Bit::constant(found.true_inputs.contains(&witness.gate())))
            .collect();

        // Learn that the gate follows from its body at the first setting that works.
        let mut settings = self.general_settings(circuit, witnesses.len());
        settings.push(constants);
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

    /// Guesses at a setting for `count` witnesses. The whole set, or a subset that is chosen
    /// elsewhere, rules out far more solutions than one constant does.
    fn general_settings(&self, circuit: &Circuit, count: usize) -> Vec<Vec<Bit>> {
        let is_alike = |theirs: &[Bit]| theirs.len() <= count && count < 2 * theirs.len();
        let is_used =
            |theirs: &[Bit]| theirs.iter().any(|input| self.literals.contains_key(&input.gate()));

        let true_gates = self.instances.keys().filter(|&&gate| self.is_true(gate));
        let of_gates = true_gates.filter_map(|&gate| match &circuit.gates[gate] {
            Gate::Exists(theirs, _) if is_alike(theirs) => Some(theirs.to_vec()),
            _ => None,
        });
        let of_subsets =
            circuit.subsets.iter().filter(|theirs| is_alike(theirs) && is_used(theirs));

        let mut settings = vec![vec![Bit::TRUE; count]];
        settings.extend(of_gates.take(BORROWED_WITNESSES));
        settings.extend(of_subsets.take(BORROWED_WITNESSES).cloned());
        settings
    }

    /// The literal for a bit, whose gate is turned into clauses if it is new.
    fn literal(&mut self, circuit: &Circuit, bit: Bit) -> Lit {
        let gate = bit.gate();
        let literal = match self.literals.get(&gate) {
            Some(&known) => known,
            None => deep(|| self.encode(circuit, gate)),
        };
        if bit.is_negated() { !literal } else { literal }
    }

    /// Adds the clauses that tie a gate to its operands (the Tseitin encoding), and gives its
    /// literal.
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

            // Only one direction is stated here. `refute` adds the other, one witness at a time.
            Gate::Exists(_, body) => {
                let body = self.literal(circuit, *body);
                self.sat.add_clause_reuse(&mut vec![!output, body]);
                self.instances.insert(gate, Vec::new());
            }
        }
        output
    }
}
