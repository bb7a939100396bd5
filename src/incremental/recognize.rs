//! Recognizes the shapes of expression that are queries over a set variable.

use super::forms::{body, conjuncts, is_empty_set, operands, unions};
use super::outline::Outline;
use super::query::{Query, Question, Reading, Selection, Summary};
use super::scope::{Local, Scope};
use super::term::{ELEMENT, Meanings, Term};
use crate::syntax::ast::{Bound, Expr, ExprKind, Quantifier};
use crate::typeset::Doc;

impl<'m> Outline<'m> {
    /// The ways to see an expression as a query, the one that keeps least first.
    pub fn questions(&self, expr: &'m Expr, scope: &Scope<'m>) -> Vec<Question<'m>> {
        let meanings = &Meanings::of(scope);
        let question = match &expr.kind {
            ExprKind::Quantified(
                kind @ (Quantifier::Forall | Quantifier::Exists),
                bounds,
                body,
            ) => {
                return self.quantified(*kind == Quantifier::Forall, bounds, body, meanings);
            }
            ExprKind::Operator(symbol, sides) => match symbol.text.as_str() {
                "=" => self.emptiness(sides, Reading::Negated, meanings),
                "#" => self.emptiness(sides, Reading::Itself, meanings),
                "\\in" => self.membership(sides, Reading::Itself, meanings),
                "\\notin" => self.membership(sides, Reading::Negated, meanings),
                _ => None,
            },
            ExprKind::Apply(name, arguments)
                if name.text == "Cardinality" && self.environment.is_standard(&name.text) =>
            {
                self.count(arguments, meanings)
            }
            ExprKind::Choose(bound, _) => {
                let reading = Reading::Chosen(&bound.names[0].text);
                self.extremes(expr, meanings).map(|query| Question { query, reading })
            }
            ExprKind::Filter(..) => match self.extremes(expr, meanings) {
                Some(query) => Some(Question { query, reading: Reading::Itself }),
                None => self.subset(expr, meanings),
            },
            ExprKind::Apply(..) | ExprKind::Map(..) => self.subset(expr, meanings),
            _ => None,
        };
        Vec::from_iter(question)
    }

    /// For `Max(a \cup b)`, where Max is shaped like a maximum or a minimum: `a` and `b`, and which
    /// of the two it is.
    pub fn extreme_operands(&self, expr: &'m Expr) -> Option<(Vec<&'m Expr>, Summary)> {
        let ExprKind::Apply(_, arguments) = &expr.kind else { return None };
        let [argument] = &arguments[..] else { return None };
        let definition = self.unfolded(expr)?;
        let [parameter] = &definition.parameters[..] else { return None };

        // The body must be `CHOOSE best \in parameter : \A rival \in parameter : best >= rival`.
        let ExprKind::Choose(bound, test) = &body(definition)?.bare().kind else { return None };
        let (best, set) = only_bound(std::slice::from_ref(bound))?;
        let (rival, rivals, test) = universal(test)?;
        let comparison = Comparison::of(test, rival)?;
        let is_parameter = |set: &Expr| set.as_name() == Some(&parameter.name.text);
        let fits = is_parameter(set)
            && is_parameter(rivals)
            && comparison.other.as_name() == Some(best)
            && comparison.key.as_name() == Some(rival)
            && comparison.allows_equality();

        fits.then(|| (unions(argument), Summary::extreme_members(comparison.relation == ">=")))
    }

    /// An expression as a variable with any number of filters and maps around it, here or in
    /// definitions.
    pub fn selection(&self, expr: &'m Expr, meanings: &Meanings<'m>) -> Option<Selection> {
        match &expr.bare().kind {
            ExprKind::Filter(bound, condition) => {
                let (name, set) = only_bound(std::slice::from_ref(bound))?;
                let selection = self.selection(set, meanings)?;
                Some(self.filtered(selection, name, &conjuncts(condition), meanings))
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
                let name = name.text.as_str();
                let (definition, scope) = match meanings.scope.get(name) {
                    Some(&Local::Let(definition)) => (definition, meanings.scope.without(name)),
                    _ => (self.unfolded(expr)?, Scope::new()),
                };
                if definition.parameters.len() != arguments.len()
                    || definition.parameters.iter().any(|parameter| parameter.arity > 0)
                {
                    return None;
                }

                let mut inside = Meanings::of(&scope);
                for (parameter, argument) in definition.parameters.iter().zip(arguments) {
                    inside.terms.insert(&parameter.name.text, self.operand(argument, meanings));
                }
                self.selection(body(definition)?, &inside)
            }
            _ => None,
        }
    }

    /// A selection that is not just the whole variable.
    fn subset(&self, expr: &'m Expr, meanings: &Meanings<'m>) -> Option<Question<'m>> {
        let selection = self.selection(expr, meanings)?;
        let is_whole = selection.conditions.is_empty() && selection.image.is_none();
        (!is_whole).then(|| selection.asked(Summary::Subset, Reading::Itself))
    }

    /// A filtered selection compared with `{}`.
    fn emptiness(
        &self,
        sides: &'m [Expr],
        reading: Reading<'m>,
        meanings: &Meanings<'m>,
    ) -> Option<Question<'m>> {
        let empty = sides.iter().position(is_empty_set)?;
        let selection = self.selection(sides.get(1 - empty)?, meanings)?;
        (!selection.conditions.is_empty()).then(|| selection.asked(Summary::Exists, reading))
    }

    /// `e \in S` asks whether some member of `S` equals `e`.
    fn membership(
        &self,
        sides: &'m [Expr],
        reading: Reading<'m>,
        meanings: &Meanings<'m>,
    ) -> Option<Question<'m>> {
        let mut selection = self.selection(&sides[1], meanings)?;
        let sought = self.operand(&sides[0], meanings);

        let equation = Doc::infix("=", [Doc::text(selection.member()), Doc::Text(sought.text)]);
        let reads = sought.reads.or(selection.member_reads());
        selection.conditions.push(Term { text: equation.line(), reads });
        Some(selection.asked(Summary::Exists, reading))
    }

    /// `Cardinality(S)`. Several elements may have one image, so a map cannot be counted.
    fn count(&self, arguments: &'m [Expr], meanings: &Meanings<'m>) -> Option<Question<'m>> {
        let selection = self.selection(arguments.first()?, meanings)?;
        selection
            .image
            .is_none()
            .then(|| selection.asked(Summary::Count, Reading::Itself))
    }

    /// `\A x \in S : p => e > x.f` and `\E x \in S : p /\ e > x.f` are comparisons. Any quantifier
    /// is also a test for existence.
    fn quantified(
        &self,
        all: bool,
        bounds: &'m [Bound],
        body: &'m Expr,
        meanings: &Meanings<'m>,
    ) -> Vec<Question<'m>> {
        let Some((name, set)) = only_bound(bounds) else { return Vec::new() };
        let Some(selection) = self.selection(set, meanings) else { return Vec::new() };

        let (conditions, last) = if all {
            implication(body)
        } else {
            let mut conditions = conjuncts(body);
            let last = conditions.pop().unwrap_or(body);
            (conditions, last)
        };
        let selection = self.filtered(selection, name, &conditions, meanings);

        // Of all the keys, only the greatest or the least decides a comparison.
        let mut questions = Vec::new();
        if let Some(Comparison { other, relation, key }) = Comparison::of(last, name) {
            let keys = self.mapped(selection.clone(), name, key, meanings);
            let summary = Summary::extreme_members(relation.starts_with('>') == all);
            questions.push(keys.asked(summary, Reading::Compared { all, name, other, relation }));
        }

        // `\E` asks whether there is an example, and `\A` whether there is no counterexample.
        let mut witnesses = self.filtered(selection, name, &[last], meanings);
        if all && let Some(conclusion) = witnesses.conditions.last_mut() {
            conclusion.text = Doc::Conjunct(conclusion.text.clone()).negated().line();
        }
        let reading = if all { Reading::Negated } else { Reading::Itself };
        questions.push(witnesses.asked(Summary::Exists, reading));
        questions
    }

    /// `{x \in S : p(x) /\ \A y \in S : p(y) => x.f >= y.f}`, or the same after CHOOSE.
    fn extremes(&self, expr: &'m Expr, meanings: &Meanings<'m>) -> Option<Query> {
        let (ExprKind::Filter(_, test) | ExprKind::Choose(_, test)) = &expr.kind else {
            return None;
        };
        let (name, set) = only_bound(expr.bounds())?;
        let mut conditions = conjuncts(test);
        let (rival, rivals, test) = universal(conditions.pop()?)?;
        let (premises, test) = implication(test);

        // The rivals must be the same elements, whichever one they are compared with.
        let selection = self.filtered(self.selection(set, meanings)?, name, &conditions, meanings);
        let theirs = self.filtered(self.selection(rivals, meanings)?, rival, &premises, meanings);
        if theirs != selection || premises.iter().chain([&rivals]).any(|part| has_name(part, name))
        {
            return None;
        }

        // Both sides must be the same key, each of one element alone.
        let comparison = Comparison::of(test, rival)?;
        if has_name(comparison.key, name) || !comparison.allows_equality() {
            return None;
        }
        let key = self.operand(comparison.other, &meanings.with(name, ELEMENT));
        if key != self.operand(comparison.key, &meanings.with(rival, ELEMENT)) {
            return None;
        }

        let summary = Summary::Extremes { key, greatest: comparison.relation == ">=" };
        Some(Query { selection, summary })
    }

    /// `{name \in selection : conditions}`
    fn filtered(
        &self,
        mut selection: Selection,
        name: &'m str,
        conditions: &[&'m Expr],
        meanings: &Meanings<'m>,
    ) -> Selection {
        let meanings = meanings.with(name, selection.member());
        for condition in conditions {
            let mut term = self.conjunct(condition, &meanings);
            term.reads = term.reads.or(selection.member_reads());
            selection.conditions.push(term);
        }
        selection
    }

    /// `{image : name \in selection}`
    fn mapped(
        &self,
        mut selection: Selection,
        name: &'m str,
        image: &'m Expr,
        meanings: &Meanings<'m>,
    ) -> Selection {
        let mut image = self.operand(image, &meanings.with(name, selection.member()));
        image.reads = image.reads.or(selection.member_reads());
        selection.image = (image.text != ELEMENT).then_some(image);
        selection
    }
}

/// `other relation key`, where only `key` uses a certain name.
struct Comparison<'m> {
    other: &'m Expr,
    relation: &'static str,
    key: &'m Expr,
}

impl<'m> Comparison<'m> {
    /// A comparison by size, turned so that the side with `name` is on the right.
    fn of(expr: &'m Expr, name: &str) -> Option<Comparison<'m>> {
        let (symbol, [left, right]) = expr.as_operator()? else { return None };
        let (relation, converse) = match symbol {
            ">" => (">", "<"),
            ">=" => (">=", "<="),
            "<" => ("<", ">"),
            "=<" => ("<=", ">="),
            _ => return None,
        };
        match (has_name(left, name), has_name(right, name)) {
            (false, true) => Some(Comparison { other: left, relation, key: right }),
            (true, false) => Some(Comparison { other: right, relation: converse, key: left }),
            _ => None,
        }
    }

    fn allows_equality(&self) -> bool {
        self.relation.ends_with('=')
    }
}

/// The name and set of `x \in S`, when that is the only bound.
fn only_bound(bounds: &[Bound]) -> Option<(&str, &Expr)> {
    let [Bound { names, tuple: false, set: Some(set) }] = bounds else { return None };
    let [name] = &names[..] else { return None };
    Some((&name.text, set))
}

/// The name, set and body of `\A x \in S : p`.
fn universal(expr: &Expr) -> Option<(&str, &Expr, &Expr)> {
    let ExprKind::Quantified(Quantifier::Forall, bounds, body) = &expr.bare().kind else {
        return None;
    };
    let (name, set) = only_bound(bounds)?;
    Some((name, set, body))
}

/// `a /\ b => c` as its premises and its conclusion.
fn implication(expr: &Expr) -> (Vec<&Expr>, &Expr) {
    let Some([premise, conclusion]) = operands("=>", expr) else { return (Vec::new(), expr) };
    let (more, conclusion) = implication(conclusion);
    ([conjuncts(premise), more].concat(), conclusion)
}

fn has_name(expr: &Expr, name: &str) -> bool {
    expr.descendants().any(|part| part.as_name() == Some(name))
}
