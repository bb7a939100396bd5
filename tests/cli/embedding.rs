//! The library, used as another crate would use it.

use std::collections::HashSet;

use tlars::{Error, Options, Outcome, Spec, State, Step, Value, Verdict};

use crate::harness::{Folder, run};

const COUNTER: &str = r"EXTENDS Naturals, TLC
CONSTANT Max
VARIABLE x
Init == x = 0
Add(n) == x + n <= Max /\ x' = x + n
Next == \E n \in 1..2 : Add(n)
Spec == Init /\ [][Next]_x
Small == x < 4
Sure == Assert(x < 2, x)
Broken == 1 \div x > 0
Ends == <>(x = Max)";

fn counter(max: &str, options: Options) -> Result<Spec, Error> {
    let folder = Folder::new().module("Counter", COUNTER);
    Spec::load_with(folder.path().join("Counter"), &options.constant("Max", max))
}

fn check(max: &str, options: Options) -> Outcome {
    counter(max, options).unwrap().check().unwrap()
}

#[test]
fn stepping_reaches_the_states_that_the_command_counts() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/specs/PaxosSpec.tla");
    let options = Options::new().constant("Ballots", "{0}").invariant("Agree");
    let spec = Spec::load_with(path, &options).unwrap();

    let mut pending = spec.initial_states().unwrap();
    let mut seen = HashSet::new();
    while let Some(state) = pending.pop() {
        if seen.insert(state.clone()) {
            assert!(spec.holds("Agree", &state).unwrap());
            let steps = spec.successors(&state).unwrap();
            pending.extend(steps.iter().map(|step| step.state().clone()));
        }
    }

    let report = run(&["eval", path, "--const", "Ballots={0}", "--json"]).json();
    assert_eq!(report["distinct"], seen.len());
    assert_eq!(spec.check().unwrap().distinct_states(), seen.len() as u64);
}

#[test]
fn a_violation_has_a_trace_that_can_be_stepped_on_from() {
    let spec = counter("5", Options::new().invariant("Small").workers(2)).unwrap();

    let outcome = spec.check().unwrap();
    assert_eq!((outcome.verdict(), outcome.violated()), (Verdict::Invariant, Some("Small")));
    let trace = "1. Init: x = 0\n  2. Add(2): x = 2\n  3. Add(2): x = 4";
    assert!(outcome.to_string().ends_with(trace), "{outcome}");

    let last = outcome.trace()[2].state();
    assert!(!spec.holds("Small", last).unwrap());
    let steps = spec.successors(last).unwrap();
    assert_eq!(steps.iter().map(Step::action).collect::<Vec<_>>(), ["Add(1)"]);
}

#[test]
fn each_way_to_end_has_its_verdict() {
    let deadlock = check("2", Options::new());
    assert_eq!((deadlock.verdict(), deadlock.violated()), (Verdict::Deadlock, None));

    assert_eq!(check("2", Options::new().invariant("Sure")).verdict(), Verdict::Assertion);
    assert_eq!(check("10^9", Options::new().max_states(50)).verdict(), Verdict::Incomplete);

    let lasso = check("2", Options::new().no_deadlock().property("Ends"));
    assert_eq!((lasso.verdict(), lasso.loop_start()), (Verdict::Property, Some(0)));

    let idle = check("0", Options::new().no_deadlock());
    assert!(idle.verdict() == Verdict::Holds && idle.warnings()[0].contains("Add"), "{idle}");
}

#[test]
fn errors_have_places_and_leave_the_spec_usable() {
    let missing = Spec::load("Nowhere.tla").unwrap_err();
    assert!(missing.message().starts_with("cannot read Nowhere.tla"));

    let spec = counter("2", Options::new().invariant("Broken")).unwrap();
    let error = spec.check().unwrap_err();
    let start = spec.initial_states().unwrap().remove(0);
    assert_eq!(error.location(), Some("Counter.tla:11:11"));
    assert!(error.to_string().contains("Broken == 1 \\div x > 0"), "{error}");

    for (formula, fault) in [
        ("Broken", "0"),
        ("x", "TRUE or FALSE"),
        ("Next", "one state"),
        ("y", "unknown"),
        ("(", "end"),
    ] {
        let error = spec.holds(formula, &start).unwrap_err();
        assert!(
            error.message().contains(fault) && error.location().is_some(),
            "{formula}: {error}"
        );
    }

    assert!(spec.holds("Small", &start).unwrap());

    let other = counter("2", Options::new()).unwrap();
    assert_eq!(
        other.successors(&start).unwrap_err().message(),
        "this state came from another Spec"
    );
    assert_eq!(other.initial_states().unwrap(), [start]);
}

#[test]
fn values_outlive_their_spec_and_their_thread() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<(Spec, Options, State, Step, Value, Outcome, Verdict, Error)>();

    let work = || {
        let spec = counter("{m}", Options::new()).unwrap();
        let start = spec.initial_states().unwrap().remove(0);
        let texts = [
            r#"[s |-> {"b", "a"}, t |-> <<x = 0, 2^62, 2^64>>, m |-> Max]"#,
            "1..2",
            "{2, 1}",
            "Nat",
        ];
        texts.map(|text| spec.evaluate(text, &start).unwrap())
    };
    let [record, range, listed, infinite] = std::thread::spawn(work).join().unwrap();

    assert_eq!((&range, range.as_sequence()), (&listed, None));
    assert_eq!((infinite.as_set(), infinite.to_string()), (None, "Nat".to_owned()));

    let strings = record.field("s").unwrap().as_set().unwrap();
    assert_eq!(strings.iter().map(Value::as_str).collect::<Vec<_>>(), [Some("a"), Some("b")]);

    let tuple = record.field("t").unwrap();
    let items = tuple.as_sequence().unwrap();
    assert_eq!((items[0].as_bool(), items[0].as_i64()), (Some(true), None));
    assert_eq!((items[1].as_i64(), items[2].as_i64()), (Some(1 << 62), None));
    assert_eq!(tuple.as_function().unwrap()[2].0.as_i64(), Some(3));

    let model = record.field("m").unwrap().as_set().unwrap().remove(0);
    assert_eq!(
        (model.as_model_value(), model.as_str(), record.field("z")),
        (Some("m"), None, None)
    );
}
