//! A type invariant for a spec that has none: ranges that are widened until no initial state or
//! step leaves them.

use super::ground::States;
use super::system::Moves;
use super::{Claim, Proved, Prover, failure};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::{Description, Node, Op, Tree};
use crate::model::{Behaviour, Specification};
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solver;
use crate::value::{Kind, Value, set};

/// How often ranges are widened before they are taken to grow without end.
const MAX_WIDENINGS: usize = 400;

/// A set of values.
#[derive(Clone, Default)]
struct Range {
    atoms: Vec<Value>,
    /// Every set of these.
    subsets: Option<Box<Range>>,
    /// Records and other functions, by their domain and their type, with a range for each value.
    functions: Vec<(Value, Option<Value>, Vec<Range>)>,
}

impl Range {
    fn admit(&mut self, value: Value, is_element: bool) {
        if value.kind() == Kind::Set {
            let elements = self.subsets.get_or_insert_default();
            value.items().iter().for_each(|&element| elements.admit(element, true));
        } else if let Ok(domain) = value.domain().map(Value::keep) {
            let tag = value
                .values()
                .iter()
                .copied()
                .find(|part| is_element && part.kind() == Kind::String);
            let known = self
                .functions
                .iter()
                .position(|function| (function.0, function.1) == (domain, tag));
            let at = known.unwrap_or(self.functions.len());
            self.functions.extend(
                known
                    .is_none()
                    .then(|| (domain, tag, vec![Range::default(); value.values().len()])),
            );
            self.functions[at]
                .2
                .iter_mut()
                .zip(value.values())
                .for_each(|(range, &part)| range.admit(part, false));
        } else if !self.atoms.contains(&value) {
            self.atoms.push(value);
        }
    }

    fn tree(&self, span: Span) -> Tree {
        let described = |description, parts| Node::new(Op::Describe(description), parts, span);
        let subsets = self
            .subsets
            .iter()
            .map(|range| described(Description::Of(Kind::Subset), vec![range.tree(span)]));
        let functions = self.functions.iter().map(|(domain, _, ranges)| {
            described(
                Description::Product(*domain),
                ranges.iter().map(|range| range.tree(span)).collect(),
            )
        });
        let atoms = Node::constant(set::from_items(self.atoms.iter().copied().collect()), span);
        let parts = subsets.chain(functions).chain((!self.atoms.is_empty()).then(|| atoms.clone()));
        parts
            .reduce(|all, part| described(Description::Cup, vec![all, part]))
            .unwrap_or(atoms)
    }
}

fn claim(ranges: &[Range], span: Span) -> Claim {
    let typed = |(variable, range): (usize, &Range)| {
        Node::new(Op::In, vec![Node::new(Op::Var(variable), vec![], span), range.tree(span)], span)
    };
    Claim {
        name: "the inferred type".to_owned(),
        tree: Node::new(Op::And, ranges.iter().enumerate().map(typed).collect(), span),
    }
}

impl Prover<'_> {
    pub(super) fn inferred_type(&mut self, behaviour: &Behaviour) -> Proved<Claim> {
        let Specification { init, relation, .. } = self.specification(behaviour)?;
        let mut ranges = vec![Range::default(); self.plan.bindings.variables.len()];
        let mut widenings = 0;
        let initial = self.moves(init, &self.grounder.blank(), Bit::TRUE)?;
        self.require_closed(&initial.gaps, &mut Solver::default(), &[], None)?;
        self.widen(&mut ranges, &initial, Bit::TRUE, &mut widenings)?;
        if widenings == 0 {
            let error = Diagnostic::new(
                "no state satisfies the initial predicate, so no type can be inferred",
            );
            return Err(failure(error.at(initial.formula.span)));
        }

        loop {
            let types = claim(&ranges, relation.span);
            let before = widenings;
            let typed = self.typed_state(&types)?;
            let steps = self.moves(relation.clone(), &typed.states, typed.guard)?;
            self.widen(&mut ranges, &steps, typed.guard, &mut widenings)?;
            if widenings == before {
                return Ok(types);
            }
        }
    }

    fn widen(
        &mut self,
        ranges: &mut [Range],
        moves: &Moves,
        given: Bit,
        widenings: &mut usize,
    ) -> Proved<()> {
        let closed = !self.grounder.any_gap(&moves.gaps);
        let span = moves.formula.span;
        for branch in &moves.branches {
            let mut solver = Solver::given(&self.grounder.circuit, &[given, branch.guard, closed]);
            let after = States {
                current: branch.states.next.clone(),
                next: Vec::new(),
            };
            loop {
                let outside = self.grounder.truth(&claim(ranges, span).tree, &after)?.fails;
                let Some(mut solution) = solver.solve(&mut self.grounder.circuit, &[outside])
                else {
                    break;
                };
                let state = self.state_in(&mut solution, &after.current);
                ranges
                    .iter_mut()
                    .zip(state)
                    .for_each(|(range, value)| range.admit(value, false));
                *widenings += 1;
                if *widenings > MAX_WIDENINGS {
                    let error = Diagnostic::new(
                        "found no finite range for the variables that this formula keeps",
                    );
                    return Err(failure(
                        error.at(span).help("define TypeOK, or name a type invariant with --type"),
                    ));
                }
            }
        }
        Ok(())
    }
}
