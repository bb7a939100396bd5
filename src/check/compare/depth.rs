//! Where a formula reads the depth of a state, which a comparison does not always know.

use crate::base::source::Span;
use crate::eval::{Lowering, Op, Traits, Tree};

/// The help for a spec or a mapping that is refused for reading the depth.
pub(super) const COUNT_STEPS: &str = "count the steps in a variable";

/// The first place where a formula may read `TLCGet("level")` or the path to its state.
pub(super) fn first_read(formula: &Tree, lowering: &Lowering) -> Option<Span> {
    if !formula.info.has(Traits::VOLATILE) {
        return None;
    }

    // The formula may call any of the functions that were not inlined.
    let functions = lowering.functions.iter().filter_map(|function| function.body.as_ref());
    let is_other_key =
        |key: &Tree| matches!(key.named().op, Op::Const(key) if key.text() != Some("level"));

    let mut place = None;
    for tree in std::iter::once(formula).chain(functions) {
        tree.visit(&mut |node| {
            if let Op::Native(native) = node.op {
                let reads_level = native.name == "TLCGet" && !node.args.iter().all(is_other_key);
                if reads_level || native.traits.contains(Traits::HISTORY) {
                    place.get_or_insert(node.span);
                }
            }
            node.info.has(Traits::VOLATILE)
        });
    }
    place
}
