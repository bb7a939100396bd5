//! CHOOSE: a new function, of which only the axiom of choice is known. So a proof covers every
//! witness. Two that are written alike get the same function, as they have the same value.

use super::Encoder;
use super::shape::Shape;
use super::symbols::Compound;
use super::value::{Set, Value};
use crate::prove::logic::{Formula, Term, Variable};

impl Encoder<'_> {
    /// `CHOOSE x \in set : condition(x)`. `has_witness` says that there is known to be one.
    pub(super) fn choice(
        &self,
        set: &Value,
        condition: &dyn Fn(&Value) -> Formula,
        has_witness: bool,
    ) -> Value {
        let qualifies = |element: &Value| match self.member(element, set) {
            is_member if is_member.is(false) => is_member,
            is_member => is_member.and(condition(element)),
        };

        // The shape is that of the elements that may qualify.
        let may_qualify = |element: &Value| !condition(element).is(false);
        let mut shape = Shape::Nothing;
        for generator in self.generators(set).iter().filter(|it| may_qualify(&it.element)) {
            shape = shape.join(&self.shape_of(&generator.element));
        }
        let all_fit = self.forall(set, &|it| condition(it).implies(self.fits(it, &shape)));

        let (variables, candidate) = self.fresh(&shape);
        let formula = qualifies(&candidate).guarded_by(&[]);
        let (sure, is_determined) = formula.determined(&variables);

        let is_empty_set_a_witness = matches!(shape, Shape::Set { .. })
            && qualifies(&Set::Listed(Vec::new()).into()).is(true);
        let exists = if (has_witness || is_empty_set_a_witness) && !formula.has_unknown() {
            Formula::truth(true)
        } else {
            Formula::exists(&variables, sure.clone())
        };

        let chosen = self.witness(&shape, &variables, &exists, &sure);
        let otherwise = match formula.obstacles().into_iter().find(|it| !it.is_partial) {
            Some(obstacle) => Value::Unknown(obstacle),
            None => self.unspecified("this CHOOSE may have no witness"),
        };
        Value::choose(Formula::all([all_fit, is_determined, exists]), chosen, otherwise)
    }

    /// A value of a shape whose leaves, in place of `variables`, satisfy `formula` if `exists`.
    fn witness(
        &self,
        shape: &Shape,
        variables: &[Variable],
        exists: &Formula,
        formula: &Formula,
    ) -> Value {
        // A record is one term, with a function for each leaf.
        let result = Variable::fresh(match variables {
            [only] => only.sort,
            _ => self.sort(Compound::Shaped(shape.erased())),
        });
        let leaves = |whole: &Term| -> Vec<Term> {
            if variables.len() == 1 {
                return vec![whole.clone()];
            }
            let whole = std::slice::from_ref(whole);
            let leaf =
                |(at, it): (usize, &Variable)| self.function(&format!("leaf {at}"), whole, it.sort);
            variables.iter().enumerate().map(leaf).collect()
        };

        let substitution = variables.iter().copied().zip(leaves(&result.term())).collect();
        let axiom = exists
            .clone()
            .implies(formula.substituted(&substitution))
            .with_extreme_witnesses();
        let chosen = self.such_that("chosen", shape, result, &axiom);
        self.assembled(shape, &mut leaves(&chosen).into_iter())
    }
}
