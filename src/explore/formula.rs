//! Expressions that a person types, and invariants: their values along a behaviour, and the reasons
//! for them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::spec::{Choice, Spec, words};
use super::{Answer, Problem};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Code, Compiler, Inquiry, Machine, Outcome, Traits, Tree, Why};
use crate::model::Plan;
use crate::resolve::core::{Expr, Level};
use crate::value::Value;

pub struct Formula {
    level: Level,
    tree: Tree,
    code: Code,
    compiler: Compiler,
    machine: Machine,
    /// Its values in the states where it has been watched.
    values: FxHashMap<Vec<Value>, Answer<Value>>,
    /// Set once it has run out of time in a watch, so that it does not hold up every step.
    runaway: Option<Problem>,
}

const MAX_FORMULAS: usize = 256;

impl Spec {
    /// An expression in the spec's scope, with a plan whose program has it.
    pub fn resolve(&mut self, text: &str) -> Answer<(Expr, Level, Plan)> {
        let text = match &self.setup.definitions[..] {
            [] => text.to_owned(),
            definitions => format!("LET\n{}\nIN\n{text}", definitions.join("\n")),
        };
        let (expr, level) = self
            .loader
            .typed("input", &text)
            .map_err(|why| Problem::of(why, self.loader.sources()))?;
        let program = self.loader.bare_plan().program;
        Ok((expr, level, Plan { program, ..self.plan.clone() }))
    }

    fn compile(&mut self, text: &str) -> Answer<Formula> {
        if let Some(formula) = self.formulas.remove(text) {
            return Ok(formula);
        }

        let (expr, level, plan) = self.resolve(text)?;
        if level == Level::Temporal {
            let error = Diagnostic::new("a temporal formula has no value in one state or step")
                .at(expr.span);
            return Err(self.refusal(error.help("`tlars eval --prop` checks one")));
        }

        let mut compiler = Compiler::new(self.setup.run.host(&plan), plan.bindings.clone(), false);
        compiler.typed_text = Some(expr.span.file);
        compiler.lowering.field_orders = self.orders.clone();
        let tree = compiler.lowering.formula(&expr);
        self.orders = compiler.lowering.field_orders.clone();
        let code = compiler.value(&tree);
        let machine = compiler.machine();
        Ok(Formula {
            level,
            tree,
            code,
            compiler,
            machine,
            values: FxHashMap::default(),
            runaway: None,
        })
    }

    fn with_formula<T>(
        &mut self,
        text: &str,
        work: impl FnOnce(&Spec, &mut Formula) -> Answer<T>,
    ) -> Answer<T> {
        let mut formula = self.compile(text)?;
        let result = work(self, &mut formula);
        if self.formulas.len() >= MAX_FORMULAS {
            self.formulas.clear();
        }
        self.formulas.insert(text.to_owned(), formula);
        result
    }

    /// Reports what is wrong with an expression in any state.
    pub fn check_formula(&mut self, text: &str) -> Answer<()> {
        self.with_formula(text, |_, _| Ok(()))
    }

    /// The value at the end of `path`. An expression with primes is about the last step.
    pub fn evaluate(&mut self, text: &str, path: &[Rc<Choice>]) -> Answer<Value> {
        self.with_formula(text, |spec, formula| formula.value(spec, path))
    }

    /// The same, remembered, and with nothing printed.
    pub fn watch(&mut self, text: &str, path: &[Rc<Choice>]) -> Answer<Value> {
        self.with_formula(text, |spec, formula| {
            let states = path.iter().rev().take(if formula.level == Level::Action { 2 } else { 1 });
            let key: Vec<Value> =
                states.flat_map(|choice| choice.step.state.iter().copied()).collect();
            if let Some(known) =
                formula.values.get(&key).cloned().or_else(|| formula.runaway.clone().map(Err))
            {
                return known;
            }

            let value = formula.machine.host.clone().muted(|| formula.value(spec, path));
            if spec.setup.interrupt.has_struck() {
                formula.runaway =
                    value.clone().err().filter(|_| !spec.setup.interrupt.is_cancelled());
            } else if !formula.tree.info.has(Traits::VOLATILE) {
                formula.values.insert(key, value.clone());
            }
            value
        })
    }

    pub fn why(&mut self, text: &str, path: &[Rc<Choice>]) -> Answer<Why> {
        self.with_formula(text, |spec, formula| {
            formula.machine.host.clone().muted(|| {
                formula.at(spec, path, |tree, _, compiler, m| {
                    let mut shown = None;
                    m.for_each_pick(|m| {
                        Ok(!shown.insert(Inquiry::new(compiler).why(tree, m)?).holds)
                    })?;
                    Ok(shown.unwrap_or_default())
                })
            })
        })
    }
}

impl Formula {
    /// A formula is true if it is true for every witness that `--choose-any` allows, as an
    /// invariant is.
    fn value(&mut self, spec: &Spec, path: &[Rc<Choice>]) -> Answer<Value> {
        self.at(spec, path, |_, code, _, m| {
            let mut value = Value::TRUE;
            m.for_each_pick(|m| {
                value = code.run(m)?.keep();
                Ok(value != Value::TRUE)
            })?;
            Ok(value)
        })
    }

    fn at<T>(
        &mut self,
        spec: &Spec,
        path: &[Rc<Choice>],
        work: impl FnOnce(&Tree, &Code, &mut Compiler, &mut Machine) -> Outcome<T>,
    ) -> Answer<T> {
        let Formula { level, tree, code, compiler, machine, .. } = self;
        spec.start_clock();
        match (*level, path) {
            (Level::Action, [.., from, to]) => {
                machine.load(&words(from), path.len() - 1);
                machine.load_next(&words(to));
            }
            (Level::Action, _) => {
                let error = Diagnostic::new(
                    "an expression with a prime is about the last step, and there is none",
                );
                return Err(spec.refusal(
                    error.at(tree.span).help("ENABLED asks whether an action can be taken"),
                ));
            }
            (_, [.., last]) => machine.load(&words(last), path.len()),
            (Level::Constant, []) => machine.unload(),
            (_, []) => {
                return Err(spec.refusal(Diagnostic::new(
                    "there is no state yet: take an initial state first",
                )));
            }
        }

        machine
            .whole(tree, |m| work(tree, code, compiler, m))
            .map_err(|fault| spec.problem(fault))
    }
}
