//! On generated specs, the optimisations and the number of workers change no answer, error or
//! trace.

use proptest::prelude::*;
use serde_json::Value as Json;

use crate::harness::{Folder, fixed_cases};

proptest! {
    // A smaller seed gives no smaller spec, so there is nothing to shrink.
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..fixed_cases(40) })]

    #[test]
    fn optimised_and_plain_evaluation_agree(seed: u64) {
        let folder = spec(seed);

        let optimised = answer(&folder, &["--workers", "1"]);
        let plain = answer(&folder, &["--workers", "1", "--plain"]);

        prop_assert_eq!(optimised, plain, "{}", folder.read("M.tla"));
    }

    #[test]
    fn one_worker_and_several_agree(seed: u64) {
        // The complement gives this test other specs than the one above.
        let folder = spec(!seed);

        let one = answer(&folder, &["--workers", "1"]);
        let several = answer(&folder, &["--workers", "3"]);

        prop_assert_eq!(one, several, "{}", folder.read("M.tla"));
    }
}

/// The part of the report on `M` that must not depend on the options in `mode`.
fn answer(folder: &Folder, mode: &[&str]) -> Json {
    let output = folder.run(&[&["eval", "M", "--json"], mode].concat());
    assert!(output.code < 150, "{}", output.text());

    // A search that stops early has got as far as its last batch.
    let mut report = output.json();
    if output.code != 0 {
        for count in ["distinct", "generated", "depth"] {
            report[count].take();
        }
    }
    report
}

/// A folder with a random spec `M` and its configuration, which depend on the seed alone.
///
/// The variables are a set of messages `sent`, a set of numbers `u`, a function `f` and a number
/// `x`.
pub fn spec(seed: u64) -> Folder {
    let mut generator = Generator::new(seed);
    let actions: Vec<String> =
        (0..4).map(|at| format!("A{at} == {}", generator.one_of(ACTION, 3))).collect();
    let actions = actions.join("\n");
    let probe = generator.fill("<B> \\/ <B>", 3);
    let invariant =
        generator.fill("\\A <m> \\in sent : <B> \\/ <B> \\/ x + f[0] + Cardinality(u) < 4", 3);
    let step = generator.fill("<B> \\/ (<B>)' \\/ ENABLED A1 \\/ Send \\/ A2", 2);
    let liveness = generator.fill("(<B>) ~> (<B> \\/ ~ENABLED <<A0>>_vars)", 2);
    let checks = generator.random.choice(CHECKS).unwrap();

    let body = format!(
        r#"EXTENDS Integers, FiniteSets
VARIABLES sent, u, f, x
vars == <<sent, u, f, x>>
Clip(n) == IF n > 2 THEN 2 ELSE n
RECURSIVE Seen(_)
Seen(n) == IF n = 0 \/ \E e \in sent : e.n = n THEN n ELSE Seen(n - 1)
Init == sent = {{}} /\ u = {{}} /\ f = [i \in 0..1 |-> i] /\ x = 0
{actions}
Send == \E n \in 0..2 : sent' = sent \cup {{[t |-> "a", n |-> n]}} /\ UNCHANGED <<u, f, x>>
Spec == Init /\ [][A0 \/ A1 \/ A2 \/ A3 \/ Send]_vars /\ WF_vars(A0)
Small == Cardinality(sent) < 4
Probe == {probe}
Inv == {invariant}
Steps == [][{step}]_vars
Live == {liveness}"#
    );
    Folder::new()
        .module("M", &body)
        .file("M.cfg", format!("SPECIFICATION Spec CONSTRAINT Small {checks}"))
}

/// Writes random formulas by filling the holes of templates.
///
/// | Hole | Becomes |
/// | --- | --- |
/// | `<N>`, `<B>` | A number, a Boolean |
/// | `<R>` | A message, which is a record |
/// | `<S>`, `<M>` | A set of numbers, a set of messages |
/// | `<C>` | A conjunction that gives each variable its next value |
/// | `<i>`, `<m>` | A new name for a number or a message, in scope from the next `:` on |
/// | `<l>` | A new name for a number with its definition, in scope from the next `IN` on |
/// | `@` | The name of a message in scope, the same throughout the template |
/// | `#`, as a whole template | The name of a number in scope |
struct Generator {
    random: fastrand::Rng,
    /// The names in scope that stand for numbers.
    numbers: Vec<String>,
    /// The names in scope that stand for messages.
    messages: Vec<String>,
    /// How many names have been made. Each has its number in it, so none is used twice.
    names_made: usize,
}

/// A name that a template binds.
struct Binding {
    /// The letter of its hole: `i`, `m` or `l`.
    letter: char,
    name: String,
}

impl Generator {
    fn new(seed: u64) -> Generator {
        Generator {
            random: fastrand::Rng::with_seed(seed),
            numbers: Vec::new(),
            messages: Vec::new(),
            names_made: 0,
        }
    }

    /// Fills one of the templates, among those that the names in scope allow.
    fn one_of(&mut self, templates: &[&str], depth: usize) -> String {
        let usable: Vec<&str> =
            templates.iter().copied().filter(|template| self.can_fill(template)).collect();
        let template = usable[self.random.usize(..usable.len())];
        self.fill(template, depth)
    }

    fn can_fill(&self, template: &str) -> bool {
        let lacks_message = template.contains('@') && self.messages.is_empty();
        let lacks_number = template == "#" && self.numbers.is_empty();
        !lacks_message && !lacks_number
    }

    /// Fills the holes of a template from left to right. `depth` limits how far the formulas in
    /// them nest.
    fn fill(&mut self, template: &str, depth: usize) -> String {
        if template == "#" {
            return self.random.choice(&self.numbers).unwrap().clone();
        }

        let message = self.random.choice(&self.messages).cloned().unwrap_or_default();
        let template = template.replace('@', &message);
        let outer_numbers = self.numbers.len();
        let outer_messages = self.messages.len();

        let mut text = String::new();
        let mut rest = template.as_str();
        let mut bindings = Vec::new();
        while let Some((before, letter, after)) = split_at_hole(rest) {
            if before.contains(" : ") || before.contains(" IN ") {
                self.bring_into_scope(&bindings);
            }
            text += before;
            text += &self.fill_hole(letter, depth, &mut bindings);
            rest = after;
        }

        // The template's own names go out of scope.
        self.numbers.truncate(outer_numbers);
        self.messages.truncate(outer_messages);
        text + rest
    }

    fn fill_hole(&mut self, letter: char, depth: usize, bindings: &mut Vec<Binding>) -> String {
        let nests = depth > 0 && self.random.u8(..4) > 0;
        let below = depth.saturating_sub(1);
        match letter {
            'N' if nests && depth > 1 => self.one_of(DEEP_NUMBER, below.min(1)),
            'N' => self.one_of(NUMBER, below.min(1)),
            'B' if nests => self.one_of(DEEP_BOOLEAN, below),
            'B' => self.one_of(BOOLEAN, below),
            'S' => self.one_of(NUMBERS, below),
            'M' => self.one_of(MESSAGES, below),
            'R' => self.one_of(RECORD, below),
            'C' => CHANGES.map(|changes| self.one_of(changes, below)).join(" /\\ "),
            _ => self.bind(letter, bindings),
        }
    }

    /// The text for `<i>`, `<m>` or `<l>`. A letter that comes again in a template is the same
    /// name.
    fn bind(&mut self, letter: char, bindings: &mut Vec<Binding>) -> String {
        if let Some(known) = bindings.iter().find(|known| known.letter == letter) {
            return known.name.clone();
        }

        self.names_made += 1;
        let name = format!("{letter}{}", self.names_made);
        bindings.push(Binding { letter, name: name.clone() });
        if letter == 'l' {
            name + &self.fill(" == <N>", 2)
        } else {
            name
        }
    }

    fn bring_into_scope(&mut self, bindings: &[Binding]) {
        for Binding { letter, name } in bindings {
            match letter {
                'm' => self.messages.push(name.clone()),
                _ => self.numbers.push(name.clone()),
            }
        }
    }
}

/// The text before the first hole such as `<N>`, the hole's letter, and the text after it.
fn split_at_hole(template: &str) -> Option<(&str, char, &str)> {
    let bytes = template.as_bytes();
    let at = bytes.windows(3).position(|window| matches!(window, [b'<', _, b'>']))?;
    Some((&template[..at], char::from(bytes[at + 1]), &template[at + 3..]))
}

// In these tables, an entry that is repeated is drawn more often.

/// Numbers with no hole to fill.
const NUMBER: &[&str] = &["0", "1", "2", "x", "f[0]", "f[1]", "#", "#", "#", "@.n", "@.n", "@.n"];

/// Numbers that are made of other formulas.
const DEEP_NUMBER: &[&str] = &[
    "((<N> + <N>) % 3)",
    "f[<N> % 2]",
    "(IF <B> THEN <N> ELSE <N>)",
    "(Cardinality(<M>) % 3)",
    "(CHOOSE <i> \\in <S> \\cup {2} : <i> = 2 \\/ <B>)",
    "(LET <l> IN <N>)",
    "Clip(<N> + <N>)",
    "Seen(<N>)",
];

/// Booleans with no hole for a Boolean. Only a message of type "b" has the field `k`.
const BOOLEAN: &[&str] = &[
    "<N> = <N>",
    "<N> < <N>",
    "<N> # <N>",
    "@.t = \"a\"",
    "@.t = \"b\"",
    "<N> \\in u",
    "<R> \\in sent",
    "(@.t = \"a\" \\/ @.k = <N>)",
];

/// Booleans with connectives, quantifiers and sets.
const DEEP_BOOLEAN: &[&str] = &[
    "(<B> /\\ <B>)",
    "(<B> \\/ <B>)",
    "(<B> => <B>)",
    "~(<B>)",
    "(\\E <m> \\in sent : <B> /\\ <B>)",
    "(\\A <m> \\in sent : <B> => <B>)",
    "(\\A <m> \\in <M> : <B>)",
    "(\\E <i> \\in <S> : <B>)",
    "(\\A <i> \\in u : <B>)",
    "(\\E <m> \\in sent, <i> \\in 0..1 : <B> /\\ <B>)",
    "(LET <l> IN <B> /\\ <B>)",
    "(<M> = {})",
    "(u \\subseteq 0..1)",
];

/// Sets of numbers.
const NUMBERS: &[&str] =
    &["u", "(0..1)", "{<N>, <N>}", "(0..<N>)", "(u \\ {<N>})", "{e.n : e \\in sent}"];

/// Sets of messages.
const MESSAGES: &[&str] =
    &["sent", "{<m> \\in sent : <B>}", "{<m> \\in sent : <B>}", "(sent \\cup {<R>})"];

/// The two types of message.
const RECORD: &[&str] = &["[t |-> \"a\", n |-> <N>]", "[t |-> \"b\", n |-> <N>, k |-> <N> % 2]"];

/// For each variable, the ways to give it its next value.
const CHANGES: [&[&str]; 4] = [
    &[
        "sent' = sent \\cup {<R>}",
        "sent' = sent \\cup {<R>}",
        "sent' = (sent \\ {<R>}) \\cup {<R>}",
        "sent' = <M>",
        "UNCHANGED sent",
    ],
    &["u' = u \\cup {<N> % 2}", "u' = u \\ {<N>}", "UNCHANGED u", "u' = u"],
    &["f' = [f EXCEPT ![<N> % 2] = <N> % 2]", "UNCHANGED f", "UNCHANGED f"],
    &[
        "x' = <N>",
        "x' \\in <S>",
        "UNCHANGED x",
        "UNCHANGED x",
        "x' = f'[0]",
        "x' = Cardinality(sent') % 3",
    ],
];

/// The bodies of the actions `A0` to `A3`.
const ACTION: &[&str] = &[
    "<B> /\\ <C>",
    "\\E <i> \\in 0..2 : <B> /\\ <C>",
    "\\E <m> \\in sent : <B> /\\ <C>",
    "\\E <i> \\in 0..1 : <C> /\\ (<B>)'",
    "LET <l> IN <C>",
];

/// How the configuration ends.
const CHECKS: [&str; 6] =
    ["", "INVARIANT Inv", "INVARIANT Inv", "CONSTRAINT Probe", "PROPERTY Steps", "PROPERTY Live"];
