//! A formula that is true or false of a state or of a step, compiled.

use std::sync::Arc;

use crate::base::diagnostic::Diagnostic;
use crate::eval::{Compiler, Machine, Op, Outcome, Test, Traits, Tree};

pub struct Check {
    pub name: String,
    pub tree: Tree,
    pub(super) test: Test,
    /// The parts of a state that its truth depends on, if it depends on nothing else.
    parts: Option<u32>,
}

impl Check {
    /// Under `--choose-any` it holds if it does for every meaning of the CHOOSE.
    pub(super) fn new(name: String, tree: Tree, compiler: &mut Compiler) -> Check {
        Check::decided_by(false, name, tree, compiler)
    }

    /// Under `--choose-any` it holds if it does for some meaning, so that it hides no state that
    /// any meaning reaches.
    pub(super) fn constraint(name: String, tree: Tree, compiler: &mut Compiler) -> Check {
        Check::decided_by(true, name, tree, compiler)
    }

    /// One meaning for which the formula has this truth gives the check that truth.
    fn decided_by(truth: bool, name: String, tree: Tree, compiler: &mut Compiler) -> Check {
        let mut test = compiler.test(&tree);
        if tree.info.has(Traits::PICKS) {
            let one = test;
            test = Arc::new(move |m| Ok(m.for_each_pick(|m| Ok(one(m)? == truth))? == truth));
        }

        let parts = tree
            .info
            .variables()
            .fold(0, |parts, variable| parts | compiler.layout.part(variable));
        let is_plain = !compiler.optimises()
            || tree.info.has(Traits::IMPURE | Traits::ACTION)
            || tree.info.is_open();
        Check {
            name,
            tree,
            test,
            parts: (!is_plain && parts != 0).then_some(parts),
        }
    }

    /// Whether it has the truth that it had before a step which left these parts the same.
    #[inline]
    pub(super) fn is_unaffected(&self, same: u32) -> bool {
        self.parts.is_some_and(|parts| parts & !same == 0)
    }

    #[inline]
    pub(super) fn holds(&self, m: &mut Machine) -> Outcome<bool> {
        (self.test)(m)
    }
}

/// Refuses a formula that must have one value, if it depends on a CHOOSE that takes every witness.
pub fn refuse_picks(role: &str, tree: &Tree) -> Outcome<()> {
    if !tree.info.has(Traits::PICKS) {
        return Ok(());
    }

    let mut error =
        Diagnostic::new(format!("{role} cannot depend on a CHOOSE that takes every witness"))
            .at(tree.span);
    tree.visit(&mut |node| {
        if matches!(node.op, Op::Pick(_)) && error.labels.len() == 1 && node.span != tree.span {
            error.labels.push((node.span, "it depends on this one".to_owned()));
        }
        node.info.has(Traits::PICKS)
    });
    Err(error.help("check it without --choose-any, or write the choice with \\E").into())
}

/// The first check that is false.
#[inline]
pub(super) fn first_false(checks: &[Check], m: &mut Machine) -> Outcome<Option<usize>> {
    for (number, check) in checks.iter().enumerate() {
        if !check.holds(m)? {
            return Ok(Some(number));
        }
    }
    Ok(None)
}

/// The bounds of a search.
#[derive(Default)]
pub struct Constraints {
    pub of_states: Vec<Check>,
    pub of_steps: Vec<Check>,
}

impl Constraints {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.of_states.is_empty() && self.of_steps.is_empty()
    }

    /// The first that rules out a step from a state at some depth, or else an initial state.
    pub fn first_broken(
        &self,
        m: &mut Machine,
        state: Option<&[u64]>,
        next: &[u64],
        depth: usize,
    ) -> Outcome<Option<&Check>> {
        m.load(next, depth + 1);
        if let Some(broken) = first_false(&self.of_states, m)? {
            return Ok(Some(&self.of_states[broken]));
        }
        let Some(state) = state else { return Ok(None) };
        m.load(state, depth);
        m.load_next(next);
        Ok(first_false(&self.of_steps, m)?.map(|broken| &self.of_steps[broken]))
    }
}
