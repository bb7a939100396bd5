//! Round trips of generated modules through each spelling.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::piece::file_pieces;
use super::{Spelling, recover, respell, typeset};
use crate::base::source::{FileId, Sources};
use crate::syntax::parse_module;
use crate::syntax::tokens::Kind;

const INFIX: &str = r"
    => <=> \equiv ~> -+-> = # /= <= =< >= \geq < > \in \notin \X \cup \union \cap \ \o \circ
    (+) \odot \div % ^ * - + .. ... @@ :> <: := ::= || |- -| |= =| !! ?? $ && ## \sqsubset
    \subseteq \land \/ ∧ ≤ ∪ ⇒ ∈
";

const ATOMS: &str = r#"
    x 2bs a_b 12 1.5 \h1F TRUE ℕ r.f f[1]' x^+ x⁺ {} <<>> ⟨1,2⟩ "a\"/\\b" "%$#&_{}~^é"
    I!Op(1) -x ¬x WF_x(A) [][A]_<<x,y>> ◇⟨A⟩_x [x∈S↦x] [S->T] [f\tEXCEPT![1].a=@]
    {x\in{1}:TRUE}
"#;

/// What can stand before an expression.
const HEADS: [&str; 7] = [
    r"\A x\in S : ",
    "∃x∈S: ",
    r"\EE x : ",
    "IF ⟨⟩ THEN 1 ELSE ",
    "LET a ≜ 1 IN ",
    "CASE x -> ",
    "(* <<\n*) ",
];

const RAGGED_LINES: &str = r"/\x /\<<1>>=>/\y /\∀x:∧y ∧x =>x /\/\x";

const LATEX_PARTS: &str = r"
    \@x{ } { \@s{4} \@s{-9} \.{\land} \E \subseteq x , : ( ) ^ _ \mathcal \@y \@w \begin{lcom}{0}
    \end{lcom} é \in \@xx
";

/// Any of the words. In them, `\tE` stands for a space and an `E`.
fn one_of(words: &'static str) -> impl Strategy<Value = String> {
    select(words.split_whitespace().collect::<Vec<_>>()).prop_map(|word| word.replace("\\tE", " E"))
}

/// `head`, then `block` with all its lines moved to where its first starts.
fn hang(head: &str, block: &str) -> String {
    let width = head.rsplit('\n').next().unwrap().chars().count();
    format!("{head}{}", block.replace('\n', &format!("\n{}", " ".repeat(width))))
}

fn comment() -> impl Strategy<Value = String> {
    "[ a-c/\\\\{}%$#&_^~`!?<>=\"é∧漢-]{0,12}"
}

fn expression() -> impl Strategy<Value = String> {
    one_of(ATOMS).prop_recursive(4, 24, 3, |inner| {
        let item = (inner.clone(), prop::option::weighted(0.2, comment()));
        let list = (one_of(r"/\ \/ ∧ ∨"), prop::collection::vec(item, 1..4))
            .prop_map(|(bullet, items)| bulleted(&bullet, &items));

        let spaces = select(&["", " ", "\n  "][..]);
        let infix = (inner.clone(), one_of(INFIX), inner.clone(), spaces).prop_map(
            |(left, symbol, right, space)| {
                let head = format!("{}){space}{symbol} (", hang("(", &left));
                hang(&head, &right) + ")"
            },
        );

        let headed = (select(HEADS.to_vec()), inner).prop_map(|(head, body)| hang(head, &body));
        prop_oneof![3 => list, 2 => infix, 2 => headed]
    })
}

/// A list whose items may each have a comment after them.
fn bulleted(bullet: &str, items: &[(String, Option<String>)]) -> String {
    let mut lines = Vec::new();
    for (item, comment) in items {
        let mut line = hang(&format!("{bullet} "), item);
        if let Some(comment) = comment {
            line += &format!(" (* {comment} *)");
        }
        lines.push(line);
    }
    lines.join("\n")
}

fn module(body: &str) -> String {
    format!(
        "before /\\ {{\n---- MODULE M ----\n{body}\nTHEOREM x\n<1>a. x OBVIOUS\n\
         <1> QED BY <1>a\n====\nafter ∧\n\n"
    )
}

/// The tree, and all that is not in it.
fn content(text: &str) -> (String, Vec<String>) {
    let pieces = file_pieces(text).into_iter();
    let prose = pieces
        .filter(|piece| matches!(piece.kind, Kind::Comment | Kind::Verbatim))
        .map(|piece| piece.text);
    (parse_module(text, FileId::default()).unwrap().shape(), prose.collect())
}

fn check_round_trips(text: &str) {
    let expected = content(text);
    let mut sources = Sources::default();
    let unicode = respell(text, FileId::default(), Spelling::Unicode).unwrap();
    let ascii = respell(&unicode, FileId::default(), Spelling::Ascii).unwrap();
    let file = sources.add("M.tex", &typeset(text, FileId::default()).unwrap());
    let recovered = recover(&mut sources, file, &[]).unwrap().remove(0).text.unwrap();
    for result in [&unicode, &ascii, &recovered] {
        assert!(content(result) == expected, "{text}\nbecame\n{result}");
    }

    let mut symbols = file_pieces(&ascii).into_iter().filter(|piece| piece.kind == Kind::Symbol);
    assert!(symbols.all(|symbol| symbol.text.is_ascii()), "{ascii}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn modules_keep_their_trees_and_comments(body in expression(), remark in comment()) {
        check_round_trips(&module(&format!("{} \\* {remark}", hang("Op(a) == ", &body))));
    }

    /// Here nothing was aligned on purpose, so that lines start in every place between two
    /// bullets.
    #[test]
    fn ragged_lines_keep_their_meaning(
        lines in prop::collection::vec((0..14_usize, one_of(RAGGED_LINES)), 1..5),
    ) {
        let lines: String = lines
            .iter()
            .map(|(indent, line)| format!("\n{}{line}", " ".repeat(*indent)))
            .collect();
        let text = module(&format!("A==/\\ x≠1 => /\\ y{lines}"));
        prop_assume!(parse_module(&text, FileId::default()).is_ok());
        check_round_trips(&text);
    }

    #[test]
    fn broken_latex_is_read_or_refused_at_a_place(
        parts in prop::collection::vec(one_of(LATEX_PARTS), 0..14),
    ) {
        let mut sources = Sources::default();
        let header = r"\@x{}\moduleLeftDash\@xx{ {\MODULE} M}\moduleRightDash\@xx{}";
        let latex = format!("{header}\\@x{{ {} }}\\@x{{}}\\bottombar", parts.join(" "));
        let file = sources.add("M.tex", &latex);

        let Ok(mut modules) = recover(&mut sources, file, &[]) else { return Ok(()) };
        match modules.remove(0).text {
            Ok(text) => {
                prop_assert!(text.contains("MODULE M") && text.trim_end().ends_with("===="))
            }
            Err(error) => prop_assert!(error.span().is_some()),
        }
    }
}
