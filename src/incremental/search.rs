//! Goes through the next-state action, and decides for each query whether a variable can keep its
//! answer.

use std::collections::BTreeSet;

use super::behaviour::Behaviour;
use super::forms::head;
use super::growth::{AddedTo, Growth};
use super::naturals::{self, Grounds};
use super::outline::Outline;
use super::query::{Kept, Parameter, Query, Question, Reading, Summary};
use super::ranges::Ranges;
use super::scope::{Scope, Scoped, parts_of, scoped_children};
use super::term::{Meanings, Term, free_locals, immovable_token, placeholder};
use crate::base::diagnostic::Diagnostic;
use crate::syntax::ast::{Definition, Expr, ExprKind};

/// The operators that ask something of a set that they are given.
const SCANS: [&str; 6] = ["SUBSET", "UNION", "\\in", "\\notin", "\\subseteq", "\\cap"];

/// The queries of a module, kept or not.
#[derive(Default)]
pub struct Findings<'m> {
    /// The queries that get a variable.
    pub kept: Vec<Kept>,
    pub uses: Vec<Use<'m>>,
    /// A warning for each of the other queries, in the order of the source.
    pub left_alone: Vec<Diagnostic>,
    /// What keeping the queries rests on.
    pub grounds: Grounds<'m>,
}

/// An expression that a new variable can answer.
pub struct Use<'m> {
    pub expr: &'m Expr,
    /// The index of its query in [`Findings::kept`].
    pub kept: usize,
    /// The local names that are the query's parameters here.
    pub arguments: Vec<String>,
    pub reading: Reading<'m>,
    /// In a comparison with a maximum, whether the other side is sure to be above -1.
    pub other_is_natural: bool,
}

/// Finds the queries over `sets` in the next-state action and the definitions that it uses.
pub fn search<'m>(
    outline: &Outline<'m>,
    sets: &[AddedTo<'m>],
    behaviour: &Behaviour<'m>,
) -> Findings<'m> {
    let mut search = Search {
        outline,
        ranges: Ranges::new(outline, behaviour.next),
        sets,
        seen: BTreeSet::new(),
        initial: behaviour.init.iter().flat_map(|part| outline.mentions(part)).collect(),
        findings: Findings::default(),
    };
    search.visit(behaviour.next, &Scope::new());

    let mut findings = search.findings;
    findings.left_alone.sort_by_key(Diagnostic::span);
    findings.share_variables();
    findings
}

impl Findings<'_> {
    /// The index of a query among those that are kept, to which it is added if it is new.
    fn index_of(&mut self, new: Kept) -> usize {
        let is_same = |kept: &Kept| kept.query == new.query && kept.has_domains_of(&new);
        if let Some(index) = self.kept.iter().position(is_same) {
            return index;
        }
        self.kept.push(new);
        self.kept.len() - 1
    }

    /// A test for existence needs no variable of its own where another keeps a set that is empty at
    /// the same times.
    fn share_variables(&mut self) {
        for index in (0..self.kept.len()).rev() {
            let test = &self.kept[index];
            if test.query.summary != Summary::Exists {
                continue;
            }

            let serves = |other: &Kept| {
                other.query.summary.is_set()
                    && other.query.selection.variable == test.query.selection.variable
                    && other.query.selection.conditions == test.query.selection.conditions
                    && other.has_domains_of(test)
            };
            let Some(other) = self.kept.iter().position(serves) else { continue };

            self.kept.remove(index);
            for found in &mut self.uses {
                if found.kept == index {
                    found.kept = other;
                }
                if found.kept > index {
                    found.kept -= 1;
                }
            }
        }
    }
}

struct Search<'o, 'm> {
    outline: &'o Outline<'m>,
    ranges: Ranges<'o, 'm>,
    sets: &'o [AddedTo<'m>],
    /// The definitions that have been gone through.
    seen: BTreeSet<&'m str>,
    /// The definitions that the initial predicate needs as they are.
    initial: BTreeSet<&'m str>,
    findings: Findings<'m>,
}

impl<'o, 'm> Search<'o, 'm> {
    fn visit(&mut self, expr: &'m Expr, scope: &Scope<'m>) {
        let mut reason = None;
        for question in self.outline.questions(expr, scope) {
            let Some(growth) = self.growth(&question.query.selection.variable) else { continue };
            let kept = match growth {
                Ok(growth) => self.keep(expr, scope, question, growth),
                Err(why) => Err(why.clone()),
            };
            match kept {
                Ok(()) => return,
                Err(why) => reason = reason.or(Some(why)),
            }
        }

        let children = match self.outline.extreme_operands(expr) {
            Some((sets, summary)) => self.keep_extremes(expr, scope, sets, &summary),
            None => scoped_children(expr, scope),
        };

        // A query over a smaller set is reported, or kept, where that set is made.
        if let Some(variable) = self.scanned(expr) {
            self.leave_alone(expr, variable, reason);
        }
        for (child, scope) in children {
            self.visit(child, &scope);
        }

        if let Some(name) = head(expr)
            && let Some(definition) = self.outline.definition(name)
            && self.seen.insert(name)
        {
            for (body, scope) in parts_of(definition) {
                self.visit(body, &scope);
            }
        }
    }

    /// How a variable grows or why it cannot be followed, if anything is added to it.
    fn growth(&self, variable: &str) -> Option<&'o Result<Growth<'m>, String>> {
        let set = self.sets.iter().find(|set| set.variable == variable)?;
        Some(&set.growth)
    }

    /// In `Max(a \cup b)`, keeps only the extremes of each of the sets where it can. Returns the
    /// other sets.
    fn keep_extremes(
        &mut self,
        call: &'m Expr,
        scope: &Scope<'m>,
        sets: Vec<&'m Expr>,
        summary: &Summary,
    ) -> Vec<Scoped<'m>> {
        let mut others = Vec::new();
        for set in sets {
            let mut is_kept = false;
            if let Some(selection) = self.outline.selection(set, &Meanings::of(scope))
                && let Some(Ok(growth)) = self.growth(&selection.variable)
            {
                let question = selection.asked(summary.clone(), Reading::Itself);
                is_kept = self.keep(set, scope, question, growth).is_ok();
            }

            if !is_kept {
                others.push((set, scope.clone()));
            } else if let Some(extreme) = self.outline.applied(call) {
                self.findings.grounds.unfolded.insert(&extreme.name.text);
            }
        }
        others
    }

    /// Has a variable answer `expr`, or says why none can.
    fn keep(
        &mut self,
        expr: &'m Expr,
        scope: &Scope<'m>,
        question: Question<'m>,
        growth: &Growth<'m>,
    ) -> Result<(), String> {
        let Question { mut query, reading } = question;
        self.check_movable(expr, &query)?;

        let parameters = self.parameters(&query, scope)?;
        let arguments: Vec<String> =
            parameters.iter().map(|parameter| parameter.name.clone()).collect();
        for (index, name) in arguments.iter().enumerate() {
            query.fill(&placeholder(name), &placeholder(&index.to_string()));
        }

        let mut other_is_natural = false;
        if let Reading::Compared { other, .. } = reading {
            if self.narrow_to_maximum(&mut query, growth) {
                other_is_natural = self.is_natural(other, scope, growth);
            }
            self.leave_copied(other);
        }

        let findings = &mut self.findings;
        findings
            .grounds
            .unfolded
            .extend(self.outline.definitions_over(growth.variable, expr));
        let kept = findings.index_of(Kept { query, parameters });
        findings.uses.push(Use { expr, kept, arguments, reading, other_is_natural });
        Ok(())
    }

    /// Checks that a query means the same in a new definition as it does in `expr`.
    fn check_movable(&self, expr: &'m Expr, query: &Query) -> Result<(), String> {
        if self
            .owner(expr)
            .is_some_and(|owner| self.initial.contains(owner.name.text.as_str()))
        {
            return Err("the initial predicate asks it too".to_owned());
        }
        if self.outline.is_primed(expr) {
            return Err("it is part of a step".to_owned());
        }

        if let Some(read) = query.terms().find_map(|term| term.reads.as_deref()) {
            let read = quoted(read);
            return Err(format!("whether an element counts depends on {read}, which may change"));
        }
        if let Some(token) = query.terms().find_map(|term| immovable_token(&term.text)) {
            return Err(format!("its `{token}` cannot be moved to another definition"));
        }

        for symbol in query.summary.operators() {
            if !self.outline.environment.is_standard(symbol) {
                return Err(format!("`{symbol}` may not have its standard meaning"));
            }
        }
        Ok(())
    }

    /// The local names on which a query depends, each with a set that holds its values.
    fn parameters(&self, query: &Query, scope: &Scope<'m>) -> Result<Vec<Parameter>, String> {
        let all_text: String = query.terms().map(|term| term.text.as_str()).collect();
        let mut parameters = Vec::new();
        for name in free_locals(&all_text) {
            let Some(domain) = self.ranges.domain(name, scope) else {
                return Err(format!(
                    "no constant set is known to hold every value of `{name}`, to index a \
                     variable by"
                ));
            };
            parameters.push(Parameter { name: name.to_owned(), domain });
        }
        Ok(parameters)
    }

    /// The greatest values of a field that is never negative need only a number, with -1 for none.
    /// Returns whether the query is of that kind, and so is changed.
    fn narrow_to_maximum(&mut self, query: &mut Query, growth: &Growth<'m>) -> bool {
        if let Summary::Extremes { greatest: true, .. } = query.summary
            && let Some(field) = query.selection.image.as_ref().and_then(Term::field_of_element)
            // The proof needs a name that lives as long as the source.
            && let Some(field) = self.outline.text.matches(field).next()
            && let Some(grounds) = naturals::prove_field(&self.ranges, growth, field)
        {
            query.summary = Summary::Maximum;
            self.findings.grounds.absorb(grounds);
            return true;
        }
        false
    }

    /// Whether an expression is sure to be a natural number. If so, the reasons join the grounds.
    fn is_natural(&mut self, expr: &'m Expr, scope: &Scope<'m>, growth: &Growth<'m>) -> bool {
        // The invariants of a module that extends this one may give a predicate any argument.
        let has_known_callers = |owner: &Definition| {
            owner.parameters.is_empty() || self.outline.is_action(&owner.name.text)
        };
        if self.owner(expr).is_some_and(has_known_callers)
            && let Some(grounds) = naturals::prove(&self.ranges, growth, expr, scope)
        {
            self.findings.grounds.absorb(grounds);
            return true;
        }
        false
    }

    /// The definition at the top of the module that an expression is written in.
    fn owner(&self, expr: &Expr) -> Option<&'m Definition> {
        let contains = |definition: &&Definition| {
            (definition.span.start..definition.span.end).contains(&expr.span.start)
        };
        self.outline.definitions.iter().copied().find(contains)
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

    /// The other side of a comparison is copied as it stands, with any query in it.
    fn leave_copied(&mut self, other: &'m Expr) {
        for part in other.descendants() {
            if let Some(variable) = self.scanned(part) {
                let reason = "it is one side of a comparison that is kept".to_owned();
                self.leave_alone(part, variable, Some(reason));
            }
        }
    }

    /// Warns that a query over `variable` is not kept.
    fn leave_alone(&mut self, expr: &'m Expr, variable: &str, reason: Option<String>) {
        let reason = match (self.growth(variable), reason) {
            (Some(Err(why)), _) => why.clone(),
            _ if self.outline.is_primed(expr) => {
                format!("it picks an element of `{variable}` for the step to act on")
            }
            (_, Some(reason)) => reason,
            (_, None) => format!(
                "it is not a subset, an existence test, a count or a maximum over one element of \
                 `{variable}`"
            ),
        };

        // Only the head of a quantifier is shown, since its body may be a whole action.
        let mut span = expr.span;
        if let ExprKind::Quantified(_, bounds, _) = &expr.kind
            && let Some(set) = bounds.last().and_then(|bound| bound.set.as_ref())
        {
            span = span.to(set.span);
        }

        let message = format!("this query is left alone: {reason}");
        self.findings
            .left_alone
            .push(Diagnostic::warning("left-alone", message).at(span));
    }
}

/// A name in backquotes, or a phrase as it is.
fn quoted(what: &str) -> String {
    if what.contains(' ') {
        what.to_owned()
    } else {
        format!("`{what}`")
    }
}
