//! Runs the grammar on a text, and turns the pairs that it finds into a tree. Each file here gives
//! [`Reader`] the methods for one part of the language.

mod bound;
mod literal;
mod operand;
mod precedence;
mod proof;
mod section;
mod unit;

use pest::Parser;

use super::ast::{Expr, ExprKind, Module, Name};
use super::grammar::{Grammar, Pair, Parsed, Parts, Rule, grammar_mismatch};
use super::layout::Layout;
use super::limits::{MAX_BYTES, too_large};
use super::{mistake, operators};
use crate::base::source::{FileId, Span};

/// Room for pest's recursion at `MAX_NESTING`, even unoptimised. Only the pages that get used cost
/// anything.
const STACK_BYTES: usize = 64 << 20;

/// The state of the pass from pairs to a tree.
pub struct Reader<'t> {
    file: FileId,
    layout: Layout<'t>,
    /// The number of expressions that are open.
    depth: usize,
    /// The height of the tallest finished part of the innermost open expression.
    height: usize,
    /// The offset of a list that is to take bullets one column out of line. A warning sets it, to
    /// learn what aligning them would do.
    pub lenient_list: Option<u32>,
    /// The bullets out of line that `lenient_list` has taken.
    pub misaligned_bullets: Vec<Span>,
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
        // The rules for whole texts do not fail: they mark a mistake and go on.
        let mut pairs = Grammar::parse(rule, text).map_err(|_| grammar_mismatch())?;
        let root = pairs.next().ok_or_else(grammar_mismatch)?;

        // What is before and after a module is not TLA+, so it has no comments or strings.
        let preamble = Parts::of(root.clone()).accept(Rule::preamble);
        let start = preamble.map_or(0, |preamble| preamble.as_span().end());
        let layout = Layout::scan(&text[..root.as_span().end()], start, file);

        if let Some(mistake) = mistake::first(&root, text, file, &layout) {
            return Err(mistake);
        }

        let mut reader = Reader {
            file,
            layout,
            depth: 0,
            height: 0,
            lenient_list: None,
            misaligned_bullets: Vec::new(),
        };
        build(&mut reader, Parts::of(root))
    })
}

/// Reads the first module of `text`, with tab stops `tab_width` columns apart.
pub fn read_module(text: &str, file: FileId, tab_width: usize) -> Parsed<Module> {
    read(Rule::module_file, text, file, |reader, mut parts| {
        reader.layout.tab_width = tab_width;
        reader.module(parts.seek(Rule::module)?)
    })
}

impl Reader<'_> {
    /// The span of a token, or of a pair that ends with a closing bracket.
    fn span(&self, pair: &Pair) -> Span {
        let span = pair.as_span();
        Span {
            file: self.file,
            start: span.start() as u32,
            end: span.end() as u32,
        }
    }

    /// The span of a pair that takes the spaces and comments after it, without them.
    fn trimmed_span(&self, pair: &Pair) -> Span {
        let span = self.span(pair);
        let end = self.layout.end_of_token_before(span.end as usize);
        Span { end: end as u32, ..span }
    }

    /// An identifier, or a symbol in its canonical spelling.
    fn name(&self, pair: &Pair) -> Name {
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

    /// The identifier at the front of `parts`, if there is one.
    fn optional_name(&self, parts: &mut Parts) -> Option<Name> {
        self.names(parts).pop()
    }

    /// The identifiers at the front of `parts`.
    fn names(&self, parts: &mut Parts) -> Vec<Name> {
        let mut names = Vec::new();
        while let Some(pair) = parts.accept(Rule::name) {
            names.push(self.name(&pair));
        }
        names
    }
}

/// The names that these expressions are, if each is a name with no arguments.
fn bare_names(exprs: Vec<Expr>) -> Option<Vec<Name>> {
    let bare_name = |expr: Expr| match expr.kind {
        ExprKind::Apply(name, arguments) if arguments.is_empty() => Some(name),
        _ => None,
    };
    exprs.into_iter().map(bare_name).collect()
}
