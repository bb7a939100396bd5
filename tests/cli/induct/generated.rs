//! `induct` against listing every state, on generated specs. Each piece of TLA+ has its meaning
//! beside it in Rust.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value as Json;

use crate::harness::Folder;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    a: i64,
    b: i64,
}

/// A meaning of the CHOOSE in `Any(n)`, which is 0 or `n % 3`: its value for each remainder.
#[derive(Clone, Copy)]
struct Choice([i64; 3]);

const CHOICES: [Choice; 4] =
    [Choice([0, 0, 0]), Choice([0, 1, 0]), Choice([0, 0, 2]), Choice([0, 1, 2])];

impl Choice {
    fn any(self, number: i64) -> i64 {
        self.0[number.rem_euclid(3) as usize]
    }
}

type Predicate = (&'static str, fn(State, Choice) -> bool);
type Action = (&'static str, fn(State, State, Choice) -> bool);

const TYPE: Predicate = (r"a \in 0..2 /\ b \in 0..1", |s, _| {
    (0..=2).contains(&s.a) && (0..=1).contains(&s.b)
});

const PREDICATES: [Predicate; 11] = [
    ("TypeOK", TYPE.1),
    ("TRUE", |_, _| true),
    ("a = 0", |s, _| s.a == 0),
    ("a < 2", |s, _| s.a < 2),
    ("a < 4", |s, _| s.a < 4),
    ("a > 2", |s, _| s.a > 2),
    ("b = 0", |s, _| s.b == 0),
    ("b <= a", |s, _| s.b <= s.a),
    ("a + b # 2", |s, _| s.a + s.b != 2),
    ("a = 1 => b = 1", |s, _| s.a != 1 || s.b == 1),
    ("Any(a) <= b", |s, choice| choice.any(s.a) <= s.b),
];

/// Each gives both variables a value, though not always one of the type.
const ACTIONS: [Action; 8] = [
    (r"a' = (a + 1) % 3 /\ b' = b", |s, t, _| {
        t.a == (s.a + 1).rem_euclid(3) && t.b == s.b
    }),
    (r"a < 3 /\ a' = a + 1 /\ b' = b", |s, t, _| {
        s.a < 3 && t.a == s.a + 1 && t.b == s.b
    }),
    (r"b' = 1 - b /\ UNCHANGED a", |s, t, _| t.b == 1 - s.b && t.a == s.a),
    (r"a' = b /\ b' = 0", |s, t, _| t.a == s.b && t.b == 0),
    (r"a' \in 0..2 /\ a' > a /\ b' = 1", |s, t, _| {
        (0..=2).contains(&t.a) && t.a > s.a && t.b == 1
    }),
    (r"a' = 0 /\ b' \in {b, a}", |s, t, _| t.a == 0 && (t.b == s.b || t.b == s.a)),
    (r"a' = Any(a + 1) /\ b' = b", |s, t, choice| {
        t.a == choice.any(s.a + 1) && t.b == s.b
    }),
    (r"UNCHANGED <<a, b>>", |s, t, _| s == t),
];

/// These assign in an unusual way, or leave a variable open.
const ODD_ACTIONS: [Action; 7] = [
    (r"a + 1 = a' /\ b = b'", |s, t, _| t.a == s.a + 1 && t.b == s.b),
    (r"a' = 0", |_, t, _| t.a == 0),
    (r"a' > a /\ b' = b", |s, t, _| t.a > s.a && t.b == s.b),
    (r"a' + b' = a + b", |s, t, _| t.a + t.b == s.a + s.b),
    (r"TypeOK' /\ a' < a", |s, t, choice| TYPE.1(t, choice) && t.a < s.a),
    (r"[a' = 0 /\ b' = 0]_a", |s, t, _| (t.a == 0 && t.b == 0) || t.a == s.a),
    (r"<<a' = 0 /\ b' = b>>_a", |s, t, _| t.a == 0 && t.b == s.b && t.a != s.a),
];

/// Each with what it means to leave it unchanged.
const SUBSCRIPTS: [Action; 6] = [
    ("<<a, b>>", |s, t, _| s == t),
    ("<<b, <<a>>>>", |s, t, _| s == t),
    ("[one |-> a, other |-> b]", |s, t, _| s == t),
    ("a", |s, t, _| s.a == t.a),
    ("<<b>>", |s, t, _| s.b == t.b),
    ("(a + b)", |s, t, _| s.a + s.b == t.a + t.b),
];

/// The states of the type, and a wide margin around them.
fn states() -> impl Iterator<Item = State> {
    (-3..=5).flat_map(|a| (-3..=5).map(move |b| State { a, b }))
}

fn typed_states() -> impl Iterator<Item = State> {
    states().filter(|&state| TYPE.1(state, CHOICES[0]))
}

fn one_of<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

/// Two guarded actions, from the states of the type that satisfy a predicate.
struct Spec {
    start: Predicate,
    actions: [(Predicate, Action); 2],
}

impl Spec {
    fn new(random: &mut Rng) -> Spec {
        let start = one_of(random, &PREDICATES);
        Spec {
            start,
            actions: [(); 2].map(|()| (one_of(random, &PREDICATES), one_of(random, &ACTIONS))),
        }
    }

    fn induct(&self, more: &str, args: &[&str]) -> (Json, String) {
        let [first, second] =
            self.actions.map(|(guard, action)| format!(r"({}) /\ {}", guard.0, action.0));
        let text = format!(
            "EXTENDS Integers\nVARIABLES a, b\nAny(n) == CHOOSE k \\in {{0, n % 3}} : TRUE\n\
             TypeOK == {}\nInit == TypeOK /\\ ({})\nFirst == {first}\nSecond == {second}\n\
             Next == First \\/ Second\n{more}",
            TYPE.0, self.start.0
        );
        let command =
            [&["induct", "M", "--json", "--choose-any", "Any", "--workers", "1"], args].concat();
        let report = Folder::new().module("M", &text).run(&command).json();
        let shown = format!("{text}\n{report:#}");
        (report, shown)
    }

    fn initial_states(&self, choice: Choice) -> impl Iterator<Item = State> {
        typed_states().filter(move |&state| self.start.1(state, choice))
    }

    fn takes(&self, action: usize, from: State, to: State, choice: Choice) -> bool {
        let (guard, action) = self.actions[action];
        guard.1(from, choice) && action.1(from, to, choice)
    }

    /// The states of `Init /\ [][Next]_subscript /\ []always`.
    fn reachable(&self, subscript: Action, always: Predicate, choice: Choice) -> BTreeSet<State> {
        let mut found = BTreeSet::new();
        let mut pending: Vec<State> = self.initial_states(choice).collect();
        while let Some(from) = pending.pop() {
            if always.1(from, choice) && found.insert(from) {
                let is_next = |to: State| (0..2).any(|action| self.takes(action, from, to, choice));
                pending.extend(states().filter(|&to| is_next(to) || subscript.1(from, to, choice)));
            }
        }
        found
    }
}

#[test]
fn an_action_breaks_an_invariant_exactly_if_some_step_does() {
    let mut random = Rng::with_seed(1);
    let mut inductive = 0;
    for _ in 0..60 {
        let spec = Spec::new(&mut random);
        let invariant = one_of(&mut random, &PREDICATES);
        let goal = one_of(&mut random, &PREDICATES);
        let definitions = format!("Inv == {}\nGoal == {}", invariant.0, goal.0);
        let (report, shown) = spec.induct(&definitions, &["--inv", "Inv", "--implies", "Goal"]);

        let holds =
            |state: State, choice: Choice| TYPE.1(state, choice) && invariant.1(state, choice);
        let assumed: Vec<(State, Choice)> = CHOICES
            .into_iter()
            .flat_map(|choice| states().map(move |state| (state, choice)))
            .filter(|&(state, choice)| holds(state, choice))
            .collect();
        let mut broken_by = Vec::new();
        if CHOICES
            .into_iter()
            .any(|choice| spec.initial_states(choice).any(|state| !holds(state, choice)))
        {
            broken_by.push("Init");
        }

        for (action, name) in ["First", "Second"].into_iter().enumerate() {
            let breaks = |&(from, choice): &(State, Choice)| {
                states().any(|to| spec.takes(action, from, to, choice) && !holds(to, choice))
            };
            if assumed.iter().any(breaks) {
                broken_by.push(name);
            }
        }

        assert_eq!(report["broken_by"], Json::from(broken_by.clone()), "{shown}");
        assert_eq!(
            report["implies"],
            assumed.iter().all(|&(state, choice)| goal.1(state, choice)),
            "{shown}"
        );

        let warns = |code: &str| {
            report["warnings"]
                .as_array()
                .unwrap()
                .iter()
                .any(|warning| warning["code"] == code)
        };
        let has_start =
            CHOICES.into_iter().any(|choice| spec.initial_states(choice).next().is_some());
        assert_eq!(warns("no-states"), !has_start, "{shown}");
        assert_eq!(warns("vacuous-invariant"), assumed.is_empty(), "{shown}");
        inductive += usize::from(broken_by.is_empty());
    }
    assert!((10..50).contains(&inductive), "{inductive} are inductive");
}

/// A statement, whether it is true, and whether `induct` has what it needs to say which.
struct Theorem {
    text: String,
    is_true: bool,
    is_decidable: bool,
}

fn theorem_about_a_step(random: &mut Rng) -> Theorem {
    let is_usual = random.u8(..3) == 0;
    let action = one_of(random, if is_usual { &ACTIONS } else { &ODD_ACTIONS });
    let before = one_of(random, &PREDICATES);
    let after = one_of(random, &PREDICATES);
    let is_true = CHOICES.into_iter().all(|choice| {
        let keeps =
            |from: State| states().all(|to| !action.1(from, to, choice) || after.1(to, choice));
        typed_states().filter(|&from| before.1(from, choice)).all(keeps)
    });
    let text = format!(r"TypeOK /\ ({}) /\ {} => ({})'", before.0, action.0, after.0);
    Theorem { text, is_true, is_decidable: is_usual }
}

fn theorem_about_behaviours(random: &mut Rng, spec: &Spec) -> Theorem {
    let subscript = one_of(random, &SUBSCRIPTS);
    let goal = one_of(random, &PREDICATES);
    let always = random.bool().then(|| one_of(random, &PREDICATES));
    let is_true = CHOICES.into_iter().all(|choice| {
        let reachable = spec.reachable(subscript, always.unwrap_or(PREDICATES[1]), choice);
        reachable.into_iter().all(|state| goal.1(state, choice))
    });
    let more = always.map_or(String::new(), |always| format!(r"/\ []({})", always.0));
    let text = format!(r"Init /\ [][Next]_{} {more} => []({})", subscript.0, goal.0);
    Theorem { text, is_true, is_decidable: false }
}

#[test]
fn no_false_theorem_holds_and_no_true_one_is_refuted() {
    let mut random = Rng::with_seed(2);
    let mut results = Vec::new();
    for _ in 0..30 {
        let spec = Spec::new(&mut random);
        let mut theorems: Vec<Theorem> =
            (0..6).map(|_| theorem_about_a_step(&mut random)).collect();
        theorems.extend((0..4).map(|_| theorem_about_behaviours(&mut random, &spec)));
        let statements: String =
            theorems.iter().map(|theorem| format!("THEOREM {}\n", theorem.text)).collect();
        let (report, shown) = spec.induct(&statements, &["--theorems"]);

        for (at, theorem) in theorems.iter().enumerate() {
            let result =
                report["theorems"][at]["result"].as_str().unwrap_or_else(|| panic!("{shown}"));
            let right = if theorem.is_true { "holds" } else { "refuted" };
            assert!(
                result == right || (result == "skipped" && !theorem.is_decidable),
                "{}\n{shown}",
                theorem.text
            );
            results.push(result.to_owned());
        }
    }

    let count = |wanted: &str| results.iter().filter(|result| *result == wanted).count();
    assert!(
        count("holds") > 60 && count("refuted") > 60,
        "{} hold, {} are refuted",
        count("holds"),
        count("refuted")
    );
}
