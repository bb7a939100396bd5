//! Random expressions over four variables, for the tests that compare an encoding with the
//! evaluator.

use fastrand::Rng;

use crate::check::{self, Run};
use crate::load::{Loader, Options};
use crate::model::{Named, Plan};
use crate::report::Verdict;

pub const HEADER: &str = r#"EXTENDS Integers, FiniteSets, Sequences, FiniteSetsExt, TLC
VARIABLES n, s, f, r
Small == 0..2
Records == [k : {"a"}, v : 0..1] \cup [k : {"b"}, w : SUBSET (0..1)]
RECURSIVE Total(_)
Total(S) == IF S = {} THEN 0 ELSE LET e == CHOOSE x \in S : TRUE IN e + Total(S \ {e})
"#;

/// The types of the expressions that are generated.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Truth,
    Number,
    Set,
    Function,
    Record,
    Records,
}

/// The leaves and the compound forms of a sort. In a form, `B`, `N`, `S`, `F`, `R` and `M` after a
/// `$` stand for expressions of each sort. `$x` and `$y` bring in a number and a record, and `$z` a
/// set, for the expressions after the next `$:`; `$.` is that name again.
fn forms(sort: Sort) -> (&'static [&'static str], &'static [&'static str]) {
    match sort {
        Sort::Truth => (
            &["n = 1", "0 \\in s", "f[0] < f[1]", "r = {}"],
            &[
                "$B /\\ $B",
                "$B \\/ $B",
                "~$B",
                "$B => $B",
                "$B <=> $B",
                "$N = $N",
                "$N < $N",
                "$N >= $N",
                "$N \\in $S",
                "$N \\in Nat",
                "$S = $S",
                "$S \\subseteq $S",
                "$F = $F",
                "$R \\in $M",
                "$M = $M",
                "$R \\in Records",
                "$F \\in [$S -> $S]",
                "$S \\in SUBSET $S",
                "<<$N, $N>> \\in $S \\X $S",
                "\\A $x \\in $S $: $B",
                "\\E $x \\in $S $: $B",
                "\\E $z \\in SUBSET $S $: $B",
                "\\A $y \\in $M $: $B",
                "\\E $y \\in $M $: $..k = \"a\" /\\ $..v = $N",
                "\\E $y \\in $M $: $..k = \"b\" /\\ $N \\in $..w",
                "\\E $z \\in SUBSET (0..10) $: $. = $S /\\ $B",
                "IF $B THEN $B ELSE $B",
                "ENABLED (n' \\in $S /\\ n' > $N)",
            ],
        ),
        Sort::Number => (
            &["n", "n", "0", "1", "2", "f[0]"],
            &[
                "$N + $N",
                "$N - $N",
                "($N * $N) % 3",
                "$F[$N % 2]",
                "$F[$N]",
                "Cardinality($S)",
                "Cardinality($M)",
                "IF $B THEN $N ELSE $N",
                "CASE $B -> $N [] $B -> $N",
                "CHOOSE $x \\in $S $: $B",
                "$R.v",
                "Total($S)",
                "FoldSet(LAMBDA p, q : p + q, $N, $S)",
                "Len(SelectSeq(<<$N, $N>>, LAMBDA p : p > n))",
                "Head(Tail(Append(<<$N>>, $N)))",
            ],
        ),
        Sort::Set => (
            &["s", "s", "Small", "{}"],
            &[
                "{$N, $N}",
                "$S \\cup $S",
                "$S \\cap $S",
                "$S \\ $S",
                "($N % 3)..($N % 3)",
                "{$x \\in $S $: $B}",
                "{(p + $N) % 3 : p \\in $S}",
                "UNION {$S, $S}",
                "DOMAIN [$x \\in $S |-> 0]",
                "IF $B THEN $S ELSE $S",
                "CHOOSE $z \\in SUBSET $S $: $B",
                "UNION {p.w : p \\in {q \\in $M : q.k = \"b\"}}",
            ],
        ),
        Sort::Function => (
            &["f"],
            &[
                "[$F EXCEPT ![$N] = $N]",
                "[$F EXCEPT ![$N % 2] = 1 - @]",
                "[p \\in 0..1 |-> (p + $N) % 2]",
                "IF $B THEN $F ELSE $F",
            ],
        ),
        Sort::Record => (
            &["[k |-> \"a\", v |-> n]", "[k |-> \"b\", w |-> s]"],
            &[
                "[k |-> \"a\", v |-> $N]",
                "[k |-> \"b\", w |-> $S]",
                "IF $B THEN $R ELSE $R",
                "CHOOSE $y \\in $M $: $B",
            ],
        ),
        Sort::Records => (
            &["r"],
            &["{$R}", "$M \\cup {$R}", "$M \\ $M", "{$y \\in $M $: $B}", "[k : {\"a\"}, v : $S]"],
        ),
    }
}

/// Forms that take the paths which integers, sets and records alone do not. `u` holds values of
/// several kinds, `w` is a sequence, and `g` a function whose domain varies.
pub const MORE_FORMS: &[(Sort, &str)] = &[
    (Sort::Truth, "u[1] = $N"),
    (Sort::Truth, "u[1] \\in $S"),
    (Sort::Truth, "u[2] = $S"),
    (Sort::Truth, "u[3] = $R"),
    (Sort::Truth, "u[3] \\in $M"),
    (Sort::Truth, "u[4] = $F"),
    (Sort::Truth, "u[5] = $B"),
    (Sort::Truth, "u[5]"),
    (Sort::Truth, "w = <<$N, $N>>"),
    (Sort::Truth, "SubSeq(w \\o <<$N>>, $N, $N) = Tail(w)"),
    (Sort::Truth, "Append(w, $N) \\in Seq($S)"),
    (Sort::Truth, "g = [$x \\in $S |-> 1]"),
    (Sort::Truth, "\\E p \\in [{0, 1} -> $S] : p = $F"),
    (Sort::Truth, "\\A <<p, q>> \\in $S \\X $S : p <= q + $N"),
    (Sort::Truth, "$S \\in {$S, $S}"),
    (Sort::Truth, "Cardinality($S) + Cardinality($S) > Cardinality(Small \\ {1})"),
    (Sort::Number, "u[1]"),
    (Sort::Number, "w[$N]"),
    (Sort::Number, "Len(w)"),
    (Sort::Number, "g[$N]"),
    (Sort::Number, "(($N :> $N) @@ g)[$N]"),
    (Sort::Number, "($N - 3) \\div 2"),
    (Sort::Number, "Max($S)"),
    (Sort::Number, "Cardinality({[k |-> $N, v |-> p] : p \\in $S})"),
    (Sort::Number, "Cardinality({p \\in $M : p.k = \"a\"})"),
    (Sort::Number, "CASE $B -> $N [] OTHER -> $N"),
    (Sort::Set, "u[2]"),
    (Sort::Set, "DOMAIN g"),
    (Sort::Set, "{p + q : p \\in $S, q \\in $S}"),
    (Sort::Record, "[$R EXCEPT !.v = $N]"),
];

/// States, as the values of `n`, `s`, `f`, `r`, `w` and `g`.
pub const STATES: [[&str; 6]; 3] = [
    ["0", "{}", "0", "{}", "<<>>", "{}"],
    ["1", "{0, 2}", "p", "{[k |-> \"a\", v |-> 1], [k |-> \"b\", w |-> {0}]}", "<<1, 0>>", "{1}"],
    ["2", "{1}", "1 - p", "{[k |-> \"a\", v |-> 0], [k |-> \"a\", v |-> 1]}", "<<2>>", "{0, 1}"],
];

/// The formula that says that the variables have such values.
pub fn state([n, s, f, r, w, g]: [&str; 6]) -> String {
    format!(
        "(n = {n} /\\ s = {s} /\\ f = [p \\in 0..1 |-> {f}] /\\ r = {r} /\\ w = {w} \
         /\\ g = [p \\in {g} |-> 1] /\\ u = [p \\in 1..5 |-> CASE p = 1 -> n [] p = 2 -> s \
         [] p = 3 -> [k |-> \"a\", v |-> n] [] p = 4 -> f [] p = 5 -> n > 0])"
    )
}

/// Makes random expressions.
pub struct Generator {
    pub random: Rng,
    /// Compound forms to use beside the usual ones.
    pub more_forms: &'static [(Sort, &'static str)],
    /// How many forms have been filled, which gives each its own names.
    names: usize,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator {
            random: Rng::with_seed(seed),
            more_forms: &[],
            names: 0,
        }
    }

    /// An expression of a sort, at most this deep, that may use the bound names in `scope`.
    pub fn expression(&mut self, sort: Sort, depth: usize, scope: &[(Sort, String)]) -> String {
        let (leaves, compounds) = forms(sort);
        if depth == 0 || self.random.u8(..6) == 0 {
            let bound = scope
                .iter()
                .filter(|(of, _)| *of == sort)
                .flat_map(|(_, name)| [name.as_str(); 3]);
            let leaves: Vec<&str> = leaves.iter().copied().chain(bound).collect();
            return format!("({})", leaves[self.random.usize(..leaves.len())]);
        }

        let more = self.more_forms.iter().filter(|(of, _)| *of == sort).map(|&(_, form)| form);
        let compounds: Vec<&str> = compounds.iter().copied().chain(more).collect();
        let form = compounds[self.random.usize(..compounds.len())];
        format!("({})", self.filled(form, depth - 1, scope))
    }

    /// A form with random expressions in place of its marks.
    pub fn filled(&mut self, form: &str, depth: usize, scope: &[(Sort, String)]) -> String {
        // The names that a form binds for itself must differ from those of the forms around it.
        self.names += 1;
        let number = self.names;
        let words = form.split_inclusive(|c: char| !c.is_alphanumeric()).map(|word| {
            match word.trim_end_matches(|c: char| !c.is_alphanumeric()) {
                own @ ("p" | "q") => word.replacen(own, &format!("{own}{number}"), 1),
                _ => word.to_owned(),
            }
        });
        let form = words.collect::<String>();

        let name = format!("x{number}");
        let mut scope = scope.to_vec();
        let mut sort = Sort::Number;
        let mut pieces = form.split('$');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for (mark, rest) in pieces.map(|piece| piece.split_at(1)) {
            let sorts =
                [Sort::Truth, Sort::Number, Sort::Set, Sort::Function, Sort::Record, Sort::Records];
            match ("BNSFRM".find(mark), " xz y".find(mark)) {
                (Some(at), _) => text += &self.expression(sorts[at], depth, &scope),
                (_, Some(at)) => {
                    sort = sorts[at];
                    text += &name;
                }
                _ if mark == "." => text += &name,
                _ => {
                    scope.push((sort, name.clone()));
                    text += mark;
                }
            }
            text += rest;
        }
        text
    }
}

/// The plan of a module with this body after [`HEADER`], and its `TypeOK`.
pub fn plan_of(body: &str, invariants: &[&str]) -> (Plan, Named) {
    let folder = tempfile::tempdir().expect("a folder");
    let path = folder.path().join("Random.tla");
    std::fs::write(&path, format!("---- MODULE Random ----\n{HEADER}{body}\n====\n"))
        .expect("a file");

    let invariants = invariants.iter().map(|&name| name.to_owned()).collect();
    let mut loader = Loader::default();
    let options = Options {
        invariants,
        no_deadlock: true,
        for_all_constants: true,
        ..Options::default()
    };
    loader.open(Some(&path), &options).expect(body);
    let types = loader.invariant("--type", "TypeOK").expect(body);
    (loader.plan(true).expect(body), types)
}

/// Whether a formula is true in all of a plan's states, by the evaluator, unless it has no value.
pub fn truth_of(formula: &Named, plan: &Plan) -> Option<bool> {
    let alone = Plan { invariants: vec![formula.clone()], ..plan.clone() };
    match check::check(&alone, &run(), &mut |_| true).verdict {
        Verdict::Ok => Some(true),
        Verdict::Invariant => Some(false),
        _ => None,
    }
}

pub fn run() -> Run {
    Run { workers: 1, plain: true, ..Run::default() }
}
