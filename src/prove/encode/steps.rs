//! The ways through an initial predicate or an action, each with the values that it gives the
//! variables. What a branch chooses is in free variables, which its proofs take as constants.

use super::Encoder;
use super::scope::{Scope, State};
use super::value::{Set, Value};
use crate::base::source::Span;
use crate::prove::logic::Formula;
use crate::resolve::core::{Binder, Builtin, DefinitionId, Expr, ExprKind, Level};
use crate::value::deep;

/// One way through a formula. The formula is true only if some branch's guard is, and the
/// variables have the values that it gives.
#[derive(Clone)]
pub struct Branch {
    /// The name of its action, and the place of that name.
    pub action: (String, Span),
    pub guard: Formula,
    pub state: State,
    /// Whether it gives values to the variables, as opposed to the primed ones.
    is_initial: bool,
    /// The conjuncts that read a variable that had no value yet.
    postponed: Vec<(Expr, Scope)>,
}

/// Whether the next action that is used gives the branch its name.
#[derive(Clone, Copy, PartialEq)]
enum Naming {
    Yes,
    AfterDisjunction,
    No,
}

impl Branch {
    /// Where a formula starts: from a state, or for an initial predicate, from none.
    pub fn start(name: &str, span: Span, from: Option<&State>) -> Branch {
        Branch {
            action: (name.to_owned(), span),
            guard: Formula::truth(true),
            state: from.cloned().unwrap_or_default(),
            is_initial: from.is_none(),
            postponed: Vec::new(),
        }
    }

    /// The state that it leads to.
    pub fn outcome(&self) -> State {
        if self.is_initial {
            self.state.clone()
        } else {
            self.state.after()
        }
    }

    fn given(&self, condition: Formula) -> Option<Branch> {
        let guard = self.guard.clone().and(condition);
        (!guard.is(false)).then(|| Branch { guard, ..self.clone() })
    }

    fn assigning(mut self, variable: usize, value: Value) -> Branch {
        match self.is_initial {
            true => self.state.current.insert(variable, value),
            false => self.state.next.insert(variable, value),
        };
        self
    }
}

impl Encoder<'_> {
    /// The branches through a conjunction.
    pub(super) fn branches(&self, start: Branch, conjuncts: &[(Expr, Scope)]) -> Vec<Branch> {
        let naming = if start.is_initial { Naming::No } else { Naming::Yes };
        let branches = self.through_all(start, conjuncts, naming);

        // A conjunct that waited may still assign. What is left after that is a condition.
        let mut finished = Vec::new();
        for mut branch in branches {
            let waiting = std::mem::take(&mut branch.postponed);
            let again = self.through_all(branch, &waiting, Naming::No);
            finished.extend(again.iter().filter_map(|branch| {
                let waiting = branch.postponed.iter();
                let formula = |(expr, scope): &(Expr, Scope)| {
                    self.formula(expr, &scope.with_state(&branch.state))
                };
                branch.given(Formula::all(waiting.map(formula)))
            }));
        }
        finished
    }

    /// The branches through some conjuncts, one after the other.
    fn through_all(
        &self,
        start: Branch,
        conjuncts: &[(Expr, Scope)],
        naming: Naming,
    ) -> Vec<Branch> {
        let mut branches = vec![start];
        for (expr, scope) in conjuncts {
            let through = |branch| self.through(branch, expr, scope, naming);
            branches = branches.into_iter().flat_map(through).collect();
        }
        branches
    }

    fn through(
        &self,
        mut branch: Branch,
        expr: &Expr,
        scope: &Scope,
        mut naming: Naming,
    ) -> Vec<Branch> {
        let scope = &scope.with_state(&branch.state);
        if let Some((inside, inner_scope)) = self.unfolded(expr, scope) {
            if let ExprKind::Defined(id, arguments) = &*expr.kind
                && let definition = &self.plan.program[*id]
                && naming == Naming::Yes
                && definition.level == Level::Action
                && !definition.nested
            {
                branch.action = (definition.name.clone(), definition.span);

                // A definition such as `Next` only gathers others, whose names say more.
                let gathers = arguments.is_empty() && !self.is_update(&inside, &inner_scope);
                naming = if gathers { Naming::Yes } else { Naming::AfterDisjunction };
            }
            return deep(|| self.through(branch, &inside, &inner_scope, naming));
        }

        if let ExprKind::Builtin(Builtin::And, conjuncts) = &*expr.kind {
            let mut actions = self.actions.borrow_mut();
            if conjuncts.len() > 1 && naming != Naming::No {
                naming = Naming::No;
                if !actions.iter().any(|(name, _)| *name == branch.action.0) {
                    actions.push(branch.action.clone());
                }
            }
            drop(actions);

            let scoped: Vec<_> = conjuncts.iter().map(|it| (it.clone(), scope.clone())).collect();
            return self.through_all(branch, &scoped, naming);
        }

        if let Some(condition) = self.in_time(|| self.formula(expr, scope)) {
            return branch.given(condition).into_iter().collect();
        }
        match self.located(expr, || self.assignments(&branch, expr, scope, naming)) {
            Some(branches) => branches,
            None => {
                branch.postponed.push((expr.clone(), scope.clone()));
                vec![branch]
            }
        }
    }

    /// Whether an action is one equation, perhaps for some values of bound names.
    fn is_update(&self, expr: &Expr, scope: &Scope) -> bool {
        let (expr, scope) = self.fully_unfolded(expr, scope);
        match &*expr.kind {
            ExprKind::Bind(Binder::Exists, _, body) => self.is_update(body, &scope),
            kind => matches!(kind, ExprKind::Builtin(Builtin::Equal, _)),
        }
    }

    /// The result of some work, unless it reads a variable that has no value yet.
    fn in_time<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        self.has_read_too_early.set(false);
        let result = work();
        (!self.has_read_too_early.get()).then_some(result)
    }

    /// The branches through a formula that may give variables their values, if it is of a form
    /// that can.
    fn assignments(
        &self,
        branch: &Branch,
        expr: &Expr,
        scope: &Scope,
        naming: Naming,
    ) -> Option<Vec<Branch>> {
        let arm = |condition: Formula, expr: &Expr, scope: &Scope, naming| match branch
            .given(condition)
        {
            Some(branch) => self.through(branch, expr, scope, naming),
            None => Vec::new(),
        };
        let condition = |expr: &Expr| self.in_time(|| self.formula(expr, scope));

        match &*expr.kind {
            ExprKind::Builtin(Builtin::Or, disjuncts) => {
                let naming = if naming == Naming::No { naming } else { Naming::Yes };
                let each =
                    disjuncts.iter().map(|it| self.through(branch.clone(), it, scope, naming));
                Some(each.flatten().collect())
            }
            ExprKind::Bind(Binder::Exists, bounds, body) => {
                let generators = self.in_time(|| self.generators(&self.domain(bounds, scope)))?;
                let each = generators.into_iter().map(|generator| {
                    arm(
                        generator.guard,
                        body,
                        &self.bind(bounds, &generator.element, scope),
                        naming,
                    )
                });
                Some(each.flatten().collect())
            }
            ExprKind::Builtin(Builtin::If, parts) => {
                let condition = condition(&parts[0])?;
                let then = arm(condition.clone(), &parts[1], scope, Naming::No);
                Some([then, arm(!condition, &parts[2], scope, Naming::No)].concat())
            }
            ExprKind::Builtin(Builtin::Implies, parts) => {
                let premise = condition(&parts[0])?;
                let mut branches = arm(premise.clone(), &parts[1], scope, Naming::No);
                branches.extend(branch.given(!premise));
                Some(branches)
            }
            // Any arm whose guard is true may be taken. If there is none, anything may happen.
            ExprKind::Case(arms, other) => {
                let guards = arms.iter().map(|(guard, _)| condition(guard));
                let guards: Vec<Formula> = guards.collect::<Option<_>>()?;
                let mut branches = Vec::new();
                for (guard, (_, action)) in guards.iter().zip(arms) {
                    branches.extend(arm(guard.clone(), action, scope, Naming::No));
                }
                match other {
                    Some(other) => {
                        branches.extend(arm(!Formula::any(guards), other, scope, Naming::No))
                    }
                    None => branches.extend(branch.given(!Formula::any(guards))),
                }
                Some(branches)
            }
            ExprKind::Builtin(Builtin::Square, parts) => {
                let mut branches = self.through(branch.clone(), &parts[0], scope, naming);
                branches.push(self.keeping(branch.clone(), &parts[1], scope));
                Some(branches)
            }
            ExprKind::Builtin(Builtin::Angle, parts) => {
                let mut branch = branch.clone();
                branch.postponed.push((unchanged(&parts[1], true), scope.clone()));
                Some(self.through(branch, &parts[0], scope, naming))
            }
            ExprKind::Builtin(Builtin::Unchanged, parts) if !branch.is_initial => {
                let kept = self.keeping(branch.clone(), &parts[0], scope);
                (kept.state.next.len() > branch.state.next.len()).then(|| vec![kept])
            }
            ExprKind::Builtin(relation, sides) => self.assignment(branch, *relation, sides, scope),
            _ => None,
        }
    }

    /// The branches through `x' = e`, `x' \in S` or `x' \subseteq S`, if `x'` has no value yet.
    fn assignment(
        &self,
        branch: &Branch,
        relation: Builtin,
        sides: &[Expr],
        scope: &Scope,
    ) -> Option<Vec<Branch>> {
        let [left, right] = sides else { return None };
        let (variable, source) = match self.target(left, scope, branch) {
            Some(variable) => (variable, right),
            None if relation == Builtin::Equal => (self.target(right, scope, branch)?, left),
            None => return None,
        };

        let possible = |value: Value| match relation {
            Builtin::Equal | Builtin::Equivalent => Some(Set::Listed(vec![value]).into()),
            Builtin::In => Some(value),
            Builtin::Subseteq => Some(Set::Subsets(value).into()),
            _ => None,
        };
        let generators =
            self.in_time(|| Some(self.generators(&possible(self.value(source, scope))?)))??;
        let assigned = generators.into_iter().filter_map(|generator| {
            Some(branch.given(generator.guard)?.assigning(variable, generator.element))
        });
        Some(assigned.collect())
    }

    /// The variable that an expression names, if it is for this branch to give it a value.
    fn target(&self, expr: &Expr, scope: &Scope, branch: &Branch) -> Option<usize> {
        let (expr, scope) = self.fully_unfolded(expr, scope);
        let variable = match &*expr.kind {
            ExprKind::Builtin(Builtin::Prime, operand) if !branch.is_initial => {
                self.variable(&operand[0], &scope)?
            }
            _ if branch.is_initial => self.variable(&expr, &scope)?,
            _ => return None,
        };
        (!branch.outcome().current.contains_key(&variable)).then_some(variable)
    }

    fn variable(&self, expr: &Expr, scope: &Scope) -> Option<usize> {
        let (expr, scope) = self.fully_unfolded(expr, scope);
        match *expr.kind {
            ExprKind::Declared(id, _) if !scope.substitutes(id) => self.variable_number(id),
            _ => None,
        }
    }

    /// The branch through `UNCHANGED expr`.
    pub(super) fn keeping(&self, mut branch: Branch, expr: &Expr, scope: &Scope) -> Branch {
        if let Some(variable) = self.variable(expr, scope)
            && !branch.state.next.contains_key(&variable)
            && let Some(value) = branch.state.current.get(&variable).cloned()
        {
            return branch.assigning(variable, value);
        }

        let (expr, scope) = self.fully_unfolded(expr, scope);
        let parts: Vec<&Expr> = match &*expr.kind {
            ExprKind::Builtin(Builtin::Tuple, items) => items.iter().collect(),
            ExprKind::Record(fields) => fields.iter().map(|(_, value)| value).collect(),
            // The two sides of `\o` keep their parts if they keep their lengths, as tuples do.
            ExprKind::Defined(id, sides) if self.joins_tuples(*id, sides, &scope) => {
                sides.iter().collect()
            }
            _ => {
                branch.postponed.push((unchanged(&expr, false), scope));
                return branch;
            }
        };
        parts
            .into_iter()
            .fold(branch, |branch, part| self.keeping(branch, part, &scope))
    }

    fn joins_tuples(&self, id: DefinitionId, sides: &[Expr], scope: &Scope) -> bool {
        let is_tuple = |side: &Expr| {
            let (side, scope) = self.fully_unfolded(side, scope);
            match &*side.kind {
                ExprKind::Defined(id, sides) => self.joins_tuples(*id, sides, &scope),
                kind => matches!(kind, ExprKind::Builtin(Builtin::Tuple, _)),
            }
        };
        self.is_standard(id, "Sequences", "\\o") && sides.iter().all(is_tuple)
    }
}

/// `UNCHANGED expr`, or its negation.
fn unchanged(expr: &Expr, is_negated: bool) -> Expr {
    let applied = |builtin, operand| Expr {
        kind: ExprKind::Builtin(builtin, vec![operand]).into(),
        span: expr.span,
    };
    let unchanged = applied(Builtin::Unchanged, expr.clone());
    if is_negated {
        applied(Builtin::Not, unchanged)
    } else {
        unchanged
    }
}
