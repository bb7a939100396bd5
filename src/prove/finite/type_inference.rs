//! A type invariant for a spec that has none: ranges that are widened until no initial state or
//! step leaves them.

use super::prover::{Claim, ProofResult, Prover, failure};
use super::system::Transitions;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::{Description, Node, Op, Tree};
use crate::model::{Behaviour, Named, Specification};
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solver;
use crate::value::{Kind, Value, set};

/// How often ranges are widened before they are taken to grow without end.
const MAX_WIDENINGS: usize = 400;

/// The most bits in a state of a type that is not large. Many invariants are about pairs of
/// messages, so grounding them takes the square of this.
const MAX_SMALL_STATE_BITS: usize = 600;

impl Prover<'_> {
    /// Whether the states of a type are so large that a narrower type is worth looking for.
    pub fn is_large(&mut self, types: &Named) -> bool {
        let types = self.claim(types);
        self.typed_state(&types).is_ok()
            && self.grounder.circuit.inputs_since(0).len() > MAX_SMALL_STATE_BITS
    }

    /// Infers a type invariant. Fails if the variables have no finite ranges.
    pub(super) fn inferred_type(&mut self, behaviour: &Behaviour) -> ProofResult<Claim> {
        let Specification { init, relation, .. } = self.specification(behaviour)?;
        let mut ranges = vec![Range::default(); self.plan.bindings.variables.len()];
        let mut widenings = 0;

        let initial = self.transitions(init, &self.grounder.blank(), Bit::TRUE)?;
        self.require_no_error(&initial.errors, &mut Solver::default(), &[], None)?;
        self.widen(&mut ranges, &initial, Bit::TRUE, &mut widenings)?;
        if widenings == 0 {
            let message = "no state satisfies the initial predicate, so no type can be inferred";
            return Err(failure(Diagnostic::new(message).at(initial.formula.span)));
        }

        // Wider ranges have more steps, so go on until the steps from the ranges stay inside them.
        loop {
            let types = type_invariant(&ranges, relation.span);
            let before = widenings;
            let typed = self.typed_state(&types)?;
            let steps = self.transitions(relation.clone(), &typed.states, typed.guard)?;
            self.widen(&mut ranges, &steps, typed.guard, &mut widenings)?;
            if widenings == before {
                return Ok(types);
            }
        }
    }

    /// Widens the ranges, one state at a time, until they hold all that these transitions lead to
    /// where `given` is true.
    fn widen(
        &mut self,
        ranges: &mut [Range],
        transitions: &Transitions,
        given: Bit,
        widenings: &mut usize,
    ) -> ProofResult<()> {
        let no_error = !self.grounder.any_error(&transitions.errors);
        let span = transitions.formula.span;
        for branch in &transitions.branches {
            let mut solver =
                Solver::given(&self.grounder.circuit, &[given, branch.guard, no_error]);
            let after = branch.states.after_step();
            loop {
                let outside =
                    self.grounder.truth(&type_invariant(ranges, span).tree, &after)?.fails;
                let Some(mut solution) = solver.solve(&mut self.grounder.circuit, &[outside])
                else {
                    break;
                };

                let state = self.state_in(&mut solution, &after.current);
                for (range, value) in ranges.iter_mut().zip(state) {
                    range.admit(value, Role::Other);
                }

                *widenings += 1;
                if *widenings > MAX_WIDENINGS {
                    let message = "found no finite range for the variables that this formula keeps";
                    let help = "define TypeOK, or name a type invariant with --type";
                    return Err(failure(Diagnostic::new(message).at(span).help(help)));
                }
            }
        }
        Ok(())
    }
}

/// The formula that each variable is in its range.
fn type_invariant(ranges: &[Range], span: Span) -> Claim {
    let mut conjuncts = Vec::new();
    for (variable, range) in ranges.iter().enumerate() {
        let variable = Node::new(Op::Var(variable), vec![], span);
        conjuncts.push(Node::new(Op::In, vec![variable, range.tree(span)], span));
    }
    Claim {
        name: "the inferred type".to_owned(),
        tree: Node::new(Op::And, conjuncts, span),
    }
}

/// A set of values: the union of its three fields.
#[derive(Clone, Default)]
struct Range {
    /// Values that are neither sets nor functions.
    atoms: Vec<Value>,
    /// Every set of these.
    subsets: Option<Box<Range>>,
    functions: Vec<FunctionRange>,
}

/// The records, or other functions, that have one domain and one tag.
#[derive(Clone)]
struct FunctionRange {
    domain: Value,
    /// The first string among the values of an element of a set, such as the type of a message.
    tag: Option<Value>,
    /// The range of the value at each key.
    values: Vec<Range>,
}

/// Where a value stands. Only the elements of a set are told apart by their tags.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Element,
    Other,
}

impl Range {
    /// Widens the range so that it has this value.
    fn admit(&mut self, value: Value, role: Role) {
        if value.kind() == Kind::Set {
            let elements = self.subsets.get_or_insert_default();
            for &element in value.items() {
                elements.admit(element, Role::Element);
            }
        } else if let Ok(domain) = value.domain() {
            self.admit_function(domain.keep(), value.values(), role);
        } else if !self.atoms.contains(&value) {
            self.atoms.push(value);
        }
    }

    fn admit_function(&mut self, domain: Value, values: &[Value], role: Role) {
        let tag = match role {
            Role::Element => values.iter().copied().find(|value| value.kind() == Kind::String),
            Role::Other => None,
        };
        let known = self.functions.iter().position(|it| it.domain == domain && it.tag == tag);
        let at = known.unwrap_or_else(|| {
            let values = vec![Range::default(); values.len()];
            self.functions.push(FunctionRange { domain, tag, values });
            self.functions.len() - 1
        });

        for (range, &value) in self.functions[at].values.iter_mut().zip(values) {
            range.admit(value, Role::Other);
        }
    }

    /// The range as an expression.
    fn tree(&self, span: Span) -> Tree {
        let described = |description, parts| Node::new(Op::Describe(description), parts, span);
        let atoms = Node::constant(set::from_items(self.atoms.iter().copied().collect()), span);

        let mut parts = Vec::new();
        if let Some(elements) = &self.subsets {
            parts.push(described(Description::Of(Kind::Subset), vec![elements.tree(span)]));
        }
        for function in &self.functions {
            let factors = function.values.iter().map(|range| range.tree(span)).collect();
            parts.push(described(Description::Product(function.domain), factors));
        }
        if !self.atoms.is_empty() {
            parts.push(atoms.clone());
        }

        let union = parts
            .into_iter()
            .reduce(|all, part| described(Description::Cup, vec![all, part]));
        union.unwrap_or(atoms)
    }
}
