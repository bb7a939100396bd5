//! A formula that is true or false of a state or of a step, compiled.

use std::sync::Arc;

use crate::base::diagnostic::Diagnostic;
use crate::eval::{Compiler, Machine, Op, Outcome, Test, Traits, Tree};

/// A lowered formula, with the name that reports give it.
pub(super) type NamedTree = (String, Tree);

/// A compiled formula about a state or a step.
pub struct Check {
    /// What reports call it. A part of another formula has an empty name.
    pub name: String,
    /// The formula that was compiled.
    pub tree: Tree,
    pub(super) test: Test,
    /// The parts of a state that its truth depends on, if it depends on nothing else. See
    /// [`Layout::part`](crate::eval::Layout::part).
    parts: Option<u32>,
}

impl Check {
    /// Compiles a formula that must hold. Under `--choose-any` it holds if it does for every
    /// meaning of the CHOOSE.
    pub(super) fn new(name: String, tree: Tree, compiler: &mut Compiler) -> Check {
        let decisive = false;
        Check::decided_by(decisive, name, tree, compiler)
    }

    /// Like [`Self::new`], for a formula that no report names.
    pub(super) fn unnamed(tree: Tree, compiler: &mut Compiler) -> Check {
        Check::new(String::new(), tree, compiler)
    }

    /// Compiles a constraint. Under `--choose-any` it holds if it does for some meaning, so that it
    /// hides no state that any meaning reaches.
    pub(super) fn constraint(name: String, tree: Tree, compiler: &mut Compiler) -> Check {
        let decisive = true;
        Check::decided_by(decisive, name, tree, compiler)
    }

    /// Compiles a check that has the truth `decisive` as soon as its formula does under one meaning
    /// of the CHOOSE.
    fn decided_by(decisive: bool, name: String, tree: Tree, compiler: &mut Compiler) -> Check {
        let mut test = compiler.test(&tree);
        if tree.info.has(Traits::PICKS) {
            let under_one_meaning = test;
            test = Arc::new(move |m| {
                let is_decided = m.for_each_pick(|m| Ok(under_one_meaning(m)? == decisive))?;
                Ok(if is_decided { decisive } else { !decisive })
            });
        }

        let mut parts = 0;
        for variable in tree.info.variables() {
            parts |= compiler.layout.part(variable);
        }
        let reads_only_state =
            !tree.info.has(Traits::IMPURE | Traits::ACTION) && !tree.info.is_open();
        let can_be_skipped = compiler.optimises() && reads_only_state && parts != 0;

        Check {
            name,
            tree,
            test,
            parts: can_be_skipped.then_some(parts),
        }
    }

    /// Whether it is about a step, and not about one state.
    #[inline]
    pub(super) fn is_action(&self) -> bool {
        self.tree.info.has(Traits::ACTION)
    }

    /// Whether it is sure to have the truth that it had before a step which left these parts the
    /// same.
    #[inline]
    pub(super) fn is_unaffected(&self, same: u32) -> bool {
        self.parts.is_some_and(|parts| parts & !same == 0)
    }

    /// Evaluates it in the state, or the step, that the machine has loaded.
    #[inline]
    pub(super) fn holds(&self, m: &mut Machine) -> Outcome<bool> {
        (self.test)(m)
    }
}

/// Refuses a formula that must have one value, if it depends on a CHOOSE that takes every witness.
/// `role` says what the formula is, as in "a view".
pub fn refuse_picks(role: &str, tree: &Tree) -> Outcome<()> {
    if !tree.info.has(Traits::PICKS) {
        return Ok(());
    }

    let message = format!("{role} cannot depend on a CHOOSE that takes every witness");
    let mut error = Diagnostic::new(message).at(tree.span);

    // The first such CHOOSE gets a label too, unless it is the whole formula.
    tree.visit(&mut |node| {
        if matches!(node.op, Op::Pick(_)) && error.labels.len() == 1 && node.span != tree.span {
            error.labels.push((node.span, "it depends on this one".to_owned()));
        }
        node.info.has(Traits::PICKS)
    });

    Err(error.help("check it without --choose-any, or write the choice with \\E").into())
}

/// The place in a list of the first check that is false, if any is.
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
    /// Each CONSTRAINT.
    pub of_states: Vec<Check>,
    /// Each ACTION_CONSTRAINT.
    pub of_steps: Vec<Check>,
}

impl Constraints {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.of_states.is_empty() && self.of_steps.is_empty()
    }

    /// The first constraint that rules out the step to `next` from a `state` at some depth. With no
    /// `state`, `next` is an initial state.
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
        let broken = first_false(&self.of_steps, m)?;
        Ok(broken.map(|broken| &self.of_steps[broken]))
    }
}
