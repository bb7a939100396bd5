//! Which samples a name takes. The library names its variables by their kind: `S` is a set, `s` a
//! sequence, `G` a graph. The samples themselves are in `Samples.tla`.

/// The set of sample values for a name in a module.
pub fn values(module: &str, name: &str) -> &'static str {
    match (module, name) {
        ("NaturalsInduction" | "WellFoundedInduction", _) if is_function(name) => {
            "SolutionsOnNumbers"
        }
        ("SequencesExtTheorems" | "SequenceOpTheorems", _) if is_function(name) => {
            "SolutionsOnWords"
        }
        ("SequencesExt", "S") => "SetsOfWords",
        ("Relation", "R") => "Tables",
        ("UndirectedGraphs", "G") => "UndirectedGraphs",
        _ if is_function(name) => "Functions",
        (_, "x" | "y" | "u" | "v" | "i" | "k" | "n" | "from" | "to" | "root") => "Elements",
        (_, "base" | "key" | "value" | "message" | "result") => "Bits",
        (_, "condition") => "Truths",
        (_, "S" | "T" | "U" | "keys") => "Sets",
        (_, "D" | "E") => "Alphabets",
        (_, "V") => "Carriers",
        (_, "sets") => "SetsOfSets",
        (_, "s" | "t") => "Words",
        (_, "run" | "old" | "new") => "Runs",
        (_, "parts") => "WordsOfWords",
        (_, "A" | "B" | "C") => "Bags",
        (_, "bags") => "SetsOfBags",
        (_, "R" | "Q") => "Relations",
        (_, "G" | "H") => "Graphs",
        _ => panic!("{module} has a variable {name}, which has no samples"),
    }
}

/// The family of sample operators for a name in a module. Its plural is the set of its members.
pub fn operators(module: &str, name: &str) -> &'static str {
    match (module, name) {
        ("FiniteSetTheorems", "Holds") => "SetTest",
        ("NaturalsInduction" | "WellFoundedInduction", "Def") => "NumberRule",
        (_, "Holds") => "WordTest",
        (_, "Def") => "WordRule",
        (_, "P" | "Test" | "Keep") => "Test",
        (_, "F" | "F2" | "f" | "Weight") => "Map",
        (_, "Rename") => "Renaming",
        (_, "op") => "Operation",
        (_, "pick" | "pick2") => "Pick",
        (_, "Before" | "Rel") => "Order",
        (_, "Step") => "Step",
        _ => panic!("{module} has an operator {name}, which has no samples"),
    }
}

/// Whether a name stands for a function whose domain may be any.
pub fn is_function(name: &str) -> bool {
    matches!(name, "f" | "f1" | "f2" | "g" | "h")
}
