//! The witnesses and instances of a proof, for another solver to check it by.

use num_bigint::BigInt;

use super::ground::{Form, Ground, Node, TermId};
use crate::prove::logic::{Hint, Term};

/// The hints from which a problem follows with no further use of a quantifier. Each constant is
/// introduced before it is used. `constants` are the terms that the attempt started with.
pub fn hints(ground: &Ground, constants: &[TermId]) -> Vec<Hint> {
    let mut terms: Vec<Term> = Vec::new();
    let mut definitions = Vec::new();
    for term in &ground.terms {
        terms.push(match &term.form {
            Form::Constant(variable) => variable.term(),
            Form::Apply(function, arguments) => {
                let arguments: Vec<Term> = arguments.iter().map(|&it| terms[it].clone()).collect();
                if term.definition.is_some() {
                    definitions.push(Hint::Definition(function.clone(), arguments.clone()));
                }
                function.apply(arguments)
            }
            Form::Sum(multiples, constant) => {
                let multiples =
                    multiples.iter().map(|&(by, it)| (BigInt::from(by), terms[it].clone()));
                Term::sum(multiples, (*constant).into())
            }
        });
    }

    let named = |ids: &[TermId]| -> Vec<Term> { ids.iter().map(|&id| terms[id].clone()).collect() };
    let variables =
        |ids: &[TermId]| -> Vec<_> { named(ids).iter().filter_map(Term::as_variable).collect() };

    let mut hints: Vec<Hint> = variables(constants).into_iter().map(Hint::Constant).collect();
    for (quantifier, bound) in &ground.uses {
        let Node::Exists(node) = ground.node(*quantifier) else { continue };
        let block = ground.blocks[node.block].block.clone();
        hints.push(match quantifier.sign() {
            true => Hint::Witness(block, named(&node.arguments), variables(bound)),
            false => Hint::Instance(block, named(&node.arguments), named(bound)),
        });
    }
    hints.extend(definitions);
    hints
}
