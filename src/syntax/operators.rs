//! The operator symbols of TLA+: one canonical spelling for each, and how tightly it binds.

/// Precedence is a range. Two operators whose ranges overlap cannot meet without parentheses,
/// unless they are the same one and it chains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator<'t> {
    pub name: &'t str,
    low: u8,
    high: u8,
    chains: bool,
}

/// Which of two operators gets the operand between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Left,
    Right,
    Conflict,
}

impl Operator<'_> {
    pub fn against(self, right: Operator) -> Binding {
        if self.low > right.high || (self.chains && self.name == right.name) {
            Binding::Left
        } else if self.high < right.low {
            Binding::Right
        } else {
            Binding::Conflict
        }
    }
}

pub fn prefix(spelling: &str) -> Operator<'_> {
    let (name, low, high) = match spelling {
        "~" | "\\lnot" | "\\neg" | "¬" => ("~", 4, 4),
        "[]" | "□" => ("[]", 4, 15),
        "<>" | "◇" | "⋄" => ("<>", 4, 15),
        "-" | "-." => ("-.", 12, 12),
        "SUBSET" | "UNION" | "DOMAIN" => (spelling, 10, 13),
        _ => (spelling, 4, 15),
    };
    Operator { name, low, high, chains: false }
}

pub fn postfix(spelling: &str) -> Operator<'_> {
    Operator {
        name: if spelling == "⁺" { "^+" } else { spelling },
        low: 15,
        high: 15,
        chains: false,
    }
}

pub fn infix(spelling: &str) -> Operator<'_> {
    let name = canonical_infix(spelling);
    let (low, high, chains) = match name {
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
    Operator { name, low, high, chains }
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
