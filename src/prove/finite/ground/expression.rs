//! Expressions as terms.

use smallvec::SmallVec;

use super::errors::ErrorCondition;
use super::term::Term;
use super::{Grounded, Grounder, Ungroundable};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Loop, Machine, Op, Traits, Tree};
use crate::prove::solve::circuit::Bit;
use crate::value::{self, Value, deep, integer, set};

/// How deep a recursive definition is unfolded.
const MAX_DEPTH: usize = 500;

impl Grounder {
    /// Grounds an expression in the states at hand.
    pub(super) fn term(&mut self, node: &Tree) -> Grounded<Term> {
        match node.op {
            Op::Const(value) => Ok(Term::Known(value)),
            Op::Slot(slot) | Op::Parameter(slot) => {
                Ok(self.slots.get(&slot).copied().unwrap_or(Term::UNDEFINED))
            }
            Op::Var(variable) => self.read(self.states.current[variable], variable, node),
            Op::Next(variable) => self.read(self.states.next[variable], variable, node),
            _ if node.info.is_constant() => {
                self.memoized(node, |this| deep(|| this.constant(node)))
            }
            Op::Loop(..) | Op::Lazy(_) | Op::Shared | Op::Pick(_) => {
                self.memoized(node, |this| deep(|| this.compound(node)))
            }
            _ => self.compound(node),
        }
    }

    /// The term that a variable has in a state. Fails at `node` if it has none, or no range.
    pub(super) fn read(&self, term: Option<Term>, variable: usize, node: &Tree) -> Grounded<Term> {
        if let Some(term) = term
            && term != Term::UNTYPED
        {
            return Ok(term);
        }

        let name = self.compiler.lowering.variable_name(variable);
        let message = format!("cannot ground this expression: {name} has no value or range here");
        let help = "a variable gets one from a conjunct `x \\in S`, `x \\subseteq S` or `x = e`, \
             as in the type invariant";
        let diagnostic = Diagnostic::new(message).at(node.span).help(help);
        Err(Box::new(Ungroundable { diagnostic, unassigned: true }))
    }

    /// Grounds a constant expression. The evaluator gives its value, unless that would list a set
    /// that can stay described.
    fn constant(&mut self, node: &Tree) -> Grounded<Term> {
        if node.info.describes && !matches!(node.op, Op::Loop(..)) {
            return self.compound(node);
        }

        let value = self.compiler.evaluate(node);
        self.compiler.fit(&mut self.machine);
        match value {
            Ok(value) => Ok(Term::Known(value)),
            Err(fault) => {
                self.diagnostics.insert(node.span, fault.diagnostic);
                self.raise_errors(
                    Bit::TRUE,
                    &[ErrorCondition { span: node.span, when: Bit::TRUE }],
                );
                Ok(Term::UNDEFINED)
            }
        }
    }

    /// The terms of a node's arguments. The node is then the one at hand.
    pub(super) fn operands(&mut self, node: &Tree) -> Grounded<SmallVec<[Term; 4]>> {
        let terms = node.args.iter().map(|arg| self.term(arg)).collect();
        self.at = node.span;
        terms
    }

    /// Grounds an operator with its arguments.
    fn compound(&mut self, node: &Tree) -> Grounded<Term> {
        self.at = node.span;
        match node.op {
            _ if node.is_wrapper() => self.inside(node, |this| this.term(node.body())),
            Op::Lazy(_) => self.term(node.body()),
            Op::Prime => self.primed(|this| this.term(node.body())),
            Op::If | Op::Case => {
                let mut cases = Vec::new();
                for (guard, arm) in self.arms(node)? {
                    cases.push((guard, self.under(guard, |this| this.term(&arm))?));
                }
                Ok(self.cases(cases))
            }
            Op::Apply if matches!(node.args[0].named().op, Op::Loop(Loop::Function, _)) => {
                self.apply_lazily(node)
            }
            Op::Except(slot) => {
                let function = self.term(&node.args[0])?;
                self.except(function, &node.args[1..], slot)
            }
            Op::Loop(kind, slot) => self.iteration(kind, slot, node),
            Op::Fold { over, item, total } => self.fold(over, item, total, node),
            Op::Pick(definition) => self.pick(definition, node),
            Op::Call(function) => self.call(function, node),
            Op::Enabled => self.enabled(node.body()).map(|bit| self.boolean(bit)),
            Op::Fail(ref diagnostic) => Err(Box::new(Ungroundable {
                diagnostic: (**diagnostic).clone(),
                unassigned: false,
            })),
            Op::Native(native) if !native.traits.is_empty() && native.traits != Traits::EFFECT => {
                let why = "its value is not a function of the state";
                self.give_up(why, "replace its definition with --const")
            }
            Op::Set
            | Op::Tuple
            | Op::Record(_)
            | Op::Describe(_)
            | Op::Apply
            | Op::Domain
            | Op::Component { .. } => self.strict(node),
            Op::Add | Op::Subtract | Op::Native(_) => self.strict(node),
            _ => match self.connective(node)? {
                Some(bit) => Ok(self.boolean(bit)),
                None => {
                    let why = "it has no form as a circuit";
                    self.give_up(why, "`tlars eval` may be able to check it")
                }
            },
        }
    }

    /// Grounds an operator that needs the values of all its arguments.
    fn strict(&mut self, node: &Tree) -> Grounded<Term> {
        let args = self.operands(node)?;
        match node.op {
            Op::Set => Ok(self.set(args.iter().map(|&element| (Bit::TRUE, element)).collect())),
            Op::Record(domain) => Ok(self.function(domain, args.to_vec())),
            Op::Describe(description) => self.describe(description, &args),
            Op::Apply => self.apply(args[0], args[1]),
            Op::Domain => self.with_function(args[0], |_, domain, _| Ok(Term::Known(domain))),
            Op::Component { index, of } => self.with_function(args[0], |this, domain, items| {
                if domain.same(set::up_to(of)) {
                    Ok(items[index])
                } else {
                    Ok(this.error_if(Bit::TRUE, "this is not a tuple with one item for each name"))
                }
            }),
            Op::Add => self.lift(&args, |_, args| integer::add(args[0], args[1])),
            Op::Subtract => self.lift(&args, |_, args| integer::subtract(args[0], args[1])),
            Op::Native(native) => match (native.name, &args[..]) {
                // These two need not go through every value that a set may have.
                ("Cardinality", &[set @ Term::Symbolic(_)]) => self.cardinality(set),
                ("IsFiniteSet", &[set @ Term::Symbolic(_)]) => {
                    self.members(set).map(|_| Term::Known(Value::TRUE))
                }
                _ => {
                    let host = self.machine.host.clone();
                    host.muted(|| self.lift(&args, native.run))
                }
            },
            _ => Ok(self.tuple(args.to_vec())),
        }
    }

    /// An operation on values, done for each combination of values that its arguments may have.
    pub(super) fn lift(
        &mut self,
        args: &[Term],
        operation: impl Fn(&mut Machine, &[Value]) -> value::Result,
    ) -> Grounded<Term> {
        let rows = match args.iter().map(|arg| arg.plain()).collect::<Option<Vec<Value>>>() {
            Some(row) => vec![(Bit::TRUE, row)],
            None => self.rows(args)?,
        };

        let mut cases = Vec::new();
        for (guard, row) in rows {
            match operation(&mut self.machine, &row) {
                Ok(value) => cases.push((guard, Term::known(value))),
                Err(why) => _ = self.error_if(guard, &format!("this can fail, as in: {why}")),
            }
        }
        Ok(self.cases(cases))
    }

    /// Runs `work` with the next state as the current one.
    fn primed<T>(&mut self, work: impl FnOnce(&mut Self) -> Grounded<T>) -> Grounded<T> {
        let current = std::mem::replace(&mut self.states.current, self.states.next.clone());
        let result = work(self);
        self.states.current = current;
        result
    }

    /// The arms of an IF or a CASE that may be taken, each with the condition for it.
    pub(super) fn arms(&mut self, node: &Tree) -> Grounded<Vec<(Bit, Tree)>> {
        // The arguments are pairs of a condition and an arm, and then perhaps an ELSE or OTHER arm.
        let mut arms = Vec::new();
        let mut undecided = Bit::TRUE;
        for arm in node.args.chunks(2) {
            let condition = match arm {
                [condition, _] if undecided != Bit::FALSE => {
                    self.under(undecided, |this| this.formula(condition))?
                }
                _ => Bit::TRUE,
            };
            arms.push((self.circuit.and(undecided, condition), arm[arm.len() - 1].clone()));
            undecided = self.circuit.and(undecided, !condition);
        }

        self.at = node.span;
        self.error_if(undecided, "no condition of this CASE is true");
        arms.retain(|&(guard, _)| guard != Bit::FALSE);
        Ok(arms)
    }

    /// `[x \in S |-> e][key]`, without the other values of the function.
    fn apply_lazily(&mut self, node: &Tree) -> Grounded<Term> {
        let function = node.args[0].named();
        let Op::Loop(_, slot) = function.op else { return self.strict(node) };
        let domain = self.term(&function.args[0])?;
        let key = self.term(&node.args[1])?;
        self.at = node.span;

        let mut cases = Vec::new();
        for &(guard, key) in self.alternatives(key).iter() {
            self.at = node.span;
            let in_domain = self.under(guard, |this| this.member(key, domain))?;
            let inside = self.circuit.and(guard, in_domain);
            let outside = self.circuit.and(guard, !in_domain);
            self.error_if(outside, "this reads a function outside its domain");

            if inside != Bit::FALSE {
                let body = |this: &mut Self| this.term(function.body());
                let value = self.under(inside, |this| this.binding(slot, key, body))?;
                cases.push((inside, value));
            }
        }
        Ok(self.cases(cases))
    }

    /// `[old EXCEPT ![k1]...[kn] = e]`. `rest` is the keys that are left and then `e`, and `slot`
    /// is that of `@`.
    fn except(&mut self, old: Term, rest: &[Tree], slot: usize) -> Grounded<Term> {
        let (key, rest) = match rest {
            [] => return Ok(old),
            [new] => return self.binding(slot, old, |this| this.term(new)),
            [key, rest @ ..] => (key, rest),
        };

        let key = self.term(key)?;
        let keys = self.values(key)?;
        self.with_function(old, |this, domain, values| {
            let mut values = values.to_vec();
            for &(guard, key) in keys.iter() {
                if let Some(at) = set::position(domain.items(), key) {
                    let new = this.under(guard, |this| this.except(values[at], rest, slot))?;
                    values[at] = this.either(guard, new, values[at]);
                }
            }
            Ok(this.function(domain, values))
        })
    }

    /// Grounds a call of a recursive definition. It is unfolded for each value of its arguments, so
    /// that its recursion ends as it does in the evaluator.
    fn call(&mut self, function: usize, node: &Tree) -> Grounded<Term> {
        let args = self.operands(node)?;
        let function = &self.compiler.lowering.functions[function];
        let parameters = function.parameters.clone();
        let body = match &function.body {
            Some(body) if self.depth < MAX_DEPTH => body.clone(),
            _ => {
                let why = format!("its recursion goes more than {MAX_DEPTH} deep");
                return self.give_up(&why, "try smaller constants");
            }
        };

        let mut cases = Vec::new();
        for (guard, row) in self.rows(&args)? {
            // An outer call of the same definition has its arguments in the same slots.
            let outer: Vec<_> = parameters
                .iter()
                .filter_map(|slot| Some((*slot, *self.slots.get(slot)?)))
                .collect();
            for (&slot, value) in parameters.iter().zip(row) {
                self.slots.insert(slot, Term::Known(value));
            }

            self.depth += 1;
            let result = self.under(guard, |this| deep(|| this.term(&body)));
            self.depth -= 1;
            self.slots.extend(outer);
            cases.push((guard, result?));
        }
        Ok(self.cases(cases))
    }
}
