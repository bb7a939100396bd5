//! The part of a SAT solver's assignment that makes the problem's formulas true. The rest is
//! arbitrary, and would only clutter the structure.

use std::collections::VecDeque;

use batsat::{Lit, SolverInterface, lbool};

use super::ground::{Atom, Form, Ground, Node, TermId};

/// True literals from which the formulas follow, and the terms in them.
pub struct Justification {
    pub atoms: Vec<Lit>,
    pub quantifiers: Vec<Lit>,
    pub terms: Vec<TermId>,
    has_variable: Vec<bool>,
    has_term: Vec<bool>,
    /// The literals that are needed, and not yet taken apart.
    pending: Vec<Lit>,
    /// The disjunctions among them. They wait, since a disjunct may turn out to be needed anyway.
    choices: VecDeque<Lit>,
}

impl Justification {
    /// Justifies some true literals in the solver's latest assignment.
    pub fn of(ground: &Ground, roots: &[Lit], constants: &[TermId]) -> Justification {
        let mut found = Justification {
            atoms: Vec::new(),
            quantifiers: Vec::new(),
            terms: Vec::new(),
            has_variable: vec![false; ground.node_count()],
            has_term: vec![false; ground.terms.len()],
            pending: roots.to_vec(),
            choices: VecDeque::new(),
        };
        found.add_terms(ground, constants.iter().copied());
        found.finish(ground);

        for &split in &ground.splits {
            if let Node::Atom(atom) = ground.node(split)
                && terms_of(atom).iter().all(|&term| found.has_term[term])
            {
                found.add(ground, split.apply_sign(is_true(ground, split)));
            }
        }
        found
    }

    fn finish(&mut self, ground: &Ground) {
        loop {
            while let Some(literal) = self.pending.pop() {
                self.add(ground, literal);
            }
            let Some(choice) = self.choices.pop_front() else { return };
            let Node::All(parts) = ground.node(choice) else { continue };

            let true_parts = parts.iter().map(|&part| !part).filter(|&it| is_true(ground, it));
            let cheapest = true_parts.min_by_key(|&it| (!self.has(it), cost(ground, it)));
            self.pending.extend(cheapest);
        }
    }

    fn has(&self, literal: Lit) -> bool {
        self.has_variable[literal.var().idx() as usize]
    }

    fn add(&mut self, ground: &Ground, literal: Lit) {
        if self.has(literal) {
            return;
        }
        self.has_variable[literal.var().idx() as usize] = true;

        match ground.node(literal) {
            Node::Atom(atom) => {
                self.atoms.push(literal);
                self.add_terms(ground, terms_of(atom));
            }
            Node::All(parts) if literal.sign() => self.pending.extend(parts),
            Node::All(_) => self.choices.push_back(literal),
            Node::Exists(quantifier) => {
                self.quantifiers.push(literal);
                self.add_terms(ground, quantifier.arguments.iter().copied());
                if literal.sign() {
                    self.pending.extend(quantifier.witness);
                } else {
                    self.pending.extend(quantifier.instances.iter().map(|&body| !body));
                }
            }
        }
    }

    fn add_terms(&mut self, ground: &Ground, terms: impl IntoIterator<Item = TermId>) {
        for term in terms {
            if std::mem::replace(&mut self.has_term[term], true) {
                continue;
            }
            self.terms.push(term);
            self.pending.extend(ground.terms[term].definition);

            let parts = match &ground.terms[term].form {
                Form::Constant(_) => continue,
                Form::Apply(_, arguments) => arguments.clone(),
                Form::Sum(multiples, _) => multiples.iter().map(|&(_, part)| part).collect(),
            };
            self.add_terms(ground, parts);
        }
    }
}

fn is_true(ground: &Ground, literal: Lit) -> bool {
    ground.sat.value_lit(literal) == lbool::TRUE
}

/// How much a literal adds to a structure, as a rank.
fn cost(ground: &Ground, literal: Lit) -> usize {
    match ground.node(literal) {
        Node::Atom(Atom::Holds(..) | Atom::Equal(..)) if !literal.sign() => 0,
        Node::Atom(_) => 1,
        Node::All(_) => 2,
        Node::Exists(_) if !literal.sign() => 3,
        Node::Exists(_) => 4,
    }
}

fn terms_of(atom: &Atom) -> Vec<TermId> {
    match atom {
        Atom::Holds(_, arguments) => arguments.clone(),
        Atom::Equal(left, right) => vec![*left, *right],
        Atom::AtMost(multiples, _) => multiples.iter().map(|&(_, term)| term).collect(),
    }
}
