//! Writes the new variables into the module: declared, started, updated, used, and claimed equal to
//! their queries.

use std::collections::BTreeSet;

use super::derived::{Derived, fresh, name_for};
use super::forms::is_empty_set;
use super::growth::Growth;
use super::intent::{Change, Changes};
use super::outline::Outline;
use super::query::{Kept, Reading, Summary};
use super::search::{Findings, Use};
use super::term::identifiers;
use super::unchanged::Unchanged;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::tokens::{Kind, canonical, first_token, tokens};
use crate::typeset::{Bound, Doc, Editor, Place, Quantifier, Unit};

/// A module with the new variables in it, not yet checked.
pub struct Rewritten {
    pub text: String,
    /// A line on each addition.
    pub additions: Vec<String>,
    /// What the edits were meant to do to the expressions of the source.
    pub changes: Changes,
}

/// Gives each kept query its variable. The result is called `title`, if that is a name.
pub fn rewrite<'m>(
    outline: &Outline<'m>,
    growths: &[&Growth<'m>],
    findings: Findings<'m>,
    title: Option<&str>,
) -> Rewritten {
    let Findings { kept, uses, grounds, .. } = findings;
    let mut rewriter = Rewriter::new(outline);
    let (derived, added) = rewriter.name_variables(kept);
    let mut additions: Vec<String> = derived
        .iter()
        .map(|new| format!("Added {}: {}.", new.entry().line(), new.description()))
        .collect();

    for found in &uses {
        rewriter.answer(found, &derived[found.kept]);
    }

    // New definitions go before the first unit that starts a queried set or adds to one.
    let over = |growth: &Growth| -> Vec<&Derived> {
        derived.iter().filter(|new| new.variable() == growth.variable).collect()
    };
    let queried: Vec<_> = growths.iter().filter(|growth| !over(growth).is_empty()).collect();
    if let Some(first) = queried.iter().map(|growth| rewriter.first_unit(growth)).min() {
        for growth in queried {
            rewriter.maintain(growth, &over(growth), &added, first);
        }
        let invariant = rewriter.add_invariants(&derived, &grounds.trusted);
        additions.push(format!("The invariant {invariant} says that each equals its query."));
    }

    if !grounds.unfolded.is_empty() {
        let names = Vec::from_iter(grounds.unfolded).join(", ");
        let caution = format!(
            "The answers follow these definitions, which no configuration may replace: {names}."
        );
        rewriter.editor.insert(Place::End, &[Unit::comment(&caution)]);
        additions.push(caution);
    }

    let is_number = |new: &Derived| matches!(new.summary(), Summary::Maximum | Summary::Count);
    let needs_integers = !grounds.trusted.is_empty() || derived.iter().any(is_number);
    if needs_integers && !outline.surroundings.names.iter().any(|name| name == "Int") {
        rewriter.editor.add_extends("Integers");
    }

    if let Some(title) = title
        && first_token(title) == (Kind::Name, title.len())
    {
        rewriter.editor.rename_module(title);
    }

    Rewritten {
        text: rewriter.editor.finish(),
        additions,
        changes: rewriter.changes,
    }
}

struct Rewriter<'o, 'm> {
    outline: &'o Outline<'m>,
    editor: Editor<'m>,
    changes: Changes,
    /// Every identifier of the module and of its scope, which a new definition may not be called.
    taken: BTreeSet<String>,
}

impl<'o, 'm> Rewriter<'o, 'm> {
    fn new(outline: &'o Outline<'m>) -> Self {
        let written = identifiers(outline.text).into_iter().map(str::to_owned);
        Rewriter {
            outline,
            editor: Editor::new(outline.text, outline.module),
            changes: Changes::new(),
            taken: written.chain(outline.surroundings.names.iter().cloned()).collect(),
        }
    }

    /// The variable for each query, and a name for the set that an update adds.
    fn name_variables(&mut self, kept: Vec<Kept>) -> (Vec<Derived>, String) {
        let names: Vec<String> =
            kept.iter().map(|kept| self.fresh(&name_for(&kept.query))).collect();
        let added = self.fresh("new");

        let mut reserved = BTreeSet::from_iter(self.outline.surroundings.names.iter().cloned());
        reserved.extend(names.iter().cloned());
        reserved.insert(added.clone());

        let named = names.into_iter().zip(kept);
        (named.map(|(name, kept)| Derived::new(name, kept, &reserved)).collect(), added)
    }

    /// Puts the variable in the place of a query.
    fn answer(&mut self, found: &Use<'m>, derived: &Derived) {
        let answer = self.in_terms_of(found, derived);
        self.record(found.expr, Change::Replaced(answer.line()));
        self.editor.replace(found.expr, answer);
    }

    /// The expression of a use, in terms of the variable that keeps the answer to its query.
    fn in_terms_of(&self, found: &Use<'m>, derived: &Derived) -> Doc {
        let entry = derived.at(&found.arguments);
        let is_test = matches!(found.expr.kind, ExprKind::Quantified(..) | ExprKind::Operator(..));
        let is_set = derived.summary().is_set();
        let empty_set = Doc::Set(Vec::new());
        match found.reading {
            Reading::Itself if is_set && is_test => Doc::infix("#", [entry, empty_set]),
            Reading::Itself => entry,
            Reading::Negated if is_set => Doc::infix("=", [entry, empty_set]),
            Reading::Negated => entry.negated(),
            Reading::Chosen(name) => {
                Doc::quantified(Quantifier::Choose, Bound::new(name, entry), Doc::text("TRUE"))
            }
            Reading::Compared { all, name, other, relation } => {
                let other = Doc::Text(self.outline.in_place(other));
                if is_set {
                    let quantifier = if all { Quantifier::Forall } else { Quantifier::Exists };
                    let comparison = Doc::infix(relation, [other, Doc::text(name)]);
                    return Doc::quantified(quantifier, Bound::new(name, entry), comparison);
                }

                let comparison = Doc::infix(relation, [other, entry.clone()]);
                if found.other_is_natural {
                    return comparison;
                }

                // A `\/` would not do for `=>`: in an action both its sides are evaluated, and
                // `other` may have no value for an empty set.
                let has_maximum = Doc::infix("#", [entry, Doc::text("-1")]);
                if all {
                    Doc::implies(has_maximum, comparison)
                } else {
                    Doc::and([has_maximum, comparison])
                }
            }
        }
    }

    /// The index of the first unit that starts a set or adds to it.
    fn first_unit(&self, growth: &Growth) -> usize {
        let additions = growth.additions.iter().map(|addition| addition.whole.span.start);
        let first = additions.fold(growth.start.whole.span.start, u32::min);
        self.outline.module.units.partition_point(|unit| unit.span.end <= first)
    }

    /// Declares the variables of one set, and has them follow it. New definitions go before the
    /// unit `first`.
    fn maintain(&mut self, growth: &Growth<'m>, derived: &[&Derived], added: &str, first: usize) {
        let variable = growth.variable;
        let names: Vec<String> = derived.iter().map(|new| new.name.clone()).collect();

        let declared = self.outline.unit_of(variable).unwrap_or_default();
        let place = if declared < first {
            Place::After(declared)
        } else {
            Place::Before(first)
        };
        self.editor.insert(place, &[declaration(variable, &names, derived)]);

        let start = Doc::Text(self.fresh(&format!("Start_{variable}")));
        let update = self.fresh(&format!("Update_{variable}"));
        let definitions = [
            start_definition(&start, growth, derived),
            update_definition(&update, added, growth, derived),
        ];
        for definition in &definitions {
            self.bring_forward(&definition.text(), first);
        }
        self.editor.insert(Place::Before(first), &definitions);

        // Each place that says what the set is says what the variables are, too.
        self.conjoin(growth.start.whole, &start);
        for addition in &growth.additions {
            let action = if addition.sets.is_empty() {
                Doc::prefix("UNCHANGED", Doc::Tuple(names.iter().map(Doc::text).collect()))
            } else {
                let sets = addition.sets.iter().map(|set| Doc::Text(self.outline.in_place(set)));
                Doc::call(&update, [Doc::infix("\\cup", sets)])
            };
            self.conjoin(addition.whole, &action);
        }
        for &Unchanged { expr, in_tuple } in &growth.unchanged {
            self.record(expr, Change::Extended { names: names.clone(), in_tuple });
            if in_tuple {
                self.editor.extend_tuple(expr, &names);
            } else {
                self.editor.make_tuple(expr, &names);
            }
        }
    }

    fn conjoin(&mut self, expr: &Expr, conjunct: &Doc) {
        self.record(expr, Change::Conjoined(conjunct.line()));
        self.editor.conjoin(expr, conjunct);
    }

    /// Moves to before the unit `first` the constants that `text` needs from that unit on.
    fn bring_forward(&mut self, text: &str, first: usize) {
        let outline = self.outline;
        let mut direct = identifiers(text);
        for token in tokens(text, 0..text.len()) {
            if token.kind == Kind::Symbol {
                direct.push(canonical(&text[token.range]));
            }
        }

        let mut needed = BTreeSet::from_iter(direct.iter().copied());
        for definition in direct.iter().filter_map(|name| outline.definition(name)) {
            if outline.is_constant(definition) {
                needed.extend(definition.children().iter().flat_map(|part| outline.mentions(part)));
            }
        }

        for name in needed {
            if let Some(unit) = outline.unit_of(name)
                && unit >= first
                && outline.definition(name).is_none_or(|found| outline.is_constant(found))
            {
                self.editor.bring_forward(unit);
            }
        }
    }

    /// Adds the invariants and the assumption that they need, and gives the name of their
    /// conjunction.
    fn add_invariants(&mut self, derived: &[Derived], trusted: &BTreeSet<&str>) -> String {
        let mut units = Vec::new();
        if !trusted.is_empty() {
            let is_natural = |set: &&str| Doc::infix("\\subseteq", [*set, "Nat"].map(Doc::text));
            let assumption = Unit::assumption(&Doc::and(trusted.iter().map(is_natural)));
            units.push(
                assumption.with_comment("So that -1 is below every number that is compared."),
            );
        }

        let mut invariants = Vec::new();
        for new in derived {
            let name = Doc::Text(self.fresh(&format!("{}_Inv", new.name)));
            let definition = Unit::definition(&name, &new.invariant());
            units.push(definition.with_comment(format!("{} equals its query.", new.name)));
            invariants.push(name);
        }

        let whole = self.fresh("IncrementalInv");
        let definition = Unit::definition(&Doc::text(&whole), &Doc::bulleted_and(invariants));
        units.push(definition.with_comment("Every answer is up to date."));

        self.editor.insert(Place::End, &units);
        whole
    }

    fn fresh(&mut self, wanted: &str) -> String {
        fresh(wanted, &mut self.taken)
    }

    fn record(&mut self, expr: &Expr, change: Change) {
        self.changes.entry(expr.span).or_default().push(change);
    }
}

/// The declaration of the variables of one set, with a comment on each.
fn declaration(variable: &str, names: &[String], derived: &[&Derived]) -> Unit {
    let mut unit =
        Unit::variables(names).with_comment(format!("Answers to queries over {variable}:"));
    for new in derived {
        unit = unit.with_comment(format!("  {} is {}.", new.entry().line(), new.description()));
    }
    unit
}

/// The initial predicate of the variables of one set.
fn start_definition(name: &Doc, growth: &Growth, derived: &[&Derived]) -> Unit {
    let starts_empty = is_empty_set(growth.start.value);
    let start = |new: &&Derived| {
        if starts_empty {
            new.empty_start()
        } else {
            new.invariant()
        }
    };
    let comment = format!("The answers for the initial {}.", growth.variable);
    Unit::definition(name, &Doc::bulleted_and(derived.iter().map(start))).with_comment(comment)
}

/// The action of the variables of one set, with the parameter `added`.
fn update_definition(name: &str, added: &str, growth: &Growth, derived: &[&Derived]) -> Unit {
    let head = Doc::call(name, [Doc::text(added)]);
    let body = Doc::bulleted_and(derived.iter().map(|new| new.update(added)));
    let comment = format!("The answers once the set {added} is added to {}.", growth.variable);
    Unit::definition(&head, &body).with_comment(comment)
}
