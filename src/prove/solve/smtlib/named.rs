//! Quantifiers as relations with definitions, and hints as instances of those definitions.

use std::sync::Arc;

use super::{Writer, applied, sort, terms_of};
use crate::prove::logic::{Block, Hint, Variable};

impl Writer {
    /// A relation for a quantifier, its body, a Skolem function for each of its variables, and the
    /// two halves of its definition.
    pub(super) fn relation_for(&self, block: &Arc<Block>) -> Vec<String> {
        let name = format!("q{}", self.blocks[block]);
        let sorts: Vec<String> = block.parameters.iter().map(|it| sort(it.sort)).collect();
        let sorts = sorts.join(" ");
        let all = [&block.parameters[..], &block.bound].concat();

        let mut lines = vec![
            format!("(declare-fun {name} ({sorts}) Bool)"),
            format!(
                "(define-fun {name}.body ({}) Bool {})",
                self.binders(&all),
                self.formula(&block.body)
            ),
        ];
        for (at, variable) in block.bound.iter().enumerate() {
            lines.push(format!("(declare-fun {name}.{at} ({sorts}) {})", sort(variable.sort)));
        }

        let parameters = self.terms(&terms_of(&block.parameters));
        let head = applied(&name, &parameters);
        let witness = self.witness(block, &parameters);
        lines.push(self.axiom(
            &block.parameters,
            &head,
            &self.has_witness(block, &parameters, &witness),
        ));

        let body = applied(&format!("{name}.body"), &self.terms(&terms_of(&all)));
        let denied = match self.weight {
            "" => format!("(not {body})"),
            weight => format!("(! (not {body}){weight})"),
        };
        let has_none = format!("(or {head} (forall ({}) {denied}))", self.binders(&block.bound));
        lines.push(self.axiom(&block.parameters, &head, &has_none));
        lines
    }

    /// The Skolem functions of a block, at some arguments.
    fn witness(&self, block: &Arc<Block>, arguments: &[String]) -> Vec<String> {
        let function = |at| applied(&format!("q{}.{at}", self.blocks[block]), arguments);
        (0..block.bound.len()).map(function).collect()
    }

    /// That if a quantifier is true at some arguments, its body is at a witness.
    fn has_witness(&self, block: &Arc<Block>, arguments: &[String], witness: &[String]) -> String {
        let (head, body) = self.head_and_body(block, arguments, witness);
        format!("(=> {head} {body})")
    }

    fn head_and_body(
        &self,
        block: &Arc<Block>,
        arguments: &[String],
        bound: &[String],
    ) -> (String, String) {
        let name = format!("q{}", self.blocks[block]);
        (
            applied(&name, arguments),
            applied(&format!("{name}.body"), &[arguments, bound].concat()),
        )
    }

    /// The lines for a hint. It must be about this very problem.
    pub(super) fn hint(&mut self, hint: &Hint) -> Vec<String> {
        match hint {
            Hint::Constant(constant) if !self.constants.contains_key(constant) => {
                vec![format!(
                    "(declare-const {} {})",
                    self.new_constant(*constant),
                    sort(constant.sort)
                )]
            }
            Hint::Constant(_) => Vec::new(),
            Hint::Witness(block, arguments, constants) => {
                let arguments = self.terms(arguments);
                let mut lines = Vec::new();
                let mut names = Vec::new();
                for (constant, value) in constants.iter().zip(self.witness(block, &arguments)) {
                    let name = self.new_constant(*constant);
                    lines.push(format!("(define-fun {name} () {} {value})", sort(constant.sort)));
                    names.push(name);
                }
                lines.push(format!("(assert {})", self.has_witness(block, &arguments, &names)));
                lines
            }
            Hint::Instance(block, arguments, bound) => {
                let (head, body) =
                    self.head_and_body(block, &self.terms(arguments), &self.terms(bound));
                vec![format!("(assert (=> {body} {head}))")]
            }
            Hint::Definition(function, arguments) => {
                vec![format!("(assert {})", self.is_as_defined(function, &self.terms(arguments)))]
            }
        }
    }

    fn new_constant(&mut self, constant: Variable) -> String {
        self.constants.insert(constant, self.constants.len() + 1);
        self.term(&constant.term())
    }
}
