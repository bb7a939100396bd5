//! On generated specs, the optimisations and the number of workers change no answer, error or
//! trace.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::harness::Folder;

/// Writes random formulas over a set of messages, a set of numbers, a function and a number.
struct Writer {
    random: fastrand::Rng,
    numbers: Vec<String>,
    messages: Vec<String>,
    names: usize,
}

const NUMBER: &[&str] = &["0", "1", "2", "x", "f[0]", "f[1]", "#", "#", "#", "@.n", "@.n", "@.n"];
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
const TEST: &[&str] = &[
    "<N> = <N>",
    "<N> < <N>",
    "<N> # <N>",
    "@.t = \"a\"",
    "@.t = \"b\"",
    "<N> \\in u",
    "<R> \\in sent",
    "(@.t = \"a\" \\/ @.k = <N>)",
];
const DEEP_TEST: &[&str] = &[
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
const NUMBERS: &[&str] =
    &["u", "(0..1)", "{<N>, <N>}", "(0..<N>)", "(u \\ {<N>})", "{e.n : e \\in sent}"];
const MESSAGES: &[&str] =
    &["sent", "{<m> \\in sent : <B>}", "{<m> \\in sent : <B>}", "(sent \\cup {<R>})"];
const RECORD: &[&str] = &["[t |-> \"a\", n |-> <N>]", "[t |-> \"b\", n |-> <N>, k |-> <N> % 2]"];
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
const ACTION: &[&str] = &[
    "<B> /\\ <C>",
    "\\E <i> \\in 0..2 : <B> /\\ <C>",
    "\\E <m> \\in sent : <B> /\\ <C>",
    "\\E <i> \\in 0..1 : <C> /\\ (<B>)'",
    "LET <l> IN <C>",
];

impl Writer {
    fn one_of(&mut self, templates: &[&str], depth: usize) -> String {
        let usable = |template: &&&str| {
            !(self.messages.is_empty() && template.contains('@')
                || self.numbers.is_empty() && **template == "#")
        };
        let usable: Vec<&str> = templates.iter().filter(usable).copied().collect();
        let template = usable[self.random.usize(..usable.len())];
        self.fill(template, depth)
    }

    /// `<i>`, `<m>` and `<l>` bind a name, which holds from the next `:` or IN on.
    fn fill(&mut self, template: &str, depth: usize) -> String {
        if template == "#" {
            return self.random.choice(&self.numbers).unwrap().clone();
        }

        let outer = (self.numbers.len(), self.messages.len());
        let less = depth.saturating_sub(1);
        let message = self.random.choice(&self.messages).cloned().unwrap_or_default();
        let mut text = String::new();
        let mut rest = &*template.replace('@', &message);
        let mut bound = Vec::<(char, String)>::new();
        while let Some(at) = rest
            .as_bytes()
            .windows(3)
            .position(|three| three[0] == b'<' && three[2] == b'>')
        {
            text += &rest[..at];
            if rest[..at].contains(" : ") || rest[..at].contains(" IN ") {
                bound.iter().for_each(|(kind, name)| {
                    if *kind == 'm' {
                        &mut self.messages
                    } else {
                        &mut self.numbers
                    }
                    .push(name.clone())
                });
            }

            let deep = depth > 0 && self.random.u8(..4) > 0;
            text += &match char::from(rest.as_bytes()[at + 1]) {
                'N' => {
                    self.one_of(if deep && depth > 1 { DEEP_NUMBER } else { NUMBER }, less.min(1))
                }
                'B' => self.one_of(if deep { DEEP_TEST } else { TEST }, less),
                'S' => self.one_of(NUMBERS, less),
                'M' => self.one_of(MESSAGES, less),
                'R' => self.one_of(RECORD, less),
                'C' => CHANGES.map(|changes| self.one_of(changes, less)).join(" /\\ "),
                kind => bound
                    .iter()
                    .find(|known| known.0 == kind)
                    .map(|known| known.1.clone())
                    .unwrap_or_else(|| {
                        self.names += 1;
                        bound.push((kind, format!("{kind}{}", self.names)));
                        bound[bound.len() - 1].1.clone()
                            + &if kind == 'l' {
                                self.fill(" == <N>", 2)
                            } else {
                                String::new()
                            }
                    }),
            };
            rest = &rest[at + 3..];
        }

        self.numbers.truncate(outer.0);
        self.messages.truncate(outer.1);
        text + rest
    }
}

pub fn spec(seed: u64) -> Folder {
    let mut writer = Writer {
        random: fastrand::Rng::with_seed(seed),
        numbers: Vec::new(),
        messages: Vec::new(),
        names: 0,
    };
    let actions: Vec<String> =
        (0..4).map(|at| format!("A{at} == {}", writer.one_of(ACTION, 3))).collect();
    let body = format!(
        r#"EXTENDS Integers, FiniteSets
VARIABLES sent, u, f, x
vars == <<sent, u, f, x>>
Clip(n) == IF n > 2 THEN 2 ELSE n
RECURSIVE Seen(_)
Seen(n) == IF n = 0 \/ \E e \in sent : e.n = n THEN n ELSE Seen(n - 1)
Init == sent = {{}} /\ u = {{}} /\ f = [i \in 0..1 |-> i] /\ x = 0
{}
Send == \E n \in 0..2 : sent' = sent \cup {{[t |-> "a", n |-> n]}} /\ UNCHANGED <<u, f, x>>
Spec == Init /\ [][A0 \/ A1 \/ A2 \/ A3 \/ Send]_vars /\ WF_vars(A0)
Small == Cardinality(sent) < 4
Probe == {}
Inv == {}
Steps == [][{}]_vars
Live == {}"#,
        actions.join("\n"),
        writer.fill("<B> \\/ <B>", 3),
        writer.fill("\\A <m> \\in sent : <B> \\/ <B> \\/ x + f[0] + Cardinality(u) < 4", 3),
        writer.fill("<B> \\/ (<B>)' \\/ ENABLED A1 \\/ Send \\/ A2", 2),
        writer.fill("(<B>) ~> (<B> \\/ ~ENABLED <<A0>>_vars)", 2),
    );

    let checks = writer
        .random
        .choice([
            "",
            "INVARIANT Inv",
            "INVARIANT Inv",
            "CONSTRAINT Probe",
            "PROPERTY Steps",
            "PROPERTY Live",
        ])
        .unwrap();

    Folder::new()
        .module("M", &body)
        .file("M.cfg", format!("SPECIFICATION Spec CONSTRAINT Small {checks}"))
}

fn answer(folder: &Folder, mode: &[&str]) -> serde_json::Value {
    let output = folder.run(&[&["eval", "M", "--json"], mode].concat());
    assert!(output.code < 150, "{}", output.text());
    let mut report = output.json();
    // A search that stops early has got as far as its last batch.
    for count in ["distinct", "generated", "depth"].into_iter().filter(|_| output.code != 0) {
        report[count].take();
    }
    report
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::with_cases(40) })]

    #[test]
    fn optimised_and_plain_evaluation_agree(seed: u64) {
        let folder = spec(seed);
        let text = std::fs::read_to_string(folder.path().join("M.tla")).unwrap();
        prop_assert_eq!(answer(&folder, &["--workers", "1"]), answer(&folder, &["--workers", "1", "--plain"]), "{}", text);
    }

    #[test]
    fn one_worker_and_several_agree(seed: u64) {
        let folder = spec(!seed);
        let text = std::fs::read_to_string(folder.path().join("M.tla")).unwrap();
        prop_assert_eq!(answer(&folder, &["--workers", "1"]), answer(&folder, &["--workers", "3"]), "{}", text);
    }
}
