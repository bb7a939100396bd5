//! Generated specs against their incremental versions. They vary in how the set `log` starts,
//! grows, is queried and is left unchanged, and in how they are configured.

use fastrand::Rng;

use super::check_if_kept;
use crate::harness::Folder;

#[test]
fn a_generated_spec_keeps_its_behaviours() {
    let mut random = Rng::with_seed(1);
    let mut kept = 0;
    for _ in 0..60 {
        let said = check_if_kept(&spec(&mut random), &[], &["--config", "Run.cfg"]);

        let has_new_variable = said.contains("Added ");
        assert!(has_new_variable || said.contains("no variable is added"), "{said}");
        kept += usize::from(has_new_variable);
    }

    // A translation that left every spec alone would pass the checks above.
    assert!(kept >= 30, "only {kept} got a variable");
}

/// What every spec starts with.
const DEFINITIONS: &str = r"EXTENDS Integers, FiniteSets, Sequences
VARIABLES log, seen
vars == <<log, seen>>
history == log
Low == 0
Below == -2
Entry(t) == [time |-> t]
Earlier(t) == [time |-> t - 2]
Times == Low..1
Late == {m \in log : m.time > 0}
Is(t) == \E m \in log : m.time = t
Max(S) == CHOOSE x \in S : \A y \in S : x >= y
Put(v, e) == v' = e
v := e == v' = e
Send(m) == log' = log \cup {m}";

/// The initial value of `log`.
const STARTS: [&str; 5] =
    ["{}", "{}", "{Entry(-1)}", "{[time |-> 0]}", "IF Low = 0 THEN {} ELSE {Entry(Low)}"];

/// The set that `t` ranges over.
const TIMES: [&str; 4] = ["0..1", "Times", "{Low, 1}", "-1..0"];

/// What takes the place of `ENTRY` in an addition.
const ENTRIES: [&str; 4] = ["[time |-> t]", "[time |-> t]", "Entry(t)", "[time |-> t + Low]"];

/// Ways to add `ENTRY` to `log`.
const ADDITIONS: [&str; 9] = [
    "Send(ENTRY)",
    r"log' = log \cup {ENTRY}",
    r"{ENTRY} \cup log = log' \/ FALSE",
    r"log' = log \cup IF t = 0 THEN {ENTRY} ELSE {}",
    r"log' = log \cup LET e == ENTRY IN {e}",
    r"log' = log \cup CASE Is(0) -> {} [] OTHER -> {ENTRY}",
    r"IF Is(1) THEN log' = log ELSE log' = log \cup {ENTRY}",
    r"LET Go == log' = log \cup {ENTRY} IN Go \/ UNCHANGED history",
    r"log' = log \cup {ENTRY} /\ Is(0)'",
];

/// Expressions that read `log`. The spaces in the last one align its bullets in the spec.
const QUERIES: [&str; 12] = [
    r"\A m \in log : t > m.time",
    r"\A m \in log : Low >= m.time",
    r"\E m \in log : m.time >= t - 2",
    r"\E m \in history : t <= m.time",
    r"~\E m \in Late : m.time = t",
    r"Late = {} \/ Is(t)",
    r"Entry(t) \notin log",
    r"Cardinality(Late) + Len(vars)",
    r"Max({m.time : m \in log} \cup {-5})",
    r"{m \in log : \A n \in log : m.time <= n.time}",
    r"LET k == t IN \A m \in log : IF m.time = k THEN FALSE ELSE TRUE",
    "\\E m \\in log : \\/ m.time = t\n                                \\/ m.time = Low",
];

/// Ways to leave `log` unchanged.
const UNCHANGED_LOG: [&str; 4] =
    ["UNCHANGED log", "UNCHANGED <<history>>", "log' = log", "UNCHANGED (log)"];

/// One more disjunct of `Next`. The last few take elements away.
const OTHER_STEPS: [&str; 10] = [
    "FALSE",
    "FALSE",
    "UNCHANGED vars",
    "UNCHANGED <<seen, <<log>>>>",
    r"ENABLED Send(Entry(0)) /\ seen' = <<>> /\ UNCHANGED log",
    r"Send([time |-> 0]) /\ Put(seen, <<>>)",
    r"<<Send([time |-> 1]) /\ UNCHANGED seen>>_vars",
    r"Put(log, {}) /\ UNCHANGED seen",
    r"log := Late /\ UNCHANGED seen",
    r"UNCHANGED seen /\ LET old == log IN old' = {}",
];

/// What `Run.cfg` replaces. The translation is not told of these.
const REPLACEMENTS: [&str; 4] =
    ["", "CONSTANT Low <- Below", "CONSTANT Entry <- Earlier", "CONSTANT Low = 1"];

/// A folder with a random spec `M`, and `Run.cfg` to run it with.
fn spec(random: &mut Rng) -> Folder {
    let mut one_of = |forms: &[&'static str]| forms[random.usize(..forms.len())];
    let start = one_of(&STARTS);
    let times = one_of(&TIMES);
    let addition = one_of(&ADDITIONS).replace("ENTRY", one_of(&ENTRIES));
    let first = one_of(&QUERIES);
    let second = one_of(&QUERIES);
    let unchanged = one_of(&UNCHANGED_LOG);
    let other = one_of(&OTHER_STEPS);
    let replacement = one_of(&REPLACEMENTS);

    // The answers go into the state, so that a wrong one cannot hide behind a step that is enabled
    // anyway.
    let body = format!(
        r"{DEFINITIONS}
Init == /\ seen = <<>>
        /\ log = {start}
Add(t) == /\ UNCHANGED seen
          /\ {addition}
Look(t) == /\ {unchanged}
           /\ seen' = <<
                 {first},
                 {second}>>
Next == \/ \E t \in {times} : Add(t) \/ Look(t)
        \/ {other}
Spec == Init /\ [][Next]_vars"
    );

    Folder::new()
        .module("M", &body)
        .file("Run.cfg", format!("SPECIFICATION Spec\n{replacement}"))
}
