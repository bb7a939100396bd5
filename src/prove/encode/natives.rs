//! The operators of the standard modules whose text is not their meaning, or is of no use here.

use std::rc::Rc;

use super::Encoder;
use super::scope::Scope;
use super::value::{Function, Key, Origins, Set, Value};
use crate::eval;
use crate::prove::logic::{Formula, Term};
use crate::resolve::core::{DefinitionId, Expr, Symbol};

impl Encoder<'_> {
    /// A use of a definition that cannot be unfolded.
    pub(super) fn native(&self, id: DefinitionId, arguments: &[Expr], scope: &Scope) -> Value {
        let program = &self.plan.program;
        let definition = &program[id];
        let module = &program[definition.module];
        let name = definition.name.as_str();
        if !self.is_native(id) {
            return self.unsupported(format!("{name} is recursive, which cannot be encoded"));
        }

        let values = self.values(arguments, scope);
        let value = match module.name.as_str() {
            "Naturals" | "Integers" => self.number_operator(name, &values),
            "FiniteSets" => self.size_operator(name, &values),
            "Sequences" => self.sequence_operator(name, &values),
            "FiniteSetsExt" if name == "Max" => Some(self.greatest(&values[0])),
            "TLC" => self.tlc_operator(name, &values),
            _ => None,
        };
        value.unwrap_or_else(|| {
            self.unsupported(format!("{name}, of module {}, cannot be encoded", module.name))
        })
    }

    /// Whether the text of a definition is not to be unfolded. The bundled `Max` is a fold, which
    /// has no encoding, and `Gen` and `Guess` stand for any value, so they count too.
    pub(super) fn is_native(&self, id: DefinitionId) -> bool {
        let definition = &self.plan.program[id];
        let module = &self.plan.program[definition.module];
        let names = (module.name.as_str(), definition.name.as_str());
        let is_special = matches!(names, ("FiniteSetsExt", "Max") | ("Apalache", "Gen" | "Guess"));
        (is_special && module.bundled) || eval::is_native(module, definition)
    }

    fn greatest(&self, set: &Value) -> Value {
        let is_at_most = |small: &Value, large: &Value| {
            let compared =
                |small: &Term, large: &Term| Value::Boolean(Formula::at_most(small, large));
            self.truth(&self.with_integers(small, large, &compared))
        };
        let is_greatest = |it: &Value| self.forall(set, &|other| is_at_most(other, it));
        self.choice(set, &is_greatest, false)
    }

    /// Whether a definition is this native operator, and nothing replaces it.
    pub(super) fn is_standard(&self, id: DefinitionId, module: &str, name: &str) -> bool {
        let program = &self.plan.program;
        let definition = &program[id];
        program[definition.module].name == module
            && definition.name == name
            && self.is_native(id)
            && !self.plan.bindings.overrides.contains_key(&Symbol::Definition(id))
    }

    fn number_operator(&self, name: &str, values: &[Value]) -> Option<Value> {
        let (left, right) = match (name, values) {
            ("Nat", []) => return Some(Set::Range(Some(Term::numeral(0)), None).into()),
            ("Int", []) => return Some(Set::Range(None, None).into()),
            ("-.", [only]) => {
                return Some(self.with_integer(only, &|it| Value::Integer(it.times(-1))));
            }
            (_, [left, right]) => (left, right),
            _ => return None,
        };
        let operation: &dyn Fn(&Term, &Term) -> Value = match name {
            "+" => &|left, right| Value::Integer(left.plus(right)),
            "-" => &|left, right| Value::Integer(left.minus(right)),
            "*" => &|left, right| Value::Integer(self.product(left, right)),
            "\\div" => &|left, right| self.quotient(left, right),
            "%" => &|left, right| self.remainder(left, right),
            "^" => &|left, right| self.power(left, right),
            "<" => &|left, right| Value::Boolean(Formula::less(left, right)),
            ">" => &|left, right| Value::Boolean(Formula::less(right, left)),
            "=<" => &|left, right| Value::Boolean(Formula::at_most(left, right)),
            ">=" => &|left, right| Value::Boolean(Formula::at_most(right, left)),
            ".." => &|low, high| self.range(low, high),
            _ => return None,
        };
        Some(self.with_integers(left, right, operation))
    }

    /// `low..high`. A constant one is noted, since its size may matter.
    fn range(&self, low: &Term, high: &Term) -> Value {
        let is_member = Formula::at_most(low, high);
        let bounds = (low.clone(), high.clone());
        let has_variable =
            |term: &Term| !Formula::at_most(term, &Term::numeral(0)).variables().is_empty();
        if !has_variable(low) && !has_variable(high) && self.is_constant(&is_member) {
            let ranges = &mut self.symbols.borrow_mut().ranges;
            if !ranges.contains(&bounds) {
                ranges.push(bounds);
            }
        }
        Value::range(low.clone(), high.clone())
    }

    fn size_operator(&self, name: &str, values: &[Value]) -> Option<Value> {
        match (name, values) {
            ("Cardinality", [set]) => Some(self.cardinality(set)),
            ("IsFiniteSet", [set]) => {
                let mut origins = Origins::new();
                let is_finite = self.is_finite(set, &mut origins);
                let is_sure = is_finite.and(Formula::truth(origins.is_empty()));
                Some(Value::Boolean(is_sure.or(self.unsure("this set is not known to be finite"))))
            }
            _ => None,
        }
    }

    fn sequence_operator(&self, name: &str, values: &[Value]) -> Option<Value> {
        Some(match (name, values) {
            ("Seq", [items]) => Set::Sequences(items.clone()).into(),
            ("Len", [sequence]) => {
                self.with_sequence(sequence, &|it, _| Value::Integer(it.clone()))
            }
            ("Head", [sequence]) => self.apply(sequence, &Key::Position(1).value()),
            ("Tail", [sequence]) => self.tail(sequence),
            ("Append", [sequence, last]) => {
                self.concatenation(sequence, &Value::tuple([last.clone()]))
            }
            ("\\o", [first, second]) => self.concatenation(first, second),
            ("SubSeq", [sequence, from, to]) => {
                self.with_integers(from, to, &|from, to| self.subsequence(sequence, from, to))
            }
            _ => return None,
        })
    }

    fn tlc_operator(&self, name: &str, values: &[Value]) -> Option<Value> {
        Some(match (name, values) {
            ("Print", [_, value]) | ("TLCEval", [value]) => value.clone(),
            ("PrintT", [_]) => Value::Boolean(Formula::truth(true)),
            ("Assert", [condition, _]) => {
                Value::Boolean(self.truth(condition).or(self.unsure("this assertion may fail")))
            }
            (":>", [key, value]) => {
                let value = value.clone();
                let domain = Set::Listed(vec![key.clone()]).into();
                let at = Rc::new(move |_: &Encoder, _: &Value| value.clone());
                Function { domain, at, length: None, identity: None }.into()
            }
            ("@@", [first, second]) => self.with_function(first, &|first| {
                self.with_function(second, &|second| first.before(second).into())
            }),
            _ => return None,
        })
    }
}
