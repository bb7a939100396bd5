//! The grounding against the evaluator, on random expressions, states and actions.

use fastrand::Rng;

use crate::check::{self, Run};
use crate::load::{Loader, Options};
use crate::model::Plan;
use crate::prove::finite::{Prover, Table};
use crate::prove::solve::sat::Solver;
use crate::report::Verdict;
use crate::value::Value;

const HEADER: &str = r#"EXTENDS Integers, FiniteSets, Sequences, FiniteSetsExt
VARIABLES n, s, f, r
Small == 0..2
Records == [k : {"a"}, v : 0..1] \cup [k : {"b"}, w : SUBSET (0..1)]
RECURSIVE Total(_)
Total(S) == IF S = {} THEN 0 ELSE LET e == CHOOSE x \in S : TRUE IN e + Total(S \ {e})
"#;

/// The types of the expressions that are generated.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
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

/// Makes random expressions.
struct Generator {
    random: Rng,
    /// How many forms have been filled, which gives each its own names.
    names: usize,
}

impl Generator {
    /// An expression of a sort, at most this deep, that may use the bound names in `scope`.
    fn expression(&mut self, sort: Sort, depth: usize, scope: &[(Sort, String)]) -> String {
        let (leaves, compounds) = forms(sort);
        if depth == 0 || self.random.u8(..6) == 0 {
            let bound = scope
                .iter()
                .filter(|(of, _)| *of == sort)
                .flat_map(|(_, name)| [name.as_str(); 3]);
            let leaves: Vec<&str> = leaves.iter().copied().chain(bound).collect();
            return format!("({})", leaves[self.random.usize(..leaves.len())]);
        }

        let form = compounds[self.random.usize(..compounds.len())];
        format!("({})", self.filled(form, depth - 1, scope))
    }

    /// A form with random expressions in place of its marks.
    fn filled(&mut self, form: &str, depth: usize, scope: &[(Sort, String)]) -> String {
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
fn plan_of(body: &str, invariants: &[&str]) -> (Plan, crate::model::Named) {
    let folder = tempfile::tempdir().expect("a folder");
    let path = folder.path().join("Random.tla");
    std::fs::write(&path, format!("---- MODULE Random ----\n{HEADER}{body}\n====\n"))
        .expect("a file");

    let invariants = invariants.iter().map(|&name| name.to_owned()).collect();
    let mut loader = Loader::default();
    let options = Options {
        invariants,
        no_deadlock: true,
        ..Options::default()
    };
    loader.open(Some(&path), &options).expect(body);
    let types = loader.invariant("--type", "TypeOK").expect(body);
    (loader.plan(true).expect(body), types)
}

fn run() -> Run {
    Run { workers: 1, plain: true, ..Run::default() }
}

#[test]
fn a_formula_has_the_value_that_the_evaluator_gives_it() {
    let mut generator = Generator { random: Rng::with_seed(1), names: 0 };
    let mut body = "TypeOK == n \\in Small /\\ s \\subseteq Small /\\ f \\in [0..1 -> 0..1] /\\ r \
         \\subseteq Records\n"
        .to_owned();
    body += "Init == TypeOK\nNext == UNCHANGED <<n, s, f, r>>\n";
    let formulas: Vec<String> =
        (0..150).map(|_| generator.expression(Sort::Truth, 3, &[])).collect();
    let names: Vec<String> = (0..formulas.len()).map(|number| format!("P{number}")).collect();
    for (name, formula) in names.iter().zip(&formulas) {
        body += &format!("{name} == {formula}\n");
    }
    let (plan, types) = plan_of(&body, &names.iter().map(String::as_str).collect::<Vec<_>>());
    let run = run();

    let mut outcomes = [0; 3];
    for (formula, text) in plan.invariants.iter().zip(&formulas) {
        let mut prover = Prover::new(&plan, &run).ok().expect("no assumptions");
        let types = prover.claim(&types);
        let claim = prover.claim(formula);
        let typed = prover.typed_state(&types).ok().expect("a finite type");
        let inputs = prover.grounder.circuit.inputs_since(0);
        let truth = prover.grounder.truth(&claim.tree, &typed.states).ok().expect(text);
        let test = prover.grounder.compiler.test(&claim.tree);

        // A random setting of the inputs is a random state of the type.
        let mut solver = Solver::default();
        for _ in 0..6 {
            let setting: Vec<_> =
                inputs.iter().map(|input| input.negated_if(generator.random.bool())).collect();
            let mut solution =
                solver.solve(&mut prover.grounder.circuit, &setting).expect("inputs are free");
            let state = prover.state_in(&mut solution, &typed.states.current);
            let mut machine = prover.grounder.compiler.machine();
            machine.load(&state.iter().map(|value| value.word()).collect::<Vec<_>>(), 1);

            let [holds, fails] = [truth.holds, truth.fails].map(|bit| {
                let by_solver = solver
                    .solve(&mut prover.grounder.circuit, &[&setting[..], &[bit]].concat())
                    .is_some();
                assert_eq!(by_solver, solution.holds(&mut prover.grounder.circuit, bit), "{text}");
                by_solver
            });

            let shown = Value::tuple(&state).to_string();
            match machine.whole(&claim.tree, |m| test(m)) {
                Ok(value) => assert_eq!((holds, fails), (value, !value), "{text} in {shown}"),
                // A quantifier may have a value although the evaluator meets an error before the
                // element that decides.
                Err(_) => assert!(
                    !holds && !fails
                        || text.contains("\\E")
                        || text.contains("\\A")
                        || text.contains("ENABLED"),
                    "{text} in {shown}"
                ),
            }
            outcomes[usize::from(holds) + 2 * usize::from(fails)] += 1;
        }
    }

    assert!(
        outcomes.iter().all(|&count| count > 30),
        "undefined, true and false: {outcomes:?}"
    );
}

#[test]
fn an_invariant_is_inductive_exactly_if_a_search_from_all_its_states_keeps_it() {
    let mut generator = Generator { random: Rng::with_seed(2), names: 0 };
    let run = run();
    let mut verdicts = [0; 2];
    let actions = [
        "n' = $N % 3 /\\ UNCHANGED <<s, f, r>>",
        "n' \\in $S /\\ n' # n /\\ UNCHANGED <<s, f, r>>",
        "\\E $x \\in $S $: s' = s \\cup {$.} /\\ $B /\\ UNCHANGED <<n, f, r>>",
        "\\E $z \\in SUBSET $S $: s' = $. /\\ (n' = n \\/ n' = 0) /\\ UNCHANGED <<f, r>>",
        "(IF $B THEN f' = $F ELSE UNCHANGED f) /\\ UNCHANGED <<n, s, r>>",
        "r' = r \\cup {$R} /\\ UNCHANGED <<n, s, f>>",
    ];

    for _ in 0..50 {
        let mut action = || {
            let form = actions[generator.random.usize(..actions.len())];
            format!(
                "({} /\\ ({}))",
                generator.expression(Sort::Truth, 1, &[]),
                generator.filled(form, 1, &[])
            )
        };
        let next = [action(), action()].join(" \\/ ");
        let body = format!(
            "TypeOK == n \\in Small /\\ s \\in SUBSET (0..1) /\\ f \\in [0..1 -> 0..1] /\\ r \
             \\in SUBSET [k : {{\"a\"}}, v : 0..1]\nInv == {}\nInit == TypeOK /\\ Inv\n\
             Next == {next}",
            generator.expression(Sort::Truth, 2, &[])
        );
        let (plan, types) = plan_of(&body, &["TypeOK", "Inv"]);

        let searched = check::check(&plan, &run, &mut |_| true).verdict;
        let behaviour = plan.behaviour.as_ref().expect("Init and Next");
        let proved = Prover::new(&plan, &run)
            .and_then(|mut prover| prover.induct(behaviour, &types, None, false));

        match (searched, proved.as_ref().map(Table::broken_by)) {
            (Verdict::Ok | Verdict::Invariant, Ok(breakers)) => {
                assert_eq!(breakers.is_empty(), searched == Verdict::Ok, "{body}");
                verdicts[usize::from(breakers.is_empty())] += 1;
            }
            (_, Err(report)) => {
                assert!(
                    searched != Verdict::Ok && !report.errors[0].message.contains("confirm"),
                    "{body}\n{:?}",
                    report.errors
                );
            }
            _ => {}
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 10), "broken and inductive: {verdicts:?}");
}
