//! Faults that point at a node.

use super::fault::{Fault, FaultKind, Outcome};
use super::machine::Machine;
use super::node::{Description, Op, Tree};
use super::slot::Variable;
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Span;
use crate::resolve::core::{DefinitionId, Program};
use crate::value::{self, Error, Scratch};

impl Machine {
    /// Gives the result of an operation on values the position of its node.
    #[inline(always)]
    pub(super) fn at<T>(&mut self, node: &Tree, result: value::Result<T>) -> Outcome<T> {
        match result {
            Ok(value) => Ok(value),
            Err(error) => Err(self.locate(*error, node)),
        }
    }

    #[cold]
    #[inline(never)]
    fn locate(&mut self, error: Error, node: &Tree) -> Box<Fault> {
        if let (Error::Condition, Some(fault)) = (&error, self.condition_fault.take()) {
            return fault;
        }

        if let Error::Unlisted { rule, domain } = error
            && let Some(body) = self.rules.get(rule).cloned()
            && let Some(fault) = body.why_unlisted(domain, self)
        {
            return fault;
        }

        let plain = Diagnostic::new(error.to_string());
        match error {
            Error::Assertion(_) => Box::new(Fault {
                kind: FaultKind::Assertion,
                diagnostic: plain.at(node.span),
            }),
            Error::Infinite(_) => unbounded(plain, node, &self.host.program).into(),
            Error::NoField { field, fields, .. } => match closest(&field, fields) {
                Some(other) => plain.at(node.span).help(format!("did you mean {other}?")).into(),
                None => plain.at(node.span).into(),
            },
            Error::Incomparable(..) | Error::UnknownMember(..) => {
                let help = "TLA+ does not say whether values of different sorts are equal; a model \
                     value differs from all";
                plain.at(node.span).help(help).into()
            }
            _ => plain.at(node.span).into(),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn unassigned(&self, variable: Variable, node: &Tree) -> Box<Fault> {
        self.unassigned_at(variable, node.span)
    }

    #[cold]
    pub(super) fn unassigned_at(&self, variable: Variable, span: Span) -> Box<Fault> {
        let name = &self.names[variable];
        let prime = if self.level == 0 { "" } else { "'" };
        let help =
            format!("put `{name}{prime} = ...` or `{name}{prime} \\in ...` in an earlier conjunct");
        Diagnostic::new(format!("{name}{prime} is read before it has a value"))
            .at(span)
            .help(help)
            .into()
    }

    /// Runs an evaluation from start to end: its temporaries go, and a comparison it could not
    /// settle is an error.
    #[inline]
    pub fn whole<T>(
        &mut self,
        about: &Tree,
        work: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Outcome<T> {
        let mark = Scratch::mark();
        let result = work(self);
        mark.release();
        Machine::decided(about).and(result)
    }

    /// Fails if this thread has made a comparison that it could not settle since it last asked.
    #[inline]
    pub fn decided(about: &Tree) -> Outcome<()> {
        if value::take_undecided() {
            Err(undecided(about))
        } else {
            Ok(())
        }
    }
}

#[cold]
fn undecided(about: &Tree) -> Box<Fault> {
    Diagnostic::new("cannot tell whether two infinite sets or functions are equal")
        .at(about.span)
        .into()
}

/// Points at the definition, if any, that a user can replace to make the set finite.
fn unbounded(diagnostic: Diagnostic, node: &Tree, program: &Program) -> Diagnostic {
    let is_infinite = |tree: &Tree| matches!(tree.op, Op::Describe(Description::Of(kind)) if kind != value::Kind::Subset);
    let mut found: Option<(DefinitionId, Tree)> = None;
    node.visit(&mut |tree| {
        if let Op::Frame(definition) = tree.op
            && program[definition].parameters.is_empty()
            && tree.body().info.describes
        {
            let mut direct = false;
            tree.body().visit(&mut |inner| {
                direct |= is_infinite(inner);
                !matches!(inner.op, Op::Frame(_))
            });
            found = found.take().or(direct.then(|| (definition, tree.clone())));
        }
        found.is_none()
    });

    let Some((definition, used)) = found else {
        return diagnostic
            .at(node.span)
            .help("use a finite set here, or bound the infinite one: --const 'Nat=0..2'");
    };
    let name = &program[definition].name;
    let body = program[definition].body.span;
    let text = program.sources.text(body).split_whitespace().collect::<Vec<_>>().join(" ");
    let line = program.sources.position(body).0;
    let file = if body.file == used.span.file {
        String::new()
    } else {
        format!(" of {}", program[program[definition].module].name)
    };
    let bound = if matches!(text.as_str(), "Nat" | "Int") || text.starts_with("Nat \\") {
        "0..2"
    } else {
        "{...}"
    };
    diagnostic
        .label(used.span, format!("{name} is defined as {text} on line {line}{file}"))
        .help(format!("bound it for this run: --const '{name}={bound}'"))
}
