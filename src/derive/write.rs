//! Formulas as TLA+ text, with bulleted lists where a line would be too long.

use rustc_hash::FxHashSet;

use super::formula::{Formula, Name};
use crate::resolve::core::{Binder, Builtin};

const WIDTH: usize = 88;

/// How tightly a form binds. An operand gets parentheses unless it binds more tightly than its
/// operator.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Grip {
    Binder,
    Implication,
    Junction,
    Relation,
    Operator,
    Atom,
}

#[derive(Clone)]
pub struct Writer<'a> {
    /// The names that a bound one must not take.
    defined: &'a FxHashSet<String>,
    bound: Vec<(Name, String)>,
}

impl<'a> Writer<'a> {
    pub fn new(defined: &'a FxHashSet<String>) -> Writer<'a> {
        Writer { defined, bound: Vec::new() }
    }

    /// With a name in scope, spelt as in the spec if that is free.
    pub fn binding(&self, name: &Name) -> Writer<'a> {
        let stem = name.0.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_free = |text: &String| {
            !self.defined.contains(text) && self.bound.iter().all(|pair| pair.1 != *text)
        };
        let text = [name.0.to_string()]
            .into_iter()
            .chain((2..).map(|number| format!("{stem}{number}")))
            .find(is_free);
        let mut inside = self.clone();
        inside.bound.extend(text.map(|text| (name.clone(), text)));
        inside
    }

    /// The text for a formula that starts in a column, with its later lines indented to match.
    pub fn block(&self, formula: &Formula, column: usize) -> String {
        let line = self.line(formula);
        let margin = format!("\n{}", " ".repeat(column));
        match &idiom(formula) {
            _ if column + line.len() <= WIDTH => line,
            Formula::Op(junction @ (Builtin::And | Builtin::Or), parts) => {
                let item = |part| format!("{} {}", symbol(*junction), self.block(part, column + 3));
                parts.iter().map(item).collect::<Vec<_>>().join(&margin)
            }
            Formula::Op(Builtin::Implies, sides) => {
                let premise = self.operand(&sides[0], Grip::Implication);
                format!("{premise} =>{margin}  {}", self.block(&sides[1], column + 2))
            }
            Formula::Op(Builtin::Not, inner) if matches!(inner[0], Formula::Bind(..)) => {
                format!("~ {}", self.block(&inner[0], column + 2))
            }
            Formula::Bind(binder @ (Binder::Forall | Binder::Exists), name, parts) => {
                let inside = self.binding(name);
                let set = self.operand(&parts[0], Grip::Relation);
                let quantifier = quantifier(*binder);
                let name = inside.line(&name.used());
                format!(
                    "{quantifier} {name} \\in {set} :{margin}  {}",
                    inside.block(&parts[1], column + 2)
                )
            }
            _ => line,
        }
    }

    pub fn line(&self, formula: &Formula) -> String {
        self.gripped(formula).0
    }

    fn operand(&self, formula: &Formula, around: Grip) -> String {
        let (text, grip) = self.gripped(formula);
        if grip > around { text } else { format!("({text})") }
    }

    fn joined(&self, parts: &[Formula], symbol: &str, grip: Grip) -> (String, Grip) {
        (
            parts
                .iter()
                .map(|part| self.operand(part, grip))
                .collect::<Vec<_>>()
                .join(&format!(" {symbol} ")),
            grip,
        )
    }

    fn list(&self, parts: &[Formula]) -> String {
        parts
            .iter()
            .map(|part| self.operand(part, Grip::Relation))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn gripped(&self, formula: &Formula) -> (String, Grip) {
        let record = |names: &[String], values: &[Formula], symbol: &str| {
            let fields = names
                .iter()
                .zip(values)
                .map(|(name, value)| format!("{name} {symbol} {}", self.line(value)));
            format!("[{}]", fields.collect::<Vec<_>>().join(", "))
        };
        let text = match &idiom(formula) {
            Formula::Bound(name) => self
                .bound
                .iter()
                .rfind(|pair| pair.0 == *name)
                .map_or(&*name.0, |pair| &pair.1)
                .to_owned(),
            Formula::Variable(text) | Formula::Constant(text) => text.to_string(),
            Formula::Call(name, args) if &**name == "-." => {
                return (format!("-{}", self.operand(&args[0], Grip::Operator)), Grip::Operator);
            }
            Formula::Call(name, args)
                if name.starts_with(|c: char| c.is_alphanumeric() || c == '_') =>
            {
                format!("{name}({})", self.list(args))
            }
            Formula::Call(name, args) => {
                return self.joined(
                    args,
                    name,
                    if super::is_order(name) {
                        Grip::Relation
                    } else {
                        Grip::Operator
                    },
                );
            }
            Formula::Op(builtin, args) => return self.builtin(*builtin, args),
            Formula::Bind(binder, name, parts) => {
                let inside = self.binding(name);
                let bound = format!(
                    "{} \\in {}",
                    inside.line(&name.used()),
                    self.operand(&parts[0], Grip::Relation)
                );
                match binder {
                    Binder::Filter => format!("{{{bound} : {}}}", inside.line(&parts[1])),
                    Binder::Map => {
                        format!("{{{} : {bound}}}", inside.operand(&parts[1], Grip::Relation))
                    }
                    Binder::Function => format!("[{bound} |-> {}]", inside.line(&parts[1])),
                    _ => {
                        return (
                            format!("{} {bound} : {}", quantifier(*binder), inside.line(&parts[1])),
                            Grip::Binder,
                        );
                    }
                }
            }
            Formula::Record(names, values) => record(names, values, "|->"),
            Formula::RecordSet(names, values) => record(names, values, ":"),
            Formula::Except(parts) => {
                let path: String =
                    parts[1..parts.len() - 1].iter().map(|key| self.selector(key)).collect();
                format!(
                    "[{} EXCEPT !{path} = {}]",
                    self.line(&parts[0]),
                    self.line(&parts[parts.len() - 1])
                )
            }
            Formula::Action(_, _, body) => return self.gripped(body),
            Formula::Unknown => "...".to_owned(),
        };
        (text, Grip::Atom)
    }

    fn builtin(&self, builtin: Builtin, args: &[Formula]) -> (String, Grip) {
        let symbol = symbol(builtin);
        let tight = |at: usize| self.operand(&args[at], Grip::Operator);
        let atom = match builtin {
            Builtin::And | Builtin::Or if args.is_empty() => {
                (if builtin == Builtin::And { "TRUE" } else { "FALSE" }).to_owned()
            }
            Builtin::And | Builtin::Or => return self.joined(args, symbol, Grip::Junction),
            Builtin::Implies => {
                let premise = self.operand(&args[0], Grip::Implication);
                let conclusion = self.gripped(&args[1]);
                return match conclusion {
                    (text, Grip::Implication) => {
                        (format!("{premise} => ({text})"), Grip::Implication)
                    }
                    (text, grip) => (
                        format!("{premise} => {text}"),
                        if grip == Grip::Binder { grip } else { Grip::Implication },
                    ),
                };
            }
            Builtin::Equivalent => {
                return (self.joined(args, symbol, Grip::Junction).0, Grip::Binder);
            }
            Builtin::Equal
            | Builtin::NotEqual
            | Builtin::In
            | Builtin::NotIn
            | Builtin::Subseteq => {
                return self.joined(args, symbol, Grip::Relation);
            }
            Builtin::Cup | Builtin::Cap | Builtin::SetMinus | Builtin::Product => {
                return self.joined(args, symbol, Grip::Operator);
            }
            Builtin::Not if matches!(args[0], Formula::Bind(..)) => {
                return (format!("~ {}", self.line(&args[0])), Grip::Binder);
            }
            Builtin::Not => return (format!("~{}", tight(0)), Grip::Relation),
            Builtin::Subset | Builtin::Union | Builtin::Domain => {
                return (format!("{symbol} {}", tight(0)), Grip::Operator);
            }
            Builtin::If => {
                let [condition, then, otherwise] =
                    [0, 1, 2].map(|at| self.operand(&args[at], Grip::Binder));
                return (format!("IF {condition} THEN {then} ELSE {otherwise}"), Grip::Binder);
            }
            Builtin::Set => format!("{{{}}}", self.list(args)),
            Builtin::Tuple => format!("<<{}>>", self.list(args)),
            Builtin::FunctionSet => format!("[{} -> {}]", tight(0), tight(1)),
            Builtin::Apply => format!("{}{}", tight(0), self.selector(&args[1])),
            _ => symbol.to_owned(),
        };
        (atom, Grip::Atom)
    }

    /// `.field` or `[key]`
    pub fn selector(&self, key: &Formula) -> String {
        let text = self.line(key);
        let field = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
        let field = field.and_then(|field| crate::value::Value::string(field).field_name());
        field.map_or_else(|| format!("[{text}]"), |field| format!(".{field}"))
    }
}

/// The way that people write a formula in negation normal form.
fn idiom(formula: &Formula) -> Formula {
    match formula {
        Formula::Op(Builtin::Not, inner) => match &inner[0] {
            Formula::Op(Builtin::Equal, sides) => Formula::Op(Builtin::NotEqual, sides.clone()),
            Formula::Op(Builtin::In, sides) => Formula::Op(Builtin::NotIn, sides.clone()),
            _ => formula.clone(),
        },
        Formula::Bind(Binder::Forall, name, parts) => {
            let disjuncts = super::normal::operands(&parts[1], Builtin::Or);
            let (premises, rest) = disjuncts.split_at(super::normal::premises(&disjuncts));
            let premise = super::normal::junction(
                true,
                premises.iter().map(|premise| premise.parts()[0].clone()),
            );
            let set = parts[0].clone();
            let rest = super::normal::junction(false, rest.iter().cloned());
            match premises {
                [] => formula.clone(),
                _ if rest.is(false) => {
                    Formula::bind(Binder::Exists, name.clone(), set, premise).negated()
                }
                _ => Formula::bind(
                    Binder::Forall,
                    name.clone(),
                    set,
                    Formula::Op(Builtin::Implies, vec![premise, rest]),
                ),
            }
        }
        _ => formula.clone(),
    }
}

fn quantifier(binder: Binder) -> &'static str {
    match binder {
        Binder::Forall => "\\A",
        Binder::Exists => "\\E",
        Binder::Choose => "CHOOSE",
        _ => "...",
    }
}

fn symbol(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::And => "/\\",
        Builtin::Or => "\\/",
        Builtin::Equivalent => "<=>",
        Builtin::Equal => "=",
        Builtin::NotEqual => "#",
        Builtin::In => "\\in",
        Builtin::NotIn => "\\notin",
        Builtin::Subseteq => "\\subseteq",
        Builtin::Cup => "\\cup",
        Builtin::Cap => "\\cap",
        Builtin::SetMinus => "\\",
        Builtin::Product => "\\X",
        Builtin::Subset => "SUBSET",
        Builtin::Union => "UNION",
        Builtin::Domain => "DOMAIN",
        Builtin::Booleans => "BOOLEAN",
        Builtin::Strings => "STRING",
        _ => "...",
    }
}
