//! Formulas that can be rewritten, and written out as TLA+ again.

use std::rc::Rc;

use crate::resolve::core::{Binder, Builtin};
use crate::value::Value;

/// An expression with its definitions inlined, and with one name to each binder.
#[derive(Clone)]
pub enum Formula {
    /// A use of a bound name.
    Bound(Name),
    Variable(Rc<str>),
    /// A literal, or the name of a constant.
    Constant(Rc<str>),
    /// A use of an operator that is not inlined.
    Call(Rc<str>, Vec<Formula>),
    /// A use of a built-in operator. `TRUE` and `FALSE` are junctions of nothing.
    Op(Builtin, Vec<Formula>),
    /// A binder, its name, and then its set and its body.
    Bind(Binder, Name, Rc<[Formula; 2]>),
    /// The names of the fields, and their values.
    Record(Rc<[String]>, Vec<Formula>),
    /// The names of the fields, and their sets.
    RecordSet(Rc<[String]>, Vec<Formula>),
    /// A function, then the keys of a path, then the new value.
    Except(Vec<Formula>),
    /// The inlined use of an action's definition.
    Action {
        name: Rc<str>,
        has_arguments: bool,
        body: Rc<Formula>,
    },
    /// A use of an operator that is better written as such: its name, and then the inlined body
    /// and the arguments.
    Abbreviated(Rc<str>, Vec<Formula>),
    /// What has no form here.
    Unknown,
}

/// A bound name. Two are the same only if one is a clone of the other, however they are spelt.
#[derive(Clone)]
pub struct Name(Rc<str>);

/// A part of a record or a tuple.
pub struct Field {
    /// A string or a position.
    pub key: Formula,
    pub value: Formula,
}

impl Formula {
    /// `TRUE` or `FALSE`.
    pub fn truth(truth: bool) -> Formula {
        Formula::Op(if truth { Builtin::And } else { Builtin::Or }, Vec::new())
    }

    /// Whether this is the literal `TRUE`, or `FALSE`.
    pub fn is(&self, truth: bool) -> bool {
        self.same_as(&Formula::truth(truth))
    }

    /// The literal for a string.
    pub fn string(text: &str) -> Formula {
        Formula::Constant(Value::string(text).to_string().into())
    }

    /// Whether this is the literal for a string.
    pub fn is_string(&self) -> bool {
        matches!(self, Formula::Constant(text) if text.starts_with('"'))
    }

    /// Whether this is the literal for a natural number.
    pub fn is_numeral(&self) -> bool {
        matches!(self, Formula::Constant(text) if text.parse::<u64>().is_ok())
    }

    /// The name of the field that has this key.
    pub fn field_name(&self) -> Option<String> {
        let Formula::Constant(text) = self else { return None };
        Some(text.strip_prefix('"')?.strip_suffix('"')?.to_owned())
    }

    /// Whether this is written as a set.
    pub fn is_set(&self) -> bool {
        use Builtin::*;
        match self {
            Formula::Op(Set | Cup | Cap | SetMinus | Subset | Union | Domain, _) => true,
            Formula::Op(Product | FunctionSet | Booleans | Strings, _) => true,
            Formula::Bind(Binder::Filter | Binder::Map, ..) | Formula::RecordSet(..) => true,
            Formula::Abbreviated(..) => true,
            Formula::Call(name, _) => &**name == "..",
            _ => false,
        }
    }

    /// The literal for a position in a tuple.
    pub fn position(number: usize) -> Formula {
        Formula::Constant(number.to_string().into())
    }

    /// `binder name \in set : body`
    pub fn bind(binder: Binder, name: Name, set: Formula, body: Formula) -> Formula {
        Formula::Bind(binder, name, Rc::new([set, body]))
    }

    /// A use of a built-in operator. A part of a written-out record or tuple is taken at once.
    pub fn op(builtin: Builtin, args: Vec<Formula>) -> Formula {
        if let (Builtin::Apply, [whole, key]) = (builtin, &args[..])
            && let Some(value) = whole.field(key)
        {
            return value;
        }
        Formula::Op(builtin, args)
    }

    /// `self[key]`
    pub fn at(&self, key: &Formula) -> Formula {
        Formula::op(Builtin::Apply, vec![self.clone(), key.clone()])
    }

    /// `self = other`
    pub fn equals(self, other: Formula) -> Formula {
        Formula::Op(Builtin::Equal, vec![self, other])
    }

    /// `~self`
    pub fn negated(self) -> Formula {
        Formula::Op(Builtin::Not, vec![self])
    }

    /// The fields of a written-out record or tuple.
    pub fn fields(&self) -> Option<Vec<Field>> {
        let keys: Vec<Formula> = match self {
            Formula::Record(names, _) => names.iter().map(|name| Formula::string(name)).collect(),
            Formula::Op(Builtin::Tuple, items) => {
                (1..=items.len()).map(Formula::position).collect()
            }
            _ => return None,
        };
        let values = self.parts().iter().cloned();
        Some(keys.into_iter().zip(values).map(|(key, value)| Field { key, value }).collect())
    }

    /// The value for a key, if this is a written-out record or tuple that has it.
    pub fn field(&self, key: &Formula) -> Option<Formula> {
        let field = self.fields()?.into_iter().find(|field| field.key.same_as(key))?;
        Some(field.value)
    }

    /// The formulas directly inside this one.
    pub fn parts(&self) -> &[Formula] {
        match self {
            Formula::Call(_, parts) | Formula::Op(_, parts) | Formula::Except(parts) => parts,
            Formula::Record(_, parts) | Formula::RecordSet(_, parts) => parts,
            Formula::Abbreviated(_, parts) => parts,
            Formula::Bind(_, _, parts) => &parts[..],
            Formula::Action { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// Whether this formula, or one at any depth inside it, passes a test.
    pub fn contains(&self, test: &dyn Fn(&Formula) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.contains(test))
    }

    /// Whether it uses a bound name.
    pub fn mentions(&self, name: &Name) -> bool {
        self.contains(&|part| matches!(part, Formula::Bound(other) if other == name))
    }

    /// Whether it may read a variable.
    pub fn has_state(&self) -> bool {
        self.contains(&|part| matches!(part, Formula::Variable(_) | Formula::Unknown))
    }

    /// Whether it is known to speak of the next state.
    pub fn is_action(&self) -> bool {
        self.contains(&|part| {
            matches!(
                part,
                Formula::Op(Builtin::Prime | Builtin::Unchanged, _) | Formula::Action { .. }
            )
        })
    }

    /// Whether the two differ only in their bound names. An action or an unknown formula is the
    /// same as nothing.
    pub fn same_as(&self, other: &Formula) -> bool {
        let same_form = match (self, other) {
            (Formula::Bind(a, this, these), Formula::Bind(b, that, those)) if a == b => {
                let [this_set, this_body] = &**these;
                let [that_set, that_body] = &**those;
                return this_set.same_as(that_set)
                    && this_body.same_as(&that_body.substituting(that, &this.used()));
            }
            (Formula::Bound(a), Formula::Bound(b)) => a == b,
            (Formula::Variable(a), Formula::Variable(b))
            | (Formula::Constant(a), Formula::Constant(b))
            | (Formula::Call(a, _), Formula::Call(b, _))
            | (Formula::Abbreviated(a, _), Formula::Abbreviated(b, _)) => a == b,
            (Formula::Op(a, _), Formula::Op(b, _)) => a == b,
            (Formula::Record(a, _), Formula::Record(b, _))
            | (Formula::RecordSet(a, _), Formula::RecordSet(b, _)) => a == b,
            (Formula::Except(_), Formula::Except(_)) => true,
            _ => false,
        };

        let these = self.parts();
        let those = other.parts();
        same_form
            && these.len() == those.len()
            && these.iter().zip(those).all(|(this, that)| this.same_as(that))
    }

    /// This formula with `new` in place of each `old`. Bound names are made afresh, so that none of
    /// `new` is captured.
    pub fn replacing(&self, old: &Formula, new: &Formula) -> Formula {
        match self {
            _ if self.same_as(old) => new.clone(),
            Formula::Bind(binder, name, parts) => {
                let [set, body] = &**parts;
                let fresh = name.fresh();
                let body = body.renaming(name, &fresh).replacing(old, new);
                Formula::bind(*binder, fresh, set.replacing(old, new), body)
            }
            _ => self.map_parts(|part| part.replacing(old, new)),
        }
    }

    /// This formula with `value` in place of each use of `name`.
    pub fn substituting(&self, name: &Name, value: &Formula) -> Formula {
        self.replacing(&name.used(), value)
    }

    /// This formula with `fresh` in place of each free use of `old`.
    fn renaming(&self, old: &Name, fresh: &Name) -> Formula {
        match self {
            Formula::Bound(name) if name == old => fresh.used(),
            Formula::Bind(binder, name, parts) if name == old => {
                let [set, body] = &**parts;
                Formula::bind(*binder, name.clone(), set.renaming(old, fresh), body.clone())
            }
            _ => self.map_parts(|part| part.renaming(old, fresh)),
        }
    }

    /// The same form with other parts.
    pub fn map_parts(&self, change: impl Fn(&Formula) -> Formula) -> Formula {
        let parts = || self.parts().iter().map(&change).collect();
        match self {
            Formula::Call(name, _) => Formula::Call(name.clone(), parts()),
            Formula::Abbreviated(name, _) => Formula::Abbreviated(name.clone(), parts()),
            Formula::Op(builtin, _) => Formula::op(*builtin, parts()),
            Formula::Except(_) => Formula::Except(parts()),
            Formula::Record(names, _) => Formula::Record(names.clone(), parts()),
            Formula::RecordSet(names, _) => Formula::RecordSet(names.clone(), parts()),
            Formula::Bind(binder, name, parts) => {
                let [set, body] = &**parts;
                Formula::bind(*binder, name.clone(), change(set), change(body))
            }
            Formula::Action { name, has_arguments, body } => Formula::Action {
                name: name.clone(),
                has_arguments: *has_arguments,
                body: change(body).into(),
            },
            _ => self.clone(),
        }
    }
}

impl Name {
    /// A name that differs from every other.
    pub fn new(text: &str) -> Name {
        Name(text.into())
    }

    /// Another name with the same spelling.
    pub fn fresh(&self) -> Name {
        Name::new(self.text())
    }

    /// The spelling that it would like to have.
    pub fn text(&self) -> &str {
        &self.0
    }

    /// A use of this name.
    pub fn used(&self) -> Formula {
        Formula::Bound(self.clone())
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Field {
    /// `record[key] = value`
    pub fn holds_of(&self, record: &Name) -> Formula {
        record.used().at(&self.key).equals(self.value.clone())
    }
}

/// Whether an operator compares numbers by size.
pub fn is_order(operator: &str) -> bool {
    matches!(operator, "<" | ">" | "=<" | ">=")
}
