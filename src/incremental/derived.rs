//! The text of one new variable: its name, its value in terms of the set, and its update.

use std::collections::BTreeSet;

use super::query::Summary;
use super::search::Kept;
use super::term::{ELEMENT, local, words};
use crate::syntax::tokens::{Kind, is_word_character, tokens};

pub struct Derived {
    pub name: String,
    /// With its parameters and its element under their names.
    kept: Kept,
    element: String,
    /// The text of the key, if there is one, still in terms of ELEMENT.
    key: String,
    /// Names for the candidates for an extreme, for one of them and for its rival.
    spare: [String; 3],
}

/// `wanted`, or that with a number, whichever is not yet taken.
pub fn fresh(wanted: &str, taken: &mut BTreeSet<String>) -> String {
    let numbered = (2..).map(|number| format!("{wanted}_{number}"));
    std::iter::once(wanted.to_owned())
        .chain(numbered)
        .find(|name| taken.insert(name.clone()))
        .unwrap_or_default()
}

/// Says what is kept, and of which messages: `maxBal_1b_2b`.
pub fn name_for(kept: &Kept) -> String {
    let selection = &kept.query.selection;
    let field = |text: &str| {
        let field = text
            .strip_prefix(ELEMENT)?
            .strip_prefix('.')
            .filter(|field| field.chars().all(is_word_character))?;
        Some(field.get(..1)?.to_uppercase() + &field[1..])
    };
    let image = selection
        .image
        .as_ref()
        .and_then(|image| field(&image.text))
        .unwrap_or_default();
    let stem = match &kept.query.summary {
        Summary::Subset => format!("{}{image}", selection.variable),
        Summary::Exists => "has".to_owned(),
        Summary::Count => "count".to_owned(),
        Summary::Maximum => format!("max{image}"),
        Summary::Extremes { key, greatest } => {
            format!(
                "{}{}",
                if *greatest { "highest" } else { "lowest" },
                field(&key.text).unwrap_or(image)
            )
        }
    };

    let strings = selection.conditions.iter().flat_map(|term| {
        let found = tokens(&term.text, 0..term.text.len())
            .into_iter()
            .filter(|token| token.kind == Kind::String);
        found.map(|token| {
            term.text[token.range].replace(|character| !is_word_character(character), "")
        })
    });

    let parts: Vec<String> = std::iter::once(stem).chain(strings.take(3)).collect();
    parts.join("_")
}

impl Derived {
    /// The names in `reserved` are not bound here.
    pub fn new(name: String, mut kept: Kept, reserved: &BTreeSet<String>) -> Derived {
        let mut taken = reserved.clone();
        for term in kept.query.terms_mut() {
            taken.extend(words(&term.text.replace(ELEMENT, "0")).into_iter().map(str::to_owned));
        }

        taken.extend(
            kept.parameters
                .iter()
                .flat_map(|parameter| words(&parameter.1))
                .map(str::to_owned),
        );
        for (index, (name, _)) in kept.parameters.iter_mut().enumerate() {
            *name = fresh(name, &mut taken);
            kept.query
                .terms_mut()
                .for_each(|term| term.text = term.text.replace(&local(&index.to_string()), name));
        }

        let key = if let Summary::Extremes { key, .. } = &kept.query.summary {
            key.text.clone()
        } else {
            ELEMENT.to_owned()
        };
        let element = fresh("m", &mut taken);
        kept.query
            .terms_mut()
            .for_each(|term| term.text = term.text.replace(ELEMENT, &element));
        Derived {
            name,
            kept,
            element,
            key,
            spare: ["all", "x", "y"].map(|name| fresh(name, &mut taken)),
        }
    }

    pub fn variable(&self) -> &str {
        &self.kept.query.selection.variable
    }

    pub fn summary(&self) -> &Summary {
        &self.kept.query.summary
    }

    /// `name[a, b]`
    pub fn at(&self, arguments: &[String]) -> String {
        if arguments.is_empty() {
            self.name.clone()
        } else {
            format!("{}[{}]", self.name, arguments.join(", "))
        }
    }

    pub fn entry(&self) -> String {
        self.at(&self
            .kept
            .parameters
            .iter()
            .map(|parameter| parameter.0.clone())
            .collect::<Vec<_>>())
    }

    /// A phrase for a comment.
    pub fn description(&self) -> String {
        let set = self.selected(self.variable());
        match self.summary() {
            Summary::Subset => set,
            Summary::Exists => format!("whether {set} has an element"),
            Summary::Count => format!("the size of {set}"),
            Summary::Maximum => format!("the greatest of {set}, or -1"),
            Summary::Extremes { greatest, .. } => {
                let by = Some(self.key.replace(ELEMENT, &self.element))
                    .filter(|key| *key != self.element);
                let by = by.map(|key| format!(" by {key}")).unwrap_or_default();
                format!(
                    "the set of the {}{by} of {set}",
                    if *greatest { "greatest" } else { "least" }
                )
            }
        }
    }

    fn condition(&self) -> Option<String> {
        let conditions: Vec<&str> = self
            .kept
            .query
            .selection
            .conditions
            .iter()
            .map(|term| term.text.as_str())
            .collect();
        (!conditions.is_empty()).then(|| conditions.join(" /\\ "))
    }

    /// The selection, made from the elements of `set`.
    fn selected(&self, set: &str) -> String {
        let element = &self.element;
        let filtered = self
            .condition()
            .map_or(set.to_owned(), |test| format!("{{{element} \\in {set} : {test}}}"));
        let image = self.kept.query.selection.image.as_ref();
        image.map_or(filtered.clone(), |image| {
            format!("{{{} : {element} \\in {filtered}}}", image.text)
        })
    }

    /// The lines of one entry's value: `earlier`, which sums up some elements, with those of `set`
    /// taken in.
    fn combined(&self, earlier: Option<&str>, set: &str) -> Vec<String> {
        let [all, one, rival] = &self.spare;
        let element = &self.element;
        let after = |operator: &str, rest: String| {
            earlier.map_or(rest.clone(), |earlier| format!("{earlier} {operator} {rest}"))
        };
        let among = |candidates: String, best: String| {
            vec![format!("LET {all} == {candidates}"), format!("IN  {best}")]
        };
        let unbeaten = |relation: &str| {
            let [own, other] = [one, rival].map(|name| self.key.replace(ELEMENT, name));
            format!("{one} \\in {all} : \\A {rival} \\in {all} : {own} {relation} {other}")
        };
        match self.summary() {
            Summary::Subset => vec![after("\\cup", self.selected(set))],
            Summary::Exists => {
                vec![format!(
                    "({})",
                    after(
                        "\\/",
                        format!(
                            "\\E {element} \\in {set} : {}",
                            self.condition().unwrap_or_default()
                        )
                    )
                )]
            }
            // A message may be sent again, and then it must not count again.
            Summary::Count => {
                let new =
                    earlier.map_or(set.to_owned(), |_| format!("{set} \\ {}", self.variable()));
                vec![after("+", format!("Cardinality({})", self.selected(&new)))]
            }
            Summary::Maximum => among(
                format!("{{{}}} \\cup {}", earlier.unwrap_or("-1"), self.selected(set)),
                format!("CHOOSE {}", unbeaten(">=")),
            ),
            Summary::Extremes { greatest, .. } => among(
                after("\\cup", self.selected(set)),
                format!("{{{}}}", unbeaten(if *greatest { ">=" } else { "<=" })),
            ),
        }
    }

    /// `name = value`, with the value a function of the parameters.
    fn equation(&self, prime: &str, mut value: Vec<String>) -> Vec<String> {
        let bounds: Vec<String> = self
            .kept
            .parameters
            .iter()
            .map(|(name, set)| format!("{name} \\in {set}"))
            .collect();
        let mut head = format!("{}{prime} =", self.name);
        if !bounds.is_empty() {
            head += &format!(" [{} |->", bounds.join(", "));
            value.last_mut().into_iter().for_each(|last| last.push(']'));
        }

        match &value[..] {
            [only] if head.len() + only.len() < 72 => vec![format!("{head} {only}")],
            _ => std::iter::once(head)
                .chain(value.iter().map(|line| format!("  {line}")))
                .collect(),
        }
    }

    pub fn invariant(&self) -> Vec<String> {
        self.equation("", self.combined(None, self.variable()))
    }

    /// For a set that starts empty.
    pub fn start(&self) -> Vec<String> {
        let value = match self.summary() {
            Summary::Subset | Summary::Extremes { .. } => "{}",
            Summary::Exists => "FALSE",
            Summary::Count => "0",
            Summary::Maximum => "-1",
        };
        self.equation("", vec![value.to_owned()])
    }

    pub fn update(&self, added: &str) -> Vec<String> {
        self.equation("'", self.combined(Some(&self.entry()), added))
    }
}
