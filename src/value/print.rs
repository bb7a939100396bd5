//! Values as TLA+ text.

use std::fmt::{self, Display, Write};

use rustc_hash::FxHashMap;

use super::order::Sort;
use super::{Kind, Value, deep, integer, set};

const MAX_PRINTED_SUBSETS: usize = 1 << 16;

/// For each set of field names, the order in which a spec first wrote them. Other records print
/// alphabetically.
#[derive(Clone, Default)]
pub struct FieldOrders(FxHashMap<Value, Vec<Value>>);

impl FieldOrders {
    pub fn note(&mut self, domain: Value, fields: &[Value]) {
        self.0.entry(domain.keep()).or_insert_with(|| fields.to_vec());
    }

    /// A record's fields in the order to show them.
    pub fn fields(&self, record: Value) -> Vec<(String, Value)> {
        let domain = record.items()[0];
        let values = &record.items()[1..];
        let known = self
            .0
            .get(&domain)
            .or_else(|| self.0.iter().find(|(other, _)| other.same(domain)).map(|entry| entry.1));
        let field = |name: &Value| {
            Some((
                name.text()?.to_owned(),
                values[domain.items().iter().position(|key| key == name)?],
            ))
        };
        known.map_or(domain.items(), Vec::as_slice).iter().filter_map(field).collect()
    }

    /// `Send(a1, 2)`, or the bare name.
    pub fn call(&self, name: &str, arguments: &[Value]) -> String {
        let arguments: Vec<String> =
            arguments.iter().map(|&argument| self.print(argument)).collect();
        if arguments.is_empty() {
            name.to_owned()
        } else {
            format!("{name}({})", arguments.join(", "))
        }
    }

    pub fn print(&self, value: Value) -> String {
        Printed(value, self).to_string()
    }
}

impl Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Printed(*self, &FieldOrders::default()).fmt(out)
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
        struct Short(String);
        impl Write for Short {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.extend(text.chars().take(200));
                if self.0.len() > 160 { Err(fmt::Error) } else { Ok(()) }
            }
        }
        let mut short = Short(String::new());
        if write!(short, "{self}").is_err() {
            short.0 + " ..."
        } else {
            short.0
        }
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
        let base = *elements
            .last()
            .filter(|_| self.kind() == Kind::Set && elements.len() > MAX_PRINTED_SUBSETS)?;
        let is_subset = |element: &Value| {
            element.kind() == Kind::Set
                && element.items().iter().all(|&item| set::place(base, item).is_some())
        };
        let has_all = 1usize.checked_shl(base.items().len() as u32) == Some(elements.len());
        (has_all && elements.iter().all(is_subset)).then_some(base)
    }

    /// The text of a string that can be written as a field's name.
    pub fn field_name(self) -> Option<&'static str> {
        let legal = |text: &&str| {
            text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
                && text.chars().any(char::is_alphabetic)
        };
        self.text().filter(legal).filter(|_| self.kind() == Kind::String)
    }
}

struct Printed<'a>(Value, &'a FieldOrders);

impl Printed<'_> {
    fn list(
        &self,
        out: &mut fmt::Formatter,
        [open, between, close]: [&str; 3],
        items: &[Value],
    ) -> fmt::Result {
        out.write_str(open)?;
        for (at, &item) in items.iter().enumerate() {
            write!(out, "{}{}", if at == 0 { "" } else { between }, Printed(item, self.1))?;
        }
        out.write_str(close)
    }

    /// A function or a product whose keys are all field names.
    fn fields(&self, out: &mut fmt::Formatter, arrow: &str) -> fmt::Result {
        for (at, (name, value)) in self.1.fields(self.0).into_iter().enumerate() {
            write!(
                out,
                "{}{name} {arrow} {}",
                if at == 0 { "[" } else { ", " },
                Printed(value, self.1)
            )?;
        }
        out.write_str("]")
    }
}

impl Display for Printed<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        deep(|| self.write(out))
    }
}

impl Printed<'_> {
    fn write(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let value = self.0;
        let items = self.0.items();
        let part = |at: usize| Printed(items[at], self.1);
        let named = || items[0].items().iter().all(|key| key.field_name().is_some());
        match value.kind() {
            Kind::Boolean => out.write_str(if value == Value::TRUE { "TRUE" } else { "FALSE" }),
            Kind::Integer | Kind::Big => {
                write!(out, "{}", integer::to_big(value).unwrap_or_default())
            }
            Kind::String => quote(value.text().unwrap_or(""), out),
            Kind::Model => out.write_str(value.text().unwrap_or("")),
            Kind::Marker => out.write_str("?"),
            Kind::Tuple => self.list(out, ["<<", ", ", ">>"], items),
            Kind::Function if named() => self.fields(out, "|->"),
            Kind::Function => {
                for (at, &key) in items[0].items().iter().enumerate() {
                    write!(
                        out,
                        "{}{} :> {}",
                        if at == 0 { "(" } else { " @@ " },
                        Printed(key, self.1),
                        part(at + 1)
                    )?;
                }
                out.write_str(")")
            }
            Kind::Set if let Some(base) = value.large_power_set_base() => {
                write!(out, "SUBSET {}", Printed(base, self.1))
            }
            Kind::Set => self.list(out, ["{", ", ", "}"], items),
            Kind::Range => write!(out, "{}..{}", part(0), part(1)),
            Kind::Nat | Kind::Int | Kind::Real | Kind::Any => write!(out, "{:?}", value.kind()),
            Kind::Strings => out.write_str("STRING"),
            Kind::Subset if items[0].kind() == Kind::Range => write!(out, "SUBSET ({})", part(0)),
            Kind::Subset => write!(out, "SUBSET {}", part(0)),
            Kind::Seq => write!(out, "Seq({})", part(0)),
            Kind::Product if items.len() == 1 => out.write_str("{<<>>}"),
            Kind::Product if named() => self.fields(out, ":"),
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
}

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
