//! Nodes as values.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use super::{Code, Compiler, Mode, Test, lazy_function};
use crate::base::diagnostic::Diagnostic;
use crate::eval::cache::PathKey;
use crate::eval::fault::{Fault, Outcome};
use crate::eval::machine::{Machine, UNSET};
use crate::eval::native::Native;
use crate::eval::node::{Loop, Op, Slot, Tree, Variable};
use crate::eval::node_info::Traits;
use crate::value::{Kind, Value, Values, expected, integer, set, symbolic};

impl Compiler {
    pub(super) fn term(&mut self, tree: &Tree) -> Code {
        let node = tree.clone();
        let args = &tree.args[..];
        match tree.op {
            Op::Const(value) => Code::Const(value),
            Op::Slot(slot) => Code::Slot(slot),
            Op::Var(variable) if self.is_indexed(variable) => self.listed_variable(variable),
            Op::Var(variable) => Code::Var(variable, node),
            Op::Next(variable) if self.is_indexed(variable) => {
                let listed = self.listed_variable(variable);
                let variables = [variable];
                Code::new(move |m| m.primed(&variables, |m| listed.run(m)))
            }
            Op::Next(variable) => Code::new(move |m| match m.read_next(variable) {
                UNSET => Err(m.unassigned(variable, &node)),
                value => Ok(value),
            }),
            Op::Parameter(slot) => Code::new(move |m| m.parameter(slot)),
            Op::Lazy(slot) if tree.info.describes => {
                let described = self.lazy(slot, &args[0]);
                Code::new(move |m| {
                    let set = described.run(m)?;
                    let settled = symbolic::settle(set, m);
                    m.slots[slot] = m.at(&node, settled)?;
                    Ok(m.slots[slot])
                })
            }
            Op::Lazy(slot) => self.lazy(slot, &args[0]),
            Op::Let(_)
            | Op::Bind(_)
            | Op::Force
            | Op::Shared
            | Op::Frame(_)
            | Op::Label(_)
            | Op::If
            | Op::Case => self.control(tree, Mode::Value),
            Op::Call(function) => self.call(function, tree),
            Op::Native(native) => {
                let args: Vec<Code> = args
                    .iter()
                    .map(|arg| {
                        if native.describes {
                            self.described(arg)
                        } else {
                            self.value(arg)
                        }
                    })
                    .collect();
                match args.len() {
                    1 => fixed::<1>(native, args, node),
                    2 => fixed::<2>(native, args, node),
                    3 => fixed::<3>(native, args, node),
                    _ => Code::new(move |m| {
                        let values = all(&args, m)?;
                        let result = (native.run)(m, &values);
                        m.at(&node, result)
                    }),
                }
            }
            Op::Fail(ref diagnostic) => {
                let diagnostic = diagnostic.clone();
                Code::new(move |_| Err(Diagnostic::clone(&diagnostic).into()))
            }
            Op::Add => self.binary(tree, integer::add),
            Op::Subtract => self.binary(tree, integer::subtract),
            Op::Set | Op::Tuple | Op::Record(_) => {
                let items = self.values(args);
                match tree.op {
                    Op::Record(domain) => {
                        Code::new(move |m| Value::function_of(domain, |at| items[at].run(m)))
                    }
                    Op::Set if items.len() > 1 => {
                        Code::new(move |m| Ok(set::from_items(all(&items, m)?)))
                    }
                    Op::Set => Code::new(move |m| {
                        Value::build(Kind::Set, None, items.len(), |at| items[at].run(m))
                    }),
                    _ => Code::new(move |m| {
                        Value::build(Kind::Tuple, None, items.len(), |at| items[at].run(m))
                    }),
                }
            }
            Op::Describe(_) => self.settled(tree),
            Op::Loop(Loop::Filter, _) if tree.info.describes => self.settled(tree),
            Op::Apply => self.application(tree),
            Op::Domain => match lazy_function::domain(&args[0]) {
                Some(domain) => self.value(&domain),
                None => self.unary(tree, |function| {
                    function
                        .domain()
                        .or_else(|why| function.as_rule().map(|rule| rule.domain).ok_or(why))
                }),
            },
            Op::Component { index, of } => self.unary(tree, move |tuple| match tuple.kind() {
                Kind::Tuple if tuple.items().len() == of => Ok(tuple.items()[index]),
                _ => Err(expected("a tuple with one item for each name", tuple)),
            }),
            Op::Except(slot) => self.except(slot, tree),
            Op::Loop(kind, slot) if !matches!(kind, Loop::Forall | Loop::Exists) => {
                self.collection(kind, slot, tree)
            }
            Op::Fold { over, item, total } => self.fold(over, item, total, tree),
            Op::Pick(definition) => self.pick(definition, tree),
            Op::Outside(name) => self.outside(name, tree),
            Op::Prime => {
                let inner = self.value(&args[0]);
                let next_state = self.next_state_for(&args[0]);
                Code::new(move |m| next_state.around(m, |m| inner.run(m)))
            }
            Op::Cached => self.cached(tree),
            _ => match self.formula(tree) {
                Some(test) => Code::new(move |m| test(m).map(Value::boolean)),
                None => Code::new(move |_| {
                    Err(Diagnostic::new("a temporal formula has no value in a state")
                        .at(node.span)
                        .into())
                }),
            },
        }
    }

    pub(super) fn next_state_for(&self, primed: &Tree) -> NextState {
        let reads_all =
            primed.info.is_open() || primed.info.has(Traits::HISTORY | Traits::LAST_ACTION);
        let variables = if reads_all {
            (0..self.lowering.variable_count()).collect()
        } else {
            primed.info.variables().collect()
        };
        NextState { variables }
    }

    /// `TLCCache`. Its results are registers, so all evaluators of a run share them and a
    /// checkpoint has them.
    fn cached(&mut self, node: &Tree) -> Code {
        let key = self.value(&node.args[0]);
        let body = self.value(node.body());
        let place = Value::string(&self.machine.host.program.sources.location(node.span));
        let node = node.clone();
        Code::new(move |m| {
            let register = Value::tuple(&[place, key.run(m)?]).keep();
            if let Some(&known) = m.host.notes().registers.get(&register) {
                return Ok(known);
            }
            let value = body.run(m)?.keep();
            m.at(&node, value.without_rules())?;
            if !m.is_muted() {
                m.host.notes().registers.insert(register, value);
            }
            Ok(value)
        })
    }

    fn unary(
        &mut self,
        node: &Tree,
        operation: impl Fn(Value) -> crate::value::Result + Send + Sync + 'static,
    ) -> Code {
        let operand = self.value(&node.args[0]);
        let node = node.clone();
        Code::new(move |m| {
            let operand = operand.run(m)?;
            m.at(&node, operation(operand))
        })
    }

    fn binary(
        &mut self,
        node: &Tree,
        operation: impl Fn(Value, Value) -> crate::value::Result + Send + Sync + 'static,
    ) -> Code {
        let left = self.access(&node.args[0]);
        let right = self.access(&node.args[1]);
        let node = node.clone();
        Code::new(move |m| {
            let left = left.run(m)?;
            let right = right.run(m)?;
            m.at(&node, operation(left, right))
        })
    }

    /// The slot's value, which may be a described set.
    pub(super) fn lazy(&mut self, slot: Slot, definition: &Tree) -> Code {
        let definition = self.described(definition);
        Code::new(move |m| {
            if m.slots[slot] == UNSET {
                m.slots[slot] = definition.run(m)?;
            }
            Ok(m.slots[slot])
        })
    }

    /// The nodes that only decide which argument is their value, and in what setting.
    pub(super) fn control(&mut self, node: &Tree, mode: Mode) -> Code {
        let branch = |this: &mut Self, arg: &Tree| {
            if mode == Mode::Value {
                this.value(arg)
            } else {
                this.described(arg)
            }
        };
        match node.op {
            Op::If | Op::Case => {
                let arms = self.arms(node, branch);
                Code::new(move |m| arms.select(m)?.run(m))
            }
            Op::Shared | Op::Label(_) => branch(self, node.body()),
            _ => {
                let setting = self.setting(node);
                let body = branch(self, node.body());
                Code::new(move |m| setting.around(m, |m| body.run(m)))
            }
        }
    }

    pub(super) fn arms<T>(
        &mut self,
        node: &Tree,
        mut branch: impl FnMut(&mut Self, &Tree) -> T,
    ) -> Arms<T> {
        let pairs = node.args.chunks_exact(2);
        let other = pairs.remainder().first().map(|other| branch(self, other));
        Arms {
            arms: pairs.map(|pair| (self.test(&pair[0]), branch(self, &pair[1]))).collect(),
            other,
            node: node.clone(),
        }
    }

    pub(super) fn setting(&mut self, node: &Tree) -> Setting {
        match node.op {
            Op::Let(ref slots) => Setting::Let(slots.clone()),
            Op::Bind(slot) => Setting::Bind(slot, self.value(&node.args[0])),
            Op::Force => {
                if let Op::Lazy(slot) = node.args[0].op {
                    self.forced.insert(slot);
                }
                Setting::Force(self.described(&node.args[0]), node.args[0].clone())
            }
            Op::Frame(definition) => Setting::Frame(
                self.machine.host.program[definition].name.as_str().into(),
                node.span,
            ),
            _ => Setting::Let(Vec::new()),
        }
    }

    fn application(&mut self, node: &Tree) -> Code {
        let function = &node.args[0];
        let is_built = |this: &mut Self| {
            this.optimise
                && function.info.is_constant()
                && matches!(this.value(function), Code::Const(_))
        };
        match lazy_function::applied(node) {
            Some(applied) if !is_built(self) => self.as_root(|this| this.value(&applied)),
            _ if self.path_key(node).is_some() => {
                let access = self.access(node);
                Code::new(move |m| access.run(m))
            }
            _ => {
                let function = self.access(&node.args[0]);
                let key = self.access(&node.args[1]);
                let node = node.clone();
                Code::new(move |m| {
                    let function = function.run(m)?;
                    let key = key.run(m)?;
                    function.apply(key).or_else(|why| m.apply_unlisted(function, key, why, &node))
                })
            }
        }
    }

    /// The key of an application that can be part of an [`Access`].
    fn path_key(&mut self, node: &Tree) -> Option<PathKey> {
        let fits = self.optimise && matches!(node.op, Op::Apply) && !node.info.is_constant();
        (fits && self.reached.is_none() && !lazy_function::is_written(&node.args[0]))
            .then(|| self.simple_key(&node.args[1]))?
    }

    /// A value, with the applications to constants and bound names at its end taken in one go.
    pub(super) fn access(&mut self, node: &Tree) -> Access {
        let Some(key) = self.path_key(node) else {
            return Access { start: self.value(node), keys: Vec::new() };
        };
        let mut access = crate::eval::deep(|| self.access(&node.args[0]));
        access.keys.push((key, AtomicUsize::new(usize::MAX), node.clone()));
        access
    }

    fn outside(&mut self, name: Value, node: &Tree) -> Code {
        let excluded = self.described(&node.args[0]);
        let node = node.clone();
        Code::new(move |m| {
            let set = excluded.run(m)?;
            let mut value = name;

            // CHOOSE gives the same for the same set, whichever definition asks.
            let key = symbolic::settle(set, m).unwrap_or(set).keep();
            for _ in 0..100 {
                let inside = symbolic::contains(set, value, m);
                if !m.at(&node, inside)? {
                    let outsiders = &mut m.host.notes().outsiders;
                    let known = outsiders.iter().find(|pair| pair.0 == key).map(|pair| pair.1);
                    outsiders.extend(known.is_none().then_some((key, value)));
                    return Ok(known.unwrap_or(value));
                }
                value = Value::model(&format!("{value}_"));
            }

            Err(Diagnostic::new(format!("found no value outside {}", set.brief()))
                .at(node.span)
                .into())
        })
    }
}

/// A call of a native operator with `N` arguments.
fn fixed<const N: usize>(native: &Native, args: Vec<Code>, node: Tree) -> Code {
    let run = native.run;
    let args: [Code; N] = std::array::from_fn(|at| args[at].clone());
    Code::new(move |m| {
        let mut values = [UNSET; N];
        for (value, arg) in values.iter_mut().zip(&args) {
            *value = arg.run(m)?;
        }
        let result = run(m, &values);
        m.at(&node, result)
    })
}

#[inline(always)]
pub(super) fn all(codes: &[Code], m: &mut Machine) -> Outcome<Values> {
    let mut values = Values::new();
    for code in codes {
        values.push(code.run(m)?);
    }
    Ok(values)
}

pub(super) struct Access {
    start: Code,
    keys: Vec<(PathKey, AtomicUsize, Tree)>,
}

impl Access {
    #[inline(always)]
    pub fn run(&self, m: &mut Machine) -> Outcome<Value> {
        let mut value = self.start.run(m)?;
        for (key, place, node) in &self.keys {
            let (key, applied) = match *key {
                PathKey::Const(key) => (key, value.apply_near(key, place)),
                PathKey::Slot(slot) => (m.slots[slot], value.apply(m.slots[slot])),
            };
            value = match applied {
                Ok(value) => value,
                Err(why) => m.apply_unlisted(value, key, why, node)?,
            };
        }
        Ok(value)
    }
}

/// What a prime changes for the expression under it.
pub(super) struct NextState {
    variables: Vec<Variable>,
}

impl NextState {
    #[inline(always)]
    pub fn around<T>(
        &self,
        m: &mut Machine,
        work: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Outcome<T> {
        m.primes += 1;
        let result = m.primed(&self.variables, work);
        m.primes -= 1;
        result
    }
}

/// The branches of an IF or a CASE.
pub(super) struct Arms<T> {
    arms: Vec<(Test, T)>,
    other: Option<T>,
    node: Tree,
}

impl<T> Arms<T> {
    #[inline(always)]
    pub fn select(&self, m: &mut Machine) -> Outcome<&T> {
        for (condition, arm) in &self.arms {
            if condition(m)? {
                return Ok(arm);
            }
        }
        self.other.as_ref().ok_or_else(|| no_arm(&self.node))
    }
}

#[cold]
fn no_arm(node: &Tree) -> Box<Fault> {
    Diagnostic::new("no condition of this CASE is true")
        .at(node.span)
        .help("add an arm `[] OTHER -> ...`")
        .into()
}

/// What a wrapper does around its body.
pub(super) enum Setting {
    Let(Vec<Slot>),
    Bind(Slot, Code),
    Force(Code, Tree),
    Frame(Arc<str>, crate::base::source::Span),
}

impl Setting {
    #[inline(always)]
    pub fn around<T>(
        &self,
        m: &mut Machine,
        body: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Outcome<T> {
        match self {
            Setting::Let(slots) => slots.iter().for_each(|&slot| m.slots[slot] = UNSET),
            Setting::Bind(slot, value) => {
                // The key of one application may hold another of the same function.
                let value = value.run(m)?;
                let before = std::mem::replace(&mut m.slots[*slot], value);
                let result = body(m);
                m.slots[*slot] = before;
                return result;
            }
            Setting::Force(set, node) => drop(super::loops::elements(set, node, m)?),
            Setting::Frame(name, span) => {
                return body(m).map_err(|fault| called_from(fault, name, *span));
            }
        }
        body(m)
    }
}

#[cold]
pub(super) fn called_from(
    mut fault: Box<Fault>,
    name: &str,
    span: crate::base::source::Span,
) -> Box<Fault> {
    if fault.diagnostic.calls.len() < 64 {
        fault.diagnostic.calls.push((name.to_owned(), span));
    }
    fault
}
