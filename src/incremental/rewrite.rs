//! Writes the new variables into the module: declared, started, updated, used, and claimed equal to
//! their queries.

use std::collections::BTreeSet;

use super::derived::{Derived, fresh, name_for};
use super::edits::{Edits, Place};
use super::growth::Growth;
use super::intent::{Change, Changes};
use super::outline::{Outline, is_empty_set, is_open_ended, operands};
use super::query::{Reading, Summary};
use super::rests::Rest;
use super::search::{Kept, Search, Use};
use super::term::words;
use crate::base::source::Span;
use crate::syntax::ast::{Definition, Expr, ExprKind};
use crate::syntax::tokens::{Kind, canonical, first_token, tokens};

struct Rewriter<'o, 'm> {
    outline: &'o Outline<'m>,
    edits: Edits,
    changes: Changes,
    blocks: Vec<(Place, String)>,
    /// Every word of the module and of its scope, which a new definition may not be called.
    taken: BTreeSet<String>,
    /// The units that new definitions need, and that stand too late for them.
    moved: BTreeSet<usize>,
}

pub struct Rewritten {
    pub text: String,
    /// A line on each addition.
    pub additions: Vec<String>,
    /// What the edits were meant to do to the expressions of the source.
    pub changes: Changes,
}

pub fn rewrite<'m>(
    outline: &Outline<'m>,
    growths: &[&Growth<'m>],
    mut search: Search<'_, 'm>,
    title: Option<&str>,
) -> Rewritten {
    let module = outline.module;
    let mut reserved = BTreeSet::from_iter(outline.surroundings.names.iter().cloned());
    let taken = words(outline.text)
        .into_iter()
        .map(str::to_owned)
        .chain(reserved.clone())
        .collect();
    let mut rewriter = Rewriter {
        outline,
        edits: Edits::new(outline.text),
        changes: Changes::new(),
        blocks: Vec::new(),
        taken,
        moved: BTreeSet::new(),
    };

    share(&mut search);
    let names: Vec<String> = search
        .kept
        .iter()
        .map(|kept| fresh(&name_for(kept), &mut rewriter.taken))
        .collect();
    reserved.extend(names.clone());
    let added = fresh("new", &mut rewriter.taken);
    reserved.insert(added.clone());
    let derived: Vec<Derived> = names
        .into_iter()
        .zip(search.kept)
        .map(|(name, kept)| Derived::new(name, kept, &reserved))
        .collect();
    for found in &search.uses {
        rewriter.answer(found, &derived[found.kept]);
    }

    let used: Vec<&Growth> = growths
        .iter()
        .copied()
        .filter(|growth| derived.iter().any(|new| new.variable() == growth.variable))
        .collect();
    let places = used.iter().flat_map(|growth| {
        growth.additions.iter().map(|addition| addition.whole).chain([growth.start.0])
    });
    let mut additions: Vec<String> = derived
        .iter()
        .map(|new| format!("Added {}: {}.", new.entry(), new.description()))
        .collect();
    if let Some(first) = places.map(|place| rewriter.unit_at(place.span)).min() {
        for growth in used {
            let own: Vec<&Derived> =
                derived.iter().filter(|new| new.variable() == growth.variable).collect();
            rewriter.maintain(growth, &own, &added, first);
        }
        additions.push(format!(
            "The invariant {} says that each equals its query.",
            rewriter.claim(&derived, &search.grounds.trusted)
        ));
    }

    if !search.grounds.unfolded.is_empty() {
        let names = Vec::from_iter(search.grounds.unfolded).join(", ");
        let caution = format!(
            "The answers follow these definitions, which no configuration may replace: {names}."
        );
        rewriter.blocks.push((Place::End(module.span), format!("\\* {caution}")));
        additions.push(caution);
    }

    if !search.grounds.trusted.is_empty()
        || derived
            .iter()
            .any(|new| matches!(new.summary(), Summary::Maximum | Summary::Count))
    {
        rewriter.extend_integers();
    }

    if let Some(title) = title.filter(|title| first_token(title) == (Kind::Name, title.len())) {
        rewriter.edits.replace(module.name.span, title);
    }

    let moved: Vec<Span> = rewriter.moved.iter().map(|&unit| module.units[unit].span).collect();
    Rewritten {
        text: rewriter.edits.finish(&rewriter.blocks, &moved),
        additions,
        changes: rewriter.changes,
    }
}

/// A test for existence needs no variable of its own where another keeps a set that is empty at the
/// same times.
fn share(search: &mut Search) {
    for index in (0..search.kept.len()).rev() {
        let test = &search.kept[index];
        let serves = |other: &Kept| {
            let own = &test.query.selection;
            let theirs = &other.query.selection;
            matches!(other.query.summary, Summary::Subset | Summary::Extremes { .. })
                && (&own.variable, &own.conditions) == (&theirs.variable, &theirs.conditions)
                && other.has_domains(test)
        };
        if let Some(other) = search
            .kept
            .iter()
            .position(serves)
            .filter(|_| test.query.summary == Summary::Exists)
        {
            search.kept.remove(index);
            for found in &mut search.uses {
                let kept = if found.kept == index { other } else { found.kept };
                found.kept = kept - usize::from(kept > index);
            }
        }
    }
}

/// `name ==` over a bulleted conjunction.
fn definition(comment: &str, head: &str, items: Vec<Vec<String>>) -> String {
    let bulleted = items.len() > 1;
    let lines = items.iter().flat_map(|item| item.iter().enumerate()).map(|(index, line)| {
        match (bulleted, index) {
            (false, _) => format!("\n  {line}"),
            (true, 0) => format!("\n  /\\ {line}"),
            (true, _) => format!("\n     {line}"),
        }
    });
    format!("\\* {comment}\n{head} =={}", lines.collect::<String>())
}

impl<'m> Rewriter<'_, 'm> {
    fn unit_at(&self, span: Span) -> usize {
        self.outline.module.units.partition_point(|unit| unit.span.end <= span.start)
    }

    fn record(&mut self, expr: &Expr, change: Change) {
        self.changes.entry(expr.span).or_default().push(change);
    }

    /// Puts the variable in the place of a query.
    fn answer(&mut self, found: &Use<'m>, derived: &Derived) {
        let entry = derived.at(&found.arguments);
        let is_test = matches!(found.expr.kind, ExprKind::Quantified(..) | ExprKind::Operator(..));
        let is_set = matches!(derived.summary(), Summary::Subset | Summary::Extremes { .. });
        let text = match found.reading {
            Reading::Itself if is_set && is_test => format!("{entry} # {{}}"),
            Reading::Itself => {
                self.record(found.expr, Change::Replaced(entry.clone()));
                return self.edits.replace(found.expr.span, &entry);
            }
            Reading::Negated if is_set => format!("{entry} = {{}}"),
            Reading::Negated => format!("~{entry}"),
            Reading::Chosen(name) => format!("CHOOSE {name} \\in {entry} : TRUE"),
            Reading::Compared { all, name, other, relation } => {
                let other = self.outline.in_place(other);
                match (is_set, found.natural, all) {
                    (true, ..) => {
                        format!(
                            "\\{} {name} \\in {entry} : {other} {relation} {name}",
                            if all { 'A' } else { 'E' }
                        )
                    }
                    (_, true, _) => format!("{other} {relation} {entry}"),
                    // In an action both sides of a `\/` are evaluated, and `other` may have no
                    // value for an empty set.
                    (.., true) => format!("({entry} # -1 => {other} {relation} {entry})"),
                    _ => format!("({entry} # -1 /\\ {other} {relation} {entry})"),
                }
            }
        };

        self.record(found.expr, Change::Replaced(text.clone()));

        let loose =
            ["/\\", "\\/", "=>", "<=>", "==", ":", "(", "IF", "THEN", "ELSE", "IN", "~", ","];
        let fits = loose.contains(&canonical(self.edits.before(found.expr.span)));
        self.edits
            .replace(found.expr.span, &if fits { text } else { format!("({text})") });
    }

    /// Declares the variables of one set, and has them follow it. New definitions go before the
    /// unit `first`.
    fn maintain(&mut self, growth: &Growth<'m>, derived: &[&Derived], added: &str, first: usize) {
        let units = &self.outline.module.units;
        let variable = growth.variable;
        let list: Vec<String> = derived.iter().map(|new| new.name.clone()).collect();
        let names = list.join(", ");
        let notes = derived
            .iter()
            .map(|new| format!("\n\\*   {} is {}.", new.entry(), new.description()));
        let declaration = format!(
            "\\* Answers to queries over {variable}:{}\nVARIABLES {names}",
            notes.collect::<String>()
        );
        let declared = self.outline.unit_of(variable).unwrap_or_default();
        let place = if declared < first {
            Place::After(units[declared].span)
        } else {
            Place::Before(units[first].span)
        };
        self.blocks.push((place, declaration));

        let [start, update] =
            ["Start", "Update"].map(|verb| fresh(&format!("{verb}_{variable}"), &mut self.taken));
        let values = derived.iter().map(|new| {
            if is_empty_set(growth.start.1) {
                new.start()
            } else {
                new.invariant()
            }
        });

        let block = [
            definition(
                &format!("The answers for the initial {variable}."),
                &start,
                values.collect(),
            ),
            definition(
                &format!("The answers once the set {added} is added to {variable}."),
                &format!("{update}({added})"),
                derived.iter().map(|new| new.update(added)).collect(),
            ),
        ]
        .join("\n\n");

        self.bring_forward(&block, first);
        self.blocks.push((Place::Before(units[first].span), block));

        self.conjoin(growth.start.0, &start);
        for addition in &growth.additions {
            let sets: Vec<String> =
                addition.sets.iter().map(|set| self.outline.in_place(set)).collect();
            let more = if sets.is_empty() {
                format!("UNCHANGED <<{names}>>")
            } else {
                format!("{update}({})", sets.join(" \\cup "))
            };
            self.conjoin(addition.whole, &more);
        }

        for &Rest { expr, listed } in &growth.rests {
            self.record(expr, Change::Extended { names: list.clone(), listed });
            let (open, close) = if listed { ("", "") } else { ("<<", ">>") };
            self.edits.surround(expr.span, open, &format!(", {names}{close}"));
        }
    }

    fn conjoin(&mut self, expr: &Expr, more: &str) {
        self.record(expr, Change::Conjoined(more.to_owned()));

        let before = canonical(self.edits.before(expr.span));
        let fits = matches!(before, "/\\" | "==" | "(" | ":" | "IN" | "THEN" | "ELSE")
            && !self.is_disjunct(expr);
        if is_open_ended(expr) {
            self.edits.surround(expr.span, "(", ")");
        }
        let (open, close) = if fits { ("", "") } else { ("(", ")") };
        self.edits.surround(expr.span, open, &format!(" /\\ {more}{close}"));
    }

    /// Whether an expression is an operand of an infix `\/`, which cannot stand beside a `/\`.
    fn is_disjunct(&self, expr: &Expr) -> bool {
        let unit = self.outline.module.units[self.unit_at(expr.span)].definition();
        let all = unit.into_iter().flat_map(Definition::children).flat_map(Expr::descendants);
        all.filter_map(|whole| operands("\\/", whole))
            .flatten()
            .any(|disjunct| disjunct.span == expr.span)
    }

    /// Moves to before the unit `first` whatever `text` needs from that unit on.
    fn bring_forward(&mut self, text: &str, first: usize) {
        let outline = self.outline;
        let symbols = tokens(text, 0..text.len())
            .into_iter()
            .filter(|token| token.kind == Kind::Symbol);
        let names: Vec<&str> = words(text)
            .into_iter()
            .chain(symbols.map(|token| canonical(&text[token.range])))
            .collect();
        let direct = names
            .iter()
            .filter_map(|word| outline.definition(word))
            .filter(|found| found.children().iter().all(|part| outline.reads(part).is_none()));
        let indirect: Vec<&str> = direct
            .flat_map(|found| found.children())
            .flat_map(|part| outline.mentions(part))
            .collect();
        for name in names.into_iter().chain(indirect) {
            let is_constant = outline.definition(name).is_none_or(|found| {
                found.children().iter().all(|part| outline.reads(part).is_none())
            });
            self.moved
                .extend(outline.unit_of(name).filter(|&unit| unit >= first && is_constant));
        }
    }

    /// Adds the invariants, and gives the name of their conjunction.
    fn claim(&mut self, derived: &[Derived], trusted: &BTreeSet<&str>) -> String {
        let mut parts = Vec::new();
        let mut names = Vec::new();
        if !trusted.is_empty() {
            let sets: Vec<String> =
                trusted.iter().map(|set| format!("{set} \\subseteq Nat")).collect();
            parts.push(format!(
                "\\* So that -1 is below every number that is compared.\nASSUME {}",
                sets.join(" /\\ ")
            ));
        }

        for new in derived {
            let name = fresh(&format!("{}_Inv", new.name), &mut self.taken);
            parts.push(definition(
                &format!("{} equals its query.", new.name),
                &name,
                vec![new.invariant()],
            ));
            names.push(vec![name]);
        }

        let whole = fresh("IncrementalInv", &mut self.taken);
        parts.push(definition("Every answer is up to date.", &whole, names));
        self.blocks.push((Place::End(self.outline.module.span), parts.join("\n\n")));
        whole
    }

    fn extend_integers(&mut self) {
        let module = self.outline.module;
        if self.outline.surroundings.names.iter().any(|name| name == "Int") {
            return;
        }
        match (module.extends.last(), module.units.first()) {
            (Some(last), _) => self.edits.surround(last.span, "", ", Integers"),
            (_, Some(first)) => self.edits.surround(first.span, "EXTENDS Integers\n", ""),
            _ => {}
        }
    }
}
