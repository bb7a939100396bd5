//! The substitutions of an INSTANCE.
//!
//! They pass through all but ENABLED and `\cdot`, which bind the next values of the instantiated
//! module's own variables. If `x` and `y` both become `z`, then `ENABLED (x' # y')` stays true, and
//! `ENABLED (z' # z')` is not what it means.

use super::Elaborator;
use crate::prove::proof::expression::{Expression, Kind, Name, Op, Origin};
use crate::resolve::core::{Builtin, DefinitionId, InstanceId, Level};

impl Elaborator<'_> {
    /// A formula of the module that a definition was first made in, as that definition's instances
    /// make it. `arguments` are for the parameters of those instances.
    pub fn through_instances(
        &mut self,
        id: DefinitionId,
        arguments: &[Expression],
        formula: &Expression,
    ) -> Expression {
        let Some((instance, inner, inner_arguments)) = self.program.instantiated(id) else {
            return formula.clone();
        };
        let inner_arguments = self.expressions(inner_arguments);
        let formula = self.through_instances(inner, &inner_arguments, formula);
        let formula = self.within(instance, &formula);
        self.lambda(&self.program[id].parameters, &formula).applied(arguments)
    }

    /// An expression of an instantiated module, as the instance makes it.
    pub(super) fn within(&mut self, instance: InstanceId, expression: &Expression) -> Expression {
        let mut values = Vec::new();
        let mut kept_apart = Vec::new();
        let mut of_variables = Vec::new();
        for (id, value) in &self.program[instance].substitutions {
            let name = self.declaration(*id);
            let value = self.expression(value);
            values.push((name.origin, value.clone()));
            if name.kind == Kind::Variable {
                let own = Name {
                    origin: Origin::Instantiated(instance, *id),
                    ..name
                };
                kept_apart.push((name.origin, Expression::name(own)));
                of_variables.push(value);
            } else {
                kept_apart.push((name.origin, value));
            }
        }

        let are_distinct = are_distinct_variables(&of_variables);
        let whole = |part: &Expression, _| {
            let must_be_kept_apart = match part.op {
                Op::Builtin(Builtin::Enabled | Builtin::Compose) | Op::Instantiated(_) => {
                    !(are_distinct && stay_distinct(&of_variables, &part.substituted(&kept_apart)))
                }
                _ => may_pass_an_action_to_enabled(part),
            };
            if !must_be_kept_apart {
                return None;
            }
            let parts = [part.substituted(&kept_apart)].into_iter().chain(of_variables.clone());
            Some(Expression::new(Op::Instantiated(instance), parts.collect()))
        };

        expression.rewritten(&whole, &|part, parts, _| match &part.op {
            Op::Name(name) => match values.iter().find(|(origin, _)| *origin == name.origin) {
                Some((_, value)) => value.applied(&parts),
                None => part.with_parts(parts),
            },
            Op::Call(callee) if parts[0] != part.parts[0] => {
                let mut callee = callee.clone();
                callee.key.instances.push(instance);
                Expression::new(Op::Call(callee), parts)
            }
            _ => part.with_parts(parts),
        })
    }
}

fn are_distinct_variables(values: &[Expression]) -> bool {
    values.iter().enumerate().all(|(at, value)| {
        matches!(value.op, Op::Name(Name { kind: Kind::Variable, .. }))
            && !values[..at].contains(value)
    })
}

/// Whether an expression, with the instantiated module's variables renamed, is sure to have none of
/// their new names. It may have them from a module around that one, or get them for a parameter.
fn stay_distinct(new_names: &[Expression], renamed: &Expression) -> bool {
    !renamed.has_parameter() && renamed.all_parts().into_iter().all(|it| !new_names.contains(it))
}

/// Whether an operator that puts a parameter under ENABLED may be given the module's variables.
fn may_pass_an_action_to_enabled(call: &Expression) -> bool {
    let has_variables =
        |argument: &Expression| argument.traits.level > Level::Constant || argument.is_lambda();
    matches!(call.op, Op::Call(_) | Op::Name(_) | Op::Bound { .. })
        && call.traits.has_enabled
        && call.is_modal()
        && call.visible_parts().iter().any(has_variables)
}
