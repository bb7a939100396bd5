//! Traces and graphs in other tools' formats: `--trace-out`, `--graph` and `--replay`; and
//! `--continue`.

use serde_json::{Value as Json, json};

use crate::harness::{Folder, Output, snapshot};
use crate::repl::relay;

/// Every kind of value, and strings that mean something in one format or another.
pub fn awkward() -> Folder {
    Folder::new()
        .file("Awkward.tla", include_str!("../traces/Awkward.tla"))
        .file("Awkward.cfg", include_str!("../traces/Awkward.cfg"))
}

/// Counts 0, 1, 2, 1, 2 and so on, and flips `odd` at 2.
pub fn counter() -> Folder {
    Folder::new()
        .module(
            "M",
            r"
EXTENDS Naturals
VARIABLES x, odd
Init == x = 0 /\ odd = FALSE
Up(by) == x < 2 /\ x' = x + by /\ UNCHANGED odd
Down == x = 2 /\ x' = 1 /\ odd' = ~odd
Next == Up(1) \/ Down
Spec == Init /\ [][Next]_<<x, odd>>
Fair == Spec /\ WF_x(Next)
Small == x < 2
Settles == <>[](x = 2)",
        )
        .file("M.cfg", "SPECIFICATION Fair")
}

/// The trace that a failing check writes in this format.
fn written(folder: &Folder, args: &[&str], format: &str) -> String {
    let output = folder
        .run(&[&["eval"], args, &["--trace-out", "t.out", "--trace-format", format]].concat());
    assert!(matches!(output.code, 12 | 13), "{}", output.text());
    folder.read("t.out")
}

/// Saves a trace as `t.json`, and replays it.
fn replay(folder: &Folder, args: &[&str], trace: &Json) -> Output {
    std::fs::write(folder.path().join("t.json"), trace.to_string()).unwrap();
    folder.run(&[&["eval", "--replay", "t.json"], args].concat())
}

/// A trace of `counter` with these values of `x`, in which `odd` stays FALSE.
fn counts(xs: &[i64]) -> Json {
    json!({ "states": xs.iter().map(|x| json!({ "x": x, "odd": false })).collect::<Json>() })
}

#[test]
fn each_format_keeps_strings_as_text() {
    for format in ["itf", "tlc", "mermaid"] {
        snapshot(&format!("trace-{format}"), &written(&awkward(), &["Awkward"], format));
    }
}

#[test]
fn what_is_written_replays() {
    let cases =
        [(awkward(), &["Awkward"][..], false), (counter(), &["M", "--prop", "Settles"], true)];
    for (folder, args, loops) in cases {
        for format in ["itf", "tlc", "tlars"] {
            let trace = serde_json::from_str(&written(&folder, args, format)).unwrap();
            let found = folder.run(&[&["eval", "--json"], args].concat()).json();
            let followed = replay(&folder, &[args[0], "--json"], &trace).json();

            assert_eq!(
                (&followed["result"], &followed["warnings"]),
                (&json!("ok"), &json!([])),
                "{format}"
            );
            assert_eq!(
                (&followed["trace"], &followed["loop"]),
                (&found["trace"], &found["loop"]),
                "{format}"
            );
            assert_eq!(followed["loop"].is_object(), loops);
        }
    }
}

#[test]
fn a_diagram_has_arrows_for_messages_and_a_box_for_a_loop() {
    let messages = written(&relay(), &["Relay", "--inv", "Empty"], "mermaid");
    let lasso = written(&counter(), &["M", "--prop", "Settles"], "mermaid");

    snapshot("trace-diagrams", &(messages + &lasso));
}

#[test]
fn a_false_step_is_explained() {
    let folder = relay();
    let good: Json =
        serde_json::from_str(&written(&folder, &["Relay", "--inv", "Empty"], "itf")).unwrap();
    let edited = |edit: fn(&mut Json)| {
        let mut trace = good.clone();
        edit(&mut trace["states"]);
        replay(&folder, &["Relay"], &trace).text()
    };

    let texts = [
        edited(|_| {}),
        edited(|states| states[0]["granted"] = 5.into()),
        edited(|states| states[2]["granted"] = 2.into()),
        edited(|states| {
            states[3]["#meta"].take();
            states[3]["phase"] = json!({ "#map": [["n1", "waiting"], ["n2", "inside"]] });
        }),
    ];
    snapshot("replay", &texts.join("\n\n"));
}

#[test]
fn the_json_names_the_false_step() {
    let found = replay(&counter(), &["M", "--json"], &counts(&[0, 0, 1, 3])).json();
    assert_eq!((&found["result"], &found["violated"]), (&json!("property"), &json!("t.json")));
    assert_eq!(found["trace"][1]["action"], "Stuttering");

    let misstep = &found["replay"]["misstep"];
    assert_eq!(
        (&misstep["from"], &misstep["to"], &misstep["closest"]["state"]["x"]),
        (&json!(3), &json!(4), &json!("2"))
    );
    assert_eq!(found["reason"]["formula"], "x' = x + by");

    let found = replay(&counter(), &["M", "--json", "--inv", "Small"], &counts(&[0, 1, 2])).json();
    assert_eq!(
        (&found["result"], &found["replay"]["broken"]),
        (&json!("ok"), &json!({ "invariant": "Small", "state": 3 }))
    );
}

#[test]
fn a_loop_must_close() {
    let folder = counter();
    let mut trace = counts(&[0, 1, 2]);
    trace["loop"] = 1.into();
    let output = replay(&folder, &["M"], &trace);
    assert!(
        output.code == 13 && output.stdout.contains("from state 3 back to state 2"),
        "{}",
        output.text()
    );

    // With `odd` left out it closes, after two laps.
    let partial = json!({ "states": [{ "x": 0 }, { "x": 1 }, { "x": 2 }], "loop": 1 });
    let output = replay(&folder, &["M"], &partial);
    output.assert_exit(0, "trace-partial");
}

#[test]
fn every_reading_of_an_ambiguous_value_is_followed() {
    let body = "EXTENDS TLC\nCONSTANT m\nVARIABLE v\n\
         Init == v \\in {<<1, <<1, 2>>>>, <<0, {1, 2}>>}\n\
         Next == v[1] = 1 /\\ v' = <<2, [b |-> {m, 1}, a |-> 1] :> m>>";
    let folder = Folder::new().module("M", body);
    let trace = |first: Json, key: &str| {
        let states = json!([[2, { "v": [2, { key: "m" }] }], [1, { "v": first }]]);
        json!({ "counterexample": { "state": states, "action": [] } })
    };
    let code = |trace| replay(&folder, &["M", "--const", "m=m"], &trace).code;

    assert_eq!(code(trace(json!([1, [1, 2]]), "[b |-> {1, m}, a |-> 1]")), 0);
    assert_eq!(code(trace(json!([1, [2, 1]]), "[b |-> {1, m}, a |-> 1]")), 13);
    assert_eq!(code(trace(json!([1, [1, 2]]), "[b |-> {2, m}, a |-> 1]")), 13);

    // Only the second initial state goes on.
    let folder = Folder::new().module(
        "M",
        "CONSTANT m\nVARIABLE v\nInit == v = m \\/ v = \"m\"\nNext == v # m /\\ v' = \"on\"",
    );
    let trace = json!({ "states": [{ "v": "m" }, { "v": "on" }] });
    assert_eq!(replay(&folder, &["M", "--const", "m=m"], &trace).code, 0);
}

#[test]
fn the_styles_of_apalache_and_quint_are_read() {
    let folder = Folder::new().module(
        "M",
        "CONSTANT N\nVARIABLES f, q\nInit == f = [n \\in N |-> <<n, 1>>] /\\ q = <<>>\n\
         Next == q' = <<[tag |-> \"Some\", value |-> {}]>> /\\ f' = f",
    );

    let map = |node: &str| json!({ "#map": [[node, { "#tup": [node, { "#bigint": "1" }] }]] });
    let some = json!({ "tag": "Some", "value": { "#set": [] } });
    let apalache = json!({
        "#meta": { "format": "ITF" },
        "params": ["N"],
        "vars": ["f", "q"],
        "loop": null,
        "states": [
            {
                "#meta": { "index": 0 },
                "N": { "#set": ["n1_OF_NODE"] },
                "f": map("n1_OF_NODE"),
                "q": { "#map": [] },
            },
            {
                "#meta": { "index": 1 },
                "f": map("ModelValue_n1"),
                "q": { "#map": [[{ "#bigint": "1" }, some]] },
            },
        ],
    });
    let quint = json!({
        "vars": ["main::M::f", "main::M::q", "mbt::actionTaken"],
        "states": [
            {
                "main::M::f": map("n1"),
                "main::M::q": [],
                "mbt::actionTaken": "init",
                "mbt::nondetPicks": {},
            },
            { "main::M::f": map("n1"), "main::M::q": [some], "mbt::actionTaken": "step" },
        ],
    });

    for trace in [apalache, quint] {
        let output = replay(&folder, &["M", "--const", "N={n1}"], &trace);
        assert_eq!(output.text(), "t.json is a behaviour of M: 2 states.\n[exit 0]");
    }
}

#[test]
fn steps_that_cannot_be_listed_are_recognised() {
    let folder = Folder::new().module(
        "M",
        "EXTENDS Naturals\nVARIABLE x\nInit == x \\in Nat\nNext == x' \\in Nat /\\ x' > x",
    );
    let code = |xs: [i64; 2]| {
        replay(&folder, &["M"], &json!({ "states": xs.map(|x| json!({ "x": x })) })).code
    };

    assert_eq!([code([5, 1000]), code([5, 4]), code([-1, 4])], [0, 13, 13]);
}

#[test]
fn a_file_that_is_no_trace_is_refused() {
    let folder = counter();
    for (trace, message) in [
        (json!([]), "neither"),
        (json!({ "states": [] }), "no states"),
        (json!({ "states": [{ "x": 1.5 }] }), "in x of state 1, 1.5 is no value"),
        (json!({ "states": [{ "x": { "#bigint": "one" } }] }), "no integer"),
        (json!({ "states": [{ "x": { "#map": [[1]] } }] }), "a key and a value"),
        (json!({ "states": [{ "y": 0 }] }), "none of the spec's variables"),
        (json!({ "states": [{ "x": 0 }], "loop": 1 }), "its loop"),
        (json!({ "state": [[1, { "x": 0 }], [3, { "x": 1 }]] }), "not numbered"),
    ] {
        let output = replay(&folder, &["M"], &trace);
        output.assert_exit(151, message);
    }

    assert_eq!(folder.run_line("eval M --replay none.json --json").json()["result"], "error");
}

#[test]
fn the_graph_is_written_as_dot_or_json() {
    let folder = counter();
    assert_eq!(folder.run_line("eval M --graph g.json").code, 0);
    let json = folder.read("g.json");
    let graph: Json = serde_json::from_str(&json).unwrap();
    assert_eq!(
        [&graph["states"], &graph["edges"]].map(|list| list.as_array().unwrap().len()),
        [5, 5]
    );

    assert_eq!(folder.run_line("eval M --graph g.png").code, 2);
    assert_eq!(folder.run_line("eval M --graph no/g.dot").code, 153);

    let folder = awkward();
    assert_eq!(folder.run_line("eval Awkward --graph g.dot").code, 12);
    snapshot("graphs", &[json, folder.read("g.dot")].join("\n"));
}

#[test]
fn a_search_can_continue() {
    let folder = counter();
    snapshot("continue", &folder.run_line("eval M --inv Small --continue").text());

    let found = folder.run_line("eval M --inv Small --continue --json").json();
    assert_eq!(
        (&found["result"], &found["failures"], &found["distinct"]),
        (&json!("invariant"), &json!(2), &json!(5))
    );
    assert_eq!(found["further"][0]["trace"][4]["state"], json!({ "x": "2", "odd": "TRUE" }));

    let found = folder.run_line("eval M --continue --json").json();
    assert_eq!(
        (&found["result"], &found["failures"], &found["further"]),
        (&json!("ok"), &json!(0), &json!([]))
    );
}

fn growing() -> Folder {
    Folder::new().file("Growing.tla", include_str!("../traces/Growing.tla"))
}

#[test]
fn each_place_keeps_one_shape_in_itf() {
    let folder = growing();
    let trace: Json =
        serde_json::from_str(&written(&folder, &["Growing", "--inv", "Short"], "itf")).unwrap();
    let history = |name: &str| {
        let states = trace["states"].as_array().unwrap();
        states.iter().map(|state| state[name].clone()).collect::<Json>()
    };

    let number = |number: u8| json!({ "#bigint": number.to_string() });
    let none = json!({ "#map": [] });
    let one = json!({ "#map": [[number(1), true]] });
    let two = json!({ "#map": [[number(1), true], [number(3), true]] });

    assert_eq!(history("slots"), json!([none, one, two]));
    assert_eq!(
        history("names"),
        json!([none, { "#map": [["n0", true]] }, { "#map": [["n0", true], ["n1", true]] }])
    );
    assert_eq!(history("log"), json!([[], [one], [one, two]]));
    assert_eq!(history("nested")[0], json!({ "all": { "#set": [] }, "first": [] }));
    assert_eq!(history("nested")[2], json!({ "all": { "#set": [one, two] }, "first": [true] }));
    assert_eq!(history("pair")[0], json!([{ "size": number(0) }, []]));

    assert_eq!(
        replay(&folder, &["Growing"], &trace).text(),
        "t.json is a behaviour of Growing: 3 states.\n[exit 0]"
    );
}

#[test]
fn itf_from_the_first_release_replays() {
    let trace: Json = serde_json::from_str(include_str!("../traces/growing-0.1.itf.json")).unwrap();
    assert!(trace["states"][1]["slots"].is_array() && trace["states"][2]["slots"].is_object());

    let output = replay(&growing(), &["Growing"], &trace);
    assert_eq!(output.text(), "t.json is a behaviour of Growing: 3 states.\n[exit 0]");
}
