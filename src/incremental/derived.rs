//! One new variable: its name, its value in terms of the set, and its update.

use std::collections::BTreeSet;

use super::query::{Kept, Parameter, Query, Summary};
use super::term::{ELEMENT, Term, identifiers, placeholder};
use crate::syntax::tokens::{Kind, is_word_character, tokens};
use crate::typeset::{Bound, Doc, Quantifier};

/// A variable that keeps the answer to a query, with a name for all that its formulas bind.
pub struct Derived {
    pub name: String,
    /// The query, with no placeholder left.
    query: Query,
    parameters: Vec<Parameter>,
    /// The name for an element of the set.
    element: String,
    /// What extremes are compared by, still in terms of ELEMENT.
    key: String,
    /// The name for the set of the candidates for an extreme.
    candidates: String,
    /// The names for two candidates that are compared.
    best: String,
    rival: String,
}

impl Derived {
    /// The variable `name` for a query. Its formulas bind no name that is `reserved`.
    pub fn new(name: String, kept: Kept, reserved: &BTreeSet<String>) -> Derived {
        let Kept { mut query, mut parameters } = kept;

        // A bound name must not capture one that the query uses.
        let mut taken = reserved.clone();
        let mut take = |text: &str| taken.extend(identifiers(text).into_iter().map(str::to_owned));
        for term in query.terms() {
            take(&term.text.replace(ELEMENT, "0"));
        }
        for parameter in &parameters {
            take(&parameter.domain);
        }

        for (index, parameter) in parameters.iter_mut().enumerate() {
            parameter.name = fresh(&parameter.name, &mut taken);
            query.fill(&placeholder(&index.to_string()), &parameter.name);
        }

        let key = match &query.summary {
            Summary::Extremes { key, .. } => key.text.clone(),
            _ => ELEMENT.to_owned(),
        };
        let element = fresh("m", &mut taken);
        query.fill(ELEMENT, &element);

        let [candidates, best, rival] = ["all", "x", "y"].map(|name| fresh(name, &mut taken));
        Derived {
            name,
            query,
            parameters,
            element,
            key,
            candidates,
            best,
            rival,
        }
    }

    /// The growing set that the query is over.
    pub fn variable(&self) -> &str {
        &self.query.selection.variable
    }

    pub fn summary(&self) -> &Summary {
        &self.query.summary
    }

    /// `name[a, b]`, the answer for some arguments.
    pub fn at(&self, arguments: &[String]) -> Doc {
        Doc::text(&self.name).at(arguments.iter().map(Doc::text))
    }

    /// The answer for the parameters themselves.
    pub fn entry(&self) -> Doc {
        Doc::text(&self.name).at(self.parameters.iter().map(|parameter| Doc::text(&parameter.name)))
    }

    /// What [`Derived::entry`] is, as a phrase for a comment.
    pub fn description(&self) -> String {
        let set = self.selected(Doc::text(self.variable())).line();
        match self.summary() {
            Summary::Subset => set,
            Summary::Exists => format!("whether {set} has an element"),
            Summary::Count => format!("the size of {set}"),
            Summary::Maximum => format!("the greatest of {set}, or -1"),
            Summary::Extremes { key, greatest } => {
                let extreme = if *greatest { "greatest" } else { "least" };
                if key.text == self.element {
                    format!("the set of the {extreme} of {set}")
                } else {
                    format!("the set of the {extreme} by {} of {set}", key.text)
                }
            }
        }
    }

    /// The formula that says that the variable equals its query.
    pub fn invariant(&self) -> Doc {
        self.assignment(Doc::text(&self.name), self.answer(None, self.variable()))
    }

    /// The initial predicate of the variable, for a set that starts empty.
    pub fn empty_start(&self) -> Doc {
        let value = match self.summary() {
            Summary::Subset | Summary::Extremes { .. } => "{}",
            Summary::Exists => "FALSE",
            Summary::Count => "0",
            Summary::Maximum => "-1",
        };
        self.assignment(Doc::text(&self.name), Doc::text(value))
    }

    /// The action of the variable, when the set called `added` is added.
    pub fn update(&self, added: &str) -> Doc {
        self.assignment(Doc::text(&self.name).primed(), self.answer(Some(self.entry()), added))
    }

    /// `target = value`, with the value a function of the parameters.
    fn assignment(&self, target: Doc, value: Doc) -> Doc {
        let bound = |Parameter { name, domain }: &Parameter| Bound::new(name, Doc::text(domain));
        Doc::assignment(target, self.parameters.iter().map(bound).collect(), value)
    }

    /// The value of one entry for the elements of `set`, and for those that `earlier` sums up.
    fn answer(&self, earlier: Option<Doc>, set: &str) -> Doc {
        let set = Doc::text(set);
        let with_earlier = |symbol: &str, new: Doc| match &earlier {
            Some(earlier) => Doc::infix(symbol, [earlier.clone(), new]),
            None => new,
        };

        match self.summary() {
            Summary::Subset => with_earlier("\\cup", self.selected(set)),
            Summary::Exists => {
                let bound = Bound::new(&self.element, set);
                let exists = Doc::quantified(Quantifier::Exists, bound, self.condition());
                match earlier {
                    Some(earlier) => Doc::or([earlier, exists]),
                    None => exists,
                }
            }
            Summary::Count => {
                // A message may be sent again, and then it must not count again.
                let new = match earlier {
                    Some(_) => Doc::infix("\\", [set, Doc::text(self.variable())]),
                    None => set,
                };
                with_earlier("+", Doc::call("Cardinality", [self.selected(new)]))
            }
            Summary::Maximum => {
                let so_far = Doc::Set(vec![earlier.unwrap_or(Doc::text("-1"))]);
                let candidates = Doc::infix("\\cup", [so_far, self.selected(set)]);
                let bound = self.candidate(&self.best);
                let best = Doc::quantified(Quantifier::Choose, bound, self.is_unbeaten(">="));
                Doc::let_in(&self.candidates, candidates, best)
            }
            Summary::Extremes { greatest, .. } => {
                let candidates = with_earlier("\\cup", self.selected(set));
                let relation = if *greatest { ">=" } else { "<=" };
                let best = Doc::filter(self.candidate(&self.best), self.is_unbeaten(relation));
                Doc::let_in(&self.candidates, candidates, best)
            }
        }
    }

    /// `name \in candidates`
    fn candidate(&self, name: &str) -> Bound {
        Bound::new(name, Doc::text(&self.candidates))
    }

    /// `\A rival \in candidates : key(best) relation key(rival)`
    fn is_unbeaten(&self, relation: &str) -> Doc {
        let key_of = |name: &str| Doc::Text(self.key.replace(ELEMENT, name));
        let comparison = Doc::infix(relation, [key_of(&self.best), key_of(&self.rival)]);
        Doc::quantified(Quantifier::Forall, self.candidate(&self.rival), comparison)
    }

    /// The selection, made from the elements of `set`.
    fn selected(&self, mut set: Doc) -> Doc {
        let selection = &self.query.selection;
        if !selection.conditions.is_empty() {
            set = Doc::filter(Bound::new(&self.element, set), self.condition());
        }
        if let Some(image) = &selection.image {
            set = Doc::map(Doc::text(&image.text), Bound::new(&self.element, set));
        }
        set
    }

    fn condition(&self) -> Doc {
        let conditions = &self.query.selection.conditions;
        Doc::and(conditions.iter().map(|term| Doc::Conjunct(term.text.clone())))
    }
}

/// `wanted`, or that with a number, whichever is not yet taken. It is taken from then on.
pub fn fresh(wanted: &str, taken: &mut BTreeSet<String>) -> String {
    let mut name = wanted.to_owned();
    let mut number = 1;
    while !taken.insert(name.clone()) {
        number += 1;
        name = format!("{wanted}_{number}");
    }
    name
}

/// A name that says what is kept, and of which messages: `maxBal_1b_2b`.
pub fn name_for(query: &Query) -> String {
    let selection = &query.selection;
    let image = selection.image.as_ref().and_then(capitalised_field).unwrap_or_default();
    let stem = match &query.summary {
        Summary::Subset => format!("{}{image}", selection.variable),
        Summary::Exists => "has".to_owned(),
        Summary::Count => "count".to_owned(),
        Summary::Maximum => format!("max{image}"),
        Summary::Extremes { key, greatest } => {
            let extreme = if *greatest { "highest" } else { "lowest" };
            format!("{extreme}{}", capitalised_field(key).unwrap_or(image))
        }
    };

    // The strings in the conditions are most often the types of the messages.
    let strings = selection.conditions.iter().flat_map(|term| words_of_strings(&term.text));
    let mut parts = vec![stem];
    parts.extend(strings.take(3));
    parts.join("_")
}

/// `Bal` for `ELEMENT.bal`.
fn capitalised_field(term: &Term) -> Option<String> {
    let (first, rest) = term.field_of_element()?.split_at_checked(1)?;
    Some(first.to_uppercase() + rest)
}

/// Each string in a text, with only those of its characters that a name can have.
fn words_of_strings(text: &str) -> Vec<String> {
    tokens(text, 0..text.len())
        .into_iter()
        .filter(|token| token.kind == Kind::String)
        .map(|token| text[token.range].replace(|character| !is_word_character(character), ""))
        .collect()
}
