//! Drawing at random, for `RandomElement` and the operators of Randomization.

use rustc_hash::FxHashSet;

use crate::eval::machine::Machine;
use crate::value::{Kind, Result, Value, Values, error, expected, set, symbolic};

/// An element of a set. It is drawn part by part where the set is described, so the set may be too
/// large to list.
pub(super) fn element(from: Value, m: &mut Machine) -> Result {
    match (from.kind(), from.items()) {
        (Kind::Range, [low, high]) => {
            Ok(Value::integer(m.random.i64(low.index()?..=high.index()?)))
        }
        (Kind::Subset, [base]) => set::filter(symbolic::list(*base, m)?, |_| Ok(m.random.bool())),
        (Kind::Product, [domain, factors @ ..]) => {
            let mut parts = Values::new();
            for &factor in factors {
                parts.push(element(factor, m)?);
            }
            Ok(Value::function(*domain, &parts))
        }
        _ => {
            let elements = symbolic::list(from, m)?.items();
            let drawn = m.random.choice(elements).copied();
            drawn.ok_or_else(|| error("the empty set has no element to draw"))
        }
    }
}

/// A subset with `size` elements, or the whole set if it has fewer.
pub(super) fn subset(size: Value, from: Value, m: &mut Machine) -> Result {
    let size = count(size)?;

    // Drawing until enough elements differ is quick only if the set has many more than that.
    let draws_by_parts = matches!(from.kind(), Kind::Range | Kind::Subset | Kind::Product);
    if !draws_by_parts || symbolic::size(from, m)?.is_some_and(|all| all <= (2 * size).into()) {
        let elements = symbolic::list(from, m)?.items();
        let drawn = m.random.choose_multiple(elements.iter().copied(), size.min(elements.len()));
        return Ok(set::from_items(drawn.into()));
    }

    let mut drawn = FxHashSet::default();
    while drawn.len() < size {
        drawn.insert(element(from, m)?.keep());
    }
    Ok(set::from_items(drawn.into_iter().collect()))
}

/// The set of `draws` subsets of `base`, which have `mean` elements on average.
pub(super) fn set_of_subsets(draws: Value, mean: Value, base: Value, m: &mut Machine) -> Result {
    let draws = count(draws)?;
    let mean = count(mean)?;
    let base = symbolic::list(base, m)?;

    let mut draw = || set::filter(base, |_| Ok(m.random.usize(..base.items().len()) < mean));
    let subsets = (0..draws).map(|_| draw()).collect::<Result<_>>()?;
    Ok(set::from_items(subsets))
}

/// An argument that must be a number of elements that can be listed.
fn count(value: Value) -> Result<usize> {
    match usize::try_from(value.index()?) {
        Ok(count) if count <= symbolic::MAX_LISTED => Ok(count),
        _ => Err(expected("a count of elements", value)),
    }
}
