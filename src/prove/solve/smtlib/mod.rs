//! A problem as a script of SMT-LIB 2, to which `unsat` means proved.

mod named;

use std::fmt::Write;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use crate::prove::logic::{
    Block, Formula, Hint, Inventory, Kind, Problem, Role, Sort, Symbol, Term, TermKind, Variable,
};

/// How a script has its quantifiers. Z3 is good at different problems in each way.
#[derive(Clone, Copy)]
pub enum Style<'a> {
    /// Each is a macro, and so stands wherever it is used.
    Inline,
    /// Each is a relation with a definition, which unfolds only where the relation is used. The
    /// hints are instances of those definitions.
    Named(&'a [Hint]),
}

/// With this weight, Z3 uses a quantifier only once it has failed without.
const LAST_RESORT: &str = " :weight 15";

/// The script for a problem.
pub fn script(problem: &Problem, style: Style) -> String {
    let inventory = Inventory::of(problem.formulas());
    let has_hints = matches!(style, Style::Named(hints) if !hints.is_empty());
    let mut writer = Writer::new(&inventory, if has_hints { LAST_RESORT } else { "" });

    let mut lines = vec!["(set-logic ALL)".to_owned()];
    lines.extend(sorts(&inventory).map(|it| format!("(declare-sort {} 0)", sort(it))));
    for term in inventory.constants.iter().filter(|term| term.as_variable().is_some()) {
        lines.push(format!("(declare-const {} {})", writer.term(term), sort(term.sort())));
    }
    lines.extend(inventory.symbols.iter().filter_map(|symbol| writer.declaration(symbol)));
    for block in &inventory.blocks {
        match style {
            Style::Inline => lines.push(writer.macro_for(block)),
            Style::Named(_) => lines.extend(writer.relation_for(block)),
        }
    }
    lines.extend(inventory.symbols.iter().flat_map(|symbol| writer.definition(symbol)));

    let parts = [
        ("What the symbols mean.", &problem.axioms[..]),
        ("The hypotheses.", &problem.hypotheses[..]),
        ("The negation of the goal.", &problem.denial.conjuncts()[..]),
    ];
    for (title, formulas) in parts.into_iter().filter(|(_, formulas)| !formulas.is_empty()) {
        lines.push(format!("; {title}"));
        lines.extend(formulas.iter().map(|it| format!("(assert {})", writer.formula(it))));
    }

    if let Style::Named(hints @ [_, ..]) = style {
        lines.push("; Instances of the definitions above. They add nothing but speed.".to_owned());
        lines.extend(hints.iter().flat_map(|hint| writer.hint(hint)));
    }
    lines.join("\n") + "\n(check-sat)\n"
}

/// The numbers that tell names apart. They depend only on the problem.
struct Writer {
    symbols: FxHashMap<Symbol, usize>,
    blocks: FxHashMap<Arc<Block>, usize>,
    constants: FxHashMap<Variable, usize>,
    /// What is added to the attributes of each quantifier.
    weight: &'static str,
}

impl Writer {
    fn new(inventory: &Inventory, weight: &'static str) -> Writer {
        let constants = inventory.constants.iter().filter_map(Term::as_variable);
        Writer {
            symbols: inventory.symbols.iter().cloned().zip(1..).collect(),
            blocks: inventory.blocks.iter().cloned().zip(1..).collect(),
            constants: constants.zip(1..).collect(),
            weight,
        }
    }

    fn declaration(&self, symbol: &Symbol) -> Option<String> {
        if let Role::Arithmetic = symbol.role {
            return None;
        }
        let parameters: Vec<String> = symbol.parameters.iter().map(|&it| sort(it)).collect();
        let result = symbol.result.map_or("Bool".to_owned(), sort);
        Some(format!(
            "(declare-fun {} ({}) {result})",
            self.name(symbol),
            parameters.join(" ")
        ))
    }

    fn macro_for(&self, block: &Arc<Block>) -> String {
        format!(
            "(define-fun q{} ({}) Bool (exists ({}) {}))",
            self.blocks[block],
            self.binders(&block.parameters),
            self.binders(&block.bound),
            self.formula(&block.body)
        )
    }

    /// What a function's definition says of its values.
    fn definition(&self, symbol: &Symbol) -> Vec<String> {
        let Role::Defined(block) = &symbol.role else { return Vec::new() };
        let all = [&block.parameters[..], &block.bound].concat();
        let body = self.formula(&block.body);

        let parameters = self.terms(&terms_of(&block.parameters));
        let value = applied(&self.name(symbol), &parameters);
        vec![
            format!("(define-fun {}.is ({}) Bool {body})", self.name(symbol), self.binders(&all)),
            self.axiom(&block.parameters, &value, &self.is_as_defined(symbol, &parameters)),
        ]
    }

    fn is_as_defined(&self, function: &Symbol, arguments: &[String]) -> String {
        let name = self.name(function);
        applied(&format!("{name}.is"), &[arguments, &[applied(&name, arguments)]].concat())
    }

    /// The assertion of a claim for all values of some variables, to be used where `trigger` is.
    fn axiom(&self, variables: &[Variable], trigger: &str, claim: &str) -> String {
        if variables.is_empty() {
            return format!("(assert {claim})");
        }
        let binders = self.binders(variables);
        format!("(assert (forall ({binders}) (! {claim} :pattern ({trigger}){})))", self.weight)
    }

    fn terms(&self, terms: &[Term]) -> Vec<String> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn binders(&self, variables: &[Variable]) -> String {
        let binder = |it: &Variable| format!("({} {})", self.term(&it.term()), sort(it.sort));
        variables.iter().map(binder).collect::<Vec<_>>().join(" ")
    }

    fn formula(&self, formula: &Formula) -> String {
        let unsigned = match formula.kind() {
            _ if formula.is(false) => return "false".to_owned(),
            _ if formula.is(true) => return "true".to_owned(),
            Kind::All(_) if formula.is_negated() => {
                return call("or", formula.disjuncts().iter().map(|part| self.formula(part)));
            }
            Kind::All(parts) => call("and", parts.iter().map(|part| self.formula(part))),
            Kind::Holds(relation, arguments) => {
                applied(&self.name(relation), &self.terms(arguments))
            }
            Kind::Equal(left, right) => call("=", [self.term(left), self.term(right)]),
            Kind::AtMostZero(sum) => self.comparison(sum),
            Kind::Exists(block, arguments) => {
                applied(&format!("q{}", self.blocks[block]), &self.terms(arguments))
            }
            // No script declares this, so a solver refuses it.
            Kind::Unknown(_) => "unknown".to_owned(),
        };
        if formula.is_negated() {
            call("not", [unsigned])
        } else {
            unsigned
        }
    }

    /// That a sum is at most 0, with its negative parts on the other side.
    fn comparison(&self, sum: &Term) -> String {
        let (parts, constant) = sum.summands();
        let positive = parts.into_iter().filter(|(factor, _)| factor.is_positive());
        let small = Term::sum(positive, constant.max(BigInt::zero()));
        call("<=", [self.term(&small), self.term(&small.minus(sum))])
    }

    fn term(&self, term: &Term) -> String {
        match term.kind() {
            TermKind::Variable(variable) => match variable.slot() {
                Some(slot) => format!("x{slot}"),
                None => format!("c{}", self.constants[variable]),
            },
            TermKind::Apply(function, arguments) => {
                applied(&self.name(function), &self.terms(arguments))
            }
            TermKind::Sum(parts, constant) => {
                let mut summands: Vec<_> = parts.iter().map(|it| self.multiple(it)).collect();
                if !constant.is_zero() || summands.is_empty() {
                    summands.push(numeral(constant));
                }
                if summands.len() == 1 {
                    summands.remove(0)
                } else {
                    call("+", summands)
                }
            }
        }
    }

    fn multiple(&self, (factor, term): &(BigInt, Term)) -> String {
        if factor.is_one() {
            self.term(term)
        } else {
            call("*", [numeral(factor), self.term(term)])
        }
    }

    /// A symbol's own name, as far as SMT-LIB allows it, and its number.
    fn name(&self, symbol: &Symbol) -> String {
        if let Role::Arithmetic = symbol.role {
            return symbol.name.clone();
        }

        let words = symbol.name.split(|character: char| !character.is_ascii_alphanumeric());
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        let mut name = words.join("_");
        if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
            name.insert(0, 's');
        }
        let _ = write!(name, ".{}", self.symbols[symbol]);
        name
    }
}

/// The sorts of a problem that SMT-LIB lacks.
fn sorts(inventory: &Inventory) -> impl Iterator<Item = Sort> {
    let mut sorts = std::collections::BTreeSet::new();
    sorts.extend(inventory.constants.iter().map(Term::sort));
    for symbol in &inventory.symbols {
        sorts.extend(symbol.parameters.iter().chain(&symbol.result));
    }
    for block in &inventory.blocks {
        sorts.extend(block.parameters.iter().chain(&block.bound).map(|variable| variable.sort));
    }
    sorts.into_iter().filter(|&sort| sort != Sort::Integer)
}

fn sort(sort: Sort) -> String {
    match sort {
        Sort::Integer => "Int".to_owned(),
        Sort::Any => "Value".to_owned(),
        Sort::Compound(number) => format!("Compound{number}"),
    }
}

fn numeral(number: &BigInt) -> String {
    if number.is_negative() {
        format!("(- {})", -number)
    } else {
        number.to_string()
    }
}

fn call(name: &str, arguments: impl IntoIterator<Item = String>) -> String {
    format!("({name} {})", arguments.into_iter().collect::<Vec<_>>().join(" "))
}

/// A call, or with no arguments, the name alone.
fn applied(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() {
        name.to_owned()
    } else {
        call(name, arguments.iter().cloned())
    }
}

fn terms_of(variables: &[Variable]) -> Vec<Term> {
    variables.iter().map(|variable| variable.term()).collect()
}
