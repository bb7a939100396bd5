//! The parser that pest generates from `grammar/`, and a cursor over what it finds.

use pest::iterators::Pairs;

use crate::base::diagnostic::Diagnostic;

#[derive(pest_derive::Parser)]
#[grammar = "grammar/tokens.pest"]
#[grammar = "grammar/tla.pest"]
#[grammar = "grammar/config.pest"]
pub struct Grammar;

pub type Pair<'t> = pest::iterators::Pair<'t, Rule>;

/// The children of a pair that are still to be read.
pub struct Parts<'t> {
    first: Option<Pair<'t>>,
    rest: Pairs<'t, Rule>,
}

impl<'t> Parts<'t> {
    pub fn of(pair: Pair<'t>) -> Self {
        let mut rest = pair.into_inner();
        Parts { first: rest.next(), rest }
    }

    pub fn peek(&self) -> Option<&Pair<'t>> {
        self.first.as_ref()
    }

    pub fn is_at(&self, rule: Rule) -> bool {
        self.peek().is_some_and(|pair| pair.as_rule() == rule)
    }

    /// The next part, if it is a `rule`.
    pub fn accept(&mut self, rule: Rule) -> Option<Pair<'t>> {
        if self.is_at(rule) { self.next() } else { None }
    }

    /// The next part, where the grammar promises one.
    pub fn demand(&mut self) -> Result<Pair<'t>, Diagnostic> {
        self.next().ok_or_else(out_of_step)
    }

    /// The next `rule`, where the grammar promises one. Keywords before it are passed over.
    pub fn seek(&mut self, rule: Rule) -> Result<Pair<'t>, Diagnostic> {
        self.find(|pair| pair.as_rule() == rule).ok_or_else(out_of_step)
    }
}

impl<'t> Iterator for Parts<'t> {
    type Item = Pair<'t>;

    fn next(&mut self) -> Option<Pair<'t>> {
        std::mem::replace(&mut self.first, self.rest.next())
    }
}

/// The grammar gave something that the code which reads it does not expect.
pub fn out_of_step() -> Diagnostic {
    Diagnostic::new("the parser could not read this text")
        .help("this is a bug in tlars: please report it")
}
