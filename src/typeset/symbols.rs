//! How each symbol is written in ASCII, in Unicode and in LaTeX. A symbol with no row is the same
//! in all three.

use std::sync::LazyLock;

/// The three spellings of one symbol.
pub struct Symbol {
    pub ascii: &'static str,
    pub unicode: &'static str,
    pub latex: &'static str,
}

/// Triples of the canonical ASCII spelling, Unicode and LaTeX. TLC's parser takes no Unicode for
/// `\AA` and `\EE`.
const TABLE: &str = r"
    == ≜ \triangleq               /\ ∧ \land                    \/ ∨ \lor
    ~ ¬ \lnot                     => ⇒ \Rightarrow              <=> ≡ \equiv
    \A ∀ \forall                  \E ∃ \exists                  \AA \AA \tlaAA
    \EE \EE \tlaEE                [] □ \square                  <> ◇ \lozenge
    ~> ↝ \rightsquigarrow         -+-> ⇸ \tlawhile              << ⟨ \langle
    >> ⟩ \rangle                  -> → \rightarrow              <- ← \leftarrow
    |-> ↦ \mapsto                 # ≠ \neq                      =< ≤ \leq
    >= ≥ \geq                     \in ∈ \in                     \notin ∉ \notin
    \X × \times                   \cap ∩ \cap                   \cup ∪ \cup
    \o ∘ \circ                    \ \ \setminus                 \oplus ⊕ \oplus
    \ominus ⊖ \ominus             \odot ⊙ \odot                 \oslash ⊘ \oslash
    \otimes ⊗ \otimes             \approx ≈ \approx             \asymp ≍ \asymp
    \bullet ● \bullet             \bigcirc ◯ \bigcirc           \cdot ⋅ \cdot
    \cong ≅ \cong                 \div ÷ \div                   \doteq ≐ \doteq
    \gg ≫ \gg                     \ll ≪ \ll                     \prec ≺ \prec
    \preceq ⪯ \preceq             \succ ≻ \succ                 \succeq ⪰ \succeq
    \propto ∝ \propto             \sim ∼ \sim                   \simeq ≃ \simeq
    \sqcap ⊓ \sqcap               \sqcup ⊔ \sqcup               \star ⋆ \star
    \subset ⊂ \subset             \supset ⊃ \supset             \uplus ⊎ \uplus
    \wr ≀ \wr                     |- ⊢ \vdash                   -| ⊣ \dashv
    |= ⊨ \models                  || ‖ \|                       ... … \ldots
    .. ‥ ..                       := ≔ :=                       ::= ⩴ ::=
    :: ∷ ::                       =| ⫤ =|                       !! ‼ !!
    ?? ⁇ ??                       ^+ ⁺ \tlaplusmark             { { \{
    } } \}                        \subseteq ⊆ \subseteq         \supseteq ⊇ \supseteq
    \sqsubset ⊏ \tlasqsubset      \sqsupset ⊐ \tlasqsupset      \sqsubseteq ⊑ \sqsubseteq
    \sqsupseteq ⊒ \sqsupseteq
";

/// Pairs of another macro for a symbol, as tla2tex or an author writes it, and the symbol.
const ALIASES: &str = r"
    defeq ==              wedge /\              vee \/                neg ~
    implies =>            iff <=>               Leftrightarrow <=>    A \A
    E \E                  AA \AA                EE \EE                Box []
    Diamond <>            leadsto ~>            whileop -+->          to ->
    gets <-               ne #                  le =<                 ge >=
    backslash \           dots ...              dotdot ..             coloncolon ::
    colon :               eqdash =|             ltcolon <:            colongt :>
    pp ++                 mm --                 stst **               slsl //
    ct ^                  p@barbar ||           bang !                mid |
    lbrace {              rbrace }              sqsubset \sqsubset    sqsupset \sqsupset
    prime '               % %                   # #                   $ $
    & &                   _ _
";

static SYMBOLS: LazyLock<Vec<Symbol>> = LazyLock::new(|| {
    let words: Vec<&str> = TABLE.split_whitespace().collect();
    words
        .chunks_exact(3)
        .map(|row| Symbol { ascii: row[0], unicode: row[1], latex: row[2] })
        .collect()
});

/// The symbol with this canonical spelling.
pub fn by_ascii(ascii: &str) -> Option<&'static Symbol> {
    SYMBOLS.iter().find(|symbol| symbol.ascii == ascii)
}

/// The ASCII for a macro, named without its backslash.
pub fn by_macro(name: &str) -> Option<&'static str> {
    let own = SYMBOLS.iter().find(|symbol| symbol.latex.strip_prefix('\\') == Some(name));
    if let Some(symbol) = own {
        return Some(symbol.ascii);
    }

    let mut words = ALIASES.split_whitespace();
    while let (Some(alias), Some(ascii)) = (words.next(), words.next()) {
        if alias == name {
            return Some(ascii);
        }
    }
    None
}
