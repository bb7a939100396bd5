//! Nodes as terms, and as bits.

use std::cmp::Ordering;

use super::term::Term;
use super::{Grounded, Grounder, Obstacle};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Comparison, Loop, Machine, Op, Traits, Tree};
use crate::prove::finite::deep;
use crate::prove::solve::circuit::Bit;
use crate::value::{self, Value, integer, set};

/// How deep a recursive definition is unfolded.
const MAX_DEPTH: usize = 500;

impl Grounder {
    pub(super) fn term(&mut self, node: &Tree) -> Grounded<Term> {
        match node.op {
            Op::Const(value) => Ok(Term::Known(value)),
            Op::Slot(slot) | Op::Parameter(slot) => {
                Ok(self.slots.get(&slot).copied().unwrap_or(Term::NOTHING))
            }
            Op::Var(variable) => self.read(self.states.current[variable], variable, node),
            Op::Next(variable) => self.read(self.states.next[variable], variable, node),
            _ if node.info.is_constant() => {
                self.remembered(node, |this| deep(|| this.constant(node)))
            }
            Op::Loop(..) | Op::Lazy(_) | Op::Shared | Op::Pick(_) => {
                self.remembered(node, |this| deep(|| this.compound(node)))
            }
            _ => self.compound(node),
        }
    }

    pub(super) fn read(&self, term: Option<Term>, variable: usize, node: &Tree) -> Grounded<Term> {
        term.filter(|&term| term != Term::UNTYPED).ok_or_else(|| {
            let name = self.compiler.lowering.variable_name(variable);
            let diagnostic =
                Diagnostic::new(format!("cannot ground this expression: {name} has no value or range here"));
            let help =
                "a variable gets one from a conjunct `x \\in S`, `x \\subseteq S` or `x = e`, \
                 as in the type invariant";
            Box::new(Obstacle { diagnostic: diagnostic.at(node.span).help(help), unassigned: true })
        })
    }

    /// The evaluator gives a constant's value, unless that would list a set that can stay
    /// described.
    fn constant(&mut self, node: &Tree) -> Grounded<Term> {
        if node.info.describes && !matches!(node.op, Op::Loop(..)) {
            return self.compound(node);
        }
        let value = self.compiler.evaluate(node);
        self.compiler.fit(&mut self.machine);
        Ok(value.map(Term::Known).unwrap_or_else(|fault| {
            self.reasons.insert(node.span, fault.diagnostic);
            self.reopen(Bit::TRUE, &[(node.span, Bit::TRUE)]);
            Term::NOTHING
        }))
    }

    /// The terms of a node's arguments. The node is then the one at hand.
    fn operands(&mut self, node: &Tree) -> Grounded<smallvec::SmallVec<[Term; 4]>> {
        let terms = node.args.iter().map(|arg| self.term(arg)).collect();
        self.at = node.span;
        terms
    }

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
                self.unbuilt(node)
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
            Op::Fail(ref diagnostic) => Err(Box::new(Obstacle {
                diagnostic: (**diagnostic).clone(),
                unassigned: false,
            })),
            Op::Native(native) if !native.traits.is_empty() && native.traits != Traits::EFFECT => {
                self.obstacle(
                    "its value is not a function of the state",
                    "replace its definition with --const",
                )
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
                None => self.obstacle(
                    "it has no form as a circuit",
                    "`tlars eval` may be able to check it",
                ),
            },
        }
    }

    /// The operators that need the values of all their arguments.
    fn strict(&mut self, node: &Tree) -> Grounded<Term> {
        let args = self.operands(node)?;
        match node.op {
            Op::Set => Ok(self.set(args.iter().map(|&element| (Bit::TRUE, element)).collect())),
            Op::Record(domain) => Ok(self.function(domain, args.to_vec())),
            Op::Describe(description) => self.describe(description, &args),
            Op::Apply => self.apply(args[0], args[1]),
            Op::Domain => self.with_function(args[0], |_, domain, _| Ok(Term::Known(domain))),
            Op::Component { index, of } => self.with_function(args[0], |this, domain, items| {
                let fits = domain.same(set::up_to(of));
                Ok(if fits {
                    items[index]
                } else {
                    this.gap(Bit::TRUE, "this is not a tuple with one item for each name")
                })
            }),
            Op::Add => self.lift(&args, |_, args| integer::add(args[0], args[1])),
            Op::Subtract => self.lift(&args, |_, args| integer::subtract(args[0], args[1])),
            Op::Native(native) => match (native.name, &args[..]) {
                ("Cardinality", &[set @ Term::Open(_)]) => self.cardinality(set),
                ("IsFiniteSet", &[set @ Term::Open(_)]) => {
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
                Err(why) => _ = self.gap(guard, &format!("this can fail, as in: {why}")),
            }
        }
        Ok(self.cases(cases))
    }

    pub(super) fn formula(&mut self, node: &Tree) -> Grounded<Bit> {
        if !node.info.is_constant()
            && let Some(bit) = self.connective(node)?
        {
            return Ok(bit);
        }
        let term = self.term(node)?;
        self.at = node.span;
        Ok(self.bit(term))
    }

    pub(super) fn bit(&mut self, term: Term) -> Bit {
        if let Term::Known(truth @ (Value::TRUE | Value::FALSE)) = term {
            return Bit::constant(truth == Value::TRUE);
        }
        let mut bit = Bit::FALSE;
        for &(guard, case) in self.alternatives(term).iter() {
            match case {
                Term::Known(Value::TRUE) => bit = guard,
                Term::Known(Value::FALSE) => {}
                _ => _ = self.gap(guard, "this is neither TRUE nor FALSE"),
            }
        }
        bit
    }

    /// Nothing if the node is not one of the operators that always give a Boolean.
    fn connective(&mut self, node: &Tree) -> Grounded<Option<Bit>> {
        let args = &node.args;
        Ok(Some(match node.op {
            Op::And | Op::Or | Op::Implies => {
                // `going` is the condition that no operand so far has decided the whole.
                let mut going = Bit::TRUE;
                for (at, arg) in args.iter().enumerate() {
                    let decides =
                        matches!(node.op, Op::Or) || matches!(node.op, Op::Implies) && at == 1;
                    let operand = self.under(going, |this| this.formula(arg))?;
                    going = self.circuit.and(going, operand.negated_if(decides));
                    if going == Bit::FALSE {
                        break;
                    }
                }
                going.negated_if(!matches!(node.op, Op::And))
            }
            Op::Not => !self.formula(&args[0])?,
            Op::Postponed => self.formula(&args[0])?,
            Op::Equivalent => {
                let left = self.formula(&args[0])?;
                let right = self.formula(&args[1])?;
                self.circuit.equivalent(left, right)
            }
            Op::Equal => self.operands(node).and_then(|sides| self.equal(sides[0], sides[1]))?,
            Op::In => self.operands(node).and_then(|sides| self.member(sides[0], sides[1]))?,
            Op::Subseteq => {
                self.operands(node).and_then(|sides| self.subset(sides[0], sides[1]))?
            }
            Op::Compare(comparison) => {
                let holds = match comparison {
                    Comparison::Less => Ordering::is_lt,
                    Comparison::AtMost => Ordering::is_le,
                    Comparison::Greater => Ordering::is_gt,
                    Comparison::AtLeast => Ordering::is_ge,
                };
                let sides = self.operands(node)?;
                let truth = self.lift(&sides, |_, sides| {
                    Ok(Value::boolean(holds(integer::compare(sides[0], sides[1])?)))
                })?;
                self.bit(truth)
            }
            Op::Keep(variable) => {
                let old = self.states.current[variable];
                let new = self.states.next[variable];
                self.at = node.span;
                self.same(self.read(old, variable, node)?, self.read(new, variable, node)?)?
            }
            Op::Assigned(variable) => Bit::constant(self.states.next[variable].is_some()),
            _ => return Ok(None),
        }))
    }

    fn primed<T>(&mut self, work: impl FnOnce(&mut Self) -> Grounded<T>) -> Grounded<T> {
        let current = std::mem::replace(&mut self.states.current, self.states.next.clone());
        let result = work(self);
        self.states.current = current;
        result
    }

    /// The arms of an IF or a CASE that may be taken, each with the condition for it.
    pub(super) fn arms(&mut self, node: &Tree) -> Grounded<Vec<(Bit, Tree)>> {
        let mut arms = Vec::new();
        let mut going = Bit::TRUE;
        for arm in node.args.chunks(2) {
            let asked = arm.len() == 2 && going != Bit::FALSE;
            let condition = if asked {
                self.under(going, |this| this.formula(&arm[0]))?
            } else {
                Bit::TRUE
            };
            arms.push((self.circuit.and(going, condition), arm[arm.len() - 1].clone()));
            going = self.circuit.and(going, !condition);
        }

        self.at = node.span;
        self.gap(going, "no condition of this CASE is true");
        arms.retain(|arm| arm.0 != Bit::FALSE);
        Ok(arms)
    }

    /// `[x \in S |-> e][key]`, without the other values of the function.
    fn unbuilt(&mut self, node: &Tree) -> Grounded<Term> {
        let function = node.args[0].named();
        let Op::Loop(_, slot) = function.op else { return self.strict(node) };
        let domain = self.term(&function.args[0])?;
        let key = self.term(&node.args[1])?;
        self.at = node.span;
        let mut cases = Vec::new();
        for &(guard, key) in self.alternatives(key).iter() {
            self.at = node.span;
            let inside = self.under(guard, |this| this.member(key, domain))?;
            let (inside, outside) =
                (self.circuit.and(guard, inside), self.circuit.and(guard, !inside));
            self.gap(outside, "this reads a function outside its domain");
            if inside != Bit::FALSE {
                cases.push((
                    inside,
                    self.under(inside, |this| {
                        this.binding(slot, key, |this| this.term(function.body()))
                    })?,
                ));
            }
        }
        Ok(self.cases(cases))
    }

    /// `rest` is the keys that are left, and then the new value.
    fn except(&mut self, old: Term, rest: &[Tree], slot: usize) -> Grounded<Term> {
        let [key, rest @ ..] = rest else { return Ok(old) };
        if rest.is_empty() {
            return self.binding(slot, old, |this| this.term(key));
        }

        let keys = self.term(key).and_then(|key| self.values(key))?;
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

    /// A recursive definition is unfolded for each value of its arguments, so that its recursion
    /// ends as it does there.
    fn call(&mut self, function: usize, node: &Tree) -> Grounded<Term> {
        let args = self.operands(node)?;
        let function = &self.compiler.lowering.functions[function];
        let (parameters, Some(body), true) =
            (function.parameters.clone(), function.body.clone(), self.depth < MAX_DEPTH)
        else {
            return self.obstacle(
                &format!("its recursion goes more than {MAX_DEPTH} deep"),
                "try smaller constants",
            );
        };

        let mut cases = Vec::new();
        for (guard, row) in self.rows(&args)? {
            let before: Vec<_> = parameters
                .iter()
                .filter_map(|slot| Some((*slot, *self.slots.get(slot)?)))
                .collect();
            self.slots
                .extend(parameters.iter().copied().zip(row.into_iter().map(Term::Known)));
            self.depth += 1;
            let result = self.under(guard, |this| deep(|| this.term(&body)));
            self.depth -= 1;
            self.slots.extend(before);
            cases.push((guard, result?));
        }
        Ok(self.cases(cases))
    }
}
