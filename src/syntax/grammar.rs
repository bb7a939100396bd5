//! The parser that pest generates from `grammar/`, and a cursor over what it finds.

use pest::Parser;
use pest::iterators::Pairs;

use crate::base::diagnostic::Diagnostic;

/// The parser. Deriving it also makes `Rule`, with a variant for each rule of the grammar.
#[derive(pest_derive::Parser)]
#[grammar = "grammar/tokens.pest"]
#[grammar = "grammar/tla.pest"]
#[grammar = "grammar/config.pest"]
pub struct Grammar;

/// One match of a rule, with the matches inside it.
pub type Pair<'t> = pest::iterators::Pair<'t, Rule>;

/// A part of a tree, or the syntax error that ends the parse.
pub type Parsed<T> = Result<T, Diagnostic>;

/// The children of a pair that are still to be read.
pub struct Parts<'t> {
    first: Option<Pair<'t>>,
    rest: Pairs<'t, Rule>,
}

impl<'t> Parts<'t> {
    /// All the children of `pair`.
    pub fn of(pair: Pair<'t>) -> Self {
        let mut rest = pair.into_inner();
        Parts { first: rest.next(), rest }
    }

    /// The next part, which is left unread.
    pub fn peek(&self) -> Option<&Pair<'t>> {
        self.first.as_ref()
    }

    /// Is the next part a `rule`?
    pub fn is_at(&self, rule: Rule) -> bool {
        self.peek().is_some_and(|pair| pair.as_rule() == rule)
    }

    /// Takes the next part, if it is a `rule`.
    pub fn accept(&mut self, rule: Rule) -> Option<Pair<'t>> {
        if self.is_at(rule) { self.next() } else { None }
    }

    /// Takes the next part, where the grammar promises one.
    pub fn demand(&mut self) -> Result<Pair<'t>, Diagnostic> {
        self.next().ok_or_else(grammar_mismatch)
    }

    /// Takes the next `rule`, where the grammar promises one. Keywords before it are passed over.
    pub fn seek(&mut self, rule: Rule) -> Result<Pair<'t>, Diagnostic> {
        self.find(|pair| pair.as_rule() == rule).ok_or_else(grammar_mismatch)
    }
}

impl<'t> Iterator for Parts<'t> {
    type Item = Pair<'t>;

    fn next(&mut self) -> Option<Pair<'t>> {
        std::mem::replace(&mut self.first, self.rest.next())
    }
}

/// Where the header of the first module starts; the end of the text, if it has none.
pub fn module_start(text: &str) -> usize {
    Grammar::parse(Rule::preamble, text).map_or(0, |pairs| pairs.as_str().len())
}

/// The error for when the grammar gives something that the code which reads it does not expect.
pub fn grammar_mismatch() -> Diagnostic {
    Diagnostic::new("the parser could not read this text")
        .help("this is a bug in tlars: please report it")
}
