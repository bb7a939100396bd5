//! The operators of the bundled modules whose text is not what a proof should see.

use super::Elaborator;
use crate::prove::proof::expression::{Expression, Standard};
use crate::resolve::core::DefinitionId;

impl Elaborator<'_> {
    /// A use of an operator that the encoding knows, and that so needs no DEF.
    pub(super) fn standard(
        &self,
        id: DefinitionId,
        arguments: &[Expression],
    ) -> Option<Expression> {
        let definition = &self.program[id];
        let module = &self.program[definition.module];
        if !module.bundled || definition.nested {
            return None;
        }

        let mut operands = arguments.to_vec();
        let op = match (module.name.as_str(), definition.name.as_str()) {
            ("Naturals", "Nat") => Standard::Nat,
            ("Integers", "Int") => Standard::Int,
            ("Naturals", "+") => Standard::Plus,
            ("Naturals", "-") => Standard::Minus,
            ("Naturals", "*") => Standard::Times,
            ("Naturals", "\\div") => Standard::Divide,
            ("Naturals", "%") => Standard::Modulo,
            ("Naturals", "^") => Standard::Power,
            ("Naturals", "..") => Standard::Range,
            ("Naturals", "=<" | ">=") => Standard::AtMost,
            ("Naturals", "<" | ">") => Standard::Less,
            ("Integers", "-.") => {
                operands.insert(0, Expression::integer(0));
                Standard::Minus
            }
            ("Sequences", "Seq") => Standard::Seq,
            ("Sequences", "Append") => Standard::Append,
            ("Sequences", "\\o") => Standard::Concat,
            ("Sequences", "Tail") => Standard::Tail,
            ("Sequences", "SubSeq") => Standard::SubSeq,
            ("Sequences", "Len") => return Some(operands[0].length()),
            ("Sequences", "Head") => return Some(operands[0].at(&Expression::integer(1))),
            _ => return None,
        };
        if definition.name.starts_with('>') {
            operands.reverse();
        }
        Some(Expression::standard(op, operands))
    }

    /// The definition that says what a bundled operator means, where its own text is written to be
    /// evaluated. For `Max` that is the LOCAL `Max_Meaning` of the same module.
    pub(super) fn meaning(&self, id: DefinitionId) -> Option<DefinitionId> {
        let definition = &self.program[id];
        if !self.program[definition.module].bundled || definition.nested {
            return None;
        }

        let word = match definition.name.as_str() {
            ":>" => "MapsTo",
            "@@" => "Merge",
            "(+)" | "\\oplus" => "BagSum",
            "(-)" | "\\ominus" => "BagDifference",
            "\\sqsubseteq" => "BagIncluded",
            name => name,
        };
        let mut numbered = (0..).map(DefinitionId).zip(&self.program.definitions);
        let (meaning, _) = numbered.find(|(_, other)| {
            other.module == definition.module && other.name.strip_suffix("_Meaning") == Some(word)
        })?;
        Some(meaning)
    }
}
