//! The operator symbols of TLA+: one canonical spelling for each, and how tightly it binds.

/// An operator symbol with its precedence, which is a range. Two operators whose ranges overlap
/// cannot meet without parentheses, unless they are the same one and it is associative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator<'t> {
    /// The canonical spelling.
    pub name: &'t str,
    low: u8,
    high: u8,
    /// Whether `a + b + c` is allowed, and means `(a + b) + c`.
    associative: bool,
}

/// Which of two operators gets the operand between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Left,
    Right,
    /// Neither: the text needs parentheses.
    Conflict,
}

impl Operator<'_> {
    /// Which operator gets `b` in `a self b right c`.
    pub fn against(self, right: Operator) -> Binding {
        if self.low > right.high || (self.associative && self.name == right.name) {
            Binding::Left
        } else if self.high < right.low {
            Binding::Right
        } else {
            Binding::Conflict
        }
    }
}

/// The prefix operator with this spelling. Any other text keeps its spelling as its name.
pub fn prefix(spelling: &str) -> Operator<'_> {
    let (name, low, high) = match spelling {
        "~" | "\\lnot" | "\\neg" | "¬" => ("~", 4, 4),
        "[]" | "□" => ("[]", 4, 15),
        "<>" | "◇" | "⋄" => ("<>", 4, 15),
        "-" | "-." => ("-.", 12, 12),
        "SUBSET" | "UNION" | "DOMAIN" => (spelling, 10, 13),
        // ENABLED and UNCHANGED.
        _ => (spelling, 4, 15),
    };
    Operator { name, low, high, associative: false }
}

/// The postfix operator with this spelling. Any other text keeps its spelling as its name.
pub fn postfix(spelling: &str) -> Operator<'_> {
    let name = if spelling == "⁺" { "^+" } else { spelling };
    Operator { name, low: 15, high: 15, associative: false }
}

/// The infix operator with this spelling. Any other text keeps its spelling as its name.
pub fn infix(spelling: &str) -> Operator<'_> {
    let name = canonical_infix(spelling);
    let (low, high, associative) = match name {
        "=>" => (1, 1, false),
        "<=>" | "~>" | "-+->" => (2, 2, false),
        "/\\" | "\\/" => (3, 3, true),
        "\\cdot" => (5, 14, true),
        "@@" => (6, 6, true),
        ":>" | "<:" => (7, 7, false),
        "\\" => (8, 8, false),
        "\\cup" | "\\cap" => (8, 8, true),
        ".." | "..." => (9, 9, false),
        "!!" => (9, 13, false),
        "$" | "$$" | "??" | "##" | "\\uplus" | "\\sqcap" | "\\sqcup" => (9, 13, true),
        "\\wr" => (9, 14, false),
        "+" | "++" | "\\oplus" => (10, 10, true),
        "%" => (10, 11, false),
        "%%" | "|" | "||" => (10, 11, true),
        "\\X" => (10, 13, true),
        "-" | "--" | "\\ominus" => (11, 11, true),
        "/" | "//" | "\\div" | "\\oslash" => (13, 13, false),
        "*" | "**" | "&" | "&&" | "\\o" | "\\odot" | "\\otimes" | "\\star" | "\\bigcirc"
        | "\\bullet" => (13, 13, true),
        "^" | "^^" => (14, 14, false),
        // The rest are relations, like `=` and `\in`.
        _ => (5, 5, false),
    };
    Operator { name, low, high, associative }
}

/// Whether an infix operator binds just as `=` does.
pub fn is_relation(spelling: &str) -> bool {
    let range = |operator: Operator| (operator.low, operator.high);
    range(infix(spelling)) == range(infix("="))
}

fn canonical_infix(spelling: &str) -> &str {
    match spelling {
        "\\land" | "∧" => "/\\",
        "\\lor" | "∨" => "\\/",
        "⇒" | "⟹" => "=>",
        "\\equiv" | "≡" | "⇔" | "⟺" => "<=>",
        "↝" | "⇝" => "~>",
        "⇸" | "⥅" => "-+->",
        "/=" | "≠" => "#",
        "<=" | "\\leq" | "≤" => "=<",
        "\\geq" | "≥" => ">=",
        "∈" => "\\in",
        "∉" => "\\notin",
        "\\times" | "×" => "\\X",
        "\\intersect" | "∩" => "\\cap",
        "\\union" | "∪" => "\\cup",
        "\\circ" | "∘" => "\\o",
        "(+)" | "⊕" => "\\oplus",
        "(-)" | "⊖" => "\\ominus",
        "(.)" | "⊙" => "\\odot",
        "(/)" | "⊘" => "\\oslash",
        "(\\X)" | "⊗" => "\\otimes",
        "≈" => "\\approx",
        "≔" => ":=",
        "≍" => "\\asymp",
        "◯" => "\\bigcirc",
        "⩴" => "::=",
        "●" => "\\bullet",
        "⋅" => "\\cdot",
        "≅" => "\\cong",
        "÷" => "\\div",
        "≐" => "\\doteq",
        "‥" => "..",
        "…" => "...",
        "‼" => "!!",
        "≫" => "\\gg",
        "⫤" => "=|",
        "≪" => "\\ll",
        "⊣" => "-|",
        "≺" => "\\prec",
        "⪯" => "\\preceq",
        "∝" => "\\propto",
        "⁇" => "??",
        "⊨" => "|=",
        "⊢" => "|-",
        "∼" => "\\sim",
        "≃" => "\\simeq",
        "⊓" => "\\sqcap",
        "⊔" => "\\sqcup",
        "⊏" => "\\sqsubset",
        "⊑" => "\\sqsubseteq",
        "⊐" => "\\sqsupset",
        "⊒" => "\\sqsupseteq",
        "⋆" => "\\star",
        "⊂" => "\\subset",
        "⊆" => "\\subseteq",
        "≻" => "\\succ",
        "⪰" => "\\succeq",
        "⊃" => "\\supset",
        "⊇" => "\\supseteq",
        "⊎" => "\\uplus",
        "‖" => "||",
        "≀" => "\\wr",
        _ => spelling,
    }
}
