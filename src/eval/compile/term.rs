//! Nodes as values: one case for each operation.

use super::code::{Code, Mode, run_each};
use super::{Compiler, lazy_function};
use crate::base::diagnostic::Diagnostic;
use crate::eval::machine::Machine;
use crate::eval::node::{Loop, Native, Op, Tree};
use crate::eval::slot::{Slot, UNSET};
use crate::value::{Kind, Value, expected, integer, set, symbolic};

/// How many names are tried for a model value outside a set.
const MAX_OUTSIDE_NAMES: usize = 100;

impl Compiler {
    /// Compiles the operation of a node, for its value.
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
            Op::Lazy(slot) if tree.info.describes => self.settled_lazy(slot, tree),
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
            Op::Native(native) => self.native_call(native, tree),
            Op::Fail(ref diagnostic) => {
                let diagnostic = diagnostic.clone();
                Code::new(move |_| Err(Diagnostic::clone(&diagnostic).into()))
            }
            Op::Add => self.binary(tree, integer::add),
            Op::Subtract => self.binary(tree, integer::subtract),
            Op::Set | Op::Tuple | Op::Record(_) => self.compound(tree),
            Op::Describe(_) => self.settled(tree),
            Op::Loop(Loop::Filter, _) if tree.info.describes => self.settled(tree),
            Op::Apply => self.application(tree),
            Op::Domain => match lazy_function::domain(&args[0]) {
                Some(domain) => self.value(&domain),
                None => self.unary(tree, domain_of),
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
                    let message = "a temporal formula has no value in a state";
                    Err(Diagnostic::new(message).at(node.span).into())
                }),
            },
        }
    }

    /// A set, a tuple or a record whose items are written out.
    fn compound(&mut self, node: &Tree) -> Code {
        let items = self.values(&node.args);
        match node.op {
            Op::Record(domain) => {
                Code::new(move |m| Value::function_of(domain, |at| items[at].run(m)))
            }
            Op::Set if items.len() > 1 => {
                Code::new(move |m| Ok(set::from_items(run_each(&items, m)?)))
            }
            // One element needs no sorting.
            Op::Set => Code::new(move |m| {
                Value::build(Kind::Set, None, items.len(), |at| items[at].run(m))
            }),
            _ => Code::new(move |m| {
                Value::build(Kind::Tuple, None, items.len(), |at| items[at].run(m))
            }),
        }
    }

    fn native_call(&mut self, native: &'static Native, node: &Tree) -> Code {
        let compile = if native.describes { Self::described } else { Self::value };
        let args: Vec<Code> = node.args.iter().map(|arg| compile(self, arg)).collect();

        let node = node.clone();
        match args.len() {
            1 => fixed_arity_call::<1>(native, args, node),
            2 => fixed_arity_call::<2>(native, args, node),
            3 => fixed_arity_call::<3>(native, args, node),
            _ => Code::new(move |m| {
                let values = run_each(&args, m)?;
                let result = (native.run)(m, &values);
                m.at(&node, result)
            }),
        }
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

    /// Code that reads a lazy slot, and fills it if it is empty. The value may be a described set.
    pub(super) fn lazy(&mut self, slot: Slot, definition: &Tree) -> Code {
        let definition = self.described(definition);
        Code::new(move |m| {
            if m.slots[slot] == UNSET {
                m.slots[slot] = definition.run(m)?;
            }
            Ok(m.slots[slot])
        })
    }

    /// Code that reads a lazy slot in its one form, which then replaces the description there.
    fn settled_lazy(&mut self, slot: Slot, node: &Tree) -> Code {
        let described = self.lazy(slot, &node.args[0]);
        let node = node.clone();
        Code::new(move |m| {
            let set = described.run(m)?;
            let settled = symbolic::settle(set, m);
            m.slots[slot] = m.at(&node, settled)?;
            Ok(m.slots[slot])
        })
    }

    /// `CHOOSE v : v \notin S`: the model value `name`, with underscores added until it is not in
    /// S.
    fn outside(&mut self, name: Value, node: &Tree) -> Code {
        let excluded = self.described(&node.args[0]);
        let node = node.clone();
        Code::new(move |m| {
            let set = excluded.run(m)?;
            let key = symbolic::settle(set, m).unwrap_or(set).keep();

            let mut value = name;
            for _ in 0..MAX_OUTSIDE_NAMES {
                let inside = symbolic::contains(set, value, m);
                if !m.at(&node, inside)? {
                    return Ok(first_outsider(key, value, m));
                }
                value = Value::model(&format!("{value}_"));
            }

            let message = format!("found no value outside {}", set.brief());
            Err(Diagnostic::new(message).at(node.span).into())
        })
    }
}

/// A call of a native operator with `N` arguments.
fn fixed_arity_call<const N: usize>(native: &Native, args: Vec<Code>, node: Tree) -> Code {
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

/// `DOMAIN f`, where f may be a rule.
fn domain_of(function: Value) -> crate::value::Result {
    function.domain().or_else(|why| match function.as_rule() {
        Some(rule) => Ok(rule.domain),
        None => Err(why),
    })
}

/// The value that the run has chosen outside a set, which is `candidate` if there is none yet.
/// CHOOSE gives the same for the same set, whichever definition asks.
fn first_outsider(set: Value, candidate: Value, m: &Machine) -> Value {
    let outside_values = &mut m.host.notes().outside_values;
    if let Some(&(_, known)) = outside_values.iter().find(|(other, _)| *other == set) {
        return known;
    }
    outside_values.push((set, candidate));
    candidate
}
