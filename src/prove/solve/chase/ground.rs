//! Formulas at given terms, as the variables and clauses of a SAT solver.

use std::sync::Arc;
use std::time::Instant;

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::Blocks;
use crate::prove::logic::{Formula, Inventory, Kind, Role, Sort, Symbol, Term, TermKind, Variable};

/// All the terms and atoms that an attempt has made, with the clauses about them.
pub struct Ground<'a> {
    pub sat: BasicSolver,
    pub terms: Vec<GroundTerm>,
    /// What each variable of the solver stands for.
    nodes: Vec<Node>,
    pub blocks: Blocks,
    /// Atoms that a structure has to decide if it has their terms, though no formula needs them.
    pub splits: Vec<Lit>,
    /// Whether a number was too large to hold. No clause after that can be trusted.
    pub has_overflowed: bool,
    /// Each use of a quantifier so far, in order, with the terms that it bound.
    pub uses: Vec<(Lit, Vec<TermId>)>,
    known_terms: FxHashMap<Form, TermId>,
    known_atoms: FxHashMap<Atom, Lit>,
    known_conjunctions: FxHashMap<Vec<Lit>, Lit>,
    known_quantifiers: FxHashMap<(usize, Vec<TermId>), Lit>,
    known_instances: FxHashSet<(Lit, Vec<TermId>)>,
    /// For each sum, the limits that it is compared with.
    limits: FxHashMap<Multiples, Vec<(i128, Lit)>>,
    of_goal: &'a Inventory,
    far_witness_depth: usize,
}

/// The number of a term in [`Ground::terms`].
pub type TermId = usize;

/// A sum of multiples of distinct terms, in the order of the terms.
pub type Multiples = Vec<(i128, TermId)>;

/// The numeral 0, which is the first term.
pub const ZERO: TermId = 0;

/// The largest number that a term may have in it. Sums of many such still fit in an `i128`.
const MAX_NUMBER: i128 = 1 << 62;

/// A term with no bound variable.
pub struct GroundTerm {
    pub form: Form,
    pub sort: Sort,
    /// How many functions and witnesses it took to make.
    pub depth: usize,
    /// What the definition of its function says of it.
    pub definition: Option<Lit>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form {
    /// A free variable of the problem, or a witness.
    Constant(Variable),
    Apply(Symbol, Vec<TermId>),
    Sum(Multiples, i128),
}

pub enum Node {
    Atom(Atom),
    All(Vec<Lit>),
    Exists(Quantifier),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Atom {
    Holds(Symbol, Vec<TermId>),
    Equal(TermId, TermId),
    /// A sum is at most a limit.
    AtMost(Multiples, i128),
}

/// An `\E` at given arguments. Where it is false, it is a `\A`.
pub struct Quantifier {
    /// Its number in [`Ground::blocks`].
    pub block: usize,
    pub arguments: Vec<TermId>,
    pub depth: usize,
    /// The body at new constants, which is true if the quantifier is.
    pub witness: Option<Lit>,
    /// The body at some terms. Each is false if the quantifier is.
    pub instances: Vec<Lit>,
}

impl<'a> Ground<'a> {
    /// Starts with no formula. The witnesses of quantifiers outside `of_goal` count as further
    /// away.
    pub fn new(
        of_goal: &'a Inventory,
        far_witness_depth: usize,
        deadline: Option<Instant>,
    ) -> Ground<'a> {
        let mut sat = BasicSolver::default();
        if let Some(deadline) = deadline {
            sat.cb_mut().set_stop(move || Instant::now() >= deadline);
        }

        let mut ground = Ground {
            sat,
            terms: Vec::new(),
            nodes: Vec::new(),
            blocks: Blocks::default(),
            splits: Vec::new(),
            has_overflowed: false,
            uses: Vec::new(),
            known_terms: FxHashMap::default(),
            known_atoms: FxHashMap::default(),
            known_conjunctions: FxHashMap::default(),
            known_quantifiers: FxHashMap::default(),
            known_instances: FxHashSet::default(),
            limits: FxHashMap::default(),
            of_goal,
            far_witness_depth,
        };
        ground.intern(Form::Sum(Vec::new(), 0), Sort::Integer, 0);
        ground
    }

    /// Makes the constants of a problem, and one of each bound sort that has none.
    pub fn constants(&mut self, inventory: &Inventory) -> Vec<TermId> {
        let mut constants = vec![ZERO];
        constants.extend(inventory.constants.iter().map(|term| self.term(term, &[])));
        for block in &inventory.blocks {
            self.blocks.number(block);
            for variable in &block.bound {
                if !constants.iter().any(|&it| self.terms[it].sort == variable.sort) {
                    constants.push(self.new_constant(variable.sort, 0));
                }
            }
        }
        constants
    }

    pub fn node(&self, literal: Lit) -> &Node {
        &self.nodes[literal.var().idx() as usize]
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn depth_of(&self, terms: &[TermId]) -> usize {
        terms.iter().map(|&term| self.terms[term].depth).max().unwrap_or(0)
    }

    /// The depth that the witness of a quantifier has.
    pub fn witness_depth(&self, quantifier: &Quantifier) -> usize {
        let is_near = self.of_goal.has_block(&self.blocks[quantifier.block].block);
        quantifier.depth + if is_near { 1 } else { self.far_witness_depth }
    }

    /// Adds a clause.
    pub fn require(&mut self, mut clause: Vec<Lit>) {
        self.sat.add_clause_reuse(&mut clause);
    }

    /// The literal of a formula that is outside all quantifiers.
    pub fn closed(&mut self, formula: &Formula) -> Lit {
        self.literal(formula, &[])
    }

    /// Adds the instance of a false `\E` at some terms. Returns whether it is new.
    pub fn add_instance(&mut self, quantifier: Lit, terms: &[TermId]) -> bool {
        if !self.known_instances.insert((quantifier, terms.to_vec())) {
            return false;
        }
        let body = self.body(quantifier, terms);
        self.require(vec![!quantifier, !body]);
        if let Node::Exists(node) = &mut self.nodes[quantifier.var().idx() as usize] {
            node.instances.push(body);
        }
        true
    }

    /// Gives a true `\E` a witness. Returns whether it had none.
    pub fn add_witness(&mut self, quantifier: Lit) -> bool {
        let Node::Exists(node @ Quantifier { witness: None, .. }) = self.node(quantifier) else {
            return false;
        };
        let depth = self.witness_depth(node);
        let block = self.blocks[node.block].block.clone();
        let terms: Vec<_> =
            block.bound.iter().map(|it| self.new_constant(it.sort, depth)).collect();

        let body = self.body(quantifier, &terms);
        self.require(vec![!quantifier, body]);
        if let Node::Exists(node) = &mut self.nodes[quantifier.var().idx() as usize] {
            node.witness = Some(body);
        }
        true
    }

    /// The body of a quantifier, with these terms for what it binds.
    fn body(&mut self, quantifier: Lit, terms: &[TermId]) -> Lit {
        let Node::Exists(node) = self.node(quantifier) else { return quantifier };
        let slots = [&node.arguments[..], terms].concat();
        let block = Arc::clone(&self.blocks[node.block].block);
        self.uses.push((quantifier, terms.to_vec()));
        self.literal(&block.body, &slots)
    }

    fn literal(&mut self, formula: &Formula, slots: &[TermId]) -> Lit {
        let unsigned = match formula.kind() {
            Kind::Holds(relation, arguments) => {
                let arguments = self.terms(arguments, slots);
                self.atom(Atom::Holds(relation.clone(), arguments))
            }
            Kind::Equal(left, right) if is_scaled(left) || is_scaled(right) => {
                let sides = [Formula::at_most(left, right), Formula::at_most(right, left)];
                self.literal(&Formula::all(sides), slots)
            }
            Kind::Equal(left, right) => {
                let left = self.term(left, slots);
                let right = self.term(right, slots);
                self.equal(left, right)
            }
            Kind::AtMostZero(sum) => {
                let (multiples, constant) = self.sum(sum, slots);
                self.at_most(multiples, -constant)
            }
            Kind::All(parts) => {
                let parts = parts.iter().map(|part| self.literal(part, slots)).collect();
                self.all(parts)
            }
            Kind::Exists(block, arguments) => {
                let block = self.blocks.number(block);
                let arguments = self.terms(arguments, slots);
                self.quantifier(block, arguments)
            }
            // A variable that nothing else mentions may be true or false, as the formula may.
            Kind::Unknown(_) => self.new_variable(Node::All(Vec::new())),
        };
        unsigned.apply_sign(!formula.is_negated())
    }

    fn truth(&mut self, truth: bool) -> Lit {
        self.all(Vec::new()).apply_sign(truth)
    }

    fn all(&mut self, mut parts: Vec<Lit>) -> Lit {
        parts.sort_unstable_by_key(|part| part.idx());
        parts.dedup();
        if let [only] = parts[..] {
            return only;
        }
        if let Some(&known) = self.known_conjunctions.get(&parts) {
            return known;
        }

        let whole = self.new_variable(Node::All(parts.clone()));
        for &part in &parts {
            self.require(vec![!whole, part]);
        }
        self.require(parts.iter().map(|&part| !part).chain([whole]).collect());
        self.known_conjunctions.insert(parts, whole);
        whole
    }

    fn quantifier(&mut self, block: usize, arguments: Vec<TermId>) -> Lit {
        let key = (block, arguments.clone());
        if let Some(&known) = self.known_quantifiers.get(&key) {
            return known;
        }

        let depth = self.depth_of(&arguments);
        let node = Quantifier {
            block,
            arguments,
            depth,
            witness: None,
            instances: Vec::new(),
        };
        let literal = self.new_variable(Node::Exists(node));
        self.known_quantifiers.insert(key, literal);
        literal
    }

    pub fn equal(&mut self, left: TermId, right: TermId) -> Lit {
        if left == right {
            return self.truth(true);
        }
        let atom = Atom::Equal(left.min(right), left.max(right));
        self.atom(atom)
    }

    /// That a sum is at most a limit. The atom has coprime factors, of which the first is positive.
    pub fn at_most(&mut self, multiples: Multiples, limit: i128) -> Lit {
        let mut multiples = collected(multiples);
        let Some(&(first, _)) = multiples.first() else { return self.truth(limit >= 0) };

        let divisor = multiples.iter().fold(0, |divisor, (factor, _)| factor.gcd(&divisor));
        let limit = limit.div_euclid(divisor);
        multiples.iter_mut().for_each(|(factor, _)| *factor /= divisor * first.signum());

        // Among integers, `-s <= k` is `~(s <= -k - 1)`.
        let limit = if first > 0 { limit } else { -limit - 1 };
        let atom = Atom::AtMost(multiples.clone(), limit);
        let is_new = !self.known_atoms.contains_key(&atom);
        let literal = self.atom(atom);
        if is_new {
            self.order_limits(multiples, limit, literal);
        }
        literal.apply_sign(first > 0)
    }

    /// Adds that a sum that is within a limit is within any higher one.
    fn order_limits(&mut self, sum: Multiples, limit: i128, literal: Lit) {
        let others = self.limits.entry(sum).or_default();
        let earlier = others.clone();
        others.push((limit, literal));
        for (other_limit, other) in earlier {
            let (low, high) = if limit < other_limit {
                (literal, other)
            } else {
                (other, literal)
            };
            self.require(vec![!low, high]);
        }
    }

    fn atom(&mut self, atom: Atom) -> Lit {
        if let Some(&known) = self.known_atoms.get(&atom) {
            return known;
        }
        let literal = self.new_variable(Node::Atom(atom.clone()));
        self.known_atoms.insert(atom, literal);
        literal
    }

    fn new_variable(&mut self, node: Node) -> Lit {
        // Structures are smaller where rows and equalities are false unless they must be true.
        let preference = match node {
            Node::Atom(Atom::Holds(..) | Atom::Equal(..)) => lbool::FALSE,
            _ => lbool::UNDEF,
        };
        self.nodes.push(node);
        Lit::new(self.sat.new_var(preference, true), true)
    }

    fn terms(&mut self, terms: &[Term], slots: &[TermId]) -> Vec<TermId> {
        terms.iter().map(|term| self.term(term, slots)).collect()
    }

    fn term(&mut self, term: &Term, slots: &[TermId]) -> TermId {
        match term.kind() {
            TermKind::Variable(variable) => match variable.slot() {
                Some(slot) => slots[slot],
                None => self.intern(Form::Constant(*variable), variable.sort, 0),
            },
            TermKind::Apply(function, arguments) => {
                let arguments = self.terms(arguments, slots);
                self.application(function, arguments)
            }
            TermKind::Sum(..) => {
                let (multiples, constant) = self.sum(term, slots);
                let depth = multiples.iter().map(|&(_, it)| self.terms[it].depth + 1).max();
                self.intern(Form::Sum(multiples, constant), Sort::Integer, depth.unwrap_or(0))
            }
        }
    }

    fn application(&mut self, function: &Symbol, mut arguments: Vec<TermId>) -> TermId {
        let is_new_id = self.terms.len();
        let depth = if arguments.is_empty() {
            0
        } else {
            self.depth_of(&arguments) + 1
        };
        let sort = function.result.unwrap_or(Sort::Any);
        let id = self.intern(Form::Apply(function.clone(), arguments.clone()), sort, depth);

        if id == is_new_id
            && let Role::Defined(definition) = &function.role
        {
            arguments.push(id);
            let literal = self.literal(&definition.body, &arguments);
            self.require(vec![literal]);
            self.terms[id].definition = Some(literal);
        }
        id
    }

    fn sum(&mut self, sum: &Term, slots: &[TermId]) -> (Multiples, i128) {
        let (parts, constant) = sum.summands();
        let multiples = parts.iter().map(|(by, part)| (self.number(by), self.term(part, slots)));
        (collected(multiples.collect()), self.number(&constant))
    }

    fn number(&mut self, number: &BigInt) -> i128 {
        let small = number.to_i128().filter(|it| (-MAX_NUMBER..=MAX_NUMBER).contains(it));
        self.has_overflowed |= small.is_none();
        small.unwrap_or(1)
    }

    fn new_constant(&mut self, sort: Sort, depth: usize) -> TermId {
        self.intern(Form::Constant(Variable::fresh(sort)), sort, depth)
    }

    fn intern(&mut self, form: Form, sort: Sort, depth: usize) -> TermId {
        *self.known_terms.entry(form.clone()).or_insert_with(|| {
            self.terms.push(GroundTerm { form, sort, depth, definition: None });
            self.terms.len() - 1
        })
    }
}

/// The same sum with each term once, and without the term 0.
pub fn collected(mut multiples: Multiples) -> Multiples {
    multiples.sort_unstable_by_key(|&(_, term)| term);
    let mut sum = Multiples::new();
    for (factor, term) in multiples {
        match sum.last_mut() {
            Some((total, last)) if *last == term => *total += factor,
            _ => sum.push((factor, term)),
        }
    }
    sum.retain(|&(factor, term)| factor != 0 && term != ZERO);
    sum
}

/// Whether a term is a sum other than one term and a constant.
fn is_scaled(term: &Term) -> bool {
    let TermKind::Sum(parts, _) = term.kind() else { return false };
    parts.len() > 1 || parts.iter().any(|(factor, _)| *factor != BigInt::from(1))
}
