//! The expressions that a caller evaluates in states, each compiled once.

use rustc_hash::FxHashMap;

use super::{Error, State};
use crate::base::diagnostic::Diagnostic;
use crate::check::Run;
use crate::eval::{Code, Compiler, Machine, Outcome, Tree};
use crate::load::Loader;
use crate::model::{BuildError, Plan};
use crate::resolve::core::Level;
use crate::value::Value;

/// The compiled expressions of a spec, with the loader that resolves new ones.
pub struct Formulas {
    loader: Loader,
    /// By their text.
    compiled: FxHashMap<String, Formula>,
}

/// What kind of value an expression must have.
#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    Any,
    Boolean,
}

struct Formula {
    level: Level,
    tree: Tree,
    code: Code,
    machine: Machine,
}

/// The cache is emptied when it has this many.
const MAX_FORMULAS: usize = 256;

impl Formulas {
    pub fn new(loader: Loader) -> Formulas {
        Formulas { loader, compiled: FxHashMap::default() }
    }

    /// The value of the expression `text` in a state of the plan's spec.
    pub fn evaluate(
        &mut self,
        text: &str,
        plan: &Plan,
        state: &State,
        expected: Expected,
    ) -> Result<Value, Error> {
        let mut formula = match self.compiled.remove(text) {
            Some(formula) => formula,
            None => self.compile(text, plan)?,
        };
        let value = formula.value(state, expected);

        if self.compiled.len() >= MAX_FORMULAS {
            self.compiled.clear();
        }
        self.compiled.insert(text.to_owned(), formula);
        value.map_err(|fault| Error::of(BuildError::from(fault), self.loader.sources()))
    }

    fn compile(&mut self, text: &str, plan: &Plan) -> Result<Formula, Error> {
        let (expr, level) = self
            .loader
            .typed("expression", text)
            .map_err(|refusal| Error::of(refusal, self.loader.sources()))?;

        // Resolving the expression has added to the loader's program.
        let plan = Plan {
            program: self.loader.bare_plan().program,
            ..plan.clone()
        };

        let optimise = false;
        let mut compiler =
            Compiler::new(Run::default().host(&plan), plan.bindings.clone(), optimise);
        let tree = compiler.lowering.formula(&expr);
        let code = compiler.value(&tree);
        Ok(Formula { level, tree, code, machine: compiler.machine() })
    }
}

impl Formula {
    fn value(&mut self, state: &State, expected: Expected) -> Outcome<Value> {
        let Formula { level, tree, code, machine } = self;
        let refuse = |message: &str| Err(Diagnostic::new(message).at(tree.span).into());
        if *level > Level::State {
            return refuse("this is about more than one state, so it has no value in one");
        }

        let words: Vec<u64> = state.values.iter().map(|value| value.word()).collect();
        machine.load(&words, state.depth);
        let value = machine.whole(tree, |m| Ok(code.run(m)?.keep()))?;

        match value.truth() {
            Err(why) if expected == Expected::Boolean => refuse(&why.to_string()),
            _ => Ok(value),
        }
    }
}
