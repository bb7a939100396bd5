//! Each `X_Meaning` equals `X` on the samples for which `X` has a value.

use super::finite::Parsed;
use super::{Verdict, assert_verdicts, bundled, modules_with, trial, verdicts};
use crate::syntax::ast::{Definition, Signature, UnitKind};

#[test]
fn every_meaning_equals_its_operator() {
    let modules: Vec<Parsed> = modules_with("_Meaning").iter().map(comparisons).collect();
    assert!(modules.len() > 10);

    assert_verdicts(&modules, |_, verdict| *verdict == Verdict::True);
}

#[test]
fn a_wrong_meaning_is_false() {
    let module = bundled("FiniteSetsExt").text.replace("most >= n", "most =< n");

    let mut found = verdicts(&comparisons(&Parsed::new(module)));
    found.retain(|(_, verdict)| *verdict != Verdict::True);

    assert!(matches!(&found[..], [(name, Verdict::False(_))] if name == "Max_Agrees"));
}

/// A module with the LOCAL units of the given one, and a theorem for each meaning among them.
fn comparisons(module: &Parsed) -> Parsed {
    let mut units = Vec::new();
    for unit in &module.tree.units {
        match &unit.kind {
            UnitKind::Instance { local: true, .. } => units.push(module.source(unit.span).into()),
            UnitKind::Definition { local: true, definition } => {
                units.push(module.source(unit.span).into());
                units.extend(comparison(definition));
            }
            _ => {}
        }
    }
    trial(&module.tree.name.text, &units.join("\n"))
}

/// The theorem that a definition equals its operator, if it is a meaning.
fn comparison(definition: &Definition) -> Option<String> {
    let name = definition.name.text.strip_suffix("_Meaning")?;
    let parameters = &definition.parameters;

    let names: Vec<&str> = parameters.iter().map(|parameter| &*parameter.name.text).collect();
    let arguments = match names.is_empty() {
        true => String::new(),
        false => format!("({})", names.join(", ")),
    };
    let value = match symbol(name) {
        Some(symbol) => format!("({} {symbol} {})", names[0], names[1]),
        None => format!("{name}{arguments}"),
    };

    let mut hypotheses: Vec<String> = parameters.iter().map(declaration).collect();
    hypotheses.push(condition(name).to_owned());
    hypotheses.push(format!("{value} = {value}"));

    let hypotheses = hypotheses.join(", ");
    let goal = format!("{value} = {name}_Meaning{arguments}");
    Some(format!("THEOREM {name}_Agrees == ASSUME {hypotheses} PROVE {goal}"))
}

fn declaration(parameter: &Signature) -> String {
    let operands = ["", "(_)", "(_, _)"][parameter.arity];
    format!("NEW {}{operands}", parameter.name.text)
}

/// The infix symbol that a name stands for.
fn symbol(name: &str) -> Option<&'static str> {
    match name {
        "MapsTo" => Some(":>"),
        "Merge" => Some("@@"),
        "BagSum" => Some("(+)"),
        "BagDifference" => Some("(-)"),
        "BagIncluded" => Some(r"\sqsubseteq"),
        _ => None,
    }
}

/// What must hold of an operator's arguments for the two texts to be compared.
fn condition(name: &str) -> &'static str {
    match name {
        // The meaning leaves the order open. The commutative samples are associative too.
        "FoldSet" | "FoldFunctionOnSet" => r"\A a, b \in {1, 2} : op(a, b) = op(b, a)",
        "FoldBag" => r"IsABag(B) /\ \A a \in {1, 2} : op(base, a) = a /\ op(a, base) = a",
        "SortSeq" => "Before(1, 2) # Before(2, 1)",
        // As in TLC, evaluation counts positions from the start of the whole sequence.
        "SelectInSubSeq" | "SelectLastInSubSeq" => r"from = 1 /\ to =< Len(s)",
        // The meaning lists every sequence of sequences that is as long as s.
        "ReplaceAllSubSeqs" => r"Len(s) < 3 \/ Range(s) = {1}",
        // The two texts differ on a count of zero, which no bag has.
        "BagIn" | "BagRemove" | "MapThenFoldBag" | "SumBag" | "SubBag" => "IsABag(B)",
        "BagIncluded" => "IsABag(A)",
        // The meaning is unspecified for what is no node.
        "Ancestors" | "Descendants" => r"v \in G.node",
        _ => "TRUE",
    }
}
