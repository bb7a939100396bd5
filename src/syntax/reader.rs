//! Runs the grammar on a text, and holds the state of the pass that turns its pairs into a tree.

use pest::Parser;

use super::ast::Name;
use super::grammar::{Grammar, Pair, Parts, Rule, out_of_step};
use super::layout::Layout;
use super::{mistake, operators};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileId, Span};

pub type Parsed<T> = Result<T, Diagnostic>;

pub const MAX_BYTES: usize = 8 << 20;

/// How deeply brackets, comments, modules and proofs may nest. The grammar's `at_depth_limit` has
/// the same number.
pub const MAX_NESTING: usize = 1_000;

/// How tall an expression's tree may be, which bounds the recursion of every later pass. A chain
/// such as `a \/ b \/ c` grows by one with each operator.
pub const MAX_HEIGHT: usize = 10_000;

/// Room for pest's recursion at `MAX_NESTING`, even unoptimised. Only the pages that get used cost
/// anything.
const STACK_BYTES: usize = 64 << 20;

pub struct Reader<'t> {
    pub file: FileId,
    pub layout: Layout<'t>,
    /// The number of expressions that are open.
    pub depth: usize,
    /// The height of the tallest finished part of the innermost open expression.
    pub height: usize,
    /// Where the list starts that is to take bullets one column out of line, to learn what aligning
    /// them would do.
    pub lenient_list: Option<u32>,
    /// The bullets that it has taken so.
    pub strays: Vec<Span>,
}

/// Matches `text` against `rule`, and has `build` make a tree of the rule's parts.
pub fn read<'t, T>(
    rule: Rule,
    text: &'t str,
    file: FileId,
    build: impl FnOnce(&mut Reader<'t>, Parts<'t>) -> Parsed<T>,
) -> Parsed<T> {
    if text.len() > MAX_BYTES {
        return Err(too_large().at(Span { file, start: 0, end: 0 }));
    }
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, || {
        let root = Grammar::parse(rule, text)
            .ok()
            .and_then(|mut pairs| pairs.next())
            .ok_or_else(out_of_step)?;
        let start = Parts::of(root.clone())
            .accept(Rule::preamble)
            .map_or(0, |pair| pair.as_span().end());
        let layout = Layout::scan(&text[..root.as_span().end()], start, file);
        match mistake::first(&root, text, file, &layout) {
            Some(mistake) => Err(mistake),
            None => {
                let mut reader = Reader {
                    file,
                    layout,
                    depth: 0,
                    height: 0,
                    lenient_list: None,
                    strays: Vec::new(),
                };
                build(&mut reader, Parts::of(root))
            }
        }
    })
}

/// Where the header of the first module starts; the end of the text, if it has none.
pub fn module_start(text: &str) -> usize {
    Grammar::parse(Rule::preamble, text).map_or(0, |pairs| pairs.as_str().len())
}

pub fn too_large() -> Diagnostic {
    Diagnostic::new(format!("this file is larger than the limit of {} MiB", MAX_BYTES >> 20))
        .help("split it into several modules")
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(format!("this is nested more deeply than the limit of {MAX_NESTING} levels"))
        .at(span)
        .help("move some of the inner parts out, under names of their own")
}

impl Reader<'_> {
    /// The span of a token, or of a pair that ends with a closing bracket.
    pub fn span(&self, pair: &Pair) -> Span {
        let span = pair.as_span();
        Span {
            file: self.file,
            start: span.start() as u32,
            end: span.end() as u32,
        }
    }

    /// The span of a pair that takes the spaces and comments after it, without them.
    pub fn trimmed_span(&self, pair: &Pair) -> Span {
        let span = self.span(pair);
        Span {
            end: self.layout.end_of_token_before(span.end as usize) as u32,
            ..span
        }
    }

    /// An identifier, or a symbol in its canonical spelling.
    pub fn name(&self, pair: &Pair) -> Name {
        let text = match (pair.as_rule(), pair.as_str()) {
            (Rule::name, "ℕ") => "Nat",
            (Rule::name, "ℤ") => "Int",
            (Rule::name, "ℝ") => "Real",
            (Rule::prefix, text) => operators::prefix(text).name,
            (Rule::infix | Rule::bullet, text) => operators::infix(text).name,
            (Rule::postfix, text) => operators::postfix(text).name,
            (_, text) => text,
        };
        Name { text: text.to_owned(), span: self.span(pair) }
    }

    /// The identifiers at the front of `parts`.
    pub fn names(&self, parts: &mut Parts) -> Vec<Name> {
        std::iter::from_fn(|| parts.accept(Rule::name))
            .map(|pair| self.name(&pair))
            .collect()
    }
}
