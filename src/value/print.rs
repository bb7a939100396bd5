//! Values as TLA+ text.

use std::fmt::{self, Display, Write};

use rustc_hash::FxHashMap;

use super::order::Sort;
use super::{Kind, Value, deep, integer, set};

/// A listed `SUBSET S` with more elements than this is printed as `SUBSET S`.
const MAX_PRINTED_SUBSETS: usize = 1 << 16;

/// For each set of field names, the order in which a spec first wrote them. Other records print
/// alphabetically.
#[derive(Clone, Default)]
pub struct FieldOrders {
    by_domain: FxHashMap<Value, Vec<Value>>,
}

impl FieldOrders {
    /// Notes the order of the fields of the records on `domain`, unless one is known already.
    pub fn note(&mut self, domain: Value, fields: &[Value]) {
        self.by_domain.entry(domain.keep()).or_insert_with(|| fields.to_vec());
    }

    /// A record's fields in the order to show them.
    pub fn fields(&self, record: Value) -> Vec<(String, Value)> {
        let domain = record.items()[0];
        let values = &record.items()[1..];

        let mut fields = Vec::new();
        for name in self.order(domain) {
            if let Some(text) = name.text()
                && let Some(at) = domain.items().iter().position(|key| key == name)
            {
                fields.push((text.to_owned(), values[at]));
            }
        }
        fields
    }

    /// The elements of a record's domain in the order to show them.
    fn order(&self, domain: Value) -> &[Value] {
        if let Some(order) = self.by_domain.get(&domain) {
            return order;
        }

        // A temporary has another word than its equal in the store.
        match self.by_domain.iter().find(|(known, _)| known.same(domain)) {
            Some((_, order)) => order,
            None => domain.items(),
        }
    }

    /// The text of a call, such as `Send(a1, 2)`, or the bare name if it has no arguments.
    pub fn call(&self, name: &str, arguments: &[Value]) -> String {
        if arguments.is_empty() {
            return name.to_owned();
        }
        let arguments: Vec<String> =
            arguments.iter().map(|&argument| self.print(argument)).collect();
        format!("{name}({})", arguments.join(", "))
    }

    /// A value as TLA+ text, with the fields of its records in these orders.
    pub fn print(&self, value: Value) -> String {
        Printed { value, orders: self }.to_string()
    }
}

impl Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Printed { value: *self, orders: &FieldOrders::default() }.fmt(out)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Display::fmt(self, out)
    }
}

impl Value {
    /// The text, cut to a length that suits a message.
    pub fn brief(self) -> String {
        let mut short = ShortText::default();
        if write!(short, "{self}").is_err() {
            short.text += " ...";
        }
        short.text
    }

    /// The sort and the text: `the integer 1`.
    pub fn described(self) -> String {
        let sort = match self.sort() {
            Sort::Model => "model value",
            Sort::Boolean => "Boolean",
            Sort::Integer => "integer",
            Sort::String => "string",
            Sort::Function if self.kind() == Kind::Tuple => "tuple",
            Sort::Function if self.is_record() => "record",
            Sort::Function => "function",
            Sort::Set => "set",
        };
        format!("the {sort} {}", self.brief())
    }

    /// S, for a listed `SUBSET S` that is too long to read.
    pub(super) fn large_power_set_base(self) -> Option<Value> {
        let elements = self.items();
        if self.kind() != Kind::Set || elements.len() <= MAX_PRINTED_SUBSETS {
            return None;
        }

        // S would be the last element. As many subsets of it as it has are all of them.
        let base = *elements.last()?;
        let is_subset = |element: &Value| {
            element.kind() == Kind::Set
                && element.items().iter().all(|&item| set::place(base, item).is_some())
        };
        let has_all = 1usize.checked_shl(base.items().len() as u32) == Some(elements.len());
        (has_all && elements.iter().all(is_subset)).then_some(base)
    }

    /// The text of a string that can be written as a field's name.
    pub fn field_name(self) -> Option<&'static str> {
        let text = self.text()?;
        let is_legal = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && text.chars().any(char::is_alphabetic);
        (is_legal && self.kind() == Kind::String).then_some(text)
    }
}

/// A text that fails to be written to once it is long, which ends the printing of a large value.
#[derive(Default)]
struct ShortText {
    text: String,
}

impl Write for ShortText {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        self.text.extend(more.chars().take(200));
        if self.text.len() > 160 { Err(fmt::Error) } else { Ok(()) }
    }
}

/// A value with the orders in which to print its records.
struct Printed<'a> {
    value: Value,
    orders: &'a FieldOrders,
}

impl Display for Printed<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        deep(|| self.write(out))
    }
}

impl Printed<'_> {
    fn write(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let value = self.value;
        let items = value.items();
        let part = |at: usize| self.nested(items[at]);
        let has_named_keys = || items[0].items().iter().all(|key| key.field_name().is_some());

        match value.kind() {
            Kind::Boolean => out.write_str(if value == Value::TRUE { "TRUE" } else { "FALSE" }),
            Kind::Integer | Kind::Big => {
                write!(out, "{}", integer::to_big(value).unwrap_or_default())
            }
            Kind::String => quote(value.text().unwrap_or(""), out),
            Kind::Model => out.write_str(value.text().unwrap_or("")),
            Kind::Marker => out.write_str("?"),
            Kind::Tuple => self.list(out, ["<<", ", ", ">>"], items),
            Kind::Function if has_named_keys() => self.fields(out, "|->"),
            Kind::Function => self.pairs(out),
            Kind::Set if let Some(base) = value.large_power_set_base() => {
                write!(out, "SUBSET {}", self.nested(base))
            }
            Kind::Set => self.list(out, ["{", ", ", "}"], items),
            Kind::Range => write!(out, "{}..{}", part(0), part(1)),
            Kind::Nat | Kind::Int | Kind::Real | Kind::Any => write!(out, "{:?}", value.kind()),
            Kind::Strings => out.write_str("STRING"),
            Kind::Subset if items[0].kind() == Kind::Range => write!(out, "SUBSET ({})", part(0)),
            Kind::Subset => write!(out, "SUBSET {}", part(0)),
            Kind::Seq => write!(out, "Seq({})", part(0)),
            Kind::Product if items.len() == 1 => out.write_str("{<<>>}"),
            Kind::Product if has_named_keys() => self.fields(out, ":"),
            Kind::Product if items[1..].iter().all(|factor| *factor == items[1]) => {
                write!(out, "[{} -> {}]", part(0), part(1))
            }
            Kind::Product => self.list(out, ["((", ") \\X (", "))"], &items[1..]),
            Kind::Functions => write!(out, "[{} -> {}]", part(0), part(1)),
            Kind::Cup => self.list(out, ["(", " \\cup ", ")"], items),
            Kind::Cap => self.list(out, ["(", " \\cap ", ")"], items),
            Kind::Minus => self.list(out, ["(", " \\ ", ")"], items),
            Kind::Filter => write!(out, "{{x \\in {} : ...}}", part(0)),
            Kind::Rule => write!(out, "[x \\in {} |-> ...]", part(0)),
        }
    }

    /// A part of this value, to be printed in the same way.
    fn nested(&self, value: Value) -> Self {
        Printed { value, orders: self.orders }
    }

    fn list(
        &self,
        out: &mut fmt::Formatter,
        [open, between, close]: [&str; 3],
        items: &[Value],
    ) -> fmt::Result {
        out.write_str(open)?;
        for (at, &item) in items.iter().enumerate() {
            let before = if at == 0 { "" } else { between };
            write!(out, "{before}{}", self.nested(item))?;
        }
        out.write_str(close)
    }

    /// Writes a function or a product whose keys are all field names: `[a |-> 1]` or `[a : S]`.
    fn fields(&self, out: &mut fmt::Formatter, arrow: &str) -> fmt::Result {
        for (at, (name, value)) in self.orders.fields(self.value).into_iter().enumerate() {
            let before = if at == 0 { "[" } else { ", " };
            write!(out, "{before}{name} {arrow} {}", self.nested(value))?;
        }
        out.write_str("]")
    }

    /// Writes a function that is neither a tuple nor a record: `(2 :> a @@ 3 :> b)`.
    fn pairs(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let keys = self.value.listed_domain().items();
        for (at, (&key, &value)) in keys.iter().zip(self.value.values()).enumerate() {
            let before = if at == 0 { "(" } else { " @@ " };
            write!(out, "{before}{} :> {}", self.nested(key), self.nested(value))?;
        }
        out.write_str(")")
    }
}

/// Writes a string literal.
fn quote(text: &str, out: &mut fmt::Formatter) -> fmt::Result {
    out.write_char('"')?;
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\t' | '\r' => write!(out, "{}", character.escape_default())?,
            '\x0c' => out.write_str("\\f")?,
            _ => out.write_char(character)?,
        }
    }
    out.write_char('"')
}
