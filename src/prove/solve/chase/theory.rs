//! Whether some atoms agree with equality and arithmetic. If they do, they describe a finite
//! structure; if not, the solver learns why.

use batsat::Lit;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::ground::{Atom, Form, Ground, Multiples, Node, TermId, ZERO, collected};
use super::justify::Justification;
use super::order::{Edge, Graph, Reason};
use super::simplex::{self, Constraint, Solution};
use crate::prove::logic::{Sort, Symbol};

/// An element of a structure. That of an integer is its value.
pub type Element = i128;

/// The arguments of a function or a relation.
pub type Row = SmallVec<[Element; 5]>;

/// A finite structure. A relation has only the rows that it must, and a function only the values
/// that some term names.
#[derive(Default)]
pub struct Structure {
    values: Vec<Element>,
    /// The elements of each sort.
    pub domains: FxHashMap<Sort, Vec<Element>>,
    /// The shallowest term for each element.
    pub names: FxHashMap<(Sort, Element), TermId>,
    pub relations: FxHashMap<Symbol, Relation>,
    /// For each function and row, a term that applies it so.
    pub functions: FxHashMap<Symbol, FxHashMap<Row, TermId>>,
}

#[derive(Default)]
pub struct Relation {
    /// The rows, in a fixed order.
    pub rows: Vec<Row>,
    /// For each row, an atom that says so.
    pub atoms: FxHashMap<Row, Lit>,
}

pub enum Checked {
    Consistent(Structure),
    /// The solver has new clauses or atoms, which rule out its assignment or add to it.
    Refined,
    /// A number grew too large.
    Overflow,
}

/// The constraints that some atoms put on their terms.
struct Theory<'a> {
    justification: &'a Justification,
    graph: Graph,
    /// The constraints that are no edges.
    general: Vec<Constraint>,
    /// Sets of literals that cannot all be true.
    conflicts: Vec<Reason>,
    /// Integers that are equal by chance, where that matters.
    ties: Vec<(TermId, TermId)>,
    /// A term that was given a fraction, with the whole number below that.
    fraction: Option<(TermId, i128)>,
}

impl Structure {
    pub fn value(&self, term: TermId) -> Element {
        self.values[term]
    }

    fn row(&self, terms: &[TermId]) -> Row {
        terms.iter().map(|&term| self.values[term]).collect()
    }
}

/// Checks the atoms of a justification.
pub fn check(ground: &mut Ground, justification: &Justification, work: &mut u64) -> Checked {
    let mut theory = Theory::new(ground, justification);
    let structure = theory.structure(ground, work);
    if theory.conflicts.is_empty() && theory.ties.is_empty() && theory.fraction.is_none() {
        return structure.map_or(Checked::Overflow, Checked::Consistent);
    }

    for conflict in &theory.conflicts {
        ground.require(conflict.iter().map(|&literal| !literal).collect());
    }

    // From now on the solver decides how these compare.
    let mut splits = Vec::new();
    for &(left, right) in &theory.ties {
        let at_most = ground.at_most(vec![(1, left), (-1, right)], 0);
        let at_least = ground.at_most(vec![(-1, left), (1, right)], 0);
        splits.extend([at_most, at_least]);
    }
    splits.extend(theory.fraction.map(|(term, floor)| ground.at_most(vec![(1, term)], floor)));
    for split in splits {
        if !ground.splits.contains(&split) {
            ground.splits.push(split);
        }
    }
    Checked::Refined
}

impl<'a> Theory<'a> {
    fn new(ground: &Ground, justification: &'a Justification) -> Theory<'a> {
        let mut theory = Theory {
            justification,
            graph: Graph::new(ground.terms.len()),
            general: Vec::new(),
            conflicts: Vec::new(),
            ties: Vec::new(),
            fraction: None,
        };

        // A sum equals what it is the sum of.
        for &term in &justification.terms {
            if let Form::Sum(multiples, constant) = &ground.terms[term].form {
                let difference = collected([&multiples[..], &[(-1, term)]].concat());
                theory.constrain(opposite(&difference), *constant, Reason::new());
                theory.constrain(difference, -constant, Reason::new());
            }
        }

        for &literal in &justification.atoms {
            let reason = smallvec![literal];
            match ground.node(literal) {
                Node::Atom(Atom::Equal(left, right)) if literal.sign() => {
                    theory.graph.add_equality(*left, *right, reason);
                }
                Node::Atom(Atom::AtMost(sum, limit)) if literal.sign() => {
                    theory.constrain(sum.clone(), *limit, reason);
                }
                Node::Atom(Atom::AtMost(sum, limit)) => {
                    theory.constrain(opposite(sum), -limit - 1, reason);
                }
                _ => {}
            }
        }
        theory
    }

    fn constrain(&mut self, sum: Multiples, limit: i128, reason: Reason) {
        let (to, from) = match sum[..] {
            [] => return,
            [(1, to)] => (to, ZERO),
            [(-1, from)] => (ZERO, from),
            [(1, to), (-1, from)] | [(-1, from), (1, to)] => (to, from),
            _ => return self.general.push(Constraint { sum, limit, reason }),
        };
        self.graph.add(Edge { from, to, weight: limit, reason });
    }

    /// The structure of the atoms. It means nothing if a conflict, a tie or a fraction was noted.
    fn structure(&mut self, ground: &Ground, work: &mut u64) -> Option<Structure> {
        let mut structure = loop {
            *work += 10 * (self.graph.edges.len() + self.justification.terms.len()) as u64;
            let mut structure = Structure { values: self.values(work)?, ..Structure::default() };
            if !self.merge_applications(ground, &mut structure) {
                break structure;
            }
        };
        self.check_atoms(ground, &mut structure);

        let mut terms = self.justification.terms.clone();
        terms.sort_unstable_by_key(|&term| (ground.terms[term].depth, term));
        for term in terms {
            let sort = ground.terms[term].sort;
            let element = structure.values[term];
            structure.names.entry((sort, element)).or_insert_with(|| {
                structure.domains.entry(sort).or_default().push(element);
                term
            });
        }
        Some(structure)
    }

    /// Values for the terms that satisfy all the constraints.
    fn values(&mut self, work: &mut u64) -> Option<Vec<Element>> {
        let solved = self.graph.solve(&self.justification.terms);
        let mut values = solved.map_err(|conflicts| self.conflicts.extend(conflicts)).ok()?;
        if self.general.is_empty() {
            return Some(values);
        }

        match simplex::solve(&self.tied_to_general(), work)? {
            Solution::Whole(found) => {
                found.into_iter().for_each(|(term, value)| values[term] = value);
                return Some(values);
            }
            Solution::Fraction(term, floor) => self.fraction = Some((term, floor)),
            Solution::Conflict(reason) => self.conflicts.push(reason),
        }
        None
    }

    /// The general constraints, and the edges that share a term with them, directly or not.
    fn tied_to_general(&self) -> Vec<Constraint> {
        let mut constraints = self.general.clone();
        let multiples = constraints.iter().flat_map(|constraint| &constraint.sum);
        let mut terms: FxHashSet<TermId> = multiples.map(|&(_, term)| term).collect();

        let mut rest: Vec<&Edge> = self.graph.edges.iter().collect();
        loop {
            let is_tied = |edge: &mut &Edge| terms.contains(&edge.from) || terms.contains(&edge.to);
            let tied: Vec<&Edge> = rest.extract_if(.., is_tied).collect();
            if tied.is_empty() {
                return constraints;
            }
            for Edge { from, to, weight, reason } in tied {
                let sum = collected(vec![(1, *to), (-1, *from)]);
                terms.extend(sum.iter().map(|&(_, term)| term));
                constraints.push(Constraint { sum, limit: *weight, reason: reason.clone() });
            }
        }
    }

    /// Fills in the functions, and makes terms equal that apply one to equal arguments. Returns
    /// whether there were any such.
    fn merge_applications(&mut self, ground: &Ground, structure: &mut Structure) -> bool {
        let mut has_merged = false;
        let mut ties = Vec::new();
        for &term in &self.justification.terms {
            let Form::Apply(function, arguments) = &ground.terms[term].form else { continue };
            let row = structure.row(arguments);
            let table = structure.functions.entry(function.clone()).or_default();
            let other = *table.entry(row).or_insert(term);

            if structure.values[other] != structure.values[term]
                && let Form::Apply(_, others) = &ground.terms[other].form
            {
                match self.why_all_equal(arguments, others, structure) {
                    Ok(reason) => {
                        self.graph.add_equality(term, other, reason);
                        has_merged = true;
                    }
                    Err(tie) => ties.push(tie),
                }
            }
        }

        // After a merge the values change, and the ties may be gone.
        if !has_merged {
            self.ties.extend(ties);
        }
        has_merged
    }

    /// Fills in the relations, and checks the false atoms against them.
    fn check_atoms(&mut self, ground: &Ground, structure: &mut Structure) {
        let atoms = &self.justification.atoms;
        for &literal in atoms.iter().filter(|literal| literal.sign()) {
            if let Node::Atom(Atom::Holds(symbol, arguments)) = ground.node(literal) {
                let row = structure.row(arguments);
                let relation = structure.relations.entry(symbol.clone()).or_default();
                relation.atoms.entry(row.clone()).or_insert_with(|| {
                    relation.rows.push(row);
                    literal
                });
            }
        }

        for &literal in atoms.iter().filter(|literal| !literal.sign()) {
            match ground.node(literal) {
                Node::Atom(Atom::Equal(left, right))
                    if structure.values[*left] == structure.values[*right] =>
                {
                    self.clash(&[*left], &[*right], &[literal], structure);
                }
                Node::Atom(Atom::Holds(symbol, arguments)) => {
                    if let Some(relation) = structure.relations.get(symbol)
                        && let Some(&holding) = relation.atoms.get(&structure.row(arguments))
                        && let Node::Atom(Atom::Holds(_, others)) = ground.node(holding)
                    {
                        self.clash(arguments, others, &[literal, holding], structure);
                    }
                }
                _ => {}
            }
        }
    }

    /// Notes that some literals cannot all be true if these terms are equal to those.
    fn clash(&mut self, these: &[TermId], those: &[TermId], literals: &[Lit], at: &Structure) {
        match self.why_all_equal(these, those, at) {
            Ok(reason) => self.conflicts.push([&reason[..], literals].concat().into()),
            Err(tie) => self.ties.push(tie),
        }
    }

    /// Why terms with the same values must be equal, or else two that need not be.
    fn why_all_equal(
        &self,
        these: &[TermId],
        those: &[TermId],
        structure: &Structure,
    ) -> Result<Reason, (TermId, TermId)> {
        let mut reason = Reason::new();
        for (&this, &that) in these.iter().zip(those) {
            reason.extend(self.graph.why_equal(this, that, &structure.values).ok_or((this, that))?);
        }

        reason.sort_unstable_by_key(|literal| literal.idx());
        reason.dedup();
        Ok(reason)
    }
}

fn opposite(sum: &Multiples) -> Multiples {
    sum.iter().map(|&(factor, term)| (-factor, term)).collect()
}
