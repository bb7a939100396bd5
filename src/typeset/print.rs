//! A [`Doc`] as text: on one line, or as a block that is broken to a width, with its bullets
//! aligned and its later lines indented.

use super::doc::{Bound, Doc, Quantifier};
use super::precedence::Precedence;
use crate::syntax::ast::Junction;
use crate::syntax::tokens::is_word_character;

/// A formula is broken if it would go past this column.
const WIDTH: usize = 88;

/// An assignment is broken if it is longer than this, wherever it starts.
const ASSIGNMENT_WIDTH: usize = 72;

/// How much further right than its head a body starts.
pub const INDENT: usize = 2;

impl Doc {
    /// The text on one line.
    pub fn line(&self) -> String {
        use Precedence::*;
        match self {
            Doc::Text(text) | Doc::Conjunct(text) => text.clone(),
            Doc::OneLine(inner) => inner.line(),
            Doc::Parenthesised(inner) => inner.enclosed(),
            Doc::Call(name, arguments) => format!("{name}({})", list(arguments)),
            Doc::Prefix(symbol, operand) => {
                let space = if symbol.ends_with(is_word_character) { " " } else { "" };
                format!("{symbol}{space}{}", operand.within(Operator))
            }
            Doc::Infix(symbol, operands) => infix(symbol, operands),
            Doc::Prime(operand) => format!("{}'", operand.within(Operator)),
            Doc::Not(operand) if operand.is_binder() => format!("~ {}", operand.line()),
            Doc::Not(operand) => format!("~{}", operand.within(Operator)),
            Doc::Junction(junction, items) | Doc::Bulleted(junction, items) => {
                junction_line(*junction, items)
            }
            // A conclusion may reach as far right as it can.
            Doc::Implies(premise, conclusion) if conclusion.precedence() == Loose => {
                format!("{} => {}", premise.within(Implication), conclusion.line())
            }
            Doc::Implies(premise, conclusion) => {
                format!("{} => {}", premise.within(Implication), conclusion.within(Implication))
            }
            Doc::If(parts) => {
                let [condition, then, otherwise] = parts.each_ref().map(|part| part.within(Loose));
                format!("IF {condition} THEN {then} ELSE {otherwise}")
            }
            Doc::Let { name, value, body } => {
                format!("LET {name} == {} IN {}", value.line(), body.line())
            }
            Doc::Quantified(quantifier, bound, body) => {
                format!("{} {}", quantifier_head(*quantifier, bound), body.line())
            }
            Doc::Set(elements) => format!("{{{}}}", list(elements)),
            Doc::Filter(bound, condition) => format!("{{{} : {}}}", bound.line(), condition.line()),
            Doc::Map(image, bound) => format!("{{{} : {}}}", image.within(Relation), bound.line()),
            Doc::Tuple(items) => format!("<<{}>>", list(items)),
            Doc::Function(bound, value) => format!("[{} |-> {}]", bound.line(), value.line()),
            Doc::FunctionSet(domain, range) => {
                format!("[{} -> {}]", domain.within(Operator), range.within(Operator))
            }
            Doc::Record(fields) => record(fields, "|->"),
            Doc::RecordSet(fields) => record(fields, ":"),
            Doc::Index(function, keys) => function.within(Operator) + &selector(keys),
            Doc::Except { function, path, value } => {
                let path = joined(path, "", Doc::selector);
                format!("[{} EXCEPT !{path} = {}]", function.line(), value.line())
            }
            Doc::Assignment { target, domain, value } => {
                let (head, close) = assignment_ends(target, domain);
                let value = if value.is_parenthesised_as_value() {
                    value.enclosed()
                } else {
                    value.line()
                };
                format!("{head} {value}{close}")
            }
        }
    }

    /// The text on as many lines as it needs. The caller puts the first line in `column`, and the
    /// later lines are indented to match.
    pub fn block(&self, column: usize) -> String {
        // These forms have their own rules for when to break.
        match self {
            Doc::Bulleted(junction, items) => return bullets(*junction, items, column),
            Doc::Let { name, value, body } => {
                let margin = new_line(column);
                return format!("LET {name} == {}{margin}IN  {}", value.line(), body.line());
            }
            Doc::Assignment { target, domain, value } => {
                return assignment_block(target, domain, value, column);
            }
            _ => {}
        }

        let line = self.line();
        if column + line.len() <= WIDTH {
            return line;
        }

        match self {
            Doc::Junction(junction, items) => bullets(*junction, items, column),
            Doc::Implies(premise, conclusion) => {
                let head = format!("{} =>", premise.within(Precedence::Implication));
                hanging(&head, conclusion, column + INDENT)
            }
            Doc::Not(operand) if operand.is_binder() => beside("~ ", operand, column),
            // `x \in A \cup B` has one set on each line.
            Doc::Infix(relation, sides)
                if let [left, Doc::Infix(union, sets)] = &sides[..]
                    && matches!(relation.as_str(), "\\in" | "\\subseteq")
                    && union == "\\cup" =>
            {
                let separator = new_line(column + 2 * INDENT) + "\\cup ";
                let sets = joined(sets, &separator, Doc::operand);
                format!("{} {relation}{}{sets}", left.operand(), new_line(column + INDENT))
            }
            Doc::Quantified(Quantifier::Choose, ..) => line,
            Doc::Quantified(quantifier, bound, body) => {
                let negation = if *quantifier == Quantifier::NoneExists {
                    "~ "
                } else {
                    ""
                };
                let head = quantifier_head(*quantifier, bound);
                hanging(&head, body, column + negation.len() + INDENT)
            }
            _ => line,
        }
    }

    /// The text on one line, such that it can be the operand of any operator.
    pub fn operand(&self) -> String {
        self.within(Precedence::Operator)
    }

    /// The text that applies a function to this key: `.field` or `[key]`.
    pub fn selector(&self) -> String {
        selector(std::slice::from_ref(self))
    }

    /// The text on one line, in parentheses unless it is tighter than what is around it.
    fn within(&self, around: Precedence) -> String {
        let line = self.line();
        if self.precedence() > around {
            line
        } else {
            format!("({line})")
        }
    }

    /// The text in parentheses. They also end a quantifier that is the last item of a junction, so
    /// it gets none of its own.
    fn enclosed(&self) -> String {
        if let Doc::Junction(junction, items) = self
            && let [others @ .., last @ Doc::Quantified(..)] = &items[..]
        {
            let items = [others, &[Doc::Text(last.line())]].concat();
            return format!("({})", junction_line(*junction, &items));
        }
        format!("({})", self.line())
    }
}

impl Bound {
    fn line(&self) -> String {
        format!("{} \\in {}", self.name, self.set.within(Precedence::Relation))
    }
}

/// `head`, and under it `body`, starting in `column`.
pub fn hanging(head: &str, body: &Doc, column: usize) -> String {
    format!("{head}{}{}", new_line(column), body.block(column))
}

/// `head` in `column`, and `body` right after it.
fn beside(head: &str, body: &Doc, column: usize) -> String {
    format!("{head}{}", body.block(column + head.len()))
}

/// A bulleted list with its bullets in `column`.
fn bullets(junction: Junction, items: &[Doc], column: usize) -> String {
    let bullet = format!("{} ", junction_symbol(junction));
    joined(items, &new_line(column), |item| beside(&bullet, item, column))
}

/// An assignment on one line if it is short, and otherwise with its value under its head.
fn assignment_block(target: &Doc, domain: &[Bound], value: &Doc, column: usize) -> String {
    let (head, close) = assignment_ends(target, domain);
    let value = if value.is_parenthesised_as_value() {
        value.enclosed()
    } else {
        value.block(column + INDENT)
    };

    let line = format!("{head} {value}{close}");
    if line.len() <= ASSIGNMENT_WIDTH && !value.contains('\n') {
        return line;
    }
    format!("{head}{}{value}{close}", new_line(column + INDENT))
}

/// What stands before the value of an assignment, and what stands after it.
fn assignment_ends(target: &Doc, domain: &[Bound]) -> (String, &'static str) {
    let target = target.line();
    if domain.is_empty() {
        return (format!("{target} ="), "");
    }
    (format!("{target} = [{} |->", joined(domain, ", ", Bound::line)), "]")
}

/// `\A x \in S :`
fn quantifier_head(quantifier: Quantifier, bound: &Bound) -> String {
    let symbol = match quantifier {
        Quantifier::Forall => "\\A",
        Quantifier::Exists => "\\E",
        Quantifier::NoneExists => "~ \\E",
        Quantifier::Choose => "CHOOSE",
    };
    format!("{symbol} {} :", bound.line())
}

fn junction_line(junction: Junction, items: &[Doc]) -> String {
    match (junction, items) {
        (Junction::And, []) => "TRUE".to_owned(),
        (Junction::Or, []) => "FALSE".to_owned(),
        _ => infix(junction_symbol(junction), items),
    }
}

fn junction_symbol(junction: Junction) -> &'static str {
    match junction {
        Junction::And => "/\\",
        Junction::Or => "\\/",
    }
}

fn infix(symbol: &str, operands: &[Doc]) -> String {
    let around = Precedence::around(symbol);
    joined(operands, &format!(" {symbol} "), |operand| operand.within(around))
}

/// Items with commas between them. A formula among them gets parentheses, or else `{x \in S}` would
/// look like the start of a filter.
fn list(items: &[Doc]) -> String {
    joined(items, ", ", |item| item.within(Precedence::Relation))
}

fn record(fields: &[(String, Doc)], symbol: &str) -> String {
    let fields = joined(fields, ", ", |(name, value)| format!("{name} {symbol} {}", value.line()));
    format!("[{fields}]")
}

/// `.field` for a string that can be a field's name, and otherwise `[a, b]`.
fn selector(keys: &[Doc]) -> String {
    let keys = joined(keys, ", ", Doc::line);
    let string = keys.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    match string {
        Some(field) if is_field_name(field) => format!(".{field}"),
        _ => format!("[{keys}]"),
    }
}

fn is_field_name(text: &str) -> bool {
    text.chars().all(is_word_character) && text.contains(char::is_alphabetic)
}

fn joined<T>(items: &[T], separator: &str, write: impl Fn(&T) -> String) -> String {
    items.iter().map(write).collect::<Vec<_>>().join(separator)
}

/// A line end, and the spaces up to `column`.
fn new_line(column: usize) -> String {
    format!("\n{}", " ".repeat(column))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::source::FileId;
    use crate::syntax::parse_expression;

    fn name(text: &str) -> Doc {
        Doc::text(text)
    }

    fn binary(symbol: &str, left: Doc, right: Doc) -> Doc {
        match symbol {
            "/\\" => Doc::and([left, right]),
            "\\/" => Doc::or([left, right]),
            "=>" => Doc::implies(left, right),
            _ => Doc::infix(symbol, [left, right]),
        }
    }

    /// The printer's classes must never drop parentheses that the parser's table needs.
    #[test]
    fn the_parser_groups_operators_as_they_were_built() {
        let symbols = r"=> <=> /\ \/ = # < <= \in \subseteq \prec \cup \ \X .. + - * @@ :>";
        for outer in symbols.split(' ') {
            for inner in symbols.split(' ') {
                let nested = || binary(inner, name("a"), name("b"));
                let both = [binary(outer, nested(), name("c")), binary(outer, name("c"), nested())];
                for (side, doc) in both.iter().enumerate() {
                    let text = doc.line();
                    let tree = parse_expression(&text, FileId::default()).expect(&text);
                    let (_, operands) = tree.as_operator().expect(&text);
                    assert_eq!(operands[1 - side].as_name(), Some("c"), "{text}");
                }
            }
        }
    }

    #[test]
    fn a_long_formula_is_broken_under_its_head_and_its_bullets() {
        let [p, q] = ["p", "q"].map(|letter| letter.repeat(45));
        let body = Doc::and([name("r"), Doc::or([name(&p), name(&q)])]);
        let doc = Doc::quantified(Quantifier::Forall, Bound::new("x", name("S")), body);

        assert_eq!(doc.line(), format!(r"\A x \in S : r /\ ({p} \/ {q})"));
        assert_eq!(doc.block(0), format!("\\A x \\in S :\n  /\\ r\n  /\\ \\/ {p}\n     \\/ {q}"));
    }
}
