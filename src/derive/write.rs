//! What to write for a formula: names for its bound variables, and the idioms that people use for
//! what is in negation normal form. The printer in `typeset` does the rest.

use rustc_hash::FxHashSet;

use super::formula::{Formula, Name};
use super::normal::{conjunction, disjunction, operands, premise_count};
use crate::resolve::core::{Binder, Builtin};
use crate::typeset::{Bound, Doc, Quantifier};

/// Stands for what cannot be written.
const ELLIPSIS: &str = "...";

/// Writes formulas in a scope.
#[derive(Clone)]
pub struct Writer<'a> {
    /// The names that a bound one must not take.
    defined: &'a FxHashSet<String>,
    /// The bound names in scope and their spellings, outermost first.
    bound: Vec<(Name, String)>,
}

impl<'a> Writer<'a> {
    /// A writer with no bound name in scope.
    pub fn new(defined: &'a FxHashSet<String>) -> Writer<'a> {
        Writer { defined, bound: Vec::new() }
    }

    /// A writer with one more name in scope. It is spelt as in the spec if that is free, and
    /// otherwise with a number.
    pub fn binding(&self, name: &Name) -> Writer<'a> {
        let stem = name.text().trim_end_matches(|character: char| character.is_ascii_digit());
        let mut spelling = name.text().to_owned();
        let mut number = 1;
        while self.is_taken(&spelling) {
            number += 1;
            spelling = format!("{stem}{number}");
        }

        let mut inside = self.clone();
        inside.bound.push((name.clone(), spelling));
        inside
    }

    /// The spelling of a bound name.
    pub fn name(&self, name: &Name) -> String {
        match self.bound.iter().rfind(|(bound, _)| bound == name) {
            Some((_, spelling)) => spelling.clone(),
            None => name.text().to_owned(),
        }
    }

    /// A formula on one line.
    pub fn line(&self, formula: &Formula) -> String {
        self.doc(formula).line()
    }

    /// A formula on as many lines as it needs, starting at the left margin.
    pub fn block(&self, formula: &Formula) -> String {
        self.doc(formula).block(0)
    }

    /// `.field` or `[key]`
    pub fn selector(&self, key: &Formula) -> String {
        self.doc(key).selector()
    }

    fn is_taken(&self, spelling: &str) -> bool {
        self.defined.contains(spelling) || self.bound.iter().any(|(_, other)| other == spelling)
    }

    fn doc(&self, formula: &Formula) -> Doc {
        let fields = |names: &[String], values: &[Formula]| {
            names.iter().cloned().zip(self.docs(values)).collect()
        };
        match formula {
            Formula::Bound(name) => Doc::Text(self.name(name)),
            Formula::Variable(text) | Formula::Constant(text) => Doc::text(&**text),
            Formula::Call(name, args) => self.call(name, args),
            Formula::Abbreviated(name, parts) if parts.len() == 1 => Doc::text(&**name),
            Formula::Abbreviated(name, parts) => self.call(name, &parts[1..]),
            Formula::Op(builtin, args) => self.builtin(*builtin, args),
            Formula::Bind(binder, name, parts) => self.binder(*binder, name, parts),
            Formula::Record(names, values) => Doc::Record(fields(names, values)),
            Formula::RecordSet(names, sets) => Doc::RecordSet(fields(names, sets)),
            Formula::Except(parts) => {
                let last = parts.len() - 1;
                Doc::Except {
                    function: self.doc(&parts[0]).into(),
                    path: self.docs(&parts[1..last]),
                    value: self.doc(&parts[last]).into(),
                }
            }
            Formula::Action { body, .. } => Doc::OneLine(self.doc(body).into()),
            Formula::Unknown => Doc::text(ELLIPSIS),
        }
    }

    fn docs(&self, formulas: &[Formula]) -> Vec<Doc> {
        formulas.iter().map(|formula| self.doc(formula)).collect()
    }

    fn call(&self, name: &str, args: &[Formula]) -> Doc {
        if name == "-." {
            Doc::prefix("-", self.doc(&args[0]))
        } else if matches!(name, "^+" | "^*" | "^#") {
            Doc::Text(format!("({}){name}", self.line(&args[0])))
        } else if name.starts_with(|first: char| first.is_alphanumeric() || first == '_') {
            Doc::call(name, self.docs(args))
        } else {
            Doc::infix(name, self.docs(args))
        }
    }

    fn builtin(&self, builtin: Builtin, args: &[Formula]) -> Doc {
        let arg = |at: usize| self.doc(&args[at]);
        let infix = |symbol| Doc::infix(symbol, self.docs(args));
        match builtin {
            Builtin::And => Doc::and(self.docs(args)),
            Builtin::Or => Doc::or(self.docs(args)),
            Builtin::Not => self.negation(&args[0]),
            Builtin::Implies => Doc::implies(arg(0), arg(1)),
            Builtin::Equivalent => infix("<=>"),
            Builtin::Equal => infix("="),
            Builtin::NotEqual => infix("#"),
            Builtin::In => infix("\\in"),
            Builtin::NotIn => infix("\\notin"),
            Builtin::Subseteq => infix("\\subseteq"),
            Builtin::Cup => infix("\\cup"),
            Builtin::Cap => infix("\\cap"),
            Builtin::SetMinus => infix("\\"),
            Builtin::Product => infix("\\X"),
            Builtin::Subset => Doc::prefix("SUBSET", arg(0)),
            Builtin::Union => Doc::prefix("UNION", arg(0)),
            Builtin::Domain => Doc::prefix("DOMAIN", arg(0)),
            Builtin::If => Doc::If([arg(0), arg(1), arg(2)].into()),
            Builtin::Set => Doc::Set(self.docs(args)),
            Builtin::Tuple => Doc::Tuple(self.docs(args)),
            Builtin::FunctionSet => Doc::FunctionSet(arg(0).into(), arg(1).into()),
            Builtin::Apply => arg(0).at([arg(1)]),
            Builtin::Booleans => Doc::text("BOOLEAN"),
            Builtin::Strings => Doc::text("STRING"),
            _ => Doc::text(ELLIPSIS),
        }
    }

    fn negation(&self, operand: &Formula) -> Doc {
        match operand {
            Formula::Op(Builtin::Equal, sides) => self.builtin(Builtin::NotEqual, sides),
            Formula::Op(Builtin::In, sides) => self.builtin(Builtin::NotIn, sides),
            _ => self.doc(operand).negated(),
        }
    }

    fn binder(&self, binder: Binder, name: &Name, [set, body]: &[Formula; 2]) -> Doc {
        let inside = self.binding(name);
        let bound = Bound::new(inside.name(name), self.doc(set));
        match binder {
            Binder::Forall => inside.universal(bound, body),
            Binder::Exists => Doc::quantified(Quantifier::Exists, bound, inside.doc(body)),
            Binder::Choose => Doc::quantified(Quantifier::Choose, bound, inside.doc(body)),
            Binder::Filter => Doc::filter(bound, inside.doc(body)),
            Binder::Map => Doc::map(inside.doc(body), bound),
            Binder::Function => Doc::Function(bound, inside.doc(body).into()),
            Binder::TemporalForall | Binder::TemporalExists => Doc::text(ELLIPSIS),
        }
    }

    /// `\A x : ~p \/ q` reads better as `\A x : p => q`, and `\A x : ~p` as `~ \E x : p`.
    fn universal(&self, bound: Bound, body: &Formula) -> Doc {
        let disjuncts = operands(body, Builtin::Or);
        let (negations, rest) = disjuncts.split_at(premise_count(&disjuncts));
        if negations.is_empty() {
            return Doc::quantified(Quantifier::Forall, bound, self.doc(body));
        }

        let premise = conjunction(negations.iter().map(|negation| negation.parts()[0].clone()));
        let conclusion = disjunction(rest.iter().cloned());
        if conclusion.is(false) {
            return Doc::quantified(Quantifier::NoneExists, bound, self.doc(&premise));
        }

        let implication = Doc::implies(self.doc(&premise), self.doc(&conclusion));
        Doc::quantified(Quantifier::Forall, bound, implication)
    }
}
