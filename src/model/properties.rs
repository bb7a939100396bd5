//! Properties, split into the parts that a search of states can check and the rest.

use super::check::NamedTree;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Compiler, Loop, Op, Outcome, Traits, Tree};

/// The conjuncts of some properties, by their form. Each has the name of its property.
#[derive(Default)]
pub struct Properties {
    /// Those that are not temporal, and so are about the initial states.
    pub initial: Vec<NamedTree>,
    /// The P of each `[]P`, where P is about one state.
    pub invariants: Vec<NamedTree>,
    /// The `[A]_v` of each `[][A]_v`.
    pub steps: Vec<NamedTree>,
    /// All the others.
    pub temporal: Vec<NamedTree>,
}

impl Properties {
    /// Takes properties apart at each `/\` and `\A` around a temporal formula.
    pub fn split(properties: &[NamedTree], compiler: &mut Compiler) -> Outcome<Properties> {
        let mut split = Properties::default();

        // A stack in reverse, so that the parts come out in the order of the text.
        let mut pending: Vec<_> = properties.iter().rev().cloned().collect();
        while let Some((name, tree)) = pending.pop() {
            if !tree.info.has(Traits::TEMPORAL) {
                split.initial.push((name, tree));
                continue;
            }

            let core = tree.core();
            let conjuncts = match core.op {
                Op::And => core.args.clone(),
                Op::Loop(Loop::Forall, _) => instances(core, compiler)?,
                _ => {
                    split.add_temporal(name, tree);
                    continue;
                }
            };
            for conjunct in conjuncts.into_iter().rev() {
                pending.push((name.clone(), tree.with_core(conjunct)));
            }
        }
        Ok(split)
    }

    /// Adds a temporal formula that is no conjunction to the list for its form.
    fn add_temporal(&mut self, name: String, tree: Tree) {
        let core = tree.core();
        if !matches!(core.op, Op::Always) || core.body().info.has(Traits::TEMPORAL) {
            self.temporal.push((name, tree));
            return;
        }

        let body = tree.with_core(core.body().clone());
        if core.body().info.has(Traits::ACTION) {
            self.steps.push((name, body));
        } else {
            self.invariants.push((name, body));
        }
    }
}

/// The body of a quantifier for each element of its set, which must be a constant.
pub fn instances(quantifier: &Tree, compiler: &mut Compiler) -> Outcome<Vec<Tree>> {
    // A name that is no constant itself, as a lazy slot is not, may stand for one.
    let written = &quantifier.args[0];
    let set = if written.info.is_constant() {
        written
    } else {
        written.named()
    };

    let slot = match quantifier.op {
        Op::Loop(_, slot) if set.info.is_constant() => slot,
        _ => {
            let message = "the set of a quantifier around a temporal formula must be a constant";
            return Err(Diagnostic::new(message).at(written.span).into());
        }
    };

    let elements = compiler.elements(set, None)?;
    let body = quantifier.body();
    Ok(elements.into_iter().map(|element| body.with_constant(slot, element)).collect())
}
