//! What the name of a definition stands for.

use super::{Elaborator, opaque};
use crate::eval;
use crate::prove::proof::expression::{
    Binder, Callee, DefinitionKey, Expression, Name, Op, Origin,
};
use crate::resolve::core::{DefinitionId, Form};

impl Elaborator<'_> {
    /// What a name after DEF asks to have expanded, if it is not always expanded anyway.
    pub fn key(&mut self, id: DefinitionId) -> Option<DefinitionKey> {
        match &self.operator(id).parts[0].op {
            Op::Call(callee) if callee.key.id == self.program.original(id) => {
                Some(callee.key.clone())
            }
            _ => None,
        }
    }

    /// A definition as a LAMBDA over its parameters, if only over none.
    pub(super) fn operator(&mut self, id: DefinitionId) -> Expression {
        if let Some(known) = self.operators.get(&id) {
            return known.clone();
        }

        let reentered_before = self.reentered.take();
        let body = self.use_of(id);
        let operator = self.lambda(&self.program[id].parameters, &body);

        // Inside a recursion that is still open, the result has a stand-in for that.
        self.reentered.take_if(|at| *at >= self.open.len());
        if self.reentered.is_none() {
            self.operators.insert(id, operator.clone());
        }
        self.reentered = self.reentered.into_iter().chain(reentered_before).min();
        operator
    }

    /// A use of a definition at its own parameters.
    fn use_of(&mut self, id: DefinitionId) -> Expression {
        let program = self.program;
        let definition = &program[id];
        let module = &program[definition.module];
        let argument = |&it| Expression::operator(&self.local(it), program[it].arity as u32);
        let arguments: Vec<_> = definition.parameters.iter().map(argument).collect();
        if let Some(standard) = self.standard(id, &arguments) {
            return standard;
        }

        if let Some(at) = self.open.iter().position(|&open| open == id) {
            self.reentered = Some(self.reentered.map_or(at, |earlier| earlier.min(at)));
            return match definition.form {
                Form::Function => Expression::name(own_name(id)),
                _ => opaque(&format!("recursion {}", id.0), arguments),
            };
        }

        // The text of a native operator may be a stand-in, which says nothing true of it.
        let (body, is_expandable) = match self.meaning(id) {
            Some(meaning) => (self.operator(meaning).applied(&arguments), true),
            None if module.bundled && eval::is_native(module, definition) => {
                (Expression::boolean(true), false)
            }
            None => (self.body(id), definition.form != Form::Recursive),
        };

        let is_transparent = definition.is_fact
            || definition.form == Form::Instantiated
            || self.lets.contains(&id)
            || (module.bundled && definition.is_local);
        if is_transparent && is_expandable {
            return body;
        }

        let callee = Callee {
            key: DefinitionKey { id, instances: Vec::new() },
            name: definition.name.as_str().into(),
            is_expandable,
        };
        let operator = self.lambda(&definition.parameters, &body);
        Expression::new(Op::Call(callee), [operator].into_iter().chain(arguments).collect())
    }

    /// What follows `==`. A recursive function is the CHOOSE of a solution of its equation.
    fn body(&mut self, id: DefinitionId) -> Expression {
        let definition = &self.program[id];
        if !matches!(definition.form, Form::Recursive | Form::Function) {
            return self.expression(&definition.body);
        }

        self.open.push(id);
        let body = self.expression(&definition.body);
        self.open.pop();

        let function = own_name(id);
        if !body.mentions(function.origin) {
            return body;
        }
        let equation = Expression::name(function.clone()).equals(&body);
        Expression::bind(Binder::Choose, &[function], None, &equation)
    }
}

fn own_name(function: DefinitionId) -> Name {
    Name::constant(Origin::Function(function), "function")
}
