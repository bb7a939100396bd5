//! Trees as S-expressions, with lists in square brackets.

use crate::syntax::ast::*;
use crate::syntax::config::{Config, Replacement, Setting};

/// A part of a tree that has a compact text. What is absent or empty has the empty text.
pub trait Render {
    fn render(&self) -> String;
}

/// The renderings of some parts, in parentheses.
macro_rules! node {
    ($($part:expr),*) => { format!("({})", words([$($part.render()),*])) };
}

/// The parts that are not empty, with spaces between them.
fn words(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

/// A list without its square brackets.
fn spread<T: Render>(items: &[T]) -> String {
    words(items.iter().map(T::render))
}

/// The name of a variant, or a string in quotes.
fn tag(value: impl std::fmt::Debug) -> String {
    format!("{value:?}")
}

impl Render for str {
    fn render(&self) -> String {
        self.to_owned()
    }
}

impl Render for &str {
    fn render(&self) -> String {
        (*self).to_owned()
    }
}

impl<T: Render> Render for Box<T> {
    fn render(&self) -> String {
        T::render(self)
    }
}

impl<T: Render> Render for Option<T> {
    fn render(&self) -> String {
        self.as_ref().map(T::render).unwrap_or_default()
    }
}

impl<T: Render> Render for Vec<T> {
    fn render(&self) -> String {
        if self.is_empty() {
            String::new()
        } else {
            format!("[{}]", spread(self))
        }
    }
}

impl<A: Render, B: Render> Render for (A, B) {
    fn render(&self) -> String {
        let (first, second) = self;
        node!(first, second)
    }
}

impl Render for Name {
    fn render(&self) -> String {
        self.text.clone()
    }
}

impl Render for Signature {
    fn render(&self) -> String {
        if self.arity == 0 {
            self.name.render()
        } else {
            format!("{}/{}", self.name.text, self.arity)
        }
    }
}

impl Render for Bound {
    fn render(&self) -> String {
        node!(
            self.tuple.then_some("tuple"),
            spread(&self.names),
            self.set.as_ref().map(|_| ":"),
            self.set
        )
    }
}

impl Render for Key {
    fn render(&self) -> String {
        match self {
            Key::Field(name) => name.render(),
            Key::Index(arguments) => arguments.render(),
        }
    }
}

impl Render for Selector {
    fn render(&self) -> String {
        match &self.kind {
            SelectorKind::Name(name, arguments) => name.render() + &arguments.render(),
            SelectorKind::Step(name) => name.render(),
            SelectorKind::Arguments(arguments) => arguments.render(),
            other => tag(other),
        }
    }
}

impl Render for Expr {
    fn render(&self) -> String {
        match &self.kind {
            ExprKind::Integer(value) => value.to_string(),
            ExprKind::Decimal(text) => text.clone(),
            ExprKind::String(text) => tag(text),
            ExprKind::Apply(name, arguments) => name.render() + &arguments.render(),
            ExprKind::Operator(name, operands) => node!(name, spread(operands)),
            ExprKind::Path(path) => node!("path", spread(path)),
            ExprKind::At => "@".to_owned(),
            ExprKind::Parenthesised(inner) => node!(inner),
            ExprKind::Junction(junction, items) => node!(tag(junction), spread(items)),
            ExprKind::Quantified(quantifier, bounds, body) => {
                node!(tag(quantifier), spread(bounds), body)
            }
            ExprKind::Choose(bound, body) => node!("choose", bound, body),
            ExprKind::Set(elements) => node!("set", spread(elements)),
            ExprKind::Filter(bound, body) => node!("filter", bound, body),
            ExprKind::Map(body, bounds) => node!("map", body, spread(bounds)),
            ExprKind::Tuple(items) => node!("tuple", spread(items)),
            ExprKind::Function(bounds, body) => node!("function", spread(bounds), body),
            ExprKind::FunctionSet(domain, range) => node!("functions", domain, range),
            ExprKind::Record(fields) => node!("record", spread(fields)),
            ExprKind::RecordSet(fields) => node!("records", spread(fields)),
            ExprKind::Index(function, arguments) => node!("index", function, spread(arguments)),
            ExprKind::Field(record, name) => node!("field", record, name),
            ExprKind::Except(function, updates) => node!("except", function, spread(updates)),
            ExprKind::If(condition, yes, no) => node!("if", condition, yes, no),
            ExprKind::Case(arms, other) => node!("case", spread(arms), other),
            ExprKind::Let(units, body) => node!("let", spread(units), body),
            ExprKind::Lambda(names, body) => node!("lambda", names, body),
            ExprKind::Label(name, parameters, body) => node!("label", name, parameters, body),
            ExprKind::Subscripted { form, action, subscript } => {
                node!(tag(form), action, subscript)
            }
        }
    }
}

impl Render for Module {
    fn render(&self) -> String {
        node!("module", self.name, self.extends, spread(&self.units))
    }
}

impl Render for Unit {
    fn render(&self) -> String {
        match &self.kind {
            UnitKind::Variables(names) => node!("variables", spread(names)),
            UnitKind::Constants(signatures) => node!("constants", spread(signatures)),
            UnitKind::Recursive(signatures) => node!("recursive", spread(signatures)),
            UnitKind::Definition {
                local,
                definition: Definition { name, parameters, body, .. },
            } => {
                let body = match body {
                    Body::Operator(body) => body.render(),
                    Body::Function(bounds, body) => words([spread(bounds), body.render()]),
                    Body::Instance(instance) => instance.render(),
                };
                node!(local.then_some("local"), "def", name, parameters, body)
            }
            UnitKind::Instance { local: true, instance } => node!("local", instance),
            UnitKind::Instance { instance, .. } => instance.render(),
            UnitKind::Assume { name, body } => node!("assume", name, body),
            UnitKind::Theorem { name, statement, proof } => {
                node!("theorem", name, statement, proof)
            }
            UnitKind::Use { hide, facts } => node!(if *hide { "hide" } else { "use" }, facts),
            UnitKind::Module(module) => module.render(),
        }
    }
}

impl Render for Instance {
    fn render(&self) -> String {
        node!("instance", self.module, spread(&self.substitutions))
    }
}

impl Render for Statement {
    fn render(&self) -> String {
        match self {
            Statement::Formula(formula) => formula.render(),
            Statement::AssumeProve(sequent) => {
                node!(sequent.label, sequent.assumptions, "prove", sequent.goal)
            }
        }
    }
}

impl Render for Hypothesis {
    fn render(&self) -> String {
        match self {
            Hypothesis::New { kind, signature, set } => node!(tag(kind), signature, set),
            Hypothesis::Statement(statement) => statement.render(),
        }
    }
}

impl Render for Proof {
    fn render(&self) -> String {
        match &self.kind {
            ProofKind::By(facts) => node!("by", facts),
            ProofKind::Steps(steps) => steps.render(),
            other => tag(other),
        }
    }
}

impl Render for Facts {
    fn render(&self) -> String {
        words([
            self.only.then_some("only").render(),
            spread(&self.facts),
            self.definitions.render(),
        ])
    }
}

impl Render for Fact {
    fn render(&self) -> String {
        match self {
            Fact::Expr(expr) => expr.render(),
            Fact::Module(name) => node!("module", name),
        }
    }
}

impl Render for Step {
    fn render(&self) -> String {
        let kind = match &self.kind {
            StepKind::Assert { suffices: true, statement } => node!("suffices", statement),
            StepKind::Assert { statement, .. } => statement.render(),
            StepKind::Use { hide, facts } => node!(if *hide { "hide" } else { "use" }, facts),
            StepKind::Define(units) => spread(units),
            StepKind::Instance(instance) => instance.render(),
            StepKind::Have(formula) => node!("have", formula),
            StepKind::Take(bounds) => node!("take", spread(bounds)),
            StepKind::Witness(values) => node!("witness", spread(values)),
            StepKind::Case(formula) => node!("case", formula),
            StepKind::Pick(bounds, formula) => node!("pick", spread(bounds), formula),
            StepKind::Qed => "qed".to_owned(),
        };
        node!(self.name, kind, self.proof)
    }
}

impl Render for Setting {
    fn render(&self) -> String {
        match &self.replacement {
            Replacement::Value(value) => node!(self.name, self.arguments, "=", self.module, value),
            Replacement::Definition(other) => node!(self.name, "<-", self.module, other),
        }
    }
}

impl Render for Config {
    fn render(&self) -> String {
        let sections = [
            ("spec", self.specification.render()),
            ("init", self.init.render()),
            ("next", self.next.render()),
            ("view", self.view.render()),
            ("symmetry", self.symmetry.render()),
            ("alias", self.alias.render()),
            ("deadlock", self.check_deadlock.map(tag).unwrap_or_default()),
            ("constants", self.constants.render()),
            ("invariants", self.invariants.render()),
            ("properties", self.properties.render()),
            ("constraints", self.constraints.render()),
            ("actions", self.action_constraints.render()),
            ("post", self.postconditions.render()),
        ];
        let given = sections.into_iter().filter(|(_, text)| !text.is_empty());
        words(given.map(|(name, text)| format!("{name}={text}")))
    }
}
