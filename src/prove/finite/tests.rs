//! The grounding against the evaluator, on random expressions, states and actions.

use crate::check;
use crate::prove::finite::{Prover, Table};
use crate::prove::random::{Generator, Sort, plan_of, run};
use crate::prove::solve::sat::Solver;
use crate::report::Verdict;
use crate::value::Value;

#[test]
fn a_formula_has_the_value_that_the_evaluator_gives_it() {
    let mut generator = Generator::new(1);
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
    let mut generator = Generator::new(2);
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
