//! Goes through the next-state action, and decides for each query whether a variable can keep its
//! answer.

use std::collections::BTreeSet;

use super::growth::Growth;
use super::outline::Outline;
use super::query::{Query, Question, Reading, Summary};
use super::ranges::{Grounds, Ranges};
use super::scope::{Scope, parts_of, scoped_children};
use super::term::{ELEMENT, Meanings, Term, local, locals, tied_to_its_place};
use crate::base::diagnostic::Diagnostic;
use crate::syntax::ast::{Definition, Expr, ExprKind};

/// The operators that ask something of a set that they are given.
const SCANS: [&str; 6] = ["SUBSET", "UNION", "\\in", "\\notin", "\\subseteq", "\\cap"];

/// A query with its parameters numbered from 0, so that two uses of it are equal.
#[derive(Clone, Debug)]
pub struct Kept {
    pub query: Query,
    /// The name that the spec first gave each parameter, and its set.
    pub parameters: Vec<(String, String)>,
}

pub struct Use<'m> {
    pub expr: &'m Expr,
    /// An index into `Search::kept`.
    pub kept: usize,
    pub arguments: Vec<String>,
    pub reading: Reading<'m>,
    /// In a comparison with a maximum: is the other side sure to be above -1?
    pub natural: bool,
}

pub struct Search<'o, 'm> {
    outline: &'o Outline<'m>,
    ranges: Ranges<'o, 'm>,
    growths: &'o [(&'m str, Result<Growth<'m>, String>)],
    /// The definitions already gone through, and those that the initial predicate needs as they
    /// are.
    seen: BTreeSet<&'m str>,
    initial: BTreeSet<&'m str>,
    pub kept: Vec<Kept>,
    pub uses: Vec<Use<'m>>,
    pub left_alone: Vec<Diagnostic>,
    pub grounds: Grounds<'m>,
}

impl Kept {
    pub fn has_domains(&self, other: &Kept) -> bool {
        self.parameters
            .iter()
            .map(|parameter| &parameter.1)
            .eq(other.parameters.iter().map(|parameter| &parameter.1))
    }
}

impl Query {
    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let key = if let Summary::Extremes { key, .. } = &mut self.summary {
            Some(key)
        } else {
            None
        };
        self.selection.conditions.iter_mut().chain(&mut self.selection.image).chain(key)
    }
}

impl<'o, 'm> Search<'o, 'm> {
    pub fn run(
        outline: &'o Outline<'m>,
        growths: &'o [(&'m str, Result<Growth<'m>, String>)],
        init: &[&'m Expr],
        next: &'m Expr,
    ) -> Self {
        let mut search = Search {
            outline,
            ranges: Ranges::new(outline, next),
            growths,
            seen: BTreeSet::new(),
            initial: init.iter().flat_map(|part| outline.mentions(part)).collect(),
            kept: Vec::new(),
            uses: Vec::new(),
            left_alone: Vec::new(),
            grounds: Grounds::default(),
        };

        search.visit(next, &Scope::new());
        search.left_alone.sort_by_key(Diagnostic::span);
        search
    }

    fn visit(&mut self, expr: &'m Expr, scope: &Scope<'m>) {
        let mut questions = self.outline.questions(expr, scope);
        questions.retain(|question| self.growth(&question.query.selection.variable).is_some());
        let mut reason = None;
        for question in questions {
            match self.keep(expr, scope, question) {
                Ok(()) => return,
                Err(why) => reason = reason.or(Some(why)),
            }
        }

        let mut children = scoped_children(expr, scope);
        if let Some((sets, summary)) = self.outline.extreme_operands(expr) {
            let count = sets.len();
            children = sets.into_iter().map(|set| (set, scope.clone())).collect();
            children.retain(|(set, _)| {
                let selection = self.outline.selection(set, &Meanings::of(scope));
                let query =
                    selection.map(|selection| Query { selection, summary: summary.clone() });
                query.is_none_or(|query| {
                    self.keep(set, scope, Question { query, reading: Reading::Itself }).is_err()
                })
            });

            let extreme = self.outline.applied(expr).filter(|_| children.len() < count);
            self.grounds
                .unfolded
                .extend(extreme.map(|definition| definition.name.text.as_str()));
        }

        // A query over a smaller set is reported, or kept, where that set is made.
        if let Some(variable) = self.scanned(expr) {
            self.leave(expr, variable, reason);
        }
        for (child, scope) in children {
            self.visit(child, &scope);
        }

        if let ExprKind::Apply(name, _) | ExprKind::Operator(name, _) = &expr.kind
            && let Some(definition) =
                self.outline.definition(&name.text).filter(|_| self.seen.insert(&name.text))
        {
            for (body, scope) in parts_of(definition) {
                self.visit(body, &scope);
            }
        }
    }

    fn growth(&self, variable: &str) -> Option<&'o Result<Growth<'m>, String>> {
        self.growths.iter().find(|growth| growth.0 == variable).map(|growth| &growth.1)
    }

    /// A set variable that this expression itself goes through, or hands to an operator.
    fn scanned(&self, expr: &'m Expr) -> Option<&'m str> {
        let sets: Vec<&Expr> = match &expr.kind {
            ExprKind::Apply(_, arguments) => arguments.iter().collect(),
            ExprKind::Operator(symbol, sets) if SCANS.contains(&symbol.text.as_str()) => {
                sets.iter().collect()
            }
            _ => expr.bounds().iter().filter_map(|bound| bound.set.as_ref()).collect(),
        };
        sets.into_iter()
            .filter_map(Expr::as_name)
            .find(|name| self.growth(name).is_some())
    }

    fn leave(&mut self, expr: &'m Expr, variable: &str, reason: Option<String>) {
        let reason = match (self.growth(variable), reason) {
            (Some(Err(why)), _) => why.clone(),
            _ if self.outline.mentions(expr).contains("'") => {
                format!("it picks an element of `{variable}` for the step to act on")
            }
            (_, Some(reason)) => reason,
            _ => {
                format!(
                    "it is not a subset, an existence test, a count or a maximum over one \
                     element of `{variable}`"
                )
            }
        };

        // Only the head of a quantifier is shown, since its body may be a whole action.
        let last_set = expr.bounds().last().and_then(|bound| bound.set.as_ref());
        let span = last_set
            .filter(|_| matches!(expr.kind, ExprKind::Quantified(..)))
            .map_or(expr.span, |set| expr.span.to(set.span));
        self.left_alone.push(
            Diagnostic::warning("left-alone", format!("this query is left alone: {reason}"))
                .at(span),
        );
    }

    fn keep(
        &mut self,
        expr: &'m Expr,
        scope: &Scope<'m>,
        Question { mut query, reading }: Question<'m>,
    ) -> Result<(), String> {
        let growth = self
            .growth(&query.selection.variable)
            .ok_or_else(String::new)?
            .as_ref()
            .map_err(String::clone)?;
        let owner = self.owner(expr);
        if owner.is_some_and(|owner| self.initial.contains(owner.name.text.as_str())) {
            return Err("the initial predicate asks it too".to_owned());
        }
        if self.outline.mentions(expr).contains("'") {
            return Err("it is part of a step".to_owned());
        }

        if let Some(variable) = query.terms_mut().find_map(|term| term.reads.clone()) {
            return Err(format!(
                "whether an element counts depends on {}, which may change",
                quoted(&variable)
            ));
        }

        let all_text: String = query.terms_mut().map(|term| term.text.as_str()).collect();
        if let Some(token) = query.terms_mut().find_map(|term| tied_to_its_place(&term.text)) {
            return Err(format!("its `{token}` cannot be moved to another definition"));
        }

        if let Some(symbol) = query
            .summary
            .operators()
            .iter()
            .find(|name| !self.outline.environment.is_standard(name))
        {
            return Err(format!("`{symbol}` may not have its standard meaning"));
        }

        let arguments: Vec<String> = locals(&all_text).into_iter().map(str::to_owned).collect();
        let domain = |name: &String| {
            let unknown = || {
                format!(
                    "no constant set is known to hold every value of `{name}`, to index a \
                     variable by"
                )
            };
            Ok((name.clone(), self.ranges.domain(name, scope).ok_or_else(unknown)?))
        };
        let parameters = arguments.iter().map(domain).collect::<Result<_, String>>()?;
        for term in query.terms_mut() {
            let number = |text: String, (index, name): (usize, &String)| {
                text.replace(&local(name), &local(&index.to_string()))
            };
            term.text = arguments.iter().enumerate().fold(term.text.clone(), number);
        }

        let natural = self.as_maximum(&mut query, &reading, growth, scope);
        self.grounds
            .unfolded
            .extend(self.outline.definitions_over(growth.variable, expr));

        let new = Kept { query, parameters };
        let known = self
            .kept
            .iter()
            .position(|kept| kept.query == new.query && kept.has_domains(&new));
        let kept = known.unwrap_or(self.kept.len());
        self.kept.extend(known.is_none().then_some(new));
        if let Reading::Compared { other, .. } = reading {
            self.note_scans(other);
        }

        self.uses.push(Use { expr, kept, arguments, reading, natural });
        Ok(())
    }

    /// The definition at the top of the module that an expression is written in.
    fn owner(&self, expr: &Expr) -> Option<&'m Definition> {
        let contains = |definition: &&Definition| {
            (definition.span.start..definition.span.end).contains(&expr.span.start)
        };
        self.outline.definitions.iter().copied().find(contains)
    }

    /// The other side of a comparison is copied as it stands, with any query in it.
    fn note_scans(&mut self, other: &'m Expr) {
        for part in other.descendants() {
            if let Some(variable) = self.scanned(part) {
                self.leave(
                    part,
                    variable,
                    Some("it is one side of a comparison that is kept".to_owned()),
                );
            }
        }
    }

    /// A comparison with a field that is never negative needs only a number, with -1 for none. Says
    /// whether the other side is never negative either.
    fn as_maximum(
        &mut self,
        query: &mut Query,
        reading: &Reading<'m>,
        growth: &Growth<'m>,
        scope: &Scope<'m>,
    ) -> bool {
        let (Reading::Compared { other, .. }, Summary::Extremes { greatest: true, .. }) =
            (reading, &query.summary)
        else {
            return false;
        };
        let field = query
            .selection
            .image
            .as_ref()
            .and_then(|image| image.text.strip_prefix(ELEMENT)?.strip_prefix('.'));
        let in_source = field
            .and_then(|field| self.outline.text.match_indices(field).next())
            .map(|found| found.1);
        let is_word = |field: &&str| field.chars().all(crate::syntax::tokens::is_word_character);
        let Some(grounds) = in_source
            .filter(is_word)
            .and_then(|field| self.ranges.natural_field(growth, field))
        else {
            return false;
        };
        query.summary = Summary::Maximum;

        // The invariants of a module that extends this one may give a predicate any argument.
        let is_closed = |owner: &Definition| {
            owner.parameters.is_empty() || self.outline.is_action(&owner.name.text)
        };
        let more = self
            .ranges
            .natural(growth, other, scope)
            .filter(|_| self.owner(other).is_some_and(is_closed));
        let is_natural = more.is_some();
        self.grounds.absorb(grounds);
        self.grounds.absorb(more.unwrap_or_default());
        is_natural
    }
}

fn quoted(what: &str) -> String {
    if what.contains(' ') {
        what.to_owned()
    } else {
        format!("`{what}`")
    }
}
