//! `induct` against listing every state, on generated specs. Each piece of TLA+ has its meaning
//! beside it in Rust.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value as Json;

use crate::harness::{Folder, warning_codes};

/// The values of the two variables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    a: i64,
    b: i64,
}

/// A meaning of the CHOOSE in `Any(n)`, which is 0 or `n % 3`: its value for each remainder.
#[derive(Clone, Copy)]
struct Choice([i64; 3]);

/// Every meaning of the CHOOSE.
const CHOICES: [Choice; 4] =
    [Choice([0, 0, 0]), Choice([0, 1, 0]), Choice([0, 0, 2]), Choice([0, 1, 2])];

impl Choice {
    /// The value of `Any(number)`.
    fn any(self, number: i64) -> i64 {
        self.0[number.rem_euclid(3) as usize]
    }
}

/// A state predicate, in TLA+ and in Rust.
#[derive(Clone, Copy)]
struct Predicate {
    text: &'static str,
    meaning: fn(State, Choice) -> bool,
}

const fn predicate(text: &'static str, meaning: fn(State, Choice) -> bool) -> Predicate {
    Predicate { text, meaning }
}

impl Predicate {
    fn holds(self, state: State, choice: Choice) -> bool {
        (self.meaning)(state, choice)
    }
}

/// An action, in TLA+ and in Rust.
#[derive(Clone, Copy)]
struct Action {
    text: &'static str,
    meaning: fn(State, State, Choice) -> bool,
}

const fn action(text: &'static str, meaning: fn(State, State, Choice) -> bool) -> Action {
    Action { text, meaning }
}

impl Action {
    fn allows(self, from: State, to: State, choice: Choice) -> bool {
        (self.meaning)(from, to, choice)
    }
}

/// The body of `TypeOK`.
const TYPE: Predicate = predicate(r"a \in 0..2 /\ b \in 0..1", |s, _| {
    (0..=2).contains(&s.a) && (0..=1).contains(&s.b)
});

const TRUE: Predicate = predicate("TRUE", |_, _| true);

const PREDICATES: [Predicate; 11] = [
    predicate("TypeOK", TYPE.meaning),
    TRUE,
    predicate("a = 0", |s, _| s.a == 0),
    predicate("a < 2", |s, _| s.a < 2),
    predicate("a < 4", |s, _| s.a < 4),
    predicate("a > 2", |s, _| s.a > 2),
    predicate("b = 0", |s, _| s.b == 0),
    predicate("b <= a", |s, _| s.b <= s.a),
    predicate("a + b # 2", |s, _| s.a + s.b != 2),
    predicate("a = 1 => b = 1", |s, _| s.a != 1 || s.b == 1),
    predicate("Any(a) <= b", |s, choice| choice.any(s.a) <= s.b),
];

/// Actions from `s` to `t`. Each gives both variables a value, though not always one of the type.
const ACTIONS: [Action; 8] = [
    action(r"a' = (a + 1) % 3 /\ b' = b", |s, t, _| {
        t.a == (s.a + 1).rem_euclid(3) && t.b == s.b
    }),
    action(r"a < 3 /\ a' = a + 1 /\ b' = b", |s, t, _| {
        s.a < 3 && t.a == s.a + 1 && t.b == s.b
    }),
    action(r"b' = 1 - b /\ UNCHANGED a", |s, t, _| t.b == 1 - s.b && t.a == s.a),
    action(r"a' = b /\ b' = 0", |s, t, _| t.a == s.b && t.b == 0),
    action(r"a' \in 0..2 /\ a' > a /\ b' = 1", |s, t, _| {
        (0..=2).contains(&t.a) && t.a > s.a && t.b == 1
    }),
    action(r"a' = 0 /\ b' \in {b, a}", |s, t, _| t.a == 0 && (t.b == s.b || t.b == s.a)),
    action(r"a' = Any(a + 1) /\ b' = b", |s, t, choice| {
        t.a == choice.any(s.a + 1) && t.b == s.b
    }),
    action(r"UNCHANGED <<a, b>>", |s, t, _| s == t),
];

/// Actions that assign in an unusual way, or leave a variable open.
const ODD_ACTIONS: [Action; 7] = [
    action(r"a + 1 = a' /\ b = b'", |s, t, _| t.a == s.a + 1 && t.b == s.b),
    action(r"a' = 0", |_, t, _| t.a == 0),
    action(r"a' > a /\ b' = b", |s, t, _| t.a > s.a && t.b == s.b),
    action(r"a' + b' = a + b", |s, t, _| t.a + t.b == s.a + s.b),
    action(r"TypeOK' /\ a' < a", |s, t, choice| TYPE.holds(t, choice) && t.a < s.a),
    action(r"[a' = 0 /\ b' = 0]_a", |s, t, _| (t.a == 0 && t.b == 0) || t.a == s.a),
    action(r"<<a' = 0 /\ b' = b>>_a", |s, t, _| t.a == 0 && t.b == s.b && t.a != s.a),
];

/// Subscripts, each with the action that leaves it unchanged as its meaning.
const SUBSCRIPTS: [Action; 6] = [
    action("<<a, b>>", |s, t, _| s == t),
    action("<<b, <<a>>>>", |s, t, _| s == t),
    action("[one |-> a, other |-> b]", |s, t, _| s == t),
    action("a", |s, t, _| s.a == t.a),
    action("<<b>>", |s, t, _| s.b == t.b),
    action("(a + b)", |s, t, _| s.a + s.b == t.a + t.b),
];

/// The states of the type, and a wide margin around them.
fn states() -> impl Iterator<Item = State> {
    (-3..=5).flat_map(|a| (-3..=5).map(move |b| State { a, b }))
}

/// The states that satisfy `TypeOK`, which has no CHOOSE.
fn typed_states() -> impl Iterator<Item = State> {
    states().filter(|&state| TYPE.holds(state, CHOICES[0]))
}

fn one_of<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

/// Two guarded actions, from the states of the type that satisfy a predicate.
struct Spec {
    start: Predicate,
    /// `First` and `Second`.
    actions: [GuardedAction; 2],
}

#[derive(Clone, Copy)]
struct GuardedAction {
    guard: Predicate,
    action: Action,
}

impl GuardedAction {
    fn random(random: &mut Rng) -> GuardedAction {
        let guard = one_of(random, &PREDICATES);
        let action = one_of(random, &ACTIONS);
        GuardedAction { guard, action }
    }

    fn text(self) -> String {
        format!(r"({}) /\ {}", self.guard.text, self.action.text)
    }

    fn allows(self, from: State, to: State, choice: Choice) -> bool {
        self.guard.holds(from, choice) && self.action.allows(from, to, choice)
    }
}

impl Spec {
    fn random(random: &mut Rng) -> Spec {
        let start = one_of(random, &PREDICATES);
        let actions = [GuardedAction::random(random), GuardedAction::random(random)];
        Spec { start, actions }
    }

    /// Runs `induct` on the spec with `more` at its end. Gives the report, and the spec and report
    /// as text for a failure to show.
    fn induct(&self, more: &str, args: &[&str]) -> (Json, String) {
        let [first, second] = self.actions.map(GuardedAction::text);
        let text = format!(
            "EXTENDS Integers\nVARIABLES a, b\nAny(n) == CHOOSE k \\in {{0, n % 3}} : TRUE\n\
             TypeOK == {}\nInit == TypeOK /\\ ({})\nFirst == {first}\nSecond == {second}\n\
             Next == First \\/ Second\n{more}",
            TYPE.text, self.start.text
        );

        let command =
            [&["induct", "M", "--json", "--choose-any", "Any", "--workers", "1"], args].concat();
        let report = Folder::new().module("M", &text).run(&command).json();

        let shown = format!("{text}\n{report:#}");
        (report, shown)
    }

    fn initial_states(&self, choice: Choice) -> impl Iterator<Item = State> {
        typed_states().filter(move |&state| self.start.holds(state, choice))
    }

    /// Whether `Next` allows a step.
    fn allows(&self, from: State, to: State, choice: Choice) -> bool {
        self.actions.iter().any(|action| action.allows(from, to, choice))
    }

    /// The states of `Init /\ [][Next]_subscript /\ []always`.
    fn reachable(&self, subscript: Action, always: Predicate, choice: Choice) -> BTreeSet<State> {
        let mut found = BTreeSet::new();
        let mut pending: Vec<State> = self.initial_states(choice).collect();
        while let Some(from) = pending.pop() {
            if always.holds(from, choice) && found.insert(from) {
                let is_successor = |&to: &State| {
                    self.allows(from, to, choice) || subscript.allows(from, to, choice)
                };
                pending.extend(states().filter(is_successor));
            }
        }
        found
    }

    /// Which of `Init`, `First` and `Second` can lead to a state outside `TypeOK /\ invariant`. The
    /// actions start inside it.
    fn broken_by(&self, invariant: Predicate) -> Vec<&'static str> {
        let mut names = Vec::new();

        let starts_outside = |choice: Choice| {
            self.initial_states(choice).any(|state| !is_inside(invariant, state, choice))
        };
        if CHOICES.into_iter().any(starts_outside) {
            names.push("Init");
        }

        for (action, name) in self.actions.into_iter().zip(["First", "Second"]) {
            let leads_outside = |(from, choice): (State, Choice)| {
                states()
                    .any(|to| action.allows(from, to, choice) && !is_inside(invariant, to, choice))
            };
            if states_inside(invariant).any(leads_outside) {
                names.push(name);
            }
        }
        names
    }
}

/// Whether a state satisfies `TypeOK /\ invariant`.
fn is_inside(invariant: Predicate, state: State, choice: Choice) -> bool {
    TYPE.holds(state, choice) && invariant.holds(state, choice)
}

/// Each state and meaning of the CHOOSE that together satisfy `TypeOK /\ invariant`.
fn states_inside(invariant: Predicate) -> impl Iterator<Item = (State, Choice)> {
    CHOICES
        .into_iter()
        .flat_map(|choice| states().map(move |state| (state, choice)))
        .filter(move |&(state, choice)| is_inside(invariant, state, choice))
}

#[test]
fn an_action_breaks_an_invariant_exactly_if_some_step_does() {
    let mut random = Rng::with_seed(1);
    let mut inductive = 0;
    for _ in 0..60 {
        let spec = Spec::random(&mut random);
        let invariant = one_of(&mut random, &PREDICATES);
        let goal = one_of(&mut random, &PREDICATES);

        let definitions = format!("Inv == {}\nGoal == {}", invariant.text, goal.text);
        let (report, shown) = spec.induct(&definitions, &["--inv", "Inv", "--implies", "Goal"]);

        let broken_by = spec.broken_by(invariant);
        let implies = states_inside(invariant).all(|(state, choice)| goal.holds(state, choice));
        assert_eq!(report["broken_by"], Json::from(broken_by.clone()), "{shown}");
        assert_eq!(report["implies"], implies, "{shown}");

        let warnings = warning_codes(&report);
        let has_start =
            CHOICES.into_iter().any(|choice| spec.initial_states(choice).next().is_some());
        let is_vacuous = states_inside(invariant).next().is_none();
        assert_eq!(warnings.contains(&"no-states"), !has_start, "{shown}");
        assert_eq!(warnings.contains(&"vacuous-invariant"), is_vacuous, "{shown}");

        inductive += usize::from(broken_by.is_empty());
    }

    // Both answers must be common, or the test shows little.
    assert!((10..50).contains(&inductive), "{inductive} are inductive");
}

/// The statement of a theorem, with the right answer.
struct Theorem {
    text: String,
    is_true: bool,
    /// Whether `induct` has what it needs to answer. If not, it may skip the theorem.
    is_decidable: bool,
}

/// A random theorem of the form `TypeOK /\ before /\ action => after'`.
fn theorem_about_a_step(random: &mut Rng) -> Theorem {
    let is_usual = random.u8(..3) == 0;
    let action = one_of(random, if is_usual { &ACTIONS } else { &ODD_ACTIONS });
    let before = one_of(random, &PREDICATES);
    let after = one_of(random, &PREDICATES);

    let is_true = CHOICES.into_iter().all(|choice| {
        let every_step_ends_well = |from: State| {
            states().all(|to| !action.allows(from, to, choice) || after.holds(to, choice))
        };
        typed_states()
            .filter(|&from| before.holds(from, choice))
            .all(every_step_ends_well)
    });

    let text = format!(r"TypeOK /\ ({}) /\ {} => ({})'", before.text, action.text, after.text);
    Theorem { text, is_true, is_decidable: is_usual }
}

/// A random theorem of the form `Init /\ [][Next]_subscript => []goal`. Half of them also assume
/// that some predicate always holds.
fn theorem_about_behaviours(random: &mut Rng, spec: &Spec) -> Theorem {
    let subscript = one_of(random, &SUBSCRIPTS);
    let goal = one_of(random, &PREDICATES);
    let (always, conjunct) = if random.bool() {
        let always = one_of(random, &PREDICATES);
        (always, format!(r"/\ []({})", always.text))
    } else {
        (TRUE, String::new())
    };

    let is_true = CHOICES.into_iter().all(|choice| {
        let reachable = spec.reachable(subscript, always, choice);
        reachable.into_iter().all(|state| goal.holds(state, choice))
    });

    let text = format!(r"Init /\ [][Next]_{} {conjunct} => []({})", subscript.text, goal.text);
    Theorem { text, is_true, is_decidable: false }
}

#[test]
fn no_false_theorem_holds_and_no_true_one_is_refuted() {
    let mut random = Rng::with_seed(2);
    let mut held = 0;
    let mut refuted = 0;
    for _ in 0..30 {
        let spec = Spec::random(&mut random);
        let mut theorems: Vec<Theorem> =
            (0..6).map(|_| theorem_about_a_step(&mut random)).collect();
        theorems.extend((0..4).map(|_| theorem_about_behaviours(&mut random, &spec)));

        let statements: String =
            theorems.iter().map(|theorem| format!("THEOREM {}\n", theorem.text)).collect();
        let (report, shown) = spec.induct(&statements, &["--theorems"]);

        for (at, theorem) in theorems.iter().enumerate() {
            let Some(result) = report["theorems"][at]["result"].as_str() else {
                panic!("{shown}");
            };
            let right = if theorem.is_true { "holds" } else { "refuted" };
            let is_rightly_skipped = result == "skipped" && !theorem.is_decidable;
            assert!(result == right || is_rightly_skipped, "{}\n{shown}", theorem.text);

            held += usize::from(result == "holds");
            refuted += usize::from(result == "refuted");
        }
    }

    // Skipping most of the theorems would pass the checks above.
    assert!(held > 60 && refuted > 60, "{held} hold, {refuted} are refuted");
}
