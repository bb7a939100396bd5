//! Faults that point at a node. Operations on values know no position, so their errors get one
//! here.

use super::fault::{Fault, FaultKind, Outcome};
use super::machine::Machine;
use super::node::{Description, Op, Tree};
use super::slot::Variable;
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Span;
use crate::resolve::core::{DefinitionId, Program};
use crate::value::{self, Error, Kind, Scratch};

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
        // Some errors come from other code than this node's, which is the better place to point at.
        let condition_fault = self.condition_fault.take();
        if let Error::Condition = error
            && let Some(fault) = condition_fault
        {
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
            Error::Assertion(_) => {
                let diagnostic = plain.at(node.span);
                Box::new(Fault { kind: FaultKind::Assertion, diagnostic })
            }
            Error::Infinite(_) => suggest_bound(plain, node, &self.host.program).into(),
            Error::NoField { field, fields, .. } => match closest(&field, fields) {
                Some(other) => plain.at(node.span).help(format!("did you mean {other}?")).into(),
                None => plain.at(node.span).into(),
            },
            Error::Incomparable(..) | Error::UnknownMember(..) => {
                let help = "TLA+ does not say whether values of different sorts are equal; a \
                            model value differs from all";
                plain.at(node.span).help(help).into()
            }
            _ => plain.at(node.span).into(),
        }
    }

    /// The fault of a node that reads a variable before it has a value.
    #[cold]
    #[inline(never)]
    pub(super) fn unassigned(&self, variable: Variable, node: &Tree) -> Box<Fault> {
        self.unassigned_at(variable, node.span)
    }

    /// The fault of reading a variable before it has a value, at this position.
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
fn suggest_bound(diagnostic: Diagnostic, node: &Tree, program: &Program) -> Diagnostic {
    let Some((id, used_at)) = infinite_definition(node, program) else {
        let help = "use a finite set here, or bound the infinite one: --const 'Nat=0..2'";
        return diagnostic.at(node.span).help(help);
    };

    let definition = &program[id];
    let name = &definition.name;
    let body = definition.body.span;
    let words: Vec<&str> = program.sources.text(body).split_whitespace().collect();
    let text = words.join(" ");
    let (line, _) = program.sources.position(body);
    let file = if body.file == used_at.file {
        String::new()
    } else {
        format!(" of {}", program[definition.module].name)
    };

    let is_numbers = matches!(text.as_str(), "Nat" | "Int") || text.starts_with("Nat \\");
    let bound = if is_numbers { "0..2" } else { "{...}" };
    diagnostic
        .label(used_at, format!("{name} is defined as {text} on line {line}{file}"))
        .help(format!("bound it for this run: --const '{name}={bound}'"))
}

/// The first definition in a tree that has no parameters and is written with an infinite set, and
/// where it is used.
fn infinite_definition(node: &Tree, program: &Program) -> Option<(DefinitionId, Span)> {
    let mut found = None;
    node.visit(&mut |tree| {
        if found.is_none()
            && let Op::Frame(definition) = tree.op
            && program[definition].parameters.is_empty()
            && tree.body().info.describes
            && names_infinite_set(tree.body())
        {
            found = Some((definition, tree.span));
        }
        found.is_none()
    });
    found
}

/// Whether `Nat` or the like is in a tree's own text, and not just in a definition that it uses.
fn names_infinite_set(tree: &Tree) -> bool {
    let mut found = false;
    tree.visit(&mut |node| {
        found |= matches!(node.op, Op::Describe(Description::Of(kind)) if kind != Kind::Subset);
        !matches!(node.op, Op::Frame(_))
    });
    found
}
