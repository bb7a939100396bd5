//! Rewrites a module so that it can be evaluated. Infinite sets are cut down, and each theorem
//! becomes a definition of the same name: the set of its outcomes on the samples.

use super::samples;
use crate::base::source::{FileId, Span};
use crate::syntax::ast::{Expr, ExprKind, Hypothesis, Module, Signature, Statement, UnitKind};
use crate::syntax::parse_module;

/// A module with its text.
pub struct Parsed {
    pub text: String,
    pub tree: Module,
    /// The bundled module that is being tried, which decides what samples a name takes.
    pub subject: String,
}

/// A span of the text, and what replaces it.
type Edit = (Span, String);

impl Parsed {
    pub fn new(text: String) -> Parsed {
        let tree = parse_module(&text, FileId::default()).unwrap();
        let subject = tree.name.text.clone();
        Parsed { text, tree, subject }
    }

    /// The text of the finite module.
    pub fn finite(&self) -> String {
        let extends: Vec<&str> = self.tree.extends.iter().map(|name| &*name.text).collect();
        let mut lines = vec![format!("---- MODULE {} ----", self.tree.name.text)];
        if !extends.is_empty() {
            lines.push(format!("EXTENDS {}", extends.join(", ")));
        }
        lines.push("LOCAL Sample == INSTANCE Samples".to_owned());

        for unit in &self.tree.units {
            lines.push(match &unit.kind {
                UnitKind::Theorem { name: Some(name), statement, .. } => {
                    format!("{} == {}", name.text, self.outcomes(statement))
                }
                UnitKind::Definition { definition, .. } => {
                    self.rewritten(unit.span, &definition.children())
                }
                _ => self.source(unit.span).to_owned(),
            });
        }

        lines.push("====".to_owned());
        lines.join("\n")
    }

    /// The names of the theorems.
    pub fn theorems(&self) -> impl Iterator<Item = &str> {
        self.tree.units.iter().filter_map(|unit| match &unit.kind {
            UnitKind::Theorem { name, .. } => Some(&*name.as_ref()?.text),
            _ => None,
        })
    }

    pub fn source(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// An expression that tries each sample that satisfies the hypotheses.
    fn outcomes(&self, statement: &Statement) -> String {
        let (hypotheses, goal) = parts(statement);
        let declared = hypotheses.iter().filter_map(|hypothesis| match hypothesis {
            Hypothesis::New { signature, .. } => {
                Some(format!("[{} |-> {}]", signature.name.text, variable(signature)))
            }
            Hypothesis::Statement(_) => None,
        });
        let sample: Vec<String> = declared.collect();

        let goal = self.expression(goal);
        let innermost = format!("Sample!Conclude({goal}, <<{}>>)", sample.join(", "));
        hypotheses.iter().rfold(innermost, |inner, hypothesis| match hypothesis {
            Hypothesis::New { signature, set, .. } => {
                let (bound, definition) = self.declaration(signature, set.as_ref());
                format!("UNION {{({definition} {inner}) : {bound}}}")
            }
            Hypothesis::Statement(assumed) => {
                format!("Sample!Given({}, {inner})", self.formula(assumed))
            }
        })
    }

    /// A statement as one formula, with a quantifier for each NEW.
    fn formula(&self, statement: &Statement) -> String {
        let (hypotheses, goal) = parts(statement);
        hypotheses
            .iter()
            .rfold(self.expression(goal), |inner, hypothesis| match hypothesis {
                Hypothesis::New { signature, set, .. } => {
                    let (bound, definition) = self.declaration(signature, set.as_ref());
                    format!("(\\A {bound} : {definition} {inner})")
                }
                Hypothesis::Statement(assumed) => format!("({} => {inner})", self.formula(assumed)),
            })
    }

    /// The bound that ranges over the samples of a NEW, and for an operator, the LET that names it.
    fn declaration(&self, signature: &Signature, set: Option<&Expr>) -> (String, String) {
        let name = &signature.name.text;
        if signature.arity == 0 {
            let samples = || format!("Sample!{}", samples::values(&self.subject, name));
            let set = set.map_or_else(samples, |set| self.expression(set));
            return (format!("{name} \\in {set}"), String::new());
        }

        let family = samples::operators(&self.subject, name);
        let kind = variable(signature);
        let parameters = ["operand1", "operand2"][..signature.arity].join(", ");
        (
            format!("{kind} \\in Sample!{family}s"),
            format!("LET {name}({parameters}) == Sample!{family}({kind}, {parameters}) IN"),
        )
    }

    /// The finite form of an expression, in parentheses.
    fn expression(&self, expr: &Expr) -> String {
        format!("({})", self.rewritten(expr.span, &[expr]))
    }

    /// The text of a span, with the given expressions in it made finite. What is left keeps its
    /// column, so that bulleted lists keep their meaning.
    fn rewritten(&self, span: Span, expressions: &[&Expr]) -> String {
        let mut edits = Vec::new();
        for expr in expressions {
            self.cut(expr, &mut edits);
        }
        edits.sort_by_key(|(span, _)| *span);

        let mut text = String::new();
        let mut start = span.start;
        for (replaced, replacement) in edits {
            text += &self.in_column(Span { start, end: replaced.start, ..span });
            text += &replacement;
            start = replaced.end;
        }
        text + &self.in_column(Span { start, ..span })
    }

    /// The text of a span on a new line, in the column that it had.
    fn in_column(&self, span: Span) -> String {
        let before = self.text[..span.start as usize].rsplit('\n').next().unwrap();
        format!("\n{}{}", " ".repeat(before.len()), self.source(span))
    }

    /// Adds the edits that make an expression finite.
    fn cut(&self, expr: &Expr, edits: &mut Vec<Edit>) {
        for bound in expr.bounds().iter().filter(|bound| bound.set.is_none()) {
            for name in &bound.names {
                let samples = samples::values(&self.subject, &name.text);
                edits.push((name.span, format!("{} \\in Sample!{samples}", name.text)));
            }
        }

        let mut children = expr.children();
        match &expr.kind {
            ExprKind::Apply(name, _) => edits.extend(stand_in(&name.text, name.span)),
            // Membership in an infinite set can be decided, so such a set stays.
            ExprKind::Operator(name, operands)
                if name.text == "\\in" && matches!(operands[1].kind, ExprKind::Apply(..)) =>
            {
                children.pop();
                children.extend(operands[1].children());
            }
            ExprKind::Index(function, _)
                if function.as_name().is_some_and(samples::is_function) =>
            {
                let closing = Span { start: expr.span.end - 1, ..expr.span };
                let opening = format!("Sample!At({},", self.source(function.span));
                edits.push((with_bracket(function.span), opening));
                edits.push((closing, ")".to_owned()));
            }
            _ => {}
        }

        for child in children {
            self.cut(child, edits);
        }
    }
}

/// The edit that replaces a use of an infinite set, or of an operator that ranges over one.
fn stand_in(name: &str, span: Span) -> Option<Edit> {
    let (span, replacement) = match name {
        "Nat" => (span, "SmallNat"),
        "Int" => (span, "SmallInt"),
        "Seq" => (span, "ShortSeq"),
        "Path" => (with_bracket(span), "ShortPath(Path,"),
        "IsWellFoundedOn" => (span, "IsWellFoundedOn"),
        _ => return None,
    };
    Some((span, format!("Sample!{replacement}")))
}

/// The span of a name and the bracket that follows it.
fn with_bracket(name: Span) -> Span {
    Span { end: name.end + 1, ..name }
}

/// The hypotheses and the goal.
fn parts(statement: &Statement) -> (&[Hypothesis], &Expr) {
    match statement {
        Statement::Formula(formula) => (&[], formula),
        Statement::AssumeProve(sequent) => (&sequent.assumptions, &sequent.goal),
    }
}

/// The variable that holds the sample for a NEW. For an operator, it says which one is meant.
fn variable(signature: &Signature) -> String {
    match signature.arity {
        0 => signature.name.text.clone(),
        _ => format!("{}_kind", signature.name.text),
    }
}
