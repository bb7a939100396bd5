//! The shapes of expression that ask a question of a growing set.

use super::outline::{Outline, body, conjuncts, is_empty_set, operands, unions};
use super::scope::{Local, Scope};
use super::term::{ELEMENT, Meanings, Term, closed};
use crate::syntax::ast::{Bound, Expr, ExprKind, Quantifier};

/// `{image : ELEMENT \in {ELEMENT \in variable : conditions}}`
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    pub variable: String,
    pub conditions: Vec<Term>,
    pub image: Option<Term>,
}

/// What is kept of a selection.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Summary {
    Subset,
    Exists,
    Count,
    /// The members whose key, a term in ELEMENT, no other member's beats.
    Extremes {
        key: Term,
        greatest: bool,
    },
    /// The greatest of some natural numbers, or -1.
    Maximum,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub selection: Selection,
    pub summary: Summary,
}

/// How an expression follows from the answer to its query.
pub enum Reading<'m> {
    Itself,
    Negated,
    /// `CHOOSE name \in answer : TRUE`
    Chosen(&'m str),
    /// For all or some `name` in the answer, `other relation name`.
    Compared {
        all: bool,
        name: &'m str,
        other: &'m Expr,
        relation: &'static str,
    },
}

pub struct Question<'m> {
    pub query: Query,
    pub reading: Reading<'m>,
}

impl Summary {
    /// The standard operators whose laws its update rests on.
    pub fn operators(&self) -> &'static [&'static str] {
        match self {
            Summary::Subset | Summary::Exists => &[],
            Summary::Count => &["+"],
            Summary::Extremes { .. } | Summary::Maximum => &["<", "=<", ">", ">="],
        }
    }
}

impl Selection {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.conditions.iter().chain(&self.image)
    }

    fn member(&self) -> &str {
        self.image.as_ref().map_or(ELEMENT, |image| &image.text)
    }

    fn asked<'m>(self, summary: Summary, reading: Reading<'m>) -> Question<'m> {
        let image = self.image.filter(|_| summary != Summary::Exists);
        Question {
            query: Query { selection: Selection { image, ..self }, summary },
            reading,
        }
    }
}

fn element() -> Term {
    Term { text: ELEMENT.to_owned(), reads: None }
}

/// The name and set of `x \in S`, when that is the only bound.
fn only_bound(bounds: &[Bound]) -> Option<(&str, &Expr)> {
    match bounds {
        [Bound { names, tuple: false, set: Some(set) }] if names.len() == 1 => {
            Some((&names[0].text, set))
        }
        _ => None,
    }
}

fn has_name(expr: &Expr, name: &str) -> bool {
    expr.descendants().any(|part| part.as_name() == Some(name))
}

/// A comparison turned so that the side with `name` is on the right: the other side, the relation,
/// and that side.
fn comparison<'m>(expr: &'m Expr, name: &str) -> Option<(&'m Expr, &'static str, &'m Expr)> {
    let (symbol, [left, right]) = expr.as_operator()? else { return None };
    let (relation, converse) = match symbol {
        ">" => (">", "<"),
        ">=" => (">=", "<="),
        "<" => ("<", ">"),
        "=<" => ("<=", ">="),
        _ => return None,
    };
    match (has_name(left, name), has_name(right, name)) {
        (false, true) => Some((left, relation, right)),
        (true, false) => Some((right, converse, left)),
        _ => None,
    }
}

/// `a /\ b => c` as its premises and its conclusion.
fn implication(expr: &Expr) -> (Vec<&Expr>, &Expr) {
    let Some([premise, conclusion]) = operands("=>", expr) else { return (Vec::new(), expr) };
    let (more, conclusion) = implication(conclusion);
    ([conjuncts(premise), more].concat(), conclusion)
}

impl<'m> Outline<'m> {
    /// The ways to see an expression as a query, the one that keeps least first.
    pub fn questions(&self, expr: &'m Expr, scope: &Scope<'m>) -> Vec<Question<'m>> {
        let meanings = &Meanings::of(scope);
        let subset =
            || Some(self.selection(expr, meanings)?.asked(Summary::Subset, Reading::Itself));
        let found = match &expr.kind {
            ExprKind::Quantified(Quantifier::Forall, bounds, body) => {
                return self.quantified(true, bounds, body, meanings);
            }
            ExprKind::Quantified(Quantifier::Exists, bounds, body) => {
                return self.quantified(false, bounds, body, meanings);
            }
            ExprKind::Operator(symbol, sides) if matches!(symbol.text.as_str(), "=" | "#") => {
                let set = sides
                    .iter()
                    .position(is_empty_set)
                    .and_then(|empty| self.selection(sides.get(1 - empty)?, meanings));
                let reading = if symbol.text == "=" {
                    Reading::Negated
                } else {
                    Reading::Itself
                };
                set.filter(|set| !set.conditions.is_empty())
                    .map(|set| set.asked(Summary::Exists, reading))
            }
            ExprKind::Operator(symbol, sides)
                if matches!(symbol.text.as_str(), "\\in" | "\\notin") =>
            {
                self.selection(&sides[1], meanings).map(|mut set| {
                    let sought = self.operand(&sides[0], meanings);
                    let reads =
                        sought.reads.or(set.image.as_ref().and_then(|image| image.reads.clone()));
                    set.conditions.push(Term {
                        text: format!("{} = {}", set.member(), sought.text),
                        reads,
                    });
                    set.asked(
                        Summary::Exists,
                        if symbol.text == "\\in" {
                            Reading::Itself
                        } else {
                            Reading::Negated
                        },
                    )
                })
            }
            ExprKind::Apply(name, sets)
                if name.text == "Cardinality" && self.environment.is_standard(&name.text) =>
            {
                let set = sets
                    .first()
                    .and_then(|set| self.selection(set, meanings))
                    .filter(|set| set.image.is_none());
                set.map(|set| set.asked(Summary::Count, Reading::Itself))
            }
            ExprKind::Choose(bound, _) => self.extremes(expr, meanings).map(|query| Question {
                query,
                reading: Reading::Chosen(&bound.names[0].text),
            }),
            ExprKind::Filter(..) => self
                .extremes(expr, meanings)
                .map(|query| Question { query, reading: Reading::Itself })
                .or_else(subset),
            ExprKind::Apply(..) | ExprKind::Map(..) => subset(),
            _ => None,
        };

        let is_whole = |found: &Question| {
            found.query.summary == Summary::Subset && found.query.selection.terms().next().is_none()
        };
        found.filter(|found| !is_whole(found)).into_iter().collect()
    }

    /// For `Max(a \cup b)`, where Max is shaped like a maximum or a minimum: `a` and `b`, and which
    /// of the two it is.
    pub fn extreme_operands(&self, expr: &'m Expr) -> Option<(Vec<&'m Expr>, Summary)> {
        let ExprKind::Apply(_, arguments) = &expr.kind else { return None };
        let definition = self.unfolded(expr)?;
        let ([parameter], [argument]) = (&definition.parameters[..], &arguments[..]) else {
            return None;
        };
        let ExprKind::Choose(bound, test) = &body(definition)?.bare().kind else { return None };
        let ExprKind::Quantified(Quantifier::Forall, bounds, test) = &test.bare().kind else {
            return None;
        };
        let (best, set) = only_bound(std::slice::from_ref(bound))?;
        let (other, again) = only_bound(bounds)?;
        let (left, relation, right) = comparison(test, other)?;
        let names = [set, again, left, right].map(Expr::as_name);
        let fits = names
            == [parameter.name.text.as_str(), &parameter.name.text, best, other].map(Some)
            && relation.ends_with('=');
        fits.then(|| {
            (
                unions(argument),
                Summary::Extremes { key: element(), greatest: relation == ">=" },
            )
        })
    }

    /// A variable with any number of filters and maps around it, here or in definitions.
    pub fn selection(&self, expr: &'m Expr, meanings: &Meanings<'m>) -> Option<Selection> {
        match &expr.bare().kind {
            ExprKind::Filter(bound, condition) => {
                let (name, set) = only_bound(std::slice::from_ref(bound))?;
                Some(self.filtered(
                    self.selection(set, meanings)?,
                    name,
                    &conjuncts(condition),
                    meanings,
                ))
            }
            ExprKind::Map(image, bounds) => {
                let (name, set) = only_bound(bounds)?;
                let selection = self.selection(set, meanings)?;
                Some(self.mapped(selection, name, image, meanings))
            }
            ExprKind::Apply(name, _)
                if self.is_variable(&name.text) && self.is_use_of(expr, &name.text) =>
            {
                Some(Selection {
                    variable: name.text.clone(),
                    ..Selection::default()
                })
            }
            ExprKind::Apply(name, arguments) => {
                let (definition, scope) = match meanings.scope.get(name.text.as_str()) {
                    Some(&Local::Let(definition)) => {
                        (definition, meanings.scope.without(name.text.as_str()))
                    }
                    _ => (self.unfolded(expr)?, Scope::new()),
                };
                let plain = definition.parameters.len() == arguments.len()
                    && definition.parameters.iter().all(|found| found.arity == 0);
                let names =
                    definition.parameters.iter().map(|parameter| parameter.name.text.as_str());
                let terms = names
                    .zip(arguments.iter().map(|argument| self.operand(argument, meanings)))
                    .collect();
                self.selection(body(definition).filter(|_| plain)?, &Meanings { scope, terms })
            }
            _ => None,
        }
    }

    fn filtered(
        &self,
        mut selection: Selection,
        name: &'m str,
        conditions: &[&'m Expr],
        meanings: &Meanings<'m>,
    ) -> Selection {
        let meanings = meanings.with(name, selection.member());
        let reads = selection.image.as_ref().and_then(|image| image.reads.clone());
        let terms = conditions.iter().map(|condition| self.conjunct(condition, &meanings));
        selection.conditions.extend(terms.map(|term| Term {
            reads: term.reads.or(reads.clone()),
            text: term.text,
        }));
        selection
    }

    fn mapped(
        &self,
        selection: Selection,
        name: &'m str,
        image: &'m Expr,
        meanings: &Meanings<'m>,
    ) -> Selection {
        let mut image = self.operand(image, &meanings.with(name, selection.member()));
        image.reads = image.reads.or(selection.image.and_then(|image| image.reads));
        Selection {
            image: Some(image).filter(|image| image.text != ELEMENT),
            ..selection
        }
    }

    /// `\A x \in S : p => e > x.f` and `\E x \in S : p /\ e > x.f` are comparisons. Any is a test
    /// for existence.
    fn quantified(
        &self,
        all: bool,
        bounds: &'m [Bound],
        body: &'m Expr,
        meanings: &Meanings<'m>,
    ) -> Vec<Question<'m>> {
        let Some((name, set)) = only_bound(bounds) else { return Vec::new() };
        let Some(selection) = self.selection(set, meanings) else { return Vec::new() };
        let (mut conditions, conclusion) = if all {
            implication(body)
        } else {
            (conjuncts(body), body)
        };
        let last = if all {
            conclusion
        } else {
            conditions.pop().unwrap_or(body)
        };
        let mut selection = self.filtered(selection, name, &conditions, meanings);
        let compared = comparison(last, name).map(|(other, relation, key)| {
            let summary = Summary::Extremes {
                key: element(),
                greatest: relation.starts_with('>') == all,
            };
            self.mapped(selection.clone(), name, key, meanings)
                .asked(summary, Reading::Compared { all, name, other, relation })
        });

        selection = self.filtered(selection, name, &[last], meanings);
        if let Some(negated) = selection.conditions.last_mut().filter(|_| all) {
            negated.text = format!("~({})", negated.text);
        }

        let exists =
            selection.asked(Summary::Exists, if all { Reading::Negated } else { Reading::Itself });
        compared.into_iter().chain([exists]).collect()
    }

    /// `{x \in S : p(x) /\ \A y \in S : p(y) => x.f >= y.f}`, or the same after CHOOSE.
    fn extremes(&self, expr: &'m Expr, meanings: &Meanings<'m>) -> Option<Query> {
        let (ExprKind::Filter(_, test) | ExprKind::Choose(_, test)) = &expr.kind else {
            return None;
        };
        let (name, set) = only_bound(expr.bounds())?;
        let mut conditions = conjuncts(test);
        let ExprKind::Quantified(Quantifier::Forall, bounds, test) = &conditions.pop()?.bare().kind
        else {
            return None;
        };
        let (rival, rivals) = only_bound(bounds)?;
        let (premises, test) = implication(test);
        let selection = self.filtered(self.selection(set, meanings)?, name, &conditions, meanings);
        let same = self.filtered(self.selection(rivals, meanings)?, rival, &premises, meanings)
            == selection;
        let independent = !premises.iter().chain([&rivals]).any(|premise| has_name(premise, name));
        let (own, relation, other) =
            comparison(test, rival).filter(|found| !has_name(found.2, name))?;
        let key = self.operand(own, &meanings.with(name, ELEMENT));
        let fits = same
            && independent
            && relation.ends_with('=')
            && key == self.operand(other, &meanings.with(rival, ELEMENT));
        fits.then(|| Query {
            selection,
            summary: Summary::Extremes { key, greatest: relation == ">=" },
        })
    }

    /// The text of an expression at its own place.
    pub fn in_place(&self, expr: &'m Expr) -> String {
        closed(&self.operand(expr, &Meanings::of(&Scope::new())).text)
    }
}
