//! Expressions that the user types, and invariants: their values along a behaviour, and the reasons
//! for them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::choice::Choice;
use super::formula::Formula;
use super::spec::Spec;
use super::{Answer, Problem};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Compiler, Traits, Why};
use crate::model::Plan;
use crate::resolve::core::{Expr, Level};
use crate::value::Value;

/// The cache of compiled expressions is emptied when it has this many.
const MAX_FORMULAS: usize = 256;

impl Spec {
    /// Resolves an expression in the scope of the spec and of the user's definitions. The plan that
    /// comes with it is the spec's, with a program that has the expression too.
    pub fn resolve(&mut self, text: &str) -> Answer<(Expr, Level, Plan)> {
        let text = match &self.setup.definitions[..] {
            [] => text.to_owned(),
            definitions => format!("LET\n{}\nIN\n{text}", definitions.join("\n")),
        };
        let (expr, level) = self
            .loader
            .typed("input", &text)
            .map_err(|refusal| Problem::of(refusal, self.loader.sources()))?;

        let program = self.loader.bare_plan().program;
        Ok((expr, level, Plan { program, ..self.plan.clone() }))
    }

    /// Fails if an expression has a mistake that shows without evaluating it.
    pub fn check_formula(&mut self, text: &str) -> Answer<()> {
        self.with_formula(text, |_, _| Ok(()))
    }

    /// The value of an expression at the end of `path`. One with primes is about the last step.
    pub fn evaluate(&mut self, text: &str, path: &[Rc<Choice>]) -> Answer<Value> {
        self.with_formula(text, |spec, formula| spec.value_of(formula, path))
    }

    /// The same as [`Spec::evaluate`], but cached, and with nothing printed.
    pub fn watch(&mut self, text: &str, path: &[Rc<Choice>]) -> Answer<Value> {
        self.with_formula(text, |spec, formula| {
            let key = formula.cache_key(path);
            if let Some(known) = formula.values.get(&key) {
                return known.clone();
            }
            if let Some(problem) = &formula.timed_out {
                return Err(problem.clone());
            }

            let host = formula.machine.host.clone();
            let value = host.muted(|| spec.value_of(formula, path));

            // An evaluation that was cut short says nothing of the value, and is not cached.
            let interrupt = &spec.setup.interrupt;
            if interrupt.has_fired() {
                if !interrupt.is_cancelled() {
                    formula.timed_out = value.clone().err();
                }
            } else if !formula.tree.info.has(Traits::VOLATILE) {
                formula.values.insert(key, value.clone());
            }
            value
        })
    }

    /// Why a formula is true or false at the end of `path`.
    pub fn why(&mut self, text: &str, path: &[Rc<Choice>]) -> Answer<Why> {
        self.with_formula(text, |spec, formula| {
            spec.start_clock();
            let host = formula.machine.host.clone();
            host.muted(|| formula.why(path)).map_err(|fault| spec.problem(fault))
        })
    }

    fn value_of(&self, formula: &mut Formula, path: &[Rc<Choice>]) -> Answer<Value> {
        self.start_clock();
        formula.value(path).map_err(|fault| self.problem(fault))
    }

    /// Lends `work` the compiled form of `text`, which is out of the cache meanwhile.
    fn with_formula<T>(
        &mut self,
        text: &str,
        work: impl FnOnce(&Spec, &mut Formula) -> Answer<T>,
    ) -> Answer<T> {
        let mut formula = match self.formulas.remove(text) {
            Some(formula) => formula,
            None => self.compile(text)?,
        };
        let result = work(self, &mut formula);

        if self.formulas.len() >= MAX_FORMULAS {
            self.formulas.clear();
        }
        self.formulas.insert(text.to_owned(), formula);
        result
    }

    fn compile(&mut self, text: &str) -> Answer<Formula> {
        let (expr, level, plan) = self.resolve(text)?;
        if level == Level::Temporal {
            let error = Diagnostic::new("a temporal formula has no value in one state or step")
                .at(expr.span)
                .help("`tlars eval --prop` checks one");
            return Err(self.error(error));
        }

        let optimise = false;
        let host = self.setup.run.host(&plan);
        let mut compiler = Compiler::new(host, plan.bindings.clone(), optimise);
        compiler.typed_text = Some(expr.span.file);

        // A record that the expression builds adds to the orders of fields that are known.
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
            timed_out: None,
        })
    }
}
